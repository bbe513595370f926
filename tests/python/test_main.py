"""`python -m pdist`, with rules in Python files."""
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support import ROOT

RULE_SCRIPT = """\
import pdist
from python_rules import coin, howard, msw

def rule(run, d, fixed):
    print("debug output")
    return coin(run, d, fixed)

def divide_by_zero(run, d, fixed):
    return 1 / 0

def loop_forever(run, d, fixed):
    open("started", "w").close()
    while True:
        pass

named = pdist.Rule(coin, name="coin")
jumping = pdist.Rule(howard, name="jumping")
outer = pdist.Rule("cbc", dual=True, inner=named)
msw_copy = pdist.Rule(msw, name="msw_copy", symmetric=True)
"""


@pytest.fixture(autouse=True)
def working_directory(tmp_path, monkeypatch, coin):
    for path in ROOT / "cases/example1.dic", ROOT / "tests/python/python_rules.py", coin:
        shutil.copy(path, tmp_path)
    (tmp_path / "mine.py").write_text(RULE_SCRIPT)
    monkeypatch.chdir(tmp_path)


def run_python_cli(command):
    return subprocess.run([sys.executable, "-B", "-m", "pdist", *command.split()], timeout=120,
                          capture_output=True, text=True)


def run_c_cli(command):
    return subprocess.run(["pdist", *command.split()], capture_output=True, text=True)


@pytest.mark.parametrize("command", [
    "compare example1.dic --rules RULE,dual:RULE,cbc:RULE --exit-code --threads 4",
    "explain example1.dic --rules msw,RULE", "dist example1.dic --rule cbc --inner RULE",
    "stats example1.dic --rule RULE --model si", "run example1.dic --rule RULE --trace",
    "graph example1.dic --rules RULE", "sweep random --size 2..3 --seeds 3 --rules RULE",
    "search --rules RULE,bland --format json", "beta --rule RULE -k 2 -l 2 --format csv"])
def test_script_rule_matches_compiled_rule(command):
    actual = run_python_cli(command.replace("RULE", "./mine.py:named"))
    expected = run_c_cli(command.replace("RULE", "./coin.so"))
    assert expected.returncode < 2
    assert actual.returncode == expected.returncode
    assert actual.stdout == expected.stdout.replace("./coin.so", "./mine.py:named")


@pytest.mark.parametrize("command", ["--help", "compare example1.dic --rules ./coin.so,msw",
                                     "stats missing.dic", "gen morris --size 3"])
def test_module_matches_c_executable(command):
    actual, expected = run_python_cli(command), run_c_cli(command)
    assert (actual.returncode, actual.stdout, actual.stderr) == (expected.returncode,
                                                                 expected.stdout,
                                                                 expected.stderr)


def test_script_rule_keeps_its_options():
    assert (run_python_cli("dist example1.dic --rule mine.py:outer").stdout
            == run_c_cli("dist example1.dic --rule dual:cbc:./coin.so").stdout != "")


def test_cli_check_and_python_check_share_files():
    recorded = run_python_cli("check --update example1.dic --rules ./mine.py")
    assert (recorded.returncode, "debug output" in recorded.stdout) == (0, False)
    assert "rule mine\n" in Path("example1.dist").read_text()
    assert run_python_cli("check . --rules ./mine.py").returncode == 0
    subprocess.run([sys.executable, "-B", "-c", "import mine, pdist; pdist.check('.', mine.rule)"],
                   check=True, capture_output=True)


def test_script_shards_are_merged():
    for shard in "12":
        run_python_cli(f"search --rules mine.py:msw_copy,kalai --tries 2000 "
                       f"--shard {shard}/2 -o {shard}")
    merged = run_python_cli("search --merge 1 2 --rules mine.py:msw_copy")
    assert "msw_copy and kalai differ on this program" in merged.stdout


@pytest.mark.parametrize("arguments, message", [
    ("--rule missing.py", "missing.py: cannot load the rule: No such file"),
    ("--rule mine.py:other", "mine.py has no function or Rule named 'other'"),
    ("--rule python_rules.py", "named 'rule'; select another with python_rules.py:NAME"),
    ("--rule broken.py", "SyntaxError"), ("--rule mine.py:divide_by_zero",
                                          "line 9, in divide_by_zero"),
    ("--rule mine.py:msw", "is reserved for a built-in rule"),
    ("--rule cbc:mine.py:outer", "invalid inner rule"),
    ("--rule mine.py -o link", "would overwrite the input")])
def test_invalid_script_is_reported(arguments, message):
    with open("broken.py", "w") as file:
        file.write("def rule(:")
    os.symlink("mine.py", "link")
    process = run_python_cli("stats example1.dic " + arguments)
    assert (process.returncode, process.stdout, message in process.stderr) == (2, "", True)


def test_missing_flag_uses_python_spelling():
    process = run_python_cli(f"stats {ROOT}/docs/examples/machine.mdp --rule mine.py:jumping")
    assert process.stderr.endswith("without Rule(..., jumps=True)\n")


def test_c_executable_suggests_python_for_script():
    process = run_c_cli("check . --rules ./mine.py:named")
    assert (process.returncode, "python3 -m pdist" in process.stderr) == (2, True)


def test_nonterminating_script_can_be_interrupted():
    command = "stats example1.dic --rule mine.py:loop_forever"
    with subprocess.Popen([sys.executable, "-B", "-m", "pdist", *command.split()],
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        while not os.path.exists("started") and child.poll() is None:
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
    assert child.returncode == -signal.SIGINT
    assert run_python_cli(command + " --time-limit 0.1").returncode == 3
