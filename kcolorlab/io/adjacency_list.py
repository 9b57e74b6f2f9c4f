"""Adjacency lists: a row for each vertex, with its neighbors in further cells or in one."""

import re

import numpy as np

from kcolorlab._edge_tables import is_attribute, named_ends
from kcolorlab.io._delimited import ARROWS
from kcolorlab.io.cells import cutter, is_placeholder, kind_of, number
from kcolorlab.io.header import Parts
from kcolorlab.io.readings import Reading, count_pairs, share
from kcolorlab.io.tables import Table
from kcolorlab.kernels.arrays import Array

_NEIGHBORS = re.compile(r"neighbo|adj|border|conflict|clash|friends|links|connect", re.IGNORECASE)
_TITLE = re.compile(r"graph|list|edges|nodes|vertices|adj", re.IGNORECASE)


def readings(table: Table, parts: Parts, header: bool | None, certain: bool) -> list[Reading]:
    """Return the reading as lists, if the table has any. The lists must bear it out."""
    if not certain and (by_line := _by_line(parts)):
        return [by_line]
    names, body, first = parts.names, _with_lone_rows(table, parts), parts.body.columns[0]
    listing = [i for i, name in enumerate(names) if i > first and _NEIGHBORS.search(name)]
    is_stated, firsts = certain or table.separator == ":", body.cells_in(first)
    is_of_edges = any(is_attribute(name) for name in names[1:] if name) or named_ends(names)
    if not is_stated and (
        (is_of_edges and not listing)
        or body.count(body.column(first)) < 0.9 * len(body) - bool(listing)
    ):
        return []
    stems, columns = [re.sub(r"\d", "", name) for name in names], body.columns[1:]
    if listing:
        columns = [i for i in columns if i >= len(names) or stems[i] in ("", stems[listing[0]])]
    rows, codes = body.items(columns)
    mark, cut = cutter(body.texts(body.distinct(codes)), firsts)
    if not (is_stated or mark) and body.widths.min() == body.widths.max() == first + 2:
        return []
    cut_rows, cut_codes = body.split(rows, codes, cut)
    before = [body.column(i) for i in range(first, (listing or [first + 1])[0])]
    keys = max(reversed(before), key=lambda keys: share(cut_codes, keys))
    if table.separator == ":" and keys.all():  # Python prints its strings in quotes.
        keys = body.split(keys, keys, lambda cell: [cell.strip("'") or cell])[1]
    is_cut = len(columns) == 1 and (mark in ",;|" or table.separator == ":")
    if is_cut := is_cut or share(cut_codes, keys) > share(codes, keys):
        rows, codes = cut_rows, cut_codes
    kept = ~body.where(codes, is_placeholder) | np.isin(codes, keys)
    rows, codes, what = rows[kept], codes[kept], "an adjacency list"
    sizes, starts = np.bincount(rows, minlength=len(body)), np.unique(rows, return_index=True)[1]
    if len(starts) > 2 and body.texts(codes[starts]) == [str(size - 1) for size in sizes if size]:
        rows, codes, what = np.delete(rows, starts), np.delete(codes, starts), f"{what} and degrees"
    closed, is_mutual = share(codes, keys), _is_mutual(keys[rows], codes)
    if not is_stated and sizes.max() < 2 and (closed < 1 or sizes.min()):
        return []
    places = np.searchsorted(rows, np.arange(len(keys)))
    pairs = np.insert(np.column_stack([keys[rows], codes]), places, np.outer(keys, [1, 0]), axis=0)
    reading = Reading(what, parts._replace(body=body), pairs, [{"format": "adjacency-list"}])
    reading.check_labels(pairs.ravel(), "vertices", named=False)
    reading.check_top(header)
    if certain:
        reading.doubts, reading.warnings = [], []
    has_numbers, is_ragged = body.where(codes, number).any(), np.ptp(sizes) > 0
    in_twos = has_numbers and not ((sizes % 2).any() or is_mutual) and sizes.max() > 2
    is_weighted = in_twos and (
        _is_mutual(keys[rows[::2]], codes[::2]) or is_ragged * len(starts) > 4
    )
    if not keys.all():
        reading.fault("the row names no vertex", int(keys.argmin()))
    elif is_weighted or (has_numbers and closed and not body.where(keys, number).any()):
        reading.fault("the neighbors seem to carry weights")
    elif not (is_stated or listing or table.separator in ARROWS):
        is_numeric, is_listed = body.is_numeric(first), is_cut and bool(mark)
        is_open, has_loops = closed < (1 if is_numeric else 0.8), any(keys[rows] == codes)
        if not (is_listed or is_ragged) and (is_open or has_loops):
            return []  # The further cells are weights.
        # Numbers in rows of one or two lengths may be edges, some with a weight.
        is_plain = is_ragged or len(body) > 4 if is_mutual else not sizes.min() or len({*sizes}) > 2
        if is_open or (is_numeric and not (is_listed or is_plain)):
            is_wrong = (
                has_loops
                or count_pairs(rows, codes) < len(codes)
                or (closed < 0.2 and not is_listed and not is_numeric)
            )
            note = reading.fault if is_wrong else reading.doubt
            note("the rows may list neighbors, but too few are listed back to be sure")
    return [reading]


def _by_line(parts: Parts) -> Reading | None:
    """Read rows that hold only the neighbors of vertex 0, 1, ..., if each is listed back."""
    body = parts.body
    if parts.names or body.widths.max() < 3 or not 3 < len(body) <= len(body.codes.texts):
        return None
    rows, codes = body.items(body.columns)
    if (others := body.whole_numbers(codes)) is not None:
        for first in (0, 1):
            ones = (body.lines - body.lines[0])[rows] + first
            if (ones != others).all() and _is_mutual(ones, others):
                pairs, labels = np.column_stack([ones, others]) - first, range(first, ones[-1] + 1)
                return Reading(
                    "an adjacency list, a line for each number", parts, pairs, [], labels
                )
    return None


def _is_mutual(ones: Array, others: Array) -> bool:
    return count_pairs(ones, others) == count_pairs(
        np.append(ones, others), np.append(others, ones)
    )


def _with_lone_rows(table: Table, parts: Parts) -> Table:
    """Return the body without counts, and with first vertices that were taken for titles."""
    body, start, kinds = parts.body, len(parts.titles), {*map(kind_of, parts.body.cells_in(0))}
    while start and not parts.names and len(cells := parts.titles[start - 1].cells) == 1:
        is_vertex = kind_of(cells[0]) in kinds and cells[0] != str(len(table) - start)
        if table.separator in (":", *ARROWS):
            is_vertex = f"{cells[0]}{table.separator}" in re.sub("[ '\"]", "", table.text[:9999])
        if not is_vertex or _TITLE.search(cells[0]):
            break
        start -= 1
    n, listed = len(body) - 1, body.cells.nnz - len(body) - 1
    has_counts = n > 2 and body.head[0].cells in ([f"{n}", f"{listed / k:g}"] for k in (1, 2))
    return table[start:] if start < len(parts.titles) else body[1:] if has_counts else body
