"""What Culberson and Luo conclude."""

import numpy as np
from pandas import DataFrame, Series

from kcolorlab.experiments.papers.claim import Finding, below, claim, on_all
from kcolorlab.experiments.papers.culberson_figures import RIDGE_VERTICES
from kcolorlab.experiments.papers.scoring import COUNT_FACTOR, SUCCESS_POINTS
from kcolorlab.generators import matula


@claim("8", "culberson-table-2")
def mean_sort_is_best(table: DataFrame) -> Finding:
    """On a hidden coloring, MAXIS does best to start each set with a vertex of mean degree.

    Its mean colors are below those of both other sorts.
    """
    means = table.filter(like="sort").mean()
    return below(means.pop("mean_sort_colors"), means.min(), "colors")


@claim("9", "culberson-table-3")
def dsatur_start_gains_nothing(table: DataFrame) -> Finding:
    """A start from DSATUR does not clearly speed up iterated greedy.

    At neither target does it save more than one standard deviation of the time.
    """
    table = table.set_index("target")
    return on_all(table["dsatur_ig_seconds"] >= table["ig_seconds"] - table["ig_seconds_dev"])


@claim("9", "culberson-section-9")
def tabu_beats_greedy_on_random_graphs(table: DataFrame) -> Finding:
    """On G(1000, 1/2), TABU outperforms iterated greedy.

    TABU reaches 95 colors on every graph, in less time than iterated greedy takes towards 102.
    """
    tabu, greedy = (table.set_index("case").loc[case] for case in ("TABU to 95", "IG to 102"))
    faster, shown = below(tabu["seconds_mean"], greedy["seconds_mean"], "s")
    return faster and tabu["solved"] == tabu["runs"], shown


@claim("9", "culberson-section-9")
def greedy_prepares_tabu(table: DataFrame) -> Finding:
    """On G(1000, 1/2), a start from iterated greedy speeds up TABU.

    The mean time to 95 colors is lower.
    """
    seconds = table.set_index("case")["seconds_mean"]
    return below(seconds["IG then TABU to 95"], seconds["TABU to 95"], "s")


@claim("9", "culberson-section-9")
def maxis_wins_on_random_graphs(table: DataFrame) -> Finding:
    """On G(1000, 1/2), no mixture of iterated greedy and TABU competes with MAXIS.

    MAXIS (0,3) stays under 95 colors, in less time than the mixture takes to reach 95.
    """
    maxis, mixed = (table.set_index("case").loc[x] for x in ("MAXIS (0,3)", "IG then TABU to 95"))
    faster, shown = below(maxis["seconds_mean"], mixed["seconds_mean"], "s")
    most = maxis["colors_max"]
    return faster and most < 95, f"at most {most:g} colors, in {shown}"


@claim("10.1", "culberson-table-6")
def plateau_grows_exponentially(table: DataFrame) -> Finding:
    """The iterations grow exponentially with the hidden k.

    Each step of 5 in k multiplies their mean by 1.5 or more.
    """
    means = table.set_index("k")["iterations_mean"]
    return on_all((means / means.shift()).dropna() >= COUNT_FACTOR)


@claim("10.1", "culberson-figure-6", "culberson-table-6")
def flat_graphs_are_harder(flat: DataFrame, equipartite: DataFrame) -> Finding:
    """Flat graphs are harder than equi-partite ones.

    At k = 40, the equi-partite graphs take fewer iterations on average.
    """
    lengths = flat.groupby("sample")["iteration"].max()
    return below(equipartite.set_index("k")["iterations_mean"][40], lengths.mean(), "iterations")


@claim("10.1", "culberson-figure-5")
def unequal_classes_are_easier(steps: DataFrame) -> Finding:
    """Unequal class sizes make a graph easier to approximate.

    Each such family reaches 80 colors in fewer iterations than the equi-partite one.
    """
    reached = steps[steps["colors"] <= 80].groupby(["family", "sample"])["iteration"].min()
    means = reached.groupby("family").mean()
    equal = means.pop("equi-partite")
    return on_all(means < equal)


@claim("10.1", "culberson-section-10-1")
def varied_densities_are_easier(table: DataFrame) -> Finding:
    """The more the density varies between pairs of classes, the easier the approximation.

    The iterations to 80 colors fall with each step of the spread.
    """
    return on_all(table.set_index("spread")["halfway"].diff().dropna() < 0)


@claim("10.1", "culberson-table-5")
def sparse_graphs_take_longer(table: DataFrame) -> Finding:
    """At the same distance r from the boundary, sparser graphs take longer.

    For each r, the median iterations fall with each step of the density.
    """
    medians = table.sort_values("p").groupby("r")["iterations_median"]
    return on_all(medians.is_monotonic_decreasing)


@claim("10.2", "culberson-table-6", "culberson-table-7")
def mix_matters_little_up_to_55(three: DataFrame, five: DataFrame) -> Finding:
    """Up to k = 55, the mix of reorderings matters little.

    At each k, the means of Tables 6 and 7 are within a factor of 1.5.
    """
    ratios = five.set_index("k")["iterations_mean"] / three.set_index("k")["iterations_mean"]
    return on_all(ratios[ratios.index <= 55].between(1 / COUNT_FACTOR, COUNT_FACTOR))


@claim("10.2", "culberson-table-8")
def largest_first_pays_at_60(table: DataFrame) -> Finding:
    """At k = 60, a higher share of largest first is more efficient.

    Every other mix takes fewer iterations than 50:50:30.
    """
    means = table.set_index(table["mix"].astype(int))["iterations_mean"]
    return on_all(means.drop(1) < means[1])


