//! The `submit` command.

use std::path::PathBuf;
use std::slice;

use cbqoa::provider::{CheckedCircuit, Connection, JobRequest, Submission, SubmitOptions};
use cbqoa::text::file_text;
use cbqoa::{Error, Monitor, Report};

use super::error::Result;
use super::flags::Flags;
use super::results::ResultArgs;
use super::service::{self, CREDENTIALS, ServiceArgs, VendorArgs, ask, show};
use super::{io, report_file, terminal};

/// Run a compiled circuit on IBM's or IonQ's service
///
/// It checks that the circuit belongs to the report and is legal on the device as it is now, shows what will run, and
/// asks before it uses a paid device. Then it prints the job's id.
///
/// The job file is written before the request leaves. After any failure, run the same command again: it resumes that
/// job, and does not create a second one. A job file is never overwritten by another job.
#[derive(clap::Args)]
#[command(after_help = CREDENTIALS, before_help = "Examples:
  cbqoa-compile graph.txt --target ibm_kingston --qasm out.qasm --report run.json
  cbqoa-compile submit run.json out.qasm --shots 4096 --job job.json
  cbqoa-compile results job.json --wait")]
#[command(group = clap::ArgGroup::new("output").args(["counts", "json", "top", "html"]).multiple(true).requires("wait"))]
pub(super) struct Args {
    /// The file that --report wrote
    report: PathBuf,
    /// The file that --qasm or --ionq-json wrote
    circuit: PathBuf,
    /// Keep the job in this new file, for `status`, `results` and `cancel`
    #[arg(long, value_name = "JOB.json", required_unless_present = "dry_run")]
    job: Option<PathBuf>,
    /// The number of measurements
    #[arg(long, value_name = "N", default_value_t = SubmitOptions::DEFAULT_SHOTS)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    shots: u64,
    /// The device, such as ibm_kingston or qpu.forte-1 [default: the report's IBM target, or IonQ's free simulator]
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    #[command(flatten)]
    service: ServiceArgs,
    /// Print the request, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// Wait for the job, and print its solutions as `results` does. Ctrl-C leaves it running
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    output: ResultArgs,
    #[command(flatten)]
    vendor: VendorArgs,
    /// Send nothing unless the price, its minimum included, is at most this amount in your account's currency
    #[arg(long, value_name = "AMOUNT", help_heading = "IonQ")]
    max_cost: Option<f64>,
    /// Send OpenQASM, which IonQ compiles again, in place of native gates
    #[arg(long, help_heading = "IonQ")]
    recompile: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (environment, monitor) = (args.vendor.environment(), service::monitor());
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
    let submission = Submission::new(request, file, &environment, &monitor).map_err(Error::from)?;
    if let Some(preflight) = submission.preflight() {
        show(preflight);
        submission.check_cost()?;
        if submission.request().is_paid() && !args.service.yes {
            ask(submission.request().backend())?;
        }
    }
    let job = submission.send(&monitor).map_err(Error::from)?;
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
        // The report is tried by itself first, so that each error names the file at fault.
        let report = report_file::load(&self.report, slice::from_ref(&self.circuit), "CIRCUIT", |bytes| {
            let text = file_text(bytes).into_owned();
            Report::from_json(text.as_bytes())?;
            Ok(text)
        })?;
        let circuit = CheckedCircuit::new(&report, &file_text(&io::read(&self.circuit)?), monitor);
        Ok(circuit.map_err(|error| error.in_file(io::name(&self.circuit)))?)
    }

    fn options(&self) -> SubmitOptions {
        let mut options = self.vendor.options();
        options.shots = self.shots;
        options.backend = self.backend.clone();
        options.provider = self.service.provider;
        options.recompile = self.recompile;
        options.max_cost = self.max_cost;
        options
    }
}
