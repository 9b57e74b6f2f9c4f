"""Lewandowski and Condon: S-Impasse, exhaustive search and their Hybrid."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas
from matplotlib.axes import Axes

from kcolorlab.algorithms import RLF, BacktrackDSatur, BranchAndBound, DSatur, Hybrid, SImpasse
from kcolorlab.coloring import Coloring
from kcolorlab.experiments._grid import Grid
from kcolorlab.experiments.papers._experiment import experiment, published
from kcolorlab.experiments.papers._lab import Lab
from kcolorlab.experiments.papers._statistics import reaching, spread
from kcolorlab.generators import course_scheduling, gnp
from kcolorlab.graph import Graph
from kcolorlab.io import catalogue
from kcolorlab.plot.style import PALETTE, legend_beside
from kcolorlab.search import Result
from kcolorlab.solver import solve

_GENERATED = {
    "G(70, 0.5)": Grid(gnp, n=70, p=0.5),
    "G(326, 0.22)": Grid(gnp, n=326, p=0.22),
    "course model": Grid(course_scheduling),
}
_QUICK = ["le450_5a", "le450_15b", "G(70, 0.5)", "DSJC125.5", "r125.5", "flat300_20_0"]
_QUICK += ["le450_5c", "le450_25c", "mulsol.i.1", "zeroin.i.1", "school1", "school1_nsh"]


@experiment("lewandowski-table-1", keys=("graph",))
def table_1(lab: Lab) -> pandas.DataFrame:
    """RLF, DSATUR and Hybrid on random graphs."""
    return _three_algorithms(lab, published("lewandowski-table-1"))


@experiment("lewandowski-table-2", keys=("graph",))
def table_2(lab: Lab) -> pandas.DataFrame:
    """RLF, DSATUR and Hybrid on application graphs."""
    model = pandas.DataFrame({"graph": ["course model"], "rlf_runs": 2, "hybrid_runs": 2})
    return _three_algorithms(lab, pandas.concat([published("lewandowski-table-2"), model]))


@experiment("lewandowski-table-3", keys=("processors",))
def table_3(lab: Lab) -> pandas.DataFrame:
    """How parallel exhaustive search shares the tree of a G(70, 1/2)."""
    lab.note("The graph is not the authors', and trees differ widely, so nodes are not compared.")
    lab.note("The processors are simulated on one thread, so the time does not fall.")

    def shares(result: Result) -> dict[str, int]:
        nodes = result.details.get("nodes", [0])
        return {"nodes": sum(nodes), "nodes_min": min(nodes), "nodes_max": max(nodes)}

    searches = Grid(BranchAndBound, processors=lab.pick([1, 2, 4, 8, 16], quick=[1, 2, 4]))
    runs = lab.sweep(_GENERATED["G(70, 0.5)"], searches, measures=shares)
    runs["nodes_percent"] = 100 * runs["nodes"] / runs["nodes"].iloc[0]
    return runs[["processors", "seconds", "nodes", "nodes_percent", "nodes_min", "nodes_max"]]


@experiment(
    "lewandowski-table-4",
    keys=("graph",),
    exempt=lambda row, column: row["graph"] == "latin_square_10",  # Morgenstern's result.
)
def table_4(lab: Lab) -> pandas.DataFrame:
    """The application graphs, their bounds and their best colorings."""
    lab.note("The clique is the one that MAXIS finds, which need not be the largest.")
    graphs = _graphs(lab, [*published("lewandowski-table-4")["graph"], "course model"])
    cliques = lab.sweep(graphs, BacktrackDSatur(clique=True), iterations=1)
    table = _named(cliques).set_index("graph")
    best = _parallel(lab, graphs, Hybrid(), seeds=1).set_index("graph")
    columns = {
        "vertices": table["n"],
        "density": 2 * table["m"] / (table["n"] * (table["n"] - 1)),
        "clique": table["lower_bound"],
        "lower_bound": np.maximum(table["lower_bound"], best["lower_bound"]),
        "colors": best["k"],
    }
    return pandas.DataFrame(columns).reset_index()


@experiment("lewandowski-table-5", keys=("graph",))
def table_5(lab: Lab) -> pandas.DataFrame:
    """Hybrid against parallel S-Impasse alone."""
    graphs = _graphs(lab, published("lewandowski-table-5")["graph"])
    methods = {"hybrid": Hybrid(), "impasse": SImpasse(processors=32)}
    return _best_of(_parallel(lab, graphs, methods, seeds=lab.repeats(3, quick=1)))


@experiment("lewandowski-table-6", keys=("graph", "target"), exempt=lambda row, column: True)
def table_6(lab: Lab) -> pandas.DataFrame:
    """The moves to each number of colors, for parallel and sequential S-Impasse."""
    lab.note(
        "The paper does not define its iteration, so none is compared. Ours is a proposed move of "
        "one processor; 32 processors report only at the end of a round. Each is a median of runs."
    )
    rows, cases = published("lewandowski-table-6"), []
    graphs = _graphs(lab, rows["graph"], quick=["G(70, 0.5)", "le450_15c"])
    moves = {"moves": lambda result: np.mean(result.details.get("moves", 0))}
    for graph, target in rows.loc[rows["graph"].isin(graphs), ["graph", "target"]].values:
        case = {"graph": graph, "target": target}
        for name, processors, limit in (("parallel", 32, 200), ("sequential", 1, 10**8)):
            options = {"seeds": lab.repeats(5), "target": target, "iterations": limit}
            runs = lab.sweep(
                [graphs[graph]], SImpasse(processors=processors), **options, measures=moves
            )
            costs = runs[["moves", "seconds"]].where(runs["success"], math.inf, axis=0).median()
            case |= {f"{name}_iterations": costs["moves"], f"{name}_seconds": costs["seconds"]}
        cases.append(case)
    return pandas.DataFrame(cases)


@experiment("lewandowski-table-7", keys=("graph",))
def table_7(lab: Lab) -> pandas.DataFrame:
    """Which part of Hybrid found each coloring."""
    lab.note("A * means that the exhaustive search proved the coloring optimal.")

    def parts(result: Result) -> dict[str, str]:
        gains = result.trace.drop_duplicates("k").astype({"k": str})
        tree, impasse = (
            [*gains.loc[gains["source"] == part.name, "k"]] for part in (BranchAndBound, SImpasse)
        )
        return {
            "by_exhaustive": " ".join(tree + ["*"] * result.optimal),
            "by_impasse": " ".join(impasse),
        }

    graphs = _graphs(lab, published("lewandowski-table-7")["graph"])
    runs = _parallel(lab, graphs, Hybrid(), seeds=1, to_proof=True, measures=parts)
    return runs.rename(columns={"k": "colors"})[["graph", "by_exhaustive", "by_impasse", "colors"]]


@experiment("lewandowski-table-8", keys=("graph",))
def table_8(lab: Lab) -> pandas.DataFrame:
    """Hybrid on the DIMACS benchmarks."""
    graphs = _graphs(lab, published("lewandowski-table-8")["graph"])
    runs = _parallel(lab, graphs, Hybrid(), seeds=lab.repeats(5, quick=2))
    return spread(runs, ["graph"], colors="k", seconds="found").reset_index()


def _draw_margins(data: pandas.DataFrame, ax: Axes) -> None:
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


@experiment("lewandowski-figure-1", draw=_draw_margins)
def figure_1(lab: Lab) -> pandas.DataFrame:
    """Hybrid's colorings against the best known."""
    lab.note("The text gives 1994's best for seven graphs only, so zero is today's best known.")
    paper = published("lewandowski-table-8").dropna(subset="colors_min").set_index("graph")
    runs = _parallel(lab, _graphs(lab, paper.index), Hybrid(), seeds=lab.repeats(5, quick=2))
    table = runs.groupby("graph", sort=False).agg(hybrid=("k", "min"))
    table = table.join(paper["colors_min"].rename("paper_hybrid")).join(catalogue()["best_known"])
    return table.join(published("lewandowski-figure-1").set_index("graph")).reset_index()