@claim("10.3", "culberson-table-9")
def tabu_is_slow_on_hidden_colorings(table: DataFrame) -> Finding:
    """TABU takes much longer than iterated greedy to find a hidden coloring.

    At each k, its mean time is more than twice as long.
    """
    table = table.set_index("k")
    return on_all(table["tabu_seconds"] > 2 * table["ig_seconds"])


@claim("10.3", "culberson-table-11")
def tabu_reaches_96_sooner(table: DataFrame) -> Finding:
    """With TABU, 96 colors are reached sooner.

    At each k, the mean time is lower.
    """
    table = table.set_index("k")
    return on_all(table["ig_tabu_seconds"] < table["ig_seconds"])


@claim("10.3", "culberson-table-12")
def tabu_hinders_below_60(table: DataFrame) -> Finding:
    """At k = 50 and 55, iterated greedy needs more iterations after TABU than alone.

    The mean is higher at both.
    """
    table = table[table["k"] < 60].set_index("k")
    return on_all(table["ig_tabu_iterations"] > table["ig_iterations"])


@claim("10.3", "culberson-table-12")
def tabu_halves_at_60(table: DataFrame) -> Finding:
    """At k = 60, TABU halves the iterations of iterated greedy.

    Their ratio is within a factor of 1.5 of a half.
    """
    row = table.set_index("k").loc[60]
    ratio = row["ig_tabu_iterations"] / row["ig_iterations"]
    return 0.5 / COUNT_FACTOR <= ratio <= 0.5 * COUNT_FACTOR, f"a ratio of {ratio:.2f}"


@claim("10.3", "culberson-table-12", "culberson-section-10-3")
def more_tabu_hinders_more(at_96: DataFrame, deeper: DataFrame) -> Finding:
    """At k = 60, a handoff at 96 colors leaves iterated greedy less to do than one at 93.

    The mean of its iterations is lower.
    """
    at_93 = deeper.set_index("case")["iterations_mean"]["handoff at 93, k = 60"]
    return below(at_96.set_index("k")["ig_tabu_iterations"][60], at_93, "iterations")


@claim("11", "culberson-section-11")
def weak_maxis_hinders(table: DataFrame) -> Finding:
    """Too light a MAXIS keeps iterated greedy from colorings that it finds alone.

    After MAXIS (0,4), fewer graphs are solved: equi-partite at k = 60, and flat at k = 50.
    """
    cases = [("equipartite", 60), ("flat", 50)]
    after, alone = ([_solved(table, *case, h) for case in cases] for h in (4, 0))
    shown = f"{after[0]:.0f}% against {alone[0]:.0f}%, and {after[1]:.0f}% against {alone[1]:.0f}%"
    return np.less(after, alone).all(), shown


@claim("11", "culberson-section-11")
def maxis_4_solves_eight_of_ten(table: DataFrame) -> Finding:
    """At k = 60, MAXIS (0,4) and then iterated greedy solve eight graphs of ten.

    The rate is within 20 points of 80%.
    """
    rate = _solved(table, "equipartite", 60, 4)
    return abs(rate - 80) <= SUCCESS_POINTS, f"{rate:.0f}% solved"


@claim("11", "culberson-section-11")
def deeper_maxis_solves_all(table: DataFrame) -> Finding:
    """At k = 60, MAXIS (0,5) is deep enough not to hinder.

    With iterated greedy after it, every graph is solved.
    """
    rate = _solved(table, "equipartite", 60, 5)
    return rate == 100, f"{rate:.0f}% solved"


@claim("12", "culberson-figure-10")
def ridge_lies_at_the_boundary(cells: DataFrame) -> Finding:
    """The graphs that no algorithm colors form a ridge near k = n / I(n).

    For each p from 0.2 to 0.8, some k are mostly missed, all from 0.85 to 1.6 times that value.
    """

    def is_near(line: DataFrame) -> bool:
        missed = line.loc[2 * line["missed"] > line["graphs"], "k"]
        boundary = RIDGE_VERTICES / matula(RIDGE_VERTICES, line["p"].iloc[0])
        return len(missed) > 0 and bool(missed.between(0.85 * boundary, 1.6 * boundary).all())

    lines = cells[cells["p"].between(0.2, 0.8)].groupby("p")
    return on_all(Series({p: is_near(line) for p, line in lines}))


@claim("12", "culberson-table-14")
def cost_doubles_along_the_boundary(table: DataFrame) -> Finding:
    """At r = 3, the iterations about double with each 1,000 vertices.

    The factor fitted to the medians of 50:50:30 is from 1.5 to 2.5.
    """
    line = table[table["largest"] == 50]
    factor = np.exp(1000 * np.polyfit(line["n"], np.log(line["iterations_median"]), 1)[0])
    return 1.5 <= factor <= 2.5, f"a factor of {factor:.2f}"


@claim("12", "culberson-table-16")
def almost_linear_at_root_n(table: DataFrame) -> Finding:
    """At k = √n, the iterations grow almost linearly with n.

    The fitted exponent is within a factor of 1.5 of one.
    """
    exponent = np.polyfit(np.log(table["n"]), np.log(table["iterations_mean"]), 1)[0]
    return 1 / COUNT_FACTOR <= exponent <= COUNT_FACTOR, f"an exponent of {exponent:.2f}"


@claim("13", "culberson-section-10-1")
def varied_densities_are_no_harder(table: DataFrame) -> Finding:
    """Varying the density between pairs of classes creates no harder graphs.

    At each spread, the median iterations to the hidden k are under 1.5 times those without one.
    """
    medians = table.set_index("spread")["iterations_median"]
    return on_all(medians.drop(0.0) < COUNT_FACTOR * medians[0.0])


def _solved(table: DataFrame, family: str, k: int, branching: int) -> float:
    cases = table.astype({"branching": int}).set_index(["family", "k", "branching"])
    return (100 * cases["solved"] / cases["runs"])[family, k, branching]
