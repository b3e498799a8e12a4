//! Qubits and gates.

use std::f64::consts::FRAC_PI_2;

use super::angle::Angle;

/// A wire of a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Qubit(pub(crate) u32);

impl Qubit {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A qubit and the value that it is tested for, or known to hold.
pub(crate) type Literal = (Qubit, bool);

/// The gates of every stage, from the algorithm's own down to a device's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Gate {
    X(Qubit),
    H(Qubit),
    Sx(Qubit),
    /// exp(-iθX/2).
    Rx(Qubit, Angle),
    /// exp(-iθY/2).
    Ry(Qubit, Angle),
    /// exp(-iθZ/2).
    Rz(Qubit, Angle),
    /// Control, then target.
    Cx(Qubit, Qubit),
    Cz(Qubit, Qubit),
    /// `s a; sx b; cx a, b; x a;`
    Ecr(Qubit, Qubit),
    Swap(Qubit, Qubit),
    /// exp(-iθZZ/2).
    Zz(Qubit, Qubit, Angle),
    /// exp(iθ(XX + YY)/2), which is the swap move at the angle θ.
    Xy(Qubit, Qubit, Angle),
    /// exp(-iθZ...Z/2) on three or more qubits.
    Parity(Vec<Qubit>, Angle),
    /// The phase exp(iθ) where every qubit holds its given value.
    Phase(Vec<Literal>, Angle),
    /// exp(-iθX/2) on `target` where every control holds its given value.
    ControlledRx {
        controls: Vec<Literal>,
        target: Qubit,
        angle: Angle,
    },
    /// exp(iθS), where S exchanges the two registers.
    SegmentSwap {
        a: Vec<Qubit>,
        b: Vec<Qubit>,
        angle: Angle,
    },
}

