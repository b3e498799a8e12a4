//! What each kind scores, refuses and penalises.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::problem::kinds::Metric;
use crate::problem::strategies::{Seeded, Variety, config, from_json, problems_of, strings};
use crate::problem::{Bits, Domain, Move, Names, Polynomial, Problem};

fn stored() -> Vec<Problem> {
    serde_json::from_str(include_str!("../../../tests/formats/problems-1.json")).unwrap()
}

fn refusal(value: Value) -> String {
    serde_json::from_value::<Problem>(value).unwrap_err().to_string()
}

#[test]
fn each_kind_scores_and_names_a_worked_example() {
    let expected = [
        (2.5, true, "{b, d} | {a, c}"),
        (2.5, true, "{2, 4} | {1, 3}"),
        (3.5, true, "ones {p, r}"),
        (3.0, true, "{0, 2}"),
        (2.0, false, "{0, 2}"),
        (0.25 * 12.0 - 0.75 * 5.0, true, "long {gold, oil}, short {}"),
        (2.0 + 256.0 + 1024.0 + 8.0, true, "Oslo,Bern,Riga,Rome"),
        (8.0, false, "{0, 2}"),
        (5.0, true, "ones {0, 2}"),
        (11.0, true, "ones {w, y}"),
        (-1.0, true, "ones {0, 2}"),
    ];
    assert_eq!(stored().len(), expected.len());
    for (problem, (objective, feasible, names)) in stored().iter().zip(expected) {
        let text = serde_json::to_string(problem).unwrap();
        let again: Problem = serde_json::from_str(&text).unwrap();
        assert_eq!(serde_json::to_string(&again).unwrap(), text);
        let solution = again.evaluate(if problem.as_tsp().is_some() { "100100" } else { "1010" }).unwrap();
        assert_eq!(
            (solution.objective, solution.feasible, &*solution.to_string()),
            (objective, feasible, names)
        );
    }
}

#[test]
fn a_tour_may_be_named_numbered_rotated_or_closed() {
    let tsp = &stored()[6];
    for text in ["Oslo,Bern,Riga,Rome", "1, 3, 4, 2", "Riga,Rome,Oslo,Bern", "1,3,4,2,1"] {
        assert_eq!(tsp.parse_solution(text).unwrap().to_string(), "100100");
    }
    for (text, cause) in [("1,3,3,2", "repeats"), ("1,3,9,2", "no city"), ("1,2", "all 4 cities")] {
        assert!(tsp.parse_solution(text).unwrap_err().to_string().contains(cause), "{text}");
    }
    assert_eq!(tsp.evaluate("111100").unwrap().to_string(), "Oslo,?,?,Rome");
}

#[test]
fn metrics_round_as_tsplib_does() {
    let metrics = [Metric::Euc2d, Metric::Ceil2d, Metric::Man2d, Metric::Max2d, Metric::Att];
    assert_eq!(metrics.map(|metric| metric.distance([0.0, 0.0], [10.0, 2.4])), [10.0, 11.0, 12.0, 10.0, 4.0]);
    // A degree and a half of the equator is 166.98 km.
    assert_eq!(Metric::Geo.distance([0.0, -0.3], [0.0, 1.0]), 167.0);
}

