//! The whole compiler on random problems, algorithms, options and targets: each file must give what brute force gives.

mod brute_force;
mod options;

use proptest::prelude::*;

use self::options::{Wishes, wishes};
use super::CircuitFile;
use crate::circuit::simulator;
use crate::problem::Domain;
use crate::problem::strategies::{config, problems};
use crate::simulate::SimulationSettings;
use crate::{Algorithm, Bits, Compiled, Options, Problem, Report, Sense, compile};

/// Parts of the messages that random problems and options may rightly get.
const REFUSALS: &[&str] = &["there is nothing to search"];

/// Further ones for the baselines, which cannot shed moves to meet a cap, or need stated constraints.
const BASELINE_REFUSALS: &[&str] =
    &["the smallest circuit", "has no circuit", "does not state them", "ancilla"];

/// A threshold's register is in superposition beside the bits, so beyond this width its gates take too long to simulate.
const WIDEST_WITH_THRESHOLD: usize = 12;

/// So many cases. The test fails if more than about a tenth as many are refused.
fn cases(count: u32) -> ProptestConfig {
    let config = proptest::test_runner::contextualize_config(config(count));
    ProptestConfig { max_global_rejects: 5 + config.cases / 10, max_shrink_iters: 200, ..config }
}

proptest! {
    #![proptest_config(cases(120))]
    #[test]
    fn cbqoa_matches_brute_force(case in problems(), wishes in wishes(&[Algorithm::Cbqoa], false)) {
        run(&case.problem, &wishes)?;
    }
}

proptest! {
    #![proptest_config(cases(90))]
    #[test]
    fn the_other_algorithms_match_brute_force(case in problems(), wishes in wishes(&Algorithm::ALL[1..], false)) {
        run(&case.problem, &wishes)?;
    }
}

proptest! {
    #![proptest_config(cases(40))]
    #[test]
    fn the_papers_protocol_matches_brute_force(
        case in problems(),
        wishes in prop_oneof![wishes(&[Algorithm::Cbqoa], true), wishes(Algorithm::ALL, true)],
    ) {
        run(&case.problem, &wishes)?;
    }
}

fn run(problem: &Problem, wishes: &Wishes) -> Result<(), TestCaseError> {
    let options = wishes.fitted(problem);
    match compile(problem, &options) {
        Ok(compiled) => {
            check(&compiled, &options);
            Ok(())
        }
        Err(error) => {
            let message = error.to_string();
            let is_among = |parts: &[&str]| parts.iter().any(|part| message.contains(part));
            let is_right =
                is_among(REFUSALS) || options.algorithm != Algorithm::Cbqoa && is_among(BASELINE_REFUSALS);
            Err(if is_right { TestCaseError::reject(message) } else { TestCaseError::fail(message) })
        }
    }
}

fn check(compiled: &Compiled, options: &Options) {
    let json = serde_json::to_value(compiled.report()).unwrap();
    let report = Report::from_json(json.to_string().as_bytes()).unwrap();
    let expected = brute_force::distribution(&json["ansatz"]);
    if options.algorithm == Algorithm::Cbqoa || report.circuit.qubits.is_some() {
        check_file(&report, &compiled.qasm().unwrap(), &expected);
    }
    for text in [compiled.qasm2(), compiled.ionq_json()].into_iter().flatten() {
        check_file(&report, &text, &expected);
    }
    check_limits(&report, options);
    check_prediction(&report, &expected);
}

fn check_file(report: &Report, text: &str, expected: &[(u64, f64)]) {
    let file = CircuitFile::parse(text.as_bytes(), &Default::default()).unwrap();
    if report.ansatz.algorithm == Algorithm::GmThQaoa && report.circuit.qubits > Some(WIDEST_WITH_THRESHOLD) {
        return file.check(report).unwrap();
    }
    let found = file
        .outcomes(&report.ansatz, &SimulationSettings::new(Some(1 << 30), 0, &Default::default()))
        .unwrap();
    let distance = simulator::distance(&found, expected);
    assert!(distance < 1e-8, "the {} is {distance:e} from brute force", file.format);
    file.verify(report, Some(1 << 30), &Default::default()).unwrap();
}

/// What the user fixes stays fixed.
fn check_limits(report: &Report, options: &Options) {
    let (ansatz, circuit) = (&report.ansatz, &report.circuit);
    let caps = [
        ("qubits", ansatz.start.len(), options.qubits),
        ("ancillas", circuit.qubits.map_or(0, |qubits| qubits - ansatz.start.len()), options.ancillas),
        ("max_two_qubit_gates", circuit.two_qubit_gates.unwrap_or(0), options.max_two_qubit_gates),
    ];
    for (option, found, cap) in caps {
        assert!(cap.is_none_or(|cap| found <= cap), "{found} is over {option}");
    }
    let is_rounded = options.algorithm == Algorithm::GmThQaoa;
    let fixed = [
        ("layers", options.layers.is_none_or(|layers| layers == ansatz.beta.len())),
        ("t", options.t.is_none_or(|t| t == ansatz.t)),
        ("theta", options.theta.is_none_or(|theta| theta == ansatz.theta)),
        ("beta", options.beta.as_ref().is_none_or(|beta| *beta == ansatz.beta)),
        ("gamma", options.gamma.as_ref().is_none_or(|gamma| *gamma == ansatz.gamma)),
        ("start", options.start.as_ref().is_none_or(|start| *start == report.seed.bits)),
        ("paper", !options.paper || options.layers.is_some() || ansatz.beta.len() == 3),
        (
            "prune 0",
            options.prune != Some(0.0)
                || report.window.is_none() && (is_rounded || !report.tuning.terms_pruned),
        ),
    ];
    for (option, kept) in fixed {
        assert!(kept, "{option} was not kept");
    }
}

/// Judges each outcome on the whole problem, as `decode` would.
fn check_prediction(report: &Report, outcomes: &[(u64, f64)]) {
    let (problem, ansatz) = (&report.instance, &report.ansatz);
    let scale = 1e-300 + ansatz.cost.terms().iter().map(|term| term.coefficient.abs()).sum::<f64>();
    let seed_cost = problem.cost(&report.seed.bits);
    let scale = scale + seed_cost.abs();
    let sign = if report.problem.sense == Sense::Max { -1.0 } else { 1.0 };
    let (mut costs, mut p_feasible, mut p_better) = (Vec::new(), 0.0, 0.0);
    for &(outcome, chance) in outcomes {
        let measured = Bits::from_index(outcome, ansatz.start.len());
        let x = report.problem_bits(&measured);
        let feasible = problem.is_feasible(&x);
        assert!(feasible || report.problem.penalty.is_some(), "the circuit reaches the infeasible {x}");
        // A penalty that the algorithm adds is in the phase alone.
        let adds_penalty = ansatz.algorithm.needs_penalty() && !matches!(problem.domain(), Domain::Free);
        let cost = if feasible || !adds_penalty { problem.cost(&x) } else { ansatz.cost.value(&measured) };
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
