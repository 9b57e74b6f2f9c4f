"""A user's file: its bytes, unpacked; its text; its options; and the errors that name it."""

import bz2
import functools
import gzip
import io
import itertools
import json
import lzma
import re
import shlex
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

from kcolorlab.core.checks import require_memory, warn
from kcolorlab.core.files import PathLike
from kcolorlab.core.graph import MAX_VERTICES

OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_STARTS = {".gz": rb"\x1f\x8b", ".bz2": rb"BZh[1-9](1AY&SY|\x17rE)", ".xz": rb"\xfd7zXZ\x00"}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, OverflowError)
_ARCHIVE_DAMAGE = (zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_MAX_BYTES, _MAX_LAYERS = 4_000_000_000, 3
# Real graphs shrink 3 to 30 times. Small files are let through whatever their ratio.
_MAX_RATIO, _ANY_RATIO_BYTES = 100, 100_000_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_NO_TEXT = "is damaged, or is not text, plain or packed with gzip, bzip2, xz, zip or tar"


class FormatError(ValueError):
    """A file is not what it should be. The message names it and, where it can, the line."""


class Source:
    """`options` are all those that the caller offers its user, with None for one not given."""

    def __init__(self, path: PathLike, content: bytes | None = None, **options: Any) -> None:
        self.path, self.options = str(path), options
        self.content = self._unpacked(Path(path).expanduser()) if content is None else content
        self.is_workbook = self.content.startswith(_WORKBOOKS)

    @functools.cached_property
    def text(self) -> str:
        return self.decoded(_ENCODINGS)

    def decoded(self, encodings: tuple[str, ...] | None) -> str:
        """Return the text in one of these encodings, or in any, with each line ending in LF."""
        import chardet

        content, given = self.content, self.options.get("encoding")
        plain = content.rstrip(b"\x1a")  # DOS ends a text with this mark.
        choice: Any = {"include_encodings": encodings, "max_bytes": _MAX_BYTES}
        if not (encoding := given or chardet.detect(plain, **choice)["encoding"]):
            raise self.error(_NO_TEXT)
        try:
            # Windows-1252 leaves five bytes unused. As escapes, they keep distinct labels distinct.
            text = content.decode(encoding, "strict" if given else "backslashreplace")
        except (UnicodeError, LookupError) as error:
            raise self.error(f"is not {encoding} text: {error}") from None
        if _CONTROL.search(text, 0, 4096) or "\0" in text:
            raise self.error(_NO_TEXT)
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        # Files that were joined end to end have a byte-order mark at each seam.
        text = text.replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a")
        if not text or text.isspace():
            raise self.error("is empty")
        return text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number."""
        return enumerate((line[1] for line in re.finditer(r"(?!\Z)(.*)\n?", self.text)), 1)

    def json(self) -> Any:
        require_memory(30 * len(self.text), f"reading {self.path}")
        try:
            return json.loads(self.text)
        except json.JSONDecodeError as error:
            raise self.error(f"not valid JSON, or cut off: {error.msg}", error.lineno) from None
        except (ValueError, RecursionError) as error:
            raise self.error(f"is not valid JSON: {error}") from None

    def error(self, message: str, line: int | None = None) -> FormatError:
        """Without a line, the file is the message's subject."""
        place = "" if line is None else f", {'line' if self.content else 'row'} {line}:"
        return FormatError(f"{self.path}{place} {message}")

    def warn(self, message: str, line: int | None = None) -> None:
        warn(str(self.error(message, line)))

    def cut_off(self, sign: str, line: int | None = None, advice: str = "") -> None:
        if not self.options.get("allow_incomplete"):
            if "allow_incomplete" in self.options:
                advice = f"; to read what is there, {say(allow_incomplete=True)}{advice}"
            raise self.error(f"{sign}, so it may be cut off{advice}", line)
        self.warn(sign, line)

    def miscounted(self, promised: int, found: int, nouns: str, line: int, more: str = "") -> None:
        """Refuse a file that has fewer than it promises, and warn of one that has more."""
        sign = f"promises {promised:,} {nouns}, but the file has {found:,}"
        self.cut_off(sign, line, more) if found < promised else self.warn(sign + more, line)

    def check_index(self, count: int) -> None:
        """Refuse an `index` that picks none of so many graphs."""
        index = self.options["index"]
        if index is None and count > 1:
            advice = f"for the first, {say(index=0)}; kc.read_all reads each"
            raise self.error(f"holds {count:,} graphs; {advice}")
        if (index or 0) >= count:
            raise self.error(f"holds {count:,} graphs, so none has index {index or 0}")

    def limit_vertices(self, n: int, line: int) -> None:
        if n > MAX_VERTICES:
            raise self.error(f"{n:,} vertices are over the limit of {MAX_VERTICES:,}", line)

    def _unpacked(self, file: Path) -> bytes:
        """Return what is inside any gzip, bzip2, xz, zip or tar. A workbook stays as it is."""
        self._check_size(file.stat().st_size, _MAX_BYTES)
        with file.open("rb") as stream:
            content = self._drain(stream, lambda: _MAX_BYTES)  # A pipe states no size.
        size = len(content)
        try:
            for _ in range(_MAX_LAYERS + 1):
                if (inner := self._opened(content, packed := io.BytesIO(content))) is None:
                    return content
                content = self._drain(inner, packed.tell)
                self._check_size(len(content), size)
        except FormatError:
            raise
        except (*_DAMAGE, *_ARCHIVE_DAMAGE) as error:
            raise self.error(f"is cut off or damaged, and cannot be unpacked: {error}") from None
        raise self.error(f"is packed more than {_MAX_LAYERS} times over")

    def _opened(self, content: bytes, packed: IO[bytes]) -> Any:
        """Return a stream of what is packed in the content, or None if nothing is."""
        for suffix, start in _STARTS.items():
            if re.match(start, content):
                return OPENERS[suffix](packed)
        if content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(packed)
            self._check_size(sum(entry.file_size for entry in archive.infolist()), len(content))
            names = [name for name in archive.namelist() if not name.endswith("/")]
            is_workbook = "[Content_Types].xml" in names or "mimetype" in names
            return None if is_workbook else archive.open(self._only(names))
        if content[257:263] in (b"ustar\x00", b"ustar "):
            tar = tarfile.TarFile(fileobj=packed)
            return tar.extractfile(self._only([entry.name for entry in tar if entry.isfile()]))
        return None

    def _only(self, names: list[str]) -> str:
        paths = {name: PurePosixPath(name) for name in names}
        names = [n for n in names if not paths[n].name.lower().startswith((".", "read"))] or names
        # SuiteSparse packs NAME/NAME.mtx with its right-hand sides and coordinates.
        names = [name for name in names if paths[name].stem == paths[name].parent.name] or names
        if len(names) != 1:
            raise self.error(f"holds {len(names)} files ({', '.join(names[:5])}); unpack it first")
        return names[0]

    def _drain(self, stream: IO[bytes], consumed: Callable[[], int]) -> bytes:
        unpacked = io.BytesIO()
        while chunk := stream.read(1 << 22):
            unpacked.write(chunk)
            self._check_size(unpacked.tell(), consumed())
        return unpacked.getvalue()

    def _check_size(self, size: int, packed_size: int) -> None:
        if size > _MAX_BYTES:
            raise self.error(f"holds more than the limit of {_MAX_BYTES / 1e9:.0f} GB")
        if size > max(_ANY_RATIO_BYTES, _MAX_RATIO * packed_size):
            raise self.error(f"grows over {_MAX_RATIO} times its size; if you trust it, unpack it")
        require_memory(8 * size, "reading the file")


def say(**options: Any) -> str:
    """Spell options as keywords and as flags. An Ellipsis is for the user to fill in."""

    def spelled(name: str, value: Any) -> str:
        if isinstance(value, bool):
            return f"{name}={value} (--{'' if value else 'no-'}{name.replace('_', '-')})"
        values = value if isinstance(value, tuple) else ["all" if value == {} else value]
        words = " ".join(shlex.quote(str(each)) for each in values)
        return f"{name}={value!r} (--{name} {words})".replace("Ellipsis", "...")

    return "say " + " and ".join(itertools.starmap(spelled, options.items()))


def excerpt(line: str) -> str:
    """Return the start of a line in quotes, for a message."""
    line = line.strip()
    return repr(line if len(line) <= 40 else line[:40] + "...")
