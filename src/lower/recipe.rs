//! Chooses the constructions and the number of ancillas for a shape, and applies them to any of its ansatzes.

use super::and_tree::Clue;
use super::compact::Compact;
use super::cost::Phaser;
use super::invariants::Invariants;
use super::logical::layers;
use super::options::{Goal, Options, Score};
use super::phase::phase;
use super::walk::walk;
use crate::ansatz::{Ansatz, Shape};
use crate::ir::{Angle, Circuit, Gate, Literal, Parameter, Qubit, conjugate, inverse};

/// Every decision of a lowering. None depends on an angle.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    compact: Compact,
    facts: Invariants,
    options: Options,
    choice: Choice,
}

/// The constructions for one number of ancillas.
#[derive(Clone, Debug)]
struct Choice {
    clean: Vec<Qubit>,
    /// The mixer reflects about W|z⟩, so it may use the walk that is right on |z⟩ alone, if it tests every bit.
    seeded_mixer: bool,
    /// exp(-iγ·cost), in the first γ.
    cost: Vec<Gate>,
    /// exp(-iβ|z⟩⟨z|), in the first β.
    phase: Vec<Gate>,
    score: Score,
}

impl Recipe {
    pub(crate) fn new(shape: &Shape, options: &Options) -> Self {
        let compact = Compact::new(shape);
        let facts = compact.invariants();
        let (bits, idle) = (compact.start.len(), compact.idle());
        let most = options.ancillas.min(bits);
        let phaser =
            (shape.layers > 0).then(|| Phaser::new(shape.phase(), &compact, idle.len() + most, options));
        let parts = Parts { compact: &compact, facts: &facts, phaser, layers: shape.layers, options };
        let with = |ancillas: usize| {
            let choice =
                parts.choose(idle.iter().copied().chain((bits..bits + ancillas).map(Qubit::new)).collect());
            (
                choice.score.0 as f64 * (1.0 + price(options.goal) * ancillas as f64 / bits.max(1) as f64),
                choice,
            )
        };
        let (mut least, mut choice) = with(0);
        for ancillas in ancilla_counts(most) {
            match with(ancillas) {
                (cost, better) if cost < least => (least, choice) = (cost, better),
                // A second ancilla saves gates only by holding shared controls, and a third saves fewer.
                _ if options.goal == Goal::Gates => break,
                _ => {}
            }
        }
        Self { compact, facts, options: *options, choice }
    }

    /// The circuit of an ansatz of the shape, in `Cx`, `Cz`, `Zz`, `Xy`, `Swap` and one-qubit gates.
    ///
    /// A `Swap` is meant to be removed by renaming qubits.
    pub(crate) fn circuit(&self, ansatz: &Ansatz, parametric: bool) -> Circuit {
        let Self { compact, facts, options, choice } = self;
        let steps = || compact.steps.iter().map(|(place, tau)| (tau, ansatz.walk[*place].angle.into()));
        let lowered = |seed| walk(steps(), seed, facts, &choice.clean, options);
        let first = lowered(Some(&compact.start));
        let again = if choice.seeded_mixer { first.clone() } else { lowered(None) };
        let layer = [choice.cost.clone(), conjugate(inverse(&again), choice.phase.iter().cloned())].concat();

        let mut gates = compact.prepare();
        gates.extend(first);
        gates.extend(layers(&layer, ansatz, parametric));
        gates.extend(compact.finish());
        Circuit::new(compact.start.len(), gates)
    }
}

/// The share of the goal that twice as many qubits must save.
fn price(goal: Goal) -> f64 {
    match goal {
        Goal::Gates => 0.1,
        Goal::Depth => 0.2,
    }
}

/// 1, 2, 3, 4, 6, 9, ... and `most`.
fn ancilla_counts(most: usize) -> impl Iterator<Item = usize> {
    let next = move |&count: &usize| (count < most).then(|| (count + (count / 2).max(1)).min(most));
    std::iter::successors(Some(0), next).skip(1)
}

struct Parts<'a> {
    compact: &'a Compact,
    facts: &'a Invariants,
    phaser: Option<Phaser>,
    layers: usize,
    options: &'a Options,
}

impl Parts<'_> {
    fn choose(&self, clean: Vec<Qubit>) -> Choice {
        let Self { compact, facts, options, .. } = *self;
        let walk_score = |seed| {
            options.score(&walk(compact.moves().map(|tau| (tau, 1.0.into())), seed, facts, &clean, options))
        };
        let (first, again) = (walk_score(Some(&compact.start)), walk_score(None));
        let cost = self.phaser.as_ref().map(|phaser| phaser.gates(&clean)).unwrap_or_default();

        let mixer = |walk: Score, phase: Vec<Gate>| (add(options.score(&phase), 2, walk), phase);
        let plain = mixer(again, self.mixer_phase(facts.seed_test(), &clean));
        let seeded =
            (first < again).then(|| mixer(first, seed_phase(&facts.full_test(), &clean, None, options)));
        let seeded = seeded.filter(|seeded| seeded.0 < plain.0);
        let seeded_mixer = seeded.is_some();
        let (mixer_score, phase) = seeded.unwrap_or(plain);
        let score = add(first, self.layers, add(mixer_score, 1, options.score(&cost)));
        Choice { clean, seeded_mixer, cost, phase, score }
    }

    fn mixer_phase(&self, mut clues: Vec<Clue>, clean: &[Qubit]) -> Vec<Gate> {
        let direct = seed_phase(&clues, clean, None, self.options);
        let Some((sum, slot)) = self.fixed_parity(&clues).filter(|_| clean.is_empty()) else { return direct };
        clues.iter_mut().for_each(|clue| clue.frees.retain(|&(qubit, _)| qubit != slot.0));
        self.options.best([direct, conjugate(sum, seed_phase(&clues, clean, Some(slot), self.options))])
    }

    /// Swaps keep the parity of a group. Summed into an untested bit, it is as good as a clean ancilla.
    fn fixed_parity(&self, clues: &[Clue]) -> Option<(Vec<Gate>, Literal)> {
        let untested = clues.iter().flat_map(|clue| &clue.frees).map(|(qubit, _)| qubit.index());
        let in_groups = untested.filter_map(|bit| Some((bit, self.facts.group_of(bit)?)));
        let (slot, group) = in_groups.min_by_key(|(_, group)| group.segments.len())?;
        let place = group.segments.iter().find_map(|segment| segment.iter().position(|&bit| bit == slot))?;
        let column = || group.segments.iter().map(|segment| segment[place]);
        let sum = column().filter(|&bit| bit != slot).map(|bit| Gate::Cx(Qubit::new(bit), Qubit::new(slot)));
        let parity = column().fold(false, |parity, bit| parity ^ self.compact.start[bit]);
        Some((sum.collect(), (Qubit::new(slot), parity)))
    }
}

fn seed_phase(clues: &[Clue], clean: &[Qubit], extra: Option<Literal>, options: &Options) -> Vec<Gate> {
    let slots: Vec<Literal> = clean.iter().map(|&qubit| (qubit, false)).chain(extra).collect();
    phase(clues, &slots, -Angle::from(Parameter::Beta(0)), options)
}

fn add(base: Score, times: usize, part: Score) -> Score {
    (base.0 + times * part.0, base.1 + times * part.1)
}
