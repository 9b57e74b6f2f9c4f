"""Culberson and Luo: MAXIS, alone and before the others (sections 5, 8, 9 and 11)."""

from typing import Any

import pandas

from kcolorlab import Chain, DSatur, Greedy, GreedyTabu, Maxis, Result, Stage, Tabu
from kcolorlab.experiments.papers.culberson_greedy import IG, STALL, planted, random_graphs
from kcolorlab.experiments.papers.definition import REPEAT, experiment
from kcolorlab.experiments.papers.lab import UNLIMITED, Lab
from kcolorlab.experiments.papers.statistics import OVER_SOLVED, effort, reaching, spread
from kcolorlab.generators import equipartite, flat

_OWN_GRAPHS = "The graphs are not the authors', so only the mean row is compared."
# Section 11's cases: a family and k, the branching limits tried on it, and iterated greedy's stall.
_CASES = [
    ("equipartite", 40, [6, 3, 0], 10_000),
    ("equipartite", 50, [3, 0], 10_000),
    ("equipartite", 55, [3, 0, 4], 10_000),
    ("equipartite", 60, [4, 0, 5], 50_000),
    ("flat", 50, [4, 5, 6, 0], 50_000),
    ("flat", 55, [6], 50_000),
    ("flat1000_60_0", 60, [8], 50_000),
    ("flat1000_60_0", 60, [0], 50_000),
]


def after_maxis(branching: int, then: Stage) -> Chain:
    return Chain(Stage(Maxis(cutoffs=((0, branching),)), iterations=UNLIMITED), then)


@experiment("culberson-table-1", keys=("graph",), pooled=True)
def table_1(lab: Lab) -> pandas.DataFrame:
    """MAXIS without backtracking on G(1000, 1/2)."""
    variants = {f"A{i}_colors": Maxis.variant(f"A{i}") for i in range(1, 6)}
    return _by_graph(lab, lab.sweep(random_graphs(lab), variants))


@experiment("culberson-table-2", keys=("graph",), pooled=True)
def table_2(lab: Lab) -> pandas.DataFrame:
    """MAXIS at k = 60, by the degree sort that picks a set's first vertex."""
    cutoffs = ((500, 8), (200, 6), (10, 3), (0, 10))
    sorts = {
        f"{sort}_sort_colors": Maxis(cutoffs=cutoffs, sorts=(sort, "min"))
        for sort in ("mean", "min", "max")
    }
    return _by_graph(lab, lab.sweep(planted(lab, 60, quick=2), sorts))


@experiment(
    "culberson-table-4",
    keys=("graph",),
    pooled=True,
    exempt=lambda row, column: column == "ig_colors",  # Printed for one graph of the ten.
)
def table_4(lab: Lab) -> pandas.DataFrame:
    """A deep MAXIS, then iterated greedy and TABU, on G(1000, 1/2)."""
    lab.note(_OWN_GRAPHS)
    lab.note("Times are running totals. The search ends after two rounds without a gain.")
    maxis = Maxis(cutoffs=((600, 7), (400, 6), (0, 5)))
    search = GreedyTabu(start=maxis, greedy_stall=5000, step_down=4, rounds=2)

    def phases(result: Result) -> dict[str, float]:
        trace = result.trace
        before_tabu = trace[~(trace["source"] == Tabu.name).cummax()]
        colors = {"maxis": trace["k"].iloc[0], "ig": before_tabu["k"].iloc[-1], "tabu": result.k}
        cells: dict[str, float] = {}
        for name, k in colors.items():
            cells |= {f"{name}_colors": k, f"{name}_seconds": reaching(result, k, "seconds")}
        return cells | {"total_seconds": result.seconds}

    runs = lab.sweep(random_graphs(lab, quick=1), search, target=83, measures=phases)
    measured = runs.loc[:, "maxis_colors":"total_seconds"]  # type: ignore[misc]
    return runs[["graph_seed"]].rename(columns={"graph_seed": "graph"}).join(measured)


