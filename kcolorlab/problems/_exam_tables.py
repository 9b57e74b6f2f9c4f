"""The tables that may come with enrollments: levels of severity, and an earlier timetable."""

import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from kcolorlab._files import PathLike
from kcolorlab.graph import Graph
from kcolorlab.io.cells import whole_number
from kcolorlab.io.header import find_header, named_columns
from kcolorlab.io.readings import Reading, settle
from kcolorlab.io.tables import Row, Table, splits_of
from kcolorlab.io.text import FormatError, excerpt, line_error, read_bytes
from kcolorlab.problems._inputs import colors_by_label

_LEVEL = {"level", "severity", "priority"}


def read_previous(graph: Graph, previous: Any, slots: Sequence[Hashable] | None) -> dict[Any, Any]:
    """Return an earlier timetable as a dict. A file is one that `Timetable.save` wrote."""
    if hasattr(previous, "columns"):
        if not {"course", "slot"} <= set(previous.columns):
            raise ValueError("previous needs the columns 'course' and 'slot'")
        previous = dict(zip(previous["course"], previous["slot"], strict=True))
    if not isinstance(previous, str | os.PathLike):
        return colors_by_label(graph, previous)
    parts = find_header(
        next(splits_of(read_bytes(previous), str(previous))(None)), _course_and_slot
    )
    if not (columns := _course_and_slot(parts.names)):
        raise FormatError(f"{previous} needs a header with the columns 'course' and 'slot'")
    courses, known = _by_text(graph.labels), _by_text(slots or ())
    old, words = dict[Hashable, Hashable](), []
    for row in parts.without_total().body:
        name, text = _cells(row, columns)
        if not name or not text:  # A course without a slot is placed as a new one is.
            continue
        slot = known.get(text, text if (count := whole_number(text)) is None else count)
        if old.setdefault(courses.get(name, name), slot) != slot:
            raise line_error(previous, row.line, f"{excerpt(name)} has a second slot")
        if isinstance(slot, str):
            words.append((row.line, slot))
    if slots is None and words and any(isinstance(slot, int) for slot in old.values()):
        line, word = words[0]
        message = f"the slot {excerpt(word)} is not a number, as others are"
        raise line_error(previous, line, f"{message}; if it is right, name all in slots= (--slots)")
    return old


def read_severities(graph: Graph, severity: Any, encoding: str | None) -> Iterable[Sequence[Any]]:
    """Return rows of two courses and a level."""
    if isinstance(severity, str | os.PathLike):
        return _severities_in(severity, _by_text(graph.labels), encoding)
    if hasattr(severity, "columns"):
        triples = list(severity.itertuples(index=False))
    elif hasattr(severity, "items"):
        triples = [(*pair, n) if isinstance(pair, tuple) else () for pair, n in severity.items()]
    else:
        triples = list(severity)
    if any(not isinstance(triple, tuple | list) or len(triple) != 3 for triple in triples):
        raise ValueError("severity must give two courses and a level, as in {('art', 'math'): 3}")
    return triples


def _severities_in(
    path: PathLike, courses: dict[str, Hashable], encoding: str | None
) -> Iterable[Sequence[Any]]:
    def read(table: Table) -> list[Reading]:
        # A row that names a course is data, even if its level is a word.
        header = (
            None if courses.keys().isdisjoint(table.head[0].cells if len(table) else ()) else False
        )
        parts = find_header(table, _level_column, header).without_total()
        body, named = parts.body, _level_column(parts.names)
        known = {i: body.where(body.column(i), courses.__contains__).sum() for i in body.columns}
        ends = sorted(sorted(known.keys() - {*named}, key=lambda i: -known[i])[:2])
        levels = named or [i for i in known if i > ends[-1]] or [*known.keys() - {*ends}]
        columns = [*ends, *levels, *[body.cells.shape[1]] * 2][:3]
        reading = Reading("severities", parts, np.column_stack([*map(body.column, columns)]))
        for row, (one, other, level) in enumerate(map(body.texts, reading.pairs)):
            if (whole_number(level) or 0) < 1:
                reading.fault(f"expected two courses and a level from 1 up, not {level!r}", row)
            for name in (name for name in (one, other) if name not in courses):
                reading.fault(f"there is no course {excerpt(name)}", row)
        return [reading]

    reading = settle(splits_of(read_bytes(path), str(path), encoding=encoding), read, {})
    for one, other, level in map(reading.parts.body.texts, reading.pairs):
        yield courses[one], courses[other], whole_number(level)


def _level_column(cells: list[str]) -> list[int]:
    return [i for i, cell in enumerate(cells) if cell.lower() in _LEVEL and len(cells) > 2][:1]


def _course_and_slot(cells: list[str]) -> list[int] | None:
    return named_columns(("course", "slot"), cells)


def _cells(row: Row, columns: list[int]) -> list[str]:
    return ["".join(row.cells[column : column + 1]) for column in columns]


def _by_text(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """A file may have an apostrophe before a name, or a spreadsheet may have made 007 a 7."""
    unpadded = {str(name).lstrip("0"): name for name in names if str(name).isdecimal()}
    unpadded.pop("", None)
    return unpadded | {f"{mark}{name}": name for mark in ("'", "") for name in names}
