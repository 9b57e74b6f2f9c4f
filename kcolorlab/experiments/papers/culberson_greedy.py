"""Culberson and Luo: iterated greedy alone, on 1,000 vertices and on the DIMACS graphs."""

from collections.abc import Callable
from typing import Any

import pandas

from kcolorlab import Chain, DSatur, Graph, IteratedGreedy
from kcolorlab.experiments import Grid, traces
from kcolorlab.experiments.papers import culberson_figures as figures
from kcolorlab.experiments.papers.definition import REPEAT, experiment, published
from kcolorlab.experiments.papers.lab import Lab
from kcolorlab.experiments.papers.statistics import (
    OVER_SOLVED,
    descents,
    effort,
    median_runs,
    reaching,
    spread,
)
from kcolorlab.generators import (
    equipartite,
    flat,
    gnp,
    highly_variable,
    k_for_ratio,
    smoothly_variable,
    variable_density,
)

# Table 8's mixes. Section 10.3 gives mix 2's figures for pure IG, so it and section 11 use that.
MIXES = {
    1: {"largest": 50, "reverse": 50, "random": 30},
    2: {"largest": 70, "reverse": 50, "random": 30},
    3: {"largest": 50, "reverse": 20, "random": 10},
    4: {"largest": 50, "reverse": 20, "random": 5, "smallest": 5, "decreasing-degree": 5},
    5: {"largest": 50, "reverse": 20, "random": 5, "smallest": 5},
    6: {"largest": 50, "reverse": 20, "random": 5, "smallest": 15},
}
IG = {number: IteratedGreedy(mix=mix) for number, mix in MIXES.items()}
STALL = 100_000
_EVERY_K = [*range(20, 61, 5)]


def random_graphs(lab: Lab, *, quick: int = 3) -> Grid:
    return Grid(gnp, n=1000, p=0.5, seed=lab.repeats(10, quick=quick))


def planted(
    lab: Lab, k: Any, family: Callable[..., Graph] = equipartite, *, count: int = 10, quick: int = 3
) -> Grid:
    return Grid(family, n=1000, p=0.5, k=k, seed=lab.repeats(count, quick=quick))


def to_hidden(lab: Lab, graphs: Any, algorithms: Any, **options: Any) -> pandas.DataFrame:
    """Search for each graph's hidden coloring."""
    lab.note(f"A run is capped after {STALL:,} iterations without progress.")
    runs = lab.sweep(graphs, algorithms, target="hidden", stall=STALL, **options)
    return runs.rename(columns={"graph_seed": "sample"})


