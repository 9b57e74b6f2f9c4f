"""Matrix Market files, and the graphs of a sparse matrix."""

from __future__ import annotations

import io
import re
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from kcolorlab._checks import require_memory, warn
from kcolorlab._files import PathLike
from kcolorlab.graph import MAX_VERTICES, Graph
from kcolorlab.io.text import (
    READ_ANYWAY,
    FormatError,
    excerpt,
    line_error,
    option,
    read_bytes,
    text_of,
)

if TYPE_CHECKING:
    import scipy.sparse

MATRIX_GRAPHS = ("adjacency", "columns", "rows")
_BANNER = re.compile(r"\s*+%{1,2} ?MatrixMarket([^\n]*+)(?:\s*+%[^\n]*+)*+\s*+([^\n]*+)", re.I)
_SIZES = re.compile(r"[0-9]{1,18}(?:\s+[0-9]{1,18}){1,2}\s*")
_VALUE = r"[-+]?+(?:(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[ed][-+]?+[0-9]++)?+|nan|inf(?:inity)?+)"
_VALUES_PER_ENTRY = {"pattern": 0, "complex": 2}


def read_matrix_market(path: PathLike, *, allow_incomplete: bool = False) -> scipy.sparse.coo_array:
    """Return the matrix, with both triangles of a symmetric one, and with its stored zeros."""
    return parse(text_of(read_bytes(path), path), str(path), allow_incomplete=allow_incomplete)


def is_matrix_market(text: str) -> bool:
    return _BANNER.match(text) is not None


def parse(text: str, path: str, *, allow_incomplete: bool) -> scipy.sparse.coo_array:
    import scipy.io
    import scipy.sparse

    if not (head := _BANNER.match(text)):
        raise line_error(path, 1, "expected '%%MatrixMarket matrix ...'")
    words, line = head[1].lower().split(), text.count("\n", 0, head.end()) + 1
    if len(words) != 4 or words[0] != "matrix":
        raise line_error(path, 1, "expected '%%MatrixMarket matrix LAYOUT FIELD SYMMETRY'")
    sparse = words[1] == "coordinate"
    if not _SIZES.fullmatch(head[2]) or len(head[2].split()) != 2 + sparse:
        raise line_error(path, line, f"expected the size of the matrix, not {excerpt(head[2])}")
    rows, columns, *promised = map(int, head[2].split())
    if max(rows, columns) > MAX_VERTICES:
        raise line_error(path, line, f"the matrix is over the limit of {MAX_VERTICES:,} on a side")
    if words[3] != "general" and rows != columns:
        raise line_error(path, line, f"a {words[3]} matrix must be square")

    body = _entries(text[head.end() :], sparse, words[2], path, line)
    found = body.count("\n") - sum(1 for _ in re.finditer(r"\n[ \t]*+(?=\n|\Z)", body))
    if not sparse:
        diagonal = -rows if words[3] == "skew-symmetric" else rows
        promised = [rows * columns if words[3] == "general" else (rows * rows + diagonal) // 2]
    if found != promised[0]:
        message = f"promises {promised[0]:,} entries, but the file has {found:,}"
        if not sparse or (found < promised[0] and not allow_incomplete):
            advice = f", so it may be cut off; {READ_ANYWAY}" if sparse else ""
            raise line_error(path, line, message + advice)
        warn(f"{path}: {message}")
    if not found:
        return scipy.sparse.coo_array((rows, columns))
    size = f"{rows} {columns} {found}" if sparse else f"{rows} {columns}"
    # The comments are kept as empty ones, so that scipy's line numbers are the file's.
    header = f"%%MatrixMarket {' '.join(words)}\n" + "%\n" * (line - 2) + size
    try:
        return scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO((header + body).encode())))
    except (ValueError, OverflowError) as error:
        raise FormatError(f"{path}, {str(error).replace('Line', 'line', 1)}") from None


def _entries(body: str, sparse: bool, field: str, path: str, first_line: int) -> str:
    """Check the lines of entries: scipy skips what follows a number, and can crash on it."""
    if "%" in body:
        body = re.sub("%.*", "", body)
    body = body.lower() + "\n"
    fields = ["[0-9]++"] * (2 * sparse) + [_VALUE] * _VALUES_PER_ENTRY.get(field, 1)
    entry = r"[ \t]++".join(fields) + rf"(?:[ \t]++{_VALUE})?+" * (field == "pattern")
    good = re.match(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?+\n)*+", body)
    if good and (end := good.end()) < len(body):
        line, found = first_line + body.count("\n", 0, end), body[end : body.index("\n", end)]
        raise line_error(path, line, f"expected {len(fields)} numbers, not {excerpt(found)}")
    return body.replace("d", "e").replace("+", "")  # As Fortran writes numbers.


def to_graph(matrix: Any, kind: str | None, path: str, name: str) -> Graph:
    """Return the graph of a file's matrix. Its vertices are numbered from 1, as in the file."""
    rows, columns = matrix.shape
    if kind == "adjacency" and rows != columns:
        raise FormatError(f"{path} is {rows:,} by {columns:,}, and an adjacency matrix is square")
    if kind in (None, "adjacency") and rows == columns:
        pairs = np.column_stack([matrix.row, matrix.col])
        return Graph.from_edges(pairs, labels=range(1, rows + 1), name=name)
    if kind is None:
        warn(
            f"{path} is {rows:,} by {columns:,}, so the vertices are its columns, joined where "
            f"they share a row; say {option('matrix', 'columns')} or 'rows' to choose"
        )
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
