"""Cost against effort, over many runs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas
from matplotlib.axes import Axes

from kcolorlab.core import one_of, real, warn
from kcolorlab.experiments.columns import cost_named, is_plain, lost, numbers
from kcolorlab.kit import Array
from kcolorlab.plot.provenance import drawing_on, remember
from kcolorlab.plot.run_columns import axis_name, ratios_to, require_one_score, series, with_steps
from kcolorlab.plot.style import (
    as_text,
    legend_of_series,
    log_x_from_zero,
    plain_log_x,
    series_style,
    whole_numbers_y,
)

_MOST_POINTS = 1000
_UNLIKE = 0.2  # One curve should not pool graphs whose costs differ by more than this share.


def convergence(
    table: pandas.DataFrame,
    *,
    x: str = "iterations",
    y: str = "cost",
    by: str | Sequence[str] = "algorithm",
    band: tuple[float, float] | None = (0.25, 0.75),
    log: bool = True,
    relative: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Plot the median of each group's runs against `x`, in a band between two quantiles.

    The table is of a sweep with `traces=True`. `x` is "iterations" or "seconds", and `y` a
    column of the trace. A run that has ended keeps its last value, and one that has no value
    yet ranks last, so every point is of all the runs. Failed runs are counted in the legend.

    A median over graphs of very different costs describes none of them, and gives a warning.
    `relative=True` divides each run's cost by its graph's best: the lowest of the runs in the
    table, `best_known` and, for a plain graph, `hidden_k`.
    """
    x = cost_named("convergence", x)
    steps = with_steps(table)
    traced = [name[6:] for name in map(str, steps.columns) if name.startswith("trace_")]
    y = one_of("the trace", "column", y, traced)
    if y == "score":
        scored = steps.dropna(subset="trace_score")
        calls = scored["parameters" if "parameters" in scored else "algorithm"]
        require_one_score(zip(calls, scored.get("trace_source", calls), strict=True))
    quantiles = [0.5, *_checked_band(band)]
    when = numbers(steps, "trace_iteration" if x == "iterations" else "trace_seconds")
    values, run, ends = numbers(steps, f"trace_{y}"), numbers(steps, "run"), numbers(steps, x)
    is_failed, groups, name = lost(steps, "cost"), series(steps, by), axis_name(steps, y)
    best = _best(steps, "k" if y == "k" else "cost")
    if relative and y not in ("k", "cost"):
        raise ValueError(f"relative=True divides costs, so y must be 'cost' or 'k', not {y!r}")
    if relative:
        values, name = ratios_to(best, values), f"{name}, as a ratio to the best"
        if np.isinf(values).any():
            raise ValueError("relative=True divides by each graph's best cost, and one is 0")
    else:
        _warn_if_unlike(best, groups, is_plain(steps).all())
    worst = -np.inf if y == "proximity" else np.inf

    ax = drawing_on(ax)
    for index, (label, rows) in enumerate(groups, len(ax.lines)):
        if failures := len(set(run[rows[is_failed[rows]]])):
            label += f" ({failures} failed)"
        rows = rows[~np.isnan(values[rows])]
        moments = _moments(when[rows], ends[rows])
        runs = np.split(rows, np.flatnonzero(np.diff(run[rows])) + 1)
        curves = [
            np.append(worst, values[own])[np.searchsorted(when[own], moments, side="right")]
            for own in runs
        ]
        middle, *edges = _quantiles(np.array(curves), quantiles)
        style = series_style(index)
        # The dot marks the end, and shows a constructive run, whose trace is a single point.
        style |= {"marker": "o", "markersize": 4, "markevery": [-1] if len(moments) else None}
        ax.step(moments, middle, where="post", label=as_text(label), **style)
        if edges and len(rows):
            # Where some runs have no value yet, the band is open as far as any run goes.
            farthest = values[rows].max() if worst > 0 else values[rows].min()
            low, high = np.where(np.isnan(edges) & ~np.isnan(middle), farthest, edges)
            ax.fill_between(moments, low, high, step="post", fc=style["color"], alpha=0.18, lw=0)
    start, end = ax.dataLim.intervalx if ax.dataLim.x1 > 0 else (0, 1)
    if log and start > 0:
        plain_log_x(ax, end / start)
    elif log:
        first = np.nanmin(when[when > 0], initial=1)
        log_x_from_zero(ax, 10 ** np.floor(np.log10(first)))
    ax.set_xlim((start / 1.25, end * 1.25) if log else (0, end * 1.03))
    ax.set(xlabel=x, ylabel=name)
    if not relative:
        whole_numbers_y(ax, 6)
    legend_of_series(ax, by)
    remember(ax, "convergence", steps, x=x, y=y, by=by, band=band, log=log, relative=relative)
    return ax


def _best(steps: pandas.DataFrame, y: str) -> Array:
    """Return the least cost or k that is known for each row's graph."""
    plain, known = is_plain(steps), [numbers(steps, f"trace_{y}")]
    for name, applies in (("hidden_k", plain), ("best_known", plain | (y == "cost"))):
        if name in steps:
            known.append(np.where(applies, numbers(steps, name), np.nan))
    graph = pandas.factorize(steps["graph"])[0] if "graph" in steps else np.zeros(len(steps))
    return pandas.Series(np.fmin.reduce(known)).groupby(graph).transform("min").to_numpy()


def _warn_if_unlike(best: Array, groups: list[tuple[Any, Array]], are_colors: Any) -> None:
    for label, rows in groups:
        low, high = np.fmin.reduce(best[rows]), np.fmax.reduce(best[rows])
        if high - low > max(_UNLIKE * abs(low), 1 if are_colors else 0):
            warn(
                f"the curve of {label} pools graphs that need from {low:g} to {high:g}"
                f"{' colors' if are_colors else ''}; pass relative=True, add 'graph' to by=, or "
                "select the rows of like graphs"
            )
            return


def _checked_band(band: Sequence[float] | None) -> list[float]:
    if band is None:
        return []
    if not isinstance(band, Sequence) or len(band) != 2:
        raise ValueError(f"band must be two quantiles, such as (0.1, 0.9), or None, not {band!r}")
    return sorted(real("a quantile", each, 0, 1) for each in band)


def _moments(changes: Array, ends: Array) -> Array:
    """Return when any run changes and when the last ends, thinned by rank if there are many."""
    if not len(changes):
        return changes
    moments = np.unique(np.append(changes, ends.max()))
    if len(moments) <= _MOST_POINTS:
        return moments
    evenly = np.linspace(0, len(moments) - 1, _MOST_POINTS).astype(int)
    early = np.geomspace(1, len(moments) - 1, _MOST_POINTS // 4).astype(int)
    return moments[np.union1d(evenly, early)]


def _quantiles(curves: Array, quantiles: list[float]) -> Array:
    """Interpolate as numpy does, but with no result where a run without a value would count."""
    ordered = np.sort(curves, axis=0)
    ordered[np.isinf(ordered)] = np.nan
    places = np.array(quantiles) * (len(curves) - 1)
    low, high = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    return low + (high - low) * (places % 1)[:, None]
