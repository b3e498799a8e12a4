//! The charts of the HTML report.

use std::f64::consts::{PI, TAU};

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Body, Section};
use crate::base::text::{number, percent};
use crate::base::{Monitor, Result};
use crate::compile::Candidate;
use crate::report::plot::{LabelledBar, Labels, bar_chart, chart, colour};
use crate::report::verdict::ControlVerdict;
use crate::report::{Counts, Report};
use crate::simulate::Bar;

/// A mark is drawn if it is at most so many widths of the histogram away from the seed.
const FARTHEST_MARK: f64 = 3.0;
/// The swatches of a colour scale.
const SCALE_STEPS: usize = 24;

fn labels(x: &str, y: &str) -> Labels {
    Labels { title: String::new(), x: x.into(), y: y.into() }
}

/// The span of `values`, with a margin. It is never empty.
fn span(values: impl Iterator<Item = f64>) -> std::ops::Range<f64> {
    let (low, high) =
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let margin = 0.04 * if high - low > 1e-9 * low.abs() { high - low } else { low.abs().max(1.0) };
    low - margin..high + margin
}

/// The share of the shots in each bar of a histogram that ends at these costs.
fn measured(report: &Report, counts: &Counts, ends: &[f64], monitor: &Monitor) -> Result<Vec<f64>> {
    let (scorer, mut shares) = (report.scorer(), vec![0.0; ends.len()]);
    for (bits, weight) in counts.weights() {
        monitor.check()?;
        let cost =
            if report.instance.is_penalised() { scorer.cost(bits) } else { scorer.score(bits, weight).cost };
        if cost.is_finite() {
            let bar = ends.partition_point(|&end| end <= cost).min(ends.len() - 1);
            shares[bar] += weight / counts.shots() as f64;
        }
    }
    Ok(shares)
}

/// The chance of the best solution within reach, for the controls and for the circuit.
pub(super) fn against_controls(report: &Report) -> Result<Option<Section>> {
    let Some(verdict) = ControlVerdict::of(report) else { return Ok(None) };
    let rows = verdict.chances().into_iter().map(|way| LabelledBar {
        label: way.name.into(),
        value: way.chance,
        note: percent(way.chance),
        colour: colour(if way.is_control { 0 } else { 3 }),
    });
    Ok(Some(Section {
        heading: "Against the controls",
        caption: "How often one draw gives the goal. The controls are grey, and the circuit is blue.".into(),
        body: Body::Picture(bar_chart(&rows.collect::<Vec<_>>())?),
    }))
}

/// The chances of each objective after the walk and after the layers, beside the seed and the shots.
pub(super) fn distribution(
    report: &Report,
    counts: Option<&Counts>,
    monitor: &Monitor,
) -> Result<Option<Section>> {
    let Some(bars) = report.prediction.as_ref().map(|p| &p.histogram).filter(|bars| !bars.is_empty()) else {
        return Ok(None);
    };
    let ends: Vec<f64> = bars.iter().map(|bar| bar.high).collect();
    let mut series: Vec<Vec<f64>> =
        vec![bars.iter().map(|bar| bar.walk).collect(), bars.iter().map(|bar| bar.circuit).collect()];
    series.extend(counts.map(|counts| measured(report, counts, &ends, monitor)).transpose()?);
    let before = if report.ansatz.rival.is_some() { "first state" } else { "walk alone" };
    let names = &[before, "whole circuit", "measured"][..series.len()];

    let (sign, seed) = (report.problem.sense.sign(), report.seed.objective);
    let visible = bars.iter().enumerate().filter(|(bar, _)| series.iter().any(|shares| shares[*bar] > 1e-3));
    let ends = visible.flat_map(|(_, bar)| [sign * bar.low, sign * bar.high]).chain([seed]);
    let near = span(ends.clone());
    // On a large problem, local search can lie so far off that the bars would shrink to nothing.
    let local_search = report.classical.local_search;
    let in_view =
        local_search.filter(|value| (value - seed).abs() <= FARTHEST_MARK * (near.end - near.start));
    let width = span(ends.chain(in_view));
    let middle = (width.start + width.end) / 2.0;
    let top = 118.0 * series.iter().flatten().copied().fold(0.01, f64::max);
    let quantity = if report.instance.is_penalised() { "objective with penalty" } else { "objective" };
    let axis = format!("{quantity} ({} is better)", if sign < 0.0 { "higher" } else { "lower" });
    let thinnest = (width.end - width.start) / 110.0;
    let svg = chart(&labels(&axis, "% of shots"), (width, 0.0..top), names, |chart| {
        for (place, shares) in series.iter().enumerate() {
            let column = |(bar, share): (&Bar, &f64)| {
                let step = ((bar.high - bar.low) / series.len() as f64).max(thinnest);
                let left = (sign * (bar.low + bar.high) - step * series.len() as f64) / 2.0;
                let corners =
                    [(left + step * place as f64, 0.0), (left + step * (place + 1) as f64, 100.0 * share)];
                Rectangle::new(corners, colour(place).filled())
            };
            chart.draw_series(bars.iter().zip(shares).filter(|(_, share)| **share > 1e-3).map(column))?;
        }
        let marks = [("seed", Some(seed)), ("local search", in_view)];
        for (line, (name, value)) in (0..).zip(marks) {
            let Some(value) = value else { continue };
            chart.draw_series(DashedLineSeries::new([(value, 0.0), (value, top)], 5, 4, BLACK.into()))?;
            let (side, gap) = if value < middle { (HPos::Left, 5) } else { (HPos::Right, -5) };
            let style = TextStyle::from(("sans-serif", 16)).pos(Pos::new(side, VPos::Top));
            chart.draw_series([
                EmptyElement::at((value, top)) + Text::new(name, (gap, 2 + 16 * line), style)
            ])?;
        }
        Ok(())
    })?;
    let mut caption =
        String::from("The prediction is without noise. The outer bars also hold the thin tails.");
    if let (Some(value), None) = (local_search, in_view) {
        caption += &format!(" Local search reaches {}, far beyond the picture.", number(value));
    }
    Ok(Some(Section { heading: "What the shots hold", caption, body: Body::Picture(svg) }))
}

