//! Compression and archives, taken off layer by layer within the limit on size.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use ruzstd::decoding::{FrameDecoder, StreamingDecoder};
use zip::ZipArchive;

use super::array::NPY_SIGNATURE;
use super::error::ReadError;
use super::limits;
use super::notice::ReadNotice;
use super::source::{Notes, instance_index};
use super::workbook;
use crate::base::Result;
use crate::base::text::quoted;

/// Output up to this size is kept at once. Longer output is measured before it is given memory.
const TRUSTED_OUTPUT: u64 = 8 << 20;
/// Room for the 64 MiB dictionary of `xz -9`, in KiB.
const XZ_MEMORY: u32 = 96 << 10;
/// A compressed workbook in an archive has three layers. An archive can hold itself, so there must be an end.
const MOST_LAYERS: usize = 4;

const ZSTD_SIGNATURE: &[u8] = b"\x28\xb5\x2f\xfd";

/// A file within an archive.
pub(super) struct Member {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

/// What is left of a file without its containers.
pub(super) enum Unpacked<'a> {
    Bytes(Cow<'a, [u8]>),
    /// A workbook's sheet, as comma-separated values.
    Sheet(String),
    /// NumPy's arrays.
    Arrays(Vec<Member>),
}

/// Opens every container around the data. One that holds several files or sheets takes `instance` to choose.
pub(super) fn unpack<'a>(
    bytes: &'a [u8],
    instance: &mut Option<usize>,
    notes: &mut Notes,
) -> Result<Unpacked<'a>> {
    let mut bytes = Cow::from(bytes);
    for _ in 0..=MOST_LAYERS {
        if let Some(compression) = Compression::of(&bytes) {
            notes.details.insert(0, format!("compressed with {}", compression.name()));
            bytes = compression.expand(&bytes)?.into();
        } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            match Archive::open(&bytes)?.contents(instance, notes)? {
                Unpacked::Bytes(inner) => bytes = inner.into_owned().into(),
                other => return Ok(other),
            }
        } else if bytes.len() > limits::TEXT {
            return Err(ReadError::TooLong { limit: limits::TEXT }.into());
        } else if bytes.starts_with(NPY_SIGNATURE) {
            return Ok(Unpacked::Arrays(vec![Member { name: String::new(), bytes: bytes.into_owned() }]));
        } else {
            return Ok(Unpacked::Bytes(bytes));
        }
    }
    let remedy = "unpack it, and name the file inside";
    Err(ReadError::WrongFile { what: "packed in more than four layers", remedy }.into())
}

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Zstandard,
}

impl Compression {
    fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The digit is the size of a block, and then comes the mark of a block or of the end.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
                Some(Self::Bzip2)
            }
            _ if without_skippable_frames(bytes).starts_with(ZSTD_SIGNATURE) => Some(Self::Zstandard),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zstandard => "Zstandard",
        }
    }

    fn stream(self, bytes: &[u8]) -> Box<dyn Read + '_> {
        match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(bytes)),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, XZ_MEMORY)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)),
            Self::Zstandard => Box::new(ZstdFrames { rest: bytes, frame: None }),
        }
    }

    fn expand(self, bytes: &[u8]) -> Result<Vec<u8>> {
        let damaged = |cause: io::Error| ReadError::damaged("compressed data", cause);
        let (mut stream, mut output) = (self.stream(bytes), Vec::new());
        stream.by_ref().take(TRUSTED_OUTPUT).read_to_end(&mut output).map_err(damaged)?;
        let rest =
            io::copy(&mut stream.take(limits::TEXT as u64), &mut io::sink()).map_err(damaged)? as usize;
        if output.len() + rest > limits::TEXT {
            return Err(ReadError::TooLong { limit: limits::TEXT }.into());
        }
        if rest > 0 {
            output = Vec::with_capacity(output.len() + rest);
            self.stream(bytes).read_to_end(&mut output).map_err(damaged)?;
        }
        Ok(output)
    }
}

/// Parallel Zstandard packers put frames of their own notes between those of the data.
fn without_skippable_frames(mut bytes: &[u8]) -> &[u8] {
    while let [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, rest @ ..] = bytes
        && let Some(after) = rest.get(u32::from_le_bytes([*a, *b, *c, *d]) as usize..)
    {
        bytes = after;
    }
    bytes
}

