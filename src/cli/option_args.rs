//! The flags that become the library's [`Options`].

use std::path::Path;

use cbqoa::{
    Algorithm, Bits, MoveGraph, Objective, Optimize, Optimizer, Options, Problem, QwoaGraph, Seeder, Setting,
    Target,
};

use super::error::{Result, SystemError, UsageError};
use super::io;

#[derive(clap::Args)]
#[command(next_help_heading = "Seed")]
pub(super) struct SeedArgs {
    /// Start from this solution: bits with bit 0 first, names (Oslo,Riga), values (a=3,b=2), a tour or @FILE
    #[arg(long, value_name = "BITS")]
    start: Option<String>,
    /// How to find the seed [default: by problem]
    #[arg(long, value_name = "NAME")]
    seeder: Option<Seeder>,
    /// Choose among this many seeds
    #[arg(long, value_name = "R", default_value_t = Options::default().roundings)]
    roundings: usize,
    /// The seed of every random choice
    #[arg(long, value_name = "S", default_value_t = Options::default().rng_seed)]
    rng_seed: u64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ansatz")]
pub(super) struct AnsatzArgs {
    /// The quantum algorithm
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    algorithm: Algorithm,
    /// The number of layers [default: 3, or by budget and noise]
    #[arg(long, value_name = "P")]
    layers: Option<usize>,
    /// The Trotter steps of the walk [default: 1, or by budget and noise]
    #[arg(long, value_name = "N")]
    trotter_steps: Option<usize>,
    /// Which pairs may swap
    #[arg(long, value_name = "GRAPH", default_value = "all")]
    moves: MoveGraph,
    /// The graph that qwoa walks on [default: cycle]
    #[arg(long, value_name = "GRAPH")]
    qwoa_graph: Option<QwoaGraph>,
    /// Fix the chance that ws-qaoa starts with a bit flipped
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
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
    /// Drop moves below X times the largest weight; 0 keeps every move, bit and cost term
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    prune: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tuning")]
pub(super) struct TuningArgs {
    /// What to tune for [default: cvar, or improve under a penalty]
    #[arg(long)]
    objective: Option<Objective>,
    /// The share of the best shots that CVaR averages
    #[arg(long, default_value_t = Options::default().alpha, allow_negative_numbers = true)]
    alpha: f64,
    /// The local minimiser [default: lbfgs]
    #[arg(long, value_name = "NAME")]
    optimizer: Option<Optimizer>,
    /// The cost bins that tuning works on
    #[arg(long, value_name = "M", default_value_t = Options::default().bins)]
    bins: usize,
    /// The paper's protocol: N = 3, p = 3, no pruning, two stages of Adam
    #[arg(long)]
    paper: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Circuit")]
pub(super) struct CircuitArgs {
    /// generic, logical, ionq, ibm_kingston, ibm_miami or a device file
    #[arg(long, default_value = "generic")]
    target: String,
    /// A machine that another front describes in memory. It stands in for `target`.
    #[arg(skip)]
    pub(super) described: Option<Target>,
    /// Multiply every error rate of a calibrated target
    #[arg(long, value_name = "X", default_value_t = Options::default().noise_scale, allow_negative_numbers = true)]
    noise_scale: f64,
    /// Use an IBM device's rx and rzz
    #[arg(long)]
    fractional: bool,
    /// What to have least of
    #[arg(long, value_name = "GOAL", value_enum, default_value_t)]
    optimize: Optimize,
    /// At most K problem bits
    #[arg(long, value_name = "K")]
    qubits: Option<usize>,
    /// At most A other qubits
    #[arg(long, value_name = "A")]
    ancillas: Option<usize>,
    /// At most G two-qubit gates, after routing
    #[arg(long, value_name = "G")]
    max_two_qubit_gates: Option<usize>,
    /// Write beta and gamma as inputs of the circuit
    #[arg(long)]
    parametric: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(super) struct MachineArgs {
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
    /// The most memory for a simulation, such as 512M or 4G [default: by machine]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(super) max_memory: Option<u64>,
}

/// A number of bytes, with or without a binary unit.
fn size(text: &str) -> std::result::Result<u64, &'static str> {
    let lower = text.trim().to_ascii_lowercase();
    let bare = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let unit = ["k", "m", "g", "t"]
        .into_iter()
        .zip(1..)
        .find_map(|(unit, power)| Some((bare.strip_suffix(unit)?, power)));
    let (amount, power) = unit.unwrap_or((bare, 0));
    let bytes = amount.trim().parse::<f64>().ok().map(|amount| amount * (1u64 << (10 * power)) as f64);
    let sound = bytes.filter(|bytes| bytes.is_finite() && *bytes >= 1.0);
    sound.map(|bytes| bytes as u64).ok_or("expected a size such as 512M or 4G")
}

/// Starts the threads. Where the system refuses more, the work stays on this one.
pub fn on_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> cbqoa::Result<T> + Send,
) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    let pool = pool.or_else(|_| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    Ok(pool.map_err(SystemError::Thread)?.install(work)?)
}

impl MachineArgs {
    pub(super) fn run<T: Send>(&self, work: impl FnOnce() -> cbqoa::Result<T> + Send) -> Result<T> {
        on_threads(self.threads, work)
    }
}

impl CircuitArgs {
    /// The device file, if the target is not built in.
    pub(super) fn device_file(&self) -> Option<&Path> {
        Target::named(&self.target).is_none().then(|| Path::new(&self.target))
    }

    fn target(&self) -> Result<Target> {
        if let Some(target) = self.described.clone().or_else(|| Target::named(&self.target)) {
            return Ok(target);
        }
        let path = Path::new(&self.target);
        if !path.exists() {
            let (name, known) = (self.target.clone(), Target::names().collect());
            return Err(UsageError::UnknownTarget { name, known }.into());
        }
        io::load(path, Target::from_json)
    }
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
    pub(super) fn options(&self, problem: &Problem) -> Result<Options> {
        let Self { seed, ansatz, tuning, circuit, machine } = self;
        let mut options = shared_options(problem, ansatz.algorithm, seed, tuning, circuit, machine)?;
        options.layers = ansatz.layers;
        options.trotter_steps = ansatz.trotter_steps;
        options.moves = ansatz.moves;
        options.qwoa_graph = ansatz.qwoa_graph;
        options.epsilon = ansatz.epsilon;
        options.t = ansatz.t;
        options.theta = ansatz.theta;
        options.beta = ansatz.beta.clone();
        options.gamma = ansatz.gamma.clone();
        options.prune = ansatz.prune;
        options.validate()?;
        Ok(options)
    }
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
    let start = seed.start.as_deref().map(super::problem_args::solution_text).transpose()?;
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
    options.target = circuit.target()?;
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

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_the_usual_units() {
        let sizes = ["1000", "2k", "512M", "1.5 GiB", "4gb"].map(|text| size(text).unwrap());
        assert_eq!(sizes, [1000, 2048, 512 << 20, 3 << 29, 4 << 30]);
        assert!(["", "G", "-1G", "0", "inf", "4 apples"].iter().all(|text| size(text).is_err()));
    }
}
