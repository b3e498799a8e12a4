//! Leaving out the moves and cost terms that matter least.

use std::collections::{BTreeMap, BTreeSet};

use crate::ansatz::weight;
use crate::problem::{Polynomial, Space, Term};

/// The difference between the largest and the smallest of `gains`.
pub(super) fn gain_range(gains: &[f64]) -> f64 {
    gains.iter().copied().fold(f64::MIN, f64::max) - gains.iter().copied().fold(f64::MAX, f64::min)
}

/// Which of these gains have at least `share` of the largest weight.
pub(super) fn heavy(gains: &[f64], theta: f64, share: f64) -> Vec<bool> {
    let largest = gains.iter().map(|&gain| weight(gain, theta)).fold(0.0, f64::max);
    gains.iter().map(|&gain| weight(gain, theta) >= share * largest).collect()
}

/// The walk may leave out moves that it makes in this share of its shots, all together. Nobody pays for enough
/// shots to see one.
const NEGLIGIBLE_CHANCE: f64 = 1e-6;

/// Which moves matter, if each turns by its angle in all. The strongest one always does.
pub(super) fn noticeable(turns: &[f64]) -> Vec<bool> {
    let mut weakest_first: Vec<usize> = (0..turns.len()).collect();
    weakest_first.sort_by(|&a, &b| turns[a].abs().total_cmp(&turns[b].abs()));
    weakest_first.pop();
    let (mut kept, mut dropped_chance) = (vec![true; turns.len()], 0.0);
    for place in weakest_first {
        dropped_chance += turns[place] * turns[place];
        kept[place] = dropped_chance > NEGLIGIBLE_CHANCE;
    }
    kept
}

/// `space` with only the chosen moves.
pub(super) fn with_moves(mut space: Space, chosen: &[bool]) -> Space {
    let moves = space.moves.into_iter().zip(space.gains).zip(chosen);
    (space.moves, space.gains) = moves.filter_map(|(kept, &chosen)| chosen.then_some(kept)).unzip();
    space.cost = on_moving_bits(&space.cost, &space);
    space
}

/// `cost` with the bits that no move of `space` changes folded in. They stay in the circuit, but need no gate.
pub(super) fn on_moving_bits(cost: &Polynomial, space: &Space) -> Polynomial {
    let mut moving = vec![false; space.start.len()];
    for bit in space.moves.iter().flat_map(|tau| tau.targets()) {
        moving[bit] = true;
    }
    cost.frozen(&space.start, |bit| moving[bit])
}

/// How often a bit differs from the seed, roughly, among the strings that the layers must tell apart.
const FLIP_CHANCE: f64 = 0.33;
/// Products whose worths differ by less than this share are kept or dropped together, so that rounding picks none.
const SAME_WORTH: f64 = 1e-9;

