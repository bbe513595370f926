"""Runs one command of the library, and converts its report."""
from __future__ import annotations

import copy
import functools
import inspect
import os
import pickle
import threading
import weakref
from types import SimpleNamespace
from typing import Any, Callable, Iterable, Mapping, NamedTuple, Sequence, cast

from . import _core
from .display import PAGE_TITLE, Report, TaskRenderer, create_remarks
from .errors import Error, InputError, LimitError, emit_warnings
from .options import check_keywords, convert_options, get_keywords
from .program import Program
from .rule import AnyRule, Rule, convert_to_rule
from .worker import is_in_notebook, run_in_worker

Keywords = dict[str, Any]

# `dist` and `compare` have no plot with these options.
PLOTLESS_KEYWORDS = ("only", "sequence", "prefix", "most_probable")


class Arguments(NamedTuple):
    """The arguments of an Invocation whose operands are Programs."""
    command: str
    programs: Mapping[str, Program]
    rules: Sequence[Rule]
    keywords: Keywords
    needs_result_fields: bool


def make_names_unique(names: list[str]) -> list[str]:
    """Appends the 1-based index to each duplicate, since results identify a rule by its name."""
    unique_names: list[str] = []
    for index, name in enumerate(names, 1):
        while name in unique_names:
            name += f" #{index}"
        unique_names.append(name)
    return unique_names


def check_program(program: object) -> Program:
    if not isinstance(program, Program):
        raise InputError(f"expected a Program, not {type(program).__name__}; "
                         "use pdist.Program for a matrix and pdist.read for a file")
    return program


def flatten_rules(rules: Sequence[Any]) -> Sequence[AnyRule]:
    """Returns `rules`, or its only element if that is a list of rules."""
    return rules[0] if len(rules) == 1 and isinstance(rules[0], (list, tuple)) else rules


class Invocation:
    """One call of `command`. `operands` are strings or paths, or else Programs by name.

    The caller must have validated the names in `keywords`. With `format`, the report is computed
    for that format only, as on the command line.
    """

    def __init__(self, command: str, operands: Iterable[Any] | Mapping[str, Program],
                 rules: Sequence[AnyRule], keywords: Keywords, needs_result_fields: bool = False,
                 format: str | None = None) -> None:
        programs = operands if isinstance(operands, Mapping) else {}
        self.programs = list(map(check_program, programs.values()))
        rule_objects = list(map(convert_to_rule, flatten_rules(rules)))
        self.rule_names = make_names_unique([rule.name for rule in rule_objects])
        options = convert_options(command, keywords, next(iter(self.programs), None))
        operand_pairs = tuple((os.fsencode(name), programs[name]._handle if programs else None)
                              for name in operands)
        descriptions = tuple(rule._describe(None if command == "check" else name)
                             for rule, name in zip(rule_objects, self.rule_names))
        needs_polytope = command == "graph" or is_in_notebook()  # it costs an additional pass
        # The JSON of a call tree has no default limit on its size.
        format = format or ("text" if keywords.get("tree") else "json")
        self.task = _core.Task(command, operand_pairs, options, descriptions, format,
                               needs_result_fields, needs_polytope)
        self._render_lock = threading.Lock()
        self._arguments = Arguments(command, programs, rule_objects, keywords, needs_result_fields)

    def run(self) -> bool:
        """Runs the command. Returns False if the property that it checks does not hold."""
        return run_in_worker(self.task.run, self.task.cancel, self.task.poll_progress)

    def run_or_keep_partial(self, error_type: type[Error] = LimitError) -> None:
        """Runs the command. If `error_type` leaves a partial report, it becomes a note."""
        try:
            self.run()
        except error_type as error:
            if not self.task.is_partial():
                raise
            self.task.add_warning(error.reason)

    @functools.cached_property
    def records(self) -> list[SimpleNamespace]:
        """The fields of commands/result_fields.h for each rule, if the report has them."""
        records = self._arguments.needs_result_fields and self.task.get_value("results")
        return list(records or ())

    def get_rule_values(self) -> list[Any]:
        """Returns values of the report that are expected to change if a rule changes."""
        return [self.task.get_value("probability"),
                *(value for record in self.records for value in (record.mean, record.run))]

    def _get_incomplete_formats(self) -> list[str]:
        """Returns the formats for which the command may build another report than this one."""
        command, keywords = self._arguments.command, self._arguments.keywords
        lacks_lengths = (command in ("dist", "compare")
                         and not all(record.lengths for record in self.records)
                         and all(keywords.get(name) is None for name in PLOTLESS_KEYWORDS))
        is_incomplete = {"html": self.task.get_value("omits_polytope"),
                         "svg": lacks_lengths or command in ("bounds", "graph"),
                         "json": keywords.get("tree"),
                         "latex": command == "convert" and keywords["to"] != "latex"}
        return [format for format in is_incomplete if is_incomplete[format]]

    def create_renderer(self) -> TaskRenderer:
        formats = self._get_incomplete_formats()
        return TaskRenderer(self.task, self._render_lock, recomputation=Recomputation(
            formats, self._arguments, self.get_rule_values()) if formats else None)

    def create_rule_renderer(self, rule_index: int) -> TaskRenderer:
        return TaskRenderer(self.task, self._render_lock, rule_index)

    def get_notes(self) -> tuple[str, ...]:
        return create_remarks(self.task.get_warnings())

    def emit_new_warnings(self, notes: Sequence[str]) -> None:
        """Warns of `notes`, except those that were emitted when a program was read."""
        emit_warnings(note for note in notes if not any(note in program.notes
                                                        for program in self.programs))

    def create_report(self) -> Report:
        data = run_in_worker(self.task.get_data, self.task.cancel)
        report = Report(**data, notes=self.get_notes(), _page=self.create_renderer())
        self.emit_new_warnings(report.notes)
        return report


