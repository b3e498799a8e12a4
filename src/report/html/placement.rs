//! Placing a graph in the plane.

use std::collections::VecDeque;

/// How often each node is moved. Graphs that are small enough to draw have settled by then.
const LAYOUT_SWEEPS: usize = 200;
/// The least distance between two nodes of a small graph, as a share of the picture's side: room for a circle with
/// a name in it.
const LEAST_GAP: f64 = 1.0 / 12.0;
/// Multiples of about this angle spread most evenly around a circle.
const GOLDEN_ANGLE: f64 = 2.4;
/// How far a node is nudged from its first place, in edges. It is too little to change the picture's shape.
const NUDGE: f64 = 0.3;
/// Two nodes on one spot count as this far apart, so that nothing is divided by zero.
const LEAST_DISTANCE: f64 = 1e-9;

pub(super) fn neighbours(nodes: usize, pairs: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); nodes];
    for &[a, b] in pairs {
        lists[a].push(b);
        lists[b].push(a);
    }
    lists
}

/// The nodes that `sources` reach, nearest first, with their distances.
pub(super) fn breadth_first(lists: &[Vec<usize>], sources: &[usize]) -> Vec<(usize, usize)> {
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

/// A part of a graph that is small enough to draw.
pub(super) struct Excerpt {
    /// Its nodes, by their numbers in the whole graph.
    pub(super) nodes: Vec<usize>,
    /// The pairs among them, by their places in `nodes`.
    pub(super) pairs: Vec<[usize; 2]>,
}

impl Excerpt {
    /// The `most` nodes that are nearest to `focus`, or to node 0 if that is empty. None is cut off from it.
    pub(super) fn around(size: usize, pairs: &[[usize; 2]], focus: &[usize], most: usize) -> Self {
        let sources = if focus.is_empty() { &[0] } else { focus };
        let reached = breadth_first(&neighbours(size, pairs), sources);
        let nodes: Vec<usize> = reached.into_iter().take(most).map(|(node, _)| node).collect();
        let mut place = vec![None; size];
        for (index, &node) in nodes.iter().enumerate() {
            place[node] = Some(index);
        }
        Self { nodes, pairs: pairs.iter().filter_map(|&[a, b]| Some([place[a]?, place[b]?])).collect() }
    }
}

/// Places whose distances follow those in the graph (stress majorisation; Gansner, Koren and North, 2004).
pub(super) fn place(nodes: usize, pairs: &[[usize; 2]]) -> Vec<[f64; 2]> {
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
    // Nodes with the same distances would stay on one spot, so each is nudged in a direction of its own.
    let first = |node: usize| {
        let (row, (sin, cos)) = (&distance[node], libm::sincos(GOLDEN_ANGLE * node as f64));
        [row[corners[1]] - row[corners[2]] + NUDGE * cos, row[corners[3]] - row[corners[4]] + NUDGE * sin]
    };
    let mut places: Vec<[f64; 2]> = (0..nodes).map(first).collect();
    for node in (0..nodes).cycle().take(LAYOUT_SWEEPS * nodes).filter(|_| nodes > 1) {
        let (mut sum, mut total) = ([0.0; 2], 0.0);
        for (&[x, y], &wanted) in places.iter().zip(&distance[node]).filter(|(_, wanted)| **wanted > 0.0) {
            let (dx, dy) = (places[node][0] - x, places[node][1] - y);
            let (stretch, weight) =
                (wanted / libm::hypot(dx, dy).max(LEAST_DISTANCE), 1.0 / (wanted * wanted));
            sum = [sum[0] + weight * (x + stretch * dx), sum[1] + weight * (y + stretch * dy)];
            total += weight;
        }
        places[node] = sum.map(|coordinate| coordinate / total);
    }
    spread(level(places, pairs))
}

/// Turns a picture so that the edges of a lattice run along the axes.
fn level(places: Vec<[f64; 2]>, pairs: &[[usize; 2]]) -> Vec<[f64; 2]> {
    let heading =
        |&[a, b]: &[usize; 2]| libm::atan2(places[a][1] - places[b][1], places[a][0] - places[b][0]);
    // Four times an angle is the same for all four directions of a lattice.
    let (sin, cos) = pairs
        .iter()
        .map(|pair| libm::sincos(4.0 * heading(pair)))
        .fold((0.0, 0.0), |sum, next| (sum.0 + next.0, sum.1 + next.1));
    let (sin, cos) = libm::sincos(libm::atan2(sin, cos) / 4.0);
    places.iter().map(|[x, y]| [cos * x + sin * y, cos * y - sin * x]).collect()
}

/// The least and the greatest coordinate along an axis.
pub(super) fn limits(places: &[[f64; 2]], axis: usize) -> [f64; 2] {
    let along = || places.iter().map(|place| place[axis]);
    [along().fold(f64::MAX, f64::min), along().fold(f64::MIN, f64::max)]
}

/// The longer side of the box around `places`.
pub(super) fn side(places: &[[f64; 2]]) -> f64 {
    [0, 1].map(|axis| limits(places, axis)).into_iter().map(|[low, high]| high - low).fold(0.0, f64::max)
}

/// Pushes apart the nodes that would hide each other.
fn spread(mut places: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    // Many nodes can have only half the gap of a square grid that fills the picture.
    let share = LEAST_GAP.min(0.5 / (places.len() as f64).sqrt());
    for _ in 0..LAYOUT_SWEEPS {
        let gap = share * side(&places);
        for a in 0..places.len() {
            for b in 0..a {
                let offset = [0, 1].map(|axis| places[a][axis] - places[b][axis]);
                let distance = libm::hypot(offset[0], offset[1]).max(LEAST_DISTANCE);
                if distance < gap {
                    let push = offset.map(|along| along * (gap - distance) / (2.0 * distance));
                    places[a] = [places[a][0] + push[0], places[a][1] + push[1]];
                    places[b] = [places[b][0] - push[0], places[b][1] - push[1]];
                }
            }
        }
    }
    places
}
