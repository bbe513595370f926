"""Tests the functions that return a Report."""
import json
import pickle
import re
import shutil
import subprocess
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import pytest

import pdist
import python_rules as custom
from pdist import Rule
from support import ROOT, read_case

EXAMPLE = ROOT / "cases/example1.dic"
SYMMETRIC = Rule(custom.msw, symmetric=True)


def matches_json(value, json_value):
    """Returns whether `value` equals `json_value`, ignoring the extra *_rounded keys of JSON."""
    if isinstance(value, SimpleNamespace):
        fields = {key.rstrip("_"): part for key, part in vars(value).items()}
        return all(matches_json(fields[key], part) if key in fields else key.endswith("_rounded")
                   for key, part in json_value.items())
    if isinstance(value, (list, tuple)):
        return len(value) == len(json_value) and all(map(matches_json, value, json_value))
    if isinstance(value, dict):
        return matches_json(SimpleNamespace(**{str(label): value[label] for label in value}),
                            json_value)
    if isinstance(value, pdist.Program):
        return value.rows == pdist.parse(json_value).rows
    return value == (type(value)(json_value) if isinstance(value, (Fraction, Decimal))
                     else json_value)


@pytest.mark.parametrize("command, call", [
    ("explain FILE", lambda p: pdist.explain(p, custom.msw, custom.kalai)),
    ("explain FILE --tree --depth 2", lambda p: pdist.explain(p, custom.msw, tree=True, depth=2)),
    ("graph FILE --threshold 3/10 --contract 1",
     lambda p: pdist.graph(p, [custom.msw, "kalai"], threshold=0.3, contract=[1])),
    ("stats FILE --all-starts --list",
     lambda p: pdist.average_over_starts(p, custom.msw, list=True)),
    ("stats FILE --model si --rule kalai",
     lambda p: pdist.average_over_signs(p, custom.kalai, "si")),
    ("bounds FILE", pdist.bounds),
    ("bounds -k 2..4 -l 3 --approx --against k*l",
     lambda p: pdist.bounds(k=range(2, 5), l=3, approx=True, against="k*l")),
    ("beta -k 1..2 -l 2 --rule kalai", lambda p: pdist.beta("kalai", k=range(1, 3), l=2)),
    ("beta -k 1,3 -l 2 --rules msw,kalai --against k*l",
     lambda p: pdist.beta("msw", "kalai", k=[1, 3], l=2, against="k*l")),
    ("bounds --recurrence msw,kalai -k 2,4 -l 2",
     lambda p: pdist.bounds(recurrence=["msw", "kalai"], k=range(2, 5, 2), l=2)),
    ("search --size 3x3 --seed 4",
     lambda p: pdist.search(custom.msw, custom.kalai, size=(3, 3), seed=4, threads=4).report),
    ("sweep random --size 2,3x4 --seeds 3 --range 5",
     lambda p: pdist.sweep("random", custom.msw, custom.kalai, size=[2, (3, 4)], seeds=3, range=5,
                           threads=4)),
    ("sweep FILE", lambda p: pdist.sweep([p]))])
def test_report_matches_cli_json(example, command, call):
    arguments = [EXAMPLE if word == "FILE" else word for word in command.split()]
    json_value = subprocess.run(["pdist", *arguments, "--format", "json"],
                                capture_output=True).stdout
    result = call(example)
    assert matches_json(result, json.loads(json_value, parse_float=Decimal))
    copied = pickle.loads(pickle.dumps(result))
    assert (repr(copied), copied._repr_html_()) == (repr(result), result._repr_html_())


def test_explain_matches_paper(example):
    report = pdist.explain(example)
    assert report.prefix == ((4, 2), (5, 1))
    assert report.prefix[0].entering == 2
    assert report.next[0].probabilities == [Fraction(2, 3), Fraction(3, 4)]
    assert type(report.next[0].probabilities[0]) is pdist.rational.Rational


def test_beta_of_python_rule_returns_witness():
    """With one row, the worst mean of MSW is the harmonic number."""
    cell, = pdist.beta(SYMMETRIC, k=1, l=3).values
    assert cell.at_least == cell.at_most == pdist.mean(cell.program) == Fraction(11, 6)
    assert "symmetric=True" in repr(pdist.beta(custom.msw, k=1, l=2))


def test_gen_and_convert(example):
    assert pdist.mean(pdist.gen("klee-minty", 5), "dantzig") == 2**5 - 1
    assert pdist.run(pdist.gen("random-process", (3, 2), seed=2)).answer.policy
    for to in "dic", "lp", "ine", "osp", "chi":
        assert pdist.mean(pdist.parse(pdist.convert(example, to), to)) == Fraction(10, 3)
    for to in "lp", "latex":
        assert pdist.convert(example, to) == subprocess.check_output(
            ["pdist", "convert", EXAMPLE, "--to", to], text=True)


