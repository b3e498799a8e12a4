//! The words of OpenQASM.

use crate::base::{Error, Result, text::quoted};
use crate::verify::error::CircuitFileError;

/// In bytes. It is far beyond any real name, and bounds what the outside parsers are handed.
const LONGEST_WORD: usize = 1100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lexeme<'a> {
    Word(&'a str),
    /// Of at most nine digits, so that it fits every integer type of the outside parsers.
    Integer(u32),
    Real(f64),
    /// `$n`.
    Physical(u32),
    /// Without its quotes.
    Text(&'a str),
    Mark(char),
    Arrow,
    End,
}

impl Lexeme<'_> {
    /// A spelling that both outside parsers read, if they know the token at all.
    pub(super) fn spelling(self) -> String {
        match self {
            Self::Word(word) => word.into(),
            Self::Integer(value) => value.to_string(),
            Self::Real(value) if value.fract() == 0.0 => format!("{value}.0"),
            Self::Real(value) => value.to_string(),
            Self::Physical(index) => format!("${index}"),
            Self::Text(text) => format!("\"{text}\""),
            Self::Mark(mark) => mark.into(),
            Self::Arrow => "->".into(),
            Self::End => String::new(),
        }
    }

    /// For messages.
    pub(super) fn description(self) -> String {
        if self == Self::End { "the end of the file".into() } else { quoted(&self.spelling()) }
    }

    /// The error for this token where something else belongs.
    pub(super) fn in_place_of(self, wanted: &str) -> Error {
        CircuitFileError::Expected { wanted: wanted.into(), found: self.description() }.into()
    }
}

/// The tokens of a text, with one of them in view.
pub(super) struct Lexemes<'a> {
    rest: &'a str,
    pub(super) current: Lexeme<'a>,
    /// The line of `current`.
    pub(super) line: usize,
}

impl<'a> Lexemes<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let mut tokens = Self { rest: text, current: Lexeme::End, line: 1 };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Gives the token in view, and moves on.
    pub(super) fn advance(&mut self) -> Result<Lexeme<'a>> {
        let next = self.skip_blanks().and_then(|()| self.read()).map_err(|error| error.at_line(self.line))?;
        Ok(std::mem::replace(&mut self.current, next))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn take_while(&mut self, mut belongs: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take_while(|c| matches!(c, ' ' | '\t' | '\r' | '\n'));
            if self.rest.starts_with("//") {
                self.take_while(|c| c != '\n' && c != '\r');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = CircuitFileError::Unclosed { what: "comment", end: "*/" };
                self.take(comment.find("*/").ok_or(unclosed)? + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn read(&mut self) -> Result<Lexeme<'a>> {
        let Some(first) = self.rest.chars().next() else { return Ok(Lexeme::End) };
        match first {
            '0'..='9' | '.' => self.number(),
            'a'..='z' | 'A'..='Z' | '_' => match self.take_while(|c| c.is_ascii_alphanumeric() || c == '_') {
                word if word.len() <= LONGEST_WORD => Ok(Lexeme::Word(word)),
                word => Err(CircuitFileError::LongName { name: word.into() }.into()),
            },
            '$' => {
                self.take(1);
                match self.number() {
                    Ok(Lexeme::Integer(index)) => Ok(Lexeme::Physical(index)),
                    _ => Err(Lexeme::Mark('$').in_place_of("a physical qubit such as `$4`")),
                }
            }
            '"' => {
                self.take(1);
                let text = self.take_while(|c| c != '"' && c != '\n');
                if !self.rest.starts_with('"') {
                    return Err(CircuitFileError::Unclosed { what: "quotation", end: "\"" }.into());
                }
                self.take(1);
                Ok(Lexeme::Text(text))
            }
            '-' if self.rest.starts_with("->") => {
                self.take(2);
                Ok(Lexeme::Arrow)
            }
            _ => {
                self.take(first.len_utf8());
                Ok(if first == 'π' { Lexeme::Word("pi") } else { Lexeme::Mark(first) })
            }
        }
    }

    fn number(&mut self) -> Result<Lexeme<'a>> {
        let mut previous = ' ';
        let text = self.take_while(|c| {
            let after_exponent = matches!(std::mem::replace(&mut previous, c), 'e' | 'E');
            c.is_ascii_alphanumeric() || matches!(c, '.' | '_') || after_exponent && matches!(c, '+' | '-')
        });
        match (text.parse(), text.parse::<f64>()) {
            (Ok(value), _) if text.len() <= 9 => Ok(Lexeme::Integer(value)),
            (_, Ok(value)) if value.is_finite() => Ok(Lexeme::Real(value)),
            _ => Err(Lexeme::Word(text).in_place_of("a finite decimal number such as 0.25")),
        }
    }
}
