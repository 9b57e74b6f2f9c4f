"""The share of runs, or of graphs, that an algorithm finishes within a budget."""

import math
from collections.abc import Sequence

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from kcolorlab.core import real, whole
from kcolorlab.experiments.columns import column, is_plain, lost, numbers, unit_of
from kcolorlab.kit import Array
from kcolorlab.plot.redrawing import drawing_on, remember
from kcolorlab.plot.run_columns import axis_name, ratios_to, series, with_steps
from kcolorlab.plot.style import as_text, legend_of_series, plain_log_x, series_style


def time_to_target(
    table: pandas.DataFrame,
    *,
    x: str = "seconds",
    target: float | None = None,
    by: str | Sequence[str] = "algorithm",
    log: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Plot the share of each group's runs that reached their target within `x`.

    `x` is "seconds" or "iterations". Runs that were capped or failed stay in the total, so
    their curve ends below 100%. With `target`, a cost, the times are read from the traces, and the
    sweep needs no target of its own.
    """
    x = unit_of("time_to_target", x)
    goal = "the target"
    if target is None:
        column(table, x)
        if "success" not in table:
            raise ValueError("the sweep had no target; give it one, or pass target= and traces")
        runs = data = table[~np.isnan(numbers(table, "success"))]
        costs = np.where(numbers(runs, "success") == 1, numbers(runs, x), np.inf)
    else:
        data = with_steps(table)
        when = data["trace_iteration" if x == "iterations" else "trace_seconds"]
        if is_plain(data).all():
            goal = f"{whole('target', target, 1)} colors"
        else:
            goal = f"{axis_name(data, 'cost')} {real('target', target, -math.inf):,.10g}"
        reached = data["trace_cost"] <= target
        if "max_seconds" in data:
            reached &= ~(data["trace_seconds"] > numbers(data, "max_seconds"))
        when = when.where(reached, np.inf)
        runs = data.drop_duplicates("run")
        costs = when.groupby(data["run"], sort=False).min().to_numpy(float)
    groups = series(runs, by)
    spent = np.append(numbers(runs, x), costs)
    spent = spent[np.isfinite(spent) & (spent > 0)]
    start, end = (spent.min(), spent.max()) if len(spent) else (1, 1)
    start, end = (start / 1.5, end * 1.2) if log else (0, end * 1.03)

    ax = drawing_on(ax)
    for label, rows in groups:
        reached = np.isfinite(costs[rows]).sum()
        _staircase(ax, costs[rows], start, end, label + f" ({reached} of {len(rows)})")
    if log:
        plain_log_x(ax, end / start)
    ax.set(xlim=(start, end), xlabel=x, ylabel=f"runs that reached {goal}")
    legend_of_series(ax, by)
    return remember(ax, "time_to_target", data, x=x, target=target, by=by, log=log)


def performance_profile(
    table: pandas.DataFrame,
    value: str = "cost",
    *,
    by: str | Sequence[str] = "algorithm",
    ax: Axes | None = None,
) -> Axes:
    """Plot the share of graphs on which each algorithm is within a factor of the best one.

    This is the profile of Dolan and Moré. An algorithm's `value` on a graph is the median of
    its runs, and lower is better. A failed run counts as infinite, and so does one that missed
    its target if `value` is "seconds" or "iterations". No iterations count as one. Where the best
    cost is below 0, the ratio is 1 + gap / |best|; where it is 0, only 0 is within any ratio.
    """
    value = column(table, value)
    costs, name = numbers(table, value), axis_name(table, value)
    if value == "iterations":
        costs = np.maximum(costs, 1)
    costs = np.where(lost(table, value) | np.isnan(costs), np.inf, costs)
    if value != "cost" and (costs <= 0).any():
        raise ValueError(f"a performance profile divides by {value}, which must be above 0")
    graphs = table[column(table, "graph")].to_numpy()
    groups = series(table, by)
    medians = pandas.concat(
        [pandas.Series(costs[rows]).groupby(graphs[rows]).median() for _, rows in groups], axis=1
    )
    for (label, _), absent in zip(groups, medians.isna().to_numpy().T, strict=True):
        if absent.any():
            raise ValueError(f"{label} was not run on {medians.index[absent][0]}")
    found = medians.to_numpy()
    ratios = np.where(np.isinf(found), np.inf, ratios_to(found.min(axis=1, keepdims=True), found))
    widest = ratios[np.isfinite(ratios)].max(initial=1.01)
    end = widest**1.08

    ax = drawing_on(ax)
    for (label, _), own in zip(groups, ratios.T, strict=True):
        _staircase(ax, own, 1, end, label)
    if widest > 4:
        plain_log_x(ax, end)
    ax.set_xlim(1, end)
    ax.set(xlabel=f"{name}, as a ratio to the best", ylabel="graphs within the ratio")
    legend_of_series(ax, by)
    return remember(ax, "performance_profile", table, value=value, by=by)


def _staircase(ax: Axes, costs: Array, start: float, end: float, label: str) -> None:
    moments = np.unique([start, *costs[(costs > start) & (costs < end)], end])
    shares = np.searchsorted(np.sort(costs), moments, side="right") / len(costs)
    ax.step(moments, shares, where="post", label=as_text(label), **series_style(len(ax.lines)))
    ax.set_ylim(-0.03, 1.03)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
