//! Random options that do not contradict each other.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt::{Debug, Write};

use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::{Value, json};

use crate::base::random::Random;
use crate::compile::Options;
use crate::device::{Optimize, Target};
use crate::problem::{Bits, MoveGraph, Problem};
use crate::seed::Seeder;
use crate::tune::{Objective, Optimizer};

struct Draw<'a> {
    random: &'a mut Random,
    /// What was chosen, for the message of a failure.
    flags: &'a mut String,
}

pub(super) fn draw(random: &mut Random, problem: &Problem, flags: &mut String) -> Options {
    let mut draw = Draw { random, flags };
    let mut options = Options::default();
    draw.circuit(&mut options, problem);
    draw.seed(&mut options, problem);
    draw.size(&mut options, problem);
    draw.parameters(&mut options, problem);
    options
}

impl Draw<'_> {
    fn note<T: Debug>(&mut self, flag: &str, value: T) -> T {
        write!(self.flags, " --{flag} {value:?}").unwrap();
        value
    }

    fn maybe<T: Debug + Clone>(&mut self, flag: &str, chance: f64, choices: &[T]) -> Option<T> {
        let choice = self.random.random_bool(chance).then(|| choices.choose(self.random).cloned())??;
        Some(self.note(flag, choice))
    }

    fn switch(&mut self, flag: &str, chance: f64) -> bool {
        self.maybe(flag, chance, &[true]).is_some()
    }

    fn circuit(&mut self, options: &mut Options, problem: &Problem) {
        let name = match self.random.random_range(0..20) {
            0..6 => "generic",
            6..9 => "logical",
            9..12 => "ionq",
            12 => "ibm_kingston",
            13 => "ibm_miami",
            _ => "device",
        };
        options.target = Target::named(self.note("target", name)).unwrap_or_else(|| {
            let device = self.device(problem.bits());
            Target::from_json(self.note("device", device.to_string()).as_bytes()).unwrap()
        });
        let has_rzz = options.target.device().is_some_and(|device| device.has_fractional_gates());
        options.fractional = has_rzz && self.switch("fractional", 0.5);
        options.parametric = !options.fractional && self.switch("parametric", 0.2);
        options.optimize = self.maybe("optimize", 0.4, &[Optimize::Depth]).unwrap_or_default();
        options.ancillas = self.maybe("ancillas", 0.5, &[0, 0, 1, 1, 2, 5]);
    }

    /// A random tree with a few more edges.
    fn device(&mut self, bits: usize) -> Value {
        let qubits = bits + self.random.random_range(1..5);
        let (calibrated, rzz) = (self.random.random_bool(0.3), self.random.random_bool(0.5));
        let mut couplings = Vec::new();
        for b in 1..qubits {
            let parent = if self.random.random() { b - 1 } else { self.random.random_range(0..b) };
            for a in (0..b).filter(|&a| a == parent || (a * 7 + b * 3 + qubits).is_multiple_of(11)) {
                let error = calibrated.then(|| self.random.random_range(0.0005..0.01));
                let pair = if self.random.random() { [a, b] } else { [b, a] };
                couplings.push(json!({"qubits": pair, "error": error, "rzz_error": error.filter(|_| rzz)}));
            }
        }
        let gate = ["cz", "ecr", "cx"].choose(self.random);
        json!({"format": 1, "gate": gate, "qubits": qubits, "couplings": couplings})
    }

    fn seed(&mut self, options: &mut Options, problem: &Problem) {
        options.rng_seed = self.maybe("rng-seed", 0.5, &[2, 3, 4, 5]).unwrap_or(options.rng_seed);
        let strings = (0..1 << problem.variable_bits()).map(|x| Bits::from_index(x, problem.variable_bits()));
        let texts: Vec<String> =
            strings.filter(|x| problem.is_feasible(&problem.with_slack(x))).map(String::from).collect();
        // A seeder finds the optimum of so small a problem, so most cases start from a random string.
        options.start = self.maybe("start", 0.7, &texts).map(|text| problem.parse_start(&text).unwrap());
        if options.start.is_none() {
            options.seeder =
                self.maybe("seeder", 0.5, &[Seeder::Greedy, Seeder::LocalSearch, Seeder::Random]);
            options.roundings = self.maybe("roundings", 0.2, &[3]).unwrap_or(1);
        }
    }

    fn size(&mut self, options: &mut Options, problem: &Problem) {
        options.layers = self.maybe("layers", 0.9, &[0, 1, 1, 1, 2, 2, 3]);
        options.trotter_steps = self.maybe("trotter-steps", 0.8, &[1, 1, 2]);
        options.moves = self.maybe("moves", 0.15, &[MoveGraph::Ring]).unwrap_or(MoveGraph::All);
        options.prune = self.maybe("prune", 0.7, &[0.0, 0.0, 0.0, 0.0, 0.3, 0.9]);
        if options.prune != Some(0.0) {
            options.qubits = self.maybe("qubits", 0.4, &[2, 4, problem.bits().max(3) - 1, problem.bits()]);
            options.max_two_qubit_gates = self.maybe("max-two-qubit-gates", 0.2, &[25, 60, 200]);
        }
    }

    fn parameters(&mut self, options: &mut Options, problem: &Problem) {
        let costs =
            (0..1 << problem.bits()).map(|x| problem.cost(&Bits::from_index(x, problem.bits())).abs());
        let largest = costs.fold(0.0, f64::max);
        let unit = if largest > 0.0 { 8.0 / largest } else { 1.0 };
        let given = *[1.0, 1.0, 1.0, 0.5, 0.0].choose(self.random).unwrap();
        let angles = [self.angles(2, 1.0), self.angles(2, unit)];
        options.t = self.maybe("t", given, &angles[0]);
        options.theta = self.maybe("theta", given, &angles[1]);
        if let Some(layers) = options.layers.filter(|&layers| layers > 0) {
            let [beta, gamma] = [self.angles(layers, 1.0), self.angles(layers, unit)];
            options.beta = self.maybe("beta", given, &[beta]);
            options.gamma = self.maybe("gamma", given, &[gamma]);
        }
        options.alpha = self.maybe("alpha", 0.3, &[0.1, 1.0]).unwrap_or(options.alpha);
        options.objective = self.maybe("objective", 0.3, &[Objective::Mean, Objective::Improve]);
        options.optimizer = self.maybe("optimizer", 0.1, &[Optimizer::Adam]);
    }

    /// Some are the special values at which gates vanish or merge.
    fn angles(&mut self, count: usize, unit: f64) -> Vec<f64> {
        let mut angle = || match self.random.random_range(0..20) {
            special @ 0..4 => [0.0, PI, FRAC_PI_2, -PI][special],
            _ => self.random.random_range(-4.0..4.0),
        };
        (0..count).map(|_| unit * angle()).collect()
    }
}
