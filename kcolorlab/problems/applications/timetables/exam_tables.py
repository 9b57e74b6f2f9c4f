"""The tables that may come with enrollments: levels of severity, and an earlier timetable."""

import functools
import json
import os
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import scipy.sparse

from kcolorlab import Graph
from kcolorlab.core import PathLike, whole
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
from kcolorlab.kit import NEVER
from kcolorlab.problems.inputs import colors_by_label, is_whole, palette_of

ALL_SLOTS = "all slots"  # The column that makes a saved timetable one of version 2.
MOST_SLOTS = 10_000
_LEVEL = "level|severity|priority"
_REMEDY = "name all the slots in slots= (--slots)"

Previous = tuple[dict[Hashable, Any], list[Any]]  # Each course's slot, and all slots in order.


def read_previous(graph: Graph, previous: Any, slots: Sequence[Hashable] | None) -> Previous:
    """Read a `Timetable`, its frame, its file, or a dict. `slots` are those of the new one."""
    if isinstance(previous, str | os.PathLike):
        return _previous_in(previous, graph, slots)
    listed = list(getattr(previous, "palette", []))
    if hasattr(previous, "columns"):
        if not {"course", "slot"} <= set(previous.columns):
            raise ValueError("previous needs the columns 'course' and 'slot'")
        listed = previous.attrs.get(ALL_SLOTS, [])
        previous = dict(zip(previous["course"], previous["slot"], strict=True))
    old = colors_by_label(graph, previous, slots or listed)
    return old, listed if set(old.values()) <= set(listed) else _implied_slots(old.values())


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
                raise source.error(f"its list of slots is lost; {_REMEDY}") from None
    courses, known = _by_text(graph.labels), _by_text(listed) | _by_text(slots or ())
    old, strays = dict[Hashable, Hashable](), []
    names, texts = (body.texts(body.column(column)) for column in columns)
    for line, name, text in zip(body.lines, names, texts, strict=True):
        if not name or not text:  # A course without a slot is placed as a new one is.
            continue
        slot = known.get(text, text if (count := whole_number(text)) is None else count)
        if old.setdefault(courses.get(name, name), slot) != slot:
            raise source.error(f"{excerpt(name)} has a second slot", line)
        if text not in known and (listed or isinstance(slot, str)):
            strays.append((line, text))
    if slots is None and strays and (listed or int in map(type, old.values())):
        line, text = strays[0]
        fault = f"is not among {ALL_SLOTS}" if listed else "is not a number, as others are"
        raise source.error(f"the slot {excerpt(text)} {fault}; if it is right, {_REMEDY}", line)
    return old, listed or _implied_slots(old.values())


def _implied_slots(used: Collection[Any]) -> list[Any]:
    """Return the slots of a timetable that has no list of them. Only a count has gaps to fill."""
    named = list(dict.fromkeys(used))
    if not named or not all(map(is_whole, named)):
        return named
    named = sorted(map(int, named))
    is_count = (named[0] <= 1 or len(named) == 1) and named[-1] <= MOST_SLOTS
    return list(range(min(named[0], 1), named[-1] + 1)) if is_count else named


def read_severities(courses: Sequence[Hashable], severity: Any, encoding: str | None) -> Any:
    """Return the level of each listed pair of courses, as a sparse upper triangle."""
    if isinstance(severity, str | os.PathLike):
        severity = _severities_in(Source(severity, encoding=encoding), _by_text(courses))
    elif hasattr(severity, "columns"):
        severity = severity.itertuples(index=False)
    elif hasattr(severity, "items"):
        severity = [(*pair, n) if isinstance(pair, tuple) else () for pair, n in severity.items()]
    numbers = {course: number for number, course in enumerate(courses)}
    levels = scipy.sparse.dok_array((len(courses),) * 2, dtype="int64")
    for row in severity:
        is_triple = isinstance(row, tuple | list) and len(row) == 3
        if not is_triple or len(numbers.keys() & row[:2]) < 2:
            example = "as in {('art', 'math'): 3}"
            raise ValueError(f"severity needs two of the courses and a level, {example}: {row!r}")
        pair = tuple(sorted((numbers[row[0]], numbers[row[1]])))
        levels[pair] = max(whole("a level of severity", row[2], 1, NEVER), levels[pair])
    return levels.tocsr()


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
