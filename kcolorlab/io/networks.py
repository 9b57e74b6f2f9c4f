"""The formats of other network programs. Each has a pattern for its opening, and a reader."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from xml.etree import ElementTree

import numpy as np

from kcolorlab.core.cells import whole_number
from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import MAX_VERTICES, Graph
from kcolorlab.io.source import Source, excerpt, say
from kcolorlab.kernels.primitives.arrays import Array

_DOT_COMMENTS = r"(?:\s*+(?:(?://|#).*+|/\*(?s:.*?)\*/))*+\s*+"
_DOT_GRAPH = rf'(?i:strict\s+)?(?i:(?:di)?graph)\b\s*+(?:"[^"]*+"|[\w.]*+){_DOT_COMMENTS}\{{'
_METIS_COUNTS = re.compile(
    r"(?:\s*+%.*+)*+\s*+(\d{1,9})[ \t]+(\d{1,12})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d\d?))?)?[ \t]*\n"
)
_CHARSET = re.compile(r'(\bcharset|"charset")(?=\s*=)|"(?:\\.|[^"\\])*+"')
_PAJEK_EXTRAS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

XML = re.compile(r"(?i)\s*+<(?:\?xml|!--|!doctype|(?:\w++:)?graphml|gexf|html)")
GML = re.compile(r'(?i)(?:\s*+(?:#.*+|\w++[ \t]++(?:"[^"]*+"|[0-9.]++))){0,50}+\s*+graph\s*+\[')
GRAPHVIZ = re.compile(_DOT_COMMENTS + _DOT_GRAPH)
NODE_LINK = re.compile(r'(?s)\s*+\{\s*+(?=")(?!.*"Feature).*?"nodes"\s*:')
NEIGHBORS_JSON = re.compile(r'(?s)\s*+\{\s*+"[^"]*+"\s*+:\s*+\[\s*+[^{\[](?!.*"type"\s*:\s*")')
PAJEK = re.compile(r"(?i)(?:\s*+(?:[%#]|/\*).*+)*+\s*+\*(?:vertices|network)\b")


def _graph(nodes: Mapping[Any, Any], edges: Iterable[Any], name: str) -> Graph:
    """`nodes` has the label of each id. The ids serve instead if the labels do not all differ."""
    vertex, labels = {node: i for i, node in enumerate(nodes)}, list(nodes.values())
    named = all(isinstance(x, str | int) for x in labels) and len({*labels}) == len(labels)
    pairs = [(vertex[u], vertex[v]) for u, v in edges]
    return Graph.from_edges(pairs, labels=labels if named else vertex, name=name)


def graphml(source: Source, name: str) -> Graph:
    source.check_index(len(graphs := xml_graphs(source)))
    return xml_graph(source, graphs[source.options["index"] or 0], name)


def xml_graphs(source: Source) -> list[ElementTree.Element]:
    require_memory(20 * len(source.text), f"reading {source.path}")
    if "<!ENTITY" in source.text:
        raise source.error("declares entities, which are not read: they can expand without end")
    if re.search(r"(?i)<html", source.text[:1000]):
        raise source.error("is a web page, which a download may have saved in place of the graph")
    try:
        # XML declares its encoding, and may have nothing before that, but a blank line is common.
        root = ElementTree.fromstring(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", source.decoded(None)))
    except ElementTree.ParseError as error:
        raise source.error(f"is not valid XML, or is cut off: {error}") from None
    return root.findall("{*}graph")


def xml_graph(source: Source, graph: ElementTree.Element, name: str) -> Graph:
    """Read only the structure of GraphML or GEXF. networkx refuses attributes of unknown types."""
    number = dict[str | None, int]()
    for data in graph.findall(".//{*}data"):
        data.clear()
    for node in graph.iterfind(".//{*}node"):
        number.setdefault(node.get("id"), len(number))
    ends = [edge.get(end) for edge in graph.iterfind(".//{*}edge") for end in ("source", "target")]
    pairs = np.reshape([number.setdefault(end, len(number)) for end in ends], (-1, 2))
    if None in number or graph.find(".//{*}hyperedge") is not None:
        raise source.error("has a hyperedge, a node without an id, or an edge without two ends")
    return Graph.from_edges(pairs, labels=number, name=name)


def gml(source: Source, name: str) -> Graph:
    import networkx

    def as_networkx_wants(word: re.Match[str]) -> str:
        """Keywords are in lower case, NAN and INF in upper case, and a string is on one line."""
        if not word[0].startswith('"'):
            return word[0].upper() if word[0].lower() in ("nan", "inf") else word[0].lower()
        return word[0].replace("\n", " ") + "\n" * word[0].count("\n")

    require_memory(40 * len(source.text), f"reading {source.path}")
    # networkx refuses a repeated edge unless the graph says that it may have some.
    text = GML.sub(r"\g<0> multigraph 1 ", source.text, 1) if GML.match(source.text) else ""
    words = r'(?i)"[^"]*+"|\b(?:graph|node|edge|id|label|source|target|nan|inf)\b'
    try:
        graph = networkx.parse_gml(re.sub(words, as_networkx_wants, text).split("\n"), label=None)
    except MemoryError:
        raise
    except Exception as error:  # On a wrong structure, networkx fails in many ways.
        if place := re.fullmatch(r"(?s)(.*) at \((\d+), \d+\)", str(error)):
            line = min(int(place[2]), text.count("\n") + 1)
            raise source.error(f"not valid GML, or cut off: {place[1][:80]}", line) from None
        raise source.error(f"is not valid GML: {str(error)[:200]}") from None
    return _graph(dict(graph.nodes(data="label")), graph.edges(), name)


def graphviz(source: Source, name: str) -> Graph:
    try:
        import pygraphviz
    except ImportError:
        advice = "pip install 'kcolorlab[graphviz]'"
        raise source.error(f"is Graphviz, which needs the extra of that name: {advice}") from None
    if re.search(rf"\}}{_DOT_COMMENTS}{_DOT_GRAPH}", source.text):
        raise source.error("holds several Graphviz graphs; save each in a file of its own")
    try:
        # The text is decoded already, so its `charset` must not be applied again.
        text = _CHARSET.sub(lambda found: "comment" if found[1] else found[0], source.text)
        graph = pygraphviz.AGraph(string=text)
        return _graph(dict.fromkeys(map(str, graph)), graph.edges_iter(), name)
    except (pygraphviz.DotError, TypeError):
        raise source.error("is not valid Graphviz, or is cut off") from None


def node_link(source: Source, name: str) -> Graph:
    """Read the JSON of networkx, D3, vis.js or Cytoscape. networkx would misread D3's links."""

    def label(node: Any, position: int | None = None) -> Any:
        if isinstance(node, dict):
            fields = node if "id" in node else node.get("data", node)
            node = next((fields[key] for key in ("id", "key", "name") if key in fields), position)
        return tuple(map(label, node)) if isinstance(node, list) else node

    def ends_of(link: Any) -> tuple[Any, Any]:
        if isinstance(link, list):
            return link[0], link[1]
        link = link if "source" in link else link.get("data", link)
        return (link["source"], link["target"]) if "source" in link else (link["from"], link["to"])

    data = source.json()
    try:
        data = data if "nodes" in data else data.get("elements") or data["graph"]
        labels = [label(node, i) for i, node in enumerate(data["nodes"])]
        (links,) = [data[key] for key in ("links", "edges") if key in data]
        ends = [label(end) for link in links for end in ends_of(link)]
    except (LookupError, TypeError, ValueError, AttributeError):
        expected = "'nodes', and 'links' or 'edges' with a 'source' and a 'target'"
        raise source.error(f"is not node-link JSON: expected {expected}") from None
    if len(vertex := {str(label): i for i, label in enumerate(labels)}) < len(labels):
        raise source.error("has two nodes with the same id")
    if all(type(end) is int for end in ends) and not any(map(str.isdigit, vertex)):
        vertex = {str(i): i for i in range(len(labels))}  # D3's links hold the nodes' positions.
    if strangers := [end for end in ends if str(end) not in vertex]:
        raise source.error(f"has a link that names {strangers[0]!r}, which is not among the nodes")
    pairs = np.reshape([vertex[str(end)] for end in ends], (-1, 2))
    return Graph.from_edges(pairs, labels=labels, name=name)


