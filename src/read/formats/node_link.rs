//! Graphs in JSON that declare their `nodes`: as NetworkX, rustworkx, D3 and Cytoscape write them.

use super::lists::{ListedEdge, attributes, note_other_numbers};
use crate::base::Result;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::graph::{Edges, Nodes};
use crate::read::limits;
use crate::read::literal::Datum;
use crate::read::reader::{Fit, GRAPH_KINDS, Reader};
use crate::read::source::Source;

pub(super) const READER: Reader =
    Reader { description: "a node-link graph", kinds: GRAPH_KINDS, recognise, parse };

/// The keys of the list of vertices, or of their number.
const NODES: [&str; 7] =
    ["nodes", "vertices", "num_nodes", "num_vertices", "n_nodes", "number_of_nodes", "n"];
const LINKS: [&str; 4] = ["links", "edges", "edge list", "edge_list"];

/// The object that holds the lists. Cytoscape has it one level down.
fn body<'d, 'a>(file: &'d Datum<'a>) -> &'d Datum<'a> {
    file.get("elements").unwrap_or(file)
}

fn recognise(source: &Source) -> Fit {
    let Ok(file) = source.datum().map(body) else { return Fit::No };
    let has_links = file.get_any(&LINKS).is_some() && file.get_any(&NODES).is_some();
    Fit::Marked.when(has_links || file.get("nodes").is_some())
}

fn parse(source: &Source) -> Result<Content> {
    let file = source.datum()?;
    let lists = body(file);
    let declared = lists.get_any(&NODES).map_or_else(|| lists.require("nodes"), Ok)?;
    let mut edges = Edges::default();
    (edges.directed, edges.multigraph) = (file.is_true("directed"), file.is_true("multigraph"));
    let adjacency = lists.get("adjacency");
    let links = match adjacency {
        Some(_) => &[],
        None => lists.get_any(&LINKS).map_or_else(|| lists.require("links"), Ok)?.items("a list of edges")?,
    };
    let links = links.iter().map(ListedEdge::of).collect::<Result<Vec<_>>>()?;
    let nodes = match declared.list() {
        Some(list) => listed_nodes(list, &links)?,
        None => counted_nodes(declared, &links)?,
    };
    for link in &links {
        let [u, v] = link.ends.map(|end| nodes.find(&end.name()?).map_err(|error| error.at_line(end.line)));
        let weight = link.weight(&mut edges, source)?;
        edges.push(u?, v?, weight)?;
    }
    if let Some(adjacency) = adjacency {
        neighbours(adjacency, &nodes, &mut edges, source)?;
    }
    note_other_numbers(lists, &[&NODES[..], &LINKS].concat(), source);
    Ok(Content::Graph(nodes.finish(edges, source)))
}

/// A node's own key, or that of its `data`.
fn field<'d, 'a>(node: &'d Datum<'a>, key: &str) -> Option<&'d Datum<'a>> {
    node.get(key).or_else(|| node.get("data")?.get(key)).filter(|value| !value.is_null())
}

fn listed_nodes(list: &[Datum], links: &[ListedEdge]) -> Result<Nodes> {
    // Without ids, D3's links refer to names or to places in the list.
    let has_ids = list.iter().any(|node| node.dict().is_none() || field(node, "id").is_some());
    let is_place = |end: &&Datum| end.scalar().is_some_and(|text| text.parse::<usize>().is_ok());
    let by_place = !has_ids && links.iter().all(|link| link.ends.iter().all(is_place));
    let mut nodes = Nodes::default();
    for (place, node) in list.iter().enumerate() {
        // `G.nodes(data=True)` gives pairs of a node and its attributes.
        let (node, described) = match node.list() {
            Some([node, described]) if described.dict().is_some() => (node, described),
            _ => (node, node),
        };
        let id =
            if node.dict().is_none() { Some(node) } else { field(node, if has_ids { "id" } else { "name" }) };
        let id = match id {
            _ if by_place => place.to_string().into(),
            Some(id) => id.name()?,
            None => {
                return Err(ReadError::missing(
                    "list",
                    format!("`id` for node {}", place + 1),
                    "give it one",
                )
                .at(node.line));
            }
        };
        let label = field(described, "label").or(field(described, "name")).map(Datum::name).transpose()?;
        let weight = nodes.weigh(attributes(described))?;
        nodes.declare(&id, label.as_deref(), weight).map_err(|error| error.at_line(node.line))?;
    }
    Ok(nodes)
}

/// So many vertices, numbered from 0 unless an edge reaches the count itself.
fn counted_nodes(count: &Datum, links: &[ListedEdge]) -> Result<Nodes> {
    let size = count.token().count("vertices", limits::VARIABLES)?;
    let last = size.to_string();
    let first = usize::from(links.iter().flat_map(|link| link.ends).any(|end| end.scalar() == Some(&last)));
    let mut nodes = Nodes::default();
    for id in first..first + size {
        nodes.declare(&id.to_string(), None, None)?;
    }
    Ok(nodes)
}

/// NetworkX's `adjacency_data` has a list of neighbours for each node, and an undirected edge in both lists.
fn neighbours(adjacency: &Datum, nodes: &Nodes, edges: &mut Edges, source: &Source) -> Result<()> {
    let lists = adjacency.items("a list of neighbours for each node")?;
    if lists.len() != nodes.ids.len() {
        return Err(adjacency.unexpected("one list of neighbours for each node"));
    }
    edges.at_both_ends = !edges.directed;
    for (vertex, list) in lists.iter().enumerate() {
        for neighbour in list.items("a list of neighbours")? {
            let other = nodes
                .find(&neighbour.require("id")?.name()?)
                .map_err(|error| error.at_line(neighbour.line))?;
            let weight = edges.weigh(attributes(neighbour), source)?;
            edges.push(vertex, other, weight)?;
        }
    }
    Ok(())
}
