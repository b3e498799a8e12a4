//! A file's text, with the views of it that several formats share.

use std::cell::{OnceCell, RefCell};

use super::columns::{self, EdgeColumns};
use super::error::ReadError;
use super::formats;
use super::literal::{self, Datum, FileTree};
use super::notice::ReadNotice;
use super::options::ReadOptions;
use super::sheet::{self, Row, Sheet};
use super::token::{Notation, integer};
use super::unpack::Member;
use crate::base::{Notice, Result};
use crate::problem::Kind;

/// The most rows of titles above a table.
pub(super) const TITLE_ROWS: usize = 12;

/// What there is to tell the user about a reading.
#[derive(Default)]
pub(super) struct Notes {
    /// What is in doubt, or was changed or left out.
    pub(super) notices: Vec<Notice>,
    /// Phrases that complete the format's description.
    pub(super) details: Vec<String>,
}

/// What a reader is handed. It also collects the reader's notes.
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    /// NumPy's arrays, which a file holds in place of text.
    pub(super) arrays: &'a [Member],
    pub(super) options: &'a ReadOptions,
    /// The kind that the user asked for.
    pub(super) kind: Option<Kind>,
    /// Which of several instances to read, counted from 1.
    pub(super) instance: Option<usize>,
    sheet: OnceCell<Sheet<'a>>,
    layout: OnceCell<RowLayout<'a>>,
    literal: OnceCell<FileTree<'a>>,
    notes: RefCell<Notes>,
}

/// The outline of a file of bare numbers, which is all that tells such formats apart.
#[derive(Default)]
pub(super) struct RowLayout<'a> {
    /// The rows above the first row of numbers.
    pub(super) titles: Vec<Row<'a>>,
    /// A row of column names, above or just below the sizes.
    pub(super) header: Option<Row<'a>>,
    /// The first three rows of data.
    pub(super) top: Vec<Row<'a>>,
    /// The number of cells in each row of data.
    pub(super) widths: Vec<u32>,
    /// How many rows of data hold something other than numbers.
    pub(super) wordy: usize,
}

impl<'a> RowLayout<'a> {
    fn of(sheet: Sheet<'a>) -> Self {
        let mut layout = Self::default();
        for row in sheet.rows() {
            let numeric = row.is_numeric();
            let names_columns = || EdgeColumns::of(&row).is_some() || columns::of_items(&row).is_some();
            if !numeric && layout.widths.len() <= 2 && layout.header.is_none() && names_columns() {
                layout.header = Some(row);
            } else if layout.widths.is_empty() && row.is_title() {
                if layout.titles.len() == TITLE_ROWS {
                    break;
                }
                layout.titles.push(row);
            } else {
                layout.wordy += usize::from(!numeric);
                layout.widths.push(row.width() as u32);
                if layout.top.len() < 3 {
                    layout.top.push(row);
                }
            }
        }
        layout
    }

