"""Compiling in child processes."""

import operator
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

import kcolorlab as kc
from kcolorlab.cli import main
from kcolorlab.jit import ahead, decorators

SLEEPER = """
import time
from functools import partial
from kcolorlab.jit import ahead
from kcolorlab.search.interrupts import on_interrupt

ahead.usable_cores = lambda: 2
with on_interrupt(lambda: None):
    ahead.compile_missing({name: partial(time.sleep, 100) for name in "ab"}, 2)
"""
FIRST_FIT_IN_A_CHILD = """
import os, kcolorlab as kc
if os.getpid() == parent:
    raise kc.jit.ahead._Busy
kc.solve([(0, 1)], "greedy")
"""
UNREHEARSED = """
import gc, importlib, pkgutil
import kcolorlab
from numba.core.dispatcher import Dispatcher
from kcolorlab.cli.commands.compile import rehearsals
from kcolorlab.jit.cache import KernelCache

for module in pkgutil.walk_packages(kcolorlab.__path__, "kcolorlab."):
    if ".kernels." in module.name:
        importlib.import_module(module.name)
for call in rehearsals().values():
    call()
compiled = [each for each in gc.get_objects() if issubclass(type(each), Dispatcher)]
kernels = [each for each in compiled if isinstance(each._cache, KernelCache)]
used = [each for each in kernels if each.signatures]
called = [k.py_func.__globals__.get(name) for k in used for name in k.py_func.__code__.co_names]
reached = set(map(id, used + called))
print(sorted(each._cache.name for each in kernels if id(each) not in reached))
"""


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KCOLORLAB_CACHE", str(tmp_path))
    monkeypatch.setattr(ahead, "usable_cores", lambda: 2)
    monkeypatch.setattr(ahead, "_settled", set())
    return tmp_path / "kernels"


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_children_fill_the_cache_once_and_their_time_is_compile_time(empty_cache, monkeypatch):
    rehearsals = {
        name: partial(exec, FIRST_FIT_IN_A_CHILD, {"parent": os.getpid()}) for name in "ab"
    }
    began, compiled_for = time.perf_counter(), decorators.compile_seconds()
    ahead.compile_missing(rehearsals, 2)
    assert decorators.compile_seconds() - compiled_for > 0.9 * (time.perf_counter() - began)
    assert len(list(empty_cache.glob("greedy.*"))) == 1
    assert not ahead._missing(rehearsals)

    started = []
    monkeypatch.setattr(ahead, "_settled", set())
    monkeypatch.setattr(ahead, "child_process", lambda *call, **_: started.append(call))
    ahead.compile_missing(rehearsals, 2)
    ahead.compile_missing({"new": print}, 1)
    assert not started


def test_trouble_is_an_error_only_for_the_command(empty_cache, monkeypatch):
    rehearsals = {"broken": partial(operator.truediv, 1, 0)}
    with pytest.raises(ZeroDivisionError):
        ahead.compile_all(rehearsals, 2)
    rehearsals["second"] = print
    monkeypatch.setattr(sys, "executable", "no such interpreter")
    ahead.compile_missing(rehearsals, 2)
    assert ahead._missing(rehearsals)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_child_outlives_its_parent(empty_cache, tmp_path, ending):
    (script := tmp_path / "no_main_guard.py").write_text(SLEEPER)
    root = str(Path(kc.__file__).parents[1])
    environment = {**os.environ, "PYTHONPATH": root}
    with psutil.Popen([sys.executable, script], env=environment, stderr=subprocess.PIPE) as parent:
        wait_until(lambda: len(list(empty_cache.glob("locks/*"))) == 2)
        children = parent.children(recursive=True)
        parent.send_signal(getattr(signal, ending))
        errors = parent.communicate(timeout=60)[1]
    assert len(children) == 1
    assert (b"KeyboardInterrupt" in errors) == (ending == "SIGINT")
    wait_until(lambda: all(map(has_ended, children)))


def test_lab_compiles_for_as_long_as_jupyter_runs(empty_cache, tmp_path, monkeypatch):
    def jupyterlab(_):
        children.extend(set(psutil.Process().children()) - others)
        wait_until(lambda: "['compile']" in " ".join(children[0].cmdline()))

    children, others = [], set(psutil.Process().children())
    monkeypatch.setattr("jupyterlab.labapp.main", jupyterlab)
    assert main(["lab", str(tmp_path / "notebooks")]) == 0
    assert len(children) == 1 and has_ended(children[0])


def test_the_commands_rehearsals_reach_every_kernel():
    """A new kernel that no algorithm's defaults reach needs a call in `cli/commands/compile.py`."""
    done = subprocess.run([sys.executable, "-c", UNREHEARSED], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr
