//! The errors and the notices of a compilation whose options are sound.

use crate::ansatz::Algorithm;
use crate::base::text::{count, number};
use crate::base::{Action, Diagnostic, Error, Front, Library, Setting};
use crate::problem::Kind;
use crate::synthesis::NoCircuit;

/// Why the circuit that the options ask for cannot be had. [`Error::downcast_ref`] gives it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", self.statement(&Library))]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants' docs name their fields")]
pub enum CompileError {
    /// The smallest circuit has `least` two-qubit gates, which is more than the `cap`. The options in `fixed` keep it
    /// from being smaller.
    OverGateCap { cap: usize, least: usize, fixed: Vec<Setting> },
    /// A shot has `given` bits, but the circuit reads `measured`.
    WrongShotWidth { given: usize, measured: usize },
}

impl Diagnostic for CompileError {
    fn statement(&self, front: &dyn Front) -> String {
        match *self {
            Self::OverGateCap { cap, least, .. } => format!(
                "{} is {cap}, but the smallest circuit that the other options allow has {least}",
                front.name(Setting::MaxTwoQubitGates)
            ),
            Self::WrongShotWidth { given, measured } => {
                format!("the shot has {}, but the circuit measures {measured}", count(given, "bit"))
            }
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let Self::OverGateCap { fixed, .. } = self else { return None };
        let others: String =
            fixed.iter().map(|&setting| format!(", or leave out {}", front.name(setting))).collect();
        Some(format!("raise the cap{others}"))
    }
}

/// An algorithm that can be tuned and predicted on a problem, but has no gates for it. By itself it is a notice.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{algorithm} has no circuit for this {kind} problem, since {reason}")]
pub(crate) struct MissingCircuit {
    pub(super) algorithm: Algorithm,
    pub(super) kind: Kind,
    pub(super) reason: NoCircuit,
}

impl Diagnostic for MissingCircuit {}

/// What needed a circuit that is missing.
#[derive(Debug, thiserror::Error)]
#[error("{missing}")]
pub(super) enum NeedsCircuit {
    GateCap { missing: MissingCircuit },
    Output { missing: MissingCircuit },
}

impl Diagnostic for NeedsCircuit {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(match self {
            Self::GateCap { .. } => format!("leave out {}", front.name(Setting::MaxTwoQubitGates)),
            Self::Output { .. } => {
                format!("ask for {} alone, which has its prediction", front.action(Action::WriteReport))
            }
        })
    }
}

/// A choice that the compiler made for the user.
#[derive(Debug, thiserror::Error)]
pub(super) enum CompileNotice {
    #[error("{}", self.statement(&Library))]
    StartIgnored { algorithm: Algorithm },
    #[error("the problem's {} are too many to tune whole, so the circuit searches a window of {width}", count(*bits, "bit"))]
    WindowForTuning { bits: usize, width: usize },
    #[error("to fit, {algorithm} searches a window of {} around the seed", count(*width, "bit"))]
    WindowToFit { algorithm: Algorithm, width: usize },
    #[error("{algorithm} leaves the feasible set, so its cost has a penalty of weight {}", number(*weight))]
    Penalty { algorithm: Algorithm, weight: f64 },
    #[error(
        "{algorithm} compares whole numbers with its threshold, so its phase rounds the cost to multiples of {}; \
         the prediction is for that circuit",
        number(*unit)
    )]
    RoundedCost { algorithm: Algorithm, unit: f64 },
    #[error("{}", self.statement(&Library))]
    NoNoisyPrediction { cause: Error },
}

impl Diagnostic for CompileNotice {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::StartIgnored { algorithm } => {
                format!("{algorithm} starts from no seed, so {} is ignored", front.name(Setting::Start))
            }
            Self::NoNoisyPrediction { cause } => {
                format!("nothing is predicted under noise, since {}", cause.worded(front))
            }
            _ => self.to_string(),
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::WindowForTuning { .. } => Some(format!(
                "{} sets its width, and {} keeps everything",
                front.name(Setting::Qubits),
                front.set(Setting::Prune, &0)
            )),
            Self::Penalty { .. } => Some(format!("{} sets it", front.name(Setting::Penalty))),
            _ => None,
        }
    }
}
