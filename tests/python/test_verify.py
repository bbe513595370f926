"""Tests pdist.verify on logs and on solvers."""
import collections
import itertools
import json
import random
import runpy
from fractions import Fraction

import pdist
import pytest
from pdist.solver_replay import enumerate_distribution
from support import ROOT, create_cube, read_case

EXAMPLE = runpy.run_path(str(ROOT / "docs/examples/own_simplex.py"))
solve_random_facet = EXAMPLE["solve_random_facet"]
SHORT_RUN, LONG_RUN = ((4, 2), (5, 1), (6, 4)), ((4, 2), (5, 1), (6, 3), (3, 4))


def test_manual_example_passes(monkeypatch):
    monkeypatch.chdir(ROOT)
    EXAMPLE["test_random_facet_is_msw"]()


@pytest.mark.parametrize("name, probabilities", [
    ("example1.dic", (Fraction(2, 3), Fraction(3, 4))),
    ("example2.dic", (Fraction(1, 3), Fraction(1, 4)))])
def test_solver_is_proved_msw_and_not_kalai(name, probabilities):
    program = read_case(name)
    result = pdist.verify(program, "msw", solver=solve_random_facet)
    assert (result.equivalent, result.method, result.witness) == (True, "exact", None)
    result = pdist.verify(program, "kalai", solver=solve_random_facet)
    assert (bool(result), result.method) == (False, "exact")
    assert (len(result.witness.pivots), result.witness.probabilities) == (3, probabilities)


def test_solver_with_a_subset_of_the_sequences_differs(example):
    result = pdist.verify(example, solver=lambda program, rng: LONG_RUN)
    assert result.witness[1:] == (LONG_RUN, (1, Fraction(1, 3)))


def test_difference_in_a_later_sequence_is_found(example):
    runs = [SHORT_RUN, SHORT_RUN, LONG_RUN + ((4, 3),)]
    result = pdist.verify(example, solver=lambda program, rng: rng.choice(runs))
    assert result.witness[1:] == (runs[2], (Fraction(1, 3), 0))


def test_indistinguishable_rules_are_named():
    result = pdist.verify(create_cube(3), solver=solve_random_facet)
    assert result and {"kalai", "random-edge"} <= set(result.indistinguishable)
    assert "bland" not in result.indistinguishable and "pdist.search" in repr(result)


def shuffle_list(rng, items):
    rng.shuffle(items)
    return items


@pytest.mark.parametrize("draw, outcomes", [
    (lambda rng: rng.choice("abc"), "abc"),
    (lambda rng: rng.randrange(2, 11, 3), [2, 5, 8]),
    (lambda rng: rng.randint(-1, 1), [-1, 0, 1]),
    (lambda rng: tuple(shuffle_list(rng, [1, 2, 3])), itertools.permutations([1, 2, 3])),
    (lambda rng: tuple(rng.sample(range(30), 2)), itertools.permutations(range(30), 2)),
    (lambda rng: tuple(rng.sample("ab", 2, counts=[2, 1])), itertools.permutations("aab", 2))])
def test_rng_branches_uniformly(draw, outcomes):
    counts = collections.Counter(outcomes)
    assert enumerate_distribution(draw) == {
        outcome: Fraction(count, sum(counts.values())) for outcome, count in counts.items()}


def draw_by_rejection(rng):
    while (outcome := rng.randrange(4)) == 0:
        pass
    return outcome == 1


def draw_and_catch_all(rng):
    try:
        return rng.random() < 1 / 3
    except BaseException:
        return False


@pytest.mark.parametrize("draw, reason", [
    (lambda rng: rng.random() < 1 / 3, "rng.random()"), (draw_and_catch_all, "rng.random()"),
    (lambda rng: rng.getrandbits(30) % 3 == 0, "getrandbits"),
    (lambda rng: (rng.randrange(150) + rng.randrange(150)) % 3 == 0, "branches"),
    (draw_by_rejection, "branches")])
def test_solver_falls_back_to_statistics(example, draw, reason):
    def solve(program, rng):
        return LONG_RUN if draw(rng) else SHORT_RUN

    result = pdist.verify(example, "msw", solver=solve)
    assert (result.equivalent, result.method, result.runs) == (True, "statistical", 4000)
    assert any(reason in note for note in result.notes)
    assert not pdist.verify(example, "kalai", solver=solve)


@pytest.mark.parametrize("use_rng", [lambda rng: 0, lambda rng: rng.randrange(2),
                                     lambda rng: rng.random()])
def test_nondeterministic_solver_is_an_error(example, use_rng):
    other_rng = random.Random(1)

    def solve(program, rng):
        use_rng(rng)
        return solve_random_facet(program, other_rng)

    with pytest.raises(pdist.RuleError, match="not deterministic"):
        pdist.verify(example, solver=solve)


class OffByOneRandom(random.Random):
    def choice(self, items):
        return items[self.randrange(max(len(items) - 1, 1))]


class BiasedShuffleRandom(random.Random):
    def choice(self, items):
        """Swaps each item with any item, which is not a uniform shuffle."""
        items = list(items)
        for i in range(len(items)):
            j = self.randrange(len(items))
            items[i], items[j] = items[j], items[i]
        return items[0]


@pytest.mark.parametrize("rng_type, run_count", [(random.Random, 4000), (OffByOneRandom, 300),
                                                 (BiasedShuffleRandom, 4000)])
def test_biased_choice_is_rejected(rng_type, run_count):
    program, rng = create_cube(4), rng_type(1)
    result = pdist.verify(program, runs=(solve_random_facet(program, rng)
                                         for _ in range(run_count)))
    assert (result.equivalent, result.method) == (rng_type is random.Random, "statistical")


def test_impossible_run_is_located(example):
    result = pdist.verify(example, runs=[SHORT_RUN, SHORT_RUN[:2] + ((6, 5),)])
    assert (result.equivalent, result.method) == (False, "exact")
    assert vars(result.impossible) == {"line": 2, "after": SHORT_RUN[:2], "pivot": (6, 5),
                                       "is_exact": True, "possible": [(6, 4), (6, 3)]}


@pytest.mark.parametrize("format_run", [json.dumps, repr, lambda run: repr(tuple(run))])
def test_log_with_escaped_names_is_read(tmp_path, format_run):
    name = "x\u00e9\U0001d465"
    program = pdist.parse(f"max\n {name}\nst\n r: {name} <= 1\nend", format="lp")
    path = tmp_path / "runs.log"
    path.write_text(format_run([tuple(pdist.run(program).pivots[0])]), encoding="utf-8")
    assert pdist.verify(program, runs=path).runs == 1


@pytest.mark.parametrize("keywords, message", [
    ({}, "either runs"), ({"runs": [], "solver": solve_random_facet}, "either runs"),
    ({"runs": []}, "at least one run"), ({"runs": [[(4, 9)]]}, "unknown variable 9"),
    ({"runs": SHORT_RUN}, "expected pairs"), ({"solver": lambda program, rng: None}, "invalid run"),
    ({"runs": [SHORT_RUN], "alpha": 1}, "invalid alpha")])
def test_invalid_arguments_are_rejected(example, keywords, message):
    with pytest.raises(pdist.InputError, match=message):
        pdist.verify(example, **keywords)
