//! `gate` definitions for what the standard include files lack. Each is exact up to a global phase.

use crate::circuit::{Gate, Numbered};

/// A gate that a file must define before it can use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum QasmDefinition {
    /// From the table of gates.
    Listed { name: &'static str, rest: &'static str },
    /// On this many qubits.
    Parity(usize),
    /// On two segments of this length.
    SegmentSwap(usize),
}

impl QasmDefinition {
    /// The definition that `gate` needs, if any.
    pub(super) fn of(gate: &Gate<impl Numbered>) -> Option<Self> {
        match gate {
            Gate::Parity(qubits, _) => Some(Self::Parity(qubits.len())),
            Gate::SegmentSwap { a, .. } => Some(Self::SegmentSwap(a.len())),
            _ => {
                let spelling = gate.spelling()?;
                Some(Self::Listed { name: spelling.name, rest: spelling.definition? })
            }
        }
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Listed { name, .. } => name.into(),
            Self::Parity(width) => format!("parity_{width}"),
            Self::SegmentSwap(length) => format!("segment_swap_{length}"),
        }
    }

    pub(super) fn text(self) -> String {
        let rest = match self {
            Self::Listed { rest, .. } => rest.into(),
            Self::Parity(width) => parity(width),
            Self::SegmentSwap(length) => segment_swap(length),
        };
        format!("gate {}{rest}\n", self.name())
    }
}

/// `ctrl(2) @ negctrl @ `, for this many controls on 1 and then on 0.
pub(super) fn modifiers(ones: usize, zeros: usize) -> String {
    let modifier = |name: &str, count: usize| match count {
        0 => String::new(),
        1 => format!("{name} @ "),
        _ => format!("{name}({count}) @ "),
    };
    modifier("ctrl", ones) + &modifier("negctrl", zeros)
}

fn names(letter: char, count: usize) -> Vec<String> {
    (0..count).map(|i| format!("{letter}{i}")).collect()
}

/// `steps`, then `middle`, then `steps` backwards.
fn conjugated(steps: &[String], middle: String) -> String {
    let undone = steps.iter().rev().cloned();
    steps.iter().cloned().chain([middle]).chain(undone).collect::<Vec<_>>().join(" ")
}

fn parity(width: usize) -> String {
    let a = names('a', width);
    let ladder: Vec<String> = a.windows(2).map(|pair| format!("cx {}, {};", pair[0], pair[1])).collect();
    format!("(theta) {} {{ {} }}", a.join(", "), conjugated(&ladder, format!("rz(theta) a{};", width - 1)))
}

/// In the Bell basis of each pair, the exchange S is the sign (-1)^(Σ aᵢbᵢ). If j is the first pair
/// with bⱼ = 1, that sum is aⱼ + Σ_{i>j} aᵢbᵢ, which Toffoli gates can collect on aⱼ without an ancilla.
fn segment_swap(length: usize) -> String {
    let (a, b) = (names('a', length), names('b', length));
    let each_pair = |line: fn(usize) -> String| (0..length).map(line).collect::<Vec<_>>().join(" ");
    let mut lines = vec![each_pair(|i| format!("cx a{i}, b{i}; h a{i};"))];
    for j in 0..length {
        let collect: Vec<String> = (j + 1..length).map(|i| format!("ccx a{i}, b{i}, a{j};")).collect();
        let operands = [&b[j..=j], &b[..j], &a[j..=j]].concat().join(", ");
        // Microsoft's QDK can negate an angle, but not multiply it by a negative number.
        lines.push(conjugated(&collect, format!("{}p(-(2*theta)) {operands};", modifiers(1, j))));
    }
    lines.push(each_pair(|i| format!("h a{i}; cx a{i}, b{i};")));
    format!("(theta) {}, {} {{\n  {}\n}}", a.join(", "), b.join(", "), lines.join("\n  "))
}
