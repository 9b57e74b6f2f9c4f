"""Graph files: telling their format, and the options of each."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

from kcolorlab.core.checks import one_of, whole
from kcolorlab.core.files import PathLike, atomic
from kcolorlab.core.graph import Graph, as_graph, described
from kcolorlab.io import dimacs, geojson, graph6, graph_tables, matrix_market, networks, toronto
from kcolorlab.io.crossings import INSTANCE, crossing_graph
from kcolorlab.io.source import OPENERS, Source


class _Format(NamedTuple):
    """All that is known of one format."""

    title: str  # For `graph.read_as` or a refusal. A table's reader says more itself.
    suffixes: str = ""
    fits: Callable[[str], object] | None = None  # Whether a text shows the format's signature.
    read: Callable[[Source, str], Graph] | None = None  # Without one, it is refused by name.
    options: str = ""
    claims: Callable[[str], object] | None = None  # Whether its suffix decides, for this text.


def _table(suffixes: str, options: str = "") -> _Format:
    return _Format("a table", suffixes, None, graph_tables.parse, f"sheet separator {options}")


def _other(title: str, suffixes: str, line: str = "") -> _Format:
    """A format that is refused, by a line near its start or else by its suffix."""
    title = f"in the format {title}; save it as GraphML or an edge list, or list the enrollments"
    if not line:
        return _Format(title, suffixes, claims=bool)
    return _Format(title, suffixes, lambda text: re.search(f"(?m)^(?:{line})", text[:4096]))


def _opening(title: str, suffixes: str, opening: str) -> _Format:
    return _Format(title, suffixes, re.compile(rf"\s*+(?:{opening})").match)


# Signatures are tried in this order: what is no graph, what is read, and other programs' formats.
_NO_GRAPHS = (
    _opening("a coloring of Culberson's programs, not a graph", "res", r"CLRS\s"),
    _opening("a coloring, not a graph", "", r'\{\s*"format": "kcolorlab-coloring"|vertex,color\n'),
    _opening(
        "a Git LFS pointer; fetch the file with 'git lfs pull'", "", "version https://git-lfs"
    ),
    _opening("a document, not a graph; save it as plain text", "pdf rtf", r"%PDF|\{\\rtf"),
)
FORMATS = {
    "edges": _table("edges edgelist ncol csv tsv xlsx", "header columns where"),
    "adjacency-list": _table("adjlist", "header columns where"),
    "adjacency-matrix": _table("")._replace(fits=graph_tables.DIGIT_ROWS.fullmatch),
    "matrix-market": _Format(
        "Matrix Market", "mtx", matrix_market.fits, matrix_market.parse, "matrix"
    ),
    "graphml": _Format(
        "GraphML or GEXF", "graphml gexf xml", networks.XML.match, networks.graphml, "index"
    ),
    "cgshop": _Format("a CG:SHOP 2022 instance", "instance", INSTANCE.match, crossing_graph),
    "node-link": _Format("node-link JSON", "json", networks.NODE_LINK.match, networks.node_link),
    "neighbors-json": _Format(
        "JSON lists of neighbors", "json", networks.NEIGHBORS_JSON.match, networks.neighbors_json
    ),
    "geojson": _Format(
        "a GeoJSON map", "geojson", geojson.JSON.match, geojson.parse, "label tolerance"
    ),
    "pajek": _Format("Pajek", "net paj", networks.PAJEK.match, networks.pajek),
    "graphviz": _Format("Graphviz", "dot gv", networks.GRAPHVIZ.match, networks.graphviz),
    "metis": _Format(
        "METIS", "metis graph", networks.is_metis, networks.metis, claims=networks.looks_like_metis
    ),
    "gml": _Format("GML", "gml", networks.GML.match, networks.gml),
    "dimacs": _Format(
        "DIMACS", "col b clq dimacs gr", dimacs.is_dimacs, dimacs.parse, claims=dimacs.OPENING.match
    ),
    "toronto": _Format(
        "a Toronto file", "stu crs", toronto.is_toronto, toronto.parse, claims=toronto.has_numbers
    ),
    "graph6": _Format("graph6 or sparse6", "g6 s6", graph6.fits, graph6.parse, "index"),
}
_OTHERS = (
    _other("LEDA", "gw", r"LEDA\.GRAPH"),
    _other("UCINET's DL", "dl", r"(?i:dl[\s,]+n[rm]?\s*=)"),
    _other("NetDraw's VNA", "vna", r"(?i:\*(node|tie) data)"),
    _other("GUESS's GDF", "gdf", "nodedef>"),
    _other("Tulip", "tlp", r"\(tlp "),
    _other("TSPLIB", "tsp", r"DIMENSION\s*:\s*\d+\s+[A-Z_]+\s*:"),
    _other("SteinLib", "stp", r"33D32945|SECTION Graph"),
    _other("LEMON", "lgf", "@nodes$"),
    _other("Mermaid", "mmd", r"(graph|flowchart) (TD|TB|BT|LR|RL);?$"),
    _other("ITC 2007 for exams", "exam", r"\[Exams:\d"),
    _other("ITC 2007 for curricula", "ctt ectt", r"Periods_per_day:"),
    _other("Harwell-Boeing", "hb rb", r"(?i:[rcpi][suhzr][ae](\s+\d+){3,4}\s*\(\d*I\d)"),
    _other("GAL of GeoDa and PySAL", "gal"),
    _other("TGF", "tgf"),
    _other("SIF", "sif"),
    _other("LGL", "lgl"),
    _other("hMETIS", "hgr"),
    _other("MiniZinc", "dzn"),
)
_ALL = (*_NO_GRAPHS, *FORMATS.values(), *_OTHERS)
_SUFFIXES = {f".{suffix}": format for format in _ALL for suffix in format.suffixes.split()}
_PACKED = (*OPENERS, ".zip", ".tar", ".tgz")


def read(
    path: PathLike,
    *,
    format: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    where: Mapping[str | int, Any] | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    label: str | None = None,
    tolerance: float | None = None,
    matrix: str | None = None,
    index: int | None = None,
    allow_incomplete: bool = False,
) -> Graph:
    """Read a graph from a file, plain or compressed. Its content tells the format.

    The labels are the file's own. No option is needed unless a message asks for it.

    Args:
        path: the file.
        format: "dimacs", "edges", "adjacency-list", "adjacency-matrix", "matrix-market",
            "graph6", "graphml", "gml", "toronto", "geojson", "metis", "pajek", "graphviz",
            "node-link", "neighbors-json" or "cgshop".
        header: whether a table's first row holds names or counts, rather than an edge.
        columns: the two columns of a table that hold vertices, by name or number from 1. The
            second may list several.
        where: the rows that count, as in `{"status": "open"}` or `{"shared": "!=0"}`; `{}` is all.
        sheet: the sheet of an Excel workbook.
        separator: the character between a table's cells.
        encoding: the text's encoding, if it is not UTF-8, UTF-16, UTF-32 or Windows-1252.
        label: the property that names the regions of a map.
        tolerance: the widest gap that is still a border on a map, in the map's units.
        matrix: the graph of a Matrix Market file: "adjacency", "columns" or "rows".
        index: which graph of a graph6 or GraphML file, from 0.
        allow_incomplete: read a file that seems to be cut off.
    """
    format = format and one_of("kc.read", "format", format, FORMATS)
    matrix = matrix and one_of("kc.read", "matrix", matrix, matrix_market.MATRIX_GRAPHS)
    index = None if index is None else whole("index", index)
    if header not in (None, True, False):
        raise TypeError(f"header must be True or False, not {header!r}")
    header = None if header is None else bool(header)
    source = Source(**locals())  # The path, and each option.
    known = FORMATS[format] if format else format_of(source)
    usable = ["format", "encoding", "allow_incomplete", *known.options.split()]
    for key, value in source.options.items():
        if value is not None and key not in usable:
            raise ValueError(f"{source.path} is {known.title}, which has no option {key!r}")
    assert known.read
    graph = known.read(source, _name_of(source.path))
    return described(graph, graph.read_as or known.title)


def read_all(file: PathLike | IO[Any]) -> Iterator[Graph]:
    """Yield each graph of a file. Only graph6, sparse6 and GraphML can hold more than one.

    `file` is a path, or an open file of graph6 or sparse6, such as `sys.stdin`, which is read a
    line at a time. The graphs of "many.g6" have the names "many[0]", "many[1]" and so on.

    >>> import io
    >>> [graph.m for graph in read_all(io.StringIO("A_\\nBw\\n"))]
    [1, 3]
    """
    if not isinstance(file, str | os.PathLike):
        name = str(getattr(file, "name", "graphs"))
        return (graph for _, graph in graph6.graph6_lines(file, name, _name_of(name)))
    source, name = Source(file), _name_of(str(file))
    # Telling the encoding and the format of a whole file would take longer than decoding it.
    is_marked = source.content.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE))
    content = source.text.encode() if is_marked else source.content
    opening = content[:4096].decode("latin-1").rstrip(":")
    if graph6.fits(opening) or {".g6", ".s6"} & {*Path(source.path.lower()).suffixes}:
        return (graph for _, graph in graph6.graph6_lines(io.BytesIO(content), source.path, name))
    if format_of(source) is FORMATS["graphml"] and len(graphs := networks.xml_graphs(source)) > 1:
        return (networks.xml_graph(source, each, f"{name}[{i}]") for i, each in enumerate(graphs))
    return iter([read(file)])


def _name_of(path: str) -> str:
    name = Path(path)
    while name.suffix.lower() in (*_SUFFIXES, *_PACKED, ".txt"):
        name = name.with_suffix("")
    return name.name


def format_of(source: Source) -> _Format:
    """Return the format that the content shows, or else the suffix. "edges" is any table."""
    if dimacs.binary_text(source.content):
        return FORMATS["dimacs"]
    if source.is_workbook or source.options.get("separator"):
        return FORMATS["edges"]
    text, suffixes = source.text, Path(source.path.lower()).suffixes[-2:]
    shown = (format for format in _ALL if format.fits and format.fits(text))
    # Lines of numbers, and a DIMACS file cut off in its comments, would pass for edges.
    claimed = (f for f in map(_SUFFIXES.get, suffixes) if f and f.claims and f.claims(text))
    if not (found := next(shown, None) or next(claimed, None)):
        return FORMATS["dimacs" if dimacs.has_only_comments(text) else "edges"]
    if not found.read:
        raise source.error(f"is {found.title}")
    return found


def write(graph: Any, path: PathLike, *, binary: bool | None = None) -> None:
    """Write a graph as DIMACS: binary if the path ends in `.b`, unless `binary` says otherwise.

    The format numbers the vertices from 1 and has no labels. A hidden coloring goes in the
    comments, as Culberson's programs expect it. A further `.gz`, `.bz2` or `.xz` compresses it.
    """
    graph, target = as_graph(graph), Path(path)
    opener = OPENERS.get(target.suffix.lower())
    suffix = (target.with_suffix("") if opener else target).suffix.lower()
    if suffix[1:2].isalpha() and suffix[1:] not in ("txt", *FORMATS["dimacs"].suffixes.split()):
        raise ValueError(f"cannot write {path}: graphs are written as DIMACS, .col or .col.b")
    is_binary = suffix == ".b" if binary is None else binary
    with atomic(path) as scratch, (opener or open)(scratch, "wb") as file:
        (dimacs.write_binary if is_binary else dimacs.write)(graph, file)
