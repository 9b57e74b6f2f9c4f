"""Coloring files: CSV or Excel by label, JSON, and Culberson's `.res`."""

import json
import re
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from kcolorlab._files import PathLike, atomic
from kcolorlab.coloring import Coloring, ColoringError
from kcolorlab.graph import Graph, as_graph
from kcolorlab.io import _delimited, _excel, culberson
from kcolorlab.io.cells import number, tidy, whole_number
from kcolorlab.io.spreadsheets import unguarded, write_table
from kcolorlab.io.text import FormatError, excerpt, line_error, parse_json, read_bytes, text_of

JSON_FORMAT, JSON_VERSION = "kcolorlab-coloring", 1
_HEADER = ["vertex", "color"]
_VERTEX_NAME = re.compile(r"vertex|node|label|name|id", re.IGNORECASE)
_COLOR_NAME = re.compile(r"colou?r|class|slot|group", re.IGNORECASE)
_MAX_TITLE_ROWS = 20


def write_coloring(coloring: Any, path: PathLike) -> None:
    """Write a coloring or a result, as the suffix says: `.json`, `.xlsx`, `.res`, or else CSV.

    A `.res` file keeps its earlier results, as it does under Culberson's programs.
    """
    result, coloring = coloring, getattr(coloring, "coloring", coloring)
    if not isinstance(coloring, Coloring):
        raise TypeError(
            f"expected a Coloring or a Result, not {type(coloring).__name__}; "
            "kc.Coloring(graph, colors) makes one, with the colors numbered from 0"
        )
    suffix = Path(path).suffix.lower()
    if suffix == ".res":
        algorithm = getattr(getattr(result, "algorithm", None), "name", "")
        program = f"KCOLORLAB {algorithm.upper()}".strip()
        culberson.append(coloring, path, program, getattr(result, "seconds", 0.0))
        return
    labels, colors = _by_text(coloring.labels), coloring.colors.tolist()
    if suffix == ".json":
        head = {"format": JSON_FORMAT, "version": JSON_VERSION, "k": coloring.k}
        with atomic(path) as scratch:
            scratch.write_text(json.dumps({**head, "labels": [*labels], "colors": colors}) + "\n")
        return
    # Excel keeps 15 digits of a number.
    cells = (x if type(x) is int and abs(x) < 10**15 else text for text, x in labels.items())
    write_table([_HEADER, *zip(cells, colors, strict=True)], path)


def read_coloring(path: PathLike, graph: Any, *, index: int | None = None) -> Coloring:
    """Read a coloring of `graph` and verify it. The content tells the format.

    Of the results in a `.res` file, `index` chooses one, from 0; by default it is the best.
    """
    return parse_coloring(read_bytes(path), str(path), as_graph(graph), index)


def parse_coloring(content: bytes, path: str, graph: Graph, index: int | None = None) -> Coloring:
    text = "" if _excel.is_workbook(content) else text_of(content, path)
    try:
        if culberson.is_results(text):
            return culberson.parse(text, graph, path, index)
        if index is not None:
            raise ValueError(f"{path} holds one coloring; an index is for a .res file")
        if re.match(r"\s*[{\[]", text):
            return Coloring(graph, _from_json(parse_json(text, path), graph, path))
        if text:
            rows = _delimited.rows_of(text, _delimited.separators_of(text, None)[0], path)
        else:
            rows = iter(_excel.rows_of(content, path, None, None))
        return Coloring(graph, _from_rows(list(rows), graph, path, is_csv=bool(text)))
    except ColoringError as error:
        raise ColoringError(f"{path}: {error}") from None


def _by_text(labels: Iterable[Hashable]) -> dict[str, Hashable]:
    found: dict[str, Hashable] = {}
    for label in labels:
        text = str(label).replace("\r\n", "\n").replace("\r", "\n")
        if text in found:
            raise ValueError(f"the labels {found[text]!r} and {label!r} are the same as text")
        found[text] = label
    return found


