"""The result types of the analyses of one rule."""
from __future__ import annotations

import functools
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Iterable, Literal, NamedTuple, Sequence

from .answer import Answer
from .display import Displayed
from .errors import InputError, NoValueError
from .pivots import Label, Pivots, parse_label
from .rational import Rational

Outcome = Literal["finished", "no-start", "infinitely-many", "too-many", "may-never-end"]
Status = Literal["optimal", "unbounded", "infeasible", "undecided"]

MAX_REPR_LENGTH = 200


class Start(NamedTuple):
    """The dictionary from which a rule started, without the contracted columns."""
    basis: tuple[Label, ...]
    nonbasis: tuple[Label, ...]
    after_first_phase: bool
    is_terminal: bool


class Cycle(NamedTuple):
    """A reachable cycle: a run can perform `lead_in`, and then repeat `pivots` indefinitely."""
    lead_in: Pivots
    pivots: Pivots
    basis: tuple[Label, ...]
    """The basis at which the cycle begins and ends."""
    vertex: str | None
    """The vertex of `basis` on a cube or an oriented polytope, in the notation of its file."""


@dataclass(frozen=True, repr=False)
class Result(Displayed):
    """The result of one rule on one program. An undefined value is None."""
    rule: str
    count: str
    """The unit of means and lengths."""
    outcome: Outcome
    status: Status
    """The status of the program, with the contraction set fixed at zero."""
    ties_broken: bool
    start: Start | None
    can_cycle: bool
    never_ends: Fraction | None
    """The probability of nontermination, if `outcome` is "may-never-end"."""
    cycle: Cycle | None
    answer: Answer | None
    """The solution; None except after a seeded run, or if the rule has no feasible start."""
    notes: tuple[str, ...]
    """The warning messages."""


@dataclass(frozen=True, repr=False)
class _ValueFields(Result):
    value: Fraction
    """The number itself, as a field for consumers of dataclasses, such as pandas.DataFrame."""


class Value(Rational, _ValueFields):
    """A Fraction that is also a Result. Arithmetic gives Fractions without a Result."""
    _meaning: str

    def __new__(cls, *arguments: Any) -> Any:
        """Returns a Rational, since Fraction's methods call the class to create plain numbers."""
        return Rational(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return value_of, (Rational(self), dict(vars(self)))

    def __repr__(self) -> str:
        number, notes = str(self), "".join(f"; note: {note}" for note in self.notes)
        if len(number) > MAX_REPR_LENGTH:
            number = f"{number[:MAX_REPR_LENGTH // 2]} ... ({len(number)} characters)"
        return f"<{self.rule}, {self._meaning}: {number}{notes}>"


def value_of(number: Fraction, fields: dict[str, Any]) -> Value:
    """Returns `number` as a Value with `fields`. Stored pickles refer to this function by name."""
    value = Fraction.__new__(Value, number.numerator, number.denominator)
    vars(value).update(fields, value=Rational(number))
    return value


@dataclass(frozen=True, repr=False)
class Stats(Result):
    """The statistics of the run length."""
    mean: Fraction | None
    variance: Fraction | None
    min: int | None
    """If the run length is unbounded, only `moments` computes the minimum."""
    max: int | None
    lengths: dict[int, Fraction] | None
    """The probability of each length, shortest first."""


@dataclass(frozen=True, repr=False)
class Distribution(Stats):
    """P(D,R): the pivot sequences with their probabilities."""
    sequences: Sequence[tuple[Pivots, Fraction]] | None
    """In descending order of probability. dict(sequences) maps pivots to their probability."""
    left_out: Fraction | None
    """The total probability of the runs that are not in `sequences`."""
    is_certain: bool
    """Whether it is proved that no omitted sequence is more probable than the last listed one."""

    @functools.cached_property
    def _probabilities(self) -> dict[tuple[tuple[Label, ...], ...], Fraction]:
        return dict(self.sequences or ())

    def get_probability(self, pivots: Iterable[tuple[Label, Label]]) -> Fraction:
        """Returns the probability of the sequence `pivots`, each a pair (leaving, entering).

        It is 0 for an unlisted sequence if `sequences` is complete. Otherwise raises NoValueError.
        """
        key = tuple((parse_label(str(leaving)), parse_label(str(entering)))
                    for leaving, entering in pivots)
        if key in self._probabilities:
            return self._probabilities[key]
        if self.sequences is None or self.left_out != 0:
            raise NoValueError(f"the sequence {key} is not in the incomplete list `sequences`; "
                               "pdist.probability computes it", self.outcome)
        known_labels = {*self.start.basis, *self.start.nonbasis} if self.start else set()
        for label in (label for pivot in key for label in pivot):
            if known_labels and label not in known_labels:
                raise InputError(f"invalid label {label!r} in pivots: not a variable of `start`")
        return Rational(0)


@dataclass(frozen=True, repr=False)
class SeededRun(Result):
    """The run that `seed` determines. `answer` is the solution of the program."""
    seed: int
    pivots: Pivots | None
    length: int | None
    """The run length, in the unit `count`."""
    is_endless: bool
    """Whether the run was stopped as nonterminating; then `answer` and `sink` are None."""
    sink: str | None
    """The last vertex on a cube or an oriented polytope, in the notation of its file."""


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """The statistics of sampled runs, which only estimate those of the rule."""
    seed: int
    runs: int
    endless: int
    """The number of nonterminating runs, which the other statistics exclude."""
    sample_mean: Fraction | None
    squared_error: Fraction | None
    """The square of the mean's standard error; None for a single run."""
    least: int | None
    most: int | None
