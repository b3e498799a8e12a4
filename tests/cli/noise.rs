//! The controls, the prediction under noise, and `simulate --noisy`.

use crate::support::{Sandbox, figure};

/// Six bits with all their swaps. The angles are given, so that nothing is tuned.
const CIRCUIT: &str = "examples/problems/graph.txt --problem max-bisection --start 000000111111 --qubits 6 --prune 0 \
                       --t 0.9 --theta 0.1 --beta=2.2 --gamma=0.12 --report r.json --qasm c.qasm";
const SHOTS: f64 = 4000.0;

/// The share of the noisy shots that decode to a better objective than the seed's.
fn measured_p_better(sandbox: &Sandbox, arguments: &str) -> f64 {
    sandbox.ok(&format!("simulate r.json {arguments} --noisy --shots {SHOTS} --counts counts.json"));
    let decoded = sandbox.ok("decode r.json counts.json --json").json();
    let seed = figure(&sandbox.json("r.json"), "/seed/objective");
    let better =
        decoded["solutions"].as_array().unwrap().iter().filter(|found| figure(found, "/objective") > seed);
    better.map(|found| figure(found, "/count")).sum::<f64>() / SHOTS
}

#[test]
fn noisy_shots_of_the_file_agree_with_the_prediction() {
    let sandbox = Sandbox::new();
    sandbox.write("ions.json", r#"{"fidelity": {"2q": {"median": 0.99}}}"#);
    for (options, file) in [
        ("--target ibm_kingston --parametric", "c.qasm"),
        ("--target ionq", "c.qasm"),
        ("--target ions.json --ionq-json c.json", "c.json"),
    ] {
        sandbox.ok(&format!("{CIRCUIT} {options}"));
        let prediction = &sandbox.json("r.json")["prediction"];
        let [ideal, noisy, doubled] =
            ["", "/noisy", "/noisy_doubled"].map(|part| figure(prediction, &format!("{part}/p_better")));
        assert!(ideal > noisy + 0.04 && noisy > doubled + 0.03, "{options}: {ideal} {noisy} {doubled}");
        assert!((measured_p_better(&sandbox, file) - noisy).abs() < 0.03, "{options}");
        assert!((measured_p_better(&sandbox, &format!("{file} --noise-scale 0")) - ideal).abs() < 0.025);
    }
}

#[test]
fn the_lift_is_the_noisy_chance_over_the_better_control() {
    let sandbox = Sandbox::new();
    let summary = sandbox.ok(&format!("{CIRCUIT} --trotter-steps 1 --target ionq")).stdout;
    let prediction = sandbox.json("r.json")["prediction"].take();
    let control = ["walk", "uniform"].map(|name| figure(&prediction, &format!("/controls/{name}/p_best")));
    let lift = figure(&prediction, "/noisy/p_best") / control[0].max(control[1]);
    assert_eq!(figure(&prediction, "/lift"), lift);
    for label in ["Goal ", "Found in ", "Controls ", "Lift "] {
        assert!(
            summary
                .lines()
                .take_while(|line| !line.starts_with("Ansatz"))
                .any(|line| line.starts_with(label))
        );
    }

    let summary = sandbox.ok(&format!("{CIRCUIT} --trotter-steps 1 --target ionq --noise-scale 2")).stdout;
    assert_eq!(sandbox.json("r.json")["prediction"]["noisy"], prediction["noisy_doubled"]);
    assert!(summary.contains("errors times 2"), "{summary}");
}

#[test]
fn noise_needs_error_rates_and_the_right_circuit() {
    let sandbox = Sandbox::new();
    sandbox.ok(CIRCUIT);
    sandbox.write("generic.qasm", sandbox.read("c.qasm"));
    assert!(sandbox.fails("simulate r.json c.qasm --noisy", 2).contains("generic has no error rates"));
    assert!(sandbox.fails("--noise-scale 2", 2).contains("such as --target ibm_kingston"));
    sandbox.ok(&format!("{CIRCUIT} --target ibm_miami"));
    for (line, expected) in [
        ("simulate r.json generic.qasm --noisy", "generic.qasm"),
        ("simulate r.json --noisy", "<CIRCUIT>"),
        ("simulate r.json c.qasm", "--noisy"),
        ("simulate r.json --noise-scale 2", "these shots have no noise"),
        ("simulate r.json c.qasm --noisy --noise-scale -1", "between 0 and 1000"),
        ("simulate r.json c.qasm --noisy --counts c.qasm", "c.qasm"),
        ("--target ionq --noise-scale nan", "between 0 and 1000"),
    ] {
        let message = sandbox.fails(line, 2);
        assert!(message.contains(expected), "{line}: {message}");
    }
}
