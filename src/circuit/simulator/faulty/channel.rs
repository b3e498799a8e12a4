//! Random Pauli operators.

use rand::RngExt;

use crate::base::random::Random;
use crate::circuit::matrix::{self, Complex, I, IDENTITY, ONE, SmallMatrix, X, ZERO};

const Y: SmallMatrix<2> = [[ZERO, Complex::new(0.0, -1.0)], [I, ZERO]];
const Z: SmallMatrix<2> = [[ONE, ZERO], [ZERO, Complex::new(-1.0, 0.0)]];

/// The chances of the faults at one place of a circuit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PauliChannel {
    /// X and Y have the chance `flip` each, and Z has the chance `phase`.
    One { wire: usize, flip: f64, phase: f64 },
    /// The 15 products of two Pauli operators share `chance` evenly.
    Two { wires: [usize; 2], chance: f64 },
}

impl PauliChannel {
    /// The depolarising channel with the average gate infidelity `error`, on a gate's first and last wire.
    ///
    /// In d dimensions its chance of a fault is `error`·(d + 1)/d, and at most the 1 - 1/d² that leaves nothing of
    /// the state.
    pub(crate) fn depolarising(wires: [usize; 2], error: f64) -> Self {
        if wires[0] == wires[1] {
            let each = (1.5 * error).min(0.75) / 3.0;
            Self::One { wire: wires[0], flip: each, phase: each }
        } else {
            Self::Two { wires, chance: (1.25 * error).min(15.0 / 16.0) }
        }
    }

    /// Amplitude and phase damping for so many times T1 and T2, twirled into Pauli faults.
    pub(crate) fn decay(wire: usize, in_t1: f64, in_t2: f64) -> Self {
        let flip = -libm::expm1(-in_t1) / 4.0;
        // Calibrations do report T2 > 2·T1, which no qubit can have.
        Self::One { wire, flip, phase: (-libm::expm1(-in_t2) / 2.0 - flip).max(0.0) }
    }

    /// The chance of any fault.
    pub(crate) fn chance(&self) -> f64 {
        match *self {
            Self::One { flip, phase, .. } => 2.0 * flip + phase,
            Self::Two { chance, .. } => chance,
        }
    }

    /// -ln of the chance of no fault, which adds up along a circuit.
    pub(crate) fn hazard(&self) -> f64 {
        -libm::log1p(-self.chance())
    }

    pub(super) fn wires(&self) -> [usize; 2] {
        match *self {
            Self::One { wire, .. } => [wire, wire],
            Self::Two { wires, .. } => wires,
        }
    }

    pub(super) fn map_wires(self, map: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::One { wire, flip, phase } => Self::One { wire: map(wire), flip, phase },
            Self::Two { wires, chance } => Self::Two { wires: wires.map(map), chance },
        }
    }

    /// One of its faults, as a matrix of the block whose first wire is `low`.
    pub(super) fn draw(&self, low: usize, random: &mut Random) -> SmallMatrix<4> {
        const PAULIS: [SmallMatrix<2>; 4] = [IDENTITY, X, Y, Z];
        let (first, second) = match *self {
            Self::One { wire, flip, .. } => {
                let drawn = random.random::<f64>() * self.chance();
                let pauli = 1 + usize::from(drawn >= flip) + usize::from(drawn >= 2.0 * flip);
                if wire == low { (pauli, 0) } else { (0, pauli) }
            }
            Self::Two { .. } => {
                let both = random.random_range(1..16u32) as usize;
                (both % 4, both / 4)
            }
        };
        matrix::pair(&PAULIS[first], &PAULIS[second])
    }
}