@experiment("culberson-section-9", keys=("case",))
def section_9(lab: Lab) -> pandas.DataFrame:
    """All the algorithms on G(1000, 1/2)."""
    lab.note(f"TABU is capped after {STALL:,} iterations without progress.")
    to_89 = after_maxis(3, Stage(Tabu(k=89), stall=STALL))
    to_95 = Stage(Tabu(), stall=STALL, target=95)
    cases = {
        "greedy": Greedy(order="random"),
        "DSATUR": DSatur(),
        "IG to 102": Stage(IG[1], stall=10_000, target=102),
        "TABU to 95": to_95,
        "IG then TABU to 95": Stage(Chain(Stage(IG[1], stall=200), to_95), target=95),
        "MAXIS (0,3)": Maxis(),
        "MAXIS (0,3) then TABU to 89": Stage(to_89, target=89),
    }
    runs = lab.sweep(random_graphs(lab), cases).rename(columns={"algorithm": "case"})
    table = spread(runs, ["case"], colors="k", seconds="seconds")
    table.insert(0, "solved", runs.groupby("case")["success"].sum(min_count=1).astype(float))
    table.insert(0, "runs", runs.groupby("case").size())
    return table.drop(columns=["colors_dev", "seconds_min"]).reset_index()


def _role_in_section_11(row: Any, column: str) -> str | None:
    in_table_8 = (row["family"], row["k"], row["branching"]) == ("equipartite", "60", "0")
    return REPEAT if in_table_8 else None


@experiment("culberson-section-11", keys=("family", "k", "branching"), role=_role_in_section_11)
def section_11(lab: Lab) -> pandas.DataFrame:
    """MAXIS before iterated greedy: a weak one hinders, and a strong one helps."""
    lab.note(
        "Branching h is the cutoff (0, h); 0 is iterated greedy alone, whose iterations count."
    )
    lab.note(OVER_SOLVED)
    parts = []
    for family, k, limits, stall in lab.pick(_CASES, quick=_CASES[1:3]):
        greedy, seeds = Stage(IG[2], stall=stall), range(1, 2)
        graphs: Any
        if family == "flat1000_60_0":
            graphs, seeds = lab.benchmarks([family]), lab.repeats(1 if limits[0] else 5)
        else:
            generator, count = (flat, 5) if family == "flat" else (equipartite, 10)
            graphs = planted(lab, k, generator, count=count)
        if graphs:
            methods = {h: after_maxis(h, greedy) if h else greedy for h in limits}
            runs = lab.sweep(graphs, methods, seeds=seeds, target=k, measures=_handover)
            parts.append(runs.assign(family=family, colors=runs["k"], k=k))
    runs = pandas.concat(parts, ignore_index=True).rename(columns={"algorithm": "branching"})
    runs["iterations"] -= runs["first_iterations"]
    runs["maxis"] = runs["first_colors"].where(runs["branching"] != "0")
    keys = ["family", "k", "branching"]
    table = effort(runs, keys).join(effort(runs, keys, "seconds")["seconds_mean"])
    table = table.join(spread(runs, keys, maxis_colors="maxis", colors="colors"))
    table["solved"] = table["runs"] - table["capped"]
    shown = ["runs", "solved", "maxis_colors_min", "maxis_colors_max", "iterations_min"]
    shown += ["iterations_max", "iterations_mean", "seconds_mean", "colors_min"]
    return table[shown].reset_index()


def _handover(result: Result) -> dict[str, int]:
    first = result.trace.iloc[0]
    return {"first_colors": first["k"], "first_iterations": first["iteration"]}


def _by_graph(lab: Lab, runs: pandas.DataFrame) -> pandas.DataFrame:
    lab.note(_OWN_GRAPHS)
    table = runs.pivot(index="graph_seed", columns="algorithm", values="k")
    return table[runs["algorithm"].unique()].rename_axis("graph").reset_index()
