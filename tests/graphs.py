"""Graphs for tests, and slow, obvious answers about them."""

import itertools

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import kcolorlab as kc


def graphs(most=24, least=0):
    return st.builds(
        lambda n, p, seed: kc.generators.gnp(n, p, seed=seed),
        st.integers(least, most),
        st.sampled_from([0.05, 0.2, 0.35, 0.5, 0.7, 0.9]),
        st.integers(0, 10**6),
    )


def complete(n):
    return kc.generators.gnp(n, 1.0, seed=0)


def crown(pairs):
    """Two-colorable, but greedy in order needs a color for each pair."""
    edges = [(2 * i, 2 * j + 1) for i, j in itertools.permutations(range(pairs), 2)]
    return kc.Graph.from_edges(edges)


def wheel(rim):
    return kc.Graph.from_networkx(nx.wheel_graph(rim + 1))


def assert_proper(graph, coloring):
    """Check a coloring without the package's own verification."""
    colors = coloring.colors
    assert len(colors) == graph.n
    assert set(colors.tolist()) == set(range(coloring.k))
    assert (colors[graph.edges[:, 0]] != colors[graph.edges[:, 1]]).all()


def conflicts(graph, colors):
    return int((colors[graph.edges[:, 0]] == colors[graph.edges[:, 1]]).sum())


def chromatic_by_brute_force(graph):
    earlier = [[u for u in graph.neighbors(v).tolist() if u < v] for v in range(graph.n)]

    def extends(colors, k):
        if len(colors) == graph.n:
            return True
        taken = {colors[u] for u in earlier[len(colors)]}
        options = range(min(k, max(colors, default=-1) + 2))
        return any(extends([*colors, c], k) for c in options if c not in taken)

    return next(k for k in itertools.count() if extends([], k))


def colorable_by_sat(graph, k):
    """Ask a solver that the package does not use, with a plain formula and one edge's colors."""
    from pysat.solvers import Solver

    with Solver(name="cadical153") as solver:
        solver.append_formula([[v * k + c + 1 for c in range(k)] for v in range(graph.n)])
        for (u, v), c in itertools.product(graph.edges.tolist(), range(k)):
            solver.add_clause([-(u * k + c + 1), -(v * k + c + 1)])
        if graph.m and k > 1:
            u, v = graph.edges[graph.degrees[graph.edges].sum(axis=1).argmax()].tolist()
            solver.append_formula([[u * k + 1], [v * k + 2]])
        return solver.solve()


def cone(graph, depth):
    """The generalized Mycielski graph: depth 1 adds a hub, and depth 2 is Mycielski's step."""
    n, edges = graph.n, graph.edges.tolist()
    arcs = edges + [(v, u) for u, v in edges]
    edges += [(i * n + u, (i + 1) * n + v) for i in range(depth - 1) for u, v in arcs]
    edges += [((depth - 1) * n + v, depth * n) for v in range(n)]
    return kc.Graph.from_edges(edges, depth * n + 1)


def cycle(n):
    return kc.Graph.from_edges([(v, (v + 1) % n) for v in range(n)])


def shuffled(graph, seed=1):
    order = np.random.default_rng(seed).permutation(graph.n)
    return kc.Graph.from_edges(order[graph.edges], graph.n)
