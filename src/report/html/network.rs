//! Drawing a graph whose nodes have their places.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::placement::{limits, side};
use crate::base::Result;
use crate::base::text::printable;
use crate::report::plot::{FONT, LINE_HEIGHT, PICTURE_WIDTH, picture, text_width};

/// The colour of what is only there for context.
pub(crate) const PALE: RGBColor = RGBColor(195, 201, 210);
const BOLD: RGBColor = RGBColor(70, 80, 95);
/// A circle of this radius holds three digits in a font of this size.
const NAMED_RADIUS: i32 = 13;
const INNER_FONT: (&str, i32) = (FONT.0, 16);
const LONGEST_INNER_NAME: usize = 3;
/// A name beside its dot is cut after so many characters.
const LONGEST_LABEL: usize = 16;
/// More dots than this would touch, and are drawn small.
const MOST_LARGE_DOTS: usize = 200;
/// To the left and right, and above and below, where a name must fit too.
const MARGINS: (i32, i32) = (20, 34);

type Pixel = (i32, i32);

pub(crate) struct Marker {
    /// It may be empty.
    pub(crate) label: String,
    pub(crate) fill: RGBColor,
    pub(crate) ringed: bool,
}

pub(super) struct Link {
    pub(super) ends: [usize; 2],
    pub(super) bold: bool,
}

/// The room that a dot or a name takes.
#[derive(Clone, Copy)]
struct Footprint {
    centre: Pixel,
    /// Half its width, and half its height.
    reach: Pixel,
}

impl Footprint {
    fn corners(self) -> [Pixel; 2] {
        [-1, 1].map(|sign| (self.centre.0 + sign * self.reach.0, self.centre.1 + sign * self.reach.1))
    }

    fn overlaps(self, other: Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.reach.0 + other.reach.0
            && (self.centre.1 - other.centre.1).abs() < self.reach.1 + other.reach.1
    }

    /// A spot next to this dot where `name` is on the canvas and clear of all that is `taken`.
    fn room_for(self, name: &str, taken: &[Self]) -> Option<Self> {
        let reach = (text_width(name) / 2 + 2, LINE_HEIGHT / 2 - 2);
        let step = (self.reach.0 + reach.0, self.reach.1 + reach.1);
        let sides = [(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)];
        let mut spots = sides.into_iter().map(|(right, down)| {
            let x = (self.centre.0 + right * step.0).clamp(reach.0, PICTURE_WIDTH - reach.0);
            Self { centre: (x, self.centre.1 + down * step.1), reach }
        });
        spots.find(|spot| !taken.iter().any(|other| spot.overlaps(*other)))
    }
}

/// The places on the canvas. Both axes have one scale, so that a map or a lattice keeps its shape.
fn pixels(places: &[[f64; 2]]) -> Vec<Pixel> {
    let ([left, right], [_, top]) = (limits(places, 0), limits(places, 1));
    let side = side(places);
    let scale = if side > 0.0 { f64::from(PICTURE_WIDTH - 2 * MARGINS.0) / side } else { 0.0 };
    let pixel = |&[x, y]: &[f64; 2]| {
        let across = (scale * (x - left - (right - left) / 2.0)).round() as i32;
        (PICTURE_WIDTH / 2 + across, MARGINS.1 + (scale * (top - y)).round() as i32)
    };
    places.iter().map(pixel).collect()
}

/// Whether every name fits into a circle, and no two of those circles meet.
fn names_fit_inside(pixels: &[Pixel], markers: &[Marker]) -> bool {
    let mut circles: Vec<Pixel> = Vec::new();
    for (&(x, y), marker) in pixels.iter().zip(markers).filter(|(_, marker)| !marker.label.is_empty()) {
        let meets = |other: &Pixel| (x - other.0).pow(2) + (y - other.1).pow(2) < (2 * NAMED_RADIUS).pow(2);
        if shortened(&marker.label).chars().count() > LONGEST_INNER_NAME || circles.iter().any(meets) {
            return false;
        }
        circles.push((x, y));
    }
    true
}

fn shortened(name: &str) -> String {
    let name = printable(name);
    if name.chars().count() <= LONGEST_LABEL {
        name
    } else {
        name.chars().take(LONGEST_LABEL - 1).chain(['…']).collect()
    }
}

/// The picture as SVG. Short names stand in their circles, and others beside their dots where there is room.
pub(super) fn draw(places: &[[f64; 2]], markers: &[Marker], links: &[Link]) -> Result<String> {
    let pixels = pixels(places);
    let are_names_inside = names_fit_inside(&pixels, markers);
    let radius = |marker: &Marker| match marker.label.is_empty() {
        false if are_names_inside => NAMED_RADIUS,
        _ if markers.len() > MOST_LARGE_DOTS => 2,
        true if marker.fill == PALE => 4,
        _ => 8,
    };
    let dot = |(&centre, marker): (&Pixel, &Marker)| {
        let with_ring = radius(marker) + 3;
        Footprint { centre, reach: (with_ring, with_ring) }
    };
    let dots: Vec<Footprint> = pixels.iter().zip(markers).map(dot).collect();
    let height = pixels.iter().map(|&(_, y)| y).max().unwrap_or(0) + MARGINS.1;
    picture(height, &|canvas| {
        for (bold, style) in [(false, PALE.stroke_width(1)), (true, BOLD.stroke_width(2))] {
            for link in links.iter().filter(|link| link.bold == bold) {
                canvas.draw(&PathElement::new(link.ends.map(|end| pixels[end]), style))?;
            }
        }
        for (&centre, marker) in pixels.iter().zip(markers) {
            canvas.draw(&Circle::new(centre, radius(marker), marker.fill.filled()))?;
            if marker.ringed {
                canvas.draw(&Circle::new(centre, radius(marker) + 2, BLACK.stroke_width(2)))?;
            }
        }
        let centred = |font| TextStyle::from(font).pos(Pos::new(HPos::Center, VPos::Center));
        let mut taken = dots.clone();
        for (dot, marker) in dots.iter().zip(markers).filter(|(_, marker)| !marker.label.is_empty()) {
            let name = shortened(&marker.label);
            if are_names_inside {
                canvas.draw(&Text::new(name, dot.centre, centred(INNER_FONT)))?;
            } else if let Some(spot) = dot.room_for(&name, &taken) {
                canvas.draw(&Rectangle::new(spot.corners(), WHITE.mix(0.75).filled()))?;
                canvas.draw(&Text::new(name, spot.centre, centred(FONT)))?;
                taken.push(spot);
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_keeps_its_shape() {
        let [a, b, c] = pixels(&[[0.0, 0.0], [4.0, 0.0], [0.0, 1.0]])[..] else { panic!() };
        assert_eq!((b.0 - a.0, b.1, c.0), (4 * (a.1 - c.1), a.1, a.0));
    }

    #[test]
    fn long_names_at_the_edge_stay_on_the_canvas_and_apart() {
        let dot = Footprint { centre: (MARGINS.0, 100), reach: (11, 11) };
        let mut taken = vec![dot];
        while let Some(spot) = dot.room_for("Frankfurt am Main", &taken) {
            taken.push(spot);
        }
        // Above, below and to the right.
        assert_eq!(taken.len(), 1 + 3);
        assert!(taken.iter().all(|spot| spot.corners()[0].0 >= 0));
    }
}
