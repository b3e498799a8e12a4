//! The algorithms that CBQOA is compared with, as plain data.

use petgraph::unionfind::UnionFind;
use serde::{Deserialize, Serialize};

use crate::problem::Move;

/// The graph over the indexed feasible strings on which QWOA walks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum QwoaGraph {
    /// Each string is joined to the next.
    #[default]
    Cycle,
    /// Each string is joined to every other.
    Complete,
}

/// A first state and a mixer. Each layer applies exp(-iγ·cost), and then the mixer.
///
/// F is the set of strings that `moves` connect to the start, and |F⟩ the uniform state on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(tag = "mixer", rename_all = "lowercase")]
pub(crate) enum Rival {
    /// |+⟩ on every qubit, and exp(-iβΣX).
    X,
    /// Each qubit is RY(φ)|0⟩, which differs from the start with the chance ε, and turns by exp(-iβ(X sin φ + Z cos φ)).
    Warm { epsilon: f64 },
    /// |start⟩, and N times exp(-iβH/N) for the H of each move in turn.
    Moves { trotter_steps: usize, moves: Vec<Move> },
    /// |F⟩, and exp(-iβ|F⟩⟨F|). A threshold replaces the cost in the phase with 1 above it, and 0 elsewhere.
    Grover {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        threshold: Option<f64>,
        moves: Vec<Move>,
    },
    /// |F⟩, and exp(-iβ(S + S†)). S takes each string of F to the next in the order of Σ xᵢ2ⁱ, and the last to the first.
    Cycle { moves: Vec<Move> },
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
