"""The graph in a table. Its syntax tells a matrix, adjacency lists and edges apart."""

import re
from dataclasses import replace

import numpy as np

from kcolorlab.core.edge_tables import named_ends, renumbered, vertex_choices
from kcolorlab.core.graph import Graph, described
from kcolorlab.io import adjacency_lists, adjacency_matrix, edge_list
from kcolorlab.io.edge_list import advice
from kcolorlab.io.header import below_header
from kcolorlab.io.roles import named, only_choice
from kcolorlab.io.source import Source
from kcolorlab.io.tables import Table, distinct, table_in

DIGIT_ROWS = re.compile(r"(?:\s*+[0-9]++ *+\n)??(?:\s*+[01]{3,}+ *+(?:\n|\Z)){3,}+\s*+")


def parse(source: Source, name: str) -> Graph:
    """Each reader gives pairs, what it read, and labels. Without those, the pairs are of cells."""
    if not source.is_workbook and DIGIT_ROWS.fullmatch(source.text):  # A matrix, as in 0110.
        row = f"[01]{{{max(map(len, source.text.split()))}}}"
        source.text = re.sub(row, lambda digits: " ".join(digits[0]), source.text)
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
    if is_open and (found := adjacency_lists.by_line(table)):  # Its top may look like titles.
        return found
    table = below_header(table, lambda row: set().union(*named_ends(row)), header, given or ())
    ends = None
    if given:
        if len({*(ends := named(table, *given))}) < len(ends):
            raise ValueError(f"columns must be two different ones, not {given!r}")
    elif not "".join(table.names).isdecimal() or "" in table.names:  # Numbers are counts.
        if not (names := table.names):
            table = _without_attributes(table)
        elif format != "adjacency-list":
            ends = only_choice(table, "the vertices", vertex_choices(names), advice(table))
    lists = None if format == "edges" else adjacency_lists.read(table, ends)
    return lists or edge_list.read(table, ends)


def _without_attributes(table: Table) -> Table:
    """Drop what follows a pair and a brace, as networkx writes attributes, or a remark's #."""
    if table.widths.max() < 3 or not ("{" in table.text or "#" in table.text):
        return table
    cells = table.cells.tocoo(copy=True)
    opens = table.where(cells.data, lambda cell: cell[0] in "{#") & (cells.col > 1)
    opens |= cells.data == table.codes["#"]
    cells.data[np.maximum.accumulate(np.where(opens, cells.row, -1)) == cells.row] = 0
    cells.eliminate_zeros()
    return replace(table, cells=cells.tocsr()).without_blank_rows()
