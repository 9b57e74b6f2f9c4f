"""Weighted and bandwidth coloring on their catalogues: python benchmarks/costs.py [WORD ...]

A word is "weighted", "bandwidth", or the name of an instance. Each instance has its vertices
shuffled, and is solved with the default settings. A run ends early at the best-known cost.
"""

import sys

import numpy as np
from _peers import header, row

import kcolorlab as kc
from kcolorlab import problems

SECONDS = {"weighted": 2, "bandwidth": 10}


def shuffled(problem: problems.Weighted | problems.Bandwidth, seed: int = 1) -> kc.Problem:
    places = np.random.default_rng(seed).permutation(problem.graph.n)
    edges = np.sort(places[problem.graph.edges])
    graph = kc.Graph.from_edges(edges, problem.graph.n)
    if isinstance(problem, problems.Weighted):
        return problems.Weighted(graph, kc.ByNumber(problem.weights[np.argsort(places)]))
    return problems.Bandwidth(graph, kc.ByNumber(problem.distances[np.lexsort(edges.T[::-1])]))


def measure(kind: str, names: list[str]) -> None:
    best = problems.catalogue(kind).best_known[names]
    costs, proved = best.copy(), 0
    header(f"{kind}: missed", "best known", "ours", "lower bound")
    for name in names:
        problem = shuffled(problems.load(kind, name))
        result = kc.solve(problem, seconds=SECONDS[kind], target=best[name], seed=1)
        costs[name], proved = result.cost, proved + result.optimal
        if result.cost != best[name]:
            row(name, best[name], result.cost, result.lower_bound)
    header(kind, "at the best known", "proved optimal", "mean gap", "above in all")
    reached, gap = costs <= best, (costs / best - 1).mean()
    share = f"{reached.sum()} ({reached.mean():.0%})"
    row(f"{len(names)} in {SECONDS[kind]} s", share, proved, f"{gap:.2%}", (costs - best).sum())


def main(words: set[str]) -> None:
    for kind in sorted(words & SECONDS.keys() or SECONDS.keys(), reverse=True):
        chosen = words - SECONDS.keys()
        if names := [
            name for name in problems.catalogue(kind).index if name in chosen or not chosen
        ]:
            measure(kind, names)


if __name__ == "__main__":
    main(set(sys.argv[1:]))