def _from_json(content: Any, graph: Graph, path: str) -> Any:
    """Take our own file, the output of `solve --json`, a list by vertex or an object by label."""
    colors, labels = content, None
    if isinstance(content, dict):
        if content.get("format") == JSON_FORMAT and content.get("version") != JSON_VERSION:
            raise FormatError(
                f"{path} has format version {content.get('version')}, and this kcolorlab reads "
                f"version {JSON_VERSION}; upgrade kcolorlab"
            )
        if isinstance(content.get("colors"), list):
            colors, labels = content["colors"], content.get("labels")
        else:
            colors, labels = list(content.values()), list(content)
    if not all(isinstance(color, int | str) for color in colors):
        raise FormatError(f"{path} has no list of whole numbers under 'colors'")
    if labels is None:
        return colors
    if not isinstance(labels, list) or not len(labels) == len(set(map(str, labels))) == len(colors):
        raise FormatError(f"{path} must have as many distinct 'labels' as 'colors'")
    known = _by_text(graph.labels)
    return {known.get(str(text), str(text)): c for text, c in zip(labels, colors, strict=True)}


def _from_rows(rows: list[tuple[int, list[str]]], graph: Graph, path: str, is_csv: bool) -> Any:
    known = _by_text(graph.labels)
    rows = [(line, cells) for line, cells in rows if "".join(cells).strip()]
    if all(len(cells) == 1 and whole_number(cells[0].strip()) is not None for _, cells in rows):
        return [_color(cells[0].strip()) for _, cells in rows]  # One color a line, by vertex.
    start, (vertex_column, color_column) = _layout(rows, known)
    colors: dict[Hashable, Any] = {}
    kinds: dict[type, tuple[int, Any]] = {}
    for line, cells in rows[start:]:
        if len(cells) <= max(vertex_column, color_column):
            found = excerpt(",".join(cells))
            raise line_error(path, line, f"expected a vertex and a color, not {found}")
        cell = cells[vertex_column]
        exact = not is_csv and cell in known  # Only CSV adds an apostrophe.
        if (name := cell if exact else _spelling(cell, known)) is None:
            hint = _lost_zeros(cell, known)
            raise ColoringError(f"line {line}: the graph has no vertex {cell!r}{hint}")
        if known[name] in colors:
            raise line_error(path, line, f"vertex {cell!r} is listed twice")
        color = colors[known[name]] = _color(tidy(cells[color_column]))
        kinds.setdefault(type(color), (line, color))
    if str in kinds and float in kinds:
        line, word = kinds[str]
        raise line_error(path, line, f"the color {excerpt(word)} is not a number, as others are")
    return colors


def _layout(
    rows: list[tuple[int, list[str]]], known: dict[str, Hashable]
) -> tuple[int, tuple[int, int]]:
    """Return the index of the first vertex's row, and the columns of vertices and of colors."""
    # The rows of vertices are the last n, so titles and a header can only be among the others.
    spare = max(len(rows) - len(known), 1)
    for i, (_, cells) in enumerate(rows[: min(spare, _MAX_TITLE_ROWS)]):
        names = [tidy(cell) for cell in cells]
        vertices = [j for j, name in enumerate(names) if _VERTEX_NAME.fullmatch(name)]
        colors = [j for j, name in enumerate(names) if _COLOR_NAME.fullmatch(name)]
        if vertices and colors:
            return i + 1, (vertices[0], colors[0])
    for i, (_, cells) in enumerate(rows[: min(len(rows) - len(known) + 1, _MAX_TITLE_ROWS)]):
        filled = [j for j, cell in enumerate(cells) if cell.strip()]
        if len(filled) == 2 and _spelling(cells[filled[0]], known) is not None:
            return i, (filled[0], filled[1])
    return 0, (0, 1)


def _spelling(cell: str, known: dict[str, Hashable]) -> str | None:
    neat = tidy(cell)
    spellings = [unguarded(cell), cell, cell.removeprefix("'"), neat, neat.removeprefix("'")]
    if (value := whole_number(neat)) is not None:
        spellings.append(str(value))
    return next((spelling for spelling in spellings if spelling in known), None)


def _lost_zeros(cell: str, known: dict[str, Hashable]) -> str:
    padded = next((name for name in known if name.lstrip("0") == cell.strip()), None)
    return f"; a spreadsheet may have dropped the zeros of {padded!r}" if padded and cell else ""


def _color(cell: str) -> Any:
    value = number(cell)
    return (cell or None) if value is None else value
