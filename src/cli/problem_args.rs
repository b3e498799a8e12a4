//! The arguments that say how to read a problem, shared by the commands that read one.

use std::ops::RangeInclusive;
use std::path::Path;

use cbqoa::text::{file_text, summary_row};
use cbqoa::{Format, Kind, ReadOptions, Reading, Sense, Vartype};

use super::error::Result;
use super::flags::Flags;
use super::io;

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub(super) struct ProblemArgs {
    /// The kind of problem [default: max-cut for a graph, else the file's own]
    #[arg(long, value_name = "KIND")]
    pub(super) problem: Option<Kind>,
    /// The file's format [default: recognised from the content]
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// The file's text encoding, such as windows-1251 or gbk [default: recognised]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The attribute or column that holds the edges' weights [default: weight]
    #[arg(long, value_name = "NAME")]
    weight: Option<String>,
    /// What a polynomial's variables are, where the file does not say [default: binary]
    #[arg(long)]
    vartype: Option<Vartype>,
    /// Minimise or maximise a polynomial or a binary program [default: as its format says]
    #[arg(long)]
    sense: Option<Sense>,
    /// Which of the file's instances to read, counted from 1 [default: 1]
    #[arg(long, value_name = "K")]
    instance: Option<usize>,
    /// A portfolio's long positions less its short ones
    #[arg(long, value_name = "A")]
    budget: Option<i64>,
    /// A portfolio's weight on variance, from 0 (return alone) to 1 (variance alone) [default: 0.5]
    #[arg(long, value_name = "L")]
    risk: Option<f64>,
    /// Allow only solutions with K ones, or with A to B ones, both included
    #[arg(long, value_name = "K|A..B", value_parser = ones)]
    ones: Option<RangeInclusive<usize>>,
    /// The weight of a broken constraint [default: one that is provably large enough]
    #[arg(long, value_name = "WEIGHT")]
    penalty: Option<f64>,
}

fn ones(text: &str) -> std::result::Result<RangeInclusive<usize>, &'static str> {
    let (least, most) = text.split_once("..=").or_else(|| text.split_once("..")).unwrap_or((text, text));
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most)) if least <= most => Ok(least..=most),
        _ => Err("give a count such as 4, or a rising range such as 2..5"),
    }
}

impl ProblemArgs {
    pub(super) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.problem = self.problem;
        options.format = self.format;
        options.encoding = self.encoding.clone();
        options.weight = self.weight.clone();
        options.vartype = self.vartype;
        options.sense = self.sense;
        options.instance = self.instance;
        options.budget = self.budget;
        options.risk = self.risk;
        options.ones = self.ones.clone();
        options.penalty = self.penalty;
        options
    }

    /// Reads the file at `path`, or standard input for `-`. The caller shows the notices.
    pub(super) fn load(&self, path: &Path) -> Result<Reading> {
        io::load(path, |bytes| cbqoa::read(bytes, &self.options()))
    }
}

/// The reader's notices, in the command line's words.
pub(super) fn notices(reading: &Reading) -> Vec<String> {
    reading.notices().iter().map(|notice| notice.worded(&Flags)).collect()
}

/// The summary's first line, which says what the file was read as.
pub(super) fn read_line(path: &Path, reading: &Reading) -> String {
    summary_row("Read", &format!("{} as {}", io::name(path), reading.description()))
}

/// The file that an argument such as `@seed.txt` names.
pub(super) fn solution_file(argument: &str) -> Option<&Path> {
    argument.strip_prefix('@').map(Path::new)
}

/// A solution as an argument gives it: itself, or the contents of a file for `@FILE`.
pub(super) fn solution_text(argument: &str) -> Result<String> {
    match solution_file(argument) {
        Some(path) => Ok(file_text(&io::read(path)?).into_owned()),
        None => Ok(argument.into()),
    }
}
