"""The vertex orders that greedy and DSATUR start from."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from kcolorlab._checks import one_of
from kcolorlab.graph import Graph, adjacency
from kcolorlab.kernels.arrays import Array
from kcolorlab.kernels.smallest_last import smallest_last
from kcolorlab.search.parameters import is_list, parameter

ORDERS = ("in-order", "random", "decreasing-degree", "increasing-degree", "smallest-last")
Order = str | tuple[Hashable, ...]

_SYNONYMS = {"natural": "in-order", "inorder": "in-order", "largest-first": "decreasing-degree"}


def order_parameter(default: str, help: str) -> Any:
    return parameter(default, f"{help}, or a list of all labels", choices=ORDERS, check=_checked)


def _checked(order: Any) -> Order:
    if is_list(order):
        return tuple(order.tolist() if isinstance(order, np.ndarray) else order)
    name = one_of("order", "option", order, [*ORDERS, *_SYNONYMS])
    return _SYNONYMS.get(name, name)


def vertex_order(graph: Graph, order: Order, rng: np.random.Generator) -> Array:
    """Return the 0-based vertices in that order. Equal degrees keep the graph's order."""
    vertices: Array
    match order:
        case "in-order":
            vertices = np.arange(graph.n)
        case "random":
            vertices = rng.permutation(graph.n)
        case "decreasing-degree":
            vertices = np.argsort(-graph.degrees, kind="stable")
        case "increasing-degree":
            vertices = np.argsort(graph.degrees, kind="stable")
        case "smallest-last":
            vertices = smallest_last(adjacency(graph))
        case _:
            vertices = _from_labels(graph, tuple(order))
    return vertices.astype(np.int32)


def _from_labels(graph: Graph, order: tuple[Hashable, ...]) -> Array:
    """Look up labels. Where they are not the labels, the vertex numbers 0 to n - 1 will do."""
    vertex = {label: i for i, label in enumerate(graph.labels)}
    given = set(order)
    if len(order) == graph.n:
        if given == vertex.keys():
            return np.array([vertex[label] for label in order])
        if given == set(range(graph.n)):
            return np.array(order)
    faults = [f"{label!r} is not a vertex" for label in order if label not in vertex]
    faults += [f"{label!r} is missing" for label in vertex if label not in given]
    raise ValueError(f"order must list each vertex once: {[*faults, 'one is repeated'][0]}")
