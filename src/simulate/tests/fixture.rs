//! A program with all that a simulation is told, and the brute force that judges the engines.

use std::collections::BTreeMap;

use num_complex::Complex64;

use crate::ansatz::{Algorithm, Angles, Axes, Ingredients, Mixer, Parameters, Preparation, Program};
use crate::base::Result;
use crate::problem::strategies::{Variety, example, moved, reached, space_of};
use crate::problem::{Bits, Move, Polynomial, Space};
use crate::simulate::{IdealRun, Limits, SimulationSettings, distribution, predict, sample};

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

/// exp(i·angle).
pub(crate) fn turn(angle: f64) -> Complex64 {
    Complex64::new(libm::cos(angle), libm::sin(angle))
}

#[derive(Clone, Debug)]
pub(crate) struct Fixture {
    pub(crate) space: Space,
    pub(crate) program: Program,
    pub(crate) parameters: Parameters,
    pub(crate) settings: SimulationSettings,
}

type StateMap = BTreeMap<Bits, Complex64>;

impl Fixture {
    /// Three layers, and two Trotter steps unless the moves commute.
    pub(crate) fn new(algorithm: Algorithm, space: Space) -> Self {
        let commute = space.moves.iter().all(|tau| tau.controls().is_empty() && tau.targets().len() == 1);
        let program = algorithm.program(Ingredients {
            trotter_steps: if commute { 1 } else { 2 },
            threshold: space.cost.value(&space.start) + 0.01,
            ..Ingredients::of(&space, 3)
        });
        let settings = SimulationSettings { rng_seed: 7, ..SimulationSettings::default() };
        Self { space, program, parameters: Parameters::default(), settings }.within(1 << 30).at(0.9, 0.3)
    }

    /// CBQOA on an [`example`].
    pub(crate) fn walk(variety: Variety, bits: usize, rng_seed: u64) -> Self {
        Self::new(Algorithm::Cbqoa, example(variety, bits, rng_seed))
    }

    /// CBQOA on the same start and cost.
    pub(crate) fn with_moves(self, moves: impl IntoIterator<Item = Move>) -> Self {
        Self::new(Algorithm::Cbqoa, space_of(self.space.start, self.space.cost, moves.into_iter().collect()))
    }

    /// The phase leaves out the terms below a fifth of the largest.
    pub(crate) fn with_pruned_cost(mut self) -> Self {
        let varying = self.space.cost.varying_terms();
        let largest = varying.clone().fold(0.0, |largest, term| term.coefficient.abs().max(largest));
        let kept = varying.filter(|term| term.coefficient.abs() > 0.2 * largest);
        self.program.cost.polynomial =
            Polynomial::new(kept.map(|term| (term.bits.clone(), term.coefficient)));
        self
    }

    pub(crate) fn within(mut self, memory: u64) -> Self {
        self.settings.limits = Limits { memory };
        self
    }

    /// The typical change of the cost under one move.
    pub(crate) fn unit(&self) -> f64 {
        let mean =
            self.space.gains.iter().map(|gain| gain.abs()).sum::<f64>() / self.space.gains.len() as f64;
        if mean > 1e-9 { mean } else { 1.0 }
    }

    /// θ, like the layers' γ, is in units of 1 / [`Fixture::unit`].
    pub(crate) fn at(mut self, t: f64, theta: f64) -> Self {
        let gamma = [0.37, 0.61, 0.23].map(|gamma| gamma / self.unit()).into();
        self.parameters = Parameters { t, theta: theta / self.unit(), beta: vec![1.9, -2.3, 1.1], gamma };
        self
    }

    pub(crate) fn angles(&self) -> Angles {
        self.parameters.angles(&self.program, &self.space.gains)
    }

    pub(crate) fn try_predict(&self, alpha: f64) -> Result<Option<IdealRun>> {
        predict(&self.program, &self.angles(), &self.space, alpha, &self.settings)
    }

    pub(crate) fn predict(&self, alpha: f64) -> IdealRun {
        self.try_predict(alpha).unwrap().unwrap()
    }

    pub(crate) fn distribution(&self) -> Result<Vec<(u64, f64)>> {
        distribution(&self.program, &self.angles(), &self.settings)
    }

    pub(crate) fn sample(&self, shots: u64) -> Result<Vec<(Bits, u64)>> {
        sample(&self.program, &self.angles(), shots, &self.settings)
    }

