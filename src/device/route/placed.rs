//! A routed circuit with its qubits, and the last passes that make it native.

use super::native::translate;
use super::{InputStates, Optimize, expand};
use crate::base::Result;
use crate::circuit::passes::{self, PassRecord, Pipeline, ScheduleGoal};
use crate::circuit::{Circuit, PhysicalQubit, Wire};
use crate::device::Device;
use crate::device::error::TargetError;

/// A circuit of `Cx` and one-qubit gates, whose wire i lies on site i.
#[derive(Clone, Debug)]
pub(crate) struct PlacedCircuit {
    pub(crate) circuit: Circuit,
    /// The physical qubit of each site that is touched.
    pub(crate) qubits: Vec<PhysicalQubit>,
    /// Where each circuit bit is at the start.
    pub(crate) initial: Vec<Wire>,
}

/// A circuit that passes [`Device::check`].
pub(crate) struct NativeCircuit {
    pub(crate) circuit: Circuit<PhysicalQubit>,
    /// Where each circuit bit is at the start.
    pub(crate) initial: Vec<PhysicalQubit>,
    /// The size after each pass.
    pub(crate) passes: Vec<PassRecord>,
}

impl PlacedCircuit {
    /// The circuit in the device's own gates, with `rx` and `rzz` among them if `fractional`.
    pub(crate) fn into_native(
        self,
        device: &Device,
        optimize: Optimize,
        fractional: bool,
    ) -> Result<NativeCircuit> {
        let Self { mut circuit, qubits, initial } = self;
        let goal = if optimize == Optimize::Faults { ScheduleGoal::Exposure } else { ScheduleGoal::Depth };
        let mut passes = passes::run(Pipeline::AfterRouting(goal), &mut circuit)?;
        // Resynthesis has brought back other two-qubit gates than CX.
        circuit.gates = expand(&circuit.gates, circuit.qubits, InputStates::Any);
        let physical = |wire: Wire| qubits[wire.index()];
        let circuit = translate(&circuit.map_qubits(physical), device, fractional);
        passes.push(PassRecord::verified("native gates", &circuit, None)?);
        device.check(&circuit, fractional).map_err(|cause| TargetError::Misrouted { cause })?;
        Ok(NativeCircuit { circuit, initial: initial.into_iter().map(physical).collect(), passes })
    }
}
