"""Random geometric graphs (Lewandowski and Condon, section 3.1.3)."""

import math

from kcolorlab.core.checks import real, require_memory, whole
from kcolorlab.core.graph import MAX_VERTICES, Graph
from kcolorlab.generators.common import seeded


def geometric(n: int, distance: float, *, seed: int | None = None) -> Graph:
    """Random points in the unit square, joined if they lie within `distance` of each other."""
    from scipy.spatial import KDTree

    n, distance = whole("n", n, 1, MAX_VERTICES), real("distance", distance)
    density = min(math.pi * min(distance, 1) ** 2, 1)
    require_memory(40 * density * n * n + 100 * n, f"a geometric graph of {n:,} vertices")
    rng, name = seeded("geometric", seed, n, distance)
    edges = KDTree(rng.random((n, 2))).query_pairs(distance, output_type="ndarray")
    return Graph.from_edges(edges, n, name=name)


def geometric_complement(n: int, distance: float, *, seed: int | None = None) -> Graph:
    """The complement of `geometric`: points are joined if they lie farther apart."""
    graph = geometric(n, distance, seed=seed)
    return graph.complement().renamed(str(graph.name).replace("(", "_complement(", 1))
