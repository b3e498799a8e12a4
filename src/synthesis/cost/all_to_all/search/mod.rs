//! A beam search for a parity network: CX gates such that each term is at some time alone on a wire.
//!
//! A network with g gates, or g rounds, is ranked among its like by an estimate of what is left, which is a sum over
//! the open terms of a concave function of their length. Which function suits a cost is not known beforehand, so
//! several are tried. The bits may end on each other's wires.

mod state;

use std::collections::BinaryHeap;

use rand::RngExt;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::state::{MOST_WIRES, NetworkStep, ParityWeights, PartialNetwork, UNIT, Unfinished};
use crate::base::random::{self, Random};
use crate::circuit::{Basis, Gate, Wire};
use crate::device::Optimize;
use crate::device::route::{HistoryMark, Trail};
use crate::problem::Term;
use crate::synthesis::cost::form::angle;
use crate::synthesis::settings::Lowering;

/// One shape of the estimate, in gates. A term on two wires counts 1.
struct EstimateProfile {
    /// What a third wire adds to a term.
    third: f64,
    /// The factor by which that shrinks with each further wire.
    decay: f64,
    /// What a bit adds that is spread over two wires.
    displaced: f64,
}

/// No one shape suits all costs, so these spread over the range that works. A quick search takes the first few.
const PROFILES: [EstimateProfile; 8] = [
    EstimateProfile { third: 0.07, decay: 0.2, displaced: 0.04 },
    EstimateProfile { third: 0.035, decay: 0.1, displaced: 0.008 },
    EstimateProfile { third: 0.13, decay: 0.1, displaced: 0.12 },
    EstimateProfile { third: 0.015, decay: 0.3, displaced: 0.05 },
    EstimateProfile { third: 0.13, decay: 0.3, displaced: 0.02 },
    EstimateProfile { third: 0.035, decay: 0.6, displaced: 0.02 },
    EstimateProfile { third: 0.035, decay: 0.3, displaced: 0.12 },
    EstimateProfile { third: 0.25, decay: 0.2, displaced: 0.05 },
];

/// What a third wire adds to a displaced bit, as a share of the second, and how that shrinks with each further wire.
/// A bit need only be gathered at the very end, so its length matters little.
const BIT_THIRD: f64 = 0.5;
const BIT_DECAY: f64 = 0.8;

/// How many steps a network may take without finishing anything, before it must head for the nearest parity.
const MOST_STALLED_STEPS: usize = 3;

/// How many rounds are drawn for each network of the beam.
const DRAWS: usize = 4;

/// The widest beam, for each term. Small networks gain nothing from more.
const WIDTH_PER_TERM: usize = 2;

/// Networks that reach `bound` gates or rounds or fewer, found in about `work` steps by beams of `breadth` in all.
pub(super) fn search(
    terms: &[Term],
    lowering: &Lowering,
    bound: usize,
    work: usize,
    breadth: usize,
) -> Vec<Vec<Gate>> {
    let mut bits: Vec<usize> = terms.iter().flat_map(|term| term.bits.iter().copied()).collect();
    bits.sort_unstable();
    bits.dedup();
    // On a tree of pairs nothing can be shared.
    if bits.len() > MOST_WIRES
        || terms.len() < 3
        || terms.iter().map(|t| t.bits.len() - 1).sum::<usize>() < bits.len()
    {
        return Vec::new();
    }
    let mask = |term: &Term| term.bits.iter().map(|bit| 1 << bits.partition_point(|other| other < bit)).sum();
    let masks: Vec<u64> = terms.iter().map(mask).collect();
    let draws = if lowering.optimize == Optimize::Depth { 2 * DRAWS } else { 1 };
    // A step looks at every pair of wires, and copies and updates the terms. There is about one step for each term.
    let step_work = 4 * bits.len() * bits.len() + 24 * terms.len() + 600;
    let runs = (work / (draws * terms.len() * step_work)).min(breadth);
    let profiles = &PROFILES[..runs.min(PROFILES.len())];
    let run = |profile: &EstimateProfile| {
        let beam = NetworkBeam {
            weights: weights(profile),
            native_zz: lowering.basis == Basis::Zz,
            all_wires: u64::MAX >> (MOST_WIRES - bits.len()),
            width: (runs / profiles.len()).min(WIDTH_PER_TERM * terms.len()),
        };
        let start = PartialNetwork::new(&masks, bits.len(), &beam.weights);
        let steps = beam.run(start.clone(), lowering.optimize, bound)?;
        Some(gates(start, &steps, &beam.weights, terms, &bits))
    };
    profiles.par_iter().filter_map(run).collect()
}

