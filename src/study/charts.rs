//! The two kinds of chart that the study draws.

use plotters::prelude::*;

use crate::base::Result;
use crate::report::plot::{ChartAxis, ChartFrame, Legend, colour, span};

/// The histograms count chances by tenths.
const TENTHS: usize = 10;
/// The bars of a tenth leave this share of its width free on either side, and fill the rest.
const BAR_MARGIN: f64 = 0.08;
const BAR_ROOM: f64 = 1.0 - 2.0 * BAR_MARGIN;

/// The words around a chart.
pub(super) struct ChartLabels {
    pub(super) title: String,
    pub(super) x: String,
    pub(super) y: String,
}

/// One entry of a chart's legend, and its data.
pub(super) struct Series<T> {
    pub(super) name: String,
    pub(super) values: Vec<T>,
}

fn legend<T>(series: &[Series<T>]) -> Legend<'_> {
    Legend::in_order(series.iter().map(|series| series.name.as_str()))
}

/// How many values of each series fall into each tenth from 0 to 1, as bars side by side.
pub(super) fn histogram(labels: ChartLabels, series: &[Series<f64>]) -> Result<String> {
    let count = |series: &Series<f64>| {
        let mut counts = [0.0; TENTHS];
        for value in &series.values {
            counts[((value * TENTHS as f64) as usize).min(TENTHS - 1)] += 1.0;
        }
        counts
    };
    let counts: Vec<[f64; TENTHS]> = series.iter().map(count).collect();
    let tallest = counts.iter().flatten().copied().fold(1.0, f64::max);
    let frame = ChartFrame {
        title: Some(labels.title),
        x: ChartAxis::new(labels.x, 0.0..1.0),
        y: ChartAxis::counting(labels.y, 0.0..1.05 * tallest),
        legend: legend(series),
    };
    frame.draw(&|chart| {
        for (place, counts) in counts.iter().enumerate() {
            let edge = |bin: usize, place: usize| {
                (bin as f64 + BAR_MARGIN + BAR_ROOM * place as f64 / series.len() as f64) / TENTHS as f64
            };
            let bar = |bin| {
                Rectangle::new(
                    [(edge(bin, place), 0.0), (edge(bin, place + 1), counts[bin])],
                    colour(place).filled(),
                )
            };
            chart.draw_series((0..TENTHS).filter(|&bin| counts[bin] > 0.0).map(bar))?;
        }
        Ok(())
    })
}

/// Lines through points that are given as x, y and the error of y, beside the line of y = 0.
pub(super) fn trend(labels: ChartLabels, series: &[Series<[f64; 3]>]) -> Result<String> {
    let points = || series.iter().flat_map(|series| &series.values);
    let sizes = span(points().map(|&[x, ..]| x));
    let frame = ChartFrame {
        title: Some(labels.title),
        x: ChartAxis::counting(labels.x, sizes.clone()),
        y: ChartAxis::new(
            labels.y,
            span(points().flat_map(|&[_, y, error]| [y - error, y + error]).chain([0.0])),
        ),
        legend: legend(series),
    };
    frame.draw(&|chart| {
        chart.draw_series(LineSeries::new([(sizes.start, 0.0), (sizes.end, 0.0)], BLACK))?;
        for (place, series) in series.iter().enumerate() {
            let (colour, mut points) = (colour(place), series.values.clone());
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            chart.draw_series(LineSeries::new(
                points.iter().map(|&[x, y, _]| (x, y)),
                colour.stroke_width(2),
            ))?;
            chart.draw_series(
                points
                    .iter()
                    .map(|&[x, y, error]| PathElement::new([(x, y - error), (x, y + error)], colour)),
            )?;
            chart.draw_series(points.iter().map(|&[x, y, _]| Circle::new((x, y), 3, colour.filled())))?;
        }
        Ok(())
    })
}
