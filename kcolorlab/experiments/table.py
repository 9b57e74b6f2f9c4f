"""The table of runs."""

import json
import math
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

import pandas

from kcolorlab.core import PathLike
from kcolorlab.experiments.columns import exact_series
from kcolorlab.experiments.entrants import numbered_apart
from kcolorlab.experiments.grid import as_cell
from kcolorlab.experiments.record import Record, colors_of, trace_columns
from kcolorlab.experiments.store import Store
from kcolorlab.kit import ABSENT
from kcolorlab.search import Event

Row = dict[str, Any]

_LIMITS = {"seconds": "max_seconds", "iterations": "max_iterations", "stall": "max_stall"}
_GRAPH = ("graph", "family", "n", "m", "hidden_k")
_SETTING = ("seed", "target", *_LIMITS.values())
_OUTCOME = ("k", "iterations", "seconds", "reason", "success", "capped", "lower_bound", "optimal")
TO_BEST = ("iterations_to_best", "seconds_to_best")  # A measure may take their place.
_LAST = ("error", "parameters", "version", "code", "trace", "colors")
_ALWAYS = {"graph", "n", "m", "algorithm", "seed", *_OUTCOME, "error", "version", "code"} - {
    "success"
}
OWN_COLUMNS = frozenset((*_GRAPH, "algorithm", *_SETTING, *_OUTCOME, *_LAST))


class Trace:
    """A run's trace, kept compressed in its row. `to_frame` gives `Result.trace`."""

    __slots__ = ("_packed",)

    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    def columns(self) -> dict[str, list[Any]]:
        columns = trace_columns(self._packed)
        for name in Event._field_defaults.keys() & columns.keys():
            if ABSENT in columns[name] or not columns[name]:
                columns[name] = [None if each == ABSENT else each for each in columns[name]]
                if all(each is None for each in columns[name]):
                    del columns[name]
        return columns

    def to_frame(self) -> pandas.DataFrame:
        return pandas.DataFrame(self.columns())

    def __repr__(self) -> str:
        return "<Trace>"


def outcome_cells(
    record: Record, limits: Mapping[str, Any], *, traces: bool, colorings: bool
) -> Row:
    k, target = record.k, limits.get("target")
    row: Row = {column: limits[name] for name, column in _LIMITS.items() if name in limits}
    reason, trace = record.reason, trace_columns(record.trace) if record.trace else {}
    reached = False
    if k is not None and target is not None and k <= target:
        spent = _spent_until(target, record, trace)
        passed = [name for name, cost in spent.items() if cost > limits.get(name, math.inf)]
        reason, reached = passed[0] if passed else reason, not passed
    if target is not None:
        row.update(target=target, success=reached)
    row.update(
        k=k,
        iterations=record.iterations,
        seconds=record.seconds,
        reason=reason,
        capped=target is not None and not reached and reason in _LIMITS,
        lower_bound=record.lower_bound,
        optimal=k is not None and k <= (record.lower_bound or 0),
        error=record.error,
        version=record.version,
    )
    row.update(zip(TO_BEST, _spent_until(k, record, trace).values(), strict=True))
    if traces:
        row["trace"] = record.trace and Trace(record.trace)
    if colorings:
        row["colors"] = record.coloring and colors_of(record)
    return row


def _spent_until(k: Any, record: Record, trace: Mapping[str, list[Any]]) -> dict[str, Any]:
    """Return the iterations and the seconds at which a run first had k colors or fewer."""
    for step, colors in enumerate(trace.get("k", ())):
        if colors <= k:
            return {"iterations": trace["iteration"][step], "seconds": trace["seconds"][step]}
    return {"iterations": record.iterations, "seconds": record.seconds}


def argument_cells(arguments: Mapping[str, Any], owner: str, beside: Iterable[str] = ()) -> Row:
    """Return a grid's arguments by column. A name that is taken gets its owner's as a prefix."""
    return {
        f"{owner}_{name}" if name in OWN_COLUMNS or name in beside else name: as_cell(value)
        for name, value in arguments.items()
    }


def table_of(
    rows: list[Row], of_graphs: Iterable[str] = (), of_algorithms: Iterable[str] = ()
) -> pandas.DataFrame:
    present = dict.fromkeys(name for row in rows for name in row)
    first = (*_GRAPH, "best_known", *of_graphs, "algorithm", *of_algorithms, *_SETTING, *_OUTCOME)
    first = (*first, *TO_BEST)
    measures = [name for name in present if name not in first and name not in _LAST]
    order = dict.fromkeys((*first, *measures, *_LAST))
    table = pandas.DataFrame(
        {
            name: _column(name, [row.get(name) for row in rows])
            for name in order
            if name in present or name in _ALWAYS
        }
    )
    for name in ("n", "m", "k", "iterations", "seconds", "lower_bound"):
        table[name] = pandas.to_numeric(table[name])
    if "success" in table and table["success"].isna().any():
        table["success"] = table["success"].astype("boolean")
    return table


def _column(name: str, cells: list[Any]) -> pandas.Series:
    holds_objects = name in ("error", "trace", "colors")
    return pandas.Series(cells, dtype=object) if holds_objects else exact_series(cells)


def traces(table: pandas.DataFrame) -> pandas.DataFrame:
    """Return the traces of a sweep made with `traces=True`, with a row for each improvement.

    `run` is the run's index in `table`. The columns that say what was run follow, and then
    those of `Result.trace`.
    """
    if "trace" not in table:
        raise ValueError("the table has no traces; make it with traces=True")
    steps, positions = [], []
    for position, trace in enumerate(table["trace"]):
        if isinstance(trace, Trace):
            columns = trace.columns()
            steps += [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ]
            positions += [position] * len(columns["k"])
    names = list(table.columns)
    before_outcome = names[: names.index("k")] if "k" in names else names
    kept = {*before_outcome, *_GRAPH, "algorithm", *_SETTING} - {*Event._fields, "trace", "run"}
    described = [name for name in names if name in kept]
    runs = table[described].iloc[positions].reset_index(drop=True)
    runs.insert(0, "run", table.index[positions].to_flat_index())
    return pandas.concat([runs, pandas.DataFrame(steps)], axis=1)


def read_store(
    path: PathLike, *, traces: bool = False, colorings: bool = False
) -> pandas.DataFrame:
    """Return every run in a store, in the order they ended, of whatever version of the code.

    The columns are those of `sweep`, without the grids' arguments and the measures, and with
    the graph's `fingerprint`. Different graphs of one name are numbered apart, as in a sweep.
    """
    rows = []
    with closing(Store(path, create=False)) as store:
        for heading, record in store:
            row = heading._asdict()
            del row["key"]
            limits = json.loads(row.pop("limits"))
            rows.append(row | outcome_cells(record, limits, traces=traces, colorings=colorings))
    graphs = dict.fromkeys((row["graph"], row["fingerprint"]) for row in rows)
    names = dict(zip(graphs, numbered_apart(name for name, _ in graphs), strict=True))
    for row in rows:
        row["graph"] = names[row["graph"], row["fingerprint"]]
    return table_of(rows, ["fingerprint"])
