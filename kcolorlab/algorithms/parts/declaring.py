"""How the built-in algorithms are declared."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, dataclass_transform

from kcolorlab.core.graph import Graph
from kcolorlab.core.problem import Problem
from kcolorlab.search import Algorithm, Stop
from kcolorlab.search.algorithm import PlainAlgorithm

Kind = TypeVar("Kind", bound=type[Algorithm])


@dataclass_transform(kw_only_default=True, frozen_default=True)
def built_in(name: str) -> Callable[[Kind], Kind]:
    """Name an algorithm, and make it a frozen dataclass whose parameters are given by keyword."""

    def declare(kind: Any) -> Any:
        kind.name = name
        return dataclass(frozen=True, kw_only=True, repr=False)(kind)

    return declare


class Partitioner(Algorithm):
    """An algorithm that builds classes, and so takes any problem whose colors can be swapped."""

    def takes(self, problem: Problem) -> bool:
        return problem.swappable


class Adjustable(PlainAlgorithm):
    """An algorithm whose parameters set its effort. Whoever changes them gets more time too."""

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(seconds=10 if self == type(self)() and target is None else 300)
