"""The table of runs, and getting its traces and algorithms back."""

import ast
import json
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from contextlib import closing
from typing import Any

import pandas

from kcolorlab import ALGORITHMS, Algorithm, Chain, Stage
from kcolorlab.core import PathLike
from kcolorlab.experiments.columns import PLAIN, exact_series
from kcolorlab.experiments.grid import as_cell
from kcolorlab.experiments.record import Record, colors_of, trace_columns
from kcolorlab.experiments.store import Store
from kcolorlab.kit import ABSENT
from kcolorlab.search import Event, name_of

Row = dict[str, Any]

_LIMITS = {"seconds": "max_seconds", "iterations": "max_iterations", "stall": "max_stall"}
_GRAPH = ("graph", "family", "problem", "problem_measure", "n", "m", "hidden_k")
_SETTING = ("seed", "target", *_LIMITS.values())
_NUMBERS = ("k", "cost", "iterations", "seconds", "cpu_seconds")
_OUTCOME = (*_NUMBERS, "reason", "success", "capped", "lower_bound", "optimal")
TO_BEST = ("iterations_to_best", "seconds_to_best")  # A measure may take their place.
_LAST = ("error", "parameters", "version", "code", "problem_code", "machine", "trace", "colors")
_ALWAYS = {"graph", "problem", "n", "m", "algorithm", "seed", "error", "version", "code", *_OUTCOME}
_ALWAYS.remove("success")
OWN_COLUMNS = frozenset((*_GRAPH, "algorithm", *_SETTING, *_OUTCOME, *_LAST))


class Trace:
    """A run's trace, kept compressed in its row. `to_frame` gives `Result.trace`."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    def columns(self) -> dict[str, list[Any]]:
        columns = trace_columns(self._packed)
        for name in Event._field_defaults:
            columns[name] = [None if each == ABSENT else each for each in columns[name]]
            if all(each is None for each in columns[name]):
                del columns[name]
        return columns

    def to_frame(self) -> pandas.DataFrame:
        return pandas.DataFrame(self.columns())

    def __repr__(self) -> str:
        return "<Trace>"


def outcome_cells(record: Record, limits: Mapping[str, Any], extras: Mapping[str, bool]) -> Row:
    cost, target = record.cost, limits.get("target")
    row: Row = {column: limits[name] for name, column in _LIMITS.items() if name in limits}
    row |= {name: x for name, x in record._asdict().items() if name in OWN_COLUMNS - {"trace"}}
    trace = trace_columns(record.trace) if record.trace else {}
    if target is not None:
        spent = _spent_until(target, trace)
        passed = [name for name in spent if spent[name] > limits.get(name, math.inf)]
        row.update(target=target, success=bool(spent) and not passed)
        row["reason"] = passed[0] if passed else record.reason
    row["capped"] = target is not None and not row["success"] and row["reason"] in _LIMITS
    row["optimal"] = cost is not None and cost <= row["lower_bound"]
    spent = (cost is not None and _spent_until(cost, trace)) or row
    row.update(iterations_to_best=spent["iterations"], seconds_to_best=spent["seconds"])
    if extras["trace"]:
        row["trace"] = record.trace and Trace(record.trace)
    if extras["colors"]:
        row["colors"] = record.coloring and colors_of(record)
    return row


def _spent_until(goal: float, trace: Mapping[str, list[Any]]) -> dict[str, Any]:
    """Return the iterations and the seconds at which a run first had that cost or less, if ever."""
    for step, cost in enumerate(trace.get("cost", ())):
        if cost <= goal:
            return {"iterations": trace["iteration"][step], "seconds": trace["seconds"][step]}
    return {}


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


def name_apart(rows: list[Row], instances: list[Hashable]) -> None:
    """Give each instance a name of its own in `graph`, so that no summary merges two."""
    examples = dict(zip(instances, rows, strict=True))  # A row of each, in their order.
    kinds = [(row["graph"], row.get("problem", PLAIN)) for row in examples.values()]
    count = Counter(name for name, _ in set(kinds))
    labels = (x if kind == PLAIN or count[x] == 1 else f"{x} ({kind})" for x, kind in kinds)
    names = dict(zip(examples, numbered_apart(labels), strict=True))
    for row, instance in zip(rows, instances, strict=True):
        row["graph"] = names[instance]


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
    names = [name for name in order if name in present or name in _ALWAYS]
    table = pandas.DataFrame({name: _column(name, rows) for name in names})
    for name in ("n", "m", *_NUMBERS, "lower_bound"):
        if table[name].isna().all():
            table[name] = math.nan
    if "success" in table and table["success"].isna().any():
        table["success"] = table["success"].astype("boolean")
    return table


def _column(name: str, rows: list[Row]) -> pandas.Series:
    cells, holds_objects = [row.get(name) for row in rows], name in ("error", "trace", "colors")
    return pandas.Series(cells, dtype=object) if holds_objects else exact_series(cells)


def traces(table: pandas.DataFrame) -> pandas.DataFrame:
    """Return the traces of a sweep made with `traces=True`, with a row for each improvement.

    `run` is the run's index in `table`. The columns that say what was run follow, and then
    those of `Result.trace`.
    """
    if "trace" not in table:
        raise ValueError("the table has no traces; make it with traces=True")
    own = {at: t.columns() for at, t in enumerate(table["trace"]) if isinstance(t, Trace)}
    positions = [at for at, columns in own.items() for _ in columns["k"]]
    events = ((names, row) for names in own.values() for row in zip(*names.values(), strict=True))
    steps = [dict(zip(names, row, strict=True)) for names, row in events]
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
    the graph's `fingerprint`. Different instances of one name are named apart, as in a sweep.
    """
    rows = []
    with closing(Store(path, create=False)) as store:
        for row, record in store:
            limits = json.loads(row.pop("limits"))
            rows.append(row | outcome_cells(record, limits, {"trace": traces, "colors": colorings}))
    name_apart(rows, [(row["graph"], row["fingerprint"], row.get("problem_code")) for row in rows])
    return table_of(rows, ["fingerprint"])


