//! The words of an LP file.

use std::iter::{Skip, Zip};
use std::ops::RangeFrom;
use std::str::Lines;

use crate::problem::Sense;
use crate::read::token::Token;

/// CPLEX's limit on the length of a name, which bounds every look ahead.
const LONGEST_NAME: usize = 255;
/// Nobody names a variable after a keyword of this many letters, such as `minimize`, though some do after `binary`.
const UNMISTAKABLE_KEYWORD: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LpSection {
    Objective(Sense),
    Constraints,
    Bounds,
    Binary,
    General,
    /// Something that a binary program cannot hold, unless the section is empty.
    Unsupported,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Word {
    Section(LpSection),
    /// A row's name, before its colon.
    Label,
    Name,
    Number,
    Relation(Relation),
    Symbol(char),
    EndOfFile,
}

const SECTIONS: [(&[&str], LpSection); 8] = [
    (&["minimize", "minimise", "minimum", "min"], LpSection::Objective(Sense::Min)),
    (&["maximize", "maximise", "maximum", "max"], LpSection::Objective(Sense::Max)),
    (
        &["subject to", "such that", "s.t.", "st.", "st", "lazy constraints", "user cuts"],
        LpSection::Constraints,
    ),
    (&["bounds", "bound"], LpSection::Bounds),
    (&["binaries", "binary", "bin"], LpSection::Binary),
    (&["general constraints", "semi-continuous", "semis", "semi", "sos", "pwlobj"], LpSection::Unsupported),
    (&["generals", "general", "gen", "integers", "integer"], LpSection::General),
    (&["end"], LpSection::End),
];

/// The section that `line` opens, and the rest of the line.
///
/// A variable may be called `bin` or `max`, so text may follow a keyword only if it cannot continue a row.
pub(super) fn section(line: &str) -> Option<(LpSection, &str)> {
    let after = |keyword: &str| {
        keyword.split(' ').try_fold(line, |rest, word| {
            let (start, rest) = rest.trim_start().split_at_checked(word.len())?;
            (start.eq_ignore_ascii_case(word) && !rest.starts_with(|c: char| !c.is_whitespace() && c != ':'))
                .then_some(rest.trim())
        })
    };
    let indented = line.starts_with(char::is_whitespace);
    SECTIONS.iter().find_map(|&(keywords, section)| {
        let (keyword, rest) = keywords.iter().find_map(|keyword| Some((keyword, after(keyword)?)))?;
        let sure = keyword.len() >= UNMISTAKABLE_KEYWORD;
        match rest {
            "" => Some((section, "")),
            ":" if sure || !indented => Some((section, "")),
            _ if sure => Some((section, rest.trim_start_matches(':'))),
            _ => (!indented && !rest.starts_with([':', '+', '-', '*', '^', '<', '>', '=']))
                .then_some((section, rest)),
        }
    })
}

/// A line without its comment.
pub(super) fn code(line: &str) -> &str {
    line.split('\\').next().unwrap_or_default()
}

pub(super) struct Lexer<'a> {
    lines: Zip<RangeFrom<usize>, Skip<Lines<'a>>>,
    rest: &'a str,
    pub(super) word: Word,
    pub(super) token: Token<'a>,
}

impl<'a> Lexer<'a> {
    /// Starts at the first word below line `skipped`.
    pub(super) fn new(text: &'a str, skipped: usize) -> Self {
        let mut lexer = Self {
            lines: (skipped + 1..).zip(text.lines().skip(skipped)),
            rest: "",
            word: Word::EndOfFile,
            token: Token::plain("", 1),
        };

        lexer.advance();
        lexer
    }

    /// Moves to the next word, and gives the one that it leaves.
    pub(super) fn advance(&mut self) -> Token<'a> {
        let left = self.token;
        (self.word, self.token.text) = self.scan();
        left
    }

    /// Moves on if the word is `word`.
    pub(super) fn take(&mut self, word: Word) -> Option<Token<'a>> {
        (self.word == word).then(|| self.advance())
    }

    fn scan(&mut self) -> (Word, &'a str) {
        self.rest = self.rest.trim_start();
        while self.rest.is_empty() {
            let Some((number, line)) = self.lines.next() else { return (Word::EndOfFile, "") };
            let line = code(line);
            self.token.line = number;
            if let Some((section, rest)) = section(line) {
                self.rest = rest;
                return (Word::Section(section), line.trim());
            }
            self.rest = line.trim_start();
            // At the start of a line, a label may be spelled in any way.
            if let Some((label, rest)) =
                self.rest.split_once(':').filter(|(label, _)| !label.trim_end().contains([' ', '\t']))
            {
                self.rest = rest;
                return (Word::Label, label.trim_end());
            }
        }
        let (word, length) = first_word(self.rest);
        let (text, rest) = self.rest.split_at(length);
        let labelled = rest.trim_start().strip_prefix(':').filter(|_| word == Word::Name);
        self.rest = labelled.unwrap_or(rest);
        (if labelled.is_some() { Word::Label } else { word }, text)
    }
}

/// The kind and the length of the word that starts `text`.
fn first_word(text: &str) -> (Word, usize) {
    match text.as_bytes() {
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Word::Relation(Relation::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Word::Relation(Relation::AtLeast), 2),
        [b'=', b'=', ..] => (Word::Relation(Relation::Equal), 2),
        [b'<', ..] => (Word::Relation(Relation::AtMost), 1),
        [b'>', ..] => (Word::Relation(Relation::AtLeast), 1),
        [b'=', ..] => (Word::Relation(Relation::Equal), 1),
        [b'-', b'>', ..] => (Word::Symbol('>'), 2),
        [symbol @ (b'+' | b'-' | b'*' | b'^' | b'/' | b'[' | b']' | b':'), ..] => {
            (Word::Symbol(*symbol as char), 1)
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Word::Number, number_length(text.as_bytes())),
        _ => (Word::Name, name_length(text)),
    }
}

/// A comma counts as part of a number, so that `0,5 x` is not taken for 0 times the variable `,5`.
fn number_length(bytes: &[u8]) -> usize {
    let run = |from: usize, marks: &[u8]| {
        from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit() || marks.contains(byte)).count()
    };
    let mantissa = run(0, b".,");
    match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            run(mantissa + 2, b"")
        }
        _ => mantissa,
    }
}

/// Brackets that open inside a name belong to it, with whatever they hold: `x[0]`, `flow(a-b)`.
fn name_length(text: &str) -> usize {
    let (mut depth, mut opened) = (0usize, 0);
    for (place, c) in text.char_indices() {
        match c {
            '[' | '(' => (depth, opened) = (depth + 1, if depth == 0 { place } else { opened }),
            ']' | ')' if depth > 0 => depth -= 1,
            _ if depth > 0 && place - opened > LONGEST_NAME => break,
            _ if depth > 0 => {}
            _ if c.is_whitespace() || "+-*^<>=:]".contains(c) => return place,
            _ => {}
        }
    }
    if depth > 0 { text.find(char::is_whitespace).unwrap_or(text.len()) } else { text.len() }
}
