"""Naming and writing the files of one figure or table, without replacing any of the user's."""

import contextlib
import hashlib
import itertools
import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from kcolorlab.core import PathLike, atomic, one_of, warn, writable

__all__ = ["Outputs"]

_INCLUDED = ("pdf", "svg", "png", "tex")  # A paper includes these by name, so they cannot move.
_FOREIGN = ("eps", "ps", "jpg", "jpeg", "tif", "tiff", "xlsx", "html", *_INCLUDED)
# The list of checksums is one line: a comment in LaTeX, and the first member in JSON.
_LIST = re.compile(rb'(?m)^(?:% kcolorlab| ) "checksums": (\{.*\}),?\r?\n')
_SAVING_SECONDS = 2


def stem_and_formats(
    owner: str, path: PathLike, formats: str | Sequence[str] | None, known: Sequence[str]
) -> tuple[Path, list[str]]:
    """Return the formats that the user named, if any. A dot as in DSJC250.5 starts no suffix."""
    stem = Path(path).expanduser()
    if not stem.name or str(path).endswith(("/", "\\")):
        raise IsADirectoryError(f"cannot write {path}: it is a folder; add a name for the files")
    suffix = stem.suffix[1:].lower()
    if suffix in known or suffix in _FOREIGN:
        stem, formats = stem.with_suffix(""), [suffix] if formats is None else formats
    if formats is None:
        return stem, []
    if not formats:
        raise ValueError(f"{owner} needs at least one format of {', '.join(known)}")
    listed = [formats] if isinstance(formats, str) else formats
    return stem, [one_of(owner, "format", each, known) for each in listed]


class Outputs:
    """The files of one figure or table, by suffix. The `keeper` among them lists their checksums.

    A file is replaced only if its suffix is `named`, or if it is still as we wrote it.
    """

    def __init__(self, stem: Path, keeper: str, named: Sequence[str] = ()) -> None:
        self._stem, self._keeper, self._named = stem, keeper, named
        self._checksums: dict[str, str] = {}
        for path in itertools.takewhile(Path.is_file, self._candidates(keeper)):
            with contextlib.suppress(OSError, ValueError, LookupError, TypeError):  # Not ours.
                self._checksums |= self._listed_in(path)

    def path(self, suffix: str) -> Path:
        """Return where a file goes: under the stem, or else under a numbered name."""
        if suffix in self._named or suffix in _INCLUDED:
            return next(self._candidates(suffix))
        return next(filter(self._is_replaceable, self._candidates(suffix)))

    def write(self, contents: Mapping[str, bytes | str]) -> list[Path]:
        """Write the files, after checking that all can be written, and return their paths."""
        self._stem.parent.mkdir(parents=True, exist_ok=True)
        files: dict[Path, bytes] = {}
        for suffix, given in contents.items():
            writable(path := self.path(suffix))
            data = given.encode(errors="backslashreplace") if isinstance(given, str) else given
            may_write = suffix in self._named or self._is_replaceable(path)
            if not may_write and _checksum(path.read_bytes()) != _checksum(data):
                raise FileExistsError(
                    f"{path} was edited, or is not known to come from this call; choose another "
                    "name, or delete the file to have it written again"
                )
            files[path] = data
        self._checksums |= {self._key(path): _checksum(data) for path, data in files.items()}
        listed = f'"checksums": {json.dumps(self._checksums)}'.encode()
        for suffix, (path, data) in zip(contents, files.items(), strict=True):
            if suffix == self._keeper == "tex":
                data += b"% kcolorlab " + listed + b"\n"
            elif suffix == self._keeper:
                data = data.replace(b"\n", b"\n  " + listed + b",\n", 1)
            with atomic(path) as scratch:
                scratch.write_bytes(data)
        for suffix, path in zip(contents, files, strict=True):
            if self._key(path) != suffix:
                warn(f"{self._stem}.{suffix} is kept, since it may be yours; ours is {path.name}")
        return list(files)

    def _candidates(self, suffix: str) -> Iterator[Path]:
        numbers = (f"saved-{number}." for number in itertools.count(1))
        for number in itertools.chain([""], numbers):
            yield self._stem.with_name(f"{self._stem.name}.{number}{suffix}")

    def _key(self, path: Path) -> str:
        return path.name[len(self._stem.name) + 1 :]

    def _is_replaceable(self, path: Path) -> bool:
        if (checksum := self._checksums.get(self._key(path))) and path.is_file():
            return checksum == _checksum(path.read_bytes())
        return not os.path.lexists(path)

    def _listed_in(self, keeper: Path) -> dict[str, str]:
        if found := _LIST.search(content := keeper.read_bytes()):
            return json.loads(found[1])
        # Release 0.1 listed nothing. Its files are as old as the JSON, which came after the data.
        about, saved = json.loads(content), keeper.stat().st_mtime
        if not ("recipe" in about and about["versions"]["kcolorlab"]):
            return {}
        data = [f"{panel}.csv" for panel in range(2, len(about.get("data", ())) + 1)]
        checksums = {}
        for suffix in ("csv", *data, "json", "redraw.py", "scores.csv", *_INCLUDED):
            latest = saved if suffix in ("csv", *data) else saved + _SAVING_SECONDS
            path = next(self._candidates(suffix))
            if path.is_file() and saved - _SAVING_SECONDS < path.stat().st_mtime <= latest:
                checksums[suffix] = _checksum(path.read_bytes())
        return checksums


def _checksum(content: bytes) -> str:
    """Git may change the ends of lines, which is no edit."""
    return hashlib.sha256(_LIST.sub(b"", content).replace(b"\r\n", b"\n")).hexdigest()[:16]
