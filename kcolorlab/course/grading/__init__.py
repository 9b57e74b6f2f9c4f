"""Marking students' notebooks, for `kcolorlab grade`."""

import threading
from collections.abc import Generator, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from kcolorlab.core import shipped
from kcolorlab.course.exercises import CHECKERS
from kcolorlab.course.grading.marker import Mark
from kcolorlab.course.grading.notebooks import answers_in, find_notebooks, statements_of
from kcolorlab.course.grading.sitting import Limits, Report, sit
from kcolorlab.course.grading.teacher import Teacher

__all__ = ["Assignment", "Limits", "Teacher", "find_notebooks"]

_LONGEST_TEXT = 2000


class Assignment:
    """The exercises to mark: the teacher's own, and those that the handouts or students check."""

    def __init__(self, teacher: Teacher, handouts: Sequence[Path]) -> None:
        self.teacher, own, self.is_closed = teacher, teacher.own, bool(handouts)
        self.points = dict.fromkeys(CHECKERS, 1.0) | {name: own[name].points for name in own}
        asked = answers_in(statement for path in handouts for statement in statements_of(path))
        if unknown := asked.keys() - self.points.keys():
            raise ValueError(f"the handout checks {min(unknown)!r}; define it in --exercises FILE")
        if handouts and not asked and not own:
            raise ValueError('the handout has no call such as kc.course.check("name", answer)')
        # Where each answer is to be found, if the cell that checks it is gone.
        self.required = {name: name.replace("-", "_") for name in own} | asked
        self.lessons = [] if handouts else [*map(_checks, shipped("notebooks").glob("*.ipynb"))]

    def mark(
        self, notebooks: Sequence[Path], limits: Limits, workers: int
    ) -> Generator[tuple[Path, Report], None, None]:
        """Yield each notebook's report when it is ready. Closing this ends the kernels."""
        checks = {path: _checks(path) for path in notebooks}
        by_anyone = set().union(*checks.values())
        stop, pool = threading.Event(), ThreadPoolExecutor(workers)
        try:
            sought = {path: self._sought(checks[path], by_anyone) for path in notebooks}
            paths = {pool.submit(sit, p, self.teacher, sought[p], limits, stop): p for p in sought}
            while paths:  # On Windows, Ctrl-C does not end a wait that has no timeout.
                for done in wait(paths, 0.5, FIRST_COMPLETED).done:
                    yield paths.pop(done), done.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)

    def _sought(self, checked: dict[str, str], by_anyone: set[str]) -> dict[str, str]:
        """Keep to the notebook's lessons: in another, an answer's name means something else."""
        lessons = [each for each in self.lessons if not checked or each.keys() & checked.keys()]
        usual = {name: each[name] for each in lessons for name in each if name in by_anyone}
        return usual | self.required

    def names(self, reports: Iterable[Report]) -> list[str]:
        met = {name for report in reports for name in report.marks if not self.is_closed}
        return [name for name in self.points if name in met or name in self.required]

    def earned(self, report: Report, name: str) -> float | None:
        """Return the points for one exercise, or None if there is no answer."""
        mark = report.marks.get(name)
        return self.points[name] * mark.correct if mark and mark.attempted else None

    def total(self, report: Report) -> float:
        return sum(self.earned(report, name) or 0 for name in self.names([report]))

    def table(self, notebooks: Sequence[Path], reports: Mapping[Path, Report]) -> list[list[Any]]:
        """Return a header and a row for each notebook, marked or not."""
        names = self.names(reports.values())
        titles = [self.teacher.own[n].name if n in self.teacher.own else n for n in names]
        most = sum(self.points[name] for name in names)
        feedback = [f"{title} feedback" for title in titles]
        rows: list[list[Any]] = [["notebook", "total", "out of", *titles, "notes", *feedback]]
        waiting = Report(dict.fromkeys(names, Mark(message="Not graded yet.")), ["Not graded yet."])
        for path in notebooks:
            report = reports.get(path) or waiting
            total = self.total(report) if path in reports else None
            points = [self.earned(report, name) for name in names]
            said = [report.marks.get(name, Mark()).feedback for name in names]
            rows.append([path, total, most, *points, "\n".join(dict.fromkeys(report.notes)), *said])
        return [list(map(_cell, row)) for row in rows]


def _checks(notebook: Path) -> dict[str, str]:
    try:
        return answers_in(statements_of(notebook))
    except ValueError:  # Its row will say that it cannot be read.
        return {}


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 9)
    if isinstance(value, str | Path):  # A student's text may hold anything, at any length.
        text = str(value)[:_LONGEST_TEXT]
        return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    return value
