"""What an algorithm takes from outside its code: files, the environment, and libraries."""

import dis
import functools
import hashlib
import itertools
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from types import CodeType
from typing import Any

import kcolorlab
from kcolorlab.core import IMPORTED_AT, PathLike

_WRITING_MODES = ("w", "a", "wb", "ab", "wt", "at")
# These show, keep or start runs, and do not decide which coloring a run finds.
_NEUTRAL = ("_shipped", "cli", "course", "experiments", "io", "plot", "widgets")
_MOST_FILES = 100


class Inputs:
    """Hashes what some texts name. It remembers each file, so it serves one sweep only."""

    def __init__(self, depends_on: Any = (), store: PathLike | None = None) -> None:
        is_one = isinstance(depends_on, str) or not isinstance(depends_on, Iterable)
        self._declared: list[str] = []
        for name in [depends_on] if is_one else depends_on:
            if not isinstance(name, str | os.PathLike):
                raise TypeError(f"depends_on takes files and folders, not {name!r}")
            if not (path := Path(name).expanduser()).exists():
                raise FileNotFoundError(f"depends_on names {name}, which does not exist")
            self._declared += map(str, path.rglob("*") if path.is_dir() else [path])
        own = [] if store is None else [Path(store).expanduser().resolve()]
        self._store = {f"{path}{end}" for path in own for end in ("", "-wal", "-shm", "-journal")}
        self.digest = functools.lru_cache(64)(self._digest)
        self._content = functools.cache(_content)

    def _digest(self, texts: frozenset[str]) -> str:
        variables = {name: os.environ[name] for name in texts.intersection(os.environ)}
        # A path may be one word of a command, or follow a folder, as in f"{folder}/data.txt".
        words = {word for text in (*texts, *variables.values()) for word in (text, *text.split())}
        names = {os.path.expanduser(word) for word in words if word and "\0" not in word}
        folders = {os.path.abspath(name) for name in names if os.path.isdir(name)}
        folders |= {os.path.abspath(x) for x in _joined(folders, names) if os.path.isdir(x)}
        files = {
            os.path.abspath(path): self._content(path)
            for paths in (self._declared, names, _joined(folders, names))
            for path in paths
            if os.path.isfile(path) and os.path.realpath(path) not in self._store
            if paths is self._declared or os.path.getsize(path)  # An empty file holds no data.
        }
        named = sorted((os.path.basename(path), content) for path, content in files.items())
        return hashlib.sha256(ascii([named, sorted(variables.items())]).encode()).hexdigest()


def mentions(code: CodeType, variables: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield each text or path that code loads, as "read", or as "written" if it is like a log."""
    steps = [step for step in dis.get_instructions(code) if step.opname.startswith("LOAD_")]
    words = ["", *(step.argval if isinstance(step.argval, str) else "" for step in steps), "", ""]
    for at, step in enumerate(steps):
        is_variable = step.opname in ("LOAD_GLOBAL", "LOAD_DEREF")
        value = variables.get(step.argval) if is_variable else step.argval
        if isinstance(value, CodeType):
            yield from mentions(value, variables)
        elif isinstance(value, str | os.PathLike) and (is_variable or step.opname == "LOAD_CONST"):
            before, _, after, last = words[at : at + 4]
            mode = last if after == "open" else after if before == "open" else ""
            is_written = mode in _WRITING_MODES or after in ("write_text", "write_bytes")
            yield "written" if is_written else "read", os.fsdecode(value)


def _joined(folders: set[str], names: set[str]) -> Iterator[str]:
    return (os.path.join(folder, name.lstrip("/\\")) for folder in folders for name in names)


def _content(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # Then no run can read it either.
        return ""


def is_users(module: str) -> bool:
    """Whether a module is a notebook, a script or a file that no installer put there."""
    if module in sys.builtin_module_names or module.partition(".")[0] == "kcolorlab":
        return False
    loaded = sys.modules.get(module)
    file = getattr(loaded, "__file__", None) or next(iter(getattr(loaded, "__path__", ())), None)
    return module == "__main__" or file is None or not _is_installed(file)


def own_version() -> str:
    """Return a hash of kcolorlab's files."""
    folder = Path(kcolorlab.__file__).parent
    parts = [part for part in folder.iterdir() if part.name not in _NEUTRAL]
    files = [file for part in parts for file in (part, *part.rglob("*.py")) if file.suffix == ".py"]
    # A file edited since the import may not be the code that runs.
    edits = [(IMPORTED_AT, time) for file in files if (time := file.stat().st_mtime) > IMPORTED_AT]
    return _digest_of_code(files) + (str(max(edits)) if edits else "")


@functools.cache
def library_version(package: str) -> str:
    """A small library counts by its files too, since its author may not have raised the number."""
    if package in sys.stdlib_module_names:
        return str(sys.version_info[:2])
    loaded = sys.modules.get(package)
    found = (
        file for folder in getattr(loaded, "__path__", ()) for file in Path(folder).rglob("*.py")
    )
    files = list(itertools.islice(found, _MOST_FILES))
    if not files and (file := getattr(loaded, "__file__", None)) and Path(file).is_file():
        files = [Path(file)]
    contents = _digest_of_code(files) if len(files) < _MOST_FILES else ""
    return f"{getattr(loaded, '__version__', '')} {contents}"


def _digest_of_code(files: Iterable[Path]) -> str:
    contents = sorted(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return hashlib.sha256(b"\0".join(contents)).hexdigest()


@functools.cache
def _is_installed(file: str) -> bool:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return any(Path(file).resolve().is_relative_to(Path(folder).resolve()) for folder in folders)
