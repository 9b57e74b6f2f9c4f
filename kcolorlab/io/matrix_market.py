"""Matrix Market files, and the graphs of a sparse matrix."""

import io
import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, described
from kcolorlab.io.source import Source, excerpt, say

MATRIX_GRAPHS = ("adjacency", "columns", "rows")
fits = re.compile(r"(?i)\s*+%{1,2} ?MatrixMarket(.*+)(?:\s*+%.*+)*+\s*+(.*+)").match
_VALUE = r"[-+]?+(?:(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[ed][-+]?+[0-9]++)?+|nan|inf(?:inity)?+)"


def matrix_in(source: Source) -> Any:
    """Return a sparse array, with both triangles of a symmetric matrix and its stored zeros."""
    import scipy.io
    import scipy.sparse

    words = head[1].lower().split() if (head := fits(source.text)) else []
    if not head or len(words) != 4 or words[0] != "matrix":
        raise source.error("expected '%%MatrixMarket matrix LAYOUT FIELD SYMMETRY'", 1)
    is_sparse, line = words[1] == "coordinate", source.text.count("\n", 0, head.end()) + 1
    if not re.fullmatch(r"\s+".join(["[0-9]{1,18}"] * (2 + is_sparse)), head[2].strip()):
        raise source.error(f"expected the size of the matrix, not {excerpt(head[2])}", line)
    rows, columns, *promised = map(int, head[2].split())
    source.limit_vertices(max(rows, columns), line)
    if words[3] != "general" and rows != columns:
        raise source.error(f"a {words[3]} matrix must be square", line)

    body, found = _entries(source, source.text[head.end() :], is_sparse, words[2], line)
    triangle = rows * (rows - 1 if words[3] == "skew-symmetric" else rows + 1) // 2
    if not is_sparse and found != (size := rows * columns if words[3] == "general" else triangle):
        raise source.error(f"promises {size:,} entries, but the file has {found:,}", line)
    if is_sparse and found != promised[0]:
        source.miscounted(promised[0], found, "entries", line)
    if not found:
        return scipy.sparse.coo_array((rows, columns))
    sizes = f"{rows} {columns} {found}" if is_sparse else f"{rows} {columns}"
    # The comments are kept as empty ones, so that scipy's line numbers are the file's.
    header = f"%%MatrixMarket {' '.join(words)}\n" + "%\n" * (line - 2) + sizes
    try:
        return scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(header.encode() + body)))
    except (ValueError, OverflowError) as error:
        raise source.error(f"is not valid: {str(error).replace('Line', 'line', 1)}") from None


def _entries(source: Source, body: str, is_sparse: bool, field: str, top: int) -> tuple[bytes, int]:
    """Check and count the lines: scipy skips what follows a number, and can crash on it."""
    fields = ["[0-9]++"] * (2 * is_sparse) + [_VALUE] * {"pattern": 0, "complex": 2}.get(field, 1)
    # Programs write all lines alike, so that one look at what is not a digit will do.
    marks, start = (plain := body.encode()).translate(None, b"0123456789"), b"\n".ljust(len(fields))
    found = marks.count(start)
    is_alike = marks.translate(None, b"-.e" * (field != "pattern")) == start * found + b"\n"
    if is_alike and is_sparse and plain.endswith(b"\n"):
        return plain, found
    body = re.sub("%.*", "", body).lower() + "\n"
    entry = r"[ \t]++".join(fields) + rf"(?:[ \t]++{_VALUE})?+" * (field == "pattern")
    good = re.match(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?+\n)*+", body)
    if good and (end := good.end()) < len(body):
        line, text = top + body.count("\n", 0, end), body[end : body.index("\n", end)]
        raise source.error(f"expected {len(fields)} numbers, not {excerpt(text)}", line)
    found = body.count("\n") - sum(1 for _ in re.finditer(r"\n[ \t]*+(?=\n|\Z)", body))
    return body.replace("d", "e").replace("+", "").encode(), found  # As Fortran writes numbers.


def parse(source: Source, name: str) -> Graph:
    """The vertices are numbered from 1, as in the file."""
    matrix, kind = matrix_in(source), source.options["matrix"]
    rows, columns = matrix.shape
    if kind in (None, "adjacency") and rows == columns:
        pairs = np.column_stack([matrix.row, matrix.col])
        return Graph.from_edges(pairs, labels=range(1, rows + 1), name=name)
    if kind == "adjacency":
        raise source.error(f"is {rows:,} by {columns:,}, and an adjacency matrix is square")
    if kind is None:
        message = "is not square, so the vertices are its columns, joined where they share a row"
        source.warn(f"{message}; for its rows, {say(matrix='rows')}")
    matrix = matrix.T if kind == "rows" else matrix
    graph = column_graph(matrix, labels=range(1, matrix.shape[1] + 1), name=name)
    return described(graph, f"Matrix Market, the graph of its {kind or 'columns'}")


def column_graph(
    matrix: Any, *, labels: Sequence[Hashable] | None = None, name: str | None = None
) -> Graph:
    """Join the columns of a sparse matrix that have a stored entry, even a 0, in the same row."""
    import scipy.sparse

    entries, n = scipy.sparse.coo_array(matrix), matrix.shape[1]
    ones = np.ones(entries.nnz, bool)
    pattern = scipy.sparse.csr_array((ones, (entries.row, entries.col)), shape=matrix.shape)
    pairs = min(float(np.square(np.diff(pattern.indptr), dtype=float).sum()), n * n)
    require_memory(45 * pairs, f"joining {n:,} columns that share rows")
    upper = scipy.sparse.triu(pattern.T @ pattern, 1, format="coo")
    return Graph.from_edges(np.column_stack([upper.row, upper.col]), n, labels=labels, name=name)
