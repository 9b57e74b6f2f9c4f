"""Thirty years later: are iterated greedy's iterations linear in n at k = √n?"""

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from kcolorlab.core import free_memory
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers.culberson_greedy import IG
from kcolorlab.experiments.papers.definition import experiment, published
from kcolorlab.experiments.papers.lab import Lab
from kcolorlab.generators import equipartite
from kcolorlab.plot.style import PALETTE, legend_beside, plain_log_x, series_style

_GRAPHS_BY_K = {32: 10, 50: 10, 70: 10, 100: 10, 141: 5, 200: 1, 240: 1}
_BYTES_A_PAIR = 2 + 1 / 8  # Of the n² ordered pairs: half are in the lists, and all in the bitsets.
_STALL = 10_000


def _draw(data: pandas.DataFrame, ax: Axes) -> None:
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
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_minor_formatter(NullFormatter())
    legend_beside(ax)


@experiment("later-growth", draw=_draw)
def growth(lab: Lab) -> pandas.DataFrame:
    """Table 16 extended: the iterations at k = √n, up to 57,600 vertices."""
    lab.note(f"The mix is 50:50:30. A run is capped after {_STALL:,} iterations without progress.")
    parts = []
    for k in lab.pick(list(_GRAPHS_BY_K), quick=[32, 50, 70]):
        if (needed := _BYTES_A_PAIR * k**4) > free_memory():
            lab.note(f"Left out: n = {k * k:,} and above, which need {needed / 1e9:.1f} GB.")
            break
        for seed in lab.repeats(_GRAPHS_BY_K[k]):  # Singly, so that one graph is in memory.
            graph = Grid(equipartite, n=k * k, p=0.5, k=k, seed=seed)
            parts.append(lab.sweep(graph, IG[1], target="hidden", stall=_STALL))
    runs = pandas.concat(parts)[["n", "hidden_k", "graph_seed", "success", "iterations"]]
    return runs.set_axis(["n", "k", "sample", "solved", "iterations"], axis=1)
