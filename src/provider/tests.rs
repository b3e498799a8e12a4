use std::io::Write;

use base64::Engine;
use serde_json::{Value, json};

use super::{Environment, JobRecord, KeyEncoding, Readout, http, ionq, job};
use crate::base::Result;
use crate::read::mutate::fuzz;
use crate::report::decode::Decoded;

const JOB: &str = include_str!("../../tests/formats/job-1.json");

fn plain(width: usize) -> Readout {
    Readout { qubits: width, measured: (0..width).collect() }
}

/// The places of the ones in each string, and its count.
fn read(result: &Value, readout: &Readout, keys: Option<KeyEncoding>) -> Result<Vec<(Vec<usize>, u64)>> {
    let counts = readout.counts(&result.to_string(), keys, Some(3))?;
    assert!(counts.iter().all(|(bits, _)| bits.len() == readout.measured.len()));
    Ok(counts.iter().map(|(bits, times)| (bits.positions(true), times)).collect())
}

fn pack(bytes: &[u8]) -> String {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    base64::engine::general_purpose::STANDARD.encode(packer.finish().unwrap())
}

fn qiskit_encoded(bits: usize, header: &str, data: &[u8]) -> Value {
    let file = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), data].concat();
    let register = json!({"__value__": {"num_bits": bits, "array": {"__value__": pack(&file)}}});
    json!({"__value__": {"pub_results": [{"__value__": {"data": {"__value__": {"fields": {"meas": register}}}}}]}})
}

fn executor(shape: Value, data: &[u8]) -> Value {
    json!({"data": [{"results": {"c": {"dtype": "bool", "shape": shape, "data": pack(data)}}}]})
}

/// Three shots of 130 bits: `c[0]` and `c[129]` twice, and `c[9]` once.
fn wide_ibm_results() -> Vec<Value> {
    let shots = [vec![0, 129], vec![9], vec![0, 129]];
    let (mut rows, mut columns, mut tensor) = ([0u8; 51], [0u8; 51], [0u8; 49]);
    for (shot, bit) in
        shots.iter().enumerate().flat_map(|(shot, ones)| ones.iter().map(move |bit| (shot, bit)))
    {
        rows[17 * shot + 16 - bit / 8] |= 1 << (bit % 8);
        columns[3 * (16 - bit / 8) + shot] |= 1 << (bit % 8);
        tensor[(130 * shot + bit) / 8] |= 1 << ((130 * shot + bit) % 8);
    }
    let hex = format!("0x2{}1", "0".repeat(31));
    vec![
        json!({"results": [{"data": {"c": {"samples": [hex, "0x200", hex], "num_bits": 130}}}]}),
        json!({"results": [{"data": {"counts": {&hex: 2, "0x200": 1}}, "header": {"memory_slots": 130}}]}),
        qiskit_encoded(130, "{'descr': '|u1', 'fortran_order': False, 'shape': (3, 17), }", &rows),
        qiskit_encoded(130, "{'descr': '|u1', 'fortran_order': True, 'shape': (1, 3, 17), }", &columns),
        executor(json!([3, 130]), &tensor),
    ]
}

/// Three shots of `x` on qubit 0 of 3.
fn ionq_results() -> Vec<Value> {
    vec![
        json!({"1": 1.0}),
        json!({"1": 3}),
        json!(["1", "1", "1"]),
        json!({"probabilities": {"registers": {"output_all": {"100": 1.0}}}}),
        json!({"histogram": {"registers": {"output_all": {"100": 3}}}}),
        json!({"shots": vec![json!({"registers": {"output_all": [1, 0, 0]}, "leakage_bits": [0, 0, 0]}); 3]}),
    ]
}

#[test]
fn ibm_results_can_be_wider_than_128_bits() {
    for result in wide_ibm_results() {
        assert_eq!(read(&result, &plain(130), None).unwrap(), [(vec![9], 1), (vec![0, 129], 2)], "{result}");
        assert!(read(&result, &plain(131), None).unwrap_err().to_string().contains("has 130 bits"));
    }
}

#[test]
fn ionq_results_follow_the_measurements_and_drop_ancillas() {
    for result in ionq_results() {
        let read = |readout: &Readout| read(&result, readout, Some(KeyEncoding::Ionq)).unwrap();
        assert_eq!(read(&plain(3)), [(vec![0], 3)], "{result}");
        assert_eq!(read(&Readout { qubits: 3, measured: vec![2, 0] }), [(vec![1], 3)], "{result}");
    }
    let dirty = json!({"1": 1, "5": 2});
    assert_eq!(read(&dirty, &Readout { qubits: 3, measured: vec![0, 1] }, None).unwrap(), [(vec![0], 3)]);
}

#[test]
fn a_key_of_ones_and_zeros_is_never_guessed_at() {
    let table = json!({"100": 3});
    assert_eq!(read(&table, &plain(3), None).unwrap(), [(vec![2], 3)]);
    assert!(read(&table, &plain(7), None).unwrap_err().to_string().contains("`keys` = ionq"));
    assert_eq!(read(&table, &plain(7), Some(KeyEncoding::Ionq)).unwrap(), [(vec![2, 5, 6], 3)]);
}

