"""The graph in a table: an adjacency matrix, adjacency lists or edges, whichever explains it."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from kcolorlab._edge_tables import named_ends, renumbered
from kcolorlab._words import counted
from kcolorlab.graph import Graph, described
from kcolorlab.io import adjacency_list, adjacency_matrix, edge_list
from kcolorlab.io.header import find_header, named_columns
from kcolorlab.io.readings import Reading, settle
from kcolorlab.io.tables import Splits, Table
from kcolorlab.kernels.arrays import Array


def read(splits: Splits, name: str, *, allow_incomplete: bool, **options: Any) -> Graph:
    if (columns := options["columns"]) is not None and (
        isinstance(columns, str) or len(columns) != 2
    ):
        raise ValueError(f"columns must be two names, or two numbers from 1, not {columns!r}")
    reading = settle(
        splits,
        functools.partial(_readings, whole=not allow_incomplete),
        options,
        certain=bool(options["format"] or options["columns"]),
        size=lambda reading: counted(len(_edges(reading)[1]), "vertex", "vertices"),
    )
    (edges, labels), what = _edges(reading), reading.what
    del reading, splits
    return described(Graph.from_edges(edges, labels=labels, name=name), what)


def _readings(
    table: Table, format: str | None, header: bool | None, columns: Any, whole: bool
) -> list[Reading]:
    found, certain = [], bool(format or columns)
    if format == "adjacency-matrix" or not (certain or header is not None):
        found = adjacency_matrix.readings(table, certain=certain, whole=whole)
        if found and not found[0].doubts:
            return found
    wanted = [column for column in columns or () if not str(column).isdecimal()]
    named = functools.partial(named_columns, wanted) if wanted else named_ends
    parts = find_header(table, named, True if wanted and header is None else header)
    if format == "adjacency-list" or not certain:
        lists = adjacency_list.readings(table, parts, header, certain)
        is_sure = lists and not (lists[0].faults or lists[0].doubts or found)
        if certain or is_sure or table.separator == ":":
            return lists
        found += lists
    return found + edge_list.readings(parts, columns, header, certain, whole)


def _edges(reading: Reading) -> tuple[Array, Sequence[Any]]:
    """Return the edges as vertices from 0, and their labels: sorted numbers, or text as it came."""
    body, pairs = reading.parts.body, reading.pairs
    if reading.labels is not None:
        return pairs, reading.labels
    codes = body.distinct(pairs.ravel())
    vertex = np.zeros(len(body.codes.texts), np.int32)
    labels: Sequence[Any]
    if (values := body.whole_numbers(codes)) is not None:
        vertex[codes], labels = renumbered(values)
    else:
        firsts = np.full(len(vertex), pairs.size)
        np.minimum.at(firsts, pairs.ravel(), np.arange(pairs.size))
        codes = codes[np.argsort(firsts[codes])]
        vertex[codes], labels = np.arange(len(codes)), body.texts(codes)
    return vertex[pairs if pairs.all() else pairs[pairs.all(axis=1)]], labels
