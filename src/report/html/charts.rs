//! The charts of the HTML report.

use std::f64::consts::TAU;
use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Body, Section};
use crate::base::text::{number, percent};
use crate::base::{Monitor, Result};
use crate::compile::Candidate;
use crate::report::plot::{
    Chart, ChartAxis, ChartFrame, DEEP_BLUE, DrawResult, FONT, GREY, LINE_HEIGHT, LabelledBar, Legend,
    ORANGE, SEA_GREEN, bar_chart, span,
};
use crate::report::summary::direction;
use crate::report::verdict::ControlVerdict;
use crate::report::{Counts, Decoded, Report};
use crate::simulate::Bar;

// Each of these has one colour throughout a page.
const CONTROL_COLOUR: RGBColor = GREY;
const CIRCUIT_COLOUR: RGBColor = DEEP_BLUE;
const MEASURED_COLOUR: RGBColor = ORANGE;

/// The histogram stretches to a mark that is at most so many of its widths away from the seed.
const FARTHEST_MARK: f64 = 3.0;
/// The axis is so much taller than the tallest bar, above which the names of the two marks stand.
const MARK_HEADROOM_PERCENT: f64 = 22.0;
/// A bar with a smaller share of the shots would be under a pixel tall.
const LEAST_VISIBLE_SHARE: f64 = 1e-3;
/// The least and the greatest width of a bar, as shares of the histogram's.
const BAR_WIDTHS: [f64; 2] = [1.0 / 110.0, 1.0 / 40.0];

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

/// The chance of the best solution within reach, for the controls, for the circuit and in a run.
pub(super) fn against_controls(report: &Report, decoded: Option<&Decoded>) -> Result<Option<Section>> {
    let Some(verdict) = ControlVerdict::of(report) else { return Ok(None) };
    let bar =
        |label: &str, value, colour| LabelledBar { label: label.into(), value, note: percent(value), colour };
    let mut bars = Vec::new();
    for way in verdict.chances() {
        bars.push(bar(way.name, way.chance, if way.is_control { CONTROL_COLOUR } else { CIRCUIT_COLOUR }));
    }
    let mut caption = format!(
        "How often one shot gives {}. The controls are grey, and the circuit's prediction is blue.",
        verdict.goal()
    );
    if let Some(share) = decoded.and_then(|decoded| decoded.measured.p_best) {
        bars.push(bar("measured", share, MEASURED_COLOUR));
        caption += " The run is orange.";
    }
    Ok(Some(Section::new("Against the controls", caption, Body::Picture(bar_chart(&bars)?))))
}

/// One set of bars of the histogram.
struct BarSeries {
    name: &'static str,
    colour: RGBColor,
    shares: Vec<f64>,
}

