//! A run in words.

use super::options::Polish;
use super::report::{Ending, RoundRecord, SolveReport};
use crate::base::text::{abridged, count, listed, number, summary_row};
use crate::report::summary::{self, LONGEST_SOLUTION};

/// Objectives that differ by less than this share are the same solution's, summed in another order.
const TIE_SHARE: f64 = 1e-12;

impl SolveReport {
    /// The result, what it cost and how the controls did, for a terminal.
    pub fn summary(&self) -> String {
        let mut rows = self.facts();
        rows.extend(self.verdict().into_iter().zip(["Verdict", "", ""]).map(|(text, label)| (label, text)));
        rows.iter().map(|(label, text)| summary_row(label, text)).collect()
    }

    /// Each control that ran, by its name in a sentence.
    pub(super) fn named_controls(&self) -> Vec<(&'static str, Option<f64>)> {
        self.controls.as_ref().map_or_else(Vec::new, |controls| {
            vec![
                ("uniform draws", controls.uniform),
                ("the walk alone", controls.walk),
                ("local search", controls.local_search),
                ("annealing", controls.annealing),
            ]
        })
    }

    fn total(&self, of: fn(&RoundRecord) -> usize) -> usize {
        self.rounds.iter().map(of).fold(0, usize::saturating_add)
    }

    fn mean_window_bits(&self) -> f64 {
        self.total(|round| round.bits) as f64 / self.total(|round| round.windows).max(1) as f64
    }

    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let Self { problem, seed, solution, usage, .. } = self;
        let bound =
            seed.bound.map_or(String::new(), |bound| format!("; no solution beats {}", number(bound)));
        let standing = match self.ending {
            _ if !solution.feasible => ", not feasible",
            Ending::Optimal => ", proven optimal",
            _ => "",
        };
        let mut rows = vec![
            ("Problem", summary::problem(problem)),
            ("Seed", format!("{} ({}){bound}", number(seed.objective), seed.method)),
        ];
        if let Some(answer) = &self.seed_answer {
            rows.push(("", abridged(answer, LONGEST_SOLUTION)));
        }
        rows.push(("Solution", format!("{}{standing}", number(solution.objective))));
        rows.push(("", abridged(&solution.answer, LONGEST_SOLUTION)));
        let ending = match self.ending {
            Ending::Optimal => "nothing can be better",
            Ending::Rounds => "all that were planned",
            Ending::Budget => "the budget allows no more",
            Ending::Stalled => "the last ones found nothing better",
            Ending::NoMove => "no move changes the solution",
        };
        rows.push((
            "Rounds",
            format!("{} on {}, for the target {}: {ending}", self.rounds.len(), self.sampler, self.target),
        ));
        if !self.rounds.is_empty() {
            let polish = if self.polish == Polish::None {
                "no local search between rounds"
            } else {
                "local search after each round"
            };
            let windows = format!(
                "{}, of {:.1} bits on average and {} each",
                self.total(|round| round.windows),
                self.mean_window_bits(),
                count(self.layers, "layer"),
            );
            let circuits = format!(
                "{}, with {} in all; {polish}",
                self.total(|round| round.circuits),
                count(self.total(|round| round.shots as usize), "shot"),
            );
            let is_estimate = self.rounds.iter().all(|round| round.qpu_seconds == round.quoted_seconds);
            let about = if is_estimate { "an estimated " } else { "" };
            let cost = usage.cost.map_or(String::new(), |cost| format!(", ${cost:.2}"));
            rows.extend([
                ("Windows", windows),
                ("Circuits", circuits),
                ("Usage", format!("{about}{:.1} s of device time{cost}", usage.qpu_seconds)),
            ]);
        }
        let figure = |(name, objective): (&str, Option<f64>)| {
            format!("{name} {}", objective.map_or("infeasible".into(), number))
        };
        let controls: Vec<String> = self.named_controls().into_iter().map(figure).collect();
        if !controls.is_empty() {
            rows.push(("Controls", controls.join(", ")));
        }
        rows
    }

    /// Which controls tie or win, and why the circuits prove no advantage in any case.
    pub(super) fn verdict(&self) -> Vec<String> {
        if self.rounds.is_empty() {
            return vec!["No circuit ran, so this is the classical seed.".into()];
        }
        let (ours, sign) = (self.solution.objective, self.problem.sense.sign());
        let (mut winners, mut ties) = (Vec::new(), Vec::new());
        for (name, objective) in self.named_controls() {
            let Some(objective) = objective else { continue };
            if self.solution.feasible && (objective - ours).abs() <= TIE_SHARE * ours.abs() {
                ties.push(name);
            } else if !self.solution.feasible || sign * objective < sign * ours {
                winners.push(name);
            }
        }
        let comparison = match (listed(&winners, "and"), listed(&ties, "and")) {
            _ if self.controls.is_none() => {
                "No control ran, so nothing shows that the circuits helped.".into()
            }
            (winners, ties) if winners.is_empty() && ties.is_empty() => {
                "The circuits beat all four controls in this run.".into()
            }
            (winners, ties) if ties.is_empty() => {
                format!("Without a quantum computer, {winners} did better.")
            }
            (winners, ties) if winners.is_empty() => {
                format!("Without a quantum computer, {ties} did as well.")
            }
            (winners, ties) => {
                format!("Without a quantum computer, {winners} did better, and {ties} as well.")
            }
        };
        let bits = count(self.mean_window_bits().round() as usize, "bit");
        vec![
            comparison,
            format!("A laptop can list every string of a window of {bits}, so this is no quantum advantage."),
        ]
    }
}
