//! How `decode`, `results` and `submit --wait` show the solutions in counts.

use std::path::{Path, PathBuf};

use cbqoa::text::table;
use cbqoa::{Counts, DecodeOptions, Decoded, Report};

use super::error::Result;
use super::flags::Flags;
use super::{io, terminal};

/// The solutions in the table, unless --top says otherwise.
const DEFAULT_TOP: usize = 10;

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
        if self.json { io::stream(|out| decoded.write_json(out)) } else { io::print(&text(&decoded)) }
    }
}

fn text(decoded: &Decoded) -> String {
    let mut text = decoded.findings().join("\n") + "\n\n";
    if decoded.distinct_solutions > 0 {
        let rows = decoded.ranking();
        let is_shortened = rows.iter().flatten().any(|cell| cell.contains("..."));
        text += &table(rows, &[0, 1, 2, 3, 4]);
        text += &match decoded.distinct_solutions - decoded.solutions().len() {
            0 if is_shortened => "--json gives the solutions in full.\n\n".into(),
            0 => "\n".into(),
            more => format!("... and {more} more. --top lists more, and --json all in full.\n\n"),
        };
    }
    let rows = decoded.comparison();
    let figures: Vec<usize> = (1..rows[0].len()).collect();
    text + &table(rows, &figures)
}
