//! A short text form for tests: `h 0; cx 0 1; rz(0.3) 1; phase(0.2) 0 !1; crx(0.4) !0 1 2`.
//!
//! The gates of the table have their OpenQASM names, and `zz` is short for `rzz`.
//! `!` marks a qubit that must hold 0. The target of `crx` comes last, and `segments` lists one after the other.

use super::{Angle, Circuit, Gate, Wire, every_table_gate};

impl Circuit {
    /// The circuit that `text` spells, with its first `bits` qubits measured.
    pub(crate) fn from_text(bits: usize, text: &str) -> Self {
        Self::new(bits, text.split([';', '\n']).filter(|line| !line.trim().is_empty()).map(gate).collect())
    }
}

fn gate(line: &str) -> Gate {
    let mut words = line.split_whitespace();
    let head = words.next().unwrap();
    let (name, angle) = head.trim_end_matches(')').split_once('(').unwrap_or((head, "0"));
    let angle = Angle::from(angle.parse::<f64>().unwrap());
    let literal = |word: &str| (Wire(word.trim_start_matches('!').parse().unwrap()), !word.starts_with('!'));
    let tested: Vec<(Wire, bool)> = words.map(literal).collect();
    let qubits: Vec<Wire> = tested.iter().map(|&(qubit, _)| qubit).collect();
    match (name, qubits.as_slice()) {
        ("parity", _) => Gate::Parity(qubits, angle),
        ("phase", _) => Gate::Phase(tested, angle),
        ("crx", &[.., target]) => {
            Gate::ControlledRx { controls: tested[..tested.len() - 1].to_vec(), target, angle }
        }
        ("segments", _) => {
            let (a, b) = qubits.split_at(qubits.len() / 2);
            Gate::SegmentSwap { a: a.to_vec(), b: b.to_vec(), angle }
        }
        _ => {
            let name = if name == "zz" { "rzz" } else { name };
            let table = every_table_gate(qubits[0], qubits[qubits.len() - 1], angle);
            let fits = |gate: &Gate| gate.spelling().unwrap().name == name && gate.width() == qubits.len();
            table.into_iter().find(fits).unwrap_or_else(|| panic!("not a gate: {line}"))
        }
    }
}
