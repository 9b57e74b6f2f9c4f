import importlib
import os
import shutil
import subprocess
import sys
from functools import reduce
from pathlib import Path
from types import ModuleType

import pytest

import kcolorlab as kc
from kcolorlab.experiments import read_store
from kcolorlab.experiments.code_version import CodeVersions

CELL = """
import functools, threading
from dataclasses import dataclass
import numpy as np
import kcolorlab as kc

DEPTH = 3
OPTIONS = {"order": "random"}
WEIGHTS = np.array([1, 2])
UNRELATED = 1
graph = "the notebook's own"
calls, memo, lock = [], {}, threading.Lock()

def doubled(function):
    @functools.wraps(function)
    def wrapper(x):
        return 2 * function(x)
    return wrapper

@doubled
def helper(x, scale=10):
    return x * scale if x in {"a", "b", "c"} else helper(x - 1)

@functools.cache
def cached():
    return "cached"

class Rule:
    def __init__(self, level):
        self.level = level
    @property
    def size(self):
        return "property"

RULE = Rule(7)

def make(offset):
    def function(graph):
        "A docstring."
        with lock:
            calls.append(1)
            memo[graph] = 1
        helper(DEPTH + offset), cached(), RULE, WEIGHTS, [graph for _ in "xy"]
        return kc.solve(graph, kc.Greedy(**OPTIONS), stall=5)
    return function

class Base(kc.Algorithm):
    tenure = 11
    def search(self, job):
        yield make(20)(job.graph), make_default, "inherited"

make_default = make(30)

@dataclass(frozen=True)
class Mine(Base):
    tries: int = 40

solvers = [make_default, Mine(), kc.Chain(kc.DSatur(), Mine())]
"""


def identities(source):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return [CodeVersions().of(solver)[1] for solver in namespace["solvers"]]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("DEPTH = 3", "DEPTH = 4"),
        ('"random"', '"in-order"'),
        ("[1, 2]", "[1, 3]"),
        ("2 * function", "3 * function"),
        ("scale=10", "scale=11"),
        ("x - 1", "x + 1"),
        ('"cached"', '"other"'),
        ('"property"', '"other"'),
        ("Rule(7)", "Rule(8)"),
        ("[], {}", "[], {1: 1}"),
        ("make(30)", "make(31)"),
        ("stall=5", "target=5"),
        ("kc.Greedy", "kc.DSatur"),
    ],
)
def test_an_edit_to_anything_that_the_code_uses_gives_a_new_version(old, new):
    assert not set(identities(CELL)) & set(identities(CELL.replace(old, new)))


@pytest.mark.parametrize(("old", "new"), [("= 11", "= 12"), ("inherited", "x"), ("= 40", "= 41")])
def test_an_edit_to_a_class_or_its_base_gives_a_new_version(old, new):
    pairs = zip(identities(CELL), identities(CELL.replace(old, new)), strict=True)
    assert [before == after for before, after in pairs] == [True, False, False]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("UNRELATED = 1", "UNRELATED = 2\n\n# A comment.\n"),
        ("A docstring.", "Other words."),
        ("the notebook's own", "another"),
    ],
)
def test_other_edits_do_not(old, new):
    assert identities(CELL) == identities(CELL.replace(old, new))


INDIRECT = {
    "x = SimpleNamespace(depth=111, key=lambda: 0)": "x.depth",
    "x = deque([lambda: 111])": "x",
    "x = defaultdict(lambda: 111)": "x",
    "x = np.vectorize(lambda v: 111)": "x",
    "x = {'depth': 111}": "x.setdefault('other', 1)",
    "x = [111]": "x.append(1)",
    "x = 111": "globals()['x']",
    "x = {lambda: 111: 30, 'reverse': 5}": "x",
    "x = numba.njit(lambda: 111)": "x",
    "y = 111\n@numba.njit\ndef z(n): return n and z(n - 1) + y\nx = numba.njit(lambda: z(1))": "x",
    "x = pandas.DataFrame({'a': [111], 'b': 'text'})": "x",
    "x = networkx.path_graph(111)": "x, networkx.greedy_color",
    "from random import shuffle as x; x([1, 2, 3]); y = 111": "x, y",
    "class X(enum.Enum):\n  A = 111": "X.A",
    "x = functools.singledispatch(id); x.register(int, lambda v: 111)": "x",
    "class X(NamedTuple):\n  depth: int = 111": "X()",
    "class X(NamedTuple):\n  def rule(self): return 111\nx = X()": "x",
    "@dataclass\nclass X:\n  depths: list = field(default_factory=lambda: [111])": "X()",
    "@dataclass(slots=True)\nclass X:\n  depth: int = 111": "X()",
    "def rule(): return 111": "globals()['rule']",
    "name = 'rule'": "getattr(rules, name)",
    "def use(module): return module.rule()": "use(rules)",
    "x = [rules]": "x",
}


