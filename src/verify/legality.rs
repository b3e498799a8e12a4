//! Whether a target takes a file as it is written.

use super::parse::{Format, Origin, Parsed, Use};
use crate::base::{Error, Result, text::quoted};
use crate::device::{self, Family, Target};

/// The gates that IonQ's OpenQASM 3 has built in.
const IONQ_GATES: [&str; 18] =
    ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "rx", "ry", "rz", "p", "id", "cx", "cy", "cz", "swap"];

/// The standard gates that some device runs. `target::check` knows which of them one device does.
const DEVICE_GATES: [&str; 6] = ["rz", "sx", "x", "rx", "cz", "cx"];

impl Parsed {
    /// Fails at the first thing in the file that `target` would refuse.
    pub(crate) fn check_target(&self, target: &Target, fractional: bool) -> Result<()> {
        let family = target.family();
        let refuse = |why: &str| {
            Error::input(format!("this is no circuit for {}: {why}; compile for that target", target.name()))
        };
        if self.format == Format::IonqJson && !matches!(family, Family::Ionq) {
            return Err(refuse("it is IonQ's JSON"));
        }
        match (self.physical, target.device()) {
            (true, None) => return Err(refuse("it names a device's physical qubits")),
            (false, Some(_)) => return Err(refuse("it does not name physical qubits (`$n`)")),
            _ => {}
        }
        if let Some((why, line)) =
            self.uses.iter().find_map(|(used, line)| Some((objection(used, family)?, *line)))
        {
            return Err(refuse(&why).at_line(line));
        }
        match (target.device(), target.max_qubits()) {
            (Some(device), _) => device::check(&self.circuit, device, fractional),
            (None, Some(most)) if self.circuit.qubits > most => {
                Err(refuse(&format!("it has {} qubits, and the limit is {most}", self.circuit.qubits)))
            }
            (None, _) => Ok(()),
        }
    }
}

fn objection(used: &Use, family: &Family) -> Option<String> {
    let Use { name, origin, qubits, modified, nested } = used;
    let is_among = |names: &[&str]| *origin == Origin::Standard && names.contains(&name.as_str());
    let why = match family {
        Family::Logical => return None,
        // A device never looks at the definitions, and for `generic` only the whole gate's width matters.
        Family::Device(_) | Family::Generic if *nested => return None,
        _ if *modified => "has a modifier",
        Family::Generic if *qubits > 1 && !is_among(&["cx", "CX"]) => {
            "acts on several qubits, and is not `cx`"
        }
        Family::Ionq if *origin == Origin::Standard && !is_among(&IONQ_GATES) => "is outside IonQ's subset",
        Family::Device(_) if *origin == Origin::Defined && (name == "rzz" || name == "ecr") => {
            "is defined as something other than the device's gate of that name"
        }
        Family::Device(_) if *origin != Origin::Native && !is_among(&DEVICE_GATES) => "is not a native gate",
        _ => return None,
    };
    Some(format!("{} {why}", quoted(name)))
}
