"""Every combination of some arguments, and functions that ask for values by name."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, MappingView
from typing import Any

import numpy as np
import pandas

from kcolorlab.core import one_of
from kcolorlab.search import name_of

_AXES = list | range | np.ndarray | pandas.Series | pandas.Index | Iterator | MappingView
_MOST_RUNS = 10**7  # Their table takes some 12 GB.


class Grid:
    """A graph generator or an algorithm, with every combination of its arguments.

    A list, a range or an array is an axis. A function is computed for each combination, from
    the values that its own parameters name. Anything else, a tuple or a dict too, is fixed.
    An argument that only such a function takes is still a column of the sweep's table.

    >>> import kcolorlab as kc
    >>> Grid(kc.generators.equipartite, n=[100, 200], p=0.5, seed=range(3),
    ...      size=[10, 20], k=lambda n, size: n // size)
    <Grid: 12 of equipartite>

    In a grid of algorithms, a function may also name `graph`, `n`, `m` and the arguments of the
    graph's grid.

    >>> Grid(kc.IteratedGreedy, mix=["largest", "reverse"], kempe_every=lambda n: n // 10)
    <Grid: 2 of IteratedGreedy>
    """

    def __init__(self, function: Callable[..., Any], /, **arguments: Any) -> None:
        if not callable(function) or isinstance(function, Grid):
            raise TypeError(
                "a Grid starts with a function or a class, such as kc.generators.gnp or "
                f"kc.IteratedGreedy, not {function!r}"
            )
        self._function, self._name = function, name_of(function)
        self._order = list(arguments)
        self._axes: dict[str, list[Any]] = {}
        self._formulas: dict[str, Formula] = {}
        self._varied: list[str] = []
        for name, value in arguments.items():
            if is_axis(value):
                self._axes[name] = listed(f"the grid's {name}", value)
                self._varied.append(name)
                if not self._axes[name]:
                    raise ValueError(f"the grid's {name} has no values")
            elif is_formula(value):
                self._formulas[name] = Formula(name, value)
            else:
                self._axes[name] = [value]
        require_few(f"the Grid of {self._name}", math.prod(map(len, self._axes.values())))
        parameters = parameters_of(function)
        takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
        helpers = {name for formula in self._formulas.values() for name in formula.names}
        self._passed = [n for n in arguments if n in parameters or (takes_any and n not in helpers)]
        for name in arguments:
            if name not in self._passed and name not in helpers:
                if not parameters:
                    raise ValueError(f"{self._name} takes no arguments, not {name}")
                close = one_of(self._name, "argument", name, parameters)
                raise ValueError(f"{self._name} has no argument {name!r}; did you mean {close!r}?")
        self._missing = [name for name in required(parameters) if name not in arguments]

    def _points(self) -> Iterator[dict[str, Any]]:
        for values in itertools.product(*self._axes.values()):
            yield dict(zip(self._axes, values, strict=True))

    def _completed(self, point: Mapping[str, Any], around: Mapping[str, Any]) -> dict[str, Any]:
        """Return a combination with its computed arguments, in the order they were written."""
        values = dict(point)
        for name, formula in self._formulas.items():
            values[name] = formula({**around, **values})
        return {name: values[name] for name in self._order}

    def _keywords(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: values[name] for name in self._passed}

    def __len__(self) -> int:
        return math.prod(map(len, self._axes.values()))

    def __repr__(self) -> str:
        return f"<Grid: {len(self):,} of {self._name}>"


class Formula:
    """A user's function that is called with the values that its parameters name."""

    def __init__(self, purpose: str, function: Callable[..., Any]) -> None:
        self._purpose, self._function = purpose, function
        self.names = required(parameters_of(function))

    def check(self, known: Any) -> None:
        for name in self.names:
            if name not in known:
                raise ValueError(
                    f"the function for {self._purpose} asks for {name!r}; "
                    f"it can have {', '.join(known) or 'nothing'}"
                )

    def __call__(self, values: Mapping[str, Any]) -> Any:
        self.check(values)
        return self._function(**{name: values[name] for name in self.names})


def require_few(what: str, runs: int) -> None:
    if runs > _MOST_RUNS:
        raise ValueError(
            f"{what} would make more than {_MOST_RUNS:,} runs, the most that a sweep takes; "
            "give fewer values, or split the sweep"
        )


def listed(what: str, values: Iterable[Any]) -> list[Any]:
    """Return values as a list, unless there are too many to sweep. They may even be endless."""
    if isinstance(values, range | np.ndarray | pandas.Series | pandas.Index):
        require_few(what, len(values[: _MOST_RUNS + 1]))
        return list(values) if isinstance(values, range) else values.tolist()
    first = list(itertools.islice(values, _MOST_RUNS + 1))
    require_few(what, len(first))
    return first


def count_at_least(given: Any) -> int:
    """Count graphs or algorithms without making any."""
    if isinstance(given, Mapping):
        given = list(given.values())
    if isinstance(given, list | tuple):
        return sum(map(count_at_least, given))
    return len(given) if isinstance(given, Grid) else 1


def is_axis(value: Any) -> bool:
    return isinstance(value, _AXES)


def is_formula(value: Any) -> bool:
    return callable(value) and not isinstance(value, type)


def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # Some compiled functions have no signature.
        return {}


def required(parameters: Mapping[str, inspect.Parameter]) -> list[str]:
    return [
        name
        for name, each in parameters.items()
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def call_text(name: str, arguments: Mapping[str, Any]) -> str:
    inside = ", ".join(f"{key}={as_cell(value)}" for key, value in arguments.items())
    return f"{name}({inside})" if inside else name


def as_cell(value: Any) -> Any:
    """Return an argument as something that a table can sort and group by."""
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, int | float | str):
        return value
    if callable(value) or isinstance(value, Mapping | list | tuple):
        return _source(value)
    return str(value)


def _source(value: Any) -> str:
    """Return text that an algorithm can read back, with no numpy type and no address in it."""
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{_source(k)}: {_source(v)}' for k, v in value.items())}}}"
    if type(value) in (list, tuple):
        items = ", ".join(map(_source, value))
        return f"[{items}]" if type(value) is list else f"({items}{',' * (len(value) == 1)})"
    if isinstance(value, np.generic):
        return repr(value.item())
    return name_of(value) if callable(value) else repr(value)
