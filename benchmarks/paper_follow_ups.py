"""Runs that look into our differences from the papers: python benchmarks/paper_follow_ups.py NAME

Each follow-up writes data/reproduced/follow-ups/NAME.csv, and causes.toml draws the conclusions.
Those named `his-*` need CULBERSON, a folder with his programs `itrgrdy`, `tabu` and `maxis`.
His `tabu` must take the size of its list from the prompt; a later copy fixes it at 100.
"""

import argparse
import itertools
import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas

import kcolorlab as kc
from kcolorlab.core.files import atomic
from kcolorlab.experiments import papers
from kcolorlab.experiments.papers.culberson import IG
from kcolorlab.experiments.papers.culberson_hybrids import after_maxis
from kcolorlab.generators import equipartite, gnp, k_for_ratio, variable_density

FOLDER = Path(__file__).parents[1] / "data" / "reproduced" / "follow-ups"
UNLIMITED = 10**15
Rows = Iterator[dict[str, Any]]
FOLLOW_UPS: dict[str, Callable[[], Rows]] = {}


def follow_up(function: Callable[[], Rows]) -> Callable[[], Rows]:
    FOLLOW_UPS[function.__name__.replace("_", "-")] = function
    return function


class Culberson:
    """His programs on one graph. Each continues from the coloring that the last one left."""

    def __init__(self, graph: kc.Graph, seed: int) -> None:
        self.folder, self.seed = tempfile.TemporaryDirectory(), seed
        edges = "".join(f"e {u} {v}\n" for u, v in (graph.edges + 1).tolist())
        Path(self.folder.name, "g").write_text(f"c\np edge {graph.n} {graph.m}\n{edges}")

    def afresh(self) -> "Culberson":
        Path(self.folder.name, "g.res").unlink(missing_ok=True)
        return self

    def greedy(self, target: int, stall: int, largest: int = 70) -> dict[str, float]:
        never = 10**9  # The frequency of Kempe reductions.
        mix = f"{largest} 5 50 1 30 2 0 0"  # 5 is largest first, with equal classes in reverse.
        return self._run("itrgrdy", f"{target} 1 0 0 0 0 0 {never} {stall} {mix}")

    def tabu(self, k: int) -> dict[str, float]:
        return self._run("tabu", f"100000 600 2 7 {k} 0")

    def maxis(self, branching: int) -> dict[str, float]:
        return self._run("maxis", f"0 {branching} 0 101 100")  # The mean sort, then the min sort.

    def _run(self, program: str, answers: str) -> dict[str, float]:
        command = [Path(os.environ["CULBERSON"], program).resolve(), "g"]
        answers = f"0 {self.seed} {answers} 0\n"  # No cheat, and last: the latest coloring.
        done = subprocess.run(
            command, input=answers, cwd=self.folder.name, capture_output=True, text=True, check=True
        )
        *_, colors = re.findall(r"CLRS =\s*(\d+).*\nColoring Verified", done.stdout)
        counts = re.findall(r"(?:Final iterations|nbiter) = (\d+)", done.stdout) or [0]
        (seconds,) = re.findall(r"Coloring time cpu =\s*(\S+)", done.stdout)
        return {"colors": int(colors), "iterations": int(counts[-1]), "seconds": float(seconds)}


def planted(k: int, seed: int) -> kc.Graph:
    return equipartite(n=1000, p=0.5, k=k, seed=seed)


def solve(graph: Any, algorithm: Any, seed: int = 1, **limits: Any) -> kc.Result:
    return kc.solve(graph, algorithm, seed=seed, iterations=UNLIMITED, progress=False, **limits)


@follow_up
def his_tabu_at_60() -> Rows:
    """Table 12 at k = 60, and mix 1 of Table 8."""
    for seed in range(1, 21):
        his = Culberson(planted(60, seed), seed)
        yield {"graph": seed, "case": "70:50:30", **his.greedy(60, 100_000)}
        yield {"graph": seed, "case": "50:50:30", **his.afresh().greedy(60, 100_000, 50)}
        his.afresh().greedy(60, 100)
        his.tabu(96)
        yield {"graph": seed, "case": "70:50:30 after TABU", **his.greedy(60, 100_000)}


