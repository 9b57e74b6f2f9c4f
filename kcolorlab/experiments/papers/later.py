"""Thirty years later: the four questions that Culberson and Luo left open."""

import functools
import itertools
from collections.abc import Callable, Iterator

import numpy as np
import pandas

import kcolorlab as kc
from kcolorlab import Chain, IteratedGreedy, Maxis, Stage, generators
from kcolorlab.core import free_memory
from kcolorlab.experiments import Grid
from kcolorlab.experiments.papers import figures
from kcolorlab.experiments.papers.culberson import IG, STALL, planted
from kcolorlab.experiments.papers.definition import UNLIMITED, Lab, experiment, facts
from kcolorlab.generators import equipartite, flat

_CHECKS = (0, 10, 30, 100, 300, 1000, 3000, 6000, 10_000, 15_000, 20_000, 30_000, 50_000)
_SETTLED, _WINDOW = 100, 10  # Turnover is measured from this pass on, over so many passes.
_THAWED_SHARE = 0.15
_PAPER = "50:50:30"
_MIXES = {
    _PAPER: IteratedGreedy(),
    "with open": IteratedGreedy(mix={"largest": 30, "reverse": 45, "random": 5, "open": 20}),
    "with tilted": IteratedGreedy(mix={"reverse": 40, "random": 5, "tilted": 55}),
    "tuned": IteratedGreedy(mix="tuned"),
}
_GRAPHS_BY_K = {32: 10, 50: 10, 70: 10, 100: 10, 141: 5, 200: 1, 240: 1}
_BYTES_A_PAIR = 2 + 1 / 8  # Of the n² ordered pairs: half are in the lists, and all in the bitsets.


