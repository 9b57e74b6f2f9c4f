"""Thirty years later: is there a better mix?"""

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from kcolorlab import Graph, IteratedGreedy, generators, solve
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers.definition import experiment
from kcolorlab.experiments.papers.lab import Lab
from kcolorlab.plot.style import MARKERS, PALETTE, legend_beside

# The test graphs. The mix was tuned on none of these families at these sizes.
_HIDDEN: dict[str, list[dict[str, float]]] = {
    "equipartite": [{"n": 1200, "p": 0.5, "k": 58}, {"n": 750, "p": 0.3, "k": 21}],
    "flat": [{"n": 900, "p": 0.5, "k": 44}, {"n": 650, "p": 0.7, "k": 50}],
    "k_colorable": [{"n": 1100, "p": 0.4, "k": 42}, {"n": 550, "p": 0.6, "k": 38}],
    "smoothly_variable": [
        {"n": 850, "p": 0.5, "k": 42, "alpha": 0.4},
        {"n": 1300, "p": 0.35, "k": 36, "alpha": 0.7},
    ],
    "variable_density": [
        {"n": 950, "p": 0.5, "k": 50, "spread": 0.25},
        {"n": 1500, "p": 0.6, "k": 80, "spread": 0.15},
    ],
    "k_cooked": [{"n": 1050, "p": 0.45, "k": 46}, {"n": 450, "p": 0.25, "k": 12}],
}
_OTHERS: dict[str, list[dict[str, float]]] = {
    "gnp": [{"n": 900, "p": 0.5}, {"n": 550, "p": 0.2}],
    "leighton": [{"n": 750, "k": 15, "m": 30_000}, {"n": 540, "k": 18, "m": 20_000}],
    "geometric": [{"n": 700, "distance": 0.4}, {"n": 950, "distance": 0.15}],
}
_PAPER = "50:50:30"
_MIXES = {
    _PAPER: IteratedGreedy(),
    "with open": IteratedGreedy(mix={"largest": 30, "reverse": 45, "random": 5, "open": 20}),
    "with tilted": IteratedGreedy(mix={"reverse": 40, "random": 5, "tilted": 55}),
    "tuned": IteratedGreedy(mix="tuned"),
}


def _draw(data: pandas.DataFrame, ax: Axes) -> None:
    costs = data.pivot(index=["family", "n", "sample"], columns="mix", values="iterations")
    families = list(data["family"].unique())
    for index, mix in enumerate(list(_MIXES)[1:]):
        logs = (costs[_PAPER].clip(1) / costs[mix].clip(1)).map(np.log).groupby("family")
        mean, error = logs.mean()[families], 2 * logs.sem()[families].fillna(0)
        spans = [np.exp(mean) - np.exp(mean - error), np.exp(mean + error) - np.exp(mean)]
        rows, marker = np.arange(len(families)) + 0.22 * (index - 1), MARKERS[index]
        ax.errorbar(np.exp(mean), rows, xerr=spans, fmt=marker, c=PALETTE[index], ms=4, label=mix)
    ax.axvline(1, color="0.3", lw=0.8)
    ax.axhline(len(_HIDDEN) - 0.5, color="0.6", lw=0.8, ls=":")
    ax.set_yticks(range(len(families)), families)
    ax.set_xscale("log", base=2)
    ax.set(xlabel=f"times fewer iterations than {_PAPER}", ylim=(len(families) - 0.5, -0.5))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    legend_beside(ax)


@experiment("later-mix", draw=_draw)
def mix(lab: Lab) -> pandas.DataFrame:
    """Mixes with the new reorderings against 50:50:30, on graphs that no tuning saw."""
    cap, lead = lab.pick((100_000, 2000), quick=(5000, 200))
    lab.note(
        "In the first six families the target is the hidden coloring's k. In the last three it is "
        f"the colors that {_PAPER} has after {lead:,} iterations with another seed. A run is "
        f"capped at {cap:,} iterations, and counts as that many."
    )
    lab.note("A mark is a geometric mean of paired ratios, with two standard errors each way.")

    def reached(graph: Graph) -> int:
        return solve(graph, _MIXES[_PAPER], iterations=lead, seed=0, progress=False).k

    seeds, parts = [100 + seed for seed in lab.repeats(10, quick=2)], []
    for families, target in ((_HIDDEN, "hidden"), (_OTHERS, reached)):
        graphs = [
            Grid(getattr(generators, family), **setting, seed=seeds)
            for family, settings in families.items()
            for setting in lab.pick(settings, quick=[min(settings, key=lambda x: x["n"])])
        ]
        runs = lab.sweep(graphs, _MIXES, target=target, iterations=cap)
        parts.append(runs.assign(hidden=families is _HIDDEN))
    names = {"graph_seed": "sample", "algorithm": "mix", "success": "solved"}
    runs = pandas.concat(parts)[["family", "hidden", "n", *names, "iterations", "seconds"]]
    return runs.rename(columns=names)
