//! What the user can fix. The compiler chooses the rest.

use std::f64::consts::PI;

use crate::ansatz::{Algorithm, QwoaGraph, Rival};
use crate::base::{Error, Result};
use crate::device::{Family, Optimize, Request, Target};
use crate::problem::{Bits, Kind, MoveGraph, Problem};
use crate::seed::Seeder;
use crate::tune::{Given, Method, Objective, Optimizer};

/// The options of [`compile`](crate::compile()). Each has the meaning of the command's flag of the same name.
///
/// Start from [`Options::default`] and set fields. Whatever is `None` is chosen by the compiler.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The seed itself, in place of a seeder's.
    pub start: Option<Bits>,
    /// The classical algorithm that finds the seed.
    pub seeder: Option<Seeder>,
    /// How many seeds to choose among.
    pub roundings: usize,
    /// The seed of every random choice.
    pub rng_seed: u64,
    /// The component of the domain to search, counted from 0, where there are several.
    pub component: Option<usize>,

    /// The quantum algorithm.
    pub algorithm: Algorithm,
    /// The number of layers, p.
    pub layers: Option<usize>,
    /// The number of Trotter steps of the walk, N.
    pub trotter_steps: Option<usize>,
    /// Which pairs a swap may exchange.
    pub moves: MoveGraph,
    /// The graph that QWOA walks on.
    pub qwoa_graph: Option<QwoaGraph>,
    /// The chance that a bit of WS-QAOA's first state differs from the seed, in (0, 0.5].
    pub epsilon: Option<f64>,
    /// The walk's time.
    pub t: Option<f64>,
    /// The walk's bias towards good moves, in units of 1/cost.
    pub theta: Option<f64>,
    /// The mixer's angle in each layer.
    pub beta: Option<Vec<f64>>,
    /// The cost's angle in each layer, in units of 1/cost.
    pub gamma: Option<Vec<f64>>,
    /// Drops moves whose weight is below this share of the largest. 0 keeps every move, bit and cost term.
    pub prune: Option<f64>,

    /// The share of the best shots that CVaR averages, in (0, 1].
    pub alpha: f64,
    /// What to tune for. The default is CVaR, or the chance to improve where constraints are penalised.
    pub objective: Option<Objective>,
    /// The local minimiser.
    pub optimizer: Option<Optimizer>,
    /// The number of cost bins that tuning works on.
    pub bins: usize,
    /// Follows the paper's protocol.
    pub paper: bool,

    /// The machine to compile for.
    pub target: Target,
    /// Uses an IBM device's `rx` and `rzz`.
    pub fractional: bool,
    /// What the circuit should have least of.
    pub optimize: Optimize,
    /// The most qubits beyond the problem's bits.
    pub ancillas: Option<usize>,
    /// The most problem bits in the circuit.
    pub qubits: Option<usize>,
    /// The most two-qubit gates in the emitted circuit.
    pub max_two_qubit_gates: Option<usize>,
    /// Leaves β and γ open as inputs of the circuit.
    pub parametric: bool,

    /// The most bytes that a simulation may take.
    pub max_memory: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            start: None,
            seeder: None,
            roundings: 1,
            rng_seed: 1,
            component: None,
            algorithm: Algorithm::default(),
            layers: None,
            trotter_steps: None,
            moves: MoveGraph::All,
            qwoa_graph: None,
            epsilon: None,
            t: None,
            theta: None,
            beta: None,
            gamma: None,
            prune: None,
            alpha: 0.5,
            objective: None,
            optimizer: None,
            bins: 1000,
            paper: false,
            target: Target::default(),
            fractional: false,
            optimize: Optimize::default(),
            ancillas: None,
            qubits: None,
            max_two_qubit_gates: None,
            parametric: false,
            max_memory: None,
        }
    }
}

/// The paper's p, and ours where no budget or noise decides.
pub(super) const USUAL_LAYERS: usize = 3;

/// Larger parameters lose so many digits in a sine that the circuit would mean nothing.
const LARGEST_PARAMETER: f64 = 1e100;