/// The gates of the best circuit of each size, against its success.
pub(super) fn front(report: &Report) -> Result<Option<Section>> {
    let candidates = &report.candidates;
    if candidates.len() < 2 {
        return Ok(None);
    }
    let best = candidates.iter().map(|candidate| candidate.gain).fold(f64::MIN_POSITIVE, f64::max);
    let widest = candidates.iter().map(|candidate| candidate.two_qubit_gates).fold(10, usize::max) as f64;
    let figures: [&dyn Fn(&Candidate) -> f64; 2] = [&|c| 100.0 * c.p_better, &|c| 100.0 * c.gain / best];
    let ranges = (-0.03 * widest..1.05 * widest, 0.0..106.0);
    let svg =
        chart(&labels("two-qubit gates", "%"), ranges, &["beat the seed", "gain in 8 shots"], |chart| {
            for (place, figure) in figures.iter().enumerate() {
                let point = |candidate: &Candidate| (candidate.two_qubit_gates as f64, figure(candidate));
                chart.draw_series(LineSeries::new(
                    candidates.iter().map(point),
                    colour(place).stroke_width(2),
                ))?;
                chart.draw_series(
                    candidates.iter().map(|c| Circle::new(point(c), 4, colour(place).filled())),
                )?;
                chart.draw_series(
                    candidates.iter().filter(|c| c.chosen).map(|c| Circle::new(point(c), 9, BLACK)),
                )?;
            }
            Ok(())
        })?;
    let noise = if report.circuit.estimated_fidelity.is_some() {
        "under the target's noise"
    } else {
        "without noise"
    };
    let caption = format!(
        "The circuits that nothing smaller matched, {noise}; the ringed one was chosen. \
         The mean gain of the best of 8 shots over the seed is shown as a share of the highest, {}.",
        number(if best > f64::MIN_POSITIVE { best } else { 0.0 })
    );
    Ok(Some(Section { heading: "Gates against success", caption, body: Body::Picture(svg) }))
}

/// From dark blue at the best loss, 0, to nearly white at the worst, 1. The root spreads out the good ones.
fn shade(loss: f64) -> RGBColor {
    let part = |dark: f64| (dark + (250.0 - dark) * loss.clamp(0.0, 1.0).sqrt()) as u8;
    RGBColor(part(0.0), part(70.0), part(130.0))
}

/// The objective over the last layer's angles.
pub(super) fn landscape(report: &Report) -> Result<Option<Section>> {
    let tuned = report.ansatz.beta.last().zip(report.ansatz.gamma.last());
    let drawable = report.tuning.landscape.as_ref().filter(|map| map.beta.len() > 1 && map.gamma.len() > 1);
    let Some((map, (&beta, &gamma))) = drawable.zip(tuned) else { return Ok(None) };
    let (wide, tall) = ((map.gamma[1] - map.gamma[0]) / 2.0, (map.beta[1] - map.beta[0]) / 2.0);
    // The scale lies in a strip above the map.
    let (width, strip) = (span(map.gamma.iter().copied()), [1.15 * PI, 1.3 * PI]);
    let along = |share: f64| width.start + (0.15 + 0.68 * share) * (width.end - width.start);
    let ranges = (width.clone(), -1.08 * PI..1.35 * PI);
    let svg = chart(&labels("γ of the last layer", "β of the last layer"), ranges, &[], |chart| {
        for (&beta, row) in map.beta.iter().zip(&map.loss) {
            chart.draw_series(map.gamma.iter().zip(row).map(|(&gamma, loss)| {
                let corners = [(gamma - wide, beta - tall), (gamma + wide, beta + tall)];
                Rectangle::new(corners, shade(*loss).filled())
            }))?;
        }
        chart.draw_series((0..SCALE_STEPS).map(|step| {
            let [from, to] = [step, step + 1].map(|step| step as f64 / SCALE_STEPS as f64);
            Rectangle::new([(along(from), strip[0]), (along(to), strip[1])], shade(from).filled())
        }))?;
        for (name, share, side) in [("best", -0.02, HPos::Right), ("worst", 1.02, HPos::Left)] {
            let style = TextStyle::from(("sans-serif", 16)).pos(Pos::new(side, VPos::Center));
            chart.draw_series([Text::new(name, (along(share), (strip[0] + strip[1]) / 2.0), style)])?;
        }
        chart.draw_series([Circle::new(
            (gamma, beta - TAU * (beta / TAU).round()),
            6,
            colour(1).filled(),
        )])?;
        Ok(())
    })?;
    let caption =
        "What the tuner aims for, from the best to the worst value on this map. The dot marks the tuned angles, and all other parameters keep their tuned values."
            .into();
    Ok(Some(Section { heading: "The tuning landscape", caption, body: Body::Picture(svg) }))
}
