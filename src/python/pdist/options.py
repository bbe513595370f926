"""Converts keyword arguments to the typed values of the option table."""
from __future__ import annotations

import functools
import numbers
import operator
import os
from fractions import Fraction
from typing import Any, Callable, Iterable, Mapping, NamedTuple, Union

from . import _core
from .entries import convert_to_fraction, is_list, format_number, unwrap_scalar
from .errors import InputError
from .program import Program

Sizes = Union[int, str, tuple[int, int], Iterable[Union[int, tuple[int, int]]]]
"""A number, a pair (rows, columns), or a list or a range of those."""

RULE_KEYWORDS = ("dual", "inner", "sample_size", "shadow")
# A larger value of these limits is clamped, since it would make no difference.
MAX_LIMITS = {"threads": 256, "most_probable": 2**32 - 1, "max_memory": 2**62 - 1,
              "time_limit": 10**12}
MAX_SIZE = 2**32 - 1


class Option(NamedTuple):
    """A row of the option table."""
    id: int
    type: str
    is_for_reader: bool


@functools.lru_cache(maxsize=None)
def get_options(command: str | None) -> dict[str, Option]:
    """Returns the options of `command` by keyword, or those of all commands for None."""
    return {row[0]: Option(index, *row[1:])
            for index, row in enumerate(_core.list_options(command)) if row}


def get_keywords(command: str) -> list[str]:
    """Returns the keywords of `command`, without the reader options that `pdist.read` takes."""
    file_keywords = {"check": ("infinity", "encoding"), "bounds": ("encoding",)}.get(command, ())
    return [keyword for keyword, option in get_options(command).items()
            if not option.is_for_reader or keyword in file_keywords]


def check_keywords(keywords: Iterable[str], valid_keywords: list[str]) -> None:
    for keyword in keywords:
        if keyword not in valid_keywords:
            raise TypeError(f"unknown keyword {keyword!r}; "
                            + ("pass it to pdist.Rule" if keyword in RULE_KEYWORDS
                               else "expected " + ", ".join(valid_keywords)))


def check_integer(name: str, value: Any, minimum: int, maximum: int) -> int:
    if not hasattr(value, "__index__") or not minimum <= operator.index(value) <= maximum:
        raise InputError(f"invalid {name} {value!r}: expected an integer from {minimum} to "
                         f"{maximum}")
    return operator.index(value)


def _convert_number(value: Any) -> int | Fraction:
    if isinstance(value, int):
        return value
    is_exact = format_number(value) is not None or not hasattr(value, "__float__")
    return convert_to_fraction(value if is_exact else float(value), "an option")


def _convert_rationals(value: Any) -> tuple[int | Fraction, ...]:
    return tuple(map(_convert_number, value if is_list(value) else [value]))


def _convert_progression(value: Any) -> tuple[int, int, int]:
    """Returns (first, last, step) for an integer or a nonempty ascending range."""
    first, last, step = ((value[0], value[-1], value.step) if _is_progression(value)
                         else (unwrap_scalar(value), unwrap_scalar(value), 1))
    return (check_integer("size", first, 0, MAX_SIZE), check_integer("size", last, 0, MAX_SIZE),
            min(step, MAX_SIZE))


def _is_progression(value: Any) -> bool:
    return isinstance(value, range) and value.step > 0 and bool(value)


def _convert_sizes(value: Any, allows_pairs: bool) -> tuple[object, ...] | None:
    """Returns a tuple of (rows,) and (rows, columns), in which each is a progression."""
    if allows_pairs and isinstance(value, tuple):
        return (tuple(map(_convert_progression, value)),) if len(value) in (1, 2) else None
    if _is_progression(value) or not is_list(unwrap_scalar(value)):
        return ((_convert_progression(value),),)
    parts = [_convert_sizes(part, allows_pairs) for part in value]
    return tuple(size for part in parts for size in part or ()) if parts and all(parts) else None


def _get_name(label: Any, program: Program | None) -> str:
    return str(program.label(program.variable(label)) if program else label)


def _convert_variables(labels: Any, program: Program | None) -> tuple[str, ...]:
    if not is_list(labels) and not isinstance(labels, (set, frozenset, Mapping)):
        raise InputError(f"invalid contract {labels!r}: expected a list of labels")
    return tuple(dict.fromkeys(_get_name(label, program) for label in labels))


def convert_pivots(pivots: Any, program: Program | None) -> tuple[str, ...]:
    pairs = list(pivots)
    if not all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in pairs):
        raise InputError(f"invalid pivots {pivots!r}: expected pairs (leaving, entering)")
    return tuple(_get_name(label, program) for pair in pairs for label in pair)


def _convert_text(keyword: str, value: Any) -> str:
    """Accepts a string, a path, a number, or a list of names."""
    if is_list(value):
        return ",".join(_convert_text(keyword, part) for part in value)
    text = os.fsdecode(value) if isinstance(value, os.PathLike) else format_number(value)
    if text is None or "\0" in text:
        raise InputError(f"invalid {keyword} {value!r}: expected a string or a number")
    return text


def _convert_value(keyword: str, type_name: str, value: Any, program: Program | None) -> object:
    """Returns the typed value, or None if the library is to reject it."""
    if type_name == "variables":
        return _convert_variables(value, program)
    if type_name == "pivots":
        return convert_pivots(value, program)
    if type_name == "flag":
        return ""
    if type_name == "text" or isinstance(value, str):
        return _convert_text(keyword, value)
    if isinstance(value, numbers.Real) and keyword in MAX_LIMITS:
        value = min(value, MAX_LIMITS[keyword])  # type: ignore[type-var]
    converters: dict[str, Callable[[Any], object]] = {
        "number": _convert_number, "rationals": _convert_rationals,
        "sizes": functools.partial(_convert_sizes, allows_pairs=keyword == "size")}
    try:
        return converters[type_name](value)
    except InputError:
        return None


def _describe_value(value: Any) -> str:
    """Returns the form of `value` that an error message quotes."""
    try:
        return str(value).replace("\0", "?")
    except ValueError:  # an integer with too many digits
        return type(value).__name__


def convert_options(command: str, keywords: dict[str, Any],
                    program: Program | None) -> dict[int, tuple[bytes, object]]:
    """Returns the options of a _core.Task. `program` validates the labels in `keywords`.

    The default memory limit is half of the available memory, since the process holds other data.
    """
    if keywords.get("max_memory") is None:
        keywords = {**keywords, "max_memory": _core.get_available_memory() // 2}
    options: dict[int, tuple[bytes, object]] = {}
    for keyword, argument in keywords.items():
        option = get_options(command).get(keyword) or get_options(None)[keyword]
        if argument is None or (option.type == "flag" and not argument):
            continue
        value = _convert_value(keyword, option.type, argument, program)
        if option.type != "variables" or value:
            text = value if isinstance(value, str) else _describe_value(argument)
            options[option.id] = text.encode(errors="surrogateescape"), value
    return options
