//! Sums of Pauli strings as Qiskit prints or saves them. The rightmost letter is bit 0, and bit 1 is Z = -1.

use crate::base::Result;
use crate::problem::Names;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::literal::{Datum, FileTree, real_part};
use crate::read::options::Vartype;
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet::{self, Row};
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::terms::{ProductSum, Terms};
use crate::read::token::{Notation, Token, is_number};

pub(super) const READER: Reader =
    Reader { description: "a sum of Pauli strings", kinds: POLYNOMIAL_KINDS, recognise, parse };

/// The lines that are looked at to recognise the format.
const SAMPLED_LINES: usize = 100;
/// What may stand between a string and its coefficient.
const MARKS: [char; 9] = [' ', '\t', ',', ';', ':', '*', '|', '"', '\''];
const LABEL_KEYS: [&str; 4] = ["paulis", "labels", "pauli", "label"];
const COEFFICIENT_KEYS: [&str; 4] = ["coeffs", "coefficients", "coeff", "coefficient"];

fn is_label(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|letter| b"IXYZ".contains(&letter))
}

#[derive(Default)]
struct PauliSum {
    terms: ProductSum,
    /// The length of the strings, or for sparse terms one more than the highest qubit.
    qubits: usize,
}

impl PauliSum {
    /// Each letter of `label` acts on the next of `qubits`.
    fn push(&mut self, label: Token, qubits: impl Iterator<Item = usize>, coefficient: f64) -> Result<()> {
        let mut factors = Vec::new();
        for (letter, qubit) in label.text.chars().zip(qubits) {
            match letter {
                'I' => {}
                'Z' => factors.push(qubit),
                _ => return Err(label.unexpected("only I and Z, since a cost over bits is diagonal")),
            }
            self.qubits = self.qubits.max(qubit + 1);
        }
        self.terms.push((factors, coefficient));
        limits::within(self.terms.len(), limits::TERMS, "terms").map(drop)
    }

    fn push_string(&mut self, label: Token, coefficient: f64) -> Result<()> {
        let length = limits::within(label.text.len(), limits::VARIABLES, "qubits")?;
        if length == 0 || (self.qubits > 0 && length != self.qubits) {
            return Err(label.unexpected(&format!("a Pauli string of {} letters", self.qubits.max(1))));
        }
        self.push(label, (0..length).rev(), coefficient)
    }

    /// `(string, coefficient)` in either order, `(letters, qubits, coefficient)`, or a record.
    fn push_term(&mut self, term: &Datum) -> Result<()> {
        match (term.list(), term.get_any(&LABEL_KEYS).zip(term.get_any(&COEFFICIENT_KEYS))) {
            (Some([label, value] | [value, label]), _) if label.string().is_some_and(is_label) => {
                self.push_string(label.token(), coefficient(value)?)
            }
            (Some([letters, qubits, value]), _)
                if qubits.list().map(<[_]>::len) == letters.string().map(str::len) =>
            {
                let index = |qubit: &Datum| qubit.token().index("qubit", 0, limits::VARIABLES);
                let qubits =
                    qubits.items("a list of qubits")?.iter().map(index).collect::<Result<Vec<_>>>()?;
                self.push(letters.token(), qubits.into_iter(), coefficient(value)?)
            }
            (_, Some((label, value))) => self.push_string(label.token(), coefficient(value)?),
            _ => Err(term.unexpected("a term such as [\"IZZ\", 0.5]")),
        }
    }

    fn of_tree(file: &Datum) -> Result<Self> {
        let mut sum = Self::default();
        if let Some((labels, values)) = side_by_side(file) {
            if labels.len() != values.len() {
                return Err(file.unexpected("one coefficient for each Pauli string"));
            }
            for (label, value) in labels.iter().zip(values) {
                sum.push_string(label.token(), coefficient(value)?)?;
            }
        } else if let Some((terms, qubits)) = listed_terms(file) {
            for term in terms {
                sum.push_term(term)?;
            }
            let stated =
                qubits.map(|qubits| qubits.token().count("qubits", limits::VARIABLES)).transpose()?;
            sum.qubits = sum.qubits.max(stated.unwrap_or(0));
        } else {
            for (label, value) in
                file.dict().ok_or_else(|| file.unexpected("Pauli strings and their coefficients"))?
            {
                sum.push_string(label.token(), coefficient(value)?)?;
            }
        }
        Ok(sum)
    }

    fn of_lines(source: &Source) -> Result<Self> {
        let (mut sum, mut titles) = (Self::default(), Vec::new());
        for (line, text) in lines(source.text) {
            match split(text) {
                Some((label, value)) => {
                    let value = real_part(Token::plain(&value, line), "a coefficient")?;
                    sum.push_string(Token::plain(label, line), value)?;
                }
                None if sum.terms.is_empty()
                    && titles.len() < TITLE_ROWS
                    && !text.split(MARKS).any(|word| is_label(word) || is_number(word)) =>
                {
                    titles.push(Row::of_words((line, text), Notation::Plain));
                }
                None => return Err(Token::plain(text, line).unexpected("a Pauli string and its coefficient")),
            }
        }
        // A row such as `pauli,coefficient` is no cause for doubt.
        titles.pop_if(|row| row.cells.iter().any(|cell| cell.to_lowercase().contains("coef")));
        source.note_titles(&titles);
        Ok(sum)
    }
}

