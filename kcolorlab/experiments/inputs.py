"""What an algorithm reads from outside: files, and variables of the environment."""

import dis
import functools
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from types import CodeType
from typing import Any

from kcolorlab.core import PathLike

_WRITING_MODES = ("w", "a", "wb", "ab", "wt", "at")


class Inputs:
    """Hashes what some texts name. It remembers each file, so it serves one sweep only."""

    def __init__(
        self, depends_on: PathLike | Iterable[PathLike] | None = (), store: PathLike | None = None
    ) -> None:
        if isinstance(depends_on, str) or not isinstance(depends_on, Iterable):
            depends_on = [] if depends_on is None else [depends_on]
        self._declared: list[str] = []
        for name in depends_on:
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


def mentions(code: CodeType, variables: Mapping[str, Any]) -> Iterator[tuple[str, bool]]:
    """Yield each text or path that code loads, and whether that is to write it, as with a log."""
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
            yield os.fsdecode(value), is_written


def _joined(folders: set[str], names: set[str]) -> Iterator[str]:
    for folder in folders:
        yield from (os.path.join(folder, name.lstrip("/\\")) for name in names)


def _content(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # Then no run can read it either.
        return ""
