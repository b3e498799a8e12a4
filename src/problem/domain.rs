//! The sets of strings that moves keep to, and the moves of one Trotter step on each.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Adjacency, Bits, Move};

/// Which pairs may be swapped. The paper allows any connected graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MoveGraph {
    /// Each 1 of the seed with each 0, or each pair of positions in a tour.
    #[default]
    All,
    /// Each bit or position with the next one.
    Ring,
}

/// The constraints that the moves keep by themselves.
#[derive(Clone, Debug)]
pub(crate) enum Domain {
    /// Every string. Each bit flips.
    Free,
    /// Fixed numbers of ones. Bits swap within their group, and bits in no group flip.
    Counts(Cardinality),
    /// No two neighbours both hold `member`. A vertex flips while none of its neighbours does.
    Packing { adjacency: Adjacency, member: bool },
    /// Permutations of the values below `positions`, one in each segment. Segments swap.
    Tours { positions: usize },
    /// Whatever a user's own moves reach.
    Custom { moves: Vec<Move>, start: Bits },
}

/// Disjoint groups of bits. For some j up to `spare`, each group holds `least + j` ones.
#[derive(Clone, Debug)]
pub(crate) struct Cardinality {
    pub(crate) groups: Vec<Group>,
    pub(crate) spare: usize,
    /// The numbers by which users choose j, from j = 0. Mirror images of a component have none.
    pub(crate) components: RangeInclusive<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// Ascending.
    pub(crate) bits: Vec<usize>,
    pub(crate) least: usize,
}

impl Group {
    /// How many of its bits are 1 in `x`.
    pub(super) fn ones(&self, x: &[bool]) -> usize {
        self.bits.iter().filter(|&&bit| x[bit]).count()
    }
}

impl Cardinality {
    /// From `least` to `most` ones among the first `bits` bits. A component's number is its number of ones.
    pub(super) fn between(bits: usize, least: usize, most: usize) -> Self {
        let groups = vec![Group { bits: (0..bits).collect(), least }];
        Self { groups, spare: most - least, components: least..=most }
    }

    /// The j of a string in the domain.
    pub(crate) fn surplus(&self, x: &[bool]) -> Option<usize> {
        let of = |group: &Group| group.ones(x).checked_sub(group.least);
        let first = of(self.groups.first()?)?;
        (first <= self.spare && self.groups.iter().all(|group| of(group) == Some(first))).then_some(first)
    }

    /// The bits below `bits` that are in no group.
    pub(crate) fn ungrouped(&self, bits: usize) -> Vec<usize> {
        let mut grouped = Bits::zeros(bits);
        for &bit in self.groups.iter().flat_map(|group| &group.bits) {
            grouped[bit] = true;
        }
        grouped.positions(false)
    }
}

/// The bits of a segment that holds one of `values` values.
pub(crate) fn segment_width(values: usize) -> usize {
    values.next_power_of_two().trailing_zeros() as usize
}

/// The values in the first `positions` segments of `x`, lowest bit first.
pub(crate) fn read_segments(x: &[bool], positions: usize) -> Vec<usize> {
    let value = |segment: &[bool]| segment.iter().rev().fold(0, |value, &bit| value << 1 | usize::from(bit));
    x.chunks(segment_width(positions)).take(positions).map(value).collect()
}

/// The inverse of [`read_segments`].
pub(crate) fn write_segments(values: &[usize]) -> Bits {
    let width = segment_width(values.len());
    values.iter().flat_map(|value| (0..width).map(move |bit| value >> bit & 1 == 1)).collect()
}

pub(super) fn is_permutation(values: &[usize]) -> bool {
    let mut seen = vec![false; values.len()];
    values.iter().all(|&value| value < seen.len() && !std::mem::replace(&mut seen[value], true))
}

/// The move that exchanges segments `p` and `q`.
pub(super) fn segment_swap(p: usize, q: usize, width: usize) -> Move {
    Move::swap_segments((p * width..(p + 1) * width).collect(), (q * width..(q + 1) * width).collect())
}

/// The edges of a ring on `size` places: the even ones, the odd ones, then the one that closes it.
pub(super) fn ring(size: usize) -> Vec<(usize, usize)> {
    let path = (1..size).step_by(2).chain((2..size).step_by(2)).map(|i| (i - 1, i));
    path.chain((size > 2).then(|| (0, size - 1))).collect()
}

