"""A limit raises LimitError, and is never reported as another status."""
import random

import pytest

import pdist


def test_check_raises_limit_error(tmp_path):
    path = tmp_path / "cube.dic"
    size = 16
    rows = [[0] + [1] * size] + [[1] + [-(i == j) for j in range(size)] for i in range(size)]
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    path.with_suffix(".dist").write_text("pdist 1\nrule random-edge\nmean 16\n")
    with pytest.raises(pdist.LimitError, match="memory limit"):
        pdist.check(path, max_memory=200_000)


@pytest.mark.parametrize("analysis", [pdist.compare, pdist.graph])
def test_time_limit_applies_to_long_entries(analysis):
    generator = random.Random(1)

    def make_entry(sign):
        return sign + "1" + "".join(generator.choices("0123456789", k=89_999))

    program = pdist.Program([[make_entry("-" if i and j else "") for j in range(7)]
                             for i in range(7)])
    with pytest.raises(pdist.LimitError, match="time limit"):
        analysis(program, time_limit=0.05)
