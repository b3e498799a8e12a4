//! A state as a list of its non-zero amplitudes, in a basis that each wire chooses for itself.
//!
//! On a device every two-qubit gate sits between one-qubit gates, so nearly every qubit is in a
//! superposition nearly all the time, and the list would be full. The state is therefore kept as
//! (⊗ frames)·list. After each gate its two wires take the frames that leave the most zeros. Any
//! frames give the same state, so a poor choice costs time and never correctness.

use rustc_hash::FxHashMap;

use super::basis_state::BasisState;
use super::dense::DenseState;
use super::fused::{FusedGate, WideGate};
use crate::circuit::matrix::{self, Complex, IDENTITY, ONE, SmallMatrix, ZERO};

/// The list, and the groups and the table that a gate builds from it.
pub(super) const BYTES_PER_AMPLITUDE: u64 = 256;

/// A squared amplitude up to this size is rounding residue, and is dropped.
pub(super) const NEGLIGIBLE: f64 = 1e-24;

/// Frames are judged on this many groups of amplitudes, and proposed by a few of those.
const SAMPLED_GROUPS: usize = 48;
const PROPOSERS: usize = 4;

/// The list has outgrown its room.
pub(super) struct OutOfRoom;

pub(super) struct SparseState {
    list: Vec<(BasisState, Complex)>,
    frames: Vec<SmallMatrix<2>>,
}

impl SparseState {
    pub(super) fn new(width: usize) -> Self {
        Self { list: vec![(BasisState::default(), ONE)], frames: vec![IDENTITY; width] }
    }

    pub(super) fn size(&self) -> usize {
        self.list.len()
    }

    pub(super) fn apply(&mut self, operation: &FusedGate, room: usize) -> Result<(), OutOfRoom> {
        match operation {
            FusedGate::One(wire, gate) => self.frames[*wire] = matrix::product(gate, &self.frames[*wire]),
            FusedGate::Two(a, b, gate) => self.two(*a, *b, gate, room)?,
            FusedGate::Wide(gate) => {
                for wire in gate.wires() {
                    self.settle(wire, room)?;
                }
                self.wide(gate, room)?;
            }
            FusedGate::Settle(wire) => self.settle(*wire, room)?,
        }
        Ok(())
    }

    fn settle(&mut self, wire: usize, room: usize) -> Result<(), OutOfRoom> {
        let frame = std::mem::replace(&mut self.frames[wire], IDENTITY);
        if frame == IDENTITY {
            return Ok(());
        }
        let groups = self.gather::<2>(&[wire]);
        self.scatter(&groups, &[wire], &frame, room)
    }

    fn two(&mut self, a: usize, b: usize, gate: &SmallMatrix<4>, room: usize) -> Result<(), OutOfRoom> {
        let gate = matrix::product(gate, &matrix::pair(&self.frames[a], &self.frames[b]));
        let groups = self.gather::<4>(&[a, b]);
        // An odd stride meets every pattern of a list that was built by doubling.
        let sample = groups.iter().step_by((groups.len() / SAMPLED_GROUPS) | 1);
        let sample = sample.map(|(_, group)| matrix::apply(&gate, group)).collect();
        [self.frames[a], self.frames[b]] = best_frames(sample);
        let into_frames = matrix::adjoint(&matrix::pair(&self.frames[a], &self.frames[b]));
        self.scatter(&groups, &[a, b], &matrix::product(&into_frames, &gate), room)
    }

    fn wide(&mut self, gate: &WideGate, room: usize) -> Result<(), OutOfRoom> {
        let places: FxHashMap<BasisState, usize> = self.list.iter().map(|&(key, _)| key).zip(0..).collect();
        let mut list = Vec::with_capacity(self.size());
        for &(key, amplitude) in &self.list {
            let (stay, partner) = gate.column(key);
            let mut new = stay * amplitude;
            if let Some((partner, go)) = partner {
                match places.get(&partner) {
                    Some(&place) => new += go * self.list[place].1,
                    None => list.push((partner, go * amplitude)),
                }
            }
            list.push((key, new));
        }
        list.retain(|(_, amplitude)| amplitude.norm_sqr() > NEGLIGIBLE);
        self.list = list;
        if self.size() > room { Err(OutOfRoom) } else { Ok(()) }
    }