    /// The probability of each string, straight from the definition of a [`Program`].
    pub(crate) fn brute_force(&self) -> BTreeMap<Bits, f64> {
        let (Program { cost, mixer, start, .. }, angles) = (&self.program, self.angles());
        let first = self.first_state(&angles.walk);
        let mut state = first.clone();
        for (&beta, &gamma) in angles.beta.iter().zip(&angles.gamma) {
            for (x, amplitude) in &mut state {
                let value = cost.polynomial.value(x);
                *amplitude *= turn(-gamma * cost.threshold.map_or(value, |limit| f64::from(value > limit)));
            }
            match mixer {
                Mixer::Reflection => {
                    let overlap: Complex64 =
                        first.values().zip(state.values()).map(|(a, b)| a.conj() * b).sum();
                    for (amplitude, psi) in state.values_mut().zip(first.values()) {
                        *amplitude += (turn(-beta) - 1.0) * overlap * psi;
                    }
                }
                Mixer::Walk(walk) => {
                    for tau in walk.unrolled() {
                        rotate(tau, -beta / walk.trotter_steps as f64, &mut state);
                    }
                }
                Mixer::Rotations(axes) => evolve(beta, &mut state, |x, state| {
                    let on_bit = |bit: usize| {
                        let one = chance_of_one(*axes, start[bit]);
                        let z = (1.0 - 2.0 * one) * if x[bit] { -1.0 } else { 1.0 };
                        z * state[x] + 2.0 * (one * (1.0 - one)).sqrt() * state[&moved(x, &Move::flip(bit))]
                    };
                    (0..x.len()).map(on_bit).sum()
                }),
                Mixer::Cycle => {
                    let mut cycle: Vec<&Bits> = first.keys().collect();
                    cycle.sort_by_key(|x| x.to_index());
                    evolve(beta, &mut state, |x, state| {
                        let place = cycle.partition_point(|y| y.to_index() < x.to_index());
                        [1, cycle.len() - 1]
                            .iter()
                            .map(|step| state[cycle[(place + step) % cycle.len()]])
                            .sum()
                    });
                }
            }
        }
        state.into_iter().map(|(x, amplitude)| (x, amplitude.norm_sqr())).collect()
    }

    fn first_state(&self, angles: &[f64]) -> StateMap {
        let start = &self.program.start;
        let mut state = StateMap::from([(start.clone(), Complex64::ONE)]);
        match &self.program.preparation {
            Preparation::Start => {}
            Preparation::Walk(walk) => {
                for (tau, &angle) in walk.unrolled().zip(angles) {
                    rotate(tau, angle, &mut state);
                }
            }
            Preparation::Product(axes) => {
                for x in (0..1 << start.len()).map(|index| Bits::from_index(index, start.len())) {
                    let chance = |bit: usize| (f64::from(!x[bit]) - chance_of_one(*axes, start[bit])).abs();
                    state.insert(x.clone(), (0..x.len()).map(chance).product::<f64>().sqrt().into());
                }
            }
            Preparation::Uniform(_) => {
                let all = reached(&self.space);
                state.extend(all.iter().map(|x| (x.clone(), (all.len() as f64).recip().sqrt().into())));
            }
        }
        state
    }
}

/// For a qubit that points along its axis.
fn chance_of_one(axes: Axes, start: bool) -> f64 {
    match axes {
        Axes::X => 0.5,
        Axes::Warm { epsilon } => (f64::from(start) - epsilon).abs(),
    }
}

/// exp(i·angle·H) for the H of one move.
fn rotate(tau: &Move, angle: f64, state: &mut StateMap) {
    let mut arriving = Vec::new();
    for (x, amplitude) in state.iter_mut() {
        let y = moved(x, tau);
        if y != *x {
            arriving.push((y, *amplitude * Complex64::new(0.0, libm::sin(angle))));
            *amplitude *= libm::cos(angle);
        }
    }
    for (y, amplitude) in arriving {
        *state.entry(y).or_default() += amplitude;
    }
}

/// exp(-i·time·H) by short steps of its Taylor series. `h` gives one entry of H times a state.
fn evolve(time: f64, state: &mut StateMap, h: impl Fn(&Bits, &StateMap) -> Complex64) {
    const STEPS: u32 = 6;
    for _ in 0..STEPS {
        let mut term = state.clone();
        for order in 1..32 {
            let factor = Complex64::new(0.0, -time / f64::from(STEPS * order));
            term = term.keys().map(|x| (x.clone(), factor * h(x, &term))).collect();
            for (amplitude, part) in state.values_mut().zip(term.values()) {
                *amplitude += part;
            }
        }
    }
}
