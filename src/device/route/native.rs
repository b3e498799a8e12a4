//! From CX and one-qubit gates on physical qubits to a device's own gates, with few pulses.
//!
//! Everything between two entanglers merges into one rotation. `rz` is free, so that takes two `sx` at most,
//! one for a quarter turn, and none for a half turn, which passes through the next entangler as a Pauli.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::circuit::{Angle, Circuit, Euler, Gate, Numbered, PhysicalQubit, Rotation};
use crate::device::calibration::{Device, Entangler};

/// The squared sine of half a tilt that is within [`Angle::TOLERANCE`] of 0.
const NO_TILT: f64 = 1e-25;

/// The circuit in `rz`, `sx`, `x` and the device's entangler, and with `rx` and `rzz` if `fractional`.
pub(super) fn translate(
    circuit: &Circuit<PhysicalQubit>,
    device: &Device,
    fractional: bool,
) -> Circuit<PhysicalQubit> {
    let qubits = device.qubits().len();
    let mut writer = NativeWriter {
        device,
        fractional,
        gates: Vec::with_capacity(2 * circuit.gates.len()),
        pending: vec![Rotation::IDENTITY; qubits],
        started: vec![false; qubits],
    };
    let has_rzz = |a, b| fractional && device.rzz_on(a, b).is_some();
    for gate in with_zz(&circuit.gates, qubits, has_rzz) {
        writer.add(&gate);
    }
    for &qubit in &circuit.measured {
        writer.pulse(qubit, writer.pending[qubit.index()]);
    }
    Circuit { qubits, gates: writer.gates, measured: circuit.measured.clone() }
}

/// Turns each `cx a b; rz b; cx a b` on a pair that `has_rzz` into one `Zz`.
pub(super) fn with_zz<Q: Numbered>(
    gates: &[Gate<Q>],
    qubits: usize,
    has_rzz: impl Fn(Q, Q) -> bool,
) -> Vec<Gate<Q>> {
    let mut tails = vec![CxTail::default(); qubits];
    let mut kept: Vec<Option<Gate<Q>>> = Vec::with_capacity(gates.len());
    for gate in gates {
        match *gate {
            Gate::Rz(qubit, _) => tails[qubit.index()].rz.push(kept.len()),
            Gate::Cx(a, b) if has_rzz(a, b) => {
                let [control, target] = [a, b].map(|qubit| std::mem::take(&mut tails[qubit.index()]));
                if let (Some(first), &[rz]) = (target.cx, target.rz.as_slice())
                    && control.cx == target.cx
                    && kept[first].as_ref() == Some(gate)
                {
                    kept[first] =
                        kept[rz].take().and_then(|rz| rz.angle()).map(|angle| Gate::Zz(a, b, angle));
                    continue;
                }
                tails[a.index()].cx = Some(kept.len());
                tails[b.index()].cx = Some(kept.len());
            }
            _ => {
                for qubit in gate.qubits() {
                    tails[qubit.index()] = CxTail::default();
                }
            }
        }
        kept.push(Some(gate.clone()));
    }
    kept.into_iter().flatten().collect()
}

/// The place of the latest CX on a qubit if only `Rz` gates have followed, and the places of those.
#[derive(Clone, Default)]
struct CxTail {
    cx: Option<usize>,
    rz: Vec<usize>,
}

struct NativeWriter<'a> {
    device: &'a Device,
    fractional: bool,
    gates: Vec<Gate<PhysicalQubit>>,
    /// What each qubit is still owed.
    pending: Vec<Rotation>,
    /// Whether it has left |0⟩, on which `rz` does nothing.
    started: Vec<bool>,
}

impl NativeWriter<'_> {
    fn add(&mut self, gate: &Gate<PhysicalQubit>) {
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

    fn turn(&mut self, qubit: PhysicalQubit, rotation: Rotation) {
        self.pending[qubit.index()] = rotation * self.pending[qubit.index()];
    }

    /// A turn by an open angle about the axis that `to_z` takes to Z.
    fn open_turn(&mut self, qubit: PhysicalQubit, to_z: Rotation, angle: Angle) {
        self.turn(qubit, to_z);
        let flipped = self.flush(qubit, Rotation::IDENTITY, None);
        self.rz(qubit, if flipped { -angle } else { angle });
        self.turn(qubit, to_z.inverse());
    }

    fn cz(&mut self, a: PhysicalQubit, b: PhysicalQubit) {
        let error = |a, b| self.device.entangler_on(a, b).map_or(1.0, |on| on.error);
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
    fn rzz(&mut self, a: PhysicalQubit, b: PhysicalQubit, angle: f64) {
        let half_turns = (angle / PI).round();
        let rest = (angle - half_turns * PI).clamp(-FRAC_PI_2, FRAC_PI_2);
        if rest.abs() > Angle::TOLERANCE {
            let extra = |qubit: PhysicalQubit| {
                let pending = self.pending[qubit.index()];
                self.pulses(Rotation::X * pending).abs_diff(self.pulses(pending))
            };
            let (firm, pliant) = if extra(a) < extra(b) { (b, a) } else { (a, b) };
            let flipped = self.flush(firm, Rotation::IDENTITY, None);
            self.flush(pliant, Rotation::IDENTITY, Some(flipped != (rest < 0.0)));
            self.gates.push(Gate::Zz(a, b, rest.abs().into()));
        }
        if half_turns % 2.0 != 0.0 {
            self.turn(a, Rotation::rz(PI));
            self.turn(b, Rotation::rz(PI));
        }
    }

    /// Writes `then` after what is pending, except for an X and a turn about Z, which stay pending.
    /// Tells whether an X stays; `flip` decides that, or else the number of pulses does.
    fn flush(&mut self, qubit: PhysicalQubit, then: Rotation, flip: Option<bool>) -> bool {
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
        if tilted < NO_TILT {
            0
        } else if self.fractional || upright < NO_TILT || (upright - tilted).abs() < Angle::TOLERANCE {
            1
        } else {
            2
        }
    }

    /// Writes `rotation` but for a last turn about Z, whose angle it gives.
    fn pulse(&mut self, qubit: PhysicalQubit, rotation: Rotation) -> f64 {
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

    fn push(&mut self, gate: Gate<PhysicalQubit>, qubit: PhysicalQubit) {
        self.started[qubit.index()] = true;
        self.gates.push(gate);
    }

    fn rz(&mut self, qubit: PhysicalQubit, angle: Angle) {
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
