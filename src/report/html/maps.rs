//! A solution on its graph or tour, and a circuit on its device.

use super::network::{Link, Marker, PALE, draw};
use super::placement::{Excerpt, place};
use super::{ChipPicture, Section};
use crate::base::Result;
use crate::problem::{Bits, Graph, Kind, Metric, Tsp};
use crate::report::Report;
use crate::report::plot::{ORANGE, SKY_BLUE};

/// More vertices than this are a tangle, and more names than this overlap.
const MOST_VERTICES: usize = 45;
/// A larger graph is drawn around so many of the changed vertices, which leaves room for their neighbours.
const CHANGES_IN_FOCUS: usize = 5;

/// A picture, and the sentences that say how to read it.
pub(super) struct Drawing {
    pub(super) legend: String,
    pub(super) svg: String,
}

/// The solution `best` on its graph.
pub(super) fn on_graph(report: &Report, graph: &Graph, best: &Bits) -> Result<Drawing> {
    let vertices = graph.vertices.len();
    let changed: Vec<usize> =
        (0..vertices).filter(|&vertex| best[vertex] != report.seed.bits[vertex]).collect();
    let pairs: Vec<[usize; 2]> = graph.edges.iter().map(|edge| [edge.0, edge.1]).collect();
    let Excerpt { nodes: shown, pairs } = if vertices <= MOST_VERTICES {
        Excerpt { nodes: (0..vertices).collect(), pairs }
    } else {
        Excerpt::around(vertices, &pairs, &changed[..changed.len().min(CHANGES_IN_FOCUS)], MOST_VERTICES)
    };
    let is_cut = matches!(report.problem.kind, Kind::MaxCut | Kind::MaxBisection);
    let node = |&vertex: &usize| Marker {
        label: graph.vertices.name(vertex),
        fill: if best[vertex] {
            ORANGE
        } else if is_cut {
            SKY_BLUE
        } else {
            PALE
        },
        ringed: changed.binary_search(&vertex).is_ok(),
    };
    let link =
        |&ends: &[usize; 2]| Link { ends, bold: is_cut && best[shown[ends[0]]] != best[shown[ends[1]]] };
    let (nodes, links): (Vec<Marker>, Vec<Link>) =
        (shown.iter().map(node).collect(), pairs.iter().map(link).collect());
    let meaning = if is_cut {
        "The colours are the two sides, and dark edges are cut"
    } else {
        "Orange vertices are chosen"
    };
    let mut legend = match changed.len() {
        0 => format!("{meaning}. It is the seed."),
        changes => format!(
            "{meaning}. Rings mark where it differs from the seed: in {changes} of {vertices} vertices."
        ),
    };
    if shown.len() < vertices {
        legend += &format!(" The picture shows only {} of them.", shown.len());
    }
    Ok(Drawing { legend, svg: draw(&place(shown.len(), &pairs), &nodes, &links)? })
}

/// The tour `best` beside the seed's.
pub(super) fn tour(report: &Report, tsp: &Tsp, best: &Bits) -> Result<Drawing> {
    let (order, cities) = (tsp.tour(best), tsp.cities.len());
    let mut ring = vec![[0.0; 2]; cities];
    for (position, &city) in order.iter().enumerate() {
        ring[city] = libm::sincos(std::f64::consts::TAU * position as f64 / cities as f64).into();
    }
    let legs = |order: Vec<usize>, bold| {
        (0..cities).map(move |i| Link { ends: [order[i], order[(i + 1) % cities]], bold })
    };
    let seed =
        Some(&report.seed.bits).filter(|seed| report.instance.is_feasible(seed)).map(|seed| tsp.tour(seed));
    let links: Vec<Link> =
        seed.into_iter().flat_map(|seed| legs(seed, false)).chain(legs(order, true)).collect();
    let label = |city| if cities <= MOST_VERTICES { tsp.cities.name(city) } else { String::new() };
    let nodes: Vec<Marker> =
        (0..cities).map(|city| Marker { label: label(city), fill: SKY_BLUE, ringed: city == 0 }).collect();
    let mut legend = String::from("The tour is dark and the seed's is light. The first city is ringed.");
    if tsp.coordinates.is_none() {
        legend += " The file has no coordinates, so the cities stand in a circle.";
    }
    let mut places = tsp.coordinates.clone().unwrap_or(ring);
    if tsp.metric == Metric::Geo {
        // The latitude comes first, and north is up.
        places = places.into_iter().map(|[latitude, longitude]| [longitude, latitude]).collect();
    }
    Ok(Drawing { legend, svg: draw(&places, &nodes, &links)? })
}

/// The qubits and couplers that the circuit uses.
pub(super) fn device(report: &Report) -> Result<Option<Section>> {
    let target = report.target()?;
    let Some((device, layout)) = target.device().zip(report.circuit.layout.as_ref()) else { return Ok(None) };
    let used: Vec<usize> = layout.measured.iter().chain(layout.edges.iter().flatten()).copied().collect();
    let couplers: Vec<[usize; 2]> = device.edges().into_iter().map(Into::into).collect();
    let marker = |qubit: usize| {
        if !used.contains(&qubit) {
            return Marker { label: String::new(), fill: PALE, ringed: false };
        }
        let fill = if layout.measured.contains(&qubit) { SKY_BLUE } else { ORANGE };
        Marker { label: qubit.to_string(), fill, ringed: false }
    };
    let is_bold = |ends| layout.edges.contains(&ends);
    let has_helpers = used.iter().any(|qubit| !layout.measured.contains(qubit));
    let caption = format!(
        "The working qubits and couplers of {}. The circuit measures the blue qubits{}.",
        device.name(),
        if has_helpers { ", and uses the orange ones as helpers" } else { "" }
    );
    let picture = ChipPicture { couplers: &couplers, focus: &used, marker: &marker, is_bold: &is_bold };
    picture.section("The qubits used", caption).map(Some)
}
