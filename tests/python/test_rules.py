"""Rules that are Python functions."""
import gc
import random
import sys
import threading
import traceback
import weakref
from fractions import Fraction

import pytest

import pdist
import python_rules as custom
from pdist import Rule
from support import ROOT, read_case, create_klee_minty, create_cube

CASES = ["example1.dic", "dense-5x5.dic", "degenerate-1.dic", "many-optima-1.dic",
         "unbounded-1.dic", "klee-minty-far-4.dic"]


def call_kalai(run, d, fixed):
    return run.call_procedure(custom.kalai, d, fixed)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("rule, built_in", [
    (custom.msw, "msw"), (Rule(custom.msw, idle_columns=True), "msw"), (custom.kalai, "kalai"),
    (call_kalai, "kalai"), (custom.weighted_edge, "random-edge"), (custom.dantzig, "dantzig"),
    (custom.rejecting_edge, "random-edge"), (custom.greatest_improvement, "greatest-improvement"),
    (custom.zadeh, "zadeh"), (Rule(custom.criss_cross, any_basis=True), "criss-cross"),
    (Rule(custom.cbc, any_basis=True, inner="kalai"), Rule("cbc", inner=custom.kalai))])
def test_python_rule_matches_c_rule(name, rule, built_in):
    assert pdist.compare(read_case(name), rule, built_in).verdict == "equal"


def test_python_rule_works_in_every_engine_and_analysis(example):
    assert pdist.mean(example, custom.kalai, engine="tree") == Fraction(13, 4)
    assert pdist.probability(example, custom.msw, [(4, 2), (5, 1), (6, 4)]) == Fraction(2, 3)
    assert pdist.run(example, custom.msw, seed=3).pivots == pdist.run(example, seed=3).pivots
    assert pdist.sample(example, custom.msw, 50, threads=4) == pdist.sample(example, "msw", 50)
    morris = read_case("morris-3.uso")
    assert pdist.mean(morris, custom.msw) == pdist.mean(morris, "msw")


def test_repeated_rounds_are_counted():
    """The coupon collector needs 3 (1 + 1/2 + 1/3) draws."""
    assert pdist.mean(create_cube(3), custom.rejecting_edge, count="rounds") == Fraction(11, 2)


def test_python_rule_can_jump(example):
    mdp = pdist.read(ROOT / "tests/data/processes/random-4x3.mdp")
    rule = Rule(custom.howard, jumps=True)
    assert pdist.compare(mdp, rule, "howard").verdict == "equal"
    assert pdist.mean(mdp, rule, count="rounds") == 3
    with pytest.raises(pdist.RuleError, match=r"without Rule\(..., jumps=True\)$"):
        pdist.mean(mdp, custom.howard)
    with pytest.raises(pdist.InputError, match="expected an MDP"):
        pdist.mean(example, rule)


def test_sets_larger_than_64_variables():
    wide = pdist.Program([[0, *range(1, 81)], [1] + [-1] * 80])
    assert pdist.mean(wide, custom.random_edge) == sum(Fraction(1, k) for k in range(1, 81))


def test_call_depth_exceeds_recursion_limit():
    limit = sys.getrecursionlimit()
    assert pdist.mean(create_klee_minty(14), custom.dantzig) == 2**14 - 1
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize("kind", [KeyError, KeyboardInterrupt, SystemExit, StopIteration])
@pytest.mark.parametrize("call", [pdist.mean, pdist.run, lambda p, r: pdist.compare(p, "msw", r)])
def test_exception_propagates_with_traceback(example, call, kind):
    exception = kind("mine")

    def raise_exception():
        raise exception from ZeroDivisionError()

    def rule(run, d, fixed):
        return raise_exception() if len(fixed) == 2 else custom.msw(run, d, fixed)

    with pytest.raises(kind) as raised:
        call(example, rule)
    assert raised.value is exception
    assert isinstance(exception.__cause__, ZeroDivisionError)
    assert [frame.name for frame in traceback.extract_tb(exception.__traceback__)][-2:] == [
        "rule", "raise_exception"]


def test_exception_propagates_from_deep_call():
    def rule(run, d, fixed):
        return 1 / 0 if run.is_terminal(d, fixed) else custom.dantzig(run, d, fixed)

    with pytest.raises(ZeroDivisionError):
        pdist.mean(create_klee_minty(13), rule)


def test_direct_infinite_recursion_raises():
    def rule(run, d, fixed):
        return rule(run, d, fixed) if run.is_terminal(d, fixed) else custom.dantzig(run, d, fixed)

    with pytest.raises(RecursionError):
        pdist.mean(create_klee_minty(11), rule)


