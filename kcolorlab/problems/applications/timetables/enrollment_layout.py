"""The enrollments in a table: a row for each of them, each student or each course, or a grid."""

import re
from collections import Counter

import numpy as np

from kcolorlab.io import (
    KEY,
    MAYBE_NOTHING,
    ORDINARY,
    TITLE_ROWS,
    Columns,
    Pairs,
    Table,
    about,
    check_top,
    checked_words,
    count,
    count_pairs,
    cutter,
    excerpt,
    find_header,
    is_placeholder,
    is_total,
    kind_of,
    mark,
    number,
    paired,
    say,
    words_of,
)
from kcolorlab.kit import Array
from kcolorlab.problems.applications.timetables import enrollment_roles as by_header
from kcolorlab.problems.applications.timetables.enrollment_roles import ADVICE, COURSE, STUDENT


def read(table: Table, header: bool | None) -> Pairs:
    """Return pairs of a student's number and a course's cell. Student -1 only names a course."""
    student, course = map(table.source.options.get, ("student", "course"))
    if None in (student, course) and header is not False and (grid := _grid(table)):
        return grid
    given = by_header.given_names(None if student == "row" else student)
    given += by_header.given_names(course)
    columns = find_header(table, by_header.usual_header, header, given).without_total()
    students, courses, is_joined = by_header.roles(columns)
    body, used = columns.body, students + courses
    if is_listing := by_header.is_listing(columns, students, courses):
        used += [i for i in columns.others(used) if i >= len(columns.names) == students[-1] + 1]
        listed = [i for i in used if i not in courses]
        rows, who = _split(columns, listed, np.arange(len(body)) + 1)
        codes = body.column(courses[0])[rows]
    else:
        keys = by_header.keys_of(columns, students)
        rows, codes = _joined(body, courses) if is_joined else _split(columns, courses, keys)
        _check_blanks(columns, students, courses, keys, rows)
        who = keys[rows]
    is_filled = (codes > 0) & ~body.where(codes, is_placeholder)
    belongs, counts = columns.picked(used + by_header.names_and_keys(columns.names))
    pairs = np.column_stack([np.where(counts[rows], who, -1), codes])[is_filled & belongs[rows]]
    if not (pairs[:, 0] >= 0).any():
        raise columns.refusal("there is no student with a course")
    checked_words(columns, pairs[:, 1], "courses", None if course else say(course=...))
    if len(students) == 1 or is_listing:
        checked_words(columns, who, "students", None if student else say(student=...))
    people = body.items(students)
    check_top(columns, used, np.append(people[1], codes), np.append(people[0], rows))
    if count_pairs(who[is_filled], codes[is_filled]) == count(who[is_filled]):
        _check_no_clash(columns, students, courses, pairs)
    what = f"students in column {columns.shown(students)}" if students else "a student in each row"
    what = f"enrollments, {what} and courses in {columns.shown(courses)}"
    return Pairs(body, pairs, columns.account(what, used))


def _joined(body: Table, courses: list[int]) -> tuple[Array, Array]:
    """Make one name of a course's parts, such as its department and its number."""
    codes = body.column(courses[0])
    for column in courses[1:]:
        distinct, places = np.unique(paired(codes, body.column(column)), return_inverse=True)
        parts = zip(body.texts(distinct >> 32), body.texts(distinct % 2**32), strict=True)
        codes = np.array([body.codes[" ".join(name)] for name in parts])[places]
    return np.flatnonzero(codes), codes[codes > 0]


def _split(columns: Columns, listing: list[int], owners: Array) -> tuple[Array, Array]:
    """Return the row and the cell of each name, where a cell may list several."""
    body, (rows, codes) = columns.body, columns.body.items(listing)
    gap, cut = cutter(cells := body.names(codes))
    uses = Counter(part for cell in cells for part in {*cut(cell)})
    recurring = [c for c in cells if gap and gap in c and any(uses[part] > 1 for part in cut(c))]
    one_each = count(owners[rows] + 1) / max(count_pairs(owners[rows], codes), 1) if gap else 1
    is_list = one_each == 1 or (gap == "\n" and not body.text)
    if gap == " ":
        kinds = {kind_of(part) for part in uses if not is_placeholder(part)}
        is_list = kinds in ({"code"}, {"number"}, {"letter"}) and one_each > 0.5
    elif recurring and not is_list:
        is_list = gap != "," or bool(re.search(r"(?i)(?<!s)s\b|list", columns.title(listing[0])))
        has_names = any(not {*cut(cell)}.isdisjoint(cells) for cell in recurring[:100])
        if not is_list and (has_names or (one_each > 0.5 and not columns.option("course"))):
            sign = "may be one course or several; if several, put ; between them"
            advice = f"if one, {say(course=...)}" * (not has_names)
            raise about(columns, recurring[0], sign, advice)
    return body.split(rows, codes, cut) if is_list else (rows, codes)


def _check_blanks(
    columns: Columns, students: list[int], courses: list[int], keys: Array, rows: Array
) -> None:
    body, first = columns.body, columns.body.column(courses[0])
    if len(rows) and not keys[rows[0]]:
        raise about(columns, body.row(rows[0]).filled[0], "has no student")
    if len(courses) == 1 and students and not first.all() and courses[0] < students[0]:
        cause = "a course is blank; if it is the one above, fill it in, and if none, write -"
        raise columns.refusal(cause, line=body.lines[first.argmin()])
    if len(courses) > 1 and not columns.option("course") and columns.title(courses[1]):
        for name in MAYBE_NOTHING.intersection(body.names(body.items(courses)[1])):
            if body.codes[name] not in first:
                sign = "may stand for no course; if so, delete it"
                raise about(columns, name, sign, f"if it is a course, {say(course=...)}")


