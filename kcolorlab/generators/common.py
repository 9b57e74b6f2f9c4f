"""What the random generators share."""

from typing import Any

import numpy as np

from kcolorlab.core.checks import real, require_memory, whole
from kcolorlab.core.graph import MAX_VERTICES, Graph, from_lists
from kcolorlab.core.seeds import seed_or_new
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.random_graphs import independent_edges
from kcolorlab.kernels.primitives.rng import new_rng


def seeded(
    family: str, seed: int | None, *arguments: Any, **options: Any
) -> tuple[np.random.Generator, str]:
    """Return the random numbers for a graph, and its name: the call that makes it again."""
    seed = seed_or_new(seed)
    parts = [*map(str, arguments), *(f"{key}={value}" for key, value in options.items())]
    return np.random.default_rng(seed), f"{family}({', '.join(parts)}, seed={seed})"


def checked_npk(n: int, p: float, k: int) -> tuple[int, float, int]:
    n = whole("n", n, 1, MAX_VERTICES)
    return n, real("p", p, 0, 1), whole("k", k, 1, n)


def join_classes(
    classes: Array, p: float, rng: np.random.Generator, shares: Array | None = None
) -> tuple[Array, Array]:
    """Return adjacency lists that join vertices of different classes with probability `p`."""
    n = len(classes)
    require_memory(4 * p * n * n + 32 * n, f"a graph of {n:,} vertices and density {p}")
    shares = np.zeros((0, 0)) if shares is None else shares
    return independent_edges(classes.astype(np.int32), p, shares, new_rng(rng))


def planted(classes: Array, p: float, rng: np.random.Generator, name: str) -> Graph:
    return from_lists(*join_classes(classes, p, rng), name=name, hidden=classes)