#[test]
fn results_that_lie_about_their_size_are_refused() {
    let header = |shape: &str| format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({shape}), }}");
    let circuit = json!({"data": {"c": {"samples": ["0x1"], "num_bits": 8}}});
    for (result, cause) in [
        (executor(json!([u64::MAX, 8]), &[1]), "does not match"),
        (executor(json!([2, 1, 8]), &[1]), "does not match"),
        (qiskit_encoded(8, &header("1000000000000, 1"), &[1]), "not a whole NumPy file"),
        (qiskit_encoded(8, &header("1, 2"), &[1, 0]), "register's width"),
        (json!({"results": [circuit, circuit]}), "several circuits"),
        (json!({"id": "1", "status": "completed", "results": {}}), "describes a job"),
    ] {
        let message = read(&result, &plain(8), None).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn ionqs_string_keys_are_read_from_the_readout_of_all_qubits() {
    let both = json!({"histogram": {"registers": {"c": {"01": 3}, "output_all": {"100": 3}}}});
    assert_eq!(read(&both, &Readout { qubits: 3, measured: vec![0, 1] }, None).unwrap(), [(vec![0], 3)]);
    let only_c = json!({"histogram": {"registers": {"c": {"01": 3}}}});
    assert!(read(&only_c, &plain(2), None).unwrap_err().to_string().contains("known order"));
}

/// The tests of the commands count retries, with pauses of milliseconds. This ties those counts to minutes.
#[test]
fn the_default_pauses_add_up_to_minutes() {
    let pace = Environment::from_variables([("", "")]).pace().unwrap();
    let seconds = |retries: u32| (0..retries).map(|failures| pace.pause(failures).as_secs_f64()).sum::<f64>();
    assert!(seconds(http::BUSY_RETRIES) >= 600.0);
    assert!(
        f64::from(job::OUTAGE_RETRIES) * (seconds(http::RETRIES) + pace.settling().as_secs_f64()) >= 900.0
    );
    assert_eq!([pace.creation_timeout(), pace.longest_creation()].map(|time| time.as_secs()), [900, 900]);
}

#[test]
fn ionqs_address_comes_from_its_own_variables() {
    let address = |variables: &[(&str, &str)]| {
        ionq::address(&Environment::from_variables(variables.iter().copied())).unwrap().as_str().to_owned()
    };
    assert_eq!(address(&[]), "https://api.ionq.co/v0.4");
    assert_eq!(address(&[("IONQ_API_URL", "https://a.example/v0.4/")]), "https://a.example/v0.4");
    assert_eq!(
        address(&[("IONQ_API_URL", "https://a.example"), ("QISKIT_IONQ_API_URL", "https://b.example")]),
        "https://b.example"
    );
}

#[test]
fn damaged_results_never_panic() {
    let counts = [json!({"001": 4, "0x2": 1.0, "1 00": 7}), json!({"counts": {"011": 0.5, "100": 0.5}})];
    let samples: Vec<String> =
        wide_ibm_results().iter().chain(&ionq_results()).chain(&counts).map(Value::to_string).collect();
    fuzz(&samples, 500, |bytes| {
        for (width, keys) in [(130, None), (3, None), (3, Some(KeyEncoding::Ionq))] {
            if let Ok(counts) = plain(width).counts(&String::from_utf8_lossy(bytes), keys, None) {
                assert!(counts.iter().all(|(bits, _)| bits.len() == width));
                assert_eq!(counts.iter().map(|(_, times)| times).sum::<u64>(), counts.shots());
            }
        }
    });
}

/// The sample is of a run of `solve` that was killed while its request was on the way.
#[test]
fn the_job_file_of_a_round_still_opens() {
    const ROUND: &str = include_str!("../../tests/formats/job-1-round.json");
    let job = JobRecord::from_json(ROUND.as_bytes()).unwrap();
    assert_eq!(serde_json::to_string_pretty(&job).unwrap() + "\n", ROUND);
    assert!(job.may_exist() && job.unanswered_since().is_some());
    assert_eq!(job.circuits.iter().map(|circuit| circuit.shots).collect::<Vec<_>>(), [50, 50]);
    let none = job.all_counts(r#"{"results": []}"#).unwrap_err().to_string();
    assert!(none.contains("results of 0 circuits, and the job has 2"), "{none}");
}

#[test]
fn damaged_job_files_never_panic() {
    let job = JobRecord::from_json(JOB.as_bytes()).unwrap();
    assert_eq!(serde_json::to_string_pretty(&job).unwrap() + "\n", JOB);
    let head = JOB.find("\"report\"").unwrap();
    let decode = |bytes: &[u8]| -> Result<Decoded> {
        let job = JobRecord::from_json(bytes)?;
        let counts = job.counts(r#"{"0": 1, "3": 2, "21": 4}"#)?;
        job.report()?.decode(&counts, &Default::default(), &Default::default())
    };
    assert_eq!(decode(JOB.as_bytes()).unwrap().shots, 7);
    fuzz(&[JOB], 500, |bytes| drop(decode(bytes)));
    fuzz(&[&JOB[..head]], 500, |bytes| drop(decode(&[bytes, &JOB.as_bytes()[head..]].concat())));
}
