//! Rankings, prefixes and windows, against the whole problem.

use std::collections::BTreeSet;

use proptest::prelude::*;
use serde_json::json;

use crate::problem::strategies::{
    Seeded, Variety, config, from_json, moved, problems_of, reached, sample, space_of,
};
use crate::problem::{Bits, Domain, Move, MoveGraph, Polynomial, Problem, Sense, Subproblem, Window};

/// Problems of every variety, each with a move graph.
fn cases() -> impl Strategy<Value = (Seeded, MoveGraph)> {
    (problems_of(Variety::ALL, 4..=8), prop::sample::select(&[MoveGraph::All, MoveGraph::Ring][..]))
}

fn assert_close(actual: f64, expected: f64, problem: &Problem) {
    assert!(
        (actual - expected).abs() < 1e-8 * (1.0 + expected.abs()),
        "{actual} for {expected} in {problem:?}"
    );
}

/// Checks a subproblem against the problem on all that it reaches, and returns those strings over problem bits.
fn checked(problem: &Problem, seed: &Bits, Subproblem { space, window }: &Subproblem) -> BTreeSet<Bits> {
    problem.check_window(window.as_ref(), seed, space.start.len()).unwrap();
    let in_problem = |y: &Bits| problem.problem_bits(window.as_ref(), seed, y);
    assert_eq!(&in_problem(&space.start), seed);
    for (tau, &gain) in space.moves.iter().zip(&space.gains) {
        assert_close(
            gain,
            problem.cost(seed) - problem.cost(&in_problem(&moved(&space.start, tau))),
            problem,
        );
    }
    let check = |y: &Bits| {
        let x = in_problem(y);
        assert!(problem.domain().contains(&x));
        assert_close(space.cost.value(y), problem.cost(&x), problem);
        let holds =
            space.penalised.iter().flat_map(|rules| &rules.conditions).all(|condition| condition.holds(y));
        assert_eq!(holds, problem.is_feasible(&x));
        if let Some(rules) = &space.penalised {
            assert_close(rules.objective.value(y), problem.sense().sign() * problem.objective(&x), problem);
        }
        x
    };
    reached(space).iter().map(check).collect()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_whole_walk_reaches_exactly_its_component((Seeded { problem, seed }, graph) in cases()) {
        let subproblem = problem.whole(&seed, graph).unwrap();
        assert!(subproblem.window.is_none());
        assert_eq!(subproblem.space.moves.len(), problem.move_count(&seed, graph));
        let all = (0..1 << seed.len()).map(|index| Bits::from_index(index, seed.len()));
        let component = match problem.domain() {
            Domain::Counts(counts) => all.filter(|x| counts.surplus(x) == counts.surplus(&seed)).collect(),
            Domain::Custom { moves, .. } => reached(&space_of(seed.clone(), Polynomial::default(), moves.clone())),
            domain => all.filter(|x| domain.contains(x)).collect(),
        };
        assert!(checked(&problem, &seed, &subproblem) == component);
    }

    #[test]
    fn every_prefix_and_window_is_a_true_part_of_the_problem((Seeded { problem, seed }, graph) in cases()) {
        let ranked = problem.rank(&seed, graph, usize::MAX);
        assert_eq!(ranked.len(), problem.move_count(&seed, graph));
        // A user's own moves may never act at all.
        let is_custom = matches!(problem.domain(), Domain::Custom { .. });
        for length in 1..=ranked.len().min(7) {
            let subproblem = problem.restrict(&seed, &ranked[..length]).unwrap();
            assert!(is_custom || subproblem.space.moves.len() == length, "{ranked:?}");
            checked(&problem, &seed, &subproblem);
        }
        for size in [4, 5, 8] {
            let subproblem = problem.window(&seed, graph, &ranked[..1], size).unwrap();
            assert!(subproblem.space.start.len() <= size);
            checked(&problem, &seed, &subproblem);
        }
    }
}

