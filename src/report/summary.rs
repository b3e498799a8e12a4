//! A report in a few lines for a person.

use super::CERTAIN;
use super::decode::changes;
use super::document::{Outline, Report};
use super::verdict::{ControlVerdict, without_layers};
use crate::ansatz::{Algorithm, Ansatz, Rival};
use crate::base::text::{abridged, count, number, percent, summary_row};
use crate::compile::Protocol;
use crate::problem::{Kind, Sense};
use crate::simulate::{Method, Prediction};

/// The characters of a solution that fit into a line of 100, beside the labels and the marks of what is left out.
pub(crate) const LONGEST_SOLUTION: usize = 76;

/// Which way an objective gets better, in words.
pub(crate) fn direction(sense: Sense) -> &'static str {
    match sense {
        Sense::Max => "higher is better",
        Sense::Min => "lower is better",
    }
}

/// "max-cut, 12 vertices, 30 edges; higher is better".
pub(crate) fn problem(outline: &Outline) -> String {
    format!("{}, {}; {}", outline.kind, problem_size(outline), direction(outline.sense))
}

/// "12 vertices, 30 edges".
pub(crate) fn problem_size(outline: &Outline) -> String {
    let (variables, terms) = match outline.kind {
        Kind::MaxCut | Kind::MaxBisection | Kind::IndependentSet | Kind::VertexCover => {
            (("vertex", "vertices"), Some("edge"))
        }
        Kind::MaxSat => (("variable", "variables"), Some("clause")),
        Kind::Portfolio => (("asset", "assets"), None),
        Kind::Tsp => (("city", "cities"), None),
        Kind::Knapsack => (("item", "items"), None),
        Kind::Polynomial | Kind::BinaryProgram => (("variable", "variables"), Some("term")),
    };
    let mut parts = vec![format!(
        "{} {}",
        outline.variables,
        if outline.variables == 1 { variables.0 } else { variables.1 }
    )];
    parts.extend(terms.map(|noun| count(outline.terms, noun)));
    parts.extend((outline.bits != outline.variables).then(|| count(outline.bits, "bit")));
    parts.join(", ")
}

fn seed(report: &Report) -> String {
    let seed = &report.seed;
    let mut text = format!("{} ({})", number(seed.objective), seed.method);
    if !report.instance.is_feasible(&seed.bits) {
        text += ", but not feasible";
    }
    if let Some(component) = seed.component {
        text += &format!(", in component {component}");
    }
    if let Some(bound) = seed.bound {
        text += &format!("; no solution beats {}", number(bound));
    }
    if !report.ansatz.algorithm.is_seeded() && report.window.is_none() {
        text += "; for comparison only";
    }
    text
}

/// The seed under the user's names.
fn seed_solution(report: &Report) -> String {
    abridged(&report.instance.decode(&report.seed.bits).to_string(), LONGEST_SOLUTION)
}

/// The best known solution, unless it is the seed. A long one is shown as its changes, since its beginning would
/// look like the seed's.
fn best_known_solution(report: &Report) -> Option<String> {
    let problem = &report.instance;
    let seed = problem.decode(&report.seed.bits);
    let best = problem.decode(report.classical.best_known_bits.as_ref()?);
    if best.bits == seed.bits {
        return None;
    }
    let mut text = best.to_string();
    if text.chars().count() > LONGEST_SOLUTION {
        text = format!("from the seed, {}", changes(problem, &seed, &best));
    }
    Some(abridged(&text, LONGEST_SOLUTION))
}

pub(super) fn classical(report: &Report) -> String {
    let known = &report.classical;
    let Some(best) = known.best_known.map(number) else { return "no feasible solution is known".into() };
    let status = if known.proven_optimal { "the optimum" } else { "the best known" };
    format!(
        "local search reaches {}; {status} is {best}",
        known.local_search.map_or("no solution".into(), number)
    )
}

/// "36 moves", or "36 moves in each of 3 Trotter steps".
fn walk(moves: usize, trotter_steps: usize) -> String {
    let moves = count(moves, "move");
    if trotter_steps == 1 { moves } else { format!("{moves} in each of {trotter_steps} Trotter steps") }
}

/// What a baseline has beyond its name.
fn variant(ansatz: &Ansatz, rival: &Rival) -> Option<String> {
    match rival {
        Rival::Warm { epsilon } => Some(format!("ε = {}", number(*epsilon))),
        Rival::Moves { trotter_steps, moves } => {
            Some(format!("mixing by {}", walk(moves.len(), *trotter_steps)))
        }
        Rival::Grover { threshold: Some(cost), .. } => Some(format!("marking costs up to {}", number(*cost))),
        Rival::Grover { .. } if ansatz.algorithm == Algorithm::Qwoa => Some("the complete graph".into()),
        Rival::Cycle { .. } => Some("the cycle".into()),
        Rival::X | Rival::Grover { .. } => None,
    }
}

fn ansatz(report: &Report) -> String {
    let Report { tuning, ansatz, .. } = report;
    let mut parts = match &ansatz.rival {
        None => vec![format!("a walk of {}", walk(tuning.moves, tuning.trotter_steps))],
        Some(rival) => [ansatz.algorithm.to_string()].into_iter().chain(variant(ansatz, rival)).collect(),
    };
    parts.push(count(ansatz.beta.len(), "layer"));
    parts.push(String::from(match tuning.protocol {
        Protocol::Given => "angles as given",
        Protocol::TwoStage => "angles tuned for the walk and then for the layers",
        Protocol::Joint => "angles tuned",
    }));
    let dropped = if tuning.terms_pruned { "; the cost's smallest terms get no gates" } else { "" };
    parts.join(", ") + dropped
}

