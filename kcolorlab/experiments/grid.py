"""Every combination of some arguments, and functions that ask for values by name."""

import functools
import inspect
import itertools
import math
from collections.abc import Callable, Collection, Iterator, Mapping, MappingView
from typing import Any

import numpy as np
import pandas

from kcolorlab.core import one_of
from kcolorlab.search import name_of

Point = dict[str, Any]
AXIS = list | range | np.ndarray | pandas.Series | pandas.Index | Iterator | MappingView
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
        if not callable(function):
            raise TypeError(f"a Grid starts with a function or a class, not {function!r}")
        self._function, self._name = function, name_of(function)
        self._varied = [name for name, value in arguments.items() if isinstance(value, AXIS)]
        self._axes = {
            name: listed(name, value) if name in self._varied else [marked(name, value)]
            for name, value in arguments.items()
        }
        require_few(f"the Grid of {self._name}", math.prod(map(len, self._axes.values())))
        parameters = parameters_of(function)
        takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
        helpers = {name for each in formulas_in(next(self._points())) for name in each.names}
        self._passed = [n for n in arguments if n in parameters or (takes_any and n not in helpers)]
        for name in arguments.keys() - self._passed - helpers:
            close = one_of(self._name, "argument", name, parameters)
            raise ValueError(f"{self._name} has no argument {name!r}; did you mean {close!r}?")
        self._missing = [name for name in required(function) if name not in arguments]

    def _points(self) -> Iterator[Point]:
        for values in itertools.product(*self._axes.values()):
            yield dict(zip(self._axes, values, strict=True))

    def _call(self, point: Point, around: Point) -> tuple[functools.partial[Any], Point]:
        """Return a point's call and its values. Formulas are computed in their written order."""
        known = {name: value for name, value in point.items() if not isinstance(value, Formula)}
        for name in [name for name in point if name not in known]:
            known[name] = point[name](around | known)
        call = functools.partial(self._function, **{name: known[name] for name in self._passed})
        return call, point | known

    def __len__(self) -> int:
        return math.prod(map(len, self._axes.values()))

    def __repr__(self) -> str:
        return f"<Grid: {len(self):,} of {self._name}>"


class Formula:
    """A user's function that is called with the values that its parameters name."""

    def __init__(self, purpose: str, function: Callable[..., Any]) -> None:
        self._purpose, self._function = purpose, function
        self.names = required(function)

    def check(self, known: Collection[str]) -> None:
        for name in self.names:
            if name not in known:
                raise ValueError(
                    f"the function for {self._purpose} asks for {name!r}; "
                    f"it can have {', '.join(known) or 'nothing'}"
                )

    def __call__(self, values: Mapping[str, Any]) -> Any:
        self.check(values)
        return self._function(**{name: values[name] for name in self.names})


def marked(purpose: str, value: Any) -> Any:
    """Return a function as a `Formula`, and any other value as it is."""
    return Formula(purpose, value) if callable(value) and not isinstance(value, type) else value


def formulas_in(values: Mapping[str, Any]) -> list[Formula]:
    return [value for value in values.values() if isinstance(value, Formula)]


def require_few(what: str, runs: int) -> None:
    if runs > _MOST_RUNS:
        raise ValueError(f"{what} would make more than {_MOST_RUNS:,} runs; split the sweep")


def listed(what: str, values: Any, *, may_be_empty: bool = False) -> list[Any]:
    """Return values as a list, unless there are too many to sweep. They may even be endless."""
    first = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(first, range):
        require_few(what, len(first[: _MOST_RUNS + 1]))
    first = list(itertools.islice(first, _MOST_RUNS + 1))
    require_few(what, len(first))
    if not first and not may_be_empty:
        raise ValueError(f"there are no values for {what}")
    return first


def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # Some compiled functions have no signature.
        return {}


def required(function: Callable[..., Any]) -> list[str]:
    return [
        name
        for name, each in parameters_of(function).items()
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def call_text(name: str, arguments: Mapping[str, Any]) -> str:
    inside = ", ".join(f"{key}={as_cell(value)}" for key, value in arguments.items())
    return f"{name}({inside})" if inside else name


def as_cell(value: Any) -> Any:
    """Return an argument as something that a table can sort and group by."""
    if isinstance(value, np.generic):
        return value.item()
    if callable(value) or isinstance(value, Mapping | list | tuple):
        return None if isinstance(value, Formula) else _source(value)
    return value if value is None or isinstance(value, int | float | str) else str(value)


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
