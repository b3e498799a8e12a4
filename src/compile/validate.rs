//! Refusing options that are out of range or contradict each other, before any time is spent.

use super::options::Options;
use crate::ansatz::{Algorithm, LONGEST_CYCLE_WALK, MOST_REPEATS, QwoaGraph};
use crate::base::text::count;
use crate::base::{Diagnostic, Front, Library, Result, Setting};
use crate::device::Target;
use crate::emit::{Dialect, QasmDialect, QasmVersion, admit_ionq_json};
use crate::problem::MoveGraph;
use crate::seed::Seeder;
use crate::tune::{Objective, Optimizer};

/// More roundings or bins than this would only fill the memory.
const MOST_LISTED: usize = 1_000_000;
/// With fewer bins, tuning could not tell a better string from the seed and from a worse one.
const FEWEST_BINS: usize = 4;
/// Larger parameters lose so many digits in a sine that the circuit would mean nothing.
const LARGEST_PARAMETER: f64 = 1e100;

/// What is wrong with the [`Options`] themselves. [`Error::downcast_ref`](crate::Error::downcast_ref) gives it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", self.statement(&Library))]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants' docs name their fields")]
pub enum OptionError {
    /// The count `value` is below `least`.
    TooSmall { setting: Setting, value: usize, least: usize },
    /// The count `value` is above `most`.
    TooLarge { setting: Setting, value: usize, most: usize },
    /// The number `value` is outside the `range`, which is in words.
    OutOfRange { setting: Setting, value: f64, range: &'static str },
    /// A parameter's `value` is not a number that a circuit can hold.
    NotFinite { setting: Setting, value: f64 },
    /// A `beta` would make a walk on the cycle too long to simulate.
    CycleWalkTooLong { beta: f64 },
    /// A list has `given` values, where the option `set_by` asks for so many `layers`.
    WrongLength { setting: Setting, given: usize, set_by: Setting, layers: usize },
    /// The option `first` already settles what `second` sets.
    Contradiction { first: Setting, second: Setting },
    /// The `algorithm` has no use for the option.
    NotForAlgorithm { setting: Setting, algorithm: Algorithm },
}

impl Diagnostic for OptionError {
    fn statement(&self, front: &dyn Front) -> String {
        let name = |setting| front.name(setting);
        match *self {
            Self::TooSmall { setting, value, least } => {
                format!("{} is {value}, but must be at least {least}", name(setting))
            }
            Self::TooLarge { setting, value, most } => {
                format!("{} is {value}, but must be at most {most}", name(setting))
            }
            Self::OutOfRange { setting, value, range } => {
                format!("{} is {value}, but must be {range}", name(setting))
            }
            Self::NotFinite { setting, value } => {
                format!(
                    "{} holds {value:e}, but must be a finite number below {LARGEST_PARAMETER:e}",
                    name(setting)
                )
            }
            Self::CycleWalkTooLong { beta } => {
                format!(
                    "{} holds {beta}, but a walk on the cycle takes at most ±{LONGEST_CYCLE_WALK}",
                    name(Setting::Beta)
                )
            }
            Self::WrongLength { setting, given, set_by, layers } => {
                format!(
                    "{} has {}, but {} asks for {layers}",
                    name(setting),
                    count(given, "value"),
                    name(set_by)
                )
            }
            Self::Contradiction { first, second } => {
                format!("{} contradicts {}, since it already settles that", name(first), name(second))
            }
            Self::NotForAlgorithm { setting, algorithm } => {
                let takers = Algorithm::ALL.iter().filter(|other| other.takes(setting));
                let takers = takers.map(Algorithm::to_string).collect::<Vec<_>>().join(" and ");
                let values = if setting == Setting::Prune { " above 0" } else { "" };
                format!("{}{values} applies to {takers}, not to {algorithm}", name(setting))
            }
        }
    }

