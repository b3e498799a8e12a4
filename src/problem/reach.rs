//! What a list of moves conserves, and which strings it reaches from a start.
//!
//! Everything is read off the moves themselves, so it holds for any problem, window or pruned walk.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bits, Move};

/// Up to this many strings are counted one by one, where no formula gives their number.
const MOST_COUNTED_BY_LISTING: usize = 1 << 17;

/// The strings that some moves connect to a start.
#[derive(Clone, Debug)]
pub(crate) struct Reach<'a> {
    start: &'a Bits,
    moves: Vec<&'a Move>,
}

/// Ascending bits that always hold the same number of ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ConservedSum {
    pub(crate) bits: Vec<usize>,
    pub(crate) ones: usize,
}

/// Segments of bits that the moves only ever permute.
#[derive(Clone, Debug)]
pub(crate) struct SwapGroup {
    pub(crate) segments: Vec<Vec<usize>>,
    /// Whether no two segments hold the same value.
    pub(crate) distinct: bool,
}

/// The strings with any values on some bits, and a fixed number of ones in each group of the others.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProductSet {
    /// Ascending.
    pub(crate) free: Vec<usize>,
    /// Ascending. A bit that never moves is a group by itself.
    pub(crate) groups: Vec<ConservedSum>,
}

/// How many strings the moves connect to the start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StateCount {
    pub(crate) states: f64,
    /// Otherwise it is an upper bound.
    pub(crate) exact: bool,
}

impl<'a> Reach<'a> {
    pub(crate) fn new(start: &'a Bits, moves: impl IntoIterator<Item = &'a Move>) -> Self {
        Self { start, moves: moves.into_iter().collect() }
    }

    /// The ascending bits that a move can change.
    pub(crate) fn moved_bits(&self) -> Vec<usize> {
        let mut bits: Vec<usize> = self.moves.iter().flat_map(|tau| tau.targets()).collect();
        bits.sort_unstable();
        bits.dedup();
        bits
    }

    /// For each bit, a label that it shares with the bits that `links` connect it to.
    fn labels(&self, links: impl Fn(&Move) -> Vec<(usize, usize)>) -> Vec<usize> {
        let mut sets = UnionFind::new(self.start.len());
        for (a, b) in self.moves.iter().flat_map(|tau| links(tau)) {
            sets.union(a, b);
        }
        sets.into_labeling()
    }

    pub(super) fn sum_on(&self, bits: Vec<usize>) -> ConservedSum {
        ConservedSum { ones: bits.iter().filter(|&&bit| self.start[bit]).count(), bits }
    }

    /// The smallest sets of bits that only swap among themselves, and that no flip changes.
    pub(crate) fn sums(&self) -> Vec<ConservedSum> {
        let labels = self.labels(|tau| match tau {
            Move::Flip { .. } => Vec::new(),
            Move::Swap { a, b } => a.iter().copied().zip(b.iter().copied()).collect(),
        });
        let mut members = vec![Vec::new(); labels.len()];
        for (bit, &label) in labels.iter().enumerate() {
            members[label].push(bit);
        }
        for tau in &self.moves {
            if let Move::Flip { bit, .. } = tau {
                members[labels[*bit]].clear();
            }
        }
        members.into_iter().filter(|bits| !bits.is_empty()).map(|bits| self.sum_on(bits)).collect()
    }

    /// The connected sets of swaps whose segments never overlap in part, and whose bits no flip changes.
    pub(crate) fn groups(&self) -> Vec<SwapGroup> {
        let labels = self.labels(|tau| with_first(tau.targets()));
        let mut segment_of: Vec<Option<&Vec<usize>>> = vec![None; labels.len()];
        let mut spoiled = vec![false; labels.len()];
        for tau in &self.moves {
            match tau {
                Move::Flip { bit, .. } => spoiled[labels[*bit]] = true,
                Move::Swap { a, b } => {
                    for segment in [a, b] {
                        for &bit in segment {
                            spoiled[labels[bit]] |= *segment_of[bit].get_or_insert(segment) != segment;
                        }
                    }
                }
            }
        }
        let mut members = vec![Vec::new(); labels.len()];
        for (bit, segment) in segment_of.into_iter().enumerate() {
            if let Some(segment) = segment.filter(|segment| segment[0] == bit && !spoiled[labels[bit]]) {
                members[labels[bit]].push(segment.clone());
            }
        }
        let group = |segments: Vec<Vec<usize>>| {
            let values: FxHashSet<Bits> = segments.iter().map(|segment| self.start.select(segment)).collect();
            SwapGroup { distinct: values.len() == segments.len(), segments }
        };
        members.into_iter().filter(|segments| !segments.is_empty()).map(group).collect()
    }

