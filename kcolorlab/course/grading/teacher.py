"""The teacher's exercises, and their marking in a kernel that runs no code of a student."""

import contextlib
import dataclasses
import importlib.util
import json
import sys
import traceback
from pathlib import Path
from typing import Any

import cloudpickle

from kcolorlab.core import plain_name
from kcolorlab.course.exercises import OWN, verdict
from kcolorlab.course.feedback import Feedback
from kcolorlab.course.grading.marker import Mark, log_mark
from kcolorlab.course.grading.plain_data import NotData, decoded
from kcolorlab.course.own_exercise import Exercise


def load_exercises(file: Path) -> dict[str, Exercise]:
    """Run the teacher's file in its own folder, and return the exercises that it defines."""
    path, before = file.resolve(), dict(OWN)
    spec = importlib.util.spec_from_file_location("teachers_exercises", path)
    if not (spec and spec.loader and path.is_file()):
        raise ValueError(f"the exercises must be in a .py file, and {file} is none")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.parent))
    try:
        with contextlib.chdir(path.parent):
            spec.loader.exec_module(module)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((f", line {f.lineno}" for f in frames if f.filename == str(path)), "")
        raise ValueError(f"{file}{line}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(str(path.parent))
        del sys.modules[spec.name]  # So a case that holds one of its functions is sent whole.
    if not (own := {name: made for name, made in OWN.items() if made is not before.get(name)}):
        raise ValueError(f"{file} defines no exercise with kc.course.exercise")
    return own


class Judge:
    """Marks the results that a student's kernel has handed in."""

    def __init__(self, file: str, log: str) -> None:
        self.log, self.folder = log, Path(file).parent
        self.exercises = {plain_name(k): made for k, made in load_exercises(Path(file)).items()}

    def mark(self, name: str, cases: bytes, rights: bytes, handed_in: str, failure: str) -> None:
        """The cases are sent along, since the teacher's file may draw other ones in each run."""
        asked, right = cloudpickle.loads(cases), cloudpickle.loads(rights)
        try:
            results = [decoded(result) for result in json.loads(handed_in)]
        except NotData as kind:
            message = f"Not marked: the answer holds a {kind}, which is not plain data."
            return log_mark(self.log, name, Mark(message=message))
        made = dataclasses.replace(self.exercises[name], cases=asked[: len(results)], rights=right)
        feedback = Feedback(False, failure)
        if results:
            replay = iter(results)
            answer: Any = (lambda *_: next(replay)) if asked else results[0]
            with contextlib.chdir(self.folder):
                so_far = verdict(made, answer)
            if not so_far or len(results) >= len(asked):
                feedback = so_far
        log_mark(self.log, name, Mark(feedback.correct, True, feedback.message))
