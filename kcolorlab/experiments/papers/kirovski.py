"""Kirovski and Potkonjak: lmXRLF and lsII."""

from typing import Any

import pandas

from kcolorlab import LmXRLF, LmXRLFLottery, LotterySearch
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers.definition import Lab, experiment, published
from kcolorlab.experiments.papers.statistics import tabulate
from kcolorlab.generators import gnp, k_cooked, uniquely_k_cooked


@experiment("kirovski-table-1", keys=("p", "setting", "n"))
def table_1(lab: Lab) -> pandas.DataFrame:
    """lmXRLF by GLOBAL-LOCAL, and lsII, on random graphs."""
    stall = lab.pick(10_000_000, quick=1_000_000)
    lab.note(
        "The paper has ten graphs a cell. We have three for lsII and two for GLOBAL = 100,000, and "
        f"leave out GLOBAL = 1,000,000. lsII stops after {stall:,} draws without progress. "
        "We read the paper's two lines for it as the usual result and the best."
    )
    cases = published("kirovski-table-1").query("setting != 'lsII best'")
    cases = cases[~cases["setting"].str.startswith("1000000")]
    small = cases[(cases["n"] <= 250) & ~cases["setting"].str.contains("00000")]
    cases = pandas.DataFrame(lab.pick(cases.to_dict("records"), quick=small.to_dict("records")))
    parts = []
    for (p, setting), sizes in cases.groupby(["p", "setting"], sort=False)["n"]:
        if setting == "lsII":
            graphs = Grid(gnp, n=sizes, p=p, seed=lab.repeats(3))
            runs = lab.sweep(graphs, LotterySearch(), stall=stall)
            best = runs[runs["k"] == runs.groupby("n")["k"].transform("min")]
            parts += [runs.assign(setting=setting), best.assign(setting="lsII best")]
        else:
            walk, climb = map(int, setting.split("-"))
            graphs = Grid(gnp, n=sizes, p=p, seed=lab.repeats(2 if walk > 10_000 else 10))
            search = LmXRLF(global_sets=walk, local_sets=climb, list_size=10)
            parts.append(lab.sweep(graphs, search).assign(setting=setting))
    runs = pandas.concat(parts).assign(seconds=lambda runs: runs["seconds_to_best"])
    table = tabulate(runs, ["p", "setting", "n"], "runs", "colors", "seconds")
    return table.rename(columns={"runs": "graphs"})


@experiment("kirovski-table-2", keys=("p",))
def table_2(lab: Lab) -> pandas.DataFrame:
    """lmXRLF on k-cooked and uniquely k-cooked graphs of 500 vertices."""
    lab.note("The paper does not define uniquely k-cooked graphs, so ours are not compared.")
    lab.note("Its means suggest four graphs a cell. We have four for setting B, and two for C.")
    densities = lab.pick([step / 10 for step in range(1, 10)], quick=[0.3, 0.5, 0.9])
    columns = {}
    for setting, count in lab.pick([("B", 4), ("C", 2)], quick=[("B", 4)]):
        common = {"n": 500, "p": densities, "seed": lab.repeats(count)}
        graphs = {
            "cooked": Grid(k_cooked, k=[32, 64], **common),
            "unique": Grid(uniquely_k_cooked, k=[64, 96], **common),
        }
        runs = lab.sweep(graphs, LmXRLF.setting(setting))
        for (family, k), own in runs.groupby(["family", "graph_k"]):
            columns[f"{setting}_{family}_{k}_colors"] = own.groupby("p")["k"].mean()
    return pandas.DataFrame(columns).reset_index()


@experiment("kirovski-table-3", keys=("graph",))
def table_3(lab: Lab) -> pandas.DataFrame:
    """lmXRLF's settings A, B and C on the DIMACS benchmarks, first half."""
    return _three_settings(lab, "kirovski-table-3")


@experiment("kirovski-table-4", keys=("graph",))
def table_4(lab: Lab) -> pandas.DataFrame:
    """lmXRLF's settings A, B and C on the DIMACS benchmarks, second half."""
    return _three_settings(lab, "kirovski-table-4")


@experiment("kirovski-section-4", keys=("graph",))
def section_4(lab: Lab) -> pandas.DataFrame:
    """The headline: lmXRLF, then lsII, colors G(1000, 1/2) with 84 colors."""
    walk, stall = lab.pick((100_000, 20_000_000), quick=(1000, 1_000_000))
    lab.note(
        f"GLOBAL = {walk:,}, LOCAL = 100, F = 10 and CAR = 8,000. Colors are the mean of five "
        "graphs, where the paper has ten, or of three runs on DSJC1000.5. A run stops at 84, or "
        f"after {stall:,} iterations without a gain; the paper's took 50 minutes."
    )
    search = LmXRLFLottery(global_sets=walk, list_size=10)
    cases: dict[str, Any] = {"G(1000, 0.5)": (Grid(gnp, n=1000, p=0.5, seed=lab.repeats(5)), 1)}
    cases |= {name: (name, lab.repeats(3)) for name in lab.graphs(["DSJC1000.5"])}
    runs = pandas.concat(
        lab.sweep(graphs, search, seeds=seeds, target=84, stall=stall).assign(graph=name)
        for name, (graphs, seeds) in cases.items()
    )
    return tabulate(runs, ["graph"], "runs", "solved", "colors", "seconds")


def _three_settings(lab: Lab, id: str) -> pandas.DataFrame:
    lab.note(
        "The paper has one run a cell. Ours is the mean of ten for A and three for B, and one run "
        "for C. The paper counts each edge twice for some graphs."
    )
    graphs = lab.graphs(published(id)["graph"], lambda name: "1000" not in name)
    runs = pandas.concat(
        lab.sweep(graphs, {f"{name}_colors": LmXRLF.setting(name)}, seeds=lab.repeats(count))
        for name, count in lab.pick({"A": 10, "B": 3, "C": 1}, quick={"A": 10, "B": 1}).items()
    ).rename(columns={"n": "vertices", "m": "edges"})
    keys = ["graph", "vertices", "edges"]
    return runs.pivot_table("k", keys, "algorithm", sort=False).reset_index()
