"""The edges and labels of graphs in memory: dicts, lists, arrays, sparse matrices, DataFrames."""

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from kcolorlab.core import other_meanings as other
from kcolorlab.core.cells import is_no_edge
from kcolorlab.core.checks import require_memory
from kcolorlab.core.edge_tables import end_choices, named_ends, numbering, renumbered
from kcolorlab.kernels.primitives.arrays import Array

_KINDS = (
    "a Graph, a networkx graph, a dict of neighbors, a list of edges, an adjacency matrix "
    "or a DataFrame"
)
_PARTS = {"vertices": "nodes", "v": "nodes", "links": "edges", "e": "edges"}


class Edges(NamedTuple):
    """A graph as it was given, with its loops and repeats, and in its order."""

    pairs: Array  # Of 0-based vertices.
    labels: Sequence[Hashable]
    are_listed: bool = True  # False for dicts and matrices, which may name an edge from each end.


def is_networkx(graph: Any) -> bool:
    """Whether this is a networkx graph of any class."""
    return hasattr(graph, "nodes") and hasattr(graph, "is_directed")


def edges_in(graph: Any) -> Edges:
    """Return the edges of anything that stands for a graph, but for a `Graph` itself."""
    if is_networkx(graph):
        vertex = {label: i for i, label in enumerate(graph)}
        ends = np.fromiter((vertex[end] for edge in graph.edges() for end in edge), np.int32)
        return Edges(ends.reshape(-1, 2), list(vertex))
    # A library that is not imported yet cannot have made the graph.
    pandas, sparse = sys.modules.get("pandas"), sys.modules.get("scipy.sparse")
    if pandas and isinstance(graph, pandas.DataFrame):
        return _from_frame(graph)
    if pandas and isinstance(graph, pandas.Series):
        raise TypeError("pass series.to_dict() for neighbors, or series.tolist() for edges")
    if sparse and sparse.issparse(graph):
        return _from_sparse(graph)
    if isinstance(graph, np.ndarray):
        return _from_array(graph)
    if is_of_library(graph):
        return _from_library(graph)
    if type(graph).__module__ == "networkx.classes.reportviews" and "Edge" in type(graph).__name__:
        return _from_ends([end for edge in graph for end in edge[:2]])
    if isinstance(graph, Mapping):
        return _from_parts(graph) or _from_neighbors(graph)
    if isinstance(graph, str | bytes) or not isinstance(graph, Iterable):
        hint = "kc.read opens a file, kc.load a benchmark"
        raise TypeError(f"expected {_KINDS}, not {type(graph).__name__}; {hint}")
    return _from_rows(_in_order(graph), have_places=not isinstance(graph, Set))


def is_of_library(graph: Any) -> bool:
    """Whether this is a graph of networkx, igraph, rustworkx or libpysal."""
    is_pysal = isinstance(getattr(graph, "neighbors", None), Mapping)
    return is_pysal or hasattr(graph, "is_directed") or hasattr(graph, "node_indices")


def _from_library(graph: Any) -> Edges:
    """Each library's vertices go by the names that its own functions give them."""
    if hasattr(graph, "get_edgelist"):  # igraph
        names = graph.vs["name"] if "name" in graph.vs.attributes() else ()
        are_names = None not in names and len(set(names)) == graph.vcount()
        pairs = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
        return Edges(pairs, names if are_names else range(graph.vcount()))
    if hasattr(graph, "node_indices"):  # rustworkx, where a removed node leaves a gap
        labels = sorted(graph.node_indices())
        return Edges(np.searchsorted(labels, list(graph.edge_list())).reshape(-1, 2), labels)
    near = graph.neighbors  # libpysal
    labels = getattr(graph, "id_order", near)
    ends = (end for label in labels for each in near[label] for end in (label, each))
    return Edges(*_numbered(ends, labels), are_listed=False)


def _in_order(items: Iterable[Any]) -> list[Any]:
    if isinstance(items, set | frozenset):
        return sorted(items, key=repr)  # A set's own order differs between processes.
    return items.tolist() if isinstance(items, np.ndarray) else list(items)


def _numbered(ends: Iterable[Any], first: Iterable[Any] = ()) -> tuple[Array, list[Any]]:
    """Return the ends as pairs of vertices, and the labels, which start with `first`."""
    number = numbering()
    try:
        declared = {label: number[label] for label in first}
        pairs = np.fromiter(map(number.__getitem__, ends), np.int32).reshape(-1, 2)
    except TypeError as error:
        message = f"a vertex cannot be a list or a set ({error}); give neighbors as a dict of lists"
        raise TypeError(message) from None
    other.check_ends(list(number)[len(declared) :])
    other.check_spellings(number, "vertex", declared.keys())
    return pairs, [label.item() if isinstance(label, np.number) else label for label in number]


