//! The regions of a chip that are worth computing on: clusters, paths, rings and combs.

use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashSet;

use super::beam::{keep_best, mix};
use super::chip::Chip;
use super::graph::CouplingGraph;
use super::memo::GateMemo;
use crate::circuit::PhysicalQubit;

/// An edge with this many times the median loss is used only where a region would fall apart without it.
const POOR: f64 = 3.0;
/// A qubit is read once, and takes about this many entanglers, and one more for each wire of the circuit.
const GATES_PER_READOUT: f64 = 8.0;
/// A qubit waits for about this many layers for each entangler on one of its edges.
const WAITS_PER_GATE: f64 = 2.5;
/// What one step away from its first qubit costs a growing cluster, in median edges. The first value follows the
/// best edges anywhere, and the last gives a ball.
const TIGHTNESSES: [f64; 3] = [0.0, 0.3, 1.5];
/// A tournament has entrants for about this many regions.
const MOST_CLUSTERS: usize = 12;
/// Only so many of the best clusters are told apart by their shapes, which takes a graph for each.
const COMPARED_CLUSTERS: usize = 8 * MOST_CLUSTERS;
/// Clusters grow from at most this many qubits, which are all those of a built-in device.
const MOST_ROOTS: usize = 160;
/// Large clusters from nearby roots hardly differ, so one more root is skipped for each this many sites.
const SITES_PER_ROOT: usize = 16;
/// The paths that the search for a path or a ring keeps: a few for each qubit of a built-in device.
const CHAIN_BEAM: usize = 600;
/// A short path is easy to find, and its circuit moves to the best qubits anyway. It gets this many for each site.
const CHAIN_BEAM_PER_SITE: usize = 16;
/// In choosing a comb, a tooth at the start is worth so many median edges, and one at the end nothing.
const TOOTH_WORTH: f64 = 3.0;
/// A ring may have this many sites more than were asked for. Heavy-hex rings have 12, 20, 24, 28... sites.
const RING_SLACK: usize = 7;

/// How a region's core is numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topology {
    /// In no special way.
    Cluster,
    /// Each site is next to the one before.
    Path,
    /// A path whose ends are neighbours.
    Ring,
    /// A path, and then its teeth: sites that are next to one of the path's.
    Comb,
}

/// A connected core for the wires, and the halo of free qubits around it.
#[derive(Debug)]
pub(crate) struct Region {
    pub(crate) topology: Topology,
    /// The physical qubit of each site, the core's first.
    pub(crate) qubits: Vec<PhysicalQubit>,
    pub(crate) core: CouplingGraph,
    /// The core and the halo.
    pub(crate) whole: CouplingGraph,
    /// How many of the core's sites are the teeth of a comb.
    pub(crate) teeth: usize,
    /// The phases that have been searched for here. They depend on no cost, so many circuits share them.
    pub(crate) phases: GateMemo,
}

pub(super) type Regions = Arc<[Arc<Region>]>;

impl Chip {
    /// The best regions of one topology for `size` wires, best first. Only clusters always exist.
    pub(crate) fn regions(&self, topology: Topology, size: usize) -> Regions {
        let mut known = self.regions.lock().unwrap_or_else(PoisonError::into_inner);
        let find = || -> Regions {
            let cores = match topology {
                Topology::Cluster => self.clusters(size),
                Topology::Path => self.chain(size, false).into_iter().collect(),
                Topology::Ring => self.rings(size),
                Topology::Comb => self.comb(size).into_iter().collect(),
            };
            cores.into_iter().map(|core| Arc::new(self.region(topology, core))).collect()
        };
        known.entry((topology, size)).or_insert_with(find).clone()
    }

    /// What adding `qubit` over an edge costs a region, in units of the median edge.
    fn price(&self, qubit: PhysicalQubit, loss: f64, size: usize) -> f64 {
        let gates_per_qubit = GATES_PER_READOUT + size as f64;
        let waits = WAITS_PER_GATE * self.wait_losses[qubit.index()];
        (loss + waits + self.readout_losses[qubit.index()] / gates_per_qubit)
            / (self.median_loss + WAITS_PER_GATE * self.median_wait_loss)
    }

