//! Warnings for someone who is about to pay for shots.

use super::job::Job;
use super::knowledge::same;
use super::outcome::{Classical, Prediction, Seed};
use crate::base::text::percent;
use crate::device::Noise;
use crate::tune::Objective;

/// Below this fidelity most of what a device returns is noise.
pub(crate) const UNLIKELY_TO_SURVIVE: f64 = 0.1;

pub(super) fn warnings(
    job: &Job,
    seed: &Seed,
    classical: &Classical,
    prediction: Option<&Prediction>,
    noise: Option<&Noise>,
) -> Vec<String> {
    let (algorithm, mut warnings) = (job.options.algorithm, Vec::new());
    if let Some(prediction) =
        prediction.filter(|prediction| algorithm.needs_penalty() && prediction.p_feasible < 0.1)
    {
        warnings.push(format!(
            "only {} of the shots are feasible; try more --layers, another --penalty, or --algorithm alternating",
            percent(prediction.p_feasible)
        ));
    }
    let is_optimal = job.problem.is_feasible(&seed.bits)
        && classical.optimum().is_some_and(|best| same(seed.objective, best));
    if classical.best_known.is_none() {
        warnings.push(
            "neither the seeder nor the simulator met a feasible solution, and there may be none; \
             check the constraints, or give a --start"
                .into(),
        );
    } else if algorithm.is_seeded() && is_optimal {
        warnings.push(
            "the seed is already optimal, so no shot can beat it; to see the circuit at work, \
             try --seeder random, another --rng-seed or a --start of your own"
                .into(),
        );
    } else if let Some(prediction) = prediction.filter(|_| algorithm.is_seeded()) {
        warnings.extend(weak_search(prediction, job.method.objective));
    }
    if let Some(fidelity) = noise.map(Noise::fidelity).filter(|&fidelity| fidelity < UNLIKELY_TO_SURVIVE) {
        warnings.push(format!(
            "the circuit is unlikely to survive: its estimated fidelity is {}; \
             leave its size to the compiler, or set --max-two-qubit-gates",
            percent(fidelity)
        ));
    }
    let noise_helps = |ideal: &Prediction| {
        ideal.noisy.as_ref().is_some_and(|noisy| noisy.p_better > (ideal.p_better + 0.005).max(0.5))
    };
    if prediction.is_some_and(noise_helps) {
        warnings.push(
            "even noise beats this seed, so doing so says nothing about the device; \
             compare the mean objective instead, or try --seeder local-search"
                .into(),
        );
    }
    if prediction.is_none() {
        warnings.push("the circuit is too large to simulate, so nothing is predicted; try a smaller --qubits or a larger --max-memory".into());
    }
    warnings
}

fn weak_search(prediction: &Prediction, objective: Objective) -> Option<String> {
    let tuning = if objective == Objective::Improve { "" } else { "--objective improve, " };
    let advice = format!("try {tuning}more --qubits or --layers, or another seed");
    if prediction.p_start > 0.95 {
        let share = percent(prediction.p_start);
        Some(format!("the circuit hardly leaves the seed, which is {share} of its shots; {advice}"))
    } else if prediction.p_better < 1e-3 {
        Some(format!("only {} of the shots beat the seed; {advice}", percent(prediction.p_better)))
    } else {
        None
    }
}