fn weights(&EstimateProfile { third, decay, displaced }: &EstimateProfile) -> ParityWeights {
    let mut weights = ParityWeights { term: [0; MOST_WIRES + 2], bit: [0; MOST_WIRES + 2] };
    weights.term[2] = UNIT;
    weights.bit[2] = (displaced * f64::from(UNIT)) as i32;
    let (mut for_term, mut for_bit) = (third * f64::from(UNIT), BIT_THIRD * displaced * f64::from(UNIT));
    for size in 3..MOST_WIRES + 2 {
        weights.term[size] = weights.term[size - 1] + (for_term as i32).max(1);
        weights.bit[size] = weights.bit[size - 1] + (for_bit as i32).max(1);
        (for_term, for_bit) = (for_term * decay, for_bit * BIT_DECAY);
    }
    weights
}

/// Replays the steps with the terms' rotations, and swaps each bit back to its own wire.
fn gates(
    mut state: PartialNetwork,
    steps: &[NetworkStep],
    weights: &ParityWeights,
    terms: &[Term],
    bits: &[usize],
) -> Vec<Gate> {
    let qubit = |wire: u8| Wire::new(bits[usize::from(wire)]);
    let mut gates = Vec::new();
    for &step in steps {
        let turn = state.apply(step, weights).map(|index| angle(&terms[index as usize]));
        match step {
            NetworkStep::Add(control, target) => {
                gates.push(Gate::Cx(qubit(control), qubit(target)));
                gates.extend(turn.map(|turn| Gate::Rz(qubit(target), turn)));
            }
            NetworkStep::Zz(a, b) => gates.extend(turn.map(|turn| Gate::Zz(qubit(a), qubit(b), turn))),
        }
    }
    let mut wires: Vec<u8> = state.bits.iter().map(|mask| mask.ilog2() as u8).collect();
    for own in 0..wires.len() {
        if let Some(squatter) =
            wires.iter().position(|&wire| usize::from(wire) == own).filter(|&bit| bit != own)
        {
            gates.push(Gate::Swap(qubit(own as u8), qubit(wires[own])));
            wires.swap(own, squatter);
        }
    }
    gates
}

struct NetworkBeam {
    weights: ParityWeights,
    native_zz: bool,
    all_wires: u64,
    width: usize,
}

#[derive(Clone)]
struct NetworkNode {
    state: PartialNetwork,
    last: HistoryMark,
    /// The least that was ever left, and for how many steps or rounds it has stood.
    record: Unfinished,
    stalled: usize,
}

impl NetworkBeam {
    fn run(&self, state: PartialNetwork, optimize: Optimize, bound: usize) -> Option<Vec<NetworkStep>> {
        let mut nodes =
            vec![NetworkNode { record: state.left(), state, last: HistoryMark::default(), stalled: 0 }];
        let mut trail = Trail::new();
        let mut seen = FxHashSet::default();
        let mut random = random::stream(0, 0);
        for _ in 0..bound {
            nodes = match optimize {
                Optimize::Gates | Optimize::Faults => self.add_gate(&nodes, &mut trail, &mut seen),
                Optimize::Depth => self.add_round(&nodes, &mut trail, &mut random),
            };
            for node in &mut nodes {
                let left = node.state.left();
                node.stalled = if left < node.record { 0 } else { node.stalled + 1 };
                node.record = node.record.min(left);
            }
            if let Some(done) = nodes.iter().find(|node| node.record == Unfinished::default()) {
                return Some(trail.steps(done.last));
            }
        }
        None
    }

