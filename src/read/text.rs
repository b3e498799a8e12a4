//! From a file's bytes to plain text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::error::ReadError;
use super::foreign;
use super::notice::ReadNotice;
use super::source::Notes;
use crate::base::Result;

/// A file that declares its encoding does so within this many bytes.
const DECLARATION_BYTES: usize = 200;

/// Decodes `bytes`. `label` names the encoding of a file without a byte-order mark.
pub(super) fn decode(bytes: &[u8], label: Option<&str>, notes: &mut Notes) -> Result<String> {
    foreign::refuse_binary(bytes)?;
    let text = tidy(characters(bytes, label, notes)?);
    if let Some(place) = text.find('\0') {
        return Err(ReadError::NulByte.at(line_of(&text, place)));
    }
    if text.trim().is_empty() {
        return Err(ReadError::WrongFile { what: "empty", remedy: "download or export it again" }.into());
    }
    Ok(text)
}

/// The line, counted from 1, that holds byte `place`.
pub(super) fn line_of(text: &str, place: usize) -> usize {
    1 + text.bytes().take(place).filter(|&byte| byte == b'\n').count()
}

/// UTF-16 without a byte-order mark: every format starts with ASCII, so every other byte is 0.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding that an XML declaration or an LP file's `ENCODING=` comment names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let top = bytes[..bytes.len().min(DECLARATION_BYTES)].to_ascii_lowercase();
    let key = b"encoding=";
    let after = top.windows(key.len()).position(|window| window == key)? + key.len();
    let label = top[after..].split(|byte| b"\"' \r\n".contains(byte)).find(|word| !word.is_empty())?;
    Encoding::for_label_no_replacement(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn characters(bytes: &[u8], label: Option<&str>, notes: &mut Notes) -> Result<String> {
    let named = |label: &str| {
        let unknown = || ReadError::UnknownEncoding { label: label.into() };
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)
    };
    let given = label.map(named).transpose()?;
    let (marked, body) =
        Encoding::for_bom(bytes).map_or((None, bytes), |(bom, at)| (Some(bom), &bytes[at..]));
    if let (Some(marked), Some(given)) = (marked, given)
        && marked != given
    {
        notes.notices.push(ReadNotice::MarkedEncoding { encoding: marked.name() }.into());
    }
    let known = marked.filter(|&bom| bom != UTF_8).or(given.filter(|_| marked.is_none()));
    let known = known.or_else(|| unmarked_utf16(body));
    let text = if let (None, Ok(text)) = (known, str::from_utf8(body)) {
        text.into()
    } else if let Some(encoding) = known.or_else(|| declared(body)) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(body);
        text.ok_or(ReadError::WrongEncoding { encoding: encoding.name() })?.into_owned()
    } else {
        notes.notices.push(ReadNotice::GuessedEncoding.into());
        western(body)
    };
    Ok(text)
}

/// Keeps what is valid UTF-8, so that one stray byte does not garble every other name.
fn western(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Removes what editors, DOS and chat windows add. Line numbers stay as they were.
pub(super) fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        // A name is the same name whether its accents are composed or not.
        text = text.chars().filter(|&c| c != '\u{feff}').stream_safe().nfc().collect();
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    if let Some(fenced) = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"))
        && let Some(start) = fenced.find('\n')
    {
        text = fenced[start..].to_string();
    }
    text
}