def algorithm_of(row: Any, *, using: Iterable[Any] = ()) -> Algorithm:
    """Return the algorithm of a row of `sweep`, of `read_store`, or of a CSV file of either.

    The call in the row's `parameters` is read, never run as code. `using` lists the classes
    and functions of your own that it names. The limits and the seed have their own columns.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.queen(5), kc.IteratedGreedy(mix="reverse"), iterations=9)
    >>> algorithm_of(runs.iloc[0])
    IteratedGreedy(mix={'reverse': 1})
    """
    text = row.get("parameters") if hasattr(row, "get") else getattr(row, "parameters", None)
    if not isinstance(text, str):
        raise TypeError("expected one row of a sweep with its `parameters`, such as runs.iloc[0]")
    names = {name_of(each): each for each in (*ALGORITHMS.values(), Chain, Stage, *using)}
    try:
        call = ast.parse(text, mode="eval").body
    except SyntaxError:
        raise ValueError(f"{text} holds an object that its text does not describe") from None
    algorithm = _value(call, names)
    if not isinstance(algorithm, Algorithm):
        raise ValueError(f"the row is of the plain function {text}, not of an algorithm")
    return algorithm


def _value(node: ast.expr | None, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Name(id=name):
            if name not in names:
                raise ValueError(f"{name} is not in kc.ALGORITHMS; pass it as using=[{name}]")
            return names[name]
        case ast.Call(func=function, args=arguments, keywords=keywords):
            made = _value(function, names)
            if not isinstance(made, type):
                raise ValueError(f"the row calls the function {name_of(made)}, not an algorithm")
            options: Any = {each.arg: _value(each.value, names) for each in keywords}
            return made(*(_value(each, names) for each in arguments), **options)
        case ast.Dict(keys=keys, values=values):
            return {_value(k, names): _value(v, names) for k, v in zip(keys, values, strict=True)}
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return (list if isinstance(node, ast.List) else tuple)(_value(x, names) for x in items)
        case ast.Constant(value=value) if value is not ...:
            return value
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, names)
    raise ValueError("the row's parameters hold more than names, calls and plain values")
