"""nauty's graph6 and sparse6, which have one graph to a line."""

import re
from collections.abc import Iterable, Iterator

from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, from_lists
from kcolorlab.io.source import Source, excerpt
from kcolorlab.kernels.primitives.arrays import ints, longs
from kcolorlab.kernels.primitives.triangle import list_triangle

LINES = re.compile(r"(?:\s*+(?:>>\w+6<<)?+:?[?-~]++[ \t\r]*+(?:\n|\Z))++\s*+\Z")
_LINE = re.compile(rb"\s*+(?:>>\w+6<<)?+((:?)([?-~]++))\s*+")
_SIX_BITS = bytes((byte - 63) % 256 for byte in range(256))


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
    is_sparse, code = found[2], found[3].translate(_SIX_BITS)
    n, start = code[0], 1
    if n == 63:  # The count follows in three characters, or after a second mark in six.
        first, start = (2, 8) if code[1:2] == b"?" else (1, 4)
        n = sum(six << 6 * place for place, six in enumerate(reversed(code[first:start])))
        source.limit_vertices(n, number)
    size = start + (0 if is_sparse else (n * (n - 1) // 2 + 5) // 6)
    if len(code) < size or (len(code) > size and not is_sparse):
        sign = f"read as graph6, {n:,} vertices take {size:,} characters, not {len(code):,}"
        raise source.error(f"{sign}; the file is cut off, damaged, or not a graph", number)
    if is_sparse:
        import networkx

        require_memory(400 * (n + 3 * len(code)), f"reading {source.path}")
        graph = Graph.from_edges(list(networkx.from_sparse6_bytes(found[1]).edges()), n, name=name)
    else:
        arcs = 2 * int.from_bytes(code[start:]).bit_count()
        require_memory(4 * arcs, "a graph6 graph")
        starts, neighbors = longs(n + 1), ints(arcs + 1)
        arcs = list_triangle(code[start:], starts, neighbors)
        graph = from_lists(starts, neighbors[:arcs], name=name)
    return found[1].decode(), graph