@follow_up
def his_maxis() -> Rows:
    """Section 11: MAXIS (0, branching), then iterated greedy."""
    for k, branching, stall in (50, 3, 10_000), (55, 3, 10_000), (60, 4, 50_000), (60, 5, 50_000):
        for seed in range(1, 11):
            his = Culberson(planted(k, seed), seed)
            case = {"k": k, "branching": branching, "graph": seed}
            yield {**case, "maxis_colors": his.maxis(branching)["colors"], **his.greedy(k, stall)}


@follow_up
def his_maxis_and_ours() -> Rows:
    """MAXIS (0,3) alone, on enough graphs to see the rare ones where it does well."""
    for k, graphs in (50, 30), (55, 60):
        for seed in range(1, graphs + 1):
            graph = planted(k, seed)
            his = Culberson(graph, seed).maxis(3)["colors"]
            yield {"k": k, "graph": seed, "his": his, "ours": solve(graph, kc.Maxis()).k}


@follow_up
def his_chain_and_ours() -> Rows:
    """MAXIS (0,4) and then iterated greedy at k = 60, on thirty more graphs."""
    chain = after_maxis(4, kc.Stage(IG[2], stall=50_000))
    for seed in range(11, 41):
        graph = planted(60, seed)
        his, ours = Culberson(graph, seed), solve(graph, chain, target=60)
        starts = {"his_maxis": his.maxis(4)["colors"], "our_maxis": ours.events[0].k}
        yield {"graph": seed, **starts, "his": his.greedy(60, 50_000)["colors"], "ours": ours.k}


@follow_up
def his_varied_densities() -> Rows:
    """Iterated greedy on the graphs of `culberson-section-10-1`."""
    for spread in (0.0, 0.4):
        for seed in range(1, 16):
            graph = variable_density(n=1000, p=0.5, k=40, spread=spread, seed=seed)
            yield {"spread": spread, "graph": seed, **Culberson(graph, seed).greedy(40, 20_000, 50)}


@follow_up
def his_clock() -> Rows:
    """The two claims that set the seconds of TABU against those of iterated greedy."""
    for seed in range(1, 4):
        his = Culberson(gnp(1000, 0.5, seed=seed), seed)
        yield {"graph": seed, "case": "random: IG to 102", **his.greedy(102, 10_000, 50)}
        yield {"graph": seed, "case": "random: TABU to 95", **his.afresh().tabu(95)}
    for seed in range(1, 11):
        his = Culberson(planted(50, seed), seed)
        yield {"graph": seed, "case": "k = 50: IG to 96", **his.greedy(96, 100_000)}
        start = his.afresh().greedy(96, 100)
        both = his.tabu(96) if start["colors"] > 96 else {**start, "seconds": 0}
        both["seconds"] += start["seconds"]
        yield {"graph": seed, "case": "k = 50: IG and TABU to 96", **both}


@follow_up
def greedy_passes() -> Rows:
    """Section 9's "initial colorings": greedy, and one pass more."""
    for seed in range(1, 31):
        graph = gnp(1000, 0.5, seed=seed)
        first = solve(graph, kc.Greedy(order="random"), seed)
        second = kc.solve(graph, kc.IteratedGreedy(), seed=seed, initial=first, iterations=1)
        yield {"graph": seed, "greedy": first.k, "one_more_pass": second.k}


@follow_up
def our_maxis() -> Rows:
    """The graphs of `his-maxis` at k = 60, with four more seeds of ours."""
    for branching, graph, seed in itertools.product((4, 5), range(1, 11), range(2, 6)):
        chain = after_maxis(branching, kc.Stage(IG[2], stall=50_000))
        run = solve(planted(60, graph), chain, seed, target=60)
        case = {"branching": branching, "graph": graph, "seed": seed}
        yield {**case, "maxis_colors": run.events[0].k, "colors": run.k}


