"""Square matrices of NumPy, SciPy and pandas, and Qiskit's operators. Their numbers are copied as they are."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from . import _labels, _native
from ._errors import InputError
from ._source import Source


def from_dense(array: Any, labels: Sequence[Hashable] | None = None) -> Source:
    """The labels are the rows' numbers, from 0, unless others are given."""
    import numpy as np

    _check_square(array.shape)
    if np.ma.is_masked(array):
        raise InputError("the matrix has masked entries; give them values with its `filled()`")
    values = _real(np.asarray(array), "the matrix")
    rows, columns = np.nonzero(values)
    return _matrix(len(values), rows, columns, values[rows, columns], labels)


def from_sparse(matrix: Any) -> Source:
    """The labels are the rows' numbers, from 0."""
    _check_square(matrix.shape)
    # The conversion adds up the repeats that some formats allow.
    entries = matrix.tocsr().tocoo()
    return _matrix(matrix.shape[0], entries.row, entries.col, _real(entries.data, "the matrix"), None)


def from_frame(frame: Any) -> Source:
    """The labels are those of the rows, which the columns must have too."""
    labels = frame.index.tolist()
    if not (frame.index.is_unique and frame.columns.is_unique and set(labels) == set(frame.columns)):
        raise InputError(
            "a DataFrame must be a square matrix, with the same distinct labels on its rows and columns; "
            "give any other table as a file, or as `frame.to_csv().encode()`"
        )
    return from_dense(frame.loc[:, frame.index].to_numpy(), labels)


def from_operator(operator: Any) -> Source:
    """The labels are the qubits' numbers. Bit 1 is Z = -1."""
    import numpy as np

    flipping = np.flatnonzero(operator.paulis.x.any(axis=1) & (operator.coeffs != 0))
    if flipping.size:
        pauli = operator.paulis[int(flipping[0])].to_label()
        raise InputError(f"the operator has the term {pauli:.80}, but a cost can hold only I and Z")
    coefficients = _real(operator.coeffs, "the operator").tolist()
    terms = list(zip((np.flatnonzero(row).tolist() for row in operator.paulis.z), coefficients, strict=True))
    labels = range(operator.num_qubits)
    return Source(_native.Source.terms(_labels.names(labels), terms, "spin", False), labels)


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, but has the shape {shape}")


def _real(array: Any, what: str) -> Any:
    """The array as float64. NumPy's own conversion would drop imaginary parts, and parse text."""
    if array.dtype.kind == "c":
        if array.imag.any():
            raise InputError(f"{what} holds complex numbers, but a cost is real")
        array = array.real
    if array.dtype.kind not in "biufO":
        raise InputError(f"{what} holds {array.dtype}, and not numbers")
    try:
        return array.astype("float64", copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} holds something that is no real number: {error}") from None


def _matrix(size: int, rows: Any, columns: Any, values: Any, labels: Sequence[Hashable] | None) -> Source:
    names = None if labels is None else _labels.names(labels)
    rows, columns = (indices.astype("uint64").tobytes() for indices in (rows, columns))
    data = _native.Source.matrix(size, names, rows, columns, values.tobytes())
    return Source(data, range(size) if labels is None else labels)
