//! JSON, and data as Python prints it, as one tree. The second is nearly a superset of the first.

use std::borrow::Cow;

use super::error::ReadError;
use super::limits;
use super::sheet::has_time_stamp;
use super::token::{Token, is_number};
use crate::base::{Error, Result};

/// Functions and types that only wrap their arguments. The call of any other is not evaluated.
const WRAPPERS: &str = "array matrix list tuple dict defaultdict OrderedDict Counter float float16 float32 float64 int \
    int8 int16 int32 int64 uint8 uint16 uint32 uint64 complex64 complex128 str_ Decimal NodeView EdgeView EdgeDataView \
    OutEdgeView OutEdgeDataView MultiEdgeDataView AdjacencyView EdgeList WeightedEdgeList Pauli PauliList SparsePauliOp \
    from_list from_sparse_list BinaryQuadraticModel BQM BinaryPolynomial frozenset";

/// An imaginary part up to this size is what rounding leaves in a real coefficient.
const IMAGINARY_RESIDUE: f64 = 1e-12;

/// A value and the line on which it starts.
#[derive(Debug)]
pub(super) struct Datum<'a> {
    pub(super) piece: Piece<'a>,
    pub(super) line: usize,
}

#[derive(Debug)]
pub(super) enum Piece<'a> {
    Null,
    Truth(bool),
    /// As it is spelled, which may be `NaN` or `1+0j`.
    Number(Cow<'a, str>),
    Text(Cow<'a, str>),
    /// A list, a tuple or a set.
    List(Vec<Datum<'a>>),
    Dict(Vec<(Datum<'a>, Datum<'a>)>),
    /// The start of an object that only Python could evaluate.
    Opaque(&'a str),
}

impl<'a> Datum<'a> {
    pub(super) fn list(&self) -> Option<&[Self]> {
        if let Piece::List(items) = &self.piece { Some(items) } else { None }
    }

    pub(super) fn dict(&self) -> Option<&[(Self, Self)]> {
        if let Piece::Dict(entries) = &self.piece { Some(entries) } else { None }
    }

    pub(super) fn string(&self) -> Option<&str> {
        if let Piece::Text(text) = &self.piece { Some(text) } else { None }
    }

    /// The text of a number or a string.
    pub(super) fn scalar(&self) -> Option<&str> {
        if let Piece::Number(text) | Piece::Text(text) = &self.piece { Some(text.trim()) } else { None }
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self.piece, Piece::Null)
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self.piece, Piece::Number(_))
    }

    /// Whether it is a number, or a string that spells one.
    pub(super) fn is_numeric(&self) -> bool {
        self.is_number() || self.string().is_some_and(is_number)
    }

    /// The entries of a dict whose keys are numbers or strings. Anything else has none.
    pub(super) fn fields(&self) -> impl Iterator<Item = (&str, &Self)> + Clone {
        self.dict().unwrap_or_default().iter().filter_map(|(key, value)| Some((key.scalar()?, value)))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.fields().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// The value of the first of `keys` that the dict has.
    pub(super) fn get_any(&self, keys: &[&str]) -> Option<&Self> {
        keys.iter().find_map(|key| self.get(key))
    }

    pub(super) fn require(&self, key: &str) -> Result<&Self> {
        self.get(key)
            .ok_or_else(|| ReadError::JsonValue { cause: format!("missing field `{key}`") }.at(self.line))
    }

    pub(super) fn is_true(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| matches!(value.piece, Piece::Truth(true)))
    }

    /// What a message shows of it.
    pub(super) fn token(&self) -> Token<'_> {
        let text = match &self.piece {
            Piece::Null => "null",
            Piece::Truth(true) => "true",
            Piece::Truth(false) => "false",
            Piece::Number(text) | Piece::Text(text) => text.trim(),
            Piece::List(_) => "[...]",
            Piece::Dict(_) => "{...}",
            Piece::Opaque(text) => text,
        };
        Token::plain(text, self.line)
    }

    pub(super) fn unexpected(&self, what: &str) -> Error {
        self.token().unexpected(what)
    }

    pub(super) fn items(&self, what: &str) -> Result<&[Self]> {
        self.list().ok_or_else(|| self.unexpected(what))
    }

    pub(super) fn number(&self, what: &'static str) -> Result<f64> {
        real_part(self.token(), what)
    }

    /// A number, a string, or a tuple of them such as `(0, 1)`, which is how NetworkX names the vertices of a grid.
    pub(super) fn name(&self) -> Result<Cow<'_, str>> {
        if let Some(text) = self.scalar() {
            return Ok(text.into());
        }
        let parts = self.items("a number or a string")?.iter().map(Self::name).collect::<Result<Vec<_>>>()?;
        Ok(format!("({})", parts.join(", ")).into())
    }
}

