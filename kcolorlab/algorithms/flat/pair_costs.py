"""How unlikely two vertices are to share a class of a flat coloring, judged by the paths between.

Let X be the adjacency matrix less the density, scaled to rows of length one. The matrices
U(0) = I, U(1) = X and U(i + 1) = X U(i) - U(i - 1) count the paths of i edges beyond what chance
gives. Within a class, the mean of U(i) is in proportion to c(i), where c(0) = 1, c(1) = -a and
c(i + 1) = -a c(i) - b c(i - 1). Here a grows with the size of a class, and b is the share of the
degrees' variance that the generator's cap removes. So the sum of c(i) U(i) marks a class's pairs.
"""

import math
from collections.abc import Iterator

import numpy as np

from kcolorlab.algorithms.flat.chance import degree_spread
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.local.cheap_sets import EDGE, STRIP, add_neighbors
from kcolorlab.kernels.primitives.arrays import Array, aligned

_UNIT = 32  # A standard deviation of U(i), in the integers that are multiplied.
_NEUTRAL = 60  # The cost of a pair about which the paths say nothing.
_ROWS = 1024  # In one step.
_MOST_FOR_LONG_PATHS = 5e9  # Vertices times edges. In a larger graph, paths of two edges tell most.


def fill_costs(graph: Graph, class_size: float, costs: Array) -> Iterator[int]:
    """Write the cost of each pair to `costs`, in steps, and yield the work of each step."""
    n, p = graph.n, graph.density
    weights = _path_weights(graph, class_size)
    for first in range(0, n, STRIP):
        columns = np.arange(first, min(first + STRIP, n))
        itself, joined = np.zeros((2, n, STRIP), bool)
        for place, vertex in enumerate(columns.tolist()):
            itself[vertex, place] = joined[graph.neighbors(vertex), place] = True
        shorter = itself * (_UNIT * math.sqrt(n))
        paths = (joined - p * ~itself) * (_UNIT / math.sqrt(p * (1 - p)))
        cost = np.full((n, STRIP), float(_NEUTRAL))
        for weight in weights:
            product = np.empty_like(paths)
            yield from _multiply(graph, paths, product)
            shorter, paths = paths, product - shorter
            cost -= weight / _UNIT * paths
        cost = np.where(joined, EDGE, np.rint(cost).clip(0, EDGE - 1))
        cost[itself] = _NEUTRAL
        costs[columns, :n] = cost.T[: len(columns)]


def _path_weights(graph: Graph, class_size: float) -> list[float]:
    """Return what one standard deviation of U(2), U(3) and U(4) takes off a pair's cost."""
    odds = graph.density / (1 - graph.density)
    a, b = class_size * math.sqrt(odds / graph.n), max(1 - degree_spread(graph), 0.1)
    means = [1.0, -a]
    for _ in range(3 if graph.n * graph.m <= _MOST_FOR_LONG_PATHS else 1):
        means.append(-a * means[-1] - b * means[-2])
    strength = math.sqrt(sum(mean * mean for mean in means[2:])) or 1.0
    # Paths that say little, beside what an edge says, get little weight.
    deviation = min(max(11 * strength / a, 3), 8)
    return [deviation * mean / strength for mean in means[2:]]


def _multiply(graph: Graph, paths: Array, product: Array) -> Iterator[int]:
    """Set `product` to X times `paths`. Sums of integers are the same on every machine."""
    n, p, lists = graph.n, graph.density, as_held(graph)
    strip, sums = aligned(np.int16, n, STRIP), aligned(np.int16, n, STRIP)
    strip[:] = np.rint(paths).clip(-(2**14), 2**14)
    for first in range(0, n, _ROWS):
        last = min(first + _ROWS, n)
        add_neighbors(lists, strip, sums, first, last)
        yield (last - first) * (800 + int(3 * p * n))
    # A sum may wrap around, but its small difference from the expected sum is still right.
    expected = np.rint(p * (strip.sum(axis=0, dtype=np.int64) - strip)).astype(np.int64)
    product[:] = (sums - expected).astype(np.int16) / math.sqrt(n * p * (1 - p))
