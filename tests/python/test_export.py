"""Converts results to DataFrames and to the output formats of their commands."""
import copy
import json
import pickle
import re
import subprocess
from fractions import Fraction
from types import SimpleNamespace

import pandas
import pytest

import pdist
from pdist.pivots import Rows
from support import ROOT

EXAMPLE = ROOT / "cases/example1.dic"
ALL_FORMATS = ("text", "dot", "json", "csv", "latex", "svg", "tap", "html")
SHORT_SEQUENCE = [(4, 2), (5, 1), (6, 4)]


@pytest.fixture
def program():
    return pdist.read(EXAMPLE)


def test_report_tables_convert_to_data_frames(program):
    frame = pandas.DataFrame(pdist.sweep("klee-minty", "dantzig", size=range(2, 5)).values)
    assert list(frame["mean"]) == [2**n - 1 for n in frame["n"]] == [3, 7, 15]
    assert list(pandas.DataFrame(pdist.graph(program).nodes)["start"]).count(True) == 1
    frame = pandas.DataFrame(pdist.distribution(program).sequences)
    assert list(frame[1]) == [Fraction(2, 3), Fraction(1, 3)]


def test_data_frame_of_values_has_the_numbers(program):
    frame = pandas.DataFrame([pdist.mean(program, "msw"), pdist.mean(program, "kalai")])
    assert dict(zip(frame["rule"], frame["value"])) == {"msw": Fraction(10, 3),
                                                        "kalai": Fraction(13, 4)}


def test_distribution_returns_probability_of_sequence(program):
    distribution = pdist.distribution(program)
    assert distribution.get_probability(SHORT_SEQUENCE) == Fraction(2, 3)
    assert distribution.get_probability([["4", "2"], [5, 1], [6, 4]]) == Fraction(2, 3)
    assert distribution.get_probability([(4, 2)]) == 0
    with pytest.raises(pdist.InputError, match="invalid label 9"):
        distribution.get_probability([(4, 9)])


def test_incomplete_distribution_rejects_unlisted_sequence(program):
    distribution = pdist.distribution(program, most_probable=1)
    assert distribution.get_probability(SHORT_SEQUENCE) == Fraction(2, 3)
    with pytest.raises(pdist.NoValueError, match="incomplete"):
        distribution.get_probability([(4, 2), (5, 1), (6, 3), (3, 4)])


def get_cli_formats(command):
    """Returns the output formats that the help of `command` lists."""
    text = subprocess.check_output(["pdist", command, "--help"], encoding="utf-8")
    line = re.search(r"--format.*?(?=\n +-)", text, re.DOTALL).group()
    return [name for name in ALL_FORMATS if re.search(rf"\b{name}\b", line)]


def run_cli(arguments, format):
    """Returns the output, with the package's title and keywords; None if `format` is rejected."""
    process = subprocess.run(["pdist", *arguments, "--format", format], capture_output=True,
                             encoding="utf-8", cwd=ROOT)
    output = re.sub(r"<(title|h1)>pdist .*(?=</\1>)", r"<\1>pdist", process.stdout)
    output = re.sub('(<span class="word">)?--witnesses(</span>)? DIR', "witnesses=DIR", output)
    return re.sub(r"('|&#39;)pdist bounds\1", "pdist.bounds", output) or None


def render_or_reject(result, format):
    """Returns the output without the warnings, which the command writes to standard error."""
    try:
        return re.sub(r"\ANote: .*\n", "", result.render_output(format))
    except pdist.Error:
        return None


