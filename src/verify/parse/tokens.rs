//! The words of OpenQASM.

use crate::base::{Error, Result, text::quoted};

const LONGEST_WORD: usize = 1100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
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

impl Token<'_> {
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
}

/// The tokens of a text, with one of them in view.
pub(super) struct Tokens<'a> {
    rest: &'a str,
    pub(super) current: Token<'a>,
    /// The line of `current`.
    pub(super) line: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let mut tokens = Self { rest: text, current: Token::End, line: 1 };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Gives the token in view, and moves on.
    pub(super) fn advance(&mut self) -> Result<Token<'a>> {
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
                let unclosed = || Error::input("this comment is never closed; end it with `*/`");
                self.take(comment.find("*/").ok_or_else(unclosed)? + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn read(&mut self) -> Result<Token<'a>> {
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        match first {
            '0'..='9' | '.' => self.number(),
            'a'..='z' | 'A'..='Z' | '_' => match self.take_while(|c| c.is_ascii_alphanumeric() || c == '_') {
                word if word.len() <= LONGEST_WORD => Ok(Token::Word(word)),
                word => Err(Error::input(format!("the name {} is too long; shorten it", quoted(word)))),
            },
            '$' => {
                self.take(1);
                match self.number() {
                    Ok(Token::Integer(index)) => Ok(Token::Physical(index)),
                    _ => Err(Error::input("`$` needs the number of a qubit, as in `$4`")),
                }
            }
            '"' => {
                self.take(1);
                let text = self.take_while(|c| c != '"' && c != '\n');
                if !self.rest.starts_with('"') {
                    return Err(Error::input("this quotation is never closed; end it with `\"`"));
                }
                self.take(1);
                Ok(Token::Text(text))
            }
            '-' if self.rest.starts_with("->") => {
                self.take(2);
                Ok(Token::Arrow)
            }
            _ => {
                self.take(first.len_utf8());
                Ok(if first == 'π' { Token::Word("pi") } else { Token::Mark(first) })
            }
        }
    }

    fn number(&mut self) -> Result<Token<'a>> {
        let mut previous = ' ';
        let text = self.take_while(|c| {
            let after_exponent = matches!(std::mem::replace(&mut previous, c), 'e' | 'E');
            c.is_ascii_alphanumeric() || matches!(c, '.' | '_') || after_exponent && matches!(c, '+' | '-')
        });
        match (text.parse(), text.parse::<f64>()) {
            (Ok(value), _) if text.len() <= 9 => Ok(Token::Integer(value)),
            (_, Ok(value)) if value.is_finite() => Ok(Token::Real(value)),
            _ => Err(Error::input(format!("{} is not a finite decimal number, such as 0.25", quoted(text)))),
        }
    }
}
