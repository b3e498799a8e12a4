//! A device as the router sees it, and the regions of it that are worth computing on.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::beam::{keep_best, mix};
use super::graph::Graph;
use crate::device::calibration::Device;

/// Translated circuits have about this many pulses on each qubit of each entangler.
const PULSES_PER_GATE: f64 = 0.8;
/// An edge that wears this many times the median is used only where a region would fall apart without it.
const POOR: f64 = 3.0;
const MOST_CLUSTERS: usize = 12;
const MOST_SEEDS: usize = 160;
const CHAIN_BEAM: usize = 600;
/// A ring may have this many sites more than were asked for. Heavy-hex rings have 12, 20, 24, 28... sites.
const RING_SLACK: usize = 7;

/// How a region's core is numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    /// In no special way.
    Cluster,
    /// Each site is next to the one before.
    Path,
    /// A path whose ends are neighbours.
    Ring,
}

/// A connected core for the wires, and the halo of free qubits around it.
#[derive(Debug)]
pub(crate) struct Region {
    pub(crate) form: Form,
    /// The physical qubit of each site, the core's first.
    pub(crate) qubits: Vec<usize>,
    pub(crate) core: Graph,
    /// The core and the halo.
    pub(crate) whole: Graph,
}

type Regions = Arc<[Arc<Region>]>;

#[derive(Debug)]
pub(crate) struct Chip {
    pub(crate) device: Arc<Device>,
    pub(crate) graph: Graph,
    pub(crate) usable: Vec<usize>,
    /// For each qubit, in the order of its neighbours.
    wear: Vec<Vec<f64>>,
    median_wear: f64,
    pub(crate) readout_losses: Vec<f64>,
    /// The usual length of a layer of entanglers with their pulses.
    pub(crate) layer_seconds: f64,
    regions: Mutex<BTreeMap<(Form, usize), Regions>>,
}

impl Chip {
    pub(crate) fn new(device: Arc<Device>) -> Self {
        let graph = Graph::new(device.sites().len(), device.edges());
        // The loss and the length of one entangler with its share of pulses.
        let figures = |a: usize, b: usize| {
            let both = [device.entangler_on(a, b), device.entangler_on(b, a)].into_iter().flatten();
            let gate = both.min_by(|x, y| x.error.total_cmp(&y.error));
            let [a, b] = [a, b].map(|qubit| device.sites()[qubit].pulse);
            gate.map_or((f64::INFINITY, 0.0), |gate| {
                // The floor keeps gates from being free on a perfect device.
                let loss = gate.loss() + PULSES_PER_GATE * (a.loss() + b.loss()) + 1e-9;
                (loss, gate.seconds + a.seconds.max(b.seconds))
            })
        };
        let median = |figure: fn((f64, f64)) -> f64| {
            let mut all: Vec<f64> = graph.edges().iter().map(|&(a, b)| figure(figures(a, b))).collect();
            all.sort_by(f64::total_cmp);
            all.get(all.len() / 2).copied().unwrap_or(1.0)
        };
        let (median_wear, layer_seconds) = (median(|both| both.0), median(|both| both.1));
        let around = |a| graph.neighbours(a).iter().map(|&b| figures(a, b).0).collect();
        let wear = (0..graph.len()).map(around).collect();
        Self {
            usable: device.usable(),
            readout_losses: device.sites().iter().map(|site| site.readout.loss()).collect(),
            device,
            graph,
            wear,
            median_wear,
            layer_seconds,
            regions: Mutex::default(),
        }
    }

    /// The neighbours of a qubit, each with the loss of one entangler on that edge.
    pub(crate) fn links(&self, qubit: usize) -> impl Iterator<Item = (usize, f64)> {
        self.graph.neighbours(qubit).iter().copied().zip(self.wear[qubit].iter().copied())
    }

    pub(crate) fn wear(&self, a: usize, b: usize) -> Option<f64> {
        self.links(a).find(|&(other, _)| other == b).map(|(_, wear)| wear)
    }

    /// The best regions of one form for `size` wires, best first. Only clusters always exist.
    pub(crate) fn regions(&self, form: Form, size: usize) -> Regions {
        let mut known = self.regions.lock().unwrap_or_else(PoisonError::into_inner);
        let find = || -> Regions {
            let cores = match form {
                Form::Cluster => self.clusters(size),
                Form::Path => self.chain(size, false).into_iter().collect(),
                Form::Ring => self.rings(size),
            };
            cores.into_iter().map(|core| Arc::new(self.region(form, core))).collect()
        };
        known.entry((form, size)).or_insert_with(find).clone()
    }

    /// What adding `qubit` over an edge costs a region, in units of the median edge.
    fn price(&self, qubit: usize, wear: f64, size: usize) -> f64 {
        let gates_per_qubit = 8.0 + size as f64;
        (wear + self.readout_losses[qubit] / gates_per_qubit) / self.median_wear
    }

