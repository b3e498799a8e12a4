//! The `inspect` command.

use std::path::PathBuf;

use cbqoa::text::{abridged, count, fact_row, number};
use cbqoa::{Kind, Outline, Problem, Reading, Sense, Solution};
use serde::Serialize;

use super::error::{Result, UsageError};
use super::flags::Flags;
use super::problem_args::{self, ProblemArgs};
use super::{io, terminal};

/// How many of the variables' names are shown.
const NAMES_SHOWN: usize = 8;
/// The characters of a solution that are shown, which is a few lines. --json has the whole.
const LONGEST_SOLUTION: usize = 400;

/// Show what was read from a problem file, and score a solution
#[derive(clap::Args)]
#[command(before_help = "Examples:
  cbqoa-compile inspect graph.txt --problem max-bisection --solution 000111010110
  cbqoa-compile inspect prices.csv --budget 2 --json")]
pub(super) struct Args {
    /// The problem file, or - for standard input
    file: PathBuf,
    /// A solution to score: bits with bit 0 first, names (Oslo,Riga), values (a=3,b=2), a tour (1,4,2,3) or @FILE
    #[arg(long, value_name = "S")]
    solution: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(Serialize)]
struct Inspection<'a> {
    problem: Outline,
    file_format: String,
    read_as: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<ScoredSolution>,
    /// The reader's notices, under the name that scripts know.
    warnings: &'a [String],
}

#[derive(Serialize)]
struct ScoredSolution {
    #[serde(flatten)]
    solution: Solution,
    /// Why it is infeasible.
    #[serde(skip_serializing_if = "Option::is_none")]
    violation: Option<String>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let reading = args.problem.load(&args.file)?;
    let notices = problem_args::notices(&reading);
    let read_as = reading.description().into();
    let Reading { problem, format, .. } = reading;
    for notice in &notices {
        terminal::note(notice);
    }
    let solution = args.solution.map(|text| score(&problem, &text)).transpose()?;
    let inspection = Inspection {
        problem: Outline::of(&problem),
        file_format: format.to_string(),
        read_as,
        solution,
        warnings: &notices,
    };
    io::print(&if args.json { io::json(&inspection)? } else { describe(&problem, &inspection) })
}

fn score(problem: &Problem, text: &str) -> Result<ScoredSolution> {
    let text = problem_args::solution_text(text)?;
    let solution = problem.evaluate(&text).map_err(|cause| UsageError::BadSolution { cause })?;
    Ok(ScoredSolution { violation: solution.violation().map(|reason| reason.worded(&Flags)), solution })
}

/// What a kind calls its variables and its terms.
fn nouns(kind: Kind) -> (&'static str, &'static str) {
    match kind {
        Kind::MaxCut | Kind::MaxBisection | Kind::IndependentSet | Kind::VertexCover => ("Vertices", "Edges"),
        Kind::MaxSat => ("Variables", "Clauses"),
        Kind::Portfolio => ("Assets", "Covariances"),
        Kind::Tsp => ("Cities", "Distances"),
        Kind::Knapsack => ("Items", "Terms"),
        _ => ("Variables", "Terms"),
    }
}

fn describe(problem: &Problem, inspection: &Inspection) -> String {
    let Outline { kind, variables, bits, terms, sense, penalty, .. } = inspection.problem;
    let (variables_noun, terms_noun) = nouns(kind);
    let mut names: Vec<String> = (0..NAMES_SHOWN).map_while(|index| problem.name(index)).collect();
    names.extend((variables > NAMES_SHOWN).then(|| "...".into()));
    let slack = match bits - problem.variable_bits() {
        0 => String::new(),
        slack => format!(", with {}", count(slack, "slack bit")),
    };
    let mut rows = vec![
        ("Format", inspection.file_format.clone()),
        ("Read as", inspection.read_as.clone()),
        ("Problem", format!("{kind}, {}", if sense == Sense::Max { "maximised" } else { "minimised" })),
        (variables_noun, format!("{variables} ({})", names.join(", "))),
        (terms_noun, terms.to_string()),
        ("Bits", format!("{bits}{slack}")),
    ];
    rows.extend(penalty.map(|penalty| ("Penalty", number(penalty))));
    if let Some(ScoredSolution { solution, violation }) = &inspection.solution {
        rows.push(("Solution", abridged(&solution.to_string(), LONGEST_SOLUTION)));
        rows.push(("Objective", number(solution.objective)));
        rows.push(("Feasible", violation.as_ref().map_or("yes".into(), |reason| format!("no: {reason}"))));
    }
    rows.iter().map(|(label, value)| fact_row(label, value)).collect()
}