@experiment("culberson-figure-2", draw=figures.runs)
def figure_2(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy on G(1000, 1/2)."""
    runs = lab.sweep(random_graphs(lab), IG[1], target=102, stall=10_000, traces=True)
    return descents(runs.rename(columns={"graph_seed": "sample"}), ["sample"])


@experiment("culberson-figure-3", draw=figures.by_k)
def figure_3(lab: Lab) -> pandas.DataFrame:
    """The plateau grows with k, on equi-partite graphs."""
    lab.note("Each line is the run of median iterations. The paper names no mix; this is 50:50:30.")
    ks = lab.pick(_EVERY_K, quick=[20, 30, 40, 50, 55])
    runs = to_hidden(lab, planted(lab, ks), IG[1], traces=True)
    return descents(median_runs(runs, "hidden_k"), ["hidden_k"])


@experiment("culberson-figure-4", draw=figures.by_k)
def figure_4(lab: Lab) -> pandas.DataFrame:
    """The plateau on flat graphs."""
    lab.note("Each line is the run of median iterations. The mix is 70:50:30, as in section 11.")
    ks = lab.pick(_EVERY_K, quick=[20, 30, 40, 50])
    runs = to_hidden(lab, planted(lab, ks, flat, count=5), IG[2], traces=True)
    return descents(median_runs(runs, "hidden_k"), ["hidden_k"])


@experiment("culberson-figure-5", draw=figures.variability)
def figure_5(lab: Lab) -> pandas.DataFrame:
    """Unequal class sizes at k = 40."""
    lab.note("The paper's text does not give its α and ε; these span their ranges.")
    common = {"n": 1000, "p": 0.5, "k": 40, "seed": lab.repeats(15)}
    graphs = {
        "equi-partite": Grid(equipartite, **common),
        **{f"smooth, α = {a}": Grid(smoothly_variable, alpha=a, **common) for a in (0.5, 1)},
        **{f"high, ε = {e}": Grid(highly_variable, epsilon=e, **common) for e in (0, 20, 39)},
    }
    lab.note("A run is capped after 5,000 iterations without progress.")
    runs = lab.sweep(graphs, IG[1], target=40, stall=5000, traces=True)
    return descents(runs.rename(columns={"graph_seed": "sample"}), ["family", "sample"])


@experiment("culberson-section-10-1", keys=("spread",))
def section_10_1(lab: Lab) -> pandas.DataFrame:
    """A density for each pair of classes, at k = 40."""
    lab.note(
        "The paper gives no numbers, nor the densities' distribution. Ours are uniform in "
        "1/2 ± spread. Halfway is the mean of the iterations to 80 colors, twice the hidden 40."
    )
    spreads = lab.pick([0.0, 0.1, 0.2, 0.3, 0.4, 0.5], quick=[0.0, 0.25, 0.5])
    graphs = Grid(variable_density, n=1000, p=0.5, k=40, spread=spreads, seed=lab.repeats(15))
    early = {"first": lambda run: run.events[0].k, "halfway": lambda run: reaching(run, 80)}
    runs = to_hidden(lab, graphs, IG[1], measures=early)
    means = runs.groupby("spread").agg(first_colors=("first", "mean"), halfway=("halfway", "mean"))
    shown = ["spread", "runs", "capped", "iterations_mean", "iterations_median"]
    return iterations(lab, runs, "spread")[shown].join(means, on="spread")


@experiment("culberson-figure-6", draw=figures.runs)
def figure_6(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy on flat graphs with k = 40."""
    return descents(to_hidden(lab, planted(lab, 40, flat), IG[1], traces=True), ["sample"])


@experiment("culberson-figure-7", draw=figures.overlap)
def figure_7(lab: Lab) -> pandas.DataFrame:
    """The overlap of found and hidden classes as the search goes on."""
    lab.note(
        "The paper has a sketch. This measures it, for the run of median iterations: of the pairs "
        "of vertices in one hidden class, the share that also share a found class."
    )
    graphs = planted(lab, lab.pick([40, 50, 60], quick=[30, 40, 50]), count=5)
    pairs = {"pairs": lambda result: result.graph.hidden.proximity(result.graph.hidden)}
    runs = to_hidden(lab, graphs, IG[1], traces=True, proximity=True, measures=pairs)
    steps = traces(chosen := median_runs(runs, "hidden_k"))
    steps["overlap"] = steps["proximity"] / steps["run"].map(chosen["pairs"])
    return steps.rename(columns={"k": "colors"})[["hidden_k", "iteration", "colors", "overlap"]]


@experiment("culberson-table-3", keys=("target",))
def table_3(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy from a greedy and from a DSATUR coloring of G(1000, 1/2)."""
    methods = {"ig": IG[1], "dsatur_ig": Chain(DSatur(), IG[1])}
    runs = pandas.concat(
        lab.sweep(random_graphs(lab), methods, target=k, stall=STALL) for k in (110, 106)
    )
    return paired(lab, runs.reset_index(), "target", "seconds")


@experiment("culberson-table-5", keys=("p", "r"))
def table_5(lab: Lab) -> pandas.DataFrame:
    """Iterations as the density varies, at three distances from the boundary."""
    graphs = Grid(
        equipartite,
        n=1000,
        p=lab.pick([0.25, 0.3, 0.4, 0.6, 0.7, 0.75], quick=[0.4, 0.6, 0.75]),
        r=[1.5, 2.0, 2.5],
        k=k_for_ratio,
        seed=lab.repeats(10),
    )
    table = iterations(lab, to_hidden(lab, graphs, IG[1]), "p", "r", "hidden_k")
    return table.drop(columns=["iterations_min", "iterations_max", "iterations_confidence"])


@experiment("culberson-table-6", keys=("k",))
def table_6(lab: Lab) -> pandas.DataFrame:
    """Iterations on equi-partite graphs, with the mix 50:50:30."""
    graphs = planted(lab, lab.pick(_EVERY_K, quick=[20, 30, 40, 50]))
    return iterations(lab, to_hidden(lab, graphs, IG[1]), "hidden_k")


@experiment("culberson-table-7", keys=("k",))
def table_7(lab: Lab) -> pandas.DataFrame:
    """Iterations on equi-partite graphs, with five reorderings."""
    graphs = planted(lab, lab.pick(_EVERY_K, quick=[20, 30, 40, 50]))
    return iterations(lab, to_hidden(lab, graphs, IG[4]), "hidden_k")


@experiment(
    "culberson-table-8",
    keys=("mix",),
    role=lambda row, column: REPEAT if row["mix"] in ("1", "4") else None,  # Tables 6 and 7.
)
def table_8(lab: Lab) -> pandas.DataFrame:
    """Iterations of six mixes at k = 60."""
    graphs = planted(lab, 60, quick=2)
    runs = to_hidden(lab, graphs, IG).rename(columns={"algorithm": "mix"})
    for number, mix in MIXES.items():
        lab.note(f"Mix {number}: {', '.join(f'{name} {share}' for name, share in mix.items())}.")
    return iterations(lab, runs, "mix").drop(columns="iterations_confidence")


@experiment("culberson-appendix", keys=("graph",))
def appendix(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy on the DIMACS benchmarks, to a stall of 1,000."""
    listed = list(published("culberson-appendix")["graph"])
    names = lab.pick(listed, quick=[name for name in listed if "000" not in name])
    stand_ins = {f"C{n}.5": Grid(gnp, n=n, p=0.5) for n in (2000, 4000) if f"C{n}.5" in names}
    if stand_ins:
        lab.note("C2000.5 and C4000.5 are new graphs of their families, G(n, 1/2).")
    files = lab.benchmarks(name for name in names if name not in stand_ins)
    graphs = {name: name for name in files} | stand_ins
    runs = lab.sweep(graphs, IG[1], seeds=lab.repeats(10), stall=1000)
    if stand_ins:
        runs["graph"] = runs["family"].fillna(runs["graph"])
    table = spread(runs, ["graph"], colors="k", seconds="seconds")
    return table.loc[[name for name in names if name in table.index]].reset_index()


def iterations(lab: Lab, runs: pandas.DataFrame, *by: str) -> pandas.DataFrame:
    lab.note(OVER_SOLVED)
    return effort(runs, by).reset_index().rename(columns={"hidden_k": "k"})


def paired(lab: Lab, runs: pandas.DataFrame, key: str, value: str) -> pandas.DataFrame:
    """Set the algorithms side by side, each with its mean cost, deviation and capped runs."""
    lab.note(OVER_SOLVED)
    columns = {}
    for name, own in runs.groupby("algorithm", sort=False):
        costs, unit = effort(own, [key], value), value.rpartition("_")[2]
        columns[f"{name}_{unit}"] = costs[f"{value}_mean"]
        columns[f"{name}_{unit}_dev"] = costs[f"{value}_dev"]
        columns[f"{name}_capped"] = costs["capped"]
    return pandas.DataFrame(columns).reset_index().rename(columns={"hidden_k": "k"})
