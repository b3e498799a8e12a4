//! A parsed file against its report.

use super::parse::{Format, Parsed};
use crate::ansatz::Ansatz;
use crate::base::text::{count, number, quoted};
use crate::base::{Error, Result};
use crate::circuit::simulator::{self, Binding};
use crate::circuit::{Circuit, Parameter};
use crate::report::Report;
use crate::simulate::{self, Limits};

/// The largest total variation distance that counts as rounding.
const TOLERANCE: f64 = 1e-8;

/// The same for a predicted figure, as a share of its range.
const FIGURE_TOLERANCE: f64 = 1e-6;

/// How far the comparison of distributions got without finding a fault.
#[derive(Debug)]
pub(crate) enum Simulation {
    Agrees {
        distance: f64,
        tolerance: f64,
        /// The figures of the prediction that were checked too.
        figures: Vec<&'static str>,
    },
    /// With the limit that was reached.
    TooLarge(Error),
}

fn mismatch(what: String) -> Error {
    Error::input(format!("{what}; use the circuit and the report of one compilation"))
}

/// Everything that needs no simulation: bits, parameters, the target's rules, and the stated size.
pub(crate) fn check_structure(report: &Report, parsed: &Parsed) -> Result<()> {
    let (facts, bits, measured) = (&report.circuit, report.ansatz.start.len(), &parsed.circuit.measured);
    let (Some(qubits), Some(gates), Some(depth)) =
        (facts.qubits, facts.two_qubit_gates, facts.two_qubit_depth)
    else {
        return Err(mismatch(format!(
            "the report is of a {} run that has no circuit",
            report.ansatz.algorithm
        )));
    };
    if measured.len() < bits || measured.len() > bits && parsed.format != Format::IonqJson {
        return Err(mismatch(format!(
            "it measures {}, and the report has {bits}",
            count(measured.len(), "bit")
        )));
    }
    let layers = report.ansatz.beta.len();
    let beyond =
        |(_, Parameter::Beta(layer) | Parameter::Gamma(layer)): &&(String, _)| *layer as usize >= layers;
    if let Some((name, _)) = parsed.parameters.iter().find(beyond) {
        return Err(mismatch(format!(
            "it has the input {}, and the report has {}",
            quoted(name),
            count(layers, "layer")
        )));
    }
    parsed.check_target(&report.target()?, facts.fractional)?;
    let sizes = [
        ("number of qubits", parsed.metrics.qubits, qubits),
        ("number of two-qubit gates", parsed.metrics.two_qubit_gates, gates),
        ("two-qubit depth", parsed.metrics.two_qubit_depth, depth),
    ];
    if let Some((what, found, stated)) = sizes.into_iter().find(|(_, found, stated)| found != stated) {
        return Err(mismatch(format!("its {what} is {found}, and the report states {stated}")));
    }
    if let Some(layout) = &facts.layout
        && !measured.iter().map(|qubit| qubit.index()).eq(layout.measured.iter().copied())
    {
        return Err(mismatch("it measures other qubits than the report's layout states".into()));
    }
    Ok(())
}

/// Simulates a file that passed [`check_structure`], with the report's values for its parameters.
pub(crate) fn check_distribution(report: &Report, parsed: Parsed, limits: &Limits) -> Result<Simulation> {
    let ansatz = &report.ansatz;
    let mut circuit: Circuit = parsed.circuit;
    circuit.measured.truncate(ansatz.start.len());
    let binding = Binding { beta: &ansatz.beta, gamma: &ansatz.gamma };
    // The rest holds the lists of outcomes.
    let gate_limits = simulator::Limits { memory: limits.memory / 4, ..simulator::Limits::default() };
    let both = simulator::distribution(&circuit, binding, &gate_limits)
        .and_then(|found| Ok((found, simulate::distribution(ansatz, limits)?)));
    let (found, expected) = match both {
        Ok(both) => both,
        Err(limit) => return Ok(Simulation::TooLarge(limit)),
    };
    let (distance, tolerance) = (simulator::distance(&found, &expected), tolerance(ansatz));
    if distance > tolerance || distance.is_nan() {
        return Err(mismatch(format!(
            "its outcomes are not those of the report's ansatz: their total variation distance is \
             {distance:.1e}, and the tolerance {tolerance:.0e}"
        )));
    }
    Ok(Simulation::Agrees { distance, tolerance, figures: check_figures(report, &found, tolerance)? })
}

/// A bound on the size of the cost.
fn cost_scale(ansatz: &Ansatz) -> f64 {
    ansatz.cost.terms().iter().map(|term| term.coefficient.abs()).sum()
}

/// Phases of millions of radians carry a rounding error of their own. Past 0.001 nothing is left to verify.
fn tolerance(ansatz: &Ansatz) -> f64 {
    let phase = cost_scale(ansatz) * ansatz.gamma.iter().map(|gamma| gamma.abs()).sum::<f64>();
    (64.0 * f64::EPSILON * phase).clamp(TOLERANCE, 1e-3)
}

/// Compares an exact prediction with the file's outcomes, and names the figures that it could compare.
fn check_figures(report: &Report, outcomes: &[(u64, f64)], slack: f64) -> Result<Vec<&'static str>> {
    let Some(prediction) = report.prediction.as_ref().filter(|prediction| prediction.is_exact()) else {
        return Ok(Vec::new());
    };
    let ansatz = &report.ansatz;
    let start = ansatz.start.to_index();
    let p_start = outcomes.iter().find(|&&(outcome, _)| outcome == start).map_or(0.0, |&(_, chance)| chance);
    let mut figures = vec![("p_start", p_start, prediction.p_start, 1.0)];
    if let Some(stated) = prediction.mean.filter(|_| !report.tuning.terms_pruned) {
        figures.push(("mean", mean_cost(ansatz, outcomes), stated, cost_scale(ansatz)));
    }
    let check = |(name, found, stated, scale): (&'static str, f64, f64, f64)| {
        if (found - stated).abs() <= (FIGURE_TOLERANCE + slack) * scale {
            return Ok(name);
        }
        Err(mismatch(format!("its {name} is {}, and the report predicts {}", number(found), number(stated))))
    };
    figures.into_iter().map(check).collect()
}

fn mean_cost(ansatz: &Ansatz, outcomes: &[(u64, f64)]) -> f64 {
    let chance_of_all = |bits: &[usize]| -> f64 {
        let mask = bits.iter().fold(0u64, |mask, bit| mask | 1 << bit);
        outcomes.iter().map(|&(outcome, chance)| if outcome & mask == mask { chance } else { 0.0 }).sum()
    };
    ansatz.cost.terms().iter().map(|term| term.coefficient * chance_of_all(&term.bits)).sum()
}
