"""Cost against effort, for single runs."""

from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes

from kcolorlab import Result
from kcolorlab.core import one_of, plain_name
from kcolorlab.experiments.columns import cost_named
from kcolorlab.kit import ABSENT
from kcolorlab.plot.run_columns import one_measure, require_one_score
from kcolorlab.plot.style import (
    as_text,
    axes,
    legend_beside,
    log_x_from_zero,
    quantity,
    series_style,
    whole_numbers_y,
)

Results = Result | Iterable[Result] | Mapping[Any, Result]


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
    x, labeled = cost_named("descent", x), _labeled("descent", results)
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
        ax.step(
            [*rows["iteration" if x == "iterations" else x], getattr(result, x)],
            [*rows[y], rows[y].iloc[-1]],
            where="post",
            label=None if label is None else as_text(label),
            **series_style(index),
        )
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