/// The chances of each objective after the walk and after the layers, beside the seed, local search and the shots.
pub(super) fn distribution(
    report: &Report,
    counts: Option<&Counts>,
    monitor: &Monitor,
) -> Result<Option<Section>> {
    let Some(bars) = report.prediction.as_ref().map(|p| &p.histogram).filter(|bars| !bars.is_empty()) else {
        return Ok(None);
    };
    let before = if report.ansatz.rival.is_some() { "first state" } else { "walk alone" };
    let mut all_series = vec![
        BarSeries { name: before, colour: CONTROL_COLOUR, shares: bars.iter().map(|bar| bar.walk).collect() },
        BarSeries {
            name: "whole circuit",
            colour: CIRCUIT_COLOUR,
            shares: bars.iter().map(|bar| bar.circuit).collect(),
        },
    ];
    if let Some(counts) = counts {
        let ends: Vec<f64> = bars.iter().map(|bar| bar.high).collect();
        let shares = measured(report, counts, &ends, monitor)?;
        all_series.push(BarSeries { name: "measured", colour: MEASURED_COLOUR, shares });
    }

    let (sign, seed) = (report.problem.sense.sign(), report.seed.objective);
    let centre = |bar: &Bar| sign * (bar.low + bar.high) / 2.0;
    let is_visible = |bar: &usize| all_series.iter().any(|series| series.shares[*bar] > LEAST_VISIBLE_SHARE);
    let visible: Vec<&Bar> = (0..bars.len()).filter(is_visible).map(|bar| &bars[bar]).collect();
    // If all shots are as good as the seed, the width of their one bar means nothing.
    let is_all_seed = matches!(visible[..], [bar] if (bar.low..=bar.high).contains(&(sign * seed)));
    let edges = visible.iter().filter(|_| !is_all_seed).flat_map(|bar| [sign * bar.low, sign * bar.high]);
    let ends = edges.chain([seed]);
    let near = span(ends.clone());
    // On a large problem, local search can lie so far off that the bars would shrink to nothing.
    let local_search = report.classical.local_search;
    let in_view =
        local_search.filter(|value| (value - seed).abs() <= FARTHEST_MARK * (near.end - near.start));
    let range = span(ends.chain(in_view));
    let width = range.end - range.start;
    let gap = visible.windows(2).map(|pair| pair[1].low - pair[0].low).fold(width, f64::min);
    let bar_width =
        (gap / (all_series.len() as f64 + 0.5)).max(BAR_WIDTHS[0] * width).min(BAR_WIDTHS[1] * width);
    let tallest = all_series.iter().flat_map(|series| &series.shares).copied().fold(0.01, f64::max);
    let top = (100.0 + MARK_HEADROOM_PERCENT) * tallest;

    let quantity = if report.instance.is_penalised() { "objective with penalty" } else { "objective" };
    let frame = ChartFrame {
        title: None,
        x: ChartAxis::new(format!("{quantity} ({})", direction(report.problem.sense)), range.clone()),
        y: ChartAxis::new("% of shots", 0.0..top),
        legend: Legend::Series(all_series.iter().map(|series| (series.name, series.colour)).collect()),
    };
    let svg = frame.draw(&|chart| {
        for (line, (name, value)) in (0..).zip([("seed", Some(seed)), ("local search", local_search)]) {
            if let Some(value) = value {
                mark(chart, name, value, line)?;
            }
        }
        for (place, series) in all_series.iter().enumerate() {
            let column = |(bar, share): (&Bar, &f64)| {
                let left = centre(bar) + bar_width * (place as f64 - all_series.len() as f64 / 2.0);
                Rectangle::new([(left, 0.0), (left + bar_width, 100.0 * share)], series.colour.filled())
            };
            let shown = bars.iter().zip(&series.shares).filter(|(_, share)| **share > LEAST_VISIBLE_SHARE);
            chart.draw_series(shown.map(column))?;
        }
        Ok(())
    })?;
    let caption = "How often each objective comes up, as predicted without noise. The layers should move the grey \
                   bars towards the better side. The outer bars also hold the rare values beyond them.";
    Ok(Some(Section::new("What the shots hold", caption, Body::Picture(svg))))
}

/// A dashed line at `value` with its name on the given line of text, or an arrow if it lies beyond the chart.
fn mark(chart: &mut Chart, name: &str, value: f64, line: i32) -> DrawResult {
    let (Range { start, end }, top) = (chart.x_range(), chart.y_range().end);
    let (at, text) = if value < start {
        (start, format!("← {name}: {}", number(value)))
    } else if value > end {
        (end, format!("{name}: {} →", number(value)))
    } else {
        chart.draw_series(DashedLineSeries::new([(value, 0.0), (value, top)], 5, 4, BLACK.into()))?;
        (value, name.into())
    };
    let (side, gap) = if at < (start + end) / 2.0 { (HPos::Left, 5) } else { (HPos::Right, -5) };
    let style = TextStyle::from(FONT).pos(Pos::new(side, VPos::Top));
    chart
        .draw_series([EmptyElement::at((at, top)) + Text::new(text, (gap, 2 + LINE_HEIGHT * line), style)])?;
    Ok(())
}