@experiment("later-ridge", draw=figures.later_ridge)
def ridge(lab: Lab) -> pandas.DataFrame:
    """The ridge at p = 1/2, with the paper's algorithms and with ours."""
    stall, branching = lab.pick((100_000, 6), quick=(3000, 3))
    rounds = lab.pick({300: 75, 1000: 400}, quick={300: 3})
    lab.note(
        f"Iterated greedy runs to a stall of {stall:,}, with the mix 70:50:30 or the tuned one. "
        f"MAXIS has the cutoff (0,{branching}), and TABU a patience of {stall // 5:,}. The "
        f"portfolio has {' and '.join(f'{x} rounds at n = {n:,}' for n, x in rounds.items())}."
    )
    lab.note(
        "Each seed has a bisection on k. A dot is the highest k that it solved. A bar is the "
        "ridge, from the dots' median to the median colors of the runs that missed. The dashed "
        "line is k = n / I(n)."
    )
    greedy = Stage(IG[2], stall=stall)
    maxis = Stage(Maxis(cutoffs=((0, branching),)), iterations=UNLIMITED)
    tabu = Stage(kc.GreedyTabu(patience=stall // 5, step_down=1, rounds=1), iterations=UNLIMITED)
    parts: list[pandas.DataFrame] = []
    samples = [(n, seed) for n in rounds for seed in lab.repeats(5 if n == 300 else 3, quick=2)]
    for (n, seed), family in itertools.product(samples, (equipartite, flat)):
        methods = {
            "their IG": greedy,
            "their MAXIS, IG, TABU": Chain(maxis, greedy, tabu),
            "our tuned IG": Stage(IteratedGreedy(mix="tuned"), stall=stall),
            "our portfolio": Stage(kc.Portfolio(), iterations=rounds[n]),
        }
        for label, method in methods.items():
            parts += _bisection(lab, {label: method}, family, n, seed)
    names = {"graph_seed": "sample", "hidden_k": "k", "success": "solved", "k": "colors"}
    runs = pandas.concat(parts)[["family", "n", "algorithm", *names, "iterations", "seconds"]]
    return runs.rename(columns=names)


def _bisection(
    lab: Lab, method: object, family: Callable[..., kc.Graph], n: int, seed: int
) -> Iterator[pandas.DataFrame]:
    """Yield the runs that close in on the highest k at which the method reaches k colors."""
    solved, missed = figures.BRACKETS[n]
    while missed - solved > 1:
        k = (solved + missed) // 2
        run = lab.sweep(Grid(family, n=n, p=0.5, k=k, seed=seed), method, target="hidden")
        solved, missed = (k, missed) if run["success"].all() else (solved, k)
        yield run


@experiment("later-handoff", draw=figures.later_handoff)
def handoff(lab: Lab) -> pandas.DataFrame:
    """Iterated greedy after TABU and after MAXIS: its overlap, and how freely it moves."""
    k, cap = lab.pick((57, 100_000), quick=(52, 10_000))
    cap = 2 * _SETTLED if lab.preset == "tiny" else cap
    lab.note(
        f"The graphs are equi-partite, with n = 1,000, p = 1/2 and k = {k}. The mix is 70:50:30. "
        f"A run is capped {cap:,} passes after the handoff, and is drawn there."
    )
    lab.note(
        "Overlap is the share of the pairs in one hidden class that also share a found class. "
        f"Turnover is the share of the pairs in one class at pass {_SETTLED} that are apart "
        f"{_WINDOW} passes later. To thaw is to give {_THAWED_SHARE:.0%} of the vertices, drawn "
        "at random, a new color each."
    )
    plateau = Stage(IG[2], stall=100)
    starts: dict[str, object] = {"IG alone": plateau}
    for colors in (96, 93):
        starts[f"TABU to {colors}"] = Chain(plateau, Stage(kc.Tabu(k=colors), stall=STALL))
    for branching in (2, 3):
        maxis = Maxis(cutoffs=((0, branching),))
        starts[f"MAXIS (0,{branching})"] = Stage(maxis, iterations=UNLIMITED)
    tight = {name: starts[name] for name in ("TABU to 93", "MAXIS (0,2)")}
    graphs, parts = planted(lab, k, count=20, quick=2), []
    for chosen, thawed in ((starts, False), (tight, True)):
        follow = functools.partial(_follow, thawed=thawed, cap=cap)
        runs = lab.sweep(graphs, chosen, measures=follow)
        keys = runs[["algorithm", "graph_seed"]].set_axis(["start", "sample"], axis=1)
        parts.append(keys.join(runs.filter(regex="^(thawed|colors|solved|passes|turn|overlap)")))
    return pandas.concat(parts).rename(columns={"passes": "iterations"})


def _follow(start: kc.Result, *, thawed: bool, cap: int) -> dict[str, float]:
    """Hand a coloring to iterated greedy, and measure what happens."""
    graph, hidden, colors = start.graph, start.graph.hidden, start.coloring.colors.copy()
    assert hidden is not None
    if thawed:
        chosen = np.random.default_rng(1).permutation(graph.n)[: round(_THAWED_SHARE * graph.n)]
        colors[chosen] = start.k + np.arange(len(chosen))
    run = kc.Run(graph, IG[2], initial=colors, target=hidden.k, iterations=cap, seed=2)
    checks, seen = [check for check in _CHECKS if check <= cap], {}
    for check in sorted({*checks, _SETTLED + _WINDOW, cap}):
        run.step(max(check - run.iterations, 0))
        seen[check] = run.current
    settled, pairs = seen[_SETTLED], hidden.proximity(hidden)
    overlaps = {check: round(seen[check].proximity(hidden) / pairs, 4) for check in checks}
    return {
        "thawed": thawed,
        "colors_handed": start.k,
        "colors_settled": settled.k,
        "turnover": 1 - settled.proximity(seen[_SETTLED + _WINDOW]) / settled.proximity(settled),
        "solved": seen[cap].k <= hidden.k,
        "passes": run.iterations,
    } | {f"overlap_{check}": overlaps.get(check, np.nan) for check in _CHECKS}


@experiment("later-mix", draw=figures.later_mix)
def mix(lab: Lab) -> pandas.DataFrame:
    """Mixes with the new reorderings against 50:50:30, on graphs that no tuning saw."""
    cap, lead = lab.pick((100_000, 2000), quick=(5000, 200))
    lab.note(
        "In the first six families the target is the hidden coloring's k. In the last three it is "
        f"the colors that {_PAPER} has after {lead:,} iterations with another seed. A run is "
        f"capped at {cap:,} iterations, and counts as that many."
    )
    lab.note("A mark is a geometric mean of paired ratios, with two standard errors each way.")

    def reached(graph: kc.Graph) -> int:
        return kc.solve(graph, _MIXES[_PAPER], iterations=lead, seed=0, progress=False).k

    seeds, parts = [100 + seed for seed in lab.repeats(10, quick=2)], []
    for kind, families in facts("reproduced/mix-graphs.toml").items():
        graphs = [
            Grid(getattr(generators, family), **setting, seed=seeds)
            for family, settings in families.items()
            for setting in lab.pick(settings, quick=[min(settings, key=lambda x: x["n"])])
        ]
        target = "hidden" if kind == "hidden" else reached
        runs = lab.sweep(graphs, _MIXES, target=target, iterations=cap)
        parts.append(runs.assign(hidden=kind == "hidden"))
    names = {"graph_seed": "sample", "algorithm": "mix", "success": "solved"}
    runs = pandas.concat(parts)[["family", "hidden", "n", *names, "iterations", "seconds"]]
    return runs.rename(columns=names)


@experiment("later-growth", draw=figures.later_growth)
def growth(lab: Lab) -> pandas.DataFrame:
    """Table 16 extended: the iterations at k = √n, up to 57,600 vertices."""
    lab.note("The mix is 50:50:30. A run is capped after 10,000 iterations without progress.")
    parts = []
    for k in lab.pick(list(_GRAPHS_BY_K), quick=[32, 50, 70]):
        if (needed := _BYTES_A_PAIR * k**4) > free_memory():
            lab.note(f"Left out: n = {k * k:,} and above, which need {needed / 1e9:.1f} GB.")
            break
        for seed in lab.repeats(_GRAPHS_BY_K[k]):  # Singly, so that one graph is in memory.
            graph = Grid(equipartite, n=k * k, p=0.5, k=k, seed=seed)
            parts.append(lab.sweep(graph, IG[1], target="hidden", stall=10_000))
    runs = pandas.concat(parts)[["n", "hidden_k", "graph_seed", "success", "iterations"]]
    return runs.set_axis(["n", "k", "sample", "solved", "iterations"], axis=1)