    /// All connected strings in closed form, unless a move has controls or swaps longer segments.
    pub(crate) fn product_set(&self) -> Option<ProductSet> {
        if self.moves.iter().any(|tau| !tau.controls().is_empty() || tau.targets().len() > 2) {
            return None;
        }
        let mut groups = self.sums();
        groups.sort_unstable();
        let grouped = Bits::with_ones(self.start.len(), groups.iter().flat_map(|sum| sum.bits.clone()));
        Some(ProductSet { free: grouped.positions(false), groups })
    }

    /// The segments in ascending order, if the connected strings are all ways to give them the numbers from 0 on, as
    /// for a tour. Each has its lowest bit first, and more than one.
    pub(crate) fn permuted_segments(&self) -> Option<Vec<Vec<usize>>> {
        let [SwapGroup { segments, .. }] = <[_; 1]>::try_from(self.groups()).ok()?;
        if !(2..=u64::BITS as usize).contains(&segments[0].len()) || segments.concat() != self.moved_bits() {
            return None;
        }
        let mut values: Vec<u64> = segments.iter().map(|bits| self.start.select(bits).to_index()).collect();
        values.sort_unstable();
        values.into_iter().eq(0..segments.len() as u64).then_some(segments)
    }

    /// The places of the moves, in sets that share no changing bit. A walk is the tensor product of its walks on these.
    pub(crate) fn factors(&self) -> Vec<Vec<usize>> {
        let moved = Bits::with_ones(self.start.len(), self.moved_bits());
        let labels = self.labels(|tau| {
            let mut bits = tau.targets();
            bits.extend(tau.controls().iter().filter(|&&bit| moved[bit]));
            with_first(bits)
        });
        let mut factors = vec![Vec::new(); labels.len()];
        for (place, tau) in self.moves.iter().enumerate() {
            if let Some(&bit) = tau.targets().first() {
                factors[labels[bit]].push(place);
            }
        }
        factors.retain(|places| !places.is_empty());
        factors
    }

    /// The number of connected strings by formulas, in time about linear in the moves.
    pub(crate) fn count(&self) -> StateCount {
        let mut count = StateCount { states: 1.0, exact: true };
        for places in self.factors() {
            let factor = Self::new(self.start, places.into_iter().map(|place| self.moves[place]));
            let exact = factor.count_exactly();
            count.exact &= exact.is_some();
            count.states = (count.states * exact.unwrap_or_else(|| factor.clique_bound())).min(f64::MAX);
        }
        count
    }

    /// As [`Reach::count`], but exact for any moves as long as the strings are few.
    pub(crate) fn count_by_listing(&self) -> f64 {
        let listed = if self.product_set().is_some() { None } else { self.explore(MOST_COUNTED_BY_LISTING) };
        listed.map_or_else(|| self.count().states, |strings| strings.len() as f64)
    }

    /// The size of one factor that is a plain flip, or swaps of separate segments. These reach every arrangement.
    fn count_exactly(&self) -> Option<f64> {
        if self.moves.iter().all(|tau| matches!(tau, Move::Flip { controls, .. } if controls.is_empty())) {
            return Some(2.0);
        }
        let mut segments = Vec::new();
        for tau in &self.moves {
            let Move::Swap { a, b } = tau else { return None };
            segments.extend([a, b]);
        }
        segments.sort_unstable();
        segments.dedup();
        if segments.iter().map(|segment| segment.len()).sum::<usize>() != self.moved_bits().len() {
            return None;
        }
        // The multinomial coefficient, one segment at a time.
        let mut seen: FxHashMap<Bits, f64> = FxHashMap::default();
        let mut count = 1.0;
        for (place, segment) in segments.iter().enumerate() {
            let alike = seen.entry(self.start.select(segment)).or_default();
            *alike += 1.0;
            count = count * (place + 1) as f64 / *alike;
        }
        Some(count)
    }

