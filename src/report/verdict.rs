//! What a circuit's layers add to its controls, in plain words.

use super::document::Report;
use crate::base::text::{count, number, percent};
use crate::simulate::{Controls, Prediction};

/// A prediction that knows the best solution within the circuit's reach, and so can be set against its controls.
pub(super) struct ControlVerdict<'a> {
    report: &'a Report,
    ideal: &'a Prediction,
    controls: &'a Controls,
    /// The objective of that solution.
    goal: f64,
}

/// One way to draw strings, and its chance of the goal.
#[cfg(feature = "html")]
pub(super) struct GoalChance {
    pub(super) name: &'static str,
    pub(super) chance: f64,
    pub(super) is_control: bool,
}

/// The control that is the circuit without its layers, in a sentence. Only CBQOA begins with a walk.
pub(super) fn without_layers(report: &Report) -> &'static str {
    if report.ansatz.rival.is_some() { "the first state alone" } else { "the walk alone" }
}

/// "4.2", or "130" where a decimal would tell nothing.
fn factor(lift: f64) -> String {
    match lift {
        100.0.. => format!("{lift:.0}"),
        1.1.. => format!("{lift:.1}"),
        _ => format!("{lift:.2}"),
    }
}

impl<'a> ControlVerdict<'a> {
    pub(super) fn of(report: &'a Report) -> Option<Self> {
        let ideal = report.prediction.as_ref()?;
        let goal = report.instance.objective(&report.problem_bits(ideal.best_bits.as_ref()?));
        Some(Self { report, ideal, controls: ideal.controls.as_ref()?, goal })
    }

    /// "105, the best of the 8 strings within the circuit's reach".
    pub(super) fn goal(&self) -> String {
        let strings = count(self.ideal.reached.unwrap_or(1) as usize, "string");
        let text = format!("{}, the best of the {strings} within the circuit's reach", number(self.goal));
        if self.ideal.p_better > 0.0 { text } else { text + "; the seed is as good" }
    }

    /// How often the circuit gives the goal.
    pub(super) fn hits(&self) -> Option<String> {
        let ideal = percent(self.ideal.p_best?);
        let noisy = [&self.ideal.noisy, &self.ideal.noisy_doubled].map(|noisy| noisy.as_ref()?.p_best);
        Some(match noisy {
            [Some(noisy), Some(doubled)] => format!(
                "{} of the shots with noise, {} at twice the noise, and {ideal} without",
                percent(noisy),
                percent(doubled)
            ),
            _ => format!("{ideal} of the shots without noise"),
        })
    }

    /// How often a laptop gives it.
    pub(super) fn controls(&self) -> Option<String> {
        let (walk, uniform) = (self.controls.walk.p_best?, self.controls.uniform.as_ref()?.p_best?);
        Some(format!(
            "{} for {}, and {} for a uniform draw from those strings",
            percent(walk),
            without_layers(self.report),
            percent(uniform)
        ))
    }

    /// The lift, and the shots that show it.
    pub(super) fn lift(&self) -> Option<String> {
        let lift = factor(self.ideal.lift?);
        let Some(shots) = self.ideal.shots_to_tell else {
            let is_spoilt = self.ideal.noisy.is_some() && self.ideal.p_best > self.controls.p_best();
            let cause =
                if is_spoilt { "noise takes all that the layers add" } else { "the layers add nothing" };
            return Some(format!("{lift} times the better control's chance: {cause}"));
        };
        let doubled = self.ideal.noisy_doubled.as_ref().and_then(|doubled| doubled.lift);
        Some(format!(
            "{lift} times the better control's chance{}; {} it with 99% confidence",
            doubled.map(|lift| format!(" ({} at twice the noise)", factor(lift))).unwrap_or_default(),
            if shots == 1 { "1 shot shows".into() } else { format!("{shots} shots show") }
        ))
    }

    /// The controls first, and then the circuit.
    #[cfg(feature = "html")]
    pub(super) fn chances(&self) -> Vec<GoalChance> {
        let noisy = |noisy: &Option<Box<Prediction>>| noisy.as_ref()?.p_best;
        let controls = [
            ("a uniform draw", self.controls.uniform.as_ref().and_then(|uniform| uniform.p_best)),
            (without_layers(self.report), self.controls.walk.p_best),
        ];
        let circuit = [
            ("without noise", self.ideal.p_best),
            ("with noise", noisy(&self.ideal.noisy)),
            ("twice the noise", noisy(&self.ideal.noisy_doubled)),
        ];
        let mut chances = Vec::new();
        for (group, is_control) in [(&controls[..], true), (&circuit[..], false)] {
            for &(name, chance) in group {
                chances.extend(chance.map(|chance| GoalChance { name, chance, is_control }));
            }
        }
        chances
    }
}
