"""The part of the grader that runs in a student's kernel, in the place of `kc.course.check`."""

import functools
import json
import sys
import types
from typing import Any, NamedTuple

import cloudpickle

from kcolorlab import course
from kcolorlab.core import plain_name
from kcolorlab.course.exercises import CHECKERS, check, trials, verdict
from kcolorlab.course.feedback import Feedback
from kcolorlab.course.grading.plain_data import encoded


class Mark(NamedTuple):
    correct: bool = False
    attempted: bool = False
    message: str = ""
    handed_in: str = "[]"  # For a teacher's exercise: the student's result in each case, as JSON.

    @property
    def feedback(self) -> str:
        if self.attempted:
            return f"{'Correct' if self.correct else 'Wrong'}. {self.message}"
        return self.message or "Not attempted."


def log_mark(log: str, name: str, mark: Mark | None) -> None:
    with open(log, "a", encoding="ascii") as file:
        file.write(json.dumps([name, mark]) + "\n")


class Marker:
    """Marks the course's exercises. Of the teacher's it has only the cases, and logs results."""

    def __init__(self, cases: dict[str, bytes], log: str) -> None:
        self.cases, self.log = cases, log
        self.checkers = {plain_name(name): checker for name, checker in CHECKERS.items()}

    def check(self, exercise: str, answer: Any) -> Feedback:
        name = plain_name(str(exercise))
        if name not in self.checkers and name not in self.cases:
            log_mark(self.log, name, None)
            return check(exercise, answer)
        log_mark(self.log, name, Mark(False, True))  # This stands if the checker never returns.
        results: list[Any] = []
        checker = self.checkers.get(name) or functools.partial(self._hand_in, name, results)
        said = verdict(checker, answer)
        mark = Mark(said.correct, True, said.message, json.dumps(results))
        log_mark(self.log, name, mark if said.attempted else Mark())
        return said

    def _hand_in(self, name: str, results: list[Any], answer: Any) -> str:
        def keep(result: Any, /, **_: Any) -> str:
            results.append(encoded(result))
            return ""

        if cases := cloudpickle.loads(self.cases[name]):
            trials.try_on(answer, cases, keep)
        else:
            keep(trials.settled(answer))
        return "Your answer was handed in."


def start(module: str, cases: dict[str, bytes], log: str) -> None:
    from IPython import get_ipython

    if module:  # The notebook may import the teacher's file, and finds it empty.
        sys.modules.setdefault(module, types.ModuleType(module))
    shell = get_ipython()
    shell.kcolorlab_marker = marker = Marker(cases, log)
    shell.ask_exit = lambda: None  # `exit()` would end the kernel during some later statement.
    shell.run_line_magic("xmode", "Minimal")
    shell.events.register("pre_execute", lambda: setattr(course, "check", marker.check))
