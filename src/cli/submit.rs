//! The `submit` command.

use std::io::{IsTerminal, stderr, stdin};
use std::path::{Path, PathBuf};

use cbqoa::provider::{
    CheckedCircuit, Connection, Decoupling, IbmProgram, JobRequest, Preflight, Provider, Submission,
    SubmitOptions,
};
use cbqoa::text::labelled;
use cbqoa::{Monitor, Report};

use super::error::Result;
use super::flags::Flags;
use super::results::ResultArgs;
use super::service::{self, AccountArgs, CREDENTIALS, ServiceComplaint};
use super::{io, terminal};

/// The column in which the text of a fact begins.
const LABEL_WIDTH: usize = 11;

/// Run a compiled circuit on IBM's or IonQ's service
///
/// It checks that the circuit belongs to the report and is legal on the device as it is now, shows what will run, and
/// asks before it uses a paid device. Then it prints the job's id.
///
/// The job file is written before the request leaves. After any failure, run the same command again: it resumes that
/// job, and does not create a second one. A job file is never overwritten by another job.
#[derive(clap::Args)]
#[command(after_help = format!("Example:
  cbqoa-compile graph.txt --target ibm_kingston --qasm out.qasm --report run.json
  cbqoa-compile submit run.json out.qasm --shots 4096 --job job.json
  cbqoa-compile results job.json --wait

{CREDENTIALS}"))]
#[command(group = clap::ArgGroup::new("output").args(["counts", "json", "top", "html"]).multiple(true).requires("wait"))]
pub(super) struct Args {
    /// The file that --report wrote
    report: PathBuf,
    /// The file that --qasm or --ionq-json wrote
    circuit: PathBuf,
    /// The record of the job, for `status`, `results` and `cancel`
    #[arg(long, value_name = "JOB.json", required_unless_present = "dry_run")]
    job: Option<PathBuf>,
    /// The number of measurements
    #[arg(long, value_name = "N", default_value_t = SubmitOptions::DEFAULT_SHOTS)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    shots: u64,
    /// The device, such as ibm_kingston or qpu.forte-1 [default: the report's IBM target, or IonQ's free simulator]
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// The service, where the backend's name does not tell
    #[arg(long)]
    provider: Option<Provider>,
    /// Do not ask before using a paid device. It is needed where there is no terminal
    #[arg(long, short)]
    yes: bool,
    /// Print the request, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// Wait for the job, and print its solutions as `results` does. Ctrl-C leaves it running
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    output: ResultArgs,
    #[command(flatten)]
    ibm: IbmArgs,
    #[command(flatten)]
    ionq: IonqArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "IBM")]
struct IbmArgs {
    /// The cap on the job's QPU time [default: 10 s plus 5 ms a shot, and at least 60]
    #[arg(long, value_name = "S", value_parser = clap::value_parser!(u64).range(1..=SubmitOptions::HIGHEST_CAP))]
    max_seconds: Option<u64>,
    /// Apply dynamical decoupling to idle qubits, with XY4 unless a sequence is named
    #[arg(long, alias = "dynamical-decoupling", value_name = "SEQUENCE", ignore_case = true)]
    #[arg(num_args = 0..=1, default_missing_value = "XY4")]
    decoupling: Option<Decoupling>,
    /// IBM's program. That the executor runs OpenQASM is not confirmed [default: sampler]
    #[arg(long)]
    program: Option<IbmProgram>,
    #[command(flatten)]
    account: AccountArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "IonQ")]
