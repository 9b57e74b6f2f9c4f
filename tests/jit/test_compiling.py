import os
import subprocess
import sys
from pathlib import Path

import pytest

import kcolorlab as kc

ROOT = Path(__file__).parents[2]
FIRST_FIT = "import kcolorlab as kc; print(kc.solve(kc.Graph.from_edges([(0, 1)]), 'greedy').k)"
HIDE_ALL_INTERNALS = """
import builtins

def hide(name, scope=None, *rest, real=builtins.__import__, **more):
    internal = name.startswith("numba.") and name != "numba.extending"
    if internal and (scope or {}).get("__name__", "").startswith("kcolorlab"):
        raise ImportError(name)
    return real(name, scope, *rest, **more)

builtins.__import__ = hide
"""
RENAME_SOME = """
from numba.core import compiler, imputils
del compiler.CompileResult._reduce, imputils.user_function
"""


def python(*arguments, **variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def test_only_the_first_process_compiles_and_it_says_so(tmp_path):
    first, second = (
        python("-c", FIRST_FIT, KCOLORLAB_CACHE=tmp_path, KCOLORLAB_QUIET="") for _ in "12"
    )
    assert first.stdout == second.stdout == "2\n"
    assert first.stderr.count("compiling") == 1
    assert second.stderr == ""


def test_works_where_the_cache_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert python("-c", FIRST_FIT, KCOLORLAB_CACHE=tmp_path / "file").stdout == "2\n"


@pytest.mark.parametrize("renaming", [HIDE_ALL_INTERNALS, RENAME_SOME], ids=["all", "some"])
def test_a_numba_with_other_internals_gives_the_same_coloring(tmp_path, renaming):
    script = (
        f"{renaming}\n"
        "import kcolorlab as kc; from kcolorlab.jit import decorators as jit\n"
        "print(kc.solve(kc.generators.queen(5), 'dsatur', seed=1).coloring.colors, jit._pipeline())"
    )
    done = python("-c", script, KCOLORLAB_CACHE=tmp_path)
    expected = kc.solve(kc.generators.queen(5), "dsatur", seed=1).coloring.colors
    assert done.stdout == f"{expected} None\n", done.stderr


def test_importing_loads_no_heavy_library():
    script = "import sys, kcolorlab; print(*sys.modules)"
    loaded = set(python("-c", script).stdout.split())
    assert "kcolorlab" in loaded
    assert not loaded & {"matplotlib", "ipywidgets", "pandas", "networkx"}


def test_bounds_checks_cover_vector_loads_in_helpers():
    script = (
        "import numba, numpy; from kcolorlab.kernels.primitives.bitsets import copy_set\n"
        "numba.njit(lambda a: copy_set(a, a))(numpy.zeros(3, 'u8'))"
    )
    assert "IndexError: index is out" in python("-c", script, NUMBA_BOUNDSCHECK=1).stderr


def test_the_kernels_stay_in_bounds():
    tests = (
        "tests/algorithms/test_contract.py",
        "tests/generators",
        "tests/kernels/test_tables.py",
    )
    done = python(
        "-m", "pytest", "-qx", *tests, "-k", "not (thread or value or blind)", NUMBA_BOUNDSCHECK=1
    )
    assert done.returncode == 0, done.stdout[-3000:]
