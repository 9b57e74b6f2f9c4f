"""Statistics of a sweep that leave no run out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas
import scipy

from kcolorlab.core import real
from kcolorlab.experiments.columns import (
    COSTS,
    column,
    columns,
    flag,
    lost,
    numbers,
    require_one_problem,
)

_COUNTS = ("runs", "failed", "capped", "success_rate")
_STATISTICS = (*_COUNTS, "mean", "std", "ci_low", "ci_high", "median", "min", "max", "censored")


def summarize(
    table: pandas.DataFrame,
    value: str = "cost",
    *,
    by: str | Sequence[str] | None = ("graph", "algorithm"),
    confidence: float = 0.95,
) -> pandas.DataFrame:
    """Return a row of statistics of the column `value` for each group of runs.

    The columns are `by`, then `runs`, `failed`, `capped`, `success_rate` (if there were
    targets), `mean`, `std` (of the sample), `ci_low` and `ci_high` (Student's t interval for
    the mean), `median`, `min`, `max` and `censored`.

    A capped run counts with the value at which it was stopped. If that is `iterations` or
    `seconds`, the group is `censored`: its figures are lower bounds on what the target takes.
    A run that failed, or had no coloring within its limits, has no cost and counts as `failed`.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.gnp(5, 1, seed=1), "greedy", seeds=3)
    >>> summarize(runs, by="algorithm")[["algorithm", "runs", "mean", "std"]]
      algorithm  runs  mean  std
    0    Greedy     3   5.0  0.0
    """
    keys, value = columns(table, by), column(table, value)
    require_one_problem(table, keys)
    if not 0 < real("confidence", confidence, 0, 1) < 1:
        raise ValueError(f"confidence must lie strictly between 0 and 1, not {confidence}")
    runs = pandas.DataFrame(
        {
            "value": numbers(table, value),
            "failed": lost(table, "cost"),
            "capped": flag(table, "capped"),
            "success": numbers(table, "success") if "success" in table else np.nan,
        }
    )
    groupers = [table[key].reset_index(drop=True) for key in keys] or [np.zeros(len(table))]
    groups = runs.groupby(groupers, sort=False, dropna=False, observed=True)
    summary = groups["value"].agg(["size", "count", "mean", "std", "median", "min", "max"])
    quantile = scipy.stats.t.ppf((1 + confidence) / 2, np.maximum(summary["count"] - 1, 1))
    margin = quantile * summary["std"] / np.sqrt(summary["count"])
    summary = summary.assign(
        runs=summary["size"],
        failed=groups["failed"].sum(),
        capped=groups["capped"].sum(),
        success_rate=groups["success"].mean(),
        ci_low=summary["mean"] - margin,
        ci_high=summary["mean"] + margin,
        censored=groups["capped"].any() & (value in COSTS),
    )
    shown = [name for name in _STATISTICS if name != "success_rate" or "success" in table]
    return summary[shown].reset_index(drop=not keys)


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
    test: str
    p_value: float

    def __str__(self) -> str:
        unfinished = f" ({self.unfinished} with a capped or failed run)" if self.unfinished else ""
        return (
            f"{self.first} against {self.second}, by {self.value}: lower in {self.wins}, equal "
            f"in {self.ties} and higher in {self.losses} of {self.pairs} pairs{unfinished}; "
            f"p = {self.p_value:.2g} ({self.test} test)"
        )


def compare(
    table: pandas.DataFrame,
    first: Any,
    second: Any,
    value: str = "cost",
    *,
    by: str = "algorithm",
    pair: str | Sequence[str] | None = None,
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
    keys = columns(table, pair)
    require_one_problem(table[table[by].isin([first, second])], list({"graph"} & set(table)))
    runs = pandas.DataFrame({"value": numbers(table, value), "lost": lost(table, value)})
    runs["pair"] = table.groupby(keys, dropna=False, observed=True).ngroup().to_numpy()
    a, b = (runs[(table[by] == x).to_numpy()].groupby("pair").mean() for x in (first, second))
    if not a.index.equals(b.index):
        raise ValueError(
            f"{first} and {second} were not run on the same {' and '.join(keys)}: "
            f"{len(a.index.symmetric_difference(b.index))} have no partner"
        )
    differences = (a["value"] - b["value"]).round(12)
    by_value = np.sign(differences).where(a["lost"] < 1, 0)
    signs = np.sign(a["lost"] - b["lost"]).where(a["lost"] != b["lost"], by_value)
    if signs.isna().any():
        raise ValueError(f"{value} is missing in {signs.isna().sum()} of the pairs")
    wins, losses = int((signs < 0).sum()), int((signs > 0).sum())
    unfinished = int((a["lost"] + b["lost"] > 0).sum())
    if wins + losses == 0:
        p_value = 1.0
    elif unfinished:
        p_value = scipy.stats.binomtest(wins, wins + losses).pvalue
    else:
        p_value = scipy.stats.wilcoxon(differences[differences != 0]).pvalue
    return Comparison(
        first=str(first),
        second=str(second),
        value=value,
        pairs=len(signs),
        wins=wins,
        ties=len(signs) - wins - losses,
        losses=losses,
        unfinished=unfinished,
        difference=float(differences.mean()) if differences.notna().any() else math.nan,
        test="sign" if unfinished else "Wilcoxon signed-rank",
        p_value=float(p_value),
    )