/// The paper's rounds R_k = {(a_i, b_(i+k))} between the ones and the zeros of `seed` among `bits`.
fn rounds(bits: &[usize], seed: &[bool], moves: &mut Vec<Move>) {
    let (ones, zeros): (Vec<usize>, Vec<usize>) = bits.iter().partition(|&&bit| seed[bit]);
    let (a, b) = if ones.len() <= zeros.len() { (ones, zeros) } else { (zeros, ones) };
    for k in 0..b.len() {
        moves.extend(a.iter().enumerate().map(|(i, &bit)| Move::swap(bit, b[(i + k) % b.len()])));
    }
}

impl Domain {
    /// Whether `x` is in the domain. Of a user's own moves we only know which bits they never change.
    pub(crate) fn contains(&self, x: &[bool]) -> bool {
        match self {
            Self::Free => true,
            Self::Counts(counts) => counts.surplus(x).is_some(),
            Self::Packing { adjacency, member } => (0..adjacency.node_count()).all(|vertex| {
                x[vertex] != *member
                    || adjacency.neighbors_slice(vertex).iter().all(|&other| x[other] != *member)
            }),
            Self::Tours { positions } => is_permutation(&read_segments(x, *positions)),
            Self::Custom { moves, start } => {
                let mut rest = start.clone();
                for bit in moves.iter().flat_map(Move::targets) {
                    rest[bit] = x[bit];
                }
                *rest == *x
            }
        }
    }

    /// The number of moves in a step, without building them.
    pub(super) fn move_count(&self, seed: &[bool], graph: MoveGraph) -> usize {
        let ring_size = |size: usize| if size > 2 { size } else { size.saturating_sub(1) };
        match (self, graph) {
            (Self::Free | Self::Packing { .. }, _) => seed.len(),
            (Self::Counts(counts), _) => {
                let swaps = |group: &Group| {
                    let ones = group.ones(seed);
                    let all = ones * (group.bits.len() - ones);
                    if graph == MoveGraph::Ring && all > 0 { ring_size(group.bits.len()) } else { all }
                };
                counts.groups.iter().map(swaps).sum::<usize>() + counts.ungrouped(seed.len()).len()
            }
            (Self::Tours { positions }, MoveGraph::All) => positions * (positions - 1) / 2,
            (Self::Tours { positions }, MoveGraph::Ring) => ring_size(*positions),
            (Self::Custom { moves, .. }, _) => moves.len(),
        }
    }

    /// The moves of a step that change only bits that are `open`, in time order.
    pub(super) fn moves(&self, seed: &[bool], graph: MoveGraph, open: &[bool]) -> Vec<Move> {
        let open_bits = (0..seed.len()).filter(|&bit| open[bit]);
        let mut moves = Vec::new();
        match self {
            Self::Free => moves.extend(open_bits.map(Move::flip)),
            Self::Packing { adjacency, member } => {
                moves.extend(
                    open_bits.map(|bit| Move::flip_if(bit, adjacency.neighbors_slice(bit).to_vec(), !member)),
                );
            }
            Self::Counts(counts) => {
                for Group { bits, .. } in &counts.groups {
                    if graph == MoveGraph::All {
                        let bits: Vec<usize> = bits.iter().copied().filter(|&bit| open[bit]).collect();
                        rounds(&bits, seed, &mut moves);
                    } else if bits.iter().any(|&bit| seed[bit] != seed[bits[0]]) {
                        let pairs = ring(bits.len()).into_iter().map(|(i, j)| (bits[i], bits[j]));
                        moves.extend(
                            pairs.filter(|&(a, b)| open[a] && open[b]).map(|(a, b)| Move::swap(a, b)),
                        );
                    }
                }
                moves.extend(
                    counts.ungrouped(seed.len()).into_iter().filter(|&bit| open[bit]).map(Move::flip),
                );
            }
            Self::Tours { positions } => {
                let width = segment_width(*positions);
                let places: Vec<usize> = (0..*positions).filter(|p| open[p * width]).collect();
                if graph == MoveGraph::All {
                    for (i, &p) in places.iter().enumerate() {
                        moves.extend(places[i + 1..].iter().map(|&q| segment_swap(p, q, width)));
                    }
                } else {
                    let pairs =
                        ring(*positions).into_iter().filter(|(p, q)| open[p * width] && open[q * width]);
                    moves.extend(pairs.map(|(p, q)| segment_swap(p, q, width)));
                }
            }
            Self::Custom { moves: own, .. } => {
                moves.extend(own.iter().filter(|tau| tau.targets().iter().all(|&bit| open[bit])).cloned());
            }
        }
        moves
    }
}