fn within(flag: &str, value: Option<usize>, least: usize, most: usize) -> Result<()> {
    match value {
        Some(value) if value < least => {
            Err(Error::input(format!("{flag} is {value}, but must be at least {least}")))
        }
        Some(value) if value > most => {
            Err(Error::input(format!("{flag} is {value}, but must be at most {most}")))
        }
        _ => Ok(()),
    }
}

impl Options {
    /// Refuses values out of range, and options that contradict each other.
    pub(crate) fn validate(&self) -> Result<()> {
        self.validate_ranges()?;
        self.validate_lists()?;
        self.validate_algorithm()?;
        self.target.admit(&self.request())?;
        let seeded = self.start.is_some() && self.algorithm.is_seeded();
        let conflicts = [
            (seeded && self.seeder.is_some(), "--start", "--seeder"),
            (seeded && self.roundings > 1, "--start", "--roundings"),
            (seeded && self.component.is_some(), "--start", "--component"),
            (self.paper && self.seeder.is_some_and(|seeder| seeder != Seeder::Sdp), "--paper", "--seeder"),
            (self.paper && self.roundings > 1, "--paper", "--roundings"),
            (self.paper && self.prune.is_some_and(|share| share > 0.0), "--paper", "--prune"),
            (self.paper && self.moves != MoveGraph::All, "--paper", "--moves"),
            (
                self.paper && self.objective.is_some_and(|objective| objective != Objective::Cvar),
                "--paper",
                "--objective",
            ),
            (self.paper && self.optimizer == Some(Optimizer::Lbfgs), "--paper", "--optimizer"),
        ];
        match conflicts.into_iter().find(|(clash, ..)| *clash) {
            Some((_, first, second)) => Err(Error::input(format!(
                "{first} contradicts {second}, since it already settles that; leave one of them out"
            ))),
            None => Ok(()),
        }
    }

    fn validate_ranges(&self) -> Result<()> {
        within("--roundings", Some(self.roundings), 1, 1_000_000)?;
        within("--layers", self.fixed_layers(), 0, 1000)?;
        within("--trotter-steps", self.trotter_steps, 1, 1000)?;
        within("--bins", Some(self.bins), 4, 1_000_000)?;
        within("--qubits", self.qubits, 1, usize::MAX)?;
        if !(self.alpha > 0.0 && self.alpha <= 1.0) {
            return Err(Error::input(format!(
                "--alpha is {}, but must be above 0 and at most 1",
                self.alpha
            )));
        }
        if let Some(share) = self.prune.filter(|share| !(0.0..=1.0).contains(share)) {
            return Err(Error::input(format!("--prune is {share}, but must be between 0 and 1")));
        }
        let parameters = [
            ("--t", self.t.as_slice()),
            ("--theta", self.theta.as_slice()),
            ("--beta", self.beta.as_deref().unwrap_or_default()),
            ("--gamma", self.gamma.as_deref().unwrap_or_default()),
        ];
        for (flag, values) in parameters {
            if let Some(value) = values.iter().find(|value| value.is_nan() || value.abs() > LARGEST_PARAMETER)
            {
                return Err(Error::input(format!(
                    "{flag} holds {value:e}, but must be a finite number below 1e100"
                )));
            }
        }
        Ok(())
    }

    /// Refuses the options that belong to another algorithm.
    fn validate_algorithm(&self) -> Result<()> {
        use Algorithm::{Alternating, Cbqoa, Qwoa, WsQaoa};
        let owners: [(bool, &str, &[Algorithm]); 7] = [
            (self.t.is_some(), "--t", &[Cbqoa]),
            (self.theta.is_some(), "--theta", &[Cbqoa]),
            (self.prune.is_some_and(|share| share > 0.0), "--prune above 0", &[Cbqoa]),
            (self.trotter_steps.is_some(), "--trotter-steps", &[Cbqoa, Alternating]),
            (self.moves != MoveGraph::All, "--moves", &[Cbqoa, Alternating]),
            (self.qwoa_graph.is_some(), "--qwoa-graph", &[Qwoa]),
            (self.epsilon.is_some(), "--epsilon", &[WsQaoa]),
        ];
        let algorithm = self.algorithm;
        if let Some((_, flag, owners)) =
            owners.iter().find(|(given, _, owners)| *given && !owners.contains(&algorithm))
        {
            let owners = owners.iter().map(Algorithm::to_string).collect::<Vec<_>>().join(" and ");
            return Err(Error::input(format!(
                "{flag} applies to {owners}, not to {algorithm}; leave it out, or change --algorithm"
            )));
        }
        if let Some(epsilon) = self.epsilon.filter(|epsilon| !(*epsilon > 0.0 && *epsilon <= 0.5)) {
            return Err(Error::input(format!("--epsilon is {epsilon}, but must be above 0 and at most 0.5")));
        }
        let on_cycle = algorithm == Qwoa && self.qwoa_graph.unwrap_or_default() == QwoaGraph::Cycle;
        match self.beta.iter().flatten().find(|beta| on_cycle && beta.abs() > Rival::LONGEST_WALK) {
            Some(beta) => Err(Error::input(format!(
                "--beta holds {beta}, but a walk on the cycle takes at most ±{}",
                Rival::LONGEST_WALK
            ))),
            None => Ok(()),
        }
    }

