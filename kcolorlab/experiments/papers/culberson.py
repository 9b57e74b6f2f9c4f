"""Culberson and Luo: their graphs and mixes, and iterated greedy alone."""

import functools
import math
from typing import Any

import pandas

from kcolorlab import Chain, DSatur, IteratedGreedy, generators
from kcolorlab.experiments import Grid, traces
from kcolorlab.experiments.papers import figures, statistics
from kcolorlab.experiments.papers.definition import Lab, experiment, facts, published
from kcolorlab.experiments.papers.statistics import descents, effort, of, paired, reaching
from kcolorlab.generators import equipartite, flat, gnp, k_for_ratio

# Table 8's mixes. Section 10.3 gives mix 2's figures for pure IG, so it and section 11 use that.
MIXES = dict(enumerate(facts("published/mixes.toml")["mixes"], 1))
IG = {number: IteratedGreedy(mix=mix) for number, mix in MIXES.items()}
STALL = 100_000
COUNTS = ["runs", "capped"]
TYPICAL = [*COUNTS, *of("iterations", "mean", "median", "dev")]
SPREAD = [*COUNTS, *of("iterations", "min", "max", "mean", "median", "dev")]
_EVERY_K = [*range(20, 61, 5)]
_SIZES = {
    1.5: [500, 750, 1000, 1250, 1500, 1750],
    2.0: [500, 1000, 1500, 2000, 2500, 3000],
    2.5: [*range(1000, 5001, 500)],
    3.0: [*range(1000, 7001, 500), 8000],
    3.5: [1000, 2000, 3000, 4000, 5000, 6500, 7000, 8000, 9000, 10_000],
}


def random_graphs(lab: Lab, *, quick: int = 3) -> Grid:
    return Grid(gnp, n=1000, p=0.5, seed=lab.repeats(10, quick=quick))


def planted(
    lab: Lab, k: Any, family: Any = equipartite, count: int = 10, quick: int = 3, **more: Any
) -> Grid:
    return Grid(
        family, **{"n": 1000, "p": 0.5, "k": k, **more}, seed=lab.repeats(count, quick=quick)
    )


def to_hidden(lab: Lab, graphs: Any, algorithms: Any, **options: Any) -> pandas.DataFrame:
    """Search for each graph's hidden coloring."""
    lab.note(f"A run is capped after {STALL:,} iterations without progress.")
    return lab.sweep(graphs, algorithms, target="hidden", stall=STALL, **options)