    fn way_out(&self, front: &dyn Front) -> Option<String> {
        match self {
            Self::WrongLength { .. } => Some("give one for each layer".into()),
            Self::Contradiction { .. } => Some("leave one of them out".into()),
            Self::NotForAlgorithm { .. } => {
                Some(format!("leave it out, or change {}", front.name(Setting::Algorithm)))
            }
            _ => None,
        }
    }
}

/// At this scale no gate of any device works any more.
const LARGEST_NOISE_SCALE: f64 = 1000.0;

type Verdict = std::result::Result<(), OptionError>;

fn count_within(setting: Setting, value: Option<usize>, least: usize, most: usize) -> Verdict {
    match value {
        Some(value) if value < least => Err(OptionError::TooSmall { setting, value, least }),
        Some(value) if value > most => Err(OptionError::TooLarge { setting, value, most }),
        _ => Ok(()),
    }
}

/// Refuses a scale that is out of range, or that `target` has no error rates for.
pub(crate) fn validate_noise_scale(scale: f64, target: &Target) -> Result<()> {
    if !(0.0..=LARGEST_NOISE_SCALE).contains(&scale) {
        let (setting, range) = (Setting::NoiseScale, "between 0 and 1000");
        return Err(OptionError::OutOfRange { setting, value: scale, range }.into());
    }
    if scale == 1.0 { Ok(()) } else { target.admit_noise() }
}

impl Options {
    /// Checks the options by themselves, as [`compile`](crate::compile()) does first.
    ///
    /// # Errors
    /// If a value is out of range, if options contradict each other, or if the target lacks what they ask for.
    pub fn validate(&self) -> Result<()> {
        self.validate_ranges()?;
        self.validate_lists()?;
        self.validate_algorithm()?;
        validate_noise_scale(self.noise_scale, &self.target)?;
        self.target.admit_options(self.fractional, self.parametric)?;
        Ok(self.validate_together()?)
    }

    /// Checks that the circuit could be written in this version of OpenQASM, so that a refusal can come early.
    ///
    /// # Errors
    /// As for [`Compiled::qasm_in`](crate::Compiled::qasm_in).
    pub fn validate_qasm(&self, version: QasmVersion) -> Result<()> {
        self.validate_qasm_as(version, QasmDialect::Standard)
    }

    /// The same as [`Options::validate_qasm`], for any dialect.
    ///
    /// # Errors
    /// As for [`Compiled::qasm_as`](crate::Compiled::qasm_as).
    pub fn validate_qasm_as(&self, version: QasmVersion, dialect: QasmDialect) -> Result<()> {
        Dialect::chosen(&self.target, version, dialect, self.parametric)?;
        Ok(())
    }

    /// Checks that the circuit could be written in IonQ's JSON, so that a refusal can come early.
    ///
    /// # Errors
    /// As for [`Compiled::ionq_json`](crate::Compiled::ionq_json).
    pub fn validate_ionq_json(&self) -> Result<()> {
        admit_ionq_json(&self.target, self.parametric)
    }

    fn validate_ranges(&self) -> Verdict {
        count_within(Setting::Roundings, Some(self.roundings), 1, MOST_LISTED)?;
        count_within(Setting::Layers, self.fixed_layers(), 0, MOST_REPEATS)?;
        count_within(Setting::TrotterSteps, self.trotter_steps, 1, MOST_REPEATS)?;
        count_within(Setting::Bins, Some(self.bins), FEWEST_BINS, MOST_LISTED)?;
        count_within(Setting::Qubits, self.qubits, 1, usize::MAX)?;
        let out_of_range = |setting, value, range| Err(OptionError::OutOfRange { setting, value, range });
        if !(self.alpha > 0.0 && self.alpha <= 1.0) {
            return out_of_range(Setting::Alpha, self.alpha, "above 0 and at most 1");
        }
        if let Some(share) = self.prune.filter(|share| !(0.0..=1.0).contains(share)) {
            return out_of_range(Setting::Prune, share, "between 0 and 1");
        }
        if let Some(epsilon) = self.epsilon.filter(|&epsilon| !(epsilon > 0.0 && epsilon <= 0.5)) {
            return out_of_range(Setting::Epsilon, epsilon, "above 0 and at most 0.5");
        }
        let parameters = [
            (Setting::T, self.t.as_slice()),
            (Setting::Theta, self.theta.as_slice()),
            (Setting::Beta, self.beta.as_deref().unwrap_or_default()),
            (Setting::Gamma, self.gamma.as_deref().unwrap_or_default()),
        ];
        for (setting, values) in parameters {
            if let Some(&value) =
                values.iter().find(|value| value.is_nan() || value.abs() > LARGEST_PARAMETER)
            {
                return Err(OptionError::NotFinite { setting, value });
            }
        }
        Ok(())
    }