    /// The `N` whole numbers of data row `row`, if that is what it holds.
    pub(super) fn sizes<const N: usize>(&self, row: usize) -> Option<[usize; N]> {
        let size = |cell: &str| match integer(cell) {
            Some(size) => usize::try_from(size).ok(),
            None => cell.bytes().all(|byte| byte.is_ascii_digit()).then_some(usize::MAX),
        };
        let cells = &self.top.get(row).filter(|row| row.width() == N)?.cells;
        cells.iter().map(|cell| size(cell)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// Whether the data rows from `first` on have `width` cells, but for a few damaged ones.
    pub(super) fn mostly(&self, first: usize, width: usize) -> bool {
        let rows = self.widths.get(first..).unwrap_or_default();
        let fitting = rows.iter().filter(|&&found| found as usize == width).count();
        2 * fitting >= rows.len() && self.is_numeric()
    }

    /// Whether the data is numbers, but for a few damaged rows.
    pub(super) fn is_numeric(&self) -> bool {
        2 * self.wordy <= self.widths.len() && self.widths.len() > usize::from(!self.titles.is_empty())
    }
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str, options: &'a ReadOptions) -> Self {
        Self {
            text,
            arrays: &[],
            options,
            kind: options.problem,
            instance: options.instance,
            sheet: OnceCell::new(),
            layout: OnceCell::new(),
            literal: OnceCell::new(),
            notes: RefCell::default(),
        }
    }

    /// Whether the user asked for one of `kinds`.
    pub(super) fn wants(&self, kinds: &[Kind]) -> bool {
        self.kind.is_some_and(|kind| kinds.contains(&kind))
    }

    /// Whether the format is ours to guess. If the user has named it, a likeness to another is no news.
    pub(super) fn is_guessing(&self) -> bool {
        self.options.format.is_none()
    }

    pub(super) fn note(&self, notice: impl Into<Notice>) {
        self.notes.borrow_mut().notices.push(notice.into());
    }

    /// Adds a convention that is not in doubt to what the file was read as.
    pub(super) fn explain(&self, detail: impl Into<String>) {
        self.notes.borrow_mut().details.push(detail.into());
    }

    /// Notes that the file has numbers which the problem does not use.
    pub(super) fn note_unused(&self, what: impl Into<String>, remedy: &'static str) {
        self.note(ReadNotice::Unused { what: what.into(), remedy });
    }

    /// Notes the `effect` of a rule on `amount` things, if there were any.
    pub(super) fn note_adjusted(&self, amount: usize, thing: &'static str, effect: &'static str) {
        if amount > 0 {
            self.note(ReadNotice::Adjusted { amount, thing, effect });
        }
    }

    pub(super) fn note_titles(&self, titles: &[Row]) {
        match titles {
            [] => {}
            [only] => self.note(ReadNotice::Title { line: only.line, text: only.cells.join(" ") }),
            [first, ..] => {
                self.note(ReadNotice::Titles {
                    lines: titles.len(),
                    first: first.line,
                    text: first.cells.join(" "),
                });
            }
        }
    }

    /// The notes since the last call.
    pub(super) fn take_notes(&self) -> Notes {
        self.notes.take()
    }

    /// Puts back notes that were taken.
    pub(super) fn restore(&self, Notes { notices, details }: Notes) {
        let mut notes = self.notes.borrow_mut();
        notes.notices.extend(notices);
        notes.details.extend(details);
    }

    /// The tree of a file in JSON or Python. Our own JSON has none, since serde reads it without one.
    pub(super) fn tree(&self) -> &FileTree<'a> {
        self.literal.get_or_init(|| {
            if formats::is_own_json(self.text) { FileTree::Absent } else { literal::of_file(self.text) }
        })
    }

