"""The table with which papers on coloring report their results."""

from typing import Any

import numpy as np
import pandas

from kcolorlab.experiments.columns import column, cost_named, numbers
from kcolorlab.experiments.marks import ColorCount, OutOf
from kcolorlab.io import best_known


def results_table(
    table: pandas.DataFrame, *, by: str = "algorithm", cost: str = "seconds"
) -> pandas.DataFrame:
    """Return a row for each graph: its n, m and best known k, and three columns an algorithm.

    They are `k`, the fewest colors of the algorithm's runs; `hits`, the runs that reached that k,
    out of all, failed ones included; and the mean `cost`, "seconds" or "iterations", at which
    those runs reached it. `kc.plot.save_table` sets each row's lowest k in bold, counting
    any column that you add under the heading k, as in `table["published", "k"] = ...`.

    The best known k is from the table's column `best_known`, or else from the catalogue. It is
    left out if no graph has one.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.queen(5), ["greedy", "dsatur"], seeds=4)
    >>> results_table(runs).loc["queen5_5", ("DSatur", "hits")]
    '4/4'
    """
    by, cost = column(table, by), cost_named("results_table", cost)
    about = [column(table, "graph"), by, "algorithm", "seed"]
    if set(about) <= set(table) and (twice := table.duplicated(about)).any():
        graph, _, algorithm, seed = table.loc[twice.to_numpy(), about].iloc[0]
        raise ValueError(
            f"{algorithm} has several runs on {graph} with the seed {seed}, as from different "
            "parameters, limits or code; select the rows, or name what tells them apart in by="
        )
    row, graphs = pandas.factorize(table[column(table, "graph")], use_na_sentinel=False)
    place, labels = pandas.factorize(table[by], use_na_sentinel=False)
    runs = pandas.DataFrame({name: numbers(table, name) for name in ("n", "m", "k")})
    runs["best"] = numbers(table, "best_known") if "best_known" in table else np.nan
    runs["cost"] = numbers(table, f"{cost}_to_best")
    sizes = runs.groupby(row)[["n", "m", "best"]]
    for name in graphs[(sizes.nunique() > 1).any(axis=1).to_numpy()]:
        raise ValueError(f"the table has different graphs under the one name {name!r}")
    n, m, given = (values for _, values in sizes.first().items())
    listed = [best_known(str(name), *size) for name, *size in zip(graphs, n, m, strict=True)]
    cells: dict[tuple[Any, str], Any] = {("n", ""): n.astype("Int64"), ("m", ""): m.astype("Int64")}
    if (known := given.fillna(pandas.Series(listed, dtype=float))).notna().any():
        cells["best known", ""] = known.astype("Int64")
    for number, label in enumerate(labels):
        own, graph = runs[place == number], row[place == number]
        k = own.groupby(graph)["k"].min()
        is_hit = own["k"] == k[graph].to_numpy()
        hits = is_hit.groupby(graph).agg(["sum", "size"])
        cells[label, "k"] = pandas.Series(
            {g: ColorCount(x, graphs[g]) for g, x in k.dropna().items()}, dtype=object
        )
        cells[label, "hits"] = pandas.Series(
            {g: OutOf(f"{hit}/{size}") for g, hit, size in hits.itertuples()}, dtype=object
        )
        cells[label, cost] = own["cost"].where(is_hit).groupby(graph).mean()
    results = pandas.DataFrame(dict(enumerate(cells.values())), index=range(len(graphs)))
    results.index = graphs.rename("instance")
    results.columns = pandas.MultiIndex.from_tuples(list(cells))
    results.attrs["width"] = "auto"
    return results
