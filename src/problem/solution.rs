//! A bit string in the user's terms.

use std::fmt;

use serde::{Serialize, Serializer};

use super::{Bits, Infeasibility};
use crate::base::{Notice, text::printable};

/// A bit string with its value, under the names that the problem came with.
#[derive(Clone, Debug, PartialEq, Serialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The problem's bits, without slack bits.
    pub bits: Bits,
    /// The objective in the user's units. It ignores constraints.
    pub objective: f64,
    /// Whether every constraint holds.
    pub feasible: bool,
    #[serde(flatten)]
    pub(crate) answer: Answer,
    #[serde(skip)]
    pub(super) violation: Option<Infeasibility>,
}

impl Solution {
    /// Why it is infeasible, if it is.
    pub fn violation(&self) -> Option<Notice> {
        self.violation.clone().map(Notice::from)
    }
}

/// What the bits mean.
#[derive(Clone, Debug, PartialEq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Answer {
    /// The vertices with bit 0, and those with bit 1.
    Sides([Vec<String>; 2]),
    /// The vertices or items taken.
    Chosen(Vec<String>),
    /// The variables whose bit is 1.
    Ones(Vec<String>),
    /// The assets held.
    Positions { long: Vec<String>, short: Vec<String> },
    /// The cities in order.
    Tour(Vec<String>),
    /// The value of each variable, where some are integers.
    Values(
        #[serde(serialize_with = "as_map")]
        #[schemars(with = "std::collections::BTreeMap<String, i64>")]
        Vec<(String, i64)>,
    ),
}

/// A JSON object that keeps the order of the variables.
fn as_map<S: Serializer>(values: &[(String, i64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(name, value)| (name, value)))
}

/// The answer on one line, safe for a terminal.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let set = |names: &[String]| format!("{{{}}}", names.join(", "));
        f.pad(&printable(&match &self.answer {
            Answer::Sides([zeros, ones]) => format!("{} | {}", set(zeros), set(ones)),
            Answer::Chosen(names) => set(names),
            Answer::Ones(names) => format!("ones {}", set(names)),
            Answer::Positions { long, short } => format!("long {}, short {}", set(long), set(short)),
            Answer::Tour(cities) => cities.join(","),
            Answer::Values(values) => {
                values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(", ")
            }
        }))
    }
}
