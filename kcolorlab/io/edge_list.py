"""Edge lists and edge tables: a row for each edge, perhaps below counts or a header."""

import itertools
import re
from dataclasses import replace

import numpy as np

from kcolorlab.core.edge_tables import named_ends, twin_ends
from kcolorlab.io import counts
from kcolorlab.io.cells import MAYBE_NOTHING, is_decimal, is_placeholder, is_total, is_word
from kcolorlab.io.columns import KEY, ORDINARY, Columns, words_of
from kcolorlab.io.delimited import ARROWS
from kcolorlab.io.header import check_top
from kcolorlab.io.labels import about, checked_words
from kcolorlab.io.source import excerpt, say
from kcolorlab.io.tables import Pairs, Table, count, share
from kcolorlab.kernels.primitives.arrays import Array

_ENROLLMENTS = re.compile(r"student.*(course|exam|class|module|subject)", re.IGNORECASE)
_AS_EDGES = say(format="edges")


def advice(columns: Columns) -> str:
    body, text = columns.body, f"if two of them hold the vertices, {say(columns=(..., ...))}"
    first, *rest = body.columns
    is_once = len({*body.cells_in(first)}) == len(body.head)
    if is_once and share(body.items(rest)[1], body.column(first)) > 0.8:
        text += f"; if each row is a vertex and its neighbors, {say(format='adjacency-list')}"
    return text


