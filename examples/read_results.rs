//! All that a compilation gives, from its angles to ranked solutions: `cargo run --example read_results`.

use std::error::Error;

use cbqoa::{DecodeOptions, Monitor, Options, Problem, Report, SampleOptions, compile_with};

fn main() -> Result<(), Box<dyn Error>> {
    // A ring of twelve vertices with unequal weights, of which the circuit may hold four.
    let edges = (0..12).map(|i| (i, (i + 1) % 12, 1.0 + (i % 5) as f64));
    let problem = Problem::max_cut(12, edges)?;
    let mut options = Options::default();
    options.start = Some("001011010010".parse()?);
    options.qubits = Some(4);
    options.layers = Some(1);
    options.target = "ibm_kingston".parse()?;

    // A clone of the monitor could `cancel` the call from another thread.
    let monitor =
        Monitor::new(|progress| eprintln!("{}: {} of {}", progress.stage, progress.done, progress.total));
    let compiled = compile_with(&problem, &options, &monitor)?;

    let ansatz = compiled.ansatz();
    println!("t = {}, θ = {}, β = {:?}, γ = {:?}", ansatz.t, ansatz.theta, ansatz.beta, ansatz.gamma);
    if let Some(window) = compiled.window() {
        println!("The circuit holds the vertices {:?}.", window.bits);
    }
    let gates = compiled.instructions()?;
    println!("It has {} gates, and begins with {:?}.", gates.len(), gates[0]);
    for notice in compiled.notices().iter().chain(compiled.advice()) {
        println!("Note: {notice}.");
    }

    // The report is all that has to be kept until the shots are back.
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("run.json");
    std::fs::write(&path, compiled.report().to_json())?;
    let report = Report::from_json(&std::fs::read(&path)?)?;
    if let Some(layout) = &report.circuit().layout {
        println!(
            "Its bits start on the qubits {:?}, and are read from {:?}.",
            layout.initial, layout.measured
        );
    }

    // A device's counts would come from `Counts::from_json`.
    let counts = report.sample(&SampleOptions::default(), &monitor)?;
    let decoded = report.decode(&counts, &DecodeOptions::default(), &monitor)?;
    println!("{}", decoded.tally());
    for ranked in decoded.solutions().take(3) {
        println!("{} cuts {}, in {} shots.", ranked.solution.bits, ranked.solution.objective, ranked.count);
    }
    assert!(decoded.better_shots > 0, "some shots beat this seed");
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
