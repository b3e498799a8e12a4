//! IonQ's native gates, with as few one-qubit pulses as we can find.
//!
//! A Z rotation commutes with `zz` and is lost on a measurement, so it only shifts the phases of later
//! pulses. What lies between two `zz` gates on a qubit then costs by its tilt alone: nothing for 0, one
//! `gpi2` for π/2, one `gpi` for π, and two `gpi2` otherwise.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::error::TargetError;
use crate::base::Result;
use crate::circuit::{Angle, Basis, Circuit, CircuitError, Gate, Rotation};

/// A native gate. Phases and angles are in turns, and σ(φ) = cos(2πφ)X + sin(2πφ)Y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NativeIonGate {
    /// σ(phase).
    Gpi { qubit: usize, phase: f64 },
    /// exp(-iπσ(phase)/4).
    Gpi2 { qubit: usize, phase: f64 },
    /// exp(-iπ·angle·ZZ), with the angle in [0, 0.25].
    Zz { qubits: [usize; 2], angle: f64 },
}

/// Native gates on ions that are counted from 0. Circuit bit i is read from ion i.
pub(crate) struct IonqCircuit {
    pub(crate) qubits: usize,
    pub(crate) gates: Vec<NativeIonGate>,
}

/// Native gates that give the same distribution. No angle may be open.
///
/// Each `Zz`, `Cx` and `Cz` becomes exactly one `zz`.
pub(crate) fn native(circuit: &Circuit) -> Result<IonqCircuit> {
    let skeleton = Skeleton::new(circuit)?;
    let flips = skeleton.flips();
    let mut pulses = PulseWriter { gates: Vec::new(), frames: vec![0.0; skeleton.tails.len()] };
    for (place, coupling) in skeleton.couplings.iter().enumerate() {
        let flipped = ports(place).map(|port| flips[port]);
        for (lead, flipped) in coupling.leads.iter().zip(flipped) {
            pulses.rotate(lead.qubit, flip(flipped) * lead.rotation * flip(flips[lead.from]));
        }
        let angle = if flipped[0] == flipped[1] { coupling.angle } else { -coupling.angle };
        pulses.zz(coupling.leads.map(|lead| lead.qubit), angle);
    }
    for tail in &skeleton.tails {
        pulses.rotate(tail.qubit, tail.rotation * flip(flips[tail.from]));
    }
    Ok(IonqCircuit { qubits: skeleton.tails.len(), gates: pulses.gates })
}

fn flip(flipped: bool) -> Rotation {
    if flipped { Rotation::X } else { Rotation::IDENTITY }
}

/// The port at both ends of the circuit, which is never flipped.
const OUTSIDE: usize = 0;

/// The places where the two qubits of a coupling meet it.
fn ports(coupling: usize) -> [usize; 2] {
    [2 * coupling + 1, 2 * coupling + 2]
}

/// The product of the one-qubit gates on a qubit since the port `from`.
#[derive(Clone, Copy)]
struct OneQubitRun {
    qubit: usize,
    from: usize,
    rotation: Rotation,
}

/// A ZZ rotation, in radians, with the runs that lead to it.
struct ZzRotation {
    leads: [OneQubitRun; 2],
    angle: f64,
}

/// A circuit as ZZ rotations, and one run of one-qubit gates wherever a qubit is between them.
struct Skeleton {
    couplings: Vec<ZzRotation>,
    /// The last run on each qubit.
    tails: Vec<OneQubitRun>,
}

impl Skeleton {
    fn new(circuit: &Circuit) -> Result<Self> {
        circuit.verify().map_err(|violation| CircuitError::Malformed { violation })?;
        let mut numbers = vec![usize::MAX; circuit.qubits];
        let mut skeleton = Self { couplings: Vec::new(), tails: Vec::new() };
        for old in circuit.measured.iter().copied().chain(circuit.gates.iter().flat_map(Gate::qubits)) {
            if numbers[old.index()] == usize::MAX {
                let qubit = skeleton.tails.len();
                numbers[old.index()] = qubit;
                skeleton.tails.push(OneQubitRun { qubit, from: OUTSIDE, rotation: Rotation::IDENTITY });
            }
        }
        let mut gates = Vec::new();
        for gate in &circuit.gates {
            Basis::Zz.decompose(gate, &mut gates);
        }
        for gate in gates {
            if let Some(parameter) = gate.angle().and_then(Angle::parameter) {
                return Err(CircuitError::Unbound { parameter }.into());
            }
            match (&gate, gate.single().zip(gate.rotation())) {
                (_, Some((wire, rotation))) => skeleton.rotate(numbers[wire.index()], rotation),
                (Gate::Zz(a, b, angle), _) => {
                    skeleton.couple([a, b].map(|wire| numbers[wire.index()]), angle.constant)
                }
                _ => return Err(TargetError::NotLowered { gate: format!("{gate:?}") }.into()),
            }
        }
        Ok(skeleton)
    }

