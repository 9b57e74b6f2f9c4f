"""A proper coloring of a graph."""

from __future__ import annotations

import contextlib
import functools
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from kcolorlab.core.labels import numbers_of
from kcolorlab.core.other_meanings import is_missing
from kcolorlab.kernels.primitives.adjacency import conflicts_in, first_conflict
from kcolorlab.kernels.primitives.arrays import Array

if TYPE_CHECKING:
    from kcolorlab.core.graph import Graph

Color = TypeVar("Color")


class ColoringError(ValueError):
    """The colors do not fit the graph: a vertex has none, or two neighbors share one."""


class ColorsByLabel(Mapping[Hashable, Color]):
    """The mapping that a `Coloring` and each answer of `kc.problems` is."""

    @property
    @abstractmethod
    def labels(self) -> Sequence[Hashable]:
        """The label of each vertex."""

    @property
    @abstractmethod
    def colors(self) -> Array:
        """The color of each vertex, as a number from 0, or -1 for none."""

    def to_dict(self) -> dict[Hashable, Color]:
        """Return the color of each label, as networkx does."""
        names, colors = getattr(self, "palette", range(2**31)), self.colors.tolist()
        named: list[Any] = [None if color < 0 else names[color] for color in colors]
        return dict(zip(self.labels, named, strict=True))

    @functools.cached_property
    def _by_label(self) -> dict[Hashable, Color]:
        return self.to_dict()

    def __getitem__(self, label: Hashable) -> Color:
        return self._by_label[label]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.colors)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_by_label"}

    def __array__(self, dtype: Any = None, **_: Any) -> Any:
        """numpy and pandas would otherwise take the labels for the colors."""
        if dtype == np.dtype(object):  # An array of colorings holds each one whole.
            whole = np.empty((), object)
            whole[()] = self
            return whole
        raise TypeError(
            "these colors go by label, not by position; use frame[column].map(colors) with the "
            "column of labels, pandas.Series(colors) or list(colors.values())"
        )


