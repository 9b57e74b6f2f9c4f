"""The arrays and records that hold a kernel's state."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self, dataclass_transform, get_type_hints

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kcolorlab.jit.decorators import inline, view

Array = NDArray[Any]

UNCOLORED = -1
NEVER = 2**62

# Widens a narrow or unsigned number, so that sums stay integers and a routine compiles once.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
# Marks an index as not negative, which spares numba's test for counting from the end.
ix: Callable[[Any], Any] = np.uint64


class Adjacency(NamedTuple):
    """A graph as kernels see it."""

    starts: Array  # By vertex: where its neighbors begin in `neighbors`; then where the last end.
    neighbors: Array  # The sorted lists of neighbors, one after another.
    bits: Array  # By vertex: its neighbors as a bitset. No rows, unless the caller asked for them.


@dataclass_transform(kw_only_default=True)
class Scalars:
    """The base of records: named numbers that a kernel changes in place.

    Declare each field as `int`, `float` or `bool`, as in a dataclass. Calling the class gives
    a numpy record with those fields, which kernels and Python both read and write.

    >>> class Tally(Scalars):
    ...     limit: int  # The moves allowed.
    ...     moves: int = 0  # The moves made.
    >>> tally = Tally(limit=10)
    >>> tally.moves += 3
    >>> print(tally.limit - tally.moves)
    7
    """

    _layout: np.dtype[Any]
    _defaults: dict[str, float]

    def __init_subclass__(cls) -> None:
        formats = {int: "i8", float: "f8", bool: "?"}
        fields = {k: v for k, v in get_type_hints(cls).items() if not k.startswith("_")}
        for name, kind in fields.items():
            if kind not in formats:
                raise TypeError(f"{cls.__name__}.{name} must be an int, a float or a bool")
            if hasattr(np.record, name):
                raise TypeError(f"{cls.__name__}.{name} needs another name: numpy uses that one")
        layout = np.dtype([(name, formats[kind]) for name, kind in fields.items()], align=True)
        cls._layout = np.dtype((np.record, layout))
        cls._defaults = {name: getattr(cls, name) for name in fields if hasattr(cls, name)}

    def __new__(cls, **values: float) -> Self:
        names, values = cls._layout.names or (), cls._defaults | values
        if wrong := values.keys() ^ set(names):
            raise TypeError(f"{cls.__name__} got no value, or has no field, for {sorted(wrong)}")
        home = secluded(cls._layout)
        home[0] = tuple(values[name] for name in names)
        return home[0]


def secluded(dtype: DTypeLike) -> Array:
    """Return one zero, on cache lines of its own: threads that share a line slow each other."""
    margin = -(-128 // np.dtype(dtype).itemsize)
    return np.zeros(2 * margin + 1, dtype)[margin : margin + 1]


def ints(*shape: int) -> Array:
    """Return an array of 32-bit zeros. A kernel cannot call this."""
    return np.zeros(shape, np.int32)


def longs(*shape: int) -> Array:
    """Return an array of 64-bit zeros. A kernel cannot call this."""
    return np.zeros(shape, np.int64)


def aligned(dtype: DTypeLike, *shape: int) -> Array:
    """Return zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


def padded(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple


@inline
def order_of(graph: Adjacency) -> int:
    """Return the number of vertices."""
    return len(graph.starts) - 1


@view
def neighbors_of(graph: Adjacency, vertex: int) -> Array:
    """Return the vertex's neighbors in increasing order. With the kit, `graph` is `table.graph`."""
    return graph.neighbors[graph.starts[vertex] : graph.starts[vertex + 1]]


@inline
def degree_of(graph: Adjacency, vertex: int) -> int:
    """Return the number of the vertex's neighbors."""
    return graph.starts[ix(vertex + 1)] - graph.starts[ix(vertex)]


@inline
def copy(target: Array, source: Array, count: int) -> None:
    """Copy the first `count` items of `source` to `target`."""
    for i in range(count):
        target[ix(i)] = source[ix(i)]


@inline
def fill(target: Array, value: int, count: int) -> None:
    """Set the first `count` items to `value`."""
    for i in range(count):
        target[ix(i)] = value
