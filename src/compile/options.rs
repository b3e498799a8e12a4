//! What the user can fix. The compiler chooses the rest.

use crate::ansatz::{Algorithm, QwoaGraph};
use crate::device::{Optimize, Target};
use crate::problem::{Bits, MoveGraph};
use crate::seed::Seeder;
use crate::simulate::USUAL_BINS;
use crate::tune::{Objective, Optimizer};

/// The paper's p, and ours where the number of layers is not searched.
pub(super) const USUAL_LAYERS: usize = 3;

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
    /// Multiplies every error rate of a calibrated target.
    pub noise_scale: f64,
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

    /// The most bytes that a simulation may take. The default is three quarters of the memory that Linux allows the
    /// process, and 4 GiB on other systems.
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
            bins: USUAL_BINS,
            paper: false,
            target: Target::default(),
            noise_scale: 1.0,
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

impl Options {
    /// The number of layers, if the user settled it in any way.
    pub(super) fn fixed_layers(&self) -> Option<usize> {
        let listed = self.beta.as_ref().or(self.gamma.as_ref()).map(Vec::len);
        self.layers.or(listed).or(self.paper.then_some(USUAL_LAYERS))
    }
}
