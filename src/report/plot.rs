//! Charts as SVG text.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::error::ReportError;
use crate::base::Result;
use crate::base::text::number;

// Okabe and Ito's colours, which stay apart for colour-blind readers, and a dark one.
pub(crate) const GREY: RGBColor = RGBColor(0x99, 0x99, 0x99);
pub(crate) const ORANGE: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
pub(crate) const SKY_BLUE: RGBColor = RGBColor(0x56, 0xb4, 0xe9);
pub(crate) const DEEP_BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(crate) const SEA_GREEN: RGBColor = RGBColor(0x00, 0x9e, 0x73);
pub(crate) const PINK: RGBColor = RGBColor(0xcc, 0x79, 0xa7);
const VERMILION: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
const LEMON: RGBColor = RGBColor(0xf0, 0xe4, 0x42);
const DARK: RGBColor = RGBColor(0x33, 0x22, 0x44);
const PALETTE: [RGBColor; 9] = [GREY, ORANGE, SKY_BLUE, DEEP_BLUE, SEA_GREEN, VERMILION, PINK, LEMON, DARK];

/// Of every picture, in pixels. It is small, so that the text can still be read when a phone scales it down.
pub(crate) const PICTURE_WIDTH: i32 = 500;
pub(crate) const FONT: (&str, i32) = ("sans-serif", 18);
/// The room for one line in that font.
pub(crate) const LINE_HEIGHT: i32 = 22;
/// Without the legend.
const CHART_HEIGHT: i32 = 330;
const LEGEND_INDENT: i32 = 16;
/// The side of a colour's square in a legend, and the gap to its name.
const SWATCH: i32 = 13;
const LEGEND_GAP: i32 = 5;
const MOST_TICKS: usize = 7;
/// An axis reaches beyond its values by this share of their range.
const AXIS_MARGIN: f64 = 0.04;

pub(crate) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(crate) type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(crate) type DrawResult = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(crate) fn colour(series: usize) -> RGBColor {
    PALETTE[series % PALETTE.len()]
}

/// About the pixels that `text` takes in [`FONT`]. The reader's browser picks the typeface, so this allows for a
/// wide one.
pub(crate) fn text_width(text: &str) -> i32 {
    let width = |letter: char| match letter {
        ' ' | '.' | ',' | '-' | 'i' | 'j' | 'l' => 5,
        'A'..='Z' => 11,
        'm' | 'w' | '%' | '<' | '>' => 14,
        _ if letter.is_ascii() => 9,
        _ => 14,
    };
    text.chars().map(width).sum()
}

/// What `paint` draws on a white canvas of this height.
pub(crate) fn picture(height: i32, paint: &dyn Fn(&Canvas) -> DrawResult) -> Result<String> {
    let mut svg = String::new();
    let outcome = {
        let size = (PICTURE_WIDTH as u32, height as u32);
        let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        canvas.fill(&WHITE).and_then(|()| paint(&canvas)).and_then(|()| canvas.present())
    };
    outcome.map_err(|cause| ReportError::Undrawable { what: "a picture", cause: cause.to_string() })?;
    Ok(svg)
}

/// The range of `values` with a margin, so that a dot at either end is whole. It is never empty.
pub(crate) fn span(values: impl IntoIterator<Item = f64>) -> Range<f64> {
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for value in values {
        (low, high) = (low.min(value), high.max(value));
    }
    if low > high {
        return 0.0..1.0;
    }
    let is_one_value = high - low <= 1e-9 * low.abs();
    let margin = AXIS_MARGIN * if is_one_value { low.abs().max(1.0) } else { high - low };
    low - margin..high + margin
}

pub(crate) struct ChartAxis {
    title: String,
    range: Range<f64>,
    /// Whether it counts something, so that only whole numbers get a label.
    counts: bool,
}

impl ChartAxis {
    pub(crate) fn new(title: impl Into<String>, range: Range<f64>) -> Self {
        Self { title: title.into(), range, counts: false }
    }

