"""Exact analysis of randomized simplex pivot rules.

>>> import pdist
>>> program = pdist.Program([[0, -1, 3, -1], [1, 2, -1, -1], [2, 1, -1, 0], [2, -1, 0, 0]])
>>> print(pdist.mean(program, "msw"), pdist.mean(program, "kalai"))
10/3 13/4

The manual is docs/python.md in the source tree.
"""
from ._core import CONSTANT, OBJECTIVE, VERSION, Basis, Run
from .analyses import compare, distribution, mean, moments, probability, run, sample, stats
from .answer import Answer, Coordinate, Decision, Multiplier
from .arrays import from_mdptoolbox, from_quantecon
from .commands import (average_over_signs, average_over_starts, beta, bounds, check, convert,
                       explain, gen, graph, replay, search, sweep)
from .comparison import Comparison, Witness
from .display import Report
from .errors import (CheckError, Error, InputError, InternalError, LimitError, NoValueError, Note,
                     Place, RuleError)
from .pivots import Label, Pivot, Pivots
from .program import Program, parse, read
from .results import Cycle, Distribution, Estimate, Result, SeededRun, Start, Stats, Value
from .rule import Procedure, Rule, rules
from .verification import Verification, verify

__version__ = VERSION

__all__ = [
    "Program", "read", "parse", "from_mdptoolbox", "from_quantecon", "gen", "convert",
    "mean", "moments", "stats", "distribution", "probability", "compare", "run", "sample",
    "average_over_starts", "average_over_signs", "explain", "graph", "sweep", "search", "bounds",
    "beta", "check", "replay", "Report", "CheckError", "verify", "Verification",
    "Rule", "rules", "Procedure", "Run", "Basis", "OBJECTIVE", "CONSTANT",
    "Result", "Value", "Stats", "Distribution", "SeededRun", "Estimate", "Comparison", "Witness",
    "Start", "Cycle", "Answer", "Coordinate", "Multiplier", "Decision", "Label", "Pivot", "Pivots",
    "Error", "InputError", "RuleError", "LimitError", "InternalError", "NoValueError", "Place",
    "Note",
]
