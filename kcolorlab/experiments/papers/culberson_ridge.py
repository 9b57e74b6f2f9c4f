"""Culberson and Luo: the ridge of hard graphs, and its boundary as n grows (section 12)."""

import math
from collections.abc import Callable
from typing import Any

import pandas

from kcolorlab import Chain, DSatur, GreedyTabu, IteratedGreedy, Maxis, Stage
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers import figures
from kcolorlab.experiments.papers.culberson import IG, SPREAD, TYPICAL
from kcolorlab.experiments.papers.culberson_hybrids import after_maxis
from kcolorlab.experiments.papers.definition import UNLIMITED, Lab, experiment
from kcolorlab.experiments.papers.statistics import effort
from kcolorlab.generators import equipartite, k_for_ratio

_SIZES = {
    1.5: [500, 750, 1000, 1250, 1500, 1750],
    2.0: [500, 1000, 1500, 2000, 2500, 3000],
    2.5: [*range(1000, 5001, 500)],
    3.0: [*range(1000, 7001, 500), 8000],
    3.5: [1000, 2000, 3000, 4000, 5000, 6500, 7000, 8000, 9000, 10_000],
}


@experiment("culberson-figure-10", draw=figures.ridge)
def figure_10(lab: Lab) -> pandas.DataFrame:
    """The ridge of missed graphs on 300 vertices."""
    stall, patience = lab.pick((5000, 10_000), quick=(1000, 2000))
    lab.note(
        f"The paper allowed up to an hour a graph. Here: DSATUR, iterated greedy to a stall of "
        f"{stall:,}, MAXIS (0,3) where p > 0.5, then TABU with a patience of {patience:,} in "
        "turn with iterated greedy, until a round gains nothing."
    )

    def search(density: float) -> Chain:
        maxis = [Stage(Maxis(), iterations=UNLIMITED)] if density > 0.5 else []
        mixed = GreedyTabu(neighbors=200, patience=patience, step_down=1, rounds=1)
        return Chain(DSatur(), Stage(IG[2], stall=stall), *maxis, mixed)

    graphs = Grid(
        equipartite,
        n=figures.RIDGE_VERTICES,
        p=lab.pick([step / 20 for step in range(1, 20)], quick=[0.1, 0.3, 0.5, 0.7, 0.9]),
        k=lab.pick([*range(2, 106)], quick=[*range(2, 106, 2)]),
        seed=lab.repeats(10, quick=2),
    )
    runs = lab.sweep(graphs, Grid(search, density=lambda p: p), target="hidden")
    groups = (~runs["success"]).groupby([runs["p"], runs["hidden_k"].rename("k")])
    return groups.agg(graphs="size", missed="sum").reset_index()


@experiment("culberson-section-12", keys=("case",))
def section_12(lab: Lab) -> pandas.DataFrame:
    """The DIMACS flat graphs on and near the ridge, to a stall of 50,000."""
    greedy = Stage(IG[2], stall=50_000)
    cases = [
        ("IG", greedy, "flat300_26_0", 26),
        ("MAXIS (0,4) then IG", after_maxis(4, greedy), "flat300_26_0", 26),
        ("IG", greedy, "flat300_28_0", 28),
        ("IG", greedy, "flat1000_76_0", 76),
    ]
    parts = [
        lab.sweep(
            lab.benchmarks([graph]), {f"{name} on {graph}": method}, seeds=lab.repeats(5), target=k
        )
        for name, method, graph, k in lab.pick(cases, quick=cases[:3])
    ]
    runs = pandas.concat(parts, ignore_index=True).rename(columns={"algorithm": "case"})
    shown = ["iterations_min", "iterations_max", "colors_min"]
    return effort(lab, runs, ["case"], "runs", "solved", *shown)


@experiment("culberson-timing", keys=("n", "k"))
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
    return effort(lab, _search(lab, graphs), ["r", "n", "hidden_k"], *TYPICAL)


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
    return effort(lab, runs, ["n", "largest"], *TYPICAL)


@experiment("culberson-table-15", keys=("n",))
def table_15(lab: Lab) -> pandas.DataFrame:
    """Following the boundary at r = 3.5."""
    sizes = lab.pick([n for n in _SIZES[3.5] if n >= 5000], quick=[1000, 2000, 5000])
    return effort(lab, _search(lab, _graphs(lab, sizes, k_for_ratio, r=3.5)), ["n"], *TYPICAL)


@experiment("culberson-table-16", keys=("n", "k"))
def table_16(lab: Lab) -> pandas.DataFrame:
    """Iterations for k = √n."""
    sizes = lab.pick([1024, 2500, 4900, 10_000], quick=[1024, 2500])
    runs = _search(lab, _graphs(lab, sizes, lambda n: math.isqrt(n)))
    table = effort(lab, runs, ["n", "hidden_k"], *SPREAD)
    return table.assign(
        n_growth=table["n"] / table["n"].shift(),
        growth=table["iterations_mean"] / table["iterations_mean"].shift(),
    )


def _search(lab: Lab, graphs: Any, algorithms: Any = IG[1]) -> pandas.DataFrame:
    lab.note(
        "A run is capped after 50,000 iterations without progress, or 10,000 above 2,000 vertices."
    )
    return lab.sweep(
        graphs, algorithms, target="hidden", stall=lambda n: 50_000 if n <= 2000 else 10_000
    )


def _graphs(lab: Lab, sizes: list[int], k: Callable[..., int], **more: float) -> Grid:
    return Grid(equipartite, n=sizes, p=0.5, **more, k=k, seed=lab.repeats(10))
