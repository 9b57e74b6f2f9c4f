"""The teacher's exercises and files. A student's kernel gets none of them, except for `--data`."""

import contextlib
import dataclasses
import json
import os
import re
import runpy
import sys
import traceback
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import cloudpickle

import kcolorlab
from kcolorlab.course.exercises import OWN, verdict
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.course.grading.kernel import Setting
from kcolorlab.course.grading.marker import Mark, decoded
from kcolorlab.course.grading.notebooks import files_in
from kcolorlab.course.own_exercise import Exercise

_MOST_FILES, _MOST_BYTES = 1000, 100_000_000
# The variables by which Python, its libraries and the compiled kernels are found, and run.
_INHERITED = re.compile(
    r"PATH|PATHEXT|COMSPEC|SYSTEMROOT|WINDIR|HOME|USERPROFILE|(LOCAL)?APPDATA|XDG_CACHE_HOME"
    r"|TMPDIR|TE?MP|TZ|LANG|LC_\w+|(DY)?LD_LIBRARY_PATH|CONDA_PREFIX|\w+_NUM_THREADS"
    r"|PYTHON(HOME|UTF8|PYCACHEPREFIX|DONTWRITEBYTECODE)|NUMBA_\w+|KCOLORLAB_(CACHE|DATA)"
)


class Teacher:
    def __init__(
        self, exercises: Path | None, handouts: Sequence[Path], data: Sequence[Path], marks: Path
    ) -> None:
        self.file, self.marks = exercises and exercises.resolve(), marks.resolve()
        # Earlier tables of marks quote the right results, and lie beside this one.
        private = [exercises, marks] if exercises else []
        self.folders = [file.resolve().parent for file in [*private, *handouts]]
        package, here = Path(kcolorlab.__file__).resolve().parents[1], Path.cwd().resolve()
        entries = [Path(entry).resolve() for entry in sys.path]  # Before the exercises add to it.
        self.path = [str(e) for e in entries if e == package or not (e == here or self.owns(e))]
        self.own = load_exercises(self.file) if self.file else {}
        self.cases = {name: cloudpickle.dumps(made.cases) for name, made in self.own.items()}
        self.asked = {k: cloudpickle.dumps((e.cases, e.rights)) for k, e in self.own.items()}
        self.data: dict[Path, Path] = {}
        for path in map(Path, map(os.path.abspath, data)):
            if not path.exists():
                raise FileNotFoundError(f"there is no file or folder {path}")
            if self.file and self.file.is_relative_to(path.resolve()):
                raise ValueError(f"--data {path} would give the students your exercises")
            self.data |= {f.relative_to(path.parent): f for f in [*files_in(path)] or [path]}

    def owns(self, folder: Path) -> bool:
        """Whether a folder is the teacher's, or holds one that is."""
        return any(ours.is_relative_to(folder) for ours in self.folders)

    def files_for(self, notebook: Path) -> tuple[dict[Path, Path], list[str]]:
        """Return the files for a notebook's folder, and notes on those beside it that it lacks."""
        folder, room, notes = notebook.parent.resolve(), _MOST_BYTES, []
        found: dict[Path, Path] = {}
        for file in files_in(folder):
            place = file.relative_to(folder)
            is_ours = file == self.marks or (self.file and file.name == self.file.name)
            is_plain = os.path.isfile(file) and not file.is_symlink()
            if is_ours or not is_plain or file.suffix.lower() == ".ipynb" or place in self.data:
                continue
            if self.owns(folder):
                note = f"In your folder, it ran without the files there, such as {place}."
                return self.data, [f"{note} Name those that it may read with --data."]
            if len(found) < _MOST_FILES and (size := file.stat().st_size) <= room:
                found[place], room = file, room - size
            else:
                limits = f"{_MOST_FILES:,} files and {_MOST_BYTES / 1e6:g} MB"
                notes.append(f"The notebook ran without {place}, since it gets up to {limits}.")
        return found | self.data, notes[:1]

    def student_s_setting(self, files: dict[Path, Path]) -> Setting:
        environment = {k: v for k, v in os.environ.items() if _INHERITED.fullmatch(k)}
        given = f"{self.file.stem if self.file else ''!a}, {self.cases!a}, log"
        setup = f"from {__package__}.marker import Marker; Marker({given}); del Marker"
        return Setting(files, environment, self.path, setup)

    def judge_s_setting(self) -> Setting:
        assert self.file is not None
        setup = f"from {__name__} import Judge; judge = Judge({str(self.file)!a}, log)"
        path = [*map(os.path.abspath, sys.path), str(self.file.parent)]
        return Setting({}, os.environ, path, setup)

    def judging(self, name: str, mark: Mark) -> str:
        """Return the code that marks what was handed in, for the judge's kernel."""
        return f"judge.mark({name!a}, {self.asked[name]!a}, {mark.handed_in!a}, {mark.message!a})"


def load_exercises(file: Path) -> dict[str, Exercise]:
    """Run the teacher's file in its own folder, and return the exercises that it defines."""
    if file.suffix != ".py" or not file.is_file():
        raise ValueError(f"the exercises must be in a .py file, and {file} is none")
    OWN.clear()
    sys.path.append(str(file.parent))
    try:
        with contextlib.chdir(file.parent):
            runpy.run_path(str(file), run_name="teachers_exercises")
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((f", line {f.lineno}" for f in frames if f.filename == str(file)), "")
        raise ValueError(f"{file}{line}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(str(file.parent))
    if not OWN:
        raise ValueError(f"{file} defines no exercise with kc.course.exercise")
    return dict(OWN)


class Judge:
    """Marks the results that were handed in, in a kernel that runs no code of a student."""

    def __init__(self, file: str, log: str) -> None:
        self.log, self.folder, self.own = log, Path(file).parent, load_exercises(Path(file))

    def mark(self, name: str, asked: bytes, handed_in: str, failure: str) -> None:
        """The cases are sent along, since the teacher's file may draw other ones in each run."""
        cases, rights = cloudpickle.loads(asked)
        made = dataclasses.replace(self.own[name], rights=rights)

        def results() -> Iterator[Any]:
            yield from map(decoded, json.loads(handed_in))
            raise WrongAnswer(failure)  # The student's function failed on the next case.

        with contextlib.chdir(self.folder):
            said = verdict(made.marked, zip(cases, results(), strict=False))
        Mark(said.correct, said.attempted, said.message).write(self.log, name)
