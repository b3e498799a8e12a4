//! One array in NumPy's `.npy` format. Problem files hold such arrays, and so do IBM's results.

use super::error::ReadError;
use super::literal::{self, Datum};
use crate::base::{Error, Result};

pub(super) const NPY_SIGNATURE: &[u8] = b"\x93NUMPY";
/// NumPy refuses longer headers too.
const LONGEST_HEADER: usize = 10_000;

pub(super) fn damaged(cause: &str) -> Error {
    ReadError::damaged("NumPy array", cause).into()
}

pub(crate) struct NpyArray<'a> {
    pub(crate) shape: Vec<usize>,
    /// The first index runs fastest.
    pub(super) is_fortran: bool,
    is_big_endian: bool,
    /// NumPy's letter for the kind of the elements, such as `f` or `i`.
    pub(crate) kind: char,
    pub(crate) element_size: usize,
    pub(crate) data: &'a [u8],
}

impl<'a> NpyArray<'a> {
    /// Reads the header. It does not compare the shape with the length of the data.
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (length, rest) = match bytes.strip_prefix(NPY_SIGNATURE) {
            Some([1, _, a, b, rest @ ..]) => (usize::from(u16::from_le_bytes([*a, *b])), rest),
            Some([2 | 3, _, a, b, c, d, rest @ ..]) => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
            _ => return Err(damaged("its signature or version is unknown")),
        };
        let (header, data) = rest
            .split_at_checked(length)
            .filter(|_| length <= LONGEST_HEADER)
            .ok_or_else(|| damaged("its header is not whole"))?;
        let header = String::from_utf8_lossy(header);
        let header = literal::parse(&header, 1).map_err(|_| damaged("its header is no dict"))?;
        let shape = header.get("shape").and_then(Datum::list).ok_or_else(|| damaged("it has no shape"))?;
        let shape = shape
            .iter()
            .map(|length| length.scalar()?.trim_end_matches('L').parse().ok())
            .collect::<Option<Vec<usize>>>();
        let descr = header.get("descr").and_then(Datum::string).unwrap_or_default();
        let mut letters = descr.chars();
        let (order, kind, size) = (letters.next(), letters.next(), letters.as_str().parse::<usize>().ok());
        let (Some(kind), Some(size)) = (kind, size) else {
            let things = "arrays of Python objects or of records";
            return Err(ReadError::Unsupported { things, remedy: "save an array of plain numbers" }.into());
        };
        Ok(Self {
            shape: shape.ok_or_else(|| damaged("its shape is no tuple of lengths"))?,
            is_fortran: header.is_true("fortran_order"),
            is_big_endian: order == Some('>'),
            kind,
            element_size: size,
            data,
        })
    }

    /// Where an element of a table of this many rows and columns is stored.
    pub(crate) fn place(&self, [row, column]: [usize; 2], [rows, columns]: [usize; 2]) -> usize {
        if self.is_fortran { column * rows + row } else { row * columns + column }
    }

    /// All elements as they are stored.
    pub(super) fn numbers(&self) -> Result<impl ExactSizeIterator<Item = f64> + use<'a>> {
        let (kind, size, is_big_endian) = (self.kind, self.element_size, self.is_big_endian);
        if !matches!((kind, size), ('f', 4 | 8) | ('i' | 'u', 1 | 2 | 4 | 8) | ('b', 1)) {
            let remedy = "save real numbers, with `array.astype(float)`";
            return Err(ReadError::Unsupported { things: "arrays of this type", remedy }.into());
        }
        let bytes = self.shape.iter().try_fold(size, |product, &length| product.checked_mul(length));
        if bytes != Some(self.data.len()) {
            return Err(damaged("its data does not match its shape"));
        }
        Ok(self.data.chunks_exact(size).map(move |element| {
            let shift = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            let word = if is_big_endian {
                element.iter().fold(0, shift)
            } else {
                element.iter().rev().fold(0, shift)
            };
            let spare_bits = 64 - 8 * size;
            match (kind, size) {
                ('f', 4) => f64::from(f32::from_bits(word as u32)),
                ('f', _) => f64::from_bits(word),
                ('i', _) => ((word << spare_bits) as i64 >> spare_bits) as f64,
                _ => word as f64,
            }
        }))
    }

    /// The elements with the last index running fastest.
    pub(super) fn by_rows(&self) -> Result<Vec<f64>> {
        let stored: Vec<f64> = self.numbers()?.collect();
        match self.shape[..] {
            [rows, columns] if self.is_fortran => {
                let place = |index: usize| self.place([index / columns, index % columns], [rows, columns]);
                Ok((0..stored.len()).map(|index| stored[place(index)]).collect())
            }
            [_, _, _, ..] if self.is_fortran => Err(damaged("its blocks are in Fortran's order")),
            _ => Ok(stored),
        }
    }

    pub(super) fn indices(&self) -> Result<Vec<usize>> {
        let index = |value: f64| {
            if value >= 0.0 && value.fract() == 0.0 {
                Ok(value as usize)
            } else {
                Err(damaged("an index is negative"))
            }
        };
        self.by_rows()?.into_iter().map(index).collect()
    }
}
