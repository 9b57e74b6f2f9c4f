"""Matrix Market files, and the graphs of a sparse matrix."""

import io
import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph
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

    body = _entries(source, source.text[head.end() :], is_sparse, words[2], line)
    found = body.count("\n") - sum(1 for _ in re.finditer(r"\n[ \t]*+(?=\n|\Z)", body))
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
        return scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO((header + body).encode())))
    except (ValueError, OverflowError) as error:
        raise source.error(f"is not valid: {str(error).replace('Line', 'line', 1)}") from None


def _entries(source: Source, body: str, is_sparse: bool, field: str, first_line: int) -> str:
    """Check the lines of entries: scipy skips what follows a number, and can crash on it."""
    body = re.sub("%.*", "", body).lower() + "\n"
    fields = ["[0-9]++"] * (2 * is_sparse) + [_VALUE] * {"pattern": 0, "complex": 2}.get(field, 1)
    entry = r"[ \t]++".join(fields) + rf"(?:[ \t]++{_VALUE})?+" * (field == "pattern")
    good = re.match(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?+\n)*+", body)
    if good and (end := good.end()) < len(body):
        line, found = first_line + body.count("\n", 0, end), body[end : body.index("\n", end)]
        raise source.error(f"expected {len(fields)} numbers, not {excerpt(found)}", line)
    return body.replace("d", "e").replace("+", "")  # As Fortran writes numbers.


def parse(source: Source, name: str) -> Graph:
    """The vertices are numbered from 1, as in the file."""
    matrix, kind = matrix_in(source), source.options["matrix"]
    rows, columns = matrix.shape
    if kind in (None, "adjacency") and rows == columns:
        pairs = np.column_stack([matrix.row, matrix.col])
        return Graph.from_edges(pairs, labels=range(1, rows + 1), name=name)
    shape = f"is {rows:,} by {columns:,}"
    if kind == "adjacency":
        raise source.error(f"{shape}, and an adjacency matrix is square")
    if kind is None:
        message = f"{shape}, so the vertices are its columns, joined where they share a row"
        source.warn(f"{message}; for its rows, {say(matrix='rows')}")
    matrix = matrix.T if kind == "rows" else matrix
    return column_graph(matrix, labels=range(1, matrix.shape[1] + 1), name=name)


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