    /// Clusters of different shapes, grown from many seeds with more or less regard for compactness.
    fn clusters(&self, size: usize) -> Vec<Core> {
        let seeds = self.usable.iter().step_by(self.usable.len().div_ceil(MOST_SEEDS).max(size / 16).max(1));
        let grown = seeds.flat_map(|&seed| [0.0, 0.3, 1.5].map(|tightness| self.grow(seed, size, tightness)));
        let mut distinct = FxHashSet::default();
        let key = |core: &Core| core.qubits.iter().fold(0, |key, &qubit| key ^ mix(qubit as u64));
        let mut rated: Vec<(f64, u64, Core)> = grown
            .filter(|core| core.qubits.len() == size && distinct.insert(key(core)))
            .map(|core| {
                let graph = self.graph_of(&core);
                (core.price * (1.0 + graph.mean_distance()), graph.fingerprint(), core)
            })
            .collect();
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut shapes = FxHashSet::default();
        let unlike = rated.into_iter().filter(|(_, shape, _)| shapes.insert(*shape));
        unlike.take(MOST_CLUSTERS).map(|(_, _, core)| core).collect()
    }

    fn grow(&self, seed: usize, size: usize, tightness: f64) -> Core {
        let mut core = Core::at(seed, self.price(seed, self.median_wear, size));
        // For each qubit on the border: its best edge into the core, and how many good ones it has.
        let mut border: BTreeMap<usize, (usize, f64, f64)> = BTreeMap::new();
        let mut latest = seed;
        while core.qubits.len() < size {
            for (qubit, wear) in self.links(latest).filter(|(qubit, _)| !core.qubits.contains(qubit)) {
                let (from, least, good) = border.entry(qubit).or_insert((latest, wear, 0.0));
                *good += f64::from(wear < POOR * self.median_wear);
                if wear < *least {
                    (*from, *least) = (latest, wear);
                }
            }
            let rate = |(&qubit, &(from, wear, good)): (&usize, &(usize, f64, f64))| {
                let spread = self.graph.distance(seed, qubit) as f64 - good;
                (self.price(qubit, wear, size) + tightness * spread, qubit, from, wear)
            };
            let Some((_, qubit, from, wear)) = border.iter().map(rate).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            border.remove(&qubit);
            core.add(from, qubit, self.price(qubit, wear, size));
            latest = qubit;
        }
        core
    }

    /// The best ring of the least sufficient length.
    fn rings(&self, size: usize) -> Vec<Core> {
        (size.max(3)..=size + RING_SLACK).find_map(|length| self.chain(length, true)).into_iter().collect()
    }

    /// The cheapest path, or ring, of `length` qubits that a beam search finds.
    fn chain(&self, length: usize, closed: bool) -> Option<Core> {
        let start = |&qubit: &usize| (0.0, vec![qubit]);
        let mut beam: Vec<(f32, Vec<usize>)> = self.usable.iter().map(start).collect();
        for filled in 1..length {
            let mut offers = Vec::new();
            for (index, (price, path)) in beam.iter().enumerate() {
                for (next, wear) in self.links(path[filled - 1]).filter(|(next, _)| !path.contains(next)) {
                    let closing =
                        if closed && filled + 1 == length { self.wear(next, path[0]) } else { None };
                    if !closed || self.graph.distance(next, path[0]) <= length - filled {
                        let added = self.price(next, wear + closing.unwrap_or(0.0), length);
                        offers.push((price + added as f32, (index, next)));
                    }
                }
            }
            keep_best(&mut offers, CHAIN_BEAM);
            let extended = |(price, (index, next)): (f32, (usize, usize))| {
                (price, [&beam[index].1[..], &[next]].concat())
            };
            beam = offers.into_iter().map(extended).collect();
        }
        let (price, qubits) = beam.into_iter().next()?;
        let ends = closed.then(|| (qubits[length - 1], qubits[0]));
        let needed = qubits.windows(2).map(|pair| (pair[0], pair[1])).chain(ends).collect();
        Some(Core { qubits, needed, price: price.into() })
    }

    /// The graph on a core's qubits, without the poor edges that it can spare.
    fn graph_of(&self, core: &Core) -> Graph {
        let site = |qubit: usize| core.qubits.iter().position(|&other| other == qubit);
        let good = core.qubits.iter().flat_map(|&a| {
            self.links(a).filter(|&(_, wear)| wear < POOR * self.median_wear).map(move |(b, _)| (a, b))
        });
        let edges = good.chain(core.needed.iter().copied());
        Graph::new(core.qubits.len(), edges.filter_map(|(a, b)| site(a).zip(site(b))))
    }

    fn region(&self, form: Form, mut core: Core) -> Region {
        let inner = self.graph_of(&core);
        let outward = |&from: &usize| self.links(from).map(move |(qubit, wear)| (wear, from, qubit));
        let mut border: Vec<_> = core.qubits.iter().flat_map(outward).collect();
        border.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (wear, from, qubit) in border {
            let first = core.qubits.len() == inner.len();
            if !core.qubits.contains(&qubit) && (first || wear < POOR * self.median_wear) {
                core.add(from, qubit, 0.0);
            }
        }
        Region { form, whole: self.graph_of(&core), qubits: core.qubits, core: inner }
    }
}

/// Physical qubits, with the edges that hold them together.
struct Core {
    qubits: Vec<usize>,
    needed: Vec<(usize, usize)>,
    price: f64,
}

impl Core {
    fn at(qubit: usize, price: f64) -> Self {
        Self { qubits: vec![qubit], needed: Vec::new(), price }
    }

    fn add(&mut self, from: usize, qubit: usize, price: f64) {
        self.qubits.push(qubit);
        self.needed.push((from, qubit));
        self.price += price;
    }
}