class Coloring(ColorsByLabel[int]):
    """An immutable coloring, verified when it is made. It reads as a dict from label to color.

    `colors` is a sequence by vertex, a dict by label as networkx returns, or a `Coloring`.
    The colors may be any names; they are numbered 0 to k - 1, in sorted order if they have one.
    The coloring of any other `Problem` keeps its numbers, and is verified by that problem's check.

    >>> import kcolorlab as kc
    >>> path = kc.Graph.from_edges([(0, 1), (1, 2)], labels="abc")
    >>> kc.Coloring(path, {"a": "red", "b": "blue", "c": "red"}).to_dict()
    {'a': 1, 'b': 0, 'c': 1}
    """

    def __init__(self, graph: Graph, colors: Any) -> None:
        self._labels, self._colors = graph.labels, numbered(by_vertex(graph, colors))
        self._colors.flags.writeable = False
        self._classes = self._colors
        check_proper(graph, self._colors)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._colors.flags.writeable = False

    @property
    def colors(self) -> Array:
        """The color of each vertex, from 0 to k - 1. Only a `Problem` may leave gaps, or -1."""
        return self._colors

    @property
    def labels(self) -> Sequence[Hashable]:
        """The label of each vertex."""
        return self._labels

    @property
    def k(self) -> int:
        """The number of colors in use."""
        return int(self._classes.max(initial=-1)) + 1

    @functools.cached_property
    def _classes(self) -> Array:
        """Each vertex's class: the place of its color among those in use, or -1."""
        return numbered(self._colors)

    @property
    def sizes(self) -> Array:
        """The number of vertices in each color class."""
        return np.bincount(self._classes + 1)[1:]

    @property
    def color_sum(self) -> int:
        """The sum of the colors, counted from 1."""
        return int(self._colors.sum(dtype=np.int64)) + len(self._colors)

    def classes(self) -> list[list[Hashable]]:
        """Return the labels in each color class."""
        classes: list[list[Hashable]] = [[] for _ in range(self.k + 1)]
        for label, color in zip(self._labels, self._classes.tolist(), strict=True):
            classes[color].append(label)
        return classes[:-1]  # The last holds the vertices without a color.

    def overlap(self, other: Coloring) -> Array:
        """Return the number of vertices in class i here and in class j of `other`, by (i, j)."""
        cells = self._cells(other)
        return np.bincount(cells, minlength=self.k * other.k).reshape(self.k, other.k)

    def proximity(self, hidden: Coloring) -> int:
        """Return the number of pairs of vertices that share a color both here and in `hidden`.

        This is the measure of Culberson's programs. It is greatest at the hidden coloring.
        """
        return int(self.proximity_by_class(hidden).sum())

    def proximity_by_class(self, hidden: Coloring) -> Array:
        """Return each hidden class's part of the proximity."""
        cells, counts = np.unique(self._cells(hidden), return_counts=True)
        pairs = np.zeros(hidden.k, np.int64)
        np.add.at(pairs, cells % max(hidden.k, 1), counts * (counts - 1) // 2)
        return pairs

    def _cells(self, other: Coloring) -> Array:
        if not isinstance(other, Coloring):
            raise TypeError(f"expected a Coloring to compare with, not {other!r}")
        if len(other) != len(self):
            raise ValueError(f"the colorings have {len(self)} and {len(other)} vertices")
        theirs = other._classes[other._places(self._labels)]
        cells = self._classes.astype(np.int64) * other.k + theirs
        return cells[(self._classes >= 0) & (theirs >= 0)]

    def _places(self, labels: Sequence[Hashable]) -> Array | slice:
        """Return where the same labels are here. Other labels go by vertex number."""
        if labels == self._labels or set(labels) != set(self._labels):
            return slice(None)
        return np.array(numbers_of(self._labels, labels, "the graph"))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Coloring) and self._labels == other._labels:
            return np.array_equal(self._colors, other._colors)
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(self.to_dict().items()))

    def __repr__(self) -> str:
        return f"<Coloring of {len(self):,} vertices with {self.k:,} colors>"


def with_colors(graph: Graph, colors: Array, *, has_gaps: bool = True) -> Coloring:
    """Wrap read-only colors that a problem has checked."""
    coloring = Coloring.__new__(Coloring)
    coloring._labels, coloring._colors = graph.labels, colors
    if not has_gaps:
        coloring._classes = colors
    return coloring


def check_proper(graph: Graph, colors: Array) -> None:
    """Raise `ColoringError` unless each vertex has a color, and no two neighbors share one."""
    labels = graph.labels
    if colors.min(initial=0) < 0:
        raise ColoringError(f"vertex {labels[int(colors.argmin())]!r} has no color")
    held = graph._held
    u, v = conflicts_in(held.bits, colors)[1:] if len(held.bits) else first_conflict(held, colors)
    if u >= 0:
        raise ColoringError(
            f"vertices {labels[u]!r} and {labels[v]!r} are neighbors and have the same color"
        )


def as_colors(graph: Graph, colors: Any, *, loosely: bool = False) -> Array:
    """Return whole-numbered colors as they are, in a read-only array, with -1 for none.

    With `loosely`, a dict may leave vertices out, and colors of any other kind are numbered.
    """
    if loosely and hasattr(colors, "keys") and not isinstance(colors, Coloring):
        colors = dict.fromkeys(graph.labels) | dict(colors)
    given = by_vertex(graph, colors)
    if not (isinstance(given, np.ndarray) and given.dtype.kind == "i"):
        names = [color if is_color(color) else -1 for color in given]
        are_numbers = all(isinstance(name, int | np.integer) for name in names)
        given = numbered(names) if loosely and not are_numbers else np.array(names)
    if loosely and given.max(initial=0) >= 2**31 - 1:
        given = numbered(given)
    are_whole = given.dtype.kind in "iu" or (given.dtype.kind == "f" and not (given % 1).any())
    if not are_whole or given.max(initial=0) >= 2**31 - 1:
        raise ColoringError(f"this problem's colors must be whole numbers from 0 to {2**31 - 2:,}")
    array = np.maximum(given, -1).astype(np.int32)
    array.flags.writeable = False
    return array


