//! The `decode` command.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cbqoa::provider::{JobRecord, KeyEncoding, Readout};
use cbqoa::text::file_text;
use cbqoa::{Counts, Report};

use super::error::{CommandError, Complaint, Result};
use super::show_args::ShowArgs;
use super::{io, report_file, terminal};

/// Two runs with so many distinct strings never agree in every count by chance.
const TELLING_STRINGS: usize = 8;

#[derive(Debug, thiserror::Error)]
#[error("is named twice, so its shots would count twice; name it once")]
struct CountedTwice;

impl Complaint for CountedTwice {}

/// Turn counts into ranked solutions, under the names in your problem file
///
/// It says how many shots were feasible, and compares them with the seed, the prediction and the controls. An
/// infeasible string is never listed, and strings that differ only in slack bits are one solution.
///
/// COUNTS holds Qiskit's counts, such as {"0011": 17} with c[0] rightmost or {"0x3": 17}, or probabilities, or a list
/// of shots as JSON, text or CSV, or a result saved from IBM, IonQ or Braket. Several files of one circuit add up.
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile decode run.json counts.json --top 3
  cbqoa-compile decode run.json monday.csv tuesday.csv --keys braket")]
pub(super) struct Args {
    /// The file that --report wrote, or a job file
    report: PathBuf,
    /// The counts, the shots or the saved result; `-` is standard input
    #[arg(required = true)]
    counts: Vec<PathBuf>,
    /// How to read keys such as `100` [default: qiskit, or ionq if they are decimal]
    #[arg(long, value_name = "KIND")]
    keys: Option<KeyEncoding>,
    /// The shots of each run, where its file holds probabilities only [default: 10000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Counts::MOST_SHOTS))]
    shots: Option<u64>,
    #[command(flatten)]
    show: ShowArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let file = report_file::load(&args.report, &args.counts, "COUNTS", ReportOrJob::parse)?;
    args.check()?;
    let shots = args.shots.or(file.job_shots);
    let mut runs: Vec<Counts> = Vec::new();
    for path in &args.counts {
        let counts = io::load(path, |bytes| file.readout.counts(&file_text(bytes), args.keys, shots))?;
        let name = io::name(path);
        if shots.is_none() && counts.are_from_probabilities() {
            let taken = counts.shots();
            terminal::note(&format!(
                "{name} holds probabilities, taken as {taken} shots; --shots gives their number"
            ));
        }
        if counts.iter().len() >= TELLING_STRINGS && runs.contains(&counts) {
            terminal::warning(&format!(
                "{name} holds the very shots of an earlier file, so one run may count twice"
            ));
        }
        runs.push(counts);
    }
    let expected = shots.map(|each| each.saturating_mul(runs.len() as u64));
    args.show.print(&file.report, &Counts::sum(runs)?, expected)
}

impl Args {
    fn check(&self) -> Result<()> {
        let mut seen = BTreeSet::new();
        for path in &self.counts {
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                return Err(CommandError::from(CountedTwice).in_file(io::name(path)));
            }
        }
        let inputs: Vec<&Path> =
            [&self.report].into_iter().chain(&self.counts).map(PathBuf::as_path).collect();
        io::check_outputs(&inputs, &self.show.outputs().collect::<Vec<_>>())
    }
}

/// What REPORT holds, be it a report or a job file.
struct ReportOrJob {
    report: Report,
    readout: Readout,
    job_shots: Option<u64>,
}

impl ReportOrJob {
    fn parse(bytes: &[u8]) -> cbqoa::Result<Self> {
        match Report::from_json(bytes) {
            Ok(report) => Ok(Self { readout: Readout::of(&report)?, report, job_shots: None }),
            Err(error) => {
                let record = JobRecord::from_json(bytes).map_err(|_| error)?;
                Ok(Self {
                    report: record.report()?,
                    readout: record.readout().clone(),
                    job_shots: Some(record.shots()),
                })
            }
        }
    }
}
