"""Reading a student's answer by its content, in whichever container it comes."""

import itertools
import math
import numbers
import reprlib
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, MappingView, Set
from typing import Any

import networkx
import numpy as np
import pandas as pd
from networkx.classes.reportviews import NodeView, OutEdgeView

from kcolorlab import Graph
from kcolorlab.core import as_graph
from kcolorlab.course.feedback import WrongAnswer, require
from kcolorlab.textbook.step import Colors, Neighbors

LIKE_LISTS = Iterator | MappingView | NodeView | OutEdgeView | deque | range | pd.Index
_COLLECTIONS = list | tuple | Set | pd.Series
_MOST_ITEMS = 100_000
_BRIEF = reprlib.Repr()
_BRIEF.maxdict = _BRIEF.maxlist = _BRIEF.maxset = _BRIEF.maxtuple = 16
_BRIEF.maxother = 700
_BRIEF.maxstring = 80


def brief(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return f"pd.DataFrame({_BRIEF.repr(value.to_dict('list'))})"
    if isinstance(value, networkx.Graph):
        return f"nx.{type(value).__name__}({_BRIEF.repr(networkx.to_dict_of_lists(value))})"
    return getattr(value, "__name__", None) or _BRIEF.repr(value)


def settled(value: Any) -> Any:
    """Return a list for a generator, a view or an array, and a plain number for numpy's."""
    if isinstance(value, LIKE_LISTS):
        items = list(itertools.islice(value, _MOST_ITEMS + 1))
        if len(items) > _MOST_ITEMS:
            raise WrongAnswer(f"Your answer has over {_MOST_ITEMS:,} items. Does it ever end?")
        return items
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def same(result: Any, right: Any) -> bool:
    """Compare by content: a tuple or an array will do for a list, and rounding is forgiven."""
    result, right = settled(result), settled(right)
    if isinstance(right, Graph | networkx.Graph):  # Their own == asks for the same object.
        return isinstance(result, Graph | networkx.Graph) and _near(result) == _near(right)
    if hasattr(right, "items"):  # A dict, or a Series.
        if not hasattr(result, "items"):
            return False
        theirs, ours = dict(result.items()), dict(right.items())
        return theirs.keys() == ours.keys() and all(same(theirs[key], ours[key]) for key in ours)
    if isinstance(right, Set | list | tuple):
        if not isinstance(result, _COLLECTIONS) or len(result) != len(right):
            return False
        if isinstance(right, Set):
            return all(any(same(theirs, ours) for theirs in result) for ours in right)
        return not isinstance(result, Set) and all(map(same, result, right))
    if isinstance(right, numbers.Real) and not isinstance(result, numbers.Real):
        return False
    if isinstance(right, numbers.Real) and float in (type(result), type(right)):
        return math.isclose(result, right, rel_tol=1e-12, abs_tol=1e-9)
    return isinstance(result, str) == isinstance(right, str) and bool(result == right)


def _near(graph: Any) -> dict[Hashable, set[Hashable]]:
    neighbors = graph.to_dict() if isinstance(graph, Graph) else graph
    return {vertex: set(neighbors[vertex]) for vertex in neighbors}


def require_same(result: Any, right: Any) -> None:
    if not same(result, right):
        raise WrongAnswer(f"the answer is {brief(right)}")


def as_list(value: Any, of: str, length: int | None = None) -> list[Any]:
    value, reason = settled(value), f"it should be a list of {of}"
    require(isinstance(value, _COLLECTIONS), reason)
    require(length in (None, len(value)), reason)
    return [settled(item) for item in value]


def as_lists(
    value: Any, of: str, length: int | None = None, *, each: int | None = None
) -> list[list[Any]]:
    return [as_list(item, of, each) for item in as_list(value, of, length)]


def as_parts(value: Any, *names: str) -> list[Any]:
    value = settled(value)
    fits = isinstance(value, list | tuple | pd.Series) and len(value) == len(names)
    require(fits, f"the answer should have {len(names)} parts: ({', '.join(names)})")
    return list(value)


def as_number(value: Any) -> float:
    require(isinstance(value, numbers.Real), "it should be one number")
    return float(value)


def as_dict(value: Any, keys: Iterable[Hashable], of: str) -> dict[Any, Any]:
    found = {key: settled(item) for key, item in value.items()} if hasattr(value, "items") else {}
    require(found.keys() == set(keys), f"it should be a dict with {of}")
    return {key: found[key] for key in keys}


def as_vertices(value: Any, graph: Neighbors) -> list[Any]:
    vertices = as_list(value, "vertices")
    for vertex in vertices:
        require(vertex in list(graph), f"{vertex!r} is not a vertex")
        require(vertices.count(vertex) == 1, f"the vertex {vertex!r} is there twice")
    return vertices


def as_order(value: Any, graph: Neighbors) -> list[Any]:
    order = as_vertices(value, graph)
    for vertex in graph:
        require(vertex in order, f"the vertex {vertex!r} is missing from the order")
    return order


def as_class_order(value: Any, graph: Neighbors, colors: Colors) -> list[int]:
    """Return the colors in their turn, from an order that keeps each class together."""
    runs = [color for color, _ in itertools.groupby(colors[v] for v in as_order(value, graph))]
    for color in runs:
        require(runs.count(color) == 1, f"the vertices of color {color} are not together")
    return runs


def as_coloring(value: Any, graph: Neighbors, k: int, *, proper: bool = True) -> Colors:
    colors = as_dict(value, graph, "a color for each vertex")
    for u in graph:
        require(colors[u] in range(k), f"the vertex {u} should have a color from 0 to {k - 1}")
        for v in graph[u] if proper else ():
            require(colors[u] != colors[v], f"the neighbors {u} and {v} have one color")
    return colors


def as_small_graph(value: Any, most: int) -> networkx.Graph:
    """Read a graph that a student made. It is kept small, since checks on it are exhaustive."""
    if isinstance(value, dict):
        value = {vertex: settled(neighbors) for vertex, neighbors in value.items()}
    try:
        graph = as_graph(value)
    except TypeError as error:
        usual = f"{brief(value)} is no graph, such as nx.Graph([(0, 1), (1, 2)])"
        raise WrongAnswer(str(error) if isinstance(value, dict) else usual) from None
    require(1 <= graph.n <= most, f"your graph has {graph.n} vertices, and should have 1 to {most}")
    return networkx.Graph(graph.to_dict())


def refuse_copy(graph: networkx.Graph, *examples: Any) -> None:
    """Refuse a graph of the lesson, also with new names, or with leaves or pieces added."""
    core = networkx.k_core(graph, 2)
    for piece, example in itertools.product(networkx.connected_components(core), examples):
        if networkx.is_isomorphic(core.subgraph(piece), as_graph(example).to_networkx()):
            raise WrongAnswer("that is the lesson's own graph. Find another")
