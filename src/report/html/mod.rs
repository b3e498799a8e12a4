//! The HTML report: a verdict in plain words, then pictures.

mod charts;
mod chip;
mod decoded;
pub(crate) mod glossary;
mod maps;
mod network;
mod page;
mod placement;

pub(crate) use chip::ChipPicture;
pub(crate) use network::{Marker, PALE};
pub(crate) use page::{Body, Fact, Page, Section};

use super::verdict::ControlVerdict;
use super::{Counts, DecodeOptions, Report, summary};
use crate::ansatz::Ansatz;
use crate::base::text::{abridged, count, number, percent};
use crate::base::{Monitor, Notice, Result};
use crate::compile::{UNLIKELY_TO_SURVIVE, diagram};
use crate::problem::Solution;

/// The solutions in the table.
const LISTED_SOLUTIONS: usize = 10;
/// The characters of a solution that a page spells out: a dozen lines on a laptop.
const LONGEST_ANSWER: usize = 1000;

impl Report {
    /// A page with a verdict and pictures, and with the solutions in `counts` if there are any. It is one file that
    /// needs no network.
    ///
    /// # Errors
    /// If the counts are not of this circuit, or if the call is cancelled.
    pub fn html(&self, counts: Option<&Counts>, monitor: &Monitor) -> Result<String> {
        let options = DecodeOptions { top: Some(LISTED_SOLUTIONS), ..DecodeOptions::default() };
        let decoded = counts.map(|counts| self.decode(counts, &options, monitor)).transpose()?;
        let measured = decoded.as_ref().and_then(|decoded| decoded.solutions().next());
        let facts = summary::rows(self).into_iter().map(|(label, text)| Fact::new(label, text));
        let sections = [
            charts::against_controls(self, decoded.as_ref())?,
            decoded.as_ref().map(decoded::comparison),
            best_solution(self, measured.as_ref().map(|best| &best.solution))?,
            decoded.as_ref().and_then(decoded::solutions),
            charts::distribution(self, counts, monitor)?,
            Some(Section::new("Facts", "", Body::Facts(facts.collect()))),
            charts::sizes(self)?,
            charts::landscape(self)?,
            maps::device(self)?,
            circuit(self),
            Some(words(self)),
        ];
        let mut warnings = self.warnings.clone();
        warnings.extend(decoded.iter().flat_map(|decoded| &decoded.warnings).map(Notice::to_string));
        // Once there are shots, they are the news. The prediction stands beside them in a table.
        let verdict = match &decoded {
            Some(decoded) => decoded::verdict(decoded).into_iter().chain([seed(self)]).collect(),
            None => lift(self).into_iter().chain([seed(self), chance(self), survival(self)]).collect(),
        };
        Page {
            title: format!("{}: {}", self.problem.kind, summary::problem_size(&self.problem)),
            verdict,
            warnings,
            sections: sections.into_iter().flatten().collect(),
            notices: self.notices.clone(),
        }
        .render()
    }
}

/// What the layers add to the controls.
fn lift(report: &Report) -> Vec<Fact> {
    let Some(verdict) = ControlVerdict::of(report) else { return Vec::new() };
    let Some((hits, controls)) = verdict.hits().zip(verdict.controls()) else { return Vec::new() };
    let mut facts = vec![
        Fact::new("Goal", format!("The goal is {}. The circuit finds it in {hits}.", verdict.goal())),
        Fact::new("Controls", format!("Without the layers, a laptop has the chances {controls}.")),
    ];
    facts.extend(verdict.lift().map(|lift| Fact::new("Lift", format!("The circuit has {lift}."))));
    facts
}

fn seed(report: &Report) -> Fact {
    let standing = if report.instance.is_feasible(&report.seed.bits) { "" } else { ", but is not feasible" };
    let (objective, classical) = (number(report.seed.objective), summary::classical(report));
    Fact::new(
        "Seed",
        format!("The seed scores {objective}{standing}. Without a quantum computer, {classical}."),
    )
}

