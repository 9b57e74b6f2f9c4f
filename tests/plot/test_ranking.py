import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kcolorlab as kc
from kcolorlab.experiments import rank


def table(**values):
    return (
        pd.DataFrame(values)
        .rename_axis("graph")
        .reset_index()
        .melt("graph", None, "algorithm", "k")
    )


def test_friedman_s_test_is_scipy_s_with_ties():
    values = np.random.default_rng(1).integers(0, 4, (4, 15)) + np.arange(4)[:, None] // 2
    ranking = rank(table(**dict(zip("abcd", values, strict=True))))
    assert (ranking.statistic, ranking.p_value) == pytest.approx(stats.friedmanchisquare(*values))
    assert ranking.by_graph.to_numpy().tolist() == stats.rankdata(values.T, axis=1).tolist()


def test_holm_s_steps_decide_the_bars(ax):
    runs = table(c=[3] * 8, a=[1] * 8, b=[2] * 8)
    ranking = rank(runs)
    # The standard error is 1/2, so z is 2 for neighbors and 4 for the outer pair.
    assert ranking.pairs.p_holm.tolist() == pytest.approx([0.0910, 0.00019, 0.0910], rel=0.01)
    assert ranking.groups == [("a", "b"), ("b", "c")]
    assert ranking.critical_difference == pytest.approx(2.394 / 2, rel=0.001)
    kc.plot.critical_difference(runs, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b", "c"]
    bars = [line.get_xdata().round().tolist() for line in ax.lines if line.get_linewidth() > 3]
    assert bars == [[1, 2], [2, 3]]
    assert rank(runs, alpha=0.1).groups == []


def test_equal_algorithms_are_one_group():
    ranking = rank(table(a=[1, 2], b=[1, 2], c=[1, 2]))
    assert (ranking.p_value, ranking.groups) == (1, [("a", "b", "c")])


def test_a_missed_target_ranks_last_however_cheap():
    runs = table(a=[1, 1], b=[9, 2]).rename(columns={"k": "seconds"})
    ranking = rank(runs.assign(success=[False, False, True, False]), "seconds")
    assert ranking.by_graph.to_numpy().tolist() == [[2, 1], [1.5, 1.5]]


def test_an_incomplete_table_is_refused():
    with pytest.raises(ValueError, match="b was not run on the graph 1"):
        rank(table(a=[1, 2], b=[1, 2])[:-1])
    with pytest.raises(ValueError, match="needs two graphs"):
        rank(table(a=[1], b=[2]))
