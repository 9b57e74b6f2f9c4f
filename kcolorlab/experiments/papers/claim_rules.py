"""The rules that decide the papers' claims, which stand in data/published/claims.toml.

A rule's parameters name experiments of its paper, and get their data, indexed by their keys.
"""

import numpy as np
from pandas import DataFrame, Series, concat

from kcolorlab import catalogue
from kcolorlab.experiments.papers.figures import RIDGE_VERTICES
from kcolorlab.experiments.papers.scoring import COUNT_FACTOR, SUCCESS_POINTS, as_rates
from kcolorlab.experiments.papers.statistics import Finding, below, on_all, on_most
from kcolorlab.generators import matula

_SIMPLE = ["rlf_colors", "dsatur_colors"]


# Culberson and Luo
def mean_sort_is_best(table_2: DataFrame) -> Finding:
    """Its mean colors are below those of both other sorts."""
    means = table_2.filter(like="sort").mean()
    return below(means.pop("mean_sort_colors"), means.min())


def dsatur_start_gains_nothing(table_3: DataFrame) -> Finding:
    """At neither target does it save more than one standard deviation of the time."""
    return on_all(table_3["ig_seconds"] - table_3["dsatur_ig_seconds"] <= table_3["ig_seconds_dev"])


def tabu_beats_greedy_on_random_graphs(section_9: DataFrame) -> Finding:
    """TABU reaches 95 colors on every graph, in less time than iterated greedy takes to 102."""
    tabu, greedy = section_9.loc["TABU to 95"], section_9.loc["IG to 102"]
    faster, shown = below(tabu["seconds_mean"], greedy["seconds_mean"], "s")
    return faster and tabu["solved"] == tabu["runs"], shown


def greedy_prepares_tabu(section_9: DataFrame) -> Finding:
    """The mean time to 95 colors is lower."""
    seconds = section_9["seconds_mean"]
    return below(seconds["IG then TABU to 95"], seconds["TABU to 95"], "s")


def maxis_wins_on_random_graphs(section_9: DataFrame) -> Finding:
    """MAXIS (0,3) stays under 95 colors, in less time than the mixture takes to reach 95."""
    seconds, most = section_9["seconds_mean"], section_9["colors_max"]["MAXIS (0,3)"]
    faster, shown = below(seconds["MAXIS (0,3)"], seconds["IG then TABU to 95"], "s")
    return faster and most < 95, f"at most {most:g} colors, in {shown}"


def plateau_grows_exponentially(table_6: DataFrame) -> Finding:
    """Each step of 5 in k multiplies their mean by 1.5 or more."""
    means = table_6["iterations_mean"]
    return on_all((means / means.shift()).dropna() >= COUNT_FACTOR)


def flat_graphs_are_harder(figure_6: DataFrame, table_6: DataFrame) -> Finding:
    """At k = 40, the equi-partite graphs take fewer iterations on average."""
    flat = figure_6.groupby("sample")["iteration"].max()
    return below(table_6["iterations_mean"][40], flat.mean(), "iterations")


def unequal_classes_are_easier(figure_5: DataFrame) -> Finding:
    """Each such family reaches 80 colors in fewer iterations than the equi-partite one."""
    reached = figure_5[figure_5["colors"] <= 80].groupby(["family", "sample"])["iteration"].min()
    means = reached.groupby("family").mean()
    return on_all(means.drop("equi-partite") < means["equi-partite"])


def varied_densities_are_easier(section_10_1: DataFrame) -> Finding:
    """The iterations to 80 colors fall with each step of the spread."""
    return on_all(section_10_1["halfway"].diff().dropna() < 0)


def sparse_graphs_take_longer(table_5: DataFrame) -> Finding:
    """For each r, the median iterations fall with each step of the density."""
    return on_all(table_5.sort_index().groupby("r")["iterations_median"].is_monotonic_decreasing)


def mix_matters_little_up_to_55(table_6: DataFrame, table_7: DataFrame) -> Finding:
    """At each k, the means of Tables 6 and 7 are within a factor of 1.5."""
    ratios = table_7["iterations_mean"] / table_6["iterations_mean"]
    return on_all(ratios[ratios.index <= 55].between(1 / COUNT_FACTOR, COUNT_FACTOR))


