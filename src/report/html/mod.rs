//! The HTML report: a verdict in plain words, then pictures.

mod charts;
mod decoded;
mod maps;
pub(crate) mod network;
mod page;

pub(crate) use page::{Body, Page, Section};

use super::verdict::ControlVerdict;
use super::{Counts, DecodeOptions, Report, summary};
use crate::ansatz::Ansatz;
use crate::base::text::{count, number, percent};
use crate::base::{Monitor, Notice, Result};
use crate::compile::{UNLIKELY_TO_SURVIVE, diagram};
use crate::problem::Solution;

/// The solutions in the table, and the characters of each.
const LISTED: usize = 10;
const LONGEST_ANSWER: usize = 240;

impl Report {
    /// A page with a verdict and pictures, and with the solutions in `counts` if there are any. It is one file that
    /// needs no network.
    ///
    /// # Errors
    /// If the counts are not of this circuit, or if the call is cancelled.
    pub fn html(&self, counts: Option<&Counts>, monitor: &Monitor) -> Result<String> {
        let options = DecodeOptions { top: Some(LISTED), ..DecodeOptions::default() };
        let decoded = counts.map(|counts| self.decode(counts, &options, monitor)).transpose()?;
        let measured = decoded.as_ref().and_then(|decoded| decoded.solutions().next());
        let facts = summary::rows(self).into_iter().map(|(label, text)| vec![label.into(), text]);
        let sections = [
            decoded.as_ref().map(decoded::comparison),
            decoded.as_ref().and_then(decoded::solutions),
            charts::against_controls(self)?,
            Some(Section { heading: "Facts", caption: String::new(), body: Body::Facts(facts.collect()) }),
            charts::distribution(self, counts, monitor)?,
            best_solution(self, measured.as_ref().map(|best| &best.solution))?,
            charts::front(self)?,
            charts::landscape(self)?,
            maps::device(self)?,
            circuit(self),
        ];
        let mut page = Page {
            title: format!("{}: {}", self.problem.kind, summary::problem_size(self)),
            verdict: verdict(self),
            warnings: self.warnings.clone(),
            sections: sections.into_iter().flatten().collect(),
            notices: self.notices.clone(),
        };
        if let Some(decoded) = &decoded {
            page.verdict.splice(..0, decoded.findings());
            page.warnings.extend(decoded.warnings.iter().map(Notice::to_string));
        }
        page.render()
    }
}

/// What the layers add to the controls.
fn lift(report: &Report) -> Option<String> {
    let verdict = ControlVerdict::of(report)?;
    let lift = verdict.lift().map(|lift| format!(" So the circuit has {lift}."));
    Some(format!(
        "The goal is {}. The circuit finds it in {}. The controls, which a laptop can run, have the chances {}.{}",
        verdict.goal(),
        verdict.hits()?,
        verdict.controls()?,
        lift.unwrap_or_default()
    ))
}

/// The lift, the seed, the chance to beat it, the shots needed, and whether the circuit survives.
fn verdict(report: &Report) -> Vec<String> {
    let standing = if report.instance.is_feasible(&report.seed.bits) { "" } else { ", but is not feasible" };
    let seed = format!(
        "The seed scores {}{standing}. Without a quantum computer, {}.",
        number(report.seed.objective),
        summary::classical(report)
    );
    let chance = report.prediction.as_ref().map_or("The circuit is too large to predict.".into(), |ideal| {
        let mut text =
            format!("Without noise, {} of the shots should beat the seed", percent(ideal.p_better));
        text.extend(ideal.noisy.iter().map(|noisy| format!(", and with noise {}", percent(noisy.p_better))));
        match ideal.noisy.as_deref().unwrap_or(ideal).shots_to_improve {
            Some(shots) => {
                format!("{text}. It takes {} to see that with 99% confidence.", count(shots as usize, "shot"))
            }
            None => text + ". More shots are not expected to help.",
        }
    });
    let target = &report.circuit.target;
    let survival = match (report.circuit.two_qubit_gates, report.circuit.estimated_fidelity) {
        (None, _) => "This algorithm has no circuit for this problem; it was only simulated.".into(),
        (Some(gates), None) => format!(
            "The circuit has {}. The target {target} has no error rates, so compile for a device to see whether it survives.",
            count(gates, "two-qubit gate")
        ),
        (Some(gates), Some(fidelity)) => format!(
            "The circuit {} on {target}: it has {} and an estimated fidelity of {}.",
            if fidelity < UNLIKELY_TO_SURVIVE { "is unlikely to survive" } else { "should survive" },
            count(gates, "two-qubit gate"),
            percent(fidelity)
        ),
    };
    lift(report).into_iter().chain([seed, chance, survival]).collect()
}

fn answer(solution: &Solution) -> String {
    let text = solution.to_string();
    text.char_indices().nth(LONGEST_ANSWER).map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]))
}

/// The best solution that was measured, or else the best that is known, drawn where it can be.
fn best_solution(report: &Report, measured: Option<&Solution>) -> Result<Option<Section>> {
    let reached = report.prediction.as_ref().and_then(|prediction| prediction.best_bits.as_ref());
    let reached = reached.map(|bits| report.instance.decode(&report.lift(bits)));
    let known = report.classical.best_known_bits.as_ref().map(|bits| report.instance.decode(bits));
    let (heading, best) = match (measured, &reached, &known) {
        (Some(best), ..) => ("The best measured solution", best),
        (None, Some(best), _) => ("The best solution within the circuit's reach", best),
        (None, None, Some(best)) if best.feasible => ("The best known solution", best),
        _ => return Ok(None),
    };
    let (legend, body) = if let Some(graph) = report.instance.graph() {
        maps::on_graph(report, graph, &best.bits)?
    } else if let Some(tsp) = report.instance.as_tsp() {
        maps::tour(report, tsp, &best.bits)?
    } else {
        (String::new(), Body::Facts(vec![vec!["Solution".into(), answer(best)]]))
    };
    Ok(Some(Section {
        heading,
        caption: format!("Its objective is {}. {legend}", number(best.objective)),
        body,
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
    Some(Section {
        heading: "The circuit",
        caption: format!("In the algorithm's own gates, before they are lowered for the target{part}."),
        body: Body::Text(diagram(&beginning, report.circuit.parametric)),
    })
}
