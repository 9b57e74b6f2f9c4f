"""The papers' statistics of a sweep, under the column names of the published tables."""

from collections.abc import Sequence

import numpy as np
import pandas

from kcolorlab import Result
from kcolorlab.experiments import summarize, traces

OVER_SOLVED = (
    "As in the paper, means, deviations and extremes are over the runs that reached the target. "
    "The others are counted as capped, and rank last in a median."
)


def effort(
    runs: pandas.DataFrame, by: Sequence[str], value: str = "iterations"
) -> pandas.DataFrame:
    """Return what it cost to reach the target, indexed by `by`. It is infinite if no run did."""
    by, solved = list(by), runs["success"].astype(bool)
    spent = runs[value].astype(float).where(solved)
    summary = summarize(runs[by].assign(spent=spent), "spent", by=by).set_index(by)
    keys = [runs[key] for key in by]
    table = summary[["min", "max"]].assign(
        mean=summary["mean"].fillna(np.inf),
        median=spent.fillna(np.inf).groupby(keys, sort=False).median(),
        dev=summary["std"],
        confidence=summary["ci_high"] - summary["mean"],
    )
    counts = summary[["runs"]].assign(capped=(~solved).groupby(keys, sort=False).sum())
    return counts.join(table.add_prefix(f"{value}_"))


def spread(runs: pandas.DataFrame, by: Sequence[str], **columns: str) -> pandas.DataFrame:
    """Return `name_min`, `_mean`, `_max` and `_dev` for each `name="column"`, over all runs."""
    groups = runs.groupby(list(by), sort=False)
    statistics = {"min": "min", "mean": "mean", "max": "max", "dev": "std"}
    return pandas.DataFrame(
        {
            f"{name}_{suffix}": groups[column].agg(statistic)
            for name, column in columns.items()
            for suffix, statistic in statistics.items()
        }
    )


def median_runs(runs: pandas.DataFrame, by: str) -> pandas.DataFrame:
    """Return each group's run of median iterations. Those that missed the target rank last."""
    ranked = runs.sort_values([by, "success", "iterations"], ascending=[True, False, True])
    groups = ranked.groupby(by)
    return ranked[groups.cumcount() == (groups[by].transform("size") - 1) // 2]


def descents(runs: pandas.DataFrame, by: Sequence[str]) -> pandas.DataFrame:
    """Return the iterations at which each run gained a color, and the one at which it ended."""
    gains = traces(runs).drop_duplicates(["run", "k"])
    ends = runs.assign(run=runs.index, iteration=runs["iterations"])
    steps = pandas.concat([gains, ends])[["run", *by, "iteration", "k"]].drop_duplicates()
    steps = steps.sort_values(["run", "iteration"], kind="stable")
    return steps.drop(columns="run").rename(columns={"k": "colors"})


def reaching(result: Result, k: float, value: str = "iteration") -> float:
    """Return the iteration or the time at which a run first had k colors or fewer, if ever."""
    reached = (getattr(event, value) for event in result.events if event.k <= k)
    return float(next(reached, np.nan))