def _check_no_clash(
    columns: Columns, students: list[int], courses: list[int], pairs: Array
) -> None:
    """That no student has two courses is a sign of a list that was not cut, or a wrong column."""
    body = columns.body
    lists = [re.split(r"\s*[\s/+&]\s*", name) for name in body.names(pairs[:, 1])]
    firsts = {each[0] for each in lists}
    is_plural = re.search(r"(?i)(course|exam|subject|module)s", columns.title(courses[0]))
    for each in (each for each in lists if each[1:] and (is_plural or firsts & {*each[1:]})):
        raise about(columns, each[0], "may start a list of courses; if so, put commas between them")
    words = set().union(*(words_of(columns.title(i)) for i in students))
    people = body.names(body.items(students)[1])
    uses = Counter(part.strip() for cell in people for part in {*re.split("[,;|]", cell)})
    if count(pairs[:, 1]) == len(body) and len(uses) > 1 and max(uses.values()) > 1:
        raise columns.refusal("a cell may list several students; if so, call the column 'students'")
    if not (words & STUDENT or columns.option("student")):
        cause = f"nobody in {columns.shown(students)} has two courses, so these may be no students"
        raise columns.refusal(cause, ADVICE)
    body.source.warn("has no student with two courses, so none clash")


def _mark(cell: str) -> bool | None:
    """Return whether a cell says yes, or None if it says neither yes nor no."""
    return mark(cell) if number(cell) in (None, 0, 1) else None


def _grid(table: Table) -> Pairs | None:
    """Read a grid of marks, with a course heading each column, or else each row."""

    def named(cells: list[str]) -> list[int]:
        is_full = len(cells) == table.widths.max() and all(_mark(c) is None for c in cells[1:])
        return [len(cells) - 1] if is_full else []

    if not any(_mark(cell) for row in table.head[1:TITLE_ROWS] for cell in row.cells[1:]):
        return None
    columns = find_header(table, named, True).without_total()
    names, body, margin = columns.names, columns.body, table.columns[0]
    cells = body.cells.tocoo()
    is_yes = body.where(cells.data, _mark)
    is_stray = body.where(cells.data, lambda cell: _mark(cell) is None)
    yeses, strays = (np.bincount(cells.col[x], minlength=len(names)) for x in (is_yes, is_stray))
    titled = [i for i, name in enumerate(names) if name and not is_total(name)]
    # A mistyped cell does not hide a course: it is reported with its line.
    marked = [i for i in titled if strays[i] <= (i > margin) * min(yeses[i], (len(body) - 1) // 2)]
    marked = [i for i in marked if not (strays[i] and words_of(names[i]) & ORDINARY)]
    has_names = any(_mark(names[i]) is None for i in marked)
    if len(marked) < max(2, (len(names) - margin) / 2) or not has_names:
        return None
    left = names[: marked[0]]
    if len(by_header.usual_header(names) or ()) == 2 or by_header.usual_header(left):
        return None
    inside = np.isin(cells.col, [i for i in titled if marked[0] <= i <= marked[-1]])
    for i in np.flatnonzero(is_stray & inside):
        if by_header.usual_header(names):  # Some courses are called 0 and 1.
            return None
        found = f"under {names[cells.col[i]]!r}, not {excerpt(body.codes.texts[cells.data[i]])}"
        message = f"expected a mark such as x, 1 or 0 {found}; delete a column that is no course"
        raise table.source.error(message, body.lines[cells.row[i]])
    heads, firsts = np.array([body.codes[name] for name in names]), body.column(margin)
    if {*firsts} == {*heads[marked]} and not body.is_numeric(margin):
        raise table.source.error("is a matrix of conflicts; color it with kc.solve")
    words, course = set().union(*map(words_of, left)), columns.option("course")
    is_turned = course is not None or bool(words & COURSE and not words & STUDENT)
    if words and not (is_turned or columns.option("student") or words & (STUDENT | KEY | {"name"})):
        advice = f"if they are students, {say(student=...)}; if courses, {say(course=...)}"
        raise columns.refusal("no header says what the rows of this grid are", advice)
    key = margin if course is None else columns.named(by_header.given_names(course)[0])[0]
    where = [columns.named(name)[0] for name in columns.option("where") or ()]
    marked = [i for i in range(marked[0], marked[-1] + 1) if i not in where]
    if columns.option("where") is None:
        columns.check_statuses(marked)
    used = [key, *marked, *(i for i, name in enumerate(names) if is_total(name))]
    is_yes &= inside & np.isin(cells.col, marked) & columns.picked(used)[1][cells.row]
    rows, tops = cells.row[is_yes], cells.col[is_yes]
    pairs = np.column_stack([tops, body.column(key)[rows]] if is_turned else [rows, heads[tops]])
    checked_words(columns, pairs[:, 1], "courses", None)
    what = f"a grid of marks, with a {'row' if is_turned else 'column'} for each course"
    return Pairs(body, pairs, columns.account(what, used)) if len(pairs) else None