def shuffled_rlf(graph: Graph, seed: int) -> Coloring:
    """The paper's RLF gives other colorings from run to run, so its ties must be random."""
    number = np.random.default_rng(seed).permutation(graph.n)
    shuffled = Graph.from_edges(number[graph.edges], graph.n)
    return Coloring(
        graph, solve(shuffled, RLF(), iterations=graph.n, progress=False).coloring.colors[number]
    )


def _three_algorithms(lab: Lab, rows: pandas.DataFrame) -> pandas.DataFrame:
    lab.note("Each has its best colors, the runs that hit them, and their mean time to do so.")
    rows, parts = rows.set_index("graph"), []
    for name, graph in _graphs(lab, rows.index).items():
        counts, one = rows.loc[name, ["rlf_runs", "hybrid_runs"]].astype(int), {name: graph}
        simple = {"rlf": shuffled_rlf, "dsatur": DSatur()}
        runs = _named(lab.sweep(one, simple, seeds=lab.repeats(counts["rlf_runs"])))
        seeds = lab.repeats(counts["hybrid_runs"], quick=2)
        parts += [
            runs.assign(found=runs["seconds"]),
            _parallel(lab, one, {"hybrid": Hybrid()}, seeds=seeds),
        ]
    return _best_of(pandas.concat(parts))


def _graphs(lab: Lab, listed: Iterable[str], quick: list[str] = _QUICK) -> dict[str, Any]:
    listed = list(dict.fromkeys(listed))
    names = lab.pick(listed, quick=[name for name in listed if name in quick])
    if own := [name for name in names if name in _GENERATED]:
        lab.note(f"Generated here: {', '.join(own)}.")
    if "course model" in names:
        lab.note("The course model stands in for CG0, whose parameters are not published.")
    files = lab.benchmarks(name for name in names if name not in _GENERATED)
    return {name: _GENERATED.get(name, name) for name in names if name in (*own, *files)}


def _parallel(
    lab: Lab, graphs: Any, algorithms: Any, *, to_proof: bool = False, **options: Any
) -> pandas.DataFrame:
    stall = lab.pick(150, quick=20)
    lab.note(
        "The paper ran 32 processors for up to three hours. Ours are simulated, and stop after "
        f"{stall} rounds without a gain" + ("." if to_proof else ", or at a known optimum.")
    )
    known = catalogue().query("proved_optimal")["best_known"].to_dict()
    options.setdefault("measures", {"found": lambda run: reaching(run, run.k, "seconds")})
    target = None if to_proof else lambda graph: known.get(graph.name)
    return _named(lab.sweep(graphs, algorithms, stall=stall, target=target, **options))


def _named(runs: pandas.DataFrame) -> pandas.DataFrame:
    return runs.assign(graph=runs["family"].fillna(runs["graph"])) if "family" in runs else runs


def _best_of(runs: pandas.DataFrame) -> pandas.DataFrame:
    rows: dict[str, dict[str, float]] = {}
    for (graph, name), own in runs.groupby(["graph", "algorithm"], sort=False):
        hits = own[own["k"] == own["k"].min()]
        cells = {
            "colors": own["k"].min(),
            "hits": len(hits),
            "runs": len(own),
            "seconds": hits["found"].mean(),
        }
        rows.setdefault(graph, {}).update({f"{name}_{key}": cell for key, cell in cells.items()})
    return pandas.DataFrame.from_dict(rows, orient="index").rename_axis("graph").reset_index()
