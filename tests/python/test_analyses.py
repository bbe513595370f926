"""Tests the values, outcomes and warnings of the analyses."""
import copy
import html
import json
import pickle
import re
import subprocess
from fractions import Fraction

import pytest

import pdist
from support import ROOT, read_benchmark, read_case, create_cube

SHORT, LONG = ((4, 2), (5, 1), (6, 4)), ((4, 2), (5, 1), (6, 3), (3, 4))
INFEASIBLE = [[0, 1], [-1, -1]]


def test_example_1_matches_paper(example):
    assert pdist.mean(example) == Fraction(10, 3)
    stats = pdist.stats(example, "kalai")
    assert stats.lengths == {3: Fraction(3, 4), 4: Fraction(1, 4)}
    assert (stats.mean, stats.variance) == (Fraction(13, 4), Fraction(3, 16))
    assert (stats.outcome, stats.status, stats.notes) == ("finished", "optimal", ())
    assert stats.start == ((4, 5, 6), (1, 2, 3), False, False)
    moments = pdist.moments(example, "kalai")
    assert (moments.mean, moments.variance, moments.lengths) == (stats.mean, stats.variance, None)
    assert (moments.min, moments.max) == (stats.min, stats.max) == (3, 4)
    assert pdist.distribution(example).sequences == [(SHORT, Fraction(2, 3)),
                                                     (LONG, Fraction(1, 3))]
    assert pdist.probability(example, "kalai", LONG) == Fraction(1, 4)


def test_example_1_comparison(example):
    result = pdist.compare(example)
    assert (result.verdict, result.equivalent) == ("different", False)
    assert result.total_variation == Fraction(1, 12)
    assert result.witnesses == ((("msw", "kalai"), SHORT, (Fraction(2, 3), Fraction(3, 4))),)
    assert dict(result.sequences)[LONG] == (Fraction(1, 3), Fraction(1, 4))
    three_way = pdist.compare(example, ["msw", "kalai", "msw"])
    assert three_way.classes == (("msw", "msw #3"), ("kalai",))
    with pytest.raises(TypeError, match="equivalent"):
        bool(result)


def test_mean_is_fraction(example):
    mean = pdist.mean(example, "kalai")
    assert isinstance(mean, Fraction)
    assert (str(mean), f"{mean}", hash(mean)) == ("13/4", "13/4", hash(3.25))
    assert 3 < mean == 3.25 < 3.5
    assert set(map(type, [mean + 1, -mean, mean.limit_denominator(2)])) == {
        pdist.rational.Rational}
    for duplicate in copy.copy(mean), copy.deepcopy(mean), pickle.loads(pickle.dumps(mean)):
        assert (duplicate, duplicate.rule, repr(duplicate)) == (mean, "kalai", repr(mean))


@pytest.mark.parametrize("call", [pdist.stats, pdist.distribution, pdist.compare, pdist.run,
                                  pdist.sample])
def test_result_can_be_pickled(example, call):
    result = call(example)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("options, rule, settings", [
    ("--rule kalai --contract 1,3", "kalai", {"contract": [1, 3]}),
    ("--count calls --engine tree", "msw", {"count": "calls", "engine": "tree"}),
    ("--rule dual:msw", pdist.Rule("msw", dual=True), {}),
    ("--rule cbc:kalai", pdist.Rule("cbc", inner="kalai"), {}),
    ("--rule clarkson:6 --count rounds", pdist.Rule("clarkson", sample_size=6),
     {"count": "rounds"})])
def test_settings_match_cli_options(options, rule, settings):
    path = ROOT / "cases/dense-5x5.dic"
    output = subprocess.run(["pdist", "stats", path, "--format", "json", *options.split()],
                            check=True, capture_output=True).stdout
    assert pdist.mean(pdist.read(path), rule, **settings) == Fraction(json.loads(output)["mean"])


@pytest.mark.parametrize("options, settings", [([], {}), (["--seed", "5"], {"seed": 5})])
def test_seeded_run_matches_cli(options, settings):
    path = ROOT / "tests/bench/dense-8x8.dic"
    output = json.loads(subprocess.check_output(["pdist", "run", path, "--format", "json",
                                                 *options]))
    run = pdist.run(pdist.read(path), **settings)
    assert run.pivots == tuple(map(tuple, output["pivots"]))
    assert run.answer.value == Fraction(output["value"])


