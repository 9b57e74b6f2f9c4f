"""Summaries of a sweep that leave no run out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas
import scipy

from kcolorlab.core import one_of, real, shipped
from kcolorlab.experiments import columns as read
from kcolorlab.experiments.columns import column, numbers, require_one_problem
from kcolorlab.experiments.marks import Cost, OutOf
from kcolorlab.io import best_known, is_benchmark

_HARDWARE = "Published results are from other hardware, so their times are not comparable."
_ROUNDING = 1e-14  # Sums of the same floats in two orders differ by about this share.


def summarize(
    table: pandas.DataFrame,
    value: str = "cost",
    *,
    by: str | Sequence[str] | None = ("graph", "algorithm"),
    confidence: float = 0.95,
) -> pandas.DataFrame:
    """Return a row of statistics of the column `value` for each group of runs.

    The columns are `by`, then `runs`, `failed`, `capped`, `success_rate` (if there were
    targets), `mean`, `std` (of the sample), `ci_low` and `ci_high` (Student's t interval for
    the mean), `median`, `min`, `max` and `censored`.

    A capped run counts with the value at which it was stopped. If that is `iterations` or
    `seconds`, the group is `censored`: its figures are lower bounds on what the target takes.
    A run that failed, or had no coloring within its limits, has no cost and counts as `failed`.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.gnp(5, 1, seed=1), "greedy", seeds=3)
    >>> summarize(runs, by="algorithm")[["algorithm", "runs", "mean", "std"]]
      algorithm  runs  mean  std
    0    Greedy     3   5.0  0.0
    """
    keys, value = read.columns(table, by), column(table, value)
    require_one_problem(table, keys)
    groupers = [table[key].reset_index(drop=True) for key in keys] or [np.zeros(len(table))]

    def grouped(cells: Any) -> Any:
        return pandas.Series(cells).groupby(groupers, sort=False, dropna=False, observed=True)

    values = grouped(numbers(table, value))
    summary = values.size().to_frame("runs")
    summary["failed"] = grouped(read.lost(table, "cost")).sum()
    summary["capped"] = grouped(read.capped(table)).sum()
    if "success" in table:
        summary["success_rate"] = grouped(numbers(table, "success")).mean()
    margin = margin_of(values, confidence)
    summary = summary.assign(mean=values.mean(), std=values.std())
    summary = summary.assign(ci_low=values.mean() - margin, ci_high=values.mean() + margin)
    summary = summary.assign(median=values.median(), min=values.min(), max=values.max())
    summary["censored"] = grouped(read.capped(table, value)).any()
    return summary.reset_index(drop=not keys)


def margin_of(values: Any, confidence: float) -> Any:
    """Return half the width of Student's t interval for the mean of a Series, or of each group."""
    if not 0 < real("confidence", confidence, 0, 1) < 1:
        raise ValueError(f"confidence must lie strictly between 0 and 1, not {confidence}")
    return scipy.stats.t.ppf((1 + confidence) / 2, values.count() - 1) * values.sem()


