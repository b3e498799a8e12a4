//! A walk that keeps only its largest amplitudes, and counts the norm that it drops.

use rayon::prelude::*;

use super::states::{PackedMove, States};
use super::walk::BoundWalk;
use crate::base::Monitor;

/// The states that one thread takes at a time.
const TASK_STATES: usize = 1 << 13;

/// A flow into a state that is already kept costs no memory, so it may be this much smaller than the floor.
const FOLLOWED: f64 = 1.0 / 64.0;

pub(crate) struct SparseWalk {
    pub(super) states: States,
    amplitudes: Vec<f64>,
    /// The summed squares of all amplitudes that were left out. At zero the state is exact.
    pub(super) dropped: f64,
    /// No state is added for a squared amplitude below this. It is zero until the states first run out.
    floor: f64,
}

/// An amplitude that leaves one state, and the other state's number if it has one yet.
struct Flow {
    from: u32,
    to: Option<u32>,
    amplitude: f64,
}

impl SparseWalk {
    /// The memory for each state of the capacity: a move can double the states before they are thinned.
    pub(super) fn bytes_each(bits: usize) -> f64 {
        2.0 * (States::bytes_each(bits) + 48.0)
    }

    /// Walks with about `capacity` states at most. Gives up once it has dropped more than `most_dropped`, or
    /// is cancelled.
    pub(super) fn new(
        walk: &BoundWalk,
        capacity: usize,
        most_dropped: f64,
        monitor: &Monitor,
    ) -> Option<Self> {
        let (packed_moves, states) = (walk.packed_moves(), States::new(walk.start.len()));
        let mut sparse = Self { states, amplitudes: vec![1.0], dropped: 0.0, floor: 0.0 };
        for (done, &(number, angle)) in walk.steps.iter().enumerate() {
            sparse.step(&packed_moves[number], angle);
            if sparse.amplitudes.len() > capacity {
                // A third stays free, so that the next moves need no thinning.
                sparse.thin(capacity * 2 / 3);
            }
            if sparse.dropped > most_dropped || monitor.is_cancelled() {
                return None;
            }
            if sparse.amplitudes.len() > 16 * TASK_STATES {
                monitor.report("walking", done + 1, walk.steps.len()).ok()?;
            }
        }
        Some(sparse)
    }

    pub(super) fn masses(&self) -> Vec<f64> {
        self.amplitudes.iter().map(|amplitude| amplitude * amplitude).collect()
    }

    fn step(&mut self, tau: &PackedMove, angle: f64) {
        let (states, floor, turn) = (&self.states, self.floor, libm::sincos(angle));
        let leave = |(chunk, amplitudes)| flows(states, tau, turn, floor, chunk * TASK_STATES, amplitudes);
        let parts: Vec<_> = match self.amplitudes.len() {
            ..=TASK_STATES => vec![leave((0, self.amplitudes.as_mut_slice()))],
            _ => self.amplitudes.par_chunks_mut(TASK_STATES).enumerate().map(leave).collect(),
        };
        let mut partner = self.states.get(0).to_vec();
        for (flows, dropped) in parts {
            self.dropped += dropped;
            for Flow { from, to, amplitude } in flows {
                match to {
                    Some(to) => self.amplitudes[to as usize] += amplitude,
                    None => {
                        tau.write_partner(self.states.get(from as usize), &mut partner);
                        self.states.insert(&partner);
                        self.amplitudes.push(amplitude);
                    }
                }
            }
        }
    }

    /// Keeps the start and at most `count` of the largest amplitudes.
    fn thin(&mut self, count: usize) {
        let mut masses = self.masses();
        let cut = *masses.select_nth_unstable_by(count, |a, b| b.total_cmp(a)).1;
        let mut kept = vec![0];
        for (index, amplitude) in self.amplitudes.iter().enumerate().skip(1) {
            if amplitude * amplitude > cut { kept.push(index) } else { self.dropped += amplitude * amplitude }
        }
        self.amplitudes = kept.iter().map(|&index| self.amplitudes[index]).collect();
        self.states.retain(&kept);
        self.floor = self.floor.max(cut / 2.0);
    }
}

/// Takes from the states `first..` what a move carries away, and returns it with the squared norm that is dropped.
fn flows(
    states: &States,
    tau: &PackedMove,
    (sin, cos): (f64, f64),
    floor: f64,
    first: usize,
    amplitudes: &mut [f64],
) -> (Vec<Flow>, f64) {
    let (mut flows, mut dropped, mut partner) = (Vec::new(), 0.0, states.get(0).to_vec());
    for (index, own) in (first..).zip(amplitudes) {
        // Whether the move acts is a coin toss, so it picks factors and not a branch.
        let (sin, cos) = [(0.0, 1.0), (sin, cos)][usize::from(tau.acts_on(states.get(index)))];
        let (amplitude, mass) = (sin * *own, (sin * *own) * (sin * *own));
        *own *= cos;
        if mass <= FOLLOWED * floor {
            dropped += mass;
            continue;
        }
        tau.write_partner(states.get(index), &mut partner);
        let to = states.find(&partner).map(|to| to as u32);
        if to.is_none() && mass <= floor {
            dropped += mass;
            continue;
        }
        flows.push(Flow {
            from: index as u32,
            to,
            amplitude: if states.is_odd(index) { -amplitude } else { amplitude },
        });
    }
    (flows, dropped)
}
