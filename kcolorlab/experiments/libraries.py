"""Which modules are the user's own, and the versions of the others."""

import functools
import hashlib
import itertools
import site
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path

import kcolorlab
from kcolorlab.core import IMPORTED_AT

# These show, keep or start runs, and do not decide which coloring a run finds.
_NEUTRAL = ("_shipped", "cli", "course", "experiments", "io", "plot", "widgets")
_MOST_FILES = 100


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
    return _digest(files) + (str(max(edits)) if edits else "")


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
    return f"{getattr(loaded, '__version__', '')} {_digest(files * (len(files) < _MOST_FILES))}"


def _digest(files: Iterable[Path]) -> str:
    contents = sorted(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return hashlib.sha256(b"\0".join(contents)).hexdigest()


@functools.cache
def _is_installed(file: str) -> bool:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return any(Path(file).resolve().is_relative_to(Path(folder).resolve()) for folder in folders)
