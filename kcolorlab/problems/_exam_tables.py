"""The tables that may come with enrollments: levels of severity, and an earlier timetable."""

import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from kcolorlab._files import PathLike
from kcolorlab.graph import Graph
from kcolorlab.io.cells import is_total, whole_number
from kcolorlab.io.tables import Row, read_table
from kcolorlab.io.text import FormatError, excerpt, line_error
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
    rows = _rows(previous)
    top = next((i for i, row in enumerate(rows) if {"course", "slot"} <= {*_names(row)}), None)
    if top is None:
        raise FormatError(f"{previous} needs a header with the columns 'course' and 'slot'")
    columns = [_names(rows[top]).index(name) for name in ("course", "slot")]
    courses, known = _by_text(graph.labels), _by_text(slots or ())
    old, words = dict[Hashable, Hashable](), []
    for row in rows[top + 1 :]:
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
    rows = _rows(path, encoding)

    def is_data(row: Row) -> bool:
        has_level = any(whole_number(cell) is not None for cell in row.cells[2:3])
        return has_level or (len(row.cells) > 1 and not courses.keys().isdisjoint(row.cells))

    if (first := next((i for i, row in enumerate(rows) if is_data(row)), None)) is None:
        raise FormatError(f"{path} has no row of two courses and a level")
    columns = [0, 1, 2]
    for names in map(_names, rows[:first]):
        levels = [i for i, name in enumerate(names) if name in _LEVEL]
        others = [i for i, name in enumerate(names) if name and i not in levels]
        if levels and len(others) > 1:
            columns = [*others[:2], levels[0]]
    for row in rows[first:]:
        one, other, text = _cells(row, columns)
        if (level := whole_number(text) or 0) < 1:
            found = excerpt(", ".join(row.cells))
            message = f"expected two courses and a level from 1 up, not {found}"
            raise line_error(path, row.line, message)
        for name in (name for name in (one, other) if name not in courses):
            raise line_error(path, row.line, f"there is no course {excerpt(name)}")
        yield courses[one], courses[other], level


def _rows(path: PathLike, encoding: str | None = None) -> list[Row]:
    rows = read_table(path, encoding=encoding)
    return rows[:-1] if rows and is_total(rows[-1].cells[0]) else rows


def _names(row: Row) -> list[str]:
    return [cell.lower() for cell in row.cells]


def _cells(row: Row, columns: list[int]) -> list[str]:
    return ["".join(row.cells[column : column + 1]) for column in columns]


def _by_text(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """A file may have an apostrophe before a name, or a spreadsheet may have made 007 a 7."""
    unpadded = {str(name).lstrip("0"): name for name in names if str(name).isdecimal()}
    unpadded.pop("", None)
    return unpadded | {f"{mark}{name}": name for mark in ("'", "") for name in names}
