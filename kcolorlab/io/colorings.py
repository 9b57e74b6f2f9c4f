"""Coloring files: CSV or Excel by label, JSON, and Culberson's `.res`."""

import json
import os
import re
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from kcolorlab.core.checks import warn, whole
from kcolorlab.core.coloring import Coloring, ColoringError
from kcolorlab.core.files import PathLike, atomic, writable
from kcolorlab.core.problem import Problem, as_problem, cost_of
from kcolorlab.io.cells import number, tidy, whole_number
from kcolorlab.io.columns import matching
from kcolorlab.io.header import find_header
from kcolorlab.io.source import FormatError, Source, excerpt
from kcolorlab.io.spreadsheets import unguarded, write_table
from kcolorlab.io.tables import table_in

JSON_FORMAT, JSON_VERSION = "kcolorlab-coloring", 1
_ROLES = {"vertex": ("vertex", "node|label|name|id"), "color": ("colou?r", "class|slot|group")}
_HEADING = re.compile(r"\s*+CLRS\s++[0-9]", re.IGNORECASE)
_COLORS = re.compile(r"(?:\s*+[0-9]{1,10}+(?![0-9]))*+\s*+")
_COLORS_PER_LINE = 20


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
        with _lock_of(path):
            return _add_result(coloring, path, program, getattr(result, "seconds", 0.0))
    labels, colors = _by_text(coloring.labels), coloring.colors.tolist()
    if suffix == ".json":
        head = {"format": JSON_FORMAT, "version": JSON_VERSION, "k": coloring.k}
        with atomic(path) as scratch:
            scratch.write_text(json.dumps({**head, "labels": [*labels], "colors": colors}) + "\n")
        return
    # Excel keeps 15 digits of a number.
    cells = (x if type(x) is int and abs(x) < 10**15 else text for text, x in labels.items())
    write_table([("vertex", "color"), *zip(cells, colors, strict=True)], path)


def read_coloring(path: PathLike, graph: Any, *, index: int | None = None) -> Coloring:
    """Read a coloring of `graph` and verify it. The content tells the format.

    In place of the graph, a `Problem` checks the colors, and they keep their numbers.
    Of the results in a `.res` file, `index` chooses one, from 0; by default it is the best.
    """
    return coloring_in(Source(path), as_problem(graph), index)


def coloring_in(source: Source, problem: Problem, index: int | None = None) -> Coloring:
    """Return the verified coloring of the graph that a file holds, as `read_coloring` does."""
    text = "" if source.is_workbook else source.text
    try:
        if _HEADING.match(text):
            return _from_results(source, problem, index)
        if index is not None:
            raise ValueError(f"{source.path} holds one coloring; an index is for a .res file")
        reader = _from_json if re.match(r"\s*[{\[]", text) else _from_table
        return problem.verified(reader(source, _by_text(problem.graph.labels)))
    except ColoringError as error:
        raise ColoringError(f"{source.path}: {error}") from None


def _by_text(labels: Iterable[Hashable]) -> dict[str, Hashable]:
    found: dict[str, Hashable] = {}
    for label in labels:
        text = str(label).replace("\r\n", "\n").replace("\r", "\n")
        if text in found:
            raise ValueError(f"the labels {found[text]!r} and {label!r} are the same as text")
        found[text] = label
    return found


def _from_json(source: Source, known: dict[str, Hashable]) -> Any:
    """Take our own file, the output of `solve --json`, a list by vertex or an object by label."""
    content = source.json()
    colors, labels = content, None
    if isinstance(content, dict):
        if content.get("format") == JSON_FORMAT and content.get("version") != JSON_VERSION:
            versions = f"{content.get('version')}, and this kcolorlab reads version {JSON_VERSION}"
            raise source.error(f"has format version {versions}; upgrade kcolorlab")
        colors, labels = list(content.values()), list(content)
        if isinstance(content.get("colors"), list):
            colors, labels = content["colors"], content.get("labels")
    if not all(isinstance(color, int | str) for color in colors):
        raise source.error("has no list of whole numbers under 'colors'")
    if labels is None:
        return colors
    if not isinstance(labels, list) or not len(labels) == len(set(map(str, labels))) == len(colors):
        raise source.error("must have as many distinct 'labels' as 'colors'")
    return {known.get(str(text), str(text)): c for text, c in zip(labels, colors, strict=True)}


