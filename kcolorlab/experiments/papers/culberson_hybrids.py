"""Culberson and Luo: MAXIS and TABU, alone and together with iterated greedy."""

import math
from typing import Any

import pandas

from kcolorlab import Chain, DSatur, Greedy, GreedyTabu, Maxis, Result, Stage, Tabu
from kcolorlab.experiments import Grid, traces
from kcolorlab.experiments.papers import figures, statistics
from kcolorlab.experiments.papers.culberson import IG, STALL, planted, random_graphs, to_hidden
from kcolorlab.experiments.papers.definition import UNLIMITED, Lab, experiment, published
from kcolorlab.experiments.papers.statistics import effort, of, paired, reaching, tabulate
from kcolorlab.generators import equipartite, flat

_HANDOFF = 96
_OWN_GRAPHS = "The graphs are not the authors', so only the mean row is compared."


def after_maxis(branching: int, then: Stage) -> Chain:
    return Chain(Stage(Maxis(cutoffs=((0, branching),)), iterations=UNLIMITED), then)


@experiment("culberson-table-1", keys=("graph",), pooled=True)
def table_1(lab: Lab) -> pandas.DataFrame:
    """MAXIS without backtracking on G(1000, 1/2)."""
    variants = {f"A{i}": Maxis.variant(f"A{i}") for i in range(1, 6)}
    return _by_graph(lab, lab.sweep(random_graphs(lab), variants))


@experiment("culberson-table-2", keys=("graph",), pooled=True)
def table_2(lab: Lab) -> pandas.DataFrame:
    """MAXIS at k = 60, by the degree sort that picks a set's first vertex."""
    cutoffs = ((500, 8), (200, 6), (10, 3), (0, 10))
    sorts = {f"{x}_sort": Maxis(cutoffs=cutoffs, sorts=(x, "min")) for x in ("mean", "min", "max")}
    return _by_graph(lab, lab.sweep(planted(lab, 60, quick=2), sorts))


@experiment("culberson-table-4", keys=("graph",), pooled=True)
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
    measured = runs.filter(regex="^(maxis|ig|tabu|total)_")
    return measured.set_axis(runs["graph_seed"].rename("graph")).reset_index()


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
    shown = [*of("colors", "min", "mean", "max"), *of("seconds", "mean", "max", "dev")]
    return tabulate(runs.astype({"success": float}), ["case"], "runs", "solved", *shown)


@experiment("culberson-figure-8", draw=figures.runs)
def figure_8(lab: Lab) -> pandas.DataFrame:
    """TABU's conflicts on equi-partite graphs."""
    lab.note("Each line is the run of median iterations.")
    graphs = planted(lab, lab.pick([40, 45, 50], quick=[35, 40, 45]))
    runs = to_hidden(lab, graphs, Tabu(), traces=True)
    return _conflicts(statistics.median_runs(runs, "hidden_k"), "hidden_k")


@experiment("culberson-figure-9", draw=figures.runs)
def figure_9(lab: Lab) -> pandas.DataFrame:
    """TABU's conflicts at k = 50, on each graph."""
    return _conflicts(to_hidden(lab, planted(lab, 50), Tabu(), traces=True), "graph_seed")


@experiment("culberson-table-9", keys=("k",))
def table_9(lab: Lab) -> pandas.DataFrame:
    """The times of iterated greedy and TABU on equi-partite graphs."""
    graphs = planted(lab, lab.pick([40, 45, 50], quick=[40, 45]))
    return paired(lab, to_hidden(lab, graphs, {"ig": IG[2], "tabu": Tabu()}), "hidden_k", "seconds")


@experiment("culberson-table-10", keys=("k",))
def table_10(lab: Lab) -> pandas.DataFrame:
    """TABU's iterations on flat graphs."""
    graphs = planted(lab, lab.pick([20, 25, 30, 35], quick=[20, 25, 30]), flat, count=5)
    shown = ["runs", "capped", *of("iterations", "min", "max", "mean", "median")]
    return effort(lab, to_hidden(lab, graphs, Tabu()), ["hidden_k"], *shown)


@experiment("culberson-table-11", keys=("k",))
def table_11(lab: Lab) -> pandas.DataFrame:
    """The time to reach 96 colors, without and with TABU."""
    runs = _with_and_without_tabu(lab)
    return paired(lab, runs.assign(success=runs["k"] <= _HANDOFF), "hidden_k", "early_seconds")


