//! What the rounds find, and where each change comes from.

use proptest::prelude::*;

use super::*;
use crate::problem::strategies::{Seeded, config, problems, strings};
use crate::problem::{Polynomial, Sense};

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn a_solution_is_feasible_no_worse_than_its_seed_and_optimal_if_it_says_so(Seeded { problem, seed } in problems()) {
        let solved = solve(&problem, &unaided(seed.clone(), 2, 2)).unwrap();
        let (found, sign, rounding) = (solved.solution(), problem.sense().sign(), problem.rounding_in(None));
        let is_within = |other: &Bits| {
            let objective = problem.objective(other);
            sign * found.objective <= sign * objective || rounding.ties(found.objective, objective)
        };
        prop_assert!(found.feasible && is_within(&seed));
        if solved.report().ending == Ending::Optimal {
            prop_assert!(strings(&problem).iter().filter(|other| problem.is_feasible(other)).all(is_within));
        }
    }
}

#[test]
fn the_shots_alone_reach_the_optimum_of_a_problem_wider_than_a_window() {
    let problem = graph(14);
    let best = (0..1 << 13).map(|index| problem.objective(&Bits::from_index(index, 14))).fold(0.0, f64::max);
    let mut options = unaided(Bits::zeros(14), 4, 4);
    (options.compile.qubits, options.controls) = (Some(7), true);
    let solved = solve(&problem, &options).unwrap();
    let (report, controls) = (solved.report(), solved.report().controls.clone().unwrap());
    assert_eq!((report.solution.objective, controls.walk_by_round.len()), (best, 4));
    assert!(controls.annealing >= controls.local_search && controls.annealing <= Some(best));
    assert_eq!(&SolveReport::from_json(report.to_json().as_bytes()).unwrap(), report);

    options.controls = false;
    assert_eq!(solve(&problem, &options).unwrap().solution(), solved.solution());
}

#[test]
fn without_polish_only_what_a_shot_proposed_changes() {
    let (problem, mut options) = (graph(30), unaided(Bits::zeros(30), 2, 2));
    options.compile.qubits = Some(4);
    let dead = run_on(&problem, &options, |request| Ok(reply_near_start(request, 0))).unwrap();
    assert_eq!(dead.solution().bits, Bits::zeros(30));

    let mut proposed = Vec::new();
    let solved = run_on(&problem, &options, |request| {
        proposed.extend(request.circuits.iter().map(|circuit| circuit.windows[0].bits[0]));
        Ok(reply_near_start(request, 1))
    });
    let changed = solved.unwrap().solution().bits.positions(true);
    assert!(!changed.is_empty() && changed.iter().all(|bit| proposed.contains(bit)));

    options.polish = Polish::LocalSearch;
    let polished = run_on(&problem, &options, |request| Ok(reply_near_start(request, 0))).unwrap();
    assert!(polished.report().rounds[0].before_polish == 0.0 && polished.solution().objective > 0.0);
}

#[test]
fn a_run_ends_when_rounds_stop_helping() {
    let mut options = unaided(Bits::zeros(30), 20, 1);
    options.compile.qubits = Some(2);
    let solved = run_on(&graph(30), &options, |request| Ok(reply_near_start(request, 0))).unwrap();
    assert_eq!((solved.report().ending, solved.report().rounds.len()), (Ending::Stalled, 8));
}

#[test]
fn the_smallest_problems_have_an_answer_on_every_target() {
    for terms in [vec![], vec![(vec![0], -2.0)]] {
        let problem = Problem::polynomial(1, Sense::Min, Polynomial::new(terms.clone())).unwrap();
        for target in ["generic", "logical", "ionq"] {
            let mut options = unaided(Bits::zeros(1), 2, 1);
            (options.compile.target, options.controls) = (target.parse().unwrap(), true);
            let solved = solve(&problem, &options).unwrap();
            let least = terms.first().map_or(0.0, |term| term.1);
            assert_eq!((solved.solution().objective, solved.report().ending), (least, Ending::Optimal));
        }
    }
}

#[test]
fn the_summary_names_each_control_that_ties_or_wins() {
    let mut options = unaided(Bits::zeros(30), 1, 1);
    (options.compile.qubits, options.controls) = (Some(3), true);
    let mut report = solve(&graph(30), &options).unwrap().report().clone();
    let (ours, controls) = (report.solution.objective, report.controls.as_mut().unwrap());
    (controls.uniform, controls.walk) = (Some(ours - 1.0), Some(ours));
    (controls.local_search, controls.annealing) = (Some(ours + 1.0), Some(ours + 2.0));
    let summary = report.summary();
    assert!(
        summary.contains("local search and annealing did better, and the walk alone as well"),
        "{summary}"
    );
    assert!(summary.contains("can list every string of a window of 3 bits"));
}

#[test]
fn the_summary_spells_out_the_seed() {
    let solved = solve(&graph(7), &unaided("0100110".parse().unwrap(), 1, 1)).unwrap();
    let summary = solved.report().summary();
    let below_seed = summary.lines().skip_while(|line| !line.starts_with("Seed")).nth(1);
    assert_eq!(below_seed.map(str::trim), Some("{0, 2, 3, 6} | {1, 4, 5}"), "{summary}");
}

#[test]
fn a_report_that_powershell_saved_reads_back() {
    let solved = solve(&graph(7), &unaided(Bits::zeros(7), 1, 1)).unwrap();
    let marked = format!("\u{feff}{}", solved.report().to_json());
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [marked.as_bytes(), &utf16] {
        assert_eq!(&SolveReport::from_json(bytes).unwrap(), solved.report());
    }
}

#[test]
fn options_that_the_loop_cannot_honour_are_refused() {
    let refusal = |change: fn(&mut SolveOptions)| {
        let mut options = SolveOptions::default();
        change(&mut options);
        message(solve(&graph(12), &options))
    };
    assert!(refusal(|options| options.compile.layers = Some(0)).contains("`layers` is 0"));
    assert!(refusal(|options| options.compile.t = Some(1.0)).contains("`t` does not apply"));
    assert!(refusal(|options| options.qpu_seconds = Some(f64::NAN)).contains("`qpu_seconds` is NaN"));
}
