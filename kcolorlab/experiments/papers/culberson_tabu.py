"""Culberson and Luo: TABU on graphs with a hidden coloring (section 10.3)."""

import math

import pandas

from kcolorlab import Chain, Result, Stage, Tabu
from kcolorlab.experiments import traces
from kcolorlab.experiments.papers import culberson_figures as figures
from kcolorlab.experiments.papers.culberson_greedy import (
    IG,
    STALL,
    iterations,
    paired,
    planted,
    to_hidden,
)
from kcolorlab.experiments.papers.definition import REPEAT, experiment
from kcolorlab.experiments.papers.lab import Lab
from kcolorlab.experiments.papers.statistics import OVER_SOLVED, effort, median_runs, reaching
from kcolorlab.generators import flat

_HANDOFF = 96


@experiment("culberson-figure-8", draw=figures.by_k)
def figure_8(lab: Lab) -> pandas.DataFrame:
    """TABU's conflicts on equi-partite graphs."""
    lab.note("Each line is the run of median iterations.")
    graphs = planted(lab, lab.pick([40, 45, 50], quick=[35, 40, 45]))
    runs = to_hidden(lab, graphs, Tabu(), traces=True)
    return _conflicts(median_runs(runs, "hidden_k"), "hidden_k")


@experiment("culberson-figure-9", draw=figures.runs)
def figure_9(lab: Lab) -> pandas.DataFrame:
    """TABU's conflicts at k = 50, on each graph."""
    return _conflicts(to_hidden(lab, planted(lab, 50), Tabu(), traces=True), "sample")


@experiment("culberson-table-9", keys=("k",))
def table_9(lab: Lab) -> pandas.DataFrame:
    """The times of iterated greedy and TABU on equi-partite graphs."""
    graphs = planted(lab, lab.pick([40, 45, 50], quick=[40, 45]))
    return paired(lab, to_hidden(lab, graphs, {"ig": IG[2], "tabu": Tabu()}), "hidden_k", "seconds")


@experiment("culberson-table-10", keys=("k",))
def table_10(lab: Lab) -> pandas.DataFrame:
    """TABU's iterations on flat graphs."""
    graphs = planted(lab, lab.pick([20, 25, 30, 35], quick=[20, 25, 30]), flat, count=5)
    table = iterations(lab, to_hidden(lab, graphs, Tabu()), "hidden_k")
    return table.drop(columns=["iterations_dev", "iterations_confidence"])


@experiment("culberson-table-11", keys=("k",))
def table_11(lab: Lab) -> pandas.DataFrame:
    """The time to reach 96 colors, without and with TABU."""
    runs = _with_and_without_tabu(lab)
    return paired(lab, runs.assign(success=runs["k"] <= _HANDOFF), "hidden_k", "early_seconds")


@experiment(
    "culberson-table-12",
    keys=("k",),
    # Table 8 has those runs.
    role=lambda row, column: REPEAT if (row["k"], column) == ("60", "ig_iterations") else None,
)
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
    lab.note(OVER_SOLVED)
    lab.note("After a handoff, the iterations are those of the final iterated greedy.")
    alone = to_hidden(lab, planted(lab, 55, quick=1), Tabu())
    cases = {"TABU alone, k = 55": alone.assign(final_iterations=alone["iterations"])}
    for k, stall, count in ((93, 110_000, 10), (90, 70_000, 5)):
        cases[f"handoff at {k}, k = 60"] = lab.sweep(
            planted(lab, 60, count=count, quick=1),
            _handoff(k, stall),
            target="hidden",
            measures=_phases,
        )
    runs = pandas.concat(cases, names=["case"]).reset_index("case").reset_index(drop=True)
    table = effort(runs.assign(iterations=runs["final_iterations"]), ["case"])
    of_tabu = runs.groupby("case").agg(
        tabu_colors_min=("tabu_colors", "min"),
        tabu_colors_max=("tabu_colors", "max"),
        tabu_seconds=("tabu_seconds", "mean"),
    )
    table.insert(1, "solved", table["runs"] - table.pop("capped"))
    return table.drop(columns="iterations_confidence").join(of_tabu).reset_index()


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
    return steps.sort_values(["run", "iteration"])[[by, "iteration", "conflicts"]].drop_duplicates()
