"""The decorators that compile kernels, and the time that compiling takes.

All that rests on numba's internals is optional: without it, compiling and kernels are only slower.
"""

import contextlib
import dis
import functools
import os
import sys
import threading
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any, ClassVar, TypeVar

import numba
import numpy as np
from numba.extending import typeof_impl

from kcolorlab.jit.cache import KernelCache, source_key

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_FROZEN = 10**6  # Bytes. numba copies an array up to this size, and reads a larger in place.


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It cannot allocate arrays, and releases the GIL.

    kcolorlab's own kernels are kept on disk. Yours is compiled once in each process, and again
    whenever a function, constant or array that it takes from outside has changed.
    """
    return _decorated(function, _own_kernel)


def inline(function: Function) -> Function:
    """Compile a small function into each kernel that calls it."""
    return _decorated(function, _Helper, forceinline=True)


def routine(function: Function) -> Function:
    """Compile a larger function that kernels call."""
    return _decorated(function, _Helper)


def view(function: Function) -> Function:
    """Paste a function that returns part of an array, which a call cannot without the runtime."""
    return _decorated(function, _njit, inline="always")


def _decorated(function: Any, own: Callable[..., Any], **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        return function
    if not str(function.__module__).startswith("kcolorlab."):
        return _UsersFunction(function, **options)
    with contextlib.suppress(Exception):
        source_key(function.__module__)
    return own(function, **options)


def _own_kernel(function: Any) -> Any:
    compiled = _njit(function, **_compiled_by("OwnKernelCompiler"))
    with contextlib.suppress(Exception):
        compiled._cache = KernelCache(function)
    return compiled


class _Helper:
    """A function that Python and compiled code can both call, built when it is first needed."""

    _dispatcher = _type = None

    def __init__(self, function: Any, **options: Any) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self.options = function, options

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return self.dispatcher()(*args, **keywords)

    def dispatcher(self) -> Any:
        self._dispatcher = self._dispatcher or _njit(self.py_func, **self.options)
        return self._dispatcher

    def numba_type(self) -> Any:
        if self._type is None and (pipeline := _pipeline()):
            options = _options(no_cpython_wrapper=True, **self.options)
            self._type = pipeline.helper_type(self.py_func, options)
        return self._type or numba.typeof(self.dispatcher())

    def __reduce__(self) -> Any:
        return self.py_func.__qualname__


class _UsersFunction(_Helper):
    """numba freezes the globals that a function uses, but a notebook's cells redefine them."""

    def __init__(self, function: Any, **options: Any) -> None:
        super().__init__(function, **options)
        self._globals = _names(function.__code__, "LOAD_GLOBAL")
        self._attributes = _names(function.__code__, "LOAD_ATTR", "LOAD_METHOD")
        self._built: tuple[list[Any], list[Any], Any] | None = None

    def dispatcher(self) -> Any:
        used = self._uses({self})  # They are kept, so that no other object gets their ids.
        marks = [*map(id, used)] + [
            value.tobytes()
            for value in used
            if isinstance(value, np.ndarray | np.void) and value.nbytes <= _MOST_FROZEN
        ]
        if not self._built or marks != self._built[0]:
            options = self.options | _compiled_by("KernelCompiler")
            self._built = marks, used, _njit(self.py_func, **options)
        return self._built[2]

    def _uses(self, seen: set["_UsersFunction"]) -> list[Any]:
        """Return the values from outside, with those in their tuples, modules and functions."""
        used, modules = [*map(self.py_func.__globals__.get, self._globals)], set()
        used += [cell.cell_contents for cell in self.py_func.__closure__ or ()]
        called = []
        for value in used:
            if isinstance(value, tuple):
                used += value
            elif isinstance(value, ModuleType) and value not in modules:
                modules.add(value)
                used += map(vars(value).get, self._attributes)
            elif isinstance(value, _UsersFunction) and value not in seen:
                seen.add(value)
                called += value._uses(seen)
        return used + called

    def __reduce__(self) -> Any:
        return functools.partial(_UsersFunction, **self.options), (self.py_func,)


typeof_impl.register(_Helper)(lambda function, _: function.numba_type())
typeof_impl.register(_UsersFunction)(lambda function, _: numba.typeof(function.dispatcher()))


def _names(code: Any, *operations: str) -> list[str]:
    names = [each.argval for each in dis.get_instructions(code) if each.opname in operations]
    inner = (each for each in code.co_consts if isinstance(each, type(code)))
    return names + [name for each in inner for name in _names(each, *operations)]


def _njit(function: Any, **options: Any) -> Any:
    return numba.njit(**_options(**options))(function)


def _options(**options: Any) -> dict[str, Any]:
    """Add the options of all our code, and leave out any internal one that numba does not know."""
    # Without numba's runtime no references are counted, which would cost more than a step does.
    options |= {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    known: list[str] = []
    with contextlib.suppress(Exception):
        from numba.core.registry import cpu_target

        known = dir(cpu_target.options)
    internal = ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline")
    return {name: value for name, value in options.items() if name in known or name not in internal}


def _compiled_by(name: str) -> dict[str, Any]:
    """Return the option that picks a compiler of `pipeline`, which is tried only on first use."""
    try:
        from numba.core.compiler import Compiler
    except ImportError:
        return {}
    return {"pipeline_class": lambda *args: getattr(_pipeline(), name, Compiler)(*args)}


@functools.cache
def _pipeline() -> Any:
    """Return the module `pipeline` if it works with this numba, and otherwise None."""
    try:
        from kcolorlab.jit import pipeline

        pipeline.check(_options())
    except Exception:
        return None
    return pipeline


def compile_seconds() -> float:
    """Return the time that this thread has spent compiling kernels or loading them."""
    return compiling.seconds


def now() -> float:
    """Return the time on a clock that stands still while this thread compiles."""
    return time.perf_counter() - compile_seconds()


def is_compiling(thread: int | None = None) -> bool:
    """Whether this thread, or the one with that `ident`, is compiling or waiting for that."""
    return (thread or threading.get_ident()) in _CompileClock.threads


@functools.cache
def announce() -> None:
    """Say, once in a process, why the user has to wait."""
    if not os.environ.get("KCOLORLAB_QUIET"):
        print("kcolorlab: compiling kernels; only their first use waits.", file=sys.stderr)


class _CompileClock(threading.local):
    """Counts the time within `with compiling`, where blocks may nest."""

    seconds = 0.0
    depth = 0
    since = 0.0
    threads: ClassVar[set[int]] = set()  # Those that are within a block.

    def __enter__(self) -> None:
        if self.depth == 0:
            self.threads.add(threading.get_ident())
            self.since = time.perf_counter()
        self.depth += 1

    def __exit__(self, *_: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.seconds += time.perf_counter() - self.since
            self.threads.discard(threading.get_ident())


compiling = _CompileClock()
with contextlib.suppress(Exception):
    from numba.core import event

    class _Stopwatch(event.Listener):
        def on_start(self, started: Any) -> None:
            compiling.__enter__()
            with contextlib.suppress(Exception):  # Taking the lock has no dispatcher.
                if started.data["dispatcher"].py_func.__module__.startswith("kcolorlab."):
                    announce()

        def on_end(self, _: Any) -> None:
            compiling.__exit__()

    event.register("numba:compiler_lock", _Stopwatch())
    event.register("numba:compile", _Stopwatch())
