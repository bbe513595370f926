"""Computes the exact distribution of a user's solver, by replaying it along every branch."""
from __future__ import annotations

import collections
import random
from fractions import Fraction
from typing import Any, Callable, Iterator, NoReturn

from .errors import RuleError
from .pivots import Pivots

BoundSolver = Callable[[random.Random], Pivots]

MAX_BRANCH_COUNT = 10_000
MAX_BRANCH_DENOMINATOR = 2**32  # also stops a rejection loop, which has an infinite branch
REPETITION_COUNT = 100  # the minimum number of runs that the determinism check repeats


class NotEnumerable(BaseException):
    """The branches cannot be enumerated. A solver's `except Exception` does not catch it."""


def _report_nondeterminism() -> NoReturn:
    raise RuleError("the solver is not deterministic: it behaved differently for the same "
                    "outcomes of rng; use no other source of randomness, and keep no state")


class BranchingRandom(random.Random):
    """Makes the choices in `decisions`, a list of (outcome, outcome count), and then chooses
    outcome 0 and appends to it."""

    def __init__(self, decisions: list[tuple[int, int]]) -> None:
        self.gauss_next = None
        self.decisions = decisions
        self.decision_count = 0
        self.denominator = 1
        self.failure: NotEnumerable | None = None

    def _stop(self, reason: str) -> NoReturn:
        self.failure = NotEnumerable(reason)
        raise self.failure

    def _randbelow(self, outcome_count: int) -> int:
        """The base class derives choice, randrange, randint and shuffle from this method."""
        if outcome_count < 1:
            raise IndexError("cannot choose from an empty sequence")
        self.denominator *= outcome_count
        if self.denominator > MAX_BRANCH_DENOMINATOR or outcome_count > MAX_BRANCH_COUNT:
            self._stop("the solver has too many branches")
        if self.decision_count == len(self.decisions):
            self.decisions.append((0, outcome_count))
        outcome, expected_count = self.decisions[self.decision_count]
        if outcome_count != expected_count:
            _report_nondeterminism()
        self.decision_count += 1
        return outcome

    def sample(self, population: Any, k: int, *, counts: Any = None) -> list[Any]:
        """Samples without the rejection loop that the base class uses for a large population."""
        random.Random(0).sample(population, k, counts=counts)  # validates the arguments
        pool = [item for index, item in enumerate(population)
                for _ in range(1 if counts is None else counts[index])]
        return [pool.pop(self._randbelow(len(pool))) for _ in range(k)]

    def random(self) -> NoReturn:
        self._stop("the solver calls rng.random(), directly or indirectly")

    def getrandbits(self, k: int) -> NoReturn:
        self._stop("the solver calls rng.getrandbits()")

    def _reject_state_access(self, *arguments: Any, **keywords: Any) -> NoReturn:
        self._stop("the solver accesses the state of rng")

    seed = getstate = setstate = _reject_state_access


def _replay_branch(solver: BoundSolver, decisions: list[tuple[int, int]]) -> tuple[Pivots, int]:
    """Extends `decisions` to a branch. Returns its pivots and the reciprocal of its probability."""
    rng = BranchingRandom(decisions)
    pivots = solver(rng)
    if rng.failure:
        raise rng.failure
    if rng.decision_count < len(decisions):
        _report_nondeterminism()
    return pivots, rng.denominator


def enumerate_distribution(solver: BoundSolver) -> dict[Pivots, Fraction]:
    """Returns the probability of each pivot sequence of `solver`, or raises NotEnumerable."""
    distribution: dict[Pivots, Fraction] = collections.defaultdict(Fraction)
    branches: list[tuple[list[tuple[int, int]], Pivots]] = []
    decisions: list[tuple[int, int]] = []
    while True:
        pivots, denominator = _replay_branch(solver, decisions)
        distribution[pivots] += Fraction(1, denominator)
        branches.append((decisions.copy(), pivots))
        while decisions and decisions[-1][0] + 1 == decisions[-1][1]:
            decisions.pop()
        if not decisions:
            break
        if len(branches) == MAX_BRANCH_COUNT:
            raise NotEnumerable(f"the solver has more than {MAX_BRANCH_COUNT} branches")
        decisions[-1] = decisions[-1][0] + 1, decisions[-1][1]
    for decisions, pivots in branches * (1 + REPETITION_COUNT // len(branches)):
        repeated_decisions = decisions.copy()
        if (_replay_branch(solver, repeated_decisions)[0] != pivots
                or repeated_decisions != decisions):
            _report_nondeterminism()
    return dict(distribution)


def sample_runs(solver: BoundSolver, run_count: int, seed: int) -> Iterator[Pivots]:
    """Yields `run_count` runs of `solver`, each with its own generator derived from `seed`."""
    for index in range(run_count):
        pivots = solver(random.Random(f"{seed} {index}"))
        if index < REPETITION_COUNT and solver(random.Random(f"{seed} {index}")) != pivots:
            _report_nondeterminism()
        yield pivots
