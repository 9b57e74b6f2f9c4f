"""The edges and labels of graphs in memory: dicts, lists, arrays, sparse matrices, DataFrames."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from kcolorlab._checks import require_memory
from kcolorlab._edge_tables import end_columns, numbering, renumbered
from kcolorlab.kernels.arrays import Array

Edges = tuple[Array, Sequence[Hashable]]

_KINDS = (
    "a Graph, a networkx graph, a dict of neighbors, a list of edges, an adjacency matrix "
    "or a DataFrame"
)


def edges_and_labels(graph: Any) -> Edges:
    """Return an (m, 2) array of 0-based vertices, and the label of each vertex."""
    # A library that is not imported yet cannot have made the graph.
    pandas, sparse = sys.modules.get("pandas"), sys.modules.get("scipy.sparse")
    if pandas and isinstance(graph, pandas.DataFrame):
        return _from_frame(graph)
    if sparse and sparse.issparse(graph):
        return _from_sparse(graph)
    if isinstance(graph, np.ndarray):
        return _from_array(graph)
    if isinstance(graph, Set):  # The edge views of networkx are both sets and mappings.
        return _from_rows(_in_order(graph))
    if isinstance(graph, Mapping) and graph.get("type") == "FeatureCollection":
        raise TypeError(f"expected {_KINDS}, not GeoJSON; see kc.read and kc.problems")
    if isinstance(graph, Mapping) and (parts := _nodes_and_edges(graph)):
        return _from_parts(*parts)
    if isinstance(graph, Mapping):
        return _from_neighbors(graph)
    if isinstance(graph, str | bytes) or hasattr(graph, "__fspath__"):
        hint = "kc.read opens a file, kc.load a benchmark"
        raise TypeError(f"expected {_KINDS}, not {type(graph).__name__}; {hint}")
    if not isinstance(graph, Iterable):
        raise TypeError(f"expected {_KINDS}, not {type(graph).__name__}")
    return _from_rows(list(graph))


def _in_order(items: Iterable[Any]) -> list[Any]:
    if isinstance(items, set | frozenset):
        return sorted(items, key=repr)  # A set's own order differs between processes.
    return items.tolist() if isinstance(items, np.ndarray) else list(items)


def _from_neighbors(graph: Mapping[Hashable, Any]) -> Edges:
    number = numbering()
    ends = []
    for label, vertex in [(label, number[label]) for label in graph]:
        neighbors = graph[label]
        if isinstance(neighbors, str | bytes) or not isinstance(neighbors, Iterable):
            raise TypeError(f"the neighbors of {label!r} must be a list, not {neighbors!r}")
        for neighbor in _in_order(neighbors):
            ends += [vertex, number[neighbor]]
    for label in number:
        if label not in graph and not isinstance(label, str) and str(label) in graph:
            raise ValueError(
                f"the neighbor {label!r} and the key {str(label)!r} may be one vertex, as after "
                "JSON; give both one type, as in {int(v): ns for v, ns in graph.items()}"
            )
    return np.array(ends, np.int32).reshape(-1, 2), list(number)


def _nodes_and_edges(graph: Mapping[Any, Any]) -> tuple[list[Any], list[Any]] | None:
    """Return the parts of {"nodes": ..., "edges": ...}, unless those words are vertices."""
    keys = {str(key).lower(): key for key in graph} if len(graph) < 10 else {}
    nodes, edges = (
        next((graph[keys[word]] for word in words if word in keys), None)
        for words in (("nodes", "vertices", "v"), ("edges", "links", "arcs", "e"))
    )
    if not isinstance(edges, Iterable) or not (edges := _in_order(edges)):
        return None
    if not all(isinstance(edge, tuple | list | Mapping) for edge in edges):
        return None
    return _in_order(nodes) if isinstance(nodes, Iterable) else [], edges


def _from_parts(nodes: list[Any], edges: list[Any]) -> Edges:
    if any(isinstance(item, Mapping) or len(item) not in (2, 3) for item in edges):
        raise ValueError("edges must be pairs; for node-link data, see networkx.node_link_graph")
    neighbors: dict[Hashable, list[Hashable]] = {node: [] for node in nodes}
    for one, other, *_ in edges:
        neighbors.setdefault(one, []).append(other)
    return _from_neighbors(neighbors)


def _from_rows(rows: list[Any]) -> Edges:
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray):
            raise TypeError(f"expected {_KINDS}; {row!r} is not an edge or a row of a matrix")
    if rows and all(len(row) == len(rows) and not isinstance(row, tuple) for row in rows):
        try:
            square = np.array(rows)
        except ValueError:  # The labels are tuples of several lengths.
            square = np.array([])
        is_two_edges = square.shape == (2, 2) and square.dtype.kind in "iu" and square.max() > 1
        if is_two_edges and square.trace():  # A matrix has an empty diagonal.
            return _from_pairs(square)
        if square.ndim == 2 and square.dtype.kind in "biuf":
            return _from_array(square)
    for row in rows:
        if not (len(row) == 2 or (len(row) == 3 and isinstance(row, tuple))):
            raise ValueError(
                f"{row!r} is not a pair of vertices, nor a tuple of two and a weight, "
                "nor a row of a square matrix; for lists of neighbors, pass dict(enumerate(...))"
            )
    return _from_ends([end for row in rows for end in row[:2]])


def _from_ends(ends: list[Any]) -> Edges:
    number = numbering()
    pairs = np.fromiter(map(number.__getitem__, ends), np.int32, len(ends)).reshape(-1, 2)
    labels = [label.item() if isinstance(label, np.generic) else label for label in number]
    if any(label is None or label != label for label in labels):
        raise ValueError("an edge lacks a vertex: it has None or NaN for one")
    if labels and all(type(label) is int and abs(label) < 2**63 for label in labels):
        return renumbered(np.array(labels, np.int64)[pairs])
    return pairs, labels


def _from_array(array: Array) -> Edges:
    if array.ndim != 2 or array.shape[1] not in (2, len(array)):
        raise ValueError(
            "an array must be a square adjacency matrix, or edges of shape (m, 2), "
            f"not of shape {array.shape}"
        )
    array = np.asarray(np.ma.filled(array, 0))
    numeric = array.dtype.kind in "biufc"
    if (
        array.shape == (2, 2)
        and numeric
        and (array[0, 1] != array[1, 0] or array.trace())
        and array.max() > 1
    ):
        raise ValueError(
            "a 2 by 2 array may be two edges or an adjacency matrix; pass a list of tuples for "
            "edges, or an array of booleans for a matrix"
        )
    if array.shape[1] == len(array) and (numeric or len(array) != 2):
        return _filled_cells(array), range(len(array))
    return _from_pairs(array)


def _from_pairs(array: Array) -> Edges:
    if array.dtype.kind == "f" and (np.abs(array) < 2**53).all() and (array % 1 == 0).all():
        array = array.astype(np.int64)
    return renumbered(array) if array.dtype.kind in "iu" else _from_ends(array.ravel().tolist())


def _filled_cells(matrix: Array) -> Array:
    """Zero, NaN and infinity are the usual marks of no edge."""
    if matrix.dtype.kind not in "biufc":
        try:
            matrix = matrix.astype(float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"an adjacency matrix must hold numbers: {error}") from None
    filled = (matrix != 0) & np.isfinite(matrix)
    require_memory(76 * int(filled.sum()), f"a graph of {len(matrix):,} vertices")
    return np.argwhere(filled)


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
    return np.column_stack([entries.row[kept], entries.col[kept]]), range(matrix.shape[0])


def _from_frame(frame: Any) -> Edges:
    names = [str(name) for name in frame.columns]
    if len(names) == len(frame) + 1 and set(map(str, frame.iloc[:, 0])) == set(names[1:]):
        frame, names = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0]), names[1:]
    numeric = [dtype.kind in "biuf" for dtype in frame.dtypes]
    rows = [str(label) for label in frame.index]
    if len(rows) == len(names) and (len(rows) != 2 or all(numeric)):
        labelled_alike = set(rows) == set(names) and len(set(rows)) == len(rows)
        if labelled_alike and names == ["0", "1"]:
            return _from_array(frame.to_numpy(float, na_value=0))[0], frame.index.tolist()
        if labelled_alike:
            column = {name: i for i, name in enumerate(names)}
            square = frame.iloc[:, [column[row] for row in rows]]
            return _filled_cells(_cells(square)), frame.index.tolist()
        if len(rows) > 2 and all(numeric) and not end_columns(names, numeric):
            if rows != [str(i) for i in range(len(rows))]:
                raise ValueError("an adjacency DataFrame must have its index's labels as columns")
            return _filled_cells(_cells(frame)), frame.columns.tolist()
    if not (ends := end_columns(names, numeric)):
        raise ValueError(
            f"cannot tell which two of the columns {names[:10]} hold the vertices; "
            "pass just those, as in table[['from', 'to']]"
        )
    pairs = frame.iloc[:, list(ends)]
    if (gaps := pairs.isna().sum(axis=1).to_numpy()).any():
        if (gaps == 1).any():
            raise ValueError(
                f"row {rows[np.argmax(gaps == 1)]} lacks a vertex; if one is called NA, "
                "use kc.read, or pandas with keep_default_na=False"
            )
        pairs = pairs[gaps == 0]
    return _from_pairs(pairs.to_numpy())


def _cells(frame: Any) -> Array:
    return frame.to_numpy() if not frame.isna().any(axis=None) else frame.fillna(0).to_numpy()
