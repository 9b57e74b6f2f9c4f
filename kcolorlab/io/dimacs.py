"""The DIMACS text format, with Culberson's hidden colorings, and PACE's, which has no 'e'."""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from kcolorlab._checks import warn
from kcolorlab.coloring import ColoringError
from kcolorlab.graph import MAX_VERTICES, Graph, from_lists
from kcolorlab.io.text import READ_ANYWAY, FormatError, excerpt, line_error
from kcolorlab.kernels.arrays import Array

# Runs of plain edge lines go to numpy whole; only the other lines are looked at one by one.
_EDGE = r"[ \t]*+[aeE][ \t]++[0-9]{1,9}+[ \t]++[0-9]{1,9}+"
_PLAIN_EDGES = re.compile(rf"(?:{_EDGE}[ \t]*+\n){{1,50000}}+")
_WEIGHTED_EDGES = re.compile(rf"(?:{_EDGE}[ \t]++-?[0-9]++\.?[0-9]*+[ \t]*+\n){{1,50000}}+")
_BARE_EDGES = re.compile(r"(?:[ \t]*+[0-9]{1,9}+[ \t]++[0-9]{1,9}+[ \t]*+\n){1,50000}+")
_SKIPPED = re.compile(r"(?:[ \t]*+\n|c(?![ \t]++cheat)(?: .*+)?\n){1,50000}+", re.IGNORECASE)
_NO_LETTERS = str.maketrans("aeE", "   ")
_P_LINE = re.compile(
    r"^[ \t]*+p[ \t,;]++(?:[a-z]++[ \t,;]++[0-9]|[0-9]++[ \t]++[0-9])", re.I | re.M
)
_OPENING = re.compile(r"(?:\s*+(?:[c#%].*+|n[ \t]++[0-9].*+)\n)*+\s*+", re.IGNORECASE)
_E_LINES = re.compile(r"(?:\s*+e[ \t]++[0-9]++[ \t]++[0-9].*+){2}|e\s+[0-9]+\s+[0-9]+\s*\Z", re.I)
_NUMBER = re.compile(r"\+?[0-9]{1,18}")
_COLORS_PER_LINE = 20


@dataclass
class Parsed:
    """What a file says, before it is checked as a whole."""

    path: str
    n: int | None = None
    promised_edges: int | None = None
    p_line: int = 0
    ends_in_digit: bool = False
    ignored: str | None = None  # What makes it another problem than plain coloring.
    hidden: list[int] | None = None
    runs: list[tuple[int, Array]] = field(default_factory=list)  # Edges on consecutive lines.
    single_edges: array[int] = field(default_factory=lambda: array("q"))  # Line, end, end.

    def error(self, line: int, message: str) -> FormatError:
        return line_error(self.path, line, message)

    def to_graph(self, name: str, *, allow_incomplete: bool) -> Graph:
        singles = np.array(self.single_edges, np.int64).reshape(-1, 3)
        edges = np.concatenate([singles[:, 1:], *(run for _, run in self.runs)])
        if self.n is None and not len(edges):
            raise FormatError(f"{self.path} is not a DIMACS graph: it has no 'p' and no 'e' line")
        first = 0 if edges.min(initial=1) == 0 else 1
        highest = int(edges.max(initial=0))
        n = min(highest + 1 - first, MAX_VERTICES) if self.n is None else self.n
        if highest >= n + first:
            raise self._out_of_range(singles, edges, n)
        if self.ends_in_digit and not allow_incomplete and ends_in_cut_number(edges):
            raise FormatError(f"{self.path} seems cut off in its last number; {READ_ANYWAY}")
        if first == 0:
            warn(f"{self.path}: has a vertex 0, so it is read as 0-based")
        if self.ignored:
            warn(f"{self.path}: its {self.ignored} are ignored, so only neighbors must differ")
        edges -= first
        graph = Graph.from_edges(edges, labels=range(first, n + first), name=name)
        self._check_count(graph, edges, allow_incomplete)
        if self.hidden is not None:
            try:
                hidden = np.array(self.hidden, np.int64)
                return from_lists(*graph.csr, labels=graph.labels, name=name, hidden=hidden)
            except ColoringError as error:
                warn(f"{self.path}: hidden coloring ignored: {error}")
        return graph

    def _out_of_range(self, singles: Array, edges: Array, n: int) -> FormatError:
        runs = (line + np.arange(len(run)) for line, run in self.runs)
        lines = np.concatenate([singles[:, 0], *runs])
        rows, columns = np.nonzero((edges < 1) | (edges > n))
        first = lines[rows].argmin()
        vertex = edges[rows[first], columns[first]]
        return self.error(lines[rows[first]], f"vertex {vertex} is outside 1 to {n}")

    def _check_count(self, graph: Graph, edges: Array, allow_incomplete: bool) -> None:
        """Files count lines or distinct edges, with or without loops, once or twice."""
        loops = len(np.unique(edges[edges[:, 0] == edges[:, 1], 0]))
        counts = (len(edges), graph.m, graph.m + loops)
        promised = self.promised_edges
        if promised is None and not len(edges) and not allow_incomplete:
            raise self.error(
                self.p_line, f"has no count of edges, so it may be cut off; {READ_ANYWAY}"
            )
        if promised is None or any(promised in (count, 2 * count) for count in counts):
            return
        found = len(edges) if promised > len(edges) else graph.m + loops
        message = f"the 'p' line promises {promised:,} edges, but the file has {found:,}"
        if promised > found and not allow_incomplete:
            raise self.error(self.p_line, f"{message}, so it may be cut off; {READ_ANYWAY}")
        warn(f"{self.path}: {message}")


