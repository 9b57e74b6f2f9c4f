"""Rewrite data/reproduced/samples.csv, from which the scorecard tests differences for chance.

For each cell that is better or worse, this finds the runs behind both values, and how much one
run varies. Where no table has that, it makes new runs. Run it after record_papers.py.
"""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas

import kcolorlab as kc
from kcolorlab.core.files import atomic
from kcolorlab.experiments import papers
from kcolorlab.experiments.papers import chiarandini
from kcolorlab.experiments.papers.scoring import by_row
from kcolorlab.experiments.papers.statistics import reaching
from kcolorlab.generators import gnp, k_cooked

PATH = Path(__file__).parents[1] / "data" / "reproduced" / "samples.csv"
COLUMNS = ["test", "published", "published_runs", "ours", "our_runs", "deviation"]
EXPONENTIAL = 1.0  # The relative deviation of run lengths, where it is not measured.
ROUNDING = 12**-0.5  # The least deviation of a whole number of colors.
FIRST_SEED = 101  # The shipped runs have lower ones.
Sample = tuple[str, float, float, float, float, float] | None


def solve(graph: kc.Graph, algorithm: Any, seed: int, **limits: Any) -> kc.Result:
    return kc.solve(graph, algorithm, seed=seed, iterations=10**15, progress=False, **limits)


def spread(colors: Callable[[int], int], runs: int, of: int = 1, end: Any = np.min) -> float:
    """Return the deviation of the colors of new runs, or that of one `end` of each `of` runs."""
    found = [colors(FIRST_SEED + i) for i in range(runs)]
    if of > 1:
        found = end(np.random.default_rng(1).choice(found, (10_000, of)), axis=1)
    return max(float(np.std(found, ddof=1)), ROUNDING)


def pooled(*deviations: float) -> float:
    return math.sqrt(np.mean(np.square(deviations)))


def shuffled(graph: kc.Graph, seed: int) -> kc.Graph:
    number = np.random.default_rng(seed).permutation(graph.n)
    return kc.Graph.from_edges(number[graph.edges], graph.n)


def culberson(cell: Any, paper: Any, our: Any) -> Sample:
    theirs, ours = cell.published, cell.ours
    match cell.experiment.removeprefix("culberson-"), cell.column:
        case "table-2", column:
            run = papers.recorded(cell.experiment)
            deviation = pooled(run.data[column].std(), run.experiment.published[column].std())
            return "colors", theirs, 10, ours, 10, deviation
        case "table-8", _:
            relative = pooled(paper.iterations_dev / theirs, our.iterations_dev / ours)
            return "length", theirs, 10, ours, 10, relative
        case "table-10", _:  # One of the paper's five runs failed.
            return "length", theirs, 4, ours, 5, EXPONENTIAL
        case "appendix", _:
            return "colors", theirs, 10, ours, 10, pooled(paper.colors_dev, our.colors_dev)
        case "section-11", "iterations_mean":
            return "length", theirs, paper.solved, ours, our.solved, EXPONENTIAL
        case "section-11", "solved" | "colors_min":  # Where the paper gives no runs, take ours.
            runs = our.runs if math.isnan(paper.runs) else paper.runs
            rates = 100 * paper.solved / runs, 100 * our.solved / our.runs
            return "rate", rates[0], runs, rates[1], our.runs, math.nan
        case "section-11", _:  # These extremes have rare outliers, which no deviation describes.
            return None

    search = kc.Greedy(order="random") if "greedy" in cell.row else kc.Maxis()
    end = np.max if cell.column.endswith("max") else np.min
    deviation = spread(lambda seed: solve(gnp(1000, 0.5, seed=seed), search, 1).k, 40, 10, end)
    return "colors", theirs, 1, ours, 1, deviation


def lewandowski(cell: Any, paper: Any, our: Any) -> Sample:
    if cell.column == "colors_mean":
        deviation = pooled(paper.colors_dev, our.colors_dev)
        return "colors", cell.published, paper.runs, cell.ours, 5, deviation
    if cell.column == "nodes":
        nodes = pandas.read_csv(PATH.parent / "follow-ups" / "tree-sizes.csv")["nodes"]
        return "size", cell.published, 1, cell.ours, 9, np.log(nodes).std()
    name = cell.column.removesuffix("_colors")
    if name not in ("rlf", "dsatur"):
        return None
    graph, algorithm = kc.load(paper.name), kc.RLF() if name == "rlf" else kc.DSatur()
    best_of = int(paper.rlf_runs) if name == "rlf" else 1
    deviation = spread(lambda seed: solve(shuffled(graph, seed), algorithm, 1).k, 15, of=best_of)
    return "colors", cell.published, 1, cell.ours, 1, deviation


def kirovski(cell: Any, paper: Any, our: Any) -> Sample:
    limits, setting = {}, cell.column[0]
    if cell.experiment.endswith("section-4"):
        return "rate", cell.published, paper.runs, cell.ours, our.runs, math.nan
    if cell.experiment.endswith("table-1"):
        (p, setting, n), theirs, ours = paper.name, 10, our.graphs
        if setting == "lsII":
            search, limits, runs = kc.LotterySearch(), {"stall": 10**7}, 5
        else:
            walk, climb = map(int, setting.split("-"))
            search, runs = kc.LmXRLF(global_sets=walk, local_sets=climb, list_size=10), 20
        graphs = lambda seed: gnp(int(n), float(p), seed=seed)  # noqa: E731
    elif cell.experiment.endswith("table-2"):
        search, runs, theirs, ours = kc.LmXRLF.setting(setting), 8, 4, 2
        k = int(cell.column.split("_")[2])
        graphs = lambda seed: k_cooked(n=500, p=float(paper.name), k=k, seed=seed)  # noqa: E731
    else:
        search, graph = kc.LmXRLF.setting(setting), kc.load(paper.name)
        theirs, (ours, runs) = 1, {"A": (10, 50), "B": (3, 15), "C": (1, 6)}[setting]
        graphs = lambda seed: graph  # noqa: E731
    deviation = spread(lambda seed: solve(graphs(seed), search, seed, **limits).k, runs)
    return "colors", cell.published, theirs, cell.ours, ours, deviation


