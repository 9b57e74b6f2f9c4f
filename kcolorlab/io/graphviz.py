"""Graphviz's DOT language, read by Graphviz's own parser."""

import re

from kcolorlab.graph import Graph
from kcolorlab.io.text import FormatError

_COMMENTS = r"(?:\s*+(?:(?://|#).*+|/\*(?s:.*?)\*/))*+\s*+"
_OPENING = rf'(?i:strict\s+)?(?i:(?:di)?graph)\b\s*+(?:"[^"]*+"|[\w.]*+){_COMMENTS}\{{'


def is_graphviz(text: str) -> bool:
    return re.match(_COMMENTS + _OPENING, text) is not None


def parse(text: str, path: str, name: str) -> Graph:
    import pygraphviz

    if re.search(rf"\}}{_COMMENTS}{_OPENING}", text):
        raise FormatError(f"{path} holds several Graphviz graphs; save each in a file of its own")
    try:
        # The text is decoded already, so its `charset` must not be applied again.
        graph = pygraphviz.AGraph(string=re.sub(r'\bcharset(?="?\s*=)', "comment", text))
        vertex = {str(node): i for i, node in enumerate(graph)}
    except (pygraphviz.DotError, TypeError):
        raise FormatError(f"{path} is not valid Graphviz, or is cut off") from None
    edges = [(vertex[u], vertex[v]) for u, v in graph.edges_iter()]
    return Graph.from_edges(edges, labels=vertex, name=name)
