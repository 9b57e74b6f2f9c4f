"""Compiled kernels on disk, a file for each kernel and signature. Any trouble is a miss.

A file's name is a hash of all that its machine code depends on, and its first bytes are a hash of
the rest. So there is no index to damage, and processes and machines can share a folder.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from contextvars import ContextVar
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs

_IMPORT = re.compile(r"^ *from (kcolorlab[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# What kernels are built from, besides modules with compiled functions, wherever those lie.
# `digest` covers the pipeline, which is imported only on demand.
_PARTS = re.compile(r"kcolorlab\.(kit\b|jit\.decorators$|(problems\.)?kernels\.)")
# A kernel, the scratch file of one, or the receipt of a rehearsal. A lock has the same name.
_OUR_FILE = re.compile(r"(\.?\w+\.\w+|rehearsed)-[0-9a-f]{24}")
_MOST_BYTES = 100_000_000  # The kernels of several versions.
_RECENT = 30 * 24 * 3600  # Seconds.

# While processes share the compiling, this is called with the name of a file that is missing.
claim: ContextVar[Callable[[str], None] | None] = ContextVar("claim", default=None)
_source_keys: dict[str, tuple[ModuleSpec | None, str]] = {}


class KernelCache:
    """One kernel's files, behind the methods that numba calls on a cache."""

    def __init__(self, function: Any) -> None:
        self.name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self.cache_path = self._source_key = source_key(function.__module__)

    def file_name(self, signature: Any) -> str:
        return f"{self.name}-{digest(self._source_key, signature)}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = self._load(signature, context)
        if compiled is None and (wait_or_take := claim.get()):
            wait_or_take(self.file_name(signature))
            return self._load(signature, context)
        return compiled

    def _load(self, signature: Any, context: Any) -> Any:
        for folder in folders():
            with contextlib.suppress(Exception):
                from numba.core.compiler import CompileResult

                stored = (file := folder / self.file_name(signature)).read_bytes()
                checksum, content = stored[:32], stored[32:]
                if checksum == hashlib.sha256(content).digest():
                    stored_signature, parts = pickle.loads(content)
                    if stored_signature == signature:
                        with contextlib.suppress(OSError):
                            os.utime(file)  # For `prune`, since not every disk records a read.
                        context.refresh()
                        return CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            from numba.core.serialize import dumps

            if not compiled.library.has_dynamic_globals:  # Addresses valid in this process only.
                content = dumps((signature, compiled._reduce()))
                scratch = own_folder() / f".{self.name}-{secrets.token_hex(12)}"
                try:
                    scratch.write_bytes(hashlib.sha256(content).digest() + content)
                    scratch.replace(scratch.with_name(self.file_name(signature)))
                finally:
                    scratch.unlink(missing_ok=True)
                prune(own_folder())


def folders() -> tuple[Path, ...]:
    """Return the folders to read: any that this user cannot write, and then the first that can."""
    return _folders(os.environ.get("KCOLORLAB_CACHE"))


def holds(file: str) -> bool:
    return any(os.path.exists(folder / file) for folder in folders())


def own_folder() -> Path:
    """Return the folder to write, and make it if it has been deleted."""
    folder = folders()[-1]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@functools.cache
def prune(folder: Path) -> None:
    """Once in a process, shrink a large cache by the files that have gone unused the longest."""
    files = []
    for file in (*folder.glob("*"), *folder.glob("locks/*")):
        with contextlib.suppress(OSError):  # Another process may be pruning too.
            if _OUR_FILE.fullmatch(file.name):
                status = file.stat()
                files.append((max(status.st_atime, status.st_mtime), status.st_size, file))
    total = sum(size for _, size, _ in files)
    for used, size, file in sorted(files):
        if total > _MOST_BYTES and used < time.time() - _RECENT:
            with contextlib.suppress(OSError):
                file.unlink()
            total -= size


def check_writable(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


@functools.cache
def _folders(chosen: str | None) -> tuple[Path, ...]:
    roots = (
        chosen,
        platformdirs.user_cache_dir("kcolorlab"),
        str(Path(__file__).with_name("__pycache__")),
    )
    found = []
    for root in filter(None, roots):
        found.append(Path(os.path.abspath(os.path.expanduser(root)), "kernels"))
        with contextlib.suppress(OSError):
            check_writable(found[-1])
            break
    return tuple(found)


def source_key(module: str) -> str:
    """Hash a module with the kernels that it imports, since numba misses a change in a callee.

    The first call is made during the module's import, so that a later edit of the file cannot
    give the old code a new key. A reload makes a new spec, and so a new key.
    """
    loaded = sys.modules[module]
    if module not in _source_keys or _source_keys[module][0] is not loaded.__spec__:
        _source_keys[module] = loaded.__spec__, ""  # Ends a circle of imports.
        source = loaded.__loader__.get_source(module)  # type: ignore[union-attr]
        imported = [
            name
            for home, names in _IMPORT.findall(source)
            for name in (home, *(f"{home}.{each}" for each in re.findall(r"\w+", names)))
            if name in _source_keys or (_PARTS.match(name) and name in sys.modules)
        ]
        text = source + "".join(map(source_key, imported))
        _source_keys[module] = loaded.__spec__, hashlib.sha256(text.encode()).hexdigest()
    return _source_keys[module][1]


def digest(*parts: Any) -> str:
    """Hash some values together with this processor, and the versions that compile for it."""
    from numba.core.registry import cpu_target

    processor = cpu_target.target_context.codegen().magic_tuple()
    # A debugging or free-threaded Python lays its objects out otherwise. Windows has no `abiflags`.
    build = getattr(sys, "abiflags", "") + getattr(sys, "winver", "")
    versions = (
        sys.implementation.cache_tag + build,
        *(m.__version__ for m in (np, numba, llvmlite)),
    )
    settings = (numba.config.BOUNDSCHECK, int(numba.config.OPT), _pipeline_key())
    return hashlib.sha256(repr((parts, processor, versions, settings)).encode()).hexdigest()[:24]


@functools.cache
def _pipeline_key() -> str:
    return hashlib.sha256(Path(__file__).with_name("pipeline.py").read_bytes()).hexdigest()
