//! Words of a file, and the numbers that they spell.

use super::error::ReadError;
use crate::base::{Error, Result};

/// No program writes a longer number, so a longer word is not tried as one with thousands marks.
const LONGEST_NUMBER: usize = 64;
/// Just below 2⁵³, up to which an `f64` holds every whole number.
const LARGEST_WHOLE: f64 = 9e15;

/// What a file's own numbers say about `1,234` and `1.234`, which cannot speak for themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// A point is the decimal mark, and `1,234` is refused.
    Plain,
    /// A point is the decimal mark, and commas group thousands.
    Point,
    /// A comma is the decimal mark, and points group thousands.
    Comma,
    /// Either is a decimal mark, and nothing groups thousands.
    Either,
    /// Both occur as decimal marks, so both spellings are refused.
    Mixed,
}

const GROUPING_BLANKS: [char; 3] = ['\u{a0}', '\u{202f}', '\u{2009}'];

/// Whether `text` is digits in groups of three, such as `12,345,678` for the mark `,`.
fn is_grouped(text: &str, mark: &[char]) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.trim_start_matches(['+', '-']).split_once(mark) else { return false };
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3 && digits(group))
}

/// The value of `text` if `decimal` is its decimal mark.
fn value_with(text: &str, decimal: char) -> Option<f64> {
    let grouping = if decimal == ',' { '.' } else { ',' };
    let marks = [grouping, GROUPING_BLANKS[0], GROUPING_BLANKS[1], GROUPING_BLANKS[2]];
    let text = text.replace('\u{2212}', "-");
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
    let whole = if is_grouped(whole, &marks) { whole.replace(marks, "") } else { whole.to_string() };
    if whole.contains(grouping) {
        return None;
    }
    if text.contains(decimal) { format!("{whole}.{fraction}") } else { whole }.parse().ok()
}

/// The values of `text` with a decimal point and with a decimal comma.
fn readings(text: &str) -> (Option<f64>, Option<f64>) {
    if text.len() > LONGEST_NUMBER || !text.ends_with(|c: char| c.is_ascii_digit()) {
        return (None, None);
    }
    (value_with(text, '.'), value_with(text, ','))
}

/// Whether `text` spells a number in any notation.
pub(super) fn is_number(text: &str) -> bool {
    let may_be = |c: char| c.is_ascii_digit() || "+-.,\u{2212}".contains(c);
    text.parse::<f64>().is_ok() || (text.starts_with(may_be) && readings(text) != (None, None))
}

/// The whole number that `text` spells, also as `12.0` or `1.2e1`.
pub(super) fn integer(text: &str) -> Option<i64> {
    text.parse().ok().or_else(|| whole(text.strip_suffix(",0").unwrap_or(text).parse().ok()?))
}

fn whole(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() < LARGEST_WHOLE).then_some(value as i64)
}

/// Gathers what the numbers of a file say about its decimal mark.
#[derive(Default)]
pub(super) struct MarkEvidence {
    point: bool,
    comma: bool,
    grouping: bool,
}

impl MarkEvidence {
    pub(super) fn see(&mut self, text: &str) {
        if !text.contains(',') && (self.point || !text.contains('.')) {
            return;
        }
        match readings(text) {
            (Some(_), None) => self.point = true,
            (None, Some(_)) => self.comma = true,
            _ => return,
        }
        self.grouping |= text.contains('.') && text.contains(',');
    }

    /// Only spreadsheets group thousands, and they separate cells by semicolons where the decimal mark is a comma.
    pub(super) fn notation(&self, separator: Option<char>) -> Notation {
        match (self.point, self.comma) {
            (true, true) => Notation::Mixed,
            (false, true) if separator.is_some() || self.grouping => Notation::Comma,
            (false, true) => Notation::Either,
            (true, false) if separator.is_some() || self.grouping => Notation::Point,
            (false, false) if separator == Some(';') => Notation::Either,
            _ => Notation::Plain,
        }
    }
}

/// A word and its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) line: usize,
    pub(super) notation: Notation,
}

impl<'a> Token<'a> {
    /// A word of a format that knows only the decimal point.
    pub(super) fn plain(text: &'a str, line: usize) -> Self {
        Self { text, line, notation: Notation::Plain }
    }