    fn rotate(&mut self, qubit: usize, rotation: Rotation) {
        self.tails[qubit].rotation = rotation * self.tails[qubit].rotation;
    }

    fn couple(&mut self, qubits: [usize; 2], angle: f64) {
        let leads = qubits.map(|qubit| self.tails[qubit]);
        for (qubit, from) in qubits.into_iter().zip(ports(self.couplings.len())) {
            self.tails[qubit] = OneQubitRun { qubit, from, rotation: Rotation::IDENTITY };
        }
        self.couplings.push(ZzRotation { leads, angle });
    }

    /// The ports to wrap in X gates. X at one port of a coupling negates its angle.
    ///
    /// Negative angles must be negated. Beyond that, a run with a tilt of 0 or π is free if the flips at
    /// its ends cancel that tilt. To satisfy most runs is a maximum cut; we keep each one that still fits.
    fn flips(&self) -> Vec<bool> {
        let mut parities = ParityForest::new(2 * self.couplings.len() + 1);
        for (place, coupling) in self.couplings.iter().enumerate() {
            let angle = libm::remainder(coupling.angle, PI);
            if !Angle::from(angle).is_multiple_of(FRAC_PI_2) {
                parities.relate(ports(place), angle < 0.0);
            }
        }
        let leads = self.couplings.iter().enumerate().flat_map(|(place, c)| c.leads.iter().zip(ports(place)));
        for (run, to) in leads.chain(self.tails.iter().map(|tail| (tail, OUTSIDE))) {
            let tilt = run.rotation.euler().tilt;
            if tilt == 0.0 || tilt == PI {
                parities.relate([run.from, to], tilt == PI);
            }
        }
        (0..=2 * self.couplings.len()).map(|port| parities.root(port).1).collect()
    }
}

/// Bits that are known to be equal or to differ: a union-find forest whose roots are the least members.
/// That of `petgraph` keeps no label on its links.
struct ParityForest(Vec<(usize, bool)>);

impl ParityForest {
    fn new(size: usize) -> Self {
        Self((0..size).map(|bit| (bit, false)).collect())
    }

    /// The root of `bit`, and whether they differ.
    fn root(&mut self, mut bit: usize) -> (usize, bool) {
        let mut differs = false;
        while self.0[bit].0 != bit {
            let (parent, step) = self.0[bit];
            self.0[bit] = (self.0[parent].0, step ^ self.0[parent].1);
            differs ^= self.0[bit].1;
            bit = self.0[bit].0;
        }
        (bit, differs)
    }

    /// Records the relation, unless that of the two bits is settled already.
    fn relate(&mut self, bits: [usize; 2], differ: bool) {
        let [(a, a_differs), (b, b_differs)] = bits.map(|bit| self.root(bit));
        if a != b {
            self.0[a.max(b)] = (a.min(b), differ ^ a_differs ^ b_differs);
        }
    }
}

struct PulseWriter {
    gates: Vec<NativeIonGate>,
    /// The Z rotation, in radians, that each qubit still owes.
    frames: Vec<f64>,
}

impl PulseWriter {
    fn rotate(&mut self, qubit: usize, rotation: Rotation) {
        let euler = rotation.euler();
        let frame = self.frames[qubit] + euler.before;
        let gpi2 = |axis: f64| NativeIonGate::Gpi2 { qubit, phase: turns(axis - frame) };
        let mut owed = frame + euler.after;
        if euler.tilt == PI {
            self.gates.push(NativeIonGate::Gpi { qubit, phase: turns(FRAC_PI_2 - frame) });
        } else if (euler.tilt - FRAC_PI_2).abs() < Angle::TOLERANCE {
            self.gates.push(gpi2(FRAC_PI_2));
        } else if euler.tilt != 0.0 {
            // Ry(θ) = Rx(-π/2)·Rz(θ)·Rx(π/2).
            self.gates.extend([gpi2(0.0), gpi2(PI - euler.tilt)]);
            owed += euler.tilt;
        }
        self.frames[qubit] = libm::remainder(owed, TAU);
    }

    /// `angle` must lie in [0, π/2] modulo π. Each π more is Z on both qubits.
    fn zz(&mut self, qubits: [usize; 2], angle: f64) {
        let folded = libm::remainder(angle, PI).abs();
        if ((angle - folded) / PI).round() % 2.0 != 0.0 {
            for qubit in qubits {
                self.frames[qubit] += PI;
            }
        }
        self.gates.push(NativeIonGate::Zz { qubits, angle: turns(folded) });
    }
}

/// In [-0.5, 0.5], and exact where it is within rounding of a sixteenth.
fn turns(radians: f64) -> f64 {
    let turns = libm::remainder(radians / TAU, 1.0);
    let nearest = (turns * 16.0).round() / 16.0;
    if (turns - nearest).abs() * TAU < Angle::TOLERANCE { nearest } else { turns }
}