def is_dimacs(text: str) -> bool:
    """Whether a 'p' line or 'e' lines come first, after any comments."""
    opening = _OPENING.match(text)
    start = opening.end() if opening else 0
    if _E_LINES.match(text, start):
        return True
    first = text[start : start + 2000]
    if re.match(r"p[ \t]+(edges?|col|cnf)([ \t]+\S|\s*\Z)", first, re.IGNORECASE):
        return True
    # In an edge list, 'p' may be a vertex and 'p q 5' a weighted edge.
    p_line = _P_LINE.search(first)
    has_edges = re.search(r"^\s*[ae][ \t,;]+[0-9]+[ \t,;]+[0-9]", first, re.I | re.M)
    alone = p_line and p_line.start() == 0 and len(re.findall("[0-9]+", first.split("\n")[0])) > 1
    return bool(p_line and (has_edges or alone))


def has_only_comments(text: str) -> bool:
    """Whether the text may be DIMACS that ends before its counts, and not the edges of 'c'."""
    comments = re.fullmatch(r"(?:\s*+c(?:[ \t].*+)?(?:\n|\Z))++\s*+(?:p[a-z \t]*+)?", text)
    return bool(comments) and any(len(line.split()) != 2 for line in text.splitlines())


def parse(text: str, path: str) -> Parsed:
    parsed = Parsed(path, ends_in_digit=text[-1:].isdigit())
    text += "\n"
    position, line = 0, 1
    while position < len(text):
        plain = _PLAIN_EDGES.match(text, position)
        plain = plain or (_BARE_EDGES.match(text, position) if parsed.p_line else None)
        if lines := plain or _WEIGHTED_EDGES.match(text, position):
            kind, width = (np.int32, 2) if plain else (np.float64, 3)
            numbers = np.fromstring(lines[0].translate(_NO_LETTERS), kind, sep=" ")
            run = numbers.reshape(-1, width)[:, :2].astype(np.int32)
            parsed.runs.append((line, run))
            if not plain and (numbers[2::3] != 1).any():
                parsed.ignored = parsed.ignored or "edge weights"
            position, line = lines.end(), line + len(run)
        elif skipped := _SKIPPED.match(text, position):
            position, line = skipped.end(), line + skipped[0].count("\n")
        else:
            end = text.index("\n", position)
            _parse_line(parsed, text[position:end], line)
            position, line = end + 1, line + 1
    return parsed


