//! Charts as SVG text.

use std::ops::Range;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::error::ReportError;
use crate::base::Result;
use crate::base::text::number;

/// Okabe and Ito's colours, which stay apart for colour-blind readers, and a dark one.
const PALETTE: [RGBColor; 9] = [
    RGBColor(0x99, 0x99, 0x99),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xf0, 0xe4, 0x42),
    RGBColor(0x33, 0x22, 0x44),
];

/// Without the legend. It is small, so that the text can still be read when a phone scales it down.
const SIZE: (u32, u32) = (500, 330);
const LEGEND_LINE: i32 = 20;
const LEGEND_INDENT: i32 = 16;
const FONT: &str = "sans-serif";
const BINS: usize = 10;

/// The words around a chart.
pub(crate) struct Labels {
    pub(crate) title: String,
    pub(crate) x: String,
    pub(crate) y: String,
}

/// One entry of a chart's legend, and its data.
pub(crate) struct Series<T> {
    pub(crate) name: String,
    pub(crate) values: Vec<T>,
}

pub(crate) type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(crate) type DrawResult = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(crate) fn colour(series: usize) -> RGBColor {
    PALETTE[series % PALETTE.len()]
}

/// The corner of each entry of a legend, which wraps like text.
fn legend_places(names: &[&str]) -> Vec<(i32, i32)> {
    let (mut places, mut left, mut top) = (Vec::new(), LEGEND_INDENT, SIZE.1 as i32);
    for name in names {
        let width = 30 + 8 * name.chars().count() as i32;
        if left + width > SIZE.0 as i32 {
            (left, top) = (LEGEND_INDENT, top + LEGEND_LINE);
        }
        places.push((left, top));
        left += width;
    }
    places
}

/// A chart with its axes, whatever `draw` adds, and a legend below it with `names` in the order of [`colour`].
pub(crate) fn chart(
    labels: &Labels,
    (x, y): (Range<f64>, Range<f64>),
    names: &[&str],
    draw: impl FnOnce(&mut Chart) -> DrawResult,
) -> Result<String> {
    let mut svg = String::new();
    let paint = |svg: &mut String| -> DrawResult {
        let places = legend_places(names);
        let height = places.last().map_or(SIZE.1, |(_, top)| (top + LEGEND_LINE) as u32);
        let root = SVGBackend::with_string(svg, (SIZE.0, height)).into_drawing_area();
        root.fill(&WHITE)?;
        let mut plot = root.split_vertically(SIZE.1).0;
        if !labels.title.is_empty() {
            plot = plot.margin(6, 0, 0, 0).titled(&labels.title, (FONT, 18))?;
        }
        let mut builder = ChartBuilder::on(&plot);
        builder.margin(8).margin_right(22).x_label_area_size(42).y_label_area_size(52);
        let mut chart = builder.build_cartesian_2d(x, y)?;
        (chart.configure_mesh().x_desc(&labels.x).y_desc(&labels.y).label_style((FONT, 16)))
            .x_labels(7)
            .y_labels(7)
            .x_label_formatter(&|&value| tick(value))
            .y_label_formatter(&|&value| tick(value))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .draw()?;
        draw(&mut chart)?;
        for (series, (name, (left, top))) in names.iter().zip(places).enumerate() {
            root.draw(&Rectangle::new([(left, top), (left + 12, top + 12)], colour(series).filled()))?;
            root.draw(&Text::new(*name, (left + 17, top + 1), (FONT, 16)))?;
        }
        root.present()
    };
    paint(&mut svg).map_err(|cause| ReportError::Undrawable { what: "a chart", cause: cause.to_string() })?;
    Ok(svg)
}

fn tick(value: f64) -> String {
    number(if value.abs() < 1e-12 { 0.0 } else { value })
}

fn names<T>(series: &[Series<T>]) -> Vec<&str> {
    series.iter().map(|series| series.name.as_str()).collect()
}

/// How many values of each series fall into each tenth from 0 to 1, as bars side by side.
pub(crate) fn histogram(labels: &Labels, series: &[Series<f64>]) -> Result<String> {
    let count = |series: &Series<f64>| {
        let mut counts = [0.0; BINS];
        for value in &series.values {
            counts[((value * BINS as f64) as usize).min(BINS - 1)] += 1.0;
        }
        counts
    };
    let counts: Vec<[f64; BINS]> = series.iter().map(count).collect();
    let tallest = counts.iter().flatten().copied().fold(10.0, f64::max);
    chart(labels, (0.0..1.0, 0.0..1.05 * tallest), &names(series), |chart| {
        for (place, counts) in counts.iter().enumerate() {
            let edge = |bin: usize, place: usize| {
                (bin as f64 + 0.08 + 0.84 * place as f64 / series.len() as f64) / BINS as f64
            };
            let bar = |bin| {
                Rectangle::new(
                    [(edge(bin, place), 0.0), (edge(bin, place + 1), counts[bin])],
                    colour(place).filled(),
                )
            };
            chart.draw_series((0..BINS).filter(|&bin| counts[bin] > 0.0).map(bar))?;
        }
        Ok(())
    })
}

/// Lines through points that are given as x, y and the error of y, beside the line of y = 0.
pub(crate) fn trend(labels: &Labels, series: &[Series<[f64; 3]>]) -> Result<String> {
    let points = || series.iter().flat_map(|series| &series.values);
    let span = |(low, high): (f64, f64), (from, to): (f64, f64)| (low.min(from), high.max(to));
    let (left, right) = points().map(|&[x, ..]| (x, x)).fold((f64::MAX, f64::MIN), span);
    let (low, high) = points().map(|&[_, y, error]| (y - error, y + error)).fold((0.0, 0.0), span);
    chart(labels, (left - 1.0..right + 1.0, low - 0.05..high + 0.05), &names(series), |chart| {
        chart.draw_series(LineSeries::new([(left - 1.0, 0.0), (right + 1.0, 0.0)], BLACK))?;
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
