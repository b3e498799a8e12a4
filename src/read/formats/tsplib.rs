//! TSPLIB (G. Reinelt, TSPLIB 95): `KEY: value` lines, then sections of numbers.

use std::iter::Peekable;
use std::ops::Range;

use crate::base::Result;
use crate::problem::{Kind, Metric, Names, ProblemData, Tsp};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet;
use crate::read::source::Source;
use crate::read::token::Token;

/// The keywords that mark the format stand within this many lines.
const SAMPLED_LINES: usize = 200;

pub(super) const READER: Reader =
    Reader { description: "a TSPLIB instance", kinds: &[Kind::Tsp], recognise, parse };

const KEYS: &str = "NAME TYPE COMMENT DIMENSION CAPACITY EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_DATA_FORMAT \
                    NODE_COORD_TYPE DISPLAY_DATA_TYPE EOF";

/// A line's keyword in capitals, and the rest of the line.
fn keyword(line: &str) -> Option<(String, &str)> {
    let line = line.trim();
    let end = line.find(|c: char| !c.is_ascii_alphabetic() && c != '_').unwrap_or(line.len());
    let (key, rest) = (line[..end].to_ascii_uppercase(), line[end..].trim_start());
    let known = KEYS.split(' ').any(|known| known == key) || key.ends_with("_SECTION");
    (end > 0 && (known || rest.starts_with(':'))).then(|| (key, rest.trim_start_matches([':', ';']).trim()))
}

fn recognise(source: &Source) -> Fit {
    let keys: Vec<String> =
        source.text.lines().take(SAMPLED_LINES).filter_map(keyword).map(|(key, _)| key).collect();
    let has = |wanted: &str| keys.iter().any(|key| key == wanted);
    let only_the_top = has("NAME") && (has("TYPE") || has("DIMENSION")) && source.text.contains(':');
    Fit::Marked.when(
        only_the_top
            || ["EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"].into_iter().any(has),
    )
}

/// A keyword, the rest of its line, and the lines up to the next keyword.
struct KeywordPart<'a> {
    key: String,
    value: Token<'a>,
    body: &'a str,
}

impl<'a> KeywordPart<'a> {
    fn word(&self) -> String {
        sheet::words(self.value.text).next().unwrap_or_default().trim_end_matches('.').to_ascii_uppercase()
    }

    fn tokens(&self) -> Peekable<impl Iterator<Item = Token<'a>> + Clone + use<'a>> {
        let Token { line: first, notation, text: inline } = self.value;
        let lines = (first..).zip([inline].into_iter().chain(self.body.lines()));
        lines
            .flat_map(move |(line, text)| sheet::words(text).map(move |text| Token { text, line, notation }))
            .peekable()
    }
}

struct TsplibFile<'a>(Vec<KeywordPart<'a>>);

impl<'a> TsplibFile<'a> {
    fn split(text: &'a str) -> Result<Self> {
        let notation = sheet::notation_of_words(text);
        let (mut parts, mut start, mut end): (Vec<KeywordPart>, _, _) = (Vec::new(), 0, 0);
        for (line, content) in (1..).zip(text.split_inclusive('\n')) {
            end += content.len();
            match (keyword(content), parts.last_mut()) {
                (Some((key, _)), _) if key == "EOF" => break,
                (Some((key, value)), _) => {
                    let value = Token { text: value, line, notation };
                    if (key == "DIMENSION" || key.ends_with("_SECTION"))
                        && parts.iter().any(|part| part.key == key)
                    {
                        return Err(
                            ReadError::Duplicate { things: "lines", key: "keyword", value: key }.at(line)
                        );
                    }
                    parts.push(KeywordPart { key, value, body: "" });
                    limits::within(parts.len(), limits::HEADER_FIELDS, "keywords")?;
                    start = end;
                }
                (None, Some(part)) => part.body = &text[start..end],
                (None, None) => {}
            }
        }
        Ok(Self(parts))
    }

    fn get(&self, key: &str) -> Option<&KeywordPart<'a>> {
        self.0.iter().find(|part| part.key == key)
    }

    fn require(&self, key: &str) -> Result<&KeywordPart<'a>> {
        let remedy = "it may be truncated, so download it again, or add it";
        self.get(key).ok_or_else(|| ReadError::missing("file", key, remedy).into())
    }
}

fn parse(source: &Source) -> Result<Content> {
    let file = TsplibFile::split(source.text)?;
    if let Some(kind) =
        file.get("TYPE").filter(|kind| !["TSP", "ATSP", "STSP"].contains(&kind.word().as_str()))
    {
        return Err(kind.value.unexpected("the TYPE TSP or ATSP"));
    }
    if let Some(part) = file.get("EDGE_DATA_SECTION") {
        let things = "tours on a graph with missing edges";
        return Err(ReadError::Unsupported { things, remedy: "give a full matrix" }.at(part.value.line));
    }
    if file.get("FIXED_EDGES_SECTION").is_some() {
        source.note(ReadNotice::FixedEdges);
    }
    let size = file.require("DIMENSION")?.value.count("cities", limits::VARIABLES)?;
    let rule = file.require("EDGE_WEIGHT_TYPE")?;
    let flat = |metric| -> Result<Tsp> {
        let (cities, places) = coordinates(&file, size, source)?;
        Ok(Tsp::from_coordinates(cities, places, metric))
    };
    let tsp = match rule.word().as_str() {
        "EUC_2D" => flat(Metric::Euc2d),
        "CEIL_2D" => flat(Metric::Ceil2d),
        "MAN_2D" => flat(Metric::Man2d),
        "MAX_2D" => flat(Metric::Max2d),
        "ATT" => flat(Metric::Att),
        "GEO" => flat(Metric::Geo),
        "EUC_3D" => spatial(&file, size, |d| d.iter().map(|d| d * d).sum::<f64>().sqrt(), source),
        "MAN_3D" => spatial(&file, size, |d| d.iter().sum(), source),
        "MAX_3D" => spatial(&file, size, |d| d[0].max(d[1]).max(d[2]), source),
        "EXPLICIT" => explicit(&file, size),
        _ => Err(rule
            .value
            .unexpected("EXPLICIT, EUC_2D, CEIL_2D, MAN_2D, MAX_2D, ATT, GEO, EUC_3D, MAN_3D or MAX_3D")),
    }?;
    Ok(Content::Defined(ProblemData::Tsp(tsp)))
}

