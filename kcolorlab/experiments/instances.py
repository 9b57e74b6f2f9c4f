"""The graphs and problems of a sweep, each made when first needed and freed after its last run."""

import functools
import hashlib
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas
from scipy.sparse import issparse

from kcolorlab import FewestColors, Graph, Problem, catalogue, load, read
from kcolorlab.core import as_problem, free_memory, one_of
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.grid import Grid, call_text, listed, parameters_of
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.experiments.turns import Turns
from kcolorlab.io import is_benchmark
from kcolorlab.jit import usable_cores

_OURS = ("kcolorlab.generators", "kcolorlab.io")  # Their functions make plain graphs, in kernels.


@dataclass(frozen=True, slots=True)
class Maker:
    """How to make one instance. Its `label` holds over the graph's own name, its `fallback` not."""

    make: Callable[[], Any]
    fallback: str
    label: str | None = None
    family: str | None = None
    arguments: Mapping[str, Any] = field(default_factory=dict)
    is_users: bool = False  # It runs Python for long, and may make any problem.
    is_sample: bool = False  # It shows which problem the makers given with it make.


def makers_of(graphs: Any) -> list[Maker]:
    makers = list(_flattened(graphs, None))
    if not makers:
        raise ValueError("a sweep needs at least one graph")
    return makers


def _flattened(given: Any, key: str | None, *, alone: bool = True) -> Iterator[Maker]:
    label, family = (key, None) if alone else (None, key)
    if isinstance(given, Grid):
        yield from _from_grid(given, key)
    elif _is_one(given):
        is_sample = isinstance(given, Graph | Problem)
        yield Maker(lambda: given, "graph", label, family, is_sample=is_sample)
    elif isinstance(given, str | os.PathLike):
        yield Maker(_opener(given), str(given), label, family)
    elif isinstance(given, Mapping):
        for name, each in given.items():
            yield from _flattened(each, str(name))
    elif isinstance(given, Iterable) and not isinstance(given, bytes):
        for each in listed("the graphs", given):
            yield from _flattened(each, key, alone=False)
    elif callable(given):
        yield from _from_grid(Grid(given), key)
    else:
        raise TypeError(
            "a sweep takes graphs, problems, benchmark names, files and Grids of a generator, "
            f"not {type(given).__name__}; give a list of edges or a dict of neighbors as a "
            "function, such as lambda: edges"
        )


def _is_one(given: Any) -> bool:
    """Lists and dicts hold several graphs, but a matrix or a table of edges is one."""
    if isinstance(given, np.ndarray):
        return given.ndim == 2
    is_graph = isinstance(given, Graph | Problem | pandas.DataFrame) or hasattr(
        given, "is_directed"
    )
    return is_graph or issparse(given)


def _opener(name: str | os.PathLike[str]) -> Callable[[], Graph]:
    if isinstance(name, str) and is_benchmark(name):
        return functools.partial(load, name)
    path = Path(name).expanduser()
    if path.is_file():
        return functools.partial(read, path)
    if not isinstance(name, str) or path.suffix[1:].isalpha() or len(path.parts) > 1:
        raise FileNotFoundError(f"there is no graph file {name}")
    return functools.partial(load, one_of("the catalogue", "graph", name, catalogue().index))


def _from_grid(grid: Grid, family: str | None) -> Iterator[Maker]:
    if grid._missing:
        raise TypeError(f"the Grid of {grid._name} needs a value for {', '.join(grid._missing)}")
    seed = parameters_of(grid._function).get("seed")
    # A drawn seed would give other graphs each time, and no sweep could be resumed.
    unseeded = seed is not None and seed.default is None and "seed" not in grid._order
    is_users = not str(getattr(grid._function, "__module__", "")).startswith(_OURS)
    for number, point in enumerate(grid._points()):
        values = grid._completed(point, {})
        keywords = grid._keywords(values)
        if unseeded:
            values["seed"] = keywords["seed"] = 1
        make = functools.partial(grid._function, **keywords)
        text, is_sample = call_text(grid._name, keywords), is_users and not number
        yield Maker(make, text, None, family or grid._name, values, is_users, is_sample)


class Instance:
    """A problem as it is hashed and sent: its graph, and the rest apart. Dask does not look in."""

    def __init__(self, problem: Problem, versions: CodeVersions) -> None:
        self.graph, self.name = problem.graph, type(problem).__name__
        self.measure = str(problem.measure)
        self.size = 8 * (self.graph.n + self.graph.m)
        self.identity = _identity(self.graph)
        self.rest = self.code = None
        if not problem.is_plain:
            self.rest = Parcel(Problem.on(problem, None), versions)  # type: ignore[arg-type]
            self.code = hashlib.sha256(self.rest.identity().encode()).hexdigest()[:24]

    def problem(self, *, copied: bool = False) -> Problem:
        if self.rest is None:
            return FewestColors(self.graph)
        return Problem.on(self.rest.own_copy() if copied else self.rest.open(), self.graph)


class Workshop:
    """Limits the instances being made to one a core, and those held to a share of memory."""

    def __init__(self, versions: CodeVersions, turns: Turns, stopped: threading.Event) -> None:
        self._versions, self._turns, self._stopped = versions, turns, stopped
        self._cores = threading.Semaphore(usable_cores())
        self._budget = free_memory() // 4
        self._room = threading.Condition()
        self._held = 0

    def make(self, maker: Maker) -> Instance:
        with self._cores:
            with self._room:
                while self._held > self._budget and not self._stopped.is_set():
                    self._room.wait(0.1)
            with self._turns.alone(maker.is_users):
                if self._stopped.is_set():
                    raise InterruptedError("the sweep was stopped")
                problem = as_problem(maker.make())
            with self._turns.alone(not problem.is_plain):  # Hashing its data is Python too.
                instance = Instance(problem, self._versions)
            self.count(instance.size)
            return instance

    def count(self, size: int) -> None:
        with self._room:
            self._held += size
            self._room.notify_all()


class SharedInstance:
    """One instance, for the runs that use it. `remote` is its copy on a cluster."""

    def __init__(self, maker: Maker, runs: int, workshop: Workshop) -> None:
        self.maker, self.lock = maker, threading.Lock()
        self.remote: Any = None
        self._runs_left, self._workshop = runs, workshop
        self._made: Instance | Exception | None = None

    def get(self) -> Instance:
        with self.lock:
            try:
                self._made = self._made or self._workshop.make(self.maker)
            except Exception as failure:
                self._made = failure
            if isinstance(self._made, Exception):
                raise self._made.with_traceback(None)
            return self._made

    def release(self) -> None:
        with self.lock:
            self._runs_left -= 1
            if not self._runs_left and isinstance(self._made, Instance):
                self._workshop.count(-self._made.size)
                self._made = self.remote = None


def _identity(graph: Graph) -> str:
    """Hash all that a run can depend on: the edges, and the labels, which a function may sort."""
    if graph.labels == range(graph.n) or list(graph.labels) == list(range(graph.n)):
        return graph.fingerprint
    labels = [sorted(map(repr, x)) if isinstance(x, frozenset) else x for x in graph.labels]
    return hashlib.sha256(ascii((graph.fingerprint, labels)).encode()).hexdigest()
