"""An outside program as an algorithm."""

import atexit
import hashlib
import os
import queue
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any

import filelock
import psutil

from kcolorlab.core.coloring import Coloring, ColoringError
from kcolorlab.core.graph import disguised
from kcolorlab.io import FormatError, read_coloring, write
from kcolorlab.jit.decorators import compiling
from kcolorlab.search.algorithm import PAUSE, Algorithm, PlainAlgorithm, Steps
from kcolorlab.search.job import Job
from kcolorlab.search.parameters import is_list

_PLACEHOLDER = re.compile(r"\{(graph|seed|seconds|target|result)\}")
_NUMBERS = re.compile(r"\s*+\[?(?:[\s,]*+-?[0-9]{1,18}+(?![0-9-]))++[\s,]*+\]?\s*+")
_SLICE_SECONDS, _PARTING_SECONDS = 0.01, 0.25


@dataclass(frozen=True, repr=False)
class Program(Algorithm):
    """A program that is started without a shell. Each coloring that it gives is an iteration.

    It ends with the run, as does all that it started. A crash, or no coloring at all, is an error.

    Attributes:
        command: the program and its arguments. In them, {graph} is the path of a DIMACS file, and
            {seed}, {seconds} and {target} are the run's. {result} is the path `result`.
        parse: a function from a line of the output to colors by vertex, or None. By default each
            line of n whole numbers is a coloring.
        result: a file that the program may write its coloring to. It is read when it changes.
        read: a function from that file's path to colors by vertex, or None. By default the file
            has n whole numbers, or is one that `read_coloring` takes.
        stdin: text for a program that prompts, with the same placeholders.
    """

    command: Sequence[Any]
    _: KW_ONLY
    parse: Callable[[str], Any] | None = None
    result: str = "{graph}.res"
    read: Callable[[Path], Any] | None = None
    stdin: str = ""
    default_stop = PlainAlgorithm.default_stop  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if not is_list(self.command) or not (words := list(map(str, self.command))):
            raise TypeError(f"no shell is used, so give a list of words, not {self.command!r}")
        if not all(each is None or callable(each) for each in (self.parse, self.read)):
            raise TypeError("parse and read must be functions that return colors, or None")
        vars(self).update(command=tuple(words), result=os.fspath(self.result))

    def search(self, job: Job) -> Steps:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            execution = _Execution(self, job, Path(folder))
            job.on_rest.append(execution.rest)
            try:
                yield from execution.steps()
            finally:
                job.on_rest.remove(execution.rest)
                execution.close()

    def __getstate__(self) -> dict[str, Any]:
        """A sweep hashes the files that the state names, so name those that no word is."""
        options = [word.partition("=")[2] for word in self.command]
        return vars(self) | {"_files": [shutil.which(self.command[0]), *options]}

    def __repr__(self) -> str:
        return re.sub(r"<function (?:\S+\.)?<?(\w+)>? at \w+>", r"\1", super().__repr__())


