"""Random graphs with a hidden coloring, and the k at which it is hardest to find.

They are from Culberson and Luo, sections 2 and 10.1, and the cooked from Kirovski and Potkonjak.
All but `gnp` keep their coloring in `hidden`. Its classes lie scattered over the vertex
numbers. Where classes are drawn at random, some may be empty, and `hidden.k` is then below k.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from kcolorlab.core.checks import real, require_memory, seed_or_new, whole
from kcolorlab.core.graph import MAX_VERTICES, Graph, from_lists, from_rows, new_rows, suits_bits
from kcolorlab.kernels.primitives.arrays import Array, ints, longs
from kcolorlab.kernels.primitives.random_graphs import flat_edges, independent_edges, join
from kcolorlab.kernels.primitives.rng import new_rng


def gnp(n: int, p: float, *, seed: int | None = None) -> Graph:
    """G(n, p): each pair of vertices is an edge with probability p.

    >>> gnp(5, 1.0, seed=1)
    <Graph gnp(5, 1.0, seed=1): 5 vertices, 10 edges>
    """
    n, p = whole("n", n, 0, MAX_VERTICES), real("p", p, 0, 1)
    rng, name = seeded("gnp", seed, n, p)
    return _planted(np.arange(n), p, rng, name, is_kept=False)


def equipartite(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """k classes of nearly equal size, with edges of probability p between them.

    >>> equipartite(10, 0.5, 3, seed=1).hidden.sizes.tolist()
    [4, 3, 3]
    """
    n, p, k = _checked(n, p, k)
    rng, name = seeded("equipartite", seed, n, p, k)
    return _planted(rng.permutation(n) % k, p, rng, name)


def k_colorable(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """Each vertex in one of k classes at random, with edges of probability p between them."""
    n, p, k = _checked(n, p, k)
    rng, name = seeded("k_colorable", seed, n, p, k)
    return _planted(rng.integers(0, k, n), p, rng, name)


def highly_variable(n: int, p: float, k: int, epsilon: int, *, seed: int | None = None) -> Graph:
    """Classes of unequal size: a vertex draws γ from 0 to ε, then its class from γ to k - 1."""
    n, p, k = _checked(n, p, k)
    epsilon = whole("epsilon", epsilon, 0, k - 1)
    rng, name = seeded("highly_variable", seed, n, p, k, epsilon)
    return _planted(rng.integers(rng.integers(0, epsilon + 1, n), k), p, rng, name)


def smoothly_variable(n: int, p: float, k: int, alpha: float, *, seed: int | None = None) -> Graph:
    """Classes of unequal size: a vertex draws x from [0, 1) and takes class kx(αx + 1 - α)."""
    n, p, k = _checked(n, p, k)
    alpha = real("alpha", alpha, 0, 1)
    rng, name = seeded("smoothly_variable", seed, n, p, k, alpha)
    x = rng.random(n)
    classes = np.minimum(k * x * (alpha * x + 1 - alpha), k - 1).astype(np.int64)
    return _planted(classes, p, rng, name)


def variable_density(n: int, p: float, k: int, spread: float, *, seed: int | None = None) -> Graph:
    """Equal classes, with a density for each pair of them, uniform in p ± spread.

    Section 10.1 mentions such graphs without their distribution; the uniform one is our choice.
    """
    n, p, k = _checked(n, p, k)
    spread = real("spread", spread, 0, 0.5)
    if spread > min(p, 1 - p) + 1e-12:
        raise ValueError(f"spread must be at most {min(p, 1 - p):g} for p = {p}, not {spread}")
    require_memory(32 * k * k, f"a density for each pair of {k:,} classes")
    rng, name = seeded("variable_density", seed, n, p, k, spread)
    classes = rng.permutation(n) % k
    highest = min(p + spread, 1.0)
    upper = np.triu(rng.uniform(p - spread, p + spread, (k, k)), 1) / (highest or 1)
    return _planted(classes, highest, rng, name, upper + upper.T)


def flat(n: int, p: float, k: int, f: int = 0, *, seed: int | None = None) -> Graph:
    """Equal classes, with edges spread so evenly that degrees tell nothing of them.

    Each pair of classes gets its share of the edges, to within one. No vertex has more than
    f + 1 edges into another class beyond that pair's mean, rounded up. The paper's formula says
    f, but the authors' own DIMACS graphs, made with f = 0, have one more; we follow the graphs.

    >>> flat(300, 0.5, 20, seed=1).m
    21375
    """
    n, p, k = _checked(n, p, k)
    f = whole("f", f, 0, n)
    require_memory(n * n * (30 * p + 0.2 / k**2) + 40 * k * k, f"a flat graph of {n:,} vertices")
    rng, name = seeded("flat", seed, n, p, k, f)
    classes = rng.permutation(n) % k
    sizes = np.bincount(classes)
    pairs = rng.permutation(np.column_stack(np.triu_indices(k, 1)))
    # Rounding the running total, in a random order, gives each pair its share up or down.
    totals = np.floor(p * np.cumsum(sizes[pairs].prod(axis=1)) + 0.5).astype(np.int64)
    counts = np.diff(totals, prepend=0)
    edges = flat_edges(sizes[pairs], counts, f + 1, new_rng(rng))
    edges += np.repeat((np.cumsum(sizes) - sizes)[pairs], counts, axis=0)
    members = np.lexsort((rng.random(n), classes)).astype(np.int32)
    return Graph.from_edges(members[edges], n, name=name, hidden=classes)


def k_cooked(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """A graph that looks like G(n, p), but has chromatic number k (Johnson et al. 1991).

    Vertices go to k classes at random, and pairs in different classes are joined with
    probability min(1, p·k / (k - 1)). One vertex of each class joins a clique.
    """
    n, p, k = _checked(n, p, k)
    rng, name = seeded("k_cooked", seed, n, p, k)
    classes, _, edges = _cook(n, p, k, rng)
    return Graph.from_edges(edges, n, name=name, hidden=classes)


def uniquely_k_cooked(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """A k-cooked graph with further edges, so that its k-coloring is the only one.

    The paper does not define these. Ours are unique by induction: the clique's colors are
    fixed, and each further vertex, in random order, has an earlier neighbor in every class but
    its own. An edge is added only where there is none, so the density rises somewhat above p.
    """
    n, p, k = _checked(n, p, k)
    require_memory(100 * n * k, f"a uniquely {k:,}-colorable graph of {n:,} vertices")
    rng, name = seeded("uniquely_k_cooked", seed, n, p, k)
    classes, order, edges = _cook(n, p, k, rng)
    turn = np.argsort(order)
    earlier, later = order[np.sort(turn[edges], axis=1)].T
    has_class = np.zeros((n, k), bool)
    has_class[later, classes[earlier]] = has_class[np.arange(n), classes] = True
    has_class[order[:k]] = True
    parts = [edges]
    for color in range(k):
        members, lacking = order[classes[order] == color], np.flatnonzero(~has_class[:, color])
        members_before = np.searchsorted(turn[members], turn[lacking])
        parts.append(np.column_stack([lacking, members[rng.integers(0, members_before)]]))
    return Graph.from_edges(np.concatenate(parts), n, name=name, hidden=classes)


def matula(n: int, p: float = 0.5) -> float:
    """Return I(n), Matula's estimate of the largest independent set of G(n, p).

    >>> round(matula(1000, 0.5), 2)
    15.18
    """
    n, p = whole("n", n, 2), real("p", p, 0, 1)
    if not 0 < p < 1:
        raise ValueError(f"p must lie strictly between 0 and 1, not {p}")
    log_b = -math.log1p(-p)
    depth = math.log(n) / log_b
    estimate = 2 * depth - 2 * math.log(depth) / log_b + 1 + 2 * math.log(math.e / 2) / log_b
    if not 1 <= estimate <= n:
        raise ValueError(f"Matula's estimate does not hold for n = {n} and p = {p}: raise n·p")
    return estimate


def k_for_ratio(n: int, p: float, r: float) -> int:
    """Return the k whose classes are r times I(n) in size. Graphs near r = 1 are hardest.

    >>> k_for_ratio(1000, 0.25, 1.5)
    22
    """
    if real("r", r) == 0:
        raise ValueError("r must be above 0")
    return min(max(math.floor(n / (r * matula(n, p))), 1), int(n))


def seeded(family: str, seed: int | None, *arguments: Any, **options: Any) -> tuple[Generator, str]:
    """Return the random numbers for a graph, and its name: the call that makes it again."""
    seed = seed_or_new(seed)
    parts = [*map(str, arguments), *(f"{key}={value}" for key, value in options.items())]
    return np.random.default_rng(seed), f"{family}({', '.join(parts)}, seed={seed})"


def _checked(n: int, p: float, k: int) -> tuple[int, float, int]:
    n = whole("n", n, 1, MAX_VERTICES)
    return n, real("p", p, 0, 1), whole("k", k, 1, n)


def _planted(
    classes: Array, p: float, rng: Generator, name: str, shares: Any = None, is_kept: bool = True
) -> Graph:
    """Join vertices of different classes with probability `p`, times their classes' `shares`."""
    n, shares = len(classes), np.zeros((0, 0)) if shares is None else shares
    model = classes.astype(np.int32), p, shares, new_rng(rng)
    hidden = classes if is_kept else None
    if suits_bits(n, p * n * n / 2):
        join(*model, longs(n), ints(0), bits := new_rows(n))
        return from_rows(bits, name=name, hidden=hidden)
    require_memory(4 * p * n * n + 32 * n, f"a graph of {n:,} vertices and density {p}")
    return from_lists(*independent_edges(*model), name=name, hidden=hidden)


def _cook(n: int, p: float, k: int, rng: Generator) -> tuple[Array, Array, Array]:
    """Return the classes, a random order that starts with the clique, and the edges."""
    require_memory(40 * (p * n * n + k * k), f"a k-cooked graph of {n:,} vertices")
    order, classes = rng.permutation(n), rng.integers(0, k, n)
    classes[order[:k]] = np.arange(k)
    between = _planted(classes, min(1.0, p * k / max(k - 1, 1)), rng, "").edges
    return classes, order, np.concatenate([between, order[np.column_stack(np.triu_indices(k, 1))]])
