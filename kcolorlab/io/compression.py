"""A file's bytes, unpacked, with a guard against files that unpack without end."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO, Any

from kcolorlab.core.checks import require_memory
from kcolorlab.core.files import PathLike

MAX_BYTES = 4_000_000_000
# Real graphs shrink 3 to 30 times. Small files are let through whatever their ratio.
_MAX_RATIO, _ANY_RATIO_BYTES = 100, 100_000_000
_MAX_LAYERS = 3

OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_STARTS = {".gz": rb"\x1f\x8b", ".bz2": rb"BZh[1-9](1AY&SY|\x17rE)", ".xz": rb"\xfd7zXZ\x00"}
_OTHER_STARTS = (b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a", b"\x1f\x9d")
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, OverflowError)
_ARCHIVE_DAMAGE = (zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


class PackingError(Exception):
    """Says what is wrong with a file, in words that follow its name."""


def read_bytes(path: PathLike) -> bytes:
    """Return what is inside any gzip, bzip2, xz, zip or tar. A workbook stays as it is."""
    file = Path(path).expanduser()
    _check_size(file.stat().st_size, MAX_BYTES)
    with file.open("rb") as stream:
        content = _drain(stream, lambda: MAX_BYTES)  # A pipe states no size.
    size = len(content)
    for _ in range(_MAX_LAYERS + 1):
        try:
            if (inner := _opened(content, packed := io.BytesIO(content))) is None:
                return content
            content = _drain(inner, packed.tell)
            _check_size(len(content), size)
        except (*_DAMAGE, *_ARCHIVE_DAMAGE) as error:
            raise PackingError(f"is cut off or damaged, and cannot be unpacked: {error}") from None
    raise PackingError(f"is packed more than {_MAX_LAYERS} times over")


def _opened(content: bytes, packed: IO[bytes]) -> Any:
    """Return a stream of what is packed in the content, or None if nothing is."""
    for suffix, start in _STARTS.items():
        if re.match(start, content):
            return OPENERS[suffix](packed)
    if content.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(packed)
        _check_size(sum(entry.file_size for entry in archive.infolist()), len(content))
        names = [name for name in archive.namelist() if not name.endswith("/")]
        is_workbook = "[Content_Types].xml" in names or "mimetype" in names
        return None if is_workbook else archive.open(_only(names))
    if content[257:263] in (b"ustar\x00", b"ustar "):
        tar = tarfile.TarFile(fileobj=packed)
        return tar.extractfile(_only([entry.name for entry in tar if entry.isfile()]))
    if content.startswith(_OTHER_STARTS):
        raise PackingError("is packed, but not with gzip, bzip2, xz, zip or tar; unpack it first")
    return None


def _only(names: list[str]) -> str:
    paths = {name: PurePosixPath(name) for name in names}
    names = [n for n in names if not paths[n].name.lower().startswith((".", "read"))] or names
    # SuiteSparse packs NAME/NAME.mtx with its right-hand sides and coordinates.
    names = [name for name in names if paths[name].stem == paths[name].parent.name] or names
    if len(names) != 1:
        raise PackingError(f"holds {len(names)} files ({', '.join(names[:5])}); unpack it first")
    return names[0]


def _drain(stream: IO[bytes], consumed: Callable[[], int]) -> bytes:
    unpacked = io.BytesIO()
    while chunk := stream.read(1 << 22):
        unpacked.write(chunk)
        _check_size(unpacked.tell(), consumed())
    return unpacked.getvalue()


def _check_size(size: int, packed_size: int) -> None:
    if size > MAX_BYTES:
        raise PackingError(f"holds more than the limit of {MAX_BYTES / 1e9:.0f} GB")
    if size > max(_ANY_RATIO_BYTES, _MAX_RATIO * packed_size):
        raise PackingError(
            f"unpacks to over {_ANY_RATIO_BYTES / 1e6:.0f} MB and over the limit of {_MAX_RATIO} "
            "times its size; if you trust it, unpack it first"
        )
    require_memory(8 * size, "reading the file")
