"""What an algorithm is."""

from __future__ import annotations

import dataclasses
import importlib
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Generator
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar

from kcolorlab.core.checks import one_of
from kcolorlab.search.parameters import checked
from kcolorlab.search.stop import Stop

if TYPE_CHECKING:
    from kcolorlab.core.graph import Graph
    from kcolorlab.core.problem import Problem
    from kcolorlab.proofs.piece import Piece
    from kcolorlab.search.job import Job

Steps = Generator[Any, None, Any]

# Yielded by a search that counts its own iterations, to let the run look at its limits.
PAUSE = object()

# The built-in algorithms by name. `kcolorlab.algorithms` fills it.
ALGORITHMS: dict[str, type[Algorithm]] = {}
# Algorithms are immutable, and making one takes longer than the search of a tiny graph.
_named = cache(lambda name: ALGORITHMS[one_of("kcolorlab", "algorithm", name, ALGORITHMS)]())


class Algorithm(ABC):
    """A coloring method with its parameters. Subclass it, and write `search`.

    Attributes:
        name: what traces and tables call the algorithm; by default, the name of its class.

    >>> import kcolorlab as kc
    >>> class Restarts(kc.Algorithm):
    ...     def search(self, job):
    ...         while True:
    ...             order = job.rng.permutation(job.graph.n)
    ...             yield kc.solve(job.graph, kc.Greedy(order=order)).coloring
    >>> kc.solve(kc.generators.gnp(30, 0.5, seed=1), Restarts(), iterations=20).iterations
    20

    To give it parameters, make it a frozen dataclass; `kc.parameter` adds ranges and help.
    """

    name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "name" not in cls.__dict__:
            cls.name = cls.__name__

    def __post_init__(self) -> None:
        for field in fields_of(self):
            object.__setattr__(self, field.name, checked(field, getattr(self, field.name)))

    @abstractmethod
    def search(self, job: Job) -> Steps:
        """Color `job.graph`, and yield after each iteration: a coloring, or None.

        The run verifies each coloring, keeps the cheapest, and stops asking at its limits.
        A search that counts its iterations through `job` yields `PAUSE`, every few milliseconds.
        """

    def takes(self, problem: Problem) -> bool:
        """Return whether the algorithm can work on this problem. By default it takes any."""
        return True

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        """Return the limits that hold when the user gives none, or only a target."""
        return Stop(stall=1000, seconds=10) if target is None else Stop(seconds=60)

    def _at_once(self, graph: Graph) -> Piece | None:
        """Return the graph, settled, if `search` does that in one step: `solve` needs no run."""
        return None

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of each parameter, by its name."""
        return {field.name: getattr(self, field.name) for field in fields_of(self)}

    def __repr__(self) -> str:
        """Return the call that makes this algorithm, without the parameters left at default."""
        changed = (
            f"{field.name}={value!r}"
            for field in fields_of(self)
            if repr(value := getattr(self, field.name)) != repr(field.default)
        )
        return f"{type(self).__name__}({', '.join(changed)})"


class PlainAlgorithm(Algorithm):
    """An algorithm that can only lower the number of colors."""

    def takes(self, problem: Problem) -> bool:
        return problem.is_plain

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(seconds=10 if target is None else 60)


def fields_of(algorithm: Algorithm) -> tuple[dataclasses.Field[Any], ...]:
    """Return an algorithm's parameters as dataclass fields, with the `metadata` of `parameter`."""
    return dataclasses.fields(algorithm) if dataclasses.is_dataclass(algorithm) else ()


def as_algorithm(algorithm: Any) -> Algorithm:
    """Return an algorithm for an instance, a name, or a class that needs no arguments."""
    if isinstance(algorithm, str):
        importlib.import_module("kcolorlab.algorithms")  # In case nothing has filled ALGORITHMS.
        return _named(algorithm)
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        return algorithm()
    if not isinstance(algorithm, Algorithm):
        raise TypeError(
            f"expected an algorithm such as kc.IteratedGreedy(), not {reprlib.repr(algorithm)}"
        )
    return algorithm


def algorithm_for(problem: Problem, given: Any = None) -> Algorithm:
    """Return the algorithm that is given, or else the problem's own, if it takes the problem."""
    algorithm = as_algorithm(problem.default_algorithm if given is None else given)
    if not algorithm.takes(problem):
        default = as_algorithm(problem.default_algorithm)
        others = {each.name: each for each in (default, *(kind() for kind in ALGORITHMS.values()))}
        names = ", ".join(name for name, each in others.items() if each.takes(problem))
        raise TypeError(
            f"{algorithm.name} does not take the problem {type(problem).__name__}; "
            + (f"these do: {names}" if names else "write a kc.Algorithm for it")
        )
    return algorithm