/// The chance to beat the seed, and the shots that it takes.
fn chance(report: &Report) -> Fact {
    let Some(ideal) = &report.prediction else {
        return Fact::new("Shots", "The circuit is too large to predict.");
    };
    let mut text = format!("Without noise, {} of the shots should beat the seed", percent(ideal.p_better));
    if let Some(noisy) = &ideal.noisy {
        text += &format!(", and with noise {}", percent(noisy.p_better));
    }
    text += &match ideal.noisy.as_deref().unwrap_or(ideal).shots_to_improve {
        Some(shots) => {
            format!(". It takes {} to get such a one with 99% confidence.", count(shots as usize, "shot"))
        }
        None => ". More shots are not expected to help.".into(),
    };
    Fact::new("Shots", text)
}

fn survival(report: &Report) -> Fact {
    let target = &report.circuit.target;
    let text = match (report.circuit.two_qubit_gates, report.circuit.estimated_fidelity) {
        (None, _) => "This algorithm has no circuit for this problem; it was only simulated.".into(),
        (Some(gates), None) => format!(
            "It has {}. The target {target} has no error rates, so compile for a device to see whether it survives.",
            count(gates, "two-qubit gate")
        ),
        (Some(gates), Some(fidelity)) => format!(
            "It {} on {target}: it has {} and an estimated fidelity of {}.",
            if fidelity < UNLIKELY_TO_SURVIVE { "is unlikely to survive" } else { "should survive" },
            count(gates, "two-qubit gate"),
            percent(fidelity)
        ),
    };
    Fact::new("Circuit", text)
}

/// A solution under the user's names, cut short if it is very long.
pub(crate) fn answer(label: &str, text: &str) -> Fact {
    Fact::new(label, abridged(text, LONGEST_ANSWER))
}

/// The best solution that was measured, or else the best that is known, drawn where it can be.
fn best_solution(report: &Report, measured: Option<&Solution>) -> Result<Option<Section>> {
    let reached = report.prediction.as_ref().and_then(|prediction| prediction.best_bits.as_ref());
    let reached = reached.map(|bits| report.instance.decode(&report.problem_bits(bits)));
    let known = report.classical.best_known_bits.as_ref().map(|bits| report.instance.decode(bits));
    let (heading, best) = match (measured, &reached, &known) {
        (Some(best), ..) => ("The best measured solution", best),
        (None, Some(best), _) => ("The best solution within the circuit's reach", best),
        (None, None, Some(best)) if best.feasible => ("The best known solution", best),
        _ => return Ok(None),
    };
    let drawing = if let Some(graph) = report.instance.graph() {
        Some(maps::on_graph(report, graph, &best.bits)?)
    } else if let Some(tsp) = report.instance.as_tsp() {
        Some(maps::tour(report, tsp, &best.bits)?)
    } else {
        None
    };
    let caption = format!("Its objective is {}.", number(best.objective));
    let answer = Body::Facts(vec![answer("Solution", &best.to_string())]);
    Ok(Some(match drawing {
        Some(maps::Drawing { legend, svg }) => {
            Section::new(heading, format!("{caption} {legend}"), Body::Picture(svg)).and(answer)
        }
        None => Section::new(heading, caption, answer),
    }))
}

fn circuit(report: &Report) -> Option<Section> {
    report.circuit.two_qubit_gates?;
    let first = |angles: &[f64]| angles.iter().copied().take(1).collect();
    let ansatz = &report.ansatz;
    let beginning = Ansatz { beta: first(&ansatz.beta), gamma: first(&ansatz.gamma), ..ansatz.clone() };
    let part = if ansatz.beta.len() > 1 {
        format!(", with the first of its {} layers", ansatz.beta.len())
    } else {
        String::new()
    };
    let mut caption =
        format!("In the algorithm's own gates, before they are turned into the target's{part}.");
    if ansatz.rival.is_none() {
        caption += " The seed is prepared, and the walk spreads it. A layer then adds the objective's phases, walks \
                    back, turns the seed's phase by the gate P, and walks again.";
    }
    caption += " Steps are numbered, and M is the measurement.";
    Some(Section::new("The circuit", caption, Body::Diagram(diagram(&beginning, report.circuit.parametric))))
}

fn words(report: &Report) -> Section {
    let mut words = vec![glossary::SEED, glossary::SHOT];
    if report.window.is_some() {
        words.push(glossary::WINDOW);
    }
    if report.ansatz.rival.is_none() {
        words.push(glossary::WALK);
    }
    words.extend([glossary::LAYER, glossary::CONTROL, glossary::LIFT]);
    if report.circuit.estimated_fidelity.is_some() {
        words.push(glossary::FIDELITY);
    }
    glossary::section(&words)
}
