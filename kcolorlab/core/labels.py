"""Telling vertex numbers from labels, where a list of whole numbers could be either."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Self


class _Marked(tuple[Any, ...]):
    def __new__(cls, items: Iterable[Any] = ()) -> Self:
        return super().__new__(cls, items.tolist() if hasattr(items, "tolist") else items)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self)})"


class ByNumber(_Marked):
    """A list of vertex numbers, or of values in the order of those numbers.

    A vertex's number is its place in `graph.labels`, as in `coloring.colors` and `graph.edges`.

    >>> import kcolorlab as kc
    >>> path = kc.Graph.from_edges([(0, 1), (1, 2)], labels=[2, 0, 1])
    >>> path.subgraph(ByNumber([0, 1])).labels, path.subgraph(ByLabel([0, 1])).labels
    ((2, 0), (0, 1))
    """


class ByLabel(_Marked):
    """A list of the labels of vertices, even if those look like vertex numbers."""


def numbers_of(labels: Sequence[Hashable], given: Iterable[Hashable], name: str) -> list[int]:
    """Return the numbers of the vertices with the given labels."""
    number = {label: vertex for vertex, label in enumerate(labels)}
    try:
        return [number[label] for label in given]
    except KeyError as error:
        raise ValueError(f"{name} names {error.args[0]!r}, which is no vertex's label") from None


def two_readings(name: str) -> ValueError:
    """Return the error for a list that could hold vertex numbers or labels."""
    return ValueError(
        f"{name} could be vertex numbers or labels, and on this graph the two differ; "
        "say which you mean with kc.ByNumber(...) or kc.ByLabel(...)"
    )


def are_shuffled_numbers(labels: Sequence[Hashable]) -> bool:
    """Whether the labels count from 0 or from 1, but in another order."""
    countings = range(len(labels)), range(1, len(labels) + 1)
    return not isinstance(labels, range) and any(
        set(labels) == set(numbers) and tuple(labels) != tuple(numbers) for numbers in countings
    )


def check_list_by_vertex(labels: Sequence[Hashable], values: Any, name: str) -> None:
    """Refuse a list by vertex that a user may have indexed by label."""
    if isinstance(values, ByLabel):
        raise TypeError(f"to give {name} by label, use a dict")
    if not isinstance(values, ByNumber) and are_shuffled_numbers(labels):
        raise ValueError(
            f"{name} could go by label, or in the order of the graph's vertices, which starts "
            f"{labels[0]}, {labels[1]}. Give a dict by label, or confirm that order with "
            "kc.ByNumber(...)"
        )
