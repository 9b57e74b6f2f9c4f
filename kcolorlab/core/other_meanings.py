"""Refusing a value in memory that also fits another common meaning, with a different graph."""

import numbers
import re
from collections.abc import Collection, Hashable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from kcolorlab.core.edge_tables import ENROLLMENTS, cancels_rows, named_ends
from kcolorlab.kernels.primitives.arrays import Array

AS_EDGES = "networkx.from_edgelist(pairs)"
_PART = re.compile(r"[^\s,;|\[\]'\"]+")
_NUMBER = re.compile(r"-?\d{1,40}(\.\d*)?")


def is_missing(value: Any) -> bool:
    """Whether this is what a blank cell becomes."""
    if isinstance(value, str):
        return not value.strip()
    if value is None or type(value).__name__ == "NAType":
        return True
    return isinstance(value, Hashable) and bool(value != value)


def check_spellings(
    names: Collection[Hashable], noun: str, declared: Set[Hashable] = frozenset()
) -> None:
    """Refuse two names that differ only in type, a decimal point or outer spaces.

    Two that are both `declared`, as the keys of a dict are, are meant to differ.
    """
    known = set(names)
    printed = {str(name): name for name in known if isinstance(name, tuple)}
    for text in (name for name in names if isinstance(name, str)):
        twins: list[Any] = [text.strip(), printed.get(text, text)]
        if _NUMBER.fullmatch(twins[0]):
            whole, _, decimals = twins[0].partition(".")
            twins += [float(text)] if decimals.strip("0") else [whole, int(whole)]
        for twin in twins:
            if twin != text and twin in known and not {twin, text} <= declared:
                raise ValueError(
                    f"{twin!r} and {text!r} may be one {noun}; give both one type and one spelling"
                )


def check_ends(labels: Collection[Hashable]) -> None:
    """Refuse a blank for a vertex, and an id that a float may have rounded."""
    for label in labels:
        if is_missing(label):
            raise ValueError(f"an edge lacks a vertex: it has {label!r} for one")
        if isinstance(label, float | np.floating) and np.spacing(np.abs(label)) > 1:
            raise ValueError(
                f"the vertex {label!r} is a float too large to tell whole numbers apart; "
                "keep such ids as integers or as text from the start"
            )


def check_cells(labels: Sequence[Hashable]) -> None:
    """Refuse a table's cell that may be a list of its other vertices."""
    texts = () if isinstance(labels, range) else [x for x in labels if isinstance(x, str)]
    known = set(map(str, labels)) if texts else set()
    for text in texts:
        test = all if " ".join(parts := _PART.findall(text)) == text else any
        if parts[1:] and test(part in known for part in parts):
            raise ValueError(
                f"the cell {text!r} may be one vertex or several; give a dict of neighbors, "
                f"or {AS_EDGES}"
            )


def check_columns(frame: Any, names: list[str], ends: list[int]) -> None:
    """Refuse enrollments, and a further column that may cancel rows."""
    if ENROLLMENTS.match(" ".join(names[i] for i in ends)):
        raise ValueError(f"these are enrollments, for kc.problems.timetable; else use {AS_EDGES}")
    for i in (i for i in range(len(names)) if i not in ends and len(frame)):
        values = [*{"" if is_missing(cell) else str(cell) for cell in frame.iloc[:, i]}]
        if cancels_rows(names[i], values, i == 0 and len(values) == len(frame)):
            advice = f"pick those that count, and pass just table[{[*frame.columns[ends]]}]"
            raise ValueError(f"the column {names[i]!r} may cancel some rows; {advice}")


def check_square(square: Array) -> None:
    """Refuse a matrix of two or three rows if those could be edges, or edges with weights."""
    if len(square) not in (2, 3) or square.dtype.kind not in "iuf":
        return
    ends = square[:, :2]
    if not (np.isfinite(ends).all() and (ends % 1 == 0).all() and ends.max() > 1):
        return
    edges = {frozenset(pair) for pair in ends.tolist() if pair[0] != pair[1]}
    if len(edges) == len(square) or (np.isfinite(square) & (square != 0)).diagonal().any():
        raise ValueError(
            f"these rows may be {'two edges' if len(square) == 2 else 'three weighted edges'} or "
            "an adjacency matrix; pass a list of tuples for edges, or booleans for a matrix"
        )


def are_neighbors(lists: Mapping[Hashable, Collection[Any]]) -> bool:
    """Whether these are the full lists of neighbors of a simple graph."""
    return all(
        len(set(near)) == len(near) and all(u != v and v in lists.get(u, ()) for u in near)
        for v, near in lists.items()
    )


