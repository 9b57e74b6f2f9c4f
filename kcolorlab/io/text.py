"""Text files as people save them."""

import json
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kcolorlab._checks import require_memory
from kcolorlab._files import PathLike
from kcolorlab.io._compression import MAX_BYTES, MEMORY_PER_BYTE, PackingError, unpack

READ_ANYWAY = "to read it anyway, pass allow_incomplete=True (--allow-incomplete)"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_BLOCK = 1 << 20
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_DETECTION: dict[str, Any] = {"include_encodings": _ENCODINGS, "max_bytes": MAX_BYTES}


class FormatError(ValueError):
    """A file is not what it should be. The message names it and, where it can, the line."""


def line_error(path: PathLike, line: int, message: str) -> FormatError:
    return FormatError(f"{path}, line {line}: {message}")


def option(name: str, value: Any) -> str:
    """Spell an option for both kinds of user: as a keyword, and as a flag."""
    if isinstance(value, bool):
        return f"{name}={value} (--{'' if value else 'no-'}{name})"
    words = [shlex.quote(str(x)) for x in (value if isinstance(value, tuple | list) else [value])]
    flag = f"--{name} "  # A list stands for a repeated flag.
    return f"{name}={value!r} ({flag}{(' ' + flag * isinstance(value, list)).join(words)})"


def read_bytes(path: PathLike) -> bytes:
    """Return a file's content, unpacked if it is compressed."""
    file = Path(path).expanduser()
    size = file.stat().st_size
    blocks: list[bytes] = []
    with file.open("rb") as stream:
        # A pipe has no size, so the limits are checked as it is read.
        while size <= MAX_BYTES:
            require_memory(MEMORY_PER_BYTE * size, f"reading {path}")
            if not (block := stream.read(_BLOCK if blocks else max(size, _BLOCK))):
                break
            blocks.append(block)
            size = size + len(block) if len(blocks) > 1 else len(block)
        else:
            raise FormatError(f"{path} is over the limit of {MAX_BYTES / 1e9:.0f} GB")
    try:
        return unpack(b"".join(blocks))
    except PackingError as error:
        raise FormatError(f"{path} {error}") from None


def decode(content: bytes, encoding: str | None = None) -> str:
    """Return the text of UTF-8, UTF-16, UTF-32 or Windows-1252, with each line ending in LF."""
    import chardet

    found = encoding or chardet.detect(content, **_DETECTION)["encoding"] or "utf-8"
    # Windows-1252 leaves five bytes unused. As escapes, they keep distinct labels distinct.
    text = content.decode(found, "strict" if encoding else "backslashreplace")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined end to end have a byte-order mark at each seam.
    return text.replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a")


def text_of(content: bytes, path: PathLike, encoding: str | None = None) -> str:
    """Decode a file that must be text."""
    try:
        text = decode(content, encoding)
    except (UnicodeError, LookupError) as error:
        raise FormatError(f"{path} is not {encoding} text: {error}") from None
    if _CONTROL.search(text, 0, 4096) or "\0" in text:
        raise FormatError(f"{path} is damaged, or is not text in a format that kcolorlab reads")
    return text


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines, without their ends, holding only a block of them at a time."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield from text[start:end].removesuffix("\n").split("\n")
        start = end


def parse_json(text: str, path: PathLike) -> Any:
    require_memory(30 * len(text), f"reading {path}")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise line_error(path, error.lineno, f"not valid JSON, or cut off: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path} is not valid JSON: {error}") from None


def excerpt(line: str) -> str:
    line = line.strip()
    return repr(line if len(line) <= 40 else line[:40] + "...")
