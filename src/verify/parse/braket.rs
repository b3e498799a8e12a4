//! Amazon Braket's OpenQASM, whose gates are built in and have names of their own.

use super::standard::StandardGate;
use super::tokens::{Lexeme, Lexemes};

/// The gates that we read: Braket's name, and that in `stdgates.inc`.
const NAMES: [(&str, &str); 21] = [
    ("i", "id"),
    ("h", "h"),
    ("x", "x"),
    ("y", "y"),
    ("z", "z"),
    ("s", "s"),
    ("si", "sdg"),
    ("t", "t"),
    ("ti", "tdg"),
    ("v", "sx"),
    ("rx", "rx"),
    ("ry", "ry"),
    ("rz", "rz"),
    ("phaseshift", "p"),
    ("cnot", "cx"),
    ("cy", "cy"),
    ("cz", "cz"),
    ("swap", "swap"),
    ("cphaseshift", "cp"),
    ("ccnot", "ccx"),
    ("U", "U"),
];

/// What a verbatim box for IonQ may hold.
const NATIVE: [(&str, StandardGate); 3] =
    [("gpi", StandardGate::GPI), ("gpi2", StandardGate::GPI2), ("zz", StandardGate::ZZ)];

pub(super) fn gate(name: &str) -> Option<StandardGate> {
    if let Some(&(_, native)) = NATIVE.iter().find(|(known, _)| *known == name) {
        return Some(native);
    }
    let (_, standard) = NAMES.iter().find(|(known, _)| *known == name)?;
    StandardGate::named(standard, true)
}

/// Whether a file of OpenQASM 3 is for Braket. Any other must include or define its gates, or keep to `U`.
pub(super) fn is_braket(text: &str) -> bool {
    let Ok(mut tokens) = Lexemes::new(text) else { return false };
    let (mut has_own_gate, mut begins_statement) = (false, false);
    // The reader proper reports a bad token.
    while let Ok(token) = tokens.advance() {
        match token {
            Lexeme::End => break,
            Lexeme::Word("include" | "gate") => return false,
            Lexeme::Word(word) if begins_statement && word != "U" => has_own_gate |= gate(word).is_some(),
            _ => {}
        }
        begins_statement = matches!(token, Lexeme::Mark(';' | '{' | '@'));
    }
    has_own_gate
}

/// Definitions that tell the outside parser each gate's number of angles. Their bodies are never read.
pub(super) fn declarations() -> String {
    let names = NAMES.iter().map(|(name, _)| *name).chain(NATIVE.iter().map(|(name, _)| *name));
    let mut text = String::new();
    for name in names.filter(|&name| name != "U") {
        let standard = gate(name).expect("every listed name is a gate");
        let angles = if standard.angles() == 0 { "" } else { "(theta)" };
        let qubits = ["a0", "a1", "a2"][..standard.qubits()].join(", ");
        text += &format!("gate {name}{angles} {qubits} {{ U(0.0, 0.0, 0.0) a0; }}\n");
    }
    text
}
