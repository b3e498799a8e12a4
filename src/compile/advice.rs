//! Warnings for someone who is about to pay for shots.

use super::context::Context;
use super::experiment::{LEAST_LIFT, LEAST_LIVE_BITS};
use super::outcome::Classical;
use crate::ansatz::Algorithm;
use crate::base::text::{count, percent};
use crate::base::{Diagnostic, Front, Notice, Setting};
use crate::device::Noise;
use crate::problem::Bits;
use crate::simulate::Prediction;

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
    HardlyMoves { share: f64 },
    #[error("only {} of the shots beat the seed", percent(*share))]
    RarelyBetter { share: f64 },
    #[error("the circuit is not an experiment worth a device's time: {shortfall}{}", hindrance.reason())]
    NoExperiment { shortfall: Shortfall, hindrance: Hindrance },
    #[error("the circuit is unlikely to survive: its estimated fidelity is {}", percent(*fidelity))]
    LowFidelity { fidelity: f64 },
    #[error("even noise beats this seed, so doing so says nothing about the device")]
    NoiseBeatsSeed,
    #[error("the circuit is too large to simulate, so nothing is predicted")]
    NoPrediction,
}

/// What a circuit lacks to be an experiment.
#[derive(Debug, thiserror::Error)]
enum Shortfall {
    #[error("it has {} in superposition, and needs at least {LEAST_LIVE_BITS}", count(*live_bits, "bit"))]
    LiveBits { live_bits: usize },
    #[error("its lift over the controls is {lift:.2}, and needs to be at least {LEAST_LIFT}")]
    Lift { lift: f64 },
}

/// What kept the search from an experiment.
#[derive(Clone, Copy, Debug)]
enum Hindrance {
    SmallProblem,
    /// The user's own choice of this option.
    Fixed(Setting),
    NoCalibration,
    /// None of the circuits that were tried is one.
    Noise,
}

impl Hindrance {
    fn of(context: &Context) -> Self {
        let (search, given) = (&context.settings.search, &context.settings.tuning.given);
        if context.problem.bits() < LEAST_LIVE_BITS {
            return Self::SmallProblem;
        }
        let culprits = [
            (Setting::Qubits, search.qubits.is_some_and(|bits| bits < LEAST_LIVE_BITS)),
            (Setting::Layers, search.layers == Some(0)),
            (Setting::Paper, search.paper),
            (Setting::T, given.t.is_some()),
            (Setting::Beta, given.beta.is_some()),
            (Setting::Gamma, given.gamma.is_some()),
            (Setting::Theta, given.theta.is_some() && !context.settings.is_theta_settled),
        ];
        let sizes = [
            (Setting::MaxTwoQubitGates, search.max_two_qubit_gates.is_some()),
            (Setting::Prune, search.prune.is_some()),
            (Setting::Qubits, search.qubits.is_some()),
        ];
        let first = |options: &[(Setting, bool)]| {
            options.iter().find(|(_, is_fixed)| *is_fixed).map(|&(setting, _)| Self::Fixed(setting))
        };
        let uncalibrated = (!context.settings.seeks_experiment()).then_some(Self::NoCalibration);
        first(&culprits).or(uncalibrated).or(first(&sizes)).unwrap_or(Self::Noise)
    }

    fn reason(self) -> &'static str {
        match self {
            Self::SmallProblem => "; the problem has too few bits for one",
            Self::Fixed(_) => "",
            Self::NoCalibration => "; for this target the compiler only seeks good solutions",
            Self::Noise => "; under this target's noise, none of the circuits that were tried is one",
        }
    }

    fn way_out(self, front: &dyn Front) -> Option<String> {
        match self {
            Self::Fixed(setting) => Some(format!(
                "the compiler looks for one on a calibrated target, if you leave out {}",
                front.name(setting)
            )),
            Self::NoCalibration => Some(format!(
                "it looks for an experiment with {}",
                front.set(Setting::Target, &"ibm_kingston")
            )),
            Self::SmallProblem | Self::Noise => None,
        }
    }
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
                "to see the circuit at work, try {} or a {} of your own",
                front.set(Setting::Seeder, &"random"),
                name(Setting::Start)
            ),
            Self::NoExperiment { hindrance, .. } => return hindrance.way_out(front),
            Self::HardlyMoves { .. } | Self::RarelyBetter { .. } => {
                format!(
                    "a poorer seed leaves it more to find, such as that of {}",
                    front.set(Setting::Seeder, &"random")
                )
            }
            Self::LowFidelity { .. } => {
                format!("leave its size to the compiler, or set {}", name(Setting::MaxTwoQubitGates))
            }
            Self::NoiseBeatsSeed => {
                format!(
                    "judge a run by its lift, or start from {}",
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
    if let Some(shortfall) =
        prediction.filter(|_| context.settings.search.can_pick_moves()).and_then(shortfall)
    {
        warnings.push(Warning::NoExperiment { shortfall, hindrance: Hindrance::of(context) });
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
    let prediction = prediction?;
    if prediction.p_start > HARDLY_MOVES {
        Some(Warning::HardlyMoves { share: prediction.p_start })
    } else if prediction.p_better < RARELY_BETTER {
        Some(Warning::RarelyBetter { share: prediction.p_better })
    } else {
        None
    }
}

fn shortfall(prediction: &Prediction) -> Option<Shortfall> {
    match (prediction.live_bits, prediction.lift) {
        (Some(live_bits), _) if live_bits < LEAST_LIVE_BITS => Some(Shortfall::LiveBits { live_bits }),
        (_, Some(lift)) if lift < LEAST_LIFT => Some(Shortfall::Lift { lift }),
        _ => None,
    }
}
