//! A window on the current solution: its moves, the strings that its walk reaches, and what each of those gains.

use num_complex::Complex64;

use crate::ansatz::{Algorithm, Ingredients, Program};
use crate::base::Result;
use crate::base::mask::ones;
use crate::problem::{Bits, Cursor, Domain, Move, MoveKey, Polynomial, Space, Term, Window};

/// A coefficient this much smaller than the largest gain is what rounding left of the transform.
const NEGLIGIBLE_COEFFICIENT: f64 = 1e-9;
/// In a window's phase, a broken constraint costs this share of the range of its objective.
const PENALTY_SHARE: f64 = 0.3;

/// A part of the problem with everything else frozen at the current solution.
pub(super) struct OpenWindow {
    pub(super) place: Window,
    /// Over the circuit bits. Its cost is that of the phase, which may have fewer terms than the true one.
    pub(super) space: Space,
    /// The problem's own move for each move of the space.
    keys: Vec<MoveKey>,
    /// The start comes first.
    pub(super) strings: Vec<ReachedString>,
    /// For each move, the pairs of strings that it turns into each other. Separate moves need none.
    hops: Vec<Vec<[usize; 2]>>,
    /// Whether no two moves share a bit. String i is then the one that the moves in the set i make.
    pub(super) is_separate: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ReachedString {
    /// Bit i is circuit bit i.
    pub(super) bits: u32,
    /// The set of moves that lead here, if they are made in their order.
    pub(super) path: u32,
    /// By how much it lowers the cost. A penalty counts only up to the range of the window's objective.
    pub(super) gain: f64,
    /// The cost of the phase, less that of the start.
    pub(super) phase: f64,
}

impl OpenWindow {
    /// The window of flips and swaps that share no bit. Its phase keeps at most `couplings` products of several Z,
    /// and is `cost` at the start.
    pub(super) fn of_separate_moves(
        cursor: &mut Cursor,
        keys: Vec<MoveKey>,
        couplings: usize,
        cost: f64,
    ) -> Self {
        let (mut bits, mut moves) = (Vec::new(), Vec::new());
        for key in &keys {
            let first = bits.len();
            match *key {
                MoveKey::Flip(bit) => {
                    bits.push(bit);
                    moves.push(Move::flip(first));
                }
                MoveKey::Swap(a, b) => {
                    bits.extend([a, b]);
                    moves.push(Move::swap(first, first + 1));
                }
                _ => unreachable!("only flips and swaps of bits are grown apart"),
            }
        }
        let start: Bits = bits.iter().map(|&bit| cursor.bit(bit)).collect();
        let gains = separate_gains(cursor, &bits, &keys);
        // A clipped penalty has terms of every degree. Those up to 2 are the nearest quadratic to it.
        let degree = if cursor.problem().is_penalised() { 2 } else { u32::MAX };
        let mut spectrum = pruned_spectrum(&gains, couplings, degree);

        let mut terms = Vec::new();
        for (set, &coefficient) in spectrum.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            let bits: Vec<usize> = ones(set as u64).map(|place| moves[place].targets()[0]).collect();
            let is_even = bits.iter().filter(|&&bit| start[bit]).count().is_multiple_of(2);
            terms.push(Term { bits, coefficient: if is_even { coefficient } else { -coefficient } });
        }
        walsh_transform(&mut spectrum);
        terms.push(Term { bits: Vec::new(), coefficient: cost - spectrum[0] });

        let mut strings = vec![ReachedString { bits: start.to_index() as u32, ..ReachedString::default() }];
        for tau in &moves {
            for earlier in 0..strings.len() {
                let (bits, path) = (tau.apply_to_index(strings[earlier].bits.into()) as u32, strings.len());
                let phase = spectrum[path] - spectrum[0];
                strings.push(ReachedString { bits, path: path as u32, gain: gains[path], phase });
            }
        }
        let gains = (0..moves.len()).map(|place| gains[1 << place]).collect();
        let space = Space { start, cost: Polynomial::from_z_terms(&terms), moves, gains, penalised: None };
        Self {
            place: Window { bits, ..Window::default() },
            space,
            keys,
            strings,
            hops: Vec::new(),
            is_separate: true,
        }
    }

