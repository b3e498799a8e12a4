//! The `submit` command.

use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;

use super::error::{CommandError as Error, Result};
use super::results::{self, OutputArgs};
use super::service::{self, AccountArgs, CREDENTIALS, Session};
use super::{io, terminal};
use crate::base::text::{count, percent, printable};
use crate::provider::{
    self, Decoupling, IbmOptions, IonqOptions, Job, Login, Options, Order, Preflight, Prepared, Program,
    Provider,
};
use crate::report::Report;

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
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    shots: u64,
    /// The device, such as ibm_kingston or qpu.forte-1 [default: the report's IBM target, or IonQ's free simulator]
    #[arg(long, value_name = "NAME", value_parser = service::backend_name)]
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
    output: OutputArgs,
    #[command(flatten)]
    ibm: IbmArgs,
    #[command(flatten)]
    ionq: IonqArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "IBM")]
struct IbmArgs {
    /// The cap on the job's QPU time [default: 10 s plus 5 ms a shot, and at least 60]
    #[arg(long, value_name = "S", value_parser = clap::value_parser!(u64).range(1..=IbmOptions::MOST_SECONDS))]
    max_seconds: Option<u64>,
    /// Apply dynamical decoupling to idle qubits, with XY4 unless a sequence is named
    #[arg(long, alias = "dynamical-decoupling", value_name = "SEQUENCE", ignore_case = true)]
    #[arg(num_args = 0..=1, default_missing_value = "XY4")]
    decoupling: Option<Decoupling>,
    /// IBM's program. That the executor runs OpenQASM is not confirmed [default: sampler]
    #[arg(long)]
    program: Option<Program>,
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
    #[arg(long, value_name = "S", requires = "noise", value_parser = clap::value_parser!(u32).range(1..=1 << 31))]
    noise_seed: Option<u32>,
    /// Send nothing unless IonQ's estimate is at most this amount, in your account's currency
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    max_cost: Option<f64>,
}

fn amount(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|amount| (0.0..f64::INFINITY).contains(amount))
        .ok_or("expected a number from 0 up")
}

pub(super) fn run(args: Args) -> Result<()> {
    let in_report = |error: Error| error.in_file(io::name(&args.report));
    let bytes = io::read(&args.report)?;
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let report = Report::from_json(text.as_bytes()).map_err(|error| in_report(error.into()))?;
    let document = serde_json::from_str(&text).map_err(|cause| in_report(Error::input(cause.to_string())))?;
    let (backend, provider) = args.destination(&report)?;
    let prepared = Prepared::new(&report, &encoding_rs::UTF_8.decode(&io::read(&args.circuit)?).0, provider)
        .map_err(|error| error.in_file(io::name(&args.circuit)))?;
    let order = Order {
        backend,
        shots: args.shots,
        options: args.options(provider)?,
        circuit: prepared.digest.clone(),
    };
    let wanted = Job::new(order.clone(), prepared.readout.clone(), document)?;
    let request = order.request(&prepared.payload, &wanted.tag)?;
    let Some(path) = args.job.as_deref().filter(|_| !args.dry_run) else {
        args.show_dry_run(&report, &order);
        return io::print(&io::json(&request)?);
    };

    let file = service::job_file(path)?;
    args.output.check(&[&args.report, &args.circuit], &[path])?;
    let login = file.resume(&wanted)?.map(|job| job.login).unwrap_or_default();
    let service = args.ibm.account.connect(provider, &login)?;
    let approve = || {
        let preflight = service.preflight(&order, &prepared.circuit, &prepared.payload)?;
        show(&report, &order, &preflight);
        args.confirm(&order, &preflight).map_err(|error| match error.kind() {
            cbqoa::ErrorKind::Input => cbqoa::Error::input(error.to_string()),
            _ => cbqoa::Error::failure(error.to_string()),
        })
    };
    let (job, created) =
        provider::submit(&*service, &service::environment(), &file, (wanted, &prepared.payload), approve)?;
    let session = Session::new(service, file, job)?;
    let (title, name) = (session.title(), session.file.name());
    terminal::note(&match created {
        true => format!("submitted {title}; `cbqoa-compile results {name}` fetches its solutions"),
        false => format!("{name} already holds {title}, so it is resumed and no new job is sent"),
    });
    if args.wait {
        return results::fetch(&session, true, &args.output);
    }
    if !created && let Some(message) = session.dead_end(&session.status(false)?) {
        return Err(Error::failure(message));
    }
    io::print(&format!("{}\n", session.id))
}

impl Args {
    fn destination(&self, report: &Report) -> Result<(String, Provider)> {
        let target = report.circuit.target.as_str();
        let backend = match &self.backend {
            Some(backend) => backend,
            None if target == "ionq" => "simulator",
            None if Provider::of_backend(target).is_some() && provider::is_name(target) => target,
            None => {
                return Err(Error::input(format!(
                    "the report's target, {target}, is no service's device; compile with --target ibm_kingston or \
                     --target ionq, or name a device with --backend"
                )));
            }
        };
        Ok((backend.into(), service::provider_of(backend, self.provider)?))
    }