@follow_up
def larger_samples() -> Rows:
    """The cases of Tables 5 to 7 that fail a claim, on new graphs."""
    cases = [(0.5, 50, 1), (0.5, 50, 4)]
    cases += [(p, k_for_ratio(1000, p, 2.5), 1) for p in (0.25, 0.3)] + [(0.25, 14, 1)]
    for p, k, mix in cases:
        for seed in range(11, 111):
            graph = equipartite(n=1000, p=p, k=k, seed=seed)
            run = solve(graph, IG[mix], seed, target=k, stall=100_000)
            case = {"p": p, "k": k, "mix": mix, "graph": seed}
            yield {**case, "colors": run.k, "iterations": run.iterations}


@follow_up
def tree_sizes() -> Rows:
    """Lewandowski and Condon's Table 3 on one processor, on many G(70, 1/2)."""
    for seed in range(1, 61):
        run = solve(gnp(70, 0.5, seed=seed), kc.BranchAndBound())
        yield {"graph": seed, "colors": run.k, "nodes": run.iterations}


@follow_up
def one_temperature() -> Rows:
    """Lewandowski and Condon's Table 5, with S-Impasse held at one temperature."""
    for name, optimum in ("le450_5c", 5), ("le450_15c", 15):
        for held, seed in (0.6, 1), (0.3, 1), (0.3, 2), (0.3, 3):
            case, options = {"graph": name, "seed": seed}, {"temperature": held, "coldest": held}
            for search in kc.Hybrid(**options), kc.SImpasse(processors=32, **options):
                run = solve(kc.load(name), search, seed, target=optimum, stall=150)
                yield {**case, "temperature": held, "search": search.name, "colors": run.k}


@follow_up
def own_values() -> Rows:
    """The rules of two claims, on the values that the papers print."""
    for claim, ids in {
        "sparse-graphs-take-longer": ["culberson-table-5"],
        "real-life-graphs-are-solved": ["kirovski-table-3", "kirovski-table-4"],
    }.items():
        runs = [papers.recorded(id) for id in ids]
        tables = [run.experiment.published for run in runs]
        # Table 5 has no medians, so its means stand in.
        tables = [x.assign(iterations_median=x.get("iterations_mean")) for x in tables]
        found = papers.claims(*(replace(x, data=y) for x, y in zip(runs, tables, strict=True)))
        yield {"claim": claim, "holds": found["holds"][claim], "shown": found["ours"][claim]}


@follow_up
def latin_square() -> Rows:
    """Kirovski and Potkonjak's setting C on latin_square_10, with shorter and longer walks."""
    graph = kc.load("latin_square_10")
    for walk, seeds in (1000, 5), (100_000, 5), (1_000_000, 1):
        for seed in range(1, seeds + 1):
            run = solve(graph, kc.LmXRLF(global_sets=walk, list_size=8), seed)
            yield {"global": walk, "lottery": False, "seed": seed, "colors": run.k}
    for seed in (1, 2):
        run = solve(graph, kc.LmXRLFLottery(global_sets=100_000, list_size=8), seed, stall=10**7)
        yield {"global": 100_000, "lottery": True, "seed": seed, "colors": run.k}


@follow_up
def longer_lottery() -> Rows:
    """Their headline, with ten times our stall."""
    search = kc.LmXRLFLottery(global_sets=100_000, list_size=10)
    for seed in range(1, 4):
        run = solve(gnp(1000, 0.5, seed=seed), search, target=84, stall=200_000_000)
        yield {"graph": seed, "colors": run.k, "iterations": run.iterations}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=FOLLOW_UPS)
    for name in parser.parse_args().names:
        if name.startswith("his-") and "CULBERSON" not in os.environ:
            parser.error(f"{name} needs CULBERSON, the folder of his programs")
        rows = []
        for row in FOLLOW_UPS[name]():
            print(*row.values(), sep="\t", flush=True)
            rows.append(row)
        with atomic(FOLDER / f"{name}.csv") as path:
            pandas.DataFrame(rows).to_csv(path, index=False, float_format="%.6g")
