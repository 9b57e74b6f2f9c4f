"""Kernels as a notebook defines them: with no file, and again and again."""

import types

import cloudpickle
import numba
import numpy as np
import pytest

from kcolorlab.jit import decorators
from kcolorlab.kernels.primitives.rng import below

CELL = """
from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.rng import below

BONUS = 1

@inline
def score(number, factor=2):
    return number * factor + BONUS

@kernel
def total(rng, number):
    return score(number) + below(rng, bound=1)
"""
RNG = np.ones(1, np.uint64)


@pytest.fixture
def notebook():
    names = {"__name__": "__main__"}
    exec(CELL, names)
    return names


def test_a_kernel_follows_what_later_cells_define(notebook, tmp_path, monkeypatch):
    monkeypatch.setenv("KCOLORLAB_CACHE", str(tmp_path))
    total = notebook["total"]
    assert total(RNG, 10) == 21
    compiled = total.dispatcher()
    exec("number = rng = 'globals named like its locals'", notebook)
    assert total.dispatcher() is compiled
    exec("BONUS = 5", notebook)
    assert total(RNG, 10) == 25
    exec("@inline\ndef score(number): return -number", notebook)
    assert total(RNG, 10) == -10
    assert not list(tmp_path.rglob("*.*"))


@pytest.mark.parametrize("size", [1, 125_000, 125_001])
@pytest.mark.parametrize("place", ["TABLE", "PAIR[1]", "settings.inner.table"])
def test_a_kernel_follows_a_change_inside_an_array(notebook, place, size):
    table, settings = np.ones(size, np.int64), types.ModuleType("settings")
    settings.inner = types.ModuleType("inner")
    settings.inner.table = table
    notebook.update(TABLE=table, PAIR=(0, table), settings=settings)
    exec(f"@inline\ndef score(number): return {place}[number]", notebook)
    assert notebook["total"](RNG, 0) == 1
    table[0] = 7
    assert notebook["total"](RNG, 0) == 7


def test_a_kernel_follows_a_modules_constant_and_an_enclosing_variable():
    settings, bonus = types.ModuleType("settings"), 1
    settings.factor = 2

    @decorators.kernel
    def score(number):
        return number * settings.factor + bonus

    assert score(10) == 21
    settings.factor = 3
    assert score(10) == 31
    bonus = 2
    assert score(10) == 32


def test_a_kernel_can_be_sent_to_a_worker(notebook):
    assert cloudpickle.loads(cloudpickle.dumps(notebook["total"]))(RNG, 10) == 21


def test_helpers_give_the_same_in_python_and_in_plain_numba(notebook):
    assert notebook["score"](10, 3) == 31
    draws = [draw(RNG.copy(), 10**6) for draw in (below, numba.njit(lambda a, b: below(a, b)))]
    assert draws[0] == draws[1] > 0


def test_a_mistake_is_shown_with_its_name(notebook):
    exec("@inline\ndef score(number): return number.colour", notebook)
    with pytest.raises(numba.TypingError, match="colour"):
        notebook["total"](RNG, 10)


def test_the_short_way_through_the_compiler_works_with_this_numba():
    from kcolorlab.jit import pipeline

    pipeline.check(decorators._options())
    assert decorators._options()["_nrt"] is False