    /// The window of any moves, which are at most 32. The space's gains are filled in here.
    pub(super) fn of_space(cursor: &mut Cursor, place: Window, mut space: Space, keys: Vec<MoveKey>) -> Self {
        let (start, origin) = (space.start.to_index() as u32, space.cost.value(&space.start));
        let mut strings = vec![ReachedString { bits: start, ..ReachedString::default() }];
        let mut known = rustc_hash::FxHashMap::from_iter([(start, 0)]);
        let mut hops = Vec::new();
        for (place, tau) in space.moves.iter().enumerate() {
            let mut pairs = Vec::new();
            for from in 0..strings.len() {
                let bits = tau.apply_to_index(strings[from].bits.into()) as u32;
                let to = *known.entry(bits).or_insert(strings.len());
                if to == strings.len() {
                    let path = strings[from].path | 1 << place;
                    let gain =
                        cursor.joint_gain(&ones(path.into()).map(|place| keys[place]).collect::<Vec<_>>());
                    let phase = space.cost.value(&Bits::from_index(bits.into(), space.start.len())) - origin;
                    strings.push(ReachedString { bits, path, gain, phase });
                }
                if from < to {
                    pairs.push([from, to]);
                }
            }
            hops.push(pairs);
        }
        space.gains = keys.iter().map(|&key| cursor.gain(key).unwrap_or(0.0)).collect();
        Self { place, space, keys, strings, hops, is_separate: false }
    }

    /// The window of the problem's `moves`, which are the `keys`. A control outside it must allow its move.
    pub(super) fn of_moves(
        cursor: &mut Cursor,
        solution: &Bits,
        keys: Vec<MoveKey>,
        moves: &[Move],
        cost: f64,
    ) -> Result<Self> {
        let mut bits: Vec<usize> = moves.iter().flat_map(Move::targets).collect();
        bits.sort_unstable();
        bits.dedup();
        let renumbered =
            moves.iter().map(|tau| tau.renumbered(|bit| bits.binary_search(&bit).ok())).collect();
        let (problem, start) = (cursor.problem(), solution.select(&bits));
        let place = Window { bits, ..Window::default() };
        let cost = if matches!(problem.domain(), Domain::Packing { .. }) {
            // Its cost is linear, which spares a pass over the whole problem.
            let mut terms = vec![(Vec::new(), cost)];
            for (slot, &bit) in place.bits.iter().enumerate() {
                let gain = cursor.flip_gain(bit);
                terms.push((vec![slot], if start[slot] { gain } else { -gain }));
                terms.push((Vec::new(), if start[slot] { -gain } else { 0.0 }));
            }
            Polynomial::new(terms)
        } else {
            problem.restrict_within(solution, Some(&place), moves)?.space.cost
        };
        let space = Space { start, cost, moves: renumbered, gains: Vec::new(), penalised: None };
        Ok(Self::of_space(cursor, place, space, keys))
    }

    /// The number of circuit bits.
    pub(super) fn width(&self) -> usize {
        self.space.start.len()
    }

    pub(super) fn program(&self, layers: usize) -> Program {
        Algorithm::Cbqoa.program(Ingredients::of(&self.space, layers))
    }

    /// The problem's moves that lead to a string.
    pub(super) fn way_to(&self, string: &ReachedString) -> Vec<MoveKey> {
        ones(string.path.into()).map(|place| self.keys[place]).collect()
    }

    /// The chance of each string after a walk that turns each move by its angle.
    pub(super) fn walk_chances(&self, angles: &[f64]) -> Vec<f64> {
        if self.is_separate {
            let mut chances = vec![1.0; self.strings.len()];
            for (place, &angle) in angles.iter().enumerate() {
                let moved = libm::sin(angle).powi(2);
                let (unmade, made) = chances[..2 << place].split_at_mut(1 << place);
                for (unmade, made) in unmade.iter_mut().zip(made) {
                    *made = *unmade * moved;
                    *unmade -= *made;
                }
            }
            return chances;
        }
        let mut amplitudes = vec![Complex64::ZERO; self.strings.len()];
        amplitudes[0] = Complex64::ONE;
        for (pairs, &angle) in self.hops.iter().zip(angles) {
            let (stay, hop) = (libm::cos(angle), Complex64::new(0.0, libm::sin(angle)));
            for &[a, b] in pairs {
                let (first, second) = (amplitudes[a], amplitudes[b]);
                (amplitudes[a], amplitudes[b]) = (stay * first + hop * second, stay * second + hop * first);
            }
        }
        amplitudes.iter().map(Complex64::norm_sqr).collect()
    }