def read(columns: Columns, ends: list[int] | None) -> Pairs:
    """Without `ends`, the rows must be bare pairs, which weights or attributes may follow."""
    if not columns.names:
        body = columns.body if ends else _without_attributes(columns.body)
        columns = counts.above_the_edges(columns._replace(body=body))
    body, is_bare = columns.body, ends is None
    if ends is None:
        first = body.columns[0]
        is_arrow = {*body.cells_in(first + 1)} <= {*map(str.strip, ARROWS)}
        ends = [first, first + 1 + is_arrow]
    if len(ends) != 2:
        raise columns.refusal(f"an edge has two ends, not {columns.shown(ends)}")
    is_declared = bool(columns.option("format") or columns.option("columns"))
    pairs = np.column_stack([*map(body.column, ends)])
    if (is_blank := body.where(pairs[:, 1], is_placeholder)).any() and not columns.option("format"):
        pairs[is_blank & ~np.isin(pairs[:, 1], pairs[:, 0]), 1] = 0
    words = checked_words(columns, pairs.ravel(), "vertices", None if is_declared else _AS_EDGES)
    body.check_last_row()
    has_blanks = not pairs.all()
    if has_blanks and not pairs.any(axis=1).all():
        raise columns.refusal("expected two vertices", line=body.lines[pairs.any(axis=1).argmin()])
    if has_blanks and not pairs.any(axis=0).all() and len(body) > 1:
        raise columns.refusal("a column of vertices is empty")
    if not is_declared:
        (_check_weights if is_bare else _check_others)(columns, ends, pairs)
        _check_ends(columns, ends, pairs, words)
    if not columns.option("format"):
        _check_strays(columns, pairs, words)
    check_top(columns, ends, pairs.ravel(), np.arange(pairs.size, dtype=np.int32) // 2)
    belongs, is_edge = columns.picked(ends)
    if len(alone := pairs[(pairs[:, 0] > 0) != (pairs[:, 1] > 0)].max(axis=1)):
        more = f", as are {len(alone) - 1} more" * (len(alone) > 1)
        name, line = excerpt(body.codes.texts[alone[0]]), body.lines[pairs.all(axis=1).argmin()]
        body.source.warn(f"{name} stands alone, so it is a vertex without an edge{more}", line)
    what = "an edge table, columns {!r} and {!r}".format(*map(columns.name_of, ends))
    if numbered := counts.numbered(columns, pairs):
        what = columns.account(f"{what}, below the counts", ends)
        return Pairs(body, numbered[0][is_edge & pairs.all(axis=1)], what, numbered[1])
    if not is_edge.all():
        cancelled = pairs[belongs & ~is_edge].ravel()
        pairs = np.vstack([pairs[is_edge], np.outer(cancelled, [1, 0])])
    return Pairs(body, pairs, columns.account(what, ends))


def _without_attributes(body: Table) -> Table:
    """Drop what follows a brace, as networkx writes attributes, or a remark's #."""
    if len(body.columns) < 3 or not ("{" in body.text or "#" in body.text):
        return body
    cells = body.cells.tocoo(copy=True)
    opens = body.where(cells.data, lambda cell: cell[0] in "{#") & (cells.col > body.columns[1])
    cells.data[np.maximum.accumulate(np.where(opens, cells.row, -1)) == cells.row] = 0
    cells.eliminate_zeros()
    return replace(body, cells=cells.tocsr())


def _check_weights(columns: Columns, ends: list[int], pairs: Array) -> None:
    """Without a header, further cells must be numbers, and unlike the vertices."""
    body = columns.body
    rows, codes = body.items([i for i in body.columns if i > ends[1]])
    if not len(codes):
        return
    if (is_odd := body.where(codes, is_word)).any() or body.whole_numbers(codes) is None:
        is_unclear = is_odd.any() or len(codes) > 2 * len(body)
    else:
        is_ragged = np.ptp(np.bincount(rows, minlength=len(body))) > 0
        is_spread = share(codes, pairs) > 0.3 and 3 * count(codes) > count(pairs)
        is_numbered = body.counts_up(ends[0]) or (share(codes, pairs) and not share(*pairs.T))
        is_vertex = (is_spread or is_numbered) and not counts.stated(columns.titles)[1]
        is_unclear = bool(is_vertex or is_ragged) or len(codes) > 2 * len(body)
    if is_unclear or len(body) == 2 < len(body.columns) - 1:
        row = body.row(rows[is_odd.argmax()])
        cause = f"{excerpt(' '.join(row.cells))} has more than the two ends of an edge"
        spaces = "if names hold spaces, put commas between the cells"
        spaces *= bool(body.separator == " " and is_odd.any())
        raise columns.refusal(cause, spaces, advice(columns), line=row.line)


def _check_others(columns: Columns, ends: list[int], pairs: Array) -> None:
    """Unless the header names both ends, no further column may hold vertices too."""
    body, names = columns.body, [*map(columns.title, ends)]
    for i in columns.others(ends):
        name, cells = columns.title(i), body.column(i)
        is_weight = body.is_numeric(i) and (i > ends[1] or body.counts_up(i))
        is_ordinary = words_of(name) <= ORDINARY | KEY or named_ends(names)
        is_explained = is_weight or is_ordinary or share(cells, pairs) < 0.5
        if not (is_explained if i < len(columns.names) else is_weight and cells.all()):
            cause = f"column {columns.shown([i])} may hold vertices too"
            raise columns.refusal(cause, advice(columns))
    is_named = twin_ends(names) or named_ends(names) or len("".join(names)) == 2
    if any(map(columns.title, columns.others(ends))) and not (is_named or share(*pairs.T)):
        raise columns.refusal(f"{columns.shown(ends)} have no vertex in common", advice(columns))


def _check_ends(columns: Columns, ends: list[int], pairs: Array, words: list[str]) -> None:
    """Refuse two columns that may hold something else than edges."""
    body, names, (ones, others) = columns.body, [*map(columns.title, ends)], pairs.T
    uses = np.bincount(pairs.ravel())
    n, if_edges = int(np.count_nonzero(uses[1:])), advice(columns)
    if len(body) > 3 and n == 2 and {*body.names(pairs)} == {"0", "1"}:
        raise columns.refusal("the cells are marks, but not those of a square matrix")
    if _ENROLLMENTS.match(" ".join(names)):
        raise columns.refusal("these are enrollments, for 'kcolorlab timetable'", if_edges)
    top = int((uses[others] > 1).argmax()) if uses[others[0]] == 1 else 0
    is_legend = count(ones[:top]) == top > 2 and body.where(others[:top], is_word).all()
    if is_legend and np.isin(pairs[top:], ones[:top]).all() and count(pairs[top:]) > 0.7 * top:
        cause = "the rows above seem to name the vertices, so that the file has two tables"
        raise columns.refusal(cause, line=body.lines[top])
    if not (named_ends(names) or twin_ends(names)):
        is_unlike = body.is_numeric(ends[0]) != body.is_numeric(ends[1])
        is_own = (is_unlike or any(names)) and count(ones) == len(body)
        if (is_own or (is_unlike and any(names))) and len(body) > 1 and not share(ones, others):
            raise columns.refusal("each row may describe one thing, and join no two", if_edges)
        decimals = [] if columns.option("separator") else [*filter(is_decimal, words[:1000])]
        if 4 * len(decimals) > min(n, 1000):
            raise about(columns, decimals[0], "is a decimal number, as vertices are not", if_edges)


def _check_strays(columns: Columns, pairs: Array, words: list[str]) -> None:
    """Refuse a word among numbers, a total, a mark of the end, and what may stand for nothing."""
    body, (ones, others) = columns.body, pairs.T
    texts = [*itertools.islice(filter(is_word, words), 4)]
    strays = texts if 0 < len(texts) < 4 and 3 * len(texts) <= count(pairs) else []
    strays = [text for text in strays if text not in body.names(np.intersect1d(ones, others))]
    first, last = body.texts(pairs[[0, -1], 0])
    if len(body) > 2 and last in ("-1", "0") and ones[-1] == others[-1] and body.uses(last) == 2:
        strays.append(last)
    strays += [n for n in (first, last) if is_total(n.partition(" ")[0]) and body.uses(n) == 1]
    for name in MAYBE_NOTHING.intersection(words):  # Beside vertices that have no other edge.
        code, uses = body.codes[name], np.bincount(pairs.ravel())
        strays += [name] * bool(code not in ones and (uses[ones[others == code]] == 1).all())
    for name in strays:
        sign = "may be a remark, or stand for nothing; if so, delete it"
        raise about(columns, name, sign, f"if it is a vertex, {_AS_EDGES}" * (not is_total(name)))
