//! Whether a device runs a circuit as it is.

use std::f64::consts::FRAC_PI_2;

use super::Device;
use super::calibration::Entangler;
use super::error::{Obstacle, TargetError};
use crate::base::Result;
use crate::circuit::{Circuit, Gate, PhysicalQubit};

/// IBM's client lets an `rzz` angle exceed π/2 by this much.
const RZZ_TOLERANCE: f64 = 1e-10;

impl Device {
    /// Fails at the first gate or measurement that is absent or broken on the device.
    pub(crate) fn check(&self, circuit: &Circuit<PhysicalQubit>, fractional: bool) -> Result<()> {
        let fractional = fractional && self.has_fractional_gates();
        for (gate, number) in circuit.gates.iter().zip(1..) {
            if let Some(obstacle) = self.obstacle_to(gate, fractional) {
                let (device, qubits) = (self.name().into(), gate.qubits().collect());
                return Err(TargetError::CannotRunGate { device, number, qubits, obstacle }.into());
            }
        }
        for (bit, qubit) in circuit.measurements() {
            if let Some(obstacle) = self.obstacle_on(qubit) {
                return Err(TargetError::CannotMeasure { device: self.name().into(), bit, obstacle }.into());
            }
        }
        Ok(())
    }

    fn obstacle_on(&self, qubit: PhysicalQubit) -> Option<Obstacle> {
        match self.qubits().get(qubit.index()) {
            None => Some(Obstacle::NoSuchQubit { qubit, qubits: self.qubits().len() }),
            Some(properties) if properties.works() => None,
            Some(_) => Some(Obstacle::BrokenQubit { qubit }),
        }
    }

    fn obstacle_to(&self, gate: &Gate<PhysicalQubit>, fractional: bool) -> Option<Obstacle> {
        if let Some(obstacle) = gate.qubits().find_map(|qubit| self.obstacle_on(qubit)) {
            return Some(obstacle);
        }
        let entangler = self.entangler().name();
        match (gate, self.entangler()) {
            (Gate::Rz(..) | Gate::Sx(_) | Gate::X(_), _) => None,
            (Gate::Rx(..), _) if fractional => None,
            (&Gate::Zz(a, b, angle), _) if fractional => match (self.rzz_on(a, b), angle.value()) {
                (None, _) => Some(Obstacle::NoCoupling { gate: "rzz" }),
                (_, Some(angle)) if angle > 0.0 && angle <= FRAC_PI_2 + RZZ_TOLERANCE => None,
                _ => Some(Obstacle::RzzAngle),
            },
            (&Gate::Cz(a, b), Entangler::Cz)
            | (&Gate::Ecr(a, b), Entangler::Ecr)
            | (&Gate::Cx(a, b), Entangler::Cx) => match (self.entangler_on(a, b), self.entangler_on(b, a)) {
                (Some(_), _) => None,
                (None, Some(_)) => Some(Obstacle::WrongDirection { gate: entangler }),
                (None, None) => Some(Obstacle::NoCoupling { gate: entangler }),
            },
            _ => Some(Obstacle::NotNative { entangler, fractional }),
        }
    }
}
