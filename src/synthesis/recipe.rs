//! Chooses the constructions and the number of ancillas for a shape, and applies them to any of its ansatzes.

use super::compact::Compact;
use super::cost::{Frame, Phaser, forms, framed};
use super::invariants::Invariants;
use super::logical::layers;
use super::mixer::{full_phase, seed_phase};
use super::options::{Goal, Options, Score};
use super::walk::{Ending, last_swaps, walk_until};
use crate::ansatz::{Ansatz, Shape};
use crate::circuit::{Angle, Basis, Circuit, Gate, Qubit, conjugate, inverse};

/// The most two-qubit gates of all the trial circuits that [`Recipe::by_trial`] builds.
const TRIAL_GATES: usize = 40_000;

/// From this many two-qubit gates on, fewer numbers of ancillas are tried.
const LARGE: usize = 10_000;

/// Every decision of a lowering. None depends on an angle.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    ground: Ground,
    choice: Choice,
}

/// What does not depend on the number of ancillas.
#[derive(Clone, Debug)]
struct Ground {
    compact: Compact,
    facts: Invariants,
    /// The frame in which the cost is applied.
    frame: Frame,
    layers: usize,
    options: Options,
}

/// The constructions for one number of ancillas.
#[derive(Clone, Debug)]
struct Choice {
    ancillas: usize,
    /// The ancillas and the idle qubits.
    clean: Vec<Qubit>,
    walk_goal: Goal,
    /// The mixer reflects about W|z⟩, so it may use a walk that is right on |z⟩ alone, if it tests every bit.
    seeded_mixer: bool,
    /// exp(-iγ·cost), in the first γ.
    cost: Vec<Gate>,
    /// exp(-iβ|z⟩⟨z|), in the first β.
    phase: Vec<Gate>,
    /// The sum over the parts.
    score: Score,
}

impl Recipe {
    /// Compares constructions by the sizes of their parts.
    pub(crate) fn new(shape: &Shape, options: &Options) -> Self {
        let (ground, choices) = Ground::choices(shape, options);
        ground.cheapest(choices, |_, choice| choice.score)
    }

    /// As [`Recipe::new`], but a thorough search of a small circuit ends with trials of the optimised circuits.
    ///
    /// `optimise` gets circuits in the first β and γ. Their depth can be far below the sum over the parts, because
    /// controls commute. Their count is held against the quick search's, on which a budget may have been planned.
    pub(crate) fn by_trial(shape: &Shape, options: &Options, optimise: impl Fn(Circuit) -> Circuit) -> Self {
        let (ground, choices) = Ground::choices(shape, options);
        let trial = |ground: &Ground, choice: &Choice| {
            let repeated =
                |layer: &[Gate]| std::iter::repeat_n(layer, ground.layers).flatten().cloned().collect();
            options.score(&optimise(ground.circuit(choice, generic_angle, repeated)).gates)
        };
        let gates: usize = choices.iter().map(|choice| choice.score.0.max(choice.score.1)).sum();
        let affordable = options.thorough && gates <= TRIAL_GATES;
        if affordable && options.goal == Goal::Depth {
            return ground.cheapest(choices, trial);
        }
        let best = ground.cheapest(choices, |_, choice| choice.score);
        let quick = affordable.then(|| Self::new(shape, &Options { thorough: false, ..*options }));
        let count = |recipe: &Self| trial(&recipe.ground, &recipe.choice).0;
        quick.filter(|quick| count(quick) < count(&best)).unwrap_or(best)
    }

    /// The circuit of an ansatz of the shape, in `Cx`, `Cz`, `Zz`, `Xy`, `Swap` and one-qubit gates.
    ///
    /// A `Swap` is meant to be removed by renaming qubits.
    pub(crate) fn circuit(&self, ansatz: &Ansatz, parametric: bool) -> Circuit {
        let angle = |place: usize| ansatz.walk[place].angle.into();
        self.ground.circuit(&self.choice, angle, |layer| layers(layer, ansatz, parametric).collect())
    }
}

fn generic_angle(place: usize) -> Angle {
    (0.3 + 1.0 / (place + 2) as f64).into()
}

/// The next number of ancillas to try: 1, 2, 3, 4, 6, 9, ... for a small circuit, and 1, 8, 64, ... for a large one.
fn more_ancillas(last: &Choice) -> usize {
    let large = last.score.0.max(last.score.1) > LARGE;
    (last.ancillas + 1).max(if large { 8 * last.ancillas } else { 3 * last.ancillas / 2 })
}

