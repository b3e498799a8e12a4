//! From routed gates to CX and one-qubit gates, with each swap as cheap as its place allows.

use std::f64::consts::{FRAC_PI_2, PI};

use super::routing::fused;
use crate::circuit::{Angle, Gate, Qubit};

/// What the gates have to do right.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Input<'a> {
    /// Their action on every state.
    Any,
    /// Their action on this basis state. On others it may differ by phases between the gates, so whatever
    /// the gates conserve is still conserved.
    Mostly(&'a [bool]),
    /// Their action on this basis state alone.
    Only(&'a [bool]),
}

/// `gates` on `sites` sites with `Cx` as their only two-qubit gate.
pub(crate) fn expand(gates: &[Gate], sites: usize, input: Input<'_>) -> Vec<Gate> {
    let mut known = vec![None; sites];
    if let Input::Mostly(bits) | Input::Only(bits) = input {
        known.iter_mut().zip(bits).for_each(|(known, &bit)| *known = Some(bit));
    }
    let mut writer =
        Writer { gates: Vec::with_capacity(4 * gates.len()), known, only: matches!(input, Input::Only(_)) };
    for (gate, swapped) in fused(gates) {
        match (gate, gate.pair()) {
            (&Gate::Swap(a, b), _) => writer.swap(a, b),
            (_, Some((a, b))) => writer.pair(gate, a, b, swapped),
            _ => writer.single(gate),
        }
    }
    writer.gates
}

struct Writer {
    gates: Vec<Gate>,
    /// The value of each site that is still in a basis state.
    known: Vec<Option<bool>>,
    only: bool,
}

impl Writer {
    fn single(&mut self, gate: &Gate) {
        for qubit in gate.qubits().filter(|_| !gate.is_diagonal()) {
            let known = &mut self.known[qubit.index()];
            *known = known.filter(|_| matches!(gate, Gate::X(_))).map(|bit| !bit);
        }
        self.gates.push(gate.clone());
    }

    /// One of the two sites whose value is known, that value, and the other site.
    fn known_of(&self, a: Qubit, b: Qubit) -> Option<(Qubit, bool, Qubit)> {
        [(a, b), (b, a)].into_iter().find_map(|(site, other)| Some((site, self.known[site.index()]?, other)))
    }

    fn swap(&mut self, a: Qubit, b: Qubit) {
        match (self.known[a.index()].zip(self.known[b.index()]), self.known_of(a, b)) {
            (Some((x, y)), _) if self.only => {
                self.gates.extend([a, b].map(Gate::X).into_iter().filter(|_| x != y))
            }
            // With a CZ the swap costs two, and a CZ with a known bit is undone by a Z.
            (_, Some((site, bit, other))) => {
                self.gates.extend(bit.then(|| Gate::Rz(other, PI.into())));
                self.cz(site, other, true);
            }
            _ => self.gates.extend([Gate::Cx(a, b), Gate::Cx(b, a), Gate::Cx(a, b)]),
        }
        self.known.swap(a.index(), b.index());
    }

    fn pair(&mut self, gate: &Gate, a: Qubit, b: Qubit, swapped: bool) {
        let (x, y) = (self.known[a.index()], self.known[b.index()]);
        let after = match *gate {
            Gate::Cx(..) => {
                self.cx(a, b, swapped);
                [x, x.zip(y).map(|(x, y)| x != y)]
            }
            Gate::Cz(..) => {
                self.cz(a, b, swapped);
                [x, y]
            }
            Gate::Zz(_, _, angle) => {
                self.gates.extend([Gate::Cx(a, b), Gate::Rz(b, angle)]);
                self.cx(a, b, swapped);
                [x, y]
            }
            Gate::Xy(_, _, angle) => {
                self.xy(a, b, angle, swapped);
                [None; 2]
            }
            _ => {
                debug_assert!(matches!(gate, Gate::Ecr(..)));
                self.gates.extend([Gate::Rz(a, FRAC_PI_2.into()), Gate::Sx(b)]);
                let (a, _) = self.cx(a, b, swapped);
                self.gates.push(Gate::X(a));
                [None; 2]
            }
        };
        let (a, b) = if swapped { (b, a) } else { (a, b) };
        [self.known[a.index()], self.known[b.index()]] = after;
    }

    /// A CX and perhaps a swap. Gives the sites where the control and the target end.
    fn cx(&mut self, control: Qubit, target: Qubit, swapped: bool) -> (Qubit, Qubit) {
        self.gates.extend(swapped.then_some(Gate::Cx(target, control)));
        self.gates.push(Gate::Cx(control, target));
        if swapped { (target, control) } else { (control, target) }
    }

    fn cz(&mut self, a: Qubit, b: Qubit, swapped: bool) {
        self.gates.push(Gate::H(b));
        let (_, b) = self.cx(a, b, swapped);
        self.gates.push(Gate::H(b));
    }

    fn xy(&mut self, a: Qubit, b: Qubit, angle: Angle, swapped: bool) {
        match (self.known[a.index()].zip(self.known[b.index()]), self.known_of(a, b)) {
            (Some((x, y)), _) if self.only && x == y => {}
            (Some(_), _) if self.only => {
                self.gates.extend([a, b].map(Gate::X).into_iter().filter(|_| swapped));
                let was_one = self.known[b.index()] == Some(!swapped);
                // The CX must fire when `b` has changed, whatever its value.
                self.gates.extend([Gate::Rx(b, angle * -2.0), Gate::Cx(b, a)]);
                self.gates.extend(was_one.then_some(Gate::X(a)));
            }
            // XY(θ)·SWAP is XY(θ + π/2)·exp(iπZZ/4), and a known bit makes the last a one-qubit gate.
            (_, Some((_, bit, other))) if swapped => {
                self.gates.push(Gate::Rz(other, (if bit { FRAC_PI_2 } else { -FRAC_PI_2 }).into()));
                self.plain_xy(a, b, angle + FRAC_PI_2, false);
            }
            _ => self.plain_xy(a, b, angle, swapped),
        }
    }

    /// A quarter turn about X takes XX + YY to XX + ZZ, and a CX takes that to X + Z.
    fn plain_xy(&mut self, a: Qubit, b: Qubit, angle: Angle, swapped: bool) {
        self.gates.extend([
            Gate::Sx(a),
            Gate::Sx(b),
            Gate::Cx(a, b),
            Gate::Rx(a, -angle),
            Gate::Rz(b, -angle),
        ]);
        self.cx(a, b, swapped);
        self.gates.extend([a, b].map(|site| Gate::Rx(site, (-FRAC_PI_2).into())));
    }
}