def check_rows(rows: Sequence[Sequence[Any]] | Array) -> None:
    """Refuse edges that are also each vertex's neighbors, counted from 0 or from 1."""
    for first in (0, 1):
        if len(rows) == 0 or not all(_lists_back(rows, first, v) for v in rows[0]):
            continue  # Most lists are told by their first row.
        lists: dict[Hashable, Any] = dict(enumerate(map(list, rows), first))
        listed = {frozenset((u, v)) for u, near in lists.items() for v in near}
        if are_neighbors(lists) and listed != {frozenset(row[:2]) for row in rows}:
            raise ValueError(
                f"these rows may be edges, or the neighbors of the vertices {first}, {first + 1}, "
                f"...; pass {AS_EDGES}, or dict(enumerate(rows, {first})) for neighbors"
            )


def _lists_back(rows: Sequence[Sequence[Any]] | Array, first: int, vertex: Any) -> bool:
    is_row = isinstance(vertex, numbers.Real) and first < float(vertex) < first + len(rows)
    return is_row and first in rows[int(vertex) - first]


def check_triples(rows: Sequence[Sequence[Any]]) -> None:
    """Refuse triples that may be other than two vertices and a weight."""
    ends = {end for row in rows for end in row[:2]}
    thirds = [row[2] for row in rows if not isinstance(row[2], Mapping | None)]
    if any(third is False or not isinstance(third, numbers.Number) for third in thirds):
        other = "three names, or pairs that count only where they have True"
    elif any(isinstance(end, float) and end % 1 for end in ends):
        other = "a weight and two vertices"
    elif len(thirds) < len(rows) or not all(isinstance(x, numbers.Real) for x in (*ends, *thirds)):
        return
    elif len(rows) == 3 and ({*ends, *thirds} <= {0, 1} or not np.diagonal(rows).any()):
        other = "the rows of a matrix"
    elif _are_triangles(rows, ends, thirds):
        other = "triangles"
    else:
        return
    raise ValueError(
        f"these triples may be edges with weights, or {other}; "
        "for edges, pass pairs, as in [row[:2] for row in rows]"
    )


def _are_triangles(rows: Sequence[Sequence[Any]], ends: set[Any], thirds: list[Any]) -> bool:
    """The corners of a mesh are numbered without a gap, and its triangles share some."""
    corners = {*ends, *thirds}
    return (
        all(isinstance(third, numbers.Integral) for third in thirds)
        and all(len(set(row)) == 3 for row in rows)
        and not ends.isdisjoint(thirds)
        and max(corners) - min(corners) == len(corners) - 1
    )


def check_items(rows: Sequence[Sequence[Any]]) -> None:
    """Refuse a header, and the items of a dict of neighbors, which would become vertices."""
    top = [end for row in rows[:1] for end in row[:2] if isinstance(end, str)]
    if named_ends(top) and rows[1:] and not any(end in top for row in rows[1:] for end in row[:2]):
        raise ValueError(f"{top} may be a header; pass rows[1:], or for an edge {AS_EDGES}")
    if rows and all(isinstance(row[1], tuple | frozenset) for row in rows):
        keys = {row[0] for row in rows}
        are_plain = not any(isinstance(key, tuple | frozenset) for key in keys)
        if len(keys) == len(rows) and (are_plain or any(keys & set(row[1]) for row in rows)):
            raise ValueError(
                "these pairs may be edges, or each a vertex and its neighbors; "
                f"pass {AS_EDGES}, or dict(pairs) for neighbors"
            )


def check_neighbors(graph: Mapping[Hashable, Any], strangers: list[Hashable]) -> None:
    """Refuse a dict that may hold other than neighbors. `strangers` are those that are no key."""
    rows = list(graph.values())
    lengths = {len(row) for row in rows}
    tuples = [label for label in strangers if isinstance(label, tuple)]
    keyed_by_tuples = any(isinstance(key, tuple) for key in graph)
    cells = (cell for row in rows if isinstance(row, Mapping) for cell in row.values())
    if tuples and (not keyed_by_tuples or any(part in graph for each in tuples for part in each)):
        other = f"edges or neighbors with weights, as {tuples[0]!r}; list the neighbors alone"
    elif any(isinstance(cell, numbers.Real | np.bool_) and not cell for cell in cells):
        other = "rows of a matrix in which 0 is no edge; for those, pass pandas.DataFrame(graph)"
    elif len(rows) > 1 and lengths == {len(rows)} and _is_matrix(rows):
        other = "rows of a matrix; for those, pass pandas.DataFrame(graph, index=list(graph))"
    elif strangers and len(rows) < 10 and named_ends([str(key) for key in graph]):
        other = "columns of edges; for those, pass pandas.DataFrame(graph)"
    elif keyed_by_tuples and any(isinstance(label, str) for label in strangers):
        other = "the attributes of edges; for those, pass list(graph)"
    else:
        return
    raise ValueError(
        f"this dict may hold neighbors, or {other}. For the first, pass networkx.Graph(graph)"
    )


def _is_matrix(rows: list[Any]) -> bool:
    if any(isinstance(row, Mapping | set | frozenset) for row in rows):
        return False
    if not all(isinstance(cell, numbers.Real | np.bool_) for row in rows for cell in row):
        return False
    square = np.array([list(row) for row in rows], float)
    return bool(not square.diagonal().any() or np.isin(square, (0, 1)).all())
