"""nauty's graph6 and sparse6, which have one graph to a line."""

import functools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, from_lists
from kcolorlab.io.source import Source, excerpt

_LINES = re.compile(r"(?:\s*+(?:>>\w+6<<)?+:?[?-~]++[ \t\r]*+(?:\n|\Z))++\s*+\Z")
_LINE = re.compile(rb"\s*+(?:>>\w+6<<)?+((:?)([?-~]++))\s*+")
_NAMES_AND_BARS = re.compile(r"\s*+([^\W_]++(?:\|\w++)++)\s++\w++\|\w")
_SIX_BITS = bytes((byte - 63) % 256 for byte in range(256))
_triangle = functools.lru_cache(1)(lambda n: np.tri(n, k=-1, dtype=bool))


def fits(text: str) -> bool:
    """Rows such as `ann|bob` have the characters of graph6, but not the length that it gives."""
    if table := _NAMES_AND_BARS.match(text):
        n = ord(table[1][0]) - 63
        if len(table[1]) != 1 + (n * (n - 1) // 2 + 5) // 6:
            return False
    return bool(_LINES.match(text))


def parse(source: Source, name: str) -> Graph:
    lines = source.text.split("\n")
    places = [place for place, line in enumerate(lines) if line.strip()]
    place = places[min(source.options["index"] or 0, len(places) - 1)]
    _, graph = _decoded(source, lines[place].encode(), place + 1, name)
    source.check_index(len(places))
    return graph


def graph6_lines(lines: Iterable[bytes | str], path: str, name: str) -> Iterator[tuple[str, Graph]]:
    """Yield each line's code and its graph, as soon as the line has come."""
    source, index = Source(path, b"lines"), 0  # With no content, errors would speak of rows.
    for number, line in enumerate(lines, 1):
        line = line.encode() if isinstance(line, str) else line
        if line.strip() not in (b"", b">>graph6<<", b">>sparse6<<"):
            yield _decoded(source, line, number, f"{name}[{index}]")
            index += 1


def _decoded(source: Source, line: bytes, number: int, name: str) -> tuple[str, Graph]:
    if not (found := _LINE.fullmatch(line)):
        raise source.error(f"expected graph6, not {excerpt(line.decode(errors='replace'))}", number)
    text, is_sparse, code = found[1], found[2], found[3].translate(_SIX_BITS)
    # The count of vertices takes one character, or three after a mark, or six after two marks.
    first, start = (0, 1) if code[0] < 63 else (1, 4) if code[1:2] != b"?" else (2, 8)
    n = functools.reduce(lambda high, low: 64 * high + low, code[first:start], 0)
    source.limit_vertices(n, number)
    pairs = 0 if is_sparse else n * (n - 1) // 2
    if len(code) < (size := start + (pairs + 5) // 6) or (len(code) > size and not is_sparse):
        sign = f"read as graph6, {n:,} vertices take {size:,} characters, not {len(code):,}"
        raise source.error(f"{sign}; the file is cut off, damaged, or not a graph", number)
    require_memory(400 * (n + 3 * len(code)) if is_sparse else 40 * pairs, "a line of graph6")
    if is_sparse:
        from networkx import from_sparse6_bytes

        return text.decode(), Graph.from_edges(list(from_sparse6_bytes(text).edges()), n, name=name)
    bits = np.unpackbits(np.frombuffer(code, np.uint8)[start:, None], axis=1)[:, 2:].ravel()
    matrix = np.zeros((n, n), bool)
    matrix[_triangle(n)] = bits[:pairs]
    vertices, neighbors = (matrix | matrix.T).nonzero()
    starts = vertices.searchsorted(np.arange(n + 1))
    return text.decode(), from_lists(starts, neighbors.astype(np.int32), name=name)