impl Gate {
    /// The qubits in the order of the variant's fields.
    pub(crate) fn qubits(&self) -> impl Iterator<Item = Qubit> + Clone + '_ {
        type Parts<'a> = (&'a [Literal], [&'a [Qubit]; 2]);
        let one = std::slice::from_ref;
        let (tested, [first, second]): Parts<'_> = match self {
            Self::X(q) | Self::H(q) | Self::Sx(q) | Self::Rx(q, _) | Self::Ry(q, _) | Self::Rz(q, _) => {
                (&[], [one(q), &[]])
            }
            Self::Cx(a, b)
            | Self::Cz(a, b)
            | Self::Ecr(a, b)
            | Self::Swap(a, b)
            | Self::Zz(a, b, _)
            | Self::Xy(a, b, _) => (&[], [one(a), one(b)]),
            Self::Parity(qubits, _) => (&[], [qubits, &[]]),
            Self::Phase(tested, _) => (tested, [&[], &[]]),
            Self::ControlledRx { controls, target, .. } => (controls, [one(target), &[]]),
            Self::SegmentSwap { a, b, .. } => (&[], [a, b]),
        };
        tested.iter().map(|&(qubit, _)| qubit).chain(first.iter().chain(second).copied())
    }

    /// The number of qubits.
    pub(crate) fn width(&self) -> usize {
        self.qubits().size_hint().0
    }

    /// The qubit of a gate that is one-qubit by its kind.
    pub(crate) fn single(&self) -> Option<Qubit> {
        match *self {
            Self::X(q) | Self::H(q) | Self::Sx(q) | Self::Rx(q, _) | Self::Ry(q, _) | Self::Rz(q, _) => {
                Some(q)
            }
            _ => None,
        }
    }

    /// The qubits of a gate that is two-qubit by its kind.
    pub(crate) fn pair(&self) -> Option<(Qubit, Qubit)> {
        match *self {
            Self::Cx(a, b)
            | Self::Cz(a, b)
            | Self::Ecr(a, b)
            | Self::Swap(a, b)
            | Self::Zz(a, b, _)
            | Self::Xy(a, b, _) => Some((a, b)),
            _ => None,
        }
    }

    pub(crate) fn angle(&self) -> Option<Angle> {
        match *self {
            Self::X(_)
            | Self::H(_)
            | Self::Sx(_)
            | Self::Cx(..)
            | Self::Cz(..)
            | Self::Ecr(..)
            | Self::Swap(..) => None,
            Self::Rx(_, angle)
            | Self::Ry(_, angle)
            | Self::Rz(_, angle)
            | Self::Zz(_, _, angle)
            | Self::Xy(_, _, angle)
            | Self::Parity(_, angle)
            | Self::Phase(_, angle)
            | Self::ControlledRx { angle, .. }
            | Self::SegmentSwap { angle, .. } => Some(angle),
        }
    }

    /// The same gate with its angle, if it has one, replaced.
    pub(crate) fn map_angle(mut self, map: impl FnOnce(Angle) -> Angle) -> Self {
        match &mut self {
            Self::X(_)
            | Self::H(_)
            | Self::Sx(_)
            | Self::Cx(..)
            | Self::Cz(..)
            | Self::Ecr(..)
            | Self::Swap(..) => {}
            Self::Rx(_, angle)
            | Self::Ry(_, angle)
            | Self::Rz(_, angle)
            | Self::Zz(_, _, angle)
            | Self::Xy(_, _, angle)
            | Self::Parity(_, angle)
            | Self::Phase(_, angle)
            | Self::ControlledRx { angle, .. }
            | Self::SegmentSwap { angle, .. } => *angle = map(*angle),
        }
        self
    }

    /// The same gate on other qubits.
    pub(crate) fn map_qubits(&self, mut map: impl FnMut(Qubit) -> Qubit) -> Self {
        let mut gate = self.clone();
        let rename = |qubit: &mut Qubit| *qubit = map(*qubit);
        match &mut gate {
            Self::X(q) | Self::H(q) | Self::Sx(q) | Self::Rx(q, _) | Self::Ry(q, _) | Self::Rz(q, _) => {
                [q].into_iter().for_each(rename);
            }
            Self::Cx(a, b)
            | Self::Cz(a, b)
            | Self::Ecr(a, b)
            | Self::Swap(a, b)
            | Self::Zz(a, b, _)
            | Self::Xy(a, b, _) => [a, b].into_iter().for_each(rename),
            Self::Parity(qubits, _) => qubits.iter_mut().for_each(rename),
            Self::Phase(tested, _) => tested.iter_mut().map(|(qubit, _)| qubit).for_each(rename),
            Self::ControlledRx { controls, target, .. } => {
                controls.iter_mut().map(|(qubit, _)| qubit).chain([target]).for_each(rename);
            }
            Self::SegmentSwap { a, b, .. } => a.iter_mut().chain(b).for_each(rename),
        }
        gate
    }

    /// The inverse, up to a global phase.
    pub(crate) fn inverse(&self) -> Self {
        match self {
            Self::Sx(q) => Self::Rx(*q, (-FRAC_PI_2).into()),
            _ => self.clone().map_angle(|angle| -angle),
        }
    }

    /// Whether the gate is diagonal by its kind.
    pub(crate) fn is_diagonal(&self) -> bool {
        matches!(self, Self::Rz(..) | Self::Cz(..) | Self::Zz(..) | Self::Parity(..) | Self::Phase(..))
    }
}

/// The gates that undo `gates`.
pub(crate) fn inverse(gates: &[Gate]) -> Vec<Gate> {
    gates.iter().rev().map(Gate::inverse).collect()
}

/// `outer`, then `inner`, then the inverse of `outer`.
pub(crate) fn conjugate(mut outer: Vec<Gate>, inner: impl IntoIterator<Item = Gate>) -> Vec<Gate> {
    let undo = inverse(&outer);
    outer.extend(inner);
    outer.extend(undo);
    outer
}
