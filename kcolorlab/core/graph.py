"""An immutable, simple, undirected graph."""

from __future__ import annotations

import hashlib
import html
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kcolorlab.core.checks import require_memory, warn, whole
from kcolorlab.core.coloring import Coloring
from kcolorlab.core.graph_kinds import Edges, are_edges, edges_in, is_networkx
from kcolorlab.core.labels import ByLabel, ByNumber, numbers_of, two_readings
from kcolorlab.kernels.primitives import adjacency as kernels
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.adjacency import Adjacency, bits_only, lists_only
from kcolorlab.kernels.primitives.arrays import Array, ints, longs
from kcolorlab.kernels.primitives.reductions import induce, induce_bits

if TYPE_CHECKING:
    import networkx

MAX_VERTICES = 50_000_000
_BITS_A_BLOCK = 2**28
_LEAST_FOR_BITS = 2048  # Vertices.


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Graph:
    """A graph on the vertices 0 to n - 1, each with a label of the user's.

    Make one with `from_edges`, `from_networkx`, `from_bits`, `kc.read`, `kc.load` or
    `kc.generators`. A large, dense graph keeps only bits, until `csr` or `edges` is asked for.

    Attributes:
        labels: the user's name for each vertex.
        name: the name of the graph's file, or the generator's call that made it; or None.
        read_as: how its file was understood, as in "an edge table, columns 'from' and 'to'"; or
            None if it was not read from a file.
        hidden: the coloring that a generator planted, if any. Algorithms are not shown it.

    >>> Graph.from_edges([(0, 1), (1, 2), (2, 1)], n=4)
    <Graph: 4 vertices, 2 edges>
    """

    _held: Adjacency  # Lists or bits, never both. `suits_bits` decides, so equal graphs agree.
    labels: Sequence[Hashable]
    _derived: dict[str, Any]  # Shared by the same graph under all its names.
    name: str | None = None
    read_as: str | None = None
    hidden: Coloring | None = None

    def __init__(self, *_: Any, **__: Any) -> None:
        raise TypeError("make a Graph with Graph.from_edges or Graph.from_networkx")

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        n: int | None = None,
        *,
        labels: Iterable[Hashable] | None = None,
        name: str | None = None,
        hidden: Any = None,
    ) -> Graph:
        """Build a graph from pairs of 0-based vertices, or from an (m, 2) array.

        Repeated and reversed edges count once. Self-loops are dropped, with one warning.
        Without `n` or `labels`, the highest vertex named is the last.
        """
        pairs = _vertex_pairs(edges)
        labels = None if labels is None else _distinct(labels, n)
        highest = int(pairs.max(initial=-1))
        if n is None:
            n = highest + 1 if labels is None else len(labels)
        n = whole("n", n, 0, MAX_VERTICES)
        if highest >= n or pairs.min(initial=0) < 0:
            u, v = pairs[((pairs < 0) | (pairs >= n)).any(axis=1)][0]
            raise ValueError(f"edge ({u}, {v}) is outside the vertices, which are 0 to {n - 1}")
        if (loops := pairs[:, 0] == pairs[:, 1]).any():
            _warn_of_loops(np.unique(pairs[loops]), labels or range(n), name)
            pairs = pairs[~loops]
        return from_lists(*_sorted_lists(pairs, n), labels=labels, name=name, hidden=hidden)

    @classmethod
    def from_networkx(cls, graph: networkx.Graph) -> Graph:
        """Convert a networkx graph of any class. Its nodes are the labels; arcs are edges."""
        if not is_networkx(graph):
            raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
        return as_graph(graph)

    @classmethod
    def from_bits(
        cls, rows: Any, *, labels: Iterable[Hashable] | None = None, name: str | None = None
    ) -> Graph:
        """Build a graph from `numpy.packbits(matrix, axis=1, bitorder="little")`.

        The matrix must be symmetric. Self-loops are dropped, with one warning.
        """
        rows, hint = np.asarray(rows), 'pass numpy.packbits(matrix, axis=1, bitorder="little")'
        if rows.dtype != np.uint8 or rows.ndim != 2 or rows.shape[1] != -(-len(rows) // 8):
            raise ValueError(f"{rows.dtype} of shape {rows.shape} is no square of bits; {hint}")
        if (n := len(rows)) % 8 and (rows[:, -1] >> n % 8).any():
            raise ValueError(f"the rows have bits beyond their {n} columns; {hint}")
        labels, bits = None if labels is None else _distinct(labels, n), new_rows(n)
        (octets := bits.view(np.uint8)[:, : rows.shape[1]])[:] = rows
        graph = from_rows(bits, labels=labels, name=name)
        if any((mirrored & ~row).any() for mirrored, row in zip(octets, rows, strict=True)):
            raise ValueError(f"the bits are not symmetric; with matrix |= matrix.T, {hint}")
        return graph

    @property
    def csr(self) -> tuple[Array, Array]:
        """The read-only arrays `(indptr, indices)`, for a kernel of your own.

        The neighbors of vertex v are `indices[indptr[v] : indptr[v + 1]]`, in increasing order.
        """
        starts, neighbors, bits = self._held
        if len(bits) and "lists" not in self._derived:
            self._derived["lists"] = _frozen(_lists_of(bits, self.m))
        return starts, self._derived.get("lists", neighbors).view(np.int32)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self._held.starts) - 1

    @property
    def m(self) -> int:
        """The number of edges."""
        return int(self._held.starts[-1]) // 2

    @property
    def degrees(self) -> Array:
        """The number of neighbors of each vertex."""
        return np.diff(self._held.starts)

    @property
    def density(self) -> float:
        """The share of all pairs of vertices that are edges."""
        return 2 * self.m / (self.n * (self.n - 1)) if self.m else 0.0

    @property
    def edges(self) -> Array:
        """An (m, 2) array with each edge once, as (lower, higher), in sorted order."""
        if "edges" not in self._derived:
            require_memory(34 * self.m, f"listing {self.m:,} edges")
            sources = np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)
            upward = sources < self.csr[1]
            edges = np.column_stack([sources[upward], self.csr[1][upward]])
            self._derived["edges"] = _frozen(edges)
        return self._derived["edges"]

    @property
    def fingerprint(self) -> str:
        """A SHA-256 of the vertices and edges, without the name and the labels."""
        if "fingerprint" not in self._derived:
            digest = hashlib.sha256(self._held.starts.astype("<i8", copy=False).data)
            for part in map(self.neighbors, range(self.n)) if is_dense(self) else [self.csr[1]]:
                digest.update(part.astype("<i4", copy=False).data)
            self._derived["fingerprint"] = digest.hexdigest()
        return self._derived["fingerprint"]

    def neighbors(self, vertex: int) -> Array:
        """Return the neighbors of a 0-based vertex, in increasing order."""
        if not 0 <= vertex < self.n:
            raise IndexError(f"vertex must be from 0 to {self.n - 1}, not {vertex}")
        starts, neighbors, bits = self._held
        if len(bits):
            return _frozen(_ones_in(bits[vertex]))
        return neighbors[starts[vertex] : starts[vertex + 1]].view(np.int32)

    def subgraph(self, vertices: Iterable[Any]) -> Graph:
        """Return the subgraph induced by some vertex numbers, or by `kc.ByLabel(labels)`.

        The vertices keep their labels.
        """
        is_plain = not isinstance(vertices, ByLabel | ByNumber) and self.labels != range(self.n)
        if isinstance(vertices, ByLabel):
            vertices = numbers_of(self.labels, vertices, "the subgraph")
        given = np.asarray(vertices if isinstance(vertices, np.ndarray) else list(vertices))
        if len(given) and (given.dtype.kind not in "iuf" or given.ndim != 1 or (given % 1).any()):
            raise ValueError(
                "vertices must be whole numbers; give labels as kc.ByLabel(labels), "
                "and a mask as numpy.flatnonzero(mask)"
            )
        chosen = np.unique(given.astype(np.int64))
        if len(chosen) and not 0 <= chosen[0] <= chosen[-1] < self.n:
            raise IndexError(f"vertices must be from 0 to {self.n - 1}")
        labels = [self.labels[vertex] for vertex in chosen]
        if is_plain and set(labels) != set(chosen.tolist()) <= set(self.labels):
            raise two_readings("the list of vertices")
        return _twin(induced(self, chosen), labels=tuple(labels))

    def complement(self) -> Graph:
        """Return the graph that joins just the pairs that this one does not."""
        apart, (words, own) = new_rows(self.n), _diagonal(self.n)
        np.bitwise_xor(as_held(self, bits=True).bits, bitsets.full_set(self.n), out=apart)
        apart[words] ^= own
        return from_rows(apart, is_symmetric=True, labels=self.labels)

    def renamed(self, name: str | None) -> Graph:
        """Return the same graph under another name."""
        return _twin(self, name=name)

    def to_dict(self) -> dict[Hashable, list[Hashable]]:
        """Return each label's neighbors, the form that `kc.textbook` works on."""
        labels = self.labels
        return {labels[v]: [labels[u] for u in self.neighbors(v).tolist()] for v in range(self.n)}

    def to_networkx(self) -> networkx.Graph:
        """Return a networkx graph whose nodes are the labels."""
        import networkx

        graph = networkx.Graph(name=self.name) if self.name else networkx.Graph()
        graph.add_nodes_from((label, {}) for label in self.labels)
        graph.add_edges_from((self.labels[u], self.labels[v]) for u, v in self.edges.tolist())
        return graph

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_derived": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        starts, neighbors, bits = state["_held"]
        held = Adjacency(_frozen(starts), _frozen(neighbors), np.require(bits, requirements="W"))
        vars(self).update(state, _held=held)

    def __eq__(self, other: object) -> bool:
        """Graphs are equal if they have the same vertex numbers and edges."""
        return isinstance(other, Graph) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Graph{f' {self.name}' if self.name else ''}: {summary(self)}>"

    def _repr_html_(self) -> str:
        # <code> keeps MathJax away from dollar signs in the name.
        name = f" <code>{html.escape(self.name)}</code>" if self.name else ""
        degrees = f"; degrees {self.degrees.min()} to {self.degrees.max()}" if self.n else ""
        read = f"<br>read as <code>{html.escape(self.read_as)}</code>" if self.read_as else ""
        return f"<b>Graph</b>{name}: {summary(self)}; density {self.density:.3g}{degrees}{read}"


