"""Weights as users give them, as kernels take them, and as exact whole numbers for proofs."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from kcolorlab import ByNumber, Graph
from kcolorlab.core import Edges, as_graph, check_list_by_vertex, is_networkx, with_given_edges
from kcolorlab.kit import Array
from kcolorlab.problems.inputs import EdgeView, both_ways, by_number, by_vertex, check_no_repeats

_WIDEST_GAP = 2**10


def with_vertex_weights(given: Any, weights: Any, name: str = "weights") -> tuple[Graph, Array]:
    """Read an attribute's name, a dict by label (1 if left out) or a list by vertex."""
    graph = as_graph(given)
    if isinstance(weights, str):
        weights = _attribute(given, "nodes", weights)
    elif hasattr(weights, "items"):
        known = by_vertex(graph, weights, name)
        weights = [known.get(vertex, 1) for vertex in range(graph.n)]
    elif weights is not None:
        check_list_by_vertex(graph.labels, weights, name)
    return graph, _checked(weights, graph.n, name, "vertices")


def with_edge_weights(given: Any, weights: Any, merge: Any = np.add) -> tuple[Graph, Array]:
    """Read an attribute's name, a dict by edge (1 if left out) or a list along the given edges.

    The weights of parallel edges and of opposite arcs add up, or `merge` in another way.
    """
    graph, edges = with_given_edges(given)
    is_dict = hasattr(weights, "items")
    if isinstance(weights, str):
        weights = _attribute(given, "edges", weights)
    elif weights is None or is_dict:
        if not is_networkx(given):
            check_no_repeats(graph, edges)
            edges = Edges(graph.edges, graph.labels)
        if is_dict:
            known = by_number(_edge_numbers(given, graph), weights, "weights", "single edge")
            weights = [known.get(place, 1) for place in range(len(edges.pairs))]
    elif isinstance(weights, ByNumber):
        edges = Edges(graph.edges, graph.labels)
    elif not edges.are_listed or isinstance(given, set | frozenset):
        raise ValueError("this kind of graph has no order of its edges; give weights as a dict")
    values = _checked(weights, len(edges.pairs), "weights", "edges")
    if edges.pairs is graph.edges:
        return graph, values
    low, high = np.sort(edges.pairs.astype(np.int64)).T
    places = np.unique((low * graph.n + high)[low < high], return_inverse=True)[1]
    totals = np.zeros(graph.m, values.dtype)
    merge.at(totals, places, values[low < high])
    return graph, totals


def _edge_numbers(given: Any, graph: Graph) -> dict[Any, int]:
    """Number the edges by each of their names. A parallel edge can only be named with its key."""
    edges = given.edges if is_networkx(given) else EdgeView(graph, graph.edges)
    numbers = {edge: place for place, edge in enumerate(edges)}
    counts = Counter(edge[:2] for edge in numbers)
    single = {edge[:2]: place for edge, place in numbers.items() if counts[edge[:2]] == 1}
    # A pair that names parallel arcs must not fall back on the opposite arc.
    return {k: v for k, v in both_ways(numbers | single).items() if counts[k] < 2}


def _attribute(given: Any, part: str, name: str) -> list[Any]:
    if not is_networkx(given):
        raise TypeError(f"only a networkx graph has the attribute {name!r}; give a dict or a list")
    values = [row[-1] for row in getattr(given, part)(data=name)]
    if values and all(value is None for value in values):
        raise ValueError(f"none of the graph's {part} has the attribute {name!r}")
    return [1 if value is None else value for value in values]


def _checked(weights: Any, count: int, name: str, things: str) -> Array:
    """Return floats, or else fractions if a float would round a sum of whole weights."""
    if weights is None:
        return np.ones(count)
    try:
        if np.iscomplexobj(weights):
            raise TypeError
        values = np.array(weights, float)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"{name} must be a list or a dict of real numbers, below 1e300") from None
    if values.shape != (count,):
        raise ValueError(f"{name} must give one number for each of the {count} {things}")
    if not ((values >= 0) & (values < 1e300)).all():
        raise ValueError(f"{name} must be finite, below 1e300, and not negative")
    if values.sum() < 2**53 and np.asarray(weights).dtype != object:
        return values
    plain = (each.item() if isinstance(each, np.generic) else each for each in weights)
    return np.fromiter(map(Fraction, plain), object, count)


def in_units(weights: Array) -> tuple[Array, Fraction]:
    """Return the weights as Python's ints, of any size, and the largest unit that allows it."""
    ratios = [weight.as_integer_ratio() for weight in weights.tolist()]
    common = math.lcm(*{below for _, below in ratios})
    counts = np.fromiter((above * (common // below) for above, below in ratios), object)
    shared = math.gcd(*counts) or 1
    return counts // shared, Fraction(shared, common)


def as_integers(weights: Array, most: int = 2**50) -> Array:
    """Return whole weights for a search, whose sum is about `most` at most. They prove nothing."""
    weights = weights.astype(float)
    if weights.sum() <= most and (weights % 1 == 0).all():
        return weights.astype(np.int64)
    if float(weights[weights > 0].min()) * most < float(weights.sum()) * _WIDEST_GAP:
        weights = _without_wide_gaps(weights)
    return np.maximum(np.rint(weights / weights.sum() * most), weights > 0).astype(np.int64)


def _without_wide_gaps(weights: Array) -> Array:
    """Shrink weights that dwarf the sum of all lighter ones, so that those are not rounded away."""
    is_positive, shrunk = weights > 0, np.zeros(len(weights))
    values, ranks, counts = np.unique(weights[is_positive], False, True, True)
    logs = np.log2(values)
    excess = logs[1:] - np.log2(np.cumsum(values * counts)[:-1]) - np.log2(_WIDEST_GAP)
    logs[1:] -= np.cumsum(np.maximum(excess, 0))
    shrunk[is_positive] = np.exp2(np.maximum(logs - logs[-1], -100))[ranks]
    return shrunk


def total(weights: Array) -> float:
    """Add up exactly, or for floats with one rounding, so that no order can matter."""
    is_exact = weights.dtype == object or (weights == np.floor(weights)).all()
    return rounded(weights.sum() if is_exact else math.fsum(weights))


def rounded(exact: float | Fraction) -> float:
    return int(exact) if exact % 1 == 0 else float(exact)


def rounded_beside(exact: float | Fraction, other: float | Fraction) -> float:
    """Round a cost or a bound so that it differs from the other one, unless the two are equal."""
    near = rounded(exact)
    if exact == other or near != rounded(other):
        return near
    return math.nextafter(near, math.inf if exact > other else -math.inf)
