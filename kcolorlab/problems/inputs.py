"""Colors and old colorings as users give them, turned into arrays by vertex."""

import functools
import itertools
import numbers
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import (
    Edges,
    check_list_by_vertex,
    check_plain_colors,
    check_spellings,
    is_color,
    is_missing,
    whole,
)
from kcolorlab.kit import Array

Palette = int | Iterable[Hashable]  # A count of colors, or their names.

_MOST_COLORS = 10**7


class EdgeLabels(tuple[Any, ...]):
    """The labels of a line graph, each of which may be written either way round.

    Two opposite arcs keep their own directions.
    """


class EdgeView(Sequence[Any]):
    """A graph's edges as `EdgeLabels`, made on demand, since millions of pairs take seconds."""

    def __init__(self, graph: Graph, ends: Array) -> None:
        self._graph, self._ends = graph, ends

    @functools.cached_property
    def _pairs(self) -> tuple[Any, ...]:
        names = np.fromiter(self._graph.labels, object, self._graph.n)
        return tuple(zip(*names[self._ends.T], strict=True))

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, index: Any) -> Any:
        return self._pairs[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._pairs)

    def __eq__(self, other: object) -> bool:
        return other == self._pairs

    def __repr__(self) -> str:
        return repr(self._pairs)


def either_way_round(graph: Graph, by_label: dict[Any, Any]) -> dict[Any, Any]:
    return both_ways(by_label) if isinstance(graph.labels, EdgeLabels | EdgeView) else by_label


def both_ways(by_edge: dict[Any, Any]) -> dict[Any, Any]:
    return {(v, u, *key): value for (u, v, *key), value in by_edge.items()} | by_edge


def vertex_numbers(graph: Graph) -> dict[Hashable, int]:
    return either_way_round(graph, {label: vertex for vertex, label in enumerate(graph.labels)})


def by_vertex(graph: Graph, values: Any, name: str, noun: str = "vertex") -> dict[int, Any]:
    """Return a dict by label as a dict by vertex."""
    return by_number(vertex_numbers(graph), values, name, noun)


def by_number(numbers: dict[Any, int], values: Any, name: str, noun: str) -> dict[int, Any]:
    if not hasattr(values, "items"):
        raise TypeError(f"{name} must be a dict by {noun}, not {type(values).__name__}")
    found: dict[int, Any] = {}
    for label, value in values.items():
        if label not in numbers:
            alike = [known for known in numbers if _loosely(known) == _loosely(label)]
            hint = f"; did you mean {alike[0]!r}?" if alike else ""
            raise ValueError(f"{name} names {label!r}, and there is no such {noun}{hint}")
        if numbers[label] in found and found[numbers[label]] != value:
            raise ValueError(f"{name} gives {label!r} twice, with different values")
        found[numbers[label]] = value
    return found


def is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Real) and float(value).is_integer()


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def several(values: Any) -> list[Any]:
    """Return a list, also for one value given alone."""
    return list(values) if is_list(values) else [values]


def colors_only(given: dict[Any, Any], palette: Any) -> dict[Any, Hashable]:
    """Drop the marks of no color. A negative number is a color only if a palette lists it."""
    listed = set(palette or ())
    names = {c: _plain(c) for c in set(given.values()) if is_color(c) or c in listed}
    check_spellings(names.values(), "color")
    return {key: names[color] for key, color in given.items() if color in names}


def colors_by_label(graph: Graph, coloring: Any, palette: Any = None) -> dict[Hashable, Hashable]:
    """Return an earlier coloring, whose vertices need not be the graph's."""
    if hasattr(coloring, "items"):
        return colors_only(dict(coloring.items()), palette)
    if not isinstance(coloring, Sequence | np.ndarray) or isinstance(coloring, str):
        raise TypeError(f"expected a coloring, a dict by label or a list, not {type(coloring)}")
    check_plain_colors(graph.labels, coloring)
    if len(coloring) > graph.n:
        raise ValueError(f"{len(coloring)} colors for {graph.n} vertices; give them by label")
    check_list_by_vertex(graph.labels, coloring, "the list of colors")
    plain = coloring.tolist() if isinstance(coloring, np.ndarray) else coloring
    return colors_only(dict(zip(graph.labels, plain, strict=False)), palette)


def palette_of(k: Any, name: str = "k", first: int = 0) -> list[Hashable]:
    """Return the colors that a count or a list of names stands for."""
    if not is_list(k):
        return list(range(first, first + whole(name, k, 1, _MOST_COLORS)))
    listed = in_order(k) if isinstance(k, set | frozenset) else k
    names = [_plain(color) for color in itertools.islice(listed, _MOST_COLORS + 1)]
    whole(f"the number of names in {name}", len(names), 1, _MOST_COLORS)
    if len(set(names)) < len(names) or any(map(is_missing, names)):
        raise ValueError(f"{name} must be a count, or a list of names that all differ, none blank")
    return names


def in_order(colors: Iterable[Hashable]) -> list[Hashable]:
    """Return distinct colors in an order that no hash seed changes."""
    names: list[Any] = list({_plain(color) for color in set(colors)})
    try:
        return sorted(names)
    except TypeError:
        return sorted(names, key=repr)


def extended(palette: Sequence[Hashable], k: int) -> list[Hashable]:
    """Return a palette filled up to k colors with the lowest numbers that it lacks."""
    taken = set(palette)
    spare = [color for color in range(k) if color not in taken]
    return [*palette, *spare[: max(k - len(palette), 0)]]


def check_no_repeats(graph: Graph, edges: Edges) -> None:
    """Refuse plain data that names an edge twice, where a second edge would count."""
    if len(edges.pairs) == graph.m:
        return
    pairs = edges.pairs[edges.pairs[:, 0] != edges.pairs[:, 1]].astype(np.int64)
    tails, heads = (np.sort(pairs) if edges.are_listed else pairs).T
    codes, counts = np.unique(tails * graph.n + heads, return_counts=True)
    for u, v in zip(*divmod(codes[counts > 1][:1], graph.n), strict=True):
        raise ValueError(
            f"{graph.labels[u]!r} and {graph.labels[v]!r} are joined twice, which may be two "
            "edges or one; pass networkx.MultiGraph(edges) for two, or networkx.Graph(edges)"
        )


def _loosely(label: Hashable) -> str:
    return str(label).lower().lstrip("0")


def _plain(color: Any) -> Hashable:
    return color.item() if isinstance(color, np.generic) else color
