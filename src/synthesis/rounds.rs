//! Sorts gates and moves into rounds that run in parallel.

use rustc_hash::{FxHashMap, FxHashSet};

use super::compact::is_blocked;
use crate::problem::{Move, Space};

/// How many edges are displaced in turn before a new colour is opened.
const FAN_TRIES: usize = 200;

/// How many free colours at each end of an edge are tried for an alternating path.
const PATH_TRIES: usize = 3;

/// The indices of `edges` in rounds that share no vertex, largest first.
///
/// An edge that fits no round frees one by exchanging two colours along an alternating path. That gives the
/// largest degree as the number of rounds on a bipartite graph, and rarely more than one above it on others.
pub(crate) fn colour_edges(edges: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let mut degrees = vec![0; edges.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap_or(0)];
    edges.iter().flat_map(|&(a, b)| [a, b]).for_each(|vertex| degrees[vertex] += 1);
    let mut colours = degrees.iter().copied().max().unwrap_or(0);
    let mut colouring = Colouring { edges, at: FxHashMap::default(), lowest_free: vec![0; degrees.len()] };
    let mut order: Vec<usize> = (0..edges.len()).collect();
    order.sort_by_key(|&edge| std::cmp::Reverse(degrees[edges[edge].0].max(degrees[edges[edge].1])));
    for edge in order {
        if let Some(left_over) = colouring.insert(edge, colours) {
            colouring.set(left_over, colours);
            colours += 1;
        }
    }
    let mut rounds = vec![Vec::new(); colours];
    for (&(vertex, colour), &edge) in &colouring.at {
        rounds[colour].extend((vertex == edges[edge].0).then_some(edge));
    }
    rounds.iter_mut().for_each(|round| round.sort_unstable());
    rounds.sort_by_key(|round| std::cmp::Reverse(round.len()));
    rounds
}

struct Colouring<'a> {
    edges: &'a [(usize, usize)],
    /// The edge of each vertex and colour.
    at: FxHashMap<(usize, usize), usize>,
    /// No lower colour is free at the vertex.
    lowest_free: Vec<usize>,
}

impl Colouring<'_> {
    fn is_free(&self, vertex: usize, colour: usize) -> bool {
        !self.at.contains_key(&(vertex, colour))
    }

    fn set(&mut self, edge: usize, colour: usize) {
        for vertex in <[usize; 2]>::from(self.edges[edge]) {
            self.at.insert((vertex, colour), edge);
            while !self.is_free(vertex, self.lowest_free[vertex]) {
                self.lowest_free[vertex] += 1;
            }
        }
    }

    fn clear(&mut self, edge: usize, colour: usize) {
        for vertex in <[usize; 2]>::from(self.edges[edge]) {
            self.at.remove(&(vertex, colour));
            self.lowest_free[vertex] = self.lowest_free[vertex].min(colour);
        }
    }

    /// Colours the edge, or hands its trouble on to another edge of its first vertex, as in Vizing's fan.
    fn insert(&mut self, mut edge: usize, colours: usize) -> Option<usize> {
        let mut hub = self.edges[edge].0;
        let mut taken = None;
        for turn in 0..FAN_TRIES {
            let rim = self.edges[edge].0 + self.edges[edge].1 - hub;
            if let Some(colour) = self.make_room((hub, rim), colours) {
                self.set(edge, colour);
                return None;
            }
            let mut free = (turn..turn + colours).map(|colour| colour % colours);
            let Some(colour) = free.find(|&colour| self.is_free(rim, colour) && Some(colour) != taken) else {
                hub = rim;
                taken = None;
                continue;
            };
            let displaced = self.at[&(hub, colour)];
            self.clear(displaced, colour);
            self.set(edge, colour);
            (edge, taken) = (displaced, Some(colour));
        }
        Some(edge)
    }

    /// One of the first `colours` that is free at both ends, after an exchange if need be.
    fn make_room(&mut self, (a, b): (usize, usize), colours: usize) -> Option<usize> {
        let lowest = self.lowest_free[a].max(self.lowest_free[b]);
        if let Some(colour) = (lowest..colours).find(|&c| self.is_free(a, c) && self.is_free(b, c)) {
            return Some(colour);
        }
        let free = |vertex: usize| -> Vec<usize> {
            (self.lowest_free[vertex]..colours)
                .filter(|&c| self.is_free(vertex, c))
                .take(PATH_TRIES)
                .collect()
        };
        let (at_a, at_b) = (free(a), free(b));
        let mut pairs = at_a.iter().flat_map(|&first| at_b.iter().map(move |&second| [first, second]));
        let (pair, path) = pairs.find_map(|pair| Some((pair, self.path(b, pair, a)?)))?;
        path.iter().enumerate().for_each(|(step, &edge)| self.clear(edge, pair[step % 2]));
        path.iter().enumerate().for_each(|(step, &edge)| self.set(edge, pair[1 - step % 2]));
        Some(pair[0])
    }

    /// The longest path from `vertex` whose colours alternate, unless it meets `avoided`.
    fn path(&self, mut vertex: usize, pair: [usize; 2], avoided: usize) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        while let Some(&edge) = self.at.get(&(vertex, pair[path.len() % 2])) {
            vertex = self.edges[edge].0 + self.edges[edge].1 - vertex;
            path.push(edge);
        }
        (vertex != avoided).then_some(path)
    }
}

