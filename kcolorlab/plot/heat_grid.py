"""One measure over two parameters."""

import math
import sys

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LogNorm
from matplotlib.ticker import PercentFormatter

from kcolorlab.core import one_of
from kcolorlab.experiments.columns import capped, column, lost, numbers
from kcolorlab.plot.redrawing import drawing_on, remember
from kcolorlab.plot.run_columns import axis_name, shown
from kcolorlab.plot.style import as_text, ink_on

_MOST_WRITTEN, _MOST_TICKS = 10, 12


def heatmap(
    table: pandas.DataFrame,
    x: str,
    y: str,
    value: str = "cost",
    *,
    statistic: str = "mean",
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Plot the "mean", "median", "min" or "max" of `value` for each pair of `x` and `y`.

    Up to ten by ten, each cell has its number. A cell is marked ≥ if `value` is "seconds" or
    "iterations" and a capped run could have raised it, and * if a run in it failed.
    `value="success"` gives the success rate. `log` makes the scale of colors logarithmic.
    """
    x, y, value = (column(table, name) for name in (x, y, value))
    statistic = one_of("heatmap", "statistic", statistic, ("mean", "median", "min", "max"))
    if x == y:
        raise ValueError(f"a heat map needs two different columns, not {x!r} twice")
    name = axis_name(table, value)
    runs = pandas.DataFrame(
        {
            "x": table[x].to_numpy(),
            "y": table[y].to_numpy(),
            "value": numbers(table, value),
            "capped": capped(table, value),
            "failed": lost(table, "cost"),
        }
    )
    runs["at_most"] = runs["value"].mask(runs["capped"], sys.float_info.max / len(runs))
    groups = runs.groupby(["y", "x"])
    cells = groups["value"].agg(statistic).unstack()
    if not cells.notna().any(axis=None):
        raise ValueError(f"no run has a value for all of {x}, {y} and {value}")
    if log and (cells <= 0).any(axis=None):
        raise ValueError(f"log=True needs {value} above 0 in every cell")
    is_lower_bound = groups["at_most"].agg(statistic).unstack() > cells
    failed = groups["failed"].any().unstack(fill_value=False)

    ax = drawing_on(ax, size=(5.4, 4.0))
    is_rate = value == "success" and not log
    edges = [np.arange(count + 1) - 0.5 for count in reversed(cells.shape)]
    # Cividis grows evenly lighter, so it reads the same in gray.
    mesh = ax.pcolormesh(*edges, cells.to_numpy(), cmap="cividis", norm=LogNorm() if log else None)
    if is_rate:
        mesh.set_clim(0, 1)
    ax.figure.colorbar(
        mesh,
        ax=ax,
        label="success rate" if is_rate else f"{statistic} {name}",
        format=PercentFormatter(1) if is_rate else None,
    )
    for (row, place), number in np.ndenumerate(cells.to_numpy()):
        is_written = max(cells.shape) <= _MOST_WRITTEN and not math.isnan(number)
        text = (f"{number:.0%}" if is_rate else _short(number)) if is_written else ""
        text = "≥" * int(is_lower_bound.iat[row, place]) + text + "*" * int(failed.iat[row, place])
        if text:
            ink = "black" if math.isnan(number) else ink_on(mesh.to_rgba(number))
            size = "small" if len(cells.columns) <= 6 else "xx-small"
            ax.text(place, row, text, color=ink, size=size, ha="center", va="center")
    _name_ticks(ax.xaxis, cells.columns, x)
    _name_ticks(ax.yaxis, cells.index, y)
    return remember(ax, "heatmap", table, x=x, y=y, value=value, statistic=statistic, log=log)


def _short(number: float) -> str:
    for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(number) >= 10 * unit:
            return f"{number / unit:.0f}{suffix}"
    return f"{number:.0f}" if abs(number) >= 999 else f"{number:.3g}"


def _name_ticks(axis: Axis, values: pandas.Index, name: str) -> None:
    places = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
    labels = [as_text(shown(values[place])) for place in places]
    if axis.axis_name == "x" and len(labels) * max(map(len, labels)) > 30:  # type: ignore[attr-defined]
        axis.set_ticks(places, labels, rotation=40, ha="right", rotation_mode="anchor")
    else:
        axis.set_ticks(places, labels)
    axis.set_label_text(as_text(name))