/// The cost with about `share` of its products of two or more Z.
///
/// Near the seed each Z has a known mean m. Dropping c·ΠZ removes only c·Π(Z - m) and hands the rest down to
/// shorter products, which is the least-squares choice if bits flip independently.
pub(super) fn fewer_terms(space: &Space, share: f64) -> Polynomial {
    let terms = space.cost.z_terms();
    let deviation = 2.0 * (FLIP_CHANCE * (1.0 - FLIP_CHANCE)).sqrt();
    let mean = |bit: usize| (1.0 - 2.0 * FLIP_CHANCE) * if space.start[bit] { -1.0 } else { 1.0 };
    // How far a product makes the phase vary, against the gates that it takes.
    let worth = |term: &Term| {
        let variation = term.bits.iter().fold(term.coefficient.abs(), |variation, _| variation * deviation);
        variation / ((term.bits.len() - 1) as f64).sqrt()
    };
    let products = || terms.iter().filter(|term| term.bits.len() > 1);
    let mut worths: Vec<f64> = products().map(worth).collect();
    worths.sort_by(|a, b| b.total_cmp(a));
    let Some(best_dropped) = worths.get((share * worths.len() as f64).round() as usize) else {
        return space.cost.clone();
    };
    let is_worthy = |term: &&Term| worth(term) > best_dropped * (1.0 + SAME_WORTH);
    let worthy: BTreeSet<Vec<usize>> = products().filter(is_worthy).map(|term| term.bits.clone()).collect();

    // Longest first, since a dropped product adds to shorter ones.
    let mut open: BTreeMap<_, f64> =
        terms.into_iter().map(|term| ((term.bits.len(), term.bits), term.coefficient)).collect();
    let mut kept = Vec::new();
    while let Some(((size, bits), coefficient)) = open.pop_last() {
        if size == 1 || worthy.contains(&bits) {
            kept.push(Term { bits, coefficient });
            continue;
        }
        for subset in 1..(1u64 << size) - 1 {
            let inside = |place: &usize| subset >> place & 1 == 1;
            let shorter: Vec<usize> = (0..size).filter(inside).map(|place| bits[place]).collect();
            let outside = (0..size).filter(|place| !inside(place));
            *open.entry((shorter.len(), shorter)).or_default() -=
                outside.fold(coefficient, |c, place| -c * mean(bits[place]));
        }
    }
    Polynomial::from_z_terms(&kept)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Bits, Move};

    fn space() -> Space {
        let terms =
            [(vec![0, 1, 2], 0.4), (vec![0, 3], -5.0), (vec![1, 2], 0.3), (vec![2, 3], 2.0), (vec![1], 0.7)];
        let moves = (0..4).map(Move::flip).collect();
        let (start, cost) = ("1010".parse().unwrap(), Polynomial::new(terms));
        Space { start, cost, moves, gains: vec![1.0, -2.0, 0.5, 3.0], penalised: None }
    }

    #[test]
    fn frozen_bits_fold_into_the_cost() {
        let pruned = with_moves(space(), &heavy(&space().gains, 1.0, 0.7));
        assert_eq!(pruned.moves, [Move::flip(0), Move::flip(3)]);
        assert!(pruned.cost.terms().iter().all(|term| term.bits.iter().all(|bit| [0, 3].contains(bit))));
        for x in ["0010", "1010", "0011", "1011"].map(|x| x.parse::<Bits>().unwrap()) {
            assert!((pruned.cost.value(&x) - space().cost.value(&x)).abs() < 1e-12);
        }
    }

    #[test]
    fn weak_moves_go_only_while_they_are_negligible_together() {
        assert_eq!(noticeable(&[0.7, 1e-8, -9e-4, 0.01, 8e-4]), [true, false, true, true, false]);
        assert_eq!(noticeable(&[1e-9, -2e-9]), [false, true]);
    }

    #[test]
    fn what_is_dropped_is_uncorrelated_with_every_bit_near_the_seed() {
        let space = space();
        for (share, products) in [(0.0, 0), (0.34, 2)] {
            let fewer = fewer_terms(&space, share);
            assert_eq!(fewer.z_terms().iter().filter(|term| term.bits.len() > 1).count(), products);
            for bit in 0..4 {
                let flipped = |x: &Bits, i: usize| x[i] != space.start[i];
                let covariance: f64 = (0..16)
                    .map(|index| Bits::from_index(index, 4))
                    .map(|x| {
                        let chance: f64 = (0..4)
                            .map(|i| if flipped(&x, i) { FLIP_CHANCE } else { 1.0 - FLIP_CHANCE })
                            .product();
                        chance
                            * (space.cost.value(&x) - fewer.value(&x))
                            * (f64::from(flipped(&x, bit)) - FLIP_CHANCE)
                    })
                    .sum();
                assert!(covariance.abs() < 1e-12, "bit {bit}: {covariance}");
            }
        }
        assert_eq!(fewer_terms(&space, 1.0), space.cost);
    }
}
