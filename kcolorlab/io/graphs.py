"""Graph files: telling their format, and the options of each."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kcolorlab._checks import one_of, whole
from kcolorlab._files import PathLike, atomic
from kcolorlab.borders import border_graph
from kcolorlab.graph import Graph, as_graph, described
from kcolorlab.io import (
    _excel,
    dimacs,
    dimacs_binary,
    geojson,
    gml,
    graph6,
    graph_tables,
    graphml,
    graphviz,
    matrix_market,
    metis,
    node_link,
    pajek,
    toronto,
)
from kcolorlab.io._compression import OPENERS
from kcolorlab.io.tables import splits_of
from kcolorlab.io.text import FormatError, parse_json, read_bytes, text_of

_TABLE_OPTIONS = ("header", "sheet", "separator")
# What each format is called in `graph.read_as`, and then its options.
FORMATS = {
    "dimacs": ("DIMACS",),
    "edges": ("a table", *_TABLE_OPTIONS, "columns"),
    "adjacency-list": ("an adjacency list", *_TABLE_OPTIONS),
    "adjacency-matrix": ("an adjacency matrix", "sheet", "separator"),
    "matrix-market": ("Matrix Market", "matrix"),
    "graph6": ("graph6 or sparse6", "index"),
    "graphml": ("GraphML or GEXF", "index"),
    "gml": ("GML",),
    "toronto": ("a Toronto file",),
    "geojson": ("a GeoJSON map", "label", "tolerance"),
    "metis": ("METIS",),
    "pajek": ("Pajek",),
    "graphviz": ("Graphviz",),
    "node-link": ("node-link JSON",),
}
_TABLES = (None, "edges", "adjacency-list", "adjacency-matrix")
_NOT_READ = {
    r"CLRS\s": "a coloring of Culberson's programs, not a graph",
    r'\{\s*"format": "kcolorlab-coloring"|vertex,color\n': "a coloring, not a graph",
    r"version https://git-lfs": "a Git LFS pointer; fetch the file itself with 'git lfs pull'",
    r"%PDF|\{\\rtf": "a document, not a graph; save it as plain text",
}
# Other programs' formats, by a line near their start and by their suffix.
_OTHER_LINES = {
    "LEDA": r"LEDA\.GRAPH",
    "UCINET's DL": r"(?i:dl[\s,]+n[rm]?\s*=)",
    "NetDraw's VNA": r"(?i:\*(node|tie) data)",
    "GUESS's GDF": "nodedef>",
    "Tulip": r"\(tlp ",
    "TSPLIB": r"DIMENSION\s*:\s*\d+\s+[A-Z_]+\s*:",
    "SteinLib": r"33D32945|SECTION Graph",
    "LEMON": "@nodes$",
    "Mermaid": r"(graph|flowchart) (TD|TB|BT|LR|RL);?$",
    "ITC 2007": r"\[Exams:\d",
}
_OTHER_SUFFIXES = {
    ".tgf": "TGF",
    ".sif": "SIF",
    ".lgl": "LGL",
    ".hgr": "hMETIS",
    ".dzn": "MiniZinc",
}
_NOT_WRITTEN = re.compile(
    r"\.([ct]sv|xls[xm]?|ods|(geo|topo)?json|graphml|gexf|gml|xml|mtx|[gsd]6|w?cnf|lp|mps|dot|gv|net"
    r"|paj|metis|graph|edges|(edge|adj)list|ncol|tgf|sif|lgl|hgr|dzn|gdf|dl|stu|res|ya?ml|html?|tex"
    r"|pdf|svg|png|jpe?g|np[yz]|mat|pkl|g?pickle|parquet|h5|zip|tar|tgz|zst|7z)"
)
_SUFFIXES = re.compile(
    r"(?<=.)(\.(col(\.b)?|clq|dimacs|txt|edges|edgelist|csv|tsv|xlsx|mtx|[gs]6|graphml|gexf|gml"
    r"|stu|(geo)?json|graph|metis|net|dot|gv|gr))?(\.tar)?(\.(gz|tgz|bz2|xz|zip))?$",
    re.IGNORECASE,
)


def read(
    path: PathLike,
    *,
    format: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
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
            "graph6", "graphml", "gml", "toronto", "geojson", "metis", "pajek", "graphviz"
            or "node-link".
        header: whether a table's first row holds names or counts, rather than an edge.
        columns: the two columns of an edge table that hold vertices, by name or number from 1.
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
    of_tables: dict[str, Any] = {
        "header": header,
        "columns": columns,
        "sheet": sheet,
        "separator": separator,
    }
    of_others = {"label": label, "tolerance": tolerance, "matrix": matrix, "index": index}
    given = [key for key, value in (of_tables | of_others).items() if value is not None]
    content, path = read_bytes(path), str(path)
    name = _SUFFIXES.sub("", Path(path).name, count=1)

    if format in (None, "dimacs") and dimacs_binary.is_binary(content):
        _check_options(path, "dimacs", given)
        parsed = dimacs_binary.parse(content, path)
        return described(parsed.to_graph(name, allow_incomplete=allow_incomplete), "binary DIMACS")
    text = ""
    if not (_excel.is_workbook(content) and format in _TABLES):
        text, content = text_of(content, path, encoding or graphml.declared_encoding(content)), b""
        if not text or text.isspace():
            raise FormatError(f"{path} is empty")
        format = _format_of(text, path) if format is None and separator is None else format
    _check_options(path, format or "edges", given)
    if format in _TABLES:
        splits = splits_of(text or content, path, sheet=of_tables.pop("sheet"), usual_sheet="edges")
        return graph_tables.read(
            splits, name, format=format, allow_incomplete=allow_incomplete, **of_tables
        )

    match format:
        case "dimacs":
            graph = dimacs.parse(text, path).to_graph(name, allow_incomplete=allow_incomplete)
        case "matrix-market":
            entries = matrix_market.parse(text, path, allow_incomplete=allow_incomplete)
            graph = matrix_market.to_graph(entries, matrix, path, name)
        case "graph6" | "graphml":
            graph = (graph6 if format == "graph6" else graphml).parse(text, path, name, index=index)
        case "gml" | "metis" | "pajek" | "graphviz":
            reader = {"gml": gml, "metis": metis, "pajek": pajek, "graphviz": graphviz}[format]
            graph = reader.parse(text, path, name)
        case "node-link":
            graph = node_link.parse(parse_json(text, path), path, name)
        case "toronto":
            graph = toronto.parse(text, path, allow_incomplete=allow_incomplete).to_graph(name)
        case _:
            regions = geojson.regions_of(parse_json(text, path), path, label=label)
            graph = border_graph(regions, name=name, tolerance=tolerance)
    return described(graph, FORMATS[str(format)][0])


def _format_of(text: str, path: str) -> str | None:
    """Return the format that the content shows, or None for a table."""
    start = text[:4096].lstrip()
    for opening, what in _NOT_READ.items():
        if re.match(opening, start):
            raise FormatError(f"{path} is {what}")
    recognizers = {
        "matrix-market": matrix_market.is_matrix_market,
        "graphml": graphml.is_xml,
        "node-link": node_link.is_node_link,
        "geojson": geojson.is_json,
        "pajek": pajek.is_pajek,
        "graphviz": graphviz.is_graphviz,
        "metis": metis.is_metis,
        "gml": gml.is_gml,
        "dimacs": dimacs.is_dimacs,
        "toronto": toronto.is_toronto,
        "graph6": graph6.is_graph6,
    }
    if found := next((name for name, fits in recognizers.items() if fits(text)), None):
        return found
    # Lines of numbers, and a DIMACS file cut off in its comments, would pass for edges.
    suffixes = [suffix.lower() for suffix in Path(path).suffixes[-2:]]
    others = [name for name, line in _OTHER_LINES.items() if re.search(f"(?m)^(?:{line})", start)]
    if others := others + [_OTHER_SUFFIXES[s] for s in suffixes if s in _OTHER_SUFFIXES]:
        raise FormatError(
            f"{path} is in the format {others[0]}; save it as GraphML or an edge list"
        )
    if {".metis", ".graph"}.intersection(suffixes) and metis.looks_like_metis(text):
        return "metis"
    if ".crs" in suffixes:
        raise FormatError(f"{path} only counts each exam's students; read the .stu file beside it")
    if ".stu" in suffixes:
        return "toronto"
    named_dimacs = {".col", ".dimacs"}.intersection(suffixes) and re.match(r"[cp]\s", start)
    return "dimacs" if named_dimacs or dimacs.has_only_comments(text) else None


def _check_options(path: str, format: str, given: list[str]) -> None:
    if useless := [key for key in given if key not in FORMATS[format]]:
        raise ValueError(f"{path} is read as {format}, which has no option {useless[0]!r}")


def write(graph: Any, path: PathLike, *, binary: bool | None = None) -> None:
    """Write a graph as DIMACS: binary if the path ends in `.b`, unless `binary` says otherwise.

    The format numbers the vertices from 1 and has no labels. A hidden coloring goes in the
    comments, as Culberson's programs expect it. A further `.gz`, `.bz2` or `.xz` compresses it.
    """
    graph, target = as_graph(graph), Path(path)
    opener = OPENERS.get(target.suffix.lower())
    suffix = (target.with_suffix("") if opener else target).suffix.lower()
    if _NOT_WRITTEN.fullmatch(suffix):
        raise ValueError(
            f"cannot write {path}: graphs are written as DIMACS, .col or .col.b; for others, "
            "see kc.to_cnf and kc.to_lp, or pass graph.to_networkx() to a writer of networkx"
        )
    writer = dimacs_binary if (suffix == ".b" if binary is None else binary) else dimacs
    with atomic(path) as scratch, (opener or open)(scratch, "wb") as file:
        writer.write(graph, file)
