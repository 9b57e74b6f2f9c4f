"""Ranking several algorithms over several graphs."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas
import scipy

from kcolorlab.core import real
from kcolorlab.experiments.columns import column, lost, numbers, require_one_problem
from kcolorlab.kit import Array


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ranking:
    """The outcome of `rank`.

    Attributes:
        value: the column that the algorithms were ranked by.
        alpha: the level of significance.
        ranks: each algorithm's mean rank, the best first. The best possible is 1.
        by_graph: the ranks on each graph.
        statistic, p_value: Friedman's test of whether the algorithms differ at all.
        pairs: a row for each two algorithms, with the `difference` of their mean ranks, its
            `p_value`, Holm's correction `p_holm`, and whether it is `significant`.
        groups: the largest sets of two or more algorithms with no significant pair in them.
        critical_difference: the difference that passes even Holm's first and strictest step.
    """

    value: str
    alpha: float
    ranks: pandas.Series
    by_graph: pandas.DataFrame
    statistic: float
    p_value: float
    pairs: pandas.DataFrame
    groups: list[tuple[Any, ...]]
    critical_difference: float

    def __repr__(self) -> str:
        lines = [
            f"Mean ranks by {self.value} on {len(self.by_graph)} graphs "
            f"(Friedman's test: p = {self.p_value:.2g})",
            *(f"{mean:6.2f}  {label}" for label, mean in self.ranks.items()),
            *(
                f"Not told apart at {self.alpha:g} (Holm): {'; '.join(map(str, group))}"
                for group in self.groups
            ),
        ]
        return "\n".join(lines)


def rank(
    table: pandas.DataFrame, value: str = "cost", *, by: str = "algorithm", alpha: float = 0.05
) -> Ranking:
    """Rank the algorithms on each graph by their mean `value`, and test the mean ranks.

    Lower is better, and equals share their ranks. As in `compare`, the share of runs that
    failed, or missed their target if `value` is seconds or iterations, counts first.

    Friedman's test, corrected for ties, asks whether any differ. Only if so can a pair be
    significant: by the z test of its mean ranks, with Holm's correction for all the pairs.
    """
    if not 0 < real("alpha", alpha, 0, 1) < 1:
        raise ValueError(f"alpha must lie strictly between 0 and 1, not {alpha}")
    by_graph = _ranks_by_graph(table, column(table, value), column(table, by))
    graphs, count = by_graph.shape
    ranks = by_graph.mean().sort_values(kind="stable").rename("rank")
    middle = (count + 1) / 2
    spread = ((by_graph.to_numpy() - middle) ** 2).sum()
    statistic = (count - 1) * graphs**2 * ((ranks - middle) ** 2).sum() / spread if spread else 0.0
    p_value = float(scipy.stats.chi2.sf(statistic, count - 1))

    first, second = np.triu_indices(count, 1)
    error = math.sqrt(count * (count + 1) / (6 * graphs))
    differences = (ranks.to_numpy()[second] - ranks.to_numpy()[first]).round(12)
    p_values = 2 * scipy.stats.norm.sf(differences / error)
    corrected = _holm(p_values)
    significant = (corrected < alpha) & (p_value < alpha)
    # A wider gap is never less significant, so each group is a stretch of the ranking.
    ends = [max(second[(first == place) & ~significant], default=place) for place in range(count)]
    return Ranking(
        value=value,
        alpha=alpha,
        ranks=ranks,
        by_graph=by_graph,
        statistic=float(statistic),
        p_value=p_value,
        pairs=pandas.DataFrame(
            {
                "first": ranks.index[first],
                "second": ranks.index[second],
                "difference": differences,
                "p_value": p_values,
                "p_holm": corrected,
                "significant": significant,
            }
        ),
        groups=[
            tuple(ranks.index[place : end + 1])
            for place, (before, end) in enumerate(itertools.pairwise([0, *ends]))
            if end > max(place, before)
        ],
        critical_difference=float(scipy.stats.norm.isf(alpha / 2 / len(first)) * error),
    )


def _ranks_by_graph(table: pandas.DataFrame, value: str, by: str) -> pandas.DataFrame:
    require_one_problem(table, [column(table, "graph")])
    row, graphs = pandas.factorize(table[column(table, "graph")], use_na_sentinel=False)
    place, labels = pandas.factorize(table[by], use_na_sentinel=False)
    if min(len(graphs), len(labels)) < 2:
        raise ValueError(
            "a ranking needs at least two graphs and two algorithms, "
            f"not {len(graphs)} and {len(labels)}"
        )
    runs = pandas.DataFrame({"value": numbers(table, value), "lost": lost(table, value)})
    means = runs.groupby([row, place]).mean()
    shares = means["lost"].unstack().to_numpy()
    values = np.where(shares == 1, 0, means["value"].unstack().round(12))
    for absent, cause in ((shares, "was not run"), (values, f"has no {value}")):
        for graph, label in np.argwhere(np.isnan(absent)):
            raise ValueError(f"{labels[label]} {cause} on {graphs[graph]}")
    ranks = [
        pandas.Series(list(zip(*keys, strict=True))).rank().to_numpy()
        for keys in zip(shares, values, strict=True)
    ]
    return pandas.DataFrame(ranks, graphs.rename("graph"), labels.rename(by))


def _holm(p_values: Array) -> Array:
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)
