//! A run as an HTML page.

use plotters::prelude::*;

use super::options::Polish;
use super::report::{ChipMap, SolveControls, SolveReport};
use crate::base::Result;
use crate::base::text::{count, number};
use crate::report::html::glossary::{self, Definition};
use crate::report::html::{Body, ChipPicture, Fact, Marker, PALE, Page, Section, answer};
use crate::report::plot::{
    ChartAxis, ChartFrame, DEEP_BLUE, GREY, Legend, ORANGE, PINK, SEA_GREEN, colour, span,
};
use crate::report::summary::{direction, problem_size};

/// Regions take the palette's colours in turn, but for its first, which is grey.
const REGION_COLOURS: usize = 8;
/// The pixels from one dash of a control's line to the next.
const DASH_PERIOD: u32 = 16;

const ROUND: Definition = (
    "Round",
    "One job. It runs circuits on many windows of the current solution, which then takes over the changes that help.",
);
const POLISH: Definition = ("Polish", "Local search on a laptop, after each round.");
const BILLED_SECONDS: Definition = (
    "Billed seconds",
    "The device time that a service charges for. On a simulator, it is what a device would bill.",
);

const WORDS: [Definition; 8] = [
    glossary::SEED,
    glossary::WINDOW,
    ROUND,
    glossary::SHOT,
    glossary::WALK,
    glossary::LAYER,
    POLISH,
    BILLED_SECONDS,
];

/// How the page shows a control.
struct ControlStyle {
    /// What it does.
    method: &'static str,
    colour: RGBColor,
    /// Each control has shorter dashes than the one before, so that all can be seen where they tie.
    dash: u32,
}

/// In the order of [`SolveReport::named_controls`].
const CONTROL_STYLES: [ControlStyle; 4] = [
    ControlStyle {
        method: "the same rounds, with random strings within reach in place of the shots",
        colour: GREY,
        dash: 14,
    },
    ControlStyle { method: "the same rounds, with circuits that have no layers", colour: ORANGE, dash: 11 },
    ControlStyle {
        method: "single moves from the seed, for as long as one helps",
        colour: SEA_GREEN,
        dash: 8,
    },
    ControlStyle {
        method: "simulated annealing, in the laptop time that the rounds took",
        colour: PINK,
        dash: 5,
    },
];

impl SolveReport {
    /// A page with the verdict, the objective against billed time, and the windows on the chip. It is one file that
    /// needs no network.
    ///
    /// # Errors
    /// If a picture or the page cannot be drawn.
    pub fn html(&self) -> Result<String> {
        let has_run = !self.rounds.is_empty();
        let standing = if self.solution.feasible { "" } else { ", but it is not feasible" };
        let caption = format!("Its objective is {}{standing}.", number(self.solution.objective));
        let mut answers = vec![answer("Solution", &self.solution.answer)];
        answers.extend(self.seed_answer.iter().map(|seed| answer("Seed", seed)));
        // A row without a label spells out the seed or the solution, which have a section of their own.
        let rows = self.facts().into_iter().filter(|(label, _)| !label.is_empty());
        let facts = rows.map(|(label, text)| Fact::new(label, text)).collect();
        let sections = [
            has_run.then(|| self.progress()).transpose()?,
            Some(Section::new("The best solution", caption, Body::Facts(answers))),
            Some(Section::new("Facts", "", Body::Facts(facts))),
            self.chip.as_ref().filter(|_| has_run).map(chip).transpose()?,
            has_run.then(|| self.round_table()),
            Some(glossary::section(&WORDS)),
        ];
        Page {
            title: format!("{}: {}, in rounds of circuits", self.problem.kind, problem_size(&self.problem)),
            verdict: self.opening(),
            sections: sections.into_iter().flatten().collect(),
            notices: self.notices.clone(),
            ..Page::default()
        }
        .render()
    }

    fn opening(&self) -> Vec<Fact> {
        if self.rounds.is_empty() {
            return vec![Fact::new("Result", self.verdict().join(" "))];
        }
        let (seed, best) = (number(self.seed.objective), number(self.solution.objective));
        let change = if seed == best {
            format!("stayed at the seed's {seed}")
        } else {
            format!("went from the seed's {seed} to {best}")
        };
        let result = format!(
            "In {}, the objective {change}; {}.",
            count(self.rounds.len(), "round"),
            direction(self.problem.sense)
        );
        let labels = ["Controls", "Limits"].into_iter().chain(std::iter::repeat(""));
        let rest = labels.zip(self.verdict()).map(|(label, text)| Fact::new(label, text));
        [Fact::new("Result", result)].into_iter().chain(rest).collect()
    }

