//! The caps, the journal, and samplers that fail.

use std::fs;

use super::*;
use crate::device::Tariff;

fn small_run(rounds: usize, circuits: usize) -> SolveOptions {
    let mut options = unaided(Bits::zeros(30), rounds, circuits);
    options.compile.qubits = Some(3);
    options
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the fridge is at {0} K")]
struct WarmFridge(u32);

/// Charges 10 dollars a circuit, and notes what it is shown and sent.
#[derive(Default)]
struct PricedMachine {
    plans: Vec<SolvePlan>,
    circuits: usize,
    is_finished: bool,
}

impl Sampler for PricedMachine {
    fn sample(
        &mut self,
        request: &RoundRequest,
        _: &Monitor,
    ) -> std::result::Result<RoundReply, SamplerError> {
        assert_eq!(self.plans.len(), 1);
        self.circuits += request.circuits.len();
        Ok(reply_near_start(request, 1))
    }

    fn tariff(&self) -> Option<Tariff> {
        Some(Tariff { circuit_dollars: Some(10.0), ..Tariff::default() })
    }

    fn price(&mut self, request: &RoundRequest, _: &Monitor) -> std::result::Result<Quote, SamplerError> {
        Ok(Quote { cost: Some(10.0 * request.circuits.len() as f64), ..Quote::default() })
    }

    fn approve(&mut self, plan: &SolvePlan) -> std::result::Result<(), SamplerError> {
        self.plans.push(plan.clone());
        Ok(())
    }

    fn finish(&mut self) {
        self.is_finished = true;
    }
}

#[test]
fn the_cap_on_dollars_holds_over_resumed_runs() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), small_run(4, 2));
    options.journal = Some(folder.path().into());
    let mut spend = |cap: f64| {
        let mut machine = PricedMachine::default();
        options.max_cost = Some(cap);
        (solve_with(&graph(30), &options, Some(&mut machine), &Monitor::default()), machine)
    };
    let (refused, machine) = spend(9.0);
    assert!(message(refused).contains("cost $10.00, and only $9.00") && machine.circuits == 0);
    let (first, machine) = spend(35.0);
    assert_eq!((machine.circuits, machine.plans[0].cost, machine.is_finished), (3, Some(35.0), true));
    assert_eq!(first.unwrap().report().ending, Ending::Budget);
    assert_eq!(spend(35.0).1.circuits, 0);
    let (raised, machine) = spend(50.0);
    assert_eq!((machine.circuits, machine.plans[0].rounds_done), (2, 2));
    assert_eq!(raised.unwrap().report().usage.cost, Some(50.0));
}

#[test]
fn the_cap_on_seconds_holds_for_any_plan_and_for_a_machine_that_bills_more() {
    let mut options = small_run(1, 1);
    for (cap, rounds, circuits) in
        [(2.1, None, None), (9.0, None, None), (7.0, Some(9), None), (4.5, None, Some(50))]
    {
        (options.qpu_seconds, options.rounds, options.circuits) = (Some(cap), rounds, circuits);
        let report = solve(&graph(30), &options).unwrap().report().clone();
        let billed = |round: &RoundRecord| 2.0 + 0.05 * round.circuits as f64 + 0.00035 * round.shots as f64;
        let total: f64 = report.rounds.iter().map(billed).sum();
        assert!(total <= cap && total > cap - 2.1 && (total - report.usage.qpu_seconds).abs() < 1e-9);
    }
    (options.qpu_seconds, options.rounds, options.circuits) = (Some(13.0), None, Some(1));
    let dear = run_on(&graph(30), &options, |request| {
        Ok(RoundReply { qpu_seconds: Some(5.0), ..reply_near_start(request, 1) })
    });
    assert_eq!(dear.unwrap().report().usage.qpu_seconds, 10.0);

    options.qpu_seconds = Some(1.0);
    assert!(message(solve(&graph(30), &options)).contains("raise `qpu_seconds`"));
    (options.qpu_seconds, options.max_cost) = (None, Some(5.0));
    assert!(message(run_on(&graph(30), &options, |_| unreachable!())).contains("quotes no prices"));
}