    /// Of k bits that all control each other's flips, as in an independent set, at most one is ever in use.
    fn clique_bound(&self) -> f64 {
        let bits = self.moved_bits();
        let mut flips: FxHashMap<usize, (&[usize], u8)> = FxHashMap::default();
        for tau in &self.moves {
            match tau {
                Move::Flip { bit, controls, when }
                    if *flips.entry(*bit).or_insert((controls, *when)) == (controls, *when) => {}
                _ => return libm::exp2(bits.len() as f64),
            }
        }
        let mut bound = 1.0;
        for bit in bits {
            let Some((controls, when)) = flips.remove(&bit) else { continue };
            let in_use = |bit: usize| u8::from(self.start[bit]) != when;
            let mut clique = vec![(bit, controls)];
            for other in controls {
                let Some(&(theirs, their_when)) = flips.get(other) else { continue };
                let excludes = |&(member, own): &(usize, &[usize])| {
                    own.contains(other) && theirs.contains(&member) && !(in_use(member) && in_use(*other))
                };
                if their_when == when && clique.iter().all(excludes) {
                    flips.remove(other);
                    clique.push((*other, theirs));
                }
            }
            bound *= (clique.len() + 1) as f64;
        }
        bound
    }

    /// All connected strings as ascending indices, unless there are more than `most`, or more than 64 bits.
    pub(crate) fn strings(&self, most: usize) -> Option<Vec<u64>> {
        let mut strings = match self.product_set() {
            Some(_) if self.start.len() > 64 || self.count().states.round() > most as f64 => return None,
            Some(set) => set.strings(),
            None => self.explore(most)?,
        };
        strings.sort_unstable();
        Some(strings)
    }

    /// Breadth-first search. The graph is never stored, since it has a string times a move as many edges.
    fn explore(&self, most: usize) -> Option<Vec<u64>> {
        if self.start.len() > 64 {
            return None;
        }
        let mut found = vec![self.start.to_index()];
        let (mut seen, mut next) = (FxHashSet::from_iter([found[0]]), 0);
        while let Some(&x) = found.get(next) {
            let neighbours = self.moves.iter().map(|tau| tau.apply_to_index(x));
            found.extend(neighbours.filter(|&y| y != x && seen.insert(y)));
            if found.len() > most {
                return None;
            }
            next += 1;
        }
        Some(found)
    }

    /// The strings that get amplitude if each move acts once, in order, unless there are more than `most`.
    pub(crate) fn support(&self, most: usize) -> Option<Vec<Bits>> {
        let mut found = vec![self.start.clone()];
        let (mut seen, mut moved) = (FxHashSet::from_iter(found.clone()), self.start.clone());
        for tau in &self.moves {
            for index in 0..found.len() {
                moved.copy_from_slice(&found[index]);
                if tau.apply(&mut moved) && !seen.contains(&moved) {
                    seen.insert(moved.clone());
                    found.push(moved.clone());
                }
            }
            if found.len() > most {
                return None;
            }
        }
        Some(found)
    }
}

impl ProductSet {
    fn strings(&self) -> Vec<u64> {
        let free = self.free.iter().map(|bit| vec![0, 1 << bit]);
        let mut all = vec![0];
        for part in free.chain(self.groups.iter().map(|sum| subsets(&sum.bits, sum.ones))) {
            all = part.iter().flat_map(|high| all.iter().map(move |low| high | low)).collect();
        }
        all
    }
}

/// Links from the first of some bits to each of them.
fn with_first(bits: Vec<usize>) -> Vec<(usize, usize)> {
    bits.iter().map(|&bit| (bits[0], bit)).collect()
}

/// Every way to set `ones` of these bits.
fn subsets(bits: &[usize], ones: usize) -> Vec<u64> {
    match bits.split_last() {
        _ if ones == 0 => vec![0],
        Some((last, rest)) if ones < bits.len() => {
            let mut found = subsets(rest, ones);
            found.extend(subsets(rest, ones - 1).into_iter().map(|x| x | 1 << last));
            found
        }
        _ => vec![bits.iter().map(|bit| 1 << bit).sum()],
    }
}