def chiarandini_(cell: Any, paper: Any, our: Any) -> Sample:
    if not cell.column.endswith(("success", "iterations")):
        return None  # Exact DSATUR is deterministic.
    prefix, table = cell.column[:4] if cell.column.startswith("ls") else "", cell.experiment[12:]
    name = paper.name[-1] if table == "table-2" else paper.name
    graph, rates = kc.load(name), [row[f"{prefix}success"] for row in (paper, our)]
    theirs = ours = 25 if table == "table-2" else 10
    if table == "appendix" and graph.n > 2000:
        ours = 3
    if cell.column.endswith("success") or math.isinf(cell.ours):
        return "rate", rates[0], theirs, rates[1], ours, math.nan
    if cell.ours == 0:
        return None  # Our start had the paper's k.
    theirs, ours = round(theirs * rates[0] / 100), round(ours * rates[1] / 100)
    deviation = EXPONENTIAL
    if graph.n <= 500 and graph.m < 20_000 and max(cell.published, cell.ours) < 300_000:
        k = int(paper[f"{prefix}colors"])
        deviation = run_lengths(graph, k, chiarandini_search(table, prefix, name, paper))
    return "length", cell.published, theirs, cell.ours, ours, deviation


def chiarandini_search(table: str, prefix: str, name: str, paper: Any) -> kc.Algorithm:
    if prefix:
        tenure = 2 if math.isnan(paper.ls1_tenure) else int(paper.ls1_tenure)
        first, second = kc.MinConflicts(tenure=tenure), kc.TabuCol(delta=paper.ls2_delta)
        return first if prefix == "ls1_" else second
    if table == "appendix":
        return kc.IteratedLocalSearch(delta=paper.delta, gamma=paper.gamma)
    row = pandas.Series({**paper, "graph": name, "perturbation": paper.name[0]})
    if row.perturbation == "P1":
        options = {"ls_iter": int(row.ls_iter), "p_iter": row.p_iter, "walk": row.walk}
        return kc.IteratedLocalSearch(delta=0.5, perturbation="directed", **options)
    return chiarandini._recoloring(row, int(row.ls_iter), row["div"], row.gamma)


def run_lengths(graph: kc.Graph, k: int, search: kc.Algorithm) -> float:
    """Return the relative deviation of the iterations at k colors, over new successful runs."""
    seeds = range(FIRST_SEED, FIRST_SEED + 30)
    runs = [solve(graph, search, seed, target=k, stall=100 * graph.n * k) for seed in seeds]
    lengths = pandas.Series([reaching(run, k) - reaching(run, k + 1) for run in runs]).dropna()
    return lengths.std() / lengths.mean() if len(lengths) >= 10 else EXPONENTIAL


def claims() -> Iterable[tuple[str, Sample]]:
    """The claims that fail on one comparison of rates. The first rate is what the claim needs."""
    solved = papers.recorded("culberson-section-11").data.query("family == 'equipartite'")
    solved = 10 * solved.set_index(["k", "branching"])["solved"]
    yield "maxis-4-solves-eight-of-ten", ("rate", 80, 10, solved[60, 4], 10, math.nan)
    yield "deeper-maxis-solves-all", ("rate", 100, 10, solved[60, 5], 10, math.nan)
    done, runs = papers.recorded("kirovski-section-4").data[["solved", "runs"]].sum()
    yield "always-84-colors", ("rate", 100, 10, 100 * done / runs, runs, math.nan)
    plain = papers.recorded("chiarandini-table-1").data.set_index("graph")["ls2_success"]
    rates = papers.recorded("chiarandini-table-2").data.query("graph == 'DSJC250.5'")
    rates = rates.set_index("perturbation")["success"]
    yield "directed-moves-win-on-a-random-graph", ("rate", 76, 25, rates["P1"], 25, math.nan)
    perturbed = rates[["P2", "P3"]].max()
    yield "perturbing-raises-success", ("rate", plain["DSJC250.5"], 10, perturbed, 25, math.nan)


def cells() -> Iterable[tuple[str, Sample]]:
    finders = {"cul": culberson, "lew": lewandowski, "kir": kirovski, "chi": chiarandini_}
    for id in papers.EXPERIMENTS:
        run = papers.recorded(id)
        differing = run.scores().query("verdict in ('better', 'worse') and role != 'repeat'")
        for cell in differing.itertuples():
            key = tuple(part.partition(" ")[2] for part in cell.row.split(", "))
            key = key if len(run.experiment.keys) > 1 else cell.row.partition(" ")[2]
            rows = (
                by_row(run.experiment, x).loc[key] for x in (run.experiment.published, run.data)
            )
            yield f"{id} | {cell.row} | {cell.column}", finders[id[:3]](cell, *rows)


if __name__ == "__main__":
    samples = {}
    for source in claims, cells:
        for name, sample in source():
            print(name, sample, flush=True)
            if sample:
                samples[name] = sample
    table = pandas.DataFrame.from_dict(samples, orient="index", columns=COLUMNS)
    with atomic(PATH) as path:
        table.to_csv(path, index_label="name", float_format="%.8g")