@pytest.mark.parametrize("settings, reason", [
    ({"count": "steps"}, "unknown count 'steps'; expected pivots"), ({"seed": -1}, "invalid seed"),
    ({"seed": 1.5}, "invalid seed"), ({"threads": 0}, "invalid threads"),
    ({"max_memory": "much"}, "invalid max_memory"), ({"time_limit": 0}, "positive"),
    ({"time_limit": float("nan")}, "positive"), ({"contract": "12"}, "list of labels"),
    ({"contract": [9]}, "unknown variable 9"), ({"contract": [4]}, "basic")])
def test_invalid_setting_is_rejected(example, settings, reason):
    with pytest.raises(pdist.InputError, match=reason):
        pdist.mean(example, **settings)


@pytest.mark.parametrize("call, reason", [
    (lambda p: pdist.mean(p, "kalia"), "did you mean 'kalai'"),
    (lambda p: pdist.mean(p, "dual:msw"), "dual=True"),
    (lambda p: pdist.mean(p, 3), "invalid rule"),
    (lambda p: pdist.mean([[0]]), "expected a Program"),
    (lambda p: pdist.mean(p, pdist.Rule("msw", inner="kalai")), "accept an inner rule"),
    (lambda p: pdist.Rule("msw", any_basis=True), "only to a Python function"),
    (lambda p: pdist.Rule("cbc", inner=pdist.Rule("msw", dual=True)), "inner rule cannot have"),
    (lambda p: pdist.compare(p, "msw"), "two rules"),
    (lambda p: pdist.compare(p, "msw,kalai"), '"msw", "kalai"'),
    (lambda p: pdist.distribution(p, count="calls"), "counts pivots"),
    (lambda p: pdist.probability(p, "msw", ["42"]), "pairs")])
def test_invalid_argument_is_rejected(example, call, reason):
    with pytest.raises(pdist.InputError, match=reason):
        call(example)


def assert_warns(text, call, *arguments, display_pattern=None, **settings):
    """Returns call(...), and asserts that its warning, notes, text and HTML mention `text`."""
    with pytest.warns(pdist.Note, match=text):
        result = call(*arguments, **settings)
    assert any(text in note for note in result.notes)
    assert re.search(display_pattern or text, repr(result).replace("\n  ", " "))  # notes wrap
    assert re.search(display_pattern or text, result._repr_html_())
    return result


@pytest.mark.parametrize("call", [pdist.stats, pdist.distribution, pdist.run, pdist.sample])
def test_infeasible_program_has_no_start(call):
    result = assert_warns("start: the program is infeasible", call, pdist.Program(INFEASIBLE),
                          display_pattern="No simplex rule can start|the rule did not start")
    assert (result.outcome, result.start, result.answer.status) == ("no-start", None, "infeasible")


def test_undefined_mean_raises():
    with pytest.raises(pdist.NoValueError, match="no simplex rule can start") as raised:
        pdist.mean(pdist.Program(INFEASIBLE))
    assert raised.value.cause == raised.value.result.outcome == "no-start"


def test_rule_without_start_gives_no_verdict():
    result = assert_warns("dual:msw cannot start: the dual program is infeasible", pdist.compare,
                          read_case("unbounded-1.dic"), "msw", pdist.Rule("msw", dual=True))
    assert (result.verdict, result.equivalent, result.classes) == ("no-verdict", None, (("msw",),))


@pytest.mark.parametrize("call", [pdist.mean, pdist.stats, pdist.distribution, pdist.compare,
                                  pdist.run, pdist.sample])
@pytest.mark.parametrize("rows, text", [
    ([[0, 1], [1, -1], [1, -1]], "ties in the ratio test were broken lexicographically"),
    ([[0, 1, 0], [1, -1, 1]], "the program is unbounded"), ([[0, -1], [1, -1]], "already terminal"),
    ([[0, 1], [-1, 1], [2, -1]], "after a first phase")])
def test_every_analysis_emits_warnings(call, rows, text):
    assert_warns(text, call, pdist.Program(rows),
                 display_pattern=f"{text}|status: (<b>)?{text.split()[-1]}")


