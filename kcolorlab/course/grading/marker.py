"""The part of the grader that runs in a student's kernel, in the place of `kc.course.check`."""

import json
import sys
import types
from typing import Any, NamedTuple

import cloudpickle
from IPython import get_ipython

from kcolorlab import course
from kcolorlab.core import one_of
from kcolorlab.course.exercises import CHECKERS, verdict
from kcolorlab.course.exercises.answers import settled
from kcolorlab.course.exercises.trials import attempts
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

    def write(self, log: str, name: str) -> None:
        with open(log, "a", encoding="ascii") as file:
            print(json.dumps([name, *self]), file=file)


class Marker:
    """Marks the course's exercises. Of the teacher's it has only the cases, and logs results."""

    def __init__(self, module: str, cases: dict[str, bytes], log: str) -> None:
        self.cases, self.log = cases, log
        if module:  # The notebook may import the teacher's file, and finds it empty.
            sys.modules.setdefault(module, types.ModuleType(module))
        shell = get_ipython()
        shell.kcolorlab_marker = self
        shell.ask_exit = lambda: None  # `exit()` would end the kernel during some later statement.
        shell.run_line_magic("xmode", "Minimal")
        shell.events.register("pre_execute", lambda: setattr(course, "check", self.check))

    def check(self, exercise: str, answer: Any) -> Feedback:
        name = one_of("the course or --exercises", "exercise", exercise, [*CHECKERS, *self.cases])
        results: list[Any] = []

        def hand_in(answer: Any) -> str:
            for _, result in attempts(answer, cloudpickle.loads(self.cases[name])):
                results.append(encoded(settled(result)))
            return "Your answer was handed in."

        Mark(False, True).write(self.log, name)  # This stands if the checker never returns.
        said = verdict(CHECKERS.get(name, hand_in), answer)
        mark = Mark(said.correct, True, said.message, json.dumps(results))
        (mark if said.attempted else Mark()).write(self.log, name)
        return said
