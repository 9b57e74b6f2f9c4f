"""Compiling ahead of need, on several cores.

numba compiles under one lock, so only processes can share the work. They share out rehearsals:
small calls that use some kernels as a real run does, and so leave them in the cache. A process
locks a file for each rehearsal and kernel that it takes on, and the system frees those locks if
it dies. The children are fresh interpreters, which import kcolorlab and never the user's script.
"""

import contextlib
import functools
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numba

from kcolorlab.jit import cache
from kcolorlab.jit.decorators import announce, compiling

Rehearsals = Mapping[str, Callable[[], object]]  # By name. Each must be picklable.

_MOST_UNASKED = 4  # Processes for a first run. More would gain little, and each takes memory.
Show = Callable[[float], object]  # Is told the share that is done.
_PATIENCE = 60  # Seconds to wait for another process, which may have been suspended.
_POLL = 0.1

_settled: set[str] = set()  # The rehearsals that this process need not think of again.


def compile_missing(rehearsals: Rehearsals, workers: int, show: Show = float) -> None:
    """Rehearse what has not been. After any trouble, kernels are compiled as they are called."""
    wanted = {name: call for name, call in rehearsals.items() if name not in _settled}
    processes = min(workers, usable_cores(), _MOST_UNASKED)
    # A rehearsal, which has a claim, starts no children of its own.
    if wanted and processes > 1 and not (numba.config.DISABLE_JIT or cache.claim.get()):
        with compiling, contextlib.suppress(Exception):
            _share_out(_missing(wanted), processes, show, _PATIENCE)
        _settled.update(wanted)


def compile_all(
    rehearsals: Rehearsals, processes: int, show: Show = float, *, again: bool = True
) -> None:
    """Run every rehearsal. Running it `again` replaces damaged files. Any trouble is an error."""
    for name in rehearsals if again else ():
        (cache.own_folder() / _receipt(name)).unlink(missing_ok=True)
    _share_out(_missing(rehearsals), processes, show, math.inf)


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def exit_with_parent(parent: int) -> None:
    """End this process once that one has ended, however it did."""
    import psutil

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def child_process(call: str, *args: object, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Run "module:function" in a new interpreter, which ends with the block or with this one."""
    script = (
        f"import pkgutil, sys; sys.path[:] = {[str(entry) for entry in sys.path]!a}\n"
        f"pkgutil.resolve_name('{__name__}:exit_with_parent')({os.getpid()})\n"
        f"pkgutil.resolve_name({call!a})(*{args!a})"
    )
    options |= {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    environment = {**os.environ, "KCOLORLAB_QUIET": "1", "OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.Popen([sys.executable, "-Pc", script], env=environment, **options)
    try:
        yield child
    finally:
        child.kill()
        child.wait()


def serve(plan: str) -> None:
    """Be a child. An error ends it, and the parent meets that error when it takes over."""
    _work_off(pickle.loads(bytes.fromhex(plan)), lambda _: None, math.inf)


def _receipt(name: str) -> str:
    """Name the empty file which says that a rehearsal has been run with these kernels."""
    return f"rehearsed-{cache.digest(name, _all_sources())}"


@functools.cache
def _all_sources() -> str:
    package = Path(__file__).parents[1]
    files = [*package.glob("jit/*.py"), *package.glob("**/kernels/**/*.py")]
    return cache.digest([file.read_bytes() for file in sorted(files)])


def _missing(rehearsals: Rehearsals) -> Rehearsals:
    return {name: call for name, call in rehearsals.items() if not cache.holds(_receipt(name))}


def _share_out(rehearsals: Rehearsals, processes: int, show: Show, patience: float) -> None:
    if not rehearsals:
        return
    announce()
    cache.check_writable(cache.own_folder())
    total = len(rehearsals)
    with contextlib.ExitStack() as stack:
        for _ in range(min(processes, total) - 1):
            plan = pickle.dumps(dict(rehearsals)).hex()
            stack.enter_context(child_process(f"{__name__}:serve", plan, stderr=subprocess.DEVNULL))
        _work_off(rehearsals, lambda left: show(1 - left / total), patience)


class _Busy(BaseException):
    """Another process has this rehearsal, or a kernel that it needs."""


def _work_off(rehearsals: Rehearsals, show: Callable[[int], object], patience: float) -> None:
    """Take the first rehearsal that is free, again and again, until all have been run."""
    deadline = time.monotonic() + patience
    while left := _missing(rehearsals):
        show(len(left))
        if any(_rehearse(name, call) for name, call in left.items()) or len(left) < len(rehearsals):
            rehearsals, deadline = left, time.monotonic() + patience
        elif time.monotonic() < deadline:
            time.sleep(_POLL)
        else:
            raise TimeoutError("another process that is compiling the kernels does not go on")


def _rehearse(name: str, call: Callable[[], object]) -> bool:
    """Run a rehearsal, and return False if it has to wait for another process."""
    import filelock

    claimed: list[str] = []

    def lock(file: str) -> bool:
        with contextlib.suppress(filelock.Timeout):
            stack.enter_context(filelock.FileLock(cache.own_folder() / "locks" / file, timeout=0))
            return True
        return False

    def claim(file: str) -> None:
        deadline = time.monotonic() + _PATIENCE
        while not (cache.holds(file) or lock(file) or time.monotonic() > deadline):
            if all(map(cache.holds, claimed)):
                raise _Busy
            time.sleep(_POLL)  # A kernel that calls this one is half compiled, so we stay.
        claimed.append(file)

    with contextlib.suppress(_Busy), contextlib.ExitStack() as stack:
        if lock(_receipt(name)) and not cache.holds(_receipt(name)):
            stack.callback(cache.claim.reset, cache.claim.set(claim))
            call()
            if not all(map(cache.holds, claimed)):
                raise OSError(f"cannot store kernels in {cache.own_folder()}; is the disk full?")
            (cache.own_folder() / _receipt(name)).touch()
            return True
    return False
