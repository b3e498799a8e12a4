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

/// The words around a chart.
pub(crate) struct Labels {
    pub(crate) title: String,
    pub(crate) x: String,
    pub(crate) y: String,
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

/// One row of a [`bar_chart`].
pub(crate) struct LabelledBar {
    pub(crate) label: String,
    pub(crate) value: f64,
    /// The text after the bar.
    pub(crate) note: String,
    pub(crate) colour: RGBColor,
}

/// Bars that lie one below the other, with the longest as long as there is room for.
pub(crate) fn bar_chart(bars: &[LabelledBar]) -> Result<String> {
    const ROW: i32 = 30;
    const LABEL_WIDTH: i32 = 150;
    const NOTE_WIDTH: i32 = 70;
    let longest = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
    let room = f64::from(SIZE.0 as i32 - LABEL_WIDTH - NOTE_WIDTH);
    let mut svg = String::new();
    let mut paint = || -> DrawResult {
        let root =
            SVGBackend::with_string(&mut svg, (SIZE.0, ROW as u32 * bars.len() as u32)).into_drawing_area();
        for (row, bar) in (0..).zip(bars) {
            let (top, end) = (ROW * row + 4, LABEL_WIDTH + 1 + (room * bar.value / longest) as i32);
            root.draw(&Text::new(bar.label.as_str(), (0, top + 5), (FONT, 16)))?;
            root.draw(&Rectangle::new([(LABEL_WIDTH, top), (end, top + ROW - 8)], bar.colour.filled()))?;
            root.draw(&Text::new(bar.note.as_str(), (end + 6, top + 5), (FONT, 16)))?;
        }
        root.present()
    };
    paint().map_err(|cause| ReportError::Undrawable { what: "a chart", cause: cause.to_string() })?;
    Ok(svg)
}

fn tick(value: f64) -> String {
    number(if value.abs() < 1e-12 { 0.0 } else { value })
}
