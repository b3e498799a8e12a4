//! GraphML.

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashSet;

use crate::base::{Error, Result};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::source::Source;
use crate::read::text::line_of;
use crate::read::token::Token;

/// Each node and edge is searched for each key that may hold its weight, so their number is limited.
const MOST_KEYS: usize = 8;

pub(super) const READER: Reader =
    Reader { description: "a GraphML graph", kinds: GRAPH_KINDS, recognise, parse };

const MOST_XML_NODES: u32 = 16_000_000;
/// The XML parser's time is quadratic in the attributes of one element, and in the namespace prefixes.
const MOST_ATTRIBUTES: usize = 1000;
const MOST_PREFIXES: usize = 64;

fn recognise(source: &Source) -> Fit {
    let text = source.text.trim_start();
    Fit::Marked.when(
        ["<?", "<!", "<html"].iter().any(|start| text.starts_with(start))
            || (text.starts_with('<') && text.contains("graphml")),
    )
}

/// A declared `<key>`.
struct DataKey<'a> {
    id: &'a str,
    default: Option<Node<'a, 'a>>,
}

fn is(name: &'static str) -> impl Fn(&Node) -> bool {
    move |node| node.tag_name().name() == name
}

fn text<'a>(node: Node<'a, 'a>) -> &'a str {
    node.children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .map(str::trim)
        .find(|text| !text.is_empty())
        .unwrap_or("")
}

/// The keys for elements `owner` that are named `name`. NetworkX declares one for each type of value.
fn keys<'a>(root: Node<'a, 'a>, owner: &str, name: &str) -> Vec<DataKey<'a>> {
    let key = |node: Node<'a, 'a>| {
        let id = node.attribute("id")?;
        let named = node.attribute("attr.name").unwrap_or(id).trim().eq_ignore_ascii_case(name);
        let applies = node.attribute("for").is_none_or(|scope| scope == owner || scope == "all");
        (named && applies).then(|| DataKey { id, default: node.children().find(is("default")) })
    };
    let mut keys: Vec<DataKey> = root.children().filter(is("key")).filter_map(key).take(MOST_KEYS).collect();
    // Files written by hand use `<data key="weight">` without declaring it.
    if keys.is_empty() && name == "weight" {
        keys.push(DataKey { id: "weight", default: None });
    }
    keys
}

/// The element that holds `owner`'s value for one of `keys`.
fn value<'a>(owner: Node<'a, 'a>, keys: &[DataKey<'a>]) -> Option<Node<'a, 'a>> {
    let given = |data: &Node| keys.iter().any(|key| data.attribute("key") == Some(key.id));
    owner.children().filter(is("data")).find(given).or_else(|| keys.iter().find_map(|key| key.default))
}

fn at(node: Node, error: impl Into<Error>) -> Error {
    error.into().at_line(line_of(node.document().input_text(), node.range().start))
}

fn weight<'a>(owner: Node<'a, 'a>, keys: &[DataKey<'a>]) -> Result<Option<f64>> {
    let Some(text) = value(owner, keys).map(text).or_else(|| owner.attribute("weight")) else {
        return Ok(None);
    };
    // Finding a line takes a pass over the text, so it waits for an error.
    let located = |_| {
        Token::plain(text, line_of(owner.document().input_text(), owner.range().start)).number("a weight")
    };
    Token::plain(text, 0).number("a weight").or_else(located).map(Some)
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Result<&'a str> {
    let missing = || ReadError::missing("element", format!("`{name}`"), "give it one");
    node.attribute(name).map(str::trim).ok_or_else(|| at(node, missing()))
}

fn document(text: &str) -> Result<Document<'_>> {
    if let Some(place) = text.find("<!ENTITY") {
        let remedy = "they can grow without bound, so write them out";
        return Err(ReadError::Unsupported { things: "XML entities", remedy }.at(line_of(text, place)));
    }
    let attributes = text.split('<').map(|tag| tag.matches('=').count()).max().unwrap_or(0);
    limits::within(attributes, MOST_ATTRIBUTES, "XML attributes on one element")?;
    let mut prefixes = FxHashSet::default();
    for declaration in text.split("xmlns:").skip(1) {
        prefixes.insert(declaration.split('=').next());
        limits::within(prefixes.len(), MOST_PREFIXES, "XML namespaces")?;
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MOST_XML_NODES, ..Default::default() };
    Document::parse_with_options(text, options).map_err(|cause| {
        let unplaced = cause.pos() == roxmltree::TextPos::new(1, 1);
        ReadError::damaged("XML", &cause).at(if unplaced {
            text.lines().count()
        } else {
            cause.pos().row as usize
        })
    })
}

fn parse(source: &Source) -> Result<Content> {
    let text_at_top = source.text.trim_start();
    let document = document(if text_at_top.starts_with("<?") { text_at_top } else { source.text })?;
    let root = document.root_element();
    let graphs: Vec<Node> = root.children().filter(is("graph")).collect();
    if !is("graphml")(&root) || graphs.is_empty() {
        let what = "XML or a web page, but has no <graphml> with a <graph>";
        return Err(ReadError::WrongFile { what, remedy: "download the raw file, or export GraphML" }.into());
    }
    let graph = graphs[source.choose_instance(graphs.len())?];
    if let Some(hyperedge) = graph.descendants().find(is("hyperedge")) {
        return Err(at(
            hyperedge,
            ReadError::Unsupported { things: "hyperedges", remedy: "replace them by edges" },
        ));
    }
    let mut nodes = Nodes::default();
    let weights = keys(root, "node", "weight");
    let labels: Vec<DataKey> = ["label", "name"].iter().flat_map(|name| keys(root, "node", name)).collect();
    for node in graph.descendants().filter(is("node")) {
        let label = value(node, &labels).map(text);
        nodes
            .declare(attribute(node, "id")?, label, weight(node, &weights)?)
            .map_err(|error| at(node, error))?;
    }
    let declared = nodes.ids.len();
    let mut edges = Edges::default();
    edges.directed = graph.attribute("edgedefault") == Some("directed");
    let weights = keys(root, "edge", "weight");
    for edge in graph.descendants().filter(is("edge")) {
        let [u, v] = ["source", "target"].map(|end| nodes.ids.index(attribute(edge, end)?));
        edges.push(u?, v?, weight(edge, &weights)?)?;
    }
    if nodes.ids.len() > declared {
        source.note(ReadNotice::UndeclaredNodes { ids: nodes.ids.len() - declared });
    }
    let numeric = |key: &Node| {
        key.attribute("for") == Some("edge")
            && matches!(key.attribute("attr.type"), Some("int" | "long" | "float" | "double"))
    };
    edges.note_unused(root.children().filter(numeric).find_map(|key| key.attribute("attr.name")), source);
    Ok(Content::Graph(nodes.finish(edges, source)))
}