@experiment("culberson-figure-2", draw=figures.runs)
def figure_2(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy on G(1000, 1/2)."""
    runs = lab.sweep(random_graphs(lab), IG[1], target=102, stall=10_000, traces=True)
    return descents(runs, ["graph_seed"])


@experiment("culberson-figure-3", draw=figures.runs)
def figure_3(lab: Lab) -> pandas.DataFrame:
    """The plateau grows with k, on equi-partite graphs."""
    lab.note("Each line is the run of median iterations. The paper names no mix; this is 50:50:30.")
    ks = lab.pick(_EVERY_K, quick=[20, 30, 40, 50, 55])
    runs = to_hidden(lab, planted(lab, ks), IG[1], traces=True)
    return descents(statistics.median_runs(runs, "hidden_k"), ["hidden_k"])


@experiment("culberson-figure-4", draw=figures.runs)
def figure_4(lab: Lab) -> pandas.DataFrame:
    """The plateau on flat graphs."""
    lab.note("Each line is the run of median iterations. The mix is 70:50:30, as in section 11.")
    ks = lab.pick(_EVERY_K, quick=[20, 30, 40, 50])
    runs = to_hidden(lab, planted(lab, ks, flat, count=5), IG[2], traces=True)
    return descents(statistics.median_runs(runs, "hidden_k"), ["hidden_k"])


@experiment("culberson-figure-5", draw=figures.variability)
def figure_5(lab: Lab) -> pandas.DataFrame:
    """Unequal class sizes at k = 40."""
    lab.note("The paper's text does not give its α and ε; these span their ranges.")
    smooth, high = generators.smoothly_variable, generators.highly_variable
    graphs = {"equi-partite": planted(lab, 40, count=15)}
    graphs |= {f"smooth, α = {a}": planted(lab, 40, smooth, 15, alpha=a) for a in (0.5, 1)}
    graphs |= {f"high, ε = {e}": planted(lab, 40, high, 15, epsilon=e) for e in (0, 20, 39)}
    lab.note("A run is capped after 5,000 iterations without progress.")
    runs = lab.sweep(graphs, IG[1], target=40, stall=5000, traces=True)
    return descents(runs, ["family", "graph_seed"])


@experiment("culberson-section-10-1", keys=("spread",))
def section_10_1(lab: Lab) -> pandas.DataFrame:
    """A density for each pair of classes, at k = 40."""
    lab.note(
        "The paper gives no numbers, nor the densities' distribution. Ours are uniform in "
        "1/2 ± spread. Halfway is the mean of the iterations to 80 colors, twice the hidden 40."
    )
    spreads = lab.pick([0.0, 0.1, 0.2, 0.3, 0.4, 0.5], quick=[0.0, 0.25, 0.5])
    graphs = planted(lab, 40, generators.variable_density, count=15, spread=spreads)
    early = {"first_colors": lambda run: run.events[0].k, "halfway": lambda run: reaching(run, 80)}
    runs = to_hidden(lab, graphs, IG[1], measures=early)
    return effort(lab, runs, ["spread"], *COUNTS, *of("iterations", "mean", "median"), *early)


@experiment("culberson-figure-6", draw=figures.runs)
def figure_6(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy on flat graphs with k = 40."""
    return descents(to_hidden(lab, planted(lab, 40, flat), IG[1], traces=True), ["graph_seed"])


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
    steps = traces(chosen := statistics.median_runs(runs, "hidden_k"))
    steps["overlap"] = steps["proximity"] / steps["run"].map(chosen["pairs"])
    return steps.rename(columns={"k": "colors"})[["hidden_k", "iteration", "colors", "overlap"]]


@experiment("culberson-table-3", keys=("target",))
def table_3(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy from a greedy and from a DSATUR coloring of G(1000, 1/2)."""
    methods = {"ig": IG[1], "dsatur_ig": Chain(DSatur(), IG[1])}
    runs = pandas.concat(
        lab.sweep(random_graphs(lab), methods, target=k, stall=STALL) for k in (110, 106)
    )
    return paired(lab, runs, "target", "seconds")


@experiment("culberson-table-5", keys=("p", "r"))
def table_5(lab: Lab) -> pandas.DataFrame:
    """Iterations as the density varies, at three distances from the boundary."""
    ps = lab.pick([0.25, 0.3, 0.4, 0.6, 0.7, 0.75], quick=[0.4, 0.6, 0.75])
    graphs = planted(lab, k_for_ratio, p=ps, r=[1.5, 2.0, 2.5])
    return effort(lab, to_hidden(lab, graphs, IG[1]), ["p", "r", "hidden_k"], *TYPICAL)


@experiment("culberson-table-6", keys=("k",))
def table_6(lab: Lab) -> pandas.DataFrame:
    """Iterations on equi-partite graphs, with the mix 50:50:30."""
    runs = to_hidden(lab, planted(lab, lab.pick(_EVERY_K, quick=[20, 30, 40, 50])), IG[1])
    return effort(lab, runs, ["hidden_k"], *SPREAD, "iterations_confidence")


@experiment("culberson-table-7", keys=("k",))
def table_7(lab: Lab) -> pandas.DataFrame:
    """Iterations on equi-partite graphs, with five reorderings."""
    runs = to_hidden(lab, planted(lab, lab.pick(_EVERY_K, quick=[20, 30, 40, 50])), IG[4])
    return effort(lab, runs, ["hidden_k"], *SPREAD, "iterations_confidence")


@experiment("culberson-table-8", keys=("mix",))
def table_8(lab: Lab) -> pandas.DataFrame:
    """Iterations of six mixes at k = 60."""
    runs = to_hidden(lab, planted(lab, 60, quick=2), IG)
    for number, mix in MIXES.items():
        lab.note(f"Mix {number}: {', '.join(f'{name} {share}' for name, share in mix.items())}.")
    return effort(lab, runs.assign(mix=runs["algorithm"].astype(int)), ["mix"], *SPREAD)


@experiment("culberson-appendix", keys=("graph",))
def appendix(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy on the DIMACS benchmarks, to a stall of 1,000."""
    listed = published("culberson-appendix")["graph"]
    stand_ins = {f"C{n}.5": functools.partial(gnp, n, 0.5, seed=1) for n in (2000, 4000)}
    if lab.preset == "full":
        lab.note("C2000.5 and C4000.5 are new graphs of their families, G(n, 1/2).")
    graphs = lab.graphs(listed, lambda name: "000" not in name, stand_ins)
    runs = lab.sweep(graphs, IG[1], seeds=lab.repeats(10), stall=1000)
    return statistics.tabulate(runs, ["graph"], *statistics.DIMACS_COLUMNS)


@experiment("culberson-timing", keys=("n", "k"))
def timing(lab: Lab) -> pandas.DataFrame:
    """The time of an iteration as the graphs grow (section 3.1)."""
    lab.note("The paper has one run a row, which is not compared. Ours is the median of three.")
    ks = dict(published("culberson-timing")[["n", "k"]].values.tolist())
    sizes = lab.pick(list(ks), quick=[1000, 2000])
    graphs = planted(lab, lambda n: ks[n], count=3, n=sizes)
    runs = _capped_by_size(lab, graphs).drop(columns="k").rename(columns={"hidden_k": "k"})
    runs["seconds_per_iteration"] = runs["seconds"] / runs["iterations"]
    return runs.groupby(["n", "k"])[["iterations", "seconds_per_iteration"]].median().reset_index()


@experiment("culberson-figure-11", draw=figures.boundary)
def figure_11(lab: Lab) -> pandas.DataFrame:
    """The cost of coloring at a fixed distance r from the ridge, as n grows."""
    lab.note("The text gives the sizes for r = 3 and 3.5 only; the others are our choice.")
    graphs = [
        planted(lab, k_for_ratio, n=lab.pick(sizes, quick=[500, 750, 1000, 1250]), r=r)
        for r, sizes in _SIZES.items()
    ]
    return effort(lab, _capped_by_size(lab, graphs), ["r", "n", "hidden_k"], *TYPICAL)


@experiment("culberson-table-14", keys=("n", "largest"))
def table_14(lab: Lab) -> pandas.DataFrame:
    """Following the boundary at r = 3, with the mixes x:50:30."""
    rows = published("culberson-table-14")[["n", "largest"]].values.tolist()
    parts = []
    for n, largest in lab.pick(rows, quick=[row for row in rows if row[0] <= 2000]):
        search = IteratedGreedy(mix={"largest": largest, "reverse": 50, "random": 30})
        runs = _capped_by_size(lab, planted(lab, k_for_ratio, n=n, r=3.0), search)
        parts.append(runs.assign(largest=largest))
    return effort(lab, pandas.concat(parts, ignore_index=True), ["n", "largest"], *TYPICAL)


@experiment("culberson-table-15", keys=("n",))
def table_15(lab: Lab) -> pandas.DataFrame:
    """Following the boundary at r = 3.5."""
    sizes = lab.pick([n for n in _SIZES[3.5] if n >= 5000], quick=[1000, 2000, 5000])
    return effort(
        lab, _capped_by_size(lab, planted(lab, k_for_ratio, n=sizes, r=3.5)), ["n"], *TYPICAL
    )


@experiment("culberson-table-16", keys=("n", "k"))
def table_16(lab: Lab) -> pandas.DataFrame:
    """Iterations for k = √n."""
    sizes = lab.pick([1024, 2500, 4900, 10_000], quick=[1024, 2500])
    runs = _capped_by_size(lab, planted(lab, lambda n: math.isqrt(n), n=sizes))
    table = effort(lab, runs, ["n", "hidden_k"], *SPREAD)
    return table.assign(
        n_growth=table["n"] / table["n"].shift(),
        growth=table["iterations_mean"] / table["iterations_mean"].shift(),
    )


def _capped_by_size(lab: Lab, graphs: Any, algorithms: Any = IG[1]) -> pandas.DataFrame:
    lab.note(
        "A run is capped after 50,000 iterations without progress, or 10,000 above 2,000 vertices."
    )
    return lab.sweep(
        graphs, algorithms, target="hidden", stall=lambda n: 50_000 if n <= 2000 else 10_000
    )
