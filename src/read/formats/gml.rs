//! GML: `graph [ node [ id 0 ] edge [ source 0 target 1 ] ]`.

use crate::base::Result;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::limits;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::source::Source;
use crate::read::token::Token;

/// Only a few pairs, such as the creator and the version, come before `graph [`.
const MOST_LEADING_TOKENS: usize = 40;

pub(super) const READER: Reader = Reader { description: "a GML graph", kinds: GRAPH_KINDS, recognise, parse };

/// Words, brackets and strings, the last with their quotes.
#[derive(Clone)]
struct GmlLexer<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Iterator for GmlLexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let rest = self.rest;
            let end = match rest.chars().next()? {
                '[' | ']' => Some(1),
                '"' => rest[1..].find('"').map(|end| end + 2),
                '#' => rest.find('\n'),
                blank if blank.is_whitespace() => rest.find(|c: char| !c.is_whitespace()),
                _ => rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)),
            };
            let token = Token::plain(&rest[..end.unwrap_or(rest.len())], self.line);
            self.rest = &rest[token.text.len()..];
            self.line += token.text.bytes().filter(|&byte| byte == b'\n').count();
            if !token.text.starts_with(|c: char| c == '#' || c.is_whitespace()) {
                return Some(token);
            }
        }
    }
}

impl<'a> GmlLexer<'a> {
    fn required(&mut self) -> Result<Token<'a>> {
        self.next().ok_or_else(|| ReadError::Truncated { sign: "a `[` is not closed" }.at(self.line))
    }

    /// The next key of the open list, and its value. The value `[` opens another list.
    fn entry(&mut self) -> Result<Option<(Token<'a>, Token<'a>)>> {
        let key = self.required()?;
        if key.text == "]" {
            return Ok(None);
        }
        if !key.text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(key.unexpected("a key, such as `id`"));
        }
        let value = self.required()?;
        if value.text == "]" { Err(value.unexpected("a value")) } else { Ok(Some((key, value))) }
    }

    /// Passes the rest of the open list by counting brackets, so that depth needs no stack.
    fn skip_list(&mut self) -> Result<()> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.required()?.text {
                "[" => depth += 1,
                "]" => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }

    /// The plain values of the open list, under their keys.
    fn record(&mut self) -> Result<Vec<(&'a str, Token<'a>)>> {
        let mut values = Vec::new();
        while let Some((key, value)) = self.entry()? {
            if value.text == "[" {
                self.skip_list()?;
            } else {
                values.push((key.text, Token { text: value.text.trim_matches('"'), ..value }));
            }
        }
        Ok(values)
    }

    /// Moves just inside the next `graph [`, looking at most `limit` tokens ahead.
    fn enter_graph(&mut self, limit: usize) -> bool {
        let mut previous = "";
        self.take(limit).any(|token| {
            std::mem::replace(&mut previous, token.text).eq_ignore_ascii_case("graph") && token.text == "["
        })
    }
}

fn field<'a>(record: &[(&str, Token<'a>)], key: &str) -> Option<Token<'a>> {
    record.iter().rfind(|(name, _)| name.eq_ignore_ascii_case(key)).map(|&(_, value)| value)
}

fn recognise(source: &Source) -> Fit {
    Fit::Marked.when(GmlLexer { rest: source.text, line: 1 }.enter_graph(MOST_LEADING_TOKENS))
}

fn parse(source: &Source) -> Result<Content> {
    let mut tokens = GmlLexer { rest: source.text, line: 1 };
    if !tokens.enter_graph(usize::MAX) {
        return Err(ReadError::missing("file", "`graph [`", "GML starts with that").into());
    }
    let (mut nodes, mut edges, mut links) = (Nodes::default(), Edges::default(), Vec::new());
    while let Some((key, value)) = tokens.entry()? {
        match (key.text.to_ascii_lowercase().as_str(), value.text) {
            ("node", "[") => {
                let record = tokens.record()?;
                let [id, label] = ["id", "label"].map(|key| field(&record, key));
                let weight = nodes.weigh(record)?;
                let id = id.ok_or_else(|| ReadError::missing("node", "`id`", "give it one").at(key.line))?;
                let label = label.map(|label| unescape(label.text));
                nodes.declare(id.text, label.as_deref(), weight).map_err(|error| error.at_line(id.line))?;
            }
            ("edge", "[") => {
                let record = tokens.record()?;
                let [from, to] = ["source", "target"].map(|key| field(&record, key));
                let missing =
                    || ReadError::missing("edge", "`source` or no `target`", "give it both").at(key.line);
                let ends = from.zip(to).ok_or_else(missing)?;
                links.push((ends, edges.weigh(record, source)?));
                limits::within(links.len(), limits::TERMS, "edges")?;
            }
            (_, "[") => tokens.skip_list()?,
            ("directed", flag) => edges.directed = flag == "1",
            ("multigraph", flag) => edges.multigraph = flag == "1",
            _ => {}
        }
    }
    if let Some(more) = tokens.find(|token| token.text == "[") {
        let remedy = "keep one graph in the file, and check its brackets";
        return Err(ReadError::Surplus { declared: 1, things: "graph", remedy }.at(more.line));
    }
    for ((from, to), weight) in links {
        let find = |end: Token| nodes.find(end.text).map_err(|error| error.at_line(end.line));
        edges.push(find(from)?, find(to)?, weight)?;
    }
    Ok(Content::Graph(nodes.finish(edges, source)))
}

/// GML writes everything but ASCII as an HTML character reference.
fn unescape(text: &str) -> String {
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    };
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_string();
    for piece in pieces {
        let (first, rest) = piece
            .split_once(';')
            .and_then(|(name, rest)| Some((character(name)?, rest)))
            .unwrap_or(('&', piece));
        plain.push(first);
        plain += rest;
    }
    plain
}