#[test]
fn an_infeasible_start_is_refused_with_its_reason() {
    let reasons = [
        (1, "1110", "3 ones, but needs 2"),
        (2, "0001", "hard clause 1"),
        (3, "0110", "`1` and `2` are both chosen"),
        (4, "1000", "`1` and `3` are both left out"),
        (5, "1001", "add up to 0, but the budget is 2"),
        (6, "000000", "each city once"),
        (7, "0011", "constraint `capacity`"),
        (7, "001", "has 4, or 7 with its slack bits"),
        (10, "1001", "no move changes"),
    ];
    for (index, start, reason) in reasons {
        let message = stored()[index].parse_start(start).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn bad_definitions_name_their_fault() {
    let cut =
        |vertices: Value, edges: Value| json!({"kind": "max-cut", "vertices": vertices, "edges": edges});
    let faults = [
        (cut(json!(0), json!([])), "no vertices"),
        (cut(json!(1_000_000_000_000u64), json!([])), "the limit is"),
        (cut(json!(["a", "a"]), json!([])), "named `a`"),
        (cut(json!(2), json!([[0, 1], [2, 1]])), "edge 2 refers to index 2"),
        (cut(json!(2), json!([[0, 1, 1e200]])), "weight of edge 1"),
        (json!({"format": 2, "kind": "new"}), "upgrade"),
        (json!({"kind": "max-cut", "vertices": 2, "edges": [], "egdes": []}), "egdes"),
        (json!({"kind": "max-cut", "vertices": 2, "edges": [], "ones": [1, 3]}), "within 0..2"),
        (json!({"kind": "vertex-cover", "vertices": 2, "edges": [], "ones": [1, 1]}), "moves of its own"),
        (json!({"kind": "max-sat", "variables": 2, "clauses": [{"literals": [0]}]}), "literal 0"),
        (json!({"kind": "max-sat", "variables": 2, "clauses": [], "hard": [[]]}), "no solution is feasible"),
        (json!({"kind": "max-sat", "variables": 2, "clauses": [], "penalty": -1}), "positive"),
        (json!({"kind": "tsp", "cities": 2, "distances": [[0, 1], [1, 0]]}), "from 3"),
        (json!({"kind": "tsp", "cities": 3, "distances": [[0, 1, 1], [1, 0], [1, 1, 0]]}), "row 2"),
        (
            json!({"kind": "knapsack", "items": 1, "values": [1], "weights": [1], "capacity": -1}),
            "never hold",
        ),
        (
            json!({"kind": "portfolio", "assets": 1, "mean": [1], "covariance": [[1]], "budget": 2, "risk": 0}),
            "-1 to 1",
        ),
    ];
    for (value, cause) in faults {
        assert!(refusal(value.clone()).contains(cause), "{}", refusal(value));
    }
    assert!(Problem::max_cut(2, [(0, 1, f64::NAN)]).is_err());
    for (tau, cause) in [
        (Move::flip(2), "index 2"),
        (Move::swap(1, 1), "twice"),
        (Move::flip_if(0, vec![0], true), "twice"),
        (Move::swap_segments(vec![0], vec![]), "one length"),
        (Move::swap(0, 1), "nothing to search"),
    ] {
        let message =
            Problem::custom(Polynomial::default(), vec![tau], Bits::zeros(2)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn loops_repeats_and_odd_sizes_give_notices() {
    let problem = Problem::max_bisection(5, [(0, 1, 1.0), (1, 0, 2.0), (1, 0, 1.0), (2, 2, 9.0)]).unwrap();
    assert_eq!((problem.notices().len(), problem.terms(), problem.bits()), (3, 1, 5));
    assert_eq!(problem.evaluate("10100").unwrap().objective, 4.0);
    assert_eq!(Names::from(vec!["7".to_owned(), "8".into()]), Names::Numbered { first: 7, count: 2 });
    assert!(matches!(Names::from(vec!["07".to_owned(), "8".into()]), Names::Listed(_)));
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_penalty_spares_feasible_strings_and_puts_all_others_behind_them(
        Seeded { problem, .. } in problems_of(&[Variety::HardSat, Variety::Knapsack, Variety::Program], 3..=7)
    ) {
        let feasible: Vec<Bits> = strings(&problem).into_iter().filter(|x| problem.is_feasible(x)).collect();
        assert!(feasible.iter().all(|x| problem.cost(x) == problem.sense().sign() * problem.objective(x)));
        let worst = feasible.iter().map(|x| problem.cost(x)).fold(f64::MIN, f64::max);
        for x in (0..1 << problem.bits()).map(|index| Bits::from_index(index, problem.bits())) {
            assert!(problem.is_feasible(&x) || !problem.domain().contains(&x) || problem.cost(&x) > worst);
            assert_eq!(problem.violation(&x).is_none(), problem.is_feasible(&x));
        }
    }

    #[test]
    fn constraints_that_only_count_ones_become_swaps(Seeded { problem, .. } in problems_of(&[Variety::Groups], 3..=8)) {
        assert!(matches!(problem.domain(), Domain::Counts(_)) && !problem.is_penalised());
    }
}

#[test]
fn real_coefficients_never_let_an_infeasible_string_go_free() {
    let weights = [1.0 / 3.0, 2f64.sqrt(), 0.7 / 9.0, 5f64.sqrt()];
    let capacity = weights[0] + weights[1] - 1e-9;
    let problem = from_json(
        json!({"kind": "knapsack", "items": 4, "values": [1, 1, 1, 1], "weights": weights, "capacity": capacity}),
    );
    assert!(problem.notices()[0].to_string().contains("1/65536"));
    for x in strings(&problem) {
        assert_eq!(problem.is_feasible(&x), problem.cost(&x) == -problem.objective(&x), "{x}");
    }
    let tenths = from_json(
        json!({"kind": "knapsack", "items": 3, "values": [1, 1, 1], "weights": [0.1, 0.2, 0.4], "capacity": 0.3}),
    );
    assert!(tenths.evaluate("110").unwrap().feasible);
    assert_eq!(tenths.bits(), 5);
}