/// A finite number, which may be written as a complex one without an imaginary part: `(2+0j)`, `-1. +0.j`.
pub(super) fn real_part(token: Token, what: &'static str) -> Result<f64> {
    let Some(both) = token.text.trim_matches(['(', ')']).strip_suffix('j') else { return token.number(what) };
    let both = both.replace(' ', "");
    let is_sign = |place: &usize| *place > 0 && !both[..*place].ends_with(['e', 'E']);
    let split = both.rmatch_indices(['+', '-']).map(|(place, _)| place).find(is_sign);
    let (real, imaginary) = split.map_or(("0", both.as_str()), |place| both.split_at(place));
    if imaginary.parse::<f64>().is_ok_and(|size| size.abs() <= IMAGINARY_RESIDUE) {
        return Token { text: real, ..token }.number(what);
    }
    Err(token.unexpected(&format!("{what} without an imaginary part")))
}

/// Whether a file is in JSON or Python.
pub(super) enum FileTree<'a> {
    /// It does not start like that, or it failed to parse and may be a table after all.
    Absent,
    Whole(Datum<'a>),
    Broken(Error),
}

/// How a file starts.
#[derive(PartialEq)]
enum Opening {
    /// As nothing else does.
    Sure,
    /// As a table may too, so it counts only if all of the file parses.
    Possible,
    /// With a quoted key, or with the quoted cell of a table.
    Quote,
    Other,
}

/// Whether the text before and after a line's first `)` is a plain number in brackets, and no key.
fn is_bracketed_number((inside, after): (&str, &str)) -> bool {
    inside.trim_start_matches('(').trim().parse::<f64>().is_ok() && !after.trim_start().starts_with(':')
}

fn opening(text: &str) -> Opening {
    let mut scanner = Scanner { rest: text, line: 1, values: 0 };
    scanner.skip_space();
    let line = scanner.rest.lines().next().unwrap_or_default();
    let word = scanner.word();
    let mut after = scanner.rest.trim_start_matches(' ').chars();
    let (mark, rest) = (after.next(), after.as_str());
    match (word, mark) {
        // graph6 uses brackets as digits, and a title may stand in them.
        ("", Some('[' | '{'))
            if rest.starts_with(|c: char| matches!(c, '?'..='Z' | '\\'..='z' | '|'..='~')) =>
        {
            if line.contains([',', '(', ':']) { Opening::Possible } else { Opening::Other }
        }
        ("", Some('[' | '{')) if text.contains([',', ':', ' ', '"']) => Opening::Sure,
        ("", Some('[' | '{')) => Opening::Possible,
        // An accountant's (3) is no tuple, and is not 3.
        ("", Some('(')) if line.split_once(')').is_some_and(is_bracketed_number) => Opening::Other,
        // NetworkX's files may start with a tuple too: below its time stamp, or with a colon for a delimiter.
        ("", Some('(')) if !has_time_stamp(text) && !line.contains("):(") => Opening::Possible,
        ("", Some('"' | '\'')) if line.contains(':') => Opening::Quote,
        ("", _) => Opening::Other,
        (_, Some('=')) if rest.trim_start().starts_with(|c: char| "[{(".contains(c) || c.is_alphabetic()) => {
            Opening::Possible
        }
        (_, Some('(')) if is_wrapper(word) && scanner.rest.starts_with('(') => Opening::Sure,
        _ => Opening::Other,
    }
}

pub(super) fn of_file(text: &str) -> FileTree<'_> {
    let opening = opening(text);
    if opening == Opening::Other {
        return FileTree::Absent;
    }
    match parse(text, 1) {
        Ok(datum) if opening == Opening::Sure || datum.dict().is_some() => FileTree::Whole(datum),
        Ok(datum) if opening == Opening::Possible && datum.list().is_some() => FileTree::Whole(datum),
        Err(error) if opening == Opening::Sure => FileTree::Broken(error),
        _ => FileTree::Absent,
    }
}

/// One value, or one on each line. Lines of `key: value` or `name = value` make a dict, and others a list.
pub(super) fn parse(text: &str, line: usize) -> Result<Datum<'_>> {
    let mut scanner = Scanner { rest: text, line, values: 0 };
    let (mut items, mut entries, mut assignments) = (Vec::new(), Vec::new(), 0);
    scanner.skip_space();
    let line = scanner.line;
    while !scanner.rest.is_empty() {
        let first = scanner.row()?;
        let is_assignment = scanner.take('=');
        if is_assignment || scanner.take(':') {
            assignments += usize::from(is_assignment);
            entries.push((first, scanner.row()?));
        } else {
            items.push(first);
        }
        let end = scanner.line;
        scanner.skip_space();
        if (scanner.line == end && !scanner.rest.is_empty()) || (!items.is_empty() && !entries.is_empty()) {
            return Err(scanner.unexpected("the end of the data"));
        }
    }
    Ok(match (items.len(), entries.len(), assignments) {
        (1, ..) => items.remove(0),
        (_, 1, 1) => entries.remove(0).1,
        (0, ..) => Datum { piece: Piece::Dict(entries), line },
        _ => Datum { piece: Piece::List(items), line },
    })
}