    /// The seed and then the objective after each round, against the billed seconds so far.
    fn curve(&self, objectives: &[f64]) -> Vec<(f64, f64)> {
        let (mut seconds, mut points) = (0.0, vec![(0.0, self.seed.objective)]);
        for (round, &objective) in self.rounds.iter().zip(objectives) {
            seconds += round.qpu_seconds;
            points.push((seconds, objective));
        }
        points
    }

    /// In the order of [`SolveReport::named_controls`]. Those that have no rounds are level lines up to `end`.
    fn control_curves(&self, controls: &SolveControls, end: f64) -> Vec<Vec<(f64, f64)>> {
        let level = |objective: Option<f64>| objective.map_or_else(Vec::new, |y| vec![(0.0, y), (end, y)]);
        vec![
            self.curve(&controls.uniform_by_round),
            self.curve(&controls.walk_by_round),
            level(controls.local_search),
            level(controls.annealing),
        ]
    }

    fn progress(&self) -> Result<Section> {
        let ours = self.curve(&self.rounds.iter().map(|round| round.objective).collect::<Vec<_>>());
        let end = ours[ours.len() - 1].0.max(1.0);
        let controls =
            self.controls.as_ref().map_or_else(Vec::new, |controls| self.control_curves(controls, end));
        let mut legend = vec![("the circuits", DEEP_BLUE)];
        let mut results = vec![Fact::new("the circuits", number(self.solution.objective))];
        for ((name, objective), style) in self.named_controls().into_iter().zip(&CONTROL_STYLES) {
            legend.push((name, style.colour));
            let objective = objective.map_or("not feasible".into(), number);
            results.push(Fact::new(name, format!("{objective}: {}", style.method)));
        }
        let objectives = span(controls.iter().flatten().chain(&ours).map(|&(_, objective)| objective));
        let frame = ChartFrame {
            title: None,
            x: ChartAxis::new("billed seconds", 0.0..1.02 * end),
            y: ChartAxis::new(format!("objective ({})", direction(self.problem.sense)), objectives),
            legend: Legend::Series(legend),
        };
        let svg = frame.draw(&|chart| {
            chart.draw_series(LineSeries::new(ours.iter().copied(), DEEP_BLUE.stroke_width(5)))?;
            for (curve, &ControlStyle { colour, dash, .. }) in controls.iter().zip(&CONTROL_STYLES) {
                let points = curve.iter().copied();
                chart.draw_series(DashedLineSeries::new(
                    points,
                    dash,
                    DASH_PERIOD - dash,
                    colour.stroke_width(2),
                ))?;
            }
            Ok(())
        })?;
        let mut caption = String::from("The best objective so far, after each round.");
        if self.controls.is_some() {
            caption += " The dashed lines are the controls, which need no quantum computer. Those that run in rounds \
                        are drawn round for round.";
        }
        Ok(Section::new("Progress", caption, Body::Picture(svg)).and(Body::Facts(results)))
    }

    fn round_table(&self) -> Section {
        let own = if self.polish == Polish::None { "After the shots" } else { "Before polish" };
        let heads = ["Round", "Best so far", own, "Circuits", "Windows", "Shots", "Billed seconds"];
        let mut rows = vec![heads.map(String::from).to_vec()];
        for (round, place) in self.rounds.iter().zip(1usize..) {
            rows.push(vec![
                place.to_string(),
                number(round.objective),
                number(round.before_polish),
                round.circuits.to_string(),
                round.windows.to_string(),
                round.shots.to_string(),
                format!("{:.1}", round.qpu_seconds),
            ]);
        }
        Section::new("The rounds", "", Body::Table(rows))
    }
}

fn chip(map: &ChipMap) -> Result<Section> {
    let region_of = |qubit: usize| map.regions.iter().position(|region| region.contains(&qubit));
    let marker = |qubit: usize| Marker {
        label: String::new(),
        fill: region_of(qubit).map_or(PALE, |region| colour(1 + region % REGION_COLOURS)),
        ringed: false,
    };
    let is_bold = |[a, b]: [usize; 2]| region_of(a).is_some() && region_of(a) == region_of(b);
    let caption = format!(
        "The chip is cut into {}, whose qubits are joined by dark lines. A circuit holds one window in each. Small \
         grey qubits are poor, left over, or a buffer.",
        count(map.regions.len(), "region")
    );
    let focus = map.regions.first().map_or(&[][..], Vec::as_slice);
    ChipPicture { couplers: &map.couplers, focus, marker: &marker, is_bold: &is_bold }
        .section("The windows on the chip", caption)
}