    /// The amplitudes, grouped by their bits outside `wires`.
    fn gather<const N: usize>(&self, wires: &[usize]) -> Vec<(BasisState, [Complex; N])> {
        let mut places = FxHashMap::with_capacity_and_hasher(self.size(), Default::default());
        let mut groups = Vec::with_capacity(self.size());
        for &(key, amplitude) in &self.list {
            let rest = wires.iter().fold(key, |rest, &wire| rest.with(wire, false));
            let place = *places.entry(rest).or_insert(groups.len());
            if place == groups.len() {
                groups.push((rest, [ZERO; N]));
            }
            let index = wires.iter().rev().fold(0, |index, &wire| index << 1 | usize::from(key.get(wire)));
            groups[place].1[index] = amplitude;
        }
        groups
    }

    /// Replaces the list with `gate` times each group.
    fn scatter<const N: usize>(
        &mut self,
        groups: &[(BasisState, [Complex; N])],
        wires: &[usize],
        gate: &SmallMatrix<N>,
        room: usize,
    ) -> Result<(), OutOfRoom> {
        self.list.clear();
        for (rest, group) in groups {
            for (index, amplitude) in matrix::apply(gate, group).into_iter().enumerate() {
                if amplitude.norm_sqr() > NEGLIGIBLE {
                    let set = |key: BasisState, (place, &wire): (usize, &usize)| {
                        key.with(wire, index >> place & 1 == 1)
                    };
                    self.list.push((wires.iter().enumerate().fold(*rest, set), amplitude));
                }
            }
            if self.size() > room {
                return Err(OutOfRoom);
            }
        }
        Ok(())
    }

    pub(super) fn into_dense(self) -> DenseState {
        let mut dense = DenseState(vec![ZERO; 1 << self.frames.len()]);
        for (key, amplitude) in self.amplitudes() {
            dense.0[key.index()] = amplitude;
        }
        for (wire, frame) in self.frames.iter().enumerate().filter(|(_, frame)| **frame != IDENTITY) {
            dense.one(wire, frame);
        }
        dense
    }

    /// They are in the frames of the wires that are not settled.
    pub(super) fn amplitudes(&self) -> impl Iterator<Item = (BasisState, Complex)> {
        self.list.iter().copied()
    }
}

/// The frames of two wires in which the two-qubit states of `sample` have the fewest amplitudes.
fn best_frames(mut sample: Vec<[Complex; 4]>) -> [SmallMatrix<2>; 2] {
    // The heaviest groups know their own basis most precisely.
    let weight = |group: &[Complex; 4]| group.iter().map(Complex::norm_sqr).sum::<f64>();
    sample.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    let size = |frames: &[SmallMatrix<2>; 2]| {
        let into_frames = matrix::adjoint(&matrix::pair(&frames[0], &frames[1]));
        let amplitudes = sample.iter().flat_map(|group| matrix::apply(&into_frames, group));
        amplitudes.filter(|amplitude| amplitude.norm_sqr() > NEGLIGIBLE).count()
    };
    let mut best = [IDENTITY; 2];
    let mut fewest = size(&best);
    let proposers = sample.iter().take(PROPOSERS).chain(sample.iter().skip(PROPOSERS).step_by(PROPOSERS));
    for proposer in proposers.take(2 * PROPOSERS) {
        if fewest <= sample.len() {
            break;
        }
        let [first, second] = schmidt_bases(proposer);
        for frames in [[first, best[1]], [best[0], second], [first, second]] {
            let amplitudes = size(&frames);
            if amplitudes < fewest {
                (best, fewest) = (frames, amplitudes);
            }
        }
    }
    best
}

/// The bases, as columns, in which a two-qubit state has only |00⟩ and |11⟩.
fn schmidt_bases(state: &[Complex; 4]) -> [SmallMatrix<2>; 2] {
    let basis = |u: Complex, v: Complex| {
        let length = (u.norm_sqr() + v.norm_sqr()).sqrt();
        let (u, v) = (u / length, v / length);
        if length > 1e-100 { [[u, -v.conj()], [v, u.conj()]] } else { IDENTITY }
    };
    // The first qubit's density matrix is [[p, c*], [c, q]]; this is its leading eigenvector.
    let c = state[1] * state[0].conj() + state[3] * state[2].conj();
    let half_gap =
        (state[0].norm_sqr() + state[2].norm_sqr() - state[1].norm_sqr() - state[3].norm_sqr()) / 2.0;
    let long = ONE * ((half_gap * half_gap + c.norm_sqr()).sqrt() + half_gap.abs());
    let first = if half_gap >= 0.0 { basis(long, c) } else { basis(c.conj(), long) };
    let along = |zero: Complex, one: Complex| first[0][0].conj() * zero + first[1][0].conj() * one;
    [first, basis(along(state[0], state[1]), along(state[2], state[3]))]
}
