"""The table with which papers on coloring report their results."""

from typing import Any

import numpy as np
import pandas

from kcolorlab.experiments.columns import column, cost_named, is_plain, numbers, require_one_problem
from kcolorlab.experiments.marks import Cost, OutOf
from kcolorlab.io import best_known

_ROUNDING = 1e-14  # Sums of the same floats in two orders differ by about this share.


def results_table(
    table: pandas.DataFrame, *, by: str = "algorithm", cost: str = "seconds"
) -> pandas.DataFrame:
    """Return a row for each instance: its n, m and best known cost, and three columns an algorithm.

    They are the least cost of the algorithm's runs, headed `k` if all instances are plain graphs
    and else `cost`; `hits`, the runs that reached it, out of all, failed ones included; and the
    mean "seconds" or "iterations" at which they did, as the argument `cost` chooses.
    `kc.plot.save_table` sets each row's lowest in bold, counting any column that you add under the
    same heading, as in `table["published", "k"] = ...`.

    The best known cost is from the column `best_known`, which a problem fills, or for a plain
    graph from the catalogue. It is left out if no instance has one.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.queen(5), ["greedy", "dsatur"], seeds=4)
    >>> results_table(runs).loc["queen5_5", ("DSatur", "hits")]
    '4/4'
    """
    by, effort = column(table, by), cost_named("results_table", cost)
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
    runs["effort"], runs["plain"] = numbers(table, f"{effort}_to_best"), is_plain(table)
    heading = "k" if runs["plain"].all() else "cost"
    sizes = runs.groupby(row)[["n", "m", "best"]]
    for name in graphs[(sizes.nunique() > 1).any(axis=1).to_numpy()]:
        raise ValueError(f"the table has different graphs under the one name {name!r}")
    n, m, given = (values for _, values in sizes.first().items())
    listed = [best_known(str(name), *size) for name, *size in zip(graphs, n, m, strict=True)]
    cells: dict[tuple[Any, str], Any] = {("n", ""): n.astype("Int64"), ("m", ""): m.astype("Int64")}
    colors = pandas.Series(listed, dtype=float).where(runs.groupby(row)["plain"].all())
    if (known := given.fillna(colors)).notna().any():
        cells["best known", ""] = known.convert_dtypes()
    for number, label in enumerate(labels):
        own, graph = runs[place == number], row[place == number]
        least = own.groupby(graph)["cost"].min()
        is_hit = own["cost"].sub(least[graph].to_numpy()).abs() <= _ROUNDING * own["cost"].abs()
        hits = is_hit.groupby(graph).agg(["sum", "size"])
        cells[label, heading] = pandas.Series(
            {g: Cost.on(graphs[g], x) for g, x in least.dropna().items()}, dtype=object
        )
        cells[label, "hits"] = pandas.Series(
            {g: OutOf(f"{hit}/{size}") for g, hit, size in hits.itertuples()}, dtype=object
        )
        cells[label, effort] = own["effort"].where(is_hit).groupby(graph).mean()
    results = pandas.DataFrame(dict(enumerate(cells.values())), index=range(len(graphs)))
    results.index = graphs.rename("instance")
    results.columns = pandas.MultiIndex.from_tuples(list(cells))
    results.attrs["width"] = "auto"
    return results
