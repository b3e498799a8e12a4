//! Why a problem, a solution or a window on a problem is refused.
//!
//! Moves and clauses are numbered from 1 here, as a person would count them.

use super::Kind;
use super::fold::MAX_EXPANSION;
use super::infeasibility::Infeasibility;
use super::integer::{IntegerRange, MAX_INTEGER};
use super::names::MAX_MAGNITUDE;
use crate::base::text::{count, number, quoted};
use crate::base::{Diagnostic, Front, Setting};

#[derive(Debug, thiserror::Error)]
pub(super) enum ProblemError {
    #[error("the problem has no {things}; it needs at least one")]
    Empty { things: &'static str },
    #[error("the {owner} has {amount} {things}; the limit is {limit}")]
    TooMany { owner: &'static str, amount: usize, things: &'static str, limit: usize },
    #[error("two {things} are named {}; rename one", quoted(.name))]
    SameName { things: &'static str, name: String },
    #[error("{place} refers to index {index}, but indices run from 0 to {last}")]
    IndexOutOfRange { place: String, index: usize, last: usize },
    #[error("{what} has {found} {things}, but needs {needed}")]
    WrongLength { what: String, found: usize, things: &'static str, needed: usize },
    #[error("{what} is {value:e}; use a finite number of size at most {MAX_MAGNITUDE:e}")]
    UnusableNumber { what: String, value: f64 },
    #[error("a {kind} problem has no {things}")]
    NotOfKind { kind: Kind, things: &'static str },

    #[error("{sort} {clause} has the literal {literal}; literals are 1 to {variables} and their negatives")]
    LiteralOutOfRange { sort: &'static str, clause: usize, literal: i32, variables: usize },
    #[error("hard clause {clause} is empty, so no solution is feasible; remove it")]
    EmptyHardClause { clause: usize },
    #[error("no portfolio meets a budget of {budget}; use -{assets} to {assets}")]
    BudgetOutOfRange { budget: i64, assets: usize },
    #[error("the risk is {risk}; use 0 (return alone) to 1 (variance alone)")]
    RiskOutOfRange { risk: f64 },
    #[error("a tour needs from 3 to {limit} cities, and this one has {cities}")]
    CitiesOutOfRange { cities: usize, limit: usize },
    #[error("{places} cities have coordinates, but there are {cities}")]
    UnplacedCities { places: usize, cities: usize },
    #[error("a tour needs `distances` or `coordinates`")]
    NoDistances,
    #[error("move {number} {fault}")]
    UnusableMove { number: usize, fault: &'static str },
    #[error("no move changes the start, so there is nothing to search")]
    StuckStart,

    #[error("{constraint} has no limit; give `min`, `max` or both")]
    NoLimit { constraint: String },
    #[error("no solution is feasible: {constraint} can never hold; check its limit")]
    NeverHolds { constraint: String },
    #[error(
        "cannot ask for {} ones; give a number or a rising range within 0..{bits}",
        if .least == .most { .least.to_string() } else { format!("{least}..{most}") }
    )]
    OnesOutOfRange { least: usize, most: usize, bits: usize },
    #[error("this {kind} problem has moves of its own; leave out the number of ones")]
    OnesBesideMoves { kind: Kind },
    #[error(
        "this program's bits encode integers or products, so their ones mean nothing; state a constraint"
    )]
    OnesOfEncoding,
    #[error("{} runs from {} to {}; give a rising range within ±{MAX_INTEGER}", quoted(.name), .range.0, .range.1)]
    UnusableRange { name: String, range: IntegerRange },
    #[error("product {number} needs at least two bits, in ascending order")]
    UnusableProduct { number: usize },
    #[error("`spin` is {spin}; give the spin that bit 1 stands for, 1 or -1")]
    UnusableSpin { spin: i64 },
    #[error("the penalty is {}; use a positive number", number(*.penalty))]
    PenaltyOutOfRange { penalty: f64 },

    #[error("{} is not a bit string: character {place} is {found:?}, not 0 or 1", quoted(.text))]
    NotBits { text: String, place: usize, found: char },
    #[error(
        "{} has {}, but the problem has {bits}{}", quoted(.text), count(.text.len(), "bit"),
        if .with_slack > .bits { format!(", or {with_slack} with its slack bits") } else { String::new() }
    )]
    WrongBitCount { text: String, bits: usize, with_slack: usize },
    #[error("{} is neither all {cities} cities, separated by commas, nor a string of {bits} bits", quoted(.text))]
    NotATour { text: String, cities: usize, bits: usize },
    #[error(
        "the problem has nothing named {}; give a bit string, or names such as {} between commas",
        quoted(.name), quoted(.first)
    )]
    UnknownName { name: String, first: String },
    #[error("the solution names {} twice; name it once", quoted(.name))]
    NamedTwice { name: String },
    #[error("{} does not give a whole number", quoted(.entry))]
    NotWhole { entry: String },
    #[error(
        "{} cannot be {value}; give it {}", quoted(.name),
        if *.is_spin { "the spin 1 or -1".into() } else { format!("a value from {} to {}", .range.0, .range.1) }
    )]
    ValueOutOfRange { name: String, value: i64, range: IntegerRange, is_spin: bool },
    #[error("two cities have the same place in the tour; give each its own")]
    SharedPlace,
    #[error("the problem has no city {}", quoted(.name))]
    UnknownCity { name: String },
    #[error("the tour {} repeats a city; list each once", quoted(.text))]
    RepeatedCity { text: String },
    #[error("the start {} is not feasible: {reason}", quoted(.text))]
    InfeasibleStart { text: String, reason: Infeasibility },

    #[error(
        "no move changes the seed, which is the only solution in its component; there is nothing to search"
    )]
    StuckSeed,
    #[error("the whole walk has {moves} moves, and the limit is {limit}")]
    TooManyMoves { moves: usize, limit: usize },
    #[error("{what} would expand to about {terms:.0e} terms, and the limit is {MAX_EXPANSION:.0e}")]
    TooManyTerms { what: String, terms: f64 },
    #[error("no move fits in {}", count(*.bits, "bit"))]
    WindowTooSmall { bits: usize },
    #[error("the seed, the window and the circuit's bits do not fit the problem; compile it again")]
    ForeignWindow,
}

impl Diagnostic for ProblemError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let qubits = front.name(Setting::Qubits);
        Some(match self {
            Self::TooManyMoves { .. } => format!("use {qubits} or {}", front.set(Setting::Moves, &"ring")),
            Self::TooManyTerms { .. } => format!("choose a smaller window with {qubits}"),
            Self::WindowTooSmall { .. } => format!("raise {qubits}"),
            _ => return None,
        })
    }
}
