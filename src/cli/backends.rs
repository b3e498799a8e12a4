//! The `backends` command.

use std::path::{Path, PathBuf};

use super::error::{CommandError as Error, Result};
use super::service::{self, AccountArgs, CREDENTIALS};
use super::{io, terminal};
use crate::base::text::table;
use crate::base::text::{printable, quoted};
use crate::device::Target;
use crate::provider::{Backend, Login, Provider};

/// List IBM's and IonQ's devices with their state and queue, or save one's calibration
///
/// It asks each service that you have credentials for. A saved calibration is a file for --target, so that the circuit
/// suits today's error rates and avoids the qubits that are poor or broken.
#[derive(clap::Args)]
#[command(after_help = format!("Example:
  cbqoa-compile backends
  cbqoa-compile backends --backend ibm_fez --save fez.json
  cbqoa-compile graph.txt --target fez.json --qasm out.qasm --report run.json

{CREDENTIALS}"))]
pub(super) struct Args {
    /// Ask this service only. IonQ lists its devices without a key
    #[arg(long)]
    provider: Option<Provider>,
    /// Show this device only
    #[arg(long, value_name = "NAME", value_parser = service::backend_name)]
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
    let named = args.backend.as_deref().map(|name| service::provider_of(name, args.provider)).transpose()?;
    let connect = |provider| args.account.connect(provider, &Login::default());
    if let (Some(path), Some(name), Some(provider)) = (&args.save, &args.backend, named) {
        io::check_outputs(&[], &[path])?;
        return save(path, name, &connect(provider)?.calibration(name)?);
    }
    let (mut backends, mut failures) = (Vec::new(), Vec::new());
    let providers = providers(named.or(args.provider))?;
    for &provider in &providers {
        match connect(provider).and_then(|service| Ok(service.backends()?)) {
            Ok(found) => backends.extend(found),
            Err(error) => failures.push(error),
        }
    }
    if let Some(name) = args.backend.as_ref().filter(|_| failures.is_empty()) {
        backends = only(name, backends)?;
    }
    // One service's trouble does not hide the other's devices.
    if failures.len() < providers.len() {
        io::print(&if args.json { io::json(&backends)? } else { text(&backends) })?;
    }
    let last = failures.pop();
    failures.iter().for_each(|error| terminal::warning(&error.to_string()));
    last.map_or(Ok(()), Err)
}

fn save(path: &Path, name: &str, calibration: &str) -> Result<()> {
    io::write_all(&[(path, calibration)])?;
    if !io::is_stream(path) {
        let next = match Target::from_json(calibration.as_bytes()) {
            Ok(_) => format!("compile with --target {}", path.display()),
            Err(error) => format!("it cannot serve as a --target: {error}"),
        };
        terminal::note(&format!("saved the calibration of {name}; {next}"));
    }
    Ok(())
}

fn providers(chosen: Option<Provider>) -> Result<Vec<Provider>> {
    let environment = service::environment();
    let wanted =
        |provider: &Provider| chosen.map_or(provider.is_configured(&environment), |only| only == *provider);
    let providers: Vec<Provider> = [Provider::Ibm, Provider::Ionq].into_iter().filter(wanted).collect();
    if providers.is_empty() {
        return Err(Error::input(
            "no credentials were found; set QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE for IBM or IONQ_API_KEY for \
             IonQ, or list IonQ's devices without a key with --provider ionq",
        ));
    }
    Ok(providers)
}

fn only(name: &str, backends: Vec<Backend>) -> Result<Vec<Backend>> {
    let (found, others): (Vec<_>, Vec<_>) = backends.into_iter().partition(|backend| backend.name == name);
    if found.is_empty() {
        let others: Vec<String> = others.into_iter().map(|backend| backend.name).collect();
        return Err(Error::input(format!(
            "there is no device {} among yours: {}",
            quoted(name),
            others.join(", ")
        )));
    }
    Ok(found)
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