def by_vertex(graph: Graph, colors: Any) -> Sequence[Any] | Array:
    """Return a color for each vertex number, from a list, a `Coloring` or a dict by label."""
    labels = graph.labels
    if isinstance(colors, Coloring):
        colors = colors.colors[colors._places(labels)]
    if hasattr(colors, "keys"):  # A pandas Series goes by its index, as a dict does.
        colors = colors if isinstance(colors, Mapping) else dict(colors)
        for label in labels:
            if label not in colors:
                raise ColoringError(f"vertex {label!r} has no color")
        if len(colors) > graph.n:
            stranger = next(iter(colors.keys() - set(labels)))
            raise ColoringError(f"{stranger!r} has a color, but is not a vertex of the graph")
        colors = [colors[label] for label in labels]
    else:
        check_plain_colors(labels, colors)
    if isinstance(colors, str | bytes) or not isinstance(colors, Sequence | np.ndarray):
        raise TypeError(
            f"a coloring is a Coloring, a list by vertex or a dict by label, not {type(colors)}"
        )
    if isinstance(colors, np.ndarray) and colors.ndim != 1:
        raise ColoringError(f"expected one color a vertex, not an array of shape {colors.shape}")
    if len(colors) != graph.n:
        raise ColoringError(f"the graph has {graph.n} vertices, the coloring {len(colors)}")
    return colors


def check_plain_colors(labels: Sequence[Hashable], colors: Any) -> None:
    """Refuse a list of classes, or of a dict's items, where a list of colors is expected."""
    if not isinstance(colors, list | tuple) or not colors:
        return
    are_items = all(isinstance(each, tuple) and len(each) == 2 for each in colors)
    if isinstance(colors[0], list | set) or (
        are_items and len({label for label, _ in colors} & set(labels)) == len(colors)
    ):
        raise ColoringError(
            f"expected one color for each vertex, not {colors[0]!r:.60}; give a dict by label"
        )


def checked_partial(given: Any, n: int, k: int | None = None) -> Array:
    """Copy an assignment for a kernel, which trusts it: a color below k or -1 for each vertex."""
    colors = np.asarray(given.colors if isinstance(given, Coloring) else given)
    k = n if k is None else k
    if colors.shape != (n,) or colors.dtype.kind not in "iu":
        raise ValueError(f"expected a whole number for each of the {n} vertices as its color")
    if colors.min(initial=0) < -1 or colors.max(initial=0) >= k:
        raise ValueError(f"colors must be from 0 to {k - 1}, or -1 for an uncolored vertex")
    return colors.astype(np.int32)


def is_color(color: Any) -> bool:
    """Blanks and negative numbers are the usual marks of a vertex left out."""
    return bool(color >= 0) if isinstance(color, int | float | np.number) else not is_missing(color)


def numbered(colors: Sequence[Any] | Array) -> Array:
    """Return the colors as 0 to k - 1, in sorted order if they have one, and -1 for none."""
    if isinstance(colors, np.ndarray) and colors.dtype.kind == "i":
        if colors.min(initial=0) >= 0 and colors.max(initial=0) <= len(colors):
            return (np.cumsum(np.bincount(colors) > 0) - 1).astype(np.int32)[colors]
        places = np.searchsorted(np.unique(colors[colors >= 0]), colors)
        return np.where(colors < 0, -1, places).astype(np.int32)
    names = list(filter(is_color, dict.fromkeys(colors)))
    with contextlib.suppress(TypeError):
        names = sorted(names)
    number = {name: i for i, name in enumerate(names)}
    return np.fromiter((number.get(color, -1) for color in colors), np.int32, len(colors))
