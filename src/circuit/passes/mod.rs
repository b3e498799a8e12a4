//! Passes over circuits, their pipelines, and the runner. Each pass keeps the measured distribution, and returns
//! what it saved.
//!
//! All but `rename` also suit a routed circuit: they never put a gate on a pair of wires that had none.

mod cancel;
mod dead_gates;
mod fuse;
mod kak;
mod known;
mod rebase;
mod rename;
mod resynthesise;
mod schedule;
#[cfg(test)]
mod tests;

pub(crate) use self::schedule::ScheduleGoal;
use super::{Basis, Circuit, CircuitError, Numbered, TwoQubitSize};
use crate::base::Result;

#[derive(Clone, Copy, Debug)]
enum CircuitPass {
    /// Does nothing, and so records the circuit as this stage left it.
    Input(&'static str),
    Rename,
    KnownInputs,
    Cancel,
    DeadGates,
    Resynthesise(Basis),
    Schedule(Basis, ScheduleGoal),
    Rebase(Basis),
    Fuse,
}

impl CircuitPass {
    /// Runs the pass, and gives its name in the report.
    fn apply(self, circuit: &mut Circuit) -> &'static str {
        let (name, _saved) = match self {
            Self::Input(stage) => (stage, 0),
            // Swaps and gaps are how synthesis writes a renaming, so its circuit is only complete without them.
            Self::Rename => ("lower", rename::rename(circuit)),
            Self::KnownInputs => ("known inputs", known::known_inputs(circuit)),
            Self::Cancel => ("cancel and merge", cancel::cancel(circuit)),
            Self::DeadGates => ("unseen gates", dead_gates::remove_dead_gates(circuit)),
            Self::Resynthesise(basis) => ("two-qubit blocks", resynthesise::resynthesise(circuit, basis)),
            Self::Schedule(basis, goal) => ("schedule", schedule::schedule(circuit, basis, goal)),
            Self::Rebase(basis) => ("native gates", rebase::rebase(circuit, basis)),
            Self::Fuse => ("one-qubit runs", cancel::cancel(circuit) + fuse::fuse(circuit)),
        };
        name
    }
}

/// A fixed list of passes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pipeline {
    /// To this basis and one-qubit gates, for a machine on which any two qubits interact. Circuit bit i ends on
    /// wire i.
    AllToAll(Basis),
    /// Only merges gates. The other passes would hide the algorithm's own gates and rounds.
    Logical,
    /// Removes what the router need not place.
    BeforeRouting,
    /// For a circuit on the sites of a region, before it is translated to the device's gates.
    AfterRouting(ScheduleGoal),
}

impl Pipeline {
    fn passes(self) -> Vec<CircuitPass> {
        use CircuitPass::*;
        match self {
            // The passes that rely on diagonal gates come before `Rebase`, which hides them.
            Self::AllToAll(basis) => vec![
                Rename,
                KnownInputs,
                Cancel,
                DeadGates,
                Resynthesise(basis),
                Schedule(basis, ScheduleGoal::Depth),
                Rebase(basis),
                Fuse,
                KnownInputs,
                DeadGates,
            ],
            Self::Logical => vec![Input("lower"), Cancel],
            Self::BeforeRouting => vec![Rename, KnownInputs, Cancel, DeadGates],
            Self::AfterRouting(goal) => {
                vec![
                    Input("route"),
                    KnownInputs,
                    Cancel,
                    DeadGates,
                    Resynthesise(Basis::Cx),
                    Schedule(Basis::Cx, goal),
                ]
            }
        }
    }
}

/// The size of a circuit after a pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PassRecord {
    pub(crate) name: &'static str,
    pub(crate) two_qubit_gates: usize,
    pub(crate) two_qubit_depth: usize,
}

impl PassRecord {
    /// Verifies what the pass `name` left, and records its size: the given one, or else that of the gates as they are.
    pub(crate) fn verified<Q: Numbered>(
        name: &'static str,
        circuit: &Circuit<Q>,
        size: Option<TwoQubitSize>,
    ) -> Result<Self> {
        circuit.verify().map_err(|violation| CircuitError::MalformedAfter { pass: name, violation })?;
        let size = size.unwrap_or_else(|| {
            let metrics = circuit.metrics();
            TwoQubitSize { gates: metrics.two_qubit_gates, depth: metrics.two_qubit_depth }
        });
        Ok(Self { name, two_qubit_gates: size.gates, two_qubit_depth: size.depth })
    }
}

/// Runs the pipeline's passes, and verifies and measures the circuit after each.
pub(crate) fn run(pipeline: Pipeline, circuit: &mut Circuit) -> Result<Vec<PassRecord>> {
    let mut records = Vec::new();
    for pass in pipeline.passes() {
        let name = pass.apply(circuit);
        let size =
            if let Pipeline::AllToAll(basis) = pipeline { Some(basis.size(&circuit.gates)) } else { None };
        records.push(PassRecord::verified(name, circuit, size)?);
    }
    Ok(records)
}
