"""Tests of whether algorithms differ: two in pairs, or several by their ranks."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas
import scipy

from kcolorlab.core import real
from kcolorlab.experiments.columns import SPENT, column, columns, lost, numbers, require_one_problem
from kcolorlab.experiments.summaries import margin_of


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """A paired test of two algorithms. A win is a pair in which `first` has the lower value.

    Attributes:
        first, second: the label of that algorithm.
        value: the column that was compared.
        pairs: the number of pairs.
        wins, ties, losses: the number of pairs with that outcome for `first`.
        unfinished: the pairs in which a run failed, or was capped while effort was compared.
        difference: the mean of first minus second, over the pairs that have both values.
        ratio: the geometric mean of first over second, if all values are above 0.
        interval, ratio_interval: Student's t intervals, at `confidence`. NaN if any is unfinished.
        confidence: the level of the intervals, such as 0.95.
        test: "Wilcoxon signed-rank", or "sign" if any pair is unfinished.
        p_value: two-sided.
    """

    first: str
    second: str
    value: str
    pairs: int
    wins: int
    ties: int
    losses: int
    unfinished: int
    difference: float
    interval: tuple[float, float]
    ratio: float
    ratio_interval: tuple[float, float]
    confidence: float
    test: str
    p_value: float

    def __str__(self) -> str:
        unfinished = f" ({self.unfinished} with a capped or failed run)" if self.unfinished else ""
        name, size, (low, high) = "difference", self.difference, self.interval
        if self.value in SPENT and self.ratio > 0:
            name, size, (low, high) = "ratio", self.ratio, self.ratio_interval
        effect = (
            f"{name} {size:.3g} ({100 * self.confidence:g}% interval {low:.3g} to {high:.3g}); "
        )
        return (
            f"{self.first} against {self.second}, by {self.value}: lower in {self.wins}, equal "
            f"in {self.ties} and higher in {self.losses} of {self.pairs} pairs{unfinished}; "
            f"{effect * (low <= high)}p = {self.p_value:.2g} ({self.test} test)"
        )


def compare(
    table: pandas.DataFrame,
    first: Any,
    second: Any,
    value: str = "cost",
    *,
    by: str = "algorithm",
    pair: str | Sequence[str] | None = None,
    confidence: float = 0.95,
) -> Comparison:
    """Test whether two algorithms, named by their labels in the column `by`, differ in `value`.

    Runs on one graph are not independent evidence about other graphs. So with several graphs a
    pair is a graph, with each algorithm's mean over its seeds; with one graph it is a seed.
    `pair` names other columns to pair by.

    A failed run loses, and so does one that missed its target if `value` is `iterations` or
    `seconds`: the side with the smaller share of such runs wins the pair, and two sides with
    nothing else tie. The size of such a loss is unknown, so the sign test then replaces
    Wilcoxon's.
    """
    value, by = column(table, value), column(table, by)
    labels = table[by].unique().tolist()
    for label in (first, second):
        if label not in labels:
            raise ValueError(f"the table has no {by} {label!r}; it has {labels[:25]}")
    if first == second:
        raise ValueError(f"compare needs two different labels, not {first!r} twice")
    if pair is None:
        pair = "graph" if table[column(table, "graph")].nunique() > 1 else "seed"
    both = table[table[by].isin([first, second])]
    values, shares, ranks = _standings(both, value, pair, by)
    differences = (values[first] - values[second]).round(12)
    wins, losses = int((ranks[first] == 1).sum()), int((ranks[first] == 2).sum())
    unfinished = int(shares.any(axis=1).sum())
    if wins + losses == 0:
        p_value = 1.0
    elif unfinished:
        p_value = scipy.stats.binomtest(wins, wins + losses).pvalue
    else:
        p_value = scipy.stats.wilcoxon(differences[differences != 0]).pvalue
    logs = np.log((values[first] / values[second]).where((values > 0).all(axis=1)))
    sides = np.array([-1, 1]) * (np.nan if unfinished else 1)
    ends = [x.mean(skipna=False) + sides * margin_of(x, confidence) for x in (differences, logs)]
    return Comparison(
        first=str(first),
        second=str(second),
        value=value,
        pairs=len(ranks),
        wins=wins,
        ties=len(ranks) - wins - losses,
        losses=losses,
        unfinished=unfinished,
        difference=float(differences.mean()),
        interval=tuple(ends[0].tolist()),
        ratio=float(np.exp(logs.mean(skipna=False))),
        ratio_interval=tuple(np.exp(ends[1]).tolist()),
        confidence=confidence,
        test="sign" if unfinished else "Wilcoxon signed-rank",
        p_value=float(p_value),
    )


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
    by_graph = _standings(table, value, "graph", by)[2]
    graphs, count = by_graph.shape
    if min(graphs, count) < 2:
        raise ValueError(f"rank needs two graphs and two algorithms, not {graphs} and {count}")
    ranks = by_graph.mean().sort_values(kind="stable").rename("rank")
    middle = (count + 1) / 2
    spread = ((by_graph.to_numpy() - middle) ** 2).sum()
    statistic = (count - 1) * graphs**2 * ((ranks - middle) ** 2).sum() / spread if spread else 0.0
    p_value = float(scipy.stats.chi2.sf(statistic, count - 1))

    first, second = np.triu_indices(count, 1)
    error = math.sqrt(count * (count + 1) / (6 * graphs))
    pairs = pandas.DataFrame({"first": ranks.index[first], "second": ranks.index[second]})
    pairs["difference"] = (ranks.to_numpy()[second] - ranks.to_numpy()[first]).round(12)
    pairs["p_value"] = 2 * scipy.stats.norm.sf(pairs["difference"] / error)
    stepped = pairs["p_value"].sort_values() * np.arange(len(pairs), 0, -1)
    pairs["p_holm"] = stepped.cummax().clip(upper=1)
    pairs["significant"] = (pairs["p_holm"] < alpha) & (p_value < alpha)
    # A wider gap is never less significant, so each group is a stretch of the ranking.
    ends = [max(second[(first == at) & ~pairs["significant"]], default=at) for at in range(count)]
    return Ranking(
        value=value,
        alpha=alpha,
        ranks=ranks,
        by_graph=by_graph,
        statistic=float(statistic),
        p_value=p_value,
        pairs=pairs,
        groups=[
            tuple(ranks.index[place : end + 1])
            for place, (before, end) in enumerate(itertools.pairwise([0, *ends]))
            if end > max(place, before)
        ],
        critical_difference=float(scipy.stats.norm.isf(alpha / 2 / len(first)) * error),
    )


def _standings(table: pandas.DataFrame, value: str, keys: Any, by: str) -> list[pandas.DataFrame]:
    """Return the mean values, the shares of lost runs and the ranks, by `keys` and by label."""
    value, keys, by = column(table, value), columns(table, keys), column(table, by)
    require_one_problem(table, list({"graph"} & set(table)))
    row, groups = pandas.factorize(table.set_index(keys).index, use_na_sentinel=False)
    place, labels = pandas.factorize(table[by], use_na_sentinel=False)
    runs = pandas.DataFrame({"value": numbers(table, value), "lost": lost(table, value)})
    means = runs.groupby([row, place]).mean().unstack()
    shares, counted = means["lost"], means["value"].mask(means["lost"] == 1, 0).round(12)
    for absent, cause in ((shares, "was not run"), (counted, f"has no {value}")):
        for group, label in np.argwhere(absent.isna()):
            raise ValueError(f"{labels[label]} {cause} on the {keys[0]} {groups[group]}")
    # The share of lost runs decides, and the value breaks its ties.
    ranks = (shares.rank(axis=1, method="dense") * len(labels) + counted.rank(axis=1)).rank(axis=1)
    axes = groups.set_names(keys), labels.rename(by)
    return [pandas.DataFrame(each.to_numpy(), *axes) for each in (means["value"], shares, ranks)]
