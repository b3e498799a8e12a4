//! The file formats: one module each, and the table that lists them.

mod biqmac;
mod cnf;
mod coo;
mod dimacs;
mod edge_list;
mod gml;
mod graphml;
mod json;
mod knapsack;
mod lp;
mod matrix_market;
mod metis;
mod node_link;
mod portfolio;
mod prices;
mod qbsolv;
mod rudy;
mod tsp_matrix;
mod tsplib;

use std::fmt;
use std::str::FromStr;

use super::error::ReadError;
use super::reader::Reader;
use crate::base::Error;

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

// Where several formats fit a file, the first one wins.
formats! {
    /// A NetworkX or D3 graph in JSON
    NodeLink = "node-link" => node_link::READER,
    /// This program's own JSON, for every kind of problem
    Json = "json" => json::READER,
    /// A graph in GraphML
    Graphml = "graphml" => graphml::READER,
    /// A graph in GML
    Gml = "gml" => gml::READER,
    /// A graph as a Matrix Market file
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
    /// A binary program in CPLEX's LP format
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
    TspMatrix = "tsp-matrix" => tsp_matrix::READER,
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
