"""Culberson and Luo: iterated greedy on ever larger graphs (sections 3.1 and 12)."""

import math
from collections.abc import Callable
from typing import Any

import pandas

from kcolorlab import IteratedGreedy
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers import culberson_figures as figures
from kcolorlab.experiments.papers.culberson_greedy import IG, iterations
from kcolorlab.experiments.papers.definition import experiment
from kcolorlab.experiments.papers.lab import Lab
from kcolorlab.generators import equipartite, k_for_ratio

_SIZES = {
    1.5: [500, 750, 1000, 1250, 1500, 1750],
    2.0: [500, 1000, 1500, 2000, 2500, 3000],
    2.5: [*range(1000, 5001, 500)],
    3.0: [*range(1000, 7001, 500), 8000],
    3.5: [1000, 2000, 3000, 4000, 5000, 6500, 7000, 8000, 9000, 10_000],
}
_SHOWN = ["runs", "capped", "iterations_mean", "iterations_median", "iterations_dev"]


def _search(lab: Lab, graphs: Any, algorithms: Any = IG[1]) -> pandas.DataFrame:
    lab.note(
        "A run is capped after 50,000 iterations without progress, or 10,000 above 2,000 vertices."
    )
    return lab.sweep(
        graphs, algorithms, target="hidden", stall=lambda n: 50_000 if n <= 2000 else 10_000
    )


def _graphs(lab: Lab, sizes: list[int], k: Callable[..., int], **more: float) -> Grid:
    return Grid(equipartite, n=sizes, p=0.5, **more, k=k, seed=lab.repeats(10))


@experiment("culberson-timing", keys=("n", "k"), exempt=lambda row, column: True)
def timing(lab: Lab) -> pandas.DataFrame:
    """The time of an iteration as the graphs grow (section 3.1)."""
    lab.note("The paper has one run a row, which is not compared. Ours is the median of three.")
    ks = {1000: 50, 2000: 65, 5000: 75, 10_000: 136}
    sizes = lab.pick(list(ks), quick=[1000, 2000])
    graphs = Grid(equipartite, n=sizes, p=0.5, k=lambda n: ks[n], seed=lab.repeats(3))
    runs = _search(lab, graphs).drop(columns="k").rename(columns={"hidden_k": "k"})
    runs["seconds_per_iteration"] = runs["seconds"] / runs["iterations"]
    return runs.groupby(["n", "k"])[["iterations", "seconds_per_iteration"]].median().reset_index()


@experiment("culberson-figure-11", draw=figures.boundary)
def figure_11(lab: Lab) -> pandas.DataFrame:
    """The cost of coloring at a fixed distance r from the ridge, as n grows."""
    lab.note("The text gives the sizes for r = 3 and 3.5 only; the others are our choice.")
    graphs = [
        _graphs(lab, lab.pick(sizes, quick=[500, 750, 1000, 1250]), k_for_ratio, r=r)
        for r, sizes in _SIZES.items()
    ]
    table = iterations(lab, _search(lab, graphs), "r", "n", "hidden_k")
    return table[["r", "n", "k", *_SHOWN]]


@experiment("culberson-table-14", keys=("n", "largest"))
def table_14(lab: Lab) -> pandas.DataFrame:
    """Following the boundary at r = 3, with the mixes x:50:30."""
    mixes = Grid(
        IteratedGreedy,
        largest=[90, 50, 40],
        mix=lambda largest: {"largest": largest, "reverse": 50, "random": 30},
    )
    sizes = lab.pick(_SIZES[3.0], quick=[1000, 1500, 2000])
    runs = _search(lab, _graphs(lab, [n for n in sizes if n <= 5000], k_for_ratio, r=3.0), mixes)
    if large := [n for n in sizes if n > 5000]:
        more = _search(lab, _graphs(lab, large, k_for_ratio, r=3.0)).assign(largest=50)
        runs = pandas.concat([runs, more], ignore_index=True)
    return iterations(lab, runs, "n", "largest")[["n", "largest", *_SHOWN]]


@experiment("culberson-table-15", keys=("n",))
def table_15(lab: Lab) -> pandas.DataFrame:
    """Following the boundary at r = 3.5."""
    sizes = lab.pick([n for n in _SIZES[3.5] if n >= 5000], quick=[1000, 2000, 5000])
    runs = _search(lab, _graphs(lab, sizes, k_for_ratio, r=3.5))
    return iterations(lab, runs, "n")[["n", *_SHOWN]]


@experiment("culberson-table-16", keys=("n", "k"))
def table_16(lab: Lab) -> pandas.DataFrame:
    """Iterations for k = √n."""
    sizes = lab.pick([1024, 2500, 4900, 10_000], quick=[1024, 2500])
    runs = _search(lab, _graphs(lab, sizes, lambda n: math.isqrt(n)))
    table = iterations(lab, runs, "n", "hidden_k").drop(columns="iterations_confidence")
    return table.assign(
        n_growth=table["n"] / table["n"].shift(),
        growth=table["iterations_mean"] / table["iterations_mean"].shift(),
    )
