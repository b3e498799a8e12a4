//! What the user should know about how a problem was taken.

use super::constraint::GRID;
use crate::base::text::count;
use crate::base::{Diagnostic, Front, Setting};

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ProblemNotice {
    #[error("{} had no effect and got dropped", count(*.loops, "self loop"))]
    SelfLoops { loops: usize },
    #[error("{} of an edge with the same weight, in either direction, did not count again", count(*.repeats, "repeat"))]
    EqualRepeats { repeats: usize },
    #[error("{} got merged by adding the weights", count(*.edges, "parallel edge"))]
    ParallelEdges { edges: usize },
    #[error("the number of vertices is odd, so the sides have {} and {}", .vertices / 2, .vertices.div_ceil(2))]
    UnequalSides { vertices: usize },
    #[error(
        "the penalty resolves {} only to 1/{GRID} of the largest coefficient; feasibility is judged exactly",
        count(*.constraints, "constraint")
    )]
    RoundedConstraints { constraints: usize },
    #[error("the constraints' coefficients are so fine that the penalty hides the objective from the phase")]
    HiddenObjective,
    #[error("the penalty is not used, since there is no constraint")]
    NothingToPenalise,
    #[error("the moves keep every constraint, so only qaoa and ws-qaoa use the penalty")]
    ConstraintsKept,
}

impl Diagnostic for ProblemNotice {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        matches!(self, Self::HiddenObjective)
            .then(|| format!("round them to fewer digits, or lower {}", front.name(Setting::Penalty)))
    }
}