#[test]
fn a_short_prefix_improves_whenever_one_or_two_moves_do() {
    let mut hard = 0;
    for (Seeded { problem, mut seed }, graph) in (0..400).map(|rng_seed| sample(cases(), rng_seed)) {
        let moves = |x: &Bits| problem.whole(x, graph).unwrap().space.moves;
        let value = |x: &Bits| problem.sense().sign() * problem.objective(x);
        let beats = |x: &Bits, seed: &Bits| problem.is_feasible(x) && value(x) < value(seed) - 1e-9;

        loop {
            let all = moves(&seed);
            let near: Vec<Bits> = all.iter().map(|tau| moved(&seed, tau)).collect();
            let single = near.iter().find(|x| beats(x, &seed)).cloned();
            let mut pairs = near.iter().flat_map(|x| all.iter().map(move |tau| moved(x, tau)));
            let Some(better) = single.clone().or_else(|| pairs.find(|x| beats(x, &seed))) else { break };
            hard += usize::from(single.is_none());
            // An exchange of vertices may be better than the pair, and takes more flips.
            let length = if matches!(problem.domain(), Domain::Packing { .. }) { 6 } else { 2 };
            let subproblem = problem.restrict(&seed, &problem.rank(&seed, graph, length)).unwrap();
            let mut found = reached(&subproblem.space)
                .into_iter()
                .map(|y| problem.problem_bits(subproblem.window.as_ref(), &seed, &y));
            assert!(found.any(|x| beats(&x, &seed)), "{seed} {graph:?} {problem:?}");
            seed = problem.with_slack(&better);
        }
    }
    assert!(hard > 50, "only {hard} seeds needed two moves");
}

#[test]
fn an_exchange_and_its_slack_lead_the_ranking() {
    let star =
        from_json(json!({"kind": "independent-set", "vertices": 6, "edges": [[0, 1], [4, 2], [4, 5]]}));
    let ranked = star.rank(&"100110".parse().unwrap(), MoveGraph::All, 3);
    assert_eq!(ranked.iter().flat_map(Move::targets).collect::<Vec<_>>(), [4, 2, 5]);

    let sack = from_json(
        json!({"kind": "knapsack", "items": 3, "values": [5, 6, 1], "weights": [6, 9, 8], "capacity": 9}),
    );
    let seed = sack.parse_start("100").unwrap();
    let subproblem = sack.restrict(&seed, &sack.rank(&seed, MoveGraph::All, 4)).unwrap();
    assert!(checked(&sack, &seed, &subproblem).iter().any(|x| sack.cost(x) == -6.0));
}

#[test]
fn swaps_come_in_the_papers_rounds() {
    let problem = Problem::max_bisection(5, []).unwrap();
    let moves = problem.whole(&"10110".parse().unwrap(), MoveGraph::All).unwrap().space.moves;
    assert_eq!(moves, [(1, 0), (4, 2), (1, 2), (4, 3), (1, 3), (4, 0)].map(|(a, b)| Move::swap(a, b)));
}

#[test]
fn zero_constant_and_cancelling_terms_vanish() {
    let space = |problem: Problem| problem.whole(&Bits::zeros(3), MoveGraph::All).unwrap().space;
    assert!(space(Problem::max_cut(3, [(0, 1, 0.0)]).unwrap()).cost.terms().is_empty());
    let clauses = [(vec![1, 2], 0.1), (vec![2, 1], 0.2), (vec![1, 2, 2], -0.3), (vec![3, -3], 1.0)];
    assert!(space(Problem::max_sat(3, clauses).unwrap()).cost.z_terms().is_empty());
    let shifted = |by: f64| {
        let cost = Polynomial::new([(vec![0], 0.1), (vec![1, 2], -0.7), (vec![], by)]);
        space(Problem::polynomial(3, Sense::Min, cost).unwrap())
    };
    let (plain, raised) = (shifted(0.0), shifted(100.0));
    assert_eq!((plain.cost.terms(), plain.gains), (&raised.cost.terms()[1..], raised.gains));
}

