"""Pajek's networks.

networkx's reader misses `*Edgeslist`, takes a second section's title for an edge, and merges
vertices that have the same label.
"""

import re

from kcolorlab.graph import MAX_VERTICES, Graph
from kcolorlab.io.text import FormatError, excerpt, line_error, lines_of

_VERTEX = re.compile(r'\s*\S+\s*(?:"([^"]*)"|(\S*))')


def is_pajek(text: str) -> bool:
    return re.match(r"(?i)(?:\s*+(?:[%#]|/\*).*+)*+\s*+\*(?:vertices|network)\b", text) is not None


def parse(text: str, path: str, name: str) -> Graph:
    """The labels are the vertices' names if those tell them apart, and else their numbers."""
    section, n, row, names, edges = "*network", 0, 0, {}, []
    for number, line in enumerate(lines_of(text), 1):
        if not (words := line.lower().split()) or words[0].startswith(("%", "#", "/*")):
            continue
        try:
            ends = []
            if words[0].startswith("*"):
                section, row = words[0], 0
                if section == "*vertices" and (n or (n := int(words[1])) > MAX_VERTICES):
                    raise ValueError
            elif section == "*vertices" and (vertex := _VERTEX.match(line)):
                ends = [int(words[0])]
                names[ends[0]] = vertex[1] or vertex[2]
            elif section in ("*edges", "*arcs"):
                ends = [int(words[0]), int(words[1])]
            elif section in ("*edgeslist", "*arcslist"):
                ends = [abs(int(word)) for word in words]
            elif section == "*matrix" and len(words) == n:
                ends = [row := row + 1, *(i for i, word in enumerate(words, 1) if float(word))]
            else:
                raise ValueError
            if not all(1 <= end <= n for end in ends):
                raise ValueError
        except (ValueError, IndexError):
            message = f"{excerpt(line)} does not fit in one Pajek network of {n:,} vertices"
            raise line_error(path, number, message) from None
        edges += [(ends[0] - 1, end - 1) for end in ends[1:]]
    if section in ("*network", "*vertices") or (section == "*matrix" and row < n):
        raise FormatError(f"{path} is cut off: it ends in Pajek's {section}")
    named = len(set(filter(None, names.values()))) == n
    labels = [names[vertex] for vertex in sorted(names)] if named else range(1, n + 1)
    return Graph.from_edges(edges, labels=labels, name=name)
