//! Sets of states of any width, and moves on them.
//!
//! A state is stored as the bits in which it differs from the start, and one more bit: whether an odd number of
//! moves led there. Each move brings a factor i, so an even state holds the real part of the string's amplitude and
//! an odd one the imaginary part, and every move is a real plane rotation. On a bipartite move graph only one of
//! the two is ever reached, which halves the memory.

use super::kernel::simd::ones;
use crate::base::random::GOLDEN_GAMMA;
use crate::problem::Move;

const EMPTY: u32 = u32::MAX;

/// Up to this width, a set that has grown a little gets a slot for every state and needs no hashing.
const DIRECT_BITS: usize = 18;

/// States, numbered in the order in which they came. State 0 is the start.
#[derive(Clone)]
pub(crate) struct States {
    bits: usize,
    words: usize,
    data: Vec<u64>,
    /// A hash table of state numbers with linear probing, at most half full.
    slots: Vec<u32>,
}

#[inline]
fn bit(state: &[u64], place: usize) -> bool {
    state[place / 64] >> (place % 64) & 1 == 1
}

#[inline]
fn toggle(state: &mut [u64], place: usize) {
    state[place / 64] ^= 1 << (place % 64);
}

impl States {
    pub(super) fn new(bits: usize) -> Self {
        let words = bits / 64 + 1;
        let mut states = Self { bits, words, data: Vec::new(), slots: vec![EMPTY; 64] };
        states.insert(&vec![0; words]);
        states
    }

    /// The most that one state takes, with room to grow.
    pub(super) fn bytes_each(bits: usize) -> f64 {
        (16 * (bits / 64 + 1) + 24) as f64
    }

