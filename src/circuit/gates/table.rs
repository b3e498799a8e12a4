//! The table of gates on one and on two qubits.
//!
//! To add a gate, write its [`OneQubitGate`] or [`TwoQubitGate`] in a file of this folder, and give it a line
//! here. The passes, the simulator, the router, the writers and the tests' random circuits all read the table.

use super::properties::{OneQubitGate, TwoQubitGate, gate_table};
use crate::circuit::{Angle, Control, Wire};

gate_table! {
    one_qubit {
        X => super::one_qubit::X,
        H => super::one_qubit::H,
        Sx => super::one_qubit::SX,
        Rx(angle: Angle) => super::one_qubit::RX,
        Ry(angle: Angle) => super::one_qubit::RY,
        Rz(angle: Angle) => super::one_qubit::RZ,
    }
    two_qubit {
        Cx => super::two_qubit::CX,
        Cz => super::two_qubit::CZ,
        Ecr => super::two_qubit::ECR,
        Swap => super::two_qubit::SWAP,
        Zz(angle: Angle) => super::two_qubit::ZZ,
        Xy(angle: Angle) => super::two_qubit::XY,
    }
}
