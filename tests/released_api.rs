//! A program written against release 0.1.0, which uses all that it offered. Never change it to suit the library.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{DerefMut, RangeInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use cbqoa::{
    Algorithm, Bits, Classical, Compiled, Error, ErrorKind, Format, Kind, Move, MoveGraph, Objective,
    Optimize, Optimizer, Options, Polynomial, Prediction, Problem, QwoaGraph, ReadOptions, Reading, Result,
    Seed, Seeder, Sense, Solution, Target, compile, read,
};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// Compiles only if each of the types has all of the traits.
macro_rules! implement {
    ($($type:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };
    };
}

implement!(
    Algorithm, Bits, Classical, Compiled, Error, ErrorKind, Format, Kind, Move, MoveGraph, Objective, Optimize,
    Optimizer, Options, Polynomial, Prediction, Problem, QwoaGraph, ReadOptions, Reading, Seed, Seeder, Sense,
    Solution, Target: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implement!(
    Algorithm, ErrorKind, Format, Kind, MoveGraph, Objective, Optimize, Optimizer, QwoaGraph, Seeder, Sense: Copy + Eq
);
implement!(
    Algorithm, Bits, Classical, Kind, Move, MoveGraph, Objective, Optimizer, Polynomial, Prediction, Problem, Seed,
    Seeder, Sense: Serialize + DeserializeOwned + JsonSchema
);
implement!(Algorithm, Bits, MoveGraph, Optimize, Optimizer, Options, Polynomial, QwoaGraph, ReadOptions, Target: Default);
implement!(Classical, Polynomial, Prediction, Seed, Solution: PartialEq);
implement!(Algorithm, Bits, Format, Kind, Solution: Display);
implement!(Bits, Move: Ord + Hash);
implement!(Bits, Format: FromStr<Err = Error>);
implement!(Bits: DerefMut<Target = [bool]> + FromIterator<bool> + TryFrom<String, Error = Error> + Into<String>);
implement!(Solution: Serialize + JsonSchema);
implement!(Error: std::error::Error + Eq);

#[cfg(feature = "cli")]
implement!(
    Algorithm, Format, Kind, MoveGraph, Objective, Optimize, Optimizer, QwoaGraph, Seeder, Sense: clap::ValueEnum
);
#[cfg(feature = "cli")]
implement!(cbqoa::cli::Allocator: std::alloc::GlobalAlloc);
#[cfg(feature = "cli")]
const _: fn() -> std::process::ExitCode = cbqoa::cli::main;

const EDGES: [(usize, usize, f64); 4] = [(0, 1, 1.0), (1, 2, 2.0), (2, 3, 0.5), (0, 2, 1.5)];

#[test]
fn problems_are_built_and_scored() -> Result<()> {
    let cost = || Polynomial::new([(vec![0], 2.0), (vec![1, 2], -3.0), (vec![3], 1.0)]);
    let moves = vec![
        Move::flip(0),
        Move::flip_if(1, vec![0], true),
        Move::swap(2, 3),
        Move::swap_segments(vec![0, 1], vec![2, 3]),
    ];
    assert!(
        matches!(&moves[1], Move::Flip { bit: 1usize, controls, when: 1u8, .. } if *controls == [0usize])
    );
    assert!(matches!(&moves[2], Move::Swap { a, b, .. } if *a == [2usize] && *b == [3usize]));
    let table = [
        (Problem::max_cut(4, EDGES)?, Kind::MaxCut, Sense::Max, 3.0),
        (Problem::max_bisection(4, EDGES)?, Kind::MaxBisection, Sense::Max, 3.0),
        (Problem::max_sat(4, [(vec![1i32, -2], 1.0), (vec![3, 4], 2.5)])?, Kind::MaxSat, Sense::Max, 2.5),
        (Problem::polynomial(4, Sense::Max, cost())?.with_ones(1..=2)?, Kind::Polynomial, Sense::Max, -3.0),
        (Problem::custom(cost(), moves, "0110".parse()?)?, Kind::Polynomial, Sense::Min, -3.0),
    ];
    for (problem, kind, sense, objective) in table {
        assert_eq!(
            (problem.kind(), problem.sense(), problem.variables(), problem.bits()),
            (kind, sense, 4usize, 4usize)
        );
        let solution: Solution = problem.evaluate("0110")?;
        assert_eq!(
            (solution.bits, solution.objective, solution.feasible),
            ("0110".parse::<Bits>()?, objective, true)
        );
    }
    Ok(())
}

#[test]
fn files_are_read() -> Result<()> {
    let mut options = ReadOptions::default();
    options.problem = Some(Kind::MaxSat);
    options.format = Some(Format::Wcnf);
    options.encoding = Some(String::from("utf-8"));
    options.sense = None::<Sense>;
    options.instance = None::<usize>;
    options.budget = None::<i64>;
    options.risk = None::<f64>;
    options.ones = None::<RangeInclusive<usize>>;
    options.penalty = Some(9.0f64);
    let Reading { problem, format, notices, .. } = read(b"h 1 2 0\n3 -1 0\n2 -2 0\n", &options)?;
    assert_eq!((format, notices), (Format::Wcnf, Vec::<String>::new()));
    assert!(!problem.with_penalty(12.0)?.evaluate("00")?.feasible);

    let error: Error = read(b"p cnf 2 1\n1 -3 0\n", &ReadOptions::default()).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Input, Some(2usize)));
    assert_ne!(error.kind(), ErrorKind::Failure);
    Ok(())
}