    pub(super) fn len(&self) -> usize {
        self.data.len() / self.words
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &[u64] {
        &self.data[index * self.words..][..self.words]
    }

    #[inline]
    fn has_slots_for_all(&self) -> bool {
        self.slots.len().trailing_zeros() as usize > self.bits
    }

    #[inline]
    fn slot(&self, state: &[u64]) -> usize {
        if self.has_slots_for_all() {
            return state[0] as usize;
        }
        let mix = |hash: u64, &word: &u64| (hash ^ word ^ (hash ^ word) >> 29).wrapping_mul(GOLDEN_GAMMA);
        let mut slot = (state.iter().fold(0, mix) >> (64 - self.slots.len().trailing_zeros())) as usize;
        while self.slots[slot] != EMPTY
            && self.get(self.slots[slot] as usize).iter().zip(state).any(|(a, b)| a != b)
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline]
    pub(super) fn find(&self, state: &[u64]) -> Option<usize> {
        Some(self.slots[self.slot(state)]).filter(|&index| index != EMPTY).map(|index| index as usize)
    }

    /// The number of `state`, which is added if it is new.
    pub(super) fn insert(&mut self, state: &[u64]) -> usize {
        let slot = self.slot(state);
        if self.slots[slot] != EMPTY {
            return self.slots[slot] as usize;
        }
        let index = self.len();
        self.slots[slot] = index as u32;
        self.data.extend_from_slice(state);
        if 2 * index >= self.slots.len() && !self.has_slots_for_all() {
            let size = if self.bits <= DIRECT_BITS && index >= 32 << (self.bits / 4) {
                2 << self.bits
            } else {
                2 * self.slots.len()
            };
            self.slots = vec![EMPTY; size];
            self.fill_slots();
        }
        index
    }

    fn fill_slots(&mut self) {
        for index in 0..self.len() {
            let slot = self.slot(self.get(index));
            self.slots[slot] = index as u32;
        }
    }

    /// Keeps only the states with these ascending numbers.
    pub(super) fn retain(&mut self, kept: &[usize]) {
        for (to, &from) in kept.iter().enumerate() {
            self.data.copy_within(from * self.words..(from + 1) * self.words, to * self.words);
        }
        self.data.truncate(kept.len() * self.words);
        self.slots.fill(EMPTY);
        self.fill_slots();
    }

    #[inline]
    pub(super) fn is_odd(&self, index: usize) -> bool {
        bit(self.get(index), self.bits)
    }

    /// The states whose string is the start: the even one, and the odd one if it is here.
    pub(super) fn starts(&self) -> impl Iterator<Item = usize> {
        let mut odd = vec![0; self.words];
        toggle(&mut odd, self.bits);
        std::iter::once(0).chain(self.find(&odd))
    }

    /// Where a string has both an even and an odd state, gives the even one both `masses`.
    pub(super) fn by_string(&self, mut masses: Vec<f64>) -> Vec<f64> {
        let mut twin = vec![0; self.words];
        for odd in (0..self.len()).filter(|&index| self.is_odd(index)) {
            twin.copy_from_slice(self.get(odd));
            toggle(&mut twin, self.bits);
            if let Some(even) = self.find(&twin) {
                masses[even] += std::mem::take(&mut masses[odd]);
            }
        }
        masses
    }

    /// Calls `visit` with each bit in which a state differs from the start.
    #[inline]
    pub(super) fn for_each_change(&self, index: usize, mut visit: impl FnMut(usize)) {
        for (word, &changes) in self.get(index).iter().enumerate() {
            for place in ones(changes).map(|bit| 64 * word + bit).filter(|&place| place < self.bits) {
                visit(place);
            }
        }
    }

    /// The mask of the bits in which a state of at most 64 bits differs from the start.
    pub(super) fn changes(&self, index: usize) -> u64 {
        self.get(index)[0] & !1u64.unbounded_shl(self.bits as u32)
    }
}

/// A move, in terms of differences from the start.
#[derive(Clone)]
pub(super) struct PackedMove {
    action: PackedAction,
    /// The place of the bit that counts moves.
    parity: usize,
}

#[derive(Clone)]
enum PackedAction {
    /// The bit, and the controls as (word, mask, value under the mask).
    Flip(usize, Vec<(usize, u64, u64)>),
    /// Pairs of bits, and whether the two differ at the start.
    Swap(Vec<(usize, usize, bool)>),
}

impl PackedMove {
    pub(super) fn new(tau: &Move, start: &[bool]) -> Self {
        let action = match tau {
            Move::Flip { bit, controls, when } => {
                let mut tests: Vec<(usize, u64, u64)> = Vec::new();
                for &control in controls {
                    let (word, mask) = (control / 64, 1 << (control % 64));
                    let value = if u8::from(start[control]) == *when { 0 } else { mask };
                    match tests.iter_mut().find(|test| test.0 == word) {
                        Some(test) => *test = (word, test.1 | mask, test.2 | value),
                        None => tests.push((word, mask, value)),
                    }
                }
                PackedAction::Flip(*bit, tests)
            }
            Move::Swap { a, b } => {
                PackedAction::Swap(a.iter().zip(b).map(|(&a, &b)| (a, b, start[a] != start[b])).collect())
            }
        };
        Self { action, parity: start.len() }
    }

    /// Whether the move changes `state`.
    #[inline]
    pub(super) fn acts_on(&self, state: &[u64]) -> bool {
        match &self.action {
            PackedAction::Flip(_, tests) => {
                tests.iter().all(|&(word, mask, value)| state[word] & mask == value)
            }
            PackedAction::Swap(pairs) => {
                pairs.iter().any(|&(a, b, unlike)| bit(state, a) ^ bit(state, b) ^ unlike)
            }
        }
    }

    /// Writes to `state` where the move takes a state on which it acts.
    #[inline]
    pub(super) fn write_partner(&self, from: &[u64], state: &mut [u64]) {
        match (from, &mut *state) {
            ([from], [to]) => *to = *from,
            (from, to) => to.copy_from_slice(from),
        }
        match &self.action {
            PackedAction::Flip(bit, _) => toggle(state, *bit),
            PackedAction::Swap(pairs) => {
                for &(a, b, unlike) in pairs {
                    if bit(state, a) ^ bit(state, b) ^ unlike {
                        toggle(state, a);
                        toggle(state, b);
                    }
                }
            }
        }
        toggle(state, self.parity);
    }
}
