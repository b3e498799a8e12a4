//! Text as rows of cells, whatever separates them.

use std::borrow::Cow;

use super::error::ReadError;
use super::token::{MarkEvidence, Notation, Token, is_number};
use crate::base::Result;

/// The characters of each line that count in choosing the separator, since one line may be the whole file.
const SAMPLED_CHARACTERS: usize = 2000;

/// More cells than any valid row has. The rest of a longer row stays in its last cell.
const WIDEST_ROW: usize = 1 << 22;
/// The lines that decide the separator.
const SAMPLED_LINES: usize = 200;

/// The longest tuple, such as `(0, 1)`, that stays one cell although it holds separators.
const LONGEST_TUPLE: usize = 200;
/// What may separate cells where lines hold nothing more usual. NetworkX writes any delimiter that it is given.
const RARE_SEPARATORS: [char; 8] = [':', '~', '^', '&', '@', '!', '>', '='];

const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!"];

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(['#', '%']) && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
}

/// Whether the text starts with the comments that NetworkX puts above an adjacency list.
pub(super) fn has_time_stamp(text: &str) -> bool {
    text.lines().take(3).any(|line| line.starts_with("# GMT "))
}

/// The words of one line of a format with keywords, such as DIMACS.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split(|c: char| c.is_whitespace() || c == ';').filter(|word| !word.is_empty())
}

/// The lines of `text` with their numbers, counted from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines())
}

/// The notation of a format with keywords. Comments, which start with `c`, have no say.
pub(super) fn notation_of_words(text: &str) -> Notation {
    let mut evidence = MarkEvidence::default();
    if text.contains(',') {
        let data = text.lines().filter(|line| !line.trim_start().starts_with(['c', 'C', '%', '#']));
        for word in data.flat_map(words) {
            evidence.see(word);
        }
    }
    evidence.notation(None)
}

/// One line's cells, trimmed and unquoted, without empty cells at its end.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<Cow<'a, str>>,
    notation: Notation,
}

impl<'a> Row<'a> {
    /// The words of one line of a format with keywords, up to a comment.
    pub(super) fn of_words((line, text): (usize, &'a str), notation: Notation) -> Self {
        let cells = words(text).take_while(|word| !word.starts_with('#')).take(WIDEST_ROW);
        Self { line, cells: cells.map(Cow::from).collect(), notation }
    }

    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The cell in `column`, which is empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> Token<'_> {
        Token { text: self.text(column), line: self.line, notation: self.notation }
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.cells.iter().all(|cell| is_number(cell))
    }

    /// Whether the row is words, and not data with a damaged cell.
    pub(super) fn is_title(&self) -> bool {
        let numbers = self.cells.iter().filter(|cell| is_number(cell)).count();
        2 * numbers <= self.width() || (self.width() == 3 && !is_number(self.text(0)))
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    /// Checks that the row has as many cells as `pattern`, such as `u v weight`, has words.
    pub(super) fn expect(&self, pattern: &'static str) -> Result<()> {
        let wanted = 1 + pattern.bytes().filter(|&byte| byte == b' ').count();
        if self.width() == wanted {
            return Ok(());
        }
        Err(ReadError::UnlikePattern { pattern, found: self.width(), short: self.width() < wanted }
            .at(self.line))
    }
}

/// A table whose rows are split on demand, so that it takes no memory beyond its text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sheet<'a> {
    text: &'a str,
    /// None stands for runs of blanks.
    separator: Option<char>,
    notation: Notation,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let hinted = text.strip_prefix("sep=").and_then(|rest| {
            let mut characters = rest.chars();
            let (separator, rest) = (characters.next()?, characters.as_str());
            let used = rest.lines().any(|line| without_empty_cells(line).contains(separator));
            (separator != '\n' && rest.starts_with('\n')).then_some((rest, used.then_some(separator)))
        });
        let (text, separator) = hinted.unwrap_or_else(|| (text, separator(text)));
        let sheet = Self { text, separator, notation: Notation::Plain };
        let mut evidence = MarkEvidence::default();
        if text.contains(if separator == Some(',') { '"' } else { ',' }) {
            for cell in sheet.rows().flat_map(|row| row.cells) {
                evidence.see(&cell);
            }
        }
        Self { notation: evidence.notation(separator), ..sheet }
    }

    /// The rows that hold something.
    pub(super) fn rows(self) -> impl Iterator<Item = Row<'a>> + Clone {
        self.rows_and_blanks().filter(|row| row.width() > 0)
    }

    /// Every row but the comments.
    pub(super) fn rows_and_blanks(self) -> impl Iterator<Item = Row<'a>> + Clone {
        let (mut rest, mut line) = (self.text, 1);
        std::iter::from_fn(move || {
            while !rest.is_empty() {
                let (text, after) = rest.split_once('\n').unwrap_or((rest, ""));
                let first = line;
                line += 1;
                let mut cells = match self.separator {
                    _ if is_comment(text) => {
                        rest = after;
                        continue;
                    }
                    Some(separator) => split_at(separator, &mut rest, &mut line),
                    None => {
                        rest = after;
                        split_at_blanks(text)
                    }
                };
                while cells.pop_if(|cell| cell.is_empty()).is_some() {}
                return Some(Row { line: first, cells, notation: self.notation });
            }
            None
        })
    }
}

