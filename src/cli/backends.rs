//! The `backends` command.

use std::path::{Path, PathBuf};

use cbqoa::Target;
use cbqoa::provider::{Backend, Connection, Provider};
use cbqoa::text::{printable, table};

use super::error::Result;
use super::flags::Flags;
use super::service::{self, AccountArgs, CREDENTIALS};
use super::{io, terminal};

/// List IBM's and IonQ's devices with their state and queue, or save one's calibration
///
/// It asks each service that you have credentials for. A saved calibration is a file for --target, so that the circuit
/// suits today's error rates and avoids the qubits that are poor or broken.
#[derive(clap::Args)]
#[command(after_help = CREDENTIALS, before_help = "Examples:
  cbqoa-compile backends
  cbqoa-compile backends --backend ibm_fez --save fez.json
  cbqoa-compile graph.txt --target fez.json --qasm out.qasm --report run.json")]
pub(super) struct Args {
    /// Ask this service only. IonQ lists its devices without a key
    #[arg(long)]
    provider: Option<Provider>,
    /// Show this device only
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// Write the device's calibration of today; `-` is standard output
    #[arg(long, value_name = "OUT", requires = "backend", conflicts_with = "json")]
    save: Option<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    account: AccountArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (environment, monitor) = (args.account.environment(), service::monitor());
    let print =
        |backends: &[Backend]| io::print(&if args.json { io::json(&backends)? } else { text(backends) });
    if let Some(name) = &args.backend {
        let connection = Connection::new(Provider::of_backend(name, args.provider)?, &environment)?;
        let Some(path) = &args.save else { return print(&[connection.backend(name, &monitor)?]) };
        io::check_outputs(&[], &[path])?;
        return save(path, name, &connection.calibration(name, &monitor)?);
    }
    let providers = match args.provider {
        Some(provider) => vec![provider],
        None => Provider::configured(&environment)?,
    };
    let (mut backends, mut failures) = (Vec::new(), Vec::new());
    for &provider in &providers {
        match Connection::new(provider, &environment).and_then(|connection| connection.backends(&monitor)) {
            Ok(found) => backends.extend(found),
            Err(error) => failures.push(error),
        }
    }
    // One service's trouble does not hide the other's devices.
    if failures.len() < providers.len() {
        print(&backends)?;
    }
    let Some(last) = failures.pop() else { return Ok(()) };
    for error in failures {
        terminal::warning(&error.worded(&Flags));
    }
    Err(last.into())
}

fn save(path: &Path, name: &str, calibration: &str) -> Result<()> {
    io::write_all(&[(path, calibration)])?;
    if !io::is_stream(path) {
        let next = match Target::from_json(calibration.as_bytes()) {
            Ok(_) => format!("compile with --target {}", path.display()),
            Err(error) => format!("it cannot serve as a --target: {}", error.worded(&Flags)),
        };
        terminal::note(&format!("saved the calibration of {name}; {next}"));
    }
    Ok(())
}

fn text(backends: &[Backend]) -> String {
    let row = |backend: &Backend| {
        let qubits = backend.qubits.map_or("?".into(), |qubits| qubits.to_string());
        vec![
            backend.provider.to_string(),
            printable(&backend.name),
            qubits,
            backend.queue(),
            printable(&backend.state),
        ]
    };
    let head = ["Service", "Backend", "Qubits", "Queue", "State"].map(String::from).to_vec();
    table([head].into_iter().chain(backends.iter().map(row)), &[2, 3])
}
