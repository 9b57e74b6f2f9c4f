"""Running one student's notebook to its end, whatever its code does."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import NamedTuple

from kcolorlab.course.grading.kernel import Kernel, Setting
from kcolorlab.course.grading.marker import Mark
from kcolorlab.course.grading.notebooks import Statement, answers_in, statements_of
from kcolorlab.course.grading.teacher import Teacher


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
    judged: set[str] = field(default_factory=set)  # Those of which a checker has seen an attempt.

    def record(self, statement: Statement, marks: dict[str, Mark], error: str) -> None:
        if error and statement.where:
            self.notes.append(statement.where + error[:200])
            for name in statement.answers.keys() & self.marks.keys() - self.judged:
                self.marks[name] = Mark(False, True, statement.where + error)
        for name, mark in marks.items():
            if mark.attempted:
                self.marks[name] = mark._replace(message=mark.message or statement.where + error)
                self.judged.add(name)
            elif not self.marks.get(name, mark).attempted:
                self.marks[name] = mark

    @contextmanager
    def noting_an_early_end(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, OSError) as error:
            self.notes.append(f"{error}.")
            unanswered = [name for name, mark in self.marks.items() if not mark.attempted]
            self.marks |= dict.fromkeys(unanswered, Mark(message="Not reached; see the notes."))


def sit(path: Path, teacher: Teacher, usual: dict[str, str], limits: Limits, stop: Event) -> Report:
    """Mark a notebook. `usual` has the exercises to look for, and each one's usual answer."""
    files, notes = teacher.files_for(path)
    report = Report(dict.fromkeys(usual, Mark()), notes)
    with report.noting_an_early_end():
        statements = statements_of(path)
        statements += _looking_up(usual, answers_in(statements))
        _run(statements, teacher.student_s_setting(files), report, limits, stop)
    # The teacher's exercises are marked in a kernel of their own, once the student's has ended.
    if due := {k: mark for k, mark in report.marks.items() if k in teacher.own and mark.attempted}:
        ruled = Report(dict.fromkeys(due, Mark()), notes)
        statements = [Statement(f"Judging {k}: ", teacher.judging(k, due[k]), {k: ""}) for k in due]
        with ruled.noting_an_early_end():
            _run(statements, teacher.judge_s_setting(), ruled, limits, stop)
        report.marks |= ruled.marks
        notes += [f"{k}: {mark.message}" for k, mark in ruled.marks.items() if not mark.attempted]
    return report


def _looking_up(answers: dict[str, str], theirs: dict[str, str]) -> Iterator[Statement]:
    """Yield statements from no cell, which look for the answers that no cell has checked."""
    for name, usual in answers.items():
        # A name such as `trap` may be this notebook's answer to another exercise.
        for code in filter(None, [theirs.get(name), "" if usual in theirs.values() else usual]):
            look = f"__import__('IPython').get_ipython().kcolorlab_marker.check({name!a}, {code})"
            yield Statement("", look, {name: code})


def _run(
    todo: list[Statement], setting: Setting, report: Report, limits: Limits, stop: Event
) -> None:
    """If a statement costs the kernel, a new kernel starts again without that statement."""
    deadline, reached, fatal, slow_cells = 0.0, 0, set(), set()
    while reached < len(todo):
        with Kernel(limits.gigabytes, stop) as kernel:
            kernel.start(setting)
            deadline = deadline or time.monotonic() + limits.seconds
            for index, statement in enumerate(todo):
                is_new, reached = index >= reached, max(reached, index + 1)
                is_needless = not statement.where and statement.answers.keys() <= report.judged
                if index in fatal or is_needless:
                    continue
                if (left := deadline - time.monotonic()) <= 0:
                    raise TimeoutError(f"The notebook's {limits.seconds:g} seconds ran out")
                seconds = limits.statement_seconds
                if statement.where in slow_cells and not (is_new and statement.answers):
                    seconds /= 10  # A function that hung once will hang on each line that calls it.
                error, marks = kernel.run(statement.code, min(seconds, left)), kernel.marks()
                if is_new:
                    report.record(statement, marks, error)
                if kernel.timed_out:
                    slow_cells.add(statement.where)
                if kernel.is_lost:
                    fatal.add(index)
                    break