@pytest.mark.parametrize("setup", INDIRECT)
@pytest.mark.filterwarnings("error")
def test_code_that_is_reached_indirectly_counts_too(setup):
    def identity(number):
        rules = ModuleType("rules")
        exec(f"def rule(): return {number}", vars(rules))
        source = f"""
import enum, functools, networkx, numba, pandas, numpy as np
from collections import defaultdict, deque
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import NamedTuple
{setup.replace("111", str(number))}
def solver(graph): {INDIRECT[setup]}
"""
        exec(source, namespace := {"__name__": "__main__", "rules": rules})
        return CodeVersions().of(namespace["solver"])

    assert identity(111) == identity(111) != identity(222)


def test_an_edited_module_does_not_get_the_old_rows_back(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    file, store = tmp_path / "my_rules.py", tmp_path / "runs.sqlite"

    def mine(graph):
        import my_rules

        return [my_rules.add(vertex) for vertex in range(graph.n)]

    path, found = kc.Graph.from_edges([(0, 1), (1, 2), (2, 3)]), []
    for colors in (3, 2, 3):
        file.write_text(f"def add(vertex):\n    return vertex % {colors}\n")
        importlib.invalidate_caches()
        found.append(kc.sweep(path, mine, store=store).k[0])
        del sys.modules["my_rules"]
    assert found == [3, 2, 3]
    assert len(read_store(store)) == 2


def test_a_kernel_that_may_hold_an_old_value_is_a_version_of_its_own():
    def kernel(depth):
        exec(f"import numba; DEPTH = {depth}; f = numba.njit(lambda: DEPTH)", names := {})
        return names

    stale, fresh = kernel(1), kernel(2)
    CodeVersions().of(stale["f"])
    stale["DEPTH"] = 2
    assert CodeVersions().of(stale["f"]).identity != CodeVersions().of(fresh["f"]).identity


@pytest.mark.parametrize("hidden", [reduce(lambda x, _: [x], range(5000), []), (x for x in "ab")])
def test_what_cannot_be_read_is_never_taken_for_the_same(tmp_path, hidden):
    def mine(graph):
        return hidden and [0, 1]

    for _ in range(2):
        with pytest.warns(UserWarning, match="will not be reused"):
            kc.sweep(kc.Graph.from_edges([(0, 1)]), mine, store=tmp_path / "runs")
    assert len(read_store(tmp_path / "runs")) == 2


def test_a_version_is_the_same_in_another_process_and_follows_our_files(tmp_path):
    package = tmp_path / "kcolorlab"
    shutil.copytree(Path(kc.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    script = f"""
import pathlib
from kcolorlab.experiments.code_version import CodeVersions

exec({CELL!r})
print(CodeVersions().of(solvers[2]).identity)

# The last edit is undone, but the edited file may have been loaded.
for file, added in [("plot/__init__.py", "#"), ("kernels/primitives/rng.py", "#"), ("api.py", "")]:
    before, path = CodeVersions().of(kc.IteratedGreedy()), pathlib.Path("kcolorlab", file)
    __import__("time").sleep(0.02)
    path.write_bytes(path.read_bytes() + added.encode())
    print(CodeVersions().of(kc.IteratedGreedy()) != before)
"""
    output = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path), "PYTHONHASHSEED": "5"},
        capture_output=True,
        text=True,
        check=True,
    ).stdout.split()
    assert output == [identities(CELL)[2], "False", "True", "True"]
