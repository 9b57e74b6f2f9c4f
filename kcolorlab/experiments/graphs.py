"""The graphs of a sweep, each made when it is first needed and freed after its last run."""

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

from kcolorlab import Graph, catalogue, load, read
from kcolorlab.core import as_graph, free_memory, one_of
from kcolorlab.experiments.grid import Grid, call_text, listed, parameters_of
from kcolorlab.io import is_benchmark


@dataclass(frozen=True, slots=True)
class Source:
    """How to make one graph. Its `label` holds over the graph's own name, its `fallback` not."""

    make: Callable[[], Any]
    fallback: str
    label: str | None = None
    family: str | None = None
    arguments: Mapping[str, Any] = field(default_factory=dict)


def sources_of(graphs: Any) -> list[Source]:
    sources = list(_flattened(graphs, None))
    if not sources:
        raise ValueError("a sweep needs at least one graph")
    return sources


def _flattened(given: Any, key: str | None, *, alone: bool = True) -> Iterator[Source]:
    label, family = (key, None) if alone else (None, key)
    if isinstance(given, Grid):
        yield from _from_grid(given, key)
    elif _is_one_graph(given):
        yield Source(lambda: given, "graph", label, family)
    elif isinstance(given, str | os.PathLike):
        yield Source(_opener(given), str(given), label, family)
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
            "a sweep takes graphs, benchmark names, files and Grids of a generator, "
            f"not {type(given).__name__}; give a list of edges or a dict of neighbors as a "
            "function, such as lambda: edges"
        )


def _is_one_graph(given: Any) -> bool:
    """Lists and dicts hold several graphs, but a matrix or a table of edges is one."""
    if isinstance(given, np.ndarray):
        return given.ndim == 2
    is_graph = isinstance(given, Graph | pandas.DataFrame) or hasattr(given, "is_directed")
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


def _from_grid(grid: Grid, family: str | None) -> Iterator[Source]:
    if grid._missing:
        raise TypeError(f"the Grid of {grid._name} needs a value for {', '.join(grid._missing)}")
    seed = parameters_of(grid._function).get("seed")
    # A drawn seed would give other graphs each time, and no sweep could be resumed.
    unseeded = seed is not None and seed.default is None and "seed" not in grid._order
    for point in grid._points():
        values = grid._completed(point, {})
        keywords = grid._keywords(values)
        if unseeded:
            values["seed"] = keywords["seed"] = 1
        make = functools.partial(grid._function, **keywords)
        yield Source(make, call_text(grid._name, keywords), None, family or grid._name, values)


class GraphCache:
    """Limits the graphs that are being made to one a core, and those held to a share of memory."""

    def __init__(self) -> None:
        self._cores = threading.Semaphore(os.cpu_count() or 1)
        self._budget = free_memory() // 4
        self._room = threading.Condition()
        self._held = 0

    def make(self, source: Source, stopped: threading.Event) -> Graph:
        with self._cores:
            with self._room:
                while self._held > self._budget and not stopped.is_set():
                    self._room.wait(0.1)
            if stopped.is_set():
                raise InterruptedError("the sweep was stopped")
            graph = as_graph(source.make())
            with self._room:
                self._held += size_of(graph)
            return graph

    def forget(self, size: int) -> None:
        with self._room:
            self._held -= size
            self._room.notify_all()


class SharedGraph:
    """One graph, for the runs that use it."""

    def __init__(self, source: Source, runs: int, cache: GraphCache) -> None:
        self.source, self.identity = source, ""
        self.lock = threading.Lock()
        self.remote: Any = None
        self._runs_left, self._cache = runs, cache
        self._graph: Graph | None = None
        self._failure: Exception | None = None

    def get(self, stopped: threading.Event) -> Graph:
        with self.lock:
            if self._graph is None and self._failure is None:
                try:
                    self._graph = self._cache.make(self.source, stopped)
                    self.identity = _identity(self._graph)
                except Exception as failure:
                    self._failure = failure
            if self._graph is None:
                assert self._failure is not None
                raise self._failure.with_traceback(None)
            return self._graph

    def release(self) -> None:
        with self.lock:
            self._runs_left -= 1
            if self._runs_left or self._graph is None:
                return
            size, self._graph, self.remote = size_of(self._graph), None, None
        self._cache.forget(size)


def size_of(graph: Graph) -> int:
    return 8 * (graph.n + graph.m)


def _identity(graph: Graph) -> str:
    """Hash all that a run can depend on: the edges, and the labels, which a function may sort."""
    if graph.labels == range(graph.n) or list(graph.labels) == list(range(graph.n)):
        return graph.fingerprint
    labels = [sorted(map(repr, x)) if isinstance(x, frozenset) else x for x in graph.labels]
    return hashlib.sha256(ascii((graph.fingerprint, labels)).encode()).hexdigest()
