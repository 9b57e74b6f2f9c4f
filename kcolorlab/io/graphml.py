"""GraphML, and GEXF, whose nodes and edges are written alike.

Only the structure is read. networkx also converts each attribute, and refuses a whole file for
one of a type that it does not know, such as graph-tool's `vector_float`.
"""

import re
from array import array
from typing import Any, NoReturn
from xml.parsers import expat

import numpy as np

from kcolorlab._edge_tables import numbering
from kcolorlab.graph import Graph
from kcolorlab.io.text import FormatError, line_error, option

_OPENING = re.compile(r"\s*+<(?:\?xml|!--|!doctype|(?:\w++:)?graphml|gexf|html)", re.IGNORECASE)
_OPAQUE = ("data", "default", "attvalues", "spells")


def is_xml(text: str) -> bool:
    return _OPENING.match(text) is not None


def declared_encoding(content: bytes) -> str | None:
    """Return the encoding that an XML declaration names. Unicode shows in the bytes themselves."""
    found = re.match(rb"""(?i)\s*+<\?xml[^>]*?encoding\s*=\s*["'](?!utf)([\w.-]+)""", content)
    return found[1].decode() if found else None


def parse(text: str, path: str, name: str, *, index: int | None) -> Graph:
    reader = _Reader(path, index or 0)
    try:
        # Nothing may come before the XML declaration, but blank lines are a common slip.
        reader.parser.Parse(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise line_error(path, error.lineno, f"not valid XML, or cut off: {reason}") from None
    if reader.graphs > 1 and index is None:
        raise FormatError(
            f"{path} holds {reader.graphs} graphs; choose one, as in {option('index', 0)}"
        )
    if reader.graphs <= reader.wanted:
        raise FormatError(f"{path} holds {reader.graphs} graphs, so none has index {reader.wanted}")
    pairs = np.array(reader.ends, np.int32).reshape(-1, 2)
    return Graph.from_edges(pairs, labels=reader.number, name=name)


class _Reader:
    def __init__(self, path: str, wanted: int) -> None:
        self.path, self.wanted = path, wanted
        self.graphs = 0
        self.number = numbering()
        self.ends = array("i")
        self.depth = 0
        self.skipped_depth: int | None = None
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.skipped_depth is not None:
            return
        tag = tag.rpartition(":")[2].lower()
        if self.depth == 1 and tag not in ("graphml", "gexf"):
            hint = "; a download may have saved a web page instead" if tag == "html" else ""
            self._fail(f"expected <graphml>, not <{tag}>{hint}")
        is_graph = self.depth == 2 and tag == "graph"
        self.graphs += is_graph
        if tag in _OPAQUE or (is_graph and self.graphs != self.wanted + 1):
            self.skipped_depth = self.depth
        elif tag == "hyperedge":
            self._fail("a hyperedge is not an edge of a graph")
        elif tag == "node":
            self._vertex(tag, attributes, "id")
        elif tag == "edge":
            self.ends.extend(self._vertex(tag, attributes, end) for end in ("source", "target"))

    def _end(self, _: str) -> None:
        if self.depth == self.skipped_depth:
            self.skipped_depth = None
        self.depth -= 1

    def _vertex(self, tag: str, attributes: dict[str, str], key: str) -> int:
        if key not in attributes:
            self._fail(f"<{tag}> has no {key}")
        return self.number[attributes[key]]

    def _refuse_entity(self, *_: Any) -> NoReturn:
        self._fail("XML entities are not read: they can expand without end")

    def _fail(self, message: str) -> NoReturn:
        raise line_error(self.path, self.parser.CurrentLineNumber, message)
