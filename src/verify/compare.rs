//! A parsed file against its report.

use super::error::{Mismatch, Unverified};
use super::parse::CircuitFile;
use crate::ansatz::Ansatz;
use crate::base::{Error, ErrorKind, Monitor, Result};
use crate::circuit::Parameter;
use crate::circuit::simulator::{self, GateSimulator};
use crate::report::Report;
use crate::simulate::{self, SimulationSettings};

/// The largest total variation distance that counts as rounding.
const TOLERANCE: f64 = 1e-8;

/// Beyond this distance nothing is left to verify.
const LOOSEST_TOLERANCE: f64 = 1e-3;

/// The error that a phase may gather on its way through synthesis and simulation, as a share of its size.
const PHASE_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The same as [`TOLERANCE`] for a predicted figure, as a share of its range.
const FIGURE_TOLERANCE: f64 = 1e-6;

/// How well a circuit file agrees with its report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The total variation distance from the file's outcomes to those of the report's ansatz.
    pub distance: f64,
    /// The most that rounding could explain.
    pub tolerance: f64,
    /// The figures of the prediction that were checked too, such as `p_start`. Only an exact prediction has any.
    pub figures: Vec<&'static str>,
}

impl CircuitFile {
    /// Checks all that needs no simulation: the bits, the parameters, the target's rules and the stated size.
    ///
    /// # Errors
    /// At the first difference from `report`.
    pub fn check(&self, report: &Report) -> Result<()> {
        let (facts, ansatz, measured) = (&report.circuit, &report.ansatz, &self.circuit.measured);
        let (Some(qubits), Some(gates), Some(depth)) =
            (facts.qubits, facts.two_qubit_gates, facts.two_qubit_depth)
        else {
            return Err(Mismatch::NoCircuit { algorithm: ansatz.algorithm }.into());
        };
        let (found, stated) = (measured.len(), ansatz.start.len());
        if found < stated || found > stated && !self.format.is_native_ionq() {
            return Err(Mismatch::Bits { found, stated }.into());
        }
        let layers = ansatz.beta.len();
        for (name, parameter) in &self.parameters {
            if let Parameter::Beta(layer) | Parameter::Gamma(layer) = parameter
                && *layer as usize >= layers
            {
                return Err(Mismatch::Input { name: name.clone(), layers }.into());
            }
        }
        self.check_target(&report.target()?, facts.fractional)?;
        for (what, found, stated) in [
            ("number of qubits", self.metrics.qubits, qubits),
            ("number of two-qubit gates", self.metrics.two_qubit_gates, gates),
            ("two-qubit depth", self.metrics.two_qubit_depth, depth),
        ] {
            if found != stated {
                return Err(Mismatch::Size { what, found, stated }.into());
            }
        }
        if let Some(layout) = &facts.layout
            && !measured.iter().map(|qubit| qubit.index()).eq(layout.measured.iter().copied())
        {
            return Err(Mismatch::Layout.into());
        }
        Ok(())
    }

    /// Does [`CircuitFile::check`], then simulates the file gate by gate and compares its outcomes with those of the
    /// report's ansatz. Open parameters take the report's values. `max_memory` is in bytes.
    ///
    /// # Errors
    /// Of the kind [`ErrorKind::Input`] if anything differs, of the kind [`ErrorKind::Failure`] if the circuit is too
    /// large to simulate, or if the call is cancelled.
    pub fn verify(
        &self,
        report: &Report,
        max_memory: Option<u64>,
        monitor: &Monitor,
    ) -> Result<Verification> {
        self.check(report)?;
        monitor.check()?;
        let ansatz = &report.ansatz;
        let settings = SimulationSettings::new(max_memory, 0, monitor);
        let unverified = |limit: Error| match limit.kind() {
            ErrorKind::Cancelled => limit,
            _ => Unverified { limit }.into(),
        };
        let found = self.outcomes(ansatz, &settings).map_err(unverified)?;
        let expected =
            simulate::distribution(&ansatz.program(), &ansatz.angles(), &settings).map_err(unverified)?;
        let (distance, tolerance) = (simulator::distance(&found, &expected), tolerance(ansatz));
        if distance > tolerance || distance.is_nan() {
            return Err(Mismatch::Outcomes { distance, tolerance }.into());
        }
        Ok(Verification { distance, tolerance, figures: check_figures(report, &found, tolerance)? })
    }

    /// The chance of each string of the ansatz's bits, by the gate-level simulator.
    pub(super) fn outcomes(&self, ansatz: &Ansatz, settings: &SimulationSettings) -> Result<Vec<(u64, f64)>> {
        let mut circuit = self.circuit.clone().with_angles(&ansatz.angles(), false);
        circuit.measured.truncate(ansatz.start.len());
        // The rest holds the lists of outcomes.
        let memory = settings.limits.memory / 4;
        GateSimulator { memory, monitor: settings.monitor.clone(), ..GateSimulator::default() }
            .distribution(&circuit)
    }
}

/// A bound on the size of the cost.
fn cost_scale(ansatz: &Ansatz) -> f64 {
    ansatz.cost.terms().iter().map(|term| term.coefficient.abs()).sum()
}

/// Phases of millions of radians carry a rounding error of their own.
fn tolerance(ansatz: &Ansatz) -> f64 {
    let phase = cost_scale(ansatz) * ansatz.gamma.iter().map(|gamma| gamma.abs()).sum::<f64>();
    (PHASE_ROUNDING * phase).clamp(TOLERANCE, LOOSEST_TOLERANCE)
}

/// Compares an exact prediction with the file's outcomes, and names the figures that it could compare.
fn check_figures(report: &Report, outcomes: &[(u64, f64)], slack: f64) -> Result<Vec<&'static str>> {
    let Some(prediction) = report.prediction.as_ref().filter(|prediction| prediction.is_exact()) else {
        return Ok(Vec::new());
    };
    let ansatz = &report.ansatz;
    let start = ansatz.start.to_index();
    let p_start = outcomes.iter().find(|&&(outcome, _)| outcome == start).map_or(0.0, |&(_, chance)| chance);
    let check = |name, found: f64, stated: f64, scale: f64| {
        let agrees = (found - stated).abs() <= (FIGURE_TOLERANCE + slack) * scale;
        if agrees { Ok(name) } else { Err(Mismatch::Figure { name, found, stated }) }
    };
    let mut checked = vec![check("p_start", p_start, prediction.p_start, 1.0)?];
    // The mean is of the whole cost, which a pruned phase does not hold.
    if let Some(stated) = prediction.mean.filter(|_| !report.tuning.terms_pruned) {
        checked.push(check("mean", mean_cost(ansatz, outcomes), stated, cost_scale(ansatz))?);
    }
    Ok(checked)
}

fn mean_cost(ansatz: &Ansatz, outcomes: &[(u64, f64)]) -> f64 {
    let chance_of_all = |bits: &[usize]| -> f64 {
        let mask = bits.iter().fold(0u64, |mask, bit| mask | 1 << bit);
        outcomes.iter().map(|&(outcome, chance)| if outcome & mask == mask { chance } else { 0.0 }).sum()
    };
    ansatz.cost.terms().iter().map(|term| term.coefficient * chance_of_all(&term.bits)).sum()
}