def results_table(
    table: pandas.DataFrame, *, by: str = "algorithm", cost: str = "seconds", published: Any = ()
) -> pandas.DataFrame:
    """Return a row for each instance: its n, m and best known cost, and three columns an algorithm.

    They are the least cost of the algorithm's runs, headed `k` if all instances are plain graphs
    and else `cost`; `hits`, the runs that reached it, out of all, failed ones included; and the
    mean "seconds" or "iterations" at which they did, as the argument `cost` chooses.
    `published` names methods of others, such as "HEAD+TabuCol", whose columns follow.
    `kc.plot.save_table` sets each row's lowest in bold, and prints a note on their source.

    The best known cost is from the column `best_known`, which a problem fills, or for a plain
    graph from the catalogue. It is left out if no instance has one.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.queen(5), ["greedy", "dsatur"], seeds=4)
    >>> results_table(runs).loc["queen5_5", ("DSatur", "hits")]
    '4/4'
    """
    by, effort, notes = column(table, by), read.unit_of("results_table", cost), []
    about = [column(table, "graph"), by, "algorithm", "seed"]
    require_one_problem(table, about[:1])
    if set(about) <= set(table) and (twice := table.duplicated(about)).any():
        graph, _, algorithm, seed = table.loc[twice.to_numpy(), about].iloc[0]
        raise ValueError(
            f"{algorithm} has several runs on {graph} with the seed {seed}, as from different "
            "parameters, limits or code; select the rows, or name what tells them apart in by="
        )
    row, graphs = pandas.factorize(table[column(table, "graph")], use_na_sentinel=False)
    place, labels = pandas.factorize(table[by], use_na_sentinel=False)
    runs = pandas.DataFrame({name: numbers(table, name) for name in ("n", "m", "cost")})
    runs["best"] = numbers(table, "best_known") if "best_known" in table else np.nan
    runs["effort"], runs["plain"] = numbers(table, f"{effort}_to_best"), read.is_plain(table)
    heading = "k" if runs["plain"].all() else "cost"
    sizes = runs.groupby(row)[["n", "m", "best"]]
    for name in graphs[(sizes.nunique() > 1).any(axis=1).to_numpy()]:
        raise ValueError(f"the table has different graphs under the one name {name!r}")
    n, m, given = (values for _, values in sizes.first().items())
    listed = [best_known(str(name), *size) for name, *size in zip(graphs, n, m, strict=True)]
    cells: dict[tuple[Any, str], Any] = {("n", ""): n.astype("Int64"), ("m", ""): m.astype("Int64")}
    colors = pandas.Series(listed, dtype=float).where(plain := runs.groupby(row)["plain"].all())
    if (known := given.fillna(colors)).notna().any():
        cells["best known", ""] = known.convert_dtypes()
    for number, label in enumerate(labels):
        own, graph = runs[place == number], row[place == number]
        least = own.groupby(graph)["cost"].min()
        is_hit = own["cost"] - least[graph].to_numpy() <= _ROUNDING * own["cost"].abs()
        costs = {g: Cost.on(graphs[g], x) for g, x in least.dropna().items()}
        hits = {g: OutOf(f"{x.sum()}/{len(x)}") for g, x in is_hit.groupby(graph)}
        cells[label, heading] = pandas.Series(costs, dtype=object)
        cells[label, "hits"] = pandas.Series(hits, dtype=object)
        cells[label, effort] = own["effort"].where(is_hit).groupby(graph).mean()
    for method in [published] if isinstance(published, str) else published:
        name, note, theirs = _published(method, zip(graphs.where(plain), n, m, strict=True))
        name += " (published)" * (name in labels)
        cells |= {(name, heading if x == "k" else x): values for x, values in theirs.items()}
        notes.append(note)
    results = pandas.DataFrame(dict(enumerate(cells.values())), index=range(len(graphs)))
    results.index = graphs.rename("instance")
    results.columns = pandas.MultiIndex.from_tuples(list(cells))
    results.attrs = {"width": "auto", "notes": [" ".join([*notes, _HARDWARE])] if notes else []}
    return results


def _published(method: str, graphs: Any) -> tuple[str, str, pandas.DataFrame]:
    """Return a method's name, a note on it, and its cells for each graph's name, n and m."""
    methods = pandas.read_csv(shipped("data") / "results/methods.csv", index_col="method")
    method = one_of("results_table", "published method", method, methods.index)
    table = pandas.read_csv(shipped("data") / "results/results.csv", index_col="graph")
    # The sources leave out easy vertices, so their sizes serve only outside the catalogue.
    sizes = {(name, m) for name, m in table["edges"].items() if not is_benchmark(name)}
    names = [x if (x, m) in sizes or best_known(x, n, m) else None for x, n, m in graphs]
    cells = table.loc[table["method"] == method, ["k", "hits", "lower", "seconds"]]
    for name, mark in (("k", Cost.on), ("hits", lambda _, text: OutOf(text))):
        marked = {graph: mark(graph, x) for graph, x in cells[name].dropna().items()}
        cells[name] = pandas.Series(marked, dtype=object)
    cells = cells.dropna(axis=1, how="all").reindex(names).reset_index(drop=True)
    return method, "{}: from {}; time limit: {}.".format(method, *methods.loc[method]), cells