fn is_wrapper(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name);
    WRAPPERS.split_whitespace().any(|wrapper| wrapper == last)
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    /// The values read so far.
    values: usize,
}

impl<'a> Scanner<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    fn skip_space(&mut self) {
        self.take_while(char::is_whitespace);
        while self.rest.starts_with('#') || self.rest.starts_with("//") {
            self.take_while(|c| c != '\n');
            self.take_while(char::is_whitespace);
        }
    }

    /// Moves past `mark` if it comes next on this line.
    fn take(&mut self, mark: char) -> bool {
        self.take_while(|c| c == ' ' || c == '\t');
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    fn word(&mut self) -> &'a str {
        if !self.rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return "";
        }
        self.take_while(|c| c.is_alphanumeric() || c == '_' || c == '.')
    }

    fn unexpected(&self, what: &str) -> Error {
        match self.rest.lines().next() {
            None => ReadError::Truncated { sign: "the data ends too early" }.at(self.line),
            Some(found) if found.starts_with("...") => {
                let remedy = "save the array itself, with `numpy.save` or `numpy.savetxt`";
                ReadError::WrongFile { what: "a printout that leaves values out", remedy }.at(self.line)
            }
            Some(found) => Token::plain(found, self.line).unexpected(what),
        }
    }

    /// A value, or several between commas on one line, which are a tuple.
    fn row(&mut self) -> Result<Datum<'a>> {
        let mut items = vec![self.value(0)?];
        while self.take(',') && !self.rest.trim_start_matches(' ').starts_with(['\n', '#']) {
            if self.rest.trim_start().is_empty() {
                break;
            }
            items.push(self.value(0)?);
        }
        let line = items[0].line;
        Ok(if items.len() == 1 { items.remove(0) } else { Datum { piece: Piece::List(items), line } })
    }

    fn value(&mut self, depth: usize) -> Result<Datum<'a>> {
        self.skip_space();
        let line = self.line;
        let located = |error: Error| error.at_line(line);
        limits::within(depth, limits::NESTING, "levels of nesting").map_err(located)?;
        self.values = limits::within(self.values + 1, limits::TERMS, "values").map_err(located)?;
        let piece = match self.rest.chars().next() {
            Some('[') => self.brackets(']', depth)?,
            Some('(') => self.brackets(')', depth)?,
            Some('{') => self.brackets('}', depth)?,
            Some(quote @ ('"' | '\'')) => Piece::Text(self.string(quote)?),
            Some('<') => {
                let object = self.take_while(|c| c != '>' && c != '\n');
                if !self.take('>') {
                    return Err(self.unexpected("`>`"));
                }
                Piece::Opaque(object)
            }
            Some('0'..='9' | '+' | '-' | '.') if !self.rest.starts_with("...") => {
                Piece::Number(self.number().into())
            }
            _ => self.named(depth)?,
        };
        Ok(Datum { piece, line })
    }

    /// The extent of a number, with its imaginary part. Whoever needs its value checks its spelling.
    fn number(&mut self) -> &'a str {
        let length = |text: &str| {
            let bytes = text.as_bytes();
            let belongs = |place: &usize| match bytes[*place] {
                b'+' | b'-' => *place == 0 || matches!(bytes[*place - 1], b'e' | b'E'),
                byte => byte.is_ascii_alphanumeric() || byte == b'.',
            };
            (0..bytes.len()).take_while(belongs).count()
        };
        let real = length(self.rest);
        let after = self.rest[real..].trim_start_matches(' ');
        let imaginary = if after.starts_with(['+', '-']) { length(after) } else { 0 };
        let is_complex = after[..imaginary].ends_with('j');
        self.advance(if is_complex { self.rest.len() - after.len() + imaginary } else { real })
    }

    fn string(&mut self, quote: char) -> Result<Cow<'a, str>> {
        let mut escaped = false;
        let ends = |c: char| {
            let ends = c == '\n' || (c == quote && !escaped);
            escaped = c == '\\' && !escaped;
            ends
        };
        let Some(length) = self.rest[1..].find(ends) else {
            self.rest = "";
            return Err(self.unexpected("a closing quote"));
        };
        if !self.rest[1 + length..].starts_with(quote) {
            return Err(self.unexpected("a string that ends on its line"));
        }
        let quoted = self.advance(length + 2);
        let inside = &quoted[1..length + 1];
        if !inside.contains('\\') {
            return Ok(inside.into());
        }
        // Escapes that JSON lacks stay as they are, which keeps different names apart.
        Ok(serde_json::from_str::<String>(quoted).unwrap_or_else(|_| inside.replace("\\'", "'")).into())
    }

    /// A constant, a call, or a bare word, which is taken for a string.
    fn named(&mut self, depth: usize) -> Result<Piece<'a>> {
        let word = self.word();
        if self.rest.starts_with('(') {
            let arguments = self.brackets(')', depth)?;
            return Ok(if is_wrapper(word) { arguments } else { Piece::Opaque(word) });
        }
        Ok(match word {
            "" => return Err(self.unexpected("a value")),
            "null" | "None" => Piece::Null,
            "true" | "True" | "np.True_" => Piece::Truth(true),
            "false" | "False" | "np.False_" => Piece::Truth(false),
            "nan" | "NaN" | "inf" | "Infinity" => Piece::Number(word.into()),
            _ => Piece::Text(word.into()),
        })
    }

    /// What stands between the bracket that comes next and `close`. One value in round brackets is that value.
    fn brackets(&mut self, close: char, depth: usize) -> Result<Piece<'a>> {
        self.advance(1);
        let (mut items, mut entries, mut ends_with_comma) = (Vec::new(), Vec::new(), false);
        self.skip_space();
        while !self.take(close) {
            let mut item = self.value(depth + 1)?;
            self.skip_space();
            // These arguments say how Python stores the data, as does the first of a `defaultdict`.
            let mut is_data =
                close != ')' || !matches!(item.piece, Piece::Opaque(text) if text.starts_with("<class"));
            if close == ')' && self.take('=') {
                is_data = !matches!(item.string(), Some("dtype" | "shape"));
                item = self.value(depth + 1)?;
            }
            // NumPy prints its rows and numbers without commas.
            let needs_comma = close != ']' || !(item.is_number() || item.list().is_some());
            if close == '}' && items.is_empty() && self.take(':') {
                entries.push((item, self.value(depth + 1)?));
            } else if !entries.is_empty() {
                return Err(self.unexpected("`:`"));
            } else if is_data {
                items.push(item);
            }
            self.skip_space();
            ends_with_comma = self.take(',');
            self.skip_space();
            if !ends_with_comma && needs_comma && !self.rest.starts_with(close) {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(match close {
            '}' if items.is_empty() => Piece::Dict(entries),
            ')' if items.len() == 1 && !ends_with_comma => items.remove(0).piece,
            _ => Piece::List(items),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(datum: &Datum) -> String {
        match &datum.piece {
            Piece::List(items) => format!("[{}]", items.iter().map(shown).collect::<Vec<_>>().join(" ")),
            Piece::Dict(entries) => {
                let entries = entries.iter().map(|(key, value)| format!("{}={}", shown(key), shown(value)));
                format!("{{{}}}", entries.collect::<Vec<_>>().join(" "))
            }
            _ => datum.token().text.into(),
        }
    }

    #[test]
    fn json_and_pythons_printouts_give_one_tree() {
        let cases = [
            (r#"{"a\u00e9": [1, -2e-3, null], "b": {}}"#, "{aé=[1 -2e-3 null] b={}}"),
            ("Q = defaultdict(<class 'int'>, {(0,): np.float64(1.5), (): 2,})", "{[0]=1.5 []=2}"),
            ("array([[1, -2],\n [3, 4]], dtype=int8)", "[[1 -2] [3 4]]"),
            ("[[1. -2.]\n [3.  4.]]", "[[1. -2.] [3. 4.]]"),
            ("SparsePauliOp(['IZ'],\n coeffs=[-1. +0.j])", "[[IZ] [-1. +0.j]]"),
            ("# edges\n(0, 1),\n(1, 2) # last\n", "[[0 1] [1 2]]"),
            ("(0, 1): 2\n(1,): (3+0j)\n", "{[0 1]=2 [1]=3+0j}"),
        ];
        for (text, tree) in cases {
            let FileTree::Whole(datum) = of_file(text) else { panic!("{text:?} has no tree") };
            assert_eq!(shown(&datum), tree);
        }
        for table in [
            "[Draft]\n1,2,3\n",
            "\"2024-01-30 10:00\",1\n",
            "(0, 0) (0, 1) {}\n",
            "[?A_~\n",
            "(3),1\n1,(5)\n",
        ] {
            assert!(matches!(of_file(table), FileTree::Absent), "{table:?}");
        }
    }

    #[test]
    fn nothing_is_evaluated_or_rounded_away() {
        let value = |text| parse(text, 1).and_then(|datum| datum.number("a number")).ok();
        assert_eq!(["(2-0j)", "1e-3+1e-17j", "0j"].map(value), [Some(2.0), Some(1e-3), Some(0.0)]);
        assert_eq!(["sqrt(2)", "1+2j", "1/2", "2j", "nan", "0x10"].map(value), [None; 6]);
    }
}
