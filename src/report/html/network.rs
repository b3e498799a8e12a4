//! Placing a graph in the plane, and drawing it.

use std::collections::{BTreeSet, VecDeque};

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::base::Result;
use crate::base::text::printable;
use crate::report::error::ReportError;

pub(crate) struct Marker {
    pub(crate) label: String,
    pub(crate) fill: RGBColor,
    pub(crate) ringed: bool,
}

pub(crate) struct Link {
    pub(crate) ends: [usize; 2],
    pub(crate) bold: bool,
}

fn neighbours(nodes: usize, pairs: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); nodes];
    for &[a, b] in pairs {
        lists[a].push(b);
        lists[b].push(a);
    }
    lists
}

/// The nodes that `sources` reach, nearest first, with their distances.
fn breadth_first(lists: &[Vec<usize>], sources: &[usize]) -> Vec<(usize, usize)> {
    let (mut seen, mut order) = (vec![false; lists.len()], Vec::new());
    let mut queue: VecDeque<(usize, usize)> = sources.iter().map(|&node| (node, 0)).collect();
    while let Some((node, distance)) = queue.pop_front() {
        if !std::mem::replace(&mut seen[node], true) {
            order.push((node, distance));
            queue.extend(lists[node].iter().map(|&next| (next, distance + 1)));
        }
    }
    order
}

/// All nodes if there are at most `most`, or else that many around `focus`. The pairs among them are renumbered.
pub(crate) fn around(
    nodes: usize,
    pairs: &[[usize; 2]],
    focus: &[usize],
    most: usize,
) -> (Vec<usize>, Vec<[usize; 2]>) {
    let kept: Vec<usize> = if nodes <= most {
        (0..nodes).collect()
    } else {
        let sources = if focus.is_empty() { &[0] } else { focus };
        breadth_first(&neighbours(nodes, pairs), sources)
            .into_iter()
            .take(most)
            .map(|(node, _)| node)
            .collect()
    };
    let mut place = vec![None; nodes];
    for (index, &node) in kept.iter().enumerate() {
        place[node] = Some(index);
    }
    let inside = pairs.iter().filter_map(|&[a, b]| Some([place[a]?, place[b]?])).collect();
    (kept, inside)
}

/// Places whose distances follow those in the graph (stress majorisation; Gansner, Koren and North, 2004).
pub(crate) fn place(nodes: usize, pairs: &[[usize; 2]]) -> Vec<[f64; 2]> {
    let lists = neighbours(nodes, pairs);
    let reached: Vec<_> = (0..nodes).map(|node| breadth_first(&lists, &[node])).collect();
    let apart = reached.iter().flatten().map(|&(_, distance)| distance).max().unwrap_or(0) + 1;
    let mut distance = vec![vec![apart as f64; nodes]; nodes];
    for (row, reached) in distance.iter_mut().zip(&reached) {
        for &(node, steps) in reached {
            row[node] = steps as f64;
        }
    }
    // Distances from four far corners give a first picture without folds.
    let mut corners = vec![0];
    for _ in 0..4 {
        let from = if corners.len() == 1 { &corners[..] } else { &corners[1..] };
        let room = |node: usize| from.iter().map(|&corner| distance[corner][node]).fold(f64::MAX, f64::min);
        corners.push((0..nodes).max_by(|&a, &b| room(a).total_cmp(&room(b))).unwrap_or(0));
    }
    let first = |node: usize| {
        let (row, (sin, cos)) = (&distance[node], libm::sincos(2.4 * node as f64));
        [row[corners[1]] - row[corners[2]] + 0.3 * cos, row[corners[3]] - row[corners[4]] + 0.3 * sin]
    };
    let mut places: Vec<[f64; 2]> = (0..nodes).map(first).collect();
    for node in (0..nodes).cycle().take(200 * nodes).filter(|_| nodes > 1) {
        let (mut sum, mut total) = ([0.0; 2], 0.0);
        for (&[x, y], &wanted) in places.iter().zip(&distance[node]).filter(|(_, wanted)| **wanted > 0.0) {
            let (dx, dy) = (places[node][0] - x, places[node][1] - y);
            let (stretch, weight) = (wanted / libm::hypot(dx, dy).max(1e-9), 1.0 / (wanted * wanted));
            sum = [sum[0] + weight * (x + stretch * dx), sum[1] + weight * (y + stretch * dy)];
            total += weight;
        }
        places[node] = sum.map(|coordinate| coordinate / total);
    }
    level(places, pairs)
}

