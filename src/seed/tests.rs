use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::base::ErrorKind;
use crate::problem::strategies::{
    Seeded, Variety, config, from_json, moved, problems, problems_of, sample, spaces, strings,
};
use crate::problem::{Clause, MoveGraph, Polynomial, Sense};

const SEEDERS: [Option<Seeder>; 5] =
    [None, Some(Seeder::Sdp), Some(Seeder::Greedy), Some(Seeder::LocalSearch), Some(Seeder::Random)];

fn settings(seeder: Option<Seeder>, roundings: usize) -> SeedSettings {
    SeedSettings { seeder, roundings, rng_seed: 3, ..SeedSettings::default() }
}

fn first(problem: &Problem, seeder: Option<Seeder>) -> Bits {
    find_seeds(problem, &settings(seeder, 1)).unwrap().candidates.remove(0)
}

/// Clauses of three literals on distinct variables, of more variables than [`problems`] has.
pub(super) fn three_literals(variables: usize) -> impl Strategy<Value = Vec<i32>> {
    let chosen = prop::sample::subsequence((1..=variables as i32).collect::<Vec<_>>(), 3);
    (chosen, any::<[bool; 3]>()).prop_map(|(chosen, negated)| {
        chosen
            .into_iter()
            .zip(negated)
            .map(|(variable, not)| if not { -variable } else { variable })
            .collect()
    })
}

/// The rounding error of the costs of a problem, whatever the scale of its weights.
fn rounding(problem: &Problem) -> f64 {
    1e-12 * strings(problem).iter().map(|x| problem.objective(x).abs()).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_seeder_gives_feasible_seeds_and_a_true_bound(Seeded { problem, seed } in problems()) {
        let component = Some(problem.component_of(&seed));
        for seeder in SEEDERS {
            let find = |roundings| find_seeds(&problem, &SeedSettings { component, ..settings(seeder, roundings) });
            if seeder == Some(Seeder::Sdp) && Relaxation::obstacle(&problem).is_some() {
                assert!(find(1).unwrap_err().to_string().contains("use `seeder` = greedy"));
                continue;
            }
            let seeds = find(4).unwrap();
            assert_eq!(seeds.candidates.len(), 4, "{seeder:?}");
            assert_eq!(seeds.candidates[..1], find(1).unwrap().candidates);
            for x in &seeds.candidates {
                assert!(problem.is_feasible(x) && *x == problem.with_slack(x), "{seeder:?}");
                assert_eq!(Some(problem.component_of(x)), component);
            }
            if let Some(bound) = seeds.bound {
                let least = problem.sense().sign() * bound - rounding(&problem);
                assert!(strings(&problem).iter().all(|x| !problem.is_feasible(x) || problem.cost(x) >= least));
            }
        }
    }

    #[test]
    fn local_search_ends_where_no_move_helps(Seeded { problem, seed } in problems()) {
        let (x, rounding) = (local_optimum(&problem, &seed, &Monitor::default()).unwrap(), rounding(&problem));
        assert!(problem.is_feasible(&x) && problem.cost(&x) <= problem.cost(&seed) + rounding);
        assert_eq!(problem.component_of(&x), problem.component_of(&seed));
        for tau in problem.whole(&x, MoveGraph::All).map(|whole| whole.space.moves).unwrap_or_default() {
            assert!(problem.cost(&problem.with_slack(&moved(&x, &tau))) >= problem.cost(&x) - rounding, "{tau:?}");
        }
    }

    #[test]
    fn sense_constant_and_scale_leave_the_seed_alone(space in spaces(&[Variety::Cut], 6..=9)) {
        let problem = |sense: Sense, factor: f64, constant: f64| {
            let terms = space.cost.terms().iter().map(|term| (term.bits.clone(), factor * term.coefficient));
            Problem::polynomial(space.start.len(), sense, Polynomial::new(terms.chain([(vec![], constant)]))).unwrap()
        };
        let huge = (1u64 << 40) as f64;
        for seeder in SEEDERS {
            let plain = first(&problem(Sense::Min, 1.0, 0.0), seeder);
            for (sense, factor, constant) in [(Sense::Max, -1.0, 100.0), (Sense::Min, huge, 0.0), (Sense::Min, 1.0 / huge, 0.0)] {
                assert_eq!(first(&problem(sense, factor, constant), seeder), plain);
            }
        }
    }
}

#[test]
fn greedy_beats_chance_on_every_kind() {
    // A user's own problem starts where the user says.
    for &variety in Variety::ALL.iter().filter(|&&variety| variety != Variety::Custom) {
        let mut lead = 0.0;
        for rng_seed in 0..9 {
            let Seeded { problem, .. } = sample(problems_of(&[variety], 8..=8), rng_seed);
            let total = |seeder: Seeder| {
                let seeds = find_seeds(&problem, &settings(Some(seeder), 8)).unwrap().candidates;
                seeds.iter().map(|x| problem.cost(x)).sum::<f64>()
            };
            lead += total(Seeder::Random) - total(Seeder::Greedy);
        }
        assert!(lead > 0.0, "{variety:?}: {lead}");
    }
}