    /// The options of this service. Those of the other one are refused, not ignored.
    fn options(&self, provider: Provider) -> Result<Options> {
        let (ibm, ionq) = (&self.ibm, &self.ionq);
        let given = [
            (Provider::Ibm, "--max-seconds", ibm.max_seconds.is_some()),
            (Provider::Ibm, "--decoupling", ibm.decoupling.is_some()),
            (Provider::Ibm, "--program", ibm.program.is_some()),
            (Provider::Ionq, "--debias", ionq.debias),
            (Provider::Ionq, "--noise", ionq.noise.is_some()),
            (Provider::Ionq, "--max-cost", ionq.max_cost.is_some()),
        ];
        if let Some((owner, flag, _)) = given.into_iter().find(|&(owner, _, set)| set && owner != provider) {
            return Err(Error::input(format!(
                "{flag} is for {owner}, and this job goes to {provider}; drop it"
            )));
        }
        Ok(match provider {
            Provider::Ibm => Options::Ibm(IbmOptions {
                program: ibm.program.unwrap_or_default(),
                max_seconds: ibm.max_seconds.unwrap_or(IbmOptions::default_seconds(self.shots)),
                decoupling: ibm.decoupling,
            }),
            Provider::Ionq => Options::Ionq(IonqOptions {
                debiasing: ionq.debias,
                noise: ionq.noise.clone(),
                noise_seed: ionq.noise_seed,
            }),
        })
    }

    fn show_dry_run(&self, report: &Report, order: &Order) {
        show(report, order, &Preflight::default());
        match self.ibm.account.connect(order.provider(), &Login::default()) {
            Ok(service) => terminal::say(&format!("\n{}\n", service.preview())),
            Err(cause) => terminal::warning(&format!("a real submission would fail: {cause}")),
        }
        terminal::note("this is a dry run: nothing is sent, and the device's state of today is not checked");
    }

    fn confirm(&self, order: &Order, preflight: &Preflight) -> Result<()> {
        if let Some(most) =
            self.ionq.max_cost.filter(|&most| preflight.price.is_none_or(|price| price > most))
        {
            return Err(Error::failure(format!(
                "nothing was sent, since the cost is not known to be within --max-cost {most}; lower --shots, or raise it"
            )));
        }
        if self.yes || !order.is_paid() {
            return Ok(());
        }
        if !(std::io::stdin().is_terminal() && std::io::stderr().is_terminal()) {
            let message = format!(
                "{} is a paid device, and there is no terminal to ask on; add --yes to run this job",
                order.backend
            );
            return Err(Error::input(message));
        }
        terminal::say(&format!("Run this on {}, a paid device? [y/N] ", order.backend));
        let answer =
            std::io::stdin().lock().lines().next().and_then(std::result::Result::ok).unwrap_or_default();
        match answer.trim().to_lowercase().as_str() {
            "y" | "yes" => Ok(()),
            _ => Err(Error::failure("nothing was sent")),
        }
    }
}

/// Tells the user what will run.
fn show(report: &Report, order: &Order, preflight: &Preflight) {
    let circuit = &report.circuit;
    let options = match &order.options {
        Options::Ibm(ibm) => {
            format!("dynamical decoupling {}", if ibm.decoupling.is_some() { "on" } else { "off" })
        }
        Options::Ionq(ionq) => {
            let noise = ionq.noise.as_ref().map(|model| format!(", noise model {model}")).unwrap_or_default();
            format!("debiasing {}{noise}", if ionq.debiasing { "on" } else { "off" })
        }
    };
    let fidelity =
        circuit.estimated_fidelity.map(|fidelity| format!(", estimated fidelity {}", percent(fidelity)));
    let gates = count(circuit.two_qubit_gates.unwrap_or(0), "two-qubit gate");
    let mut facts = vec![
        (
            "Job",
            format!(
                "{} on {} ({}), {options}",
                count(order.shots as usize, "shot"),
                order.backend,
                order.provider()
            ),
        ),
        (
            "Circuit",
            format!(
                "{}, {gates}{}",
                count(circuit.qubits.unwrap_or(0), "qubit"),
                fidelity.unwrap_or_default()
            ),
        ),
    ];
    if let Some(ideal) = &report.prediction {
        let noisy = ideal.noisy.as_ref().map(|noisy| format!(", and {} with it", percent(noisy.p_better)));
        let text = format!(
            "{} of shots beat the seed without noise{}",
            percent(ideal.p_better),
            noisy.unwrap_or_default()
        );
        facts.push(("Predicted", text));
    }
    for (label, text) in facts.iter().chain(&preflight.facts) {
        terminal::say(&format!("{label:<10} {}\n", printable(text)));
    }
    if order.provider() == Provider::Ibm && circuit.target != order.backend {
        terminal::warning(&format!(
            "the qubits were chosen for {}, and may be poor on {}",
            circuit.target, order.backend
        ));
    }
    report.warnings.iter().chain(&preflight.warnings).for_each(|warning| terminal::warning(warning));
}
