//! LEFTOVER

use petgraph::unionfind::UnionFind;

use super::*;
use crate::problem::{Move, Polynomial, Space};

/// An ansatz before its numbers are known. The size of a circuit depends on nothing else.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) space: Space,
    /// The polynomial whose phase the circuit applies, where that is not the space's cost.
    pub(crate) pruned_cost: Option<Polynomial>,
    pub(crate) trotter_steps: usize,
    pub(crate) layers: usize,
}

impl Shape {
    pub(crate) fn phase(&self) -> &Polynomial {
        self.pruned_cost.as_ref().unwrap_or(&self.space.cost)
    }

    /// The angle t·w/N of each move of a step.
    pub(crate) fn angles(&self, t: f64, theta: f64) -> Vec<f64> {
        self.space.gains.iter().map(|&gain| t * weight(gain, theta) / self.trotter_steps as f64).collect()
    }

    /// The same shape with move `order[i]` in place i of each step.
    pub(crate) fn reordered(mut self, order: &[usize]) -> Self {
        self.space.moves = order.iter().map(|&i| self.space.moves[i].clone()).collect();
        self.space.gains = order.iter().map(|&i| self.space.gains[i]).collect();
        self
    }

    pub(crate) fn ansatz(&self, parameters: &Parameters) -> Ansatz {
        let Parameters { t, theta, beta, gamma } = parameters.clone();
        let angles = self.angles(t, theta);
        let step = self.space.moves.iter().zip(&angles).map(|(tau, &angle)| Step { tau: tau.clone(), angle });
        let walk = step.cycle().take(angles.len() * self.trotter_steps).collect();
        Ansatz {
            algorithm: Algorithm::Cbqoa,
            start: self.space.start.clone(),
            t,
            theta,
            beta,
            gamma,
            cost: self.phase().clone(),
            walk,
            rival: None,
        }
    }
}

impl Shape {
    pub(crate) fn program(&self) -> Program {
        let walk = Walk { moves: self.space.moves.clone(), trotter_steps: self.trotter_steps };
        Program {
            start: self.space.start.clone(),
            preparation: Preparation::Walk(walk),
            cost: Cost { polynomial: self.phase().clone(), threshold: None },
            mixer: Mixer::Reflection,
            layers: self.layers,
        }
    }
}

impl Rival {
    /// The longest walk on the cycle. The work of simulating one grows with its time.
    pub(crate) const LONGEST_WALK: f64 = 1000.0;

    /// The moves that the state keeps to, unless it spreads over all strings.
    pub(crate) fn moves(&self) -> Option<&[Move]> {
        match self {
            Self::X | Self::Warm { .. } => None,
            Self::Moves { moves, .. } | Self::Grover { moves, .. } | Self::Cycle { moves } => Some(moves),
        }
    }

    /// The x and z of the axis about which a qubit turns, if the mixer turns each by itself.
    pub(crate) fn axis(&self, start: bool) -> Option<(f64, f64)> {
        match *self {
            Self::X => Some((1.0, 0.0)),
            Self::Warm { epsilon } => {
                let z = if start { 2.0 * epsilon - 1.0 } else { 1.0 - 2.0 * epsilon };
                Some((2.0 * (epsilon * (1.0 - epsilon)).sqrt(), z))
            }
            _ => None,
        }
    }

    /// Whether its own numbers are in range, and these mixer angles too.
    pub(crate) fn is_sound(&self, beta: &[f64]) -> bool {
        match self {
            Self::X | Self::Grover { .. } => true,
            Self::Warm { epsilon } => (0.0..=1.0).contains(epsilon),
            Self::Moves { trotter_steps, .. } => (1..=1000).contains(trotter_steps),
            Self::Cycle { .. } => beta.iter().all(|beta| beta.abs() <= Self::LONGEST_WALK),
        }
    }
}

/// The strings that plain flips and swaps of single bits connect: any values on some bits, and a fixed number of
/// ones in each group of the others.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Blocks {
    /// Ascending.
    pub(crate) free: Vec<usize>,
    /// Ascending bits, and their number of ones. A bit that never moves is a group by itself.
    pub(crate) groups: Vec<(Vec<usize>, usize)>,
}

impl Blocks {
    /// `None` if a move has controls or swaps longer segments.
    pub(crate) fn of(start: &[bool], moves: &[Move]) -> Option<Self> {
        let (mut sets, mut flipped) = (UnionFind::<usize>::new(start.len()), Vec::new());
        for tau in moves {
            match tau {
                Move::Flip { bit, controls, .. } if controls.is_empty() => flipped.push(*bit),
                Move::Swap { a, b } if a.len() == 1 => _ = sets.union(a[0], b[0]),
                _ => return None,
            }
        }
        let labels = sets.into_labeling();
        let mut members = vec![Vec::new(); start.len()];
        labels.iter().enumerate().for_each(|(bit, &label)| members[label].push(bit));
        let mut free: Vec<usize> =
            flipped.iter().flat_map(|&bit| std::mem::take(&mut members[labels[bit]])).collect();
        free.sort_unstable();
        members.retain(|bits| !bits.is_empty());
        members.sort_unstable();
        let counted = |bits: Vec<usize>| {
            let ones = bits.iter().filter(|&&bit| start[bit]).count();
            (bits, ones)
        };
        Some(Self { free, groups: members.into_iter().map(counted).collect() })
    }
}