def largest_first_pays_at_60(table_8: DataFrame) -> Finding:
    """Every other mix takes fewer iterations than 50:50:30."""
    return on_all(table_8["iterations_mean"].drop(1) < table_8["iterations_mean"][1])


def tabu_is_slow_on_hidden_colorings(table_9: DataFrame) -> Finding:
    """At each k, its mean time is more than twice as long."""
    return on_all(table_9["tabu_seconds"] > 2 * table_9["ig_seconds"])


def tabu_reaches_96_sooner(table_11: DataFrame) -> Finding:
    """At each k, the mean time is lower."""
    return on_all(table_11["ig_tabu_seconds"] < table_11["ig_seconds"])


def tabu_hinders_below_60(table_12: DataFrame) -> Finding:
    """The mean is higher at both."""
    return on_all((table_12["ig_tabu_iterations"] > table_12["ig_iterations"])[[50, 55]])


def tabu_halves_at_60(table_12: DataFrame) -> Finding:
    """Their ratio is within a factor of 1.5 of a half."""
    ratio = table_12["ig_tabu_iterations"][60] / table_12["ig_iterations"][60]
    return 0.5 / COUNT_FACTOR <= ratio <= 0.5 * COUNT_FACTOR, f"a ratio of {ratio:.2f}"


def more_tabu_hinders_more(table_12: DataFrame, section_10_3: DataFrame) -> Finding:
    """The mean of its iterations is lower."""
    at_93 = section_10_3["iterations_mean"]["handoff at 93, k = 60"]
    return below(table_12["ig_tabu_iterations"][60], at_93, "iterations")


def weak_maxis_hinders(section_11: DataFrame) -> Finding:
    """After MAXIS (0,4), fewer graphs are solved: equi-partite at k = 60, and flat at k = 50."""
    rates = as_rates(section_11)["solved"]
    pairs = [(rates[*case, 4], rates[*case, 0]) for case in (("equipartite", 60), ("flat", 50))]
    shown = ", and ".join(f"{after:.0f}% against {alone:.0f}%" for after, alone in pairs)
    return all(after < alone for after, alone in pairs), shown


def maxis_4_solves_eight_of_ten(section_11: DataFrame) -> Finding:
    """The rate is within 20 points of 80%."""
    rate = as_rates(section_11)["solved"]["equipartite", 60, 4]
    return abs(rate - 80) <= SUCCESS_POINTS, f"{rate:.0f}% solved"


def deeper_maxis_solves_all(section_11: DataFrame) -> Finding:
    """With iterated greedy after it, every graph is solved."""
    rate = as_rates(section_11)["solved"]["equipartite", 60, 5]
    return rate == 100, f"{rate:.0f}% solved"


def ridge_lies_at_the_boundary(figure_10: DataFrame) -> Finding:
    """For each p from 0.2 to 0.8, some k are mostly missed, all at 0.85 to 1.6 times that value."""
    cells = figure_10[figure_10["p"].between(0.2, 0.8)]
    boundary = cells["p"].map(lambda p: RIDGE_VERTICES / matula(RIDGE_VERTICES, p))
    is_near = cells["k"].between(0.85 * boundary, 1.6 * boundary)
    is_missed = 2 * cells["missed"] > cells["graphs"]
    return on_all(is_near.astype(float).where(is_missed).groupby(cells["p"]).mean() == 1)


def cost_doubles_along_the_boundary(table_14: DataFrame) -> Finding:
    """The factor fitted to the medians of 50:50:30 is from 1.5 to 2.5."""
    medians = table_14["iterations_median"].xs(50, level="largest")
    factor = np.exp(1000 * np.polyfit(medians.index, np.log(medians), 1)[0])
    return 1.5 <= factor <= 2.5, f"a factor of {factor:.2f}"


def almost_linear_at_root_n(table_16: DataFrame) -> Finding:
    """The fitted exponent is within a factor of 1.5 of one."""
    means = table_16["iterations_mean"].droplevel("k")
    exponent = np.polyfit(np.log(means.index), np.log(means), 1)[0]
    return 1 / COUNT_FACTOR <= exponent <= COUNT_FACTOR, f"an exponent of {exponent:.2f}"


