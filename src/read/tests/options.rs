//! Options are applied, or refused by name.

use super::*;
use crate::problem::Sense;

const GRAPH: &str = "3 2\n1 2 5\n2 3 1\n";
const QUBOS: &str = "2\n3 2\n1 1 -2\n1 2 4\n2 1\n1 2 6\n";
const KNAPSACK: &str = "3 9\n10 4\n7 6\n3 2\n";
const PORTFOLIO: &str = "2\n.1 .2\n.3 .5\n1 1 1\n1 2 .5\n2 2 1\n";

fn with(text: &str, set: impl Fn(&mut ReadOptions)) -> crate::base::Result<Reading> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read(text.as_bytes(), &options)
}

#[test]
fn options_that_do_not_apply_are_refused_by_name() {
    type Case = (&'static str, fn(&mut ReadOptions), &'static str);
    let cases: [Case; 13] = [
        (GRAPH, |options| options.budget = Some(1), "`budget`"),
        (GRAPH, |options| options.risk = Some(0.5), "`risk`"),
        (GRAPH, |options| options.sense = Some(Sense::Min), "`sense`"),
        (GRAPH, |options| options.penalty = Some(2.0), "`penalty`"),
        (GRAPH, |options| options.instance = Some(2), "`instance`"),
        (GRAPH, |options| options.ones = Some(4..=4), "`ones`"),
        (GRAPH, |options| options.encoding = Some("latin-99".into()), "`encoding`"),
        (GRAPH, |options| options.problem = Some(Kind::MaxSat), "`problem` = max-sat"),
        (GRAPH, |options| (options.problem, options.ones) = (Some(Kind::VertexCover), Some(1..=1)), "`ones`"),
        (QUBOS, |options| options.instance = Some(0), "`instance`"),
        (KNAPSACK, |options| options.penalty = Some(-1.0), "`penalty`"),
        (PORTFOLIO, |_| (), "`budget`"),
        (
            include_str!("../../../examples/problems/projects.lp"),
            |options| options.problem = Some(Kind::Polynomial),
            "2 constraints",
        ),
    ];
    for (text, set, name) in cases {
        let error = with(text, set).unwrap_err().to_string();
        assert!(error.contains(name), "{name}: {error}");
    }
}

#[test]
fn options_change_the_problem() {
    let first = reading(QUBOS);
    assert_eq!((first.problem.variables(), first.problem.sense()), (3, Sense::Max));
    assert!(first.notices[0].contains("2 instances"));
    let second =
        with(QUBOS, |options| (options.instance, options.sense) = (Some(2), Some(Sense::Min))).unwrap();
    assert_eq!(
        (second.problem.evaluate("11").unwrap().objective, second.problem.sense()),
        (12.0, Sense::Min)
    );
    assert!(second.notices.is_empty());

    let counted = with(QUBOS, |options| options.ones = Some(1..=2)).unwrap().problem;
    assert_eq!(
        ["000", "010", "011", "111"].map(|x| counted.evaluate(x).unwrap().feasible),
        [false, true, true, false]
    );
    assert_eq!(with(KNAPSACK, |options| options.penalty = Some(3.5)).unwrap().problem.penalty(), Some(3.5));
    let cautious = with(PORTFOLIO, |options| (options.budget, options.risk) = (Some(-1), Some(1.0))).unwrap();
    let short = cautious.problem.evaluate("0001").unwrap();
    assert_eq!((short.objective, short.feasible), (0.25, true));
}

#[test]
fn options_overrule_our_json_and_leave_the_rest_of_it() {
    let cubic = include_str!("../../../examples/problems/cubic.json");
    let reversed = with(cubic, |options| options.sense = Some(Sense::Max)).unwrap();
    assert!(reversed.notices[0].contains("`sense`") && reversed.problem.sense() == Sense::Max);
    assert!(!reversed.problem.evaluate("110000").unwrap().feasible);
    assert!(
        with(cubic, |options| options.ones = Some(2..=2))
            .unwrap()
            .problem
            .evaluate("110000")
            .unwrap()
            .feasible
    );
    let graph = r#"{"kind": "max-cut", "vertices": 2, "edges": [[0, 1]]}"#;
    assert_eq!(
        read(graph.as_bytes(), &for_kind(Kind::VertexCover)).unwrap().problem.kind(),
        Kind::VertexCover
    );
    assert!(
        read(graph.as_bytes(), &for_kind(Kind::Tsp)).unwrap_err().to_string().contains("`problem` = tsp")
    );
}