def test_abandoned_replay_is_invisible_to_rule(example):
    def catch_exception(run, d, fixed):
        try:
            return custom.msw(run, d, fixed)
        except Exception:
            pytest.fail("the rule saw an exception")

    def catch_base_exception(run, d, fixed):
        try:
            return custom.msw(run, d, fixed)
        except BaseException:
            return d

    for rule in catch_exception, catch_base_exception:
        assert pdist.probability(example, rule, [(4, 2), (5, 1), (6, 4)]) == Fraction(2, 3)


def test_contract_violation_has_rule_traceback(example):
    def rule(run, d, fixed):
        return run.pivot(d, 1) if fixed else run.call(d, {3})

    with pytest.raises(pdist.RuleError, match="column 1, which is not improving") as raised:
        pdist.mean(example, rule)
    assert traceback.extract_tb(raised.value.__traceback__)[-1].name == "rule"


@pytest.mark.parametrize("rule, kind, reason", [
    (lambda run, d, fixed: None, pdist.RuleError, "returned None"),
    (lambda run, d, fixed: d, pdist.RuleError, "not terminal"),
    (lambda run, d, fixed: run.call(d, fixed), pdist.RuleError, "loops"),
    (lambda run, d, fixed: run.choose(()), pdist.RuleError, "empty set"),
    (lambda run, d, fixed: run.call_inner(d, fixed), pdist.RuleError, "no inner rule"),
    (lambda run, d, fixed: run.exchange(d, 4, 2), pdist.RuleError, "non-simplex operation"),
    (lambda run, d, fixed: run.choose([1, 1, 2]), ValueError, "duplicate variable 1"),
    (lambda run, d, fixed: run.call(d, {7}), ValueError, "variable 7: expected 0 to 6"),
    (lambda run, d, fixed: run.choose_weighted([0.5, 0.5]), TypeError, "invalid weight 0.5"),
    (lambda run, d, fixed: run.count("pivots"), ValueError, "'rounds'"),
    (lambda run, d, fixed: run.pivot(d, None), TypeError, "invalid variable None"),
    (lambda run, d, fixed: run.pivot(2, d), TypeError, "expected a basis"),
    (lambda run, d, fixed: run.pivot(d), TypeError, "expected 2 arguments"),
    (lambda run, d, fixed: run.remember(d, []), TypeError, "unhashable"),
    (lambda run, d, fixed: run.remember(d, (d,)), TypeError, "unhashable"),
    (lambda d, fixed: d, TypeError, "positional")])
def test_invalid_rule_is_reported(example, rule, kind, reason):
    with pytest.raises(kind, match=reason):
        pdist.mean(example, rule)


def test_too_many_procedures_are_reported(example):
    def rule(run, d, fixed):
        return run.call_procedure(lambda *arguments: rule(*arguments), d, fixed)

    with pytest.raises(pdist.RuleError, match="define them once"):
        pdist.mean(example, rule)


def test_stale_run_and_basis_are_rejected(example):
    saved_arguments = []

    def save_arguments(run, d, fixed):
        saved_arguments.append((run, d))
        return custom.msw(run, d, fixed)

    pdist.mean(example, save_arguments)
    old_run, old_basis = saved_arguments[0]
    for use_run in lambda: old_run.rows(old_basis), old_run.repeat, lambda: old_run.last_variable:
        with pytest.raises(pdist.RuleError, match="has returned"):
            use_run()
    for rule in lambda run, d, fixed: run.rows(old_basis), lambda run, d, fixed: old_basis:
        with pytest.raises(pdist.RuleError, match="another call"):
            pdist.mean(example, rule)
    for kind in pdist.Run, pdist.Basis:
        with pytest.raises(TypeError):
            kind()


def test_run_of_outer_call_is_rejected(example):
    def rule(run, d, fixed):
        return run.call_procedure(lambda *_: run.rows(d), d, fixed)

    with pytest.raises(pdist.RuleError, match="outer call"):
        pdist.mean(example, rule)


def test_run_is_rejected_on_another_thread(example):
    reasons = []

    def use_run(run, d):
        try:
            run.rows(d)
        except pdist.RuleError as error:
            reasons.append(str(error))

    def rule(run, d, fixed):
        thread = threading.Thread(target=use_run, args=(run, d))
        thread.start()
        thread.join()
        return custom.dantzig(run, d, fixed)

    pdist.mean(example, rule)
    assert set(reasons) == {"this run belongs to another thread"}


def test_nested_analysis_inside_rule(example):
    def rule(run, d, fixed):
        assert pdist.mean(example, custom.kalai) == Fraction(13, 4)
        return custom.dantzig(run, d, fixed)

    assert pdist.mean(example, rule) == pdist.mean(example, "dantzig")


def test_result_does_not_keep_rule_alive(example):
    rule = custom.create_rule(lambda run, d, columns: columns[0])
    rule.result = result = pdist.distribution(example, rule)
    weak_reference = weakref.ref(rule)
    del rule
    gc.collect()
    assert weak_reference() is None
    assert result.sequences[0][1] == 1