def test_keywords_map_to_options(example):
    program = pdist.gen("klee-minty", 4, to="lp")
    assert "Maximize" in program.report.text and pdist.mean(program, "dantzig") == 2**4 - 1
    cells = pdist.sweep([example], custom.msw, "kalai", all_starts=True).values
    rows = pdist.average_over_starts(example, ["msw", "kalai"]).rules
    means = [pdist.average_over_starts(example, rule).mean for rule in ("msw", "kalai")]
    assert [cell.mean for cell in cells] == [row.mean for row in rows] == means
    cube = pdist.gen("matousek", 5)
    assert pdist.run(cube, "bottom-antipodal").pivots == pdist.run(cube, "howard").pivots
    with pytest.raises(pdist.InputError, match="accepts one rule"):
        pdist.mean(example, ["msw", "kalai"])


def test_replay_returns_probability_and_dictionaries(example):
    report = pdist.replay(example, custom.kalai, [(4, 2), (5, 1), (6, 4)])
    assert report.probability == Fraction(3, 4)
    assert re.search(r"x2 += +1 +\+ +2 x1", repr(report))


def test_search_returns_program_or_raises():
    program = pdist.search(custom.msw, "kalai")
    assert pdist.compare(program).verdict == "different"
    assert "msw and kalai differ on this program" in repr(program)
    cube = pdist.search(Rule(custom.random_edge, symmetric=True), goal="mean", family="uso", size=2)
    assert (cube.rows, pdist.mean(cube, "random-edge")) == (None, cube.report.rules[0].mean)
    with pytest.raises(pdist.NoValueError, match="not exhaustive") as raised:
        pdist.search(custom.msw, "msw", tries=20)
    assert (raised.value.cause, raised.value.result.tried) == ("not-found", 20)


def test_sweep_returns_partial_result_on_timeout():
    with pytest.warns(pdist.Note, match="time limit of 100 ms reached in 1 of 2 cells"):
        report = pdist.sweep("klee-minty", custom.msw, size=[2, 24], from_="far", time_limit=0.1)
    assert [(cell.mean, cell.outcome) for cell in report.values] == [(2, "exact"),
                                                                     (None, "time-limit")]


@pytest.mark.parametrize("call", [pdist.compare, pdist.distribution, pdist.run])
def test_view_sets_angles_of_page(example, call):
    assert "100,20." in call(example, view=(100, 20)).render_output("html")


def test_graph_renders_polytope(example):
    pages = [pdist.graph(example, custom.msw, **options)._repr_html_()
             for options in ({}, {"view": (100, -20.5)}, {"all_edges": True})]
    assert len(set(pages)) == 3
    assert all("<svg" in page for page in pages)
    assert pdist.graph(read_case("dense-5x5.dic")).notes == ()


def test_sampled_sweep_warns_of_nontermination():
    report = pdist.sweep("morris", "msw", size=11, max_memory="2M", sample=2)
    assert {"sampled", "never-ends"} <= {note.cause for note in report.notes}


def test_sweep_renders_plot(example):
    report = pdist.sweep({"<a>": example, "b": read_case("example2.dic")}, log=True)
    assert [cell.file for cell in report.values] == ["<a>", "<a>", "b", "b"]
    assert "<svg" in report._repr_html_()
    assert "<a>" not in report._repr_html_()


@pytest.mark.parametrize("call", [
    lambda p, r: pdist.explain(p, "msw", r), pdist.graph, pdist.average_over_starts,
    lambda p, r: pdist.sweep("random", r, size=3, seeds=100), lambda p, r: pdist.beta(r, k=2, l=2),
    lambda p, r: pdist.search("msw", r), lambda p, r: pdist.check(p, r, update=True)])
def test_rule_exception_propagates(tmp_path, call):
    def raise_key_error(run, d, fixed):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        call(pdist.read(shutil.copy(EXAMPLE, tmp_path)), raise_key_error)
    assert len(list(tmp_path.iterdir())) == 1


def test_check_detects_regression(tmp_path):
    path = shutil.copy(EXAMPLE, tmp_path)
    old_rule, new_rule = Rule(custom.msw, name="mine"), Rule(custom.kalai, name="mine")
    assert pdist.check(path, old_rule, update=True).tests[0].outcome == "recorded"
    assert pdist.check(pdist.read(path), old_rule).tests[0].outcome == "ok"
    with pytest.raises(AssertionError,
                       match="changed mean: expected 10/3, computed 13/4") as raised:
        pdist.check(tmp_path, new_rule)
    assert "(4,2) (5,1) (6,4): expected 2/3, computed 3/4" in raised.value.result.tests[0].details
    with pytest.raises(pdist.CheckError, match="unknown rule 'mine'"):
        pdist.check([tmp_path])
    with pytest.raises(pdist.CheckError, match="no block names dual:mine"):
        pdist.check(tmp_path, Rule(custom.msw, name="mine", dual=True))
    with pytest.raises(pdist.CheckError, match="no block names other.*update=True"):
        pdist.check(tmp_path, old_rule, Rule(custom.dantzig, name="other"))


