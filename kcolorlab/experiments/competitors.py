"""The algorithms of a sweep, however they were given."""

import dataclasses
import functools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from kcolorlab import Algorithm, Problem, Stage
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.grid import Grid, call_text, listed, parameters_of, required
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.search import algorithm_for, as_algorithm, name_of

OFFERED_TO_FUNCTIONS = ("problem", "seed", "seconds", "iterations", "stall", "target", "initial")


@dataclass(frozen=True)
class Solver:
    """An algorithm or a plain function, ready to run."""

    parcel: Parcel
    limits: Mapping[str, Any]
    arguments: Mapping[str, Any]
    text: str
    is_built_in: bool

    def check(self, problem: Problem) -> None:
        """Raise TypeError unless it takes the problem. A function takes any."""
        if isinstance(algorithm := self.parcel.open(), Algorithm):
            algorithm_for(problem, algorithm)


@dataclass(frozen=True)
class Competitor:
    """A solver under its label. One that depends on the graph has a `grid` and a `point`."""

    label: str
    solver: Solver | None
    grid: Grid | None = None
    point: Mapping[str, Any] = field(default_factory=dict)

    def solver_for(self, around: Mapping[str, Any], versions: CodeVersions) -> Solver:
        if self.solver is not None:
            return self.solver
        assert self.grid is not None
        return _from_point(self.grid, self.point, around, versions)


def competitors_of(algorithms: Any, versions: CodeVersions) -> list[Competitor]:
    competitors = list(_flattened(algorithms, None, versions))
    if not competitors:
        raise ValueError("a sweep needs at least one algorithm")
    labels = numbered_apart(competitor.label for competitor in competitors)
    return [
        dataclasses.replace(e, label=label) for e, label in zip(competitors, labels, strict=True)
    ]


def numbered_apart(labels: Iterable[str]) -> list[str]:
    """Return the labels, with a number on each repeat, so that no summary merges two things."""
    labels = list(labels)
    taken, seen = set(labels), Counter[str]()
    for index, label in enumerate(labels):
        seen[label] += 1
        if seen[label] > 1:
            while f"{label} #{seen[label]}" in taken:
                seen[label] += 1
            labels[index] = f"{label} #{seen[label]}"
    return labels


def _flattened(given: Any, label: str | None, versions: CodeVersions) -> Iterator[Competitor]:
    if isinstance(given, Grid):
        for point in given._points():
            text = call_text(label or given._name, {name: point[name] for name in given._varied})
            solver = None if given._formulas else _from_point(given, point, {}, versions)
            yield Competitor(text, solver, given, point)
    elif isinstance(given, Mapping):
        for name, each in given.items():
            yield from _flattened(each, str(name), versions)
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes):
        for each in listed("the algorithms", given):
            yield from _flattened(each, label, versions)
    else:
        solver = _solver(given, {}, versions)
        text = repr(given) if isinstance(given, Stage) else solver.text
        yield Competitor(text.removesuffix("()") if label is None else label, solver)


def _from_point(
    grid: Grid, point: Mapping[str, Any], around: Mapping[str, Any], versions: CodeVersions
) -> Solver:
    values = grid._completed(point, around)
    keywords = grid._keywords(values)
    if grid._missing and not isinstance(grid._function, type):
        return _solver(functools.partial(grid._function, **keywords), values, versions)
    return _solver(grid._function(**keywords), values, versions)


def _solver(given: Any, arguments: Mapping[str, Any], versions: CodeVersions) -> Solver:
    limits = {}
    if isinstance(given, Stage):
        limits = {name: value for name, value in vars(given.stop).items() if value is not None}
        given = given.algorithm
    if isinstance(given, str | Algorithm) or Algorithm in getattr(given, "__mro__", ()):
        given = as_algorithm(given)
        text = repr(given)
    elif callable(given):
        text = call_text(name_of(given), getattr(given, "keywords", {}))
        needed = required(parameters_of(given))[1:]
        if unknown := [name for name in needed if name not in OFFERED_TO_FUNCTIONS]:
            raise TypeError(
                f"{text} needs a value for {unknown[0]!r}; give it in a Grid. A sweep passes a "
                f"function the graph, and any of {', '.join(OFFERED_TO_FUNCTIONS)}"
            )
    else:
        raise TypeError(
            "a sweep takes algorithms, their names, Grids of them, and functions from a graph "
            f"to a coloring, not {type(given).__name__}"
        )
    return Solver(Parcel(given, versions), limits, arguments, text, _is_built_in(given))


def _is_built_in(value: Any) -> bool:
    """Whether an algorithm is ours, and holds no algorithm or function of anybody else's."""
    if isinstance(value, Algorithm | Stage):
        return type(value).__module__.startswith("kcolorlab.") and _is_built_in(vars(value))
    if isinstance(value, Mapping):
        value = list(value.items())
    return all(map(_is_built_in, value)) if isinstance(value, list | tuple) else not callable(value)
