//! A run as an HTML page.

use plotters::prelude::*;

use super::report::{ChipMap, SolveReport};
use crate::base::Result;
use crate::base::text::{count, number};
use crate::report::html::network::{Link, Marker, around, draw, place};
use crate::report::html::{Body, Page, Section};
use crate::report::plot::{Labels, chart, colour};

/// A larger chip is drawn only around its first regions.
const MOST_DRAWN_QUBITS: usize = 200;
/// No device has a qubit with a higher number, so only a damaged report names one.
const HIGHEST_QUBIT: usize = 1 << 16;
const IDLE: RGBColor = RGBColor(225, 228, 233);
/// Regions take the palette's colours in turn, but for its first, which is grey.
const REGION_COLOURS: usize = 8;

impl SolveReport {
    /// A page with the verdict, the objective against billed time, and the windows on the chip. It is one file that
    /// needs no network.
    ///
    /// # Errors
    /// If a picture or the page cannot be drawn.
    pub fn html(&self) -> Result<String> {
        let (seed, best) = (number(self.seed.objective), number(self.solution.objective));
        let mut verdict = vec![format!(
            "In {}, the objective went from {seed} to {best}.",
            count(self.rounds.len(), "round")
        )];
        verdict.extend(self.verdict());
        let facts = self.facts().into_iter().map(|(label, text)| vec![label.into(), text]).collect();
        let mut sections =
            vec![Section { heading: "Facts", caption: String::new(), body: Body::Facts(facts) }];
        if !self.rounds.is_empty() {
            sections.push(self.progress()?);
            sections.extend(self.chip.as_ref().map(chip).transpose()?);
            sections.push(self.round_table());
        }
        let title = format!("{} on {}, solved in rounds", self.problem.kind, count(self.problem.bits, "bit"));
        Page { title, verdict, sections, notices: self.notices.clone(), ..Page::default() }.render()
    }

    fn progress(&self) -> Result<Section> {
        let mut times = vec![0.0];
        for round in &self.rounds {
            times.push(times[times.len() - 1] + round.qpu_seconds);
        }
        let end = times[times.len() - 1].max(1.0);
        let by_round = |objectives: &[f64]| -> Vec<(f64, f64)> {
            times.iter().copied().zip([self.seed.objective].iter().chain(objectives).copied()).collect()
        };
        let level = |objective: Option<f64>| objective.map_or_else(Vec::new, |y| vec![(0.0, y), (end, y)]);
        let mut curves = Vec::new();
        if let Some(controls) = &self.controls {
            curves.extend([by_round(&controls.uniform_by_round), by_round(&controls.walk_by_round)]);
            curves.extend([level(controls.local_search), level(controls.annealing)]);
        }
        curves.push(by_round(&self.rounds.iter().map(|round| round.objective).collect::<Vec<_>>()));
        let names: Vec<&str> =
            self.named_controls().into_iter().map(|(name, _)| name).chain(["circuits"]).collect();

        let objectives = || curves.iter().flatten().map(|&(_, objective)| objective);
        let (low, high) = (objectives().fold(f64::MAX, f64::min), objectives().fold(f64::MIN, f64::max));
        let margin = 0.05 * if high - low > 1e-9 * low.abs() { high - low } else { low.abs().max(1.0) };
        let labels = Labels { title: String::new(), x: "billed seconds".into(), y: "objective".into() };
        let svg = chart(&labels, (0.0..1.02 * end, low - margin..high + margin), &names, |chart| {
            for (series, curve) in curves.iter().enumerate() {
                let width = if series + 1 == curves.len() { 4 } else { 2 };
                chart.draw_series(LineSeries::new(
                    curve.iter().copied(),
                    colour(series).stroke_width(width),
                ))?;
            }
            Ok(())
        })?;
        let better = if self.problem.sense.sign() < 0.0 { "Higher" } else { "Lower" };
        let caption =
            format!("{better} is better. The controls cost no device time, and are drawn round for round.");
        Ok(Section { heading: "The best objective so far", caption, body: Body::Picture(svg) })
    }

    fn round_table(&self) -> Section {
        let heads = ["Round", "Best", "Before polish", "Circuits", "Windows", "Shots", "Billed seconds"];
        let mut rows = vec![heads.map(String::from).to_vec()];
        for (round, place) in self.rounds.iter().zip(1usize..) {
            let mut row = vec![place.to_string(), number(round.objective), number(round.before_polish)];
            row.extend(
                [round.circuits as u64, round.windows as u64, round.shots].map(|amount| amount.to_string()),
            );
            row.push(format!("{:.1}", round.qpu_seconds));
            rows.push(row);
        }
        Section { heading: "The rounds", caption: String::new(), body: Body::Table(rows) }
    }
}

fn chip(map: &ChipMap) -> Result<Section> {
    let is_real = |qubit: &usize| *qubit < HIGHEST_QUBIT;
    let couplers: Vec<[usize; 2]> =
        map.couplers.iter().copied().filter(|ends| ends.iter().all(is_real)).collect();
    let used: Vec<usize> = map.regions.iter().flatten().copied().filter(is_real).collect();
    // One more than there are, so that asking for fewer than all leaves out the broken ones, which have no coupler.
    let qubits = couplers.iter().flatten().chain(&used).max().map_or(0, |last| last + 1) + 1;
    let (shown, pairs) =
        around(qubits, &couplers, &used[..used.len().min(1)], (qubits - 1).min(MOST_DRAWN_QUBITS));
    let region_of = |qubit: usize| map.regions.iter().position(|region| region.contains(&qubit));
    let marker = |&qubit: &usize| Marker {
        label: String::new(),
        fill: region_of(qubit).map_or(IDLE, |region| colour(1 + region % REGION_COLOURS)),
        ringed: false,
    };
    let link = |&ends: &[usize; 2]| {
        let [a, b] = ends.map(|end| region_of(shown[end]));
        Link { ends, bold: a.is_some() && a == b }
    };
    let (markers, links): (Vec<Marker>, Vec<Link>) =
        (shown.iter().map(marker).collect(), pairs.iter().map(link).collect());
    let caption = format!(
        "Each circuit holds one window in each of {}. Pale qubits are poor, left over, or a buffer.",
        count(map.regions.len(), "region")
    );
    Ok(Section {
        heading: "The windows on the chip",
        caption,
        body: Body::Picture(draw(&place(shown.len(), &pairs), &markers, &links)?),
    })
}
