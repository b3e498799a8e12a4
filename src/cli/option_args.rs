//! The flags that become the library's [`Options`].

use std::path::Path;

use cbqoa::{
    Algorithm, Bits, MoveGraph, Objective, Optimize, Optimizer, Options, Problem, QwoaGraph, Seeder, Setting,
    Target,
};

use super::error::{Result, UsageError};
use super::machine_args::MachineArgs;
use super::{problem_args, target_arg};

#[derive(clap::Args)]
#[command(next_help_heading = "Seed")]
pub(super) struct SeedArgs {
    /// Start from this solution: bits with bit 0 first, names (Oslo,Riga), values (a=3,b=2), a tour or @FILE
    #[arg(long, value_name = "BITS")]
    start: Option<String>,
    /// How to find the seed [default: by problem]
    #[arg(long, value_name = "NAME")]
    seeder: Option<Seeder>,
    /// Let the seeder draw R solutions, and choose the seed among them
    #[arg(long, value_name = "R", default_value_t = Options::default().roundings)]
    roundings: usize,
    /// The seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = Options::default().rng_seed)]
    rng_seed: u64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ansatz")]
pub(super) struct AnsatzArgs {
    /// The quantum algorithm
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    algorithm: Algorithm,
    #[command(flatten)]
    structure: StructureArgs,
    /// Fix the chance that ws-qaoa starts with a bit flipped
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,
    /// Fix the walk's time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    t: Option<f64>,
    /// Fix the walk's bias towards good moves, in units of 1/cost
    #[arg(long, allow_hyphen_values = true)]
    theta: Option<f64>,
    /// Fix the mixer's angles, one for each layer
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    beta: Option<Vec<f64>>,
    /// Fix the cost's angles, one for each layer, in units of 1/cost
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    gamma: Option<Vec<f64>>,
}

/// What an ansatz is made of, apart from its angles. `compare` takes these flags too.
#[derive(clap::Args)]
pub(super) struct StructureArgs {
    /// The number of layers [default: 3, or by budget and noise]
    #[arg(long, value_name = "P")]
    layers: Option<usize>,
    /// The Trotter steps of cbqoa's walk or alternating's mixer [default: 1, or by budget and noise]
    #[arg(long, value_name = "N")]
    trotter_steps: Option<usize>,
    /// Which pairs of bits cbqoa and alternating may swap
    #[arg(long, value_name = "GRAPH", default_value = "all")]
    moves: MoveGraph,
    /// The graph that qwoa walks on [default: cycle]
    #[arg(long, value_name = "GRAPH")]
    qwoa_graph: Option<QwoaGraph>,
    /// Drop cbqoa's moves below X times the largest weight; 0 keeps every move, bit and cost term
    #[arg(long, value_name = "X")]
    prune: Option<f64>,
}

impl StructureArgs {
    pub(super) fn apply(&self, options: &mut Options) {
        options.layers = self.layers;
        options.trotter_steps = self.trotter_steps;
        options.moves = self.moves;
        options.qwoa_graph = self.qwoa_graph;
        options.prune = self.prune;
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tuning")]
pub(super) struct TuningArgs {
    /// What to tune for [default: cvar, or improve under a penalty]
    #[arg(long)]
    objective: Option<Objective>,
    /// The share of the best shots that CVaR averages
    #[arg(long, default_value_t = Options::default().alpha)]
    alpha: f64,
    /// The local minimiser [default: lbfgs]
    #[arg(long, value_name = "NAME")]
    optimizer: Option<Optimizer>,
    /// The cost bins that tuning works on
    #[arg(long, value_name = "M", default_value_t = Options::default().bins)]
    bins: usize,
    /// The paper's protocol: 3 Trotter steps, 3 layers, no pruning, two stages of Adam
    #[arg(long)]
    paper: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Circuit")]
pub(super) struct CircuitArgs {
    /// The machine: generic, logical, ionq, ibm_kingston, ibm_miami or a device file
    #[arg(long, default_value = "generic")]
    target: String,
    /// A machine that another front describes in memory. It stands in for `target`.
    #[arg(skip)]
    pub(super) described: Option<Target>,
    /// Multiply every error rate of a calibrated target
    #[arg(long, value_name = "X", default_value_t = Options::default().noise_scale)]
    noise_scale: f64,
    /// Use an IBM device's fractional gates, rx and rzz
    #[arg(long)]
    fractional: bool,
    /// What the circuit should have least of
    #[arg(long, value_name = "GOAL", value_enum, default_value_t)]
    optimize: Optimize,
    /// Put at most K bits of the problem into a circuit; the others keep the seed's values
    #[arg(long, value_name = "K")]
    qubits: Option<usize>,
    /// Use at most A qubits beyond those bits
    #[arg(long, value_name = "A")]
    ancillas: Option<usize>,
    /// Use at most G two-qubit gates, after routing
    #[arg(long, value_name = "G")]
    max_two_qubit_gates: Option<usize>,
    /// Write beta and gamma as inputs of the circuit
    #[arg(long)]
    parametric: bool,
}

/// Everything that shapes a circuit.
#[derive(clap::Args)]
pub(super) struct OptionArgs {
    #[command(flatten)]
    seed: SeedArgs,
    #[command(flatten)]
    ansatz: AnsatzArgs,
    #[command(flatten)]
    tuning: TuningArgs,
    #[command(flatten)]
    pub(super) circuit: CircuitArgs,
    #[command(flatten)]
    pub(super) machine: MachineArgs,
}

impl OptionArgs {
    /// As [`input_files`].
    pub(super) fn input_files(&self) -> Vec<&Path> {
        input_files(&self.seed, &self.circuit)
    }

    pub(super) fn options(&self, problem: &Problem) -> Result<Options> {
        let Self { seed, ansatz, tuning, circuit, machine } = self;
        let mut options = shared_options(problem, ansatz.algorithm, seed, tuning, circuit, machine)?;
        ansatz.structure.apply(&mut options);
        options.epsilon = ansatz.epsilon;
        options.t = ansatz.t;
        options.theta = ansatz.theta;
        options.beta = ansatz.beta.clone();
        options.gamma = ansatz.gamma.clone();
        options.validate()?;
        Ok(options)
    }
}

/// The files that these flags name for reading, which no output may replace.
pub(super) fn input_files<'a>(seed: &'a SeedArgs, circuit: &'a CircuitArgs) -> Vec<&'a Path> {
    let start = seed.start.as_deref().and_then(problem_args::solution_file);
    start.into_iter().chain(target_arg::device_file(&circuit.target)).collect()
}

/// The options that all algorithms have.
pub(super) fn shared_options(
    problem: &Problem,
    algorithm: Algorithm,
    seed: &SeedArgs,
    tuning: &TuningArgs,
    circuit: &CircuitArgs,
    machine: &MachineArgs,
) -> Result<Options> {
    let mut options = seed_and_target(problem, algorithm, seed, circuit, machine)?;
    options.alpha = tuning.alpha;
    options.objective = tuning.objective;
    options.optimizer = tuning.optimizer;
    options.bins = tuning.bins;
    options.paper = tuning.paper;
    Ok(options)
}

/// The options that are left where the tuning is not the user's to choose.
pub(super) fn seed_and_target(
    problem: &Problem,
    algorithm: Algorithm,
    seed: &SeedArgs,
    circuit: &CircuitArgs,
    machine: &MachineArgs,
) -> Result<Options> {
    let mut options = Options::default();
    let start = seed.start.as_deref().map(problem_args::solution_text).transpose()?;
    options.start = match start.as_deref().map(|text| problem.parse_start(text)) {
        Some(Err(cause)) if algorithm.takes(Setting::Start) => {
            return Err(UsageError::BadStart { cause }.into());
        }
        // A start that will be ignored need not be sound.
        Some(Err(_)) => Some(Bits::default()),
        Some(Ok(start)) => Some(start),
        None => None,
    };
    options.seeder = seed.seeder;
    options.roundings = seed.roundings;
    options.rng_seed = seed.rng_seed;
    options.algorithm = algorithm;
    options.target = match &circuit.described {
        Some(target) => target.clone(),
        None => target_arg::load(&circuit.target)?,
    };
    options.noise_scale = circuit.noise_scale;
    options.fractional = circuit.fractional;
    options.optimize = circuit.optimize;
    options.ancillas = circuit.ancillas;
    options.qubits = circuit.qubits;
    options.max_two_qubit_gates = circuit.max_two_qubit_gates;
    options.parametric = circuit.parametric;
    options.max_memory = machine.max_memory;
    Ok(options)
}
