"""The vertex orders that greedy and DSATUR start from."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from kcolorlab.core.checks import one_of
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.core.labels import ByLabel, ByNumber, numbers_of, two_readings
from kcolorlab.kernels.constructive.smallest_last import smallest_last
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.search import Job
from kcolorlab.search.parameters import is_list, parameter

ORDERS = ("in-order", "random", "decreasing-degree", "increasing-degree", "smallest-last")
Order = str | tuple[Hashable, ...]

_SYNONYMS = {"natural": "in-order", "inorder": "in-order", "largest-first": "decreasing-degree"}


def order_parameter(default: str, help: str) -> Any:
    return parameter(default, f"{help}, or a list of all labels", choices=ORDERS, check=_checked)


def _checked(order: Any) -> Order:
    if isinstance(order, ByLabel | ByNumber):
        return order
    if is_list(order):
        return tuple(order.tolist() if isinstance(order, np.ndarray) else order)
    name = one_of("order", "option", order, [*ORDERS, *_SYNONYMS])
    return _SYNONYMS.get(name, name)


def vertex_order(job: Job, order: Order) -> Array:
    """Return the 0-based vertices in that order. Equal degrees keep the graph's order."""
    graph = job.graph
    vertices: Array
    match order:
        case "in-order":
            vertices = np.arange(graph.n)
        case "random":
            vertices = job.rng.permutation(graph.n)
        case "decreasing-degree":
            vertices = by_degree(graph)
        case "increasing-degree":
            vertices = np.argsort(graph.degrees, kind="stable")
        case "smallest-last":
            vertices = smallest_last(as_held(graph))
        case _:
            vertices = np.array(_listed(job, order))
    return vertices.astype(np.int32)


def by_degree(graph: Graph) -> Array:
    return np.argsort(-graph.degrees, kind="stable").astype(np.int32)


def _listed(job: Job, order: Any) -> Sequence[int]:
    """Read an unmarked list as labels. Where it cannot be those, vertex numbers will do."""
    numbers, given = range(job.graph.n), set(order)
    readings = [job.labels, numbers]
    if isinstance(order, ByNumber):
        readings = [numbers]
    elif isinstance(order, ByLabel):
        readings = [job.problem.graph.labels]
    for labels in readings:
        if len(order) == len(labels) and given == set(labels):
            vertices = numbers_of(labels, order, "order")
            if len(readings) > 1 and given == set(numbers) and vertices != list(order):
                raise two_readings("order")
            return vertices
    known = set(readings[0])
    faults = [f"{label!r} is not a vertex" for label in order if label not in known]
    faults += [f"{label!r} is missing" for label in readings[0] if label not in given]
    raise ValueError(f"order must list each vertex once: {[*faults, 'one is repeated'][0]}")
