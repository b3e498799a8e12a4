//! MPS, free or fixed, with the quadratic sections and the indicators of CPLEX and Gurobi. Names hold no blanks.

use std::collections::HashSet;

use crate::base::text::quoted;
use crate::base::{Error, Result};
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::model::{FileModel, ModelRow, SOLVER_INFINITY, VariableType};
use crate::read::name_table::NameTable;
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::terms::ProductSum;
use crate::read::token::Token;

pub(super) const READER: Reader =
    Reader { description: "a program in MPS format", kinds: POLYNOMIAL_KINDS, recognise, parse };

const SECTIONS: &str = "NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS USERCUTS COLUMNS RHS RANGES BOUNDS QUADOBJ QMATRIX \
    QSECTION QCMATRIX INDICATORS ENDATA SOS SETS PWLOBJ GENCONS CSECTION";

fn code(text: &str) -> impl Iterator<Item = (usize, &str)> {
    sheet::lines(text).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('*'))
}

/// Whether the list of rows starts near the top.
pub(super) fn has_rows(source: &Source) -> bool {
    code(source.text).take(TITLE_ROWS).any(|(_, line)| line.trim().eq_ignore_ascii_case("ROWS"))
}

fn recognise(source: &Source) -> Fit {
    Fit::Marked.when(has_rows(source))
}

#[derive(Clone, Copy, PartialEq)]
enum RowSense {
    Free,
    AtMost,
    AtLeast,
    Equal,
}

struct MpsRow {
    sense: RowSense,
    terms: ProductSum,
    limit: f64,
    range: Option<f64>,
    indicator: Option<(usize, bool)>,
}

impl MpsRow {
    fn limits(&self) -> [f64; 2] {
        let width = self.range.map_or(f64::INFINITY, f64::abs);
        match (self.sense, self.range) {
            (RowSense::Free, _) => [f64::NEG_INFINITY, f64::INFINITY],
            // A range has no meaning beside an infinite limit, and could make it NaN.
            (RowSense::AtMost, _) if self.limit.is_infinite() => [f64::NEG_INFINITY, self.limit],
            (RowSense::AtLeast, _) if self.limit.is_infinite() => [self.limit, f64::INFINITY],
            (RowSense::Equal, _) if self.limit.is_infinite() => [self.limit; 2],
            (RowSense::Equal, None) => [self.limit; 2],
            (RowSense::AtMost, _) | (RowSense::Equal, Some(..0.0)) => [self.limit - width, self.limit],
            (RowSense::AtLeast | RowSense::Equal, _) => [self.limit, self.limit + width],
        }
    }
}

#[derive(Default)]
struct MpsParser<'a> {
    model: FileModel,
    names: NameTable,
    rows: Vec<MpsRow>,
    sense: Option<Sense>,
    objective_name: Option<Token<'a>>,
    among_integers: bool,
    /// The integers that have had no bound so far, which by the format's rule makes them binary.
    unbounded: HashSet<usize>,
    /// The name of the one set of limits, ranges or bounds in the open section.
    set: Option<&'a str>,
    terms: usize,
}

/// A number, or an infinite limit.
fn limit(word: Token) -> Result<f64> {
    match word.text.parse::<f64>() {
        Ok(value) if value.abs() >= SOLVER_INFINITY => Ok(value.signum() * f64::INFINITY),
        _ => word.number("a limit"),
    }
}

impl<'a> MpsParser<'a> {
    fn row(&self, name: Token) -> Result<usize> {
        self.names.get(name.text).ok_or_else(|| name.unexpected("a row that ROWS lists"))
    }

    fn objective(&self) -> Result<Option<usize>> {
        match self.objective_name {
            Some(name) => self.row(name).map(Some),
            None => Ok(self.rows.iter().position(|row| row.sense == RowSense::Free)),
        }
    }

    fn add(&mut self, row: usize, factors: Vec<usize>, coefficient: f64) -> Result<()> {
        self.rows[row].terms.push((factors, coefficient));
        self.terms = limits::within(self.terms + 1, limits::TERMS, "terms")?;
        Ok(())
    }

