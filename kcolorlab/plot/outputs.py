"""Naming and writing the files of one figure or table, without replacing any of the user's."""

import hashlib
import itertools
import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import pandas

from kcolorlab.core import PathLike, atomic, one_of, unused, warn, writable
from kcolorlab.plot.csv_tables import csv_text

__all__ = ["Outputs"]

_INCLUDED = ("pdf", "svg", "png", "tex")  # A paper includes these by name, so they cannot move.
_FOREIGN = ("eps", "ps", "jpg", "jpeg", "tif", "tiff", "xlsx", "html", *_INCLUDED)
# The list of checksums is one line: a comment in LaTeX, and the first member in JSON.
_LIST = re.compile(rb'(?m)^(?:% kcolorlab| ) "checksums": (\{.*\}),?\r?\n')
_HEADING = re.compile(rb"(?s)\A\\(?:begin|noindent)(?!\{document).*?\\toprule(.*?)\\midrule")
_VERSION = re.compile(rb'(?s)"recipe":.*"versions": \{\s*"kcolorlab": "0\.1\.')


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

    A file is replaced only if its suffix is `named`, or if it is still as we wrote it. Release 0.1
    listed no checksums, so its files are copied first. They are known by the version in the
    JSON, or by a table with the headings of `latex`.
    """

    def __init__(self, stem: Path, keeper: str, named: Sequence[str] = (), latex: str = "") -> None:
        self._stem, self._keeper, self._named = stem, keeper, named
        self._checksums: dict[str, str] = {}
        self._is_of_first_release = False
        for path in itertools.takewhile(Path.is_file, self._candidates(keeper)):
            with suppress(OSError, ValueError):
                if listed := _LIST.search(old := path.read_bytes()):
                    self._checksums |= json.loads(listed[1])
                elif _VERSION.search(old) or _heading(old) == _heading(_as_bytes(latex)) != []:
                    self._is_of_first_release = True

    def path(self, suffix: str) -> Path:
        """Return where a file goes: under the stem, or else under a numbered name."""
        if suffix in self._named or suffix in _INCLUDED or self._is_of_first_release:
            return next(self._candidates(suffix))
        return next(filter(self._is_replaceable, self._candidates(suffix)))

    def write(self, contents: Mapping[str, bytes | str | pandas.DataFrame]) -> list[Path]:
        """Write the files, after checking that all can be written, and return their paths."""
        self._stem.parent.mkdir(parents=True, exist_ok=True)
        files = {self.path(suffix): _as_bytes(given) for suffix, given in contents.items()}
        in_the_way = [
            path
            for suffix, (path, data) in zip(contents, files.items(), strict=True)
            if writable(path).exists() and suffix not in self._named
            if _checksum(path.read_bytes())
            not in (_checksum(data), self._checksums.get(self._key(path)))
        ]
        for path in in_the_way:
            if not self._is_of_first_release:
                raise FileExistsError(
                    f"{path} was edited, or is not known to come from this call; choose another "
                    "name, or delete the file to have it written again"
                )
            shutil.copy2(path, copy := unused(f"{self._stem}.old.{self._key(path)}"))
            warn(f"{path} is from release 0.1, and may have been edited; it is kept as {copy.name}")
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


def _as_bytes(content: bytes | str | pandas.DataFrame) -> bytes:
    content = csv_text(content) if isinstance(content, pandas.DataFrame) else content
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content


def _heading(latex: bytes) -> list[bytes]:
    return found[1].split() if (found := _HEADING.match(latex)) else []


def _checksum(content: bytes) -> str:
    """Git may change the ends of lines, which is no edit."""
    return hashlib.sha256(_LIST.sub(b"", content).replace(b"\r\n", b"\n")).hexdigest()[:16]