@pytest.mark.parametrize("call, kind, reason", [
    (lambda p: pdist.gen("random", steps=3), TypeError, "unknown keyword 'steps'"),
    (lambda p: pdist.explain(p, objective="1 1 1 1"), TypeError, "unknown keyword 'objective'"),
    (lambda p: pdist.graph(p, dual=True), TypeError, "pass it to pdist.Rule"),
    (lambda p: pdist.gen("random", from_="far"), pdist.InputError, "^from_ does not apply"),
    (lambda p: pdist.bounds(against="k+"), pdist.InputError, "^against:1:3: "),
    (lambda p: pdist.bounds(k=object()), pdist.InputError, "^invalid k"),
    (lambda p: pdist.explain(p, "msw"), pdist.InputError, "or tree=True for"),
    (lambda p: pdist.graph("example1.dic"), pdist.InputError, "expected a Program"),
    (lambda p: pdist.sweep([p], Rule("shadow-vertex", shadow=[0, 0, 0])), pdist.InputError,
     "applies to one program"),
    (lambda p: pdist.check(pdist.gen("random")), pdist.InputError, "has no path"),
    (lambda p: pdist.check(p, Rule("shadow-vertex", shadow=[0, 0, 0])), pdist.InputError,
     "shadow requires update=True"),
    (lambda p: pdist.check(p, custom.msw), pdist.RuleError, "is reserved for a built-in rule"),
    (lambda p: pdist.check(p, custom.coin, custom.dantzig), pdist.RuleError, "both have the name")])
def test_invalid_call_is_rejected(example, call, kind, reason):
    with pytest.raises(kind, match=reason):
        call(example)


@pytest.mark.parametrize("call, message", [
    (lambda p: pdist.sweep("random"), 'such as size="2..8"'),
    (lambda p: pdist.explain(p, "msw"), 'as in "msw", "kalai", or tree=True'),
    (lambda p: pdist.search(count="calls"), '^goal="differ" .* count="calls" requires'),
    (lambda p: pdist.sample(p, runs=0), "^invalid runs '0'"),
    (lambda p: pdist.graph(p, threshold=1, all_edges=True), "^threshold .* with all_edges$"),
    (lambda p: pdist.parse("00 11\n10 01\n11 10\n01 00\n", "dic"), 'use format="uso"'),
    (lambda p: pdist.parse(b"0 1\n\xff -1\n"), "set encoding to"),
    (lambda p: pdist.parse("max\n x\nst\n x <= 1\nbounds\n x <= 1e25\nend\n", "lp"),
     'infinity="none" for the number, or infinity=1e20 for no bound'),
    (lambda p: pdist.stats(pdist.gen("klee-minty", 40, from_="far"), time_limit=0.01),
     "try a higher time_limit, pdist.moments, pdist.mean, or pdist.sample for")])
def test_messages_use_python_spelling(example, call, message):
    with pytest.raises(pdist.Error, match=message):
        call(example)


@pytest.mark.parametrize("keyword, call", [
    ("against", lambda: pdist.bounds(against="k+")),
    ("against", lambda: pdist.beta("msw", k=1, against="k+")),
    ("against", lambda: pdist.sweep("random", size=2, against="m+")),
    ("start", lambda: pdist.read(EXAMPLE, start="unknown")),
    ("objective", lambda: pdist.read(ROOT / "tests/data/diet.lp", objective="x"))])
def test_error_location_names_keyword(keyword, call):
    with pytest.raises(pdist.InputError) as raised:
        call()
    assert raised.value.place.file == keyword


def test_option_like_user_text_is_preserved(example):
    assert "--top 0" in repr(pdist.stats(example, Rule("msw", name="x --top 0")))


@pytest.mark.parametrize("function, typed, text", [
    (pdist.bounds, {"k": range(2, 9, 3), "l": [1, range(3, 5)]}, {"k": "2,5,8", "l": "1,3,4"}),
    (pdist.bounds, {"k": range(4, 1, -1), "l": (1, 3)}, {"k": "2..4", "l": "1,3"}),
    (lambda **options: pdist.sweep("random", **options),
     {"size": [2, (range(2, 4), 3)], "seed": 2**64 - 1, "time_limit": 60.5},
     {"size": "2,2x3,3x3", "seed": str(2**64 - 1), "time_limit": "60.5s"}),
    (lambda **options: pdist.graph(pdist.read(EXAMPLE), **options),
     {"threshold": 0.3, "view": (100, -20.5)}, {"threshold": "3/10", "view": "100,-20.5"})])
def test_typed_value_equals_its_text_form(function, typed, text):
    assert vars(function(**typed)) == vars(function(**text))


@pytest.mark.parametrize("size", [-1, 2**32, 1.5, [], range(0), (1, 2, 3), [2, None]])
def test_invalid_size_is_rejected(size):
    with pytest.raises(pdist.InputError, match="^invalid size"):
        pdist.sweep("random", size=size)