def varied_densities_are_no_harder(section_10_1: DataFrame) -> Finding:
    """At each spread, the median iterations to the hidden k are under 1.5 times those at none."""
    medians = section_10_1["iterations_median"]
    return on_all(medians.drop(0.0) < COUNT_FACTOR * medians[0.0])


# Lewandowski and Condon
def hybrid_beats_the_simple_heuristics(table_1: DataFrame) -> Finding:
    """It uses fewer colors than both, unless it has the best-known number."""
    hybrid, simple = table_1["hybrid_colors"], table_1[_SIMPLE].min(axis=1)
    return on_all((hybrid < simple) | (hybrid <= _best_known(hybrid)))


def hybrid_falls_short_on_large_random_graphs(table_1: DataFrame) -> Finding:
    """It is more than a color above the 50 and 86 that the paper quotes for n = 500 and 1,000."""
    small, large = table_1["hybrid_colors"][["DSJC500.5", "DSJC1000.5"]]
    return small > 51 and large > 87, f"{small} and {large} colors"


def a_target_solves_flat_graphs(section_4_1_4: DataFrame) -> Finding:
    """At least two of the three are solved in some run."""
    solved = section_4_1_4.index[section_4_1_4["solved"] > 0]
    return len(solved) >= 2, f"solved {', '.join(solved) or 'none'}"


def schools_need_hybrid(table_2: DataFrame) -> Finding:
    """On both graphs Hybrid has 14 colors, and RLF and DSATUR have more."""
    schools = table_2.loc[["school1", "school1_nsh"]]
    return on_all((schools["hybrid_colors"] == 14) & (schools[_SIMPLE].min(axis=1) > 14))


def course_graphs_are_not_random(table_2: DataFrame) -> Finding:
    """Hybrid's colors on G(326, 0.22) are under two thirds of those on the course model."""
    random, model = table_2["hybrid_colors"][["G(326, 0.22)", "course model"]]
    return 3 * random < 2 * model, f"{random} colors against {model}"


def register_graphs_are_easy(table_2: DataFrame) -> Finding:
    """Both have the best-known colors on each."""
    most = table_2[_SIMPLE].max(axis=1).filter(like=".i.")
    return on_all(most == _best_known(most))


def parallel_impasse_needs_fewer_iterations(table_6: DataFrame) -> Finding:
    """For each graph and target, a processor of the 32 makes fewer moves."""
    return on_all(table_6["parallel_iterations"] < table_6["sequential_iterations"])


def sharing_the_tree_adds_few_nodes(table_3: DataFrame) -> Finding:
    """It stays within that for most numbers of processors."""
    return on_most(table_3["nodes_percent"].drop(1) <= 105)


def hybrid_beats_impasse_on_le450_5c(table_5: DataFrame) -> Finding:
    """Its best run has fewer colors."""
    return below(table_5["hybrid_colors"]["le450_5c"], table_5["impasse_colors"]["le450_5c"])


def hybrid_beats_impasse_on_le450_15c(table_5: DataFrame) -> Finding:
    """Its best run has fewer colors."""
    return below(table_5["hybrid_colors"]["le450_15c"], table_5["impasse_colors"]["le450_15c"])


def hybrid_is_often_faster(table_5: DataFrame) -> Finding:
    """It is sooner on most of the graphs where their colors are equal."""
    equal = table_5[table_5["hybrid_colors"] == table_5["impasse_colors"]]
    return on_most(equal["hybrid_seconds"] < equal["impasse_seconds"])


def refuting_is_quick_on_leighton_graphs(section_4_3_3: DataFrame) -> Finding:
    """Each of the other ten is refuted within the experiment's rounds."""
    return on_all(section_4_3_3["refuted"].drop(["le450_15c", "le450_15d"]) == "yes")


def finding_is_hard_on_leighton_graphs(section_4_3_3: DataFrame) -> Finding:
    """None of the four is found within the experiment's rounds."""
    return on_all(section_4_3_3["found"].filter(regex="le450_[12]5[cd]") == "no")


def no_clear_winner_on_applications(table_1: DataFrame, table_2: DataFrame) -> Finding:
    """RLF wins more random graphs than it loses, and each wins at least one application."""
    random, applied = (table["dsatur_colors"] - table["rlf_colors"] for table in (table_1, table_2))
    won, lost, rlf, dsatur = sum(random > 0), sum(random < 0), sum(applied > 0), sum(applied < 0)
    shown = f"{won} to {lost} on random graphs, and {rlf} to {dsatur} on applications"
    return won > lost and rlf and dsatur, shown


