"""The analyses of one program that return typed results.

A rule is a built-in name, the path of a compiled rule, a Python function or a Rule. The settings
are `contract`, `count`, `degenerate`, `engine`, `seed`, `threads`, `max_memory` in bytes, and
`time_limit` in seconds. `top` is the maximum row count of a displayed table; 0 for all.
"""
from __future__ import annotations

import functools
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, Iterable, Literal, Sequence, TypeVar

from .answer import create_answer
from .comparison import Comparison, Probabilities, Witness
from .display import Displayed, Renderer, create_remarks
from .errors import Error, InputError, LimitError, NoValueError
from .invocation import Invocation, Keywords, flatten_rules
from .options import check_keywords, get_keywords
from .pivots import Label, Pivots, Rows
from .program import Program
from .results import Cycle, Distribution, Estimate, Result, SeededRun, Start, Stats, Value, value_of
from .rule import AnyRule

ResultType = TypeVar("ResultType", bound=Result)
DisplayedType = TypeVar("DisplayedType", bound=Displayed)

COMMON_SETTINGS = ["contract", "count", "degenerate", "engine", "seed", "threads", "max_memory",
                   "time_limit"]
# These options select the kind of result, so each function sets them itself.
MODE_KEYWORDS = {"only", "all_starts", "list", "model", "sequence", "prefix", "most_probable",
                 "trace", "runs"}
SEQUENCE_TABLE = "sequence_rows"
# The Stats of a compared rule keeps the task alive only if it has at most this many sequences.
MAX_RETAINED_ROWS = 100
# A result with at most this many variables, pivots and lengths is rendered at once, and frees its
# task.
MAX_DETACHED_ROWS = 200


@functools.lru_cache(maxsize=None)
def _get_settings(command: str) -> list[str]:
    return [keyword for keyword in dict.fromkeys(COMMON_SETTINGS + get_keywords(command))
            if keyword not in MODE_KEYWORDS]


def _attach_page(result: DisplayedType, page: Renderer) -> DisplayedType:
    vars(result)["_page"] = page
    return result


class Analysis(Invocation):
    """An invocation whose report has the items of commands/result_fields.h."""

    def __init__(self, command: str, program: Program, rules: Sequence[AnyRule], settings: Keywords,
                 **fixed_keywords: Any) -> None:
        check_keywords(settings, _get_settings(command))
        if command != "compare" and len(flatten_rules(rules)) > 1:
            raise InputError(f"{command} accepts one rule; use pdist.compare for several")
        if command in ("dist", "compare") and (settings.get("count") or "pivots") != "pivots":
            raise InputError(f"invalid count {settings['count']!r}: this function counts pivots; "
                             "mean and stats count other units")
        super().__init__(command, {"": program}, rules, {**settings, **fixed_keywords}, True)

    def compute_record(self) -> SimpleNamespace:
        """Runs the command and returns the record of its only rule."""
        self.run()
        return self.records[0]

    def create_result(self, result_type: type[ResultType], record: SimpleNamespace,
                      notes: tuple[str, ...], page: Renderer, rule_index: int = 0,
                      **fields: Any) -> ResultType:
        return _attach_page(result_type(
            rule=self.rule_names[rule_index], count=record.count, outcome=record.outcome,
            status=record.status, ties_broken=record.ties_broken, can_cycle=record.can_cycle,
            start=record.start and Start(**vars(record.start)), never_ends=record.never_ends,
            cycle=record.cycle and Cycle(**vars(record.cycle)),
            answer=record.answer and _attach_page(create_answer(record.answer), page),
            notes=notes, **fields), page)

    def finish_result(self, result_type: type[ResultType], record: SimpleNamespace,
                      **fields: Any) -> ResultType:
        """Returns the result of the only rule, and emits its notes as warnings."""
        renderer, program = self.create_renderer(), self.programs[0]
        row_count = (program.m + program.n + len(fields.get("pivots") or ())
                     + len(fields.get("lengths") or ()))
        is_large = (fields.get("sequences") or self._arguments.keywords.get("trace")
                    or row_count > MAX_DETACHED_ROWS)
        page = renderer if is_large else renderer.detach_from_task()
        result = self.create_result(result_type, record, self.get_notes(), page, **fields)
        self.emit_new_warnings(result.notes)
        return result

    def compute_value(self, key: str, description: str) -> Value:
        """Runs the command and returns the field `key`. `description` may contain {count}."""
        record = self.compute_record()
        page = self.create_renderer().detach_from_task()
        result = self.create_result(Result, record, self.get_notes(), page)
        if getattr(record, key) is None:
            raise NoValueError(f"the {key} is undefined: " + "; ".join(result.notes),
                               result.outcome)._attach_result(result)
        self.emit_new_warnings(result.notes)
        return value_of(getattr(record, key),
                        {**vars(result), "_meaning": description.format(count=record.count)})


def _get_stats_fields(record: SimpleNamespace) -> Keywords:
    return {"mean": record.mean, "variance": record.variance, "min": record.min, "max": record.max,
            "lengths": dict(record.lengths) or None}


def mean(program: Program, rule: AnyRule = "msw", **settings: Any) -> Value:
    """Returns the expected number of pivots, as a Fraction with the fields of a Result.

    Raises NoValueError if `rule` has no feasible start or may not terminate.
    """
    analysis = Analysis("stats", program, [rule], settings, only="mean")
    return analysis.compute_value("mean", "mean number of {count}")


def moments(program: Program, rule: AnyRule = "msw", **settings: Any) -> Stats:
    """Returns the mean, variance, minimum and maximum of the length, without costly `lengths`."""
    analysis = Analysis("stats", program, [rule], settings, only="moments")
    record = analysis.compute_record()
    return analysis.finish_result(Stats, record, **_get_stats_fields(record))


