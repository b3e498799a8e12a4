//! Tests of `read` as a whole.

mod damage;
mod formats;
mod kinds;
mod options;
mod packed;
mod saved;

use super::{Format, ReadOptions, Reading, read};
use crate::problem::Kind;

/// A small file, a solution, and its objective as worked out by hand from the format's definition.
struct Sample {
    format: Format,
    text: &'static str,
    solution: &'static str,
    objective: f64,
}

const fn sample(format: Format, text: &'static str, solution: &'static str, objective: f64) -> Sample {
    Sample { format, text, solution, objective }
}

/// The graphs are 1-2 (5), 2-3 (-1.5), 1-3 (2), 3-4 (7), where the format has weights.
const SAMPLES: &[Sample] = &[
    sample(Format::Rudy, "5 4\n1 2 5\n2 3 -1.5\n1 3 2\n3 4 7\n", "01010", 10.5),
    sample(Format::Dimacs, "c a graph\np edge 5 4\nn 2 9\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n", "01010", 3.0),
    sample(Format::Pace, "p td 5 4\n1 2\nc between\n2 3\n1 3\n3 4\n", "01010", 3.0),
    sample(Format::Metis, "% a graph\n4 4 1\n2 5 3 2\n1 5 3 -1.5\n1 2 2 -1.5 4 7\n3 7\n", "0101", 10.5),
    sample(
        Format::MatrixMarket,
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 5\n1 1 3\n2 1 5\n3 2 -1.5\n3 1 2\n4 3 7\n",
        "0101",
        10.5,
    ),
    sample(Format::EdgeList, "# a graph\n30 40 7\n10 20 5\n20 30 -1.5\n10 30 2\n", "0101", 10.5),
    sample(Format::EdgeList, "from to weight\nZoë Al 5\nAl Bo -1.5\nZoë Bo 2\nBo Cy 7\n", "0101", 10.5),
    sample(
        Format::Gml,
        "Creator \"x\"\ngraph [\n edge [ source 1 target 2 weight 5 ]\n node [ id 4 label \"a ] b\" graphics [ id 9 ] ]\n node [ id 1 ]\n \
         node [ id 2 ]\n node [ id 3 ]\n edge [ source 2 target 3 weight -1.5 ]\n edge [ source 1 target 3 weight 2 ]\n \
         edge [ target 3 source 4 weight 7 ]\n]\n",
        "0101",
        10.5,
    ),
    sample(
        Format::Graphml,
        "<?xml version=\"1.0\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n\
         <key id=\"d0\" for=\"edge\" attr.name=\"weight\"><default>7</default></key>\n<graph>\n\
         <node id=\"z\"/><node id=\"b\"/><node id=\"c\"/><node id=\"d\"/>\n\
         <edge source=\"z\" target=\"b\"><data key=\"d0\">5</data></edge>\n\
         <edge source=\"b\" target=\"c\"><data key=\"d0\">-1.5</data></edge>\n\
         <edge source=\"z\" target=\"c\"><data key=\"d0\">2</data></edge>\n<edge source=\"c\" target=\"d\"/>\n</graph>\n</graphml>\n",
        "0101",
        10.5,
    ),
    sample(
        Format::NodeLink,
        r#"{"links": [{"source": 1, "target": 2, "weight": 5}, {"source": 2, "target": 3, "weight": -1.5},
           {"source": 1, "target": 3, "weight": 2}, {"source": 3, "target": 4, "weight": 7}],
           "nodes": [{"id": 4}, {"id": 1}, {"id": 2}, {"id": 3}]}"#,
        "0101",
        10.5,
    ),
    sample(
        Format::Json,
        r#"{"kind": "max-cut", "vertices": 4, "edges": [[0, 1, 5], [1, 2, -1.5], [0, 2, 2], [2, 3, 7]]}"#,
        "0101",
        10.5,
    ),
    sample(Format::Json, include_str!("../../../examples/problems/cubic.json"), "101100", -5.5),
    sample(Format::Cnf, "c a formula\np cnf 4 4\n1 -2\n0 2 3 0\n-1 0\n1 -2 0\n", "1000", 2.0),
    sample(Format::Wcnf, "p wcnf 3 4 10\n10 1 2 0\n2.5 -1 0\n4 1 3 0\n3 -2 0\n", "100", 7.0),
    sample(Format::Wcnf, "c{ no space\nh 1 2 0\n2.5 -1 0\n4 1 3 0\n3 -2 0\n", "100", 7.0),
    sample(Format::Biqmac, "3 4\n1 1 -2\n1 2 1.5\n2 3 4\n3 3 1\n", "110", 1.0),
    sample(Format::Qs, "# ObjectiveOffset 10\n3 4\n1 1 -2\n1 2 1.5\n2 3 4\n3 3 1\n", "110", 11.0),
    sample(Format::OrlibQubo, "2\n3 3\n1 1 -2\n1 2 1.5\n2 3 4\n2 1\n1 2 6\n", "110", 1.0),
    sample(Format::Qbsolv, "p qubo 0 3 1 2\n0 0 -2\n0 1 1.5\n1 2 4\n", "110", -0.5),
    sample(Format::Coo, "# vartype=BINARY\n0 0 -2\n0 1 1.5\n1 2 4\n", "110", -0.5),
    sample(Format::Coo, "# vartype=SPIN\n0 0 -2\n0 1 1.5\n1 2 4\n", "110", -4.5),
    sample(
        Format::Lp,
        "\\ a program\nMaximize\n obj: 3 x[1] - y + 2\n + [ 4 x[1] * y - 6 y ^ 2 ] / 2 + 5 z\nSubject To\n c1: x[1] + 2 y\n <= 3\n\
         Bounds\n 0 <= z <= 1\nBinary\n y x[1]\nGeneral\n z\nEnd\n",
        "110",
        3.0,
    ),
    sample(Format::Knapsack, "3 9\n10 4\n7.5 6\n3 2\n", "110", 17.5),
    sample(Format::Knapsack, "3\n9\n\n10 4\n7.5 6\n3 2\n", "110", 17.5),
    sample(
        Format::Tsplib,
        "NAME : t\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 0.4\n4 -5 0\nEOF\n",
        "1,2,3,4",
        22.0,
    ),
    sample(
        Format::Tsplib,
        "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n99 1 2 4\n99 8 16 32 99\n",
        "1,2,3",
        25.0,
    ),
    sample(Format::TspMatrix, "4\n0 1.5 2 3\n4 0 5 6\n7 8 0 9\n10 11 12 0\n", "1,2,3,4", 25.5),
    // Long 1 and short 2: (0.04 + 0.25 - 2 * 0.05) / 2 - (0.1 - 0.3) / 2.
    sample(Format::OrlibPortfolio, "2\n.1 .2\n.3 .5\n1 1 1\n1 2 .5\n2 2 1\n", "1001", 0.195),
    // A's returns are 0.1 and -0.2, and B's 0.5 and 0. Their difference has the mean -0.3 and the variance 0.02.
    sample(
        Format::Prices,
        "Date A B\n2024-01-30 100 2\n2024-01-31 110 3\n2024-02-01 n/a 7\n2024-02-02 88 3\n",
        "1001",
        0.16,
    ),
    sample(
        Format::Prices,
        "close ticker date\n88 A 2/2/2024\n110 A 1/31/2024\n100 A 1/30/2024\n2 B 1/30/2024\n3 B 1/31/2024\n7 B 2/1/2024\n3 B 2/2/2024\n",
        "1001",
        0.16,
    ),
    sample(Format::AdjacencyList, "1 2 3\n2 3\n3 4\n4\n", "0101", 3.0),
    sample(
        Format::MultilineAdjacencyList,
        "1 2\n2 {'weight': 5}\n3 {'weight': 2}\n2 1\n3 {'weight': -1.5}\n3 1\n4 {'weight': 7}\n4 0\n",
        "0101",
        10.5,
    ),
    // The six pairs, column by column, are 1 11 001.
    sample(Format::Graph6, "Cx\n", "0101", 3.0),
    // The example of nauty's manual: 0-1, 0-2, 1-2 and 5-6.
    sample(Format::Graph6, ":Fa@x^\n", "1000010", 3.0),
    sample(Format::Lists, "[[1, 2, 5], [2, 3, -1.5],\n [1, 3, 2], [3, 4, 7]]", "0101", 10.5),
    sample(Format::Matrix, "4\n-2 1.5 0 0\n0.5 0 4 0\n0 0 1 0\n8 0 0 3\n", "1101", 11.0),
    sample(Format::Terms, "{(0, 0): -2, (0, 1): 1.5,\n (1, 2): 4, (): 3}", "110", 2.5),
    sample(Format::Pauli, "IIZ -2\nIZZ 1.5\nZZI 4\n", "110", -0.5),
    sample(
        Format::Bqm,
        r#"{"type": "BinaryQuadraticModel", "variable_labels": [2, 0, 1], "variable_type": "SPIN", "offset": 3,
           "linear_biases": [0, -2, 0], "quadratic_biases": [1.5, 4], "quadratic_head": [1, 2], "quadratic_tail": [2, 0]}"#,
        "110",
        -1.5,
    ),
    sample(
        Format::Mps,
        "NAME m\nROWS\n N obj\n L c\nCOLUMNS\n x obj 3 c 1\n y obj -1.5 c 2\nRHS\n RHS obj -2 c 3\nBOUNDS\n BV B x\n BV B y\n\
         QUADOBJ\n x y 4\nENDATA\n",
        "11",
        7.5,
    ),
    sample(
        Format::Opb,
        "* #variable= 3 #constraint= 1\nmin: +3 x2 -1 x1 ~x3 ;\n+1 x1 +2 x2 >= 1 ;\n",
        "110",
        2.0,
    ),
    sample(Format::Coordinates, "name x y\nYs 0 0\nRye 1.5 0\nEly 1.5 2\n", "Ys,Rye,Ely", 6.0),
    sample(Format::MultiKnapsack, "1\n4 2 0\n10 7.5 4 9\n3 2 1 4\n1 4 2 2\n6 5\n", "1100", 17.5),
];

