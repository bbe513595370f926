"""Helper functions of the tests."""
import subprocess
import sys
import textwrap
from pathlib import Path

import pdist

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE_ROWS = [[0, -1, 3, -1], [1, 2, -1, -1], [2, 1, -1, 0], [2, -1, 0, 0]]


def read_case(name):
    return pdist.read(ROOT / "cases" / name)


def read_benchmark(name):
    return pdist.read(ROOT / "tests/bench" / name)


def create_cube(n):
    """Returns the `n`-cube, on which every order of the columns is a pivot sequence."""
    return pdist.Program([[0] + [1] * n] + [[1] + [-(i == j) for j in range(n)] for i in range(n)])


def create_klee_minty(n):
    """Returns the Klee-Minty cube of dimension `n`.

    Dantzig's rule needs 2^n - 1 pivots on it (Chvatal, Linear Programming, chapter 4).
    """
    return pdist.Program(
        [[0] + [10**(n - 1 - j) for j in range(n)]]
        + [[100**i] + [-2 * 10**(i - j) if j < i else -(i == j) for j in range(n)]
           for i in range(n)])


def run_script(text):
    """Runs `text` in a subprocess, for tests of signals, resource limits and interpreter exit."""
    return subprocess.run([sys.executable, "-B", "-c", textwrap.dedent(text)], timeout=120,
                          cwd=Path(__file__).parent, capture_output=True, text=True)