/// The gates of the best circuit of each size, against its success.
pub(super) fn sizes(report: &Report) -> Result<Option<Section>> {
    let candidates = &report.candidates;
    if candidates.len() < 2 {
        return Ok(None);
    }
    let best = candidates.iter().map(|candidate| candidate.gain).fold(0.0, f64::max);
    let share_of_best = |candidate: &Candidate| if best > 0.0 { candidate.gain / best } else { 0.0 };
    let figures: [&dyn Fn(&Candidate) -> f64; 2] = [&|candidate| candidate.p_better, &share_of_best];
    let colours = [CIRCUIT_COLOUR, SEA_GREEN];
    let gates = candidates.iter().map(|candidate| candidate.two_qubit_gates as f64);
    let frame = ChartFrame {
        title: None,
        x: ChartAxis::counting("two-qubit gates", span(gates.chain([0.0]))),
        y: ChartAxis::new("percent", 0.0..106.0),
        legend: Legend::Series(["shots that beat the seed", "gain"].into_iter().zip(colours).collect()),
    };
    let svg = frame.draw(&|chart| {
        for (figure, colour) in figures.into_iter().zip(colours) {
            let point = |candidate: &Candidate| (candidate.two_qubit_gates as f64, 100.0 * figure(candidate));
            chart.draw_series(LineSeries::new(candidates.iter().map(point), colour.stroke_width(2)))?;
            chart.draw_series(candidates.iter().map(|each| Circle::new(point(each), 4, colour.filled())))?;
            let chosen = candidates.iter().filter(|candidate| candidate.chosen);
            chart.draw_series(chosen.map(|chosen| Circle::new(point(chosen), 9, BLACK)))?;
        }
        Ok(())
    })?;
    let noise = if report.circuit.estimated_fidelity.is_some() {
        "under the target's noise"
    } else {
        "without noise"
    };
    let mut caption = format!(
        "The compiler tried circuits of several sizes, {noise}, and chose the ringed one. The gain is how far the \
         best of 8 shots beats the seed on average, and 100% stands for {}.",
        number(best)
    );
    if candidates.iter().any(|candidate| candidate.lift.is_some()) {
        caption +=
            " A circuit that searches few bits or has little lift is passed over, however well it scores.";
    }
    Ok(Some(Section::new("Gates against success", caption, Body::Picture(svg))))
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
    let heading = "The tuning landscape";
    if map.loss.iter().flatten().all(|&loss| loss == 0.0) {
        let reason = "It is flat, so there is nothing to draw: by the measure that the angles were tuned for, all angles \
                      of the last layer are equally good.";
        return Ok(Some(Section::empty(heading, reason)));
    }
    let (wide, tall) = ((map.gamma[1] - map.gamma[0]) / 2.0, (map.beta[1] - map.beta[0]) / 2.0);
    let (last_gamma, last_beta) = (map.gamma[map.gamma.len() - 1], map.beta[map.beta.len() - 1]);
    let frame = ChartFrame {
        title: None,
        x: ChartAxis::new("γ of the last layer", map.gamma[0] - wide..last_gamma + wide),
        y: ChartAxis::new("β of the last layer", map.beta[0] - tall..last_beta + tall),
        legend: Legend::Scale { shade, ends: ["best", "worst"] },
    };
    let svg = frame.draw(&|chart| {
        for (&beta, row) in map.beta.iter().zip(&map.loss) {
            chart.draw_series(map.gamma.iter().zip(row).map(|(&gamma, loss)| {
                let corners = [(gamma - wide, beta - tall), (gamma + wide, beta + tall)];
                Rectangle::new(corners, shade(*loss).filled())
            }))?;
        }
        // The map holds one period of β.
        let tuned = (gamma, beta - TAU * (beta / TAU).round());
        chart.draw_series([Circle::new(tuned, 6, ORANGE.filled())])?;
        Ok(())
    })?;
    let caption = "How good the shots would be if the last layer had other angles, by the measure that the angles \
                   were tuned for. The dot marks the tuned angles. In a wide dark patch, small errors in them do \
                   little harm.";
    Ok(Some(Section::new(heading, caption, Body::Picture(svg))))
}
