"""The remaining commands. Each accepts the options of `pdist COMMAND --help` as keywords.

--time-limit is time_limit, --from is from_, and a flag is set with True. A rule is a built-in name,
the path of a compiled rule, a Python function or a Rule.
"""
from __future__ import annotations

import os
from fractions import Fraction
from typing import Any, Iterable, Literal, Mapping, Union

from .display import Report
from .errors import CheckError, InputError, NoValueError
from .invocation import check_program, create_invocation, make_names_unique, run_command
from .options import Sizes
from .pivots import Label
from .program import Program, create_program
from .rule import AnyRule

CheckTarget = Union[str, "os.PathLike[str]", Program]


class Converted(str):
    """The content of a file, which pdist.parse accepts. Its repr is the unquoted text."""
    _report = Report()

    def render_output(self, format: str) -> str:
        """Returns the output of `convert` for --format `format`."""
        return self._report.render_output(format)

    def __repr__(self) -> str:
        return self.rstrip("\n")


def replay(program: Program, rule: AnyRule, pivots: Iterable[tuple[Label, Label]],
           **options: Any) -> Report:
    """Returns the dictionaries along `pivots`, and their `probability` under `rule`."""
    return run_command("run", {"": program}, [rule], options, sequence=list(pivots), trace=True)


def average_over_starts(program: Program, rule: AnyRule = "msw", *, list: bool = False,
                        **options: Any) -> Report:
    """Returns the average `mean` and the `worst` over all starts; `list` adds `vertices`."""
    return run_command("stats", {"": program}, [rule], options, all_starts=True, list=list)


def average_over_signs(program: Program, rule: AnyRule, model: Literal["rsi", "si", "esi"],
                       **options: Any) -> Report:
    """Returns the average `mean` and the `worst` over the sign flips of `model`."""
    return run_command("stats", {"": program}, [rule], options, model=model)


def explain(program: Program, *rules: AnyRule, tree: bool = False, depth: int | None = None,
            **options: Any) -> Report:
    """Reports where `rules` diverge, or with `tree` the calls of one rule to `depth` levels."""
    return run_command("explain", {"": program}, rules, options, tree=tree, depth=depth)


def graph(program: Program, *rules: AnyRule, threshold: Fraction | float | None = None,
          **options: Any) -> Report:
    """Returns the `nodes` and `edges`, with each rule's probability of using each edge."""
    return run_command("graph", {"": program}, rules, options, threshold=threshold)


def bounds(program: Program | None = None, *, k: Sizes | None = None, l: Sizes | None = None,
           **options: Any) -> Report:
    """Returns the `values` of a recurrence, or checks `program` against the recurrences."""
    return run_command("bounds", {} if program is None else {"": program}, [], options, k=k, l=l)


def beta(*rules: AnyRule, k: Sizes | None = None, l: Sizes | None = None,
         **options: Any) -> Report:
    """Returns proved bounds on the worst mean with `k` rows and `l` columns. Each of the `values`
    has its witness as `program`. At a limit, the finished cells are returned."""
    report = run_command("beta", [], rules, options, k=k, l=l)
    for table in getattr(report, "rules", [report]):
        for cell in table.values:
            for witness in [cell, cell.polytope] if cell.polytope else [cell]:
                witness.program = witness.program and create_program(witness.program)
    return report


def sweep(programs: str | Iterable[Program] | Mapping[str, Program], *rules: AnyRule,
          size: Sizes | None = None, **options: Any) -> Report:
    """Returns the means of `rules` as `values`, on a family at each `size`, or on Programs.

    A cell that exceeds a limit has no mean; the other cells are unaffected.
    """
    if not isinstance(programs, (str, Mapping)):
        items = [*map(check_program, [programs] if isinstance(programs, Program) else programs)]
        programs = dict(zip(make_names_unique([program._name for program in items]), items))
    return run_command("sweep", [programs] if isinstance(programs, str) else programs, rules,
                       options, size=size)


def gen(family: str, size: int | tuple[int, int] = 3, **options: Any) -> Program:
    """Generates a program of `family`, such as "klee-minty". Its `report.text` is its file."""
    invocation = create_invocation("gen", [family], [], options, size=size)
    invocation.run()
    report = invocation.create_report()
    return create_program(report.text, invocation.task.get_value("file_format"), report)


def convert(program: Program, to: str = "dic", **options: Any) -> Converted:
    """Returns the text of `program` in the file format `to`, or LaTeX."""
    # An explicit --to would exclude the output format "latex".
    invocation = create_invocation("convert", {"": program}, [], options,
                                   to=None if to == "dic" else to)
    invocation.run()
    report = invocation.create_report()
    converted = Converted(invocation.task.render("latex") if to == "latex" else report.text)
    converted._report = report
    return converted


def search(*rules: AnyRule, goal: str = "differ", size: int | tuple[int, int] = 3,
           **options: Any) -> Program:
    """Returns a small program on which two rules differ, or runs are long.

    Its `report` has the statistics. Raises NoValueError if no program is found.
    """
    report = run_command("search", [], rules, options, goal=goal, size=size)
    if not report.found:
        raise NoValueError(report.text.rstrip(), "not-found")._attach_result(report)
    report.program = create_program(report.text)
    return create_program(report.text, None, report)


def _get_checked_path(source: CheckTarget) -> str | bytes | os.PathLike[str]:
    if not isinstance(source, Program):
        return source
    if source._path is None:
        raise InputError("the Program has no path for its .dist file; check accepts only a "
                         "Program from pdist.read(path) without options")
    return source._path


def check(paths: CheckTarget | Iterable[CheckTarget], *rules: AnyRule, update: bool = False,
          **options: Any) -> Report:
    """Recomputes the .dist files under `paths`, and raises CheckError unless all match.

    `rules` are user-defined rules, which those files must name. `update` records their results.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    path_list = [paths] if isinstance(paths, (str, bytes, os.PathLike, Program)) else paths
    invocation = create_invocation("check", [*map(_get_checked_path, path_list)], rules, options,
                                   update=update)
    has_passed, report = invocation.run(), invocation.create_report()
    if not has_passed or any(note.cause == "left-out" for note in report.notes):
        raise CheckError(f"the check failed\n{report!r}")._attach_result(report)
    return report