def neighbors_json(source: Source, name: str) -> Graph:
    """Read an object with a list of neighbors for each vertex. JSON's keys are always text."""
    data = source.json()
    lists: Any = data.values() if isinstance(data, dict) else [None]
    if not all(type(each) is list and {*map(type, each)} <= {str, int} for each in lists):
        raise source.error("is not a graph in JSON: expected a list of neighbors for each key")
    ends = [str(end) for each in lists for end in each]
    is_square = all(len(each) == len(data) and str not in map(type, each) for each in lists)
    if ends and (is_square or data.keys().isdisjoint(ends)) and not source.options["format"]:
        advice = f"if they are neighbors, {say(format='neighbors-json')}"
        raise source.error(f"has lists that may be rows of a matrix, or other data; {advice}")
    edges = ((key, str(end)) for key, each in data.items() for end in each)
    return _graph({label: whole_number(label) for label in [*data, *ends]}, edges, name)


def pajek(source: Source, name: str) -> Graph:
    """Read one network. networkx would miss `*Edgeslist`, and merge vertices of the same name."""
    section, n, rows, row, names, edges = "*network", 0, 0, 0, {}, []
    is_beside = False  # A project keeps partitions and vectors beside its network.
    for number, line in source.lines():
        if not (words := line.lower().split()) or words[0].startswith(("%", "#", "/*")):
            continue
        is_beside = words[0] in _PAJEK_EXTRAS or (is_beside and words[0] != "*network")
        if is_beside:
            continue
        try:
            ends = []
            if words[0].startswith("*"):
                section, row = words[0], 0
                if section == "*vertices" and (n or (n := int(words[1])) > MAX_VERTICES):
                    raise ValueError
                if section == "*vertices":  # In a two-mode network, the first kind has the rows.
                    rows = int(words[2]) if words[2:] and words[2].isdecimal() else 0
            elif section == "*vertices":
                ends = [int(words[0])]
                names[ends[0]] = "".join(re.findall(r'^\s*\S+\s*(?:"([^"]*)"|(\S*))', line)[0])
            elif section in ("*edges", "*arcs"):
                ends = [int(words[0]), int(words[1])]
            elif section in ("*edgeslist", "*arcslist"):
                ends = [abs(int(word)) for word in words]
            elif section == "*matrix" and len(words) == n - rows:
                ends = [row := row + 1, *(i for i, w in enumerate(words, rows + 1) if float(w))]
            else:
                raise ValueError
            if not all(1 <= end <= n for end in ends):
                raise ValueError
        except (ValueError, IndexError):
            message = f"{excerpt(line)} does not fit in one Pajek network of {n:,} vertices"
            raise source.error(message, number) from None
        edges += [(ends[0] - 1, end - 1) for end in ends[1:]]
    if section in ("*network", "*vertices") or (section == "*matrix" and row < (rows or n)):
        raise source.error(f"is cut off: it ends in Pajek's {section}")
    named = len(set(filter(None, names.values()))) == n
    labels = [names[vertex] for vertex in sorted(names)] if named else range(1, n + 1)
    return Graph.from_edges(edges, labels=labels, name=name)