#[test]
fn a_run_that_fails_in_every_round_ends_as_an_unbroken_one() {
    let (folder, mut options, problem) = (tempfile::tempdir().unwrap(), small_run(3, 2), graph(30));
    let mut unbroken = Vec::new();
    let expected = run_on(&problem, &options, |request| {
        unbroken.extend([request.to_json(), request.to_json()]);
        Ok(reply_near_start(request, 1))
    });

    options.journal = Some(folder.path().into());
    let mut seen = Vec::new();
    let mut flaky = |request: &RoundRequest| -> std::result::Result<RoundReply, SamplerError> {
        seen.push(fs::read_to_string(request.directory.as_ref().unwrap().join("request.json")).unwrap());
        if seen.len() % 2 == 1 { Err(WarmFridge(4).into()) } else { Ok(reply_near_start(request, 1)) }
    };
    for round in 1..=3 {
        let error = run_on(&problem, &options, &mut flaky).unwrap_err();
        assert_eq!(error.downcast_ref::<SamplerFailure>().unwrap().round, round);
        assert_eq!(error.into_sampler_error().unwrap().downcast_ref(), Some(&WarmFridge(4)));
    }
    let expected = expected.unwrap().solution();
    assert_eq!(run_on(&problem, &options, &mut flaky).unwrap().solution(), expected);
    assert_eq!(seen, unbroken);

    // Killed between the reply and the fold.
    fs::remove_file(folder.path().join("round-0003/outcome.json")).unwrap();
    assert_eq!(run_on(&problem, &options, |_| unreachable!()).unwrap().solution(), expected);

    let other = Problem::max_cut(30, [(0, 1, 1.0)]).unwrap();
    assert!(message(run_on(&other, &options, |_| unreachable!())).contains("another problem"));
    fs::write(folder.path().join("round-0002/outcome.json"), "{").unwrap();
    assert!(message(run_on(&problem, &options, |_| unreachable!())).contains("outcome.json: is damaged"));
    options.shots = Some(7);
    assert!(message(run_on(&problem, &options, |_| unreachable!())).contains("another value of `shots`"));
}

#[test]
fn a_reply_that_does_not_answer_its_request_is_refused() {
    let refusal = |text: &'static str| {
        message(run_on(&graph(30), &small_run(1, 2), |request| Ok(RoundReply::from_json(text, request)?)))
    };
    assert!(refusal(r#"[{"010": 1}]"#).contains("counts for 1 circuit, but the request has 2"));
    assert!(refusal(r#"[{"010": 1}, {"0100": 1}]"#).contains("circuit 2 have 4 bits, but it measures 3"));
    assert!(refusal(r#"[{"010": 1}, {}]"#).contains("circuit 2 are unusable"));
    assert!(refusal(r#"{"010": 1}"#).contains("round 1: the reply is not a JSON list"));
    let narrow = Counts::from_pairs([(Bits::zeros(2), 1)]).unwrap();
    let unchecked = run_on(&graph(30), &small_run(1, 1), |_| Ok(RoundReply::new(vec![narrow.clone()])));
    assert!(message(unchecked).contains("have 2 bits"));
}

#[test]
fn the_first_formats_of_the_report_and_the_journal_still_open() {
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats");
    let report = SolveReport::from_json(&fs::read(samples.join("solve-1.json")).unwrap()).unwrap();
    assert!(report.summary().contains("Controls") && report.rounds.len() == 2);
    #[cfg(feature = "html")]
    assert_eq!(report.html().unwrap().matches("<svg").count(), 2);

    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("round-0001")).unwrap();
    for name in
        ["journal.json", "round-0001/request.json", "round-0001/reply.json", "round-0001/outcome.json"]
    {
        fs::copy(samples.join("solve-journal-1").join(name), folder.path().join(name)).unwrap();
    }
    let problem: Problem =
        serde_json::from_slice(&fs::read(samples.join("solve-journal-1/problem.json")).unwrap()).unwrap();
    let mut options = unaided(Bits::zeros(6), 2, 1);
    (options.compile.qubits, options.journal) = (Some(3), Some(folder.path().into()));
    let resumed = solve(&problem, &options).unwrap();
    assert!(resumed.notices().iter().any(|notice| notice.to_string().contains("1 finished round")));
    assert!(resumed.report().rounds.len() == 2 && resumed.report().rounds[0].objective > 0.0);
}

#[test]
fn a_round_of_wide_windows_is_planned_to_fit_the_memory() {
    let coverage =
        Coverage { problem_bits: 5000, circuit_bits: 16, circuit_windows: 1, circuit_strings: 1 << 16 };
    for circuits in [None, Some(10_000)] {
        let options = SolveOptions { circuits, ..SolveOptions::default() };
        assert_eq!(RunSize::choose(&options, coverage, &Tariff::default()).circuits, 256);
    }
}
