"""A student's answer as JSON. It leaves the kernel as data, since a pickle could bring code."""

import numbers
from collections.abc import Callable, Mapping, Set
from fractions import Fraction
from typing import Any

import networkx
import numpy as np
import pandas as pd

from kcolorlab import ChromaticPolynomial, Coloring, Graph
from kcolorlab.course.exercises.answers import LIKE_LISTS, settled


class NotData(Exception):
    """An answer holds something that cannot leave its kernel. The message is the type's name."""


def _networkx(parts: list[Any]) -> networkx.Graph:
    directed, multiple, vertices, edges = parts
    kinds = [[networkx.Graph, networkx.MultiGraph], [networkx.DiGraph, networkx.MultiDiGraph]]
    graph = kinds[directed][multiple]()
    graph.update(edges, vertices)
    return graph


# For each kind, how a value is taken apart, and put together again. The first that fits is used.
_KINDS: list[tuple[Any, Callable[[Any], Any], Callable[[list[Any]], Any]]] = [
    (list | LIKE_LISTS, settled, list),
    (tuple, list, tuple),
    (frozenset, list, frozenset),
    (Set, list, set),
    (Coloring, Coloring.items, lambda p: Coloring(Graph.from_edges([], labels=dict(p)), dict(p))),
    (Mapping, lambda mapping: mapping.items(), dict),
    (numbers.Rational, lambda q: (q.numerator, q.denominator), lambda p: Fraction(*p)),
    (ChromaticPolynomial, lambda p: p.coefficients, lambda p: ChromaticPolynomial(tuple(p))),
    (np.ndarray, np.ndarray.tolist, np.array),
    (pd.Series, lambda s: (s.tolist(), s.index.tolist()), lambda p: pd.Series(*p)),
    (
        pd.DataFrame,
        lambda f: f.to_dict("tight").items(),
        lambda p: pd.DataFrame.from_dict(dict(p), "tight"),
    ),
    (Graph, lambda g: (g.edges, list(g.labels)), lambda p: Graph.from_edges(p[0], labels=p[1])),
    (
        networkx.Graph,
        lambda g: (g.is_directed(), g.is_multigraph(), [*g.nodes.data()], [*g.edges.data()]),
        _networkx,
    ),
]


def encoded(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    for number, (kind, parts, _) in enumerate(_KINDS):
        if isinstance(value, kind):
            return [number, *map(encoded, parts(value))]
    return {"type": type(value).__name__}


def decoded(data: Any) -> Any:
    if isinstance(data, dict):
        raise NotData(data["type"])
    return _KINDS[data[0]][2]([*map(decoded, data[1:])]) if isinstance(data, list) else data
