"""The series and the steps that a figure draws from a table of runs."""

import functools
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas

from kcolorlab import ALGORITHMS
from kcolorlab.algorithms import REORDERINGS
from kcolorlab.experiments.columns import column, columns, is_plain
from kcolorlab.experiments.marks import Tex
from kcolorlab.kit import Array
from kcolorlab.plot.style import quantity


def series(table: pandas.DataFrame, by: str | Sequence[str]) -> list[tuple[Any, Array]]:
    """Return each group's label and the positions of its rows, in the order they first occur."""
    keys = columns(table, by)
    if not keys:
        raise ValueError("by must name at least one column")
    numbered = table[keys].reset_index(drop=True)
    return [
        (functools.reduce(lambda a, b: a + ", " + b, map(shown, values)), rows.index.to_numpy())
        for values, rows in numbered.groupby(keys, sort=False, dropna=False, observed=True)
    ]


def shown(value: Any) -> Any:
    """Return a cell as text. Text that is marked as LaTeX stays so."""
    if isinstance(value, Tex):
        return value
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def one_measure(kinds: Collection[tuple[Any, Any]]) -> str:
    """Return what to call the cost of runs, given each one's kind of problem and its measure."""
    if len(kinds) > 1:
        names = " and ".join(sorted(f"{kind} ({measure})" for kind, measure in kinds))
        raise ValueError(f"one axis cannot show the costs of {names}; select the runs of one")
    return next((str(measure) for _, measure in kinds), "colors")


def axis_name(table: pandas.DataFrame, value: str) -> str:
    """Return what an axis calls a column. Costs must all be of one kind of problem."""
    if value not in ("cost", "lower_bound"):
        return quantity(value)
    plain = is_plain(table)
    others = table[~plain].reindex(columns=["problem", "problem_measure"]).astype(object)
    kinds = set(others.fillna("cost").itertuples(index=False, name=None))
    measure = one_measure(kinds | {("FewestColors", "colors")} if plain.any() else kinds)
    return quantity(measure if value == "cost" else value)


def ratios_to(best: Array, costs: Array) -> Array:
    """Return 1 + gap / |best|. That is costs / best, if the best is above 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(costs == best, 1, np.where(best < 0, 2 - costs / best, costs / abs(best)))


def require_one_score(steps: Iterable[tuple[Any, Any]]) -> None:
    """Refuse scores of several algorithms. A step is its run's `parameters`, and its `source`."""
    pairs = {(str(call), str(source)) for call, source in steps}
    built_in = {kind.name: kind.__name__ for kind in ALGORITHMS.values() if kind.name != "greedy"}
    # Iterated greedy's sources are its start and its reorderings. Others give their own names.
    reordering = {call for call, source in pairs if source in ("greedy", *REORDERINGS)}
    scorers = set()
    for call, source in pairs:
        if source in built_in or f"{source}(" in call:  # Also in a chain, or inside a function.
            scorers.add(built_in.get(source, source))
        elif call in reordering or "IteratedGreedy(" in call:
            scorers.add("IteratedGreedy")
        else:
            scorers.add(call.partition("(")[0])
    if len(scorers) > 1:
        raise ValueError(
            f"{' and '.join(sorted(scorers))} each have their own meaning of score, which one axis "
            "cannot show; select the runs of one of them, or plot y='cost'"
        )


def with_steps(table: pandas.DataFrame) -> pandas.DataFrame:
    """Return a row for each step of each trace: the run's columns, `run`, and `trace_...`."""
    column(table, "reason")
    if "trace_k" in table:  # The CSV of a figure of release 0.1 has no costs.
        return table if "trace_cost" in table else table.assign(trace_cost=table["trace_k"])
    if "trace" not in table:
        raise ValueError("the table has no traces; make the sweep with traces=True")
    # A failed run has no trace, and keeps its place with one empty step.
    traces = [t.columns() if hasattr(t, "columns") else {"k": [None]} for t in table["trace"]]
    lengths = [len(trace["k"]) for trace in traces]
    run = np.repeat(np.arange(len(table)), lengths)
    steps = table.drop(columns=["trace", "colors"], errors="ignore").iloc[run]
    steps = steps.reset_index(drop=True).assign(run=run)
    for name in dict.fromkeys(name for trace in traces for name in trace):
        parts = [trace.get(name, [None] * len(trace["k"])) for trace in traces]
        kind = object if name == "source" else float
        steps[f"trace_{name}"] = np.array([each for part in parts for each in part], kind)
    if "trace_iteration" not in steps:
        raise ValueError("no run of the table has a trace: all failed, or it was read from CSV")
    return steps
