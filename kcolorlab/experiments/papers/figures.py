"""How the experiments' figures are drawn from their data."""

from typing import Any

import numpy as np
import pandas
from matplotlib import ticker
from matplotlib.axes import Axes

from kcolorlab.experiments.papers.definition import published
from kcolorlab.generators import matula
from kcolorlab.plot.style import (
    MARKERS,
    PALETTE,
    axes,
    legend_beside,
    log_x_from_zero,
    plain_log_x,
    series_style,
    whole_numbers_y,
)

RIDGE_VERTICES = 300
# By n: a k that is taken to be easy, and one near the colors that a random graph gets.
BRACKETS = {300: (17, 33), 1000: (52, 84)}
_THOUSANDS, _PERCENT = "{x:,.0f}", "{x:.0%}"
_THIN: dict[str, Any] = {"color": PALETTE[0], "lw": 0.8, "alpha": 0.75}


def runs(data: pandas.DataFrame, ax: Axes, y: str | None = None) -> None:
    """One line for each hidden k, or else one thin line a graph."""
    y = y or ("conflicts" if "conflicts" in data else "colors")
    by_k = "hidden_k" in data
    for index, (k, run) in enumerate(data.groupby("hidden_k" if by_k else "sample")):
        look = {"label": f"k = {k}", **series_style(index)} if by_k else _THIN
        ax.step(run["iteration"], run[y], where="post", **look)
    ax.set(xlabel="iterations", ylabel=y)
    if y == "conflicts":
        ax.set_xlim(0, 1.03 * max(ax.dataLim.x1, 1))
        ax.set_ylim(bottom=0)
    else:
        ax.set_xscale("symlog", linthresh=1, linscale=0.8)
        ax.set_xlim(0, 1.3 * max(ax.dataLim.x1, 1))
        whole_numbers_y(ax, "auto")
    ax.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))
    if by_k:
        legend_beside(ax)


