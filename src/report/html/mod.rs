//! The HTML report: a verdict in plain words, then pictures.

mod charts;
mod maps;
mod network;
mod page;

pub(crate) use page::{Body, Page, Section};

use super::counts::Counts;
use super::decode::Decoded;
use super::{Report, summary};
use crate::ansatz::Ansatz;
use crate::base::Result;
use crate::base::text::{count, number, percent};
use crate::compile::{UNLIKELY_TO_SURVIVE, diagram};
use crate::problem::Solution;

/// The solutions in the table, and the characters of each.
const LISTED: usize = 10;
const LONGEST_ANSWER: usize = 240;

/// The page for a compilation, and for its shots once there are some.
pub(crate) fn of(report: &Report, counts: Option<&Counts>) -> Result<String> {
    let decoded = counts.map(|counts| Decoded::new(report, counts, LISTED));
    let measured = decoded.as_ref().and_then(|decoded| decoded.solutions.first()).map(|best| &best.solution);
    let facts = summary::rows(report).into_iter().map(|(label, text)| vec![label.into(), text]);
    let sections = [
        decoded.as_ref().and_then(solutions),
        Some(Section { heading: "Facts", caption: String::new(), body: Body::Facts(facts.collect()) }),
        charts::distribution(report, counts)?,
        best_solution(report, measured)?,
        charts::front(report)?,
        charts::landscape(report)?,
        maps::device(report)?,
        circuit(report),
    ];
    let mut warnings = report.warnings.clone();
    warnings.extend(decoded.iter().flat_map(|decoded| decoded.warnings.clone()));
    Page {
        title: format!("{}: {}", report.problem.kind, summary::problem_size(report)),
        verdict: decoded
            .iter()
            .flat_map(|decoded| [decoded.tally(), decoded.verdict()])
            .chain(verdict(report))
            .collect(),
        warnings,
        sections: sections.into_iter().flatten().collect(),
        notices: report.notices.clone(),
    }
    .render()
}

/// The seed, the chance to beat it, the shots needed, and whether the circuit survives.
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
    vec![seed, chance, survival]
}

fn answer(solution: &Solution) -> String {
    let text = solution.to_string();
    text.char_indices().nth(LONGEST_ANSWER).map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]))
}

fn solutions(decoded: &Decoded) -> Option<Section> {
    let heads = ["Objective", "Gain", "Shots", "Solution"].map(String::from).to_vec();
    let rows = decoded.solutions.iter().map(|ranked| {
        vec![
            number(ranked.solution.objective),
            number(ranked.gain),
            ranked.count.to_string(),
            answer(&ranked.solution),
        ]
    });
    (!decoded.solutions.is_empty()).then(|| Section {
        heading: "Measured solutions",
        caption: format!(
            "The best {} of {}. The gain is over the seed.",
            decoded.solutions.len(),
            decoded.distinct_solutions
        ),
        body: Body::Table([heads].into_iter().chain(rows).collect()),
    })
}

/// The best solution that was measured, or else the best that is known, drawn where it can be.
fn best_solution(report: &Report, measured: Option<&Solution>) -> Result<Option<Section>> {
    let known = report.classical.best_known_bits.as_ref().map(|bits| report.instance.decode(bits));
    let (heading, best) = match (measured, &known) {
        (Some(best), _) => ("The best measured solution", best),
        (None, Some(best)) if best.feasible => ("The best known solution", best),
        _ => return Ok(None),
    };
    let words = || (String::new(), Body::Facts(vec![vec!["Solution".into(), answer(best)]]));
    let (legend, body) = maps::solution(report, &best.bits)?.unwrap_or_else(words);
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
