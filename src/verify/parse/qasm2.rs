//! OpenQASM 2, through the `qasm` crate.
//!
//! That parser keeps numbers as `f32`, which would blur every angle by 6e-8 of its size. It keeps names
//! as they are, so each real number goes through it as a name that spells the number's bits.

use qasm::{Argument, AstNode};

use super::screen::Screen;
use super::syntax::{Expression, Operand, ParsedCall, ParsedDefinition, Statement};
use super::tokens::{Lexeme, Lexemes};
use crate::base::Result;
use crate::verify::error::CircuitFileError::NotQasm2;

/// Gives each statement, with its line, to `accept`.
pub(super) fn read(mut screen: Screen, mut accept: impl FnMut(Statement, usize) -> Result<()>) -> Result<()> {
    while let Some(screened) = screen.next()? {
        let statement = parse(&screened.tokens).map_err(|error| error.at_line(screened.line))?;
        accept(statement, screened.line)?;
    }
    Ok(())
}

fn disguised(token: &Lexeme) -> String {
    match token {
        Lexeme::Real(value) => format!("_{:x}", value.to_bits()),
        _ => token.spelling(),
    }
}

fn undisguised(token: Lexeme) -> Result<Lexeme> {
    match token {
        Lexeme::Word(word) if word.starts_with('_') => u64::from_str_radix(&word[1..], 16)
            .map(|bits| Lexeme::Real(f64::from_bits(bits)))
            .map_err(|_| NotQasm2.into()),
        _ => Ok(token),
    }
}

fn parse(tokens: &[Lexeme]) -> Result<Statement> {
    if tokens.first() == Some(&Lexeme::Word("include")) {
        return Ok(Statement::Include);
    }
    let words: Vec<String> = tokens.iter().map(disguised).collect();
    let trees =
        qasm::parse(&mut qasm::lex(&format!("OPENQASM 2.0; {}", words.join(" ")))).map_err(|_| NotQasm2)?;
    Ok(match trees.into_iter().next().ok_or(NotQasm2)? {
        AstNode::QReg(name, size) => Statement::Qubits(name, size as usize),
        AstNode::CReg(name, size) => Statement::Bits(name, size as usize),
        AstNode::Barrier(_) => Statement::Barrier,
        AstNode::Measure(qubit, bit) => Statement::Measure { qubit: operand(qubit), bit: operand(bit) },
        AstNode::Gate(name, qubits, parameters, body) => {
            let body = body.into_iter().map(call).collect::<Result<_>>()?;
            Statement::Define(name, ParsedDefinition { parameters, qubits, body })
        }
        other => Statement::Call(call(other)?),
    })
}

fn call(tree: AstNode) -> Result<ParsedCall> {
    let AstNode::ApplyGate(name, operands, angles) = tree else { return Err(NotQasm2.into()) };
    let angle = |text: &String| Expression::read(&mut Lexemes::new(text)?, &mut undisguised);
    Ok(ParsedCall {
        is_inverted: false,
        controls: Vec::new(),
        name,
        angles: angles.iter().map(angle).collect::<Result<_>>()?,
        operands: operands.into_iter().map(operand).collect(),
    })
}

fn operand(argument: Argument) -> Operand {
    match argument {
        Argument::Qubit(name, index) => Operand::Indexed(name, index as usize),
        Argument::Register(name) => Operand::Named(name),
    }
}
