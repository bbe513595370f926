"""Arrays and numbers of other packages, returned rationals, and out-of-memory errors."""
import copy
import importlib.util
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import pytest
import scipy.sparse
import sympy

import pdist
from support import run_script

MATRIX_TYPES = [
    list, numpy.array, lambda rows: numpy.array(rows).view(numpy.matrix), pandas.DataFrame,
    lambda rows: pandas.DataFrame(rows).rename(columns={0: "A"}),
    lambda rows: pandas.DataFrame(rows).convert_dtypes(),
    lambda rows: [pandas.Series(row) for row in rows],
    sympy.Matrix, sympy.SparseMatrix, sympy.ImmutableMatrix, sympy.Array,
    *(getattr(scipy.sparse, f"{layout}_{kind}") for kind in ("matrix", "array")
      for layout in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil"))]
STAY, SWAP = [[1, 0], [0, 1]], [[0, 1], [1, 0]]


def get_optimum(program):
    return pdist.run(program, "dantzig").answer.value


@pytest.mark.parametrize("convert", MATRIX_TYPES)
def test_every_array_argument_accepts_every_matrix_type(convert):
    """With discount 1/2, swapping has the values 44/3 and 28/3, and staying twice the reward."""
    def make_matrix(rows):
        return convert(numpy.array(rows) if "scipy" in convert.__module__ else rows)

    assert get_optimum(pdist.Program(make_matrix([[0, 3, 2], [4, -1, -1], [3, -1, 0]]))) == 11
    transitions, reward = [make_matrix(STAY), make_matrix(SWAP)], make_matrix([[5, 10], [-1, 2]])
    assert get_optimum(pdist.from_mdptoolbox(transitions, reward, 0.5)) == 24
    by_transition = [make_matrix([[5, 0], [0, -1]]), make_matrix([[0, 10], [2, 0]])]
    assert get_optimum(pdist.from_mdptoolbox(transitions, by_transition, 0.5)) == 24
    assert get_optimum(pdist.from_quantecon(reward, transitions, 0.5)) == 24
    assert get_optimum(pdist.from_quantecon(
        pandas.Series([5, 10, -1, 2]), make_matrix(STAY + SWAP), 0.5,
        pandas.Series([0., 0., 1., 1.]), sympy.Matrix([0, 1, 0, 1]))) == 24


@pytest.mark.parametrize("reward", [
    [3, 0], pandas.Series([3, 0], index=["A", "B"]), sympy.Matrix([3, 0]), sympy.Matrix([[3, 0]]),
    scipy.sparse.coo_matrix([[3, 0]])])
def test_reward_vector_with_sympy_transitions(reward):
    half = sympy.Rational(1, 2)
    transitions = [sympy.Matrix([[half, half], [0, 1]])] * 2
    assert get_optimum(pdist.from_mdptoolbox(transitions, reward, half)) == 4


def test_data_frame_columns_keep_their_dtypes():
    frame = pandas.DataFrame({"a": [2**60 + 1], "b": numpy.float32([0.1]), "c": [True]})
    assert pdist.Program(frame).rows == ((2**60 + 1, Fraction(1, 10), 1),)


def test_permuted_pandas_labels_are_rejected():
    with pytest.raises(pdist.InputError, match="by label.*by position"):
        pdist.from_mdptoolbox([STAY], pandas.Series([1, 2], index=[1, 0]), 0.5)
    with pytest.raises(pdist.InputError, match="permutation"):
        pdist.from_mdptoolbox([pandas.DataFrame(STAY, list("ab"), list("ba"))], [1, 2], 0.5)


def test_oversized_sparse_matrix_is_rejected_before_densifying():
    with pytest.raises(pdist.InputError, match="exceeds the limit"):
        pdist.Program(scipy.sparse.coo_matrix((10**6, 10**6)))


@pytest.mark.parametrize("number, expected", [
    (sympy.Float(0.1), Fraction(1, 10)),
    (sympy.Float("0." + "1" * 30, 30), Fraction("0." + "1" * 30)),
    (numpy.array(0.1), Fraction(1, 10)), (numpy.True_, 1), (Decimal("1E+5000"), 10**5000),
    (10**5000, 10**5000), ("1/1" + "0" * 5000, Fraction(1, 10**5000)),
    (sympy.Rational(1, 10**5000), Fraction(1, 10**5000))], ids=range(8))
def test_number_types_are_exact(number, expected):
    assert pdist.Program([[number]]).rows == ((expected,),)
    assert get_optimum(pdist.from_mdptoolbox([[[1]]], [number], 0.5)) == 2 * expected


def test_long_results_print():
    value = get_optimum(pdist.Program([[Fraction(10**5000, 3)]]))
    assert str(value) == f"{value}" == "1" + "0" * 5000 + "/3"
    assert repr(3 * value) == "Fraction(1" + "0" * 5000 + ", 1)"


@pytest.mark.parametrize("third", [1 / 3, numpy.float32(1 / 3), 0.333333, Decimal("0.333334")])
@pytest.mark.parametrize("reward", [[1] * 3, numpy.ones((1, 3, 3))])
def test_float_probabilities_are_normalized(third, reward):
    assert get_optimum(pdist.from_mdptoolbox([[[third] * 3] * 3], reward, 0.99)) == 300


def test_short_decimal_probabilities_are_rejected():
    transitions, reward = [[[0.33] * 3] * 3], [1] * 3
    with pytest.raises(pdist.InputError, match="1/3 for 0.33 .* 33/100 if exact; normalize=True"):
        pdist.from_mdptoolbox(transitions, reward, 0.99)
    assert get_optimum(pdist.from_mdptoolbox(transitions, reward, 0.99, normalize=True)) == 300
    assert get_optimum(pdist.from_mdptoolbox([[[Fraction(33, 100)] * 3] * 3], reward, 1)) == 300


def test_returned_rationals_behave_as_fractions(example):
    value, expected = pdist.stats(example, "kalai").mean, Fraction(13, 4)
    for operation in (lambda x: x, lambda x: 1 - x, lambda x: x / x, lambda x: -x**2, copy.copy,
                      lambda x: divmod(x, 2), lambda x: x + 0.5, lambda x: round(x, 1), hash,
                      lambda x: Fraction(1, 2) * x, lambda x: 2**x, lambda x: x < 4,
                      sympy.sympify):
        assert operation(value) == operation(expected)
        assert repr(operation(value)) == repr(operation(expected))
    assert isinstance(value + 1, Fraction)
    assert type(pickle.loads(pickle.dumps(value))) is Fraction


def test_series_rows_with_permuted_labels_are_rejected():
    rows = [pandas.Series({"b": 0, "x": 3}), pandas.Series({"b": 4, "x": -1})]
    assert pdist.Program(rows).rows == ((0, 3), (4, -1))
    with pytest.raises(pdist.InputError, match="by label.*by position"):
        pdist.Program([rows[0], rows[1][["x", "b"]]])
    transitions = [[pandas.Series({"s": 1, "t": 0}), pandas.Series({"t": 1, "s": 0})]]
    with pytest.raises(pdist.InputError, match="by label.*by position"):
        pdist.from_mdptoolbox(transitions, [1, 2], 0.5)


def test_rounded_array_without_trailing_zeros_is_rejected():
    with pytest.raises(pdist.InputError, match="rounding error, or a termination"):
        pdist.from_mdptoolbox(numpy.array([[[0.1] * 5 + [0.48]] * 6]), [1] * 6, 0.99)


def test_operators_delegate_to_sage_stand_in(example, monkeypatch):
    class Element:
        def __init__(self, pair):
            self.pair = pair

        def __eq__(self, other):
            return self.pair == other.pair

        def __sub__(self, other):
            return (self.pair, other.pair) if isinstance(other, Element) else NotImplemented

    module = type(sys)("stand_in")
    module.Element = module.QQ = Element
    monkeypatch.setitem(sys.modules, "sage.structure.element", module)
    monkeypatch.setitem(sys.modules, "sage.rings.rational_field", module)
    mean = pdist.mean(example, "kalai")
    for value in mean, pdist.stats(example, "kalai").mean, -(-mean), copy.deepcopy(mean * 1):
        assert value == Element((13, 4)) and value != Element((3, 1))
        assert value - Element((1, 2)) == ((13, 4), (1, 2))
        assert Element((1, 2)) - value == ((1, 2), (13, 4))


@pytest.mark.skipif(not importlib.util.find_spec("sage"), reason="Sage is not installed")
def test_real_sage():
    process = run_script("""
        import pickle, pdist
        from support import EXAMPLE_ROWS
        early = pdist.stats(pdist.Program(EXAMPLE_ROWS), "kalai").mean
        from sage.all import AA, QQ, RDF, RR, SR, ZZ, Polyhedron, RealField
        from sage.all import matrix, oo, sqrt, vector
        for ring in ZZ, QQ, RR, RDF, SR, AA:
            for sparse in False, True:
                program = pdist.Program(matrix(ring, EXAMPLE_ROWS, sparse=sparse))
                assert program.rows == tuple(map(tuple, EXAMPLE_ROWS))
        mean, expected = pdist.mean(program, "kalai"), QQ(13) / 4
        for x in early, mean, 2 * mean - early, pickle.loads(pickle.dumps(early)):
            for y in expected, RR(expected), RDF(expected), SR(expected), AA(expected):
                assert x == y and y == x and not x != y and not y != x and x <= y and y <= x
                assert x + y == y + x == 2 * y and x - y == y - x == 0 and x / y == y / x == 1
            assert ZZ(3) < x < ZZ(4) and sqrt(2) < x < oo and QQ(x) == expected
            assert x + ZZ(1) == ZZ(1) + x == expected + 1 and x ** ZZ(2) == expected ** 2
            assert x * vector([4, 8]) == vector([4, 8]) * x == vector([13, 26])
        assert matrix(program.rows) == matrix(EXAMPLE_ROWS)
        assert vector(program.rows[1]) == vector(EXAMPLE_ROWS[1])
        assert Polyhedron(ieqs=program.rows) == Polyhedron(ieqs=EXAMPLE_ROWS)
        (entry,), = pdist.Program([["13/4"]]).rows
        assert entry == expected == entry and entry == mean == entry
        (wide, algebraic), = pdist.Program([[RealField(200)(1) / 3, AA(1) / 3]]).rows
        assert algebraic == QQ(1) / 3 and abs(wide - algebraic) < QQ(10)**-55
        half = QQ(1) / 2
        transitions = [matrix([[half, half], [0, 1]])]
        for reward in vector([3, 0]), matrix([[3, 0]]):
            assert pdist.run(pdist.from_mdptoolbox(transitions, reward, half)).answer.value == 4
        """)
    assert process.returncode == 0, process.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.parametrize("text, extension", [
    (r'("1" + " -1" * 1999 + "\n") * 2000', "dic"), (r'("1e1000 " * 700 + "\n") * 700', "dic"),
    (r'"max\n" + "".join(f"s{k} a 1\n" for k in range(2000))', "mdp")])
def test_out_of_memory_raises_limit_error(text, extension):
    process = run_script(f"""
        import resource, pdist
        resource.setrlimit(resource.RLIMIT_AS, (250 << 20, 250 << 20))
        try:
            pdist.parse({text}, "{extension}")
        except pdist.LimitError as error:
            print(error.cause)
        print(pdist.parse("0 1\\n1 -1\\n").m)
        """)
    assert (process.stdout, process.stderr) == ("out-of-memory\n1\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.parametrize("megabytes", [110, 130, 160])
def test_limit_near_required_memory_does_not_abort(megabytes):
    """The dictionary needs about 75 MB, and a malloc arena for the reader's thread 128 MB."""
    process = run_script(f"""
        import resource, pdist
        resource.setrlimit(resource.RLIMIT_AS, ({megabytes} << 20, {megabytes} << 20))
        try:
            print(pdist.parse(("1" + " -1" * 899 + "\\n") * 900, "dic").m)
        except pdist.LimitError as error:
            print(error.cause)
        """)
    assert process.stdout in ("899\n", "out-of-memory\n"), process.stderr
