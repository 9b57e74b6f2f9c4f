"""A textbook algorithm as text: its source, and the steps of a run as a table."""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas

from kcolorlab.core import as_graph
from kcolorlab.textbook.runs import steps_of


@dataclass(frozen=True, repr=False)
class Listing:
    """Python source. A notebook shows it highlighted, also when it is read without a kernel."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        # A longer fence than any run of backticks inside, so that none can close it.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", self.text))])
        return f"{fence}python\n{self.text}\n{fence}"


def source(function: Callable[..., Any], *more: Callable[..., Any]) -> Listing:
    """Return the source of some functions, as the package runs it.

    >>> import kcolorlab as kc
    >>> source(kc.textbook.greedy).text.startswith("def greedy(")
    True
    """
    texts = [textwrap.dedent(inspect.getsource(each)).rstrip() for each in (function, *more)]
    return Listing("\n\n\n".join(texts))


class StepTable(pandas.DataFrame):
    """A DataFrame that a notebook shows in full, and with dollar signs as typed."""

    @property
    def _constructor(self) -> type["StepTable"]:
        return StepTable

    def _repr_html_(self) -> str | None:
        with pandas.option_context("display.html.use_mathjax", False, "display.max_colwidth", None):
            return super()._repr_html_()


def step_table(
    graph: Any, algorithm: Any, *, why: bool = False, limit: int = 500
) -> pandas.DataFrame:
    """Return a row for each step of a run. `kc.plot.latex` turns the table into LaTeX.

    The columns are the vertex, its color, the number of colors in use, and the algorithm's
    state. State that has a value for each vertex, such as the saturation, gets a column for each.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        algorithm: a function of `kc.textbook`, its name, or the steps that it yields.
        why: add each step's sentence. It is often too wide for a printed page.
        limit: refuse a run of more steps.

    >>> step_table({"a": ["b"], "b": ["c"]}, "dsatur")["vertex"].tolist()
    ['b', 'a', 'c']
    """
    graph = as_graph(graph)
    steps = steps_of(graph, algorithm, limit)
    columns: dict[tuple[str, str], list[Any]] = {}
    if any(step.vertex is not None for step in steps):
        columns["vertex", ""] = [_cell(step.vertex) for step in steps]
        if any(step.colors for step in steps):
            columns["color", ""] = [_cell(step.colors.get(step.vertex)) for step in steps]
    columns["k", ""] = [step.k for step in steps]
    for name in dict.fromkeys(name for step in steps for name in step.state):
        values = [step.state.get(name) for step in steps]
        given = [value for value in values if value is not None]
        if all(isinstance(value, Mapping) and value.keys() <= {*graph.labels} for value in given):
            for label in graph.labels:
                columns[name, str(label)] = [_cell((value or {}).get(label)) for value in values]
        else:
            columns[name, ""] = [_cell(value) for value in values]
    if why:
        columns["why", ""] = [step.why for step in steps]
    table = StepTable(columns, pandas.RangeIndex(1, len(steps) + 1, name="step"), dtype=object)
    if not any(part for _, part in columns):
        table.columns = table.columns.droplevel(1)
    return table


def _cell(value: Any) -> Any:
    """Return a number as it is, and other state as one would write it by hand."""
    if value is None:
        return ""
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_cell(item)}" for key, item in value.items())
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list) and any(isinstance(item, list) for item in value):
        return " ".join(f"{{{_cell(item)}}}" for item in value)
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return value if isinstance(value, int | float) else str(value)
