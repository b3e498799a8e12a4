//! Sorts gates and moves into rounds that run in parallel.

use rustc_hash::{FxHashMap, FxHashSet};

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
    for &(a, b) in edges {
        degrees[a] += 1;
        degrees[b] += 1;
    }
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
        if vertex == edges[edge].0 {
            rounds[colour].push(edge);
        }
    }
    for round in &mut rounds {
        round.sort_unstable();
    }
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
        for (step, &edge) in path.iter().enumerate() {
            self.clear(edge, pair[step % 2]);
        }
        for (step, &edge) in path.iter().enumerate() {
            self.set(edge, pair[1 - step % 2]);
        }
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

/// The bits that a gate or a move needs for itself, and those that it can share with other readers.
pub(crate) struct BitUse<'a> {
    pub(crate) writes: Vec<usize>,
    pub(crate) reads: &'a [usize],
}

/// Puts each item in turn into the first round in which no other writes what it uses, or uses what it writes.
pub(crate) fn in_rounds<'a, T>(items: Vec<T>, bit_use: impl Fn(&T) -> BitUse<'a>) -> Vec<Vec<T>> {
    let (mut written, mut read) = (FxHashSet::default(), FxHashSet::default());
    let mut first_unwritten: FxHashMap<usize, usize> = FxHashMap::default();
    let mut rounds: Vec<Vec<T>> = Vec::new();
    for item in items {
        let BitUse { writes, reads } = bit_use(&item);
        let mut round = writes.iter().filter_map(|bit| first_unwritten.get(bit)).copied().max().unwrap_or(0);
        while writes.iter().chain(reads).any(|&bit| written.contains(&(bit, round)))
            || writes.iter().any(|&bit| read.contains(&(bit, round)))
        {
            round += 1;
        }
        read.extend(reads.iter().map(|&bit| (bit, round)));
        for bit in writes {
            written.insert((bit, round));
            let first = first_unwritten.entry(bit).or_default();
            while written.contains(&(bit, *first)) {
                *first += 1;
            }
        }
        rounds.resize_with(rounds.len().max(round + 1), Vec::new);
        rounds[round].push(item);
    }
    rounds
}