fn without_empty_cells(line: &str) -> &str {
    line.trim_end_matches(|c: char| c.is_whitespace() || c == ',' || c == ';')
}

/// The separator that most lines of a sample use.
///
/// Marks that names and numbers seldom hold are tried first. A comma comes late, since it may be a decimal mark.
fn separator(text: &str) -> Option<char> {
    let lines = text.lines().map(without_empty_cells).filter(|line| !line.is_empty() && !is_comment(line));
    let start = |line| str::char_indices(line).nth(SAMPLED_CHARACTERS).map_or(line, |(end, _)| &line[..end]);
    let has_dictionaries = lines.clone().next().is_some_and(|line| line.ends_with('}'));
    let sample: Vec<String> =
        lines.take(SAMPLED_LINES).map(|line| masked(start(without_dictionary(line)))).collect();
    let most =
        |uses: &dyn Fn(&str) -> bool| 2 * sample.iter().filter(|line| uses(line)).count() >= sample.len();
    let unquoted = |mark: char| most(&|line| line.split('"').step_by(2).any(|part| part.contains(mark)));
    let commas_are_decimal = |line: &str| {
        let mut words = line.split_whitespace();
        words.clone().nth(1).is_some() && words.all(|word| !word.contains(',') || is_number(word))
    };
    // The delimiter before a dictionary is certain.
    let before_dictionary =
        sample.first().filter(|_| has_dictionaries).and_then(|line| line.chars().rev().nth(1));
    if let Some(mark) = before_dictionary.filter(|mark| mark.is_ascii_punctuation() && *mark != '"') {
        Some(mark)
    } else if unquoted(';') {
        Some(';')
    } else if unquoted('\t') && !most(&|line| line.contains(",\t")) {
        // Tabs that only align numbers may come in runs and among spaces.
        let aligned = |line: &str| line.split_whitespace().all(is_number);
        let named = sample.iter().any(|line| line.contains('\t') && !aligned(line));
        let spaced = most(&|line| aligned(line) && line.trim().contains(' '));
        // pandas leaves the corner of its header empty.
        let has_corner = sample.len() > 1 && sample[0].starts_with('\t') && !sample[1].starts_with('\t');
        ((named || has_corner) && !spaced).then_some('\t')
    } else if unquoted('|') {
        Some('|')
    } else if unquoted(',') && most(&|line| line.contains(',') && !commas_are_decimal(line)) {
        Some(',')
    } else {
        let separates =
            |mark: &char| sample.iter().all(|line| line.contains(*mark) && !line.contains([' ', '\t']));
        RARE_SEPARATORS.into_iter().find(separates)
    }
}

/// NetworkX writes a dictionary after each edge. Only its brace is kept, as a cell without separators.
fn without_dictionary(line: &str) -> &str {
    line.find('{').filter(|_| line.ends_with('}')).map_or(line, |brace| &line[..=brace])
}

/// `line` with a digit in place of each tuple, so that only the separators between cells remain.
fn masked(mut line: &str) -> String {
    let mut plain = String::new();
    while let Some(start) = line.find('(') {
        plain += &line[..start];
        plain.push('0');
        line = &line[start + tuple_length(&line[start..]).unwrap_or(1)..];
    }
    plain + line
}

