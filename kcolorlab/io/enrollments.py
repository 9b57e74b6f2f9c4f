"""The enrollments in a table: a row for each of them, each student or each course, or a grid."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from kcolorlab.core.cells import MAYBE_BLANK, cutter, is_placeholder, is_total, kind_of, tick, tidy
from kcolorlab.core.edge_tables import KEY, STATUS, words_of
from kcolorlab.core.other_meanings import is_missing
from kcolorlab.io import enrollment_roles as by_header
from kcolorlab.io import toronto
from kcolorlab.io.enrollment_roles import ADVICE, COURSE, STUDENT
from kcolorlab.io.graphs import FORMATS, format_of
from kcolorlab.io.header import below, below_header, check_top, without_total
from kcolorlab.io.labels import checked_words
from kcolorlab.io.roles import doubt_of_rows, named, picked
from kcolorlab.io.source import Source, say
from kcolorlab.io.tables import Table, count, count_pairs, table_in
from kcolorlab.io.toronto import Enrollments
from kcolorlab.kernels.primitives.arrays import Array

_SCORE = re.compile(r"(0|[1-9][0-9]{0,2})([.,][0-9]+)? ?%?|[A-F][-+]?|(?i:pass|fail)")


def enrollments_in(given: Any, **options: Any) -> Enrollments:
    """Read a Toronto file, a table's file or a DataFrame, with the options of `timetable`."""
    if hasattr(given, "columns"):
        table, objects = _of_frame(Source("the table", b"", **options | {"header": True}), given)
    else:
        source = Source(given, **options)
        has_columns = any(options.get(name) for name in ("student", "course", "where"))
        if not has_columns and format_of(source) is FORMATS["toronto"]:
            return toronto.enrollments_in(source)
        table, objects = table_in(source), {}
    who, codes, read_as = _grid(table) or _listed(table)
    courses, sat = np.unique(codes, return_inverse=True)
    exams = [objects.get(name, name) for name in table.texts(courses)]
    return Enrollments.of(exams, who[who >= 0], sat[who >= 0], read_as)


def _of_frame(source: Source, frame: Any) -> tuple[Table, dict[str, Any]]:
    """Return a DataFrame as a table, and by their text those cells that are none."""
    is_plain = frame.index.name is None and frame.index.dtype.kind in "iu" and frame.index.is_unique
    frame, objects = (frame if is_plain else frame.reset_index()).convert_dtypes(), {}

    def text(cell: Any) -> str:
        if isinstance(cell, str):
            return cell
        if isinstance(cell, Iterable) and not isinstance(cell, tuple):
            return "".join(f"{text(item)}\n" for item in cell if not is_missing(item))
        objects[tidy(str(cell))] = cell
        return str(cell)

    cells = (map(text, c.astype(object).to_numpy(na_value="")) for _, c in frame.items())
    rows = [[*map(text, frame.columns)], *zip(*cells, strict=True)]
    return Table.of(source, enumerate(rows)), objects


def _listed(table: Table) -> tuple[Array, Array, str]:
    """Return the student's number and the course's cell of each. Student -1 only names a course."""
    student, course, header = map(table.option, ("student", "course", "header"))
    given = by_header.given_names(table, "student") + by_header.given_names(table, "course")
    is_joined = isinstance(course, str) and len(by_header.given_names(table, "course")) > 1
    table = without_total(below_header(table, by_header.usual_header, header, given))
    students, courses = by_header.roles(table)
    used, keys = students + courses, by_header.keys_of(table, students)
    if is_listing := by_header.is_listing(table, students, courses):
        used += [i for i in table.others(used) if i >= len(table.names) == students[-1] + 1]
        rows, who = _split(table, [i for i in used if i not in courses], np.arange(len(table)) + 1)
        codes = table.column(courses[0])[rows]
    else:
        if is_joined:  # A department and a number make one name.
            parts = zip(*(table.texts(table.column(i)) for i in courses), strict=True)
            rows, codes = np.arange(len(table)), np.array([table.codes[" ".join(p)] for p in parts])
        else:
            rows, codes = _split(table, courses, keys)
        _check_courses(table, students, courses, rows, codes)
        if not (who := keys[rows]).all():
            raise table.refusal_of(table.codes.texts[codes[0]], "has no student")
    belongs, counts = picked(table, used + by_header.names_and_keys(table.names))
    is_kept = (codes > 0) & ~table.where(codes, is_placeholder) & belongs[rows]
    rows, who, codes = rows[is_kept], who[is_kept], codes[is_kept]
    if not counts[rows].any():
        raise table.refusal("there is no student with a course")
    checked_words(table, codes, "courses", None if course else say(course=...))
    if len(students) == 1 or is_listing:
        checked_words(table, who, "students", None if student else say(student=...))
    check_top(table, table[:1].items(used)[1], table[1:].items(used)[1])
    if count_pairs(who, codes) == count(who) and belongs.all():
        _check_no_clash(table, students, codes)
    what = f"students in column {table.shown(students)}" if students else "a student in each row"
    what = f"enrollments, {what} and courses in {table.shown(courses)}"
    return np.where(counts[rows], who, -1), codes, table.account(what, used)


