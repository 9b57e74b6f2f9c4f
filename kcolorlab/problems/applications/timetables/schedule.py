"""From enrollments to a timetable, and its views."""

from __future__ import annotations

import html
import json
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from kcolorlab.core import PathLike, counted, whole
from kcolorlab.io import write_table
from kcolorlab.kit import Array, adjacency
from kcolorlab.problems.applications.timetables.problem import Exams, Timetabling
from kcolorlab.problems.applications.timetables.reading import ALL_SLOTS
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import unsolved
from kcolorlab.problems.inputs import Palette
from kcolorlab.problems.kernels.chain_annealing import anneal, new_annealing
from kcolorlab.problems.variant import Allowance, Variant, rounds
from kcolorlab.problems.variants.demand import Demand
from kcolorlab.problems.variants.repair import fewest_moves, moves
from kcolorlab.search import Job, Steps

if TYPE_CHECKING:
    import pandas

_COLUMNS = ("course", "slot", "students", "clashes with")
_MOST_SHOWN = 12


class Timetable(Assignment, picture="timetable"):
    """The slot of each course. `palette` has the slots in order of time.

    `plot` draws each slot as a stack of its courses, as tall as their students are many.

    Attributes:
        back_to_back: how often a student sits exams in two slots in a row.
        moved: the old and the new slot of each course that left its previous one.
        note: why there are clashes: the proof that some must be, or that time ran out.
    """

    back_to_back: int
    moved: dict[Hashable, tuple[Hashable, Hashable]]
    note: str
    _exams: Exams

    @property
    def clashes(self) -> pandas.DataFrame:
        """A row for each pair of courses in one slot that should not be, worst first."""
        import pandas

        exams, clashing = self._exams, in_conflict(self.graph, self.colors)
        rows = [(one, other, self[one]) for one, other in self.conflicts]
        table = pandas.DataFrame(rows, columns=["course", "other", "slot"])
        table["students"] = exams.shared[clashing]
        if exams.levels is not None:
            table["severity"] = exams.levels[clashing]
        worst_first = np.lexsort((-exams.shared[clashing], -exams.weights[clashing]))
        return table.iloc[worst_first].reset_index(drop=True)

    @property
    def students_with_clashes(self) -> int:
        """The number of students who have two exams at once."""
        slot_of = scipy.sparse.eye_array(len(self.palette), format="csr")[self.colors]
        return int(((self._exams.sitting @ slot_of).max(axis=1) > 1).sum())

    @property
    def seats(self) -> dict[Hashable, int]:
        """The number of seats taken in each slot."""
        taken = np.bincount(self.colors, self._exams.sizes, len(self.palette))
        return dict(zip(self.palette, taken.astype(int).tolist(), strict=True))

    def to_frame(self) -> pandas.DataFrame:
        """Return a row for each course, in order of time."""
        import pandas

        frame = pandas.DataFrame(self._rows(), columns=_COLUMNS)
        frame.attrs[ALL_SLOTS] = list(self.palette)
        return frame

    def save(self, path: PathLike) -> None:
        """Write the rows of `to_frame` as CSV, or as Excel if the path ends in `.xlsx`.

        Unless the slots are 1, 2, ... and all in use, a further column lists them all.
        """
        rows = [list(_COLUMNS), *([_as_cell(cell) for cell in row] for row in self._rows())]
        slots = json.dumps([_as_cell(slot) for slot in self.palette], ensure_ascii=False)
        if self.palette != tuple(range(1, self.k + 1)):
            column = [ALL_SLOTS, slots] + [""] * (len(rows) - 2)
            rows = [[*row, cell] for row, cell in zip(rows, column, strict=True)]
        write_table(rows, path)

    def _rows(self) -> list[tuple[Any, ...]]:
        others: dict[Hashable, list[str]] = {course: [] for course in self}
        for one, other in self.conflicts:
            others[one].append(str(other))
            others[other].append(str(one))
        sizes = dict(zip(self, self._exams.sizes.tolist(), strict=True))
        return [
            (course, slot, sizes[course], "; ".join(others[course]))
            for slot, courses in self.classes().items()
            for course in courses
        ]

    def __str__(self) -> str:
        parts = [f"{counted(len(self), 'course')} in {counted(len(self.palette), 'slot')}"]
        pairs, students = len(self.conflicts), counted(self.students_with_clashes, "student")
        clashes = f"{counted(pairs, 'clashing pair')} of courses, for {students}"
        parts.append(clashes if pairs else "no clash")
        if self.measure == "moves" or self.moved:
            parts.append(f"{len(self.moved):,} moved")
        if self.measure in ("slots", "moves"):
            parts[0 if self.measure == "slots" else 2] += f" ({self._proof})"
        return "; ".join([*parts, f"{self.back_to_back:,} back to back"])

    def _repr_html_(self) -> str:
        rows = []
        for (slot, courses), seats in zip(self.classes().items(), self.seats.values(), strict=True):
            more = f" and {len(courses) - _MOST_SHOWN} more" if len(courses) > _MOST_SHOWN else ""
            names = ", ".join(map(str, courses[:_MOST_SHOWN]))
            rows.append(
                f"<tr><th>{_as_code(slot)}</th><td>{seats:,}</td>"
                f'<td style="text-align:left">{_as_code(names)}{more}</td></tr>'
            )
        note = f"<br>{_as_code(self.note)}" if self.note else ""
        note += f"<br>read as {_as_code(self.graph.read_as)}" if self.graph.read_as else ""
        header = '<tr><th>slot</th><th>seats</th><th style="text-align:left">courses</th></tr>'
        return f"<b>{self}</b>{note}<table>{header}{''.join(rows)}</table>"


