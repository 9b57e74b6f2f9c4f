"""An outside program as an algorithm."""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any

from kcolorlab.algorithms.parts.processes import ProcessTree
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

    At a limit or on Ctrl-C it is ended, with all that it started. A crash, or no coloring at all,
    raises ChildProcessError. `Result.details["program_cpu_seconds"]` is its CPU time.

    Attributes:
        command: the program and its arguments. In them, {graph} is the path of a DIMACS file, and
            {seed}, {seconds} and {target} are the run's. {result} is the path `result`.
        parse: a function from a line of the output to colors by vertex, or None. By default each
            line of n whole numbers is a coloring.
        result: a file that the program may write its coloring to. It is read when it changes.
        read: a function from that file's path to colors by vertex, or None. By default the file
            has n whole numbers, or is one that `read_coloring` takes.
        stdin: text for a program that prompts, with the same placeholders.

    >>> import sys, kcolorlab as kc
    >>> kc.solve([(0, 1), (1, 2)], kc.Program([sys.executable, "-c", "print(1, 2, 1)"])).k
    2
    """

    command: Sequence[Any]
    _: KW_ONLY
    parse: Callable[[str], Any] | None = None
    result: str = "{graph}.res"
    read: Callable[[Path], Any] | None = None
    stdin: str = ""

    def __post_init__(self) -> None:
        if not is_list(self.command) or not (words := list(map(str, self.command))):
            raise TypeError(f"no shell is used, so give a list of words, not {self.command!r}")
        if not all(each is None or callable(each) for each in (self.parse, self.read)):
            raise TypeError("parse and read must be functions that return colors, or None")
        vars(self).update(command=tuple(words), result=os.fspath(self.result))

    default_stop = PlainAlgorithm.default_stop  # type: ignore[assignment]

    def search(self, job: Job) -> Steps:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            execution = _Execution(self, job, Path(folder))
            with closing(execution.tree), job.on_rest(execution.rest):
                yield from execution.steps()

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
        self.values = {"graph": folder / "g.col", "seed": job.seed, "target": job.stop.target}
        self.values["seconds"] = None if left is None else f"{job.stop.seconds or round(left):g}"
        self.values["result"] = self.file = Path(self._filled(program.result))
        self.stamp = self._stamp()
        with compiling:  # Off the clock, as is loading the kernel that verifies.
            write(job.graph, folder / "g.col")
            (folder / "stdin").write_bytes(self._filled(program.stdin).encode())
            with suppress(ColoringError):
                Coloring(job.graph, [0] * job.graph.n)
        words = list(map(self._filled, program.command))
        self.tree = ProcessTree(words, folder / "stdin", longest_line=2**20 + 64 * job.graph.n)

    def steps(self) -> Steps:
        while self.tree.root.poll() is None:
            yield from self._take(self.tree.lines(_SLICE_SECONDS))
            yield PAUSE
        if not self.tree.is_closed:  # It ended by itself.
            lines = self.tree.close()
            if status := self.tree.root.returncode:
                raise ChildProcessError(self._fault(f"ended with the status {status}"))
            yield from self._take([*lines, self.tree.unended], is_whole=True)
            self._require_coloring("before it ended")

    def rest(self, reason: str | None) -> None:
        """The program stands still with the run's clock, and ends with the run."""
        if reason is None:
            return self.tree.suspend()
        if reason in ("seconds", "interrupted"):
            is_told = "{seconds}" in repr(self.program)
            if (
                reason == "seconds" and is_told and not self.job.iterations
            ):  # Its clock began later.
                self._wait(0.1 * float(self.values["seconds"]) + 0.05)
            self.tree.tell("terminate")  # Some programs print their best when they are told to end.
            self._wait(_PARTING_SECONDS)
            list(self._take(self.tree.close()))
        with compiling:
            self.tree.close()
        if reason == "seconds":
            self._require_coloring("in its time")

    def _wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while self.tree.root.poll() is None and time.monotonic() < deadline:
            list(self._take(self.tree.lines(_SLICE_SECONDS)))

    def _take(self, lines: list[bytes], *, is_whole: bool = False) -> Steps:
        """Offer the colorings in these lines and in the result file, which may be half written."""
        self.job.details["program_cpu_seconds"] = self.tree.cpu_seconds
        parse, read = self.program.parse or self._numbers, self.program.read or self._colors_in
        try:
            for line in filter(None, (line.rstrip(b"\r") for line in lines)):
                yield from self._offer(parse(line.decode(errors="replace")))
            if (stamp := self._stamp()) and stamp != self.stamp:
                with suppress(*[] if is_whole else [Exception]):
                    yield from self._offer(read(self.file))
                    self.stamp = stamp
        except (ColoringError, FormatError) as error:
            self.tree.close()
            cause = str(error).removeprefix(f"{self.program.name} gave a bad coloring: ")
            raise ColoringError(self._fault(f"gave a bad coloring: {cause}")) from None

    def _offer(self, colors: Any) -> Steps:
        if colors is not None:
            self.job.count()
            self.job.offer(colors)
            yield PAUSE

    def _numbers(self, text: str) -> list[int] | None:
        words = re.findall(r"-?[0-9]+", text) if _NUMBERS.fullmatch(text) else []
        return list(map(int, words)) if len(words) == self.job.graph.n else None

    def _colors_in(self, file: Path) -> Any:
        as_written = disguised(self.job.graph, range(1, self.job.graph.n + 1))
        return self._numbers(file.read_text("latin-1")) or read_coloring(file, as_written).colors

    def _stamp(self) -> tuple[int, int] | None:
        with suppress(OSError):
            return (status := self.file.stat()).st_mtime_ns, status.st_size
        return None

    def _filled(self, text: str) -> str:
        for name in _PLACEHOLDER.findall(text):
            if self.values.get(name) is None:
                raise ValueError(f"{self.program} needs a value for {{{name}}}; give {name}=")
        return _PLACEHOLDER.sub(lambda found: str(self.values[found[1]]), text)

    def _require_coloring(self, when: str) -> None:
        if self.job.best is None:  # Or the run would credit it with a greedy coloring of ours.
            raise ChildProcessError(self._fault(f"gave no coloring {when}"))

    def _fault(self, what: str) -> str:
        tail = self.tree.stderr.decode(errors="replace").strip()
        return f"{Path(self.program.command[0]).name} {what}{tail and f'; its stderr ends: {tail}'}"
