//! Whether a target takes a file as it is written.

use super::error::{Illegal, Objection};
use super::parse::{CircuitFile, CircuitFormat, GateOrigin, GateUse};
use crate::base::{Error, Result};
use crate::device::{self, Family, Target};

/// The gates that IonQ's OpenQASM 3 has built in.
const IONQ_GATES: [&str; 18] =
    ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "rx", "ry", "rz", "p", "id", "cx", "cy", "cz", "swap"];

/// The standard gates that some device runs. `Device::check` knows which of them one device does.
const DEVICE_GATES: [&str; 6] = ["rz", "sx", "x", "rx", "cz", "cx"];

impl CircuitFile {
    /// Fails at the first thing in the file that `target` would refuse.
    pub(super) fn check_target(&self, target: &Target, fractional: bool) -> Result<()> {
        let family = target.family();
        let refuse = |objection| Error::from(Illegal { target: target.name().into(), objection });
        if self.format == CircuitFormat::IonqJson && !matches!(family, Family::Ionq) {
            return Err(refuse(Objection::IonqJson));
        }
        match (self.physical, target.device()) {
            (true, None) => return Err(refuse(Objection::Physical)),
            (false, Some(_)) => return Err(refuse(Objection::NotPhysical)),
            _ => {}
        }
        for (used, line) in &self.uses {
            if let Some(objection) = objection(used, family) {
                return Err(refuse(objection).at_line(*line));
            }
        }
        match (target.device(), target.max_qubits()) {
            (Some(device), _) => device::check(&self.circuit, device, fractional),
            (None, Some(limit)) if self.circuit.qubits > limit => {
                Err(refuse(Objection::TooWide { qubits: self.circuit.qubits, limit }))
            }
            (None, _) => Ok(()),
        }
    }
}

fn objection(used: &GateUse, family: &Family) -> Option<Objection> {
    let GateUse { name, origin, qubits, modified, nested } = used;
    let is_among = |names: &[&str]| *origin == GateOrigin::Standard && names.contains(&name.as_str());
    let fault = match family {
        Family::Logical => return None,
        // A device never looks at the definitions, and for `generic` only the whole gate's width matters.
        Family::Device(_) | Family::Generic if *nested => return None,
        _ if *modified => "has a modifier",
        Family::Generic if *qubits > 1 && !is_among(&["cx", "CX"]) => {
            "acts on several qubits, and is not `cx`"
        }
        Family::Ionq if *origin == GateOrigin::Standard && !is_among(&IONQ_GATES) => {
            "is outside IonQ's subset"
        }
        Family::Device(_) if *origin == GateOrigin::Defined && (name == "rzz" || name == "ecr") => {
            "is defined as something other than the device's gate of that name"
        }
        Family::Device(_) if *origin != GateOrigin::Native && !is_among(&DEVICE_GATES) => {
            "is not a native gate"
        }
        _ => return None,
    };
    Some(Objection::Gate { name: name.clone(), fault })
}
