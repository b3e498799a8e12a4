//! Text for people: figures, tables and quoted tokens, as the library's own messages write them.

use std::borrow::Cow;

/// Whether a character can give a terminal a command, break a line or turn the direction of writing.
fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with everything that could steer a terminal written as an escape.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// The same JSON, with everything that could steer a terminal written as `\uXXXX`.
///
/// JSON itself escapes only the characters below the space, and those that it has outside its strings stay.
pub fn json_escaped(json: &str) -> Cow<'_, str> {
    let is_raw = |c: char| c > ' ' && steers(c);
    if json.bytes().all(|byte| byte < 0x7f) || !json.contains(is_raw) {
        return json.into();
    }
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        if is_raw(c) { safe += &format!("\\u{:04x}", u32::from(c)) } else { safe.push(c) }
    }
    safe.into()
}

/// `text`, or its first `longest` characters and `...` if it has more.
pub(crate) fn cut_short(text: &str, longest: usize) -> Cow<'_, str> {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

/// The most characters that are kept of another parser's message, which may repeat any amount of a file.
pub(crate) const LONGEST_CAUSE: usize = 300;

/// What serde says is wrong, cut short, and without the place that it appends.
pub(crate) fn json_cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let place = format!(" at line {} column {}", error.line(), error.column());
    cut_short(message.strip_suffix(&place).unwrap_or(&message), LONGEST_CAUSE).into_owned()
}

/// A user's token in backquotes, cut short if it is long.
pub fn quoted(token: &str) -> String {
    const LONGEST_TOKEN: usize = 40;
    format!("`{}`", printable(&cut_short(token, LONGEST_TOKEN)))
}

/// The text in a file's bytes, with U+FFFD for any that are not text.
///
/// It is UTF-8, unless a byte-order mark selects UTF-16, which PowerShell's `>` writes. The mark is dropped.
pub fn file_text(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

/// As [`file_text`], for a parser that takes bytes. A file without a mark stays as it is, for that parser to judge.
pub(crate) fn without_mark(bytes: &[u8]) -> Cow<'_, [u8]> {
    if encoding_rs::Encoding::for_bom(bytes).is_none() {
        return bytes.into();
    }
    file_text(bytes).into_owned().into_bytes().into()
}

/// Two hexadecimal digits for each byte.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A number to six significant digits, or in full if it is an integer.
pub fn number(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return format!("{}", value + 0.0);
    }
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if (1e-5..1e15).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// A probability in percent, never rounded to a false 0% or 100%.
pub(crate) fn percent(probability: f64) -> String {
    match probability {
        p if p < 1e-12 => "0%".into(),
        p if p < 1e-4 => "<0.01%".into(),
        p if p < 0.01 => format!("{:.2}%", 100.0 * p),
        p if p > 1.0 - 1e-12 => "100%".into(),
        p if p > 0.999 => ">99.9%".into(),
        p => format!("{:.1}%", 100.0 * p),
    }
}

/// "1 layer", "3 layers", for nouns whose plural takes an s.
pub fn count(amount: usize, noun: &str) -> String {
    format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" })
}

