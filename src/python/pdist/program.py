"""Creates programs from matrices and files."""
from __future__ import annotations

import functools
import numbers
import os
import sys
from fractions import Fraction
from typing import Any, Iterable, Optional

from . import _core
from .display import Displayed, Page, Report, create_page
from .entries import MATRIX_FILE_NAME, format_number, format_table
from .errors import InputError, create_remark, translate_memory_error, emit_warnings
from .pivots import Label, parse_label
from .rational import SAGE_ELEMENT_MODULE
from .worker import run_in_worker

# The name and the content of a file, and the options with which it was read.
Source = tuple[bytes, bytes, Optional[str], Optional[str], Optional[str], Optional[str],
               Optional[str]]


class Program(Displayed):
    """An immutable linear program, MDP, cube or oriented polytope.

    `rows` is a dictionary in the layout of a .dic file: the objective row first, and the constant
    column first. It is a list of lists, or a matrix of NumPy, pandas, SciPy, sympy or Sage. An
    entry is an int, a Fraction, a string such as "-3/4", or a float, which is read as its shortest
    decimal form.
    """
    m: int
    """The number of basic variables."""
    n: int
    """The number of nonbasic variables."""
    notes: tuple[str, ...]
    """The warnings of the reader, such as that it ignored integer declarations."""
    basis: tuple[Label, ...] | None
    """The labels of the rows. None for a cube or an oriented polytope, which has no dictionary."""
    nonbasis: tuple[Label, ...] | None
    """The labels of the columns. None if `basis` is None."""
    report: Report | None = None
    """The report of `gen` or `search`, if one of them created the program."""
    _name = "program"
    _path: bytes | None = None
    _source: Source | None = None

    @translate_memory_error()
    def __init__(self, rows: Any) -> None:
        self._set_handle(_core.create_from_table(MATRIX_FILE_NAME, *format_table(rows)))

    def _set_handle(self, handle: _core._Program) -> None:
        self._handle = handle
        self.m, self.n, notes, *variables = _core.describe_program(handle)
        self.notes = tuple(create_remark(note, "input") for note in notes.split("\n")[:-1])
        self.basis, self.nonbasis = (part and self._get_labels(part) for part in variables)

    @functools.cached_property
    def rows(self) -> tuple[tuple[Fraction, ...], ...] | None:
        """The entries, in the layout of the constructor. None for a program without numbers.

        In Sage they are elements of QQ, since Sage infers no ring from a subclass of Fraction.
        """
        rows = self._get_rows()
        if rows is None or SAGE_ELEMENT_MODULE not in sys.modules:
            return rows
        return tuple(tuple(entry._sage_() for entry in row) for row in rows)

    def _get_rows(self) -> tuple[tuple[Any, ...], ...] | None:
        entries, column_count = _core.get_entries(self._handle), self.n + 1
        if entries is None:
            return None
        return tuple(entries[i:i + column_count] for i in range(0, len(entries), column_count))

    def __reduce__(self) -> tuple[Any, ...]:
        state = {"report": self.report, "_name": self._name, "_path": self._path}
        if self._source:
            return _from_source, (self._source,), state
        return Program, (self._get_rows(),)

    def label(self, variable: int) -> Label:
        """Returns the label of `variable`, a variable number as used within a rule."""
        name = _core.get_variable_name(self._handle, variable)
        if name is None:
            raise InputError(f"unknown variable number {variable}", "unknown-name")
        return parse_label(name)

    def variable(self, label: Label) -> int:
        """Returns the variable number that a rule uses for `label`."""
        is_label = isinstance(label, (str, numbers.Integral)) and str(label).isprintable()
        variable = _core.find_variable(self._handle, str(label)) if is_label else None
        if variable is None:
            raise InputError(f"unknown variable {label!r}", "unknown-name")
        return variable

    def _get_labels(self, variables: Iterable[int]) -> tuple[Label, ...]:
        return tuple(map(self.label, variables))

    def render_output(self, format: str) -> str:
        """Returns the output of `gen` or `search` for --format `format`."""
        if not self.report:
            raise InputError(f"cannot render {format!r}: only a Program from gen or search has a "
                             "report; use pdist.convert")
        return self.report.render_output(format)

    def _get_page(self) -> Page:
        """Renders a preview. A search result is displayed as its file, with the comments."""
        if self.report and hasattr(self.report, "found"):
            return self.report._get_page() or Page("", "")
        return create_page(*_core.render_preview(self._handle)[1:])


def _format_option(name: str, value: object) -> str | None:
    text = None if value is None else format_number(value)
    if text is None and value is not None:
        raise InputError(f"invalid {name} {value!r}: expected a string in command-line syntax")
    return text


def _from_source(source: Source) -> Program:
    """Parses `source`. Stored pickles refer to this function by name."""
    program = Program.__new__(Program)
    program._source = source
    program._set_handle(run_in_worker(lambda: _core.parse_program(*source)))
    return program


def _load_program(name: bytes, content: bytes, **options: object) -> Program:
    format, objective, start, infinity, encoding = (_format_option(*option)
                                                    for option in options.items())
    program = _from_source((name, content, format, objective, start, infinity, encoding))
    emit_warnings(program.notes)
    return program


def create_program(text: str, format: str | None = None, report: Report | None = None,
                   name: str = "text") -> Program:
    """Parses `text`, the content of a file that pdist generated."""
    program = _load_program(name.encode(), text.encode(), format=format, objective=None, start=None,
                            infinity=None, encoding=None)
    program.report = report
    return program


@translate_memory_error()
def read(path: str | bytes | os.PathLike[str], *, format: str | None = None,
         objective: str | None = None, start: str | None = None,
         infinity: str | float | None = None, encoding: str | None = None) -> Program:
    """Reads the file `path` in any format that the pdist command supports.

    The keywords correspond to --input-format, --objective, --start, --infinity and --encoding.
    """
    name = os.fsencode(path)
    program = _load_program(b"<stdin>" if name == b"-" else name,
                            run_in_worker(lambda: _core.read_file(name)),
                            format=format, objective=objective, start=start, infinity=infinity,
                            encoding=encoding)
    program._name = os.fsdecode(name)
    if name != b"-" and all(option is None
                            for option in (format, objective, start, infinity, encoding)):
        program._path = os.path.abspath(name)
    return program


@translate_memory_error()
def parse(text: str | bytes, format: str | None = None, *, objective: str | None = None,
          start: str | None = None, infinity: str | float | None = None,
          encoding: str | None = None) -> Program:
    """Parses `text`, the content of a file, with the keywords of `read`.

    `format` is a file extension, such as "lp".
    """
    if isinstance(text, str) and encoding is not None:
        raise TypeError("encoding applies only if text is bytes, not str")
    content = text.encode() if isinstance(text, str) else bytes(memoryview(text))
    return _load_program(b"text", content, format=format, objective=objective, start=start,
                         infinity=infinity, encoding=encoding)
