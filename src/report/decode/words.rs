//! A decoding for people: sentences and tables, which the terminal and the page share.

use super::{ControlStanding, Decoded, ShotShares};
use crate::base::text::{abridged, count, number, percent, printable};
use crate::problem::{Kind, Problem, Sense, Solution};

/// If the seed takes more characters, solutions are told apart more easily by their changes to it.
const LONGEST_WHOLE: usize = 100;
/// The characters of a solution in a table.
const LONGEST_CELL: usize = 200;

impl Decoded {
    /// How many shots were feasible, and how many beat the seed.
    pub fn tally(&self) -> String {
        let origin = if self.from_probabilities { " (shared out from probabilities)" } else { "" };
        let shots = count(self.shots as usize, "shot");
        format!(
            "{shots}{origin}: {} feasible, {} better than the seed.",
            self.feasible_shots, self.better_shots
        )
    }

    /// The best solution against the seed, and against what was known before.
    pub fn verdict(&self) -> String {
        let seed = number(self.seed_objective);
        let Some(best) = &self.best else {
            let standing = if self.seed_is_feasible { "still stands" } else { "is none either" };
            return format!("No shot is a solution. The seed, with the objective {seed}, {standing}.");
        };
        let against_seed = match best.gain {
            _ if !self.seed_is_feasible => "replaces",
            gain if gain > 0.0 => "beats",
            gain if gain < 0.0 => "is worse than",
            _ => "equals",
        };
        let against_known = match best.gain_over_known.zip(self.best_known.map(number)) {
            None => "No solution was known at compile time".into(),
            Some((gain, known)) if gain > 0.0 => format!("It also beats the {known} known at compile time"),
            Some((gain, known)) if gain < 0.0 => {
                format!("The compiler already knew a better one, with {known}")
            }
            _ if self.proven_optimal => "It is optimal, and was known classically".into(),
            _ => "It equals the best known classically".into(),
        };
        let direction = if self.sense == Sense::Max { "highest" } else { "lowest" };
        // Exact probabilities hold every string, the best too, however unlikely a run is to meet it.
        let rarity = if best.share * (self.shots as f64) < 0.5 {
            format!(" But its chance is only {}, so these shots would probably miss it.", percent(best.share))
        } else {
            String::new()
        };
        format!(
            "The {direction} objective, {}, {against_seed} the seed's {seed}. {against_known}.{rarity}",
            number(best.objective)
        )
    }

    /// Whether the run beat its controls, if the report has them.
    fn control_verdict(&self) -> Option<String> {
        let (controls, standing) = (self.controls.as_ref()?, self.against_controls?);
        let (walk, uniform) = (controls.walk.p_best?, controls.uniform.as_ref()?.p_best?);
        let confidence = match &self.intervals {
            Some(intervals) => format!(", with {}% confidence", number(100.0 * intervals.confidence)),
            None => String::new(),
        };
        let conclusion = match standing {
            ControlStanding::Ahead => format!("The run beat both controls{confidence}"),
            ControlStanding::Behind => format!("The run did worse than a control{confidence}"),
            ControlStanding::Undecided => "The run cannot be told from the better control".into(),
        };
        Some(format!(
            "{conclusion}: {} of its shots are the best within reach, against {} for the {} and {} for a uniform draw.",
            percent(self.measured.p_best?),
            percent(walk),
            self.first_control().to_lowercase(),
            percent(uniform)
        ))
    }

