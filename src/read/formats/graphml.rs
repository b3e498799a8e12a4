//! GraphML.

use std::collections::HashMap;

use roxmltree::Node;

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
use crate::read::xml::{document, is};

/// Each node and edge is searched for each key with a default, so their number is limited.
const MOST_DEFAULTS: usize = 64;

pub(super) const READER: Reader =
    Reader { description: "a GraphML graph", kinds: GRAPH_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    let text = source.text.trim_start();
    Fit::Marked.when(
        ["<?", "<!", "<html"].iter().any(|start| text.starts_with(start))
            || (text.starts_with('<') && text.contains("graphml")),
    )
}

fn text<'a>(node: Node<'a, 'a>) -> &'a str {
    node.children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .map(str::trim)
        .find(|text| !text.is_empty())
        .unwrap_or("")
}

/// The declared `<key>`s of nodes or of edges.
struct DataKeys<'a> {
    /// The name for each id. NetworkX declares an id for each type of value.
    names: HashMap<&'a str, &'a str>,
    defaults: Vec<(&'a str, &'a str)>,
}

impl<'a> DataKeys<'a> {
    fn of(root: Node<'a, 'a>, owner: &str) -> Result<Self> {
        let mut keys = Self { names: HashMap::new(), defaults: Vec::new() };
        let applies = |key: &Node| key.attribute("for").is_none_or(|scope| scope == owner || scope == "all");
        for key in root.children().filter(is("key")).filter(applies) {
            let Some(id) = key.attribute("id") else { continue };
            let name = key.attribute("attr.name").unwrap_or(id).trim();
            keys.names.insert(id, name);
            keys.defaults.extend(key.children().find(is("default")).map(|default| (name, text(default))));
        }
        limits::within(keys.defaults.len(), MOST_DEFAULTS, "keys with a default")?;
        Ok(keys)
    }

    /// An element's data, then a bare `weight`, and then the defaults for what it lacks. Lines are left for [`at`].
    fn attributes(&self, owner: Node<'a, 'a>) -> Vec<(&'a str, Token<'a>)> {
        // Files written by hand use `<data key="weight">` without declaring it.
        let named = |data: Node<'a, 'a>| {
            data.attribute("key").map(|id| (*self.names.get(id).unwrap_or(&id), text(data)))
        };
        let mut given: Vec<_> = owner.children().filter(is("data")).filter_map(named).collect();
        for default in owner.attribute("weight").map(|weight| ("weight", weight)).iter().chain(&self.defaults)
        {
            if given.iter().all(|(name, _)| *name != default.0) {
                given.push(*default);
            }
        }
        given.into_iter().map(|(name, value)| (name, Token::plain(value, 0))).collect()
    }
}

/// Finding a line takes a pass over the text, so it waits for an error.
fn at(node: Node, error: impl Into<Error>) -> Error {
    let (error, line) = (error.into(), line_of(node.document().input_text(), node.range().start));
    match error.downcast_ref::<ReadError>() {
        Some(cause) => cause.clone().at(line),
        None => error.at_line(line),
    }
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Result<&'a str> {
    let missing = || ReadError::missing("element", format!("`{name}`"), "give it one");
    node.attribute(name).map(str::trim).ok_or_else(|| at(node, missing()))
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
    let keys = DataKeys::of(root, "node")?;
    for node in graph.descendants().filter(is("node")) {
        let attributes = keys.attributes(node);
        let named = |wanted: &str| attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        let label = named("label").or(named("name")).map(|(_, label)| label.text);
        let weight = nodes.weigh(attributes).map_err(|error| at(node, error))?;
        nodes.declare(attribute(node, "id")?, label, weight).map_err(|error| at(node, error))?;
    }
    let declared = nodes.ids.len();
    let mut edges = Edges::default();
    edges.directed = graph.attribute("edgedefault") == Some("directed");
    let keys = DataKeys::of(root, "edge")?;
    for edge in graph.descendants().filter(is("edge")) {
        let [u, v] = ["source", "target"].map(|end| nodes.ids.index(attribute(edge, end)?));
        let weight = edges.weigh(keys.attributes(edge), source).map_err(|error| at(edge, error))?;
        edges.push(u?, v?, weight)?;
    }
    if nodes.ids.len() > declared {
        source.note(ReadNotice::UndeclaredNodes { ids: nodes.ids.len() - declared });
    }
    Ok(Content::Graph(nodes.finish(edges, source)))
}