/// The places of a chip's qubits, if its `numbers` run along the rows of a grid as IBM's do: the next number lies to
/// the right, and any other higher one below.
pub(super) fn on_grid(numbers: &[usize], pairs: &[[usize; 2]]) -> Option<Vec<[f64; 2]>> {
    let lists = neighbours(numbers.len(), pairs);
    let root = (0..numbers.len()).max_by_key(|&node| lists[node].len())?;
    let mut cells: Vec<Option<[i32; 2]>> = vec![None; numbers.len()];
    cells[root] = Some([0, 0]);
    for (node, _) in breadth_first(&lists, &[root]) {
        let [x, y] = cells[node]?;
        for &next in &lists[node] {
            let step = if numbers[next] > numbers[node] { 1 } else { -1 };
            let cell = if numbers[next].abs_diff(numbers[node]) == 1 { [x + step, y] } else { [x, y - step] };
            if *cells[next].get_or_insert(cell) != cell {
                return None;
            }
        }
    }
    let cells: Vec<[i32; 2]> = cells.into_iter().collect::<Option<_>>()?;
    let is_plain = cells.iter().collect::<BTreeSet<_>>().len() == cells.len();
    // A line of qubits has more room when it winds.
    let has_rows = cells.iter().any(|cell| cell[1] != 0);
    (is_plain && has_rows).then(|| cells.into_iter().map(|cell| cell.map(f64::from)).collect())
}

/// Turns a picture so that the edges of a lattice run along the axes.
fn level(places: Vec<[f64; 2]>, pairs: &[[usize; 2]]) -> Vec<[f64; 2]> {
    let heading =
        |&[a, b]: &[usize; 2]| libm::atan2(places[a][1] - places[b][1], places[a][0] - places[b][0]);
    let (sin, cos) = pairs
        .iter()
        .map(|pair| libm::sincos(4.0 * heading(pair)))
        .fold((0.0, 0.0), |sum, next| (sum.0 + next.0, sum.1 + next.1));
    let (sin, cos) = libm::sincos(libm::atan2(sin, cos) / 4.0);
    places.iter().map(|[x, y]| [cos * x + sin * y, cos * y - sin * x]).collect()
}

/// The picture as SVG. Nodes without a label are dots.
pub(crate) fn draw(places: &[[f64; 2]], nodes: &[Marker], links: &[Link]) -> Result<String> {
    const SIZE: [f64; 2] = [560.0, 480.0];
    const MARGIN: f64 = 30.0;
    let limits = [0, 1].map(|axis| {
        places.iter().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p[axis]), high.max(p[axis])))
    });
    let pixel = |node: usize| {
        let [x, y] = [0, 1].map(|axis| {
            let (low, high) = limits[axis];
            let share = if high > low { (places[node][axis] - low) / (high - low) } else { 0.5 };
            MARGIN + share * (SIZE[axis] - 2.0 * MARGIN)
        });
        (x as i32, (SIZE[1] - y) as i32)
    };
    let mut svg = String::new();
    let mut paint = || {
        let root = SVGBackend::with_string(&mut svg, (SIZE[0] as u32, SIZE[1] as u32)).into_drawing_area();
        for link in links.iter().filter(|link| !link.bold).chain(links.iter().filter(|link| link.bold)) {
            let style = if link.bold {
                RGBColor(70, 80, 95).stroke_width(2)
            } else {
                RGBColor(205, 210, 218).stroke_width(1)
            };
            root.draw(&PathElement::new(link.ends.map(pixel), style))?;
        }
        let font = TextStyle::from(("sans-serif", 16)).pos(Pos::new(HPos::Center, VPos::Center));
        for (index, node) in nodes.iter().enumerate() {
            let radius = if node.label.is_empty() { 3 } else { 13 };
            root.draw(&Circle::new(pixel(index), radius, node.fill.filled()))?;
            if node.ringed {
                root.draw(&Circle::new(pixel(index), radius + 2, BLACK.stroke_width(2)))?;
            }
            if !node.label.is_empty() {
                root.draw(&Text::new(
                    printable(&node.label.chars().take(10).collect::<String>()),
                    pixel(index),
                    &font,
                ))?;
            }
        }
        root.present()
    };
    paint().map_err(|cause| ReportError::Undrawable { what: "a graph", cause: cause.to_string() })?;
    Ok(svg)
}

#[cfg(test)]
mod tests {
    use super::{around, on_grid};
    use crate::device::Target;

    #[test]
    fn built_in_chips_lie_on_their_grids() {
        for (name, size) in [("ibm_kingston", [16.0, 15.0]), ("ibm_miami", [10.0, 12.0])] {
            let target = Target::named(name).unwrap();
            let device = target.device().unwrap();
            let pairs: Vec<[usize; 2]> = device.edges().into_iter().map(Into::into).collect();
            let (qubits, usable) = (device.qubits().len(), device.usable());
            let (shown, pairs) = around(qubits, &pairs, &usable, usable.len());
            let places = on_grid(&shown, &pairs).unwrap();
            let extent = |axis: usize| {
                let along = places.iter().map(|place| place[axis]);
                along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min) + 1.0
            };
            assert_eq!([extent(0), extent(1)], size, "{name}");
        }
        assert!(on_grid(&[0, 1, 2], &[[0, 1], [1, 2], [0, 2]]).is_none());
    }
}
