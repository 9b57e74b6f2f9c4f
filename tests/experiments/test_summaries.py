import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kcolorlab.experiments import compare, summarize


def runs(algorithm, iterations, *, graphs=None):
    """A run of 100 iterations is capped, and one of None has failed."""
    reasons = [{100: "iterations", None: "error"}.get(count, "target") for count in iterations]
    return pd.DataFrame(
        {
            "graph": graphs or "g",
            "algorithm": algorithm,
            "seed": range(len(iterations)),
            "iterations": np.array(iterations, float),
            "k": [{"target": 5, "iterations": 9, "error": np.nan}[each] for each in reasons],
            "reason": reasons,
            "success": [each == "target" for each in reasons],
            "capped": [each == "iterations" for each in reasons],
        }
    )


def test_the_statistics_are_the_textbook_ones():
    values = [2, 4, 4, 4, 5, 5, 7, 9]
    row = summarize(runs("a", values), "iterations", confidence=0.9).iloc[0]
    low, high = stats.t.interval(0.9, 7, 5, stats.sem(values))
    assert row[["mean", "median", "min", "max", "runs"]].tolist() == [5, 4.5, 2, 9, 8]
    assert row[["std", "ci_low", "ci_high"]].tolist() == pytest.approx([(32 / 7) ** 0.5, low, high])
    assert not row.censored


def test_capped_and_failed_runs_are_counted():
    table = pd.concat([runs("b", [10, 100, 100, None]), runs("a", [7])])
    summary = summarize(table, "iterations", by="algorithm").set_index("algorithm")
    counts = ["runs", "failed", "capped", "success_rate", "mean", "censored"]
    assert summary.loc["b", counts].tolist() == [4, 1, 2, 0.25, 70, True]
    assert summary.loc["a", ["std", "ci_low"]].isna().all()
    assert not summarize(table, "k").censored.any()
    assert summarize(table, by=[]).runs.tolist() == summarize(table, by=None).runs.tolist() == [5]
    with pytest.raises(TypeError, match="one column"):
        summarize(table, ["k", "iterations"])


def test_a_group_without_a_value_for_its_key_is_kept():
    table = pd.concat([runs("a", [1, 2]).assign(tenure=7), runs("b", [3])])
    assert summarize(table, by="tenure").runs.tolist() == [2, 1]


def test_one_graph_is_compared_seed_by_seed():
    a, b = [1, 2, 3, 4, 5, 6, 30, 8], [3, 5, 7, 9, 11, 13, 29, 8]
    found = compare(pd.concat([runs("a", a), runs("b", b)[::-1]]), "a", "b", "iterations")
    assert (found.wins, found.ties, found.losses) == (6, 1, 1)
    assert found.p_value == pytest.approx(4 / 2**7)
    assert found.difference == np.mean(a) - np.mean(b)
    assert "lower in 6, equal in 1 and higher in 1 of 8 pairs" in str(found)


def test_seeds_on_several_graphs_are_not_counted_as_more_evidence():
    graphs = ["g"] * 20 + ["h"] * 20
    table = pd.concat([runs("a", [1] * 40, graphs=graphs), runs("b", [2] * 40, graphs=graphs)])
    assert compare(table, "a", "b", "iterations").p_value == 0.5
    assert compare(table, "a", "b", "iterations", pair=["graph", "seed"]).pairs == 40
    assert compare(table, "a", "b").p_value == 1


def test_an_unfinished_run_loses_and_two_tie():
    table = pd.concat([runs("a", [500, 500, 100, 1]), runs("b", [100, None, 100, 2])])
    found = compare(table, "a", "b", "iterations")
    assert (found.wins, found.ties, found.losses, found.unfinished) == (3, 1, 0, 3)
    assert (found.test, found.p_value) == ("sign", 0.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda table: summarize(table, "iteratons"), "did you mean 'iterations'"),
        (lambda table: summarize(table, "reason"), "does not hold numbers"),
        (lambda table: summarize(table, confidence=95), "confidence"),
        (lambda table: summarize(table[:0]), "no runs"),
        (lambda table: compare(table, "a", "c"), "no algorithm 'c'"),
        (lambda table: compare(table, "a", "b"), "b was not run on the seed 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call(pd.concat([runs("a", [1, 2]), runs("b", [1])]))


def test_sweeps_and_their_statistics_need_no_matplotlib():
    script = """
import sys
sys.modules["matplotlib"] = None
import kcolorlab as kc
runs = kc.sweep([kc.generators.queen(4), kc.generators.queen(5)], ["greedy", "dsatur"])
for summary in kc.experiments.summarize, kc.experiments.rank, kc.experiments.results_table:
    assert "DSatur" in str(summary(runs))
"""
    subprocess.run([sys.executable, "-c", script], check=True)
