//! Programs for tests, and their distributions straight from the definition. Nothing here uses [`Program::blocks`].

use std::ops::RangeInclusive;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;

use crate::ansatz::{Angles, Axes, Cost, Mixer, Preparation, Program, Walk};
use crate::base::Effort;
use crate::base::random::stream;
use crate::circuit::simulator::testing::{assert_distribution, test_angles};
use crate::circuit::{Basis, Circuit, Gate};
use crate::device::{Optimize, Target};
use crate::problem::strategies::{Variety, example, pruned, reached, space_of, spaces};
use crate::problem::{Bits, Move, Polynomial, Space};
use crate::synthesis::settings::Lowering;
use crate::synthesis::{Plan, SynthesisSettings, Synthesised, logical, plan, why_no_circuit};

pub(crate) const CX: Lowering =
    Lowering { basis: Basis::Cx, optimize: Optimize::Gates, ancillas: 0, effort: Effort::Quick };

pub(crate) fn cx_count(gates: &[Gate]) -> usize {
    Basis::Cx.size(gates).gates
}

pub(crate) fn on(target: &str) -> SynthesisSettings {
    SynthesisSettings { target: Target::named(target).unwrap(), ..SynthesisSettings::default() }
}

/// CBQOA.
pub(crate) fn cbqoa(space: Space, trotter_steps: usize, layers: usize) -> Program {
    Program {
        start: space.start,
        preparation: Preparation::Walk(Walk { moves: space.moves, trotter_steps }),
        cost: Cost { polynomial: space.cost, threshold: None },
        mixer: Mixer::Reflection,
        layers,
    }
}

/// CBQOA with one Trotter step and one layer.
pub(crate) fn program_of(start: &str, moves: Vec<Move>, cost: Polynomial) -> Program {
    cbqoa(space_of(start.parse().unwrap(), cost, moves), 1, 1)
}

/// The same on an example of this variety.
pub(crate) fn program_for(variety: Variety, bits: usize, rng_seed: u64) -> Program {
    cbqoa(example(variety, bits, rng_seed), 1, 1)
}

/// The paper's rounds of swaps between the first half of the bits, which is 0, and the second.
pub(crate) fn bisection(half: usize, cost: Polynomial) -> Space {
    let moves = (0..half).flat_map(|k| (0..half).map(move |i| Move::swap(i, half + (i + k) % half)));
    space_of(Bits::with_ones(2 * half, half..2 * half), cost, moves.collect())
}

/// CBQOA on every variety of problem, half of the time with some moves left out.
pub(crate) fn cbqoa_programs(bits: RangeInclusive<usize>) -> impl Strategy<Value = Program> {
    let most = bits.end() + 1;
    let whole = || {
        spaces(Variety::ALL, bits.clone())
            .prop_filter("too much slack", move |space| space.start.len() <= most)
    };
    (prop_oneof![whole(), pruned(whole())], 1..=2usize, 0..=3usize)
        .prop_map(|(space, steps, layers)| cbqoa(space, steps, layers))
}

/// Any preparation with any mixer, if that has a circuit that needs no ancilla.
pub(crate) fn mixed_programs(bits: RangeInclusive<usize>) -> impl Strategy<Value = Program> {
    let axes = || select(&[Axes::X, Axes::Warm { epsilon: 0.2 }][..]);
    let mix = |(program, preparation, mixer, first_axes, later_axes): (Program, usize, usize, Axes, Axes)| {
        let walk = program.walk().unwrap().clone();
        let uniform = Preparation::Uniform(walk.moves.clone());
        let preparations =
            [Preparation::Start, Preparation::Product(first_axes), uniform, program.preparation.clone()];
        let mixers = [Mixer::Reflection, Mixer::Rotations(later_axes), Mixer::Walk(walk), Mixer::Cycle];
        Program { preparation: preparations[preparation].clone(), mixer: mixers[mixer].clone(), ..program }
    };
    (cbqoa_programs(bits), 0..4usize, 0..4usize, axes(), axes())
        .prop_map(mix)
        .prop_filter("it has no circuit", |program| why_no_circuit(program).is_none())
        .prop_filter("it needs ancillas", |program| logical::circuit(program, 0).is_ok())
}

/// Any settings for the default target.
pub(crate) fn all_settings() -> impl Strategy<Value = SynthesisSettings> {
    let ancillas = select(&[None, Some(0), Some(1), Some(4)][..]);
    (ancillas, select(&[Optimize::Gates, Optimize::Depth, Optimize::Faults][..]), any::<[bool; 2]>())
        .prop_map(|(ancillas, optimize, [parametric, fixed_order])| SynthesisSettings {
            ancillas,
            optimize,
            parametric,
            fixed_order,
            ..SynthesisSettings::default()
        })
}

/// Random angles for the walk, and the β and γ that the gate simulator's test helpers give to open ones.
pub(crate) fn angles(program: &Program) -> Angles {
    let (random, mut angles) = (&mut stream(0, 99), program.stand_in_angles());
    angles.walk.fill_with(|| random.random_range(0.2..1.3));
    angles.threshold = program.threshold_in_steps();
    let Angles { beta, gamma, .. } = test_angles();
    Angles { beta: beta[..program.layers].to_vec(), gamma: gamma[..program.layers].to_vec(), ..angles }
}

