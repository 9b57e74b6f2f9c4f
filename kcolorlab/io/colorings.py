"""Coloring files: CSV or Excel by label, JSON, and Culberson's `.res`."""

import functools
import json
import os
import re
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kcolorlab.core.cells import number, whole_number
from kcolorlab.core.checks import warn, whole
from kcolorlab.core.coloring import Coloring, ColoringError
from kcolorlab.core.files import PathLike, atomic, writable
from kcolorlab.core.problem import Problem, as_problem, cost_of
from kcolorlab.io.roles import records
from kcolorlab.io.source import FormatError, Source, excerpt
from kcolorlab.io.spreadsheets import unguarded, write_table

JSON_FORMAT, JSON_VERSION = "kcolorlab-coloring", 1
_FIELDS = {"vertex": "node|label|name|id", "color": "colour|class|slot|group"}
_ONE_A_LINE = re.compile(r"(?:\s*+[0-9]{1,10}+[ \t]*+(?:\n|\Z))++\s*")
_AS_WRITTEN = re.compile(r"vertex,color\n(?:[^,\n]*+,[0-9]{1,9}+\n)++")
_HEADING = re.compile(r"\s*+CLRS\s++[0-9]", re.IGNORECASE)
_COLORS = re.compile(r"(?:\s*+[0-9]{1,10}+(?![0-9]))*+\s*+")
_COLORS_PER_LINE = 20


def write_coloring(coloring: Any, path: PathLike) -> None:
    """Write a coloring or a result, as the suffix says: `.json`, `.xlsx`, `.res`, or else CSV.

    A `.res` file keeps its earlier results, as it does under Culberson's programs.
    """
    result, coloring = coloring, getattr(coloring, "coloring", coloring)
    if not isinstance(coloring, Coloring):
        raise TypeError(f"expected a Result or a kc.Coloring(graph, colors), not {type(coloring)}")
    suffix = Path(path).suffix.lower()
    if suffix == ".res":
        import filelock

        algorithm = getattr(getattr(result, "algorithm", None), "name", "")
        program = f"KCOLORLAB {algorithm.upper()}".strip()
        target = writable(path)  # Processes take turns to add to it.
        with filelock.FileLock(target.with_name(f".{target.name}.lock")):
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
        if _AS_WRITTEN.fullmatch(text):  # Much the faster way, if the rows are still in order.
            cells = text.replace("\n", ",").split(",")
            if cells[2:-1:2] == [*map(str, problem.graph.labels)]:
                return problem.verified(np.fromstring(" ".join(cells[3::2]), np.int64, sep=" "))
        reader = _from_json if re.match(r"\s*[{\[]", text) else _from_table
        return problem.verified(reader(source, _by_text(problem.graph.labels)))
    except ColoringError as error:
        raise ColoringError(f"{source.path}: {error}") from None


def _by_text(labels: Sequence[Hashable]) -> dict[str, Hashable]:
    found = {str(label).replace("\r\n", "\n").replace("\r", "\n"): label for label in labels}
    for label in {*labels} - {*found.values()} if len(found) < len(labels) else ():
        raise ValueError(f"the label {label!r} and another are the same as text")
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
    if not source.is_workbook and _ONE_A_LINE.fullmatch(source.text):
        return [*map(int, source.text.split())]  # One color a line, by vertex.
    colors: dict[Hashable, Any] = {}
    rows, number_in = list(records(source, _FIELDS, known)), functools.cache(number)
    are_numbers = any(number_in(shade.strip()) is not None for _, _, shade in rows)
    for line, cell, shade in rows:
        if not shade:
            raise source.error(f"expected a vertex and a color, not {excerpt(cell)} alone", line)
        name = unguarded(cell) if cell.startswith("'") and not source.is_workbook else cell
        vertex = known[name if name in known else _respelled(cell, known, line)]
        if vertex in colors:
            raise source.error(f"vertex {cell!r} is listed twice", line)
        colors[vertex] = number_in(shade.strip()) if are_numbers else shade
        if colors[vertex] is None:
            raise source.error(f"the color {excerpt(shade)} is not a number, as others are", line)
    return colors


def _respelled(cell: str, known: dict[str, Hashable], line: int) -> str:
    """Return the label that a spreadsheet has turned into this cell."""
    for name in (cell, cell.removeprefix("'"), str(whole_number(cell) or cell.removesuffix(".0"))):
        if name in known:
            return name
    padded = [name for name in known if cell and name.lstrip("0") == cell]
    hint = f"; a spreadsheet may have dropped the zeros of {padded[0]!r}" if padded else ""
    raise ColoringError(f"line {line}: the graph has no vertex {cell!r}{hint}")


def _from_results(source: Source, problem: Problem, index: int | None) -> Coloring:
    """Return the result of that index, or else the last of the cheapest."""
    results: list[tuple[int, list[int]]] = []
    for line, text in source.lines():
        if _HEADING.match(text):
            results.append((line, []))
        elif not _COLORS.fullmatch(text):
            raise source.error(f"expected 'CLRS' or colors, not {excerpt(text)}", line)
        elif results:
            results[-1][1].extend(map(int, text.split()))
    if index is not None:
        results = [results[whole("index", index, -len(results), len(results) - 1)]]
    colorings, faults = [], []
    for line, colors in results:
        try:
            colorings.append(problem.verified(np.array(colors, np.int64) - 1))
        except ColoringError as error:
            faults.append(f"line {line}: {error}")
    if not colorings:
        raise ColoringError(faults[-1])
    if faults:
        warn(f"{source.path}: passed over {len(faults)} of {len(results)} results; {faults[0]}")
    return min(reversed(colorings), key=lambda coloring: cost_of(problem, coloring))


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
