"""How Culberson and Luo's figures are drawn from their data."""

from typing import Any

import pandas
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, MaxNLocator, PercentFormatter, StrMethodFormatter

from kcolorlab.generators import matula
from kcolorlab.plot.style import MARKERS, PALETTE, legend_beside, series_style, whole_numbers_y

RIDGE_VERTICES = 300
_THOUSANDS = StrMethodFormatter("{x:,.0f}")


def runs(data: pandas.DataFrame, ax: Axes) -> None:
    """One thin line a graph."""
    y = "conflicts" if "conflicts" in data else "colors"
    for _, run in data.groupby("sample"):
        ax.step(run["iteration"], run[y], where="post", color=PALETTE[0], lw=0.8, alpha=0.75)
    _label(ax, y)


def by_k(data: pandas.DataFrame, ax: Axes, y: str | None = None) -> None:
    """One line for each hidden k."""
    y = y or ("conflicts" if "conflicts" in data else "colors")
    for index, (k, run) in enumerate(data.groupby("hidden_k")):
        ax.step(run["iteration"], run[y], where="post", label=f"k = {k}", **series_style(index))
    _label(ax, y)
    legend_beside(ax)


def variability(data: pandas.DataFrame, ax: Axes) -> None:
    families = data.groupby("family", sort=False)
    columns = min(3, len(families))
    grid = panels(ax, -(-len(families) // columns), columns, sharey=True)
    for panel, (family, steps) in zip(grid, families, strict=False):
        runs(steps, panel)
        panel.set_title(family, fontsize="medium")
    for panel in grid:
        panel.set_xlim(0, 1.1 * max(data["iteration"].max(), 1))
        panel.set_xticks([1, 30, 1000])
        panel.label_outer()


def overlap(data: pandas.DataFrame, ax: Axes) -> None:
    upper, lower = panels(ax, 2, 1)
    by_k(data, lower, "overlap")
    lower.get_legend().remove()  # type: ignore[union-attr]
    lower.set_ylabel("overlap")
    lower.yaxis.set_major_locator(MaxNLocator(4))
    lower.yaxis.set_major_formatter(PercentFormatter(1))
    by_k(data, upper, "colors")
    upper.label_outer()


def ridge(data: pandas.DataFrame, ax: Axes) -> None:
    densities = sorted(data["p"].unique())
    gap = pandas.Series(densities).diff().min() if len(densities) > 1 else 0.05
    for p, line in data.groupby("p"):
        ax.hlines(p, line["k"].min(), line["k"].max(), color="0.75", lw=0.5)
    missed = data[data["missed"] > 0]
    heights = 0.8 * gap * missed["missed"] / missed["graphs"]
    ax.bar(missed["k"], heights, bottom=missed["p"], width=1, color="black", linewidth=0)
    boundary = [RIDGE_VERTICES / matula(RIDGE_VERTICES, p) for p in densities if p < 0.93]
    ax.plot(boundary, densities[: len(boundary)], label="k = n / I(n)", **series_style(1))
    ax.set(xlabel="hidden colors k (a full bar: every graph missed)", ylabel="edge probability p")
    ax.set(xlim=(0, data["k"].max() + 1), ylim=(0, max(densities[-1] + gap, 1)))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, borderaxespad=0)


def boundary(data: pandas.DataFrame, ax: Axes) -> None:
    for index, (r, line) in enumerate(data.groupby("r")):
        style = {"marker": MARKERS[index % len(MARKERS)], "markersize": 3, **series_style(index)}
        ax.plot(line["n"], line["iterations_median"], label=f"r = {r}", **style)
    ax.set(xlabel="vertices n", ylabel="iterations (median)", yscale="symlog")
    ax.xaxis.set_major_formatter(_THOUSANDS)
    ax.yaxis.set_major_formatter(_THOUSANDS)
    legend_beside(ax)


def _label(ax: Axes, y: str) -> None:
    ax.set(xlabel="iterations", ylabel=y)
    if y == "conflicts":
        ax.set_xlim(0, 1.03 * max(ax.dataLim.x1, 1))
        ax.set_ylim(bottom=0)
    else:
        ax.set_xscale("symlog", linthresh=1, linscale=0.8)
        ax.set_xlim(0, 1.3 * max(ax.dataLim.x1, 1))
        whole_numbers_y(ax, "auto")
    ax.xaxis.set_major_formatter(EngFormatter(sep=""))


def panels(
    ax: Axes, rows: int, columns: int, *, sharex: Any = True, sharey: bool = False
) -> list[Axes]:
    """Divide the place of `ax` among new axes."""
    place = ax.get_subplotspec()
    if place is None:
        raise ValueError("this figure has panels, so ax must be a subplot")
    ax.set_axis_off()
    grid = place.subgridspec(rows, columns).subplots(sharex=sharex, sharey=sharey, squeeze=False)
    for panel in grid.flat:
        panel.spines[["top", "right"]].set_visible(False)
    return list(grid.flat)