/// Builds the plan's circuit, and compares it with the program's definition and with the plan's promises.
#[track_caller]
pub(crate) fn built_and_checked(program: &Program, plan: &Plan, angles: &Angles) -> Synthesised {
    let built = plan.build(angles).unwrap();
    let circuit: Circuit = built.circuit.clone().into_wires();
    assert_distribution(&circuit, &distribution(&program.clone().reordered(plan.order()), angles));
    assert!(built.metrics.two_qubit_gates <= plan.estimate().metrics.two_qubit_gates);
    assert!(plan.settings.ancillas.is_none_or(|cap| built.metrics.qubits <= program.start.len() + cap));
    assert!(!plan.settings.fixed_order || plan.order().is_sorted());
    built
}

#[track_caller]
pub(crate) fn checked(program: &Program, settings: &SynthesisSettings, effort: Effort) -> Synthesised {
    built_and_checked(program, &plan(program, settings, effort).unwrap(), &angles(program))
}

/// The probability of each outcome.
pub(crate) fn distribution(program: &Program, angles: &Angles) -> Vec<(u64, f64)> {
    let turn = |angle: f64| Complex64::new(libm::cos(angle), -libm::sin(angle));
    let prepared = prepared(program, &angles.walk);
    let mut state = prepared.clone();
    for (&beta, &gamma) in angles.beta.iter().zip(&angles.gamma) {
        for (amplitude, x) in state.iter_mut().zip(0..) {
            let cost = program.cost.polynomial.value(&Bits::from_index(x, program.start.len()));
            *amplitude *= turn(gamma * program.cost.threshold.map_or(cost, |limit| f64::from(cost > limit)));
        }
        state = match &program.mixer {
            Mixer::Reflection => {
                let overlap: Complex64 = prepared.iter().zip(&state).map(|(a, b)| a.conj() * b).sum();
                state.iter().zip(&prepared).map(|(a, b)| a + (turn(beta) - 1.0) * overlap * b).collect()
            }
            Mixer::Rotations(axes) => rotated(state, *axes, &program.start, beta),
            Mixer::Walk(walk) => walked(state, walk, std::iter::repeat(-beta / walk.trotter_steps as f64)),
            Mixer::Cycle => cycled(state, &connected(program), beta),
        };
    }
    (0..).zip(state.iter().map(Complex64::norm_sqr)).collect()
}

/// The ascending strings that the preparation's moves connect to the start.
fn connected(program: &Program) -> Vec<usize> {
    let moves = match &program.preparation {
        Preparation::Start => Vec::new(),
        Preparation::Product(_) => (0..program.start.len()).map(Move::flip).collect(),
        Preparation::Walk(Walk { moves, .. }) | Preparation::Uniform(moves) => moves.clone(),
    };
    let strings = reached(&space_of(program.start.clone(), Polynomial::default(), moves));
    let mut indices: Vec<usize> = strings.iter().map(|x| x.to_index() as usize).collect();
    indices.sort_unstable();
    indices
}

fn prepared(program: &Program, walk_angles: &[f64]) -> Vec<Complex64> {
    let mut state = vec![Complex64::ZERO; 1 << program.start.len()];
    state[program.start.to_index() as usize] = Complex64::ONE;
    match &program.preparation {
        Preparation::Start => {}
        Preparation::Walk(walk) => return walked(state, walk, walk_angles.iter().copied()),
        Preparation::Product(axes) => {
            for (x, amplitude) in state.iter_mut().enumerate() {
                let chance = |(bit, &start): (usize, &bool)| (1.0 + z_value(x, bit) * axes.of(start).1) / 2.0;
                *amplitude = program.start.iter().enumerate().map(chance).product::<f64>().sqrt().into();
            }
        }
        Preparation::Uniform(_) => {
            let strings = connected(program);
            for &x in &strings {
                state[x] = (strings.len() as f64).sqrt().recip().into();
            }
        }
    }
    state
}

fn z_value(x: usize, bit: usize) -> f64 {
    if x >> bit & 1 == 1 { -1.0 } else { 1.0 }
}

fn walked(mut state: Vec<Complex64>, walk: &Walk, angles: impl Iterator<Item = f64>) -> Vec<Complex64> {
    for (tau, angle) in walk.unrolled().zip(angles) {
        let amplitude = |x: usize| match tau.apply_to_index(x as u64) as usize {
            y if y == x => state[x],
            y => state[x] * libm::cos(angle) + state[y] * Complex64::I * libm::sin(angle),
        };
        state = (0..state.len()).map(amplitude).collect();
    }
    state
}

fn rotated(mut state: Vec<Complex64>, axes: Axes, start: &Bits, beta: f64) -> Vec<Complex64> {
    for (bit, &value) in start.iter().enumerate() {
        let (along_x, along_z) = axes.of(value);
        let reflected = |x: usize| state[x ^ 1 << bit] * along_x + state[x] * along_z * z_value(x, bit);
        let amplitude = |x: usize| state[x] * libm::cos(beta) - reflected(x) * Complex64::I * libm::sin(beta);
        state = (0..state.len()).map(amplitude).collect();
    }
    state
}

/// exp(-iβ(S + S†)) by its Taylor series.
fn cycled(mut state: Vec<Complex64>, strings: &[usize], beta: f64) -> Vec<Complex64> {
    let size = strings.len();
    let mut term: Vec<Complex64> = strings.iter().map(|&x| state[x]).collect();
    for order in 1..50 {
        let factor = Complex64::new(0.0, -beta / f64::from(order));
        term = (0..size).map(|k| factor * (term[(k + 1) % size] + term[(k + size - 1) % size])).collect();
        for (&x, added) in strings.iter().zip(&term) {
            state[x] += added;
        }
    }
    state
}
