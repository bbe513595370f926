"""The exception and warning classes."""
from __future__ import annotations

import contextlib
import sys
import warnings
from typing import Any, Iterable, Iterator, NamedTuple


class Place(NamedTuple):
    """The location of an error in a file or a matrix. `line` and `column` are 1-based."""
    file: str
    line: int
    column: int


class Error(Exception):
    """The base class of pdist's exceptions.

    `reason` is a human-readable message, which may change. `cause`, such as "time-limit" or
    "not-a-number", and the location `place` are machine-readable. Either may be None.
    """
    result: Any = None
    """The partial Result or Report; None for most errors."""

    def __init__(self, reason: str, cause: str | None = None, place: Place | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        if not self.place:
            return self.reason
        file, line, column = self.place
        return f"{file}:{line}:{column}: {self.reason}"

    def _attach_result(self, result: object) -> Error:
        self.result = result
        return self


class InputError(Error, ValueError):
    """A file, a matrix or a setting is invalid."""


class RuleError(Error):
    """A rule violated its contract, for example by an illegal pivot."""


class LimitError(Error):
    """The time limit or the memory limit was exceeded, or an allocation failed."""


class InternalError(Error):
    """A self-check failed, which is a bug in pdist."""


class NoValueError(Error):
    """The requested number or program does not exist. `cause` is the outcome, or "not-found"."""


class CheckError(Error, AssertionError):
    """A regression check failed. The message has the table of differences."""


class Note(UserWarning):
    """The category of pdist's warnings, such as that ties were broken."""


class Remark(str):
    """A warning message with a machine-readable `cause`, such as "ties" or "not-proved".

    Stored pickles refer to this class by name.
    """
    cause: str | None


def create_remark(message: str, cause: str | None) -> Remark:
    remark = Remark(message)
    remark.cause = cause
    return remark


@contextlib.contextmanager
def translate_memory_error() -> Iterator[None]:
    """Raises LimitError in place of Python's MemoryError. It is also a decorator."""
    try:
        yield
    except MemoryError:
        raise LimitError("out of memory", "out-of-memory") from None


def emit_warnings(notes: Iterable[str]) -> None:
    """Emits each of `notes` as a warning, attributed to the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (frame.f_globals.get("__package__") == __package__
                            or frame.f_globals is vars(contextlib)):
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, Note, stacklevel=level)
