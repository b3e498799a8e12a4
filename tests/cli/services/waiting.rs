//! Long outages are outlasted. Pauses take milliseconds here, so minutes are counted in retries: at the default
//! pace, 24 of them in a row take over nine minutes.

use std::time::Duration;

use super::mock::{Fault, Response};
use super::{Lab, VENDORS, Vendor};

const MINUTES_OF_RETRIES: usize = 24;

fn refusal(status: u16) -> Fault {
    Fault::Instead(Response::new(status, ""))
}

#[test]
fn a_submission_outlasts_minutes_of_429() {
    for (vendor, call) in [(Vendor::Ibm, "POST /jobs"), (Vendor::Ionq, "GET /estimate")] {
        let lab = Lab::new();
        lab.mock.inject(call, MINUTES_OF_RETRIES, refusal(429));
        lab.ok(vendor.submit());
        assert_eq!(lab.mock.world().calls(call), MINUTES_OF_RETRIES + 1);
        lab.assert_one_job();
    }
}

#[test]
fn a_wait_outlasts_minutes_of_503_and_of_a_lost_network() {
    for (vendor, fault) in VENDORS.into_iter().zip([refusal(503), Fault::Drop]) {
        let lab = Lab::new();
        lab.ok(vendor.submit());
        lab.mock.inject("GET /job-1", MINUTES_OF_RETRIES, fault);
        lab.mock.inject("GET /results", 7, refusal(502));
        lab.assert_one_job();
    }
}

#[test]
fn a_service_that_stays_busy_is_given_up() {
    let lab = Lab::empty();
    lab.mock.inject("GET /backends", 100, refusal(503));
    lab.fails("backends --provider ionq", 1, &["answered 503", "try again later"]);
}

#[test]
fn the_request_for_a_job_may_take_longer_than_any_other() {
    let mut lab = Lab::new();
    lab.set("CBQOA_TIMEOUT", "1");
    lab.mock.world().stalled = true;
    lab.mock.inject("POST /jobs", 1, Fault::Stall);
    let child = lab.spawn(Vendor::Ibm.submit());
    lab.mock.wait_until(|world| world.calls("POST /jobs") == 1);
    std::thread::sleep(Duration::from_millis(1200));
    lab.mock.heal();
    assert!(child.wait_with_output().unwrap().status.success());
    assert_eq!(lab.mock.world().calls("GET /jobs"), 0, "the reply was waited for, so no tag was looked up");
    lab.assert_one_job();
}

/// The time for a job to show in the list allows seven looks at it. The service here is at work for longer.
#[test]
fn a_service_that_is_still_at_work_on_a_killed_request_gets_no_second_one() {
    let mut lab = Lab::new();
    lab.set("CBQOA_RETRY_DELAY", "0.005");
    lab.mock.world().stalled = true;
    lab.mock.inject("POST /jobs", 1, Fault::Stall);
    let mut killed = lab.spawn(Vendor::Ibm.submit());
    lab.mock.wait_until(|world| world.calls("POST /jobs") == 1);
    killed.kill().unwrap();
    killed.wait().unwrap();
    let again = lab.spawn(Vendor::Ibm.submit());
    // Each look reads two pages.
    lab.mock.wait_until(|world| world.calls("GET /jobs") >= 2 * 9 || !world.jobs.is_empty());
    lab.mock.heal();
    assert!(again.wait_with_output().unwrap().status.success());
    lab.assert_one_job();
}
