"""Rules: the built-in ones by name, compiled ones by their paths, and Python functions."""
from __future__ import annotations

import contextlib
import copy
import difflib
import os
from fractions import Fraction
from typing import Any, Callable, Iterable, Union

from . import _core
from .entries import convert_to_fraction, is_list
from .errors import InputError
from .options import check_integer

Procedure = Callable[[_core.Run, _core.Basis, frozenset[int]], _core.Basis]
"""A function (run, d, fixed) that returns the basis at which it stops."""


def rules() -> dict[str, str]:
    """Returns the one-line description of each built-in rule by its name."""
    return dict(_core.list_rules())


def _check_name(name: str) -> None:
    with contextlib.suppress(ValueError):
        if _core.get_rule_name(name):
            return
    close_matches = difflib.get_close_matches(name, rules(), 1)
    if name.partition(":")[0].endswith(".py"):
        hint = "import the rule from that file, and pass the function"
    elif "," in name:
        hint = 'pass each rule separately, as in "msw", "kalai"'
    elif name.startswith("dual:") or name.split(":")[0] in rules():
        hint = "pass rule options as in Rule('cbc', dual=True, inner='kalai')"
    else:
        hint = f"did you mean {close_matches[0]!r}?" if close_matches else "see pdist.rules()"
    raise InputError(f"unknown rule {name!r}; {hint}")


def _convert_shadow(costs: Iterable[Any]) -> tuple[Fraction, ...]:
    if not is_list(costs):
        raise InputError(f"invalid shadow {costs!r}: expected a list of costs")
    return tuple(convert_to_fraction(cost, "shadow") for cost in costs)


class _Plugin:
    """The rule of the shared object at `path`, loaded when this object is created."""

    def __init__(self, path: bytes) -> None:
        self.handle = _core.load_plugin(path)
        self._absolute_path = os.path.abspath(path)

    def __reduce__(self) -> tuple[object, ...]:
        return _Plugin, (self._absolute_path,)


class Rule:
    """A built-in rule, a compiled rule such as "./coin.so" or a function, with its options.

    `dual`, `inner`, `sample_size` and `shadow` are the command-line options of those names. `name`
    identifies the rule in results. The remaining keywords apply to a function, and are the flags of
    pdist/rule.h. pdist cannot verify `idle_columns` and `symmetric`: if one is set incorrectly, the
    results are wrong.
    """

    def __init__(self, body: str | os.PathLike[str] | Procedure, *, name: str | None = None,
                 dual: bool = False, inner: AnyRule | None = None, sample_size: int | None = None,
                 shadow: Iterable[Any] | None = None,
                 any_basis: bool = False, artificial: bool = False, needs_numbers: bool = False,
                 idle_columns: bool = False, jumps: bool = False, takes_shadow: bool = False,
                 symmetric: bool = False, revisits: bool = False) -> None:
        flags = {"any_basis": any_basis, "artificial": artificial, "needs_numbers": needs_numbers,
                 "idle_columns": idle_columns, "jumps": jumps, "takes_shadow": takes_shadow,
                 "symmetric": symmetric, "revisits": revisits}
        self._flags = [flag for flag in flags if flags[flag]]
        is_path = isinstance(body, os.PathLike) or (isinstance(body, str) and body.endswith(".so"))
        self._body = _Plugin(os.fsencode(body)) if is_path else body  # type: ignore[arg-type]
        self._dual = bool(dual)
        self._inner = None if inner is None else convert_to_rule(inner)
        self._sample_size = (0 if sample_size is None
                             else check_integer("sample_size", sample_size, 1, 2**16 - 1))
        self._shadow = None if shadow is None else _convert_shadow(shadow)
        self._check_arguments()
        self._given_name = name
        self._own_name = name or self._find_name()
        argument = self._inner.name if self._inner else self._sample_size
        self.name: str = name or "{}{}{}".format("dual:" if dual else "", self._own_name,
                                                 f":{argument}" if argument else "")

    def _find_name(self) -> str:
        if isinstance(self._body, _Plugin):
            return _core.get_rule_name(self._body.handle)
        if isinstance(self._body, str):
            return self._body
        return str(getattr(self._body, "__name__", type(self._body).__name__))

    def _check_arguments(self) -> None:
        if isinstance(self._body, str):
            _check_name(self._body)
        if isinstance(self._body, (str, _Plugin)):
            if self._flags:
                raise InputError(f"{self._flags[0]} applies only to a Python function")
        elif not callable(self._body):
            raise InputError(f"invalid rule {self._body!r}: expected a name or a function "
                             "(run, d, fixed)")
        inner = self._inner
        if inner and (inner._dual or inner._inner or inner._sample_size or inner._shadow):
            raise InputError("an inner rule cannot have dual, inner, sample_size or shadow")

    def _get_stored_name(self, default_name: str | None) -> str:
        """Returns the name in .dist files; `default_name` or the module's for a generic function
        name.
        """
        module = str(getattr(self._body, "__module__", "__main__")).rpartition(".")[2]
        if self._given_name or self._own_name not in ("rule", "<lambda>"):
            return self._own_name
        return default_name or (self._own_name if module == "__main__" else module)

    def _describe_body(self, is_for_files: bool, path: bytes | None = None,
                       default_name: str | None = None) -> object:
        if isinstance(self._body, _Plugin):
            return self._body.handle
        if isinstance(self._body, str):
            return self._body
        name = self._get_stored_name(default_name) if is_for_files else self._own_name
        parameter_flags = ["inner"] * bool(self._inner) + ["sample_size"] * bool(self._sample_size)
        flags = sum(_core.FLAGS[flag] for flag in self._flags + parameter_flags)
        return name, flags, self._body, path or name.encode()

    def _describe(self, label: str | None, path: bytes | None = None,
                  default_name: str | None = None) -> tuple[object, ...]:
        """Returns this rule as a _core._Rule."""
        inner = self._inner._describe_body(label is None) if self._inner else None
        return (label, self._describe_body(label is None, path, default_name), inner, self._dual,
                self._sample_size, self._shadow)

    def _map_functions(self, convert: Callable[[Any], Any]) -> Rule:
        """Returns this rule with `convert(function)` in place of each Python function."""
        if not callable(self._body) and not self._inner:
            return self
        rule = copy.copy(self)
        rule._body = convert(self._body) if callable(self._body) else self._body
        rule._inner = self._inner and self._inner._map_functions(convert)
        return rule

    def __repr__(self) -> str:
        return f"<pdist.Rule {self.name}>"


AnyRule = Union[str, "os.PathLike[str]", Procedure, Rule]


def convert_to_rule(rule: AnyRule) -> Rule:
    return rule if isinstance(rule, Rule) else Rule(rule)