impl Ground {
    fn choices(shape: &Shape, options: &Options) -> (Self, Vec<Choice>) {
        let compact = Compact::new(shape);
        let bits = compact.start.len();
        // More than twice the qubits would put even small circuits beyond any simulator.
        let most = options.ancillas.min(bits);
        let forms = if shape.layers > 0 { forms(shape.phase(), &compact) } else { Vec::new() };
        let pairs = if options.basis == Basis::Cx { last_swaps(compact.moves(), bits) } else { Vec::new() };
        let (frame, forms) = framed(forms, &pairs, options);
        let phaser = Phaser::of_forms(forms, bits, compact.idle().len() + most, options);
        let ground =
            Self { facts: compact.invariants(), compact, frame, layers: shape.layers, options: *options };

        let has_controls = ground.compact.moves().any(|tau| !tau.controls().is_empty());
        let mut choices = vec![ground.choose(0, options.goal, &phaser)];
        while let Some(last) = choices.last().filter(|last| last.ancillas < most) {
            let ancillas = more_ancillas(last).min(most);
            let choice = ground.choose(ancillas, options.goal, &phaser);
            match options.goal {
                Goal::Gates
                    if ground.priced(choice.score, ancillas) >= ground.priced(last.score, last.ancillas) =>
                {
                    break;
                }
                Goal::Depth if has_controls => choices.push(ground.choose(ancillas, Goal::Gates, &phaser)),
                _ => {}
            }
            choices.push(choice);
        }
        (ground, choices)
    }

    /// An ancilla must pay: twice the qubits must save a tenth of the gates, or a fifth of the depth.
    fn priced(&self, (goal, other): Score, ancillas: usize) -> (usize, usize, usize) {
        let unit = self.compact.start.len() * if self.options.goal == Goal::Gates { 10 } else { 5 };
        (goal * (unit + ancillas), ancillas, other)
    }

    fn cheapest(self, choices: Vec<Choice>, score: impl Fn(&Self, &Choice) -> Score) -> Recipe {
        let cheapest =
            choices.into_iter().min_by_key(|choice| self.priced(score(&self, choice), choice.ancillas));
        let choice = cheapest.expect("there is a choice without ancillas");
        Recipe { ground: self, choice }
    }

    fn choose(&self, ancillas: usize, walk_goal: Goal, phaser: &Phaser) -> Choice {
        let Self { compact, facts, options, .. } = self;
        let bits = compact.start.len();
        let clean: Vec<Qubit> =
            compact.idle().into_iter().chain((bits..bits + ancillas).map(Qubit::new)).collect();
        let (cost, phase) = (phaser.gates(&clean), seed_phase(facts, &clean, options));
        let mut plain =
            Choice { ancillas, clean, walk_goal, seeded_mixer: false, cost, phase, score: (0, 0) };
        let walk =
            |choice: &Choice, seeded| options.score(&self.walk(choice, seeded, &self.frame, generic_angle));
        let total = |first: Score, again: Score, phase: &[Gate], cost: &[Gate]| {
            let [phase, cost] = [phase, cost].map(|gates| options.score(gates));
            let sum = |part: fn(Score) -> usize| {
                part(first) + self.layers * (part(cost) + 2 * part(again) + part(phase))
            };
            (sum(|score| score.0), sum(|score| score.1))
        };
        let (first, again) = (walk(&plain, true), walk(&plain, false));
        plain.score = total(first, again, &plain.phase, &plain.cost);
        if first == again {
            return plain;
        }
        let mut seeded =
            Choice { seeded_mixer: true, phase: full_phase(facts, &plain.clean, options), ..plain.clone() };
        let only = walk(&seeded, true);
        seeded.score = total(only, only, &seeded.phase, &seeded.cost);
        if seeded.score < plain.score { seeded } else { plain }
    }

    fn walk(
        &self,
        choice: &Choice,
        seeded: bool,
        frame: &Frame,
        angle: impl Fn(usize) -> Angle,
    ) -> Vec<Gate> {
        let steps = self.compact.steps.iter().map(|(place, tau)| (tau, angle(*place)));
        // Stray phases cancel only if every copy of the walk has the same ones.
        let ending = Ending { frame, stray_phases: choice.seeded_mixer };
        let options = Options { goal: choice.walk_goal, ..self.options };
        walk_until(ending, steps, seeded.then_some(&self.compact.start), &self.facts, &choice.clean, &options)
    }

    fn circuit(
        &self,
        choice: &Choice,
        angle: impl Fn(usize) -> Angle,
        all_layers: impl FnOnce(&[Gate]) -> Vec<Gate>,
    ) -> Circuit {
        let first = self.walk(choice, true, &self.frame, &angle);
        let again =
            if choice.seeded_mixer { first.clone() } else { self.walk(choice, false, &self.frame, &angle) };
        let layer = [choice.cost.clone(), conjugate(inverse(&again), choice.phase.iter().cloned())].concat();

        let mut gates = self.compact.prepare();
        gates.extend(first);
        gates.extend(all_layers(&layer));
        if !self.frame.is_empty() {
            // The measurements come after the last walk, and they want the bits themselves.
            gates.truncate(gates.len() - again.len());
            gates.extend(self.walk(choice, choice.seeded_mixer, &Frame::new(), &angle));
        }
        gates.extend(self.compact.finish());
        Circuit::new(self.compact.start.len(), gates)
    }
}