    /// Clusters of different shapes, grown from many roots with more or less regard for compactness.
    fn clusters(&self, size: usize) -> Vec<RegionCore> {
        let roots =
            self.usable().step_by(self.usable.len().div_ceil(MOST_ROOTS).max(size / SITES_PER_ROOT).max(1));
        let grown = roots.flat_map(|root| TIGHTNESSES.map(|tightness| self.grow(root, size, tightness)));
        let mut distinct = FxHashSet::default();
        let key = |core: &RegionCore| core.qubits.iter().fold(0, |key, &qubit| key ^ mix(qubit.0.into()));
        let mut rated: Vec<(f64, RegionCore)> = grown
            .filter(|core| core.qubits.len() == size && distinct.insert(key(core)))
            .map(|core| (core.price * (1.0 + self.mean_distance(&core.qubits)), core))
            .collect();
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        rated.truncate(COMPARED_CLUSTERS);
        // The ways within a cluster can be longer than those on the whole device.
        let shaped = |(_, core): (f64, RegionCore)| {
            let graph = self.graph_of(&core);
            (core.price * (1.0 + graph.mean_distance()), graph.fingerprint(), core)
        };
        let mut rated: Vec<(f64, u64, RegionCore)> = rated.into_iter().map(shaped).collect();
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut shapes = FxHashSet::default();
        let unlike = rated.into_iter().filter(|(_, shape, _)| shapes.insert(*shape));
        unlike.take(MOST_CLUSTERS).map(|(_, _, core)| core).collect()
    }

    fn mean_distance(&self, qubits: &[PhysicalQubit]) -> f64 {
        let sum: usize = qubits.iter().flat_map(|&a| qubits.iter().map(move |&b| self.distance(a, b))).sum();
        sum as f64 / (qubits.len() * qubits.len().saturating_sub(1)).max(1) as f64
    }

    fn grow(&self, root: PhysicalQubit, size: usize, tightness: f64) -> RegionCore {
        let mut core = RegionCore::at(root, self.price(root, self.median_loss, size));
        let mut border: Vec<BorderLink> = Vec::new();
        let mut latest = root;
        while core.qubits.len() < size {
            for (qubit, loss) in self.links(latest).filter(|(qubit, _)| !core.qubits.contains(qubit)) {
                let place = border.iter().position(|link| link.qubit == qubit).unwrap_or(border.len());
                if place == border.len() {
                    border.push(BorderLink { qubit, from: latest, price: f64::INFINITY, good_edges: 0.0 });
                }
                let (link, price) = (&mut border[place], self.price(qubit, loss, size));
                link.good_edges += f64::from(self.is_good(loss));
                if price < link.price {
                    (link.from, link.price) = (latest, price);
                }
            }
            let rate = |place: usize| {
                let link = &border[place];
                link.price + tightness * (self.distance(root, link.qubit) as f64 - link.good_edges)
            };
            let Some(best) = (0..border.len()).min_by(|&a, &b| rate(a).total_cmp(&rate(b))) else { break };
            let link = border.remove(best);
            core.add(link.from, link.qubit, link.price);
            latest = link.qubit;
        }
        core
    }

    fn is_good(&self, loss: f64) -> bool {
        loss < POOR * self.median_loss
    }

    /// The comb with most and earliest teeth that a beam search finds, unless it is much dearer than another.
    fn comb(&self, size: usize) -> Option<RegionCore> {
        let start = |qubit| GrowingComb { core: RegionCore::at(qubit, 0.0), spine: vec![qubit] };
        let mut beam: Vec<GrowingComb> = self.usable().map(start).collect();
        let mut finished = Vec::new();
        while !beam.is_empty() {
            let longer = beam.iter().flat_map(|comb| self.longer_combs(comb, size));
            let (whole, mut open): (Vec<_>, Vec<_>) = longer.partition(|comb| comb.core.qubits.len() == size);
            finished.extend(whole);
            open.sort_by(|a, b| a.core.price.total_cmp(&b.core.price));
            open.truncate(CHAIN_BEAM_PER_SITE * size.isqrt());
            beam = open;
        }
        let GrowingComb { mut core, spine } =
            finished.into_iter().min_by(|a, b| a.core.price.total_cmp(&b.core.price))?;
        core.qubits.retain(|qubit| !spine.contains(qubit));
        core.teeth = core.qubits.len();
        core.qubits.splice(0..0, spine);
        Some(core)
    }

    /// The spine goes on to one free neighbour of its end, and the other good ones become teeth.
    fn longer_combs(&self, comb: &GrowingComb, size: usize) -> Vec<GrowingComb> {
        let end = comb.spine[comb.spine.len() - 1];
        let free = || self.links(end).filter(|(qubit, _)| !comb.core.qubits.contains(qubit));
        // Combs of the same spine differ in size, so a median qubit must count nothing.
        let price = |qubit, loss| self.price(qubit, loss, size) - 1.0;
        let mut combs = Vec::new();
        for (next, loss) in free() {
            let mut longer = comb.clone();
            longer.spine.push(next);
            longer.core.add(end, next, price(next, loss));
            for (tooth, loss) in free().filter(|&(tooth, loss)| tooth != next && self.is_good(loss)) {
                let missing = size - longer.core.qubits.len();
                if missing > 0 {
                    longer.core.add(
                        end,
                        tooth,
                        price(tooth, loss) - TOOTH_WORTH * missing as f64 / size as f64,
                    );
                }
            }
            combs.push(longer);
        }
        combs
    }