/// Sets every option.
fn options(target: Target) -> Result<Options> {
    let mut options = Options::default();
    options.start = Some("0001".parse::<Bits>()?);
    options.seeder = None::<Seeder>;
    options.roundings = 1usize;
    options.rng_seed = 7u64;
    options.component = None::<usize>;
    options.algorithm = Algorithm::Cbqoa;
    options.layers = Some(1usize);
    options.trotter_steps = Some(1usize);
    options.moves = MoveGraph::All;
    options.qwoa_graph = None::<QwoaGraph>;
    options.epsilon = None::<f64>;
    options.t = Some(0.9f64);
    options.theta = Some(0.5f64);
    options.beta = Some(vec![1.5f64]);
    options.gamma = Some(vec![0.25f64]);
    options.prune = Some(0.0f64);
    options.alpha = 0.5f64;
    options.objective = Some(Objective::Cvar);
    options.optimizer = Some(Optimizer::Lbfgs);
    options.bins = 100usize;
    options.paper = false;
    options.target = target;
    options.fractional = false;
    options.optimize = Optimize::Gates;
    options.ancillas = Some(0usize);
    options.qubits = None::<usize>;
    options.max_two_qubit_gates = None::<usize>;
    options.parametric = false;
    options.max_memory = Some(1u64 << 30);
    Ok(options)
}