/// Every frame of a Zstandard file. The crate's decoder stops after one, and leaves its checksum to the caller.
struct ZstdFrames<'a> {
    rest: &'a [u8],
    frame: Option<StreamingDecoder<&'a [u8], FrameDecoder>>,
}

impl Read for ZstdFrames<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(frame) = &mut self.frame {
                let length = frame.read(buffer)?;
                if length > 0 || buffer.is_empty() {
                    return Ok(length);
                }
            }
            if let Some((rest, decoder)) = self.frame.take().map(StreamingDecoder::into_parts) {
                let stated = decoder.get_checksum_from_data();
                if stated.is_some() && stated != decoder.get_calculated_checksum() {
                    return Err(io::Error::other("the checksum does not match"));
                }
                self.rest = rest;
            }
            self.rest = without_skippable_frames(self.rest);
            if self.rest.is_empty() {
                return Ok(0);
            }
            let frame =
                StreamingDecoder::new(self.rest).map_err(|cause| io::Error::other(cause.to_string()))?;
            self.frame = Some(frame);
        }
    }
}

/// A zip archive, and how many more bytes may be taken out of it.
pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    allowance: u64,
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip =
            ZipArchive::new(Cursor::new(bytes)).map_err(|cause| ReadError::damaged("zip archive", cause))?;
        Ok(Self { zip, allowance: limits::TEXT as u64 })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    pub(super) fn extract(&mut self, name: &str) -> Result<Vec<u8>> {
        let file = self.zip.by_name(name).map_err(|cause| match cause {
            zip::result::ZipError::UnsupportedArchive(_)
            | zip::result::ZipError::CompressionMethodNotSupported(_) => {
                let what = "a zip archive with a password, or with a method other than Deflate";
                ReadError::WrongFile { what, remedy: "unpack it, and name the file inside" }
            }
            _ => ReadError::damaged("zip archive", cause),
        })?;
        let size = file.size();
        self.allowance =
            self.allowance.checked_sub(size).ok_or(ReadError::TooLong { limit: limits::TEXT })?;
        // Reading on to the end makes the crate compare the checksum.
        let mut bytes = Vec::new();
        file.take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(|cause| ReadError::damaged("zip archive", cause))?;
        if bytes.len() as u64 != size {
            return Err(ReadError::damaged("zip archive", "a file is not of its stated size").into());
        }
        Ok(bytes)
    }

    fn contents(mut self, instance: &mut Option<usize>, notes: &mut Notes) -> Result<Unpacked<'static>> {
        if self.has(workbook::INDEX) {
            return workbook::sheet(&mut self, instance, notes).map(Unpacked::Sheet);
        }
        if self.has("xl/workbook.bin") || (self.has("mimetype") && self.has("content.xml")) {
            let remedy = "save it as .xlsx or CSV";
            return Err(ReadError::WrongFile { what: "an OpenDocument or .xlsb workbook", remedy }.into());
        }
        let names: Vec<String> =
            self.zip.file_names().filter(|name| holds_data(name)).map(String::from).collect();
        if !names.is_empty() && names.iter().all(|name| name.ends_with(".npy")) {
            let mut arrays = Vec::new();
            for name in &names {
                arrays
                    .push(Member { name: name.trim_end_matches(".npy").into(), bytes: self.extract(name)? });
            }
            return Ok(Unpacked::Arrays(arrays));
        }
        let name = &names[choose(&names, "file", instance, notes)?];
        notes.details.insert(0, format!("from {} in a zip archive", quoted(name)));
        Ok(Unpacked::Bytes(self.extract(name)?.into()))
    }
}

/// Not a folder, nor what macOS adds, nor the notes that come with a collection.
fn holds_data(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
    !name.is_empty() && ![".", "readme", "license", "licence"].iter().any(|start| name.starts_with(start))
}

/// The index of the wanted one of a container's parts, each of which is a `thing`.
pub(super) fn choose(
    names: &[String],
    thing: &'static str,
    instance: &mut Option<usize>,
    notes: &mut Notes,
) -> Result<usize> {
    match names.len() {
        0 => Err(ReadError::missing("file", format!("{thing} with data in it"), "export it again").into()),
        1 => Ok(0),
        available => match instance.take() {
            Some(wanted) => instance_index(wanted, available),
            None => {
                notes.notices.push(ReadNotice::FirstPart { thing, names: names.to_vec() }.into());
                Ok(0)
            }
        },
    }
}