def _split(table: Table, listing: list[int], owners: Array) -> tuple[Array, Array]:
    """Return the row and the cell of each name, where a cell may list several."""
    rows, codes = table.items(listing)
    gap, cut = cutter(cells := table.values(codes))
    uses = Counter(part for cell in cells for part in {*cut(cell)})
    recurring = [c for c in cells if gap and gap in c and any(uses[part] > 1 for part in cut(c))]
    one_each = count(owners[rows] + 1) / max(count_pairs(owners[rows], codes), 1) if gap else 1
    is_list = one_each == 1 or (gap == "\n" and not table.text)
    if gap == " ":
        kinds = {kind_of(part) for part in uses if not is_placeholder(part)}
        is_list = kinds in ({"code"}, {"number"}, {"letter"}) and one_each > 0.5
    elif recurring and not is_list:
        is_list = gap != "," or bool(re.search(r"(?i)(?<!s)s\b|list", table.title(listing[0])))
        has_names = any(not {*cut(cell)}.isdisjoint(cells) for cell in recurring[:100])
        if not is_list and (has_names or (one_each > 0.5 and not table.option("course"))):
            sign = "may be one course or several; if several, put ; between them"
            raise table.refusal_of(
                recurring[0], sign, f"if one, {say(course=...)}" * (not has_names)
            )
    return table.split(rows, codes, cut) if is_list else (rows, codes)


def _check_courses(
    table: Table, students: list[int], courses: list[int], rows: Array, codes: Array
) -> None:
    """Refuse blanks that may be merged cells, and a series of columns with scores or with NA."""
    first, if_courses = table.column(courses[0]), say(course=...)
    if len(courses) == 1 and students and not first.all() and courses[0] < students[0]:
        cause = "a course is blank; if it is the one above, fill it in, and if none, write -"
        raise table.refusal(cause, line=table.lines[first.argmin()])
    if len(courses) == 1 or table.option("course") or not table.title(courses[1]):
        return
    for name in sorted(MAYBE_BLANK.intersection(table.values(codes)) - {*table.values(first)}):
        sign = "may stand for no course; if so, delete it"
        raise table.refusal_of(name, sign, f"if it is a course, {if_courses}")
    is_score = table.where(codes, _SCORE.fullmatch)
    is_chosen = words_of(table.title(courses[0])) & {"course", "option", "choice", "elective"}
    has_repeats = count_pairs(rows[is_score], codes[is_score]) < is_score.sum()
    has_scores = is_score.sum() > 0.7 * np.sum(~table.where(codes, is_placeholder))
    if has_scores and (has_repeats or not is_chosen):
        cause = f"{table.shown(courses)} may hold scores"
        raise table.refusal(cause, f"if they hold courses, {if_courses}")


