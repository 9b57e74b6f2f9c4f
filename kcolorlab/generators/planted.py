"""The random graphs of Culberson and Luo, section 2.

All but `gnp` keep their coloring in `hidden`. Its classes lie scattered over the vertex
numbers. Where classes are drawn at random, some may be empty, and `hidden.k` is then below k.
"""

import numpy as np

from kcolorlab.core.checks import real, require_memory, whole
from kcolorlab.core.graph import MAX_VERTICES, Graph, from_lists
from kcolorlab.generators.common import checked_npk, join_classes, planted, seeded
from kcolorlab.kernels.primitives.random_graphs import flat_edges
from kcolorlab.kernels.primitives.rng import new_rng


def gnp(n: int, p: float, *, seed: int | None = None) -> Graph:
    """G(n, p): each pair of vertices is an edge with probability p.

    >>> gnp(5, 1.0, seed=1)
    <Graph gnp(5, 1.0, seed=1): 5 vertices, 10 edges>
    """
    n, p = whole("n", n, 0, MAX_VERTICES), real("p", p, 0, 1)
    rng, name = seeded("gnp", seed, n, p)
    return from_lists(*join_classes(np.arange(n), p, rng), name=name)


def equipartite(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """k classes of nearly equal size, with edges of probability p between them.

    >>> equipartite(10, 0.5, 3, seed=1).hidden.sizes.tolist()
    [4, 3, 3]
    """
    n, p, k = checked_npk(n, p, k)
    rng, name = seeded("equipartite", seed, n, p, k)
    return planted(rng.permutation(n) % k, p, rng, name)


def k_colorable(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """Each vertex in one of k classes at random, with edges of probability p between them."""
    n, p, k = checked_npk(n, p, k)
    rng, name = seeded("k_colorable", seed, n, p, k)
    return planted(rng.integers(0, k, n), p, rng, name)


def highly_variable(n: int, p: float, k: int, epsilon: int, *, seed: int | None = None) -> Graph:
    """Classes of unequal size: a vertex draws γ from 0 to ε, then its class from γ to k - 1."""
    n, p, k = checked_npk(n, p, k)
    epsilon = whole("epsilon", epsilon, 0, k - 1)
    rng, name = seeded("highly_variable", seed, n, p, k, epsilon)
    return planted(rng.integers(rng.integers(0, epsilon + 1, n), k), p, rng, name)


def smoothly_variable(n: int, p: float, k: int, alpha: float, *, seed: int | None = None) -> Graph:
    """Classes of unequal size: a vertex draws x from [0, 1) and takes class kx(αx + 1 - α)."""
    n, p, k = checked_npk(n, p, k)
    alpha = real("alpha", alpha, 0, 1)
    rng, name = seeded("smoothly_variable", seed, n, p, k, alpha)
    x = rng.random(n)
    classes = np.minimum(k * x * (alpha * x + 1 - alpha), k - 1).astype(np.int64)
    return planted(classes, p, rng, name)


def variable_density(n: int, p: float, k: int, spread: float, *, seed: int | None = None) -> Graph:
    """Equal classes, with a density for each pair of them, uniform in p ± spread.

    Section 10.1 mentions such graphs without their distribution; the uniform one is our choice.
    """
    n, p, k = checked_npk(n, p, k)
    spread = real("spread", spread, 0, 0.5)
    if spread > min(p, 1 - p) + 1e-12:
        raise ValueError(f"spread must be at most {min(p, 1 - p):g} for p = {p}, not {spread}")
    require_memory(32 * k * k, f"a density for each pair of {k:,} classes")
    rng, name = seeded("variable_density", seed, n, p, k, spread)
    classes = rng.permutation(n) % k
    highest = min(p + spread, 1.0)
    upper = np.triu(rng.uniform(p - spread, p + spread, (k, k)), 1) / (highest or 1)
    lists = join_classes(classes, highest, rng, upper + upper.T)
    return from_lists(*lists, name=name, hidden=classes)


def flat(n: int, p: float, k: int, f: int = 0, *, seed: int | None = None) -> Graph:
    """Equal classes, with edges spread so evenly that degrees tell nothing of them.

    Each pair of classes gets its share of the edges, to within one. No vertex has more than
    f + 1 edges into another class beyond that pair's mean, rounded up. The paper's formula says
    f, but the authors' own DIMACS graphs, made with f = 0, have one more; we follow the graphs.

    >>> flat(300, 0.5, 20, seed=1).m
    21375
    """
    n, p, k = checked_npk(n, p, k)
    f = whole("f", f, 0, n)
    require_memory(30 * p * n * n + 40 * k * k + (n / k) ** 2, f"a flat graph of {n:,} vertices")
    rng, name = seeded("flat", seed, n, p, k, f)
    classes = rng.permutation(n) % k
    sizes = np.bincount(classes)
    pairs = rng.permutation(np.column_stack(np.triu_indices(k, 1)))
    # Rounding the running total, in a random order, gives each pair its share up or down.
    totals = np.floor(p * np.cumsum(sizes[pairs].prod(axis=1)) + 0.5).astype(np.int64)
    starts = np.concatenate([[0], np.cumsum(sizes)])
    edges = flat_edges(starts, pairs, np.diff(totals, prepend=0), f + 1, new_rng(rng))
    members = np.lexsort((rng.random(n), classes)).astype(np.int32)
    return Graph.from_edges(members[edges], n, name=name, hidden=classes)