def timetable(
    enrollments: Any,
    slots: Palette | None = None,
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
        seconds: stop after this time.
        iterations: stop after this many rounds of counted work.
        seed: the same seed gives the same timetable, unless `seconds` is given.

    >>> sat = {"Ada": ["art", "math"], "Bo": ["math", "latin"], "Cy": ["latin", "art"]}
    >>> timetable(sat, fixed={"art": 1}, forbidden={"math": [2]}, seed=1).to_dict()
    {'art': 1, 'latin': 2, 'math': 3}
    """
    allowance = Allowance(seconds=seconds, iterations=iterations, seed=seed)
    rules: dict[str, Any] = {"fixed": fixed, "forbidden": forbidden, "seats": seats}
    roles = {"student": student, "course": course, "where": where, "header": header}
    file: Any = {"sheet": sheet, "encoding": encoding, "allow_incomplete": allow_incomplete}
    problem = Timetabling(
        enrollments, slots, severity=severity, previous=previous, **rules, **roles, **file
    )
    per_day = None if per_day is None else whole("per_day", per_day, 1)
    exams, before = problem._exams, problem._before
    spread = spread and not before
    result = allowance.solve(problem, 0.8 if spread else 1)
    spreading = _Spreading(problem._demand_of(result.coloring.colors), exams.shared, per_day)
    if spread and result.reason != "interrupted":
        apart = allowance.solve(spreading, initial=result)
        reason = apart.reason if apart.reason == "interrupted" else result.reason
        coloring = problem.verified(apart.coloring)
        cost = problem.cost(coloring.colors)
        result = replace(result, coloring=coloring, cost=cost, reason=reason)
    colors = result.coloring.colors
    demand = problem._demand_of(colors)
    moved, note = moves(exams.graph, demand.palette, before, colors), ""
    if clashing := int(in_conflict(exams.graph, colors).sum()):
        shortfall = f"left {counted(clashing, 'clashing pair')}"
        unknown = unsolved(demand.words, demand.k, result.reason == "interrupted", shortfall)
        note = result.details.get("refuted", str(unknown))
    if before and not note:
        measure, cost, bound = "moves", len(moved), fewest_moves(demand, before)
    elif problem.palette is None:
        measure, cost, bound = "slots", demand.k, result.lower_bound
    else:
        measure, cost, bound = exams.score(colors, must_clash="refuted" in result.details)
    score = {"measure": measure, "cost": int(cost), "lower_bound": int(bound)}
    facts = {"back_to_back": spreading.cost(colors), "moved": moved, "note": note}
    return Timetable._of(result, demand.palette, **score, **facts, _exams=exams)


class _Spreading(Variant):
    """Kempe chains keep the clashes as they are, and lower the exams back to back."""

    measure, _may_conflict = "back to back", True

    def __init__(self, demand: Demand, shared: Array, per_day: int | None) -> None:
        self.graph, self.palette = demand.graph, demand.palette
        self.demand, self.shared = demand, shared
        later = np.flatnonzero(np.arange(demand.k) % (per_day or demand.k))
        self.near = np.zeros((demand.k, demand.k), bool)
        self.near[later, later - 1] = self.near[later - 1, later] = True

    def cost(self, colors: Array) -> float:
        ends = colors[self.graph.edges]
        return int(self.shared[self.near[ends[:, 0], ends[:, 1]]].sum())

    def _search(self, job: Job) -> Steps:
        assert job.initial is not None
        terms, gap = self.demand.terms(self.shared), int(job.cost)
        state = new_annealing(terms, job.initial.colors, self.near, balance=False, gap=gap)
        graph, size = adjacency(self.graph), self.demand.size
        yield from rounds(job, anneal, graph, terms, state, size=size, best=state.best)
        return state.best


def _as_cell(value: Any) -> Any:
    return value if isinstance(value, str | int | float) else str(value)


def _as_code(text: object) -> str:
    """<code> keeps MathJax away from dollar signs."""
    return f"<code>{html.escape(str(text))}</code>"
