//! Warnings for someone who is about to pay for shots.

use super::context::Context;
use super::outcome::Classical;
use crate::ansatz::Algorithm;
use crate::base::text::percent;
use crate::base::{Diagnostic, Front, Notice, Setting};
use crate::device::Noise;
use crate::problem::Bits;
use crate::simulate::Prediction;
use crate::tune::Objective;

/// Below this fidelity most of what a device returns is noise.
pub(crate) const UNLIKELY_TO_SURVIVE: f64 = 0.1;
/// With fewer feasible shots than this, nine in ten are paid for and thrown away.
const MOSTLY_INFEASIBLE: f64 = 0.1;
/// A circuit that gives back its seed more often than this has hardly searched.
const HARDLY_MOVES: f64 = 0.95;
/// Below this chance, it takes more shots than a usual job has to beat the seed with any confidence.
const RARELY_BETTER: f64 = 1e-3;
/// Noise helps if it adds more than this to the chance of beating the seed, which is about the sampling error.
const HELP_FROM_NOISE: f64 = 0.005;

/// A reason to think again before paying for shots.
#[derive(Debug, thiserror::Error)]
enum Warning {
    #[error("only {} of the shots are feasible", percent(*share))]
    MostlyInfeasible { share: f64 },
    #[error("neither the seeder nor the simulator met a feasible solution, and there may be none")]
    NothingFeasible,
    #[error("the seed is already optimal, so no shot can beat it")]
    OptimalSeed,
    #[error("the circuit hardly leaves the seed, which is {} of its shots", percent(*share))]
    HardlyMoves { share: f64, objective: Objective },
    #[error("only {} of the shots beat the seed", percent(*share))]
    RarelyBetter { share: f64, objective: Objective },
    #[error("the circuit is unlikely to survive: its estimated fidelity is {}", percent(*fidelity))]
    LowFidelity { fidelity: f64 },
    #[error("even noise beats this seed, so doing so says nothing about the device")]
    NoiseBeatsSeed,
    #[error("the circuit is too large to simulate, so nothing is predicted")]
    NoPrediction,
}

impl Diagnostic for Warning {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let name = |setting| front.name(setting);
        Some(match self {
            Self::MostlyInfeasible { .. } => format!(
                "try more {}, another {}, or {}",
                name(Setting::Layers),
                name(Setting::Penalty),
                front.set(Setting::Algorithm, &Algorithm::Alternating)
            ),
            Self::NothingFeasible => format!("check the constraints, or give a {}", name(Setting::Start)),
            Self::OptimalSeed => format!(
                "to see the circuit at work, try {}, another {} or a {} of your own",
                front.set(Setting::Seeder, &"random"),
                name(Setting::RngSeed),
                name(Setting::Start)
            ),
            Self::HardlyMoves { objective, .. } | Self::RarelyBetter { objective, .. } => {
                let tuning = match objective {
                    Objective::Improve => String::new(),
                    _ => front.set(Setting::Objective, &"improve") + ", ",
                };
                format!(
                    "try {tuning}more {} or {}, or another seed",
                    name(Setting::Qubits),
                    name(Setting::Layers)
                )
            }
            Self::LowFidelity { .. } => {
                format!("leave its size to the compiler, or set {}", name(Setting::MaxTwoQubitGates))
            }
            Self::NoiseBeatsSeed => {
                format!(
                    "compare the mean objective instead, or try {}",
                    front.set(Setting::Seeder, &"local-search")
                )
            }
            Self::NoPrediction => {
                format!("try a smaller {} or a larger {}", name(Setting::Qubits), name(Setting::MaxMemory))
            }
        })
    }
}

pub(super) fn warnings(
    context: &Context,
    classical: &Classical,
    prediction: Option<&Prediction>,
    noise: Option<&Noise>,
) -> Vec<Notice> {
    let algorithm = context.settings.search.algorithm;
    let mut warnings = Vec::new();
    if let Some(prediction) = prediction
        && algorithm.needs_penalty()
        && prediction.p_feasible < MOSTLY_INFEASIBLE
    {
        warnings.push(Warning::MostlyInfeasible { share: prediction.p_feasible });
    }
    if classical.best_known.is_none() {
        warnings.push(Warning::NothingFeasible);
    } else if algorithm.is_seeded() {
        warnings.extend(futile_search(context, classical, prediction));
    }
    if let Some(fidelity) = noise.map(Noise::fidelity).filter(|&fidelity| fidelity < UNLIKELY_TO_SURVIVE) {
        warnings.push(Warning::LowFidelity { fidelity });
    }
    match prediction {
        None => warnings.push(Warning::NoPrediction),
        Some(Prediction { p_better, noisy: Some(noisy), .. })
            if noisy.p_better > (p_better + HELP_FROM_NOISE).max(0.5) =>
        {
            warnings.push(Warning::NoiseBeatsSeed);
        }
        Some(_) => {}
    }
    warnings.into_iter().map(Notice::from).collect()
}

/// Why a search from the seed will bring nothing, if that can be foreseen.
fn futile_search(
    context: &Context,
    classical: &Classical,
    prediction: Option<&Prediction>,
) -> Option<Warning> {
    let Context { problem, seed, .. } = context;
    let ties_with_seed = |best: &Bits| problem.gain(seed, best, problem.rounding_in(None)) <= 0.0;
    if classical.proven_optimal
        && problem.is_feasible(seed)
        && classical.best_known_bits.as_ref().is_some_and(ties_with_seed)
    {
        return Some(Warning::OptimalSeed);
    }
    let (prediction, objective) = (prediction?, context.settings.tuning.objective);
    if prediction.p_start > HARDLY_MOVES {
        Some(Warning::HardlyMoves { share: prediction.p_start, objective })
    } else if prediction.p_better < RARELY_BETTER {
        Some(Warning::RarelyBetter { share: prediction.p_better, objective })
    } else {
        None
    }
}