def as_graph(graph: Any) -> Graph:
    """Return a `Graph` for any kind of graph that our functions take.

    >>> as_graph({"p": ["q", "r"], "q": ["r"]}).labels
    ('p', 'q', 'r')
    """
    is_table = type(graph) in (np.ndarray, np.memmap, np.matrix) and graph.dtype.kind in "biuf"
    if is_table and graph.ndim == 2 and len(graph) == graph.shape[1] >= _LEAST_FOR_BITS:
        return from_blocks(len(graph), lambda rows: are_edges(np.asarray(graph[rows])))
    return graph if isinstance(graph, Graph) else with_given_edges(graph)[0]


def with_given_edges(given: Any) -> tuple[Graph, Edges]:
    """Return the simple graph, and the edges in their own order, with any loops and repeats."""
    if isinstance(given, Graph):
        return given, Edges(given.edges, given.labels)
    edges, name = edges_in(given), given.name if is_networkx(given) else None
    return Graph.from_edges(edges.pairs, labels=edges.labels, name=name or None), edges


def from_lists(starts: Array, neighbors: Array, **about: Any) -> Graph:
    """Wrap sorted, symmetric lists without loops. `about` may be `labels`, `name` and `hidden`."""
    held = lists_only(_frozen(starts), _frozen(neighbors))
    if suits_bits(n := len(starts) - 1, len(neighbors) / 2):
        kernels.fill_bits(held, bits := new_rows(n))
        held = bits_only(starts, bits)
    return _holding(held, **about)


