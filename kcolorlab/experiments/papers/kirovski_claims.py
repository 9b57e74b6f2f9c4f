"""What Kirovski and Potkonjak conclude."""

import pandas
from pandas import DataFrame

from kcolorlab import catalogue
from kcolorlab.experiments.papers.claim import Finding, below, claim, on_all

_REAL_LIFE = "anna|david|homer|huck|games|miles|school|.*\\.i\\."


@claim("4", "kirovski-section-4")
def always_84_colors(table: DataFrame) -> Finding:
    """lmXRLF with lsII always colors G(1000, 1/2) with 84 colors.

    Every run reaches 84.
    """
    solved, runs = table["solved"].sum(), table["runs"].sum()
    return solved == runs, f"{solved} of {runs} runs"


@claim("4", "kirovski-section-4", "kirovski-table-1")
def lottery_improves_on_lmxrlf(both: DataFrame, alone: DataFrame) -> Finding:
    """On G(1000, 1/2), lsII improves on what lmXRLF finds alone.

    At GLOBAL = 100,000 the mean colors are lower with it.
    """
    without = alone.set_index(["p", "setting", "n"])["colors"][0.5, "100000-100", 1000]
    return below(both.set_index("graph")["colors"]["G(1000, 0.5)"], without, "colors")


@claim("4", "kirovski-table-1")
def lottery_wins_on_small_graphs(table: DataFrame) -> Finding:
    """On 125 and 250 vertices, and most of all at p = 0.9, lsII does better than lmXRLF.

    For each p and n, its mean colors are below those of every setting of lmXRLF.
    """
    colors = table[table["n"] <= 250].pivot_table("colors", ["p", "n"], "setting")
    return on_all(colors["lsII"] < colors.filter(like="-").min(axis=1))


@claim("4", "kirovski-table-3", "kirovski-table-4")
def longer_searches_gain(first: DataFrame, second: DataFrame) -> Finding:
    """Longer searches give better colorings.

    The colors summed over the benchmarks fall from setting A to B to C.
    """
    sums = pandas.concat([first, second]).filter(like="_colors").sum()
    return (sums.diff().dropna() < 0).all(), ", ".join(f"{total:,.0f}" for total in sums)


@claim("4", "kirovski-table-3", "kirovski-table-4")
def real_life_graphs_are_solved(first: DataFrame, second: DataFrame) -> Finding:
    """A light lmXRLF colors all the real-life benchmarks optimally.

    On each, setting A or B averages within half a color of the best known.
    """
    table = pandas.concat([first, second]).set_index("graph")
    colors = table.loc[table.index.str.match(_REAL_LIFE), ["A_colors", "B_colors"]].min(axis=1)
    return on_all(colors - catalogue()["best_known"][colors.index] <= 0.5)