    fn take(&self, node: &mut NetworkNode, step: NetworkStep, trail: &mut Trail<NetworkStep>) {
        node.state.apply(step, &self.weights);
        node.last = trail.extend(node.last, step);
    }

    /// The best networks with one more gate that have not been met before.
    fn add_gate(
        &self,
        nodes: &[NetworkNode],
        trail: &mut Trail<NetworkStep>,
        seen: &mut FxHashSet<(u64, i32)>,
    ) -> Vec<NetworkNode> {
        // The same network is often reached in several orders, so more are shortlisted than kept.
        let room = 3 * self.width + 2;
        let mut shortlist = BinaryHeap::with_capacity(room + 1);
        let mut cutoff = i32::MAX;
        for (index, node) in nodes.iter().enumerate() {
            let direct = (node.stalled >= MOST_STALLED_STEPS).then(|| node.state.direct_steps());
            node.state.steps(self.all_wires, self.native_zz, &self.weights, |step, change| {
                let estimate = node.state.estimate + change;
                if estimate < cutoff && direct.as_ref().is_none_or(|direct| direct(step)) {
                    shortlist.push((estimate, index, step));
                    if shortlist.len() > room {
                        cutoff = shortlist.pop().map_or(cutoff, |(worst, ..)| worst);
                    }
                }
            });
        }
        let is_new = |&(estimate, index, step): &(i32, usize, NetworkStep)| {
            let node: &NetworkNode = &nodes[index];
            seen.insert((node.state.fingerprint_after(step), estimate)) || node.stalled >= MOST_STALLED_STEPS
        };
        let child = |(_, index, step): (i32, usize, NetworkStep)| {
            let mut node = nodes[index].clone();
            self.take(&mut node, step, trail);
            node
        };
        shortlist.into_sorted_vec().into_iter().filter(is_new).take(self.width).map(child).collect()
    }

    /// The best of a few randomised greedy rounds on each network.
    fn add_round(
        &self,
        nodes: &[NetworkNode],
        trail: &mut Trail<NetworkStep>,
        random: &mut Random,
    ) -> Vec<NetworkNode> {
        // Each network's first draw is purely greedy. The others blur the estimate by up to half a gate.
        let draws = nodes.iter().cycle().take(DRAWS * self.width).enumerate();
        let mut children: Vec<NetworkNode> = draws
            .map(|(draw, node)| {
                self.round(node.clone(), if draw < nodes.len() { 1 } else { UNIT / 2 }, trail, random)
            })
            .collect();
        children.sort_by_key(|node| (node.state.estimate, node.state.fingerprint));
        children.dedup_by_key(|node| (node.state.estimate, node.state.fingerprint));
        children.truncate(self.width);
        children
    }

    fn round(
        &self,
        mut node: NetworkNode,
        noise: i32,
        trail: &mut Trail<NetworkStep>,
        random: &mut Random,
    ) -> NetworkNode {
        let mut free = self.all_wires;
        let mut direct = (node.stalled >= MOST_STALLED_STEPS).then(|| node.state.direct_steps());
        loop {
            let (first, direct) = (free == self.all_wires, direct.take());
            let mut best: Option<(i32, NetworkStep)> = None;
            node.state.steps(free, self.native_zz, &self.weights, |step, change| {
                let allowed = (first || change < 0) && direct.as_ref().is_none_or(|direct| direct(step));
                if allowed && best.is_none_or(|(least, _)| change < least) {
                    let drawn = (change + random.random_range(0..noise), step);
                    best = Some(best.map_or(drawn, |best| best.min(drawn)));
                }
            });
            let Some((_, step @ (NetworkStep::Add(a, b) | NetworkStep::Zz(a, b)))) = best else {
                return node;
            };
            self.take(&mut node, step, trail);
            free ^= 1 << a | 1 << b;
        }
    }
}
