"""DIMACS graphs, with Culberson's hidden colorings.

PACE's format is DIMACS without the 'e'. The binary format is a length, that many bytes of text,
and a triangle of bits.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO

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
    rf"|(?P<bare>(?:[ \t]*+{_ENDS}[ \t]*+\n){{1,50000}}+)|.*+\n"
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
    if (span := binary_text(source.content)) is None:
        return _Reader(source, source.text).graph(name, is_plain)
    if span.stop > len(source.content):
        raise source.error(f"is cut off within its {span.stop - span.start:,} bytes of text")
    reader = _Reader(source, "\n" + source.content[span].decode("latin-1"))
    reader.runs += _rows_of_bits(source, span.stop, reader.n or 0)
    return described(reader.graph(name), "binary DIMACS")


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


class _Reader:
    """Gathers what the lines say, and then checks the file as a whole."""

    def __init__(self, source: Source, text: str) -> None:
        self.source, self.ends_in_digit = source, text[-1:].isdigit()
        self.n: int | None = None
        self.m: int | None = None
        self.p_line = 0
        self.ignored = ""  # What makes it another problem than plain coloring.
        self.hidden: list[int] | None = None
        self.runs = [(0, np.empty((0, 2), int))]  # The first line of some edges, and those edges.
        line = 1
        for found in _LINES.finditer(text + "\n"):
            if found["plain"] or (found["bare"] and self.p_line):
                ends = np.fromstring(found[0].translate(_ONLY_NUMBERS), np.int64, sep=" ")
                self.runs.append((line, ends.reshape(-1, 2)))
            elif found["longer"]:
                rows = found[0].translate(_ONLY_NUMBERS).split("\n")
                self.runs.append((line, np.loadtxt(rows, np.int64, usecols=(0, 1), ndmin=2)))
                self.ignored = self.ignored or ("edge weights" if _WEIGHT.search(found[0]) else "")
            else:
                self._read_line(found[0], line)
            line += found[0].count("\n")

    def _read_line(self, text: str, line: int) -> None:
        kind, *fields = re.sub("[,;]", " ", text).lower().split() or ["c"]
        expected = None
        if kind in ("e", "a"):
            expected = "one edge on the line" if "e" in fields else "'e' and two vertex numbers"
        elif kind == "n" and fields[1:] not in (["1"], ["s"], ["t"]):
            self.ignored = self.ignored or "vertex weights"
        elif kind == "p":
            counts = fields[1:] if fields and fields[0].isalpha() else fields
            if counts and all(map(_NUMBER.fullmatch, counts[:2])):
                self._read_counts(fields[0], [*map(int, filter(_NUMBER.fullmatch, counts))], line)
            else:
                expected = "'p edge VERTICES EDGES'"
        elif re.fullmatch(r"c cheat [0-9]+ [0-9]+", " ".join([kind, *fields])):
            self.hidden = []
        elif kind == "cx" and self.hidden is not None:
            self.hidden += map(int, filter(_NUMBER.fullmatch, fields))
            expected = None if all(map(_NUMBER.fullmatch, fields)) else "the hidden colors"
        elif not kind.startswith(("c", "#", "%")) and kind not in ("n", "d", "v", "x"):
            expected = "a DIMACS 'c', 'p' or 'e' line"
        if expected:
            raise self.source.error(f"expected {expected}, not {excerpt(text)}", line)

    def _read_counts(self, problem: str, counts: list[int], line: int) -> None:
        if self.p_line:
            raise self.source.error(f"a second 'p' line; the first is line {self.p_line}", line)
        if problem in _NOT_GRAPHS:
            raise self.source.error(f"this is {_NOT_GRAPHS[problem]}, not a graph", line)
        if problem == "band":
            self.ignored = "distances between colors ('p band')"
        if problem == "ocr" and len(counts) > 2:
            counts = [counts[0] + counts[1], counts[2]]  # PACE 2024 counts each side.
        self.source.limit_vertices(counts[0], line)
        self.n, self.m, self.p_line = counts[0], counts[1] if counts[1:] else None, line

    def graph(self, name: str, is_plain: bool = True) -> Graph:
        source, edges = self.source, np.concatenate([run for _, run in self.runs])
        if self.n is None and not len(edges):
            raise source.error("is not a DIMACS graph: it has no 'p' and no 'e' line")
        first, highest = int(edges.min(initial=1)), int(edges.max(initial=0))
        n = min(highest + 1 - first, MAX_VERTICES) if self.n is None else self.n
        if highest >= n + first:
            for line, run in self.runs:
                for row, end in np.argwhere((run < 1) | (run > n)):
                    raise source.error(f"vertex {run[row, end]} is outside 1 to {n}", line + row)
        if self.ends_in_digit and ends_in_cut_number(edges):
            source.cut_off("has a short last number")
        if self.m is None and not len(edges):
            source.cut_off("no edges are counted, and none follow", self.p_line)
        if first == 0:
            source.warn("has a vertex 0, so it is read as 0-based")
        edges -= first
        kept = edges if is_plain else edges[edges[:, 0] != edges[:, 1]]
        graph = Graph.from_edges(kept, labels=range(first, n + first), name=name)
        if self.ignored and is_plain:
            advice = "kc.problems.read (--problem) takes weighted and bandwidth coloring"
            source.warn(f"is colored plainly: its {self.ignored} are ignored; {advice}")
        # Files count lines or distinct edges, with or without loops, once or twice.
        distinct = graph.m + len(np.unique(edges[edges[:, 0] == edges[:, 1], 0]))
        counts = (len(edges), graph.m, distinct)
        if self.m is not None and not any(self.m in (count, 2 * count) for count in counts):
            found = len(edges) if self.m > len(edges) else distinct
            source.miscounted(self.m, found, "edges", self.p_line)
        if self.hidden is not None:
            try:
                hidden = np.array(self.hidden, np.int64)
                return from_lists(*graph.csr, labels=graph.labels, name=name, hidden=hidden)
            except ColoringError as error:
                source.warn(f"has its hidden coloring ignored: {error}")
        return graph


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
