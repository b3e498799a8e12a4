//! The `simulate` command.

use std::path::{Path, PathBuf};

use cbqoa::text::count;
use cbqoa::{CircuitFile, Counts, Report, SampleOptions};

use super::error::{CommandError, Result, UsageError};
use super::machine_args::MachineArgs;
use super::{io, report_file, terminal};

/// Ten times the most that IBM takes in a job. A larger number is a slip, and would run for a long time.
const MOST_SAMPLED_SHOTS: u64 = 100_000_000;

/// Sample a report's circuit, without noise or with its target's, and write the counts
///
/// The counts are in Qiskit's form: {"0011": 17}, with c[0] rightmost. `decode` turns them into solutions. Without
/// --noisy they are those of a perfect device. With it, the gates of CIRCUIT run under the calibration of the
/// report's target. The same files, options and --rng-seed give the same counts.
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile graph.txt --target ibm_kingston --qasm run.qasm --report run.json
  cbqoa-compile simulate run.json --shots 4096 --counts counts.json
  cbqoa-compile simulate run.json run.qasm --noisy --counts counts.json
  cbqoa-compile decode run.json counts.json")]
pub(super) struct Args {
    /// The file that --report wrote
    report: PathBuf,
    /// For --noisy, the file that --qasm or --ionq-json wrote
    circuit: Option<PathBuf>,
    /// Add faults of gates, of waiting qubits and of readout
    #[arg(long, requires = "circuit")]
    noisy: bool,
    /// Where the counts go; `-` is standard output
    #[arg(long, value_name = "OUT", default_value = "-")]
    counts: PathBuf,
    #[command(flatten)]
    sample: SampleArgs,
}

/// The flags that become [`SampleOptions`].
#[derive(clap::Args)]
pub(super) struct SampleArgs {
    /// The number of measurements
    #[arg(long, value_name = "N", default_value_t = SampleOptions::default().shots)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MOST_SAMPLED_SHOTS))]
    shots: u64,
    /// Multiply every error rate of a noisy run
    #[arg(long, value_name = "X", default_value_t = SampleOptions::default().noise_scale)]
    noise_scale: f64,
    /// The seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = SampleOptions::default().rng_seed)]
    rng_seed: u64,
    #[command(flatten)]
    pub(super) machine: MachineArgs,
}

impl SampleArgs {
    pub(super) fn options(&self) -> SampleOptions {
        let mut options = SampleOptions::default();
        options.shots = self.shots;
        options.noise_scale = self.noise_scale;
        options.rng_seed = self.rng_seed;
        options.max_memory = self.machine.max_memory;
        options
    }

    fn noisy_counts(&self, report: &Report, circuit: &Path) -> Result<Counts> {
        let monitor = terminal::monitor();
        let file = io::load(circuit, |bytes| CircuitFile::parse(bytes, &monitor))?;
        file.check(report).map_err(|error| error.in_file(io::name(circuit)))?;
        let counts = self.machine.run(|| file.sample_noisy(report, &self.options(), &monitor))?;
        let predicted_scale = report.circuit().noise_scale;
        if predicted_scale != self.noise_scale {
            terminal::note(&format!(
                "these shots have --noise-scale {}, and the report's prediction has {predicted_scale}",
                self.noise_scale
            ));
        }
        Ok(counts)
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let inputs: Vec<&Path> = [args.report.as_path()].into_iter().chain(args.circuit.as_deref()).collect();
    let report = report_file::load(&args.report, args.circuit.as_slice(), "CIRCUIT", Report::from_json)?;
    if let Some(circuit) = args.circuit.as_ref().filter(|_| !args.noisy) {
        return Err(CommandError::from(UsageError::CircuitWithoutNoise).in_file(io::name(circuit)));
    }
    let sample = &args.sample;
    io::check_outputs(&inputs, &[&args.counts])?;
    let counts = match &args.circuit {
        Some(circuit) => sample.noisy_counts(&report, circuit)?,
        None => sample.machine.run(|| report.sample(&sample.options(), &terminal::monitor()))?,
    };
    io::write_all(&[(&args.counts, counts.to_json())])?;
    if !io::is_stream(&args.counts) {
        let shots = count(sample.shots as usize, "shot");
        let strings = count(counts.iter().len(), "distinct string");
        terminal::note(&format!("wrote {shots} with {strings} to {}", args.counts.display()));
    }
    Ok(())
}
