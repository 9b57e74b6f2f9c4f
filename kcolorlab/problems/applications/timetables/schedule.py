"""A timetable, and its views."""

from __future__ import annotations

import html
import json
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from kcolorlab.core import PathLike, counted
from kcolorlab.io import write_table
from kcolorlab.problems.applications.timetables.exam_tables import ALL_SLOTS
from kcolorlab.problems.applications.timetables.exams import Exams
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.assignment import Assignment

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_COLUMNS = ("course", "slot", "students", "clashes with")
_MOST_SHOWN = 12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Timetable(Assignment):
    """The slot of each course. `palette` has the slots in order of time.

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

    def plot(self, *, ax: Axes | None = None) -> Axes:  # type: ignore[override]
        """Draw each slot as a stack of its courses, as tall as their students are many."""
        from kcolorlab.problems.pictures import draw_timetable

        return draw_timetable(self, self._exams.sizes, ax)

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


def _as_cell(value: Any) -> Any:
    return value if isinstance(value, str | int | float) else str(value)


def _as_code(text: object) -> str:
    """<code> keeps MathJax away from dollar signs."""
    return f"<code>{html.escape(str(text))}</code>"