def test_likely_mistakes_emit_warning(example):
    assert assert_warns("counts no rounds", pdist.mean, example, count="rounds") == 0
    assert assert_warns("leaving,entering", pdist.probability, example, "msw",
                        [(2, 4), (1, 5), (4, 6)]) == 0


def test_degenerate_refuse_rejects_ties():
    with pytest.raises(pdist.InputError) as raised:
        pdist.mean(read_case("beale.dic"), degenerate="refuse")
    assert raised.value.cause == "degenerate"


@pytest.mark.parametrize("call", [pdist.stats, pdist.distribution, pdist.run, pdist.sample])
def test_beale_cycle_is_reported(call):
    result = assert_warns("may never end", call, read_case("beale.dic"), "dantzig",
                          degenerate="least")
    assert (result.outcome, result.never_ends) == ("may-never-end", 1)
    assert result.cycle.pivots == ((5, 1), (6, 2), (1, 3), (2, 4), (3, 5), (4, 6))
    with pytest.raises(pdist.NoValueError, match="may never end"):
        pdist.mean(read_case("beale.dic"), "dantzig", degenerate="least")


def test_infinitely_many_sequences():
    result = assert_warns("infinitely many", pdist.distribution, read_case("morris-3.uso"),
                          "random-edge")
    assert (result.outcome, result.sequences, result.can_cycle) == ("infinitely-many", None, True)


def test_too_many_sequences():
    program = read_benchmark("dense-12x12.dic")
    result = assert_warns("too many", pdist.distribution, program, max_memory=2**28)
    assert (result.outcome, result.sequences) == ("too-many", None)


def test_unproved_top_sequences_are_flagged():
    result = assert_warns("not proved", pdist.distribution, create_cube(12), "random-edge",
                          most_probable=1,
                          max_memory=2**24)
    assert not result.is_certain
    assert result.sequences[0][1] == 1 - result.left_out == Fraction(1, 479001600)


def test_fingerprint_equality_is_probabilistic():
    result = assert_warns("not certain", pdist.compare, create_cube(11), "random-edge",
                          "random-edge")
    assert (result.verdict, result.total_variation) == ("probably-equal", None)
    assert result.error_bits >= 100


def test_sequences_support_indexing_and_truncation():
    result = pdist.distribution(create_cube(5), "random-edge")
    assert len(dict(result.sequences)) == 120
    assert result.sequences[-1] == result.sequences[100:][19]
    assert "90 more, left out (top=0 shows all)" in repr(result)
    assert len(set(map(len, repr(result).splitlines()[:33]))) == 1
    assert "left out" not in repr(pdist.distribution(create_cube(5), "random-edge", top=0))
    with pytest.raises(IndexError):
        result.sequences[120]


def test_sample_is_labelled_inexact(example):
    estimate = pdist.sample(example, "kalai", 2000)
    assert (estimate.runs, estimate.least, estimate.most) == (2000, 3, 4)
    assert (estimate.sample_mean - Fraction(13, 4))**2 < 16 * estimate.squared_error
    assert "sampled, not exact" in repr(estimate)


def test_run_returns_solution():
    diet = pdist.run(pdist.read(ROOT / "tests/data/diet.lp")).answer
    assert diet.coordinates == (("bread", 3, None), ("milk", 1, None))
    assert sum(m.bound * m.value for m in diet.multipliers) == diet.value == 9
    roads = pdist.parse("minimize\nA slow 4\nA fast 1\nB via 1 A 1\nB direct 4\n", "mdp")
    assert pdist.run(roads).answer.policy == (("A", "fast", 2, 1), ("B", "via", 1, 2))
    square = pdist.run(pdist.parse("00 11\n10 01\n11 10\n01 00\n"))
    assert (square.sink, square.answer) == ("01", None)


@pytest.mark.parametrize("call", [pdist.distribution, pdist.compare, pdist.run, pdist.mean])
def test_user_text_is_escaped(call):
    program = pdist.parse("nonbasis: <b>$x$\nbasis: &<i>\n0 1\n1 -1\n")
    rules = [pdist.Rule("msw", name="<script>")] * (2 if call is pdist.compare else 1)
    page = call(program, *rules)._repr_html_()
    assert "<script>" in html.unescape(page)
    assert call is pdist.mean or "&<i>" in html.unescape(page)
    assert not any(tag in page for tag in ("<script>", "<b>$", "<i>"))


