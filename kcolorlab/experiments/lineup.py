"""The lineup of a sweep: its graphs, problems and algorithms, however they were given."""

import functools
import glob
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas
from scipy.sparse import issparse

import kcolorlab as kc
from kcolorlab.core import is_of_library, one_of
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.grid import Grid, call_text, formulas_in, listed, parameters_of, required
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.experiments.table import numbered_apart
from kcolorlab.io import is_benchmark
from kcolorlab.search import Steps, as_algorithm, name_of

_OURS = ("kcolorlab.generators", "kcolorlab.io")  # Their functions make plain graphs, in kernels.
_NO_GRAPH = re.compile(r"(?i)^(\.|readme|licen[cs]e)|\.(md|pdf|py|res|w|sqlite)$")
_OFFERED = ("problem", "seed", "seconds", "iterations", "stall", "target", "initial")


class Maker(NamedTuple):
    """How to make one instance. Its `label` holds over the graph's own name, its `fallback` not."""

    make: Callable[[], Any]
    fallback: str
    label: str | None
    family: str | None
    arguments: Mapping[str, Any]
    is_users: bool  # It may run Python for long.
    problem: kc.Problem | None = None  # If it was given ready-made.


def makers_of(graphs: Any) -> list[Maker]:
    makers = [each for item in _flattened("the graphs", graphs) for each in _makers(*item)]
    if not makers:
        raise ValueError("a sweep needs at least one graph")
    return makers


def _makers(given: Any, key: str | None, is_alone: bool) -> Iterator[Maker]:
    label, family = (key, None) if is_alone else (None, key)
    if _is_graph(given):
        problem = given if isinstance(given, kc.Problem) else None
        yield Maker(lambda: given, "graph", label, family, {}, problem is not None, problem)
    elif isinstance(given, str | os.PathLike):
        if len(names := _named(given)) > 1:
            label, family = None, key or str(given)
        for name in names:
            opener = functools.partial(kc.load if isinstance(name, str) else kc.read, name)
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
        return list(kc.catalogue(given).index)
    return [one_of("the catalogue", "graph", given, kc.catalogue().index)]


def _from_grid(grid: Grid, family: str | None) -> Iterator[Maker]:
    if grid._missing:
        raise TypeError(f"the Grid of {grid._name} needs a value for {', '.join(grid._missing)}")
    seed = parameters_of(grid._function).get("seed")
    # A drawn seed would give other graphs each time, and no sweep could be resumed.
    seeding = {"seed": 1} if seed and seed.default is None and "seed" not in grid._axes else {}
    is_users = not str(getattr(grid._function, "__module__", "")).startswith(_OURS)
    for point in grid._points():
        call, values = grid._call(point, {})
        make = functools.partial(call, **seeding)
        text = call_text(grid._name, make.keywords)
        yield Maker(make, text, None, family or grid._name, values | seeding, is_users)


class Solver:
    """An algorithm or a plain function, ready to run. `arguments` are those of its grid."""

    def __init__(self, given: Any, arguments: Mapping[str, Any], versions: CodeVersions) -> None:
        self.arguments, self.limits = arguments, {}
        if isinstance(given, kc.Stage):
            self.limits = {name: x for name, x in vars(given.stop).items() if x is not None}
            given = given.algorithm
        if isinstance(given, str | kc.Algorithm) or kc.Algorithm in getattr(given, "__mro__", ()):
            given = as_algorithm(given)
            self.text = repr(given)
        elif callable(given):
            self.text = call_text(name_of(given), getattr(given, "keywords", {}))
            if unknown := [name for name in required(given)[1:] if name not in _OFFERED]:
                raise TypeError(f"{self.text} needs a value for {unknown[0]!r}; give it in a Grid")
        else:
            raise TypeError(
                "a sweep takes algorithms, their names, Grids of them, and functions from a graph "
                f"to a coloring, not {type(given).__name__}"
            )
        self.parcel, self.is_built_in = Parcel(given, versions), _is_built_in(given)


class Competitor(NamedTuple):
    """`solver_for` takes the values that the formulas in its grid's `point` may name."""

    label: str
    point: Mapping[str, Any]
    solver_for: Callable[[Mapping[str, Any]], Solver]


def competitors_of(algorithms: Any, versions: CodeVersions) -> list[Competitor]:
    items = _flattened("the algorithms", algorithms)
    found = [each for given, key, _ in items for each in _competitors(given, key, versions)]
    if not found:
        raise ValueError("a sweep needs at least one algorithm")
    labels = numbered_apart(each.label for each in found)
    return [each._replace(label=label) for each, label in zip(found, labels, strict=True)]


