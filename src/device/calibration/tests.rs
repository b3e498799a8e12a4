use serde_json::{Value, json};

use super::*;
use crate::circuit::Circuit;
use crate::device::route::tests::routed;
use crate::device::{Optimize, Target};
use crate::read::mutate::fuzz;

const SAMPLE: &str = include_str!("../../../tests/formats/device-1.json");

fn read(value: &Value) -> Result<Device> {
    Device::from_json(value.to_string().as_bytes())
}

fn properties() -> Value {
    let figure = |name: &str, value: f64, unit: &str| json!({"name": name, "value": value, "unit": unit});
    let gate = |name: &str, qubits: &[usize], error: f64| {
        let parameters = [figure("gate_error", error, ""), figure("gate_length", 0.5, "us")];
        json!({"gate": name, "qubits": qubits, "parameters": parameters})
    };
    json!({
        "backend_name": "ibm_test",
        "last_update_date": "2025-02-26T14:43:10-05:00",
        "qubits": [
            [figure("T1", 0.25, "ms"), figure("readout_error", 0.02, "")],
            [figure("T2", 100.0, "us")],
            [],
            [figure("operational", 0.0, "")],
        ],
        "gates": [
            gate("sx", &[0], 0.001), gate("xslow", &[9], 7.0), {"gate": "reset", "qubits": [0]},
            gate("ecr", &[1, 0], 0.01), gate("ecr", &[1, 2], 0.02), gate("ecr", &[2, 3], 0.02),
            gate("ecr", &[0, 2], 1.0),
        ],
    })
}

#[test]
fn the_sample_reads_and_is_written_back_unchanged() {
    let device = Device::from_json(SAMPLE.as_bytes()).unwrap();
    assert_eq!(device.to_json(), SAMPLE);
    assert_eq!(device.edges(), [(0, 1), (1, 2), (1, 3)]);
    assert_eq!(device.usable(), [0, 1, 2, 3]);
    assert_eq!(
        device.entangler_on(PhysicalQubit(3), PhysicalQubit(1)).unwrap().error,
        0.003,
        "a gap takes the median"
    );
    assert!(
        device.rzz_on(PhysicalQubit(1), PhysicalQubit(0)).is_some()
            && device.rzz_on(PhysicalQubit(1), PhysicalQubit(2)).is_none()
    );
}

#[test]
fn ibm_properties_keep_directions_and_units_and_drop_broken_parts() {
    let device = read(&properties()).unwrap();
    assert_eq!((device.name(), device.calibration_date()), ("ibm_test", Some("2025-02-26")));
    assert_eq!(device.edges(), [(0, 1), (1, 2)]);
    assert!(device.entangler_on(PhysicalQubit(0), PhysicalQubit(1)).is_none());
    assert!((device.entangler_on(PhysicalQubit(1), PhysicalQubit(0)).unwrap().seconds - 5e-7).abs() < 1e-15);
    assert!((device.qubits()[2].t1 - 250e-6).abs() < 1e-15);
    assert_eq!(Device::from_json(device.to_json().as_bytes()).unwrap(), device);
}

#[test]
fn the_built_in_tables_read() {
    let facts = |name| {
        let device = Device::built_in(name).unwrap();
        (device.name() == name, device.qubits().len(), device.has_fractional_gates())
    };
    assert_eq!(
        Device::built_in_names().map(facts).collect::<Vec<_>>(),
        [(true, 156, true), (true, 120, false)]
    );
}

#[test]
fn a_bare_graph_is_a_device_without_calibration() {
    let device = read(&json!({"format": 1, "qubits": 3, "couplings": [[0, 1], [2, 1]]})).unwrap();
    assert!(!device.is_calibrated());
    assert_eq!(device.edges(), [(0, 1), (1, 2)]);
}

#[test]
fn faults_are_named() {
    let file =
        |qubits: Value, couplings: Value| json!({"format": 1, "qubits": qubits, "couplings": couplings});
    let cases = [
        (json!({"format": 2, "novelty": 1}), "format 2"),
        (json!({"qubits": 2, "couplings": [[0, 1]]}), "must say"),
        (json!({"coupling_map": []}), "configuration"),
        (json!([1]), "not a device"),
        (file(json!(4), json!([[0, 1], [2, 3]])), "joins qubit 2 to qubit 0"),
        (file(json!(2), json!([{"qubits": [0, 1], "error": 1}])), "disconnected"),
        (file(json!(2), json!([[0, 2]])), "from 0 to 1"),
        (file(json!(2), json!([[0, 1], [0, 1]])), "twice"),
        (file(json!(1u64 << 60), json!([])), "1 to 2048"),
        (file(json!([{"error": 2}]), json!([])), "qubit 0 has the error rate 2"),
        (file(json!([{"t1": 2}]), json!([])), "unknown field `t1`"),
        (json!({"qubits": [[]], "gates": []}), "no `cz`"),
    ];
    for (value, expected) in cases {
        let message = read(&value).unwrap_err().to_string();
        assert!(message.contains(expected), "{value}: {message}");
    }
    assert_eq!(Device::from_json(b"{\n\"format\": 1,\n").unwrap_err().line(), Some(3));
}

#[test]
fn no_mutation_of_a_file_panics() {
    let traps =
        r#"{"qubits": 9, "fidelity": {"2q": {"median": 0.99}}, "timing": {"1q": 1, "2q": 2, "readout": 3}}"#;
    let triangle =
        Circuit::from_text(3, "h 0; h 1; h 2; zz(0.3) 0 1; zz(0.4) 1 2; zz(0.5) 0 2; h 0; h 1; h 2");
    fuzz(&[SAMPLE, &properties().to_string(), traps], 1500, |bytes| {
        let Some(target) = Target::from_json(bytes).ok().filter(|target| target.max_qubits() >= Some(3))
        else {
            return;
        };
        let circuit = match target.device() {
            Some(_) => routed(&triangle, &target, Optimize::Gates, false).into(),
            None => triangle.clone().into(),
        };
        assert!(target.noise(&circuit).is_none_or(|noise| (0.0..=1.0).contains(&noise.fidelity())));
    });
}