METHODS = {
    "rows": "d", "open_columns": "ds", "improving_columns": "ds", "is_terminal": "ds",
    "nearly_optimal": "ds", "leaving": "dv", "choose": "s", "choose_weighted": "s", "pivot": "dv",
    "call": "ds", "call_inner": "ds", "repeat": "", "remember": "dv", "recall": "d",
    "entry": "dxx", "entry_sign": "dxx", "step_length": "dv", "exchange": "dvv",
    "is_violated": "dv", "subprogram": "dxs", "stage": "dxs", "conclusion": "d"}


def create_fuzzed_rule(rng):
    """Returns a rule that calls methods at random, with arguments of the right types."""
    steps = iter(range(30))

    def rule(run, d, fixed):
        bases, variables = [d], range(run.last_variable + 1)
        factories = {"d": lambda: rng.choice(bases), "v": lambda: rng.choice(variables),
                     "x": lambda: rng.choice([pdist.OBJECTIVE, rng.choice(variables)]),
                     "s": lambda: rng.sample(variables, rng.randrange(3))}
        for _ in steps:
            name = rng.choice(list(METHODS))
            value = getattr(run, name)(*(factories[kind]() for kind in METHODS[name]))
            bases += [value] * isinstance(value, pdist.Basis)
        return bases[-1]
    return rule


@pytest.mark.parametrize("name", ["degenerate-1.dic", "unbounded-1.dic", "morris-3.uso"])
def test_fuzzed_rule_causes_no_internal_error(name):
    program, rng, reasons = read_case(name), random.Random(1), set()
    for _ in range(400):
        any_basis = name.endswith(".dic") and rng.random() < 0.6
        rule = Rule(create_fuzzed_rule(rng), any_basis=any_basis, inner="random-bland",
                    artificial=any_basis and rng.random() < 0.3)
        try:
            rng.choice([pdist.mean, pdist.run, pdist.distribution])(
                program, rule, contract=[1] * rng.randrange(2),
                degenerate=rng.choice(["lex", "least", "random"]) if program.rows else None)
        except pdist.Error as error:
            assert not isinstance(error, pdist.InternalError)
            reasons.add(str(error))
    assert len(reasons) > 10


def shadow_vertex(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    e = min(sorted(run.improving_columns(d, fixed)),
            key=lambda j: -run.shadow_cost(d, j) / run.entry(d, pdist.OBJECTIVE, j))
    return run.call(run.pivot(d, e), fixed)


@pytest.mark.parametrize("shadow, pivots", [(None, 15), ([-1, "-1/2", -0.5, 0], 1)])
def test_python_rule_reads_shadow_objective(shadow, pivots):
    program = read_case("klee-minty-4.dic")
    rule = Rule(shadow_vertex, takes_shadow=True, shadow=shadow)
    assert pdist.compare(program, rule, Rule("shadow-vertex", shadow=shadow)).equivalent
    assert pdist.mean(program, rule) == pivots


def test_shadow_objective_is_validated():
    program = read_case("example1.dic")
    with pytest.raises(pdist.RuleError, match="takes_shadow=True"):
        pdist.mean(program, shadow_vertex)
    for rule, shadow, message in [("msw", [0, 0, 0], "not accept"),
                                  ("shadow-vertex", [0], "3 values"),
                                  ("shadow-vertex", [1, 0, 0], "does not maximise"),
                                  ("shadow-vertex", ["1/0"], "finite number"),
                                  ("shadow-vertex", "-1 -1 -1", "list")]:
        with pytest.raises(pdist.InputError, match=message):
            pdist.mean(program, Rule(rule, shadow=shadow))


def test_python_rule_reads_coordinate_rates():
    rates = []

    def record_rates(run, d, fixed):
        rates.append([run.coordinate_rate(d, k, 2) for k in range(run.coordinate_count)])
        return d

    pdist.mean(pdist.Program([[0, -1, -1], [1, -1, -1]]), record_rates)
    assert rates[0] == [0, 1]


@pytest.mark.parametrize("tags", [(1.0, Fraction(1), 1, True), ((1.0, 2), (Fraction(1), 2)),
                                  (frozenset([(1.0,)]), frozenset([(1,)]))])
def test_equal_tags_keep_their_types(tags):
    recalled = []

    def rule(run, d, fixed):
        recalled[:] = [run.recall(run.remember(d, tag)) for tag in tags]
        return d

    pdist.mean(pdist.Program([[0]]), rule)
    assert list(map(repr, recalled)) == list(map(repr, tags))


def test_compiled_rule_is_loaded(example, coin):
    assert pdist.compare(example, coin, custom.coin).verdict == "equal"
    assert pdist.mean(example, Rule("cbc", inner=str(coin))).rule == "cbc:coin"
    with pytest.raises(pdist.InputError, match="cannot load"):
        pdist.mean(example, "./missing.so")
    with pytest.raises(pdist.InputError, match="import the rule"):
        pdist.mean(example, "./mine.py")
