"""Tests the examples of docs/python.md, and that Run matches its stub and pdist/rule.h."""
import ast
import doctest
import re

import pdist
from support import ROOT


def test_manual_examples_pass(monkeypatch):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(manual, {}, "python.md", "docs/python.md", 0)
    failure_count, example_count = doctest.DocTestRunner().run(examples)
    assert (failure_count, example_count > 10) == (0, True)


def test_package_docstring_example_passes():
    assert doctest.testmod(pdist) == (0, 3)


def get_public_names(names):
    return {name for name in names if not name.startswith("_")}


def test_stub_declares_all_run_methods():
    stub = ast.parse((ROOT / "src/python/pdist/_core.pyi").read_text())
    run, = (node for node in stub.body if getattr(node, "name", "") == "Run")
    assert {node.name for node in run.body} == get_public_names(dir(pdist.Run))


def test_run_exposes_all_c_rule_functions():
    header = (ROOT / "include/pdist/rule.h").read_text()
    functions = set(re.findall(r"^PDIST_API [^(;]*pdist_(\w+)\(", header, re.MULTILINE))
    c_only_names = {"empty_set", "is_abandoned", "scratch", "inner_rule"}
    expected = {name for name in functions - c_only_names if not name.startswith("set_")}
    assert expected | {"call_inner"} == get_public_names(dir(pdist.Run))
