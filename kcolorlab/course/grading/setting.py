"""What a kernel is given. A student's gets nothing that is the teacher's, except for `--data`."""

import os
import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import cloudpickle

import kcolorlab
from kcolorlab.core import plain_name
from kcolorlab.course.grading.marker import Mark
from kcolorlab.course.grading.notebooks import files_in
from kcolorlab.course.grading.teacher import load_exercises

_MOST_FILES, _MOST_BYTES = 1000, 100_000_000
# The variables by which Python, its libraries and the compiled kernels are found, and run.
_INHERITED = re.compile(
    r"PATH|PATHEXT|COMSPEC|SYSTEMROOT|WINDIR|HOME|USERPROFILE|(LOCAL)?APPDATA|XDG_CACHE_HOME"
    r"|TMPDIR|TE?MP|TZ|LANG|LC_\w+|(DY)?LD_LIBRARY_PATH|CONDA_PREFIX|\w+_NUM_THREADS"
    r"|PYTHON(HOME|UTF8|PYCACHEPREFIX|DONTWRITEBYTECODE)|NUMBA_\w+|KCOLORLAB_(CACHE|DATA)"
)


class Setting(NamedTuple):
    files: Mapping[Path, Path]  # By their places in the kernel's folder.
    environment: Mapping[str, str]
    path: Sequence[str]
    setup: str  # Code to run first, in which `log` is the file for the marks.

    def furnish(self, folder: Path) -> None:
        for place, file in self.files.items():
            with suppress(OSError):
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, folder / place)


class Teacher:
    """The teacher's exercises and files."""

    def __init__(
        self, exercises: Path | None, handouts: Sequence[Path], data: Sequence[Path], marks: Path
    ) -> None:
        self.path = [Path(entry).resolve() for entry in sys.path]  # The exercises may add to it.
        self.own = load_exercises(exercises) if exercises else {}
        self.file, self.marks = exercises and exercises.resolve(), marks.resolve()
        # Earlier tables of marks quote the right results, and lie beside this one.
        private = [exercises, marks] if exercises else []
        self.folders = [file.resolve().parent for file in [*private, *handouts]]
        self.cases = {plain_name(k): cloudpickle.dumps(v.cases) for k, v in self.own.items()}
        self.rights = {plain_name(k): cloudpickle.dumps(v.rights) for k, v in self.own.items()}
        self.data: dict[Path, Path] = {}
        for path in map(Path, map(os.path.abspath, data)):
            if not path.exists():
                raise FileNotFoundError(f"there is no file or folder {path}")
            if self.file and self.file.is_relative_to(path.resolve()):
                raise ValueError(f"--data {path} would give the students your exercises")
            self.data |= {f.relative_to(path.parent): f for f in [*files_in(path)] or [path]}

    def owns(self, folder: Path) -> bool:
        """Whether a folder is the teacher's, or holds one that is."""
        return any(ours.is_relative_to(folder.resolve()) for ours in self.folders)

    def files_for(self, notebook: Path) -> tuple[dict[Path, Path], str]:
        """Return the files for a notebook's folder, and a note if some beside it are left out."""
        folder, room, note = notebook.parent.resolve(), _MOST_BYTES, ""
        found: dict[Path, Path] = {}
        for file in files_in(folder):
            place = file.relative_to(folder)
            is_ours = file == self.marks or (self.file and file.name == self.file.name)
            is_plain = os.path.isfile(file) and not file.is_symlink()
            if is_ours or not is_plain or file.suffix.lower() == ".ipynb" or place in self.data:
                continue
            if self.owns(folder):
                return self.data, (
                    "The notebook lies in your folder, so it ran without the files there, such as "
                    f"{place}. Name those that it may read with --data."
                )
            if len(found) < _MOST_FILES and (size := file.stat().st_size) <= room:
                found[place], room = file, room - size
            else:
                limits = f"{_MOST_FILES:,} files and {_MOST_BYTES / 1e6:g} MB"
                note = note or f"The notebook ran without {place}, since it gets up to {limits}."
        return found | self.data, note

    def student_s_setting(self, files: Mapping[Path, Path]) -> Setting:
        environment = {k: v for k, v in os.environ.items() if _INHERITED.fullmatch(k)}
        package = Path(kcolorlab.__file__).resolve().parents[1]
        path = [
            str(entry)
            for entry in self.path
            if entry == package or not (entry == Path.cwd().resolve() or self.owns(entry))
        ]
        module = self.file.stem if self.file else ""
        setup = (
            f"from {__package__}.marker import start\n"
            f"start({module!a}, {self.cases!a}, log); del start"
        )
        return Setting(files, environment, path, setup)

    def judge_s_setting(self) -> Setting:
        assert self.file is not None
        setup = f"from {__package__}.teacher import Judge; judge = Judge({str(self.file)!a}, log)"
        path = [*map(os.path.abspath, sys.path), str(self.file.parent)]
        return Setting({}, os.environ, path, setup)

    def judging(self, name: str, mark: Mark) -> str:
        """Return the code that marks what was handed in, for the judge's kernel."""
        given = name, self.cases[name], self.rights[name], mark.handed_in, mark.message
        return f"judge.mark(*{given!a})"
