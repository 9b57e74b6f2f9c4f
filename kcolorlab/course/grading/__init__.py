"""Marking students' notebooks, for `kcolorlab grade`."""

import threading
from collections.abc import Generator, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from kcolorlab.core import plain_name, shipped
from kcolorlab.course.exercises import CHECKERS
from kcolorlab.course.grading.marker import Mark
from kcolorlab.course.grading.notebooks import answers_in, find_notebooks, statements_of
from kcolorlab.course.grading.setting import Teacher
from kcolorlab.course.grading.sitting import Limits, Report, sit

__all__ = ["Assignment", "Limits", "Teacher", "find_notebooks"]

_LONGEST_TEXT = 2000


class Assignment:
    """The exercises to mark: the teacher's own, and those that the handouts or students check."""

    def __init__(self, teacher: Teacher, handouts: Sequence[Path]) -> None:
        self.teacher, own = teacher, teacher.own
        self.points = dict.fromkeys(CHECKERS, 1.0) | {name: own[name].points for name in own}
        self.spelled = {plain_name(name): name for name in self.points}
        asked = _answers(handouts)
        if unknown := asked.keys() - self.spelled.keys():
            raise ValueError(f"the handout checks {min(unknown)!r}; define it in --exercises FILE")
        if handouts and not asked and not own:
            raise ValueError('the handout has no call such as kc.course.check("name", answer)')
        self.required = [*asked, *map(plain_name, own)]
        self.is_closed = bool(handouts)
        # Where an answer is to be found, if the cell that checks it is gone.
        self.answers = {name: name.replace("-", "_") for name in map(plain_name, own)}
        self.answers |= _answers(sorted(shipped("notebooks").glob("*.ipynb"))) | asked

    def mark(
        self, notebooks: Sequence[Path], limits: Limits, workers: int
    ) -> Generator[tuple[Path, Report], None, None]:
        """Yield each notebook's report when it is ready. Closing this ends the kernels."""
        names = self.required if self.is_closed else [*self.required, *_answers(notebooks, True)]
        answers = {name: self.answers.get(name, "") for name in names if name in self.spelled}
        stop = threading.Event()
        pool = ThreadPoolExecutor(workers)
        try:
            paths = {pool.submit(sit, p, self.teacher, answers, limits, stop): p for p in notebooks}
            while paths:  # On Windows, Ctrl-C does not end a wait that has no timeout.
                for done in wait(paths, 0.5, FIRST_COMPLETED).done:
                    yield paths.pop(done), done.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)

    def names(self, reports: Iterable[Report]) -> list[str]:
        met = {name for report in reports for name in report.marks if not self.is_closed}
        return [name for name in self.spelled if name in met or name in self.required]

    def earned(self, report: Report, name: str) -> float | None:
        """Return the points for one exercise, or None if there is no answer."""
        mark = report.marks.get(name)
        return self.points[self.spelled[name]] * mark.correct if mark and mark.attempted else None

    def total(self, report: Report) -> float:
        return sum(self.earned(report, name) or 0 for name in self.names([report]))

    def table(self, notebooks: Sequence[Path], reports: Mapping[Path, Report]) -> list[list[Any]]:
        """Return a header and a row for each notebook, marked or not."""
        names = self.names(reports.values())
        titles = [self.spelled[name] for name in names]
        most = sum(self.points[title] for title in titles)
        feedback = [f"{title} feedback" for title in titles]
        rows: list[list[Any]] = [["notebook", "total", "out of", *titles, "notes", *feedback]]
        for path in notebooks:
            if report := reports.get(path):
                points = [self.earned(report, name) for name in names]
                said = [report.marks.get(name, Mark()).feedback for name in names]
                rows.append(
                    [path, self.total(report), most, *points, "\n".join(report.notes), *said]
                )
            else:
                blank = [None] * len(names)
                rows.append([path, None, most, *blank, "Not graded yet.", *blank])
        return [list(map(_cell, row)) for row in rows]


def _answers(notebooks: Iterable[Path], skip_unreadable: bool = False) -> dict[str, str]:
    found: dict[str, str] = {}
    for path in notebooks:
        try:
            found |= answers_in(statements_of(path))
        except ValueError:
            if not skip_unreadable:
                raise
    return found


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 9)
    if isinstance(value, str | Path):  # A student's text may hold anything, at any length.
        shown = (c if c.isprintable() or c == "\n" else "?" for c in str(value)[:_LONGEST_TEXT])
        return "".join(shown)
    return value
