//! A sheet of an Excel workbook (ECMA-376, SpreadsheetML) as comma-separated values, with a line for each row.

use std::collections::HashMap;

use roxmltree::Node;

use super::error::ReadError;
use super::limits;
use super::sheet::write_row;
use super::source::Notes;
use super::unpack::{Archive, choose};
use super::xml::{document, is};
use crate::base::Result;
use crate::base::text::quoted;

/// The part that lists the sheets.
pub(super) const INDEX: &str = "xl/workbook.xml";

/// Excel's own limits.
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
/// The serial number of 1 January 1970.
const UNIX_EPOCH: f64 = 25_569.0;
const SECONDS_PER_DAY: f64 = 86_400.0;

fn part(archive: &mut Archive, name: &str) -> Result<String> {
    let text =
        String::from_utf8(archive.extract(name)?).map_err(|cause| ReadError::damaged("workbook", cause))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}

/// The wanted one of the sheets that hold something.
pub(super) fn sheet(
    archive: &mut Archive,
    instance: &mut Option<usize>,
    notes: &mut Notes,
) -> Result<String> {
    let (index, relations) = (part(archive, INDEX)?, part(archive, "xl/_rels/workbook.xml.rels")?);
    let (index, relations) = (document(&index)?, document(&relations)?);
    let paths: HashMap<&str, &str> = relations
        .descendants()
        .filter_map(|node| node.attribute("Id").zip(node.attribute("Target")))
        .collect();
    let (mut names, mut sheets) = (Vec::new(), Vec::new());
    for sheet in index.descendants().filter(is("sheet")) {
        let id = sheet.attributes().find(|attribute| attribute.name() == "id");
        let path = id.and_then(|id| paths.get(id.value()));
        let path = path.ok_or_else(|| ReadError::damaged("workbook", "a sheet has no part"))?;
        let text = part(archive, &path.strip_prefix('/').map_or_else(|| format!("xl/{path}"), String::from))?;
        // These close a value and a cell's own string, whatever the namespace's prefix.
        if ["</v>", ":v>", "</is>", ":is>"].iter().any(|mark| text.contains(mark)) {
            names.push(sheet.attribute("name").unwrap_or_default().to_string());
            sheets.push(text);
        }
    }
    let chosen = choose(&names, "sheet", instance, notes)?;
    notes.details.insert(0, format!("from the sheet {} of a workbook", quoted(&names[chosen])));
    CellTables::of(archive)?.rows(&sheets[chosen])
}

/// What cells refer to by number.
#[derive(Default)]
struct CellTables {
    strings: Vec<String>,
    /// Whether each style shows a date.
    dated: Vec<bool>,
}

impl CellTables {
    fn of(archive: &mut Archive) -> Result<Self> {
        let mut tables = Self::default();
        if archive.has("xl/sharedStrings.xml") {
            let text = part(archive, "xl/sharedStrings.xml")?;
            tables.strings =
                document(&text)?.root_element().children().filter(is("si")).map(string).collect();
        }
        if archive.has("xl/styles.xml") {
            let text = part(archive, "xl/styles.xml")?;
            let styles = document(&text)?;
            let own = styles.descendants().filter(is("numFmt"));
            let own: HashMap<&str, bool> = own
                .filter_map(|format| {
                    format.attribute("numFmtId").zip(format.attribute("formatCode").map(shows_date))
                })
                .collect();
            let list = styles.root_element().children().filter(is("cellXfs"));
            for style in list.flat_map(|list| list.children()).filter(is("xf")) {
                let id = style.attribute("numFmtId").unwrap_or_default();
                let is_built_in_date = matches!(id.parse::<u32>(), Ok(14..=17 | 22));
                tables.dated.push(own.get(id).copied().unwrap_or(is_built_in_date));
            }
        }
        Ok(tables)
    }

    fn text(&self, cell: Node) -> Result<String> {
        let value = cell.children().find(is("v")).and_then(|value| value.text());
        Ok(match (cell.attribute("t"), value) {
            (Some("inlineStr"), _) => cell.children().filter(is("is")).map(string).collect(),
            (Some("s"), Some(index)) => {
                let shared = index.parse::<usize>().ok().and_then(|index| self.strings.get(index));
                shared.ok_or_else(|| ReadError::damaged("workbook", "a cell's string is missing"))?.clone()
            }
            (None | Some("n"), Some(number)) => self.date(cell, number).unwrap_or_else(|| number.into()),
            (_, Some(text)) => text.into(),
            // A formula that was never calculated must not pass for an empty cell.
            (_, None) => {
                let formula = cell.children().find(is("f")).and_then(|formula| formula.text());
                formula.map(|formula| format!("={formula}")).unwrap_or_default()
            }
        })
    }

    fn date(&self, cell: Node, number: &str) -> Option<String> {
        let style: usize = cell.attribute("s")?.parse().ok()?;
        let serial: f64 = number.parse().ok().filter(|_| self.dated.get(style) == Some(&true))?;
        let moment =
            jiff::Timestamp::from_second(((serial - UNIX_EPOCH) * SECONDS_PER_DAY).round() as i64).ok()?;
        Some(moment.to_string().trim_end_matches('Z').into())
    }

    fn rows(&self, sheet: &str) -> Result<String> {
        let sheet = document(sheet)?;
        let rows = || sheet.descendants().filter(is("row"));
        // A table need not start in column A.
        let filled =
            rows().flat_map(|row| row.children()).filter(|cell| is("c")(cell) && cell.has_children());
        let margin = filled.map(|cell| column(cell).unwrap_or(0)).min().unwrap_or(0);
        let (mut text, mut lines) = (String::new(), 0);
        for row in rows() {
            let number = row.attribute("r").and_then(|number| number.parse().ok()).unwrap_or(lines + 1);
            text += &"\n".repeat(limits::within(number, MOST_ROWS, "rows")?.saturating_sub(lines + 1));
            lines = number.max(lines + 1);
            let (mut cells, mut size) = (Vec::new(), text.len());
            for cell in row.children().filter(is("c")) {
                let place = limits::within(column(cell).unwrap_or(cells.len()), MOST_COLUMNS, "columns")?;
                let content = self.text(cell)?;
                size += content.len() + 1;
                if size > limits::TEXT {
                    return Err(ReadError::TooLong { limit: limits::TEXT }.into());
                }
                cells.resize(cells.len().max(place + 1), String::new());
                cells[place] = content;
            }
            write_row(&mut text, cells.iter().skip(margin).map(String::as_str));
        }
        Ok(text)
    }
}

/// The runs of a string, without the phonetic ones.
fn string(item: Node) -> String {
    let runs = item.children().filter(is("r")).flat_map(|run| run.children());
    item.children().chain(runs).filter(is("t")).filter_map(|run| run.text()).collect()
}

/// The index from 0 of the column in a reference such as `AB12`.
fn column(cell: Node) -> Option<usize> {
    let letters = cell.attribute("r")?.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |number, letter| 26 * number + usize::from(letter - b'A') + 1).checked_sub(1)
}

/// Whether a number format has a day or a year outside its quotes and brackets.
fn shows_date(code: &str) -> bool {
    let mut plain = code.split('"').step_by(2).flat_map(|part| part.split(['[', ']']).step_by(2));
    plain.any(|part| part.to_ascii_lowercase().contains("yy") || part.to_ascii_lowercase().contains("dd"))
}