#[test]
fn a_monitor_sees_each_stage_and_can_stop_it() {
    let n = 1200;
    let ring = Problem::max_cut(n, (0..n).map(|i| (i, (i + 1) % n, 1.0))).unwrap();
    let formula = Problem::max_sat(n, (1..n as i32).map(|i| (vec![i, -i - 1], 1.0))).unwrap();
    for (problem, seeder, first_stage) in [
        (&ring, Seeder::Sdp, "solving the relaxation"),
        (&formula, Seeder::Sdp, "solving the relaxation"),
        (&ring, Seeder::LocalSearch, "finding seeds"),
    ] {
        let stages = Arc::new(Mutex::new(Vec::new()));
        let seen = stages.clone();
        let monitor = Monitor::new(move |progress| seen.lock().unwrap().push(progress.stage.to_owned()));
        monitor.cancel();
        let error = find_seeds(problem, &SeedSettings { monitor, ..settings(Some(seeder), 40) }).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        assert_eq!(*stages.lock().unwrap(), [first_stage]);
    }
}

#[test]
fn greedy_rules_on_worked_examples() {
    let sack = json!({"kind": "knapsack", "items": 4, "values": [9, 8, 5, 1], "weights": [6, 4, 3, 1], "capacity": 8});
    let sack = from_json(sack);
    assert_eq!(sack.decode(&first(&sack, None)).to_string(), "{1, 2, 3}");
    let line =
        from_json(json!({"kind": "tsp", "cities": 4, "coordinates": [[0, 0], [-2, 0], [3, 0], [1, 0]]}));
    assert_eq!(line.decode(&first(&line, None)).to_string(), "0,3,2,1");
}

#[test]
fn degenerate_problems_get_a_seed() {
    let tiny = [
        Problem::max_cut(1, []),
        Problem::max_cut(4, [(0, 1, 0.0)]),
        Problem::max_cut(3, [(0, 1, 1e12), (1, 2, 1e-12)]),
        Problem::max_bisection(1, []),
        Problem::max_bisection(2, [(0, 1, -1.0)]),
        Problem::max_bisection(4, []),
        Problem::max_sat(1, []),
        Problem::max_sat(2, [(vec![], 1.0), (vec![1, -1], 1.0)]),
        Problem::polynomial(1, Sense::Max, Polynomial::new([(vec![], 4.0)])),
    ];
    let tiny = tiny.map(|problem| problem.unwrap());
    for (problem, seeder) in tiny.iter().flat_map(|problem| SEEDERS.map(|seeder| (problem, seeder))) {
        let seeds = find_seeds(problem, &settings(seeder, 2)).unwrap();
        assert!(seeds.candidates.iter().all(|x| problem.is_feasible(x)));
        let best = strings(problem)
            .iter()
            .filter(|x| problem.is_feasible(x))
            .map(|x| problem.objective(x))
            .fold(f64::MIN, f64::max);
        let tight = |bound: f64| (best - 1e-12..=best + 1e-3 * (1.0 + best.abs())).contains(&bound);
        assert!(seeds.bound.is_none_or(tight), "{:?} for {problem:?}", seeds.bound);
    }
}

#[test]
fn components_are_chosen_named_and_checked() {
    let cost = Polynomial::new(
        [3.0, -1.0, -2.0, 5.0, -4.0].into_iter().enumerate().map(|(i, size)| (vec![i], size)),
    );
    let problem = Problem::polynomial(5, Sense::Min, cost).unwrap().with_ones(1..=4).unwrap();
    let seeds = find_seeds(&problem, &settings(None, 1)).unwrap();
    assert_eq!(seeds.candidates[0].to_string(), "01101");
    assert!(seeds.notices[0].to_string().contains("component 3 (3 ones) of 1 to 4"));
    let of =
        |component| find_seeds(&problem, &SeedSettings { component: Some(component), ..settings(None, 1) });
    assert_eq!(of(1).unwrap().candidates[0].to_string(), "00001");
    assert!(of(5).unwrap_err().to_string().contains("use 1 to 4"));
    assert!(
        find_seeds(&problem, &settings(None, 0)).is_err()
            && find_seeds(&problem, &settings(None, usize::MAX)).is_err()
    );
}

#[test]
fn planted_hard_clauses_are_satisfied() {
    let (n, random) = (150, &mut random::stream(1, 0));
    let planted: Bits = (0..n).map(|i| i % 3 == 0).collect();
    let holding = three_literals(n).prop_filter("it must hold", |clause| Clause::holds(clause, &planted));
    let hard = sample(prop::collection::vec(holding, 4 * n), 1);
    let problem = from_json(json!({"kind": "max-sat", "variables": n, "clauses": [], "hard": hard}));
    assert!(problem.is_feasible(&first(&problem, None)));
    assert!(problem.is_feasible(&repair::repair(&repair::System::new(&problem, 0), Bits::zeros(n), random)));
}

#[test]
fn a_problem_without_a_feasible_solution_says_so() {
    let hard = [[1, 2], [1, -2], [-1, 2], [-1, -2]];
    let problem = from_json(json!({"kind": "max-sat", "variables": 2, "clauses": [], "hard": hard}));
    let seeds = find_seeds(&problem, &settings(None, 1)).unwrap();
    assert!(
        seeds.notices[0].to_string().contains("no feasible seed")
            && seeds.notices[0].to_string().contains("hard clause")
    );
}
