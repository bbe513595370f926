"""The result types of `compare`."""
from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import Literal, NamedTuple, Optional, Sequence

from .display import Displayed
from .pivots import Pivots
from .results import Stats

Verdict = Literal["different", "equal", "probably-equal", "no-verdict"]
Probabilities = tuple[Optional[Fraction], ...]


class Witness(NamedTuple):
    """A pivot sequence whose probability differs between two rules."""
    rules: tuple[str, str]
    pivots: Pivots
    probabilities: tuple[Fraction, Fraction]


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """The comparison of the distributions P(D,R) of several rules on one program."""
    results: tuple[Stats, ...]
    """The statistics, outcome and start of each rule."""
    verdict: Verdict
    classes: tuple[tuple[str, ...], ...]
    """The equivalence classes of the rules with a start; may be empty with only="verdict"."""
    witnesses: tuple[Witness, ...]
    error_bits: int | None
    """If equality is based on fingerprints, its error probability is below 2^-error_bits."""
    total_variation: Fraction | None
    """The maximum over all pairs of rules. None unless they are equal or were enumerated."""
    least_distance: Fraction
    """A proved lower bound on `total_variation`."""
    sequences: Sequence[tuple[Pivots, Probabilities]]
    """Each sequence with one probability per rule; only the most probable if not enumerated."""
    top_is_proved: bool
    """Whether `sequences` is proved to contain the most probable sequences."""
    notes: tuple[str, ...]
    witness_prefixes: tuple[Witness, ...] = ()
    """Prefixes of pivot sequences whose probability differs between two rules."""
    proof: str | None = None
    """The method that proved `verdict`: "witness", "lists", "corollary-1" or "corollary-2"."""
    total_variation_sampled: SimpleNamespace | None = None
    """With `sample`: the inexact `estimate`, with `lower`, `upper`, `confidence` and `runs`."""

    @property
    def equivalent(self) -> bool | None:
        """Whether all rules agree on this program; None if there is no verdict."""
        return None if self.verdict == "no-verdict" else self.verdict != "different"

    def __bool__(self) -> bool:
        raise TypeError("a Comparison has no truth value; use its .equivalent attribute")