    /// The error for finding this word in place of `what`.
    pub(super) fn unexpected(self, what: &str) -> Error {
        ReadError::Expected { wanted: what.into(), found: self.text.into() }.at(self.line)
    }

    /// A finite number. `what` names it, with its article.
    pub(super) fn number(self, what: &'static str) -> Result<f64> {
        let value = match self.text.parse() {
            Ok(value) if !matches!(self.notation, Notation::Comma | Notation::Mixed) => value,
            direct => match (readings(self.text), self.notation) {
                ((None, None), _) => direct.map_err(|_| self.unexpected(what))?,
                ((Some(value), None) | (None, Some(value)), _) => value,
                ((Some(point), Some(comma)), _) if point == comma => point,
                ((Some(value), _), Notation::Point) => value,
                ((_, Some(value)), Notation::Comma | Notation::Either) => value,
                ((Some(point), Some(comma)), _) => {
                    return Err(
                        ReadError::AmbiguousNumber { found: self.text.into(), point, comma }.at(self.line)
                    );
                }
            },
        };
        if value.is_finite() {
            Ok(value)
        } else {
            Err(ReadError::NotFinite { what, found: self.text.into() }.at(self.line))
        }
    }

    /// The whole number in the file's notation, where `1.000` may be a thousand.
    fn whole(self) -> Option<i64> {
        self.text.parse().ok().or_else(|| whole(self.number("").ok()?))
    }

    pub(super) fn integer(self, what: &str) -> Result<i64> {
        self.whole().ok_or_else(|| self.unexpected(what))
    }

    /// A header's count of `things`, up to `limit`.
    pub(super) fn count(self, things: &'static str, limit: usize) -> Result<usize> {
        match self.number("").ok().filter(|value| *value >= 0.0 && value.fract() == 0.0) {
            Some(value) if value <= limit as f64 => Ok(value as usize),
            Some(_) => Err(ReadError::ClaimsTooMany { claim: self.text.into(), things, limit }.at(self.line)),
            None => Err(self.unexpected(&format!("the number of {things}"))),
        }
    }

    /// The index from 0 of one of `size` things, which the file numbers from `first`.
    pub(super) fn index(self, thing: &'static str, first: usize, size: usize) -> Result<usize> {
        let id = self.whole().ok_or_else(|| self.unexpected(&format!("a {thing} number")))?;
        let index = usize::try_from(id).ok().and_then(|id| id.checked_sub(first));
        let out_of_range = || ReadError::OutOfRange { thing, id, size, first }.at(self.line);
        index.filter(|&index| index < size).ok_or_else(out_of_range)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, others: &[&str], separator: Option<char>) -> Option<f64> {
        let mut evidence = MarkEvidence::default();
        for cell in others.iter().chain([&text]) {
            evidence.see(cell);
        }
        Token { text, line: 1, notation: evidence.notation(separator) }.number("a number").ok()
    }

    #[test]
    fn the_other_numbers_of_a_file_settle_an_ambiguous_one() {
        assert_eq!(read("1,234", &["0,5"], Some('\t')), Some(1.234));
        assert_eq!(read("1,234", &["0.5"], Some(',')), Some(1234.0));
        assert_eq!(read("1,234", &[], Some(';')), Some(1.234));
        assert_eq!(read("1.234", &["0,5"], Some(';')), Some(1234.0));
        assert_eq!(read("1.234", &[], Some(';')), Some(1.234));
        assert_eq!(read("1,234", &[], Some('\t')), None);
        assert_eq!(read("1.234", &["0,5", "0.5"], Some(';')), None);
    }

    #[test]
    fn clear_spellings_need_no_help_and_others_are_refused() {
        let clear = ["-1.234,5", "\u{2212}1,234.5", "-1\u{a0}234,5", "-1,2345E+03", "-.12345e4"];
        assert_eq!(clear.map(|text| read(text, &[], None)), [Some(-1234.5); 5]);
        let refused = ["NaN", "inf", "1e999", "1,2,3", "12,34.5", "0x10", "", "-", "5,", "1_000"];
        assert_eq!(refused.map(|text| read(text, &[], None)), [None; 10]);
    }
}
