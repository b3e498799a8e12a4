//! The places of cities: rows `x y`, `id x y` or `name x y`, or a table that names its columns.

use crate::base::Result;
use crate::problem::{Kind, Metric, Names, ProblemData, Tsp};
use crate::read::columns::{self, LATITUDE, LONGITUDE, X, Y, Z};
use crate::read::content::Content;
use crate::read::error::{ReadError, quoted_list};
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::Row;
use crate::read::source::{Source, TITLE_ROWS};
use crate::read::token::is_number;

pub(super) const READER: Reader =
    Reader { description: "the places of cities", kinds: &[Kind::Tsp], recognise, parse };

/// The Earth's mean radius in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
const CITY: &str = "name city label node place id";

/// Where a table has its places.
struct PlaceColumns {
    /// x, y and perhaps z, or else latitude and longitude.
    axes: Vec<usize>,
    is_geographic: bool,
    name: Option<usize>,
}

impl PlaceColumns {
    fn named_by(header: &Row) -> Option<Self> {
        let find = |names| columns::find(header, names).filter(|_| !header.has_number());
        let (axes, is_geographic) = match (find(X).zip(find(Y)), find(LATITUDE).zip(find(LONGITUDE))) {
            (Some((x, y)), _) => ([x, y].into_iter().chain(find(Z)).collect(), false),
            (None, Some((latitude, longitude))) => (vec![latitude, longitude], true),
            (None, None) => return None,
        };
        let first = Some(0).filter(|first| !axes.contains(first) && columns::is_corner(header.text(0)));
        Some(Self { name: find(CITY).or(first), axes, is_geographic })
    }
}

fn header<'a>(source: &Source<'a>) -> Option<(Row<'a>, PlaceColumns)> {
    let top: Vec<Row> = source.sheet().rows().take(2 * TITLE_ROWS).collect();
    let named = |(place, row): (usize, &Row)| Some((place, PlaceColumns::named_by(row)?));
    let (place, found) = top.iter().take(TITLE_ROWS).enumerate().find_map(named)?;
    // `x y` is an edge if only names follow it.
    let (below, has_numbers) = (&top[place + 1..], |row: &Row| is_number(row.text(found.axes[0])));
    (below.is_empty() || below.iter().any(has_numbers)).then(|| (top[place].clone(), found))
}

/// Whether the file names the columns of places.
pub(super) fn has_header(source: &Source) -> bool {
    header(source).is_some()
}

fn is_place(row: &Row) -> bool {
    (2..=3).contains(&row.width()) && row.cells[row.width() - 2..].iter().all(|cell| is_number(cell))
}

/// Without a header, three columns must start with a name or a count, since `u v distance` has the same outline.
fn recognise(source: &Source) -> Fit {
    if has_header(source) {
        return Fit::Likely;
    }
    if source.kind != Some(Kind::Tsp) {
        return Fit::No;
    }
    let rows = || source.sheet().rows().filter(is_place);
    Fit::Possible.when(match rows().next() {
        Some(first) if first.width() == 3 => {
            !is_number(first.text(0)) || columns::count_up(rows().map(|row| row.text(0).to_string()))
        }
        first => first.is_some(),
    })
}

fn parse(source: &Source) -> Result<Content> {
    let named = header(source);
    let all = source.sheet().rows();
    let start = match &named {
        Some((header, _)) => header.line + 1,
        None => {
            all.clone().take(TITLE_ROWS).find(is_place).ok_or(ReadError::NoHeader { pattern: "x y" })?.line
        }
    };
    let mut above: Vec<Row> =
        all.clone().take_while(|row| row.line + usize::from(named.is_some()) < start).collect();
    let size = above.pop_if(|row| row.width() == 1 && row.is_numeric());
    if let Some(row) = above.iter().find(|row| !row.is_title()) {
        return Err(row.cell(0).unexpected("a row `x y`, `id x y` or `name x y`"));
    }
    source.note_titles(&above);
    let mut rows = all.filter(|row| row.line >= start && row.cells != ["EOF"]).peekable();
    let first = rows.peek().ok_or(ReadError::NoHeader { pattern: "x y" })?;
    let (width, table) = match named {
        Some((header, table)) => {
            let is_spare = |column: &usize| {
                !table.axes.contains(column) && table.name != Some(*column) && is_number(first.text(*column))
            };
            let spare = (0..header.width()).filter(is_spare).map(|column| header.text(column));
            let spare: Vec<String> =
                spare.filter(|name| !columns::is_corner(name) && *name != "id").map(String::from).collect();
            if !spare.is_empty() {
                source.note_unused(
                    format!("the columns {}", quoted_list(&spare)),
                    "a tour depends only on the places",
                );
            }
            (header.width(), table)
        }
        None if first.width() == 2 => {
            (2, PlaceColumns { axes: vec![0, 1], is_geographic: false, name: None })
        }
        None => (3, PlaceColumns { axes: vec![1, 2], is_geographic: false, name: Some(0) }),
    };
    let (mut names, mut places) = (Vec::new(), Vec::new());
    for row in rows {
        if row.width() > width {
            let remedy = "name the columns in a first row such as `name,x,y`";
            return Err(ReadError::RowWidth { found: row.width(), columns: width, remedy }.at(row.line));
        }
        let mut place = [0.0; 3];
        for (coordinate, &column) in place.iter_mut().zip(&table.axes) {
            *coordinate = row.cell(column).number("a coordinate")?;
        }
        if table.is_geographic && place[0].abs() > 90.0 {
            return Err(row.cell(table.axes[0]).unexpected("a latitude in degrees, from -90 to 90"));
        }
        names.extend(table.name.map(|column| row.text(column).to_string()));
        places.push(place);
        limits::within(places.len(), limits::VARIABLES, "cities")?;
    }
    if let Some(size) = size {
        source.check_count(
            "cities",
            size.cell(0).count("cities", limits::VARIABLES)?,
            places.len(),
            size.line,
        )?;
    }
    let cities = if table.name.is_some() { names.into() } else { Names::from_one(places.len()) };
    if table.is_geographic {
        source.explain("with great-circle distances in kilometres");
        return by_distances(cities, &places, great_circle);
    }
    source.explain("with straight distances, not rounded");
    if table.axes.len() == 3 {
        return by_distances(cities, &places, |a, b| {
            a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
        });
    }
    Ok(in_plane(cities, places.into_iter().map(|[x, y, _]| [x, y]).collect()))
}

pub(super) fn in_plane(cities: Names, places: Vec<[f64; 2]>) -> Content {
    Content::Defined(ProblemData::Tsp(Tsp::from_coordinates(cities, places, Metric::Euclidean)))
}

fn by_distances(
    cities: Names,
    places: &[[f64; 3]],
    distance: fn(&[f64; 3], &[f64; 3]) -> f64,
) -> Result<Content> {
    limits::within(places.len(), limits::MATRIX, "cities outside the plane")?;
    let distances = places.iter().map(|a| places.iter().map(|b| distance(a, b)).collect()).collect();
    Ok(Content::Defined(ProblemData::Tsp(Tsp::from_distances(cities, distances))))
}

/// The haversine formula, for a latitude and a longitude in degrees.
fn great_circle(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let haversine = |degrees: f64| (1.0 - libm::cos(degrees.to_radians())) / 2.0;
    let narrowing = libm::cos(a[0].to_radians()) * libm::cos(b[0].to_radians());
    let central = haversine((a[0] - b[0]).abs()) + narrowing * haversine((a[1] - b[1]).abs());
    2.0 * EARTH_RADIUS * libm::asin(central.clamp(0.0, 1.0).sqrt())
}
