"""The decorators that compile kernels, their cache, and the time that compiling takes."""

import functools
import hashlib
import os
import re
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import caching, event

Function = TypeVar("Function", bound=Callable[..., Any])

_FOLDER = Path(__file__).parent
# Without numba's runtime no references are counted, which would cost more than a step does.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code for later processes."""
    compiled = numba.njit(**_OPTIONS)(function)
    ours = Path(function.__code__.co_filename).parent == _FOLDER
    if ours and _cache_root() is not None and not numba.config.DISABLE_JIT:
        compiled._cache = _Cache(function)
    return compiled


def inline(function: Function) -> Function:
    """Compile a small function into each kernel that calls it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def view(function: Function) -> Function:
    """Paste a function that returns part of an array, which a call cannot without the runtime."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def routine(function: Function) -> Function:
    """Compile a larger function that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def compile_seconds() -> float:
    """Return the time that this thread has spent compiling kernels or loading them."""
    return _compiler.seconds


def waited_for_compiler(seconds: float) -> None:
    """Count time for which this thread waited on another that was compiling."""
    _compiler.seconds += seconds


def is_compiling() -> bool:
    return _compiler.depth > 0


@functools.cache
def _cache_root() -> Path | None:
    """Return the first folder that can be written, so that a read-only install works."""
    preferred = os.environ.get("KCOLORLAB_CACHE") or platformdirs.user_cache_dir("kcolorlab")
    for folder in (Path(preferred) / "kernels", _FOLDER / "__pycache__"):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


@functools.cache
def _cache_key(module: str) -> str:
    """Hash a module with all the kernels that it imports: numba misses a change in those."""
    source = (_FOLDER / f"{module}.py").read_bytes()
    digest = hashlib.sha256(source + f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for imported in re.findall(rb"^from kcolorlab\.kernels\.(\w+) import", source, re.MULTILINE):
        digest.update(_cache_key(imported.decode()).encode())
    return f"{module}-{digest.hexdigest()[:12]}"


class _Locator(caching.UserProvidedCacheLocator):
    """Finds a kernel's cache by its source alone, so that reinstalling compiles nothing anew."""

    def __init__(self, function: Any, file: str) -> None:
        self._py_file, self._lineno = file, function.__code__.co_firstlineno
        self._key = _cache_key(Path(file).stem)

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return f"{_cache_root()}{os.sep}{self._key}"

    def get_source_stamp(self) -> str:
        return self._key


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    _impl_class = _CacheImplementation


class _CompilerTime(threading.local):
    seconds = 0.0
    depth = 0
    since = 0.0


class _Stopwatch(event.Listener):
    def on_start(self, _: Any) -> None:
        if _compiler.depth == 0:
            _compiler.since = time.perf_counter()
        _compiler.depth += 1

    def on_end(self, _: Any) -> None:
        _compiler.depth -= 1
        if _compiler.depth == 0:
            _compiler.seconds += time.perf_counter() - _compiler.since


class _Announcer(event.Listener):
    announced = False

    def on_start(self, compilation: Any) -> None:
        ours = str(compilation.data["dispatcher"].py_func.__module__).startswith("kcolorlab.")
        if ours and not self.announced and not os.environ.get("KCOLORLAB_QUIET"):
            self.announced = True
            print("kcolorlab: compiling kernels; only their first use waits.", file=sys.stderr)

    def on_end(self, _: Any) -> None:
        pass


_compiler = _CompilerTime()
event.register("numba:compiler_lock", _Stopwatch())
event.register("numba:compile", _Announcer())