impl Sample {
    fn options(&self) -> ReadOptions {
        let budget = matches!(self.format, Format::Prices | Format::OrlibPortfolio).then_some(0);
        let problem = (self.format == Format::Matrix).then_some(Kind::Polynomial);
        ReadOptions { budget, problem, ..ReadOptions::default() }
    }

    /// Checks that `bytes` are read as this sample.
    #[track_caller]
    fn check(&self, bytes: &[u8], options: &ReadOptions) -> Reading {
        let shown = bytes.escape_ascii();
        let reading = read(bytes, options).unwrap_or_else(|error| panic!("{error} in {shown}"));
        assert_eq!(reading.format, self.format, "{shown}");
        let objective = reading
            .problem
            .evaluate(self.solution)
            .unwrap_or_else(|error| panic!("{error} in {shown}"))
            .objective;
        assert!((objective - self.objective).abs() < 1e-12, "{objective} for {shown}");
        reading
    }
}

fn for_kind(kind: Kind) -> ReadOptions {
    ReadOptions { problem: Some(kind), ..ReadOptions::default() }
}

/// With a budget if the file asks for one.
fn attempt(text: &str) -> crate::base::Result<Reading> {
    read(text.as_bytes(), &ReadOptions::default()).or_else(|error| {
        let options = ReadOptions { budget: Some(0), ..ReadOptions::default() };
        if error.to_string().contains("`budget`") { read(text.as_bytes(), &options) } else { Err(error) }
    })
}

#[track_caller]
fn reading(text: &str) -> Reading {
    attempt(text).unwrap_or_else(|error| panic!("{error} in {text:?}"))
}

#[track_caller]
fn score(text: &str, solution: &str) -> f64 {
    reading(text).problem.evaluate(solution).unwrap().objective
}

#[track_caller]
fn names(text: &str) -> String {
    let problem = reading(text).problem;
    (0..problem.variables()).map(|index| problem.names().name(index)).collect::<Vec<_>>().join("/")
}

#[track_caller]
fn notices(text: &str) -> String {
    reading(text).notices.join("\n")
}

/// Checks that each text is refused with a message that holds its words.
#[track_caller]
fn refused(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        match attempt(text) {
            Ok(reading) => panic!("{text:?} was read as {}: {:?}", reading.format, reading.notices),
            Err(error) => assert!(error.to_string().contains(words), "{text:?} gave: {error}"),
        }
    }
}