class _Execution:
    """One run of a program, whose colorings go to the job."""

    def __init__(self, program: Program, job: Job, folder: Path) -> None:
        self.program, self.job, left = program, job, job.share(1).seconds
        seed = job.rng.bit_generator.seed_seq.entropy[0]  # type: ignore[attr-defined]
        self.values = {"graph": folder / "g.col", "seed": seed, "target": job.stop.target}
        self.values["seconds"] = None if left is None else f"{job.stop.seconds or round(left):.9g}"
        self.values["result"] = self.file = Path(self._filled(program.result))
        with compiling:  # Off the clock, as is loading the kernel that verifies.
            write(job.graph, folder / "g.col")
            (folder / "stdin").write_bytes(self._filled(program.stdin).encode())
            with suppress(ColoringError):
                Coloring(job.graph, [0] * job.graph.n)
        words = list(map(self._filled, program.command))
        self.lock = _claim(self.file, folder)
        self.stamp, self.passed_over = self._stamp(), ""
        try:
            self.tree = _ProcessTree(words, folder / "stdin", longest_line=2**20 + 64 * job.graph.n)
        except BaseException:  # A notebook keeps the traceback, and with it this object.
            self.lock.release()
            raise

    def steps(self) -> Steps:
        while self.tree.root.poll() is None:
            yield from self._take(self.tree.lines(_SLICE_SECONDS))
            yield PAUSE
        if not self.tree.is_closed:  # It ended by itself.
            lines = self.tree.close()
            if status := self.tree.root.returncode:
                raise ChildProcessError(self._fault(f"ended with the status {status}"))
            yield from self._take(lines, is_whole=True)
            if self.job.best is None:
                raise ChildProcessError(self._fault("gave no coloring before it ended"))

    def rest(self, reason: str | None) -> None:
        """The program stands still with the run's clock, and ends with the run."""
        if reason in ("seconds", "interrupted"):
            if reason == "seconds" and not self.job.iterations:  # Its own clock began after ours.
                grace = 0.1 * float(self.values["seconds"] or 0) + 0.05  # What a sweep allows.
                self._wait(grace if "{seconds}" in str(self.program) else grace / 4)
            self.tree.tell("terminate")  # Some programs print their best when they are told to end.
            self._wait(_PARTING_SECONDS)
            list(self._take(self.tree.close()))
        with compiling:  # Off the clock.
            if reason is None:
                self.tree.tell("suspend")
            else:
                self.close()
        if reason == "seconds" and self.job.best is None:  # Or it would get our greedy coloring.
            raise ChildProcessError(self._fault("gave no coloring in its time"))

    def close(self) -> None:
        self.tree.close()
        self.lock.release()

    def _wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while self.tree.root.poll() is None and time.monotonic() < deadline:
            list(self._take(self.tree.lines(_SLICE_SECONDS)))

    def _take(self, lines: list[bytes], *, is_whole: bool = False) -> Steps:
        """Offer the colorings in these lines and in the result file, which may be half written."""
        self.job.details["program_cpu_seconds"] = self.tree.cpu_seconds
        parse, read = self.program.parse or self._numbers, self.program.read or self._colors_in
        try:
            for line in filter(None, lines):
                if (colors := parse(text := line.decode(errors="replace"))) is None:
                    self.passed_over = f"; it last printed {text[:80]!r}"
                else:
                    yield self._offer(colors)
            if (stamp := self._stamp()) and stamp != self.stamp:
                try:
                    if (colors := read(self.file)) is not None:
                        yield self._offer(colors)
                    self.stamp = stamp
                except Exception as error:
                    if is_whole:
                        raise
                    self.passed_over = f"; reading its result file gave {error!r:.200}"
        except (ColoringError, FormatError) as error:
            self.tree.close()
            raise ColoringError(self._fault(f"gave a bad coloring: {error}")) from None

    def _offer(self, colors: Any) -> Any:
        if isinstance(colors, list) and all(type(x) is str and x.isdecimal() for x in colors):
            colors = list(map(int, colors))
        colors = self.job.problem.on(self.job.graph).verified(colors).colors  # Before it counts.
        self.job.count()
        self.job.offer(colors)
        return PAUSE

    def _numbers(self, text: str) -> list[int] | None:
        may_be = len(text) >= 2 * self.job.graph.n - 1 and _NUMBERS.fullmatch(text)
        words = re.findall(r"-?[0-9]+", text) if may_be else []
        return list(map(int, words)) if len(words) == self.job.graph.n else None

    def _colors_in(self, file: Path) -> Any:
        as_written = self.job.problem.on(disguised(self.job.graph, range(1, self.job.graph.n + 1)))
        return self._numbers(file.read_text("latin-1")) or read_coloring(file, as_written).colors

    def _stamp(self) -> tuple[int, bytes] | None:
        with suppress(OSError):  # Two writes may have the same time and size.
            return self.file.stat().st_mtime_ns, self.file.read_bytes()
        return None

    def _filled(self, text: str) -> str:
        for name in _PLACEHOLDER.findall(text):
            if self.values.get(name) is None:
                raise ValueError(f"{self.program} needs a value for {{{name}}}; give {name}=")
        return _PLACEHOLDER.sub(lambda found: str(self.values[found[1]]), text)

    def _fault(self, what: str) -> str:
        tail = bytes(self.tree.stderr).decode(errors="replace").strip()
        clues = f"{self.passed_over}{tail and f'; its stderr ends: {tail}'}"
        return f"{Path(self.program.command[0]).name} {what}{clues}"


