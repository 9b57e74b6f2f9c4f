"""The k-cooked graphs of Kirovski and Potkonjak's experiments."""

import numpy as np

from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph
from kcolorlab.generators.common import checked_npk, planted, seeded
from kcolorlab.kernels.primitives.arrays import Array


def k_cooked(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """A graph that looks like G(n, p), but has chromatic number k (Johnson et al. 1991).

    Vertices go to k classes at random, and pairs in different classes are joined with
    probability min(1, p·k / (k - 1)). One vertex of each class joins a clique.
    """
    n, p, k = checked_npk(n, p, k)
    rng, name = seeded("k_cooked", seed, n, p, k)
    classes, _, edges = _cook(n, p, k, rng)
    return Graph.from_edges(edges, n, name=name, hidden=classes)


def uniquely_k_cooked(n: int, p: float, k: int, *, seed: int | None = None) -> Graph:
    """A k-cooked graph with further edges, so that its k-coloring is the only one.

    The paper does not define these. Ours are unique by induction: the clique's colors are
    fixed, and each further vertex, in random order, has an earlier neighbor in every class but
    its own. An edge is added only where there is none, so the density rises somewhat above p.
    """
    n, p, k = checked_npk(n, p, k)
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


def _cook(n: int, p: float, k: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """Return the classes, a random order that starts with the clique, and the edges."""
    require_memory(40 * (p * n * n + k * k), f"a k-cooked graph of {n:,} vertices")
    order, classes = rng.permutation(n), rng.integers(0, k, n)
    classes[order[:k]] = np.arange(k)
    between = planted(classes, min(1.0, p * k / max(k - 1, 1)), rng, "").edges
    return classes, order, np.concatenate([between, order[np.column_stack(np.triu_indices(k, 1))]])