/// The first round for each item in which no earlier item writes what it uses, or uses what it writes.
///
/// An item is the bits that it writes and the bits that it only reads.
pub(super) fn first_fit<'a>(items: impl IntoIterator<Item = (&'a [usize], &'a [usize])>) -> Vec<usize> {
    let (mut written, mut read) = (FxHashSet::default(), FxHashSet::default());
    let mut first_unwritten: FxHashMap<usize, usize> = FxHashMap::default();
    let place = |(writes, reads): (&[usize], &[usize])| {
        let earliest = writes.iter().filter_map(|bit| first_unwritten.get(bit)).copied().max().unwrap_or(0);
        let fits = |&round: &usize| {
            writes.iter().chain(reads).all(|&bit| !written.contains(&(bit, round)))
                && writes.iter().all(|&bit| !read.contains(&(bit, round)))
        };
        let round = (earliest..usize::MAX).find(fits).unwrap_or_default();
        read.extend(reads.iter().map(|&bit| (bit, round)));
        for &bit in writes {
            written.insert((bit, round));
            let first = first_unwritten.entry(bit).or_default();
            while written.contains(&(bit, *first)) {
                *first += 1;
            }
        }
        round
    };
    items.into_iter().map(place).collect()
}

/// An order of the moves of a step that takes few rounds.
///
/// Flips that the seed allows come first. They cost nothing there, and they are what unblocks the others.
pub(crate) fn move_order(space: &Space) -> Vec<usize> {
    let moves = &space.moves;
    let edge = |tau: &Move| match tau {
        Move::Swap { a, b } => a.first().copied().zip(b.first().copied()).filter(|(a, b)| a != b),
        Move::Flip { .. } => None,
    };
    let mut order: Vec<usize> = (0..moves.len()).collect();
    if let Some(edges) = moves.iter().map(edge).collect::<Option<Vec<_>>>() {
        let coloured = colour_edges(&edges).concat();
        return if depth(moves, &coloured) < depth(moves, &order) { coloured } else { order };
    }
    let blocked: Vec<bool> = moves.iter().map(|tau| is_blocked(tau, |bit| Some(space.start[bit]))).collect();
    order.sort_by_key(|&i| (blocked[i], std::cmp::Reverse(moves[i].controls().len())));
    let targets: Vec<Vec<usize>> = moves.iter().map(Move::targets).collect();
    for wave in order.chunk_by_mut(|&a, &b| blocked[a] == blocked[b]) {
        let rounds = first_fit(wave.iter().map(|&i| (targets[i].as_slice(), moves[i].controls())));
        let mut placed: Vec<(usize, usize)> = rounds.into_iter().zip(wave.iter().copied()).collect();
        placed.sort_unstable();
        wave.iter_mut().zip(placed).for_each(|(slot, (_, index))| *slot = index);
    }
    order
}

/// The number of rounds that swaps take in this order.
fn depth(moves: &[Move], order: &[usize]) -> usize {
    let mut ready: FxHashMap<usize, usize> = FxHashMap::default();
    let round = |&index: &usize| {
        let bits = moves[index].targets();
        let round = 1 + bits.iter().filter_map(|bit| ready.get(bit)).max().unwrap_or(&0);
        ready.extend(bits.into_iter().map(|bit| (bit, round)));
        round
    };
    order.iter().map(round).max().unwrap_or(0)
}
