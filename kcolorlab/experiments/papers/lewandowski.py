"""Lewandowski and Condon: S-Impasse, exhaustive search and their Hybrid."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas

import kcolorlab as kc
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers import figures
from kcolorlab.experiments.papers.definition import Lab, experiment, published
from kcolorlab.experiments.papers.statistics import DIMACS_COLUMNS, abreast, tabulate
from kcolorlab.generators import course_scheduling, gnp
from kcolorlab.proofs import CliqueSearch

_GENERATED = {
    "G(70, 0.5)": partial(gnp, 70, 0.5, seed=1),
    "G(326, 0.22)": partial(gnp, 326, 0.22, seed=1),
    "course model": partial(course_scheduling, seed=1),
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
    lab.note("The authors' graph is not public. Each value is the median over nine of its family.")
    lab.note("The processors are simulated on one thread, so the time does not fall.")

    def shares(result: kc.Result) -> dict[str, int]:
        nodes = result.details.get("nodes", [0])
        return {"nodes": sum(nodes), "nodes_min": min(nodes), "nodes_max": max(nodes)}

    searches = Grid(kc.BranchAndBound, processors=lab.pick([1, 2, 4, 8, 16], quick=[1, 2, 4]))
    runs = lab.sweep(Grid(gnp, n=70, p=0.5, seed=lab.repeats(9)), searches, measures=shares)
    alone = runs[runs["processors"] == 1].set_index("graph")["nodes"]
    runs["nodes_percent"] = 100 * runs["nodes"] / runs["graph"].map(alone)
    shown = ["seconds", "nodes", "nodes_percent", "nodes_min", "nodes_max"]
    return runs.groupby("processors")[shown].median().reset_index()


@experiment("lewandowski-table-4", keys=("graph",))
def table_4(lab: Lab) -> pandas.DataFrame:
    """The application graphs, their bounds and their best colorings."""
    lab.note("The paper's cliques are from dfmax, an exact search. Ours are from a local search.")
    graphs = _graphs(lab, [*published("lewandowski-table-4")["graph"], "course model"])
    work = lab.pick(200_000_000, quick=5_000_000)

    def clique(result: kc.Result) -> int:
        search = CliqueSearch(result.graph, np.random.default_rng(1))
        return len(search.run(work, enough=result.k))

    table = lab.sweep(graphs, kc.DSatur(), measures={"clique": clique}).set_index("graph")
    best = _parallel(lab, graphs, kc.Hybrid(), seeds=1).set_index("graph")
    table["vertices"], table["colors"] = table["n"], best["k"]
    table["density"] = 2 * table["m"] / (table["n"] * (table["n"] - 1))
    table["lower_bound"] = np.maximum(table["clique"], best["lower_bound"])
    return table[["vertices", "density", "clique", "lower_bound", "colors"]].reset_index()


@experiment("lewandowski-table-5", keys=("graph",))
def table_5(lab: Lab) -> pandas.DataFrame:
    """Hybrid against parallel S-Impasse alone."""
    graphs = _graphs(lab, published("lewandowski-table-5")["graph"])
    methods = {"hybrid": kc.Hybrid(), "impasse": kc.SImpasse(processors=32)}
    return _best_of(_parallel(lab, graphs, methods, seeds=lab.repeats(3, quick=1)))


@experiment("lewandowski-table-6", keys=("graph", "target"))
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
        options = {"seeds": lab.repeats(5), "target": target, "measures": moves}
        for name, count, limit in (("parallel", 32, 200), ("sequential", 1, 10**8)):
            search = kc.SImpasse(processors=count)
            runs = lab.sweep(graphs[graph], search, iterations=limit, **options)
            costs = runs[["moves", "seconds"]].where(runs["success"], math.inf, axis=0).median()
            case |= {f"{name}_iterations": costs["moves"], f"{name}_seconds": costs["seconds"]}
        cases.append(case)
    return pandas.DataFrame(cases)


@experiment("lewandowski-table-7", keys=("graph",))
def table_7(lab: Lab) -> pandas.DataFrame:
    """Which part of Hybrid found each coloring."""
    lab.note("A * means that the exhaustive search proved the coloring optimal.")

    def parts(result: kc.Result) -> dict[str, str]:
        gains = result.trace.drop_duplicates("k").astype({"k": str})
        found = gains.groupby("source")["k"].agg(" ".join)
        tree = found.get(kc.BranchAndBound.name, "") + " *" * result.optimal
        return {"by_exhaustive": tree.strip(), "by_impasse": found.get(kc.SImpasse.name, "")}

    graphs = _graphs(lab, published("lewandowski-table-7")["graph"])
    runs = _parallel(lab, graphs, kc.Hybrid(), seeds=1, to_proof=True, measures=parts)
    return runs.rename(columns={"k": "colors"})[["graph", "by_exhaustive", "by_impasse", "colors"]]


@experiment("lewandowski-table-8", keys=("graph",))
def table_8(lab: Lab) -> pandas.DataFrame:
    """Hybrid on the DIMACS benchmarks."""
    graphs = _graphs(lab, published("lewandowski-table-8")["graph"])
    runs = _parallel(lab, graphs, kc.Hybrid(), seeds=lab.repeats(5, quick=2))
    return tabulate(runs.assign(seconds=runs["seconds_to_best"]), ["graph"], *DIMACS_COLUMNS)


@experiment("lewandowski-section-4-1-4", keys=("graph",))
def section_4_1_4(lab: Lab) -> pandas.DataFrame:
    """Hybrid on flat graphs of 300 vertices, with the hidden k as its first target."""
    lab.note("The paper solves two of the three graphs, and does not say which.")
    targets, parts = {f"flat300_{k}_0": k for k in (20, 26, 28)}, []
    for name in _graphs(lab, targets, quick=list(targets)[:2]):
        runs = _parallel(lab, name, kc.Hybrid(k=targets[name]), seeds=lab.repeats(3, quick=1))
        parts.append(runs.assign(target=targets[name], success=runs["k"] <= targets[name]))
    return tabulate(pandas.concat(parts), ["graph", "target"], "runs", "solved", "seconds")


@experiment("lewandowski-section-4-3-3", keys=("graph",))
def section_4_3_3(lab: Lab) -> pandas.DataFrame:
    """Exhaustive search on the Leighton graphs: refuting χ − 1 colors, and finding χ."""
    rounds = lab.pick(100, quick=10)
    lab.note(
        f"Eight simulated processors get {rounds} rounds; the paper allowed two hours. Where a "
        "search failed, its nodes are those tried."
    )
    names = [name for name in published("lewandowski-table-1")["graph"] if name.startswith("le")]
    nodes, rows = {"nodes": lambda result: sum(result.details.get("nodes", [0]))}, []
    for name in _graphs(lab, names):
        chromatic = int(kc.catalogue()["best_known"][name])
        searches = Grid(kc.BranchAndBound, processors=8, k=[chromatic - 1, chromatic])
        below, at = lab.sweep(name, searches, iterations=rounds, measures=nodes).itertuples()
        refuted = "yes" if below.lower_bound >= chromatic else "no"
        found = "yes" if at.k == chromatic else "no"
        rows.append((name, chromatic, refuted, below.nodes, found, at.nodes))
    columns = ["graph", "chromatic", "refuted", "refuting_nodes", "found", "finding_nodes"]
    return pandas.DataFrame(rows, columns=columns)


@experiment("lewandowski-figure-1", draw=figures.margins)
def figure_1(lab: Lab) -> pandas.DataFrame:
    """Hybrid's colorings against the best known."""
    lab.note("The text gives 1994's best for seven graphs only, so zero is today's best known.")
    paper = published("lewandowski-table-8").dropna(subset="colors_min").set_index("graph")
    runs = _parallel(lab, _graphs(lab, paper.index), kc.Hybrid(), seeds=lab.repeats(5, quick=2))
    table = runs.groupby("graph", sort=False).agg(hybrid=("k", "min"))
    table = table.assign(paper_hybrid=paper["colors_min"], best_known=kc.catalogue()["best_known"])
    return table.join(published("lewandowski-figure-1").set_index("graph")).reset_index()