/// The length of the tuple that starts `text`, if one does.
fn tuple_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (place, byte) in text.bytes().take(LONGEST_TUPLE).enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(place + 1),
            b'\n' => return None,
            _ if depth == 0 => return None,
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Appends a line of comma-separated values that [`Sheet`] splits into these cells again.
pub(super) fn write_row<'a>(text: &mut String, cells: impl IntoIterator<Item = &'a str>) {
    for (column, cell) in cells.into_iter().enumerate() {
        if column > 0 {
            text.push(',');
        }
        if cell.contains([',', ';', '|', '"', '\t', '\n']) {
            *text += &format!("\"{}\"", cell.replace('"', "\"\"").replace('\n', " "));
        } else {
            *text += cell;
        }
    }
    text.push('\n');
}

/// The contents of the quotation that starts `text`, and what follows it.
fn quotation(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let inside = text.strip_prefix('"')?;
    let mut end = inside.find('"')?;
    while inside[end + 1..].starts_with('"') {
        end += 2 + inside[end + 2..].find('"')?;
    }
    let cell = inside[..end].trim();
    Some((
        if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() },
        &inside[end + 1..],
    ))
}

/// Takes one row from `rest`. A quoted cell may span lines, which `line` counts.
fn split_at<'a>(separator: char, rest: &mut &'a str, line: &mut usize) -> Vec<Cow<'a, str>> {
    let ends = [separator, '\n'];
    let ends_with_dictionary = rest.lines().next().is_some_and(|line| line.trim_end().ends_with('}'));
    let mut cells = Vec::with_capacity(4);
    loop {
        let start = rest.trim_start_matches(' ');
        let quoted = quotation(start).map(|(cell, after)| (cell, after.trim_start_matches(' ')));
        let (cell, after) = match quoted.filter(|(_, after)| after.is_empty() || after.starts_with(ends)) {
            Some((cell, after)) => {
                *line += start[..start.len() - after.len()].matches('\n').count();
                (cell, after)
            }
            None => {
                let is_last = cells.len() >= WIDEST_ROW || (ends_with_dictionary && start.starts_with('{'));
                let tuple = tuple_length(start).unwrap_or(0);
                let end =
                    if is_last { start.find('\n') } else { start[tuple..].find(ends).map(|end| tuple + end) };
                let (cell, after) = start.split_at(end.unwrap_or(start.len()));
                (cell.trim().into(), after)
            }
        };
        cells.push(cell);
        let mut characters = after.chars();
        let more = characters.next() == Some(separator);
        *rest = characters.as_str();
        if !more {
            return cells;
        }
    }
}

fn split_at_blanks(line: &str) -> Vec<Cow<'_, str>> {
    let mut cells = Vec::with_capacity(4);
    // A spreadsheet that was given such a file holds each line in one cell, and may save it in quotes.
    let line = without_empty_cells(line).trim_start();
    let mut rest = match quotation(line) {
        Some((Cow::Borrowed(cell), "")) => cell,
        _ => line,
    };
    while !rest.is_empty() && !is_comment(rest) {
        let (cell, after) = quotation(rest).unwrap_or_else(|| {
            let whole = cells.len() == WIDEST_ROW || (rest.starts_with('{') && rest.ends_with('}'));
            let tuple = tuple_length(rest).unwrap_or(0);
            let end =
                if whole { None } else { rest[tuple..].find(char::is_whitespace).map(|end| tuple + end) };
            let (cell, after) = rest.split_at(end.unwrap_or(rest.len()));
            (cell.into(), after)
        });
        cells.push(cell);
        rest = after.trim_start();
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Vec<String> {
        Sheet::new(text).rows().map(|row| format!("{}:{}", row.line, row.cells.join("/"))).collect()
    }

    #[test]
    fn commas_separate_cells_unless_they_are_decimal_marks() {
        assert_eq!(cells("1 2 0,5\n2 3 1,5"), ["1:1/2/0,5", "2:2/3/1,5"]);
        assert_eq!(cells("1, 2, 0.5\n2,3,1,\n,,"), ["1:1/2/0.5", "2:2/3/1"]);
        assert_eq!(cells("New York,Le Mans,3"), ["1:New York/Le Mans/3"]);
        assert_eq!(cells("sep=;\na;b;0,5"), ["2:a/b/0,5"]);
    }

    #[test]
    fn quotes_keep_separators_and_line_breaks() {
        assert_eq!(cells("sep=,\n\"a,\n\"\"b\"\"\", \"c\"\n# note\n\"d,e"), ["2:a,\n\"b\"/c", "5:\"d/e"]);
        assert_eq!(cells("\"New York\" b 2 # note"), ["1:New York/b/2"]);
    }
}
