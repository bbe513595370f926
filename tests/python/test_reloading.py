"""The path of a compiled rule means the current contents of that file."""
import pickle
import shutil
import subprocess

import pytest

import pdist
from support import create_klee_minty

SOURCE = """
#include <pdist/rule.h>
static pdist_basis run_rule(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var entering = pdist_set_next(improving, 0);
    if (USES_LAST_COLUMN)
        PDIST_FOR_EACH (column, improving)
            entering = column;
    return pdist_call(run, pdist_pivot(run, d, entering), fixed);
}
const pdist_rule pdist_plugin = {PDIST_RULE_VERSION, 0, "mine", "", run_rule};
"""
# On the Klee-Minty cube of size 4: 2 F(5) - 1 pivots, and one.
FIRST_COLUMN_MEAN, LAST_COLUMN_MEAN = 9, 1


def compile_rule(path, uses_last_column):
    flags = subprocess.check_output(["pkg-config", "--cflags", "pdist"], text=True).split()
    subprocess.run(["cc", "-shared", "-fPIC", *flags, f"-DUSES_LAST_COLUMN={uses_last_column:d}",
                    "-xc", "-", "-o", path], input=SOURCE, text=True, check=True)


def recompile(directory, monkeypatch):
    compile_rule("mine.so", True)


def overwrite_in_place(directory, monkeypatch):
    compile_rule("other.so", True)
    shutil.copyfile("other.so", "mine.so")


def change_directory(directory, monkeypatch):
    (directory / "other").mkdir()
    monkeypatch.chdir(directory / "other")
    compile_rule("mine.so", True)


@pytest.mark.parametrize("replace_rule", [recompile, overwrite_in_place, change_directory])
def test_path_runs_new_code_and_loaded_rule_stays_valid(tmp_path, monkeypatch, replace_rule):
    program = create_klee_minty(4)
    monkeypatch.chdir(tmp_path)
    compile_rule("mine.so", False)
    old_rule = pdist.Rule("./mine.so")
    assert pdist.mean(program, "./mine.so") == FIRST_COLUMN_MEAN
    replace_rule(tmp_path, monkeypatch)
    assert pdist.mean(program, "./mine.so") == LAST_COLUMN_MEAN
    assert pdist.mean(program, old_rule) == FIRST_COLUMN_MEAN
    assert not pdist.compare(program, old_rule, "./mine.so").equivalent


def test_stale_code_is_rejected_without_temporary_directory(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))
    path = tmp_path / "mine.so"
    compile_rule(path, False)
    assert pdist.mean(create_klee_minty(4), path) == FIRST_COLUMN_MEAN
    compile_rule(path, True)
    with pytest.raises(pdist.InputError, match="restart the process"):
        pdist.mean(create_klee_minty(4), path)


def test_compiled_rule_can_be_pickled(example, coin):
    rule = pickle.loads(pickle.dumps(pdist.Rule(coin)))
    assert pdist.mean(example, rule) == pdist.mean(example, "random-edge")