    /// The strings other than the start that gain most, at most `count` of them, best first. Among equals, the one
    /// with more moves leads, since it is the less likely to be proposed by another window.
    pub(super) fn leaders(&self, count: usize) -> Vec<usize> {
        let better = |&a: &usize, &b: &usize| {
            let (first, second) = (&self.strings[a], &self.strings[b]);
            let by_moves = second.path.count_ones().cmp(&first.path.count_ones());
            second.gain.total_cmp(&first.gain).then(by_moves).then(a.cmp(&b))
        };
        let mut places: Vec<usize> = (1..self.strings.len()).collect();
        if places.len() > count {
            places.select_nth_unstable_by(count, better);
            places.truncate(count);
        }
        places.sort_unstable_by(better);
        places
    }

    /// The scale of the window's cost where it matters: by how much its best string beats the last of its leaders,
    /// which are as many as its moves.
    pub(super) fn spread(&self) -> f64 {
        let gains: Vec<f64> =
            self.leaders(self.keys.len()).iter().map(|&place| self.strings[place].gain).collect();
        gains.first().zip(gains.last()).map_or(0.0, |(best, last)| best.max(0.0) - last)
    }
}

/// The gain of each set of separate moves.
fn separate_gains(cursor: &mut Cursor, bits: &[usize], keys: &[MoveKey]) -> Vec<f64> {
    let mut gains = vec![0.0; 1 << keys.len()];
    if cursor.problem().is_penalised() {
        // A running sum would lose the objective beside the penalty. And a phase of the full penalty would be noise.
        let range: f64 = bits.iter().map(|&bit| cursor.objective_gain(bit).abs()).sum();
        let limit = if range > 0.0 { range } else { 1.0 };

        for (set, gain) in gains.iter_mut().enumerate() {
            let moves: Vec<MoveKey> = ones(set as u64).map(|place| keys[place]).collect();
            *gain = cursor.joint_gain(&moves).clamp(-PENALTY_SHARE * limit, limit);
        }
        return gains;
    }
    // In a Gray code each set differs from the last by one move. It ends on the last move alone.
    let (mut set, mut gain) = (0, 0.0);
    for step in 1..gains.len() {
        let place = step.trailing_zeros() as usize;
        set ^= 1 << place;
        gain += cursor.apply(keys[place]).unwrap_or(0.0);
        gains[set] = gain;
    }
    cursor.apply(keys[keys.len() - 1]);
    gains
}

/// The coefficient of each product of Z in the cost, without the constant and the lightest couplings.
fn pruned_spectrum(gains: &[f64], couplings: usize, degree: u32) -> Vec<f64> {
    let floor = NEGLIGIBLE_COEFFICIENT * gains.iter().fold(0.0, |most: f64, gain| most.max(gain.abs()));
    let mut spectrum: Vec<f64> = gains.iter().map(|gain| -gain / gains.len() as f64).collect();
    walsh_transform(&mut spectrum);
    for (set, value) in spectrum.iter_mut().enumerate() {
        if set == 0 || set.count_ones() > degree || value.abs() <= floor {
            *value = 0.0;
        }
    }
    let mut coupled: Vec<usize> =
        (0..spectrum.len()).filter(|&set| spectrum[set] != 0.0 && set.count_ones() > 1).collect();
    // A product of d operators takes about d - 1 times the gates of a pair.
    let worth = |set: usize| spectrum[set].abs() / f64::from(set.count_ones() - 1);
    coupled.sort_by(|&a, &b| worth(b).total_cmp(&worth(a)));
    for &set in coupled.iter().skip(couplings) {
        spectrum[set] = 0.0;
    }
    spectrum
}

/// The Walsh-Hadamard transform, without its factor.
fn walsh_transform(values: &mut [f64]) {
    for bit in 0..values.len().trailing_zeros() {
        for block in values.chunks_mut(2 << bit) {
            let (low, high) = block.split_at_mut(1 << bit);
            for (a, b) in low.iter_mut().zip(high) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
}
