//! A solution on its graph or tour, and a circuit on its device.

use plotters::style::RGBColor;

use super::network::{Link, Marker, around, draw, on_grid, place};
use super::{Body, Section};
use crate::base::Result;
use crate::problem::{Bits, Graph, Kind, Tsp};
use crate::report::Report;
use crate::report::plot::colour;

/// More vertices than this are a tangle, and more names than this overlap.
const MOST_VERTICES: usize = 45;
const MOST_QUBITS: usize = 200;
const UNUSED: RGBColor = RGBColor(205, 210, 218);

/// The solution `best` on its graph, with a legend.
pub(super) fn on_graph(report: &Report, graph: &Graph, best: &Bits) -> Result<(String, Body)> {
    let vertices = graph.vertices.len();
    let changed: Vec<usize> =
        (0..vertices).filter(|&vertex| best[vertex] != report.seed.bits[vertex]).collect();
    let pairs: Vec<[usize; 2]> = graph.edges.iter().map(|edge| [edge.0, edge.1]).collect();
    let (shown, pairs) =
        around(vertices, &pairs, &changed[..changed.len().min(MOST_VERTICES / 9)], MOST_VERTICES);
    let is_cut = matches!(report.problem.kind, Kind::MaxCut | Kind::MaxBisection);
    let node = |&vertex: &usize| Marker {
        label: graph.vertices.name(vertex),
        fill: if best[vertex] {
            colour(1)
        } else if is_cut {
            colour(2)
        } else {
            UNUSED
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
    let mut legend = format!(
        "{meaning}. It differs from the seed in {} of {vertices} vertices, which are ringed.",
        changed.len()
    );
    if shown.len() < vertices {
        legend += &format!(" Only {} vertices near the first changes are shown.", shown.len());
    }
    Ok((legend, Body::Picture(draw(&place(shown.len(), &pairs), &nodes, &links)?)))
}

/// The tour `best` beside the seed's, with a legend.
pub(super) fn tour(report: &Report, tsp: &Tsp, best: &Bits) -> Result<(String, Body)> {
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
        (0..cities).map(|city| Marker { label: label(city), fill: colour(2), ringed: city == 0 }).collect();
    let mut legend = String::from("The tour is dark and the seed's is light. The first city is ringed.");
    if tsp.coordinates.is_none() {
        legend += " The file has no coordinates, so the cities stand in a circle.";
    }
    Ok((legend, Body::Picture(draw(tsp.coordinates.as_ref().unwrap_or(&ring), &nodes, &links)?)))
}

/// The qubits and couplers that the circuit uses.
pub(super) fn device(report: &Report) -> Result<Option<Section>> {
    let target = report.target()?;
    let Some((device, layout)) = target.device().zip(report.circuit.layout.as_ref()) else { return Ok(None) };
    let qubits = device.qubits().len();
    let used: Vec<usize> = layout
        .measured
        .iter()
        .chain(layout.edges.iter().flatten())
        .copied()
        .filter(|&qubit| qubit < qubits)
        .collect();
    let pairs: Vec<[usize; 2]> = device.edges().into_iter().map(|(a, b)| [a.min(b), a.max(b)]).collect();
    // Asking for fewer than all leaves out the broken qubits, which would distort the lattice.
    let (shown, pairs) = around(
        qubits,
        &pairs,
        &used,
        if device.usable().len() < qubits { qubits - 1 } else { qubits }.min(MOST_QUBITS),
    );
    let node = |qubit: &usize| match (layout.measured.contains(qubit), used.contains(qubit)) {
        (_, false) => Marker { label: String::new(), fill: UNUSED, ringed: false },
        (read, true) => {
            Marker { label: qubit.to_string(), fill: colour(if read { 2 } else { 1 }), ringed: false }
        }
    };
    let link = |&ends: &[usize; 2]| Link { ends, bold: layout.edges.contains(&ends.map(|end| shown[end])) };
    let (nodes, links): (Vec<Marker>, Vec<Link>) =
        (shown.iter().map(node).collect(), pairs.iter().map(link).collect());
    let places = on_grid(&shown, &pairs).unwrap_or_else(|| place(shown.len(), &pairs));
    Ok(Some(Section {
        heading: "The qubits used",
        caption: format!(
            "The working couplers of {}. Blue qubits are measured, and any orange ones only help.",
            device.name()
        ),
        body: Body::Picture(draw(&places, &nodes, &links)?),
    }))
}
