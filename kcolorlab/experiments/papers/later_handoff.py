"""Thirty years later: why do TABU and a weak MAXIS hinder iterated greedy?"""

import functools
from typing import Any

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, PercentFormatter

from kcolorlab import Chain, Maxis, Result, Run, Stage, Tabu
from kcolorlab.experiments.papers.culberson_figures import panels
from kcolorlab.experiments.papers.culberson_greedy import IG, STALL, planted
from kcolorlab.experiments.papers.definition import experiment
from kcolorlab.experiments.papers.lab import UNLIMITED, Lab
from kcolorlab.plot.style import MARKERS, PALETTE, log_x_from_zero

_CHECKS = (0, 10, 30, 100, 300, 1000, 3000, 6000, 10_000, 15_000, 20_000, 30_000, 50_000)
_SETTLED, _WINDOW = 100, 10  # Turnover is measured from this pass on, over so many passes.
_THAWED_SHARE = 0.15


def _draw(data: pandas.DataFrame, ax: Axes) -> None:
    left, right = panels(ax, 1, 2, sharex=False)
    starts = list(data["start"].unique())
    for (start, thawed), runs in data.groupby(["start", "thawed"], sort=False):
        color, marker = PALETTE[starts.index(start)], MARKERS[starts.index(start)]
        look: dict[str, Any] = {"color": color, "marker": marker, "ms": 3.5}
        look["fillstyle"] = "none" if thawed else "full"
        overlaps = [runs[f"overlap_{check}"].median() for check in _CHECKS]
        label = f"{start}, thawed" if thawed else start
        left.plot(_CHECKS, overlaps, ls="--" if thawed else "-", lw=1, label=label, **look)
        right.plot(runs["turnover"], runs["iterations"], ls="", mew=0.7, **look)
    log_x_from_zero(left, 10)
    left.set(xlabel="passes since the handoff", ylabel="overlap (median)", yscale="log")
    left.set_xticks([0, 100, 10_000])
    left.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    right.legend(*left.get_legend_handles_labels(), frameon=False, fontsize="small", **place)
    right.set(xlabel="turnover", ylabel="passes to the hidden coloring", yscale="log")
    right.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    right.yaxis.set_major_formatter("{x:,.0f}")
    for panel in (left, right):
        panel.yaxis.set_minor_formatter(NullFormatter())


@experiment("later-handoff", draw=_draw)
def handoff(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy after TABU and after MAXIS: its overlap, and how freely it moves."""
    k, cap = lab.pick((57, 100_000), quick=(52, 10_000))
    cap = 2 * _SETTLED if lab.preset == "tiny" else cap
    lab.note(
        f"The graphs are equi-partite, with n = 1,000, p = 1/2 and k = {k}. The mix is 70:50:30. "
        f"A run is capped {cap:,} passes after the handoff, and is drawn there."
    )
    lab.note(
        "Overlap is the share of the pairs in one hidden class that also share a found class. "
        f"Turnover is the share of the pairs in one class at pass {_SETTLED} that are apart "
        f"{_WINDOW} passes later. To thaw is to give {_THAWED_SHARE:.0%} of the vertices, drawn "
        "at random, a new color each."
    )
    plateau = Stage(IG[2], stall=100)
    starts: dict[str, object] = {"IG alone": plateau}
    for colors in (96, 93):
        starts[f"TABU to {colors}"] = Chain(plateau, Stage(Tabu(k=colors), stall=STALL))
    for branching in (2, 3):
        maxis = Maxis(cutoffs=((0, branching),))
        starts[f"MAXIS (0,{branching})"] = Stage(maxis, iterations=UNLIMITED)
    tight = {name: starts[name] for name in ("TABU to 93", "MAXIS (0,2)")}
    graphs, parts = planted(lab, k, count=20, quick=2), []
    for chosen, thawed in ((starts, False), (tight, True)):
        follow = functools.partial(_follow, thawed=thawed, cap=cap)
        runs = lab.sweep(graphs, chosen, measures=follow)
        keys = runs[["algorithm", "graph_seed"]].set_axis(["start", "sample"], axis=1)
        parts.append(keys.join(runs.filter(regex="^(thawed|colors|solved|passes|turn|overlap)")))
    return pandas.concat(parts).rename(columns={"passes": "iterations"})


def _follow(start: Result, *, thawed: bool, cap: int) -> dict[str, float]:
    """Hand a coloring to iterated greedy, and measure what happens."""
    graph, hidden, colors = start.graph, start.graph.hidden, start.coloring.colors.copy()
    assert hidden is not None
    if thawed:
        chosen = np.random.default_rng(1).permutation(graph.n)[: round(_THAWED_SHARE * graph.n)]
        colors[chosen] = start.k + np.arange(len(chosen))
    run = Run(graph, IG[2], initial=colors, target=hidden.k, iterations=cap, seed=2)
    checks, seen = [check for check in _CHECKS if check <= cap], {}
    for check in sorted({*checks, _SETTLED + _WINDOW, cap}):
        run.step(max(check - run.iterations, 0))
        seen[check] = run.current
    settled, pairs = seen[_SETTLED], hidden.proximity(hidden)
    overlaps = {check: round(seen[check].proximity(hidden) / pairs, 4) for check in checks}
    return {
        "thawed": thawed,
        "colors_handed": start.k,
        "colors_settled": settled.k,
        "turnover": 1 - settled.proximity(seen[_SETTLED + _WINDOW]) / settled.proximity(settled),
        "solved": seen[cap].k <= hidden.k,
        "passes": run.iterations,
    } | {f"overlap_{check}": overlaps.get(check, np.nan) for check in _CHECKS}
