use super::examples::{self, Family::Cut};
use super::leftover::plan;
use crate::device::Request;

#[test]
fn impossible_requests_name_the_way_out() {
    let refusal = plan(&examples::shape(Cut, 37, 0), &"ionq".parse().unwrap(), &Request::default());
    assert!(refusal.unwrap_err().to_string().contains("--qubits 36"));
}