    /// The best ring of the least sufficient length.
    fn rings(&self, size: usize) -> Vec<RegionCore> {
        (size.max(3)..=size + RING_SLACK).find_map(|length| self.chain(length, true)).into_iter().collect()
    }

    /// The cheapest path, or ring, of `length` qubits that a beam search finds.
    fn chain(&self, length: usize, closed: bool) -> Option<RegionCore> {
        let mut beam: Vec<(f32, Vec<PhysicalQubit>)> =
            self.usable().map(|qubit| (0.0, vec![qubit])).collect();
        for filled in 1..length {
            let mut offers = Vec::new();
            for (index, (price, path)) in beam.iter().enumerate() {
                for (next, loss) in self.links(path[filled - 1]).filter(|(next, _)| !path.contains(next)) {
                    let closing =
                        if closed && filled + 1 == length { self.edge_loss(next, path[0]) } else { None };
                    if !closed || self.distance(next, path[0]) <= length - filled {
                        let added = self.price(next, loss + closing.unwrap_or(0.0), length);
                        offers.push((price + added as f32, (index, next)));
                    }
                }
            }
            keep_best(
                &mut offers,
                if closed { CHAIN_BEAM } else { CHAIN_BEAM.min(CHAIN_BEAM_PER_SITE * length) },
            );
            let extended = |(price, (index, next)): (f32, (usize, PhysicalQubit))| {
                (price, [&beam[index].1[..], &[next]].concat())
            };
            beam = offers.into_iter().map(extended).collect();
        }
        let (price, qubits) = beam.into_iter().next()?;
        let ends = closed.then(|| (qubits[length - 1], qubits[0]));
        let needed = qubits.windows(2).map(|pair| (pair[0], pair[1])).chain(ends).collect();
        Some(RegionCore { qubits, needed, teeth: 0, price: price.into() })
    }

    /// The graph on a core's qubits, without the poor edges that it can spare.
    fn graph_of(&self, core: &RegionCore) -> CouplingGraph {
        let site = |qubit: PhysicalQubit| core.qubits.iter().position(|&other| other == qubit);
        let good = core
            .qubits
            .iter()
            .flat_map(|&a| self.links(a).filter(|&(_, loss)| self.is_good(loss)).map(move |(b, _)| (a, b)));
        let edges = good.chain(core.needed.iter().copied());
        CouplingGraph::new(core.qubits.len(), edges.filter_map(|(a, b)| site(a).zip(site(b))))
    }

    fn region(&self, topology: Topology, mut core: RegionCore) -> Region {
        let inner = self.graph_of(&core);
        let outward = |&from: &PhysicalQubit| self.links(from).map(move |(qubit, loss)| (loss, from, qubit));
        let mut border: Vec<_> = core.qubits.iter().flat_map(outward).collect();
        border.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (loss, from, qubit) in border {
            let first = core.qubits.len() == inner.len();
            if !core.qubits.contains(&qubit) && (first || self.is_good(loss)) {
                core.add(from, qubit, 0.0);
            }
        }
        let (whole, phases) = (self.graph_of(&core), GateMemo::default());
        Region { topology, whole, qubits: core.qubits, core: inner, teeth: core.teeth, phases }
    }
}

/// The best edge from a growing core to a qubit on its border, and how many edges that are not poor lead there.
#[derive(Clone, Copy)]
struct BorderLink {
    qubit: PhysicalQubit,
    from: PhysicalQubit,
    price: f64,
    good_edges: f64,
}

/// Physical qubits, with the edges that hold them together.
#[derive(Clone)]
struct RegionCore {
    qubits: Vec<PhysicalQubit>,
    needed: Vec<(PhysicalQubit, PhysicalQubit)>,
    /// How many of the last qubits are the teeth of a comb.
    teeth: usize,
    price: f64,
}

/// Its qubits are in the order in which they were added.
#[derive(Clone)]
struct GrowingComb {
    core: RegionCore,
    spine: Vec<PhysicalQubit>,
}

impl RegionCore {
    fn at(qubit: PhysicalQubit, price: f64) -> Self {
        Self { qubits: vec![qubit], needed: Vec::new(), teeth: 0, price }
    }

    fn add(&mut self, from: PhysicalQubit, qubit: PhysicalQubit, price: f64) {
        self.qubits.push(qubit);
        self.needed.push((from, qubit));
        self.price += price;
    }
}
