"""Reading a table of runs, as a sweep returns it or as it comes back from CSV."""

from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas

from kcolorlab.core import one_of
from kcolorlab.kit import Array

__all__ = ["capped", "column", "columns", "exact_series", "is_plain", "lost", "numbers", "unit_of"]

PLAIN = "FewestColors"  # The `problem` of a plain graph.
_UNITS = ("iterations", "seconds")
SPENT = (*_UNITS, "iterations_to_best", "seconds_to_best")


def unit_of(owner: str, x: str) -> str:
    """Return the unit of effort that an axis means. A trace calls its iterations "iteration"."""
    return "iterations" if x == "iteration" else one_of(owner, "x", x, _UNITS)


def column(table: pandas.DataFrame, name: Any) -> Any:
    """Return the column that `name` means, or say which there are."""
    if not isinstance(table, pandas.DataFrame):
        raise TypeError(f"expected a DataFrame of runs from kc.sweep, not {type(table).__name__}")
    if table.empty:
        raise ValueError("the table has no runs")
    if not isinstance(name, Hashable):
        raise TypeError(f"expected the name of one column, not {name!r}")
    if name in table.columns:
        return name
    if name == "cost" and "k" in table and is_plain(table).all():
        return "k"
    return one_of("the table", "column", name, map(str, table.columns))


def columns(table: pandas.DataFrame, names: str | Sequence[str] | None) -> list[Any]:
    """Return the columns that none, one or several names mean."""
    listed = [] if names is None else [names] if isinstance(names, str) else names
    return list(dict.fromkeys(column(table, name) for name in listed))


def numbers(table: pandas.DataFrame, name: str) -> Array:
    """Return a column as floats, with NaN for what is missing."""
    name = column(table, name)
    try:
        values = table[name].astype("Float64").to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(f"the column {name!r} does not hold numbers") from None
    if name == "cost" and {"problem", "k"} <= set(table):  # Rows from elsewhere may have only k.
        return np.where(table["problem"].isna() & np.isnan(values), numbers(table, "k"), values)
    return values


def is_plain(table: pandas.DataFrame) -> Array:
    """Return the runs that are for the fewest colors."""
    if "problem" not in table:
        return np.ones(len(table), bool)
    return (table["problem"].isna() | (table["problem"] == PLAIN)).to_numpy(bool)


def require_one_problem(table: pandas.DataFrame, keys: Sequence[Any]) -> None:
    """Refuse to merge the runs of two problems on one graph, as joined tables may hold them."""
    if "graph" in keys and "problem" in table:
        kinds = np.where(is_plain(table), PLAIN, table.get("problem_code", table["problem"]))
        runs = table[list(dict.fromkeys(keys))].assign(problem=kinds).drop_duplicates()
        for graph in runs["graph"][runs.duplicated(keys).to_numpy()]:
            raise ValueError(f"the table has several problems on {graph}; select the rows of one")


def capped(table: pandas.DataFrame, value: str = "iterations") -> Array:
    """Return the runs whose `value` is only a lower bound, since a limit came before the target."""
    is_known = "capped" in table and value in _UNITS
    return numbers(table, "capped") == 1 if is_known else np.zeros(len(table), bool)


def lost(table: pandas.DataFrame, value: str) -> Array:
    """Return the runs with no coloring in time, or that missed their target if `value` is spent."""
    empty = np.zeros(len(table), bool)
    if "reason" in table:
        empty = (table["reason"] == "error").to_numpy(bool, na_value=False)
        empty = empty | ("cost" in table and np.isnan(numbers(table, "cost")))
    if value in SPENT and "success" in table:
        return empty | (numbers(table, "success") == 0)
    return empty


def exact_series(values: Sequence[Any]) -> pandas.Series:
    """Return a column in which no large integer is rounded to a float, as beside a missing one."""
    series = pandas.Series(values)
    is_rounded = series.dtype.kind == "f" and any(
        isinstance(value, Integral) and abs(int(value)) > 2**53 for value in values
    )
    return pandas.Series(values, dtype=object) if is_rounded else series
