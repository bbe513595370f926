"""The type of every rational number that pdist returns."""
from __future__ import annotations

import importlib
import operator
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable

SAGE_ELEMENT_MODULE = "sage.structure.element"


def format_integer(value: Any) -> str:
    """Returns `value` in decimal. Unlike str(), it has no limit on the digit count."""
    return str(Decimal(operator.index(value)))


def format_rational(value: Any) -> str:
    """Returns `value` as "p/q" or "p". In Sage, `numerator` and `denominator` are methods."""
    numerator, denominator = (part() if callable(part) else part
                              for part in (value.numerator, value.denominator))
    suffix = "" if denominator == 1 else "/" + format_integer(denominator)
    return format_integer(numerator) + suffix


class Rational(Fraction):
    """A Fraction that also works with Sage's numbers, and prints with any number of digits.

    Sage registers its numbers as numbers.Rational, but their numerator is a method, so a plain
    Fraction compares unequal to all of them.
    """
    __slots__ = ()

    def _sage_(self) -> Any:
        """Returns the equal element of QQ. Sage's coercion calls this method."""
        field = importlib.import_module("sage.rings.rational_field").QQ
        return field((self.numerator, self.denominator))

    def __str__(self) -> str:
        return format_rational(self)

    def __repr__(self) -> str:
        return f"Fraction({format_integer(self.numerator)}, {format_integer(self.denominator)})"

    def __format__(self, specification: str) -> str:
        return super().__format__(specification) if specification else str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles as a plain Fraction, which loads without pdist, unless Sage is imported."""
        is_in_sage = SAGE_ELEMENT_MODULE in sys.modules
        return Rational if is_in_sage else Fraction, (self.numerator, self.denominator)

    def __copy__(self) -> Rational:
        return self

    def __deepcopy__(self, memo: object) -> Rational:
        return self


def _wrap_result(result: Any) -> Any:
    if type(result) is Fraction:
        # Copying the slots avoids the gcd that the constructor would compute again.
        wrapped: Any = object.__new__(Rational)
        wrapped._numerator, wrapped._denominator = result.as_integer_ratio()
        return wrapped
    return tuple(map(_wrap_result, result)) if type(result) is tuple else result


def _wrap_method(name: str) -> Callable[..., Any]:
    """Returns Fraction's method `name`, with a Rational in place of each Fraction in its result."""
    method = getattr(Fraction, name)
    return lambda *arguments, **keywords: _wrap_result(method(*arguments, **keywords))


def _wrap_operator(name: str, operation: Callable[[Any, Any], Any],
                   is_reflected: bool = False) -> Callable[..., Any]:
    """Wraps Fraction's binary operator `name`; Sage evaluates it if an operand is Sage's."""
    method = getattr(Fraction, name)

    def apply_operator(self: Rational, other: Any) -> Any:
        sage = sys.modules.get(SAGE_ELEMENT_MODULE)
        if sage and isinstance(other, sage.Element):
            converted = self._sage_()
            return operation(other, converted) if is_reflected else operation(converted, other)
        # Fraction.__rpow__ evaluates `other ** self` again, which would recurse on a subclass.
        return _wrap_result(method(Fraction(self) if name == "__rpow__" else self, other))

    return apply_operator


def _install_methods() -> None:
    """Adds the operators to Rational. Assigning __eq__ here preserves the inherited __hash__."""
    for name in "__pos__", "__neg__", "__abs__", "__round__", "limit_denominator":
        setattr(Rational, name, _wrap_method(name))
    for name in "__eq__", "__lt__", "__le__", "__gt__", "__ge__":
        setattr(Rational, name, _wrap_operator(name, getattr(operator, name)))
    for stem in "add", "sub", "mul", "truediv", "floordiv", "mod", "divmod", "pow":
        operation = getattr(operator, stem, divmod)
        setattr(Rational, f"__{stem}__", _wrap_operator(f"__{stem}__", operation))
        setattr(Rational, f"__r{stem}__", _wrap_operator(f"__r{stem}__", operation, True))


_install_methods()
