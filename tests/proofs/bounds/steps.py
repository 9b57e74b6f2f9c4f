"""Running the generators of `bounds/` to their end, and small graphs to run them on."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
from scipy.optimize import linprog

import kcolorlab as kc
from kcolorlab.proofs.piece import Piece
from tests.graphs import cone, shuffled


def finish(steps, work=1_000_000, threads=1):
    """Return the outcome. A step's tasks get `work` each, and share the threads."""
    with ThreadPoolExecutor(threads) as pool:
        run = map if threads == 1 else pool.map
        while True:
            try:
                step = next(steps)
            except StopIteration as end:
                return end.value
            if not isinstance(step, int):
                list(run(lambda task: task(work), step))


def fresh_piece(graph, bound=1, question=None, clique=()):
    """Return a piece of which nothing is known: each vertex has a color to itself."""
    return Piece(graph, np.arange(graph.n), bound, np.array(clique, int), question)


def small_graphs(count):
    """Random graphs, circulants, and cones of depth 2 and 3 over random graphs, all shuffled."""
    rng = np.random.default_rng(count)
    for index in range(count):
        n, p = int(rng.integers(4, 13)), rng.uniform(0.2, 0.9)
        if index % 4 == 0:
            network = nx.circulant_graph(n, [1, *np.flatnonzero(rng.random(n // 2) < p / 2) + 1])
        elif index % 4 == 1:
            base = kc.generators.gnp(3 + n % 3, p, seed=index)
            network = cone(base, int(rng.integers(2, 4))).to_networkx()
        else:
            network = nx.gnp_random_graph(n, p, seed=index)
        yield shuffled(kc.Graph.from_networkx(network), index), rng


def maximal_sets(graph):
    return [sorted(found) for found in nx.find_cliques(nx.complement(graph.to_networkx()))]


def fractional_by_listing(graph):
    sets = np.array([np.isin(np.arange(graph.n), found) for found in maximal_sets(graph)])
    return -linprog(-np.ones(graph.n), sets, np.ones(len(sets))).fun