def _from_neighbors(graph: Mapping[Hashable, Any]) -> Edges:
    lists = {}
    for label, near in graph.items():
        if isinstance(near, str | bytes) or not isinstance(near, Iterable):
            raise TypeError(f"the neighbors of {label!r} must be a list, not {near!r}")
        lists[label] = near if isinstance(near, Mapping) else _in_order(near)
    ends = (end for label, near in lists.items() for each in near for end in (label, each))
    pairs, labels = _numbered(ends, lists)
    other.check_neighbors(lists, labels[len(lists) :])
    return Edges(pairs, labels, are_listed=False)


def _from_parts(graph: Mapping[Any, Any]) -> Edges | None:
    """Read {"nodes": ..., "edges": ...} or {"V": ..., "E": ...}, unless those are vertices."""
    parts = {_PARTS.get(str(key).lower(), str(key).lower()): graph[key] for key in [*graph][:20]}
    nodes, edges = parts.get("nodes"), parts.get("edges", ())
    has_pairs = isinstance(edges, Collection) and any(isinstance(e, tuple | list) for e in edges)
    if not isinstance(nodes, Iterable) or not (has_pairs or "edges" in graph):
        return None
    nodes, edges = dict.fromkeys(_in_order(nodes)), _in_order(edges)
    if any(not isinstance(edge, tuple | list) or len(edge) not in (2, 3) for edge in edges):
        raise ValueError("edges must be pairs; for node-link data, see networkx.node_link_graph")
    pairs, labels = _numbered((end for edge in edges for end in edge[:2]), nodes)
    if len(labels) > len(nodes):
        raise ValueError(f"an edge names {labels[len(nodes)]!r}, which is not among the nodes")
    return Edges(pairs, labels)


def _from_rows(rows: list[Any], *, have_places: bool) -> Edges:
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray):
            raise TypeError(f"expected {_KINDS}; {row!r} is not an edge or a row of a matrix")
    lengths, are_tuples = set(map(len, rows)), all(isinstance(row, tuple) for row in rows)
    if lengths == {len(rows)} and have_places and (len(rows) > 3 or not are_tuples):
        if len(rows) > 3:  # No edge is so long.
            return _from_array(np.array(rows))
        if all(isinstance(cell, Real | np.bool_) for row in rows for cell in row):
            square = np.array(rows, float)  # A matrix has an empty diagonal, unlike two edges.
            if not (len(rows) == 2 and 1 < square.max() < np.inf and square.diagonal().any()):
                return _from_array(square)
    for row in rows:
        if not (len(row) == 2 or (len(row) == 3 and isinstance(row, tuple))):
            raise ValueError(
                f"{row!r} is not a pair of vertices, nor a tuple of two and a weight, "
                "nor a row of a square matrix; for lists of neighbors, pass dict(enumerate(...))"
            )
    edges = _from_ends([end for row in rows for end in row[:2]])
    if len(lengths) > 1 and not all(isinstance(row[2], Mapping) for row in rows if len(row) > 2):
        raise ValueError(
            "rows of two and of three may be edges, some with weights, or lists of neighbors; "
            "pass [row[:2] for row in rows] for edges, or dict(enumerate(rows))"
        )
    if lengths == {3}:
        other.check_triples(rows)
    if have_places and all(isinstance(row[-1], Hashable) for row in rows):
        other.check_rows(rows)
    other.check_items(rows)
    return edges


def _from_ends(ends: list[Any]) -> Edges:
    pairs, labels = _numbered(ends)
    if all(type(label) in (int, float) and label % 1 == 0 for label in labels):
        labels = list(map(int, labels))
        if labels and max(map(abs, labels)) < 2**63:
            return Edges(*renumbered(np.array(labels, np.int64)[pairs]))
    return Edges(pairs, labels)


def _from_array(array: Array) -> Edges:
    if array.ndim != 2 or array.shape[1] not in (2, len(array)):
        raise ValueError(
            "an array must be a square adjacency matrix, or edges of shape (m, 2), "
            f"not of shape {array.shape}"
        )
    if array.shape[1] == len(array) and (array.dtype.kind in "biufc" or len(array) != 2):
        return _from_matrix(np.asarray(np.ma.filled(array, 0)), range(len(array)))
    if np.ma.is_masked(array):
        raise ValueError("an edge lacks a vertex: one of its ends is masked")
    edges = _from_pairs(array := np.asarray(array))
    other.check_rows(array)
    return edges


