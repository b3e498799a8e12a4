//! NumPy's `.npy` and `.npz`, and the sparse matrices that SciPy saves in the latter.

use super::lists;
use crate::base::Result;
use crate::base::text::quoted;
use crate::problem::Names;
use crate::read::array::{NpyArray, damaged};
use crate::read::content::Content;
use crate::read::error::{ReadError, quoted_list};
use crate::read::limits;
use crate::read::literal::{Datum, Piece};
use crate::read::matrix::Matrix;
use crate::read::reader::{Fit, MATRIX_KINDS, Reader};
use crate::read::source::Source;
use crate::read::token::Token;

pub(super) const READER: Reader = Reader {
    description: "a NumPy array",
    kinds: MATRIX_KINDS,
    recognise: |source| Fit::Marked.when(!source.arrays.is_empty()),
    parse,
};

/// An array under the name that an `.npz` archive gives it.
struct NamedArray<'a> {
    name: &'a str,
    array: NpyArray<'a>,
}

fn parse(source: &Source) -> Result<Content> {
    let mut arrays = Vec::new();
    for member in source.arrays {
        arrays.push(NamedArray { name: &member.name, array: NpyArray::parse(&member.bytes)? });
    }
    if let Some(format) =
        arrays.iter().find(|named| named.name == "format" && matches!(named.array.kind, 'S' | 'U'))
    {
        source.choose_instance(1)?;
        source.explain("a sparse matrix of SciPy's");
        let format: String =
            format.array.data.iter().filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect();
        return SparseArrays(arrays).matrix(&format).map(Content::Matrix);
    }
    let (tables, others): (Vec<_>, Vec<_>) = arrays.iter().partition(|named| named.array.shape.len() == 2);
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
        let names: Vec<String> = others.iter().map(|named| named.name.into()).collect();
        source.note_unused(
            format!("the arrays {}", quoted_list(&names)),
            "if they are part of the problem, work them into the matrix",
        );
    }
    dense(&table.array, source)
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
struct SparseArrays<'a>(Vec<NamedArray<'a>>);

impl<'a> SparseArrays<'a> {
    fn get(&self, name: &str) -> Result<&NpyArray<'a>> {
        let found = self.0.iter().find(|named| named.name == name);
        found.map(|named| &named.array).ok_or_else(|| damaged(&format!("it lacks `{name}`")))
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
