"""Labels, pivots, lists of pivot sequences, and the other values of a report."""
from __future__ import annotations

import functools
import keyword
import operator
import re
from decimal import Decimal
from types import SimpleNamespace
from typing import Any, Callable, Iterator, Mapping, NamedTuple, Sequence, TypeVar, Union, overload

Row = TypeVar("Row")

MAX_PLAIN_DIGITS = 640  # int() may reject a longer string
RESERVED_WORDS = frozenset(keyword.kwlist)

Label = Union[int, str]
"""The name of a variable. As in the command's JSON, a name that is a plain number is an int."""


class Pivot(NamedTuple):
    """A pair of labels that compares and prints like a plain tuple."""
    leaving: Label
    entering: Label

    def __repr__(self) -> str:
        return repr(tuple(self))


Pivots = tuple[Pivot, ...]


@functools.lru_cache(maxsize=4096)
def parse_label(name: str) -> Label:
    return int(name) if re.fullmatch("0|[1-9][0-9]{0,14}", name) else name


def parse_numeral(digits: str) -> int | Decimal:
    if not digits.lstrip("-").isdigit():
        return Decimal(digits)
    return int(digits if len(digits) <= MAX_PLAIN_DIGITS else Decimal(digits))


class Record(SimpleNamespace, Mapping[str, Any]):
    """A row of a report. Its fields are also its keys, so pandas.DataFrame accepts a list of rows.
    """

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


def create_record(members: dict[str, Any]) -> Record:
    """Converts the bounds of an enclosure from strings, and appends _ to reserved keys."""
    for key in "lower", "upper":
        if isinstance(members.get(key), str):
            members[key] = Decimal(members[key])
    if not RESERVED_WORDS.isdisjoint(members):
        members = {key + "_" * (key in RESERVED_WORDS): value for key, value in members.items()}
    return Record(**members)


class Rows(Sequence[Row]):
    """A sequence whose rows are converted on demand, since the library stores them compactly."""

    def __init__(self, size: int, fetch: Callable[[int], Row]) -> None:
        self._indices = range(size)
        self._fetch = fetch

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...

    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self._fetch(i) for i in self._indices[index]]
        return self._fetch(self._indices[index])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Rows, list, tuple)):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)

    def __repr__(self) -> str:
        rows = self[:10]
        suffix = f" and {len(self) - len(rows)} more" if len(self) > len(rows) else ""
        return repr(rows) + suffix
