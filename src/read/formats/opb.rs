//! OPB, the format of the pseudo-Boolean competitions: `min: +3 x1 -2 x1 ~x2;`, and rows such as `+1 x1 +2 x2 >= 1;`.

use crate::base::Result;
use crate::base::text::number;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::model::{FileModel, ModelRow, VariableType};
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::terms::ProductSum;
use crate::read::token::{Token, is_number};

pub(super) const READER: Reader =
    Reader { description: "a program in OPB format", kinds: POLYNOMIAL_KINDS, recognise, parse };

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('*')
}

fn recognise(source: &Source) -> Fit {
    let code = source.text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let top: Vec<&str> = code.take(TITLE_ROWS).collect();
    let has_objective =
        top.first().is_some_and(|line| ["min:", "max:", "soft:"].iter().any(|start| line.starts_with(start)));
    let is_row = |line: &&str| line.ends_with(';') && line.contains('=') && line.contains('x');
    let has_rows = !top.is_empty() && top.iter().all(is_row);
    Fit::Marked.when(
        comment(source, "#variable=").is_some() || (has_objective && source.text.contains(';')) || has_rows,
    )
}

/// The word after `key` in the comments at the top.
fn comment<'a>(source: &Source<'a>, key: &str) -> Option<Token<'a>> {
    let mut top = sheet::lines(source.text)
        .filter(|(_, line)| !line.trim().is_empty())
        .take_while(|(_, line)| is_comment(line));
    top.find_map(|(line, text)| {
        Some(Token::plain(
            text.split_once(key)?.1.trim_start_matches([' ', '\t', ':']).split_whitespace().next()?,
            line,
        ))
    })
}

/// The words, also where no blank follows `min:` or a relation, or comes before `;`.
fn words(text: &str) -> impl Iterator<Item = Token<'_>> {
    let lines = sheet::lines(text).filter(|(_, line)| !is_comment(line));
    lines.flat_map(|(line, text)| {
        let pieces = text.split_whitespace().flat_map(|word| word.split_inclusive([':', '=', ';']));
        let pieces = pieces.flat_map(|piece| piece.strip_suffix(';').map_or([piece, ""], |word| [word, ";"]));
        pieces.filter(|word| !word.is_empty()).map(move |word| Token::plain(word, line))
    })
}

/// The k of a variable `xk`.
fn variable_number(word: &str) -> Option<usize> {
    word.trim_start_matches('~')
        .strip_prefix('x')
        .filter(|digits| !digits.starts_with(['0', '+']))?
        .parse()
        .ok()
}

fn is_literal(word: &str) -> bool {
    word.trim_start_matches('~').starts_with(|c: char| c.is_alphabetic() || c == '_') && !word.ends_with(':')
}

struct OpbParser {
    model: FileModel,
    /// The products written so far, in all rows.
    terms: usize,
}

impl OpbParser {
    fn variable(&mut self, name: Token) -> Result<usize> {
        let variable = self.model.variable(name)?;
        self.model.declare(variable, VariableType::Binary);
        Ok(variable)
    }

    /// Each coefficient times the literals that follow it, where `~x` is 1 - x.
    fn sum(&mut self, words: &[Token]) -> Result<ProductSum> {
        let mut sum = ProductSum::new();
        for term in words.chunk_by(|_, next| is_literal(next.text)) {
            let mut parts = vec![(Vec::new(), term[0].number("a coefficient")?)];
            for &literal in &term[1..] {
                let variable =
                    self.variable(Token { text: literal.text.trim_start_matches('~'), ..literal })?;
                let without = if literal.text.starts_with('~') { parts.clone() } else { Vec::new() };
                self.terms =
                    limits::within(self.terms + parts.len() + without.len(), limits::LITERALS, "literals")?;
                for (factors, coefficient) in &mut parts {
                    factors.push(variable);
                    *coefficient *= if without.is_empty() { 1.0 } else { -1.0 };
                }
                parts.extend(without);
                limits::within(parts.len(), limits::VARIABLES, "terms of one product")?;
            }
            sum.extend(parts);
        }
        Ok(sum)
    }

    fn constraint(&mut self, words: &[Token], end: Token) -> Result<()> {
        let [terms @ .., relation, limit] = words else {
            return Err(end.unexpected("a row such as `+1 x1 >= 1;`"));
        };
        let [least, most] = match relation.text {
            ">=" => [true, false],
            "<=" => [false, true],
            "=" => [true, true],
            _ => return Err(relation.unexpected("`>=`, `<=` or `=` before the row's limit")),
        };
        let limit = limit.number("the row's limit")?;
        let range = [if least { limit } else { f64::NEG_INFINITY }, if most { limit } else { f64::INFINITY }];
        let terms = self.sum(terms)?;
        self.model.constrain(ModelRow { name: None, terms, range, indicator: None })
    }
}

fn parse(source: &Source) -> Result<Content> {
    let mut parser = OpbParser { model: FileModel::default(), terms: 0 };
    // Variables x1 to xn are numbered, so they keep that order, and their bits if they do not occur.
    let names = words(source.text).filter(|word| is_literal(word.text) && !is_number(word.text));
    if let Some(highest) =
        names.map(|name| variable_number(name.text)).try_fold(0, |highest, k| Some(k?.max(highest)))
    {
        let declared = comment(source, "#variable=")
            .map(|count| count.count("variables", limits::VARIABLES))
            .transpose()?;
        for k in 1..=limits::within(highest, limits::VARIABLES, "variables")?.max(declared.unwrap_or(0)) {
            parser.variable(Token::plain(&format!("x{k}"), 1))?;
        }
    }
    let (mut sense, mut rows, mut statement) = (None, 0, Vec::new());
    for word in words(source.text) {
        if word.text != ";" {
            statement.push(word);
            continue;
        }
        match statement.first().map(|first| first.text) {
            Some(direction @ ("min:" | "max:")) if sense.is_none() => {
                sense = Some(if direction == "min:" { Sense::Min } else { Sense::Max });
                parser.model.objective = parser.sum(&statement[1..])?;
            }
            Some("soft:") => {
                let remedy = "convert the file to OPB or WCNF";
                return Err(ReadError::Unsupported { things: "soft constraints (WBO)", remedy }.at(word.line));
            }
            _ => {
                parser.constraint(&statement, word)?;
                rows += 1;
            }
        }
        statement.clear();
    }
    if let Some(open) = statement.first() {
        return Err(ReadError::Truncated { sign: "the last row does not end with `;`" }.at(open.line));
    }
    if let Some(count) = comment(source, "#constraint=") {
        source.check_count("constraints", count.count("constraints", limits::TERMS)?, rows, count.line)?;
    }
    rescale(&mut parser.model.objective, source)?;
    parser.model.finish(sense.unwrap_or(Sense::Min), source).map(Content::Defined)
}

/// SCIP makes the objective whole, and keeps its scale and its constant in comments.
fn rescale(objective: &mut ProductSum, source: &Source) -> Result<()> {
    let stated = |key, what| comment(source, key).map(|value| value.number(what)).transpose();
    let scale = stated("Obj. scale", "the objective's scale")?.unwrap_or(1.0);
    let offset = stated("Obj. offset", "the objective's offset")?.unwrap_or(0.0);
    if (scale, offset) != (1.0, 0.0) {
        source.explain(format!(
            "times the scale {} and plus the offset {} of its comments",
            number(scale),
            number(offset)
        ));
        for (_, coefficient) in objective.iter_mut() {
            *coefficient *= scale;
        }
        objective.push((Vec::new(), offset));
    }
    Ok(())
}