/// The bits of the circuit, and how many of them are in superposition.
fn scope(report: &Report) -> String {
    let (width, all) = (report.ansatz.start.len(), count(report.problem.bits, "bit"));
    let mut text = match &report.window {
        None => all,
        Some(window) if window.positions.is_empty() => format!("a window of {width} of the {all}"),
        Some(window) => format!("{} places of the tour, in {}", window.positions.len(), count(width, "bit")),
    };
    if let Some(live) = report.prediction.as_ref().and_then(|prediction| prediction.live_bits) {
        text +=
            &format!(", {} in superposition", if live == width { "all".into() } else { live.to_string() });
    }
    text
}

fn circuit(report: &Report) -> Option<String> {
    let facts = &report.circuit;
    let ancillas = facts
        .ancillas
        .filter(|&ancillas| ancillas > 0)
        .map(|ancillas| format!(" ({})", count(ancillas, "ancilla")));
    Some(format!(
        "{}{}, {}, two-qubit depth {}",
        count(facts.qubits?, "qubit"),
        ancillas.unwrap_or_default(),
        count(facts.two_qubit_gates?, "two-qubit gate"),
        facts.two_qubit_depth?
    ))
}

fn target(report: &Report) -> String {
    let facts = &report.circuit;
    let mut parts = vec![facts.target.clone()];
    parts.extend(
        facts.calibration_date.iter().map(|date| format!("calibrated {}", date.get(..10).unwrap_or(date))),
    );
    if facts.noise_scale != 1.0 {
        parts.push(format!("errors times {}", number(facts.noise_scale)));
    }
    parts
        .extend(facts.estimated_fidelity.map(|fidelity| format!("estimated fidelity {}", percent(fidelity))));
    parts.extend(facts.duration.map(|seconds| format!("{:.1} µs", seconds * 1e6)));
    parts.join(", ")
}

fn chances(prediction: &Prediction) -> String {
    let mut parts = vec![format!("{} beat the seed", percent(prediction.p_better))];
    parts.extend(prediction.p_optimal.map(|chance| format!("{} are optimal", percent(chance))));
    parts.extend(
        (prediction.p_feasible < CERTAIN).then(|| format!("{} are feasible", percent(prediction.p_feasible))),
    );
    parts.join(", ")
}

/// [`chances`], and how far they may be off.
fn ideal_chances(prediction: &Prediction) -> String {
    let Some(error) = &prediction.error else { return chances(prediction) };
    // An error that rounds to 0 would claim that the figures are exact.
    let points = (100.0 * error.p_better).max(0.1);
    let source = if prediction.method == Method::Sampled { "samples" } else { "the likeliest strings" };
    format!("{} (estimated from {source}, to ±{points:.1} percentage points)", chances(prediction))
}

/// Where the best string within reach is not known, the controls can still be compared by how often they beat the seed.
fn control_chances(report: &Report) -> Option<String> {
    let controls = report.prediction.as_ref()?.controls.as_ref()?;
    let mut text =
        format!("{} beat the seed for {}", percent(controls.walk.p_better), without_layers(report));
    if let Some(uniform) = &controls.uniform {
        text += &format!(", and {} for a uniform draw", percent(uniform.p_better));
    }
    Some(text)
}

fn choice(report: &Report) -> Option<String> {
    let [first, .., last] = report.candidates.as_slice() else { return None };
    Some(format!(
        "the best of {}, from {} to {} two-qubit gates",
        count(report.candidates.len(), "size"),
        first.two_qubit_gates,
        last.two_qubit_gates
    ))
}

/// The labels of the summary, and their texts.
pub(super) fn rows(report: &Report) -> Vec<(&'static str, String)> {
    let ideal = report.prediction.as_ref();
    let noisy = ideal.and_then(|prediction| prediction.noisy.as_deref());
    let shots = noisy.or(ideal).and_then(|prediction| prediction.shots_to_improve);
    let doubled = ideal.and_then(|prediction| prediction.noisy_doubled.as_deref());
    let doubled =
        doubled.map(|doubled| format!("; at twice the noise, {} beat the seed", percent(doubled.p_better)));
    let verdict = ControlVerdict::of(report);
    let rows = [
        ("Problem", Some(problem(&report.problem))),
        ("Seed", Some(seed(report))),
        ("", Some(seed_solution(report))),
        ("Classically", Some(classical(report))),
        ("", best_known_solution(report)),
        ("Goal", verdict.as_ref().map(ControlVerdict::goal)),
        ("Found in", verdict.as_ref().and_then(ControlVerdict::hits)),
        ("Controls", verdict.as_ref().and_then(ControlVerdict::controls)),
        ("Lift", verdict.as_ref().and_then(ControlVerdict::lift)),
        ("Ideal shots", Some(ideal.map_or_else(|| "not predicted".into(), ideal_chances))),
        ("Noisy shots", noisy.map(|noisy| chances(noisy) + &doubled.unwrap_or_default())),
        ("Controls", if verdict.is_none() { control_chances(report) } else { None }),
        (
            "Shots needed",
            shots.map(|shots| format!("{shots} for a better solution than the seed, with 99% confidence")),
        ),
        ("Searches", Some(scope(report))),
        ("Ansatz", Some(ansatz(report))),
        ("Chosen as", choice(report)),
        ("Target", Some(target(report))),
        ("Circuit", circuit(report).or(Some("none; the figures are from simulation alone".into()))),
    ];
    rows.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

impl Report {
    /// A few lines for a person: the problem, the seed, the circuit and its chances.
    pub fn summary(&self) -> String {
        rows(self).iter().map(|(label, text)| summary_row(label, text)).collect()
    }
}
