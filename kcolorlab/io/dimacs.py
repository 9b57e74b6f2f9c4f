"""DIMACS graphs, with Culberson's hidden colorings.

PACE's format is DIMACS without the 'e'. The binary format is a length, that many bytes of text,
and a triangle of bits.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from kcolorlab.core.checks import require_memory
from kcolorlab.core.coloring import ColoringError
from kcolorlab.core.graph import MAX_VERTICES, Graph, described, from_lists
from kcolorlab.io.source import Source, excerpt
from kcolorlab.kernels.primitives.arrays import Array

_NUMBER = re.compile(r"\+?+[0-9]{1,18}+")
# A spreadsheet that has opened the file saves it with its own separator.
_ENDS = rf"{_NUMBER.pattern}[ \t,;]++{_NUMBER.pattern}"
_EDGE = rf"[ \t]*+[aeAE][ \t,;]++{_ENDS}"
# Runs of edge lines go to numpy whole; only the other lines are looked at one by one.
_LINES = re.compile(
    rf"(?P<plain>(?:{_EDGE}[ \t]*+\n){{1,50000}}+)"
    rf"|(?P<longer>(?:{_EDGE}[ \t,;](?!.*\b[eE][ \t]+[0-9]).*+\n){{1,50000}}+)"
    rf"|(?P<bare>(?:[ \t]*+{_ENDS}[ \t]*+\n){{1,50000}}+)|(?P<other>.*+\n)"
)
_WEIGHT = re.compile(rf"^{_EDGE}[ \t,;]++(?!1(?:\.0*)?\s)-?[0-9]", re.M)
_ONLY_NUMBERS = str.maketrans("aeAE,;", " " * 6)
_P_LINE = re.compile(r"(?im)^[ \t]*+p[ \t,;]++(?:[a-z]++[ \t,;]++[0-9]|[0-9]++[ \t]++[0-9])")
_COMMENTS = re.compile(r"(?i)(?:\s*+(?:[c#%].*+|n[ \t]++[0-9].*+)\n)*+\s*+")
_SURE_START = re.compile(
    r"(?i)(?:\s*+e[ \t]++[0-9]++[ \t]++[0-9].*+){2}|e\s+[0-9]+\s+[0-9]+\s*\Z"
    r"|p[ \t]+(?:edges?|col|cnf)(?:[ \t]+\S|\s*\Z)"
)
OPENING = re.compile(r"\s*+[cp]\s")
_NOT_GRAPHS = {"cnf": "a SAT formula", "wcnf": "a SAT formula", "hs": "a hitting set problem"}
_LENGTH = re.compile(rb" *([0-9]{1,10}) *\r?\n(?=[cp]\s)")
_COLORS_PER_LINE = 20
_MOST_BINARY_VERTICES = 200_000  # The bits of such a graph take 2.5 GB.


def is_dimacs(text: str) -> bool:
    """Whether a 'p' line or 'e' lines come first, after any comments."""
    start = opening.end() if (opening := _COMMENTS.match(text)) else 0
    first = text[start : start + 2000]
    # In an edge list, 'p' may be a vertex and 'p q 5' a weighted edge.
    has_edges = _P_LINE.search(first) and re.search(f"(?m)^{_EDGE}", first)
    has_counts = _P_LINE.match(first) and re.match(r".*[0-9][^0-9\n]+[0-9]", first)
    return bool(_SURE_START.match(text, start) or has_edges or has_counts)


def has_only_comments(text: str) -> bool:
    """Whether the text may be DIMACS that ends before its counts, and not the edges of 'c'."""
    comments = re.fullmatch(r"(?:\s*+c(?:[ \t].*+)?(?:\n|\Z))++\s*+(?:p[a-z \t]*+)?", text)
    return bool(comments) and any(len(line.split()) != 2 for line in text.splitlines())


def binary_text(content: bytes) -> slice | None:
    """Return where the text of a binary file lies, or None if the file is not one."""
    if not (length := _LENGTH.match(content)):
        return None
    end = length.end() + int(length[1])
    # Some files give a length one too large, so the text ends at its last line break. The first
    # byte of the bits is never one: only its top bit can be set.
    end -= re.match(rb"\n(?!\n)", content[end - 2 : end]) is not None
    # An edge list may start with a count and a vertex called 'c'; it has no 'p' line.
    has_p_line = re.search(rb"(?m)^p[ a-z\t]++[0-9]", content[:end])
    return slice(length.end(), end) if has_p_line or end > len(content) else None


def parse(source: Source, name: str, *, is_plain: bool = True) -> Graph:
    """Return the graph. Unless it `is_plain`, the caller reads its weights or distances."""
    if (span := binary_text(source.content)) and span.stop > len(source.content):
        raise source.error(f"is cut off within its {span.stop - span.start:,} bytes of text")
    text = "\n" + source.content[span].decode("latin-1") if span else source.text
    runs, (n, m, p_line), hidden, ignored = _scan(source, text)
    runs += _rows_of_bits(source, span.stop, n or 0) if span else ()
    edges = np.concatenate([run for _, run in runs])
    if m is None and not len(edges):
        raise source.error("is cut off: it has no 'e' line, and no 'p' line that counts its edges")
    first, highest = int(edges.min(initial=1)), int(edges.max(initial=0))
    n = min(highest + 1 - first, MAX_VERTICES) if n is None else n
    for line, run in runs if highest >= n + first else ():
        for row, end in np.argwhere((run < 1) | (run > n)):
            raise source.error(f"vertex {run[row, end]} is outside 1 to {n}", line + row)
    if text[-1:].isdigit() and ends_in_cut_number(edges):
        source.cut_off("has a short last number")
    if first == 0:
        source.warn("has a vertex 0, so it is read as 0-based")
    edges -= first
    is_loop, labels = edges[:, 0] == edges[:, 1], range(first, n + first)
    graph = Graph.from_edges(edges if is_plain else edges[~is_loop], labels=labels, name=name)
    if ignored and is_plain:
        advice = "kc.problems.read (--problem) takes weighted and bandwidth coloring"
        source.warn(f"is colored plainly: its {ignored} are ignored; {advice}")
    if m is not None:
        check_count(source, edges, n, m, p_line, (graph.m, graph.m + len({*edges[is_loop, 0]})))
    try:
        if hidden is not None:
            graph = from_lists(*graph.csr, labels=labels, name=name, hidden=np.array(hidden, int))
    except ColoringError as error:
        source.warn(f"has its hidden coloring ignored: {error}")
    return described(graph, "binary DIMACS" if span else "DIMACS")


def _rows_of_bits(source: Source, start: int, n: int) -> Iterator[tuple[int, Array]]:
    bits = np.frombuffer(source.content, np.uint8, offset=start)
    if len(bits) != (size := (n // 8 + 1) * (n // 8 * 4 + n % 8)):
        fault = "is cut off" if len(bits) < size else "is damaged"
        raise source.error(f"{fault}: {n:,} vertices take {size:,} bytes, not {len(bits):,}")
    require_memory(90 * int(np.bitwise_count(bits).sum()), f"the edges of {source.path}")
    for row in range(n):
        columns, bits = np.flatnonzero(np.unpackbits(bits[: row // 8 + 1])), bits[row // 8 + 1 :]
        if len(columns) and columns[-1] > row:
            raise source.error(f"is damaged: row {row + 1} has a bit past the diagonal")
        yield 0, np.column_stack([np.full(len(columns), row), columns]) + 1


def _scan(source: Source, text: str) -> tuple[list[Any], tuple[Any, ...], list[int] | None, str]:
    """Return each run of edges with its line, the counts, any hidden colors, and what is unread."""
    runs, line, ignored = [(0, np.empty((0, 2), int))], 1, ""
    counts: tuple[Any, ...] = None, None, 0
    hidden: list[int] | None = None
    for found in _LINES.finditer(text + "\n"):
        kind, *fields = re.sub("[,;]", " ", found["other"] or "").lower().split() or ["c"]
        if found["plain"] or found["longer"] or (found["bare"] and counts[2]):
            rows = found[0].translate(_ONLY_NUMBERS).split("\n")
            runs.append((line, np.loadtxt(rows, np.int64, usecols=(0, 1), ndmin=2)))
            ignored = ignored or ("edge weights" if _WEIGHT.search(found["longer"] or "") else "")
        elif kind == "p" and not counts[2]:
            counts = _counts(source, fields, line)
            ignored = "distances between colors ('p band')" if fields[0] == "band" else ignored
        elif kind == "n" and fields[1:] not in (["1"], ["s"], ["t"]):
            ignored = ignored or "vertex weights"
        elif re.fullmatch(r"c cheat [0-9]+ [0-9]+", " ".join([kind, *fields])):
            hidden = []
        elif kind == "cx" and hidden is not None:
            hidden += map(int, filter(_NUMBER.fullmatch, fields))
        elif found["bare"] or not (
            kind.startswith(("c", "#", "%")) or kind in ("n", "d", "v", "x")
        ):
            expected = "one 'p' line, comments, or 'e' and two vertex numbers"
            raise source.error(f"expected {expected}, not {excerpt(found[0])}", line)
        line += found[0].count("\n")
    return runs, counts, hidden, ignored


def _counts(source: Source, fields: list[str], line: int) -> tuple[int, int | None, int]:
    """Return the vertices and edges of a 'p' line, and its number."""
    numbers = fields[1:] if fields and fields[0].isalpha() else fields
    if not (numbers and all(map(_NUMBER.fullmatch, numbers[:2]))):
        raise source.error("expected 'p edge VERTICES EDGES'", line)
    if fields[0] in _NOT_GRAPHS:
        raise source.error(f"this is {_NOT_GRAPHS[fields[0]]}, not a graph", line)
    n, *rest = map(int, filter(_NUMBER.fullmatch, numbers))
    n += rest.pop(0) if fields[0] == "ocr" and rest[1:] else 0  # PACE 2024 counts each side.
    source.limit_vertices(n, line)
    return n, rest[0] if rest else None, line


def check_count(
    source: Source, edges: Array, n: int, m: int, line: int, distinct: Sequence[int], more: str = ""
) -> None:
    """Files count lines or `distinct` edges, once or twice. But half a file has half the lines."""
    counts = (len(edges), *distinct)
    if not any(m in (count, 2 * count) for count in counts):
        source.miscounted(m, len(edges) if m > len(edges) else counts[-1], "edges", line, more)
    elif m == 2 * len(edges) > 4 and not binary_text(source.content):
        ends = [end[-1] for end in edges.T if (np.diff(end) >= 0).all()]  # Those that are sorted.
        stops_early = n - max(ends, default=n) > max(3, n / 4)
        if stops_early or len(edges) > counts[-1]:
            source.cut_off(f"promises {m:,} edges, and has half as many", line)


def ends_in_cut_number(edges: Array) -> bool:
    """Whether the last number has lost digits, as 5 has in the sorted edges 3-51, 3-52, 3-5."""
    if len(edges) < 10:  # Fewer may be sorted by chance.
        return False
    (u, v), (last_u, last_v) = edges[-2:].tolist()
    falls_back = last_u == u and len(str(last_v)) < len(str(v))
    turns_around = len(str(last_v)) < len(str(last_u)) and (edges[:-1, 0] < edges[:-1, 1]).all()
    down, across = np.diff(edges[:-1], axis=0).T
    return bool((falls_back or turns_around) and ((down > 0) | ((down == 0) & (across > 0))).all())


def _preamble(graph: Graph) -> bytes:
    lines = [f"c name: {' '.join(graph.name.split())}"] if graph.name else []
    lines.append(f"p edge {graph.n} {graph.m}")
    if graph.hidden is not None:
        colors = [str(color) for color in graph.hidden.colors.tolist()]
        lines.append(f"c cheat {graph.n} {_COLORS_PER_LINE}")
        for start in range(0, graph.n, _COLORS_PER_LINE):
            lines.append("cx " + " ".join(colors[start : start + _COLORS_PER_LINE]))
    return "".join(line + "\n" for line in lines).encode(errors="replace")


def write(graph: Graph, file: BinaryIO) -> None:
    file.write(_preamble(graph))
    for start in range(0, graph.m, 100_000):
        chunk = graph.edges[start : start + 100_000] + 1
        file.write(b"e %d %d\n" * len(chunk) % tuple(chunk.ravel().tolist()))


def write_binary(graph: Graph, file: BinaryIO) -> None:
    if graph.n > _MOST_BINARY_VERTICES:
        limit = f"up to {_MOST_BINARY_VERTICES:,} vertices, not {graph.n:,}"
        raise ValueError(f"binary DIMACS is written for {limit}; write a text file")
    text = _preamble(graph)
    file.write(b"%d\n%b" % (len(text), text))
    for vertex in range(graph.n):
        row, neighbors = np.zeros(vertex + 1, bool), graph.neighbors(vertex)
        row[neighbors[neighbors < vertex]] = True
        file.write(np.packbits(row).tobytes())
