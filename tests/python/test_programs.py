"""Tests the creation of programs from matrices and files, and input errors."""
import gzip
import numbers
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest

import pdist
from support import EXAMPLE_ROWS, ROOT, read_case


def read_entry(entry):
    """Returns `entry` as pdist reads it: the optimum of a program with only that entry."""
    return get_optimum([[entry]])


def get_optimum(rows):
    return pdist.run(pdist.Program(rows)).answer.value


@pytest.mark.parametrize("entry, value", [
    (7, 7), (Fraction(-3, 4), Fraction(-3, 4)), (" -3/4", Fraction(-3, 4)),
    ("1e-3", Fraction(1, 1000)), (Decimal("0.10"), Fraction(1, 10)), (0.1, Fraction(1, 10)),
    (0.1 + 0.2, Fraction(30000000000000004, 10**17)), (1e23, 10**23),
    (5e-324, Fraction(5, 10**324)), (numpy.int8(-5), -5), (numpy.float64(0.1), Fraction(1, 10)),
    (numpy.float32(0.1), Fraction(1, 10)), (numpy.uint64(2**64 - 1), 2**64 - 1),
    pytest.param(Fraction(3**20000, 2), Fraction(3**20000, 2), id="long")])
def test_entry_is_read_exactly(entry, value):
    assert read_entry(entry) == value


@pytest.mark.parametrize("convert", [
    lambda rows: (iter(row) for row in rows), numpy.array,
    lambda rows: numpy.array(rows, dtype=float), lambda rows: numpy.array(rows, dtype=str),
    lambda rows: numpy.array(rows).view(numpy.matrix)])
def test_each_matrix_type_is_accepted(convert):
    program = pdist.Program(convert(EXAMPLE_ROWS))
    assert (program.m, program.n) == (3, 3)
    assert pdist.mean(program, "kalai") == Fraction(13, 4)


def test_sage_like_vectors_are_accepted():
    class Vector:
        def __init__(self, entries):
            self.entries = entries

        def __len__(self):
            return len(self.entries)

        def __getitem__(self, index):
            return self.entries[index]

    assert pdist.Program(map(Vector, EXAMPLE_ROWS)).rows == tuple(map(tuple, EXAMPLE_ROWS))


def test_float32_uses_its_shortest_decimal():
    assert get_optimum(numpy.array([[0.1]], dtype=numpy.float32)) == Fraction(1, 10)


def test_sage_like_numbers_are_accepted():
    """In Sage the numerator is a method, and real numbers print with 15 digits."""
    @numbers.Rational.register
    class Rational:
        def numerator(self):
            return 2

        def denominator(self):
            return 3

    @numbers.Real.register
    class Real:
        def __float__(self):
            return 1 / 3

        def __eq__(self, other):
            return other == 1 / 3

        def __str__(self):
            return "0.333333333333333"

    assert read_entry(Rational()) == Fraction(2, 3)
    assert read_entry(Real()) == Fraction(3333333333333333, 10**16)


@pytest.mark.parametrize("entry", [
    "x", "", "1 2", "1,5", "1\n2", "1\0", "# 1", None, 1j, [1], float("nan"), float("inf"),
    numpy.ma.masked])
def test_invalid_entry_has_cause_and_location(entry):
    with pytest.raises(pdist.InputError) as raised:
        pdist.Program([[0, 1, 1], [1, -1, entry]])
    assert (raised.value.cause, raised.value.place) == ("not-a-number", ("rows", 2, 3))


@pytest.mark.parametrize("rows, reason", [
    ([], "empty"), ([[]], "empty"), ([1, 2], "invalid row"), (["0 1", "1 -1"], "invalid row"),
    ([{0, 1}], "invalid row"), ([[0, 1], [1]], "rows:2:2: row has length 1"),
    ("example1.dic", "pdist.read for a file"), ([["1/0"]], "has a zero denominator"),
    ([[0] * 70000], "exceeds the limit")])
def test_invalid_shape_is_rejected(rows, reason):
    with pytest.raises(pdist.InputError, match=reason):
        pdist.Program(rows)


def test_read_accepts_cli_options(tmp_path):
    path = tmp_path / "di\udcffet.gz"
    path.write_bytes(gzip.compress((ROOT / "tests/data/diet.lp").read_bytes()))
    assert pdist.run(pdist.read(path, format="lp")).answer.value == 9
    assert pdist.run(pdist.read(path, format="lp", objective="0 1 1")).answer.value == 4
    program = pdist.read(path, format="lp", start="basis: bread milk")
    assert pdist.mean(program) == 0
    text = "Maximize\n x\nSubject To\n x <= 1000\nEnd"
    assert pdist.run(pdist.parse(text, "lp", infinity=1e3)).status == "unbounded"


def test_parse_error_has_location_and_can_be_pickled(tmp_path):
    path = tmp_path / "a.dic"
    path.write_text("0 1 1\n1 -1 x\n")
    with pytest.raises(ValueError) as raised:
        pdist.read(path)
    for error in raised.value, pickle.loads(pickle.dumps(raised.value)):
        assert (error.cause, error.place) == ("not-a-number", (str(path), 2, 6))
        assert str(error) == f"{path}:2:6: 'x' is not a number"


def test_missing_file_has_cause_unreadable(tmp_path):
    with pytest.raises(pdist.InputError, match="missing.dic") as raised:
        pdist.read(tmp_path / "missing.dic")
    assert (raised.value.cause, raised.value.place) == ("unreadable", None)


def test_reader_warning_is_emitted_and_kept_in_results():
    with pytest.warns(pdist.Note, match="relaxation") as raised:
        program = pdist.parse("Maximize\n x\nSubject To\n 2 x <= 1\nGeneral\n x\nEnd", "lp")
    assert raised[0].filename == __file__
    assert pdist.stats(program).notes == program.notes == (str(raised[0].message),)


