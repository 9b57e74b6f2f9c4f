"""Chiarandini and Stützle: tabu searches and iterated local search."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import pandas

import kcolorlab as kc
from kcolorlab.experiments.papers.definition import Lab, experiment, published
from kcolorlab.experiments.papers.statistics import reaching
from kcolorlab.search import Steps

_DSATUR_NODES = 500_000
_DIRECTED_MOVES = 10**7
_HEAD_MOVES = 3_000_000
_LARGE = 2_000  # Vertices, above which an appendix row has fewer runs.
_GRID: dict[str, Any] = {"ls_iter": (1, 2, 4, 8), "div": (80, 100), "gamma": (0.05, 0.15, 0.25)}
_OUTCOME = ("colors", "success", "iterations")
_QUICK = ["le450_15a", "le450_15b", "le450_5a", "le450_25c", "queen13_13", "queen16_16"]


@experiment("chiarandini-table-1", keys=("graph",))
def table_1(lab: Lab) -> pandas.DataFrame:
    """Min-conflicts (ls1) against TabuCol (ls2), each with a tabu list."""
    lab.note("tl and δ are the best that the paper found; where it gives none, 2 and 0.5.")
    lab.note("A run stops at the best-known k, or after 100·n·k moves without progress.")
    paper, rows = published("chiarandini-table-1"), []
    for row in _rows(lab, paper.fillna({"ls1_tenure": 2, "ls2_delta": 0.5})):
        cells = {"graph": row.graph}
        limits = {"stall": 100 * row.n * row.best_known, "target": row.best_known}
        searches = kc.MinConflicts(tenure=row.ls1_tenure), kc.TabuCol(delta=row.ls2_delta)
        for name, search in zip(("ls1", "ls2"), searches, strict=True):
            found = _descend(lab, row, search, getattr(row, f"{name}_colors"), 10, **limits)
            cells |= {f"{name}_{x}": found[x] for x in (*_OUTCOME, "seconds")}
        rows.append(cells)
    return pandas.DataFrame(rows)


@experiment("chiarandini-table-2", keys=("perturbation", "graph"))
def table_2(lab: Lab) -> pandas.DataFrame:
    """Three perturbations: directed (P1), random (P2) and by saturation (P3)."""
    lab.note("δ is from the paper's Table 1. Runs stop at its k.")
    lab.note(
        "The paper takes P1 and its settings from an earlier one, without its δ. We use 0.5, at "
        "that k alone, for up to ten million moves."
    )
    rows = []
    for row in _rows(lab, published("chiarandini-table-2")):
        found = _directed(lab, row) if row.perturbation == "P1" else _tuned(lab, row)
        rows.append({"perturbation": row.perturbation, "graph": row.graph, **found})
    return pandas.DataFrame(rows)


@experiment("chiarandini-table-3", keys=("graph",))
def table_3(lab: Lab) -> pandas.DataFrame:
    """Iterated local search at its best, beside the published evolutionary algorithm."""
    lab.note(
        "As in the paper, the Leighton rows are P3's from Table 2, and DSJC250.5 is run again "
        "with its setting there, at k = 28 alone and with f_end = 300."
    )
    lab.note(
        "The paper quotes Galinier and Hao's evolutionary algorithm (hea). Head, which is of the "
        "same kind, stands in for it, untuned, and is not scored. Its iterations "
        f"are moves of TabuCol, and it gets {_HEAD_MOVES:,} of them."
    )
    paper = published("chiarandini-table-3").set_index("graph")
    settings = published("chiarandini-table-2").query("perturbation == 'P3'")
    rows = []
    for row in _rows(lab, settings[settings["graph"].isin(paper.index)]):
        found = _tuned(lab, row)
        if row.graph == "DSJC250.5":
            best = _recoloring(row, *(found[key] for key in _GRID))
            found = _descend(lab, row, replace(best, k=row.colors, f_end=300), row.colors, 10)
        cells = {key: found[key] for key in _OUTCOME}
        rows.append({"graph": row.graph, **cells, **_evolved(lab, row)})
    return pandas.DataFrame(rows)


@experiment("chiarandini-appendix", keys=("graph",))
def appendix(lab: Lab) -> pandas.DataFrame:
    """Iterated local search on the benchmark suite (appendix B)."""
    lab.note(
        f"Each row has the paper's δ and γ. Runs stop at its k. Above {_LARGE:,} vertices there "
        "are three runs, not ten."
    )
    lab.note("The paper's 4 colors for 3-Insertions_4 is below the best known, and not compared.")
    rows = []
    for row in _rows(lab, published("chiarandini-appendix")):
        search = kc.IteratedLocalSearch(delta=row.delta, gamma=row.gamma, f_end=200)
        runs = 10 if row.n <= _LARGE else 3
        found = _descend(lab, row, search, row.colors, runs, target=row.colors)
        rows.append({"graph": row.graph, **found})
    return pandas.DataFrame(rows)


@experiment("chiarandini-classification", keys=("graph",))
def classification(lab: Lab) -> pandas.DataFrame:
    """The benchmarks that exact DSATUR solves at once, and the others (appendix A)."""
    lab.note("Whether an optimum is known is as of today's catalogue.")
    listed = list(published("chiarandini-classification")["graph"])
    runs = _exact_dsatur(lab, lab.graphs(listed, lambda name: name in listed[::4]))
    known = runs["graph"].map(kc.catalogue()["proved_optimal"])
    group = known.map({True: "opt-known", False: "opt-unknown"}).mask(runs["n"] > 1000, "large")
    runs["group"] = group.mask(runs["optimal"], "solved by DSATUR")
    return runs[["graph", "group"]].assign(colors=runs["k"], nodes=runs["iterations"])


def _rows(lab: Lab, table: pandas.DataFrame) -> list[Any]:
    """Return the published rows to run, each with its graph's size and starting coloring."""
    graphs = lab.graphs(table["graph"], lambda name: name in _QUICK)
    starts = _exact_dsatur(lab, graphs).set_index("graph")
    starts = starts[["n", "k", "colors"]].rename(columns={"k": "start_k", "colors": "start"})
    table = table[table["graph"].isin(graphs)].join(starts, on="graph")
    return list(table.join(kc.catalogue()["best_known"], on="graph").itertuples())


