"""A Jupyter kernel in a scratch folder, held to a time and a memory limit."""

import json
import os
import queue
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from kcolorlab.course.grading.marker import Mark

_POLL, _GRACE, _LONGEST_START = 0.2, 3, 600  # Seconds.
_ENVIRONMENT = {
    "KCOLORLAB_QUIET": "1",
    "MPLBACKEND": "agg",  # Nobody sees the figures, so they need not be rendered.
    # A notebook's `%pip install` is not to change the teacher's installation.
    "PIP_DRY_RUN": "1",
    "PIP_NO_INDEX": "1",
}


class Setting(NamedTuple):
    files: Mapping[Path, Path]  # By their places in the kernel's folder.
    environment: Mapping[str, str]
    path: list[str]
    setup: str  # Code to run first, in which `log` is the file for the marks.


class Kernel(ExitStack):
    """Leaving it ends the kernel and what that started, and removes the folder."""

    def __init__(self, gigabytes: float, stop: threading.Event) -> None:
        super().__init__()
        self.gigabytes, self.stop = gigabytes, stop
        self.processes: set[psutil.Process] = set()
        self.timed_out = self.is_lost = False  # A lost kernel has died, or must be killed.

    def start(self, setting: Setting) -> None:
        scratch = Path(self.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        (folder := scratch / "work").mkdir()
        for place, file in setting.files.items():
            with suppress(OSError):
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, folder / place)
        self.log = self.enter_context((scratch / "marks").open("w+", encoding="ascii"))
        # With no folder of kernels to choose from, the kernel is this interpreter's.
        self.manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(scratch / "connection.json"),
        )
        places = {"IPYTHONDIR": str(scratch / "home"), "PYTHONPATH": os.pathsep.join(setting.path)}
        self.manager.start_kernel(
            cwd=str(scratch),
            env={**setting.environment, **_ENVIRONMENT, **places},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]
        self.callback(self._end)
        self.client = self.manager.client()
        self.callback(self.client.stop_channels)
        # Nobody listens to the outputs, so no amount of printing can fill our memory.
        self.client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        # The student's folder comes last on the path, where it hides no module of the checkers.
        setup = (
            f"import os, sys; sys.path[:] = {setting.path!a}; log = {self.log.name!a}\n"
            f"{setting.setup}\n"
            f"os.chdir({str(folder)!a}); sys.path.append(os.getcwd()); del os, sys, log"
        )
        if error := self.run(setup, _LONGEST_START):
            raise OSError(f"The kernel did not start: {error}")

    def run(self, code: str, seconds: float) -> str:
        """Run code, and return its error or nothing. Interrupt it after `seconds`."""
        request = self.client.execute(code, silent=True, allow_stdin=False, stop_on_error=False)
        deadline, self.timed_out = time.monotonic() + seconds, False
        content, loss = dict[str, str](), ""
        while not (content or loss):
            if time.monotonic() > deadline and not self.timed_out:
                self.manager.interrupt_kernel()
                self.timed_out = True
            with suppress(queue.Empty):
                reply = self.client.get_shell_msg(timeout=_POLL)
                if reply["parent_header"].get("msg_id") == request:
                    content = reply["content"]
            loss = self._loss(deadline)
        self.is_lost = bool(loss)
        if self.timed_out:
            return f"it was stopped after {seconds:.3g} seconds"
        return "{ename}: {evalue}".format(**content) if "ename" in content else loss

    def marks(self) -> dict[str, Mark]:
        """Return the marks that were logged since the last call, but for a line that is cut off."""
        rows = [json.loads(line) for line in self.log.readlines() if line.endswith("]\n")]
        return {name: Mark(*fields) for name, *fields in rows}

    def _loss(self, deadline: float) -> str:
        """Say why the kernel cannot go on, if so."""
        with suppress(psutil.Error):  # A child is remembered, since it may outlive its parent.
            self.processes |= {self.process, *self.process.children(recursive=True)}
        if self.stop.is_set():
            raise KeyboardInterrupt
        if not self.manager.is_alive() or (self.timed_out and time.monotonic() > deadline + _GRACE):
            return "it crashed the kernel"
        used = 0.0
        for process in self.processes:
            with suppress(psutil.Error):
                used += process.memory_info().rss / 1e9
        return f"it took over {self.gigabytes:g} GB of memory" if used > self.gigabytes else ""

    def _end(self) -> None:
        for process in self.processes:
            with suppress(psutil.Error):
                process.kill()
        self.manager.shutdown_kernel(now=True)
