import doctest
import os
import subprocess
import sys

import compare_with_prbs
import dask_pattern
import numpy as np
import pytest
from common import PACKAGE
from dask.distributed import Client, LocalCluster

import crseq


def run_example(name, *arguments):
    command = [sys.executable, PACKAGE / "examples" / name, *arguments]
    return subprocess.check_output(command, text=True, timeout=300)


def test_chunks_from_other_processes_make_one_pattern():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert len({os.getpid(), *client.run(os.getpid).values()}) == 3

        small = dask_pattern.lazy_period(21, chunk_size=9999)
        assert small.compute().tobytes() == crseq.Generator(21).read(2**18)
        assert dask_pattern.count_ones(small).compute() == 2**20

        middle = 2**41
        across_chunks = dask_pattern.lazy_period(45)[middle - 500 : middle + 500].compute()
        assert crseq.Generator(45).locate(across_chunks.tobytes()) == 8 * (middle - 500)
        assert across_chunks.size == 1000


def test_the_dask_example_runs():
    title, *lines = run_example("dask_pattern.py").splitlines()
    assert title == "4 TiB in 65536 chunks"
    assert [float(line.split()[-2].rstrip("%")) > 50 for line in lines] == [1, 1, 0, 0]


@pytest.mark.parametrize("order", [7, 9, 11, 15, 17])
def test_the_prbs_has_maximal_length(order):
    correlation = compare_with_prbs.autocorrelation(compare_with_prbs.one_period(order, "prbs"))
    np.testing.assert_allclose(correlation * (2**order - 1), [2**order - 1] + [-1] * (2**order - 2))


def test_the_comparison_is_drawn(tmp_path):
    output = run_example("compare_with_prbs.py", tmp_path / "picture.png")
    balanced, pcr3, *_ = output.splitlines()
    assert "first half 50." in balanced or "first half 49." in balanced
    assert "first half 60.5% ones" in pcr3
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("rule", "catches_two"), [("balanced", True), ("pcr3", False)])
def test_the_claim_of_the_position_encoder_holds_at_every_place(rule, catches_two):
    """Each half of a reading fixes the other, so two wrong marks can only pass as one in each."""
    order, period = 21, 2**21
    bits = crseq.Generator(order, rule).read_array(period + 2 * order).astype(np.int32)
    windows = sum(bits[i : i + period + order] << i for i in range(order))
    second_half = np.empty(period, np.int32)
    second_half[windows[:period]] = windows[order:]
    changes = (second_half ^ second_half[np.arange(period) ^ 1 << i] for i in range(order))
    assert all(np.all(change & (change - 1)) for change in changes) == catches_two


def test_the_readme_and_the_docstring_are_true():
    readmes = [(folder / "README.md").read_text() for folder in (PACKAGE, PACKAGE.parent.parent)]
    texts = [(readme.replace("```", ""), {}) for readme in readmes]
    for text, names in [*texts, (crseq.__doc__, dict(vars(crseq)))]:
        examples = doctest.DocTestParser().get_doctest(text, names, "docs", None, 0)
        failed, attempted = doctest.DocTestRunner().run(examples)
        assert attempted and not failed


def test_the_link_figures_tell_the_rules_apart():
    rows = run_example("link_figures.py", "--order", "23").splitlines()[2:]
    figures = {row.split(" | ")[0][2:]: row.rstrip(" |").split(" | ")[1:] for row in rows}
    assert figures["span of the running sum"] == ["1,770", "705,443", "3,701"]
    assert figures["commoner bit in the worst 1,024 bits"] == ["57%", "82%", "67%"]
    rates = [float(rate[:-1]) for rate in figures["a 1% error rate, after an equaliser"]]
    assert rates == pytest.approx([1, 0.5, 1], abs=0.1)
