//! Qubits, angles and gates.

/// A wire of a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Qubit(pub(crate) u32);

/// A number that a parametric circuit leaves open, with its layer counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Parameter {
    Beta(u32),
    Gamma(u32),
}

/// `constant + factor * parameter`, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub(crate) constant: f64,
    pub(crate) scaled: Option<(f64, Parameter)>,
}

impl From<f64> for Angle {
    fn from(constant: f64) -> Self {
        Self { constant, scaled: None }
    }
}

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
    Phase(Vec<(Qubit, bool)>, Angle),
    /// exp(-iθX/2) on `target` where every control holds its given value.
    ControlledRx {
        controls: Vec<(Qubit, bool)>,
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
