//! The `decode` command, and the way that it and `results` show solutions.

use std::path::{Path, PathBuf};

use cbqoa::provider::{JobRecord, KeyEncoding, Readout};
use cbqoa::text::{number, percent, table};
use cbqoa::{Counts, DecodeOptions, Decoded, Report, ShotShares};

use super::error::{Result, UsageError};
use super::flags::Flags;
use super::{io, terminal};

/// The solutions in the table, unless --top says otherwise.
const DEFAULT_TOP: usize = 10;
/// The characters of a solution in the table.
const LONGEST_ANSWER: usize = 200;

/// Turn counts into ranked solutions, under the names in your problem file
///
/// It says how many shots were feasible, and compares them with the seed and the prediction. An infeasible string is
/// never listed, and strings that differ only in slack bits are one solution.
///
/// COUNTS holds Qiskit's counts, such as {"0011": 17} with c[0] rightmost or {"0x3": 17}, or a result saved from IBM
/// (plain, Qiskit-encoded or executor) or from IonQ (version 1 or 2).
#[derive(clap::Args)]
#[command(after_help = "Example:
  cbqoa-compile decode run.json counts.json --top 3")]
pub(super) struct Args {
    /// The file that --report wrote, or a job file
    report: PathBuf,
    /// The counts or the saved result; `-` is standard input
    counts: PathBuf,
    /// How to read keys such as `100`, which can be binary or decimal [default: whichever fits]
    #[arg(long, value_name = "KIND")]
    keys: Option<KeyEncoding>,
    /// The shots of the run, where the file holds probabilities only [default: 10000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Counts::MOST_SHOTS))]
    shots: Option<u64>,
    #[command(flatten)]
    show: ShowArgs,
}

/// How solutions are shown.
#[derive(clap::Args)]
pub(super) struct ShowArgs {
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// List the best N solutions [default: 10 in the table, all in JSON]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,
    /// Also write a page with the solutions, and pictures of the shots beside the prediction
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<()> {
    if io::is_stream(&args.report) && io::is_stream(&args.counts) {
        return Err(UsageError::TwoInputStreams { other: "COUNTS" }.into());
    }
    io::check_outputs(&[&args.report, &args.counts], &args.show.outputs().collect::<Vec<_>>())?;
    let ReportFile { report, readout, job_shots } = io::load(&args.report, ReportFile::parse)?;
    let (bytes, shots) = (io::read(&args.counts)?, args.shots.or(job_shots));
    // A byte-order mark selects UTF-16, which is what PowerShell's `>` writes.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let counts =
        readout.counts(&text, args.keys, shots).map_err(|error| error.in_file(io::name(&args.counts)))?;
    if shots.is_none() && counts.are_from_probabilities() {
        terminal::note(&format!(
            "the file holds probabilities, taken as {} shots; --shots gives the true number",
            counts.shots()
        ));
    }
    args.show.print(&report, &counts, shots)
}

/// What REPORT holds, be it a report or a job file.
struct ReportFile {
    report: Report,
    readout: Readout,
    job_shots: Option<u64>,
}

impl ReportFile {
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

impl ShowArgs {
    /// The files that showing takes, standard output among them if nothing else may go there.
    pub(super) fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.html.as_deref().into_iter().chain(self.json.then_some(Path::new("-")))
    }

    /// Prints the solutions in `counts`. `expected` is the number of shots that were asked for, if it is known.
    pub(super) fn print(&self, report: &Report, counts: &Counts, expected: Option<u64>) -> Result<()> {
        let mut options = DecodeOptions::default();
        options.top = self.top.map(|top| top as usize).or((!self.json).then_some(DEFAULT_TOP));
        options.expected_shots = expected;
        let monitor = terminal::monitor();
        let decoded = report.decode(counts, &options, &monitor)?;
        for warning in &decoded.warnings {
            terminal::warning(&warning.worded(&Flags));
        }
        if let Some(path) = &self.html {
            io::write_all(&[(path, report.html(Some(counts), &monitor)?)])?;
            if io::is_stream(path) {
                return Ok(());
            }
        }
        io::print(&if self.json { io::json(&decoded)? } else { text(&decoded) })
    }
}

fn text(decoded: &Decoded) -> String {
    let head = format!("{}\n{}\n", decoded.tally(), decoded.verdict());
    let parts = [Some(head), ranking(decoded), Some(comparison(decoded))];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

fn ranking(decoded: &Decoded) -> Option<String> {
    let mut rows =
        vec![["Rank", "Objective", "Gain", "Shots", "Share", "Solution"].map(String::from).to_vec()];
    let mut shortened = false;
    for (rank, entry) in decoded.solutions().enumerate() {
        let mut answer = entry.solution.to_string();
        if let Some((end, _)) = answer.char_indices().nth(LONGEST_ANSWER) {
            answer.replace_range(end.., "...");
            shortened = true;
        }
        rows.push(vec![
            (rank + 1).to_string(),
            number(entry.solution.objective),
            format!("{}{}", if entry.gain > 0.0 { "+" } else { "" }, number(entry.gain)),
            entry.count.to_string(),
            percent(entry.count as f64 / decoded.shots as f64),
            answer,
        ]);
    }
    let footer = match decoded.distinct_solutions - decoded.solutions().len() {
        0 if shortened => "--json gives the solutions in full.\n".into(),
        0 => String::new(),
        more => format!("... and {more} more. --top lists more, and --json all in full.\n"),
    };
    (rows.len() > 1).then(|| table(rows, &[0, 1, 2, 3, 4]) + &footer)
}

fn comparison(decoded: &Decoded) -> String {
    type Figure = fn(&ShotShares) -> Option<String>;
    let lines: [(&str, Figure); 5] = [
        ("Feasible", |figures| Some(percent(figures.p_feasible))),
        ("The seed itself", |figures| Some(percent(figures.p_start))),
        ("Better than the seed", |figures| Some(percent(figures.p_better))),
        ("Optimal", |figures| figures.p_optimal.map(percent)),
        ("Mean objective", |figures| figures.mean_objective.map(number)),
    ];
    let columns = [
        ("Measured", Some(&decoded.measured)),
        ("Predicted", decoded.predicted.as_ref()),
        ("With noise", decoded.predicted_noisy.as_ref()),
    ];
    let columns: Vec<_> =
        columns.into_iter().filter_map(|(title, figures)| Some((title, figures?))).collect();
    let mut rows =
        vec![[""].into_iter().chain(columns.iter().map(|(title, _)| *title)).map(String::from).collect()];
    for (label, cell) in lines.into_iter().filter(|(_, cell)| cell(&decoded.measured).is_some()) {
        let cells = columns.iter().map(|(_, figures)| cell(figures).unwrap_or("-".into()));
        rows.push([label.into()].into_iter().chain(cells).collect());
    }
    table(rows, &[1, 2, 3])
}