def test_labels_map_to_variable_numbers():
    program = pdist.parse("nonbasis: 7 x\nbasis: 007\n0 1 1\n1 -1 -1\n")
    assert [program.label(v) for v in (1, 2, 3)] == [7, "x", "007"]
    assert [program.variable(label) for label in (7, "7", "x", "007")] == [1, 1, 2, 3]
    with pytest.raises(pdist.InputError) as raised:
        program.variable(1)
    assert raised.value.cause == "unknown-name"


def test_program_exposes_entries_and_labels(example):
    assert example.rows == tuple(map(tuple, EXAMPLE_ROWS))
    assert {type(entry) for row in example.rows for entry in row} == {pdist.rational.Rational}
    assert (example.basis, example.nonbasis) == ((4, 5, 6), (1, 2, 3))
    named = pdist.parse("nonbasis: y x\nbasis: s\n0 1 2\n1 -3 -4\n")
    assert dict(zip(named.nonbasis, named.rows[1][1:])) == {"y": -3, "x": -4}
    cube = read_case("morris-3.uso")
    assert (cube.rows, cube.basis, read_case("non-euclidean.chi").rows) == (None, None, None)


@pytest.mark.parametrize("name, options", [
    ("tests/data/diet.lp", {"objective": "min 0 1 1"}), ("docs/examples/machine.mdp", {}),
    ("cases/morris-3.uso", {}), ("cases/non-euclidean.chi", {})])
def test_pickled_program_needs_no_file(tmp_path, name, options):
    path = tmp_path / name.rpartition("/")[2]
    path.write_bytes((ROOT / name).read_bytes())
    program = pdist.read(path, **options)
    path.unlink()
    assert pdist.run(pickle.loads(pickle.dumps(program))) == pdist.run(program)


def test_program_from_rows_can_be_pickled():
    assert pickle.loads(pickle.dumps(pdist.Program([[0.1, "1/3"]]))).rows == (
        (Fraction(1, 10), Fraction(1, 3)),)


def get_policy(mdp):
    return [(step.action, step.value) for step in pdist.run(mdp).answer.policy]


FOREST = numpy.array([[[0.1, 0.9, 0], [0.1, 0, 0.9], [0.1, 0, 0.9]], [[1, 0, 0]] * 3])
FOREST_REWARDS = numpy.array([[0, 0], [0, 1], [4, 2]])


@pytest.mark.parametrize("create_mdp", [
    lambda: pdist.from_mdptoolbox(FOREST, FOREST_REWARDS, 0.9),
    lambda: pdist.from_mdptoolbox([rows.view(numpy.matrix) for rows in FOREST],
                                  FOREST_REWARDS.T[:, :, None].repeat(3, 2), "9/10"),
    lambda: pdist.from_mdptoolbox(FOREST * 10, [0, 0, 4], 0.9, normalize=True),
    lambda: pdist.from_quantecon(FOREST_REWARDS, FOREST.transpose(1, 0, 2), 0.9)])
def test_pymdptoolbox_forest_example(create_mdp):
    """Never cutting is best. Its three linear equations give these values."""
    assert get_policy(create_mdp()) == [("a0", Fraction(v)) for v in ("26.244", "29.484", "33.484")]


def test_quantecon_product_and_pair_forms_are_equal():
    """Puterman's two states: the second has the value -1 / (1 - 0.95)."""
    product = pdist.from_quantecon([[5, 10], [-1, -numpy.inf]],
                                   [[(0.5, 0.5), (0, 1)], [(0, 1), (0.5, 0.5)]], 0.95)
    pairs = pdist.from_quantecon([-1, 5, 10], [(0, 1), (0.5, 0.5), (0, 1)], 0.95,
                                 numpy.array([1, 0, 0]), [0, 0, 1])
    assert get_policy(product) == get_policy(pairs) == [("a0", Fraction(-60, 7)), ("a0", -20)]


def test_rounded_probabilities_emit_warning():
    with pytest.warns(pdist.Note, match="slightly less than 1"):
        pdist.from_mdptoolbox([[[1 / 3, 2 / 3], [0, 1]]], [1, 1], 0.9)


@pytest.mark.parametrize("arguments, reason", [
    (([[5], [1]], [[(0.5, 0.6)], [(0, 1)]], 0.9), "s0.a0: .* exceed 1; normalize=True"),
    (([[5], [1]], [[(0, 1)], [(-0.5, 1)]], 0.9), "s1.a0: invalid probability -0.5.* <= 1$"),
    (([[5], [1]], [[(1,)], [(0, 1)]], 0.9), "s0.a0 has length 1: expected 2"),
    (([[numpy.nan]], [[(1,)]], 0.9), "nan for the reward of s0.a0: expected a finite number"),
    (([[-numpy.inf]], [[(1,)]], 0.9), "expected an action"), (([[1]], [[(1,)]], 2), "discount"),
    (([1, 2], [(1,), (1,)], 0.9, [0, 0], [0, 0]), "s0.a0"),
    ((1, 2, 0.9), "R 1: expected an array")])
def test_invalid_arrays_are_rejected(arguments, reason):
    with pytest.raises(pdist.InputError, match=reason):
        pdist.from_quantecon(*arguments)


def test_program_repr_is_its_dictionary(example):
    assert "x4=1+2x1-x2-x3" in repr(example).replace(" ", "")
    assert "minimization problem" in pdist.read(ROOT / "tests/data/diet.lp")._repr_html_()
    assert repr(pdist.gen("random", 40)) == "a dictionary with m = 40 and n = 40"