def _claim(result: Path, scratch: Path) -> filelock.BaseFileLock:
    """Two runs that wrote one file would be credited with each other's colorings."""
    name = f"kcolorlab-{hashlib.sha256(bytes(result.resolve())).hexdigest()}.lock"
    folder = scratch if result.is_relative_to(scratch) else scratch.parent
    lock = filelock.FileLock(folder / name, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise FileExistsError(
            f"another run is writing {result}; put {{graph}} in result=, or run one at a time"
        ) from None
    return lock


class _ProcessTree:
    """A running program, with every process that it starts. `stderr` is the end of that stream."""

    def __init__(self, words: list[str], stdin: Path, longest_line: int) -> None:
        self.cpu_seconds, self.unended, self.stderr = 0.0, b"", deque[int](maxlen=1000)
        self._chunks, self._used = queue.Queue[bytes](16), dict[psutil.Process, float]()
        self._longest_line, self._pids = longest_line, set(psutil.pids())
        self.is_closed = self._is_suspended = False
        self._mark = f"KCOLORLAB_RUN_{secrets.token_hex(8).upper()}"  # Orphans still have it.
        # C's library holds its output back from a pipe, but gives a terminal each line at once.
        ours, theirs = os.openpty() if sys.platform == "linux" else os.pipe()
        self._readers = [_pump(os.fdopen(ours, "rb"), self._chunks.put)]
        with open(theirs, "wb") as stdout, stdin.open("rb") as answers:
            self.root = subprocess.Popen(
                words,
                stdin=answers,
                stdout=stdout,
                stderr=subprocess.PIPE,
                env=os.environ | {self._mark: "1", "TERM": "dumb"},  # Or it may color its text.
                start_new_session=True,  # These two keep Ctrl-C from it, which would be a crash.
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._readers.append(_pump(self.root.stderr, self.stderr.extend))
        atexit.register(self.close)

    def lines(self, seconds: float) -> list[bytes]:
        """Let it run, wait at most that long for output, and return the lines that are complete."""
        if self._is_suspended:
            self.tell("resume")
        lines: list[bytes] = []
        with suppress(queue.Empty):
            chunks = [self.unended, self._chunks.get(timeout=seconds)]
            chunks += [self._chunks.get() for _ in range(self._chunks.qsize())]
            *lines, rest = b"".join(chunks).replace(b"\r", b"\n").split(b"\n")
            self.unended = rest if len(rest) <= self._longest_line else b"..."
        self._look()
        return lines

    def close(self) -> list[bytes]:
        """Kill all of its processes, and any that they start meanwhile. Return what they left."""
        deadline, lines = time.monotonic() + 2, list[bytes]()  # A stranger may hold the pipe open.
        while not self.is_closed:
            is_busy = self.tell("kill") or any(each.is_alive() for each in self._readers)
            self.is_closed = (not is_busy and self._chunks.empty()) or time.monotonic() > deadline
            lines += self.lines(0.001)
        atexit.unregister(self.close)
        return [*lines, self.unended] if self.root.poll() == 0 else lines  # Else it may be cut.

    def _look(self) -> None:
        """Find its new processes, and add up the CPU time."""
        known, self._pids = self._pids, set(psutil.pids())
        for pid in sorted(self._pids - known):
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                leader = pid if sys.platform == "win32" else os.getsid(pid)
                is_ours = leader == self.root.pid or process.parent() in self._used
                if is_ours or self._mark in process.environ():
                    self._used[process] = 0.0
        with_children = 0.0  # Only Linux counts the children that lived between two looks.
        for process in filter(psutil.Process.is_running, self._used):
            with suppress(psutil.Error):
                times = process.cpu_times()
                self._used[process] = times.user + times.system
                with_children += sum(times[:4])
        self.cpu_seconds = max(self.cpu_seconds, with_children, sum(self._used.values()))

    def tell(self, order: str) -> bool:
        """Call a method of psutil on each living process, and return whether there was any."""
        self._look()
        self._is_suspended, any_lives = order == "suspend", False
        for process in filter(psutil.Process.is_running, self._used):
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    getattr(process, order)()
                    any_lives = True
        return any_lives


def _pump(stream: Any, take: Callable[[bytes], None]) -> threading.Thread:
    def read() -> None:
        with stream, suppress(OSError):  # A terminal ends with an error.
            while chunk := stream.read1(2**16):
                take(chunk)

    (reader := threading.Thread(target=read, daemon=True)).start()
    return reader
