//! From CX and one-qubit gates on physical qubits to a device's own gates, with few pulses.
//!
//! Everything between two entanglers merges into one rotation. `rz` is free, so that takes two `sx` at most,
//! one for a quarter turn, and none for a half turn, which passes through the next entangler as a Pauli.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::circuit::{Angle, Circuit, Euler, Gate, Qubit, Rotation};
use crate::device::calibration::{Device, Entangler};

/// The circuit in `rz`, `sx`, `x` and the device's entangler, and with `rx` and `rzz` if `fractional`.
pub(crate) fn translate(circuit: &Circuit, device: &Device, fractional: bool) -> Circuit {
    let sites = device.sites().len();
    let mut writer = Writer {
        device,
        fractional,
        gates: Vec::with_capacity(2 * circuit.gates.len()),
        pending: vec![Rotation::IDENTITY; sites],
        started: vec![false; sites],
    };
    let has_rzz = |a: Qubit, b: Qubit| fractional && device.rzz_on(a.index(), b.index()).is_some();
    for gate in with_zz(&circuit.gates, sites, has_rzz) {
        writer.add(&gate);
    }
    for &qubit in &circuit.measured {
        writer.pulse(qubit, writer.pending[qubit.index()]);
    }
    Circuit { qubits: sites, gates: writer.gates, measured: circuit.measured.clone() }
}

/// Turns each `cx a b; rz b; cx a b` on a pair that `has_rzz` into one `Zz`.
pub(crate) fn with_zz(gates: &[Gate], sites: usize, has_rzz: impl Fn(Qubit, Qubit) -> bool) -> Vec<Gate> {
    /// The latest CX on a site if only `Rz` gates have followed, and those gates.
    type Since = (Option<usize>, Vec<usize>);
    let mut since: Vec<Since> = vec![(None, Vec::new()); sites];
    let mut kept: Vec<Option<Gate>> = Vec::with_capacity(gates.len());
    for gate in gates {
        match *gate {
            Gate::Rz(qubit, _) => since[qubit.index()].1.push(kept.len()),
            Gate::Cx(a, b) if has_rzz(a, b) => {
                let (first, between) =
                    std::mem::replace(&mut since[b.index()], (Some(kept.len()), Vec::new()));
                let same =
                    std::mem::replace(&mut since[a.index()], (Some(kept.len()), Vec::new())).0 == first;
                if let (Some(first), &[rz]) = (first, between.as_slice())
                    && same
                    && kept[first].as_ref() == Some(gate)
                {
                    kept[first] =
                        kept[rz].take().and_then(|rz| rz.angle()).map(|angle| Gate::Zz(a, b, angle));
                    [a, b].into_iter().for_each(|qubit| since[qubit.index()].0 = None);
                    continue;
                }
            }
            _ => gate.qubits().for_each(|qubit| since[qubit.index()] = (None, Vec::new())),
        }
        kept.push(Some(gate.clone()));
    }
    kept.into_iter().flatten().collect()
}

struct Writer<'a> {
    device: &'a Device,
    fractional: bool,
    gates: Vec<Gate>,
    /// What each qubit is still owed.
    pending: Vec<Rotation>,
    /// Whether it has left |0⟩, on which `rz` does nothing.
    started: Vec<bool>,
}