def stats(program: Program, rule: AnyRule = "msw", **settings: Any) -> Stats:
    """Returns the mean, the variance, and the probability of each number of pivots."""
    analysis = Analysis("stats", program, [rule], settings)
    record = analysis.compute_record()
    return analysis.finish_result(Stats, record, **_get_stats_fields(record))


def distribution(program: Program, rule: AnyRule = "msw", *, most_probable: int | None = None,
                 **settings: Any) -> Distribution:
    """Returns all pivot sequences with their probabilities.

    `most_probable` limits their count, which works on much larger programs.
    """
    analysis = Analysis("dist", program, [rule], settings, most_probable=most_probable)
    analysis.run_or_keep_partial(Error)
    record, = analysis.records
    task = analysis.task  # `get_row` must not keep the rule of `analysis` alive
    row_count = task.count_rows(SEQUENCE_TABLE)

    def get_row(index: int) -> tuple[Pivots, Fraction]:
        pivots, probability = task.get_row(SEQUENCE_TABLE, index)
        return pivots, probability

    fields = (vars(record.distribution) if record.distribution
              else {"left_out": None, "is_certain": False})
    return analysis.finish_result(Distribution, record, **_get_stats_fields(record), **fields,
                                  sequences=None if row_count is None else Rows(row_count, get_row))


def probability(program: Program, rule: AnyRule, pivots: Iterable[tuple[Label, Label]], *,
                prefix: bool = False, **settings: Any) -> Value:
    """Returns the probability that a run equals `pivots`, each a pair (leaving, entering).

    With `prefix`, returns the probability that a run begins with them.
    """
    keyword = "prefix" if prefix else "sequence"
    analysis = Analysis("dist", program, [rule], settings, **{keyword: list(pivots)})
    return analysis.compute_value("probability", f"probability of the {keyword}")


def run(program: Program, rule: AnyRule = "msw", *, trace: bool = False,
        **settings: Any) -> SeededRun:
    """Returns the run that `seed` determines, with the solution. `trace` displays each step."""
    analysis = Analysis("run", program, [rule], settings, trace=trace)
    record = analysis.compute_record()
    fields = (vars(record.run) if record.run
              else {"pivots": None, "length": None, "sink": None, "is_endless": False})
    return analysis.finish_result(SeededRun, record, seed=record.seed, **fields)


def sample(program: Program, rule: AnyRule = "msw", runs: int = 1000, **settings: Any) -> Estimate:
    """Estimates the mean from `runs` seeded runs, for programs too large for exact analysis."""
    analysis = Analysis("run", program, [rule], settings, runs="None" if runs is None else runs)
    record = analysis.compute_record()
    fields = (vars(record.estimate) if record.estimate
              else {"runs": 0, "endless": 0, "sample_mean": None, "squared_error": None,
                    "least": None, "most": None})
    return analysis.finish_result(Estimate, record, seed=record.seed, **fields)


def compare(program: Program, *rules: AnyRule, most_probable: int | None = None,
            only: Literal["verdict"] | None = None, sample: int | None = None,
            **settings: Any) -> Comparison:
    """Tests whether two or more rules, by default MSW and Kalai's, have the same P(D,R).

    If the sequences are too many to enumerate, `most_probable` is the count to find for each rule.
    `sample` is the run count for an estimate of the distance. only="verdict" skips all else.
    """
    analysis = Analysis("compare", program, rules or ("msw", "kalai"), settings,
                        most_probable=most_probable, only=only, sample=sample)
    try:
        analysis.run()
    except LimitError as error:
        if analysis.task.is_partial():
            error.reason += ". The verdict was computed before the limit, and is in error.result"
            error.result = analysis.create_report()
        raise
    comparison = _create_comparison(analysis)
    analysis.emit_new_warnings(comparison.notes)
    return _attach_page(comparison, analysis.create_renderer())


def _create_comparison(analysis: Analysis) -> Comparison:
    results = []
    task = analysis.task  # `get_row` must not keep the rules of `analysis` alive
    row_count = task.count_rows(SEQUENCE_TABLE) or 0
    for rule_index, record in enumerate(analysis.records):
        renderer = analysis.create_rule_renderer(rule_index)
        results.append(analysis.create_result(
            Stats, record, (*analysis.programs[0].notes, *create_remarks(record.report)),
            renderer if row_count <= MAX_RETAINED_ROWS else renderer.detach_from_task(), rule_index,
            **_get_stats_fields(record)))

    def get_row(index: int) -> tuple[Pivots, Probabilities]:
        pivots, *probabilities = task.get_row(SEQUENCE_TABLE, index)
        return pivots, tuple(probabilities)

    def create_witnesses(records: Iterable[SimpleNamespace]) -> tuple[Witness, ...]:
        return tuple(Witness._make((tuple(getattr(record, "rules", analysis.rule_names)),
                                    record.pivots, tuple(record.probabilities)))
                     for record in records if record)

    get_value = task.get_value
    summary, prefixes = get_value("comparison"), get_value("witness_prefixes")
    return Comparison(
        results=tuple(results), verdict=summary.verdict, error_bits=summary.error_bits,
        witnesses=create_witnesses(summary.witnesses), least_distance=summary.least_distance,
        top_is_proved=summary.top_is_proved, notes=analysis.get_notes(), proof=get_value("proof"),
        classes=tuple(map(tuple, get_value("classes") or ())),
        sequences=Rows(row_count, get_row),
        total_variation=get_value("total_variation"),
        total_variation_sampled=get_value("total_variation_sampled"),
        witness_prefixes=create_witnesses([get_value("witness_prefix")] if prefixes is None
                                          else prefixes))
