use super::*;

/// Three circuit bits and an ancilla.
fn read(text: &str, keys: Option<KeyEncoding>) -> Result<Vec<(String, u64)>> {
    let counts = Readout { qubits: 4, measured: vec![0, 1, 2] }.counts(text, keys, None)?;
    Ok(counts.iter().map(|(bits, times)| (bits.to_string(), times)).collect())
}

#[test]
fn every_form_of_the_same_shots_gives_the_same_counts() {
    let (qiskit, braket) = (Some(KeyEncoding::Qiskit), Some(KeyEncoding::Braket));
    for (text, keys) in [
        ("001\n110\n\n001\n", None),
        ("# counts\n001 2\n110 1", None),
        ("bitstring,count\r\n\"001\",1\r\n0x6,1\r\n001,1\r\n", None),
        ("shot,bits\n0,001\n1,001\n2,110", None),
        ("100: 2\n011: 1", braket),
        ("1,0,0\n0,1,1\n1,0,0", None),
        ("0,0,1\n1,1,0\n0,0,1", qiskit),
        ("1.000e+00 0.000e+00 0.000e+00\n0.0 1.0 1.0\nTrue False False", None),
        (",0,1,2\n0,1,0,0\n1,0,1,1\n2,1,0,0", None),
        ("0,1,2,3\n1,0,0,0\n0,1,1,0\n1,0,0,1", None),
        ("c[2];c[0];c[1]\n0;1;0\n1;0;1\n0;1;0", qiskit),
        ("[[1, 0, 0], [0, 1, 1], [true, false, false]]", None),
        ("[[0, 0, 1], [1, 1, 0], [0, 0, 1]]", qiskit),
        (r#"{"100": 1, "1001": 1, "011": 1}"#, braket),
        ("Counter({'100': 2, '011': 1})", braket),
        (r#"{"(1, 0, 0)": 2, "(0, 1, 1)": 1}"#, None),
        (
            r#"{"measurements": [[0, 0, 1, 0], [0, 1, 0, 1], [1, 0, 1, 0]], "measuredQubits": [3, 2, 0, 1]}"#,
            None,
        ),
        (
            r#"{"measurements": null, "measurementProbabilities": {"001": 0.6666667, "110": 0.3333333},
                "measuredQubits": [2, 1, 0], "taskMetadata": {"shots": 3}}"#,
            None,
        ),
    ] {
        assert_eq!(read(text, keys), Ok(vec![("011".into(), 1), ("100".into(), 2)]), "{text}");
    }
}

#[test]
fn any_part_of_a_qiskit_result_is_read() {
    // `json.dumps(BitArray.from_samples(["001", "110", "001"]), cls=RuntimeEncoder)`.
    let array = r#"{"__type__": "BitArray", "__value__": {"array": {"__type__": "ndarray", "__value__": "eJyb7BfqGxDJyFDGUK2eklqcXKRupaBeU2qorqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RrGOgqGmjoKtQpkAy5GNkYAySQbvw=="}, "num_bits": 3}}"#;
    let bin = format!(r#"{{"__type__": "DataBin", "__value__": {{"fields": {{"c": {array}}}}}}}"#);
    let one = format!(r#"{{"__type__": "SamplerPubResult", "__value__": {{"data": {bin}}}}}"#);
    for text in [array, &bin, &one] {
        assert_eq!(read(text, None), Ok(vec![("011".into(), 1), ("100".into(), 2)]), "{text}");
    }
}

#[test]
fn doubtful_shots_are_refused_with_their_line() {
    for (text, line, cause) in [
        ("1,0,0\n1,2,0", Some(2), "`1,2,0` is no shot"),
        ("1,2,0\n1,0,0", Some(1), "`1,2,0` is no shot"),
        ("001,2\n110,-1", Some(2), "is no shot"),
        ("001,2\n110", Some(2), "other columns"),
        ("<html>", Some(1), "not JSON"),
        ("# nothing", Some(1), "not JSON"),
        ("c0,c1,c2\n1,0,0,1", Some(2), "is no shot"),
        ("2 001\n1 110", None, "key `1` has 1 bit"),
        ("1,0,0,1,1", None, "has 5 bits"),
        ("[[1, 0, 2]]", None, "not a list of 0 and 1"),
        (r#"{"measurements": [[1, 0, 0]], "measuredQubits": [0, 1, 3]}"#, None, "other qubits"),
        (r#"{"measurements": [[1, 0]], "measuredQubits": [0, 1, 2]}"#, None, "one bit for each"),
        (r#"{"measurements": [[1, 0]], "measuredQubits": [0, 1]}"#, None, "has 2 bits"),
        (r#"{"braketSchemaHeader": {}, "resultTypes": []}"#, None, "run with shots"),
    ] {
        let error = read(text, None).unwrap_err();
        assert!(error.line() == line && error.to_string().contains(cause), "{text}: {error}");
    }
}
