//! A chip on its grid.

use std::collections::BTreeSet;

use super::network::{Link, Marker, draw};
use super::placement::{Excerpt, breadth_first, neighbours, place};
use super::{Body, Section};
use crate::base::Result;

/// A larger chip is drawn only around the qubits in use.
const MOST_DRAWN_QUBITS: usize = 200;
/// No device has a qubit with a higher number, so only a damaged report names one.
const HIGHEST_QUBIT: usize = 1 << 16;

/// What to show of a chip. Qubits that no coupler joins to the `focus` are broken or of no use, and are left out.
pub(crate) struct ChipPicture<'a> {
    pub(crate) couplers: &'a [[usize; 2]],
    pub(crate) focus: &'a [usize],
    pub(crate) marker: &'a dyn Fn(usize) -> Marker,
    pub(crate) is_bold: &'a dyn Fn([usize; 2]) -> bool,
}

impl ChipPicture<'_> {
    pub(crate) fn section(&self, heading: &'static str, mut caption: String) -> Result<Section> {
        let chip = self.excerpt();
        if chip.nodes.len() == MOST_DRAWN_QUBITS {
            caption += &format!(" Only {MOST_DRAWN_QUBITS} qubits of the chip are shown.");
        }
        let markers: Vec<Marker> = chip.nodes.iter().map(|&qubit| (self.marker)(qubit)).collect();
        let link = |&ends: &[usize; 2]| Link { ends, bold: (self.is_bold)(ends.map(|end| chip.nodes[end])) };
        let links: Vec<Link> = chip.pairs.iter().map(link).collect();
        Ok(Section::new(heading, caption, Body::Picture(draw(&places(&chip), &markers, &links)?)))
    }

    fn excerpt(&self) -> Excerpt {
        let is_real = |qubit: &usize| *qubit <= HIGHEST_QUBIT;
        let couplers: Vec<[usize; 2]> =
            self.couplers.iter().copied().filter(|ends| ends.iter().all(is_real)).collect();
        let focus: Vec<usize> = self.focus.iter().copied().filter(is_real).collect();
        let size = couplers.iter().flatten().chain(&focus).max().map_or(1, |last| last + 1);
        Excerpt::around(size, &couplers, &focus, MOST_DRAWN_QUBITS)
    }
}

/// A device file names no positions, so they come from its couplers.
///
/// IBM numbers its heavy-hex and square chips along rows: the next number lies to the right, and any other higher
/// one below. With other numbers the chip is placed like any graph, and snapped to a grid if it has one.
fn places(chip: &Excerpt) -> Vec<[f64; 2]> {
    let by_number = |from: usize, to: usize| {
        let (from, to) = (chip.nodes[from], chip.nodes[to]);
        let sign = if to > from { 1 } else { -1 };
        if to.abs_diff(from) == 1 { [sign, 0] } else { [0, -sign] }
    };
    if let Some(grid) = on_grid(chip, by_number) {
        return grid;
    }
    let free = place(chip.nodes.len(), &chip.pairs);
    let by_direction = |from: usize, to: usize| {
        let [x, y] = [0, 1].map(|axis| free[to][axis] - free[from][axis]);
        if x.abs() > y.abs() { [x.signum() as i32, 0] } else { [0, y.signum() as i32] }
    };
    on_grid(chip, by_direction).unwrap_or(free)
}

/// The places at which each coupler is the given `step` long, if there are such and no two qubits share one.
fn on_grid(chip: &Excerpt, step: impl Fn(usize, usize) -> [i32; 2]) -> Option<Vec<[f64; 2]>> {
    let lists = neighbours(chip.nodes.len(), &chip.pairs);
    let mut cells: Vec<Option<[i32; 2]>> = vec![None; chip.nodes.len()];
    *cells.first_mut()? = Some([0, 0]);
    for (node, _) in breadth_first(&lists, &[0]) {
        let [x, y] = cells[node]?;
        for &next in &lists[node] {
            let [right, up] = step(node, next);
            let cell = [x + right, y + up];
            if *cells[next].get_or_insert(cell) != cell {
                return None;
            }
        }
    }
    let cells: Vec<[i32; 2]> = cells.into_iter().collect::<Option<_>>()?;
    let are_distinct = cells.iter().collect::<BTreeSet<_>>().len() == cells.len();
    are_distinct.then(|| cells.into_iter().map(|cell| cell.map(f64::from)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::Target;
    use crate::report::html::placement::limits;

    /// The columns and rows of the chip's picture, if every coupler is one step along an axis.
    fn grid(couplers: &[[usize; 2]]) -> Option<[f64; 2]> {
        let size = couplers.iter().flatten().max().unwrap() + 1;
        let chip = Excerpt::around(size, couplers, &couplers[couplers.len() / 2], size);
        let places = places(&chip);
        let length =
            |[a, b]: [usize; 2]| (places[a][0] - places[b][0]).abs() + (places[a][1] - places[b][1]).abs();
        let extent = [0, 1].map(|axis| limits(&places, axis)).map(|[low, high]| high - low + 1.0);
        chip.pairs.iter().all(|&pair| length(pair) == 1.0).then_some(extent)
    }

    #[test]
    fn built_in_chips_lie_on_their_grids() {
        for (name, size) in [("ibm_kingston", [16.0, 15.0]), ("ibm_miami", [10.0, 12.0])] {
            let edges = Target::named(name).unwrap().device().unwrap().edges();
            assert_eq!(grid(&edges.into_iter().map(Into::into).collect::<Vec<_>>()), Some(size), "{name}");
        }
    }

    #[test]
    fn a_square_lattice_is_found_whatever_its_numbers() {
        let number = |column: usize, row: usize| 7 * (5 * row + column) % 20;
        let mut couplers = Vec::new();
        for row in 0..4 {
            for column in 0..5 {
                couplers.extend((column > 0).then(|| [number(column - 1, row), number(column, row)]));
                couplers.extend((row > 0).then(|| [number(column, row - 1), number(column, row)]));
            }
        }
        assert!(matches!(grid(&couplers), Some([5.0, 4.0] | [4.0, 5.0])), "{:?}", grid(&couplers));
    }

    #[test]
    fn a_chip_without_a_grid_is_still_drawn() {
        let triangle = [[0, 1], [1, 2], [0, 2]];
        assert_eq!(grid(&triangle), None);
        let picture = ChipPicture {
            couplers: &triangle,
            focus: &[1, usize::MAX],
            marker: &|qubit| Marker { label: qubit.to_string(), fill: super::super::PALE, ringed: false },
            is_bold: &|_| false,
        };
        let section = picture.section("", String::new()).unwrap();
        assert!(matches!(&section.bodies[..], [Body::Picture(svg)] if svg.matches("<circle").count() == 3));
    }
}