#[test]
fn a_circuit_is_compiled_written_and_decoded() -> Result<()> {
    let compiled: Compiled =
        compile(&Problem::max_cut(4, EDGES)?, &options(Target::named("ionq").unwrap())?)?;
    let texts: [String; 5] = [
        compiled.qasm()?,
        compiled.qasm2()?,
        compiled.ionq_json()?,
        compiled.report_json()?,
        compiled.summary(),
    ];
    for (text, part) in texts.iter().zip(["OPENQASM 3", "OPENQASM 2", "gpi2", "\"format\": 1", "max-cut"]) {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(compiled.qubits(), Some(4usize));
    assert!(
        compiled.two_qubit_gates() >= compiled.two_qubit_depth() && compiled.two_qubit_depth() > Some(0usize)
    );
    let _: &[String] = compiled.warnings();

    let Seed { method, bits, objective, bound, component, .. } = compiled.seed().clone();
    let _: (String, Option<f64>, Option<usize>) = (method, bound, component);
    assert_eq!((String::from(bits), objective), ("0001".into(), 0.5f64));

    let Classical { local_search, best_known, best_known_bits, proven_optimal, .. } =
        compiled.classical().clone();
    assert!(proven_optimal && best_known == Some(4.0f64) && local_search <= best_known);
    assert_eq!(compiled.decode(&best_known_bits.unwrap())?.objective, 4.0);

    let prediction: &Prediction = compiled.prediction().unwrap();
    let _: (Option<u64>, &Option<Box<Prediction>>) = (prediction.shots_to_improve, &prediction.noisy);
    assert!(prediction.is_exact() && prediction.cvar < prediction.mean && prediction.mean < Some(0.0f64));
    assert!(prediction.p_optimal <= Some(prediction.p_better));
    assert!(prediction.p_start + prediction.p_better <= prediction.p_feasible);
    Ok(())
}

#[test]
fn targets_keep_their_names() -> Result<()> {
    for name in ["generic", "logical", "ionq", "ibm_kingston", "ibm_miami"] {
        assert!(Target::names().any(|known: &'static str| known == name));
        assert_eq!(Target::named(name).unwrap().name(), name);
    }
    assert!(Target::named("ibm_kingstone").is_none());
    assert_eq!(Target::default().name(), "generic");
    assert_ne!(Target::from_json(include_bytes!("formats/device-1.json"))?.name(), "generic");
    Ok(())
}

#[test]
fn variants_keep_their_names() {
    use {Algorithm as A, Kind as K};
    let algorithms = [A::Cbqoa, A::Qaoa, A::WsQaoa, A::Alternating, A::Qwoa, A::GmQaoa, A::GmThQaoa];
    assert_eq!(
        json!(algorithms),
        json!(["cbqoa", "qaoa", "ws-qaoa", "alternating", "qwoa", "gm-qaoa", "gm-th-qaoa"])
    );
    let kinds = [K::IndependentSet, K::VertexCover, K::Portfolio, K::Tsp, K::Knapsack, K::BinaryProgram];
    assert_eq!(
        json!(kinds),
        json!(["independent-set", "vertex-cover", "portfolio", "tsp", "knapsack", "binary-program"])
    );
    let seeders = [Seeder::Sdp, Seeder::Greedy, Seeder::LocalSearch, Seeder::Random];
    assert_eq!(json!(seeders), json!(["sdp", "greedy", "local-search", "random"]));
    let others = json!([Objective::Mean, Objective::Improve, Optimizer::Adam, MoveGraph::Ring]);
    assert_eq!(others, json!(["mean", "improve", "adam", "ring"]));
    assert_eq!(
        [QwoaGraph::Cycle, QwoaGraph::Complete].map(|graph| graph == QwoaGraph::default()),
        [true, false]
    );
    assert_ne!(Optimize::Depth, Optimize::default());
    let formats = [
        (Format::NodeLink, "node-link"),
        (Format::Json, "json"),
        (Format::Graphml, "graphml"),
        (Format::Gml, "gml"),
        (Format::MatrixMarket, "mtx"),
        (Format::Dimacs, "dimacs"),
        (Format::Pace, "pace"),
        (Format::Cnf, "cnf"),
        (Format::Qbsolv, "qbsolv"),
        (Format::Qs, "qs"),
        (Format::Coo, "coo"),
        (Format::Lp, "lp"),
        (Format::Tsplib, "tsplib"),
        (Format::Wcnf, "wcnf"),
        (Format::Prices, "prices"),
        (Format::OrlibQubo, "orlib-qubo"),
        (Format::OrlibPortfolio, "orlib-portfolio"),
        (Format::TspMatrix, "tsp-matrix"),
        (Format::Biqmac, "biqmac"),
        (Format::Rudy, "rudy"),
        (Format::Knapsack, "knapsack"),
        (Format::Metis, "metis"),
        (Format::EdgeList, "edgelist"),
    ];
    for (format, name) in formats {
        assert_eq!((format.to_string(), name.parse()), (name.to_owned(), Ok(format)));
    }
}

/// Adds a line for each field, type and constant under `node`. The names of the definitions play no part.
fn list_promises(schema: &Value, node: &Value, path: &str, lines: &mut BTreeSet<String>) {
    // A prediction holds its noisy twins, which have the same fields.
    if path.matches(".noisy").count() > 1 {
        return;
    }
    let list = |key: &str| match &node[key] {
        Value::Null => &[][..],
        Value::Array(items) => items,
        single => std::slice::from_ref(single),
    };
    if let Some(pointer) = node["$ref"].as_str() {
        list_promises(schema, schema.pointer(&pointer[1..]).unwrap(), path, lines);
    }
    for value in ["type", "const", "enum"].into_iter().flat_map(list) {
        lines.insert(format!("{path} may be {value}"));
    }
    for (name, field) in node["properties"].as_object().into_iter().flatten() {
        lines.insert(format!("{path}.{name} exists"));
        list_promises(schema, field, &format!("{path}.{name}"), lines);
    }
    for choice in ["oneOf", "anyOf", "allOf"].into_iter().flat_map(list) {
        list_promises(schema, choice, path, lines);
    }
    for item in ["items", "prefixItems", "additionalProperties"].into_iter().flat_map(list) {
        list_promises(schema, item, &format!("{path}[]"), lines);
    }
}

#[test]
fn the_report_has_lost_no_field() {
    let promises = |text: &str| {
        let (schema, mut lines) = (serde_json::from_str(text).unwrap(), BTreeSet::new());
        list_promises(&schema, &schema, "report", &mut lines);
        lines
    };
    let released = promises(include_str!("formats/report-1.schema.json"));
    assert!(released.contains("report.prediction.noisy.p_better may be \"number\""));
    // The tests of the manual keep this file equal to the program's own schema.
    let current = promises(include_str!("../docs/report.schema.json"));
    let lost: Vec<_> = released.difference(&current).collect();
    assert!(lost.is_empty(), "{lost:#?}");
}