# Kirovski and Potkonjak
def always_84_colors(section_4: DataFrame) -> Finding:
    """Every run reaches 84."""
    solved, runs = section_4[["solved", "runs"]].sum()
    return solved == runs, f"{solved} of {runs} runs"


def lottery_improves_on_lmxrlf(section_4: DataFrame, table_1: DataFrame) -> Finding:
    """At GLOBAL = 100,000 the mean colors are lower with it."""
    return below(section_4["colors"]["G(1000, 0.5)"], table_1["colors"][0.5, "100000-100", 1000])


def lottery_wins_on_small_graphs(table_1: DataFrame) -> Finding:
    """For each p and n, its mean colors are below those of every setting of lmXRLF."""
    colors = table_1.query("n <= 250")["colors"].unstack("setting")
    return on_all(colors["lsII"] < colors.filter(like="-").min(axis=1))


def longer_searches_gain(table_3: DataFrame, table_4: DataFrame) -> Finding:
    """The colors summed over the benchmarks fall from setting A to B to C."""
    sums = concat([table_3, table_4]).filter(like="_colors").sum()
    return (sums.diff().dropna() < 0).all(), ", ".join(f"{total:,.0f}" for total in sums)


def real_life_graphs_are_solved(table_3: DataFrame, table_4: DataFrame) -> Finding:
    """On each, setting A or B averages within half a color of the best known."""
    least = concat([table_3, table_4])[["A_colors", "B_colors"]].min(axis=1)
    colors = least.filter(regex=r"^(anna|david|homer|huck|games|miles|school)|\.i\.")
    return on_all(colors - _best_known(colors) <= 0.5)


# Chiarandini and Stützle
def tabucol_beats_min_conflicts(table_1: DataFrame) -> Finding:
    """It has fewer on most graphs where it searched at all."""
    return on_most((table_1["ls2_colors"] < table_1["ls1_colors"])[table_1["ls2_iterations"] > 0])


def dsat_beats_random_recoloring(table_2: DataFrame) -> Finding:
    """Both are true of most of those graphs."""
    success, moves = _structured(table_2["success"]), _structured(table_2["iterations"])
    return on_most((success["P3"] >= success["P2"]) & (moves["P3"] < moves["P2"]))


def recoloring_beats_directed_moves(table_2: DataFrame) -> Finding:
    """Both need fewer on most of those graphs."""
    moves = _structured(table_2["iterations"]).dropna()
    return on_most(moves[["P2", "P3"]].max(axis=1) < moves["P1"])


def directed_moves_win_on_a_random_graph(table_2: DataFrame) -> Finding:
    """Its success rate is the highest."""
    success = table_2["success"].xs("DSJC250.5", level="graph")
    directed, others = success["P1"], success.drop("P1").max()
    return directed > others, f"{directed:.0f}% against {others:.0f}%"


def perturbing_raises_success(table_1: DataFrame, table_2: DataFrame) -> Finding:
    """On each other graph, the better of P2 and P3 has a higher rate, or 100%."""
    success = table_2["success"].unstack("graph").drop(index="P1", columns="DSJC500.1").max()
    return on_all((success > table_1["ls2_success"][success.index]) | (success == 100))


def ils_beats_evolution_on_leighton_graphs(table_3: DataFrame) -> Finding:
    """It needs fewer moves than Head, the stand-in, on both graphs."""
    return on_all((table_3["iterations"] < table_3["hea_iterations"]).filter(like="le450"))


def ils_matches_evolution_on_a_random_graph(table_3: DataFrame) -> Finding:
    """Its successful runs need under 1.5 times the moves of Head, the stand-in."""
    ours, head = table_3["iterations"]["DSJC250.5"], table_3["hea_iterations"]["DSJC250.5"]
    return ours < COUNT_FACTOR * head, below(ours, head, "moves")[1]


def _best_known(by_graph: Series) -> Series:
    return catalogue()["best_known"].reindex(by_graph.index)


def _structured(values: Series) -> DataFrame:
    """Return a column for each perturbation, without the random graphs."""
    return values.unstack("perturbation").filter(regex="^(?!DSJC)", axis=0)