def _create_weak_reference(function: Any) -> Callable[[], Any]:
    """A result must not keep its rules alive, since a closure may hold much memory."""
    try:
        return weakref.WeakMethod(function) if inspect.ismethod(function) else weakref.ref(function)
    except TypeError:  # the type of `function` has no weak references
        return lambda: None


def _dereference(reference: Callable[[], Any]) -> Any:
    function = reference()
    if function is None:
        raise ReferenceError("the function of the rule was freed")
    return function


class Recomputation:
    """Runs a command again for `formats`, whose additional passes most callers do not need.

    `rule_values` is the result of Invocation.get_rule_values in the first run.
    """

    def __init__(self, formats: list[str], arguments: Arguments, rule_values: list[Any]) -> None:
        self._formats = formats
        self._rule_values = rule_values
        keywords = {name: copy.copy(value) if isinstance(value, (list, set, dict)) else value
                    for name, value in arguments.keywords.items()}
        self._arguments: Arguments | bytes | None = arguments._replace(
            rules=[rule._map_functions(_create_weak_reference) for rule in arguments.rules],
            keywords=keywords)

    def _load_arguments(self) -> Arguments | None:
        """Returns None if a rule no longer exists."""
        try:
            if isinstance(self._arguments, bytes):
                return cast(Arguments, pickle.loads(self._arguments))
            return self._arguments and self._arguments._replace(
                rules=[rule._map_functions(_dereference) for rule in self._arguments.rules])
        except (AttributeError, ImportError, InputError, ReferenceError):
            return None

    def __getstate__(self) -> dict[str, Any]:
        """Pickles the arguments separately, so that a result loads without its rules' modules."""
        arguments = self._arguments
        if isinstance(arguments, Arguments):
            try:
                arguments = pickle.dumps(self._load_arguments())
            except (pickle.PicklingError, AttributeError, TypeError):  # such as for a lambda
                arguments = None
        return {**vars(self), "_arguments": arguments}

    def render_output(self, format: str) -> str | None:
        """Returns None if `format` needs no second run, or a rule is missing or has changed."""
        arguments = self._load_arguments() if format in self._formats else None
        if not arguments:
            return None
        invocation = Invocation(*arguments, format=format)
        invocation.run()
        if any(old is not None and old != new
               for old, new in zip(self._rule_values, invocation.get_rule_values())):
            return None
        return run_in_worker(lambda: invocation.task.render(format, PAGE_TITLE))


def create_invocation(command: str, operands: Iterable[Any], rules: Sequence[AnyRule],
                      keywords: Keywords, **fixed_keywords: Any) -> Invocation:
    """The user's `keywords` may name any option of `command` that is not in `fixed_keywords`."""
    check_keywords(keywords, [name for name in get_keywords(command) if name not in fixed_keywords])
    return Invocation(command, operands, rules, {**keywords, **fixed_keywords})


def run_command(command: str, operands: Iterable[Any], rules: Sequence[AnyRule], keywords: Keywords,
                **fixed_keywords: Any) -> Report:
    """Runs the result of create_invocation and returns its report, which is partial at a limit."""
    invocation = create_invocation(command, operands, rules, keywords, **fixed_keywords)
    invocation.run_or_keep_partial()
    return invocation.create_report()
