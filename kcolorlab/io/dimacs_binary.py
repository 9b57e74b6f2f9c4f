"""The DIMACS binary format: a length, that many bytes of text, and a triangle of bits."""

import re
from typing import BinaryIO

import numpy as np

from kcolorlab._checks import require_memory
from kcolorlab.graph import Graph
from kcolorlab.io import dimacs
from kcolorlab.io.text import FormatError, decode

_LENGTH = re.compile(rb" *([0-9]{1,10}) *\r?\n(?=[cp]\s)")
_MAX_VERTICES_WRITTEN = 200_000  # The bits of such a graph take 2.5 GB.


def is_binary(content: bytes) -> bool:
    if not (length := _LENGTH.match(content)):
        return False
    # An edge list may start with a count and a vertex called 'c'; it has no 'p' line.
    text = content[length.end() : length.end() + int(length[1])]
    return len(text) < int(length[1]) or re.search(rb"(?m)^p[ a-z\t]++[0-9]", text) is not None


def parse(content: bytes, path: str) -> dimacs.Parsed:
    length = _LENGTH.match(content)
    assert length is not None
    text_end = length.end() + int(length[1])
    # Some files give a length one too large, so the text ends at its last line break. The first
    # byte of the bits is never one: only its top bit can be set.
    if content[text_end - 2 : text_end - 1] == b"\n" and content[text_end - 1 : text_end] != b"\n":
        text_end -= 1
    if text_end > len(content):
        raise FormatError(f"{path} is cut off within its {int(length[1]):,} bytes of text")
    parsed = dimacs.parse("\n" + decode(content[length.end() : text_end]), path)
    if parsed.n is None:
        raise FormatError(f"{path} starts like a binary DIMACS graph, but has no 'p' line")
    full_rows, more_rows = divmod(parsed.n, 8)
    size = (full_rows + 1) * (4 * full_rows + more_rows)
    found = len(content) - text_end
    if found != size:
        fault = "is cut off" if found < size else "is damaged"
        raise FormatError(
            f"{path} {fault}: {parsed.n:,} vertices take {size:,} bytes of edges, not {found:,}"
        )
    bits = np.frombuffer(content, np.uint8, offset=text_end)
    require_memory(90 * int(np.bitwise_count(bits).sum()), f"the edges of {path}")
    start = 0
    for row in range(parsed.n):
        columns = np.flatnonzero(np.unpackbits(bits[start : start + row // 8 + 1]))
        if len(columns) and columns[-1] > row:
            raise FormatError(f"{path} is damaged: row {row + 1} has a bit past the diagonal")
        parsed.runs.append((0, np.column_stack([np.full(len(columns), row), columns]) + 1))
        start += row // 8 + 1
    return parsed


def write(graph: Graph, file: BinaryIO) -> None:
    if graph.n > _MAX_VERTICES_WRITTEN:
        raise ValueError(
            f"binary DIMACS is written for up to {_MAX_VERTICES_WRITTEN:,} vertices, "
            f"not {graph.n:,}; write a text file"
        )
    text = dimacs.preamble(graph)
    file.write(b"%d\n%b" % (len(text), text))
    for vertex in range(graph.n):
        row, neighbors = np.zeros(vertex + 1, bool), graph.neighbors(vertex)
        row[neighbors[neighbors < vertex]] = True
        file.write(np.packbits(row).tobytes())
