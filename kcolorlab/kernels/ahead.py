"""Compiling ahead of need, on several cores.

numba compiles under one lock, so only processes can share the work. They share out rehearsals:
small calls that use some kernels as a real run does, and so leave them in the cache. The children
are fresh interpreters, which import kcolorlab and never the user's script.
"""

import contextlib
import functools
import gc
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numba

from kcolorlab.kernels import cache
from kcolorlab.kernels.jit import announce, compiling

Rehearsals = Mapping[str, Callable[[], object]]  # By name. Each must be picklable.

_MOST_UNASKED = 4  # Children for a first run. More would gain little, and each takes memory.
_PATIENCE = 60  # Seconds to wait for another process's children, which may have been suspended.
_POLL = 0.05

_settled: set[str] = set()  # The rehearsals that this process need not think of again.
_is_child = threading.Event()


def compile_missing(rehearsals: Rehearsals, workers: int, *, shown: bool) -> None:
    """Rehearse what has not been. After any trouble, kernels are compiled as they are called."""
    processes = min(workers, usable_cores(), _MOST_UNASKED)
    wanted = {name: call for name, call in rehearsals.items() if name not in _settled}
    if not wanted or processes < 2 or _is_child.is_set() or numba.config.DISABLE_JIT:
        return
    with compiling(), contextlib.suppress(Exception):
        if _missing(wanted):
            announce()
            with _one_crew_at_a_time(until=lambda: not _missing(wanted)):
                _run_children(_missing(wanted), processes, shown)
    _settled.update(wanted)


def compile_all(rehearsals: Rehearsals, processes: int, *, shown: bool) -> None:
    """Run every rehearsal, which also replaces damaged files. Raise OSError if one fails."""
    with _one_crew_at_a_time(until=lambda: False):
        _run_children(rehearsals, processes, shown)


def usable_cores() -> int:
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
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    environment = {**os.environ, "KCOLORLAB_QUIET": "1", "OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.Popen([sys.executable, "-Pc", script], env=environment, **quiet, **options)
    try:
        yield child
    finally:
        child.kill()
        child.wait()


@functools.cache
def _receipt(name: str) -> str:
    """Name the empty file which says that a rehearsal has been run with today's kernels."""
    return f"rehearsed-{cache.digest(name, _all_sources())}"


@functools.cache
def _all_sources() -> str:
    return cache.digest([file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))])


def _missing(rehearsals: Rehearsals) -> Rehearsals:
    return {
        name: call
        for name, call in rehearsals.items()
        if not any(os.path.exists(folder / _receipt(name)) for folder in cache.folders())
    }


@contextlib.contextmanager
def _one_crew_at_a_time(until: Callable[[], bool]) -> Iterator[None]:
    """Wait while another process's children are at work, unless they have done what we need."""
    import filelock

    lock = filelock.FileLock(cache.own_folder() / f"lock-{cache.digest(_all_sources())}")
    deadline = time.monotonic() + _PATIENCE
    try:
        # The lock only saves work, so a file system that has no locks does without.
        with contextlib.suppress(NotImplementedError, PermissionError):
            while not (lock.is_locked or until() or time.monotonic() > deadline):
                with contextlib.suppress(filelock.Timeout):
                    lock.acquire(timeout=0.2)
        yield
    finally:
        lock.release()


def _run_children(rehearsals: Rehearsals, processes: int, shown: bool) -> None:
    if not rehearsals:
        return
    from tqdm.auto import tqdm

    with contextlib.ExitStack() as stack:
        desk = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="kcolorlab-")))
        plan = [(_receipt(name), call) for name, call in rehearsals.items()]
        (desk / "plan").write_bytes(pickle.dumps(plan))
        errors = stack.enter_context((desk / "errors").open("wb"))
        children = [
            stack.enter_context(child_process(f"{__name__}:serve", str(desk), stderr=errors))
            for _ in range(min(processes, len(plan)))
        ]
        layout = "compiling kernels {bar} {percentage:3.0f}%, {elapsed}"
        bar = tqdm(total=len(plan), bar_format=layout, leave=False, miniters=0, disable=not shown)
        stack.enter_context(bar)
        stack.callback(lambda: bar.update(len(plan) - bar.n))  # Or a notebook keeps it, in red.
        while (done := len(list(desk.glob("done-*")))) < len(plan):
            if any(child.poll() for child in children):
                lines = (desk / "errors").read_text(errors="replace").splitlines()
                raise OSError(f"compiling failed: {lines[-1] if lines else 'a process was ended'}")
            bar.update(done - bar.n)
            time.sleep(_POLL)


class _Busy(BaseException):
    """Another child is compiling the kernel that this rehearsal needs."""


def serve(folder: str) -> None:
    """Be a child: take the rehearsals that no other has taken, until none is left."""
    desk = Path(folder)
    plan = pickle.loads((desk / "plan").read_bytes())
    gc.set_threshold(100_000)  # Collecting at the usual rate takes a tenth of the time.
    _claim_before_compiling(desk)
    _is_child.set()
    waiting, mine = deque(plan), set()
    while waiting:
        receipt, call = waiting.popleft()
        if receipt in mine or _claim(desk / receipt):
            mine.add(receipt)
            try:
                call()
            except _Busy:
                waiting.append((receipt, call))
                time.sleep(_POLL)
            else:
                (cache.own_folder() / receipt).touch()
                (desk / f"done-{receipt}").touch()


def _claim(file: Path) -> bool:
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def _claim_before_compiling(desk: Path) -> None:
    """Let only one child compile each kernel, and make it an error if that is not stored."""
    load, under_way = cache.KernelCache.load_overload, []

    def load_or_claim(self: cache.KernelCache, signature: Any, context: Any) -> Any:
        claim = desk / self.file_name(signature)
        while (compiled := load(self, signature, context)) is None:
            if _claim(claim):
                under_way.append(claim)
                break
            if not under_way:
                raise _Busy
            time.sleep(_POLL)  # A kernel that calls this one is half compiled, so we stay.
        return compiled

    def save(self: cache.KernelCache, signature: Any, compiled: Any) -> None:
        self.save(signature, compiled)
        under_way.pop().unlink()  # Should the file not load, the next child compiles for itself.

    cache.KernelCache.load_overload = load_or_claim  # type: ignore[method-assign]
    cache.KernelCache.save_overload = save  # type: ignore[method-assign]
