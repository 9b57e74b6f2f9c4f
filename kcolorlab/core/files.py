"""Where our own files lie, and how we write those of users."""

import itertools
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]
IMPORTED_AT = time.time()  # A file of ours that is newer may differ from the code that runs.


def shipped(folder: str) -> Path:
    """Return `data` or `notebooks`: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_shipped" / folder
    return installed if installed.is_dir() else package.parent / folder


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path, with the same suffix, that replaces `path` if the block succeeds."""
    given = Path(path).expanduser()
    if given.exists() and not given.is_file() and not given.is_dir():
        yield given  # A device or a pipe is written to, never replaced.
        return
    target = writable(given)
    scratch = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)


def unused(name: str) -> Path:
    """Return a name for an output that the user did not name: `name`, numbered if it is taken."""
    path = Path(name)
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))


def writable(path: PathLike) -> Path:
    """Return the real path of a file to be written, or say why it cannot be."""
    target = Path(path).expanduser().resolve()
    if target.is_dir():
        raise IsADirectoryError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(f"cannot write {path}: permission denied")
    return target
