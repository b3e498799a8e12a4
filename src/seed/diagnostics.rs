//! Why no seed is found, and what the user should know about one that is.

use crate::base::{Action, Diagnostic, Front, Setting};
use crate::problem::Infeasibility;

#[derive(Debug, thiserror::Error)]
pub(super) enum SeedError {
    #[error("cannot draw {roundings} roundings")]
    RoundingsOutOfRange { roundings: usize, most: usize },
    #[error("there is no component {wanted}")]
    NoSuchComponent { wanted: usize, first: usize, last: usize },
    #[error("this problem has no SDP seed")]
    NoRelaxation { obstacle: SdpObstacle },
}

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum SeedNotice {
    #[error("chose component {component} ({meaning}) of {first} to {last}, where greedy choice does best")]
    ChosenComponent { component: usize, meaning: String, first: usize, last: usize },
    #[error("the seed is greedy, not from the SDP")]
    GreedyInstead { obstacle: SdpObstacle },
    #[error(
        "every clause has three or more literals, so the Karloff-Zwick relaxation satisfies them all and its seed \
         is close to random, as in the paper"
    )]
    NearlyRandom,
    #[error(
        "the relaxation is too large to factorise, so a randomised test certified its bound, with a chance of \
         error below {doubt:e}"
    )]
    BoundByChance { doubt: f64 },
    #[error("no feasible seed was found, and there may be no feasible solution: {reason}")]
    NoFeasibleSeed { reason: Infeasibility },
}

/// Why a problem has no semidefinite relaxation here.
#[derive(Clone, Copy, Debug)]
pub(super) enum SdpObstacle {
    OtherKind,
    TooLarge { most_variables: usize, most_terms: usize },
}

impl SdpObstacle {
    fn worded(self, front: &dyn Front) -> String {
        match self {
            Self::OtherKind => format!(
                "only Max Cut, Max Bisection, Max SAT and quadratic polynomials, without {}, have one",
                front.name(Setting::Ones)
            ),
            Self::TooLarge { most_variables, most_terms } => {
                format!("it is limited to {most_variables} variables and {most_terms} terms")
            }
        }
    }
}

impl Diagnostic for SeedError {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::RoundingsOutOfRange { roundings, .. } => {
                format!("{} is {roundings}", front.name(Setting::Roundings))
            }
            Self::NoRelaxation { obstacle } => format!("{self}: {}", obstacle.worded(front)),
            Self::NoSuchComponent { .. } => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(match self {
            Self::RoundingsOutOfRange { most, .. } => format!("use 1 to {most}"),
            Self::NoSuchComponent { first, last, .. } if first == last => {
                format!("this problem has only component {first}")
            }
            Self::NoSuchComponent { first, last, .. } => {
                format!("use {first} to {last}, or {}", front.action(Action::CompileEachComponent))
            }
            Self::NoRelaxation { .. } => format!("use {}", front.set(Setting::Seeder, &"greedy")),
        })
    }
}

impl Diagnostic for SeedNotice {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::GreedyInstead { obstacle } => format!("{self}: {}", obstacle.worded(front)),
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(match self {
            Self::ChosenComponent { .. } => format!(
                "{} picks another, or {}",
                front.name(Setting::Component),
                front.action(Action::CompileEachComponent)
            ),
            Self::NearlyRandom => {
                format!("{} or local-search gives a better one", front.set(Setting::Seeder, &"greedy"))
            }
            Self::NoFeasibleSeed { .. } => format!(
                "the circuit starts from it all the same, so give {} if you know a feasible one",
                front.name(Setting::Start)
            ),
            Self::GreedyInstead { .. } | Self::BoundByChance { .. } => return None,
        })
    }
}
