"""The tables that may come with enrollments: levels of severity, and an earlier timetable."""

import functools
import json
import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from kcolorlab import Graph
from kcolorlab.core import PathLike
from kcolorlab.io import (
    Source,
    end_choices,
    excerpt,
    find_header,
    is_total,
    matching,
    named_columns,
    table_in,
    tidy,
    whole_number,
)
from kcolorlab.problems.applications.timetables.schedule import ALL_SLOTS, Timetable, implied_slots
from kcolorlab.problems.inputs import colors_by_label, palette_of

_LEVEL = "level|severity|priority"


class Previous(NamedTuple):
    """An earlier timetable."""

    by_course: dict[Hashable, Any]
    slots: list[Any]  # In order of time, the empty ones too.


def read_previous(graph: Graph, previous: Any, slots: Sequence[Hashable] | None) -> Previous:
    """Read a `Timetable`, its frame, its file, or a dict. `slots` are those of the new one."""
    if isinstance(previous, str | os.PathLike):
        return _previous_in(previous, graph, slots)
    listed = list(previous.palette) if isinstance(previous, Timetable) else []
    if hasattr(previous, "columns"):
        if not {"course", "slot"} <= set(previous.columns):
            raise ValueError("previous needs the columns 'course' and 'slot'")
        listed = previous.attrs.get(ALL_SLOTS, [])
        previous = dict(zip(previous["course"], previous["slot"], strict=True))
    old = colors_by_label(graph, previous, slots or listed)
    return Previous(
        old, listed if set(old.values()) <= set(listed) else implied_slots(old.values())
    )


def _previous_in(previous: PathLike, graph: Graph, slots: Sequence[Hashable] | None) -> Previous:
    source, named = Source(previous), functools.partial(named_columns, ("course", "slot"))
    parts = find_header(table_in(source), named)
    if not any(is_total(str(course)) for course in graph.labels):
        parts = parts.without_total()
    if not (columns := named(parts.names)):
        raise source.error("needs a header with the columns 'course' and 'slot'")
    body, listed = parts.body, []
    for column in (i for i, name in enumerate(parts.names) if name == ALL_SLOTS):
        try:
            listed = palette_of(list(json.loads(max(body.texts(body.column(column)), key=len))))
        except (TypeError, ValueError):
            if slots is None:
                message = f"its list of {ALL_SLOTS} is lost; name them in slots= (--slots)"
                raise source.error(message) from None
    courses, known = _by_text(graph.labels), _by_text(listed) | _by_text(slots or ())
    old, words = dict[Hashable, Hashable](), []
    names, texts = (body.texts(body.column(column)) for column in columns)
    for line, name, text in zip(body.lines, names, texts, strict=True):
        if not name or not text:  # A course without a slot is placed as a new one is.
            continue
        slot = known.get(text, text if (count := whole_number(text)) is None else count)
        if old.setdefault(courses.get(name, name), slot) != slot:
            raise source.error(f"{excerpt(name)} has a second slot", line)
        if listed and text not in known and slots is None:
            message = f"the slot {excerpt(text)} is not among {ALL_SLOTS}"
            raise source.error(f"{message}; if it is right, name all in slots= (--slots)", line)
        if isinstance(slot, str) and not listed:
            words.append((line, slot))
    if slots is None and words and any(isinstance(slot, int) for slot in old.values()):
        line, word = words[0]
        message = f"the slot {excerpt(word)} is not a number, as others are"
        raise source.error(f"{message}; if it is right, name all in slots= (--slots)", line)
    return Previous(old, listed or implied_slots(old.values()))


def read_severities(graph: Graph, severity: Any, encoding: str | None) -> Iterable[Sequence[Any]]:
    """Return rows of two courses and a level."""
    if isinstance(severity, str | os.PathLike):
        return _severities_in(Source(severity, encoding=encoding), _by_text(graph.labels))
    if hasattr(severity, "columns"):
        triples = list(severity.itertuples(index=False))
    elif hasattr(severity, "items"):
        triples = [(*pair, n) if isinstance(pair, tuple) else () for pair, n in severity.items()]
    else:
        triples = list(severity)
    if any(not isinstance(triple, tuple | list) or len(triple) != 3 for triple in triples):
        raise ValueError("severity must give two courses and a level, as in {('art', 'math'): 3}")
    return triples


def _severities_in(source: Source, courses: dict[str, Hashable]) -> Iterable[Sequence[Any]]:
    table = table_in(source)
    # A row that names a course is data, even if its level is a word.
    is_data = len(table) and courses.keys() & table.head[0].cells
    parts = find_header(table, _level_column, False if is_data else None).without_total()
    body, columns = parts.body, [*parts.body.columns, *[table.cells.shape[1]] * 2][:3]
    if len(body.columns) > 3 or _level_column(parts.names):
        advice = "call the columns 'course 1', 'course 2' and 'level'"
        columns = parts.role("the two courses", end_choices(parts), advice)[:2]
        columns += parts.role("the level", matching(parts.names, _LEVEL), advice)
    cells = (body.texts(body.column(column)) for column in columns)
    for line, one, other, level in zip(body.lines, *cells, strict=True):
        if (whole_number(level) or 0) < 1:
            raise source.error(f"expected two courses and a level from 1 up, not {level!r}", line)
        for name in (name for name in (one, other) if name not in courses):
            raise source.error(f"there is no course {excerpt(name)}", line)
        yield courses[one], courses[other], whole_number(level)


def _level_column(cells: list[str]) -> list[int]:
    return [i for (i,) in matching(cells, _LEVEL) if len(cells) > 2]


def _by_text(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """A file may have an apostrophe before a name, or a spreadsheet may have made 007 a 7."""
    unpadded = {str(name).lstrip("0"): name for name in names if str(name).isdecimal()}
    unpadded.pop("", None)
    tidied = {tidy(str(name)): name for name in names}
    return unpadded | tidied | {f"{mark}{name}": name for mark in ("'", "") for name in names}