def _from_pairs(array: Array) -> Edges:
    if array.dtype.kind == "f":
        other.check_ends([np.abs(array).max(initial=0)])
        if (array % 1 == 0).all():
            array = array.astype(np.int64)
    if array.dtype.kind in "iu":
        return Edges(*renumbered(array))
    return _from_ends(array.ravel().tolist())


def are_edges(cells: Array) -> Array:
    """Zero, NaN and infinity are the usual marks of no edge."""
    filled = cells if cells.dtype == bool else (cells != 0) & np.isfinite(cells)
    if cells.dtype.kind in "iuf" and filled.sum() >= filled.size - len(filled) > 6:
        values, counts = np.unique(cells, return_counts=True)
        if is_no_edge(str(usual := values[counts.argmax()])):
            raise ValueError(f"{usual} may stand for no edge; pass booleans, True for each edge")
    return filled


def _from_matrix(matrix: Array, labels: Sequence[Hashable], *, is_sure: bool = False) -> Edges:
    try:
        matrix = matrix if matrix.dtype.kind in "biufc" else matrix.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"an adjacency matrix must hold numbers: {error}") from None
    if not is_sure:
        other.check_square(matrix)
    filled = are_edges(matrix)
    require_memory(76 * int(filled.sum()), f"a graph of {len(matrix):,} vertices")
    return Edges(np.argwhere(filled), labels, are_listed=False)


def _from_sparse(matrix: Any) -> Edges:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; "
            "kc.problems groups the columns of any matrix"
        )
    entries = matrix.tocoo()
    # A stored zero is an edge, as in networkx, unless it pads a block or clears the diagonal.
    padded = matrix.format in ("bsr", "dia")
    kept = (entries.data != 0) | ((entries.row != entries.col) & (not padded))
    pairs = np.column_stack([entries.row[kept], entries.col[kept]])
    return Edges(pairs, range(matrix.shape[0]), are_listed=False)


def _from_frame(frame: Any) -> Edges:
    names = [str(name) for name in frame.columns]
    if len(names) == len(frame) + 1 and set(map(str, frame.iloc[:, 0])) == set(names[1:]):
        frame, names = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0]), names[1:]
    if len(frame) == len(names) and (matrix := _from_square_frame(frame, names)):
        return matrix
    choices = [[0, 1]] if len(names) == 2 and not named_ends(names) else end_choices(names)
    if len(choices) != 1:
        raise ValueError(
            f"cannot tell which two of the columns {names[:10]} hold the vertices; "
            "pass just those, as in table[['from', 'to']]"
        )
    pairs = frame.iloc[:, choices[0]]
    one, twin = pairs.dtypes
    if one == twin and one.kind in "iuf" and pairs.notna().all(axis=None):
        edges = _from_pairs(pairs.to_numpy(getattr(one, "numpy_dtype", one)))
    else:
        edges = _from_ends(_ends_in(pairs))
    other.check_columns(frame, names, choices[0])
    if names == ["0", "1"] or (names[2:] and not named_ends(names)):
        other.check_rows(pairs.dropna().to_numpy())
    if pairs.iloc[:, 0].is_unique:
        other.check_cells(edges.labels)
    return edges


def _from_square_frame(frame: Any, names: list[str]) -> Edges | None:
    """Read a frame with as many rows as columns, if it is an adjacency matrix."""
    rows, counting = [str(label) for label in frame.index], list(map(str, range(len(names))))
    is_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if set(rows) == set(names) and len(set(rows)) == len(rows) and (len(rows) != 2 or is_numeric):
        column = {name: i for i, name in enumerate(names)}
        square, labels = frame.iloc[:, [column[row] for row in rows]], frame.index.tolist()
    elif len(rows) > 2 and is_numeric and not end_choices(names):
        if rows != counting:
            raise ValueError("an adjacency DataFrame must have its index's labels as columns")
        square, labels = frame, frame.columns.tolist()
    else:
        return None
    cells = square.to_numpy(float if is_numeric else object, na_value=0)
    return _from_matrix(cells, labels, is_sure=rows != counting)  # Labeled rows say what it is.


def _ends_in(pairs: Any) -> list[Any]:
    """Take each column by itself, since an array of both might round large ids to floats."""
    for _, column in pairs.items():
        if column.dtype.kind == "f" and column.notna().any():
            other.check_ends([column.abs().max()])
    ends = pairs.astype(object).to_numpy()
    is_blank = (pairs.isna() | pairs.astype(object).isin([""])).to_numpy()
    for row in pairs.index[is_blank.sum(axis=1) == 1][:1]:
        raise ValueError(
            f"row {row} lacks a vertex; if one is called NA, "
            "use kc.read, or pandas with keep_default_na=False"
        )
    return list(ends[~is_blank[:, 0]].ravel())
