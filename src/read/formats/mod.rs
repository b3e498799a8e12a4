//! The file formats: one module each, and the table that lists them.

mod adjacency;
mod biqmac;
mod bqm;
mod cnf;
mod coo;
mod coordinates;
mod dimacs;
mod edge_list;
mod gml;
mod graph6;
mod graphml;
mod json;
mod knapsack;
mod lists;
mod lp;
mod matrix;
mod matrix_market;
mod metis;
mod mps;
mod multi_knapsack;
mod node_link;
mod npy;
mod opb;
mod pauli;
mod portfolio;
mod prices;
mod qbsolv;
mod rudy;
mod terms;
mod tsplib;

use std::fmt;
use std::str::FromStr;

use super::error::ReadError;
use super::reader::Reader;
use crate::base::Error;

pub(super) use json::is_own_json;

macro_rules! formats {
    ($(#[doc = $doc:literal] $variant:ident = $name:literal $(| $alias:literal)* => $reader:path,)*) => {
        /// The formats of problem files. Each prints as, and parses from, its name in the manual.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $doc] #[cfg_attr(feature = "cli", value(name = $name $(, alias = $alias)*))] $variant,)*
        }

        impl Format {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(super) fn reader(self) -> &'static Reader {
                match self { $(Self::$variant => &$reader,)* }
            }

            fn names(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$name $(, $alias)*],)* }
            }
        }
    };
}

// Where several formats fit a file equally well, the first one wins. New ones go last, to keep the variants' numbers.
formats! {
    /// A NetworkX, rustworkx or D3 graph in JSON
    NodeLink = "node-link" => node_link::READER,
    /// This program's own JSON, for every kind of problem
    Json = "json" => json::READER,
    /// A graph in GraphML
    Graphml = "graphml" => graphml::READER,
    /// A graph in GML
    Gml = "gml" => gml::READER,
    /// A matrix as a Matrix Market file
    MatrixMarket = "mtx" | "matrix-market" => matrix_market::READER,
    /// A DIMACS graph: `p edge n m`
    Dimacs = "dimacs" | "dimacs-graph" => dimacs::READER,
    /// A PACE graph: `p td n m`
    Pace = "pace" => dimacs::PACE_READER,
    /// A DIMACS formula: `p cnf n m`
    Cnf = "cnf" => cnf::READER,
    /// A qbsolv QUBO: `p qubo`
    Qbsolv = "qbsolv" => qbsolv::READER,
    /// A QUBO with `# ObjectiveOffset`, as Zimpl writes it
    Qs = "qs" => biqmac::QS_READER,
    /// A dimod QUBO or Ising model: `# vartype`
    Coo = "coo" | "dimod" => coo::READER,
    /// A program in CPLEX's LP format
    Lp = "lp" => lp::READER,
    /// Cities in TSPLIB's format
    Tsplib = "tsplib" => tsplib::READER,
    /// A weighted formula, with or without a `p wcnf` line
    Wcnf = "wcnf" => cnf::WEIGHTED_READER,
    /// A table of prices by date, wide or long
    Prices = "prices" => prices::READER,
    /// OR-Library's QUBO instances
    OrlibQubo = "orlib-qubo" => biqmac::ORLIB_READER,
    /// OR-Library's means, deviations and correlations
    OrlibPortfolio = "orlib-portfolio" => portfolio::READER,
    /// A square table of distances
    TspMatrix = "tsp-matrix" => matrix::DISTANCES_READER,
    /// A BiqMac QUBO: `n m`, then `i j q`
    Biqmac = "biqmac" | "sparse" => biqmac::READER,
    /// A rudy or Gset graph: `n m`, then `u v weight`
    Rudy = "rudy" | "gset" => rudy::READER,
    /// A knapsack: `n capacity`, then `value weight`
    Knapsack = "knapsack" => knapsack::READER,
    /// A graph as METIS lists of neighbours
    Metis = "metis" => metis::READER,
    /// A graph as rows of `u v` or `u v weight`
    EdgeList = "edgelist" | "edge-list" => edge_list::READER,
    /// A graph as NetworkX's adjacency list with a line for each neighbour
    MultilineAdjacencyList = "multiline-adjlist" => adjacency::MULTILINE_READER,
    /// A graph as rows of a vertex and its neighbours
    AdjacencyList = "adjlist" => adjacency::READER,
    /// A square table, as a QUBO or as a graph's adjacency matrix
    Matrix = "matrix" => matrix::READER,
    /// A NumPy array or a SciPy sparse matrix
    Npy = "npy" | "npz" => npy::READER,
    /// Graphs in graph6 or sparse6
    Graph6 = "graph6" | "sparse6" => graph6::READER,
    /// Edges, neighbours, a matrix, places or clauses as plain JSON or Python
    Lists = "lists" => lists::READER,
    /// A polynomial as a dict with tuples for keys
    Terms = "terms" => terms::READER,
    /// A sum of Pauli strings of I and Z
    Pauli = "pauli" => pauli::READER,
    /// A dimod model in JSON
    Bqm = "bqm-json" => bqm::READER,
    /// A program in MPS format
    Mps = "mps" => mps::READER,
    /// A pseudo-Boolean program in OPB format
    Opb = "opb" => opb::READER,
    /// Cities as rows of `x y`, `id x y` or `name x y`
    Coordinates = "coordinates" => coordinates::READER,
    /// OR-Library's knapsacks with several constraints
    MultiKnapsack = "mknap" => multi_knapsack::READER,
}

impl Format {
    /// The formats in JSON or Python, the most particular first.
    pub(super) const NESTED: &[Self] =
        &[Self::Json, Self::Bqm, Self::Pauli, Self::Terms, Self::NodeLink, Self::Lists];
    /// The formats whose files may hold several instances.
    pub(super) const WITH_INSTANCES: &[Self] =
        &[Self::OrlibQubo, Self::Graphml, Self::Npy, Self::Graph6, Self::MultiKnapsack];
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names()[0])
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|format| format.names().contains(&name));
        found.copied().ok_or_else(|| ReadError::UnknownFormat { name: name.into() }.into())
    }
}
