"""The solution of a program, in the variables of its input file."""
from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple

from .display import Displayed
from .pivots import Label


class Coordinate(NamedTuple):
    """A variable of the input at a feasible point, which is optimal if an optimum exists."""
    name: Label
    value: Fraction
    ray: Fraction | None
    """The component of an improving ray; None unless the program is unbounded."""


class Multiplier(NamedTuple):
    """A multiplier of the certificate. `slack` is the distance of a row or variable from `bound`.
    """
    slack: Label
    is_upper: bool
    bound: Fraction
    value: Fraction


class Decision(NamedTuple):
    """The action of the final policy of an MDP in `state`."""
    state: str
    action: str
    flux: Fraction
    value: Fraction | None


@dataclass(frozen=True, repr=False)
class Answer(Displayed):
    """A solution whose certificate was verified against the input."""
    status: str
    value: Fraction | None
    """The optimal value, in the objective sense of the input."""
    coordinates: tuple[Coordinate, ...]
    multipliers: tuple[Multiplier, ...]
    proof_row: Label | None
    """The row that proves infeasibility."""
    policy: tuple[Decision, ...]


def create_answer(record: SimpleNamespace) -> Answer:
    """Converts the record "answer" of a report."""
    return Answer(record.status, record.value,
                  tuple(Coordinate(**vars(item)) for item in record.coordinates),
                  tuple(Multiplier(**vars(item)) for item in record.multipliers), record.proof_row,
                  tuple(Decision(**vars(item)) for item in record.policy))
