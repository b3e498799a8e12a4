//! The same algorithm on a few of the bits, on which a slow program's schedules are searched.
//!
//! Under a mixer that flips single bits, good angles depend on the couplings around each bit, and little on the number
//! of bits. So the search among many schedules runs on a miniature, at a few thousandths of the cost, and the whole
//! program only polishes what that finds.

use super::budget::SLOW_LAYER;
use super::{Optimizer, TuningSettings};
use crate::ansatz::{Axes, Cost, Mixer, Preparation, Program};
use crate::problem::{Bits, Move, Polynomial, Space, Term};
use crate::simulate;

/// A miniature keeps so many of the lowest bits, which are the ones that the cycle changes. A whole search on them
/// takes about as long as two gradients on 20 bits.
const KEPT_BITS: usize = 12;
/// With more classes than this, they would take as long as its strings.
const MOST_BINS: usize = 200;

pub(super) struct Miniature {
    pub(super) program: Program,
    pub(super) space: Space,
    pub(super) settings: TuningSettings,
}

impl Miniature {
    /// `None` if `program` is quick enough by itself, or has no miniature. Only L-BFGS takes one, since only it can
    /// polish with the miniature's curvature.
    pub(super) fn if_slow(program: &Program, space: &Space, settings: &TuningSettings) -> Option<Self> {
        if settings.optimizer != Optimizer::Lbfgs || simulate::size(program).work <= SLOW_LAYER {
            return None;
        }
        Self::of(program, space, settings)
    }

    /// `None` unless `program` searches all strings of a cost without a penalty, from a superposition.
    pub(super) fn of(program: &Program, space: &Space, settings: &TuningSettings) -> Option<Self> {
        let (seed, flips) = (&program.start, |bits: usize| (0..bits).map(Move::flip).collect::<Vec<_>>());
        if seed.len() <= KEPT_BITS || space.penalised.is_some() || program.cost.threshold.is_some() {
            return None;
        }
        let preparation = match (&program.preparation, &program.mixer) {
            (Preparation::Product(axes), Mixer::Rotations(_)) => Preparation::Product(*axes),
            (Preparation::Uniform(moves), Mixer::Cycle) if *moves == flips(seed.len()) => {
                Preparation::Uniform(flips(KEPT_BITS))
            }
            // From a single string, the best schedules are resonances of the very bits, and did not carry over in
            // trials. A reflection acts on the whole state at once.
            _ => return None,
        };
        let shrink = |cost: &Polynomial| match preparation {
            Preparation::Product(Axes::X) => averaged(cost, seed.len()),
            // The couplings to the other bits stay, as fields on the kept ones.
            _ => Some(cost.frozen(seed, |bit| bit < KEPT_BITS)),
        };
        let cost = Cost { polynomial: shrink(&program.cost.polynomial)?, threshold: None };
        let start: Bits = seed[..KEPT_BITS].iter().copied().collect();
        let space = Space {
            start: start.clone(),
            cost: shrink(&space.cost)?,
            moves: Vec::new(),
            gains: Vec::new(),
            penalised: None,
        };
        let mut settings = settings.clone();
        settings.simulation.bins = settings.simulation.bins.min(MOST_BINS);
        let program =
            Program { start, preparation, cost, mixer: program.mixer.clone(), layers: program.layers };
        Some(Self { program, space, settings })
    }
}

/// The mean of a cost on so many `bits` over all but the kept ones, scaled so that each bit is coupled as strongly as
/// before. This suits plain QAOA, whose best β fields would shift. It is `None` if no term is left.
fn averaged(cost: &Polynomial, bits: usize) -> Option<Polynomial> {
    let strength_per_bit = |terms: &[Term], bits: usize| {
        terms.iter().map(|term| term.coefficient.powi(2) * term.bits.len() as f64).sum::<f64>() / bits as f64
    };
    let mut terms = cost.z_terms();
    let before = strength_per_bit(&terms, bits);
    terms.retain(|term| term.bits.iter().all(|&bit| bit < KEPT_BITS));
    let scale = (before / strength_per_bit(&terms, KEPT_BITS)).sqrt();
    for term in &mut terms {
        term.coefficient *= scale;
    }
    scale.is_normal().then(|| Polynomial::from_z_terms(&terms))
}