def from_rows(bits: Array, *, is_symmetric: bool = False, **about: Any) -> Graph:
    """Take over `new_rows`. Arcs are edges, and self-loops are dropped, with one warning."""
    if not is_symmetric:
        kernels.mirror(bits, np.zeros(len(bits) + 8, np.uint32))
    words, own = _diagonal(n := len(bits))
    if len(loops := np.flatnonzero(bits[words] & own)):
        _warn_of_loops(loops, about.get("labels") or range(n), about.get("name"))
        bits[words] &= ~own
    starts = _frozen(np.append(0, np.cumsum(np.bitwise_count(bits).sum(axis=1, dtype=np.int64))))
    if not suits_bits(n, m := starts[-1] // 2):
        return from_lists(starts, _lists_of(bits, m), **about)
    return _holding(bits_only(starts, bits), **about)


def from_blocks(n: int, block: Callable[[slice], Array], name: str | None = None) -> Graph:
    """Build a graph from a function that returns some rows of its matrix."""
    bits, step = new_rows(n), 2**22 // n + 1
    for rows in (slice(first, first + step) for first in range(0, n, step)):
        bitsets.assign_flags(bits[rows], block(rows))
    return from_rows(bits, name=name)


def new_rows(n: int) -> Array:
    """Return an empty adjacency matrix, as a row of 64-bit words for each vertex."""
    require_memory(n * n / 8, f"the adjacency matrix of {n:,} vertices")
    return bitsets.new_sets(n, n)


def suits_bits(n: int, m: float) -> bool:
    """Whether a graph is so large and dense that bits take under half the memory of lists."""
    return n >= _LEAST_FOR_BITS and 32 * m >= n * n


def is_dense(graph: Graph) -> bool:
    """Whether the graph is held as bits."""
    return len(graph._held.bits) > 0


def is_sparse(graph: Graph) -> bool:
    """Whether a list of neighbors is much quicker to go through than a row of bits."""
    return graph.n > _LEAST_FOR_BITS and 512 * graph.m < graph.n**2


def induced(graph: Graph, vertices: Array, numbers: Array | None = None) -> Graph:
    """Return the unlabeled subgraph on sorted vertices.

    With `numbers`, each vertex's number in its own component, a component takes time in
    proportion to itself.
    """
    if len(vertices) == graph.n:
        return disguised(graph)
    if is_dense(graph):
        induce_bits(graph._held.bits, vertices.astype(np.int32), part := new_rows(len(vertices)))
        return from_rows(part, is_symmetric=True)
    if numbers is None:
        numbers = ints(graph.n) - 1
        numbers[vertices] = np.arange(len(vertices))
    arrays, starts = adjacency(graph), longs(len(vertices) + 1)
    room = ints(int((arrays.starts[vertices + 1] - arrays.starts[vertices]).sum()) + 1)
    induce(arrays, vertices.astype(np.int32), numbers, starts, room)
    room.resize(starts[-1], refcheck=False)  # A slice would keep all the room alive.
    return from_lists(starts, room)


def adjacency(graph: Graph, *, bits: bool | None = False) -> Adjacency:
    """Return a graph as kernels take it.

    `bits` adds the adjacency matrix as bitset rows, which are built once. None adds them if a row
    is as quick to go through as an average list of neighbors. A dense graph always has them.
    """
    held = as_held(graph, bits=bits)
    return held._replace(neighbors=graph.csr[1].view(np.uint32)) if is_dense(graph) else held


def as_held(graph: Graph, *, bits: bool | None = False) -> Adjacency:
    """Do likewise, for a kernel that needs no lists of a dense graph: see `row_of`."""
    if is_dense(graph):
        return bits_only(graph._held.starts, graph._held.bits)
    if bits is None:
        bits = bitsets.words_for(graph.n) * graph.n <= 4 * graph.m + 16 * graph.n
    for _ in building_bits(graph) if bits else ():
        pass
    return graph._held._replace(bits=graph._derived["bits"]) if bits else graph._held


def building_bits(graph: Graph) -> Iterator[None]:
    """Build the bitset rows if they are missing, and yield between blocks of them."""
    if is_dense(graph) or "bits" in graph._derived:
        return
    rows, (starts, neighbors) = new_rows(graph.n), graph.csr
    block = _BITS_A_BLOCK // max(graph.n, 1) + 1
    for first in range(0, graph.n, block):
        if first:
            yield
        kernels.fill_bits(lists_only(starts[first : first + block + 1], neighbors), rows[first:])
    graph._derived["bits"] = rows


def disguised(graph: Graph, labels: Sequence[Hashable] | None = None) -> Graph:
    """Return the graph as an algorithm sees it: no name, no hidden coloring, and no labels."""
    labels = range(graph.n) if labels is None else labels
    return _twin(graph, name=None, hidden=None, read_as=None, labels=labels)


def described(graph: Graph, read_as: str | None) -> Graph:
    """Return the graph with a reader's account of its file."""
    return _twin(graph, read_as=read_as)


def summary(graph: Graph) -> str:
    """Return a graph's size in words, as in "10 vertices, 15 edges"."""
    hidden = "" if graph.hidden is None else f", a hidden {graph.hidden.k}-coloring"
    return f"{graph.n:,} vertices, {graph.m:,} edges{hidden}"


def _holding(held: Adjacency, labels: Any = None, name: Any = None, hidden: Any = None) -> Graph:
    graph = Graph.__new__(Graph)
    labels = range(len(held.starts) - 1) if labels is None else labels
    vars(graph).update(_held=held, labels=labels, _derived={})
    planted = None if hidden is None else Coloring(graph, hidden)
    return _twin(graph, name=None if name is None else str(name), hidden=planted)


def _diagonal(n: int) -> tuple[tuple[Array, Array], Array]:
    """Return the index of each row's own word, and the row's own bit in that word."""
    return (np.arange(n), np.arange(n) >> 6), np.uint64(1) << np.arange(n, dtype=np.uint64) % 64


def _ones_in(row: Array) -> Array:
    return np.flatnonzero(bitsets.unpacked(row)).astype(np.int32)


def _lists_of(bits: Array, m: int) -> Array:
    require_memory(16 * m, f"listing {m:,} edges")
    return np.concatenate([ints(0), *map(_ones_in, bits)])


def _warn_of_loops(vertices: Array, labels: Sequence[Hashable], name: str | None) -> None:
    what = "a self-loop, at" if len(vertices) == 1 else f"{len(vertices)} self-loops, the first at"
    warn(f"{f'{name}: ' if name else ''}dropped {what} vertex {labels[vertices[0]]!r}")


def _twin(graph: Graph, **changes: Any) -> Graph:
    twin = Graph.__new__(Graph)
    vars(twin).update(vars(graph), **changes)
    return twin


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _distinct(labels: Iterable[Hashable], n: int | None) -> Sequence[Hashable]:
    if not isinstance(labels, range):
        labels = tuple(labels.tolist() if isinstance(labels, np.ndarray) else labels)
        if len(set(labels)) < len(labels):
            raise ValueError(f"the label {Counter(labels).most_common(1)[0][0]!r} is given twice")
    if n is not None and len(labels) != whole("n", n):
        raise ValueError(f"there are {len(labels)} labels for {n} vertices")
    return labels


def _vertex_pairs(edges: Any) -> Array:
    try:
        pairs = np.asarray(edges if hasattr(edges, "__array__") else list(edges))
    except ValueError:
        raise ValueError("each edge must be a pair of vertices") from None
    if len(pairs) == 0:
        return longs(0, 2)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"edges must be pairs, of shape (m, 2), not of shape {pairs.shape}")
    if pairs.dtype.kind == "f" and (np.abs(pairs) < 2**53).all() and (pairs % 1 == 0).all():
        return pairs.astype(np.int64)
    if pairs.dtype.kind not in "iu":
        raise ValueError("vertices must be whole numbers from 0; name them with labels=")
    return pairs.astype(np.int64) if pairs.dtype.kind == "u" else pairs


def _sorted_lists(pairs: Array, n: int) -> tuple[Array, Array]:
    """Return adjacency lists without repeats, by sorting each arc as one 64-bit number."""
    require_memory(44 * len(pairs) + 24 * n, f"a graph of {len(pairs):,} edges")
    arcs = np.empty((2, len(pairs)), np.int64)
    for side in (0, 1):
        arcs[side] = pairs[:, side]
        arcs[side] <<= 32
        arcs[side] |= pairs[:, 1 - side]
    flat = arcs.reshape(-1)
    flat.sort()
    if (repeated := flat[1:] == flat[:-1]).any():
        flat = flat[np.concatenate([[True], ~repeated])]
    return np.searchsorted(flat, np.arange(n + 1) << 32).astype(np.int64), flat.astype(np.int32)
