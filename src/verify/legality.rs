//! Whether a target takes a file as it is written.

use super::error::{Illegal, Objection};
use super::parse::{CircuitFile, CircuitFormat, GateOrigin, GateUse};
use crate::base::{Error, Result};
use crate::device::{Target, TargetKind};

/// The gates that IonQ's OpenQASM 3 has built in.
const IONQ_GATES: [&str; 18] =
    ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "rx", "ry", "rz", "p", "id", "cx", "cy", "cz", "swap"];

/// The gates that Braket passes on to IonQ's Forte systems as they are.
const IONQ_NATIVE_GATES: [&str; 3] = ["gpi", "gpi2", "zz"];

/// The standard gates that some device runs. `Device::check` knows which of them one device does.
const DEVICE_GATES: [&str; 6] = ["rz", "sx", "x", "rx", "cz", "cx"];

impl CircuitFile {
    /// Fails at the first thing in the file that `target` would refuse.
    pub(super) fn check_target(&self, target: &Target, fractional: bool) -> Result<()> {
        let kind = target.kind();
        let refuse = |objection| Error::from(Illegal { target: target.name().into(), objection });
        if self.format == CircuitFormat::IonqJson && !matches!(kind, TargetKind::Ionq) {
            return Err(refuse(Objection::IonqJson));
        }
        let is_verbatim = self.format == CircuitFormat::BraketVerbatim;
        if is_verbatim && !matches!(kind, TargetKind::Ionq) {
            return Err(refuse(Objection::Verbatim));
        }
        match (self.physical, target.device()) {
            (false, _) if is_verbatim => return Err(refuse(Objection::NotPhysical)),
            (true, None) if !is_verbatim => return Err(refuse(Objection::Physical)),
            (false, Some(_)) => return Err(refuse(Objection::NotPhysical)),
            _ => {}
        }
        for (used, line) in &self.uses {
            if let Some(objection) = objection(used, kind, is_verbatim) {
                return Err(refuse(objection).at_line(*line));
            }
        }
        match (target.device(), target.max_qubits()) {
            // The wire n of such a file was written `$n`.
            (Some(device), _) => device.check(&self.circuit.to_physical(), fractional),
            (None, Some(limit)) if self.circuit.qubits > limit => {
                Err(refuse(Objection::TooWide { qubits: self.circuit.qubits, limit }))
            }
            (None, _) => Ok(()),
        }
    }
}

fn objection(used: &GateUse, kind: &TargetKind, is_verbatim: bool) -> Option<Objection> {
    let GateUse { name, origin, qubits, modified, nested } = used;
    let is_among = |names: &[&str]| *origin == GateOrigin::Standard && names.contains(&name.as_str());
    let fault = match kind {
        TargetKind::Logical => return None,
        // A device never looks at the definitions, and for `generic` only the whole gate's width matters.
        TargetKind::Device(_) | TargetKind::Generic if *nested => return None,
        _ if *modified => "has a modifier",
        TargetKind::Generic if *qubits > 1 && !is_among(&["cx", "CX", "cnot"]) => {
            "acts on several qubits, and is not `cx`"
        }
        TargetKind::Ionq if is_verbatim && is_among(&IONQ_NATIVE_GATES) => return None,
        TargetKind::Ionq if is_verbatim => "is not a native gate",
        TargetKind::Ionq if *origin == GateOrigin::Standard && !is_among(&IONQ_GATES) => {
            "is outside IonQ's subset"
        }
        TargetKind::Device(_) if *origin == GateOrigin::Defined && (name == "rzz" || name == "ecr") => {
            "is defined as something other than the device's gate of that name"
        }
        TargetKind::Device(_) if *origin != GateOrigin::Native && !is_among(&DEVICE_GATES) => {
            "is not a native gate"
        }
        _ => return None,
    };
    Some(Objection::Gate { name: name.clone(), fault })
}
