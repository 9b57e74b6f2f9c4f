"""The algorithms of a sweep, however they were given."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from kcolorlab import Algorithm, Program, Stage
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.grid import Grid, call_text, completed, flattened, formulas_in, required
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.experiments.table import numbered_apart
from kcolorlab.search import as_algorithm, name_of

OFFERED = ("problem", "seed", "seconds", "iterations", "stall", "target", "initial")


class Solver:
    """An algorithm or a plain function, ready to run. `arguments` are those of its grid."""

    def __init__(self, given: Any, arguments: Mapping[str, Any], versions: CodeVersions) -> None:
        self.arguments, self.limits = arguments, {}
        if isinstance(given, Stage):
            self.limits = {name: x for name, x in vars(given.stop).items() if x is not None}
            given = given.algorithm
        if isinstance(given, str | Algorithm) or Algorithm in getattr(given, "__mro__", ()):
            given = as_algorithm(given)
            self.text = repr(given)
        elif callable(given):
            self.text = call_text(name_of(given), getattr(given, "keywords", {}))
            if unknown := [name for name in required(given)[1:] if name not in OFFERED]:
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
    items = flattened("the algorithms", algorithms)
    found = [each for given, key, _ in items for each in _competitors(given, key, versions)]
    if not found:
        raise ValueError("a sweep needs at least one algorithm")
    labels = numbered_apart(each.label for each in found)
    return [each._replace(label=label) for each, label in zip(found, labels, strict=True)]


def _competitors(given: Any, label: str | None, versions: CodeVersions) -> list[Competitor]:
    if isinstance(given, Grid):
        return [_of_point(given, point, label, versions) for point in given._points()]
    solver = Solver(given, {}, versions)
    text = repr(given) if isinstance(given, Stage) else solver.text
    return [Competitor(text.removesuffix("()") if label is None else label, {}, lambda _: solver)]


def _of_point(grid: Grid, point: Any, label: str | None, versions: CodeVersions) -> Competitor:
    def make(around: Any) -> Solver:
        call = grid._call(values := completed(point, around))
        awaits_graph = grid._missing and not isinstance(grid._function, type)
        return Solver(call if awaits_graph else call(), values, versions)

    text = call_text(label or grid._name, {name: point[name] for name in grid._varied})
    fixed = None if formulas_in(point) else make({})
    return Competitor(text, point, lambda around: fixed or make(around))


def _is_built_in(value: Any) -> bool:
    """Whether an algorithm is ours, and holds no algorithm or function of anybody else's."""
    if isinstance(value, Algorithm | Stage):
        is_ours = type(value).__module__.startswith("kcolorlab.") and type(value) is not Program
        return is_ours and _is_built_in(vars(value))
    if isinstance(value, Mapping):
        value = list(value.items())
    return all(map(_is_built_in, value)) if isinstance(value, list | tuple) else not callable(value)