/// The cities' names and places, of which the header declares `size`.
fn coordinates<const D: usize>(
    file: &TsplibFile,
    size: usize,
    source: &Source,
) -> Result<(Names, Vec<[f64; D]>)> {
    let section = file.require("NODE_COORD_SECTION")?;
    let (cities, places) = places(section)?;
    let cells: usize = section.tokens().count();
    if cells > places.len() * (D + 1) {
        let remedy = "EDGE_WEIGHT_TYPE says how many of them are coordinates";
        source.note_unused(format!("the columns after each city's number and its {D} coordinates"), remedy);
    }
    source.check_count("cities", size, places.len(), section.value.line)?;
    Ok((cities, places))
}

/// The cities of lines `id x y`, by ascending id.
fn places<const D: usize>(section: &KeywordPart) -> Result<(Names, Vec<[f64; D]>)> {
    let (mut tokens, mut cities) = (section.tokens(), Vec::new());
    while let Some(id) = tokens.next() {
        let mut place = [0.0; D];
        for coordinate in &mut place {
            let missing = Token { text: "", ..id };
            *coordinate =
                tokens.next_if(|next| next.line == id.line).unwrap_or(missing).number("a coordinate")?;
        }
        while tokens.next_if(|next| next.line == id.line).is_some() {}
        cities.push((id.integer("a city's number")?, id.line, place));
        limits::within(cities.len(), limits::VARIABLES, "cities")?;
    }

    cities.sort_by_key(|city| city.0);
    if let Some([_, (id, line, _)]) = cities.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(ReadError::Duplicate { things: "cities", key: "number", value: id.to_string() }.at(*line));
    }
    let names: Vec<String> = cities.iter().map(|city| city.0.to_string()).collect();
    Ok((names.into(), cities.into_iter().map(|city| city.2).collect()))
}

/// Cities in space, whose distance is the rounded `norm` of the differences of their coordinates.
fn spatial(file: &TsplibFile, size: usize, norm: fn([f64; 3]) -> f64, source: &Source) -> Result<Tsp> {
    let (cities, places) = coordinates::<3>(file, size, source)?;
    limits::within(places.len(), limits::MATRIX, "cities in three dimensions")?;
    let distance =
        |a: &[f64; 3], b: &[f64; 3]| (norm([0, 1, 2].map(|axis| (a[axis] - b[axis]).abs())) + 0.5).floor();
    let distances = places.iter().map(|a| places.iter().map(|b| distance(a, b)).collect()).collect();
    Ok(Tsp::from_distances(cities, distances))
}

fn explicit(file: &TsplibFile, size: usize) -> Result<Tsp> {
    let (layout, section) = (file.require("EDGE_WEIGHT_FORMAT")?, file.require("EDGE_WEIGHT_SECTION")?);
    limits::within(size, limits::MATRIX, "cities in a matrix")?;
    // The columns of one triangle are the rows of the other.
    let columns: fn(usize, usize) -> Range<usize> = match layout.word().as_str() {
        "FULL_MATRIX" => |_, size| 0..size,
        "UPPER_ROW" | "LOWER_COL" => |row, size| row + 1..size,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, size| row..size,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => {
            return Err(layout
                .value
                .unexpected("FULL_MATRIX, or a triangle such as UPPER_ROW or LOWER_DIAG_ROW"));
        }
    };
    let needed: usize = (0..size).map(|row| columns(row, size).len()).sum();
    let (found, things) = (section.tokens().count(), "distances");
    if found < needed {
        return Err(ReadError::TooFew { declared: needed, found, things }.at(section.value.line));
    }
    if found > needed {
        let remedy = "correct DIMENSION or EDGE_WEIGHT_FORMAT, which call for that many";
        return Err(ReadError::Surplus { declared: needed, things, remedy }.at(section.value.line));
    }
    let (mut distances, mirrored) = (vec![vec![0.0; size]; size], needed < size * size);
    let slots = (0..size).flat_map(|row| columns(row, size).map(move |column| (row, column)));
    for ((row, column), token) in slots.zip(section.tokens()).filter(|((row, column), _)| row != column) {
        distances[row][column] = token.number("a distance")?;
        if mirrored {
            distances[column][row] = distances[row][column];
        }
    }
    // These only serve for drawing, so a fault in them is no reason to refuse the file.
    let drawn = file.get("DISPLAY_DATA_SECTION").and_then(|section| places(section).ok());
    let coordinates = drawn.map(|(_, places)| places).filter(|places| places.len() == size);
    Ok(Tsp { coordinates, ..Tsp::from_distances(Names::from_one(size), distances) })
}