def test_notebook_displays_html_table(example):
    from IPython.core.formatters import DisplayFormatter
    for result in pdist.stats(example), pdist.compare(example), pdist.explain(example):
        mime_bundle, _ = DisplayFormatter().format(result)
        assert "<table>" in mime_bundle["text/html"]
        assert mime_bundle["text/plain"] == repr(result)


def test_long_value_repr_is_truncated():
    assert "5001 characters" in repr(pdist.results.value_of(
        Fraction(10**5000), vars(pdist.mean(create_cube(1)))))


def test_most_probable_suppresses_enumeration_warning():
    result = pdist.compare(create_cube(11), "random-edge", "bland", most_probable=3)
    assert len(result.sequences) >= 3
    for notes in result.notes, *(result.notes for result in result.results):
        assert not any("not listed" in note or "most_probable" in note for note in notes)


def test_warning_has_cause():
    assert [note.cause for note in pdist.mean(read_case("beale.dic")).notes] == ["ties"]


def test_start_without_phase_one_is_displayed_without_warning():
    result = pdist.stats(pdist.read(ROOT / "docs/examples/machine.mdp"))
    assert (result.notes, "starts from the basis" in repr(result)) == ((), True)


def test_oversized_limits_are_clamped(example):
    assert pdist.distribution(example, most_probable=2**40, threads=1000, max_memory=2**63 - 1,
                              time_limit=float("inf"), contract=set()).mean == Fraction(10, 3)


def test_labels_with_punctuation_are_accepted():
    program = pdist.parse('nonbasis: "a b" "c,d"\nbasis: "(e)"\n0 1 1\n1 -1 -1\n')
    assert pdist.probability(program, "msw", [("(e)", "c,d")], contract=["a b", "a b"]) == 1


def test_rule_count_limit_is_256(example):
    result = pdist.compare(example, ["msw", "kalai"] * 20)
    assert list(map(len, result.classes)) == [20, 20]
    assert "kalai #40" in repr(result) and "kalai #40" in result._repr_html_()
    with pytest.raises(pdist.InputError, match="too many rules"):
        pdist.compare(example, ["msw"] * 257)


def test_sample_warns_of_nontermination():
    assert_warns("use pdist.stats for the exact value", pdist.sample, read_case("morris-3.uso"),
                 "random-edge", 5)


def test_prefix_probability(example):
    assert pdist.probability(example, "kalai", SHORT[:2], prefix=True) == 1
    assert pdist.probability(example, "kalai", SHORT[:2]) == 0
    assert pdist.probability(example, "kalai", LONG[:3], prefix=True) == Fraction(1, 4)
    assert pdist.probability(example, "kalai", [], prefix=True) == 1


@pytest.mark.parametrize("rules", [("random-edge", "bland"), ("bland", "bland", "random-edge")])
def test_verdict_only_uses_witness_prefix(rules):
    cube = create_cube(14)
    result = pdist.compare(cube, rules, only="verdict")
    assert (result.verdict, result.proof, result.total_variation) == ("different", "witness", None)
    names, pivots, probabilities = result.witness_prefixes[0]
    assert len(pivots) == 1
    assert probabilities == tuple(pdist.probability(cube, name.split()[0], pivots, prefix=True)
                                  for name in names)
    assert pickle.loads(pickle.dumps(result)) == result


def test_sampled_distance_is_labelled_inexact(example):
    result = pdist.compare(example, sample=500)
    sampled = result.total_variation_sampled
    assert sampled.lower < Fraction(1, 12) < sampled.upper
    assert (sampled.runs, "sampled, not exact" in repr(result)) == (500, True)


def test_verdict_survives_timeout():
    with pytest.raises(pdist.LimitError, match="verdict was computed before the limit") as raised:
        pdist.compare(create_cube(14), "random-edge", "bland", sample=10**9, time_limit=1)
    assert raised.value.result.equivalent is False
