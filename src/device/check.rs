//! Whether a device runs a circuit as it is.

use std::f64::consts::FRAC_PI_2;

use super::Device;
use super::calibration::Entangler;
use crate::base::{Error, Result};
use crate::circuit::{Circuit, Gate, Qubit};

/// IBM's client lets an `rzz` angle exceed π/2 by this much.
const RZZ_TOLERANCE: f64 = 1e-10;

/// Fails at the first gate or measurement that is absent or broken on the device.
pub(crate) fn check(circuit: &Circuit, device: &Device, fractional: bool) -> Result<()> {
    let refuse = |what: String, why: String| {
        Error::input(format!("{} cannot run {what}: {why}; compile for this device", device.name()))
    };
    for (index, gate) in circuit.gates.iter().enumerate() {
        if let Some(why) = fault(gate, device, fractional) {
            let qubits: Vec<String> = gate.qubits().map(|qubit| format!("${}", qubit.0)).collect();
            return Err(refuse(format!("gate {} (on {})", index + 1, qubits.join(", ")), why));
        }
    }
    match circuit.measured.iter().enumerate().find_map(|(bit, &qubit)| Some((bit, unusable(qubit, device)?)))
    {
        Some((bit, why)) => Err(refuse(format!("the measurement of c[{bit}]"), why)),
        None => Ok(()),
    }
}

fn unusable(Qubit(qubit): Qubit, device: &Device) -> Option<String> {
    match device.sites().get(qubit as usize) {
        None => Some(format!("it has {} qubits, so there is no ${qubit}", device.sites().len())),
        Some(site) => (!site.works()).then(|| format!("${qubit} is broken")),
    }
}

fn fault(gate: &Gate, device: &Device, fractional: bool) -> Option<String> {
    if let Some(why) = gate.qubits().find_map(|qubit| unusable(qubit, device)) {
        return Some(why);
    }
    let fractional = fractional && device.has_fractional_gates();
    let name = device.entangler().name();
    match (gate, device.entangler()) {
        (Gate::Rz(..) | Gate::Sx(_) | Gate::X(_), _) => None,
        (Gate::Rx(..), _) if fractional => None,
        (Gate::Zz(a, b, angle), _) if fractional => {
            if device.rzz_on(a.index(), b.index()).is_none() {
                return Some("`rzz` is absent or broken on this pair".into());
            }
            let folded = angle.constant > 0.0 && angle.constant <= FRAC_PI_2 + RZZ_TOLERANCE;
            (!folded || angle.scaled.is_some()).then(|| "an `rzz` angle must be a number in (0, π/2]".into())
        }
        (Gate::Cz(a, b), Entangler::Cz)
        | (Gate::Ecr(a, b), Entangler::Ecr)
        | (Gate::Cx(a, b), Entangler::Cx) => {
            let [a, b] = [a.index(), b.index()];
            device.entangler_on(a, b).is_none().then(|| match device.entangler_on(b, a) {
                Some(_) => format!("`{name}` runs only in the other direction on this pair"),
                None => format!("`{name}` is absent or broken on this pair"),
            })
        }
        _ => Some(format!("its gates are rz, sx, x, {}{name}", if fractional { "rx, rzz, " } else { "" })),
    }
}
