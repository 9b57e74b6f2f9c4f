"""The graph in a table. Its syntax tells a matrix, adjacency lists and edges apart."""

import re
from dataclasses import replace

import numpy as np

from kcolorlab.core.edge_tables import (
    KEY,
    end_choices,
    named_ends,
    open_columns,
    renumbered,
    words_of,
)
from kcolorlab.core.graph import Graph, described
from kcolorlab.io import adjacency_lists, adjacency_matrix, edge_list
from kcolorlab.io.header import below_header
from kcolorlab.io.roles import named, only_choice
from kcolorlab.io.source import Source
from kcolorlab.io.tables import Table, distinct, table_in


def parse(source: Source, name: str) -> Graph:
    """Each reader gives pairs, what it read, and labels. Without those, the pairs are of cells."""
    table = table_in(source, "edges")
    pairs, what, labels = _read(table)
    if labels is None:  # They are sorted numbers, or else text in the order in which it came.
        codes, vertex = distinct(pairs), np.zeros(len(table.codes.texts), np.int32)
        if (values := table.whole_numbers(codes)) is not None:
            vertex[codes], labels = renumbered(values)
        else:
            firsts = np.full(len(vertex), pairs.size)
            np.minimum.at(firsts, pairs.ravel(), np.arange(pairs.size))
            codes = codes[np.argsort(firsts[codes])]
            vertex[codes], labels = np.arange(len(codes)), table.texts(codes)
        pairs = vertex[pairs if pairs.all() else pairs[pairs.all(axis=1)]]  # 0 is no vertex.
    return described(Graph.from_edges(pairs, labels=labels, name=name), what)


def _read(table: Table) -> edge_list.Reading:
    format, header, given = map(table.option, ("format", "header", "columns"))
    if given is not None and (isinstance(given, str) or len(given) != 2):
        raise ValueError(f"columns must be two names, or two numbers from 1, not {given!r}")
    is_open = not (format or given or table.option("where")) and header is None
    if (is_open or format == "adjacency-matrix") and (found := adjacency_matrix.read(table)):
        return found
    table = below_header(table, lambda row: set().union(*named_ends(row)), header, given or ())
    ends = None
    if given:
        if len({*(ends := named(table, *given))}) < len(ends):
            raise ValueError(f"columns must be two different ones, not {given!r}")
    elif not "".join(table.names).isdecimal() or "" in table.names:  # Numbers are counts.
        if table.names and format != "adjacency-list":
            ends = only_choice(table, "the vertices", _choices(table), edge_list.advice(table))
        elif not table.names:
            table = _without_attributes(table)
    lists = None if format == "edges" else adjacency_lists.read(table, ends)
    return lists or edge_list.read(table, ends)


def _choices(table: Table) -> list[list[int]]:
    """Return each way in which the header names a column of vertices, and those of the others."""
    names, free = table.names, open_columns(table.names)
    listing = [i for i in free if adjacency_lists.NEIGHBORS.search(names[i])]
    pairs = [pair for pair in end_choices(names) if pair[0] not in listing or len(free) == 2]
    if pairs or not listing:
        return pairs
    stems = {i: re.sub(r"\d", "", names[i].lower()) for i in listing}
    lists = dict.fromkeys(tuple(j for j in listing if stems[j] == stems[i]) for i in listing)
    found = [[key, *each] for key in free if key < listing[0] for each in lists]
    # `code` goes with `neighbor code`, and not with `neighbor name`.
    return [e for e in found if words_of(names[e[0]]) & words_of(names[e[1]]) & KEY] or found


def _without_attributes(table: Table) -> Table:
    """Drop what follows a pair and a brace, as networkx writes attributes, or a remark's #."""
    if table.widths.max() < 3 or not ("{" in table.text or "#" in table.text):
        return table
    cells = table.cells.tocoo(copy=True)
    opens = table.where(cells.data, lambda cell: cell[0] in "{#") & (cells.col > 1)
    cells.data[np.maximum.accumulate(np.where(opens, cells.row, -1)) == cells.row] = 0
    cells.eliminate_zeros()
    return replace(table, cells=cells.tocsr()).without_blank_rows()
