//! Cutting a chip into connected regions, one for each window of a circuit.

use rand::RngExt;

use crate::base::random::{Random, stream};
use crate::circuit::PhysicalQubit;
use crate::device::{Device, median};

/// A qubit or a coupler with this many times the median loss is left out.
const POOR_QUBIT: f64 = 5.0;
const POOR_COUPLER: f64 = 5.0;
/// About how long a window's qubit waits, in seconds, and how many pulses it gets.
const USUAL_WAIT: f64 = 6e-6;
const USUAL_PULSES: f64 = 25.0;
/// The cuts that are tried. Each takes a few microseconds a qubit.
const CUTS_TRIED: u64 = 200;
/// The most that chance adds to a qubit's number of free neighbours. Above 1, cuts differ by more than their ties.
const JITTER: f64 = 1.5;

/// The sizes of regions, in qubits.
#[derive(Clone, Copy, Debug)]
pub(super) struct RegionSizes {
    pub(super) least: usize,
    pub(super) most: usize,
    /// The idle qubits between two regions.
    pub(super) buffer: usize,
}

/// The qubits and couplers that are good enough.
pub(super) struct GoodParts {
    qubits: Vec<bool>,
    /// For each qubit, its good neighbours over good couplers.
    links: Vec<Vec<usize>>,
    /// For each qubit, all its neighbours.
    neighbours: Vec<Vec<usize>>,
}

impl GoodParts {
    /// Without `is_choosy`, everything that works is good.
    pub(super) fn new(device: &Device, is_choosy: bool) -> Self {
        let (usable, edges) = (device.usable(), device.edges());
        let qubit_loss = |qubit: usize| {
            let qubit = &device.qubits()[qubit];
            // The chance of a Pauli error from relaxation and dephasing, to first order in the wait.
            let waiting = USUAL_WAIT * (0.25 / qubit.t1 + 0.5 / qubit.t2);
            qubit.readout.loss() + USUAL_PULSES * qubit.pulse.loss() + waiting
        };
        let coupler_loss = |&(a, b): &(usize, usize)| {
            let [a, b] = [a, b].map(PhysicalQubit::new);
            let both = [device.entangler_on(a, b), device.entangler_on(b, a)].into_iter().flatten();
            both.map(|gate| gate.loss()).fold(f64::INFINITY, f64::min)
        };
        let worst_qubit = POOR_QUBIT * median(usable.iter().map(|&qubit| qubit_loss(qubit))).unwrap_or(0.0);
        let worst_coupler = POOR_COUPLER * median(edges.iter().map(coupler_loss)).unwrap_or(0.0);

        let size = device.qubits().len();
        let mut parts = Self {
            qubits: vec![false; size],
            links: vec![Vec::new(); size],
            neighbours: vec![Vec::new(); size],
        };
        for qubit in usable {
            parts.qubits[qubit] = !is_choosy || qubit_loss(qubit) <= worst_qubit;
        }
        for edge @ &(a, b) in &edges {
            let is_good =
                parts.qubits[a] && parts.qubits[b] && (!is_choosy || coupler_loss(edge) <= worst_coupler);
            for (from, to) in [(a, b), (b, a)] {
                parts.neighbours[from].push(to);
                if is_good {
                    parts.links[from].push(to);
                }
            }
        }
        parts
    }

    /// The good couplers among some qubits, by their places in that list.
    pub(super) fn edges_among(&self, qubits: &[usize]) -> Vec<(usize, usize)> {
        let pairs = (0..qubits.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        pairs.filter(|&(a, b)| self.links[qubits[a]].contains(&qubits[b])).collect()
    }

    /// The ascending qubits of each region. Of many random cuts, the one with most qubits in large regions wins.
    pub(super) fn cut(&self, sizes: RegionSizes) -> Vec<Vec<usize>> {
        let worth =
            |regions: &Vec<Vec<usize>>| regions.iter().map(|region| region.len().pow(2)).sum::<usize>();
        let cuts = (0..CUTS_TRIED).map(|attempt| self.cut_once(sizes, &mut stream(0, attempt)));
        cuts.max_by_key(worth).unwrap_or_default()
    }

    /// Each region starts in a corner of what is left and takes dead ends first, so that few qubits are cut off.
    fn cut_once(&self, sizes: RegionSizes, random: &mut Random) -> Vec<Vec<usize>> {
        let (mut free, mut regions) = (self.qubits.clone(), Vec::new());
        let jitter: Vec<f64> = free.iter().map(|_| JITTER * random.random::<f64>()).collect();
        let most_enclosed = |candidates: Vec<usize>, free: &[bool]| {
            let room = |qubit: usize| {
                self.links[qubit].iter().filter(|&&other| free[other]).count() as f64 + jitter[qubit]
            };
            candidates.into_iter().filter(|&qubit| free[qubit]).min_by(|&a, &b| room(a).total_cmp(&room(b)))
        };
        while let Some(root) = most_enclosed((0..free.len()).collect(), &free) {
            let mut region = vec![root];
            free[root] = false;
            while region.len() < sizes.most {
                let border = region.iter().flat_map(|&qubit| &self.links[qubit]).copied().collect();
                let Some(next) = most_enclosed(border, &free) else { break };
                free[next] = false;
                region.push(next);
            }
            if region.len() < sizes.least {
                continue;
            }
            let mut near = region.clone();
            for _ in 0..sizes.buffer {
                near = near.iter().flat_map(|&qubit| &self.neighbours[qubit]).copied().collect();
                near.sort_unstable();
                near.dedup();
                for &qubit in &near {
                    free[qubit] = false;
                }
            }
            region.sort_unstable();
            regions.push(region);
        }
        regions
    }
}