def variability(data: pandas.DataFrame, ax: Axes) -> None:
    families = data.groupby("family", sort=False)
    columns = min(3, len(families))
    grid = _panels(ax, -(-len(families) // columns), columns, sharex=True, sharey=True)
    for panel, (family, steps) in zip(grid, families, strict=False):
        runs(steps, panel)
        panel.set_title(family, fontsize="medium")
    for panel in grid:
        panel.set_xlim(0, 1.1 * max(data["iteration"].max(), 1))
        panel.set_xticks([1, 30, 1000])
        panel.label_outer()


def overlap(data: pandas.DataFrame, ax: Axes) -> None:
    upper, lower = _panels(ax, 2, 1, sharex=True)
    runs(data, lower, "overlap")
    lower.get_legend().remove()  # type: ignore[union-attr]
    lower.yaxis.set(major_locator=ticker.MaxNLocator(4), major_formatter=_PERCENT)
    runs(data, upper, "colors")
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


def margins(data: pandas.DataFrame, ax: Axes) -> None:
    series = {
        "hybrid": ("our Hybrid", "o", PALETTE[0]),
        "paper_hybrid": ("the paper's Hybrid", "x", PALETTE[1]),
        "sequential_best": ("best sequential, 1994", "_", "black"),
    }
    ax.axhline(0, color="0.75", lw=0.8)
    for column, (label, marker, color) in series.items():
        margin = data["best_known"] - data[column]
        ax.plot(margin, marker, color=color, label=label, fillstyle="none", markersize=6)
    ax.set_xticks(range(len(data)), data["graph"], rotation=90, fontsize="small")
    ax.set_ylabel("best known today − colors used")
    legend_beside(ax)


def later_ridge(data: pandas.DataFrame, ax: Axes) -> None:
    methods, sizes = list(data["algorithm"].unique()), list(data["n"].unique())
    grid = _panels(ax, 2, len(sizes), sharex="col", sharey=True)
    for panel, ((family, n), runs) in zip(grid, data.groupby(["family", "n"]), strict=True):
        for row, method in enumerate(methods):
            own = runs[runs["algorithm"] == method]
            edges = own["k"].where(own["solved"], BRACKETS[n][0]).groupby(own["sample"]).max()
            if len(reached := own.loc[~own["solved"], "colors"]):
                width = reached.median() - edges.median()
                panel.barh(row, width, 0.7, edges.median(), color="0.82")
            offsets = (edges.index - edges.index.to_numpy().mean()) * 0.6 / len(edges)
            panel.plot(edges, row + offsets, "o", color=PALETTE[0], ms=2.5)
        panel.axvline(n / matula(n), color=PALETTE[1], ls="--", lw=1)
        panel.set_title(f"{family}, n = {n:,}", fontsize="medium")
        panel.set_yticks(range(len(methods)), methods)
        panel.set(xlabel="hidden colors k", ylim=(len(methods) - 0.4, -0.6))
        panel.use_sticky_edges = False
        panel.locator_params(axis="x", integer=True, nbins=5, steps=[1, 2, 5, 10])
        panel.label_outer()


def later_handoff(data: pandas.DataFrame, ax: Axes) -> None:
    left, right = _panels(ax, 1, 2)
    starts = list(data["start"].unique())
    for (start, thawed), runs in data.groupby(["start", "thawed"], sort=False):
        color, marker = PALETTE[starts.index(start)], MARKERS[starts.index(start)]
        look: dict[str, Any] = {"color": color, "marker": marker, "ms": 3.5}
        look["fillstyle"] = "none" if thawed else "full"
        overlaps = runs.filter(like="overlap_").median()
        checks = overlaps.index.str.removeprefix("overlap_").astype(int)
        label = f"{start}, thawed" if thawed else start
        left.plot(checks, overlaps, ls="--" if thawed else "-", lw=1, label=label, **look)
        right.plot(runs["turnover"], runs["iterations"], ls="", mew=0.7, **look)
    log_x_from_zero(left, 10)
    left.set(xlabel="passes since the handoff", ylabel="overlap (median)", yscale="log")
    left.set_xticks([0, 100, 10_000])
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    right.legend(*left.get_legend_handles_labels(), frameon=False, fontsize="small", **place)
    right.set(xlabel="turnover", ylabel="passes to the hidden coloring", yscale="log")
    right.xaxis.set_major_formatter(_PERCENT)
    left.yaxis.set(major_formatter=_PERCENT, minor_formatter=ticker.NullFormatter())
    right.yaxis.set(major_formatter=_THOUSANDS, minor_formatter=ticker.NullFormatter())


def later_mix(data: pandas.DataFrame, ax: Axes) -> None:
    costs = data.pivot(index=["family", "n", "sample"], columns="mix", values="iterations")
    families, (paper, *others) = list(data["family"].unique()), data["mix"].unique()
    for index, mix in enumerate(others):
        logs = (costs[paper].clip(1) / costs[mix].clip(1)).map(np.log).groupby("family")
        mean, error = logs.mean()[families], 2 * logs.sem()[families].fillna(0)
        spans = [np.exp(mean) - np.exp(mean - error), np.exp(mean + error) - np.exp(mean)]
        rows, marker = np.arange(len(families)) + 0.22 * (index - 1), MARKERS[index]
        ax.errorbar(np.exp(mean), rows, xerr=spans, fmt=marker, c=PALETTE[index], ms=4, label=mix)
    ax.axvline(1, color="0.3", lw=0.8)
    ax.axhline(data.loc[data["hidden"], "family"].nunique() - 0.5, color="0.6", lw=0.8, ls=":")
    ax.set_yticks(range(len(families)), families)
    ax.set_xscale("log", base=2)
    ax.set(xlabel=f"times fewer iterations than {paper}", ylim=(len(families) - 0.5, -0.5))
    ax.xaxis.set(major_formatter="{x:g}", minor_formatter=ticker.NullFormatter())
    legend_beside(ax, title="± 2 standard errors")


def later_growth(data: pandas.DataFrame, ax: Axes) -> None:
    paper, solved = published("culberson-table-16"), data[data["solved"]]
    ax.plot(solved["n"], solved["iterations"], "o", color=PALETTE[0], ms=3, label="our runs")
    ax.plot(paper["n"], paper["iterations_mean"], "k+", ms=10, label="Table 16's means")
    ends, last = np.array([data["n"].min(), data["n"].max()]), paper.iloc[-1]
    linear = ends * last["iterations_mean"] / last["n"]
    ax.plot(ends, linear, ":", color="0.3", label="in proportion to n")
    within, beyond = solved[solved["n"] <= last["n"]], solved[solved["n"] >= last["n"]]
    for index, runs in enumerate((within, beyond), 1):
        if len(sizes := np.unique(runs["n"])) > 1:
            slope, height = np.polyfit(np.log(runs["n"]), np.log(runs["iterations"]), 1)
            label = f"a fit: exponent {slope:.2f}"
            ax.plot(sizes, np.exp(height) * sizes**slope, label=label, **series_style(index))
    ax.set(xlabel="vertices n", ylabel="iterations to the hidden coloring", yscale="log")
    plain_log_x(ax, ends[1] / ends[0])
    ax.yaxis.set(major_formatter=_THOUSANDS, minor_formatter=ticker.NullFormatter())
    legend_beside(ax)


def _panels(ax: Axes, rows: int, columns: int, **shared: Any) -> list[Axes]:
    """Divide the place of `ax` among new axes."""
    place = ax.get_subplotspec()
    if place is None:
        raise ValueError("this figure has panels, so ax must be a subplot")
    ax.set_axis_off()
    grid = place.subgridspec(rows, columns).subplots(squeeze=False, **shared)
    return [axes(panel) for panel in grid.flat]