    fn section(&mut self, heading: &[Token<'a>], lines: &[Vec<Token<'a>>]) -> Result<()> {
        let (name, inline) = (heading[0].text.to_ascii_uppercase(), heading.get(1).copied());
        let word = inline.or(lines.first().map(|line| line[0]));
        self.set = None;
        let read: fn(&mut Self, &[Token<'a>]) -> Result<()> = match name.as_str() {
            "OBJSENSE" | "OBJSENS" => return self.direction(word.unwrap_or(heading[0])),
            "OBJNAME" => {
                self.objective_name = word;
                return Ok(());
            }
            "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" => {
                return self.quadratic(heading[0], inline, lines);
            }
            "ROWS" | "LAZYCONS" | "USERCUTS" => Self::declare_row,
            "COLUMNS" => Self::column,
            "RHS" => |parser, words| parser.by_row(words, |row, value| row.limit = value),
            "RANGES" => |parser, words| parser.by_row(words, |row, value| row.range = Some(value)),
            "BOUNDS" => Self::bound,
            "INDICATORS" => Self::indicator,
            _ if lines.is_empty() => return Ok(()),
            "NAME" => return Err(lines[0][0].unexpected("a section such as ROWS")),
            _ => return Err(heading[0].unexpected("only rows, bounds, quadratic terms and indicators")),
        };
        for line in lines {
            read(self, line)?;
        }
        Ok(())
    }

    fn direction(&mut self, word: Token) -> Result<()> {
        self.sense = Some(match word.text.to_ascii_uppercase().as_str() {
            "MAX" | "MAXIMIZE" => Sense::Max,
            "MIN" | "MINIMIZE" => Sense::Min,
            _ => return Err(word.unexpected("MAX or MIN")),
        });
        Ok(())
    }

    fn declare_row(&mut self, words: &[Token<'a>]) -> Result<()> {
        let [sense, name] = words else { return Err(unlike("type name", words)) };
        let sense = match sense.text {
            "N" | "n" => RowSense::Free,
            "L" | "l" => RowSense::AtMost,
            "G" | "g" => RowSense::AtLeast,
            "E" | "e" => RowSense::Equal,
            _ => return Err(sense.unexpected("the row type N, L, G or E")),
        };
        if self.names.index(name.text)? < self.rows.len() {
            return Err(
                ReadError::Duplicate { things: "rows", key: "name", value: name.text.into() }.at(name.line)
            );
        }
        self.rows.push(MpsRow { sense, terms: Vec::new(), limit: 0.0, range: None, indicator: None });
        Ok(())
    }

    fn column(&mut self, words: &[Token<'a>]) -> Result<()> {
        if let [_, marker, which] = words
            && marker.text.trim_matches('\'') == "MARKER"
        {
            self.among_integers = match which.text.trim_matches('\'') {
                "INTORG" => true,
                "INTEND" => false,
                _ => return Err(which.unexpected("the marker INTORG or INTEND")),
            };
            return Ok(());
        }
        if !matches!(words.len(), 3 | 5) {
            return Err(unlike("column row value", words));
        }
        let variable = self.model.variable(words[0])?;
        if self.among_integers {
            self.model.declare(variable, VariableType::Integer);
            self.unbounded.insert(variable);
        }
        for pair in words[1..].chunks(2) {
            self.add(self.row(pair[0])?, vec![variable], pair[1].number("a coefficient")?)?;
        }
        Ok(())
    }

    /// A file may hold several sets for a solver to choose from. Nothing here chooses.
    fn enter_set(&mut self, name: Token<'a>) -> Result<()> {
        if *self.set.get_or_insert(name.text) == name.text {
            return Ok(());
        }
        let things = "several sets of limits, ranges or bounds";
        Err(ReadError::Unsupported { things, remedy: "keep the one that is meant" }.at(name.line))
    }

    /// `[set] row value [row value]`.
    fn by_row(&mut self, words: &[Token<'a>], set: fn(&mut MpsRow, f64)) -> Result<()> {
        if !(2..=5).contains(&words.len()) {
            return Err(unlike("set row value", words));
        }
        if words.len() % 2 == 1 {
            self.enter_set(words[0])?;
        }
        for pair in words[words.len() % 2..].chunks(2) {
            let row = self.row(pair[0])?;
            set(&mut self.rows[row], limit(pair[1])?);
        }
        Ok(())
    }

    /// `type [set] column [value]`.
    fn bound(&mut self, words: &[Token<'a>]) -> Result<()> {
        let sort = words[0].text.to_ascii_uppercase();
        let has_value = !["FR", "MI", "PL", "BV"].contains(&sort.as_str());
        let (name, value) = match (words, has_value) {
            (&[_, name], false) => (name, 0.0),
            (&[_, name, value], true) => (name, limit(value)?),
            (&[_, set, name] | &[_, set, name, _], false) => {
                self.enter_set(set)?;
                (name, 0.0)
            }
            (&[_, set, name, value], true) => {
                self.enter_set(set)?;
                (name, limit(value)?)
            }
            _ => return Err(unlike("type set column value", words)),
        };
        // PuLP leaves a variable without coefficients out of COLUMNS.
        let variable = self.model.variable(name)?;
        self.unbounded.remove(&variable);
        let [least, most] = *self.model.range(variable);
        *self.model.range(variable) = match sort.as_str() {
            // A negative upper bound lifts the lower bound of 0.
            "UP" | "UI" if value < 0.0 && least == 0.0 => [f64::NEG_INFINITY, value],
            "UP" | "UI" => [least, value],
            "LO" | "LI" => [value, most],
            "FX" => [value; 2],
            "FR" => [f64::NEG_INFINITY, f64::INFINITY],
            "MI" => [f64::NEG_INFINITY, most],
            "PL" => [least, f64::INFINITY],
            "BV" => [0.0, 1.0],
            _ => return Err(words[0].unexpected("the bound type UP, LO, FX, FR, MI, PL, BV, LI or UI")),
        };
        if matches!(sort.as_str(), "BV" | "LI" | "UI") {
            self.model.declare(variable, VariableType::Integer);
        }
        Ok(())
    }

    /// QUADOBJ lists one triangle of ½xᵀQx, QMATRIX all of it, and QCMATRIX all of xᵀQx. Solvers differ on QSECTION,
    /// so there the entries show which it is.
    fn quadratic(&mut self, heading: Token, row: Option<Token>, lines: &[Vec<Token<'a>>]) -> Result<()> {
        let mut entries = Vec::new();
        for words in lines {
            let &[first, second, value] = &words[..] else {
                return Err(unlike("column column value", words));
            };
            entries.push((
                self.model.known(first)?,
                self.model.known(second)?,
                value.number("a coefficient")?,
            ));
        }
        let pairs: HashSet<(usize, usize)> = entries.iter().map(|&(i, j, _)| (i, j)).collect();
        let is_full = pairs.iter().all(|&(i, j)| pairs.contains(&(j, i)));
        let [diagonal, off_diagonal] = match heading.text.to_ascii_uppercase().as_str() {
            "QCMATRIX" => [1.0, 1.0],
            "QMATRIX" => [0.5, 0.5],
            "QSECTION" if is_full => [0.5, 0.5],
            _ => [0.5, 1.0],
        };
        let row = match row {
            Some(name) => self.row(name)?,
            None => {
                self.objective()?.ok_or_else(|| heading.unexpected("an objective's row of type N above"))?
            }
        };
        for (i, j, value) in entries {
            self.add(row, vec![i, j], value * if i == j { diagonal } else { off_diagonal })?;
        }
        Ok(())
    }

    fn indicator(&mut self, words: &[Token<'a>]) -> Result<()> {
        let &[Token { text: "IF", .. }, row, variable, value] = words else {
            return Err(unlike("IF row column value", words));
        };
        let row = self.row(row)?;
        self.rows[row].indicator = Some((self.model.known(variable)?, value.index("value", 0, 2)? == 1));
        Ok(())
    }

    fn finish(mut self, source: &Source) -> Result<Content> {
        // PuLP states the direction only in a comment.
        let is_maximised = source.text.lines().take(TITLE_ROWS).any(|line| line.trim() == "*SENSE:Maximize");
        let sense = self.sense.unwrap_or(if is_maximised { Sense::Max } else { Sense::Min });
        let objective = self.objective()?;
        for &variable in &self.unbounded {
            self.model.range(variable)[1] = 1.0;
        }
        let mut spare = None;
        for (index, (name, row)) in self.names.into_names().into_iter().zip(self.rows).enumerate() {
            if Some(index) == objective {
                // The limit of the objective's row is the negative of its constant.
                self.model.objective = row.terms;
                self.model.objective.push((Vec::new(), -row.limit));
            } else if row.sense == RowSense::Free {
                spare = spare.or(Some(name).filter(|_| !row.terms.is_empty()));
            } else {
                let (range, indicator) = (row.limits(), row.indicator);
                self.model.constrain(ModelRow { name: Some(name), terms: row.terms, range, indicator })?;
            }
        }
        if let Some(name) = spare {
            source.note_unused(
                format!("the free row {}", quoted(&name)),
                "OBJNAME chooses the objective among the rows of type N",
            );
        }
        self.model.finish(sense, source).map(Content::Defined)
    }
}

fn unlike(pattern: &'static str, words: &[Token]) -> Error {
    let short = words.len() < pattern.split(' ').count();
    ReadError::UnlikePattern { pattern, found: words.len(), short }.at(words[0].line)
}

fn parse(source: &Source) -> Result<Content> {
    let mut parser = MpsParser::default();
    let (mut heading, mut lines): (Vec<Token>, _) = (Vec::new(), Vec::new());
    for (line, text) in code(source.text) {
        // A `$` starts a comment where a field could begin.
        let words = text.split_whitespace().take_while(|word| *word != "$");
        let words: Vec<Token> = words.map(|word| Token::plain(word, line)).collect();
        let Some(&first) = words.first() else { continue };
        let is_keyword = SECTIONS.split_whitespace().any(|section| first.text.eq_ignore_ascii_case(section));
        // Data is indented, but where that got lost, a set called RHS shows by its fields.
        let is_heading = is_keyword
            && (words.len() == 1
                || heading.is_empty()
                || (words.len() == 2 && !text.starts_with([' ', '\t'])));
        if !is_heading && heading.is_empty() {
            return Err(first.unexpected("a section such as NAME or ROWS"));
        } else if !is_heading {
            lines.push(words);
            limits::within(lines.len(), limits::TERMS, "lines in a section")?;
            continue;
        }
        if !heading.is_empty() {
            parser.section(&heading, &std::mem::take(&mut lines))?;
        }
        if first.text.eq_ignore_ascii_case("ENDATA") {
            return match code(source.text).find(|&(later, _)| later > line) {
                Some((later, text)) => Err(Token::plain(text, later).unexpected("nothing after ENDATA")),
                None => parser.finish(source),
            };
        }
        heading = words;
    }
    Err(ReadError::Truncated { sign: "`ENDATA` is missing" }.at(source.text.lines().count()))
}
