//! From a file's bytes to plain text with `\n` line ends.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::limits;
use crate::base::text::{bytes as size, quoted};
use crate::base::{Error, Result};

/// Output up to this size is kept at once. Longer output is measured before it is given memory.
const TRUSTED_OUTPUT: u64 = 8 << 20;
/// Room for the 64 MiB dictionary of `xz -9`, in KiB.
const XZ_MEMORY: u32 = 96 << 10;

/// Signatures of containers that are not opened, with the way out.
const CONTAINERS: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook; save the sheet as CSV"),
    (b"BZh91AY&SY", "compressed with bzip2; unpack it with bunzip2"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard; unpack it with unzstd"),
    (b"\x1f\x9d", "compressed with compress; unpack it with gunzip"),
];

/// Unpacks and decodes `bytes`. `label` names the encoding of a file without a byte-order mark.
pub(super) fn decode(bytes: &[u8], label: Option<&str>, notices: &mut Vec<String>) -> Result<String> {
    let bytes = unpack(bytes)?;
    if let Some((_, what)) = CONTAINERS.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(Error::input(format!("the file is {what}")));
    }
    if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) {
        return Err(Error::input("the file is a tar archive; unpack it and name one of its files"));
    }
    let text = tidy(characters(&bytes, label, notices)?);
    if let Some(place) = text.find('\0') {
        let message = "a NUL byte: the file is binary or damaged; save it as UTF-8 text";
        return Err(Error::input(message).at_line(line_of(&text, place)));
    }
    if text.trim().is_empty() {
        return Err(Error::input("the file is empty; download or export it again"));
    }
    Ok(text)
}

/// The line, counted from 1, that holds byte `place`.
pub(super) fn line_of(text: &str, place: usize) -> usize {
    1 + text.bytes().take(place).filter(|&byte| byte == b'\n').count()
}

fn too_long() -> Error {
    let limit = size(limits::TEXT as f64);
    Error::input(format!("the file holds more than the limit of {limit} of text; take a part of the problem"))
}

fn unpacker(bytes: &[u8]) -> Option<Box<dyn Read + '_>> {
    if bytes.starts_with(b"\x1f\x8b") {
        Some(Box::new(flate2::bufread::MultiGzDecoder::new(bytes)))
    } else if bytes.starts_with(b"\xfd7zXZ\0") {
        Some(Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, XZ_MEMORY)))
    } else {
        None
    }
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let Some(mut stream) = unpacker(bytes) else {
        return if bytes.len() > limits::TEXT { Err(too_long()) } else { Ok(bytes.into()) };
    };
    let damaged = |cause: io::Error| {
        Error::input(format!("the compressed data is damaged or cut short ({cause}); download it again"))
    };
    let mut output = Vec::new();
    stream.by_ref().take(TRUSTED_OUTPUT).read_to_end(&mut output).map_err(damaged)?;
    let rest = io::copy(&mut stream.take(limits::TEXT as u64), &mut io::sink()).map_err(damaged)? as usize;
    if output.len() + rest > limits::TEXT {
        return Err(too_long());
    }
    if let Some(mut again) = unpacker(bytes).filter(|_| rest > 0) {
        output = Vec::with_capacity(output.len() + rest);
        again.read_to_end(&mut output).map_err(damaged)?;
    }
    Ok(output.into())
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
    let top = bytes[..bytes.len().min(200)].to_ascii_lowercase();
    let after = top.windows(9).position(|window| window == b"encoding=")? + 9;
    let label = top[after..].split(|byte| b"\"' \r\n".contains(byte)).find(|word| !word.is_empty())?;
    Encoding::for_label_no_replacement(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn characters(bytes: &[u8], label: Option<&str>, notices: &mut Vec<String>) -> Result<String> {
    let named = |label: &str| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let label = quoted(label);
            Error::input(format!("--encoding {label} is unknown; use a label such as windows-1251 or gbk"))
        })
    };
    let given = label.map(named).transpose()?;
    let (marked, body) =
        Encoding::for_bom(bytes).map_or((None, bytes), |(bom, at)| (Some(bom), &bytes[at..]));
    if let (Some(marked), Some(given)) = (marked, given)
        && marked != given
    {
        notices.push(format!("the file marks itself as {}, so --encoding was not used", marked.name()));
    }
    let known = marked.filter(|&bom| bom != UTF_8).or(given.filter(|_| marked.is_none()));
    let known = known.or_else(|| unmarked_utf16(body));
    if let (None, Ok(text)) = (known, str::from_utf8(body)) {
        return Ok(text.into());
    }
    let Some(encoding) = known.or_else(|| declared(body)) else {
        return Ok(western(body, notices));
    };
    encoding.decode_without_bom_handling_and_without_replacement(body).map(Cow::into_owned).ok_or_else(|| {
        Error::input(format!("the file is not valid {} text; save it as UTF-8", encoding.name()))
    })
}

/// Keeps what is valid UTF-8, so that one stray byte does not garble every other name.
fn western(bytes: &[u8], notices: &mut Vec<String>) -> String {
    notices.push(
        "the file is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding".into(),
    );
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Removes what editors, DOS and chat windows add. Line numbers stay as they were.
fn tidy(mut text: String) -> String {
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
