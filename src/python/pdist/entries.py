"""Converts matrices and numbers of any Python type to the strings that the library parses."""
from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _core
from .errors import InputError, Place
from .rational import format_integer, format_rational

MATRIX_FILE_NAME = "rows"  # the file name in the location of an error in a matrix
MAX_DIGITS = 100_000  # of a number in the library's readers


def unwrap_scalar(value: Any) -> Any:
    """Returns the number in a zero-dimensional array, a NumPy bool or a constant of Sage's SR."""
    if hasattr(value, "dtype") and value.shape == () and not isinstance(value, (str, bytes)):
        value = value[()]
        return int(value) if getattr(getattr(value, "dtype", None), "kind", "") == "b" else value
    return value.pyobject() if hasattr(value, "pyobject") and value.is_numeric() else value


def format_number(value: Any) -> str | None:
    """Returns `value` as a string, or None if it is not a number.

    A float is formatted as the shortest decimal that rounds to it.
    """
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, int):
        if value.bit_length() > 4 * MAX_DIGITS:  # the conversion takes quadratic time
            raise InputError(f"integer too large: the maximum is {MAX_DIGITS} digits")
        return format_integer(value)
    value = unwrap_scalar(value)
    if isinstance(value, Decimal) and abs(value.adjusted()) <= MAX_DIGITS:
        return format(value, "f")  # the readers limit an exponent more than the digits
    if isinstance(value, (str, Decimal)):
        return str(value)
    if isinstance(value, numbers.Integral):
        return format_integer(value)
    if isinstance(value, numbers.Rational):
        return format_rational(value)
    if not isinstance(value, numbers.Real) and getattr(value, "is_Float", None) is not True:
        return None
    return repr(float(value)) if is_double(value) else str(value)


def is_double(value: Any) -> bool:
    """Returns whether the real number `value` is a double, unlike NumPy's float32.

    Sage compares in the lower precision, so `==` is unreliable for its floats and algebraic
    numbers.
    """
    if hasattr(value, "dtype") or hasattr(value, "exactify"):
        return False
    return bool(value.prec() == 53 if hasattr(value, "prec") else value == float(value))


def convert_to_fraction(value: Any, name: str) -> Fraction:
    """Returns `value` as a Fraction, or raises an InputError that mentions `name`."""
    text = format_number(value)
    try:
        return _core.parse_number(text or "")
    except ValueError as error:
        if text and len(text) > MAX_DIGITS:
            raise InputError(f"{name} {error}") from None
        raise InputError(f"invalid value {value!r} for {name}: expected a finite number",
                         "not-a-number") from None


def is_list(value: object) -> bool:
    """Returns whether `value` is an ordered collection. Sage's vectors have no __iter__."""
    is_indexed = hasattr(value, "__len__") and hasattr(value, "__getitem__")
    excluded_types = (str, bytes, os.PathLike, Mapping, Set)
    return (is_indexed or isinstance(value, Iterable)) and not isinstance(value, excluded_types)


def is_array(value: object) -> bool:
    """Returns whether `value` has at least one axis. SciPy's DOK matrix is also a Mapping."""
    shape = getattr(value, "shape", None)
    return bool(shape) if isinstance(shape, tuple) else is_list(value)


def split_array(array: Any) -> list[Any]:
    """Returns the items along the first axis of `array`, for which `is_array` holds.

    All array arguments are converted here. Plain iteration would give the column labels
    of a DataFrame, the entries of a sympy matrix, and matrices again for a numpy.matrix.
    """
    shape = tuple(map(int, getattr(array, "shape", ())))
    if len(shape) == 2:
        _core.check_table_size(*shape)
    if hasattr(array, "toarray"):  # SciPy
        return list(array.toarray())
    if hasattr(array, "iloc") and len(shape) == 2:  # by column, since each has its own dtype
        columns = [split_array(array.iloc[:, j]) for j in range(shape[1])]
        return [[column[i] for column in columns] for i in range(shape[0])]
    if hasattr(array, "iloc"):
        return list(array.array)
    if len(shape) == 2:
        return [[array[i, j] for j in range(shape[1])] for i in range(shape[0])]
    return list(array)


def get_labels(array: Any) -> list[list[Any]]:
    """Returns the labels of each axis of a pandas object, or of those in nested lists."""
    if isinstance(array, (list, tuple)):
        return [labels for item in array if not isinstance(item, (int, float))
                for labels in get_labels(item)]
    return [list(axis) for axis in array.axes] if hasattr(array, "iloc") else []


def check_label_order(axes: list[list[Any]], are_indices: bool = True) -> None:
    """Rejects `axes` with the same labels in different orders, which may or may not be aligned.

    With `are_indices`, the labels 0, 1, ... must also be in ascending order.
    """
    orders: dict[frozenset[Any], list[Any]] = {}
    for labels in [list(range(len(axis))) for axis in axes if are_indices] + axes:
        expected = orders.setdefault(frozenset(labels), labels)
        if labels != expected and len(labels) == len(expected):
            raise InputError(f"the pandas labels {labels[:8]} are a permutation of {expected[:8]}; "
                             "to match by label, use reindex or sort_index; to match by "
                             "position, use to_numpy")


def split_rows(matrix: Any) -> list[list[Any]]:
    if not is_array(matrix):
        raise InputError(f"expected a list of rows or a matrix, not {type(matrix).__name__}; use "
                         "pdist.read for a file and pdist.parse for its content")
    rows = []
    items = split_array(matrix)
    check_label_order([list(item.index) for item in items if hasattr(item, "iloc")],
                      are_indices=False)
    for i, row in enumerate(items, 1):
        if not is_array(row):
            raise InputError(f"invalid row {row!r}: expected a list of numbers", None,
                             Place(MATRIX_FILE_NAME, i, 1))
        rows.append(split_vector(row))
    return rows


def split_vector(vector: Any) -> list[Any]:
    """Returns split_array(vector), flattened if `vector` is a single-row or single-column matrix.
    """
    items = split_array(vector)
    is_matrix = len(getattr(vector, "shape", ())) == 2 or hasattr(vector, "ncols")
    if is_matrix and items and 1 in (len(items), len(items[0])):
        return [entry for row in items for entry in row]
    return items


def format_entry(value: object, location: Place) -> str:
    text = format_number(value)
    if text is None or not text.strip().isprintable():
        raise InputError(f"invalid entry {value!r}: expected an int, a Fraction, a float or a "
                         "numeric string", "not-a-number", location)
    return text


def format_table(matrix: Any) -> tuple[tuple[str, ...], int]:
    """Returns the entries of `matrix` as strings in row-major order, and the column count."""
    rows = split_rows(matrix)
    column_count = len(rows[0]) if rows else 0
    texts: list[str] = []
    for i, row in enumerate(rows, 1):
        if len(row) != column_count:
            raise InputError(f"row has length {len(row)}: expected {column_count}, as in the "
                             "objective row", None,
                             Place(MATRIX_FILE_NAME, i, min(len(row), column_count) + 1))
        texts += (format_entry(value, Place(MATRIX_FILE_NAME, i, j))
                  for j, value in enumerate(row, 1))
    return tuple(texts), column_count
