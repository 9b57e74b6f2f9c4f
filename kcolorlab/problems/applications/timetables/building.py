"""From enrollments to a timetable."""

import contextlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import whole
from kcolorlab.kit import Array
from kcolorlab.problems.applications.timetables.enrollments import read_enrollments
from kcolorlab.problems.applications.timetables.exam_tables import read_previous, read_severities
from kcolorlab.problems.applications.timetables.exams import Exams, Rules
from kcolorlab.problems.applications.timetables.schedule import Timetable
from kcolorlab.problems.effort import Effort, spending
from kcolorlab.problems.errors import ImpossibleError, UnsolvedError
from kcolorlab.problems.inputs import palette_of
from kcolorlab.problems.variants.causes import check_seats
from kcolorlab.problems.variants.demand import Demand, in_conflict, lower_conflicts, spread_out
from kcolorlab.problems.variants.feasibility import fewest_colors, meet
from kcolorlab.problems.variants.repair import colors_before, fewest_moves, homes_of, mend, moves
from kcolorlab.problems.weights import as_integers
from kcolorlab.search import now


def timetable(
    enrollments: Any,
    slots: int | Iterable[Hashable] | None = None,
    *,
    fixed: Mapping[Any, Hashable] | None = None,
    forbidden: Mapping[Any, Any] | None = None,
    seats: int | Mapping[Any, int] | None = None,
    severity: Any = None,
    spread: bool = True,
    per_day: int | None = None,
    previous: Any = None,
    student: Any = None,
    course: Any = None,
    where: Mapping[Any, Any] | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    allow_incomplete: bool = False,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Timetable:
    """Give each course a slot, so that no student has two at once, or as few as can be found.

    Args:
        enrollments: a CSV, Excel or Toronto `.stu` file, a DataFrame, a dict of courses by
            student, or pairs of student and course.
        slots: how many there are, numbered from 1, or their names in order of time. By default,
            as few as can be found. If they are too few, clashes are left, and `note` says why.
        fixed: the slot that some courses must have.
        forbidden: the slots that some courses must not have.
        seats: the most students in a slot; or a dict of that by slot.
        severity: levels from 1 up for pairs of courses, as a dict or a table of three columns.
            Then clashing pairs count, not students, and one outweighs all of lower levels.
            Other pairs that share a student have level 1.
        spread: order the slots so that few students sit two exams back to back.
        per_day: the slots in a day. The last of a day and the next are not back to back.
        previous: an earlier timetable, its file or a dict, from which few courses should move.
            Nothing is moved for the sake of `spread`.
        student, course: the table's columns, by name or by number from 1, if the header leaves
            a choice: one, a list, or a range such as "2-". `course="Dept+No"` joins two into one
            name, and `student="row"` makes each row a student.
        where: the rows that count, as in `{"status": "enrolled"}`; `{}` is all.
        header: whether the first row holds the columns' names, if that is unclear.
        sheet: the sheet of a workbook.
        encoding: that of the enrollments and severities, if not Unicode or Windows-1252.
        allow_incomplete: read a `.stu` file that looks cut off.

    >>> sat = {"Ada": ["art", "math"], "Bo": ["math", "latin"], "Cy": ["latin", "art"]}
    >>> timetable(sat, fixed={"art": 1}, forbidden={"math": [2]}, seed=1).to_dict()
    {'art': 1, 'latin': 2, 'math': 3}
    """
    began = now()
    exams = Exams.of(
        read_enrollments(
            enrollments,
            student=student,
            course=course,
            where=where,
            header=header,
            sheet=sheet,
            encoding=encoding,
            allow_incomplete=allow_incomplete,
        )
    )
    if severity is not None:
        exams = exams.with_severity(read_severities(exams.graph, severity, encoding))
    rules = Rules.of(exams, fixed, forbidden, seats)
    names = None if slots is None else palette_of(slots, "slots", first=1)
    per_day = None if per_day is None else whole("per_day", per_day, 1)
    old, old_slots = ({}, []) if previous is None else read_previous(exams.graph, previous, names)
    before = colors_before(exams.graph, old)
    if names is None and old and old_slots != list(range(1, len(old_slots) + 1)):
        names = old_slots  # There is no telling what a further one would be called.
    note = None
    with spending(seconds, iterations, seed, began) as effort:
        if names is not None:
            demand = rules.demand(names)
            with effort.share(0.8 if spread and not before else 1):
                colors, note = _within(exams, demand, effort, before)
            score = exams.score(colors, must_clash=isinstance(note, ImpossibleError))
        elif old:
            demand, colors = _mended(rules, effort, before, len(old_slots))
        else:
            with effort.share(0.8 if spread else 1):
                demand, colors, bound = _shortest(rules, effort)
            score = "slots", demand.k, bound
        moved = moves(exams.graph, demand.palette, before, colors)
        if before and not note:
            score = "moves", len(moved), fewest_moves(demand, before)
        later = np.flatnonzero(np.arange(demand.k) % (per_day or demand.k))
        near = np.zeros((demand.k, demand.k), bool)
        near[later, later - 1] = near[later - 1, later] = True
        reason = effort.reason
        if spread and not before:
            colors = spread_out(demand, effort, colors, exams.shared, near)
        effort.reason = effort.reason if effort.reason == "interrupted" else reason
        demand.verified(colors, with_conflicts=bool(note))
        ends = colors[exams.graph.edges]
        return Timetable._of(
            exams.graph,
            colors,
            demand.palette,
            effort,
            score,
            back_to_back=int(exams.shared[near[ends[:, 0], ends[:, 1]]].sum()),
            moved=moved,
            note=str(note or ""),
            _exams=exams,
        )


def _shortest(rules: Rules, effort: Effort, at_least: int = 1) -> tuple[Demand, Array, int]:
    at_least = max(at_least, rules.fewest_slots())
    with effort.share(1 if rules.are_none else 0.4):
        plain = effort.solve(rules.exams.graph, target=at_least)

    def demand_for(k: int) -> Demand:
        return rules.demand(range(1, k + 1), open_ended=True)

    bound = max(plain.lower_bound, at_least)
    k, colors, bound = fewest_colors(demand_for, effort, plain.coloring.colors, bound)
    return demand_for(k), colors, bound


def _mended(
    rules: Rules, effort: Effort, before: dict[int, Hashable], k: int
) -> tuple[Demand, Array]:
    """Keep to the old number of slots if that can be done, and else add few."""
    k = max(k, rules.fewest_slots())
    demand = rules.demand(range(1, k + 1), open_ended=True)
    with effort.share(0.6), contextlib.suppress(ImpossibleError, UnsolvedError):
        return demand, mend(demand, effort, before)
    with effort.share(0.5):
        demand, colors, _ = _shortest(rules, effort, k + 1)
    return demand, mend(demand, effort, before, colors)


def _within(
    exams: Exams, demand: Demand, effort: Effort, before: dict[int, Hashable]
) -> tuple[Array, ValueError | None]:
    """Return the slots with least conflict, and the reason if there is any conflict."""
    check_seats(demand)
    try:
        with effort.share(0.4):
            return mend(demand, effort, before) if before else meet(demand, effort), None
    except (ImpossibleError, UnsolvedError) as error:
        reason = error
    apart = Graph.from_edges([], labels=exams.graph.labels)
    with effort.share(0.3):
        seated = meet(replace(demand, graph=apart), effort)
    weights, homes = as_integers(exams.weights), homes_of(demand, before)
    floor = 0, int(weights.min()) if isinstance(reason, ImpossibleError) else 0, 0
    colors = lower_conflicts(demand, effort, homes, weights=weights, homes=homes, floor=floor)
    if not demand.is_met(colors, with_conflicts=True):
        colors = lower_conflicts(demand, effort, seated, weights=weights, homes=homes, floor=floor)
    return colors, reason if in_conflict(exams.graph, colors).any() else None
