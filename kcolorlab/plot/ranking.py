"""The diagram of a ranking of algorithms."""

import math

import numpy as np
import pandas
from matplotlib.axes import Axes

from kcolorlab.experiments import rank
from kcolorlab.plot.redrawing import drawing_on, remember
from kcolorlab.plot.style import DIAGRAM, PALETTE, as_text, in_lines


def critical_difference(
    table: pandas.DataFrame,
    value: str = "cost",
    *,
    by: str = "algorithm",
    alpha: float = 0.05,
    ax: Axes | None = None,
) -> Axes:
    """Plot the mean ranks of `kc.experiments.rank`, the best at the left and at the top.

    A thick bar joins algorithms that the tests do not tell apart. The ruler is the critical
    difference: a wider gap passes even the strictest of Holm's steps.
    """
    ranking = rank(table, value, by=by, alpha=alpha)
    ranks, count, gap = ranking.ranks, len(ranking.ranks), ranking.critical_difference
    labels = [in_lines(label, 24) for label in ranks.index]
    heights = np.array([0.2 + 0.8 * len(lines) for lines in labels])
    rows = 0.4 + 0.45 * len(ranking.groups) + np.cumsum(heights) - heights / 2
    ax = drawing_on(ax, size=(6.4, 0.9 + 0.27 * (rows[-1] + 1.8)))
    ax.set_gid(DIAGRAM)
    last = max(count, 1 + gap)
    for row, mean in zip(rows, ranks, strict=True):
        ax.plot([mean, mean, 1], [0, row, row], color="0.35", linewidth=0.9, clip_on=False)
        beside = {"xytext": (3, 0), "textcoords": "offset points", "va": "center"}
        box = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        ax.annotate(f"{mean:.2f}", (mean, row), size="small", bbox=box, **beside)  # type: ignore[arg-type]
    for level, group in enumerate(ranking.groups, 1):
        ends = [ranks[group[0]] - 0.008 * last, ranks[group[-1]] + 0.008 * last]
        ax.plot(ends, [0.45 * level] * 2, color=PALETTE[0], linewidth=3.5, clip_on=False)
    ruler = rows[-1] + 1.5
    ax.plot([1, 1 + gap], [ruler] * 2, color="black", linewidth=1, marker="|", clip_on=False)
    ax.text(1 + gap / 2, ruler - 0.15, f"CD = {gap:.2f}", size="small", ha="center", va="bottom")
    ax.set_yticks(rows, ["\n".join(map(as_text, lines)) for lines in labels])
    ax.set_xticks(range(1, count + 1, math.ceil(count / 12)))
    ax.set(xlim=(1, last), ylim=(ruler + 0.3, 0))
    ax.set_xlabel(f"mean rank on {len(ranking.by_graph)} graphs")
    ax.xaxis.set_label_position("top")
    ax.xaxis.tick_top()
    ax.tick_params(axis="y", length=0)
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set(visible=True, bounds=(1, count))
    return remember(ax, "critical_difference", table, value=value, by=by, alpha=alpha)
