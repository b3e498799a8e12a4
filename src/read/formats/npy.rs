//! NumPy's `.npy` and `.npz`, and the sparse matrices that SciPy saves in the latter.

use super::lists;
use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::Names;
use crate::read::content::Content;
use crate::read::error::{ReadError, quoted_list};
use crate::read::limits;
use crate::read::literal::{self, Datum, Piece};
use crate::read::matrix::Matrix;
use crate::read::reader::{Fit, MATRIX_KINDS, Reader};
use crate::read::source::Source;
use crate::read::token::Token;
use crate::read::unpack::Member;

pub(super) const READER: Reader = Reader {
    description: "a NumPy array",
    kinds: MATRIX_KINDS,
    recognise: |source| Fit::Marked.when(!source.arrays.is_empty()),
    parse,
};

/// NumPy refuses longer headers too.
const LONGEST_HEADER: usize = 10_000;

fn damaged(cause: &str) -> crate::Error {
    ReadError::damaged("NumPy array", cause).into()
}

struct NpyArray<'a> {
    name: &'a str,
    shape: Vec<usize>,
    /// The first index runs fastest.
    is_fortran: bool,
    is_big_endian: bool,
    /// NumPy's letter for the sort of the elements, such as `f` or `i`.
    sort: char,
    element_size: usize,
    data: &'a [u8],
}

impl<'a> NpyArray<'a> {
    fn of(member: &'a Member) -> Result<Self> {
        let (length, rest) = match member.bytes.strip_prefix(b"\x93NUMPY") {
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
        let (order, sort, size) = (letters.next(), letters.next(), letters.as_str().parse::<usize>().ok());
        let (Some(sort), Some(size)) = (sort, size) else {
            let things = "arrays of Python objects or of records";
            return Err(ReadError::Unsupported { things, remedy: "save an array of plain numbers" }.into());
        };
        Ok(Self {
            name: &member.name,
            shape: shape.ok_or_else(|| damaged("its shape is no tuple of lengths"))?,
            is_fortran: header.is_true("fortran_order"),
            is_big_endian: order == Some('>'),
            sort,
            element_size: size,
            data,
        })
    }

    /// All elements as they are stored.
    fn numbers(&self) -> Result<impl ExactSizeIterator<Item = f64> + use<'a>> {
        let (sort, size, is_big_endian) = (self.sort, self.element_size, self.is_big_endian);
        if !matches!((sort, size), ('f', 4 | 8) | ('i' | 'u', 1 | 2 | 4 | 8) | ('b', 1)) {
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
            match (sort, size) {
                ('f', 4) => f64::from(f32::from_bits(word as u32)),
                ('f', _) => f64::from_bits(word),
                ('i', _) => ((word << spare_bits) as i64 >> spare_bits) as f64,
                _ => word as f64,
            }
        }))
    }

    /// The elements with the last index running fastest.
    fn by_rows(&self) -> Result<Vec<f64>> {
        let stored: Vec<f64> = self.numbers()?.collect();
        match self.shape[..] {
            [rows, columns] if self.is_fortran => {
                Ok((0..stored.len()).map(|place| stored[place % columns * rows + place / columns]).collect())
            }
            [_, _, _, ..] if self.is_fortran => Err(damaged("its blocks are in Fortran's order")),
            _ => Ok(stored),
        }
    }

    fn indices(&self) -> Result<Vec<usize>> {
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

fn parse(source: &Source) -> Result<Content> {
    let arrays = source.arrays.iter().map(NpyArray::of).collect::<Result<Vec<_>>>()?;
    if let Some(format) =
        arrays.iter().find(|array| array.name == "format" && matches!(array.sort, 'S' | 'U'))
    {
        source.choose_instance(1)?;
        source.explain("a sparse matrix of SciPy's");
        let format: String =
            format.data.iter().filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect();
        return SparseArrays(arrays).matrix(&format).map(Content::Matrix);
    }
    let (tables, others): (Vec<_>, Vec<_>) = arrays.iter().partition(|array| array.shape.len() == 2);
    if tables.is_empty() {
        return Err(ReadError::missing(
            "file",
            "array of two dimensions",
            "save a matrix, or rows of edges or places",
        )
        .into());
    }
    let table = tables[source.choose_instance(tables.len())?];
    if arrays.len() > 1 {
        source.explain(format!("named {}", quoted(table.name)));
    }
    if !others.is_empty() {
        let names: Vec<String> = others.iter().map(|array| array.name.into()).collect();
        source.note_unused(
            format!("the arrays {}", quoted_list(&names)),
            "if they are part of the problem, work them into the matrix",
        );
    }
    dense(table, source)
}

fn push(matrix: &mut Matrix, row: usize, column: usize, value: f64) -> Result<()> {
    if row.max(column) >= matrix.size() {
        return Err(damaged("an index lies outside its shape"));
    }
    if value.is_finite() {
        return matrix.push_cell(row, column, value);
    }
    let fault = ReadError::NotFinite { what: "an entry", found: format!("{value} at [{row}, {column}]") };
    if row != column {
        return Err(fault.into());
    }
    matrix.diagonal_fault = Some(fault.into());
    Ok(())
}

fn dense(array: &NpyArray, source: &Source) -> Result<Content> {
    let (rows, columns) = (array.shape[0], array.shape[1]);
    if rows == columns {
        let mut matrix = Matrix::new(Names::Count(limits::within(rows, limits::MATRIX, "rows")?));
        for (place, value) in array.numbers()?.enumerate() {
            let (slow, fast) = (place / rows, place % rows);
            let (row, column) = if array.is_fortran { (fast, slow) } else { (slow, fast) };
            push(&mut matrix, row, column, value)?;
        }
        return Ok(Content::Matrix(matrix));
    }
    if !(2..=3).contains(&columns) {
        return Err(ReadError::NotSquare { rows, columns }.into());
    }
    // Rows of edges or places mean what they mean in a list, with a row for a line.
    limits::within(rows.saturating_mul(columns), limits::TERMS, "values")?;
    let row = |(line, row): (usize, &[f64])| {
        let cells = row.iter().map(|value| Datum { piece: Piece::Number(value.to_string().into()), line });
        Datum { piece: Piece::List(cells.collect()), line }
    };
    lists::rows(&(1..).zip(array.by_rows()?.chunks(columns)).map(row).collect::<Vec<_>>(), source)
}

/// The arrays of `scipy.sparse.save_npz`.
struct SparseArrays<'a>(Vec<NpyArray<'a>>);

