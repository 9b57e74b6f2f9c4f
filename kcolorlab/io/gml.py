"""The Graph Modelling Language."""

import re

from kcolorlab._checks import require_memory
from kcolorlab.graph import Graph
from kcolorlab.io.text import FormatError, line_error

_OPENING = re.compile(
    r'(?:\s*+(?:#.*+|\w++[ \t]++(?:"[^"]*+"|[0-9.]++))){0,50}+\s*+graph\s*+\[', re.I
)
_KEYWORD = re.compile(r'(?i)"[^"]*+"|\b(?:graph|node|edge|id|label|source|target|nan|inf)\b')
_NETWORKX_BYTES = 40  # For each character of the file.


def is_gml(text: str) -> bool:
    return _OPENING.match(text) is not None


def parse(text: str, path: str, name: str) -> Graph:
    """The labels are the nodes' `label`s if those tell them apart, and else their `id`s."""
    import networkx

    if not (opening := _OPENING.match(text)):
        raise line_error(path, 1, "expected GML's 'graph ['")
    require_memory(_NETWORKX_BYTES * len(text), f"reading {path}")
    # networkx refuses a repeated edge unless the graph says that it may have some.
    text = f"{opening[0]} multigraph 1 {text[opening.end() :]}"
    try:
        graph = networkx.parse_gml(_KEYWORD.sub(_as_networkx_wants, text).split("\n"), label=None)
    except MemoryError:
        raise
    except Exception as error:  # On a wrong structure, networkx fails in many ways.
        if place := re.fullmatch(r"(.*) at \((\d+), \d+\)", str(error), re.DOTALL):
            line = min(int(place[2]), text.count("\n") + 1)
            raise line_error(path, line, f"not valid GML, or cut off: {place[1][:80]}") from None
        raise FormatError(f"{path} is not valid GML: {str(error)[:200]}") from None
    labels = [label for _, label in graph.nodes(data="label")]
    named = all(isinstance(x, str | int) for x in labels) and len(set(labels)) == len(labels)
    vertex = {node: i for i, node in enumerate(graph)}
    edges = [(vertex[u], vertex[v]) for u, v in graph.edges()]
    return Graph.from_edges(edges, labels=labels if named else vertex, name=name)


def _as_networkx_wants(word: re.Match[str]) -> str:
    """Keywords are in lower case, NAN and INF in upper case, and a string is on one line."""
    if not word[0].startswith('"'):
        return word[0].upper() if word[0].lower() in ("nan", "inf") else word[0].lower()
    return word[0].replace("\n", " ") + "\n" * word[0].count("\n")
