"""Culberson and Luo: the ridge of graphs that no algorithm colors well (section 12)."""

import pandas

from kcolorlab import Chain, DSatur, GreedyTabu, Maxis, Stage
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers import culberson_figures as figures
from kcolorlab.experiments.papers.culberson_greedy import IG
from kcolorlab.experiments.papers.culberson_maxis import after_maxis
from kcolorlab.experiments.papers.definition import experiment
from kcolorlab.experiments.papers.lab import UNLIMITED, Lab
from kcolorlab.experiments.papers.statistics import OVER_SOLVED, effort
from kcolorlab.generators import equipartite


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
    lab.note(OVER_SOLVED)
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
    table = effort(runs, ["case"])
    table["solved"] = table["runs"] - table["capped"]
    table["colors_min"] = runs.groupby("case")["k"].min()
    return table[["runs", "solved", "iterations_min", "iterations_max", "colors_min"]].reset_index()