def _competitors(given: Any, label: str | None, versions: CodeVersions) -> list[Competitor]:
    if isinstance(given, Grid):
        return [_of_point(given, point, label, versions) for point in given._points()]
    solver = Solver(given, {}, versions)
    text = repr(given) if isinstance(given, kc.Stage) else solver.text
    return [Competitor(text.removesuffix("()") if label is None else label, {}, lambda _: solver)]


def _of_point(grid: Grid, point: Any, label: str | None, versions: CodeVersions) -> Competitor:
    def make(around: Any) -> Solver:
        call, values = grid._call(point, around)
        awaits_graph = grid._missing and not isinstance(grid._function, type)
        return Solver(call if awaits_graph else call(), values, versions)

    text = call_text(label or grid._name, {name: point[name] for name in grid._varied})
    fixed = None if formulas_in(point) else make({})
    return Competitor(text, point, lambda around: fixed or make(around))


def _is_built_in(value: Any) -> bool:
    """Whether an algorithm is ours, and holds no algorithm or function of anybody else's."""
    if isinstance(value, kc.Algorithm | kc.Stage):
        is_ours = type(value).__module__.startswith("kcolorlab.") and type(value) is not kc.Program
        return is_ours and _is_built_in(vars(value))
    if isinstance(value, Mapping):
        value = list(value.items())
    return all(map(_is_built_in, value)) if isinstance(value, list | tuple) else not callable(value)


def _flattened(
    what: str, given: Any, key: str | None = None, is_alone: bool = True
) -> Iterator[tuple[Any, str | None, bool]]:
    """Yield each item in nested lists and dicts, with its key, and whether no other has that."""
    if _is_graph(given) or isinstance(given, str | bytes) or not isinstance(given, Iterable):
        yield given, key, is_alone
    elif isinstance(given, Mapping):
        for name, each in given.items():
            yield from _flattened(what, each, str(name))
    else:
        for each in listed(what, given, may_be_empty=True):
            yield from _flattened(what, each, key, is_alone=False)


def _is_graph(given: Any) -> bool:
    """Lists and dicts hold several graphs, but a matrix or a table of edges is one."""
    is_matrix = issparse(given) or (isinstance(given, np.ndarray) and given.ndim == 2)
    is_table = is_matrix or isinstance(given, pandas.DataFrame)
    return is_table or is_of_library(given) or isinstance(given, kc.Graph | kc.Problem)


class FunctionAlgorithm(kc.Algorithm):
    """A plain function as an algorithm of one iteration. It gets the options that it names."""

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        self.name = name_of(function)  # type: ignore[misc]
        self._function, self._options = function, options

    def default_stop(self, graph: kc.Graph, target: int | None) -> kc.Stop:
        return kc.Stop()

    def search(self, job: kc.Job) -> Steps:
        first, *others = list(parameters_of(self._function)) or [""]
        options = dict.fromkeys(required(self._function)) | dict(self._options, problem=job.problem)
        names = (options.keys() & others & {*_OFFERED}) - {*getattr(self._function, "keywords", ())}
        given = job.problem if first == "problem" else job.graph
        found = self._function(given, **{name: options[name] for name in names})
        if found is None or isinstance(found, kc.Algorithm | kc.Stage):
            what = "None" if found is None else "an algorithm"
            raise TypeError(f"{self.name} returned {what}, not a coloring")
        self._returned = job.problem, found
        yield found.coloring if isinstance(found, kc.Result) else found

    def account(self, result: kc.Result) -> kc.Result:
        """Return the function's run, with what a `Result` that it returned says of our problem."""
        given, own = getattr(self, "_returned", (None, None))
        if isinstance(own, kc.Result) and own.k == result.k:
            is_ours = own.problem is given or (own.problem.is_plain and result.problem.is_plain)
            is_ours &= own.cost == result.cost and own.graph.fingerprint == result.graph.fingerprint
            result = _merged(result, own, is_ours)
        if result.reason == "finished" and result.seconds > self._options.get("seconds", math.inf):
            return replace(result, reason="seconds")
        return result

    def __repr__(self) -> str:
        return self.name


def _merged(result: kc.Result, own: kc.Result, is_ours: bool) -> kc.Result:
    keeps_reason = own.reason != "target" and (is_ours or own.reason != "optimal")
    reason = own.reason if keeps_reason and result.reason != "target" else result.reason
    if not is_ours:  # Its bound and its trace are of another graph, or another cost.
        last = result.events[-1]._replace(iteration=own.iterations)
        account: dict[str, Any] = {"iterations": own.iterations, "details": own.details}
        return replace(result, **account, reason=reason, events=[last])
    delay = result.seconds - own.seconds  # The function may have worked before it searched.
    events = [event._replace(seconds=max(event.seconds + delay, 0)) for event in own.events]
    return replace(own, seconds=result.seconds, reason=reason, events=events)