def _check_no_clash(table: Table, students: list[int], codes: Array) -> None:
    """That no student has two courses is a sign of a list that was not cut, or a wrong column."""
    lists = [re.split(r"\s*[\s/+&]\s*", name) for name in table.values(codes)]
    firsts = {each[0] for each in lists}
    for each in (each for each in lists if firsts & {*each[1:]}):
        raise table.refusal_of(each[0], "may start a list of courses; if so, put commas in it")
    # A plain header is enough, unless a cell may list several.
    people = table.values(table.items(students)[1])
    is_plural = re.search(r"(?i)(course|exam|subject|module)s", str(table.names))
    may_list = is_plural or re.search("[,;|]", "".join(people))
    is_plain = words_of(" ".join(map(table.title, students))) & STUDENT and not may_list
    if not (is_plain or (table.option("student") and table.option("course"))):
        cause = "no student has two courses; a cell may list several, or a column be the wrong one"
        raise table.refusal(cause, f"if none clash, {ADVICE}")
    table.source.warn("has no student with two courses, so none clash")


def _grid(table: Table) -> tuple[Array, Array, str] | None:
    """Read a grid of marks, with a course heading each column, or else each row."""
    student, course, header = map(table.option, ("student", "course", "header"))
    if header is False or (student and course) or not any(map(tick, chain(*table.head))):
        return None
    margin, width = table.others()[0], table.widths.max()
    tops = (
        i for i, row in enumerate(table.head[:-1]) if all(row[margin + 1 :]) and len(row) == width
    )
    if (top := next(tops, None)) is None or None not in map(tick, table.head[top][margin + 1 :]):
        return None
    table = without_total(below(table, top, True))
    names, cells = table.names, table.cells.tocoo()
    is_stray = table.where(cells.data, lambda cell: tick(cell) is None)
    is_yes = table.where(cells.data, tick)
    yeses, strays = (np.bincount(cells.col[each], minlength=width) for each in (is_yes, is_stray))
    titled = [i for i, name in enumerate(names) if name and not is_total(name)]
    # A mistyped cell does not hide a course: it is reported with its line.
    marked = [i for i in titled if strays[i] <= (i > margin) * min(yeses[i], (len(table) - 1) // 2)]
    left = names[: marked[0]] if marked else names
    is_listed = len(by_header.usual_header(names)) == 2 or by_header.usual_header(left)
    if is_listed or len(marked) < max(2, (width - margin) / 2):
        return None
    inside = [i for i in titled if marked[0] <= i <= marked[-1]]
    for i in np.flatnonzero(is_stray & np.isin(cells.col, inside)):
        if by_header.usual_header(names):  # Some courses are called 0 and 1.
            return None
        cause = f"expected a mark such as x, 1 or 0 under {names[cells.col[i]]!r}"
        raise table.refusal(cause, "delete it if it is no course", line=table.lines[cells.row[i]])
    heads = np.array([table.codes[name] for name in names])
    if {*table.column(margin)} == {*heads[marked]} and not table.is_numeric(margin):
        raise table.source.error("is a matrix of conflicts; color it with kc.solve")
    words = words_of(" ".join(left))
    is_turned = course is not None or bool(words & COURSE and not words & STUDENT)
    if words and not (is_turned or student or words & (STUDENT | KEY | {"name"})):
        advice = f"if they are students, {say(student=...)}; if courses, {say(course=...)}"
        raise table.refusal("no header says what the rows of this grid are", advice)
    key = margin if course is None else named(table, *by_header.given_names(table, "course"))[0]
    for column in marked if table.option("where") is None else ():
        if STATUS.fullmatch(names[column]):
            raise doubt_of_rows(table, column)
    marked = sorted({*marked}.difference(named(table, *table.option("where") or ())))
    used = [key, *marked, *(i for i, name in enumerate(names) if is_total(name))]
    is_yes &= np.isin(cells.col, marked) & picked(table, used)[1][cells.row]
    rows, columns = cells.row[is_yes], cells.col[is_yes]
    who, codes = (columns, table.column(key)[rows]) if is_turned else (rows, heads[columns])
    checked_words(table, codes, "courses", None)
    what = f"a grid of marks, with a {'row' if is_turned else 'column'} for each course"
    return (who, codes, table.account(what, used)) if len(who) else None