    /// These options without a start that the algorithm has no use for.
    pub(super) fn heeded(&self, notices: &mut Vec<String>) -> Self {
        let mut options = self.clone();
        if options.start.take_if(|_| !self.algorithm.is_seeded()).is_some() {
            notices.push(format!("{} starts from no seed, so --start is ignored", self.algorithm));
        }
        options
    }

    fn validate_lists(&self) -> Result<()> {
        let Some(layers) = self.fixed_layers() else { return Ok(()) };
        let source = if self.layers.is_some() { "--layers" } else { "--beta" };
        for (flag, list) in [("--beta", &self.beta), ("--gamma", &self.gamma)] {
            if let Some(list) = list.as_ref().filter(|list| list.len() != layers) {
                let given = crate::base::text::count(list.len(), "value");
                return Err(Error::input(format!(
                    "{flag} has {given}, but {source} asks for {layers}; give one for each layer"
                )));
            }
        }
        Ok(())
    }

    /// The number of layers, if the user settled it in any way.
    pub(super) fn fixed_layers(&self) -> Option<usize> {
        let listed = self.beta.as_ref().or(self.gamma.as_ref()).map(Vec::len);
        self.layers.or(listed).or(self.paper.then_some(USUAL_LAYERS))
    }

    /// Whether every move, bit and cost term must stay.
    pub(super) fn keeps_everything(&self) -> bool {
        self.paper || self.prune == Some(0.0)
    }

    /// Whether a budget or the target's noise makes the circuit's size a matter of choice.
    pub(super) fn weighs_size(&self) -> bool {
        self.max_two_qubit_gates.is_some() || self.target.is_calibrated()
    }

    /// Whether the moves keep their order, even if another would give a smaller circuit.
    pub(super) fn fixes_order(&self, problem: &Problem) -> bool {
        match problem.kind() {
            Kind::MaxBisection => matches!(self.target.family(), Family::Generic | Family::Logical),
            // Here one move opens the way for the next, and the ranking has them in that order.
            Kind::IndependentSet | Kind::VertexCover | Kind::Tsp => !self.keeps_everything(),
            _ => false,
        }
    }

    pub(super) fn request(&self) -> Request {
        let Self { ancillas, optimize, fractional, parametric, .. } = *self;
        Request { ancillas, optimize, fractional, parametric, ..Request::default() }
    }

    pub(super) fn given(&self) -> Given {
        Given { t: self.t, theta: self.theta, beta: self.beta.clone(), gamma: self.gamma.clone() }
    }

    pub(super) fn method(&self, problem: &Problem) -> Method {
        // A penalty outweighs any gain, so a figure of the cost would reward staying at the seed.
        let apt = if problem.is_penalised() && !self.paper { Objective::Improve } else { Objective::Cvar };
        let usual = if self.paper { Optimizer::Adam } else { Optimizer::Lbfgs };
        Method {
            objective: self.objective.unwrap_or(apt),
            alpha: self.alpha,
            optimizer: self.optimizer.unwrap_or(usual),
            joint: !self.paper,
            quick: false,
            // A move's chance has the period π. Longer turns would wrap around and act as free angles.
            longest_turn: PI,
        }
    }
}
