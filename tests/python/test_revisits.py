"""Tests rules that return to an earlier basis, on a rule like Kalai's of 1992."""
import collections
import runpy
from fractions import Fraction

import pdist
import pytest
from support import ROOT, read_case

apply_pivot = runpy.run_path(str(ROOT / "docs/examples/own_simplex.py"))["apply_pivot"]


def run_kalai_1992(run, d, fixed):
    """Collects facets along a path, and restarts from the first visited vertex of a uniform one."""
    if run.is_terminal(d, fixed):
        return d
    basis_by_facet = {j: d for j in run.open_columns(d, fixed)}
    target_count = len(basis_by_facet) + 2
    while len(basis_by_facet) < target_count:
        d = run.pivot(d, min(run.improving_columns(d, fixed)))
        if run.is_terminal(d, fixed):
            return d
        for j in run.open_columns(d, fixed):
            basis_by_facet.setdefault(j, d)
    facet = run.choose(frozenset(basis_by_facet))
    d = run.call(basis_by_facet[facet], fixed | {facet})
    return d if run.is_terminal(d, fixed) else run.call(run.pivot(d, facet), fixed)


def enumerate_runs(dictionary, fixed, pivots=()):
    """Yields (probability, pivots, final dictionary) for that rule, without pdist's engines."""
    def get_improving(dictionary):
        return [j for j, cost in zip(dictionary[2], dictionary[0][0][1:])
                if cost > 0 and j not in fixed]

    def enter_column(dictionary, entering, pivots):
        copy = [list(part) for part in dictionary]
        return copy, pivots + (apply_pivot(*copy, copy[2].index(entering) + 1),)

    by_facet = {j: dictionary for j in dictionary[2] if j not in fixed}
    target_count = len(by_facet) + 2
    while get_improving(dictionary) and len(by_facet) < target_count:
        dictionary, pivots = enter_column(dictionary, min(get_improving(dictionary)), pivots)
        by_facet = {j: dictionary for j in dictionary[2] if j not in fixed} | by_facet
    if not get_improving(dictionary):
        yield Fraction(1), pivots, dictionary
        return
    for facet, start in by_facet.items():
        for first, prefix, end in enumerate_runs(start, fixed | {facet}, pivots):
            if get_improving(end):
                end, prefix = enter_column(end, facet, prefix)
            for second, sequence, final in enumerate_runs(end, fixed, prefix):
                yield first * second / len(by_facet), sequence, final


RULE = pdist.Rule(run_kalai_1992, revisits=True)


@pytest.mark.parametrize("engine", ["memo", "tree"])
@pytest.mark.parametrize("name", ["example1.dic", "example2.dic", "klee-minty-4.dic",
                                  "dense-5x5.dic"])
def test_distribution_matches_independent_enumeration(name, engine):
    program, expected = read_case(name), collections.Counter()
    for probability, pivots, _ in enumerate_runs((program.rows, program.basis, program.nonbasis),
                                                 frozenset()):
        expected[pivots] += probability
    assert dict(pdist.distribution(program, RULE, engine=engine).sequences) == expected
    assert pdist.mean(program, RULE, engine=engine) == sum(len(pivots) * probability
                                                           for pivots, probability
                                                           in expected.items())
    assert pdist.verify(program, RULE, runs=list(expected)[:50]).impossible is None
    assert all(pdist.replay(program, RULE, pivots).probability == expected[pivots]
               for pivots in list(expected)[:5])


def test_error_names_the_flag(example):
    with pytest.raises(pdist.RuleError, match="revisits=True"):
        pdist.mean(example, run_kalai_1992)


def test_loop_over_one_pivot_is_an_error(example):
    def repeat_pivot(run, d, fixed):
        while True:
            run.pivot(d, 2)

    with pytest.raises(pdist.RuleError, match="cycles within one call"):
        pdist.mean(example, pdist.Rule(repeat_pivot, revisits=True))


def test_vertex_count_is_not_claimed_as_a_bound():
    cell, = pdist.beta(RULE, k=2, l=2).values
    assert cell.at_most is None
