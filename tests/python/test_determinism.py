"""Nondeterministic rules are rejected, and deterministic ones are not."""
import functools
import itertools
import random
import secrets
import subprocess
import sys
import threading
import time

import pytest

import pdist
import python_rules
from support import read_case, create_klee_minty, create_cube

RANDOM_CHOICE_SCRIPT = """
import random
def rule(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    entering = random.choice(sorted(run.improving_columns(d, fixed)))
    return run.call(run.pivot(d, entering), fixed)
"""
PRIORITY_SCRIPT = """
def rule(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    entering = min(run.improving_columns(d, fixed), key=priority.__getitem__)
    return run.call(run.pivot(d, entering), fixed)
"""


def make_rule(get_index):
    """Returns a rule that enters the improving column at index get_index(column_count)."""
    def rule(run, d, fixed):
        if run.is_terminal(d, fixed):
            return d
        columns = sorted(run.improving_columns(d, fixed))
        return run.call(run.pivot(d, columns[get_index(len(columns))]), fixed)
    return rule


COUNTER = itertools.count()
SOURCES = {"global": random.randrange, "private": random.Random(1).randrange,
           "secrets": secrets.randbelow, "counter": lambda count: next(COUNTER) % count,
           "clock": lambda count: hash(str(time.perf_counter_ns())) % count}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("analysis", [
    pdist.mean, pdist.distribution, pdist.run,
    lambda program, rule: pdist.compare(program, "bland", rule),
    lambda program, rule: pdist.mean(program, pdist.Rule("cbc", inner=rule))])
def test_one_two_way_decision_is_detected(source, analysis):
    for _ in range(10):
        with pytest.raises(pdist.RuleError, match=r"nondeterministic.*run\.choose"):
            analysis(create_cube(2), make_rule(SOURCES[source]))


def test_private_numpy_generator_is_detected():
    generator = pytest.importorskip("numpy").random.default_rng(1)
    with pytest.raises(pdist.RuleError, match="nondeterministic"):
        pdist.mean(create_cube(2), make_rule(generator.integers))


@pytest.mark.parametrize("module, function", [("random", "randrange"), ("numpy.random", "randint")])
def test_cached_draw_from_global_generator_is_detected(module, function):
    draw = getattr(pytest.importorskip(module), function)
    with pytest.raises(pdist.RuleError, match=rf"generator of {module}; .*run\.choose"):
        pdist.mean(create_cube(2), make_rule(functools.lru_cache(lambda count: draw(count))))


def test_random_tag_is_detected():
    def rule(run, d, fixed):
        index = run.recall(d)
        if index is None:
            return run.call(run.remember(d, secrets.randbelow(2)), fixed)
        return make_rule(lambda count: index % count)(run, d, fixed)

    with pytest.raises(pdist.RuleError, match="nondeterministic"):
        pdist.mean(create_cube(2), rule)


def test_random_procedure_is_detected():
    procedures = [make_rule(lambda count: 0), make_rule(lambda count: -1)]
    with pytest.raises(pdist.RuleError, match="nondeterministic"):
        pdist.mean(create_cube(2), lambda run, d, fixed:
                   run.call_procedure(secrets.choice(procedures), d, fixed))


def test_random_event_count_is_detected():
    def rule(run, d, fixed):
        run.count("rounds", secrets.randbelow(2))
        return d

    with pytest.raises(pdist.RuleError, match="nondeterministic"):
        pdist.mean(pdist.Program([[0]]), rule, count="rounds")


def test_script_with_random_choice_prints_no_result(tmp_path):
    (tmp_path / "mine.py").write_text(RANDOM_CHOICE_SCRIPT)
    (tmp_path / "square.dic").write_text("0 1 1\n1 -1 0\n1 0 -1\n")
    for options in ["stats", "--rule", "./mine.py"], ["compare", "--rules", "./mine.py,bland"]:
        result = subprocess.run([sys.executable, "-m", "pdist", *options, "square.dic"],
                                cwd=tmp_path, capture_output=True, text=True)
        assert (result.returncode, result.stdout) == (2, "")
        assert "run.choose" in result.stderr


@pytest.mark.parametrize("prelude, status", [
    ("import random; priority = random.sample(range(9), 9)", 2),
    ("import numpy; priority = numpy.random.permutation(9)", 2),
    ("from sibling import priority", 2),
    ("import random; random.seed(1); priority = random.sample(range(9), 9)", 0),
    ("import numpy; priority = numpy.arange(9)", 0)])
def test_unseeded_draw_on_import_is_detected(tmp_path, prelude, status):
    (tmp_path / "sibling.py").write_text("import random; priority = random.sample(range(9), 9)")
    (tmp_path / "mine.py").write_text(prelude + PRIORITY_SCRIPT)
    result = subprocess.run([sys.executable, "-m", "pdist", "stats", "--rule", "./mine.py", "-"],
                            input="0 1 1\n1 -1 0\n1 0 -1\n", cwd=tmp_path, capture_output=True,
                            text=True)
    assert result.returncode == status
    assert ("is nondeterministic" in result.stderr) == (status == 2)


def test_cached_draw_is_detected_beside_an_idle_thread():
    timer = threading.Timer(600, print)
    timer.start()
    try:
        while sys._current_frames()[timer.ident].f_locals.get("waiter") is None:
            time.sleep(0.001)
        with pytest.raises(pdist.RuleError, match="generator of random"):
            pdist.mean(create_cube(2), make_rule(functools.lru_cache(random.randrange)))
    finally:
        timer.cancel()
        timer.join()


def test_rare_branch_is_detected():
    for seed in range(20):
        generator = random.Random(seed)
        with pytest.raises(pdist.RuleError, match="nondeterministic"):
            pdist.mean(create_klee_minty(4), make_rule(lambda count: -(generator.random() < 0.01)))


def test_new_closures_and_tags_without_equality_are_accepted():
    """Entering the least label takes 2 F(n+1) - 1 pivots on the Klee-Minty cube."""
    least_label = make_rule(lambda count: 0)

    def with_closure(run, d, fixed):
        if run.is_terminal(d, fixed):
            return d
        d = run.pivot(d, min(run.improving_columns(d, fixed)))
        return run.call_procedure(lambda *arguments: with_closure(*arguments), d, fixed)

    def with_tag(run, d, fixed):
        return least_label(run, run.remember(d, object()), fixed)

    for rule in with_closure, with_tag:
        assert pdist.mean(create_klee_minty(6), rule) == 25


def test_draws_of_another_thread_are_accepted():
    is_done = threading.Event()

    def draw_until_done():
        while not is_done.wait(0.0001):
            random.random()

    thread = threading.Thread(target=draw_until_done)
    thread.start()
    try:
        program = read_case("dense-5x5.dic")
        assert pdist.mean(program, python_rules.msw) == pdist.mean(program, "msw")
    finally:
        is_done.set()
        thread.join()


def test_large_analysis_repeats_most_calls_once():
    calls = itertools.count()

    def rule(run, d, fixed):
        next(calls)
        return python_rules.dantzig(run, d, fixed)

    assert pdist.mean(create_klee_minty(15), rule) == 2**15 - 1
    assert 2 * 2**15 <= next(calls) < 3 * 2**15
