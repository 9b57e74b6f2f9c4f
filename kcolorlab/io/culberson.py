"""The `.res` files of Culberson's programs, to which each run adds its coloring."""

import os
import re
from pathlib import Path

import numpy as np

from kcolorlab._checks import warn, whole
from kcolorlab._files import PathLike, atomic
from kcolorlab.coloring import Coloring, ColoringError
from kcolorlab.graph import Graph
from kcolorlab.io.text import FormatError, decode, excerpt, line_error, lines_of, read_bytes

_HEADING = re.compile(r"\s*+CLRS\s++[0-9]", re.IGNORECASE)
_COLORS = re.compile(r"(?:\s*+[0-9]{1,9}+(?![0-9]))*+\s*+")
_COLORS_PER_LINE = 20


def is_results(text: str) -> bool:
    return _HEADING.match(text) is not None


def parse(text: str, graph: Graph, path: str, index: int | None) -> Coloring:
    """Return the result of that index, or else the last of those with the fewest colors."""
    results: list[tuple[int, list[int]]] = []
    for number, line in enumerate(lines_of(text), 1):
        if _HEADING.match(line):
            results.append((number, []))
        elif not _COLORS.fullmatch(line) or (line.strip() and not results):
            raise line_error(path, number, f"expected 'CLRS' or colors, not {excerpt(line)}")
        elif results:
            results[-1][1].extend(map(int, line.split()))
    if index is not None:
        results = [results[whole("index", index, -len(results), len(results) - 1)]]
    colorings, faults = [], []
    for number, colors in results:
        try:
            if 0 in colors[: graph.n]:
                raise ColoringError(f"vertex {graph.labels[colors.index(0)]!r} has no color")
            colorings.append(Coloring(graph, np.array(colors, np.int64)))
        except ColoringError as error:
            faults.append(f"line {number}: {error}")
    if not colorings:
        raise ColoringError(faults[-1])
    if faults:
        message = f"{path}: passed over {len(faults)} of {len(results)} results; {faults[0]}"
        warn(message)
    return min(reversed(colorings), key=lambda coloring: coloring.k)


def append(coloring: Coloring, path: PathLike, program: str, seconds: float) -> None:
    """Add a result to those in the file, as his programs do."""
    earlier = decode(read_bytes(path)).rstrip() if Path(path).expanduser().is_file() else ""
    if earlier and not is_results(earlier):
        raise FormatError(f"cannot add a result to {path}: it holds something else")
    # His programs read a heading into 80 characters.
    heading = f"CLRS {coloring.k} FROM {program[:30]} cpu = {seconds:5.2f} pid = {os.getpid()}"
    lines = [earlier, heading] if earlier else [heading]
    colors = (coloring.colors + 1).tolist()
    for start in range(0, len(colors), _COLORS_PER_LINE):
        lines.append("".join(f"{color:3} " for color in colors[start : start + _COLORS_PER_LINE]))
    with atomic(path) as scratch:
        scratch.write_bytes("".join(line + "\n" for line in lines).encode())
