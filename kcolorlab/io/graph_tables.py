"""The graph in a table. Its syntax tells a matrix, adjacency lists and edges apart."""

import re

import numpy as np

from kcolorlab.core.edge_tables import named_ends, renumbered, twin_ends
from kcolorlab.core.graph import Graph, described
from kcolorlab.io import adjacency_lists, adjacency_matrix, counts, edge_list
from kcolorlab.io.columns import KEY, ORDINARY, Columns, vocabulary, words_of
from kcolorlab.io.header import find_header
from kcolorlab.io.source import Source
from kcolorlab.io.tables import Pairs, distinct, table_in

_NO_VERTICES = ORDINARY | vocabulary("degree color colour group cluster community size num edge")


def parse(source: Source, name: str) -> Graph:
    """The labels are sorted numbers, or else text in the order in which it came."""
    body, pairs, what, labels = _pairs_in(source)
    if labels is None:
        codes, vertex = distinct(pairs), np.zeros(len(body.codes.texts), np.int32)
        if (values := body.whole_numbers(codes)) is not None:
            vertex[codes], labels = renumbered(values)
        else:
            firsts = np.full(len(vertex), pairs.size)
            np.minimum.at(firsts, pairs.ravel(), np.arange(pairs.size))
            codes = codes[np.argsort(firsts[codes])]
            vertex[codes], labels = np.arange(len(codes)), body.texts(codes)
        pairs = vertex[pairs if pairs.all() else pairs[pairs.all(axis=1)]]
    return described(Graph.from_edges(pairs, labels=labels, name=name), what)


def _pairs_in(source: Source) -> Pairs:
    format, header, given = map(source.options.get, ("format", "header", "columns"))
    if given is not None and (isinstance(given, str) or len(given) != 2):
        raise ValueError(f"columns must be two names, or two numbers from 1, not {given!r}")
    table = table_in(source, "edges")
    is_open = not (format or given or source.options["where"]) and header is None
    is_matrix = format == "adjacency-matrix"
    if (is_matrix or is_open) and (found := adjacency_matrix.read(table, is_matrix)):
        return found
    columns = find_header(table, named_ends, header, given or ())
    if is_open and (found := adjacency_lists.by_line(columns)):
        return found
    columns = counts.without_false_header(columns)
    ends = None
    if given or (columns.names and format != "adjacency-list"):
        ends = columns.role("the vertices", end_choices(columns), edge_list.advice(columns), given)
        if len({*ends}) < len(ends):
            raise ValueError(f"columns must be two different ones, not {given!r}")
    found = None if format == "edges" else adjacency_lists.read(table, columns, ends)
    return found or edge_list.read(columns, ends)


def end_choices(columns: Columns) -> list[list[int]]:
    """Return each way in which the header names a column of vertices, and those of the others."""
    names, words = [*columns.names], [*map(words_of, columns.names)]
    stems = [re.sub(r"\d", "", name.lower()) for name in names]
    listing = [i for i, name in enumerate(names) if adjacency_lists.NEIGHBORS.search(name)]
    free = [i for i, name in enumerate(names) if name and not words[i] & _NO_VERTICES]
    found = []
    while pair := named_ends(names) or twin_ends(names):
        if {names[i].lower() for i in pair} == {"source", "target"}:
            return [[*pair]]
        if {names[i].lower() for i in pair} == {"start", "end"} and len(free) > 2:
            found.append(free)  # They may be the times of what another column names.
        if pair[0] not in listing and not words[pair[0]] & ORDINARY:
            found.append([*pair])
        if stems[pair[0]] != names[pair[0]].lower() and stems.count(stems[pair[0]]) > 2:
            found, listing = [], listing * (pair[0] in listing)  # A longer series is no pair.
            break
        names[pair[0]] = names[pair[1]] = ""
    if found:
        return found
    if [name.lower() for name in names[:2]] in (["u", "v"], ["i", "j"]):
        return [[0, 1]]
    if len(free) == 2 or not listing:
        return [free] * (len(free) == 2)
    lists = [[j for j in listing if stems[j] == stems[i]] for i in listing if i in free]
    keys = [i for i in free if i < listing[0]]
    found = [[key, *each] for key in keys for each in dict.fromkeys(map(tuple, lists))]
    # `code` goes with `neighbor code`, and not with `neighbor name`.
    return [ends for ends in found if words[ends[0]] & words[ends[1]] & KEY] or found
