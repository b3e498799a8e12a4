//! Graphs in JSON as NetworkX and D3 write them: `nodes`, and `links` or `edges`.

use std::fmt;

use serde::de::{self, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::json;
use crate::base::Result;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::source::Source;
use crate::read::token::Token;

pub(super) const READER: Reader =
    Reader { description: "a node-link graph", kinds: GRAPH_KINDS, recognise, parse };

#[derive(Deserialize)]
struct NodeLinkFile {
    nodes: Vec<JsonNode>,
    #[serde(alias = "edges")]
    links: Vec<JsonLink>,
    #[serde(default)]
    directed: bool,
    #[serde(default)]
    multigraph: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a node such as {\"id\": 1}")]
struct JsonNode {
    id: Option<Id>,
    name: Option<Id>,
    label: Option<Id>,
    #[serde(default, deserialize_with = "weight")]
    weight: Option<f64>,
}

#[derive(Deserialize)]
#[serde(expecting = "a link such as {\"source\": 1, \"target\": 2}")]
struct JsonLink {
    source: Id,
    target: Id,
    #[serde(default, deserialize_with = "weight")]
    weight: Option<f64>,
    value: Option<IgnoredAny>,
}

/// A number, a string, or a list of them, which is how NetworkX writes the vertices of a grid.
struct Id(String);

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(IdVisitor).map(Self)
    }
}

struct IdVisitor;

impl<'de> Visitor<'de> for IdVisitor {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or a string")
    }

    fn visit_i64<E>(self, id: i64) -> std::result::Result<String, E> {
        Ok(id.to_string())
    }

    fn visit_u64<E>(self, id: u64) -> std::result::Result<String, E> {
        Ok(id.to_string())
    }

    fn visit_f64<E>(self, id: f64) -> std::result::Result<String, E> {
        Ok(format!("{id:?}"))
    }

    fn visit_str<E>(self, id: &str) -> std::result::Result<String, E> {
        Ok(id.trim().into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> std::result::Result<String, A::Error> {
        let mut inside = String::new();
        while let Some(Id(part)) = parts.next_element()? {
            inside += if inside.is_empty() { "" } else { ", " };
            inside += &part;
        }
        Ok(format!("({inside})"))
    }
}

/// A number, also as a string. `null` is refused, since it stands for a value that was lost.
fn weight<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Option<f64>, D::Error> {
    let Id(text) = Id::deserialize(deserializer)?;
    let refused = |_| {
        de::Error::invalid_value(de::Unexpected::Other(&crate::base::text::quoted(&text)), &"a finite weight")
    };
    Token::plain(&text, 0).number("a weight").map(Some).map_err(refused)
}

fn recognise(source: &Source) -> Fit {
    Fit::Marked.when(json::keys(source.text).is_ok_and(|keys| keys.is_node_link()))
}

fn parse(source: &Source) -> Result<Content> {
    let file: NodeLinkFile = serde_json::from_str(source.text).map_err(json::error)?;
    // Without ids, D3's links refer to names or to places in the list.
    let has_ids = file.nodes.iter().any(|node| node.id.is_some());
    let by_place = !has_ids
        && file
            .links
            .iter()
            .all(|link| [&link.source, &link.target].iter().all(|end| end.0.parse::<usize>().is_ok()));
    let mut nodes = Nodes::default();
    for (place, node) in file.nodes.into_iter().enumerate() {
        let label = node.label.as_ref().or(node.name.as_ref()).map(|label| label.0.as_str());
        let id = if by_place {
            Some(place.to_string())
        } else if has_ids {
            node.id.map(|id| id.0)
        } else {
            node.name.as_ref().map(|name| name.0.clone())
        };
        let id = id.ok_or_else(|| {
            ReadError::missing("list", format!("`id` for node {}", place + 1), "give it one")
        })?;
        nodes.declare(&id, label, node.weight)?;
    }
    let mut edges = Edges::default();
    (edges.directed, edges.multigraph) = (file.directed, file.multigraph);
    for link in &file.links {
        edges.push(nodes.find(&link.source.0)?, nodes.find(&link.target.0)?, link.weight)?;
    }
    edges.note_unused(file.links.iter().find_map(|link| link.value).and(Some("value")), source);
    Ok(Content::Graph(nodes.finish(edges, source)))
}