impl<'a> SparseArrays<'a> {
    fn get(&self, name: &str) -> Result<&NpyArray<'a>> {
        self.0.iter().find(|array| array.name == name).ok_or_else(|| damaged(&format!("it lacks `{name}`")))
    }

    fn matrix(&self, format: &str) -> Result<Matrix> {
        let size = match self.get("shape")?.indices()?[..] {
            [rows, columns] if rows == columns => limits::within(rows, limits::VARIABLES, "rows")?,
            [rows, columns] => return Err(ReadError::NotSquare { rows, columns }.into()),
            _ => return Err(damaged("it does not have two dimensions")),
        };
        let (mut matrix, data) = (Matrix::new(Names::Count(size)), self.get("data")?);
        let values = data.by_rows()?;
        match (format, &data.shape[..]) {
            ("coo", _) => self.coordinates(&values, &mut matrix),
            ("csr", _) => self.compressed(&values, [1, 1], false, &mut matrix),
            ("csc", _) => self.compressed(&values, [1, 1], true, &mut matrix),
            ("bsr", &[_, height @ (1..), width @ (1..)]) => {
                self.compressed(&values, [height, width], false, &mut matrix)
            }
            ("dia", &[_, length @ (1..)]) => self.diagonals(&values, length, &mut matrix),
            _ => Err(Token::plain(format, 1).unexpected("the sparse format coo, csr, csc, bsr or dia")),
        }?;
        Ok(matrix)
    }

    fn coordinates(&self, values: &[f64], matrix: &mut Matrix) -> Result<()> {
        // The rows of all entries, and then their columns.
        let places = match self.get("coords") {
            Ok(both) => both.indices()?,
            Err(_) => [self.get("row")?.indices()?, self.get("col")?.indices()?].concat(),
        };
        if places.len() != 2 * values.len() {
            return Err(damaged("its indices do not match its data"));
        }
        for (entry, &value) in values.iter().enumerate() {
            push(matrix, places[entry], places[values.len() + entry], value)?;
        }
        Ok(())
    }

    /// Rows of blocks of this height and width, or columns if `by_column`.
    fn compressed(
        &self,
        values: &[f64],
        [height, width]: [usize; 2],
        by_column: bool,
        matrix: &mut Matrix,
    ) -> Result<()> {
        let (starts, indices) = (self.get("indptr")?.indices()?, self.get("indices")?.indices()?);
        let block_size = height.saturating_mul(width);
        let is_whole =
            starts.first() == Some(&0) && starts.last() == Some(&indices.len()) && starts.is_sorted();
        if !is_whole || indices.len().checked_mul(block_size) != Some(values.len()) {
            return Err(damaged("its indices do not match its data"));
        }
        for (line, span) in starts.windows(2).enumerate() {
            for (block, &index) in (span[0]..).zip(&indices[span[0]..span[1]]) {
                for (place, &value) in values[block * block_size..][..block_size].iter().enumerate() {
                    let major = line * height + place / width;
                    let minor = index.saturating_mul(width).saturating_add(place % width);
                    let (row, column) = if by_column { (minor, major) } else { (major, minor) };
                    push(matrix, row, column, value)?;
                }
            }
        }
        Ok(())
    }

    /// Each diagonal has a value for each column, of which those outside the matrix are padding.
    fn diagonals(&self, values: &[f64], length: usize, matrix: &mut Matrix) -> Result<()> {
        let offsets = self.get("offsets")?.by_rows()?;
        if offsets.len() != values.len() / length {
            return Err(damaged("its offsets do not match its data"));
        }
        for (offset, diagonal) in offsets.into_iter().zip(values.chunks(length)) {
            for (column, &value) in diagonal.iter().enumerate().take(matrix.size()) {
                let row = column as f64 - offset;
                if (0.0..matrix.size() as f64).contains(&row) {
                    push(matrix, row as usize, column, value)?;
                }
            }
        }
        Ok(())
    }
}
