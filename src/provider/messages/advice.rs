//! What to do when a service has refused a call or failed a job.

use crate::base::{Action, Diagnostic, Front, Library, Setting};

/// A way out, chosen by a status or an error code.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.statement(&Library))]
pub(in crate::provider) enum Advice {
    /// One that names no option.
    Plain(&'static str),
    /// Ours, followed by the service's.
    WithIbms {
        ours: Box<Advice>,
        theirs: String,
    },
    CheckInstance,
    CheckProject,
    RaiseCap,
    Recalibrate,
    DropGateTwirling,
    FewerGates,
    FewerGatesOrShots,
    SmallerJob,
    FewerShots,
    FewerQubits,
    AddCredit,
    TryNativeGates,
}

impl Diagnostic for Advice {
    fn statement(&self, front: &dyn Front) -> String {
        use Setting::{Ancillas, Backend, Fractional, MaxSeconds, MaxTwoQubitGates, Qubits, Shots, Twirling};
        let name = |setting| front.name(setting);
        let (list, simulator) = (front.action(Action::ListBackends), front.set(Backend, &"simulator"));
        let smaller = format!("compile a smaller circuit with {}", name(MaxTwoQubitGates));
        let shots = name(Shots);
        match self {
            Self::Plain(text) => text.to_string(),
            Self::WithIbms { ours, theirs } => format!("{} (IBM advises: {theirs})", ours.statement(front)),
            Self::CheckInstance => {
                format!("check the instance's CRN and its region; {list} lists its devices")
            }
            Self::CheckProject => {
                format!("check that the key is of the job's project; {list} lists the devices")
            }
            Self::RaiseCap => {
                format!("the job reached its cap on QPU time, so raise {} or lower {shots}", name(MaxSeconds))
            }
            Self::Recalibrate => format!(
                "the device lacks a gate or a pair, so compile for a calibration from {}",
                front.action(Action::SaveCalibration)
            ),
            Self::DropGateTwirling => format!(
                "fractional gates cannot be twirled, so give {} or compile without {}",
                front.set(Twirling, &"measure"),
                name(Fractional)
            ),
            Self::FewerGates => smaller,
            Self::FewerGatesOrShots => format!("{smaller}, or lower {shots}"),
            Self::SmallerJob => {
                format!("the job is over a limit, so lower {shots} or compile a smaller circuit")
            }
            Self::FewerShots => format!("lower {shots}"),
            Self::FewerQubits => {
                format!("compile a narrower circuit with {} and {}", name(Qubits), name(Ancillas))
            }
            Self::AddCredit => format!("add credit to the project, or try {simulator}, which is free"),
            Self::TryNativeGates => format!(
                "compile with {}, and try the circuit on {simulator} without {}",
                front.set(Setting::Target, &"ionq"),
                name(Setting::Recompile)
            ),
        }
    }
}
