"""Which published cells can be compared with ours, and how they compare."""

import math
import re
from collections.abc import Iterator
from typing import Any

import pandas

from kcolorlab.experiments.papers.definition import Experiment, facts

AGREES, BETTER, WORSE, NOT_RUN = VERDICTS = ("agrees", "better", "worse", "not run")
SCORE_COLUMNS = ("paper", "experiment", "row", "column", "published", "ours", "verdict", "role")

COUNT_FACTOR = 1.5
SUCCESS_POINTS = 20
_COLOR_MARGIN, _COLOR_SHARE = 1, 0.02
_STATISTIC = re.compile(r"_(min|max|mean|median)$|^total_")


def measure_of(column: str) -> str | None:
    """Return what a comparable column measures, by its name.

    A spread has no tolerance, and an extreme of a count is one run of a heavy-tailed sample.
    """
    words = set(column.split("_"))
    if words & {"dev", "confidence", "percent"}:
        return None
    if words & {"success", "solved", "group"}:
        return "success"
    for measure in ("colors", "clique"):
        if measure in words:
            return measure
    return "iterations" if words & {"iterations", "nodes"} and not words & {"min", "max"} else None


def verdict(measure: str, published: float, ours: float) -> str:
    """Judge a cell. `ours` is NaN if no run was made, and a count is infinite if none succeeded."""
    if math.isnan(ours):
        return NOT_RUN
    gap = round(abs(ours - published), 9)
    if measure == "colors":
        close = gap <= max(_COLOR_MARGIN, _COLOR_SHARE * published)
    elif measure == "success":
        close = gap <= SUCCESS_POINTS and (ours > 0) == (published > 0)
    elif measure == "clique":
        close = gap == 0
    else:
        close = published / COUNT_FACTOR <= ours <= published * COUNT_FACTOR
    more_is_better = measure in ("success", "clique")
    return AGREES if close else BETTER if (ours > published) == more_is_better else WORSE


def by_row(experiment: Experiment, table: pandas.DataFrame) -> pandas.DataFrame:
    """Index a table by its keys as text, so that ours and the paper's line up."""
    keys = list(experiment.keys)
    labels = table[keys].map(lambda x: f"{x:g}" if isinstance(x, float) else str(x))
    table = table.assign(**labels).set_index(keys)
    if experiment.pooled:
        table = pandas.concat([table, table.mean().to_frame("mean").T]).rename_axis(keys)
    return table


def scores(experiment: Experiment, data: pandas.DataFrame) -> pandas.DataFrame:
    cells = pandas.DataFrame(_cells(experiment, data), columns=SCORE_COLUMNS)
    # Of the statistics of the same runs only one counts: the mean, else the least agreeable.
    quantity = cells["column"].str.replace(_STATISTIC, "", regex=True)
    is_mean = cells["column"].str.removesuffix("_mean") == quantity
    priority = len(VERDICTS) * is_mean + cells["verdict"].map(VERDICTS.index)
    counted = priority.groupby([cells["row"], quantity]).idxmax()
    return cells.assign(role=cells["role"].where(cells.index.isin(counted), "repeat"))


def _cells(experiment: Experiment, data: pandas.DataFrame) -> Iterator[tuple[Any, ...]]:
    if (published := experiment.published) is None or experiment.draw is not None:
        return
    theirs, ours = (as_rates(by_row(experiment, table)) for table in (published, data))
    ours = ours.reindex_like(theirs)
    for key in ["mean"] if experiment.pooled else theirs.index:
        named = zip(experiment.keys, key if isinstance(key, tuple) else [key], strict=True)
        row = ", ".join(f"{name} {value}" for name, value in named)
        for column, value in theirs.loc[key].dropna().items():
            measure, role = measure_of(column), _role(experiment.id, row, column)
            if measure and role != "exempt":
                pair = value, float(ours.loc[key][column])
                judged = verdict(measure, *pair)
                yield experiment.paper, experiment.id, row, column, *pair, judged, role


def _role(id: str, row: str, column: str) -> str:
    for entry in facts("published/roles.toml").get(id, ()):
        if row in entry.get("rows", [row]) and column in entry.get("columns", [column]):
            return entry["role"]
    return "search"


def as_rates(table: pandas.DataFrame) -> pandas.DataFrame:
    """Put successes in percent. A graph's `group` is 100 if DSATUR solved the graph, else 0."""
    if "solved" in table:  # Where a method always failed, the paper may not say how often.
        rate = (100 * table["solved"] / table["runs"]).mask(table["solved"] == 0, 0)
        table = table.assign(solved=rate)
    if "group" in table:
        table = table.assign(group=100.0 * (table["group"] == "solved by DSATUR"))
    return table
