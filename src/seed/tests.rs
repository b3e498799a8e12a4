use serde_json::json;

use super::*;
use crate::problem::samples::{edges, from_json, literals, moved, problems, strings};
use crate::problem::{Clause, MoveGraph, Polynomial, Sense};

const SEEDERS: [Option<Seeder>; 5] =
    [None, Some(Seeder::Sdp), Some(Seeder::Greedy), Some(Seeder::LocalSearch), Some(Seeder::Random)];

fn settings(seeder: Option<Seeder>, roundings: usize) -> SeedSettings {
    SeedSettings { seeder, roundings, rng_seed: 3, ..SeedSettings::default() }
}

fn first(problem: &Problem, seeder: Option<Seeder>) -> Bits {
    find_seeds(problem, &settings(seeder, 1)).unwrap().candidates.remove(0)
}

#[test]
fn every_seeder_gives_feasible_seeds_and_a_true_bound() {
    for (problem, seeder) in
        (0..4).flat_map(problems).flat_map(|one| SEEDERS.map(|seeder| (one.clone(), seeder)))
    {
        if seeder == Some(Seeder::Sdp) && Relaxation::obstacle(&problem).is_some() {
            assert!(
                find_seeds(&problem, &settings(seeder, 1))
                    .unwrap_err()
                    .to_string()
                    .contains("--seeder greedy")
            );
            continue;
        }
        let seeds = find_seeds(&problem, &settings(seeder, 4)).unwrap();
        assert_eq!(seeds.candidates.len(), 4, "{seeder:?} {problem:?}");
        assert_eq!(seeds.candidates[0], first(&problem, seeder));
        for x in &seeds.candidates {
            assert!(problem.is_feasible(x) && *x == problem.with_slack(x), "{seeder:?} {problem:?}");
            assert_eq!(problem.component_of(x), problem.component_of(&seeds.candidates[0]));
        }
        if let Some(bound) = seeds.bound {
            let mut feasible = strings(&problem).into_iter().filter(|x| problem.is_feasible(x));
            assert!(
                feasible.all(|x| problem.cost(&x) >= problem.sense().sign() * bound - 1e-12),
                "{problem:?}"
            );
        }
    }
}

#[test]
fn local_search_ends_where_no_move_helps() {
    for problem in (0..9).flat_map(problems) {
        let seed = first(&problem, Some(Seeder::Random));
        let x = local_search(&problem, &seed);
        assert!(problem.is_feasible(&x) && problem.cost(&x) <= problem.cost(&seed) + 1e-12);
        assert_eq!(problem.component_of(&x), problem.component_of(&seed));
        for tau in
            problem.whole(&x, MoveGraph::All).map(|subproblem| subproblem.space.moves).unwrap_or_default()
        {
            assert!(
                problem.cost(&problem.with_slack(&moved(&x, &tau))) >= problem.cost(&x) - 1e-9,
                "{problem:?}"
            );
        }
    }
}

#[test]
fn greedy_beats_chance_on_every_kind() {
    let mut lead = vec![0.0; problems(0).len()];
    for (index, problem) in (0..9).flat_map(|rng_seed| problems(rng_seed).into_iter().enumerate()) {
        let mean = |seeder: Seeder| {
            let seeds = find_seeds(&problem, &settings(Some(seeder), 8)).unwrap().candidates;
            seeds.iter().map(|x| problem.cost(x)).sum::<f64>()
        };
        // A user's own problem starts where the user says.
        let own = matches!(problem.domain(), Domain::Custom { .. });
        lead[index] += if own { 1.0 } else { mean(Seeder::Random) - mean(Seeder::Greedy) };
    }
    assert!(lead.iter().all(|&lead| lead > 0.0), "{lead:?}");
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
fn sense_constant_and_scale_leave_the_seed_alone() {
    let terms = edges(9, &mut random::stream(5, 0));
    let problem = |sense: Sense, factor: f64, constant: f64| {
        let products = terms.iter().map(|&(a, b, weight)| (vec![a, b], factor * (weight - 0.5)));
        Problem::polynomial(9, sense, Polynomial::new(products.chain([(vec![], constant)]))).unwrap()
    };
    for seeder in SEEDERS {
        let plain = first(&problem(Sense::Min, 1.0, 0.0), seeder);
        let huge = (1u64 << 40) as f64;
        for (sense, factor, constant) in
            [(Sense::Max, -1.0, 100.0), (Sense::Min, huge, 0.0), (Sense::Min, 1.0 / huge, 0.0)]
        {
            assert_eq!(first(&problem(sense, factor, constant), seeder), plain);
        }
    }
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
    for (problem, seeder) in tiny.iter().flatten().flat_map(|problem| SEEDERS.map(|seeder| (problem, seeder)))
    {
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
    let clauses =
        std::iter::repeat_with(|| literals(n, 3, random)).filter(|clause| Clause::holds(clause, &planted));
    let hard: Vec<Vec<i32>> = clauses.take(4 * n).collect();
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
