"""Cost against effort, for single runs and for the many of a sweep."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas
from matplotlib.axes import Axes

from kcolorlab import Result
from kcolorlab.core import one_of, plain_name, real, warn
from kcolorlab.experiments.columns import is_plain, lost, numbers, unit_of
from kcolorlab.kit import ABSENT, Array
from kcolorlab.plot.redrawing import drawing_on, remember
from kcolorlab.plot.run_columns import (
    axis_name,
    one_measure,
    ratios_to,
    require_one_score,
    series,
    with_steps,
)
from kcolorlab.plot.style import (
    as_text,
    axes,
    legend_beside,
    legend_of_series,
    log_x_from_zero,
    plain_log_x,
    quantity,
    series_style,
    whole_numbers_y,
)

Results = Result | Iterable[Result] | Mapping[Any, Result]

_MOST_POINTS = 1000
_UNLIKE = 0.2  # One curve should not pool graphs whose costs differ by more than this share.


def descent(
    results: Results,
    *,
    x: str = "iteration",
    y: str = "cost",
    log: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Plot each run's cost against its iterations, as in Culberson and Luo's Figure 2.

    A plain graph's cost is its colors. Runs of different problems are refused.
    A dict of results gets a legend of its keys. `x` may be "seconds", and `y` any column of
    the trace. The `log` axis is linear below 1, so that it shows the start too.
    """
    x, labeled = unit_of("descent", x), _labeled("descent", results)
    measure = _measure(labeled) if plain_name(y) == "cost" else y
    if plain_name(y) == "score":
        require_one_score(
            (repr(result.algorithm), source)
            for _, result in labeled
            for source in {event.source for event in result.events if event.score != ABSENT}
        )
    ax = axes(ax)
    for index, (label, result) in enumerate(labeled, len(ax.lines)):
        rows = result.trace.dropna(subset=[one_of("the trace", "column", y, result.trace.columns)])
        when = [*rows["iteration" if x == "iterations" else x], getattr(result, x)]
        style: Any = series_style(index) | {"label": None if label is None else as_text(label)}
        ax.step(when, [*rows[y], rows[y].iloc[-1]], where="post", **style)
    if log:
        log_x_from_zero(ax, 1 if x == "iterations" else 0.001)
    ax.set_xlim(0, 1.05 * ax.dataLim.x1 if ax.dataLim.x1 > 0 else 1)
    ax.set(xlabel=x, ylabel=quantity(measure))
    whole_numbers_y(ax)
    if isinstance(results, Mapping):
        legend_beside(ax)
    return ax


def plateau(results: Results, *, log: bool = True, ax: Axes | None = None) -> Axes:
    """Plot the median run for each hidden k, as in Culberson and Luo's Figure 3.

    Runs rank by their iterations, and those that missed the hidden coloring rank last. The runs
    of a `Problem` rank by their cost first, which the hidden coloring says nothing about.
    """
    by_k: dict[int, list[Result]] = {}
    _measure(labeled := _labeled("plateau", results))
    for _, result in labeled:
        if result.graph.hidden is None:
            raise ValueError(f"plateau needs graphs with a hidden coloring, not {result.graph}")
        by_k.setdefault(result.graph.hidden.k, []).append(result)
    medians = {}
    for k, runs in sorted(by_k.items()):
        ranked = sorted(
            runs, key=lambda run: (run.k > k if run.problem.is_plain else run.cost, run.iterations)
        )
        medians[f"k = {k}"] = ranked[(len(ranked) - 1) // 2]
    return descent(medians, log=log, ax=ax)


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
    x = unit_of("convergence", x)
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
    shown = "median; band: {:g}% to\n{:g}% of the runs"
    legend_of_series(ax, by, shown.format(*np.multiply(quantiles[1:], 100)) if band else "")
    return remember(
        ax, "convergence", steps, x=x, y=y, by=by, band=band, log=log, relative=relative
    )


def _measure(labeled: list[tuple[Any, Result]]) -> str:
    return one_measure({(type(run.problem).__name__, run.problem.measure) for _, run in labeled})


def _labeled(owner: str, results: Results) -> list[tuple[Any, Result]]:
    if isinstance(results, Mapping):
        labeled = list(results.items())
    else:
        labeled = [(None, run) for run in (results if isinstance(results, Iterable) else [results])]
    if not all(isinstance(run, Result) for _, run in labeled):
        raise TypeError(
            f"{owner} takes results of kc.solve: one, a list or a dict; "
            "for a sweep's table, see kc.plot.convergence"
        )
    return labeled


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
