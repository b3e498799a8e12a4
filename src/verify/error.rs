//! Why a circuit file cannot be read, and how it can differ from its report.

use super::parse::{DEEPEST_DEFINITION, WIDEST_REGISTER};
use crate::ansatz::Algorithm;
use crate::base::text::{count, number, quoted};
use crate::base::{Action, Diagnostic, Error, ErrorKind, Front, Setting};

/// A file that is no circuit, or one beyond what is read.
#[derive(Debug, thiserror::Error)]
pub(super) enum CircuitFileError {
    #[error("is not UTF-8 text")]
    NotText,
    #[error("a circuit starts with `OPENQASM 3.0;` or `OPENQASM 2.0;`, or is IonQ's JSON")]
    NoHeader,
    #[error("this is not IonQ's native JSON ({cause})")]
    NotIonqJson { cause: String },
    #[error("`qubits` must be 1 to {WIDEST_REGISTER}, not {qubits}")]
    IonqWidth { qubits: usize },
    #[error("gate {number} of `circuit`: {fault}")]
    IonqGate { number: usize, fault: IonqGateFault },

    #[error("expected {wanted}, found {found}")]
    Expected { wanted: String, found: String },
    #[error("this {what} is never closed; end it with `{end}`")]
    Unclosed { what: &'static str, end: &'static str },
    #[error("the name {} is too long; shorten it", quoted(name))]
    LongName { name: String },
    #[error("this statement has over {limit} words and signs; split it")]
    LongStatement { limit: usize },
    #[error("declarations and definitions take over 1 MiB; write the gates out instead")]
    LongPrelude,
    #[error("only \"{known}\" can be included, not {found}; put its definitions into this file")]
    Include { known: &'static str, found: String },
    #[error(
        "{} is not supported here; a circuit may hold registers, gates and their definitions, `ctrl` and `negctrl`, \
         `input float` parameters, barriers and final measurements",
        quoted(word)
    )]
    ReservedWord { word: String },
    #[error("this gate follows the verbatim box; move it inside")]
    GateAfterBox,
    #[error("this statement is not supported in a circuit file")]
    Unsupported,
    #[error("this statement is not valid OpenQASM 2")]
    NotQasm2,
    #[error("this is not valid OpenQASM 3: {cause}")]
    NotQasm3 { cause: String },
    #[error("{} has the wrong type for its place", quoted(text))]
    WrongType { text: String },
    #[error("{} is not declared; declare it first", quoted(name))]
    Undeclared { name: String },
    #[error("{} is declared twice; rename or remove one", quoted(name))]
    Redeclared { name: String },

    #[error("this angle is too long an expression; write it as one number")]
    LongAngle,
    #[error("this angle is not linear in one parameter; write it like `2.0*beta_0 + 0.5`")]
    NonlinearAngle,
    #[error("this angle is not finite; look for a division by zero or an overflow")]
    InfiniteAngle,
    #[error("OpenQASM 3 rounds a quotient of integers, so that `1/2` is 0; write `1.0/2`")]
    IntegerQuotient,
    #[error("the input {} must be named like `beta_0` or `gamma_0`", quoted(name))]
    InputName { name: String },

    #[error("{what} holds 1 to {WIDEST_REGISTER} bits or qubits, not {size}")]
    Width { what: &'static str, size: usize },
    #[error("this is a second register of bits; measure into one")]
    SecondBitRegister,
    #[error("declared qubits and physical qubits (`$n`) cannot be mixed; use one kind")]
    MixedQubits,
    #[error("{} needs an index; name one qubit, as in `q[0]`", quoted(name))]
    NoIndex { name: String },
    #[error("{} has {}, so there is no index {index}", quoted(register), count(*size, "place"))]
    IndexBeyond { register: String, size: usize, index: usize },
    #[error("this qubit is measured already; a measurement must be its last operation")]
    UsedAfterMeasurement,
    #[error("a measurement needs a declared bit, as in `c[0]`")]
    NoBit,
    #[error("bit {bit} is written twice; give each qubit a bit of its own")]
    WrittenTwice { bit: usize },
    #[error("no register of bits is declared; the file may be cut short")]
    NoBitRegister,
    #[error("bit {bit} is never measured; the file may be cut short")]
    NeverMeasured { bit: usize },

    #[error("the gate {} is not defined; define it first, or include the standard gates", quoted(name))]
    UnknownGate { name: String },
    #[error("{} is redefined after its use; rename it", quoted(name))]
    RedefinedAfterUse { name: String },
    #[error("two arguments of this gate have one name; rename one")]
    RepeatedArgument,
    #[error("a gate cannot call itself; rename it")]
    Recursion,
    #[error("a gate's definition can act only on that gate's own arguments")]
    ForeignOperand,
    #[error("definitions nest over {DEEPEST_DEFINITION} deep; write the gates out")]
    DeepDefinition,
    #[error("the circuit expands to too many gates to be read; nest fewer definitions")]
    TooManyGates,
    #[error("the gate gets a wrong number of angles: {}", quoted(text))]
    AngleCount { text: String },
    #[error("{} takes {} here, but gets {found}", quoted(name), count(*wanted, what))]
    ArgumentCount { name: String, what: &'static str, wanted: usize, found: usize },
    #[error("{} gets the same qubit twice", quoted(name))]
    RepeatedQubit { name: String },
    #[error("a modifier needs at least one control; remove it")]
    NoControl,
    #[error("controls on {} are not supported; use them on Pauli, rotation and phase gates", quoted(name))]
    Uncontrollable { name: String },
}

impl CircuitFileError {
    pub(super) fn at_line(self, line: usize) -> Error {
        Error::from(self).at_line(line)
    }
}

impl Diagnostic for CircuitFileError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let [qasm, json] = [Action::WriteQasm, Action::WriteIonqJson].map(|action| front.action(action));
        match self {
            Self::NotText | Self::NoHeader => Some(format!("give the file that {qasm} or {json} wrote")),
            Self::NotIonqJson { .. } => Some(format!("give the file that {json} wrote")),
            _ => None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum IonqGateFault {
    #[error("qubit {qubit} is outside the {qubits} that `qubits` declares")]
    QubitBeyond { qubit: u32, qubits: usize },
    #[error("qubit {qubit} is named twice")]
    RepeatedQubit { qubit: u32 },
    #[error("the {what} {turns:?} is outside {range}; {what}s are in turns")]
    OutOfRange { what: &'static str, turns: f64, range: &'static str },
}

/// A circuit that its target would refuse.
#[derive(Debug, thiserror::Error)]
#[error("this is no circuit for {target}: {objection}; compile for that target")]
pub(super) struct Illegal {
    pub(super) target: String,
    pub(super) objection: Objection,
}

impl Diagnostic for Illegal {}

#[derive(Debug, thiserror::Error)]
pub(super) enum Objection {
    #[error("it is IonQ's JSON")]
    IonqJson,
    #[error("it has a verbatim box, which is for IonQ's native gates")]
    Verbatim,
    #[error("it names a device's physical qubits")]
    Physical,
    #[error("it does not name physical qubits (`$n`)")]
    NotPhysical,
    #[error("it has {qubits} qubits, and the limit is {limit}")]
    TooWide { qubits: usize, limit: usize },
    #[error("{} {fault}", quoted(name))]
    Gate { name: String, fault: &'static str },
}

/// A way in which a sound file differs from its report.
#[derive(Debug, thiserror::Error)]
pub(super) enum Mismatch {
    #[error("the report is of a {algorithm} run that has no circuit")]
    NoCircuit { algorithm: Algorithm },
    #[error("it measures {}, and the report has {stated}", count(*found, "bit"))]
    Bits { found: usize, stated: usize },
    #[error("it has the input {}, and the report has {}", quoted(name), count(*layers, "layer"))]
    Input { name: String, layers: usize },
    #[error("its {what} is {found}, and the report states {stated}")]
    Size { what: &'static str, found: usize, stated: usize },
    #[error("it measures other qubits than the report's layout states")]
    Layout,
    #[error(
        "its outcomes are not those of the report's ansatz: their total variation distance is {distance:.1e}, and \
         the tolerance {tolerance:.0e}"
    )]
    Outcomes { distance: f64, tolerance: f64 },
    #[error("its {name} is {}, and the report predicts {}", number(*found), number(*stated))]
    Figure { name: &'static str, found: f64, stated: f64 },
}

impl Diagnostic for Mismatch {
    fn way_out(&self, _front: &dyn Front) -> Option<String> {
        Some("use the circuit and the report of one compilation".into())
    }
}

/// A circuit that a simulator had to give up on.
#[derive(Debug, thiserror::Error)]
#[error("not verified: its gates and size are right, but its outcomes could not be simulated")]
pub(super) struct Unverified {
    pub(super) limit: Error,
}

impl Diagnostic for Unverified {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Failure
    }

    fn statement(&self, front: &dyn Front) -> String {
        format!("{self} ({})", self.limit.worded(front))
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let qubits = front.name(Setting::Qubits);
        Some(format!("compile with a smaller {qubits} for a circuit that can be checked in full"))
    }
}