def _from_table(source: Source, known: dict[str, Hashable]) -> Any:
    table = table_in(source, kept={*known, *(f"'{name}" for name in known)})
    if len(table) == 1 and not known:
        return []
    if table.columns == [0] and (numbers := table.whole_numbers(table.column(0))) is not None:
        return numbers  # One color a line, by vertex.
    # A header has the usual names, or else shows in there being more rows than vertices.
    has_header = sum(len(row.filled) > 1 for row in table) > len(known)
    parts = find_header(table, _named, has_header or any(_named(r.cells) for r in table.head[:20]))
    columns = [*parts.body.columns, table.cells.shape[1]][:2]
    if len(parts.body.columns) > 2 or _named(parts.names):
        columns = [
            parts.role(f"the {role}", matching(parts.names, *names), f"call one {role!r}")[0]
            for role, names in _ROLES.items()
        ]
    cells, shades = (parts.body.texts(parts.body.column(column)) for column in columns)
    colors: dict[Hashable, Any] = {}
    for line, cell, shade in zip(parts.body.lines, cells, shades, strict=True):
        if not shade:
            raise source.error(f"expected a vertex and a color, not {excerpt(cell)} alone", line)
        if (name := _spelling(cell, known, source.is_workbook)) is None:
            padded = [name for name in known if cell and name.lstrip("0") == cell]
            hint = f"; a spreadsheet may have dropped the zeros of {padded[0]!r}" if padded else ""
            raise ColoringError(f"line {line}: the graph has no vertex {cell!r}{hint}")
        if known[name] in colors:
            raise source.error(f"vertex {cell!r} is listed twice", line)
        colors[known[name]] = shade if (value := number(tidy(shade))) is None else value
    words = [i for i, color in enumerate(colors.values()) if isinstance(color, str)]
    if 0 < len(words) < len(colors):
        message = f"the color {excerpt(shades[words[0]])} is not a number, as others are"
        raise source.error(message, parts.body.lines[words[0]])
    return colors


def _named(cells: list[str]) -> list[int] | None:
    found = [matching(cells, *names) for names in _ROLES.values()]
    return [choices[0][0] for choices in found] if all(found) else None


def _spelling(cell: str, known: dict[str, Hashable], is_workbook: bool) -> str | None:
    """Return the label that a cell stands for. Only CSV adds an apostrophe to a label."""
    spellings = [cell if is_workbook else unguarded(cell), cell, cell.removeprefix("'")]
    spellings.append(cell if (value := whole_number(cell)) is None else str(value))
    return next(filter(known.__contains__, spellings), None)


def _from_results(source: Source, problem: Problem, index: int | None) -> Coloring:
    """Return the result of that index, or else the last of the cheapest."""
    results: list[tuple[int, list[int]]] = []
    for line, text in source.lines():
        if _HEADING.match(text):
            results.append((line, []))
        elif not _COLORS.fullmatch(text) or (text.strip() and not results):
            raise source.error(f"expected 'CLRS' or colors, not {excerpt(text)}", line)
        elif results:
            results[-1][1].extend(map(int, text.split()))
    if index is not None:
        results = [results[whole("index", index, -len(results), len(results) - 1)]]
    graph, colorings, faults = problem.graph, [], []
    for line, colors in results:
        try:
            if 0 in colors[: graph.n]:
                raise ColoringError(f"vertex {graph.labels[colors.index(0)]!r} has no color")
            colorings.append(problem.verified(np.array(colors, np.int64) - 1))
        except ColoringError as error:
            faults.append(f"line {line}: {error}")
    if not colorings:
        raise ColoringError(faults[-1])
    if faults:
        warn(f"{source.path}: passed over {len(faults)} of {len(results)} results; {faults[0]}")
    return min(reversed(colorings), key=lambda coloring: cost_of(problem, coloring))


def _lock_of(path: PathLike) -> Any:
    """Return the lock under which processes take turns to add to a file."""
    import filelock

    target = writable(path)
    return filelock.FileLock(target.with_name(f".{target.name}.lock"))


def _add_result(coloring: Coloring, path: PathLike, program: str, seconds: float) -> None:
    """Add a result to those in the file, as Culberson's programs do."""
    has_content = Path(path).expanduser().is_file() and Source(path).content.strip()
    earlier = Source(path).text.rstrip() if has_content else ""
    if earlier and not _HEADING.match(earlier):
        raise FormatError(f"cannot add a result to {path}: it holds something else")
    # His programs read a heading into 80 characters.
    heading = f"CLRS {coloring.k} FROM {program[:30]} cpu = {seconds:5.2f} pid = {os.getpid()}"
    lines = [earlier, heading] if earlier else [heading]
    colors = (coloring.colors + 1).tolist()
    for start in range(0, len(colors), _COLORS_PER_LINE):
        lines.append("".join(f"{color:3} " for color in colors[start : start + _COLORS_PER_LINE]))
    with atomic(path) as scratch:
        scratch.write_bytes("".join(line + "\n" for line in lines).encode())