struct IonqArgs {
    /// Turn on debiasing, which needs 500 shots and raises the minimum price
    #[arg(long)]
    debias: bool,
    /// The simulator's noise model, such as forte-1 [default: ideal]
    #[arg(long, value_name = "MODEL")]
    noise: Option<String>,
    /// The seed of the noise model
    #[arg(long, value_name = "S", requires = "noise")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(SubmitOptions::HIGHEST_NOISE_SEED)))]
    noise_seed: Option<u32>,
    /// Send nothing unless IonQ's estimate is at most this amount, in your account's currency
    #[arg(long, value_name = "AMOUNT")]
    max_cost: Option<f64>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (environment, monitor) = (args.ibm.account.environment(), service::monitor());
    let request = JobRequest::new(&args.checked_circuit(&monitor)?, &args.options())?;
    let Some(path) = args.job.as_deref().filter(|_| !args.dry_run) else {
        show(request.summary());
        match Connection::new(request.provider(), &environment) {
            Ok(connection) => terminal::say(&format!("\n{}\n", connection.request_head())),
            Err(cause) => {
                terminal::warning(&format!("a real submission would fail: {}", cause.worded(&Flags)))
            }
        }
        terminal::note("this is a dry run: nothing is sent, and the device's state of today is not checked");
        return io::print(&io::json(request.body())?);
    };

    let file = service::job_file(path)?;
    args.output.check(&[&args.report, &args.circuit], &[path])?;
    let submission = Submission::new(request, file, &environment, &monitor)?;
    if let Some(preflight) = submission.preflight() {
        show(preflight);
        submission.check_cost()?;
        if submission.request().is_paid() && !args.yes {
            ask(submission.request().backend())?;
        }
    }
    let job = submission.send(&monitor)?;
    let name = path.display();
    if job.is_new() {
        terminal::note(&format!("submitted {job}; `cbqoa-compile results {name}` fetches its solutions"));
    } else {
        terminal::note(&format!("{name} already holds {job}, so it is resumed and no new job is sent"));
    }
    if args.wait {
        return args.output.deliver(path, job.record(), &job.wait_for_counts(&monitor)?);
    }
    if !job.is_new() {
        job.check(&job.status(&monitor)?)?;
    }
    io::print(&format!("{}\n", job.id()))
}

impl Args {
    fn checked_circuit(&self, monitor: &Monitor) -> Result<CheckedCircuit> {
        let report = read_text(&self.report)?;
        // The report is tried by itself first, so that each error names the file at fault.
        Report::from_json(report.as_bytes()).map_err(|error| error.in_file(io::name(&self.report)))?;
        let circuit = CheckedCircuit::new(&report, &read_text(&self.circuit)?, monitor);
        Ok(circuit.map_err(|error| error.in_file(io::name(&self.circuit)))?)
    }

    fn options(&self) -> SubmitOptions {
        let mut options = SubmitOptions::default();
        options.shots = self.shots;
        options.backend = self.backend.clone();
        options.provider = self.provider;
        options.max_seconds = self.ibm.max_seconds;
        options.decoupling = self.ibm.decoupling;
        options.program = self.ibm.program;
        options.debias = self.ionq.debias;
        options.noise = self.ionq.noise.clone();
        options.noise_seed = self.ionq.noise_seed;
        options.max_cost = self.ionq.max_cost;
        options
    }
}

/// A byte-order mark selects UTF-16, which is what PowerShell's `>` writes.
fn read_text(path: &Path) -> Result<String> {
    Ok(encoding_rs::UTF_8.decode(&io::read(path)?).0.into_owned())
}

/// Tells the user what will run.
fn show(preflight: &Preflight) {
    for (label, text) in &preflight.facts {
        terminal::say(&labelled(label, LABEL_WIDTH, text));
    }
    for warning in &preflight.warnings {
        terminal::warning(&warning.worded(&Flags));
    }
}

/// Fails unless the user agrees to pay.
fn ask(backend: &str) -> Result<()> {
    if !(stdin().is_terminal() && stderr().is_terminal()) {
        return Err(ServiceComplaint::NobodyToAsk { backend: backend.into() }.into());
    }
    terminal::say(&format!("Run this on {backend}, a paid device? [y/N] "));
    let answer = stdin().lines().next().and_then(std::result::Result::ok).unwrap_or_default();
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(ServiceComplaint::Declined.into()),
    }
}