#[test]
fn conserved_sums_and_tours_need_fewer_terms() {
    let couplings = |subproblem: Subproblem| {
        subproblem.space.cost.z_terms().iter().filter(|term| term.bits.len() > 1).count()
    };
    let complete = |weight: fn(usize) -> f64| {
        let edges = (0..6).flat_map(|a| (0..a).map(move |b| (a, b, weight(6 * a + b))));
        Problem::max_bisection(6, edges).unwrap()
    };
    let (seed, uneven) = ("000111".parse().unwrap(), complete(|i| (i as f64).sqrt()));
    assert_eq!(couplings(complete(|_| 1.0).whole(&seed, MoveGraph::All).unwrap()), 0);
    assert!(couplings(uneven.whole(&seed, MoveGraph::All).unwrap()) <= 10);
    assert_eq!(couplings(uneven.restrict(&seed, &[Move::swap(0, 3), Move::swap(1, 4)]).unwrap()), 1);

    // Three legs of two products each, and one product inside each of four segments, where 31 are usual.
    let tsp = from_json(
        json!({"kind": "tsp", "cities": 5, "coordinates": [[0, 0], [9, 1], [4, 7], [2, 3], [8, 8]]}),
    );
    assert!(couplings(tsp.whole(&tsp.parse_start("1,2,3,4,5").unwrap(), MoveGraph::All).unwrap()) <= 10);
}

#[test]
fn a_long_clause_is_refused_whole_and_fits_a_window() {
    let problem = Problem::max_sat(60, [((1..=60).collect(), 1.0)]).unwrap();
    let seed = Bits::zeros(60);
    assert!(problem.whole(&seed, MoveGraph::All).unwrap_err().to_string().contains("`qubits`"));
    let two = Problem::max_sat(100, [((1..=60).collect(), 1.0), (vec![99, 100], 1.0)]).unwrap();
    let subproblem = two.window(&Bits::zeros(100), MoveGraph::All, &[], 30).unwrap();
    assert_eq!(subproblem.space.start.len(), 30);
    assert!(subproblem.space.cost.terms().len() < 10_000);
}

#[test]
fn large_problems_fill_their_windows() {
    let n = 3000;
    let edges: Vec<_> = (0..n).flat_map(|a| [(a, (a + 1) % n, 1.0), (a, (a * 7 + 3) % n, 0.5)]).collect();
    let halves: Bits = (0..n).map(|i| i < n / 2).collect();
    let places: Vec<[usize; 2]> = (0..150).map(|i| [i * 37 % 101, i * i % 89]).collect();
    let tsp = from_json(json!({"kind": "tsp", "cities": 150, "coordinates": places}));
    let tour = crate::problem::Tsp::encode(&(0..150).collect::<Vec<_>>());
    assert!(tsp.whole(&tour, MoveGraph::All).is_err());
    for (problem, seed, size) in [
        (Problem::max_cut(n, edges.clone()).unwrap(), &halves, 13),
        (Problem::max_bisection(n, edges).unwrap(), &halves, 13),
        (tsp, &tour, 15),
    ] {
        assert_eq!(problem.window_size_for(13), size);
        for graph in [MoveGraph::All, MoveGraph::Ring] {
            let subproblem = problem.window(seed, graph, &problem.rank(seed, graph, 64), size).unwrap();
            assert_eq!(subproblem.space.start.len(), size);
            assert!(subproblem.space.gains.iter().any(|&gain| gain > 0.0));
        }
    }
}

#[test]
fn a_lone_solution_and_a_false_window_are_errors() {
    let lone = Problem::max_cut(2, [(0, 1, 1.0)]).unwrap().with_ones(0..=0).unwrap();
    let seed = Bits::zeros(2);
    assert!(lone.rank(&seed, MoveGraph::All, 9).is_empty());
    for subproblem in [lone.whole(&seed, MoveGraph::Ring), lone.window(&seed, MoveGraph::All, &[], 2)] {
        assert!(subproblem.unwrap_err().to_string().contains("nothing to search"));
    }
    for bits in [vec![2], vec![0, 0]] {
        let window = Window { bits, ..Window::default() };
        assert!(lone.check_window(Some(&window), &seed, window.width()).is_err());
    }
}

#[test]
fn noise_in_a_tours_window_gives_an_infeasible_tour() {
    let tsp = Problem::tsp(vec![vec![1.0; 6]; 6]).unwrap();
    let seed = tsp.parse_start("0,1,2,3,4,5").unwrap();
    let window = Window { bits: Vec::new(), positions: vec![1, 3, 4], cities: vec![1, 3, 4] };
    let tours = (0..64).map(|index| tsp.problem_bits(Some(&window), &seed, &Bits::from_index(index, 6)));
    assert_eq!(tours.filter(|x| tsp.is_feasible(x)).count(), 6);
}
