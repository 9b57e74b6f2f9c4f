"""The papers' statistics of a sweep, under the column names of the published tables."""

from collections.abc import Sequence

import numpy as np
import pandas
import scipy

from kcolorlab import Result
from kcolorlab.experiments import traces
from kcolorlab.experiments.papers.definition import Lab

Finding = tuple[object, str]  # Whether a claim holds, and what the runs show.

DIMACS_COLUMNS = [f"{x}_{y}" for x in ("colors", "seconds") for y in ("min", "mean", "max", "dev")]


def tabulate(runs: pandas.DataFrame, by: Sequence[str], *columns: str) -> pandas.DataFrame:
    """Return a row for each group of runs. The names of the columns say what they hold.

    A name is `runs`, `solved`, `capped`, or a column of the runs with a statistic, as in
    `colors_min`. Without one it is the mean. An infinite value stands for a miss: it ranks last
    in a median, and counts in a mean only if there is no other.
    """
    runs = runs.assign(colors=runs["k"], runs=1, solved=runs.get("success", False))
    runs["capped"], keys, table = 1 - runs["solved"], [runs[key] for key in by], {}
    for name in columns:
        value, _, statistic = (name, "", "mean") if name in runs else name.rpartition("_")
        every = runs[value].groupby(keys, sort=False)
        finite = runs[value].where(runs[value] < np.inf).groupby(keys, sort=False)
        if name in ("runs", "solved", "capped"):
            table[name] = every.sum(min_count=1)
        elif statistic == "mean":
            table[name] = finite.mean().fillna(every.mean())
        elif statistic == "confidence":
            table[name] = finite.sem() * scipy.stats.t.ppf(0.975, finite.count() - 1)
        else:
            groups = every if statistic == "median" else finite
            table[name] = groups.agg("std" if statistic == "dev" else statistic)
    return pandas.DataFrame(table).reset_index().rename(columns={"hidden_k": "k"})


def effort(lab: Lab, runs: pandas.DataFrame, by: Sequence[str], *columns: str) -> pandas.DataFrame:
    """Tabulate what it cost to reach the target."""
    lab.note(
        "As in the paper, means, deviations and extremes are over the runs that reached the "
        "target. The others are counted as capped, and rank last in a median."
    )
    spent = runs[["iterations", "seconds"]].astype(float).where(runs["success"], np.inf, axis=0)
    return tabulate(runs.assign(**spent), by, *columns)


def paired(lab: Lab, runs: pandas.DataFrame, key: str, value: str) -> pandas.DataFrame:
    """Set the algorithms side by side, each with its mean cost, deviation and capped runs."""
    unit = value.rpartition("_")[2]
    runs = runs.assign(**{unit: runs[value]})
    return abreast(effort(lab, runs, [key, "algorithm"], unit, f"{unit}_dev", "capped"))


def abreast(table: pandas.DataFrame) -> pandas.DataFrame:
    """Turn a row for each key and algorithm into a row for each key, which is the first column."""
    groups = table.set_index(table.columns[0]).groupby("algorithm", sort=False)
    parts = [own.drop(columns="algorithm").add_prefix(f"{name}_") for name, own in groups]
    return pandas.concat(parts, axis=1).reset_index()


def of(value: str, *statistics: str) -> list[str]:
    """Return the names of some columns for `tabulate`."""
    return [f"{value}_{statistic}" for statistic in statistics]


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
    return steps.drop(columns="run").rename(columns={"k": "colors", "graph_seed": "sample"})


def reaching(result: Result, k: float, value: str = "iteration") -> float:
    """Return the iteration or the time at which a run first had k colors or fewer, if ever."""
    reached = (getattr(event, value) for event in result.events if event.k <= k)
    return float(next(reached, np.nan))


def on_all(passed: pandas.Series) -> Finding:
    """Return the finding that something is true of every row, and name those where it is not."""
    misses = ", ".join(map(str, passed.index[~passed]))
    shown = f"true of {passed.sum()} of {len(passed)}"
    return len(passed) and passed.all(), f"{shown}, and not of {misses}" if misses else shown


def on_most(passed: pandas.Series) -> Finding:
    return passed.mean() > 0.5, on_all(passed)[1]


def below(value: float, other: float, unit: str = "colors") -> Finding:
    first, second = (f"{x:,.0f}" if x >= 1000 else f"{x:.3g}" for x in (value, other))
    return value < other, f"{first} {unit} against {second}"
