//! The three things that a qubit's number can mean. They are different types, so that none passes for another.

use std::fmt;

/// Something that is counted from 0, so that it can index a list.
pub(crate) trait Numbered: Copy + Ord + fmt::Debug + fmt::Display {
    fn index(self) -> usize;
}

impl Numbered for usize {
    fn index(self) -> usize {
        self
    }
}

macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident, $in_qasm:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub(crate) u32);

        // These spare the code that knows the type an import of the trait.
        #[allow(dead_code, reason = "not each of the types needs both")]
        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Numbered for $name {
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, $in_qasm, self.0)
            }
        }
    };
}

numbered! {
    /// A measured bit of the program.
    CircuitBit, "c[{}]"
}

numbered! {
    /// A line of a circuit before it is on a device. Once the circuit is routed, wire i lies on site i of its region.
    Wire, "q[{}]"
}

numbered! {
    /// A qubit of a device.
    PhysicalQubit, "${}"
}

impl CircuitBit {
    /// The wire that holds this bit, unless swaps have moved it.
    pub(crate) fn wire(self) -> Wire {
        Wire(self.0)
    }
}

/// A qubit and the value that it is tested for, or known to hold.
pub(crate) type Control<Q = Wire> = (Q, bool);
