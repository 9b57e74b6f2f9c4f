"""Thirty years later: can the boundary be moved?"""

import itertools
from collections.abc import Callable, Iterator

import pandas
from matplotlib.axes import Axes

from kcolorlab import Chain, Graph, GreedyTabu, IteratedGreedy, Maxis, Portfolio, Stage
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers.culberson_figures import panels
from kcolorlab.experiments.papers.culberson_greedy import IG
from kcolorlab.experiments.papers.definition import experiment
from kcolorlab.experiments.papers.lab import UNLIMITED, Lab
from kcolorlab.generators import equipartite, flat, matula
from kcolorlab.plot.style import PALETTE

# By n: a k that is taken to be easy, and one near the colors that a random graph gets.
_BRACKETS = {300: (17, 33), 1000: (52, 84)}
_SAMPLES = {300: 5, 1000: 3}


def _draw(data: pandas.DataFrame, ax: Axes) -> None:
    methods, sizes = list(data["algorithm"].unique()), list(data["n"].unique())
    grid = panels(ax, 2, len(sizes), sharex="col", sharey=True)
    for panel, ((family, n), runs) in zip(grid, data.groupby(["family", "n"]), strict=True):
        for row, method in enumerate(methods):
            own = runs[runs["algorithm"] == method]
            edges = own["k"].where(own["solved"], _BRACKETS[n][0]).groupby(own["sample"]).max()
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


@experiment("later-ridge", draw=_draw)
def ridge(lab: Lab) -> pandas.DataFrame:
    """The ridge at p = 1/2, with the paper's algorithms and with ours."""
    stall, branching = lab.pick((100_000, 6), quick=(3000, 3))
    rounds = lab.pick({300: 75, 1000: 400}, quick={300: 3})
    lab.note(
        f"Iterated greedy runs to a stall of {stall:,}, with the mix 70:50:30 or the tuned one. "
        f"MAXIS has the cutoff (0,{branching}), and TABU a patience of {stall // 5:,}. The "
        f"portfolio has {' and '.join(f'{x} rounds at n = {n:,}' for n, x in rounds.items())}."
    )
    lab.note(
        "Each seed has a bisection on k. A dot is the highest k that it solved. A bar is the "
        "ridge, from the dots' median to the median colors of the runs that missed. The dashed "
        "line is k = n / I(n)."
    )
    greedy = Stage(IG[2], stall=stall)
    maxis = Stage(Maxis(cutoffs=((0, branching),)), iterations=UNLIMITED)
    tabu = Stage(GreedyTabu(patience=stall // 5, step_down=1, rounds=1), iterations=UNLIMITED)
    parts: list[pandas.DataFrame] = []
    samples = [(n, seed) for n in rounds for seed in lab.repeats(_SAMPLES[n], quick=2)]
    for (n, seed), family in itertools.product(samples, (equipartite, flat)):
        methods = {
            "their IG": greedy,
            "their MAXIS, IG, TABU": Chain(maxis, greedy, tabu),
            "our tuned IG": Stage(IteratedGreedy(mix="tuned"), stall=stall),
            "our portfolio": Stage(Portfolio(), iterations=rounds[n]),
        }
        for label, method in methods.items():
            parts += _bisection(lab, {label: method}, family, n, seed)
    names = {"graph_seed": "sample", "hidden_k": "k", "success": "solved", "k": "colors"}
    runs = pandas.concat(parts)[["family", "n", "algorithm", *names, "iterations", "seconds"]]
    return runs.rename(columns=names)


def _bisection(
    lab: Lab, method: object, family: Callable[..., Graph], n: int, seed: int
) -> Iterator[pandas.DataFrame]:
    """Yield the runs that close in on the highest k at which the method reaches k colors."""
    solved, missed = _BRACKETS[n]
    while missed - solved > 1:
        k = (solved + missed) // 2
        run = lab.sweep(Grid(family, n=n, p=0.5, k=k, seed=seed), method, target="hidden")
        solved, missed = (k, missed) if run["success"].all() else (solved, k)
        yield run
