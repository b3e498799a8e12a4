//! The usual names of columns. Each list has blanks between its names, and the best name first.

use super::sheet::Row;
use super::token::integer;

pub(super) const SOURCE: &str = "source src from fromnode origin start tail node1 nodea vertex1 id1 v1 u i";
pub(super) const TARGET: &str =
    "target dst to tonode destination dest tgt end head node2 nodeb vertex2 id2 v2 v j";
pub(super) const EDGE_WEIGHT: &str = "weight weights edgeweight wgt wt w value cost distance length strength";
pub(super) const ITEM_VALUE: &str = "value values profit profits price benefit v p";
pub(super) const ITEM_WEIGHT: &str = "weight weights size volume mass wt w";
pub(super) const ITEM_NAME: &str = "name itemname item label";
pub(super) const X: &str = "x xcoord xcoordinate coordx posx xpos easting";
pub(super) const Y: &str = "y ycoord ycoordinate coordy posy ypos northing";
pub(super) const Z: &str = "z zcoord zcoordinate coordz posz zpos";
pub(super) const LATITUDE: &str = "latitude lat";
pub(super) const LONGITUDE: &str = "longitude lon lng long";
pub(super) const DATE: &str = "date datetime timestamp tradedate day time month";
pub(super) const ASSET: &str =
    "ticker symbol code tscode stockcode asset stock security instrument isin name";
pub(super) const PRICE: &str =
    "adjclose adjustedclose adjusted close closeprice closingprice closelast price last value";

/// Whether `cell` is `name`, apart from case, punctuation, a final `id` and a unit in brackets.
pub(super) fn is_named(cell: &str, name: &str) -> bool {
    let bare = cell.split(['(', '[', '\u{ff08}']).next().unwrap_or(cell);
    let mut letters = bare.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase());
    name.chars().all(|wanted| letters.next() == Some(wanted))
        && (letters.clone().next().is_none() || letters.eq("id".chars()))
}

/// The column with the first of `names` that `header` has.
pub(super) fn find(header: &Row, names: &str) -> Option<usize> {
    names.split(' ').find_map(|name| header.cells.iter().position(|cell| is_named(cell, name)))
}

/// The columns of an edge's ends and weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeColumns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
}

impl EdgeColumns {
    pub(super) const USUAL: Self = Self { ends: [0, 1], weight: Some(2) };

    /// The columns that `header` names: both ends, or the weight as one column of three.
    pub(super) fn of(header: &Row) -> Option<Self> {
        if header.has_number() {
            return None;
        }
        let weight = find(header, EDGE_WEIGHT);
        match (find(header, SOURCE), find(header, TARGET), weight) {
            (Some(source), Some(target), _) => Some(Self { ends: [source, target], weight }),
            (_, _, Some(column)) if header.width() == 3 => {
                Some(Self { ends: [[1, 2], [0, 2], [0, 1]][column], weight })
            }
            _ => None,
        }
    }
}

/// The columns of an item's value and weight, if `header` names both.
pub(super) fn of_items(header: &Row) -> Option<(usize, usize)> {
    find(header, ITEM_VALUE).zip(find(header, ITEM_WEIGHT)).filter(|_| !header.has_number())
}

/// Whether `cell` heads the row labels that pandas writes: it is empty, or was when pandas read it back.
pub(super) fn is_corner(cell: &str) -> bool {
    cell.is_empty() || cell.starts_with("Unnamed: ")
}

/// Whether `cells` count up by one from 0 or from 1.
pub(super) fn count_up(cells: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let mut numbers = cells.into_iter().map(|cell| integer(cell.as_ref()));
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}
