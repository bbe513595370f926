import subprocess

import pytest


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error")
    config.addinivalue_line("filterwarnings", "ignore::pdist.Note")


@pytest.fixture
def example():
    from support import read_case
    return read_case("example1.dic")


@pytest.fixture(scope="session")
def coin(tmp_path_factory):
    from support import ROOT
    path = tmp_path_factory.mktemp("rules") / "coin.so"
    flags = subprocess.check_output(["pkg-config", "--cflags", "pdist"], text=True).split()
    subprocess.run(["cc", "-shared", "-fPIC", *flags, ROOT / "docs/examples/coin.c", "-o", path],
                   check=True)
    return path
