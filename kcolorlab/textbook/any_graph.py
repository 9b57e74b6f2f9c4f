"""Letting an algorithm that is written for a dict of neighbors take any graph."""

import functools
import inspect
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, Concatenate, ParamSpec

import numpy as np

from kcolorlab import ByNumber
from kcolorlab.core import are_shuffled_numbers, as_graph, two_readings
from kcolorlab.textbook.step import Neighbors, Step

Options = ParamSpec("Options")


def on_any_graph(
    algorithm: Callable[Concatenate[Neighbors, Options], Iterator[Step]],
) -> Callable[Concatenate[Any, Options], Iterator[Step]]:
    """The algorithm then finds each edge under both of its ends, however the graph was given."""

    @functools.wraps(algorithm)
    def run(graph: Any, *args: Options.args, **options: Options.kwargs) -> Iterator[Step]:
        graph = as_graph(graph)
        call = inspect.signature(algorithm).bind(graph.to_dict(), *args, **options)
        if "order" in call.arguments:
            call.arguments["order"] = _by_label(graph.labels, call.arguments["order"])
        return algorithm(*call.args, **call.kwargs)

    return run


def _by_label(labels: Sequence[Hashable], order: Any) -> Any:
    if isinstance(order, ByNumber):
        return [labels[vertex] for vertex in order]
    # Here all goes by label, so only an array is likely to hold vertex numbers.
    if isinstance(order, np.ndarray) and are_shuffled_numbers(labels):
        raise two_readings("order")
    return order