    pub(crate) fn counting(title: impl Into<String>, range: Range<f64>) -> Self {
        Self { counts: true, ..Self::new(title, range) }
    }

    fn label(&self, value: f64) -> String {
        // Ticks are sums of steps, so they miss round numbers by a little.
        let is_whole = (value - value.round()).abs() < 1e-9 * (self.range.end - self.range.start);
        match (is_whole, self.counts) {
            (true, _) => number(value.round()),
            (false, true) => String::new(),
            (false, false) => number(value),
        }
    }

    fn most_ticks(&self) -> usize {
        let whole_numbers = (self.range.end - self.range.start) as usize + 1;
        if self.counts { whole_numbers.clamp(2, MOST_TICKS) } else { MOST_TICKS }
    }

    fn widest_label(&self) -> i32 {
        let ticks = RangedCoordf64::from(self.range.clone()).key_points(self.most_ticks());
        ticks.into_iter().map(|tick| text_width(&self.label(tick))).max().unwrap_or(0)
    }
}

/// What stands below a chart.
pub(crate) enum Legend<'a> {
    /// The name and the colour of each series.
    Series(Vec<(&'a str, RGBColor)>),
    /// The colours of the values from 0 to 1, between the names of the two ends.
    Scale { shade: fn(f64) -> RGBColor, ends: [&'a str; 2] },
}

impl<'a> Legend<'a> {
    /// For series that take their colours in the order of [`colour`].
    pub(crate) fn in_order(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self::Series(names.into_iter().enumerate().map(|(series, name)| (name, colour(series))).collect())
    }

    /// The corner of each series' entry. They wrap like text.
    fn corners(&self) -> Vec<(i32, i32)> {
        let (mut left, mut top) = (LEGEND_INDENT, CHART_HEIGHT);
        let Self::Series(entries) = self else { return vec![(left, top)] };
        let mut corners = Vec::new();
        for (name, _) in entries {
            let width = SWATCH + LEGEND_GAP + text_width(name);
            if left > LEGEND_INDENT && left + width > PICTURE_WIDTH {
                (left, top) = (LEGEND_INDENT, top + LINE_HEIGHT);
            }
            corners.push((left, top));
            left += width + LEGEND_INDENT;
        }
        corners
    }

    fn draw(&self, canvas: &Canvas) -> DrawResult {
        match self {
            Self::Series(entries) => {
                for ((name, colour), (left, top)) in entries.iter().zip(self.corners()) {
                    canvas.draw(&Rectangle::new(
                        [(left, top), (left + SWATCH, top + SWATCH)],
                        colour.filled(),
                    ))?;
                    canvas.draw(&Text::new(*name, (left + SWATCH + LEGEND_GAP, top + 1), FONT))?;
                }
            }
            Self::Scale { shade, ends: [first, last] } => {
                const SHADES: i32 = 24;
                const SHADE_WIDTH: i32 = 10;
                let (start, top) = ((PICTURE_WIDTH - SHADES * SHADE_WIDTH) / 2, CHART_HEIGHT);
                for step in 0..SHADES {
                    let left = start + step * SHADE_WIDTH;
                    let fill = shade(f64::from(step) / f64::from(SHADES - 1)).filled();
                    canvas.draw(&Rectangle::new([(left, top), (left + SHADE_WIDTH, top + SWATCH)], fill))?;
                }
                canvas.draw(&Text::new(*first, (start - text_width(first) - LEGEND_GAP, top + 1), FONT))?;
                canvas.draw(&Text::new(*last, (start + SHADES * SHADE_WIDTH + LEGEND_GAP, top + 1), FONT))?;
            }
        }
        Ok(())
    }
}

/// All of a chart but its data.
pub(crate) struct ChartFrame<'a> {
    /// On a page, the section's heading takes its place.
    pub(crate) title: Option<String>,
    pub(crate) x: ChartAxis,
    pub(crate) y: ChartAxis,
    pub(crate) legend: Legend<'a>,
}

impl ChartFrame<'_> {
    /// The chart with whatever `add_data` draws. It is not generic, so that the axes are compiled only once.
    pub(crate) fn draw(&self, add_data: &dyn Fn(&mut Chart) -> DrawResult) -> Result<String> {
        let Self { title, x, y, legend } = self;
        let height = legend.corners().last().map_or(CHART_HEIGHT, |(_, top)| top + LINE_HEIGHT);
        // Long figures need room: beside the title of y, from each other along x, and at the right edge.
        let (left, right) = (y.widest_label() + LINE_HEIGHT + 12, x.widest_label() / 2 + 8);
        let fitting_ticks = ((PICTURE_WIDTH - left - right) / (x.widest_label() + 16)).max(2) as usize;
        picture(height, &|canvas| {
            let mut area = canvas.split_vertically(CHART_HEIGHT).0;
            if let Some(title) = title {
                area = area.margin(6, 0, 0, 0).titled(title, FONT)?;
            }
            let mut builder = ChartBuilder::on(&area);
            builder.margin(8).margin_right(right).x_label_area_size(2 * LINE_HEIGHT).y_label_area_size(left);
            let mut chart = builder.build_cartesian_2d(x.range.clone(), y.range.clone())?;
            chart
                .configure_mesh()
                .x_desc(&x.title)
                .y_desc(&y.title)
                .label_style(FONT)
                .x_labels(x.most_ticks().min(fitting_ticks))
                .y_labels(y.most_ticks())
                .x_label_formatter(&|&value| x.label(value))
                .y_label_formatter(&|&value| y.label(value))
                .max_light_lines(0)
                .bold_line_style(BLACK.mix(0.12))
                .draw()?;
            add_data(&mut chart)?;
            legend.draw(canvas)
        })
    }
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
    const GAP: i32 = 8;
    let start = bars.iter().map(|bar| text_width(&bar.label)).max().unwrap_or(0) + GAP;
    let note_width = bars.iter().map(|bar| text_width(&bar.note)).max().unwrap_or(0) + 2 * GAP;
    let longest = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
    let room = f64::from(PICTURE_WIDTH - start - note_width);
    picture(ROW * bars.len() as i32, &|canvas| {
        for (row, bar) in (0..).zip(bars) {
            let (top, end) = (ROW * row + GAP / 2, start + 1 + (room * bar.value / longest) as i32);
            canvas.draw(&Text::new(bar.label.as_str(), (0, top + 5), FONT))?;
            canvas.draw(&Rectangle::new([(start, top), (end, top + ROW - GAP)], bar.colour.filled()))?;
            canvas.draw(&Text::new(bar.note.as_str(), (end + GAP, top + 5), FONT))?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The texts of an empty chart, with `x` along the bottom and nothing to label on the left.
    fn texts(x: ChartAxis) -> Vec<String> {
        let y = ChartAxis::counting("y", 0.2..0.8);
        let svg = ChartFrame { title: None, x, y, legend: Legend::in_order([]) }.draw(&|_| Ok(())).unwrap();
        svg.lines().filter(|line| line.parse::<f64>().is_ok()).map(String::from).collect()
    }

    #[test]
    fn an_axis_of_counts_has_no_fractions() {
        assert_eq!(texts(ChartAxis::counting("layers", span([1.0, 2.0]))), ["1", "2"]);
        assert!(texts(ChartAxis::new("noise", span([1.0, 2.0]))).contains(&"1.4".into()));
    }

    #[test]
    fn long_figures_get_fewer_ticks() {
        let labels = texts(ChartAxis::new("length", span([1e12, 6e12])));
        let width: i32 = labels.iter().map(|label| text_width(label)).sum();
        assert!(!labels.is_empty() && width < PICTURE_WIDTH, "{labels:?}");
    }
}
