//! DIMACS CNF, and WCNF in its older form (`p wcnf n m top`) and its newer one (`h` for hard).

use crate::base::Result;
use crate::problem::{Clause, Kind, MaxSat, Names, ProblemData};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::{self, Row};
use crate::read::source::{Source, TITLE_ROWS, is_dimacs_comment};
use crate::read::token::{Token, integer, is_number};

/// The lines that are looked at to recognise clauses without a header.
const SAMPLED_LINES: usize = 1000;

pub(super) const READER: Reader = Reader {
    description: "a CNF formula",
    kinds: &[Kind::MaxSat],
    recognise,
    parse: |source| parse(source, false),
};

pub(super) const WEIGHTED_READER: Reader = Reader {
    description: "a WCNF formula",
    recognise: recognise_weighted,
    parse: |source| parse(source, true),
    ..READER
};

/// Without a header, only a negative first number shows that it is a literal and no weight.
fn recognise(source: &Source) -> Fit {
    if source.p_line_is(&["cnf", "cnf+"]) {
        return Fit::Marked;
    }
    let lines = source.text.lines().filter(|line| !is_dimacs_comment(line)).take(SAMPLED_LINES);
    Fit::Likely.when(starts_with_literals(lines) && recognise_clauses(source) == Fit::Likely)
}

fn starts_with_literals<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let firsts: Option<Vec<i64>> = lines.map(|line| integer(sheet::words(line).next()?)).collect();
    firsts.is_some_and(|firsts| firsts.iter().any(|&first| first < 0))
}

fn recognise_weighted(source: &Source) -> Fit {
    if source.p_line_is(&["wcnf", "wcnf+"]) {
        return Fit::Marked;
    }
    recognise_clauses(source)
}

fn recognise_clauses(source: &Source) -> Fit {
    let is_clause = |line: &str| {
        let mut words = sheet::words(line);
        let weighted = words.next().is_some_and(|first| first == "h" || is_number(first));
        if weighted && is_cardinality(line) {
            return true;
        }
        let literals =
            words.clone().take_while(|word| integer(word).is_some_and(|literal| literal != 0)).count();
        weighted && literals > 0 && words.nth(literals) == Some("0") && words.next().is_none()
    };
    let sample: Vec<&str> =
        source.text.lines().filter(|line| !is_dimacs_comment(line)).take(SAMPLED_LINES).collect();
    let clauses = sample.iter().filter(|line| is_clause(line)).count();
    // An edge list or a QUBO may have many zeros in its third column, but hardly nothing else.
    let unlike_edges = |line: &&str| {
        is_clause(line) && (line.trim_start().starts_with('h') || sheet::words(line).count() > 3)
    };
    let nearly_all =
        clauses == sample.len() || (3 * clauses >= 2 * sample.len() && sample.iter().any(unlike_edges));
    Fit::Likely.when(clauses > 0 && (nearly_all || source.kind == Some(Kind::MaxSat)))
}

/// PySAT's CNF+ has rows such as `1 2 3 <= 2`.
fn is_cardinality(line: &str) -> bool {
    line.contains(" <= ") || line.contains(" >= ")
}

#[derive(Default)]
struct FormulaHeader<'a> {
    line: usize,
    variables: Option<usize>,
    clauses: Option<usize>,
    /// The least weight of a hard clause.
    top: Option<Weight<'a>>,
}

impl<'a> FormulaHeader<'a> {
    /// `p cnf n m`, or `p wcnf n m` with or without `top`.
    fn stated(row: &'a Row, weighted: bool) -> Result<Self> {
        let name = if weighted { "wcnf" } else { "cnf" };
        if !row.text(1).trim_end_matches('+').eq_ignore_ascii_case(name) {
            return Err(row.cell(1).unexpected(&format!("`{name}`")));
        }
        let variables = row.cell(2).count("variables", limits::VARIABLES)?;
        let clauses = row.cell(3).count("clauses", limits::TERMS)?;
        let has_top = weighted && row.width() > 4;
        let top = if has_top { Some(Weight::of(row.cell(4), "the weight of hard clauses")?) } else { None };
        Ok(Self { line: row.line, variables: Some(variables), clauses: Some(clauses), top })
    }

    /// Without a `p` line, the clauses start below any titles.
    fn absent(source: &Source) -> Self {
        let is_title = |row: &Row| {
            !is_number(row.text(0))
                && row.is_title()
                && !row.cells.contains(&"0".into())
                && row.text(0).len() > 1
        };
        let titles: Vec<Row> = source.dimacs_rows(0).take(TITLE_ROWS).take_while(is_title).collect();
        source.note_titles(&titles);
        Self { line: titles.last().map_or(0, |row| row.line), ..Self::default() }
    }
}

#[derive(Default)]
struct Formula {
    soft: Vec<Clause>,
    hard: Vec<Vec<i32>>,
}

impl Formula {
    fn len(&self) -> usize {
        self.soft.len() + self.hard.len()
    }
}

#[derive(Clone, Copy)]
struct Weight<'a> {
    value: f64,
    text: &'a str,
}