CALLS = {
    "stats FILE --only mean": pdist.mean,
    "stats FILE --only moments": pdist.moments,
    "stats FILE": pdist.stats,
    "stats FILE --rule kalai": lambda p: pdist.compare(p).results[1],
    "stats FILE --all-starts": pdist.average_over_starts,
    "stats FILE --model rsi": lambda p: pdist.average_over_signs(p, "msw", "rsi"),
    "dist FILE": pdist.distribution,
    "dist FILE --prefix (4,2)": lambda p: pdist.probability(p, "msw", [(4, 2)], prefix=True),
    "compare FILE": pdist.compare,
    "compare FILE --only verdict": lambda p: pdist.compare(p, only="verdict"),
    "run FILE": pdist.run,
    "run FILE --trace": lambda p: pdist.run(p, trace=True),
    "run FILE --repeat 10": lambda p: pdist.sample(p, runs=10),
    "run FILE --trace --sequence (4,2),(5,1),(6,4)":
        lambda p: pdist.replay(p, "msw", iter(SHORT_SEQUENCE)),
    "explain FILE": pdist.explain,
    "explain FILE --tree": lambda p: pdist.explain(p, tree=True),
    "graph FILE": pdist.graph,
    "sweep klee-minty --size 2..4": lambda _: pdist.sweep("klee-minty", size="2..4"),
    "bounds": lambda _: pdist.bounds(),
    "bounds FILE": pdist.bounds,
    "beta -k 2 -l 1..2": lambda _: pdist.beta(k=2, l=range(1, 3)),
    "search --size 3": lambda _: pdist.search(),
    "gen klee-minty --size 3": lambda _: pdist.gen("klee-minty"),
    "convert FILE": pdist.convert,
    f"check {EXAMPLE}": lambda _: pdist.check(EXAMPLE),
    "verify FILE --runs LOG": lambda p: pdist.verify(p, runs=[SHORT_SEQUENCE]),
}


def test_calls_cover_all_commands():
    text = subprocess.check_output(["pdist", "--help"], encoding="utf-8")
    commands = set(re.findall(r"^  ([a-z]+)  ", text, re.MULTILINE))
    # pdist.rules returns a plain dict.
    assert commands == {command.split()[0] for command in CALLS} | {"rules"}


@pytest.mark.parametrize("command", CALLS)
def test_render_equals_command_output(program, tmp_path, command):
    log = tmp_path / "runs.jsonl"
    log.write_text(json.dumps(SHORT_SEQUENCE))
    arguments = [{"FILE": EXAMPLE, "LOG": log}.get(word, word) for word in command.split()]
    result = CALLS[command](program)
    copies = [copy.copy(result), copy.deepcopy(result), pickle.loads(pickle.dumps(result))]
    formats = get_cli_formats(arguments[0])
    assert "html" in formats
    for format in formats:
        output = render_or_reject(result, format)
        assert output == run_cli(arguments, format), format
        assert [render_or_reject(duplicate, format) for duplicate in copies] == [output] * 3


def find_tables(value):
    """Yields each nonempty sequence of records in `value`, at any depth."""
    if isinstance(value, (list, tuple, Rows)):
        if value and all(isinstance(row, (SimpleNamespace, pdist.Result)) for row in value):
            yield value
        for row in value:
            yield from find_tables(row)
    elif isinstance(value, (SimpleNamespace, pdist.Result, pdist.Comparison)):
        for field in vars(value).values():
            yield from find_tables(field)


def test_all_tables_convert_to_data_frames(program):
    tables = [table for call in CALLS.values() for table in find_tables(call(program))]
    assert len(tables) > 10
    for table in tables:
        frame = pandas.DataFrame(table)
        assert len(frame) == len(table)
        assert set(frame.columns) == {key for row in table for key in vars(row)} - {"_page"}


def test_render_rejects_unavailable_format(program):
    mean = pdist.mean(program)
    with pytest.raises(pdist.InputError, match="invalid format 'dot': expected one of text, json"):
        mean.render_output("dot")
    with pytest.raises(pdist.InputError, match="no plot"):
        mean.render_output("svg")


def test_html_omits_polytope_if_rule_has_changed_or_is_not_picklable(program):
    select = min

    def rule(run, d, fixed):
        if run.is_terminal(d, fixed):
            return d
        return run.call(run.pivot(d, select(run.improving_columns(d, fixed))), fixed)

    result = pdist.distribution(pdist.gen("klee-minty"), rule)
    assert "<script" in result.render_output("html")
    plain_page = pickle.loads(pickle.dumps(result)).render_output("html")
    assert "<script" not in plain_page
    select = max
    assert result.render_output("html") == plain_page