    fn first_control(&self) -> &'static str {
        if self.has_walk { "Walk alone" } else { "First state" }
    }

    /// [`Decoded::tally`], [`Decoded::verdict`], and whether the run beat its controls.
    pub fn findings(&self) -> Vec<String> {
        [self.tally(), self.verdict()].into_iter().chain(self.control_verdict()).collect()
    }

    /// The listed solutions as a table: heads, then rows. On a large problem each is shown as its changes to the
    /// seed. A cell that is still too long has `...` for the rest.
    pub fn ranking(&self) -> Vec<Vec<String>> {
        let (problem, seed) = (&self.solutions.problem, self.solutions.seed());
        let is_large = seed.to_string().chars().count() > LONGEST_WHOLE;
        let last_head = if is_large { "Changes to the seed" } else { "Solution" };
        let mut rows =
            vec![["Rank", "Objective", "Gain", "Shots", "Share", last_head].map(String::from).to_vec()];
        for (entry, rank) in self.solutions().zip(1u64..) {
            let answer =
                if is_large { changes(problem, &seed, &entry.solution) } else { entry.solution.to_string() };
            rows.push(vec![
                rank.to_string(),
                number(entry.solution.objective),
                format!("{}{}", if entry.gain > 0.0 { "+" } else { "" }, number(entry.gain)),
                entry.count.to_string(),
                percent(entry.share),
                abridged(&answer, LONGEST_CELL),
            ]);
        }
        rows
    }

    /// The measured figures and their intervals, beside the prediction and the controls: heads, then rows.
    pub fn comparison(&self) -> Vec<Vec<String>> {
        type Figure = fn(&ShotShares) -> Option<String>;
        let figures: [(&str, Figure); 6] = [
            ("Feasible", |shares| Some(percent(shares.p_feasible))),
            ("The seed itself", |shares| Some(percent(shares.p_start))),
            ("Better than the seed", |shares| Some(percent(shares.p_better))),
            ("Best within reach", |shares| shares.p_best.map(percent)),
            ("Optimal", |shares| shares.p_optimal.map(percent)),
            ("Mean objective", |shares| shares.mean_objective.map(number)),
        ];
        let controls = self.controls.as_ref();
        let ideal_head = if self.predicted_noisy.is_some() { "Without noise" } else { "Predicted" };
        let others = [
            (ideal_head, self.predicted.as_ref()),
            ("With noise", self.predicted_noisy.as_ref()),
            (self.first_control(), controls.map(|controls| &controls.walk)),
            ("Uniform", controls.and_then(|controls| controls.uniform.as_ref())),
        ];
        let others: Vec<_> = others.into_iter().filter_map(|(head, shares)| Some((head, shares?))).collect();

        let mut heads = vec![String::new(), "Measured".into()];
        heads.extend(
            self.intervals.iter().map(|ends| format!("{}% interval", number(100.0 * ends.confidence))),
        );
        heads.extend(others.iter().map(|&(head, _)| head.to_owned()));
        let mut rows = vec![heads];
        for (label, figure) in figures {
            let Some(measured) = figure(&self.measured) else { continue };
            let mut row = vec![label.into(), measured];
            if let Some(ends) = &self.intervals {
                let span = figure(&ends.low).zip(figure(&ends.high));
                row.push(span.map_or("-".into(), |(low, high)| format!("{low} to {high}")));
            }
            row.extend(others.iter().map(|(_, shares)| figure(shares).unwrap_or("-".into())));
            rows.push(row);
        }
        rows
    }
}

/// What turns the seed into `solution`, under the problem's own names.
pub(crate) fn changes(problem: &Problem, seed: &Solution, solution: &Solution) -> String {
    let (before, after) = (problem.values(seed), problem.values(solution));
    let mut parts = Vec::new();
    for (variable, &value) in after.iter().enumerate().filter(|&(variable, &value)| value != before[variable])
    {
        let name = problem.names().name(variable);
        parts.push(match problem.kind() {
            Kind::MaxCut | Kind::MaxBisection => name,
            Kind::IndependentSet | Kind::VertexCover | Kind::Knapsack => {
                format!("{} {name}", if value == 1 { "add" } else { "drop" })
            }
            Kind::Portfolio => format!("{} {name}", ["short", "close", "long"][(value + 1) as usize]),
            Kind::Tsp => format!("{name} as stop {}", value + 1),
            Kind::MaxSat | Kind::Polynomial | Kind::BinaryProgram => format!("{name}={value}"),
        });
    }
    match problem.kind() {
        _ if parts.is_empty() => "none".into(),
        Kind::MaxCut | Kind::MaxBisection => printable(&format!("move {}", parts.join(", "))),
        _ => printable(&parts.join(", ")),
    }
}
