//! The statements that both versions of OpenQASM come down to.

use std::f64::consts::{PI, TAU};

use super::tokens::{Lexeme, Lexemes};
use crate::base::Result;
use crate::circuit::Angle;
use crate::verify::error::CircuitFileError;

/// The most numbers, names and signs in one angle. It bounds every recursion over an expression.
const LARGEST_EXPRESSION: usize = 64;

pub(super) enum Statement {
    Include,
    Qubits(String, usize),
    Bits(String, usize),
    Input(String),
    Define(String, ParsedDefinition),
    Call(ParsedCall),
    Measure { qubit: Operand, bit: Operand },
    Barrier,
}

pub(super) struct ParsedDefinition {
    pub(super) parameters: Vec<String>,
    pub(super) qubits: Vec<String>,
    pub(super) body: Vec<ParsedCall>,
}

pub(super) struct ParsedCall {
    /// Whether it has an odd number of `inv @`.
    pub(super) is_inverted: bool,
    /// Runs of controls: how many, and the value that they must hold.
    pub(super) controls: Vec<(usize, bool)>,
    pub(super) name: String,
    pub(super) angles: Vec<Expression>,
    pub(super) operands: Vec<Operand>,
}

pub(super) enum Operand {
    Named(String),
    Indexed(String, usize),
    Physical(usize),
}

pub(super) enum Expression {
    Number(f64),
    Name(String),
    Negative(Box<Self>),
    /// With one of `+ - * /`.
    Binary(Box<Self>, char, Box<Self>),
}

impl Expression {
    /// Reads one from `tokens`. Each token that it uses goes through `seen`, which may replace or refuse it.
    pub(super) fn read<'a>(
        tokens: &mut Lexemes<'a>,
        seen: &mut dyn FnMut(Lexeme<'a>) -> Result<Lexeme<'a>>,
    ) -> Result<Self> {
        ExpressionReader { tokens, seen, room: LARGEST_EXPRESSION }.chain(['+', '-'])
    }

    pub(super) fn evaluate(&self, lookup: &dyn Fn(&str) -> Option<Angle>) -> Result<Angle> {
        let angle = match self {
            Self::Number(value) => Angle::from(*value),
            Self::Name(name) => match (lookup(name), name.as_str()) {
                (Some(angle), _) => angle,
                (None, "pi") => PI.into(),
                (None, "tau") => TAU.into(),
                (None, _) => return Err(CircuitFileError::Undeclared { name: name.clone() }.into()),
            },
            Self::Negative(inner) => -inner.evaluate(lookup)?,
            Self::Binary(left, operator, right) => {
                combine(left.evaluate(lookup)?, *operator, right.evaluate(lookup)?)
                    .ok_or(CircuitFileError::NonlinearAngle)?
            }
        };
        if !angle.is_finite() {
            return Err(CircuitFileError::InfiniteAngle.into());
        }
        Ok(angle)
    }
}

fn combine(left: Angle, operator: char, right: Angle) -> Option<Angle> {
    match (operator, left.value(), right.value()) {
        ('+', ..) => left.checked_add(right),
        ('-', ..) => left.checked_add(-right),
        ('*', Some(factor), _) => Some(right * factor),
        ('*', _, Some(factor)) => Some(left * factor),
        ('/', _, Some(divisor)) => Some(Angle {
            constant: left.constant / divisor,
            scaled: left.scaled.map(|(factor, parameter)| (factor / divisor, parameter)),
        }),
        _ => None,
    }
}

struct ExpressionReader<'a, 'b> {
    tokens: &'b mut Lexemes<'a>,
    seen: &'b mut dyn FnMut(Lexeme<'a>) -> Result<Lexeme<'a>>,
    room: usize,
}

impl<'a> ExpressionReader<'a, '_> {
    fn next(&mut self) -> Result<Lexeme<'a>> {
        self.room = self.room.checked_sub(1).ok_or(CircuitFileError::LongAngle)?;
        (self.seen)(self.tokens.advance()?)
    }

    /// Terms that `+` and `-` join, or factors that `*` and `/` join.
    fn chain(&mut self, operators: [char; 2]) -> Result<Expression> {
        let part =
            |reader: &mut Self| if operators[0] == '+' { reader.chain(['*', '/']) } else { reader.factor() };
        let mut chain = part(self)?;
        while let Lexeme::Mark(operator) = self.tokens.current
            && operators.contains(&operator)
        {
            self.next()?;
            chain = Expression::Binary(Box::new(chain), operator, Box::new(part(self)?));
        }
        Ok(chain)
    }

    fn factor(&mut self) -> Result<Expression> {
        match self.next()? {
            Lexeme::Integer(value) => Ok(Expression::Number(value.into())),
            Lexeme::Real(value) => Ok(Expression::Number(value)),
            Lexeme::Word(name) => Ok(Expression::Name(name.into())),
            Lexeme::Mark('-') => Ok(Expression::Negative(Box::new(self.factor()?))),
            Lexeme::Mark('(') => {
                let inner = self.chain(['+', '-'])?;
                match self.next()? {
                    Lexeme::Mark(')') => Ok(inner),
                    other => Err(other.in_place_of("`)`")),
                }
            }
            other => Err(other.in_place_of("an angle")),
        }
    }
}
