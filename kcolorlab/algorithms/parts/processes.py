"""A running program, with every process that it starts."""

import atexit
import os
import queue
import secrets
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

_TAIL_BYTES = 1000


class ProcessTree:
    """`cpu_seconds` is what all of its processes have used, and `stderr` the end of that stream."""

    def __init__(self, words: list[str], stdin: Path, longest_line: int) -> None:
        self.cpu_seconds, self.unended, self.stderr = 0.0, b"", b""
        self._longest_line, self._pids = longest_line, set(psutil.pids())
        self.is_closed = self._is_suspended = False
        self._mark = f"KCOLORLAB_RUN_{secrets.token_hex(8).upper()}"  # Orphans still have it.
        # C's library holds its output back from a pipe, but gives a terminal each line at once.
        ours, theirs = os.openpty() if sys.platform == "linux" else os.pipe()
        self._stdout = open(ours, "rb", buffering=0)  # noqa: SIM115
        with open(theirs, "wb") as stdout, stdin.open("rb") as answers:
            self.root = subprocess.Popen(
                words,
                stdin=answers,
                stdout=stdout,
                stderr=subprocess.PIPE,
                env=os.environ | {self._mark: "1"},
                start_new_session=True,  # These two keep Ctrl-C from it, which would be a crash.
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._used: dict[psutil.Process, float] = {}  # The living, parents first.
        self._used_by_dead, self._chunks = 0.0, queue.Queue[bytes](16)
        self._readers = [threading.Thread(target=x, daemon=True) for x in (self._read, self._tail)]
        for reader in self._readers:
            reader.start()
        atexit.register(self.close)

    def lines(self, seconds: float) -> list[bytes]:
        """Let it run, wait at most that long for output, and return the lines that are complete."""
        if self._is_suspended:
            self._is_suspended = False
            self.tell("resume")
        lines: list[bytes] = []
        with suppress(queue.Empty):
            *lines, rest = (self.unended + self._chunks.get(timeout=seconds)).split(b"\n")
            self.unended = rest if len(rest) <= self._longest_line else b"..."
        self._look()
        return lines

    def suspend(self) -> None:
        self._is_suspended = self.tell("suspend")

    def close(self) -> list[bytes]:
        """Kill all of its processes, and any that they start meanwhile. Return what they left."""
        deadline, lines = time.monotonic() + 2, list[bytes]()  # A stranger may hold the pipe open.
        while not self.is_closed:
            is_busy = self.tell("kill") or any(each.is_alive() for each in self._readers)
            self.is_closed = (not is_busy and self._chunks.empty()) or time.monotonic() > deadline
            lines += self.lines(0.001)
        self.root.poll()
        atexit.unregister(self.close)
        return lines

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
        for process in list(self._used):
            with suppress(psutil.Error):
                if process.is_running():
                    times = process.cpu_times()
                    self._used[process] = times.user + times.system
                    with_children += sum(times[:4])
                else:
                    self._used_by_dead += self._used.pop(process)
        seen = self._used_by_dead + sum(self._used.values())
        self.cpu_seconds = max(self.cpu_seconds, with_children, seen)

    def tell(self, order: str) -> bool:
        """Call a method of psutil on each living process, and return whether there was any."""
        self._look()
        any_lives = False
        for process in self._used:
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    getattr(process, order)()
                    any_lives = True
        return any_lives

    def _read(self) -> None:
        with self._stdout as stdout, suppress(OSError):  # A terminal ends with an error.
            while chunk := stdout.read(2**16):
                self._chunks.put(chunk)

    def _tail(self) -> None:
        assert self.root.stderr
        with self.root.stderr as stderr:
            while chunk := os.read(stderr.fileno(), 2**16):
                self.stderr = (self.stderr + chunk)[-_TAIL_BYTES:]
