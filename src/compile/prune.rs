//! Leaving out the moves and cost terms that matter least.

use std::collections::{BTreeMap, BTreeSet};

use crate::ansatz::weight;
use crate::problem::{Polynomial, Space, Term};

/// Which of these gains have at least `share` of the largest weight.
pub(super) fn heavy(gains: &[f64], theta: f64, share: f64) -> Vec<bool> {
    let largest = gains.iter().map(|&gain| weight(gain, theta)).fold(0.0, f64::max);
    gains.iter().map(|&gain| weight(gain, theta) >= share * largest).collect()
}

/// `space` with only the chosen moves. Bits that then never change stay, but fold into the cost.
pub(super) fn with_moves(mut space: Space, chosen: &[bool]) -> Space {
    let moves = space.moves.into_iter().zip(space.gains).zip(chosen);
    (space.moves, space.gains) = moves.filter_map(|(kept, &chosen)| chosen.then_some(kept)).unzip();
    let mut moving = vec![false; space.start.len()];
    space.moves.iter().flat_map(|tau| tau.targets()).for_each(|bit| moving[bit] = true);
    let alive =
        space.cost.terms().iter().filter(|term| term.bits.iter().all(|&bit| moving[bit] || space.start[bit]));
    let folded =
        alive.map(|term| (term.bits.iter().copied().filter(|&bit| moving[bit]).collect(), term.coefficient));
    space.cost = Polynomial::new(folded);
    space
}

/// How often a bit differs from the seed, roughly, among the strings that the layers must tell apart.
const FLIP_CHANCE: f64 = 0.33;

/// The cost with about `share` of its products of two or more Z, or `None` if that is all of them.
///
/// Near the seed each Z has a known mean m. Dropping c·ΠZ removes only c·Π(Z - m) and hands the rest down to
/// shorter products, which is the least-squares choice if bits flip independently.
pub(super) fn fewer_terms(space: &Space, share: f64) -> Option<Polynomial> {
    if share >= 1.0 {
        return None;
    }
    let terms = space.cost.z_terms();
    let deviation = 2.0 * (FLIP_CHANCE * (1.0 - FLIP_CHANCE)).sqrt();
    let mean = |bit: usize| (1.0 - 2.0 * FLIP_CHANCE) * if space.start[bit] { -1.0 } else { 1.0 };
    // A longer product also takes more gates.
    let worth = |bits: &[usize], coefficient: f64| {
        bits.iter().fold(coefficient.abs(), |worth, _| worth * deviation) / ((bits.len() - 1) as f64).sqrt()
    };
    let entangling = terms.iter().filter(|term| term.bits.len() > 1);
    let mut worths: Vec<f64> = entangling.map(|term| worth(&term.bits, term.coefficient)).collect();
    worths.sort_by(|a, b| b.total_cmp(a));
    let dropped_up_to = *worths.get((share * worths.len() as f64).round() as usize)? * (1.0 + 1e-9);
    let is_worthy = |term: &&Term| term.bits.len() > 1 && worth(&term.bits, term.coefficient) > dropped_up_to;
    let worthy: BTreeSet<Vec<usize>> = terms.iter().filter(is_worthy).map(|term| term.bits.clone()).collect();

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
    Some(Polynomial::from_z_terms(&kept))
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
    fn what_is_dropped_is_uncorrelated_with_every_bit_near_the_seed() {
        let space = space();
        for (share, products) in [(0.0, 0), (0.34, 2)] {
            let fewer = fewer_terms(&space, share).unwrap();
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
        assert!(fewer_terms(&space, 1.0).is_none());
    }
}