    /// The tree, for a reader that needs one.
    pub(super) fn datum(&self) -> Result<&Datum<'a>> {
        match self.tree() {
            FileTree::Whole(datum) => Ok(datum),
            FileTree::Broken(error) => Err(error.clone()),
            FileTree::Absent => {
                Err(ReadError::missing("file", "list or dict of this format", "check the format's name")
                    .into())
            }
        }
    }

    /// Compares the count of a header on `line` with what the file holds: too few is an error, too many a notice.
    pub(super) fn check_count(
        &self,
        things: &'static str,
        declared: usize,
        found: usize,
        line: usize,
    ) -> Result<()> {
        if found > declared {
            self.note(ReadNotice::MoreThanDeclared { declared, found, things });
        }
        if found < declared { Err(ReadError::TooFew { declared, found, things }.at(line)) } else { Ok(()) }
    }

    pub(super) fn sheet(&self) -> Sheet<'a> {
        *self.sheet.get_or_init(|| Sheet::new(self.text))
    }

    pub(super) fn layout(&self) -> &RowLayout<'a> {
        self.layout.get_or_init(|| RowLayout::of(self.sheet()))
    }

    /// The rows that [`RowLayout`] counts as data.
    pub(super) fn data(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        let layout = self.layout();
        let first = layout.top.first().map_or(usize::MAX, |row| row.line);
        let header = layout.header.as_ref().map(|row| row.line);
        self.sheet().rows().filter(move |row| row.line >= first && Some(row.line) != header)
    }

    /// The first row of data, which must match `pattern`. Titles above it get a notice.
    pub(super) fn size_line(&self, pattern: &'static str) -> Result<&Row<'a>> {
        let row = self.first_row(pattern)?;
        row.expect(pattern)?;
        Ok(row)
    }

    /// The first row of data, which `pattern` describes. Titles above it get a notice.
    pub(super) fn first_row(&self, pattern: &'static str) -> Result<&Row<'a>> {
        let layout = self.layout();
        self.note_titles(&layout.titles);
        Ok(layout.top.first().ok_or(ReadError::NoHeader { pattern })?)
    }

    /// 0 if the ids in `columns` below the size line run from 0 to `size` - 1, against the rule. Otherwise 1.
    pub(super) fn first_id(&self, columns: [usize; 2], size: usize) -> usize {
        let occurs = |id: usize| {
            self.data()
                .skip(1)
                .any(|row| columns.iter().any(|&column| integer(row.text(column)) == Some(id as i64)))
        };
        if occurs(size) || !occurs(0) {
            return 1;
        }
        self.note(ReadNotice::CountedFromZero { size });
        0
    }

    /// The words of the `p` line of the DIMACS family. Only comments and titles may come before it.
    pub(super) fn p_line(&self) -> Option<Row<'a>> {
        let rows = sheet::lines(self.text).filter(|(_, line)| !is_dimacs_comment(line));
        let mut rows = rows.take(TITLE_ROWS).map(|line| Row::of_words(line, Notation::Plain));
        rows.find(|row| row.text(0).eq_ignore_ascii_case("p") && row.width() >= 2)
    }

    /// Whether the `p` line names one of `types`.
    pub(super) fn p_line_is(&self, types: &[&str]) -> bool {
        self.p_line().is_some_and(|row| types.iter().any(|name| row.text(1).eq_ignore_ascii_case(name)))
    }

    /// The `p` line, which `pattern` describes. Titles above it get a notice.
    pub(super) fn require_p_line(&self, pattern: &'static str) -> Result<Row<'a>> {
        let header = self.p_line().ok_or(ReadError::NoHeader { pattern })?;
        let titles: Vec<Row> = self.dimacs_rows(0).take_while(|row| row.line < header.line).collect();
        let is_data = |row: &&Row| {
            row.width() > 1
                && row.cells[1..].iter().all(|word| integer(word).is_some())
                && row.text(0).len() <= 2
        };
        if let Some(data) = titles.iter().find(is_data) {
            return Err(ReadError::LateHeader { pattern }.at(data.line));
        }
        self.note_titles(&titles);
        Ok(header)
    }

    /// The rows below line `after` of a file of the DIMACS family, without comments.
    pub(super) fn dimacs_rows(&self, after: usize) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let notation = sheet::notation_of_words(self.text);
        let lines = sheet::lines(self.text).skip(after).filter(|(_, line)| !is_dimacs_comment(line));
        lines.map(move |line| Row::of_words(line, notation)).filter(|row| row.width() > 0)
    }

    /// The `#` comments above the first line that starts with a digit, without their mark.
    pub(super) fn top_comments(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let lines = sheet::lines(self.text)
            .map(|(number, line)| (number, line.trim_matches([' ', '\t', ',', ';', '"'])));
        let top = lines.take_while(|(_, line)| !line.starts_with(|c: char| c.is_ascii_digit()));
        top.filter_map(|(number, line)| Some((number, line.strip_prefix('#')?.trim())))
    }

    /// The index of the wanted instance among the `available` ones.
    pub(super) fn choose_instance(&self, available: usize) -> Result<usize> {
        if self.instance.is_none() && available > 1 {
            self.note(ReadNotice::FirstInstance { available });
        }
        instance_index(self.instance.unwrap_or(1), available)
    }
}

/// The index from 0 of the `wanted` instance, which the user counts from 1.
pub(super) fn instance_index(wanted: usize, available: usize) -> Result<usize> {
    if !(1..=available).contains(&wanted) {
        return Err(ReadError::NoSuchInstance { wanted, available }.into());
    }
    Ok(wanted - 1)
}

/// Blank lines count as comments too.
pub(super) fn is_dimacs_comment(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| "cC#%".contains(first))
}
