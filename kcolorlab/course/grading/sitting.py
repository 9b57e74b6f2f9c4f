"""Running one student's notebook to its end, whatever its code does."""

import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from kcolorlab.course.grading.kernel import Kernel, Lost, Setting
from kcolorlab.course.grading.marker import Mark
from kcolorlab.course.grading.notebooks import Statement, answers_in, statements_of
from kcolorlab.course.grading.teacher import Teacher

_AFTER_THE_END = 0  # The cell of a statement that looks for an answer which no cell checked.


class Limits(NamedTuple):
    """The time for a notebook and for each of its statements, and its memory."""

    seconds: float
    statement_seconds: float
    gigabytes: float


@dataclass
class Report:
    """The mark for each exercise, and what went wrong in the notebook."""

    marks: dict[str, Mark]
    notes: list[str]

    def cut_short(self, why: str) -> None:
        self.notes.append(why)
        unanswered = [name for name, mark in self.marks.items() if not mark.attempted]
        self.marks |= dict.fromkeys(unanswered, Mark(message="Not reached; see the notes."))


def sit(
    notebook: Path,
    teacher: Teacher,
    answers: Mapping[str, str],
    limits: Limits,
    stop: threading.Event,
) -> Report:
    """Mark a notebook. `answers` has the exercises to look for, and each one's usual source."""
    files, notes = teacher.files_for(notebook)
    report = Report(dict.fromkeys(answers, Mark()), notes)
    try:
        statements = statements_of(notebook)
    except (ValueError, OSError) as error:
        report.cut_short(f"{error}.")
        return report
    statements += _looking_up(answers, answers_in(statements))
    _Sitting(statements, limits, report).run(teacher.student_s_setting(files), stop)
    _judge(report, teacher, limits, stop)
    return report


def _looking_up(answers: Mapping[str, str], theirs: Mapping[str, str]) -> Iterator[Statement]:
    for name, usual in answers.items():
        # A name such as `trap` may be this notebook's answer to another exercise.
        for code in filter(None, [theirs.get(name), "" if usual in theirs.values() else usual]):
            look = f"__import__('IPython').get_ipython().kcolorlab_marker.check({name!a}, {code})"
            yield Statement(_AFTER_THE_END, look, {name: code})


def _judge(report: Report, teacher: Teacher, limits: Limits, stop: threading.Event) -> None:
    """Mark the teacher's exercises in a kernel of their own, once the student's has ended."""
    due = {k: mark for k, mark in report.marks.items() if k in teacher.cases and mark.attempted}
    ruled = Report(dict.fromkeys(due, Mark()), report.notes)
    statements = [Statement(i, teacher.judging(k, due[k]), {k: ""}) for i, k in enumerate(due, 1)]
    if statements:
        _Sitting(statements, limits, ruled, "Judging answer").run(teacher.judge_s_setting(), stop)
    report.marks |= ruled.marks
    report.notes += [f"{k}: {m.message}" for k, m in ruled.marks.items() if not m.attempted]


class _Sitting:
    """If a statement costs the kernel, a new kernel runs the notebook without that statement."""

    def __init__(
        self, statements: list[Statement], limits: Limits, report: Report, unit: str = "Cell"
    ) -> None:
        self.statements, self.limits, self.report, self.unit = statements, limits, report, unit
        self.deadline: float | None = None
        self.reached = 0  # The statements before this one have been marked.
        self.fatal: set[int] = set()
        self.slow_cells: set[int] = set()
        self.judged: set[str] = set()  # The exercises for which a checker has seen an attempt.

    def run(self, setting: Setting, stop: threading.Event) -> None:
        try:
            while True:
                with Kernel(self.limits.gigabytes, stop) as kernel:
                    kernel.start(setting)
                    if self._runs_through(kernel):
                        return
        except Lost as lost:
            self.report.cut_short(f"The kernel did not start: {lost}.")
        except (ValueError, OSError) as error:
            self.report.cut_short(f"{error}.")

    def _runs_through(self, kernel: Kernel) -> bool:
        """Run the notebook from its start, and return whether the kernel survived."""
        self.deadline = self.deadline or time.monotonic() + self.limits.seconds
        for index, statement in enumerate(self.statements):
            is_new, is_ours = index >= self.reached, statement.cell == _AFTER_THE_END
            if index in self.fatal or (is_ours and statement.answers.keys() <= self.judged):
                continue
            if (left := self.deadline - time.monotonic()) <= 0:
                raise TimeoutError(f"The notebook's {self.limits.seconds:g} seconds ran out")
            seconds = self.limits.statement_seconds
            if statement.cell in self.slow_cells and not (is_new and statement.answers):
                seconds /= 10  # A function that hung once will hang on each line that calls it.
            try:
                error = kernel.run(statement.code, min(seconds, left))
            except Lost as lost:
                error = str(lost)
                self.fatal.add(index)
            if kernel.timed_out:
                self.slow_cells.add(statement.cell)
            marks = kernel.marks()
            if is_new:
                self.reached = index + 1
                self._record(statement, marks, error)
            if index in self.fatal:
                return False
        return True

    def _record(self, statement: Statement, marks: dict[str, Mark], error: str) -> None:
        report, where = self.report, f"{self.unit} {statement.cell}: " if statement.cell else ""
        if error and where:
            report.notes.append(f"{where}{error[:200]}")
            for name in statement.answers.keys() & report.marks.keys() - self.judged:
                report.marks[name] = Mark(False, True, f"{where}{error}")
        for name, mark in marks.items():
            if mark.attempted:
                report.marks[name] = mark._replace(message=mark.message or f"{where}{error}")
                self.judged.add(name)
            elif not report.marks.get(name, mark).attempted:
                report.marks[name] = mark
