"""The graph6 and sparse6 formats of nauty: one graph to a line."""

import re

from kcolorlab._checks import require_memory, whole
from kcolorlab.graph import MAX_VERTICES, Graph
from kcolorlab.io.text import FormatError, excerpt, line_error, lines_of, option

_LINE = r"(?:>>(?:graph|sparse)6<<)?+(:?[?-~]++)"
_FILE = re.compile(rf"(?:\s*+{_LINE}[ \t]*+(?:\n|\Z))++\s*+")
_OFFSET = 63
_NETWORKX_BYTES = 400  # For each of its vertices and edges.


def is_graph6(text: str) -> bool:
    return _FILE.fullmatch(text) is not None


def parse(text: str, path: str, name: str, *, index: int | None) -> Graph:
    import networkx

    lines = [(number, line.strip()) for number, line in enumerate(lines_of(text), 1)]
    lines = [(number, line) for number, line in lines if line]
    number, line = lines[0 if index is None else whole("index", index, 0, len(lines) - 1)]
    if not (found := re.fullmatch(_LINE, line)):
        raise line_error(path, number, f"expected graph6, not {excerpt(line)}")
    code, sparse = found[1].encode(), line.startswith((":", ">>sparse"))
    n, size = _order(code.removeprefix(b":"))
    if n > MAX_VERTICES:
        raise line_error(path, number, f"{n:,} vertices are over the limit of {MAX_VERTICES:,}")
    expected = size + (n * (n - 1) // 2 + 5) // 6
    if len(code) < size + sparse or (not sparse and len(code) != expected):
        raise line_error(
            path,
            number,
            f"read as graph6, {n:,} vertices take {expected:,} characters, not {len(code):,}; "
            "the file is cut off, damaged, or not a graph",
        )
    if index is None and len(lines) > 1:
        raise FormatError(
            f"{path} holds {len(lines):,} graphs; choose one, as in {option('index', 0)}"
        )
    require_memory(_NETWORKX_BYTES * (n + 3 * (len(code) - code.count(b"?"))), f"reading {path}")
    try:
        graph = (networkx.from_sparse6_bytes if sparse else networkx.from_graph6_bytes)(code)
    except networkx.NetworkXError as error:
        raise line_error(path, number, str(error)) from None
    return Graph.from_edges(list(graph.edges()), n, name=name)


def _order(code: bytes) -> tuple[int, int]:
    """Return the number of vertices, and the number of characters that state it."""
    start, end = (2, 8) if code.startswith(b"~~") else (1, 4) if code.startswith(b"~") else (0, 1)
    n = 0
    for character in code[start:end]:
        n = 64 * n + character - _OFFSET
    return n, end