/// A number, or a complex one as JSON can hold it: `[2, 0]` or `{"real": 2, "imag": 0}`.
fn coefficient(value: &Datum) -> Result<f64> {
    let value = value.get("__value__").unwrap_or(value);
    let (real, imaginary) = match (value.list(), value.get("real").zip(value.get("imag"))) {
        (Some([real, imaginary]), _) | (_, Some((real, imaginary))) => (real, imaginary),
        _ => return value.number("a coefficient"),
    };
    let spelled = format!("{}{:+e}j", real.token().text, imaginary.number("a coefficient")?);
    real_part(Token::plain(&spelled, value.line), "a coefficient")
}

/// A list of strings beside a list of coefficients, as a `SparsePauliOp` prints.
fn side_by_side<'d, 'a>(file: &'d Datum<'a>) -> Option<(&'d [Datum<'a>], &'d [Datum<'a>])> {
    let (labels, values) = match file.list() {
        Some([labels, values]) => (labels, values),
        _ => file.get_any(&LABEL_KEYS).zip(file.get_any(&COEFFICIENT_KEYS))?,
    };
    let is_string = |label: &Datum| label.string().is_some_and(is_label);
    let (labels, values) = (labels.list()?, values.list()?);
    (!labels.is_empty() && labels.iter().all(is_string) && !values.iter().any(is_string))
        .then_some((labels, values))
}

/// The list of terms, and the number of qubits where `from_sparse_list` states it.
fn listed_terms<'d, 'a>(file: &'d Datum<'a>) -> Option<(&'d [Datum<'a>], Option<&'d Datum<'a>>)> {
    match file.get("paulis").unwrap_or(file).list()? {
        [terms, qubits] if terms.list().is_some() && qubits.is_number() => {
            Some((terms.list()?, Some(qubits)))
        }
        // One term by itself.
        [label, _] if label.string().is_some() => Some((std::slice::from_ref(file), None)),
        terms => Some((terms, None)),
    }
}

fn is_term(term: &Datum) -> bool {
    let is_string = |label: &Datum| label.string().is_some_and(is_label);
    match term.list() {
        Some([label, value] | [value, label]) if is_string(label) => {
            value.string().is_none_or(|text| text.contains(char::is_numeric))
        }
        Some([letters, qubits, _]) => {
            (is_string(letters) || letters.string() == Some("")) && qubits.list().is_some()
        }
        _ => term.get_any(&LABEL_KEYS).is_some_and(is_string) && term.get_any(&COEFFICIENT_KEYS).is_some(),
    }
}

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = sheet::lines(text).map(|(number, line)| (number, line.trim_matches(MARKS)));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#') && !line.starts_with("sep="))
}

/// The string and the coefficient of `IZZ, 0.5`, `- 0.5 * IZZ` or `0.5 IZZ +`.
fn split(line: &str) -> Option<(&str, String)> {
    let line = line.trim_end_matches([' ', '+']);
    let (first, last) = (line.split(MARKS).next()?, line.rsplit(MARKS).next()?);
    let (label, rest) = match (is_label(first), is_label(last)) {
        (true, _) => (first, &line[first.len()..]),
        (_, true) => (last, &line[..line.len() - last.len()]),
        _ => return None,
    };
    let value = rest.trim_matches(MARKS);
    // Where commas separate, one within the value starts another column, and is no decimal mark.
    let has_more_columns = value.contains(',') && rest.matches(',').count() > 1;
    // Blanks may follow a sign or pad a complex number, but two numbers must not run together.
    let has_more_words = value
        .split_whitespace()
        .filter(|word| word.contains(char::is_numeric) && !word.contains('j'))
        .count()
        > 1;
    let is_value = value.contains(char::is_numeric)
        && value.chars().all(|c| c.is_ascii_digit() || "+-.,eEj() ".contains(c));
    (is_value && !has_more_columns && !has_more_words).then(|| (label, value.replace(' ', "")))
}

fn recognise(source: &Source) -> Fit {
    if let Ok(file) = source.datum() {
        let is_entry = |(label, value): &(Datum, Datum)| {
            label.string().is_some_and(is_label) && coefficient(value).is_ok()
        };
        return Fit::Marked.when(
            side_by_side(file).is_some()
                || listed_terms(file).is_some_and(|(terms, _)| terms.first().is_some_and(is_term))
                || file.dict().is_some_and(|entries| !entries.is_empty() && entries.iter().all(is_entry)),
        );
    }
    let sample: Vec<_> = lines(source.text).take(SAMPLED_LINES).map(|(_, line)| split(line)).collect();
    // Vertices may be called I or X, so single letters count only if nothing else occurs.
    let long = sample.iter().flatten().filter(|(label, _)| label.len() > 1).count();
    Fit::Marked.when(
        (long > 0 && 2 * long >= sample.len()) || (!sample.is_empty() && sample.iter().all(Option::is_some)),
    )
}

fn parse(source: &Source) -> Result<Content> {
    let sum = match source.tree() {
        FileTree::Absent => PauliSum::of_lines(source)?,
        _ => PauliSum::of_tree(source.datum()?)?,
    };
    if sum.terms.is_empty() {
        return Err(ReadError::missing("file", "Pauli strings", "add lines such as `IZZ 0.5`").into());
    }
    let mut terms = Terms::new(Names::Count(sum.qubits), sum.terms);
    terms.vartype = Some(Vartype::Spin);
    Ok(Content::Terms(terms))
}
