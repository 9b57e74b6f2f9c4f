"""METIS and Chaco: the counts, then on line i the neighbors of vertex i."""

import re

import numpy as np

from kcolorlab.graph import MAX_VERTICES, Graph
from kcolorlab.io.text import FormatError
from kcolorlab.kernels.arrays import Array

_COUNTS = re.compile(
    r"(?:\s*+%.*+)*+\s*+(\d{1,9})[ \t]+(\d{1,12})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d\d?))?)?[ \t]*\n"
)


def is_metis(text: str) -> bool:
    """Whether the counts hold and both ends list each edge, which no table does by chance."""
    try:
        return len(_edges(text, "")[1]) > 0
    except FormatError:
        return False


def looks_like_metis(text: str) -> bool:
    """Whether lines of several lengths follow the counts, unlike those of an edge list."""
    lines = text[counts.end() :][:4096].split("\n")[:-1] if (counts := _COUNTS.match(text)) else []
    widths = {len(line.split()) for line in lines if line[:1].isdigit() or line[:1] == " "} - {0}
    return len(widths) > 1 or max(widths, default=0) > 3


def parse(text: str, path: str, name: str) -> Graph:
    n, edges = _edges(text, path)
    return Graph.from_edges(edges, labels=range(1, n + 1), name=name)


def _edges(text: str, path: str) -> tuple[int, Array]:
    if not (counts := _COUNTS.match(text)) or (n := int(counts[1])) > MAX_VERTICES:
        raise FormatError(f"{path}: expected METIS's counts, of up to {MAX_VERTICES:,} vertices")
    body = re.sub(r"\n%.*", "", text[counts.end() - 1 :]).rstrip()[1:]
    if body.count("\n") >= n or re.search(r"[^0-9 \t\n]|[0-9]{19}", body):
        raise FormatError(f"{path}: expected METIS's {n:,} lines of whole numbers")
    sized, weighted, weighted_edges = map(int, (counts[3] or "").zfill(3))
    widths = np.array([len(line.split()) for line in body.split("\n")])
    place = np.arange(widths.sum()) - np.repeat(np.cumsum(widths) - widths, widths)
    place -= sized + weighted * max(int(counts[4] or 1), 1)
    is_neighbor = (place >= 0) & (place % (1 + weighted_edges) == 0)
    ones = np.repeat(np.arange(len(widths)), widths)[is_neighbor]
    others = np.fromstring(body, np.int64, sep=" ")[is_neighbor] - 1
    whole = len(ones) == 2 * int(counts[2]) and ((others < n) & (others != ones)).all()
    if not whole or (np.sort(ones * n + others) != np.sort(others * n + ones)).any():
        raise FormatError(
            f"{path} is cut off, or is not METIS: it does not list {counts[2]} edges at both ends"
        )
    return n, np.column_stack([ones, others])[ones < others]
