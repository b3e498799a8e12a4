use serde_json::json;

use super::{Device, Noise, Target};
use crate::circuit::{Circuit, PhysicalQubit};

const TEE: &[u8] = include_bytes!("../../tests/formats/device-1.json");

fn physical(bits: usize, text: &str) -> Circuit<PhysicalQubit> {
    Circuit::from_text(bits, text).to_physical()
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * b.abs()
}

#[test]
fn the_fidelity_counts_gates_waiting_and_readout() {
    let device = Device::from_json(TEE).unwrap();
    let noise = Noise::on_device(&physical(3, "sx 0; cz 0 1; rz(1) 1; x 1; cz 2 1"), &device, 1.0);
    assert!(close(noise.gate_fidelity, 0.9998 * 0.998 * 0.9997 * 0.997));
    // Qubit 0 waits for the last two pulses. Qubit 2 is still in |0⟩ until its only gate.
    let wait = (32.0 + 80.0) * 1e-3;
    assert!(close(
        noise.idle_fidelity,
        0.5 + libm::exp(-wait / 300.0) / 6.0 + libm::exp(-wait / 200.0) / 3.0
    ));
    assert!(close(noise.duration.unwrap(), (32.0 + 68.0 + 32.0 + 80.0 + 2000.0) * 1e-9));
    assert!(close(noise.fidelity(), noise.gate_fidelity * noise.idle_fidelity * 0.99 * 0.98 * 0.97));
}

#[test]
fn the_check_names_what_a_device_cannot_run() {
    let device = Device::from_json(TEE).unwrap();
    let fault = |text, fractional| device.check(&physical(1, text), fractional).unwrap_err().to_string();
    device.check(&physical(4, "rz(7) 0; sx 1; cz 1 0; rx(2) 3; zz(1.5) 1 0"), true).unwrap();
    for (text, fractional, expected) in [
        ("x 0; h 0", false, "gate 2 (on $0): its gates are rz, sx, x, cz"),
        ("rx(1) 0", false, "its gates are"),
        ("cx 0 1", true, "its gates are rz, sx, x, rx, rzz, cz"),
        ("cz 0 2", false, "absent or broken"),
        ("cz 2 3", false, "absent or broken"),
        ("x 4", false, "$4 is broken"),
        ("x 5", false, "no $5"),
        ("zz(1) 1 2", true, "`rzz` is absent or broken"),
        ("zz(-0.1) 0 1", true, "(0, π/2]"),
        ("zz(1.6) 0 1", true, "(0, π/2]"),
    ] {
        assert!(fault(text, fractional).contains(expected), "{text}: {}", fault(text, fractional));
    }
    assert!(device.check(&physical(5, ""), false).unwrap_err().to_string().contains("c[4]"));

    let one_way = json!({"format": 1, "gate": "ecr", "qubits": 2, "couplings": [[1, 0]]}).to_string();
    let fault = Device::from_json(one_way.as_bytes()).unwrap().check(&physical(2, "ecr 0 1"), false);
    assert!(fault.unwrap_err().to_string().contains("other direction"));
}

#[test]
fn impossible_requests_name_the_way_out() {
    let refusal = |name: &str, parametric| {
        name.parse()
            .and_then(|target: Target| target.admit_options(true, parametric))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("ibm_miami", false).contains("drop `fractional`"));
    assert!(refusal("ibm_kingston", true).contains("or `parametric`"));
    assert!(refusal("ibm_kingstone", false).contains("`ibm_kingstone`; use one of generic, logical"));
}

#[test]
fn a_characterization_replaces_the_advertised_rates() {
    let record = json!({
        "date": "2026-03-04T05:06:07Z",
        "qubits": 11,
        "fidelity": {"2q": {"mean": 0.9}, "spam": {"median": 0.75}},
        "timing": {"1q": 1, "2q": 10, "readout": 100},
    });
    let target = Target::from_json(record.to_string().as_bytes()).unwrap();
    assert_eq!(
        (target.name(), target.max_qubits(), target.calibration_date()),
        ("ionq", Some(11), Some("2026-03-04"))
    );
    let noise = target.noise(&Circuit::from_text(2, "h 0; rz(1) 1; zz(1) 0 1; zz(2) 0 1").into()).unwrap();
    assert!(close(noise.fidelity(), 0.9998 * 0.81 * 0.75 * 0.75));
    assert_eq!(noise.duration, Some(121.0));
    let fault = Target::from_json(br#"{"fidelity": {"2q": {"median": 99.6}}}"#).unwrap_err();
    assert!(fault.to_string().contains("the `2q` fidelity is `99.6`"));
    let fault = Target::from_json(br#"{"fidelity": {}, "timing": {"1q": 1, "2q": -1}}"#).unwrap_err();
    assert!(fault.to_string().contains("the `2q` timing is `-1`"), "{fault}");
}

#[test]
fn every_kind_of_description_may_have_a_byte_order_mark() {
    let ions = r#"{"qubits": 11, "fidelity": {"2q": {"mean": 0.99}}}"#;
    let chip = r#"{"format": 1, "qubits": 3, "couplings": [[0, 1], [1, 2]]}"#;
    for (text, qubits) in [(ions, 11), (chip, 3)] {
        let marked = format!("\u{feff}{text}");
        let in_utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [marked.into_bytes(), in_utf16] {
            assert_eq!(Target::from_json(&bytes).unwrap().max_qubits(), Some(qubits));
        }
    }
}
