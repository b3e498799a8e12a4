//! The statements that both versions of OpenQASM come down to.

use std::f64::consts::{PI, TAU};

use super::tokens::{Token, Tokens};
use crate::base::{Error, Result, text::quoted};
use crate::circuit::Angle;

/// The most numbers, names and signs in one angle. It bounds every recursion over an expression.
const LARGEST_EXPRESSION: usize = 64;

pub(super) enum Statement {
    Include,
    Qubits(String, usize),
    Bits(String, usize),
    Input(String),
    Define(String, Definition),
    Call(Call),
    Measure { qubit: Operand, bit: Operand },
    Barrier,
}

pub(super) struct Definition {
    pub(super) parameters: Vec<String>,
    pub(super) qubits: Vec<String>,
    pub(super) body: Vec<Call>,
}

pub(super) struct Call {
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

/// The error for a token that does not belong where it stands.
pub(super) fn unexpected(found: Token, wanted: &str) -> Error {
    Error::input(format!("expected {wanted}, found {}", found.description()))
}

impl Expression {
    /// Reads one from `tokens`. Each token that it uses goes through `seen`, which may replace or refuse it.
    pub(super) fn read<'a>(
        tokens: &mut Tokens<'a>,
        seen: &mut dyn FnMut(Token<'a>) -> Result<Token<'a>>,
    ) -> Result<Self> {
        Reader { tokens, seen, room: LARGEST_EXPRESSION }.chain(['+', '-'])
    }

    pub(super) fn evaluate(&self, lookup: &impl Fn(&str) -> Option<Angle>) -> Result<Angle> {
        let constant = |name: &str| [("pi", PI), ("tau", TAU)].into_iter().find(|known| known.0 == name);
        let angle = match self {
            Self::Number(value) => Angle::from(*value),
            Self::Name(name) => (lookup(name).or_else(|| Some(constant(name)?.1.into())))
                .ok_or_else(|| Error::input(format!("{} is not declared; declare it first", quoted(name))))?,
            Self::Negative(inner) => -inner.evaluate(lookup)?,
            Self::Binary(left, operator, right) => {
                combine(left.evaluate(lookup)?, *operator, right.evaluate(lookup)?).ok_or_else(|| {
                    Error::input(
                        "this angle is not linear in one parameter; write it like `2.0*beta_0 + 0.5`",
                    )
                })?
            }
        };
        if !(angle.constant.is_finite() && angle.scaled.is_none_or(|(factor, _)| factor.is_finite())) {
            return Err(Error::input("this angle is not finite; look for a division by zero or an overflow"));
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

struct Reader<'a, 'b> {
    tokens: &'b mut Tokens<'a>,
    seen: &'b mut dyn FnMut(Token<'a>) -> Result<Token<'a>>,
    room: usize,
}

impl<'a> Reader<'a, '_> {
    fn next(&mut self) -> Result<Token<'a>> {
        let too_long = || Error::input("this angle is too long an expression; write it as one number");
        self.room = self.room.checked_sub(1).ok_or_else(too_long)?;
        (self.seen)(self.tokens.advance()?)
    }

    /// Terms that `+` and `-` join, or factors that `*` and `/` join.
    fn chain(&mut self, operators: [char; 2]) -> Result<Expression> {
        let part =
            |reader: &mut Self| if operators[0] == '+' { reader.chain(['*', '/']) } else { reader.factor() };
        let mut chain = part(self)?;
        while let Token::Mark(operator) = self.tokens.current
            && operators.contains(&operator)
        {
            self.next()?;
            chain = Expression::Binary(Box::new(chain), operator, Box::new(part(self)?));
        }
        Ok(chain)
    }

    fn factor(&mut self) -> Result<Expression> {
        match self.next()? {
            Token::Integer(value) => Ok(Expression::Number(value.into())),
            Token::Real(value) => Ok(Expression::Number(value)),
            Token::Word(name) => Ok(Expression::Name(name.into())),
            Token::Mark('-') => Ok(Expression::Negative(Box::new(self.factor()?))),
            Token::Mark('(') => {
                let inner = self.chain(['+', '-'])?;
                match self.next()? {
                    Token::Mark(')') => Ok(inner),
                    other => Err(unexpected(other, "`)`")),
                }
            }
            other => Err(unexpected(other, "an angle")),
        }
    }
}