def _parse_line(parsed: Parsed, text: str, line: int) -> None:
    # A spreadsheet that has opened the file saves it with its own separator.
    spaced = re.sub("[,;]", " ", text) if re.match(r"\w{0,2}[,;]", text) else text.rstrip(",; ")
    kind, *fields = spaced.lower().split() or ["c"]
    if kind in ("e", "a"):
        if len(fields) < 2 or not all(map(_NUMBER.fullmatch, fields[:2])):
            raise parsed.error(line, f"expected 'e' and two vertex numbers, not {excerpt(text)}")
        if "e" in fields:
            raise parsed.error(line, f"expected one edge on the line, not {excerpt(text)}")
        parsed.single_edges.extend((line, int(fields[0]), int(fields[1])))
    elif kind == "n" and fields[1:] not in (["1"], ["s"], ["t"]):
        parsed.ignored = parsed.ignored or "vertex weights"
    elif kind == "p":
        _parse_problem(parsed, fields, text, line)
    elif kind == "c" and len(fields) == 3 and fields[0] == "cheat":
        if all(map(_NUMBER.fullmatch, fields[1:])):
            parsed.hidden = []
    elif kind == "cx" and parsed.hidden is not None:
        if not all(map(_NUMBER.fullmatch, fields)):
            raise parsed.error(line, f"expected the hidden colors, not {excerpt(text)}")
        parsed.hidden += map(int, fields)
    elif not kind.startswith(("c", "#", "%")) and kind not in ("n", "d", "v", "x"):
        raise parsed.error(line, f"expected a DIMACS 'c', 'p' or 'e' line, not {excerpt(text)}")


def _parse_problem(parsed: Parsed, fields: list[str], text: str, line: int) -> None:
    if parsed.n is not None:
        raise parsed.error(line, f"a second 'p' line; the first is line {parsed.p_line}")
    counts = fields[1:3] if fields and fields[0].isalpha() else fields[:2]
    if not counts or not all(map(_NUMBER.fullmatch, counts)):
        raise parsed.error(line, f"expected 'p edge VERTICES EDGES', not {excerpt(text)}")
    if fields[0] in ("cnf", "wcnf", "hs"):
        what = "a hitting set problem" if fields[0] == "hs" else "a SAT formula"
        raise parsed.error(line, f"this is {what}, not a graph")
    if fields[0] == "band":
        parsed.ignored = "distances between colors ('p band')"
    if fields[0] == "ocr" and len(fields) > 3 and _NUMBER.fullmatch(fields[3]):
        counts = [str(sum(map(int, counts))), fields[3]]  # PACE 2024 counts each side.
    parsed.n, parsed.p_line = int(counts[0]), line
    parsed.promised_edges = int(counts[1]) if len(counts) > 1 else None
    if parsed.n > MAX_VERTICES:
        raise parsed.error(line, f"{parsed.n:,} vertices are over the limit of {MAX_VERTICES:,}")


def preamble(graph: Graph) -> bytes:
    lines = [f"c name: {' '.join(graph.name.split())}"] if graph.name else []
    lines.append(f"p edge {graph.n} {graph.m}")
    if graph.hidden is not None:
        colors = [str(color) for color in graph.hidden.colors.tolist()]
        lines.append(f"c cheat {graph.n} {_COLORS_PER_LINE}")
        for start in range(0, graph.n, _COLORS_PER_LINE):
            lines.append("cx " + " ".join(colors[start : start + _COLORS_PER_LINE]))
    return "".join(line + "\n" for line in lines).encode(errors="replace")


def write(graph: Graph, file: BinaryIO) -> None:
    file.write(preamble(graph))
    for start in range(0, graph.m, 100_000):
        chunk = graph.edges[start : start + 100_000] + 1
        file.write(b"e %d %d\n" * len(chunk) % tuple(chunk.ravel().tolist()))


def ends_in_cut_number(edges: Array) -> bool:
    """Whether the last number has lost digits, as 5 has in the sorted edges 3-51, 3-52, 3-5."""
    if len(edges) < 10:  # Fewer may be sorted by chance.
        return False
    (u, v), (last_u, last_v) = edges[-2:].tolist()
    falls_back = last_u == u and len(str(last_v)) < len(str(v))
    turns_around = len(str(last_v)) < len(str(last_u)) and (edges[:-1, 0] < edges[:-1, 1]).all()
    if not (falls_back or turns_around):
        return False
    steps = np.diff(edges[:-1], axis=0)
    return bool(((steps[:, 0] > 0) | ((steps[:, 0] == 0) & (steps[:, 1] > 0))).all())
