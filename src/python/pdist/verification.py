"""Tests a user's own implementation against a rule, from its logged runs or by replaying it."""
from __future__ import annotations

import html
import json
import os
import random
import tempfile
from fractions import Fraction
from typing import Any, Callable, Iterable, Union

from .analyses import Analysis
from .comparison import Witness
from .display import Report, StoredRenderer, create_page
from .errors import InputError, Remark
from .invocation import Invocation, Keywords, check_program, create_invocation
from .options import check_integer, convert_pivots
from .pivots import Label, Pivot, Pivots, parse_label
from .program import Program
from .rule import AnyRule
from .solver_replay import NotEnumerable, enumerate_distribution, sample_runs

LoggedRun = Iterable[tuple[Label, Label]]
Log = Union[str, bytes, "os.PathLike[str]", Iterable[LoggedRun]]


class Verification(Report):
    """The result of `verify`. Its truth value is `equivalent`.

    If `method` is "exact", `equivalent` is proved. If it is "statistical", `equivalent` means that
    the test did not reject the runs.
    """
    equivalent: bool
    method: str
    witness: Witness | None = None
    """For an enumerated solver: a sequence, with its probabilities under the solver and rule."""

    def __bool__(self) -> bool:
        return self.equivalent


def _normalize_run(run: LoggedRun, program: Program) -> Pivots:
    if not isinstance(run, Iterable):
        raise InputError(f"invalid run {run!r}: expected pairs (leaving, entering)")
    labels = list(map(parse_label, convert_pivots(run, program)))
    return tuple(map(Pivot, labels[::2], labels[1::2]))


def _test_log(program: Program, rule: AnyRule, path: str | bytes | os.PathLike[str],
              options: Keywords) -> Invocation:
    invocation = create_invocation("verify", {"": program}, [rule], options, runs=os.fsdecode(path))
    invocation.run()
    return invocation


def _test_runs(program: Program, rule: AnyRule, runs: Iterable[Pivots],
               options: Keywords) -> Invocation:
    with tempfile.NamedTemporaryFile("w", encoding="ascii") as log:
        log.writelines(json.dumps(run) + "\n" for run in runs)
        if not log.tell():
            raise InputError("invalid runs: expected at least one run")
        log.flush()
        return _test_log(program, rule, log.name, options)


def _create_verification(invocation: Invocation, fallback_reason: str = "") -> Verification:
    if fallback_reason:
        invocation.task.add_warning(f"{fallback_reason}, so seeded runs were tested statistically")
    report = invocation.create_report()
    return Verification(**vars(report))


def _find_witness(program: Program, rule: AnyRule, distribution: dict[Pivots, Fraction],
                  options: Keywords) -> Witness | None:
    """Returns None if `rule` has `distribution`. Its probabilities sum to 1, so if they all match,
    the rule has no other sequence."""
    settings = {keyword: value for keyword, value in options.items() if keyword != "alpha"}
    for pivots in sorted(distribution, key=len):
        analysis = Analysis("dist", program, [rule], settings, sequence=pivots)
        probability = Fraction(analysis.compute_record().probability)
        if probability != distribution[pivots]:
            return Witness(("solver", analysis.rule_names[0]), pivots,
                           (distribution[pivots], probability))
    return None


def _verify_distribution(program: Program, rule: AnyRule, distribution: dict[Pivots, Fraction],
                         options: Keywords) -> Verification:
    # The test of the support finds the indistinguishable rules; its statistics are meaningless.
    invocation = _test_runs(program, rule, distribution, options)
    witness = _find_witness(program, rule, distribution, options)
    name = invocation.rule_names[0]
    text = (f"Proved: the solver has the distribution of {name} on this program." if not witness
            else f"Proved: the solver differs from {name}. The sequence {list(witness.pivots)} has "
                 f"probability {witness.probabilities[0]} under the solver and "
                 f"{witness.probabilities[1]} under {name}.")
    notes = tuple(note for note in invocation.get_notes()
                  if not isinstance(note, Remark) or note.cause != "left-out")
    text = "\n".join([text, *(f"note: {note}" for note in notes)])
    invocation.emit_new_warnings(notes)
    page = create_page(text, f"<pre>{html.escape(text)}</pre>")
    return Verification(
        **{key: invocation.task.get_value(key)
           for key in ("rule", "indistinguishable", "undecided")},
        equivalent=not witness, method="exact", witness=witness, notes=notes,
        _page=StoredRenderer(page, {"text": (True, text + "\n"), "html": (True, page.html)}))


def verify(program: Program, rule: AnyRule = "msw", *, runs: Log | None = None,
           solver: Callable[[Program, random.Random], LoggedRun] | None = None,
           run_count: int = 4000, seed: int = 1, **options: Any) -> Verification:
    """Tests whether your own implementation has the distribution of `rule` on `program`.

    Pass either `runs`, the path of a log or an iterable of pivot sequences, or `solver`, a function
    of the program and a random.Random that returns its pivots. A solver is replayed along every
    branch if possible; otherwise `run_count` runs from `seed` are tested like a log. `alpha` is the
    maximum probability that the statistical test rejects correct runs (1e-6).
    """
    check_program(program)
    if isinstance(runs, (str, bytes, os.PathLike)) and solver is None:
        return _create_verification(_test_log(program, rule, runs, options))
    if isinstance(runs, Iterable) and solver is None:
        normalized_runs = (_normalize_run(run, program) for run in runs)  # type: ignore[arg-type]
        return _create_verification(_test_runs(program, rule, normalized_runs, options))
    if runs is not None or not callable(solver):
        raise InputError("verify requires either runs, a path or an iterable of pivot sequences, "
                         "or solver, a function")
    check_integer("run_count", run_count, 1, 2**32 - 1)
    solve = solver  # narrows the type for the closure

    def run_solver(rng: random.Random) -> Pivots:
        return _normalize_run(solve(program, rng), program)

    try:
        distribution = enumerate_distribution(run_solver)
    except NotEnumerable as error:
        fallback_reason = str(error)
    else:
        return _verify_distribution(program, rule, distribution, options)
    return _create_verification(
        _test_runs(program, rule, sample_runs(run_solver, run_count, seed), options),
        fallback_reason)
