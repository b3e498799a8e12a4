//! The LP format of CPLEX and Gurobi, for programs of binary variables and bounded integers.

mod lexer;

use crate::base::{Error, Result};
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::model::{FileModel, ModelRow, SOLVER_INFINITY, VariableType};
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet::{self, Row};
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::terms::ProductSum;
use crate::read::token::{Notation, Token};
use lexer::{Lexer, LpSection, Relation, Word};

pub(super) const READER: Reader =
    Reader { description: "a program in LP format", kinds: POLYNOMIAL_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    // MPS has a line `MAX` too.
    if super::mps::has_rows(source) {
        return Fit::No;
    }
    let mut lines = source.text.lines().map(lexer::code).filter(|line| !line.trim().is_empty());
    let opening = lines.next().and_then(lexer::section);
    // `max bob 3` opens an edge list.
    let has_more = |line| {
        matches!(
            lexer::section(line),
            Some((LpSection::Constraints | LpSection::Binary | LpSection::End, ""))
        )
    };
    Fit::Marked.when(match opening {
        _ if source.text.trim_start().starts_with('\\') => true,
        Some((LpSection::Objective(_), rest)) => rest.is_empty() || lines.any(has_more),
        _ => lines
            .take(TITLE_ROWS)
            .any(|line| matches!(lexer::section(line), Some((LpSection::Objective(_), "")))),
    })
}

/// The number of lines up to the last title above the objective.
fn titles(source: &Source) -> usize {
    let lines = sheet::lines(source.text).map(|(number, line)| (number, lexer::code(line)));
    let top: Vec<_> = lines.filter(|(_, line)| !line.trim().is_empty()).take(TITLE_ROWS).collect();
    let opening = top.iter().position(|(_, line)| lexer::section(line).is_some()).unwrap_or(0);
    let titles: Vec<Row> = top[..opening].iter().map(|&line| Row::of_words(line, Notation::Plain)).collect();
    source.note_titles(&titles);
    titles.last().map_or(0, |row| row.line)
}

fn parse(source: &Source) -> Result<Content> {
    let mut parser =
        Parser { lexer: Lexer::new(source.text, titles(source)), model: FileModel::default(), terms: 0 };
    let sense = parser.file().map_err(|error| match parser.lexer.word {
        Word::EndOfFile => ReadError::Truncated { sign: "`End` is missing" }.at(parser.lexer.token.line),
        _ => error,
    })?;
    parser.model.finish(sense, source).map(Content::Defined)
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    model: FileModel,
    /// The terms read so far, in all rows.
    terms: usize,
}

impl<'a> Parser<'a> {
    fn unexpected(&self, what: &str) -> Error {
        self.lexer.token.unexpected(what)
    }

    fn symbol(&mut self, symbol: char) -> bool {
        self.lexer.take(Word::Symbol(symbol)).is_some()
    }

    fn in_section(&self) -> bool {
        !matches!(self.lexer.word, Word::Section(_) | Word::EndOfFile)
    }

    fn file(&mut self) -> Result<Sense> {
        let Word::Section(LpSection::Objective(sense)) = self.lexer.word else {
            return Err(self.unexpected("`Minimize` or `Maximize`"));
        };
        self.lexer.advance();
        self.lexer.take(Word::Label);
        self.model.objective = self.sum()?;
        loop {
            let section = match self.lexer.word {
                Word::Section(LpSection::End) => return Ok(sense),
                Word::Section(section) if !matches!(section, LpSection::Objective(_)) => section,
                _ => {
                    return Err(
                        self.unexpected("`+`, `-` or a section such as `Subject To` after the one objective")
                    );
                }
            };
            let heading = self.lexer.advance();
            while self.in_section() {
                match section {
                    LpSection::Constraints => self.constraint()?,
                    LpSection::Bounds => self.bound()?,
                    LpSection::Binary => self.declare(VariableType::Binary)?,
                    LpSection::General => self.declare(VariableType::Integer)?,
                    _ => {
                        return Err(heading.unexpected("only rows, bounds, and binary or integer variables"));
                    }
                }
            }
        }
    }

    fn variable(&mut self) -> Result<usize> {
        let name = self.lexer.take(Word::Name).ok_or_else(|| self.unexpected("a variable"))?;
        self.model.variable(name)
    }

    fn declare(&mut self, declared: VariableType) -> Result<()> {
        let variable = self.variable()?;
        self.model.declare(variable, declared);
        Ok(())
    }

    /// The product of a run of signs, if there is one.
    fn sign(&mut self) -> Option<f64> {
        let mut product = None;
        while let Word::Symbol(sign @ ('+' | '-')) = self.lexer.word {
            self.lexer.advance();
            product = Some(product.unwrap_or(1.0) * if sign == '-' { -1.0 } else { 1.0 });
        }
        product
    }

    fn number(&mut self) -> Result<Option<f64>> {
        self.lexer.take(Word::Number).map(|token| token.number("a number")).transpose()
    }

    fn at_infinity(&self) -> bool {
        self.lexer.word == Word::Name
            && ["inf", "infinity"].iter().any(|name| self.lexer.token.text.eq_ignore_ascii_case(name))
    }

    /// A number with its sign, which may be infinite, and its last word.
    fn limit(&mut self) -> Result<(f64, Token<'a>)> {
        let (sign, last) = (self.sign().unwrap_or(1.0), self.lexer.token);
        if self.at_infinity() {
            return Ok((sign * f64::INFINITY, self.lexer.advance()));
        }
        let size = self.number()?.ok_or_else(|| self.unexpected("a number (keep variables on the left)"))?;
        Ok((sign * if size >= SOLVER_INFINITY { f64::INFINITY } else { size }, last))
    }

