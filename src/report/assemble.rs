//! A compilation as a report.

use std::collections::BTreeSet;

use super::document::{CircuitFacts, Outline, Placement, REPORT_FORMAT, Report, digest};
use crate::base::{Front, Library, Notice, Result};
use crate::circuit::Gate;
use crate::compile::Compiled;
use crate::device::Target;
use crate::synthesis::Synthesised;

fn placement(built: &Synthesised) -> Option<Placement> {
    let (layout, circuit) = (built.layout.as_ref()?, built.circuit.on_device()?);
    let edges: BTreeSet<[usize; 2]> = circuit
        .gates
        .iter()
        .filter_map(Gate::pair)
        .map(|(a, b)| [a.min(b).index(), a.max(b).index()])
        .collect();
    let [initial, measured] =
        [&layout.initial, &layout.measured].map(|qubits| qubits.iter().map(|qubit| qubit.index()).collect());
    Some(Placement { initial, measured, edges: edges.into_iter().collect() })
}

/// The target's device, unless its name is enough to find it again.
fn own_device(target: &Target) -> Option<serde_json::Value> {
    let built_in = Target::named(target.name());
    let device =
        target.device().filter(|&device| built_in.as_ref().and_then(Target::device) != Some(device))?;
    serde_json::from_str(&device.to_json()).ok()
}

/// The `earlier` notices, and then `own` in the words of `front`. Both can hold the problem's, which are told once.
pub(crate) fn worded_after(earlier: &[String], own: &[Notice], front: &dyn Front) -> Vec<String> {
    let own = own.iter().map(|notice| notice.worded(front));
    earlier.iter().cloned().chain(own.filter(|notice| !earlier.contains(notice))).collect()
}

impl Compiled {
    fn circuit_facts(&self) -> CircuitFacts {
        let (built, target) = (self.circuit.as_ref().ok(), &self.target);
        let (metrics, noise) = (self.metrics(), built.and_then(|built| built.noise.as_ref()));
        let texts = [("qasm3", self.qasm()), ("qasm2", self.qasm2()), ("ionq_json", self.ionq_json())];
        let files =
            texts.into_iter().filter_map(|(language, text)| Some((language.into(), digest(&text.ok()?))));
        CircuitFacts {
            target: target.name().into(),
            qubits: metrics.map(|metrics| metrics.qubits),
            ancillas: metrics.map(|metrics| metrics.qubits - self.ansatz.start.len()),
            gates: metrics.map(|metrics| metrics.gates),
            depth: metrics.map(|metrics| metrics.depth),
            two_qubit_gates: metrics.map(|metrics| metrics.two_qubit_gates),
            two_qubit_depth: metrics.map(|metrics| metrics.two_qubit_depth),
            estimated_fidelity: noise.map(|noise| noise.fidelity()),
            noise_scale: target.noise_scale(),
            duration: noise.and_then(|noise| noise.duration),
            layout: built.and_then(placement),
            calibration_date: target.calibration_date().map(String::from),
            fractional: self.fractional,
            parametric: self.parametric,
            files: files.collect(),
            device: own_device(target).or_else(|| target.own_characterization()),
        }
    }

    /// The record of this compilation, which can be saved, and which samples the circuit and decodes its shots.
    pub fn report(&self) -> Report {
        self.report_for(&Library, &[])
    }

    /// As [`Compiled::report`], with the warnings and notices in the words of `front`.
    ///
    /// `earlier_notices` come first. They are those from before the compilation, such as the reader's.
    pub fn report_for(&self, front: &dyn Front, earlier_notices: &[String]) -> Report {
        Report {
            format: REPORT_FORMAT,
            problem: Outline {
                penalty: self.problem.penalty().or(self.penalty),
                ..Outline::of(&self.problem)
            },
            seed: self.seed.clone(),
            classical: self.classical.clone(),
            window: self.window.clone(),
            ansatz: self.ansatz.clone(),
            tuning: self.tuning.clone(),
            prediction: self.prediction.clone(),
            circuit: self.circuit_facts(),
            candidates: self.candidates.clone(),
            warnings: self.advice.iter().map(|warning| warning.worded(front)).collect(),
            notices: worded_after(earlier_notices, &self.notices, front),
            timing: self.timing.clone(),
            instance: self.problem.clone(),
        }
    }

    /// [`Compiled::report`] as JSON.
    ///
    /// # Errors
    /// None in this release.
    pub fn report_json(&self) -> Result<String> {
        Ok(self.report().to_json())
    }

    /// A few lines for a person: the problem, the seed, the circuit and its chances.
    pub fn summary(&self) -> String {
        self.report().summary()
    }
}
