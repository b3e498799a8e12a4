//! From a file's bytes to plain text with `\n` line ends.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::error::ReadError;
use super::limits;
use super::notice::ReadNotice;
use crate::base::{Notice, Result};

/// Where a tar archive has its signature.
const TAR_SIGNATURE: std::ops::Range<usize> = 257..262;
/// A file that declares its encoding does so within this many bytes.
const DECLARATION_BYTES: usize = 200;

/// Output up to this size is kept at once. Longer output is measured before it is given memory.
const TRUSTED_OUTPUT: u64 = 8 << 20;
/// Room for the 64 MiB dictionary of `xz -9`, in KiB.
const XZ_MEMORY: u32 = 96 << 10;

/// Signatures of containers that are not opened, with the way out.
const CONTAINERS: [(&[u8], &str, &str); 5] = [
    (b"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook", "save the sheet as CSV"),
    (b"BZh91AY&SY", "compressed with bzip2", "unpack it with bunzip2"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", "unpack it with unzstd"),
    (b"\x1f\x9d", "compressed with compress", "unpack it with gunzip"),
];

/// A file's characters, and what was assumed about their encoding.
pub(super) struct Text {
    pub(super) text: String,
    pub(super) notices: Vec<Notice>,
}

/// Unpacks and decodes `bytes`. `label` names the encoding of a file without a byte-order mark.
pub(super) fn decode(bytes: &[u8], label: Option<&str>) -> Result<Text> {
    let bytes = unpack(bytes)?;
    let refuse = |what, remedy| Err(ReadError::WrongFile { what, remedy }.into());
    if let Some((_, what, remedy)) = CONTAINERS.iter().find(|(signature, ..)| bytes.starts_with(signature)) {
        return refuse(*what, *remedy);
    }
    if bytes.get(TAR_SIGNATURE) == Some(b"ustar") && bytes.contains(&0) {
        return refuse("a tar archive", "unpack it and name one of its files");
    }
    let Text { text, notices } = characters(&bytes, label)?;
    let text = tidy(text);
    if let Some(place) = text.find('\0') {
        return Err(ReadError::NulByte.at(line_of(&text, place)));
    }
    if text.trim().is_empty() {
        return refuse("empty", "download or export it again");
    }
    Ok(Text { text, notices })
}

/// The line, counted from 1, that holds byte `place`.
pub(super) fn line_of(text: &str, place: usize) -> usize {
    1 + text.bytes().take(place).filter(|&byte| byte == b'\n').count()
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
    let too_long = || ReadError::TooLong { limit: limits::TEXT }.into();
    let Some(mut stream) = unpacker(bytes) else {
        return if bytes.len() > limits::TEXT { Err(too_long()) } else { Ok(bytes.into()) };
    };
    let damaged = |cause: io::Error| ReadError::damaged("compressed data", cause);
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
    let top = bytes[..bytes.len().min(DECLARATION_BYTES)].to_ascii_lowercase();
    let after = top.windows(9).position(|window| window == b"encoding=")? + 9;
    let label = top[after..].split(|byte| b"\"' \r\n".contains(byte)).find(|word| !word.is_empty())?;
    Encoding::for_label_no_replacement(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn characters(bytes: &[u8], label: Option<&str>) -> Result<Text> {
    let named = |label: &str| {
        let unknown = || ReadError::UnknownEncoding { label: label.into() };
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)
    };
    let mut notices = Vec::new();
    let given = label.map(named).transpose()?;
    let (marked, body) =
        Encoding::for_bom(bytes).map_or((None, bytes), |(bom, at)| (Some(bom), &bytes[at..]));
    if let (Some(marked), Some(given)) = (marked, given)
        && marked != given
    {
        notices.push(ReadNotice::MarkedEncoding { encoding: marked.name() }.into());
    }
    let known = marked.filter(|&bom| bom != UTF_8).or(given.filter(|_| marked.is_none()));
    let known = known.or_else(|| unmarked_utf16(body));
    let text = if let (None, Ok(text)) = (known, str::from_utf8(body)) {
        text.into()
    } else if let Some(encoding) = known.or_else(|| declared(body)) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(body);
        text.ok_or(ReadError::WrongEncoding { encoding: encoding.name() })?.into_owned()
    } else {
        notices.push(ReadNotice::GuessedEncoding.into());
        western(body)
    };
    Ok(Text { text, notices })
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
