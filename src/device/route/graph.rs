//! Coupling graphs, with all their distances.
//!
//! The searches here are by hand because those of `petgraph` give neither depths nor parents, or else a hash map
//! for each source, and a tournament builds a graph for every entrant.

use std::sync::OnceLock;

use petgraph::csr::Csr;

use super::beam::mix;
use crate::base::mask::ones;

/// The distance between sites that nothing joins.
const FAR: u16 = u16::MAX;

/// An undirected graph on the sites `0..len`.
#[derive(Clone, Debug)]
pub(crate) struct CouplingGraph {
    /// Each edge in both directions.
    arcs: Csr<(), (), petgraph::Directed, usize>,
    edges: Vec<(usize, usize)>,
    distances: Vec<u16>,
    parity_costs: OnceLock<Vec<u8>>,
}

impl CouplingGraph {
    /// The most sites for which [`CouplingGraph::parity_costs`] may be asked. Its table then takes a mebibyte.
    pub(crate) const MOST_TABULATED: usize = 20;

    pub(crate) fn new(len: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut edges: Vec<_> = edges.into_iter().map(|(a, b)| (a.min(b), a.max(b))).collect();
        edges.sort_unstable();
        edges.dedup();
        let mut arcs: Vec<_> = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        arcs.sort_unstable();
        let mut arcs = Csr::from_sorted_edges(&arcs).expect("the arcs are sorted, and none is a loop");
        while arcs.node_count() < len {
            arcs.add_node(());
        }
        let mut distances = vec![FAR; len * len];
        let mut queue = Vec::with_capacity(len);
        for (source, row) in distances.chunks_mut(len.max(1)).enumerate() {
            row[source] = 0;
            queue.clear();
            queue.push(source);
            let mut next = 0;
            while let Some(&site) = queue.get(next) {
                next += 1;
                for &other in arcs.neighbors_slice(site) {
                    if row[other] == FAR {
                        row[other] = row[site] + 1;
                        queue.push(other);
                    }
                }
            }
        }
        Self { arcs, edges, distances, parity_costs: OnceLock::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.arcs.node_count()
    }

    pub(crate) fn edges(&self) -> &[(usize, usize)] {
        &self.edges
    }

    pub(crate) fn neighbours(&self, site: usize) -> &[usize] {
        self.arcs.neighbors_slice(site)
    }

    pub(crate) fn distances(&self, from: usize) -> &[u16] {
        &self.distances[from * self.len()..][..self.len()]
    }

    pub(crate) fn distance(&self, a: usize, b: usize) -> usize {
        self.distances[a * self.len() + b].into()
    }

    pub(crate) fn adjacent(&self, a: usize, b: usize) -> bool {
        self.distance(a, b) == 1
    }

    /// The next site on a shortest path from `from` to `to`, or `from` if they are the same.
    pub(crate) fn towards(&self, from: usize, to: usize) -> usize {
        let distances = self.distances(to);
        self.neighbours(from).iter().copied().find(|&next| distances[next] < distances[from]).unwrap_or(from)
    }

    pub(crate) fn mean_distance(&self) -> f64 {
        let pairs = self.len() * self.len().saturating_sub(1);
        self.distances.iter().map(|&distance| f64::from(distance)).sum::<f64>() / pairs.max(1) as f64
    }

    /// A breadth-first tree on the `open` sites: those that it reaches, root first, and each one's parent.
    pub(crate) fn tree(&self, root: usize, open: &[bool]) -> (Vec<usize>, Vec<usize>) {
        let (mut order, mut parents) = (vec![root], vec![usize::MAX; self.len()]);
        parents[root] = root;
        let mut next = 0;
        while let Some(&site) = order.get(next) {
            next += 1;
            for &other in self.neighbours(site) {
                if open[other] && parents[other] == usize::MAX {
                    parents[other] = site;
                    order.push(other);
                }
            }
        }
        (order, parents)
    }

    /// An order in which to take sites away so that the rest stays connected.
    pub(crate) fn peeling_order(&self) -> impl Iterator<Item = usize> {
        self.tree(self.centre(0..self.len()), &vec![true; self.len()]).0.into_iter().rev()
    }

    /// The site with the least sum of squared distances to `sites`.
    pub(crate) fn centre(&self, sites: impl Iterator<Item = usize> + Clone) -> usize {
        let spread =
            |&centre: &usize| sites.clone().map(|site| self.distance(centre, site).pow(2)).sum::<usize>();
        (0..self.len()).min_by_key(spread).unwrap_or_default()
    }

    /// The graph among `sites`, which are renumbered by their place in that list.
    pub(crate) fn among(&self, sites: &[usize]) -> Self {
        let mut place = vec![None; self.len()];
        for (index, &site) in sites.iter().enumerate() {
            place[site] = Some(index);
        }
        Self::new(sites.len(), self.edges.iter().filter_map(|&(a, b)| place[a].zip(place[b])))
    }

    /// For each set of sites as a bit mask, the CX gates that gather its parity on one site.
    ///
    /// On the smallest tree that holds the set, that is one for each edge and one for each site outside the set.
    pub(crate) fn parity_costs(&self) -> &[u8] {
        self.parity_costs.get_or_init(|| {
            let mut costs = self.tree_sizes();
            costs[0] = 0;
            for (set, cost) in costs.iter_mut().enumerate().skip(1) {
                *cost = 2 * *cost - set.count_ones() as u8 - 1;
            }
            costs
        })
    }

    /// For each set of sites, the size of the smallest connected set that holds it.
    fn tree_sizes(&self) -> Vec<u8> {
        debug_assert!(self.len() <= Self::MOST_TABULATED);
        let around: Vec<u32> =
            (0..self.len()).map(|site| self.neighbours(site).iter().map(|other| 1 << other).sum()).collect();
        let mut sizes = vec![u8::MAX; 1 << self.len()];
        for site in 0..self.len() {
            sizes[1 << site] = 1;
        }
        // First the connected sets, each grown from a smaller one. Then every set takes the least of its supersets.
        for set in 1..sizes.len() {
            if sizes[set] != u8::MAX {
                let border =
                    ones(set as u64).fold(0u32, |border, site| border | around[site]) & !(set as u32);
                for site in ones(border.into()) {
                    sizes[set | 1 << site] = sizes[set] + 1;
                }
            }
        }
        for site in 0..self.len() {
            for block in sizes.chunks_mut(2 << site) {
                let (without, with) = block.split_at_mut(1 << site);
                for (size, larger) in without.iter_mut().zip(with) {
                    *size = (*size).min(*larger);
                }
            }
        }
        sizes
    }

    /// The same for isomorphic graphs, and almost never for others.
    pub(crate) fn fingerprint(&self) -> u64 {
        let view = |site| self.distances(site).iter().fold(0u64, |sum, &d| sum.wrapping_add(mix(d.into())));
        (0..self.len()).fold(0, |sum: u64, site| sum.wrapping_add(mix(view(site))))
    }
}

/// The inverse of a permutation.
pub(crate) fn inverted(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    for (from, &to) in permutation.iter().enumerate() {
        inverse[to] = from;
    }
    inverse
}
