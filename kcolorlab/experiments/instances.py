"""The graphs and problems of a sweep, however they were given."""

import functools
import glob
import hashlib
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from kcolorlab import FewestColors, Graph, Problem, catalogue, load, read
from kcolorlab.core import one_of
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.grid import (
    Grid,
    call_text,
    completed,
    flattened,
    is_graph,
    parameters_of,
)
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.io import is_benchmark

_OURS = ("kcolorlab.generators", "kcolorlab.io")  # Their functions make plain graphs, in kernels.
_NO_GRAPH = re.compile(r"(?i)^(\.|readme|licen[cs]e)|\.(md|pdf|py|res|w|sqlite)$")


class Maker(NamedTuple):
    """How to make one instance. Its `label` holds over the graph's own name, its `fallback` not."""

    make: Callable[[], Any]
    fallback: str
    label: str | None
    family: str | None
    arguments: Mapping[str, Any]
    is_users: bool  # It may run Python for long, and make any problem.


def makers_of(graphs: Any) -> list[Maker]:
    makers = [each for item in flattened("the graphs", graphs) for each in _makers(*item)]
    if not makers:
        raise ValueError("a sweep needs at least one graph")
    return makers


def _makers(given: Any, key: str | None, is_alone: bool) -> Iterator[Maker]:
    label, family = (key, None) if is_alone else (None, key)
    if is_graph(given):
        yield Maker(lambda: given, "graph", label, family, {}, isinstance(given, Problem))
    elif isinstance(given, str | os.PathLike):
        if len(names := _named(given)) > 1:
            label, family = None, key or str(given)
        for name in names:
            opener = functools.partial(load if isinstance(name, str) else read, name)
            yield Maker(opener, str(name), label, family, {}, False)
    elif isinstance(given, Grid) or callable(given):
        yield from _from_grid(given if isinstance(given, Grid) else Grid(given), key)
    else:
        raise TypeError(
            "a sweep takes graphs, problems, benchmark names, files and Grids of a generator, "
            f"not {type(given).__name__}; give a list of edges as lambda: edges"
        )


def _named(given: Any) -> list[Any]:
    """Return the benchmarks' names or the files that a name, a set, a folder or a glob means."""
    is_folder = (path := Path(given).expanduser()).is_dir() and given != ""
    if is_benchmark(given) or path.is_file():
        return [given if is_benchmark(given) else path]
    found = path.iterdir() if is_folder else map(Path, glob.glob(str(path), recursive=True))
    if files := sorted(x for x in found if x.is_file() and not _NO_GRAPH.search(x.name)):
        return files
    if not isinstance(given, str) or path.suffix[1:].isalpha() or path.parts[1:] or is_folder:
        raise FileNotFoundError(f"there is no graph file {'in ' * is_folder}{given}")
    with suppress(ValueError):
        return list(catalogue(given).index)
    return [one_of("the catalogue", "graph", given, catalogue().index)]


def _from_grid(grid: Grid, family: str | None) -> Iterator[Maker]:
    if grid._missing:
        raise TypeError(f"the Grid of {grid._name} needs a value for {', '.join(grid._missing)}")
    seed = parameters_of(grid._function).get("seed")
    # A drawn seed would give other graphs each time, and no sweep could be resumed.
    seeding = {"seed": 1} if seed and seed.default is None and "seed" not in grid._axes else {}
    is_users = not str(getattr(grid._function, "__module__", "")).startswith(_OURS)
    for point in grid._points():
        values = completed(point, {}) | seeding
        make = functools.partial(grid._call(values), **seeding)
        text = call_text(grid._name, make.keywords)
        yield Maker(make, text, None, family or grid._name, values, is_users)


class Instance:
    """A problem as it is hashed and sent: its graph, and the rest apart. Dask does not look in."""

    def __init__(self, problem: Problem, versions: CodeVersions) -> None:
        self.problem, self.graph = problem, problem.graph
        self.size = 8 * (self.graph.n + self.graph.m)
        self.identity = _identity(self.graph)
        self.rest = self.code = None
        if not problem.is_plain:
            self.rest = Parcel(Problem.on(problem, None), versions)  # type: ignore[arg-type]
            with_inputs = hashlib.sha256(self.rest.identity().encode()).hexdigest()
            self.code = self.rest.version.identity[:12] + with_inputs[:12]  # Bundles use the first.

    def problem_for_run(self, *, copied: bool) -> Problem:
        if self.rest is None:
            return FewestColors(self.graph)
        return Problem.on(self.rest.own_copy() if copied else self.rest.open(), self.graph)

    def __getstate__(self) -> dict[str, Any]:
        return {"graph": self.graph, "rest": self.rest}


def _identity(graph: Graph) -> str:
    """Hash all that a run can depend on: the edges, and the labels, which a function may sort."""
    if graph.labels == range(graph.n) or list(graph.labels) == list(range(graph.n)):
        return graph.fingerprint
    labels = [sorted(map(repr, x)) if isinstance(x, frozenset) else x for x in graph.labels]
    return hashlib.sha256(ascii((graph.fingerprint, labels)).encode()).hexdigest()