    fn validate_lists(&self) -> Verdict {
        let Some(layers) = self.fixed_layers() else { return Ok(()) };
        let set_by = if self.layers.is_some() { Setting::Layers } else { Setting::Beta };
        for (setting, list) in [(Setting::Beta, &self.beta), (Setting::Gamma, &self.gamma)] {
            if let Some(list) = list.as_ref().filter(|list| list.len() != layers) {
                return Err(OptionError::WrongLength { setting, given: list.len(), set_by, layers });
            }
        }
        Ok(())
    }

    /// Refuses the options that belong to another algorithm. A start is only ignored, with a notice.
    fn validate_algorithm(&self) -> Verdict {
        let algorithm = self.algorithm;
        let given = [
            (Setting::T, self.t.is_some()),
            (Setting::Theta, self.theta.is_some()),
            (Setting::Prune, self.prune.is_some_and(|share| share > 0.0)),
            (Setting::TrotterSteps, self.trotter_steps.is_some()),
            (Setting::Moves, self.moves != MoveGraph::All),
            (Setting::QwoaGraph, self.qwoa_graph.is_some()),
            (Setting::Epsilon, self.epsilon.is_some()),
        ];
        for (setting, is_given) in given {
            if is_given && !algorithm.takes(setting) {
                return Err(OptionError::NotForAlgorithm { setting, algorithm });
            }
        }
        let is_on_cycle =
            algorithm.takes(Setting::QwoaGraph) && self.qwoa_graph.unwrap_or_default() == QwoaGraph::Cycle;
        match self.beta.iter().flatten().find(|beta| is_on_cycle && beta.abs() > LONGEST_CYCLE_WALK) {
            Some(&beta) => Err(OptionError::CycleWalkTooLong { beta }),
            None => Ok(()),
        }
    }

    /// Refuses an option that the start or the paper's protocol already settles otherwise.
    fn validate_together(&self) -> Verdict {
        let has_start = self.start.is_some() && self.algorithm.is_seeded();
        let against_start = [
            (Setting::Seeder, self.seeder.is_some()),
            (Setting::Roundings, self.roundings > 1),
            (Setting::Component, self.component.is_some()),
        ];
        let against_paper = [
            (Setting::Seeder, self.seeder.is_some_and(|seeder| seeder != Seeder::Sdp)),
            (Setting::Roundings, self.roundings > 1),
            (Setting::Prune, self.prune.is_some_and(|share| share > 0.0)),
            (Setting::Moves, self.moves != MoveGraph::All),
            (Setting::Objective, self.objective.is_some_and(|objective| objective != Objective::Cvar)),
            (Setting::Optimizer, self.optimizer == Some(Optimizer::Lbfgs)),
        ];
        for (second, clashes) in against_start {
            if has_start && clashes {
                return Err(OptionError::Contradiction { first: Setting::Start, second });
            }
        }
        for (second, clashes) in against_paper {
            if self.paper && clashes {
                return Err(OptionError::Contradiction { first: Setting::Paper, second });
            }
        }
        Ok(())
    }
}
