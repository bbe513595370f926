"""The Python examples of the manual and the notebook of release 1.2.0, with their exact values."""
from fractions import Fraction
from pathlib import Path

import pytest

import pdist

CASES = Path(__file__).resolve().parents[2] / "cases"


@pytest.fixture
def program():
    return pdist.Program([[0, -1, 3, -1], [1, 2, -1, -1], [2, 1, -1, 0], [2, -1, 0, 0]])


def run_msw(run, d, fixed):
    columns = run.open_columns(d, fixed)
    if not columns:
        return d
    e = run.choose(columns)
    d = run.call(d, fixed | {e})
    if run.is_terminal(d, fixed):
        return d
    return run.call(run.pivot(d, e), fixed)


def run_round_robin(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    last = run.recall(d, 0)
    e = min(run.improving_columns(d, fixed), key=lambda j: (j <= last, j))
    return run.call(run.remember(run.pivot(d, e), e), fixed)


def run_best_of_two(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    columns = run.improving_columns(d, fixed)
    drawn = [run.choose(columns), run.choose(columns)]
    e = max(drawn, key=lambda j: run.entry(d, pdist.OBJECTIVE, j))
    return run.call(run.pivot(d, e), fixed)


def run_random_edge(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    return run.call(run.pivot(d, run.choose(run.improving_columns(d, fixed))), fixed)


def test_analyses_return_documented_values(program):
    assert pdist.mean(program, "kalai") == Fraction(13, 4)
    comparison = pdist.compare(program, "msw", "kalai")
    assert (comparison.verdict, comparison.total_variation) == ("different", Fraction(1, 12))
    assert dict(pdist.distribution(program, "msw").sequences) == {
        ((4, 2), (5, 1), (6, 4)): Fraction(2, 3), ((4, 2), (5, 1), (6, 3), (3, 4)): Fraction(1, 3)}
    assert pdist.explain(program, "msw", "kalai").prefix == ((4, 2), (5, 1))
    cells = pdist.sweep("klee-minty", "dantzig", size=range(2, 5)).values
    assert [cell.mean for cell in cells] == [3, 7, 15]


def test_documented_rules_equal_built_in_rules(program):
    assert pdist.compare(program, run_msw, "msw").verdict == "equal"
    cube = pdist.read(CASES / "klee-minty-4.dic")
    assert pdist.compare(cube, run_round_robin, "cunningham").verdict == "equal"


def test_notebook_returns_released_values(program, tmp_path):
    """The notebook stores no output, so the expected values are those of release 1.2.0."""
    rule = pdist.Rule(run_best_of_two, name="best_of_two", needs_numbers=True)
    assert pdist.stats(program, rule).mean == Fraction(13, 4)
    assert pdist.compare(program, rule, "random-edge").verdict == "different"
    assert pdist.explain(program, rule, "random-edge").prefix == ((4, 2), (5, 1))
    cells = pdist.sweep("klee-minty", rule, "random-edge", "msw", size=range(2, 4)).values
    assert {cell.n: cell.mean for cell in cells if cell.rule == "best_of_two"} == {
        2: Fraction(5, 2), 3: Fraction(1319, 288)}
    witness = pdist.search(rule, "random-edge", goal="first-slower", size=2, tries=500)
    assert pdist.mean(witness, rule) - pdist.mean(witness, "random-edge") == Fraction(1, 2)

    path = tmp_path / "example1.dic"
    path.write_text(pdist.convert(program))
    pdist.check(path, rule, update=True)
    pdist.check(path, rule)
    with pytest.raises(pdist.CheckError, match="7/2"):
        pdist.check(path, pdist.Rule(run_random_edge, name="best_of_two"))

    assert pdist.bounds(k=range(1, 4), l=range(1, 4)).values[-1].value == Fraction(2141, 216)
    cell = pdist.beta(pdist.Rule(run_random_edge, symmetric=True), k=2, l=range(1, 4)).values[-1]
    assert pdist.mean(cell.program, run_random_edge) == cell.at_least == Fraction(3, 1)