@experiment("culberson-table-12", keys=("k",))
def table_12(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy's iterations to the hidden coloring, alone and after TABU."""
    return paired(lab, _with_and_without_tabu(lab), "hidden_k", "final_iterations")


@experiment("culberson-table-13", keys=("k",))
def table_13(lab: Lab) -> pandas.DataFrame:
    """The total time to the hidden coloring, without and with TABU."""
    return paired(lab, _with_and_without_tabu(lab), "hidden_k", "seconds")


@experiment("culberson-section-10-3", keys=("case",))
def section_10_3(lab: Lab) -> pandas.DataFrame:
    """TABU alone at k = 55, and deeper handoffs to iterated greedy at k = 60."""
    lab.note("After a handoff, the iterations are those of the final iterated greedy.")
    parts = [to_hidden(lab, planted(lab, 55, quick=1), {"TABU alone, k = 55": Tabu()})]
    for k, stall, count in ((93, 110_000, 10), (90, 70_000, 5)):
        case, graphs = f"handoff at {k}, k = 60", planted(lab, 60, count=count, quick=1)
        runs = lab.sweep(graphs, {case: _handoff(k, stall)}, target="hidden", measures=_phases)
        parts.append(runs.assign(iterations=runs["final_iterations"]))
    runs = pandas.concat(parts, ignore_index=True).rename(columns={"algorithm": "case"})
    shown = ["runs", "solved", *of("iterations", "min", "max", "mean", "median", "dev")]
    return effort(lab, runs, ["case"], *shown, *of("tabu_colors", "min", "max"), "tabu_seconds")


@experiment("culberson-section-11", keys=("family", "k", "branching"))
def section_11(lab: Lab) -> pandas.DataFrame:
    """MAXIS before iterated greedy: a weak one hinders, and a strong one helps."""
    lab.note(
        "Branching h is the cutoff (0, h); 0 is iterated greedy alone, whose iterations count."
    )
    cases = published("culberson-section-11")[["family", "k", "branching"]].values.tolist()
    parts = []
    for family, k, branching in lab.pick(cases, quick=cases[3:8]):
        greedy = Stage(IG[2], stall=10_000 if family == "equipartite" and k < 60 else 50_000)
        graphs: Any = planted(lab, k, flat, count=5) if family == "flat" else planted(lab, k)
        seeds = range(1, 2)
        if family == "flat1000_60_0":
            graphs, seeds = lab.graphs([family]), lab.repeats(1 if branching else 5)
        if graphs:
            method = after_maxis(branching, greedy) if branching else greedy
            runs = lab.sweep(graphs, method, seeds=seeds, target=k, measures=_handover)
            parts.append(runs.assign(family=family, hidden_k=k, branching=branching))
    runs = pandas.concat(parts, ignore_index=True)
    runs["iterations"] -= runs["first_iterations"]
    runs["maxis_colors"] = runs["first_colors"].where(runs["branching"] > 0)
    shown = ["runs", "solved", *of("maxis_colors", "min", "max")]
    shown += [*of("iterations", "min", "max", "mean"), "seconds_mean", "colors_min"]
    return effort(lab, runs, ["family", "hidden_k", "branching"], *shown)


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
    methods = {"IG": greedy, "MAXIS (0,4) then IG": after_maxis(4, greedy)}
    cases, parts = list(published("culberson-section-12")["case"]), []
    for case in lab.pick(cases, quick=cases[:3]):
        name, graph = case.split(" on ")
        options = {"seeds": lab.repeats(5), "target": "best_known"}
        parts.append(lab.sweep(lab.graphs([graph]), {case: methods[name]}, **options))
    runs = pandas.concat(parts, ignore_index=True).rename(columns={"algorithm": "case"})
    shown = ["iterations_min", "iterations_max", "colors_min"]
    return effort(lab, runs, ["case"], "runs", "solved", *shown)


def _handover(result: Result) -> dict[str, int]:
    return {"first_colors": result.events[0].k, "first_iterations": result.events[0].iteration}


def _by_graph(lab: Lab, runs: pandas.DataFrame) -> pandas.DataFrame:
    lab.note(_OWN_GRAPHS)
    table = tabulate(runs.assign(graph=runs["graph_seed"]), ["graph", "algorithm"], "colors")
    return statistics.abreast(table.astype({"colors": int}))


def _handoff(k: int, stall: int) -> Chain:
    tabu = Stage(Tabu(k=k, patience=STALL), stall=2 * STALL)
    return Chain(Stage(IG[2], stall=100), tabu, Stage(IG[2], stall=stall))


def _phases(result: Result) -> dict[str, float]:
    before = result.details.get("stages", ())[:2]
    switched = len(before) == 2
    return {
        "early_seconds": reaching(result, _HANDOFF, "seconds"),
        "final_iterations": result.iterations - sum(stage["iterations"] for stage in before),
        "tabu_colors": before[1]["k"] if switched else math.nan,
        "tabu_seconds": sum(stage["seconds"] for stage in before) if switched else math.nan,
    }


def _with_and_without_tabu(lab: Lab) -> pandas.DataFrame:
    graphs = planted(lab, lab.pick([50, 55, 60], quick=[50, 55]))
    pure = to_hidden(lab, graphs, {"ig": IG[2]}, measures=_phases)
    handoff = {"ig_tabu": _handoff(_HANDOFF, STALL)}
    mixed = lab.sweep(graphs, handoff, target="hidden", measures=_phases)
    if (early := mixed["success"] & mixed["tabu_colors"].isna()).any():
        lab.note(f"As in the paper, runs solved before the switch are left out: {early.sum()}.")
    return pandas.concat([pure, mixed[~early]], ignore_index=True)


def _conflicts(runs: pandas.DataFrame, by: str) -> pandas.DataFrame:
    """Return each run's fewest conflicts so far, at most once for each 1% of its length."""
    steps = traces(runs).dropna(subset="conflicts")
    ends = steps.groupby("run").tail(1)
    ends = ends.assign(iteration=ends["run"].map(runs["iterations"]))
    share = steps["iteration"] / steps["run"].map(runs["iterations"])
    kept = steps.assign(bin=(100 * share).round()).groupby(["run", "bin"]).tail(1)
    steps = pandas.concat([steps.groupby("run").head(1), kept, ends])
    steps = steps.sort_values(["run", "iteration"])[[by, "iteration", "conflicts"]]
    return steps.drop_duplicates().rename(columns={"graph_seed": "sample"})
