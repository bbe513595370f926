"""Tests resource limits, SIGINT and concurrent threads."""
import itertools
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import pdist
import python_rules as custom
from support import read_benchmark, run_script, create_cube


def loop_forever(run, d, fixed):
    while True:
        pass


@pytest.mark.parametrize("rule", ["msw", custom.msw, loop_forever])
def test_time_limit_stops_worker(rule):
    with pytest.raises(pdist.LimitError) as raised:
        pdist.stats(read_benchmark("klee-minty-far-18.dic"), rule, time_limit=0.05)
    assert raised.value.cause == "time-limit"
    for thread in threading.enumerate():
        if thread.name == "pdist":
            thread.join(60)
            assert not thread.is_alive()


def test_default_memory_limit_applies(monkeypatch):
    monkeypatch.setattr(pdist._core, "get_available_memory", lambda: 2**23)
    with pytest.raises(pdist.LimitError, match="limit of 4 MiB.*max_memory") as raised:
        pdist.stats(read_benchmark("klee-minty-far-18.dic"))
    assert raised.value.cause == "memory-limit"


def test_tags_count_toward_memory_limit():
    def store_many_tags(run, d, fixed):
        for i in itertools.count():
            run.remember(d, (i,) * 1000)
            assert i < 2000, "8 MB of tags were not counted"

    with pytest.raises(pdist.LimitError):
        pdist.mean(create_cube(2), store_many_tags, max_memory=2**22)


def test_analysis_releases_gil():
    program, tick_count = read_benchmark("klee-minty-far-18.dic"), 0
    with ThreadPoolExecutor() as pool:
        analysis = pool.submit(pdist.stats, program, time_limit=0.5)
        while not analysis.done():
            time.sleep(0.001)
            tick_count += 1
    assert isinstance(analysis.exception(), pdist.LimitError)
    assert tick_count > 10


def test_concurrent_analyses_are_correct(example):
    with ThreadPoolExecutor(4) as pool:
        means = list(pool.map(lambda rule: pdist.mean(example, rule),
                              [custom.msw, custom.kalai] * 20))
    assert means == [Fraction(10, 3), Fraction(13, 4)] * 20


@pytest.mark.parametrize("rule", ["'msw'", "python_rules.msw", "loop_forever"])
def test_sigint_cancels_analysis_and_interpreter_continues(rule):
    process = run_script(f"""
        import os, signal, threading, pdist, python_rules, support
        def loop_forever(run, d, fixed):
            while True:
                pass
        signal.signal(signal.SIGINT, signal.default_int_handler)
        program = support.read_benchmark("klee-minty-far-18.dic")
        try:
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            pdist.stats(program, {rule})
        except KeyboardInterrupt:
            for thread in threading.enumerate():
                if thread.name == "pdist":
                    thread.join(10)
                    assert not thread.is_alive()
            print(pdist.mean(support.read_case("example1.dic"), python_rules.kalai))
        """)
    assert (process.returncode, process.stdout, process.stderr) == (0, "13/4\n", "")


SLOW_CALLS = """
    mean(large, R)
    moments(large, R)
    distribution(large, R, most_probable=3)
    probability(create_klee_minty(30), R, [], engine="tree")
    compare(large, R, "random-edge")
    run(create_klee_minty(40), "dantzig")
    sample(large, R, 10**9)
    explain(large, R, "msw-permutation")
    explain(large, R, tree=True, depth=0)
    graph(large, R)
    average_over_starts(large, R)
    average_over_signs(large, R, "rsi")
    bounds(large)
    bounds(k=3000, l=3000)
    beta(R, k=range(7, 9), l=6, tries=10**6)
    search(R, "kalai", goal="gap", tries=10**12)
    search(R, goal="mean", method="anneal", size=6, tries=10**6)
    sweep("klee-minty", R, size=[24, 25], from_="far")
    sweep("random", R, size=range(1, 4), seeds=10**6)
    check(directory + "/large.dic", R, update=True)
    convert(create_klee_minty(20), "osp")
    gen("matousek", 20)
    """


def test_sigint_cancels_every_function(tmp_path):
    process = run_script(f"""
        import os, shutil, signal, threading, warnings, pdist, python_rules, support
        from pdist import *
        from support import create_klee_minty
        warnings.simplefilter("ignore")
        signal.signal(signal.SIGINT, signal.default_int_handler)
        directory = {str(tmp_path)!r}
        with open(directory + "/large.dic", "w") as file:
            file.write(gen("klee-minty", 24, from_="far").report.text)
        large = read(directory + "/large.dic")
        python_rule = Rule(python_rules.msw, name="mine", symmetric=True)
        for line in {SLOW_CALLS.split(chr(10))[1:-1]!r}:
            for R in ["msw", python_rule][:1 + ("R" in line)]:
                try:
                    threading.Timer(0.15, os.kill, (os.getpid(), signal.SIGINT)).start()
                    eval("lambda: " + line)()
                    print("returned before SIGINT:", line)
                    signal.pause()
                except KeyboardInterrupt:
                    for thread in threading.enumerate():
                        if thread.name == "pdist":
                            thread.join(20)
                            assert not thread.is_alive(), line
        print(os.listdir(directory))
        """)
    assert (process.returncode, process.stdout, process.stderr) == (0, "['large.dic']\n", "")


def test_terminal_progress_is_drawn_and_erased():
    master_fd, slave_fd = os.openpty()
    subprocess.run([sys.executable, "-c", "import pdist, warnings; warnings.simplefilter('ignore');"
                    "pdist.sweep('klee-minty', 'msw', size=24, from_='far', time_limit=1.5)"],
                   stderr=slave_fd, check=True)
    output = os.read(master_fd, 4096).decode()
    os.close(master_fd)
    os.close(slave_fd)
    assert output.startswith("\r\033[Kpdist: 1 s, ")
    assert output.endswith("0 of 1 parts\r\033[K")


def test_interpreter_exits_during_deep_recursion():
    process = run_script("""
        import threading, pdist, python_rules, support
        is_deep = threading.Event()
        def rule(run, d, fixed):
            while run.is_terminal(d, fixed):
                is_deep.set()
            return python_rules.dantzig(run, d, fixed)
        def run_analysis():
            try:
                pdist.mean(support.create_klee_minty(12), rule)
            except pdist.Error:
                pass
        threading.Thread(target=run_analysis, daemon=True).start()
        is_deep.wait()
        """)
    assert (process.returncode, process.stderr) == (0, "")