/// "a", "a and b" or "a, b and c", for the conjunction "and".
pub fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.as_slice() {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} {conjunction} {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// A solution's text in about `longest` characters, with `...` for what is left out. Two sets share the room.
pub fn abridged(answer: &str, longest: usize) -> String {
    match answer.find('}').map(|brace| answer.split_at(brace + 1)) {
        Some((first, second)) if !second.is_empty() && answer.chars().count() > longest => {
            abridged_list(first, longest / 2) + &abridged_list(second, longest / 2)
        }
        _ => abridged_list(answer, longest),
    }
}

/// The items of `list` that fit into `longest` characters, and its closing brace if it has one.
fn abridged_list(list: &str, longest: usize) -> String {
    let Some((end, _)) = list.char_indices().nth(longest) else { return list.into() };
    let brace = if list.ends_with('}') { "}" } else { "" };
    match list[..end].rsplit_once(',') {
        Some((items, _)) if !items.is_empty() => format!("{items}, ...{brace}"),
        _ => format!("{}...{brace}", &list[..end]),
    }
}

/// A number of bytes in the largest binary unit that it fills.
pub(crate) fn bytes(amount: f64) -> String {
    let (mut amount, mut unit) = (amount, "bytes");
    for larger in ["KiB", "MiB", "GiB", "TiB", "PiB"] {
        if amount >= 1024.0 {
            (amount, unit) = (amount / 1024.0, larger);
        }
    }
    if amount < 1e6 {
        format!("{} {unit}", number((amount * 10.0).ceil() / 10.0))
    } else {
        format!("{amount:.1e} {unit}")
    }
}

/// `label`, and then `text` from the column `width` on.
fn labelled(label: &str, width: usize, text: &str) -> String {
    format!("{label:<width$}{}\n", printable(text))
}

/// One line of a list of facts, such as those about a file or a job.
pub fn fact_row(label: &str, text: &str) -> String {
    /// The longest label, "Covariances", and a space.
    const LABEL_WIDTH: usize = 12;
    labelled(label, LABEL_WIDTH, text)
}

/// One line of a summary. A front's own lines align with the library's through this.
pub fn summary_row(label: &str, text: &str) -> String {
    /// The longest label, "Shots needed", and two spaces.
    const LABEL_WIDTH: usize = 14;
    labelled(label, LABEL_WIDTH, text)
}

/// Rows of cells as lines, with the columns lined up two spaces apart.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>, right_aligned: &[usize]) -> String {
    let mut table = comfy_table::Table::new();
    table.load_style(comfy_table::presets::NOTHING).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if right_aligned.contains(&index) {
            column.set_cell_alignment(comfy_table::CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_line_breaks_stay_text() {
        assert_eq!(printable("a\x1b[2J\né\u{202e}"), "a\\u{1b}[2J\\né\\u{202e}");
        assert_eq!(quoted(&"é".repeat(50)), format!("`{}...`", "é".repeat(40)));
    }

    #[test]
    fn a_byte_order_mark_selects_the_encoding_and_is_dropped() {
        for marked in [&b"\xef\xbb\xbf\xc3\xa9"[..], b"\xff\xfe\xe9\0", b"\xfe\xff\0\xe9"] {
            assert_eq!(file_text(marked), "é");
            assert_eq!(without_mark(marked), "é".as_bytes());
        }
        assert_eq!(file_text(b"\xe9"), "\u{fffd}");
        assert_eq!(without_mark(b"\xe9"), &b"\xe9"[..]);
    }

    #[test]
    fn a_long_solution_keeps_whole_names_of_each_of_its_sets() {
        let sides = "{Oslo, Riga, Århus} | {Bern, Rome, Lyon}";
        assert_eq!(abridged(sides, 40), sides);
        assert_eq!(abridged(sides, 28), "{Oslo, Riga, ...} | {Bern, ...}");
        assert_eq!(abridged("1,15,13,6", 6), "1,15, ...");
        assert_eq!(abridged("{Ålesund}", 4), "{Åle...}");
    }

    #[test]
    fn only_serdes_own_place_is_taken_off_its_message() {
        let error = serde_json::from_str::<u8>("\n\"stop at line 7\"").unwrap_err();
        assert_eq!(json_cause(&error), "invalid type: string \"stop at line 7\", expected u8");
    }

    #[test]
    fn escaped_json_has_the_same_value() {
        let value = serde_json::json!({"é\u{9b}": ["\\\u{202e}", "\u{7f}\u{200f}\n"]});
        let pretty = format!("{value:#}");
        let safe = json_escaped(&pretty);
        assert!(safe.contains('é') && !safe.contains(|c| c != '\n' && steers(c)), "{safe}");
        assert_eq!(serde_json::from_str::<serde_json::Value>(&safe).unwrap(), value);
    }

    #[test]
    fn figures_are_short_and_never_falsely_certain() {
        assert_eq!(
            [0.1 + 0.2, -0.0, 3191.5671, 1e-12, 12345678.0].map(number),
            ["0.3", "0", "3191.57", "1e-12", "12345678"]
        );
        assert_eq!(
            [0.0, 1e-7, 0.005, 0.25, 0.99999].map(percent),
            ["0%", "<0.01%", "0.50%", "25.0%", ">99.9%"]
        );
        assert_eq!(bytes(1536.0 * 1024.0), "1.5 MiB");
    }
}