def metis(source: Source, name: str) -> Graph:
    """Read METIS or Chaco: the counts, then on line i the neighbors of vertex i."""
    if (found := _metis_edges(source.text)) is None:
        raise source.error("is cut off, or is not METIS: it must list each edge at both ends")
    return Graph.from_edges(found[1], labels=range(1, found[0] + 1), name=name)


def is_metis(text: str) -> bool:
    """Whether the counts hold and both ends list each edge, which no table does by chance."""
    return (found := _metis_edges(text)) is not None and len(found[1]) > 0


def looks_like_metis(text: str) -> bool:
    """Whether lines of several lengths follow the counts, unlike those of an edge list."""
    body = text[counts.end() :][:4096] if (counts := _METIS_COUNTS.match(text)) else ""
    widths = {len(line.split()) for line in re.findall(r"(?m)^ *[0-9].*\n", body)}
    return len(widths) > 1 or max(widths, default=0) > 3


def _metis_edges(text: str) -> tuple[int, Array] | None:
    if not (counts := _METIS_COUNTS.match(text)) or (n := int(counts[1])) > MAX_VERTICES:
        return None
    body = re.sub(r"\n%.*", "", text[counts.end() - 1 :]).rstrip()[1:]
    if body.count("\n") >= n or re.search(r"[^0-9 \t\n]|[0-9]{19}", body):
        return None
    sized, weighted, weighted_edges = map(int, (counts[3] or "").zfill(3))
    widths = np.array([len(line.split()) for line in body.split("\n")])
    place = np.arange(widths.sum()) - np.repeat(np.cumsum(widths) - widths, widths)
    place -= sized + weighted * max(int(counts[4] or 1), 1)
    is_neighbor = (place >= 0) & (place % (1 + weighted_edges) == 0)
    ones = np.repeat(np.arange(len(widths)), widths)[is_neighbor]
    others = np.fromstring(body, np.int64, sep=" ")[is_neighbor] - 1
    is_whole = len(ones) == 2 * int(counts[2]) and ((others < n) & (others != ones)).all()
    if is_whole and (np.sort(ones * n + others) == np.sort(others * n + ones)).all():
        return n, np.column_stack([ones, others])[ones < others]
    return None