impl Writer<'_> {
    fn add(&mut self, gate: &Gate) {
        match (gate, gate.single().zip(gate.rotation())) {
            (_, Some((qubit, rotation))) => self.turn(qubit, rotation),
            (&Gate::Rz(qubit, angle), _) => self.open_turn(qubit, Rotation::IDENTITY, angle),
            (&Gate::Rx(qubit, angle), _) => self.open_turn(qubit, Rotation::H, angle),
            (&Gate::Ry(qubit, angle), _) => self.open_turn(qubit, Rotation::rx(FRAC_PI_2), angle),
            (&Gate::Cx(control, target), _) => {
                self.turn(target, Rotation::H);
                self.cz(control, target);
                self.turn(target, Rotation::H);
            }
            (&Gate::Cz(a, b), _) => self.cz(a, b),
            (&Gate::Zz(a, b, angle), _) => self.rzz(a, b, angle.constant),
            // Left for the device check to refuse.
            _ => self.gates.push(gate.clone()),
        }
    }

    fn turn(&mut self, qubit: Qubit, rotation: Rotation) {
        self.pending[qubit.index()] = rotation * self.pending[qubit.index()];
    }

    /// A turn by an open angle about the axis that `to_z` takes to Z.
    fn open_turn(&mut self, qubit: Qubit, to_z: Rotation, angle: Angle) {
        self.turn(qubit, to_z);
        let flipped = self.flush(qubit, Rotation::IDENTITY, None);
        self.rz(qubit, if flipped { -angle } else { angle });
        self.turn(qubit, to_z.inverse());
    }

    fn cz(&mut self, a: Qubit, b: Qubit) {
        let error =
            |a: Qubit, b: Qubit| self.device.entangler_on(a.index(), b.index()).map_or(1.0, |on| on.error);
        let (a, b) = if error(b, a) < error(a, b) { (b, a) } else { (a, b) };
        let (none, h) = (Rotation::IDENTITY, Rotation::H);
        // CZ = after · gate · before.
        let (before, gate, after) = match self.device.entangler() {
            Entangler::Cz => ([none; 2], Gate::Cz(a, b), [none; 2]),
            Entangler::Cx => ([none, h], Gate::Cx(a, b), [none, h]),
            Entangler::Ecr => {
                ([Rotation::rz(-FRAC_PI_2), Rotation::rx(-FRAC_PI_2) * h], Gate::Ecr(a, b), [Rotation::X, h])
            }
        };
        let flipped = [self.flush(a, before[0], None), self.flush(b, before[1], None)];
        self.gates.push(gate);
        for (side, qubit) in [a, b].into_iter().enumerate() {
            self.started[qubit.index()] = true;
            self.pending[qubit.index()] = self.pending[qubit.index()] * after[side];
            if flipped[1 - side] {
                self.turn(qubit, Rotation::rz(PI));
            }
        }
    }

    /// Folds the angle into (0, π/2]: a half turn is Z on both qubits, and an X on one changes the sign.
    fn rzz(&mut self, a: Qubit, b: Qubit, angle: f64) {
        let half_turns = (angle / PI).round();
        let rest = (angle - half_turns * PI).clamp(-FRAC_PI_2, FRAC_PI_2);
        if rest.abs() > Angle::TOLERANCE {
            let extra = |qubit: Qubit| {
                let pending = self.pending[qubit.index()];
                self.pulses(Rotation::X * pending).abs_diff(self.pulses(pending))
            };
            let (firm, pliant) = if extra(a) < extra(b) { (b, a) } else { (a, b) };
            let flipped = self.flush(firm, Rotation::IDENTITY, None);
            self.flush(pliant, Rotation::IDENTITY, Some(flipped != (rest < 0.0)));
            self.gates.push(Gate::Zz(a, b, rest.abs().into()));
        }
        if half_turns % 2.0 != 0.0 {
            [a, b].into_iter().for_each(|qubit| self.turn(qubit, Rotation::rz(PI)));
        }
    }

    /// Writes `then` after what is pending, except for an X and a turn about Z, which stay pending.
    /// Tells whether an X stays; `flip` decides that, or else the number of pulses does.
    fn flush(&mut self, qubit: Qubit, then: Rotation, flip: Option<bool>) -> bool {
        let pending = self.pending[qubit.index()];
        let (plain, flipped) = (then * pending, then * Rotation::X * pending);
        let flip = flip.unwrap_or_else(|| self.pulses(flipped) < self.pulses(plain));
        let rest = self.pulse(qubit, if flip { flipped } else { plain });
        let kept = if then == Rotation::IDENTITY {
            Rotation::rz(rest)
        } else {
            self.rz(qubit, rest.into());
            Rotation::IDENTITY
        };
        self.pending[qubit.index()] = if flip { Rotation::X * kept } else { kept };
        flip
    }

    fn pulses(&self, rotation: Rotation) -> usize {
        let Rotation { w, x, y, z } = rotation;
        let (upright, tilted) = (w * w + z * z, x * x + y * y);
        if tilted < 1e-25 {
            0
        } else if self.fractional || upright < 1e-25 || (upright - tilted).abs() < Angle::TOLERANCE {
            1
        } else {
            2
        }
    }

    /// Writes `rotation` but for a last turn about Z, whose angle it gives.
    fn pulse(&mut self, qubit: Qubit, rotation: Rotation) -> f64 {
        let Euler { before, tilt, after } = rotation.euler();
        if tilt == 0.0 {
            return after;
        }
        if tilt == PI {
            self.push(Gate::X(qubit), qubit);
            return after + PI;
        }
        let quarter = (tilt - FRAC_PI_2).abs() < Angle::TOLERANCE;
        if quarter || self.fractional {
            self.rz(qubit, (before - FRAC_PI_2).into());
            self.push(if quarter { Gate::Sx(qubit) } else { Gate::Rx(qubit, tilt.into()) }, qubit);
            return after + FRAC_PI_2;
        }
        self.rz(qubit, before.into());
        self.push(Gate::Sx(qubit), qubit);
        self.rz(qubit, (tilt + PI).into());
        self.push(Gate::Sx(qubit), qubit);
        after + PI
    }

    fn push(&mut self, gate: Gate, qubit: Qubit) {
        self.started[qubit.index()] = true;
        self.gates.push(gate);
    }

    fn rz(&mut self, qubit: Qubit, angle: Angle) {
        if !self.started[qubit.index()] || angle.is_multiple_of(TAU) {
            return;
        }
        let mut angle = angle.wrapped();
        if angle.is_multiple_of(PI / 4.0) {
            angle = ((angle.constant / (PI / 4.0)).round() * (PI / 4.0)).into();
        }
        self.gates.push(Gate::Rz(qubit, angle));
    }
}
