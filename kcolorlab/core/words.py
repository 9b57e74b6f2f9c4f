"""Wording for messages."""

import os
import sysconfig
import traceback
from pathlib import Path

import numpy as np

_LIBRARIES = (
    f"{Path(__file__).parents[1]}{os.sep}",
    str(Path(np.__file__).parents[1]),
    sysconfig.get_path("stdlib"),
    "<class 'networkx",  # Its decorators compile functions under such names.
    f"pandas{os.sep}",  # Its compiled parts have relative paths.
)


def counted(count: float, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, as in "1 color" or "1,200 colors"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def error_in_words(error: BaseException) -> str:
    """Name an error, and quote the last line of the user's own code that it came through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.line and not frame.filename.startswith(_LIBRARIES)]
    place = f"\nIn {own[-1].name}, the line was\n    {own[-1].line}" if own else ""
    return f"{type(error).__name__}: {error}{place}"