def shuffled_rlf(graph: kc.Graph, seed: int) -> Any:
    """The paper's RLF gives other colorings from run to run, so its ties must be random."""
    number = np.random.default_rng(seed).permutation(graph.n)
    shuffled = kc.Graph.from_edges(number[graph.edges], graph.n)
    return kc.solve(shuffled, kc.RLF(), iterations=graph.n, progress=False).coloring.colors[number]


def _three_algorithms(lab: Lab, rows: pandas.DataFrame) -> pandas.DataFrame:
    lab.note("Each has its best colors, the runs that hit them, and their mean time to do so.")
    rows, parts = rows.set_index("graph"), []
    for name, graph in _graphs(lab, rows.index).items():
        counts, one = rows.loc[name, ["rlf_runs", "hybrid_runs"]].astype(int), {name: graph}
        simple = {"rlf": shuffled_rlf, "dsatur": kc.DSatur()}
        parts.append(lab.sweep(one, simple, seeds=lab.repeats(counts["rlf_runs"])))
        seeds = lab.repeats(counts["hybrid_runs"], quick=2)
        parts.append(_parallel(lab, one, {"hybrid": kc.Hybrid()}, seeds=seeds))
    return _best_of(pandas.concat(parts))


def _graphs(lab: Lab, listed: Iterable[str], quick: list[str] = _QUICK) -> dict[str, Any]:
    graphs = lab.graphs(listed, lambda name: name in quick, _GENERATED)
    if own := [name for name in graphs if name in _GENERATED]:
        lab.note(f"Generated here: {', '.join(own)}.")
    if "course model" in graphs:
        lab.note("The course model stands in for CG0, whose parameters are not published.")
    return graphs


def _parallel(
    lab: Lab, graphs: Any, algorithms: Any, *, to_proof: bool = False, **options: Any
) -> pandas.DataFrame:
    stall = lab.pick(150, quick=20)
    lab.note(
        "The paper ran 32 processors for up to three hours. Ours are simulated, and stop after "
        f"{stall} rounds without a gain" + ("." if to_proof else ", or at a known optimum.")
    )
    known = kc.catalogue().query("proved_optimal")["best_known"].to_dict()
    target = None if to_proof else lambda graph: known.get(graph.name)
    return lab.sweep(graphs, algorithms, stall=stall, target=target, **options)


def _best_of(runs: pandas.DataFrame) -> pandas.DataFrame:
    keys = ["graph", "algorithm"]
    least = runs.groupby(keys)["k"].transform("min").to_numpy()
    runs = runs.assign(hit=runs["seconds_to_best"].where(runs["k"] == least))
    table = runs.groupby(keys, sort=False).agg(
        colors=("k", "min"), hits=("hit", "count"), runs=("k", "size"), seconds=("hit", "mean")
    )
    return abreast(table.reset_index())
