//! What the table knows of a gate, and the macro that makes [`Gate`] from the table.
//!
//! The angles of two gates of one kind must add up, and 2π must be the identity up to a global phase. A gate
//! without an angle is handed 0.

use super::Gate;
use crate::circuit::matrix::SmallMatrix;
use crate::circuit::{Angle, Rotation, Wire};

/// Two gates commute if on each common qubit they act through the same one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pauli {
    X,
    Y,
    Z,
}

/// How a gate is written.
pub(crate) struct Spelling {
    /// The name in OpenQASM.
    pub(crate) name: &'static str,
    /// What follows `gate name`, if OpenQASM's include files lack it. It is exact up to a global phase.
    pub(crate) definition: Option<&'static str>,
    /// The mark on each qubit in a diagram. The angle follows the first.
    pub(crate) marks: &'static [&'static str],
}

pub(crate) struct OneQubitGate {
    pub(crate) spelling: Spelling,
    /// With an angle θ the gate must be exp(-iθ·axis/2).
    pub(crate) axis: Option<Pauli>,
    /// `None` if the gate with its angle negated undoes it.
    pub(crate) inverse: Option<fn(Wire) -> Gate>,
    /// The gate's meaning, and all that the simulator knows of it.
    pub(crate) matrix: fn(f64) -> SmallMatrix<2>,
    /// The same for the passes.
    pub(crate) rotation: fn(f64) -> Rotation,
}

/// Appends gates that equal a two-qubit gate up to a global phase.
pub(crate) type Decomposition = fn(Wire, Wire, Angle, &mut Vec<Gate>);

pub(crate) struct TwoQubitGate {
    pub(crate) spelling: Spelling,
    /// On each qubit, the one Pauli operator through which the gate acts there, if there is such a one.
    pub(crate) axes: [Option<Pauli>; 2],
    /// Whether its qubits can change places.
    pub(crate) symmetric: bool,
    /// `None` if the gate with its angle negated undoes it.
    pub(crate) inverse: Option<fn(Wire, Wire) -> Gate>,
    /// The gate's meaning, and all that the simulator knows of it. The first qubit is the low bit of an index.
    pub(crate) matrix: fn(f64) -> SmallMatrix<4>,
    /// Into one-qubit gates and `cx_count` of `Cx`.
    pub(crate) to_cx: Decomposition,
    pub(crate) cx_count: usize,
    /// Into one-qubit gates and `zz_count` of `Zz`. Without it, each CX of `to_cx` takes one.
    pub(crate) to_zz: Option<Decomposition>,
    pub(crate) zz_count: usize,
}

/// Declares [`Gate`], with a variant for each line of the table, and the methods that must name every variant.
macro_rules! gate_table {
    (
        one_qubit { $($one:ident $(($one_angle:ident: $one_type:ty))? => $one_entry:path,)* }
        two_qubit { $($two:ident $(($two_angle:ident: $two_type:ty))? => $two_entry:path,)* }
    ) => {
        /// A gate of the table, with its qubits and then its angle, or one of four gates of any width. Only the
        /// target `logical` keeps those four.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum Gate<Q = Wire> {
            $($one(Q $(, $one_type)?),)*
            $($two(Q, Q $(, $two_type)?),)*
            /// exp(-iθZ...Z/2) on three or more qubits.
            Parity(Vec<Q>, Angle),
            /// The phase exp(iθ) where every qubit holds its given value.
            Phase(Vec<Control<Q>>, Angle),
            /// exp(-iθX/2) on `target` where every control holds its given value.
            ControlledRx { controls: Vec<Control<Q>>, target: Q, angle: Angle },
            /// exp(iθS), where S exchanges the two registers.
            SegmentSwap { a: Vec<Q>, b: Vec<Q>, angle: Angle },
        }

        impl<Q: Copy> Gate<Q> {
            /// The entry and the qubit of a gate that is one-qubit by its kind.
            #[inline]
            pub(crate) fn one_qubit(&self) -> Option<(&'static OneQubitGate, &Q)> {
                match self {
                    $(Self::$one(qubit, ..) => Some((&$one_entry, qubit)),)*
                    _ => None,
                }
            }

            /// The entry and the qubits of a gate that is two-qubit by its kind.
            #[inline]
            pub(crate) fn two_qubit(&self) -> Option<(&'static TwoQubitGate, [&Q; 2])> {
                match self {
                    $(Self::$two(a, b, ..) => Some((&$two_entry, [a, b])),)*
                    _ => None,
                }
            }

            #[inline]
            pub(crate) fn angle(&self) -> Option<Angle> {
                match *self {
                    $($(Self::$one(_, $one_angle) => Some($one_angle),)?)*
                    $($(Self::$two(_, _, $two_angle) => Some($two_angle),)?)*
                    Self::Parity(_, angle) | Self::Phase(_, angle) => Some(angle),
                    Self::ControlledRx { angle, .. } | Self::SegmentSwap { angle, .. } => Some(angle),
                    _ => None,
                }
            }

            /// The same gate with its angle, if it has one, replaced.
            pub(crate) fn map_angle(mut self, map: impl FnOnce(Angle) -> Angle) -> Self {
                let angle = match &mut self {
                    $($(Self::$one(_, $one_angle) => $one_angle,)?)*
                    $($(Self::$two(_, _, $two_angle) => $two_angle,)?)*
                    Self::Parity(_, angle) | Self::Phase(_, angle) => angle,
                    Self::ControlledRx { angle, .. } | Self::SegmentSwap { angle, .. } => angle,
                    _ => return self,
                };
                *angle = map(*angle);
                self
            }

            /// The same gate on other qubits.
            pub(crate) fn map_qubits<R>(&self, mut map: impl FnMut(Q) -> R) -> Gate<R> {
                match *self {
                    $(Self::$one(qubit $(, $one_angle)?) => Gate::$one(map(qubit) $(, $one_angle)?),)*
                    $(Self::$two(a, b $(, $two_angle)?) => Gate::$two(map(a), map(b) $(, $two_angle)?),)*
                    Self::Parity(ref qubits, angle) => Gate::Parity(qubits.iter().map(|&q| map(q)).collect(), angle),
                    Self::Phase(ref tested, angle) => {
                        Gate::Phase(tested.iter().map(|&(q, value)| (map(q), value)).collect(), angle)
                    }
                    Self::ControlledRx { ref controls, target, angle } => Gate::ControlledRx {
                        controls: controls.iter().map(|&(q, value)| (map(q), value)).collect(),
                        target: map(target),
                        angle,
                    },
                    Self::SegmentSwap { ref a, ref b, angle } => Gate::SegmentSwap {
                        a: a.iter().map(|&q| map(q)).collect(),
                        b: b.iter().map(|&q| map(q)).collect(),
                        angle,
                    },
                }
            }
        }

        /// Every gate of the table on `a`, or on `a` and `b`.
        #[cfg(test)]
        pub(crate) fn every_table_gate(a: Wire, b: Wire, angle: Angle) -> Vec<Gate> {
            vec![
                $(Gate::$one(a $(, <$one_type>::from(angle))?),)*
                $(Gate::$two(a, b $(, <$two_type>::from(angle))?),)*
            ]
        }
    };
}

pub(super) use gate_table;
