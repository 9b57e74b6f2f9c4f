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
    cost = runs[value].astype(float).where(solved)
    spread = summarize(runs[by].assign(cost=cost), "cost", by=by).set_index(by)
    median = cost.fillna(np.inf).groupby([runs[key] for key in by], sort=False).median()
    capped = (~solved).groupby([runs[key] for key in by], sort=False).sum()
    return pandas.DataFrame(
        {
            "runs": spread["runs"],
            "capped": capped,
            f"{value}_min": spread["min"],
            f"{value}_max": spread["max"],
            f"{value}_mean": spread["mean"].fillna(np.inf),
            f"{value}_median": median,
            f"{value}_dev": spread["std"],
            f"{value}_confidence": spread["ci_high"] - spread["mean"],
        },
        index=spread.index,
    )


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
