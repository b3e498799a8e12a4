//! The whole compiler on random problems, options and targets: each file must give what brute force gives.
//!
//! `CBQOA_CASES` is a number of cases, or a range such as `17..18`.

mod brute_force;
mod options;
mod problems;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::CircuitFile;
use crate::base::random::stream;
use crate::circuit::simulator;
use crate::compile::{Compiled, Options, compile};
use crate::problem::{Bits, Problem};
use crate::report::Report;
use crate::simulate::Limits;

const USUAL_CASES: u64 = 300;

/// Parts of the messages that random problems and options may rightly get.
const REFUSALS: &[&str] = &["there is nothing to search"];

fn cases() -> Range<u64> {
    let Ok(text) = std::env::var("CBQOA_CASES") else { return 0..USUAL_CASES };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    first.parse().unwrap()..end.parse().unwrap()
}

enum Outcome {
    Right,
    Refused,
    Fault(String),
}

#[test]
fn random_compilations_match_brute_force() {
    let outcomes: Vec<Outcome> = cases().into_par_iter().map(run).collect();
    let faults: Vec<&str> = outcomes
        .iter()
        .filter_map(|outcome| if let Outcome::Fault(text) = outcome { Some(&**text) } else { None })
        .collect();
    let refused = outcomes.iter().filter(|outcome| matches!(outcome, Outcome::Refused)).count();
    println!("{} cases, {refused} refused, {} faults", outcomes.len(), faults.len());
    assert!(faults.is_empty(), "{}", faults[..faults.len().min(20)].join("\n\n"));
    assert!(refused <= 5 + outcomes.len() / 10, "{refused} cases were refused");
}

fn run(case: u64) -> Outcome {
    let mut random = stream(0xe2e, case);
    let source = problems::draw(&mut random);
    let mut flags = String::new();
    let attempt = catch_unwind(AssertUnwindSafe(|| {
        let problem: Problem = serde_json::from_value(source.clone()).map_err(|error| error.to_string())?;
        let options = options::draw(&mut random, &problem, &mut flags);
        check(&compile(&problem, &options).map_err(|error| error.to_string())?, &options);
        Ok::<_, String>(())
    }));
    let fault = match attempt {
        Ok(Ok(())) => return Outcome::Right,
        Ok(Err(message)) if REFUSALS.iter().any(|part| message.contains(part)) => return Outcome::Refused,
        Ok(Err(message)) => format!("refused: {message}"),
        Err(panic) => panic.downcast_ref::<String>().cloned().unwrap_or_else(|| "a panic".into()),
    };
    Outcome::Fault(format!("CBQOA_CASES={case}..{}: {fault}\n  {source}\n {flags}", case + 1))
}

fn check(compiled: &Compiled, options: &Options) {
    let json = serde_json::to_value(compiled.report()).unwrap();
    let report = Report::from_json(json.to_string().as_bytes()).unwrap();
    let expected = brute_force::distribution(&json["ansatz"]);
    let others = [compiled.qasm2().ok(), compiled.ionq_json().ok()];
    for text in [compiled.qasm().unwrap()].into_iter().chain(others.into_iter().flatten()) {
        check_file(&report, &text, &expected);
    }
    check_limits(&report, options);
    check_prediction(&report, &expected);
}

fn check_file(report: &Report, text: &str, expected: &[(u64, f64)]) {
    let file = CircuitFile::parse(text.as_bytes(), &Default::default()).unwrap();
    let found = file.outcomes(&report.ansatz, &Limits { memory: 1 << 30 }).unwrap();
    let distance = simulator::distance(&found, expected);
    assert!(distance < 1e-8, "the {} is {distance:e} from brute force", file.format);
    file.verify(report, Some(1 << 30), &Default::default()).unwrap();
}

/// What the user fixes stays fixed.
fn check_limits(report: &Report, options: &Options) {
    let (ansatz, circuit) = (&report.ansatz, &report.circuit);
    let caps = [
        ("--qubits", ansatz.start.len(), options.qubits),
        ("--ancillas", circuit.qubits.unwrap() - ansatz.start.len(), options.ancillas),
        ("--max-two-qubit-gates", circuit.two_qubit_gates.unwrap(), options.max_two_qubit_gates),
    ];
    for (flag, found, cap) in caps {
        assert!(cap.is_none_or(|cap| found <= cap), "{found} is over {flag}");
    }
    let fixed = [
        ("--layers", options.layers.is_none_or(|layers| layers == ansatz.beta.len())),
        ("--t", options.t.is_none_or(|t| t == ansatz.t)),
        ("--theta", options.theta.is_none_or(|theta| theta == ansatz.theta)),
        ("--beta", options.beta.as_ref().is_none_or(|beta| *beta == ansatz.beta)),
        ("--gamma", options.gamma.as_ref().is_none_or(|gamma| *gamma == ansatz.gamma)),
        ("--start", options.start.as_ref().is_none_or(|start| *start == report.seed.bits)),
        ("--prune 0", options.prune != Some(0.0) || report.window.is_none() && !report.tuning.terms_pruned),
    ];
    for (flag, kept) in fixed {
        assert!(kept, "{flag} was not kept");
    }
}

/// Judges each outcome on the whole problem, as `decode` would.
fn check_prediction(report: &Report, outcomes: &[(u64, f64)]) {
    let (problem, ansatz) = (&report.instance, &report.ansatz);
    let scale = 1e-300 + ansatz.cost.terms().iter().map(|term| term.coefficient.abs()).sum::<f64>();
    let seed_cost = problem.cost(&report.seed.bits);
    let scale = scale + seed_cost.abs();
    let sign = if report.problem.sense == crate::problem::Sense::Max { -1.0 } else { 1.0 };
    let (mut costs, mut p_feasible, mut p_better) = (Vec::new(), 0.0, 0.0);
    for &(outcome, chance) in outcomes {
        let measured = Bits::from_index(outcome, ansatz.start.len());
        let x = report.lift(&measured);
        let (cost, feasible) = (problem.cost(&x), problem.is_feasible(&x));
        assert!(feasible || problem.is_penalised(), "the walk reaches the infeasible {x}");
        let is_phase = (ansatz.cost.value(&measured) - cost).abs() <= 1e-9 * scale;
        assert!(is_phase || report.tuning.terms_pruned, "the phase of {x} is not its cost");
        let better = sign * (report.seed.objective - problem.objective(&x)) > 1e-9 * scale;
        p_feasible += if feasible { chance } else { 0.0 };
        p_better += if feasible && better { chance } else { 0.0 };
        costs.push((cost, chance));
    }
    let prediction = report.prediction.as_ref().expect("a small circuit has no prediction");
    let figures = [
        ("mean", prediction.mean.unwrap(), brute_force::cvar(costs.clone(), 1.0), scale),
        ("cvar", prediction.cvar.unwrap(), brute_force::cvar(costs, report.tuning.alpha), scale),
        ("p_feasible", prediction.p_feasible, p_feasible, 1.0),
        ("p_better", prediction.p_better, p_better, 1.0),
    ];
    for (name, stated, found, scale) in figures {
        assert!((stated - found).abs() <= 1e-7 * scale, "{name} is {found}, but the report says {stated}");
    }
}