def _exact_dsatur(lab: Lab, graphs: dict[str, Any]) -> pandas.DataFrame:
    lab.note(f"Exact DSATUR gets {_DSATUR_NODES:,} nodes, for the paper's 8 seconds of 2002.")
    search = kc.BacktrackDSatur(clique=True, ties="uncolored")
    return lab.sweep(graphs, search, iterations=_DSATUR_NODES, colorings=True)


def _directed(lab: Lab, row: Any) -> dict[str, float]:
    search = kc.IteratedLocalSearch(
        k=row.colors,
        delta=0.5,
        perturbation="directed",
        ls_iter=row.ls_iter,
        accept=row.div / 100,
        p_iter=row.p_iter,
        walk=row.walk,
    )
    found = _descend(lab, row, search, row.colors, 25, iterations=_DIRECTED_MOVES)
    return found | {"ls_iter": row.ls_iter, "div": row.div}


def _tuned(lab: Lab, row: Any) -> dict[str, float]:
    """Run P2 or P3 over the paper's grid, and return the winning setting with its statistics."""
    theirs = (row.ls_iter, row.div, row.gamma)
    lab.note(
        lab.pick(
            "As in the paper, a row of P2 or P3 is the best of 24 settings: fewest colors, then "
            "most successes, then fewest iterations. That flatters both. Untuned is our "
            "iterations at the setting that won in the paper.",
            quick="Each row has the setting that won in the paper, not the best of all 24.",
        )
    )
    found = {
        setting: _descend(lab, row, _recoloring(row, *setting), row.colors, 25, target=row.colors)
        | dict(zip(_GRID, setting, strict=True))
        for setting in lab.pick(list(itertools.product(*_GRID.values())), quick=[theirs])
    }
    best = min(found.values(), key=lambda x: (x["colors"], -x["success"], x["iterations"]))
    return best | {"untuned": found[theirs]["iterations"]}


def _recoloring(row: Any, ls_iter: Any, div: float, gamma: float) -> kc.IteratedLocalSearch:
    return kc.IteratedLocalSearch(
        delta=published("chiarandini-table-1").set_index("graph")["ls2_delta"][row.graph],
        perturbation="random" if row.perturbation == "P2" else "dsat",
        ls_iter=ls_iter,
        accept=div / 100,
        gamma=gamma,
        f_end=100,
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class _LimitedHead(kc.Head):
    """Head's generations grow longer, so a limit on them is no limit on its moves."""

    def search(self, job: kc.Job) -> Steps:
        for pause in super().search(job):
            if job.details.get("moves", 0) >= _HEAD_MOVES:
                return "iterations"
            yield pause
        return "finished"


def _evolved(lab: Lab, row: Any) -> dict[str, float]:
    moves = {"moves": lambda result: result.details.get("moves", 0)}
    runs = lab.sweep(row.graph, _LimitedHead(k=row.colors), seeds=lab.repeats(10), measures=moves)
    solved = runs["k"] <= row.colors
    return {
        "hea_colors": runs["k"].min(),
        "hea_success": 100 * solved.mean(),
        "hea_iterations": runs.loc[solved, "moves"].mean() if solved.any() else math.inf,
    }


def _descend(
    lab: Lab, row: Any, search: kc.Algorithm, k: int, runs: int, **limits: Any
) -> dict[str, float]:
    """Run from DSATUR's coloring, and return the paper's statistics for its k."""
    lab.note(
        "Success (in %), iterations and seconds are for the paper's k, as means over the runs that "
        "reached it: iterations at that k alone, and total iterations from the start."
    )

    def costs(result: kc.Result) -> dict[str, float]:
        total = reaching(result, k)
        last = total if getattr(search, "k", None) else total - reaching(result, k + 1)
        return {"total": total, "last": last, "found": reaching(result, k, "seconds")}

    table = lab.sweep(
        row.graph, search, seeds=lab.repeats(runs), initial=row.start, measures=costs, **limits
    )
    means = table[["total", "last", "found"]].mean().fillna(math.inf)
    return {
        "start_colors": row.start_k,
        "colors": table["k"].min(),
        "success": 100 * (table["k"] <= k).mean(),
        "total_iterations": means["total"],
        "iterations": means["last"],
        "seconds": means["found"],
    }
