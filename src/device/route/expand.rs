//! From routed gates to CX and one-qubit gates, with each swap as cheap as its place allows.
//!
//! The decompositions are those of the table of gates. This file adds what a swap or a known input saves.

use std::f64::consts::{FRAC_PI_2, PI};

use super::routing::fused;
use crate::circuit::{Angle, Basis, Gate, Pauli, Wire};

/// What the gates have to do right.
#[derive(Clone, Copy, Debug)]
pub(crate) enum InputStates<'a> {
    /// Their action on every state.
    Any,
    /// Their action on this basis state. On others it may differ by phases between the gates, so whatever
    /// the gates conserve is still conserved.
    Mostly(&'a [bool]),
    /// Their action on this basis state alone.
    Only(&'a [bool]),
}

/// `gates` on `sites` sites with `Cx` as their only two-qubit gate.
pub(crate) fn expand(gates: &[Gate], sites: usize, input: InputStates<'_>) -> Vec<Gate> {
    let mut known = vec![None; sites];
    if let InputStates::Mostly(bits) | InputStates::Only(bits) = input {
        for (known, &bit) in known.iter_mut().zip(bits) {
            *known = Some(bit);
        }
    }
    let mut writer = CxWriter {
        gates: Vec::with_capacity(4 * gates.len()),
        known,
        only: matches!(input, InputStates::Only(_)),
    };
    for (gate, swapped) in fused(gates) {
        match (gate, gate.pair()) {
            (&Gate::Swap(a, b), _) => writer.swap(a, b),
            (_, Some((a, b))) => writer.pair(gate, a, b, swapped),
            _ => writer.single(gate),
        }
    }
    writer.gates
}

struct CxWriter {
    gates: Vec<Gate>,
    /// The value of each site that is still in a basis state.
    known: Vec<Option<bool>>,
    /// Whether no other input than the known one matters.
    only: bool,
}

impl CxWriter {
    fn single(&mut self, gate: &Gate) {
        if !gate.is_diagonal() {
            for qubit in gate.qubits() {
                let known = &mut self.known[qubit.index()];
                *known = if matches!(gate, Gate::X(_)) { known.map(|bit| !bit) } else { None };
            }
        }
        self.gates.push(gate.clone());
    }

    /// One of the two sites whose value is known, that value, and the other site.
    fn known_of(&self, a: Wire, b: Wire) -> Option<(Wire, bool, Wire)> {
        [(a, b), (b, a)].into_iter().find_map(|(site, other)| Some((site, self.known[site.index()]?, other)))
    }

    fn swap(&mut self, a: Wire, b: Wire) {
        match (self.known[a.index()].zip(self.known[b.index()]), self.known_of(a, b)) {
            (Some((x, y)), _) if self.only => {
                if x != y {
                    self.gates.extend([a, b].map(Gate::X));
                }
            }
            // With a CZ the swap costs two, and a CZ with a known bit is undone by a Z.
            (_, Some((site, bit, other))) => {
                if bit {
                    self.gates.push(Gate::Rz(other, PI.into()));
                }
                self.decompose(&Gate::Cz(site, other), true);
            }
            _ => self.decompose(&Gate::Swap(a, b), false),
        }
        self.known.swap(a.index(), b.index());
    }

    fn pair(&mut self, gate: &Gate, a: Wire, b: Wire, swapped: bool) {
        let (x, y) = (self.known[a.index()], self.known[b.index()]);
        let kept = |site, value: Option<bool>| value.filter(|_| gate.axis(site) == Some(Pauli::Z));
        let after = match gate {
            Gate::Cx(..) => [x, x.zip(y).map(|(x, y)| x != y)],
            _ => [kept(a, x), kept(b, y)],
        };
        match *gate {
            Gate::Xy(_, _, angle) => self.xy(a, b, angle, swapped),
            _ => self.decompose(gate, swapped),
        }
        let (a, b) = if swapped { (b, a) } else { (a, b) };
        [self.known[a.index()], self.known[b.index()]] = after;
    }

    /// Writes a two-qubit gate, and perhaps a swap. The first CX of the swap cancels the last of the gate.
    fn decompose(&mut self, gate: &Gate, swapped: bool) {
        Basis::Cx.decompose(gate, &mut self.gates);
        if !swapped {
            return;
        }
        let last =
            self.gates.iter().rposition(|gate| gate.pair().is_some()).expect("a two-qubit gate takes a CX");
        let (control, target) = self.gates[last].pair().expect("it was found as a pair");
        for later in &mut self.gates[last + 1..] {
            *later = later.map_qubits(|site| if site == control { target } else { control });
        }
        self.gates.insert(last, Gate::Cx(target, control));
    }

    fn xy(&mut self, a: Wire, b: Wire, angle: Angle, swapped: bool) {
        match (self.known[a.index()].zip(self.known[b.index()]), self.known_of(a, b)) {
            (Some((x, y)), _) if self.only && x == y => {}
            (Some(_), _) if self.only => {
                if swapped {
                    self.gates.extend([a, b].map(Gate::X));
                }
                let was_one = self.known[b.index()] == Some(!swapped);
                // The CX must fire when `b` has changed, whatever its value.
                self.gates.extend([Gate::Rx(b, angle * -2.0), Gate::Cx(b, a)]);
                if was_one {
                    self.gates.push(Gate::X(a));
                }
            }
            // XY(θ)·SWAP is XY(θ + π/2)·exp(iπZZ/4), and a known bit makes the last a one-qubit gate.
            (_, Some((_, bit, other))) if swapped => {
                self.gates.push(Gate::Rz(other, (if bit { FRAC_PI_2 } else { -FRAC_PI_2 }).into()));
                self.decompose(&Gate::Xy(a, b, angle + FRAC_PI_2), false);
            }
            _ => self.decompose(&Gate::Xy(a, b, angle), swapped),
        }
    }
}