    fn relation(&mut self) -> Option<Relation> {
        let Word::Relation(relation) = self.lexer.word else { return None };
        self.lexer.advance();
        Some(relation)
    }

    /// Products joined by signs, among which may be groups `[ ... ] / 2`.
    fn sum(&mut self) -> Result<ProductSum> {
        let mut terms = ProductSum::new();
        // The place of the open group's first term, and the factor before its bracket.
        let mut group = None;
        let mut first = true;
        loop {
            if let Some((start, factor)) = group.take_if(|_| self.symbol(']')) {
                let divisor = if self.symbol('/') {
                    self.number()?.filter(|&divisor| divisor != 0.0)
                } else {
                    Some(1.0)
                };
                let divisor = divisor.ok_or_else(|| self.unexpected("a divisor such as 2"))?;
                for (_, coefficient) in terms.iter_mut().skip(start) {
                    *coefficient *= factor / divisor;
                }
                first = false;
            }
            let opens = matches!(self.lexer.word, Word::Number | Word::Name | Word::Symbol('['));
            let Some(sign) = self.sign().or((first && opens).then_some(1.0)) else {
                return if group.is_none() { Ok(terms) } else { Err(self.unexpected("`+`, `-` or `]`")) };
            };
            let number = self.number()?;
            let coefficient = sign * number.unwrap_or(1.0);
            let multiplied = number.is_some() && self.symbol('*');
            first = group.is_none() && self.symbol('[');
            if first {
                group = Some((terms.len(), coefficient));
            } else if number.is_some() && !multiplied && self.lexer.word != Word::Name {
                terms.push((Vec::new(), coefficient));
            } else {
                terms.push((self.product()?, coefficient));
            }
            self.terms = limits::within(self.terms + 1, limits::TERMS, "terms")?;
        }
    }

    /// The variables of `x`, `x ^ 2` or `x * y`.
    fn product(&mut self) -> Result<Vec<usize>> {
        let mut factors = Vec::new();
        while factors.is_empty() || self.symbol('*') {
            let variable = self.variable()?;
            factors.push(variable);
            if self.symbol('^') {
                let power = self.lexer.token;
                if self.number()? != Some(2.0) {
                    return Err(power.unexpected("the power 2"));
                }
                factors.push(variable);
            }
        }
        Ok(factors)
    }

    /// A row with its name, and perhaps an indicator before it: `name: x = 1 -> row`.
    fn constraint(&mut self) -> Result<()> {
        let start = self.lexer.token;
        let name = self.lexer.take(Word::Label).map(|label| label.text.to_string());
        let mut row = self.row()?;
        if let Some(arrow) = self.lexer.take(Word::Symbol('>')) {
            let indicator = match (&row.terms[..], row.range) {
                ([(factors, 1.0)], [0.0, 0.0] | [1.0, 1.0]) if factors.len() == 1 => {
                    (factors[0], row.range[0] == 1.0)
                }
                _ => return Err(arrow.unexpected("an indicator such as `x = 1` before the arrow")),
            };
            row = ModelRow { indicator: Some(indicator), ..self.row()? };
        }
        self.model.constrain(ModelRow { name, ..row }).map_err(|error| error.at_line(start.line))
    }

    /// `sum <= limit`, or a range `limit <= sum <= limit`.
    fn row(&mut self) -> Result<ModelRow> {
        let mut range = [f64::NEG_INFINITY, f64::INFINITY];
        let mut terms = self.sum()?;
        let mut relation =
            Some(self.relation().ok_or_else(|| self.unexpected("`+`, `-`, `<=`, `>=` or `=`"))?);
        if let (Some(first), [(factors, limit)]) = (relation, &terms[..])
            && factors.is_empty()
        {
            narrow(&mut range, mirrored(first), *limit);
            terms = self.sum()?;
            relation = self.relation();
        }
        if let Some(relation) = relation {
            let (limit, last) = self.limit()?;
            narrow(&mut range, relation, limit);
            let may_follow = matches!(self.lexer.word, Word::Label | Word::Symbol('>'));
            if self.in_section() && !may_follow && self.lexer.token.line == last.line {
                return Err(self.unexpected("the row to end after its limit (indicators with `<->` and variables on the right are not supported)"));
            }
        }
        Ok(ModelRow { name: None, terms, range, indicator: None })
    }

    /// `0 <= x <= 1` or either half of it, `x = 1`, or `x free`.
    fn bound(&mut self) -> Result<()> {
        let mut limits = Vec::new();
        if self.lexer.word != Word::Name || self.at_infinity() {
            let (limit, _) = self.limit()?;
            limits.push((
                mirrored(self.relation().ok_or_else(|| self.unexpected("`<=`, `>=` or `=`"))?),
                limit,
            ));
        }
        let variable = self.variable()?;
        if let Some(relation) = self.relation() {
            limits.push((relation, self.limit()?.0));
        } else if limits.is_empty() {
            if !self.lexer.token.text.eq_ignore_ascii_case("free") {
                return Err(self.unexpected("`<=`, `>=`, `=` or `free`"));
            }
            self.lexer.advance();
            limits.extend([(Relation::AtLeast, f64::NEG_INFINITY), (Relation::AtMost, f64::INFINITY)]);
        }
        for (relation, limit) in limits {
            narrow(self.model.range(variable), relation, limit);
        }
        Ok(())
    }
}

fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::AtMost => Relation::AtLeast,
        Relation::AtLeast => Relation::AtMost,
        Relation::Equal => Relation::Equal,
    }
}

/// Sets the ends of `range` that `relation` speaks of.
fn narrow(range: &mut [f64; 2], relation: Relation, limit: f64) {
    match relation {
        Relation::AtLeast => range[0] = limit,
        Relation::AtMost => range[1] = limit,
        Relation::Equal => *range = [limit; 2],
    }
}