impl<'a> Weight<'a> {
    fn of(token: Token<'a>, what: &'static str) -> Result<Self> {
        Ok(Self { value: token.number(what)?, text: token.text })
    }

    /// Weights reach 2⁶³, where floats no longer tell a soft clause from a hard one.
    fn reaches(self, top: Weight) -> bool {
        match (self.text.parse::<u128>(), top.text.parse::<u128>()) {
            (Ok(weight), Ok(top)) => weight >= top,
            _ => self.value >= top.value,
        }
    }
}

fn parse(source: &Source, weighted: bool) -> Result<Content> {
    if let Some((line, _)) =
        sheet::lines(source.text).find(|(_, line)| !is_dimacs_comment(line) && is_cardinality(line))
    {
        let things = "cardinality constraints (PySAT's CNF+ and WCNF+)";
        return Err(ReadError::Unsupported {
            things,
            remedy: "encode them as clauses, or write the problem as OPB",
        }
        .at(line));
    }
    let row = source.p_line().map(|_| source.require_p_line("p cnf n m")).transpose()?;
    let header = match &row {
        Some(row) => FormulaHeader::stated(row, weighted)?,
        None => FormulaHeader::absent(source),
    };
    let Formula { soft, hard } = clauses(source, &header, weighted)?;
    let literals = soft.iter().map(|clause| &clause.literals).chain(&hard).flatten();
    let highest = literals.map(|literal| literal.unsigned_abs() as usize).max();
    let variables =
        header.variables.or(highest).ok_or_else(|| ReadError::missing("file", "clauses", "add some"))?;
    let could_be_literal = |clause: &Clause| {
        clause.weight.fract() == 0.0 && (1.0..=variables as f64).contains(&clause.weight.abs())
    };
    if let Some(declared) = header.clauses {
        source.check_count("clauses", declared, soft.len() + hard.len(), header.line)?;
    } else if weighted && hard.is_empty() && soft.iter().all(could_be_literal) {
        source.note(ReadNotice::FirstNumberAsWeight);
    }
    Ok(Content::Defined(ProblemData::MaxSat(MaxSat {
        variables: Names::from_one(variables),
        clauses: soft,
        hard,
    })))
}

fn clauses(source: &Source, header: &FormulaHeader, weighted: bool) -> Result<Formula> {
    let notation = sheet::notation_of_words(source.text);
    // SATLIB ends its files with a `%` line and a stray 0.
    let lines = sheet::lines(source.text).skip(header.line).take_while(|(_, line)| line.trim() != "%");
    let mut tokens = lines
        .filter(|(_, line)| !is_dimacs_comment(line))
        .flat_map(|(line, text)| sheet::words(text).map(move |text| Token { text, line, notation }))
        .peekable();
    let (mut clauses, mut total, mut empty) = (Formula::default(), 0, 0);
    while let Some(&first) = tokens.peek() {
        let surplus = header.clauses.is_some_and(|declared| clauses.len() >= declared);
        if surplus && first.text == "0" && tokens.clone().nth(1).is_none_or(|next| next.line > first.line) {
            tokens.next();
            continue;
        }
        let weight = match tokens.next_if(|_| weighted) {
            None => Some(1.0),
            Some(Token { text: "h" | "H", .. }) => None,
            Some(token) => {
                let weight = Weight::of(token, "a clause's weight or `h`")?;
                Some(weight.value).filter(|_| !header.top.is_some_and(|top| weight.reaches(top)))
            }
        };
        let (literals, closed) = literals(&mut tokens, header.variables)?;
        // DIMACS lets the last clause go without its 0. A line end shows that it was not cut.
        if !closed && (header.clauses != Some(clauses.len() + 1) || !source.text.ends_with('\n')) {
            return Err(ReadError::Truncated { sign: "the last clause does not end with 0" }.at(first.line));
        }
        total = limits::within(total + literals.len(), limits::LITERALS, "literals")?;
        empty += usize::from(literals.is_empty());
        match weight {
            Some(weight) => clauses.soft.push(Clause { literals, weight }),
            None => clauses.hard.push(literals),
        }
        limits::within(clauses.len(), limits::TERMS, "clauses")?;
    }
    if empty > 0 {
        source.note(ReadNotice::EmptyClauses { clauses: empty });
    }
    Ok(clauses)
}

/// The literals up to the next 0, and whether there was one.
fn literals<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
    variables: Option<usize>,
) -> Result<(Vec<i32>, bool)> {
    let mut literals = Vec::new();
    for token in tokens {
        let literal = token.integer("a literal or the closing 0")?;
        if literal == 0 {
            return Ok((literals, true));
        }
        let most = variables.unwrap_or(limits::VARIABLES);
        if literal.unsigned_abs() > most as u64 {
            let bound = if variables.is_some() { "the header declares" } else { "the limit is" };
            return Err(
                ReadError::LiteralOutOfRange { id: literal.unsigned_abs(), bound, most }.at(token.line)
            );
        }
        literals.push(literal as i32);
        limits::within(literals.len(), limits::LITERALS, "literals")?;
    }
    Ok((literals, false))
}
