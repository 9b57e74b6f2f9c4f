"""What Lewandowski and Condon conclude."""

from pandas import DataFrame

from kcolorlab import catalogue
from kcolorlab.experiments.papers.claim import Finding, below, claim, on_all, on_most


@claim("4.1", "lewandowski-table-1")
def hybrid_beats_the_simple_heuristics(table: DataFrame) -> Finding:
    """On random graphs, Hybrid outperforms RLF and DSATUR.

    It uses fewer colors than both, unless it has the best-known number.
    """
    table = table.set_index("graph").join(catalogue()["best_known"])
    hybrid, simple = table["hybrid_colors"], table[["rlf_colors", "dsatur_colors"]].min(axis=1)
    return on_all((hybrid < simple) | (hybrid <= table["best_known"]))


@claim("4.1.2", "lewandowski-table-1")
def hybrid_falls_short_on_large_random_graphs(table: DataFrame) -> Finding:
    """On large G(n, 1/2), Hybrid does not come close to tuned algorithms.

    It is more than a color above the 50 and 86 that the paper quotes for 500 and 1,000 vertices.
    """
    small, large = table.set_index("graph")["hybrid_colors"][["DSJC500.5", "DSJC1000.5"]]
    return small > 51 and large > 87, f"{small} and {large} colors"


@claim("4.1.4", "lewandowski-section-4-1-4")
def a_target_solves_flat_graphs(table: DataFrame) -> Finding:
    """Given the hidden k as its first target, Hybrid solves two flat graphs of 300 vertices.

    At least two of the three are solved in some run.
    """
    solved = table.loc[table["solved"] > 0, "graph"]
    return len(solved) >= 2, f"solved {', '.join(solved) or 'none'}"


@claim("4.2.1", "lewandowski-table-2")
def schools_need_hybrid(table: DataFrame) -> Finding:
    """Hybrid colors the school graphs optimally, and the simple heuristics do not.

    On both graphs Hybrid has 14 colors, and RLF and DSATUR have more.
    """
    table = table.set_index("graph").loc[["school1", "school1_nsh"]]
    simple = table[["rlf_colors", "dsatur_colors"]].min(axis=1)
    return on_all((table["hybrid_colors"] == 14) & (simple > 14))


@claim("4.2.2", "lewandowski-table-2")
def course_graphs_are_not_random(table: DataFrame) -> Finding:
    """A G(n, p) of a course graph's size needs far fewer colors.

    Hybrid's colors on G(326, 0.22) are under two thirds of those on the course model.
    """
    random, model = table.set_index("graph")["hybrid_colors"][["G(326, 0.22)", "course model"]]
    return 3 * random < 2 * model, f"{random} colors against {model}"


@claim("4.2.3", "lewandowski-table-2")
def register_graphs_are_easy(table: DataFrame) -> Finding:
    """RLF and DSATUR color the register allocation graphs optimally.

    Both have the best-known colors on each.
    """
    table = table[table["graph"].str.contains(".i.", regex=False)].set_index("graph")
    most = table[["rlf_colors", "dsatur_colors"]].max(axis=1)
    return on_all(most == catalogue()["best_known"][most.index])


@claim("4.3.1", "lewandowski-table-6")
def parallel_impasse_needs_fewer_iterations(table: DataFrame) -> Finding:
    """Parallel S-Impasse needs fewer iterations than the sequential one.

    For each graph and target, a processor of the 32 makes fewer moves.
    """
    table = table.set_index(["graph", "target"])
    return on_all(table["parallel_iterations"] < table["sequential_iterations"])


@claim("4.3.2", "lewandowski-table-3")
def sharing_the_tree_adds_few_nodes(table: DataFrame) -> Finding:
    """Parallel exhaustive search rarely expands over 5% more nodes than the sequential one.

    It stays within that for most numbers of processors.
    """
    return on_most(table[table["processors"] > 1].set_index("processors")["nodes_percent"] <= 105)


@claim("4.3.3", "lewandowski-table-5")
def hybrid_beats_impasse_on_le450_5c(table: DataFrame) -> Finding:
    """On le450_5c, Hybrid finds a better coloring than parallel S-Impasse alone.

    Its best run has fewer colors.
    """
    row = table.set_index("graph").loc["le450_5c"]
    return below(row["hybrid_colors"], row["impasse_colors"], "colors")


@claim("4.3.3", "lewandowski-table-5")
def hybrid_beats_impasse_on_le450_15c(table: DataFrame) -> Finding:
    """On le450_15c, Hybrid finds a better coloring than parallel S-Impasse alone.

    Its best run has fewer colors.
    """
    row = table.set_index("graph").loc["le450_15c"]
    return below(row["hybrid_colors"], row["impasse_colors"], "colors")


@claim("4.3.3", "lewandowski-table-5")
def hybrid_is_often_faster(table: DataFrame) -> Finding:
    """Hybrid often reaches the same colors as parallel S-Impasse sooner.

    It is sooner on most of the graphs where their colors are equal.
    """
    table = table[table["hybrid_colors"] == table["impasse_colors"]].set_index("graph")
    return on_most(table["hybrid_seconds"] < table["impasse_seconds"])


@claim("4.3.3", "lewandowski-section-4-3-3")
def refuting_is_quick_on_leighton_graphs(table: DataFrame) -> Finding:
    """Exhaustive search soon refutes χ − 1 colors on the Leighton graphs, bar 15c and 15d.

    Each of the other ten is refuted within the experiment's rounds.
    """
    others = table[~table["graph"].isin(["le450_15c", "le450_15d"])]
    return on_all(others.set_index("graph")["refuted"] == "yes")


@claim("4.3.3", "lewandowski-section-4-3-3")
def finding_is_hard_on_leighton_graphs(table: DataFrame) -> Finding:
    """Exhaustive search does not find χ colors on the c and d graphs with 15 and 25 colors.

    None of the four is found within the experiment's rounds.
    """
    hard = table[table["graph"].str.fullmatch("le450_[12]5[cd]")]
    return on_all(hard.set_index("graph")["found"] == "no")


@claim("5", "lewandowski-table-1", "lewandowski-table-2")
def no_clear_winner_on_applications(random: DataFrame, applied: DataFrame) -> Finding:
    """RLF often tops DSATUR on random graphs, but neither is the clear winner on applications.

    RLF wins more random graphs than it loses, and each wins at least one application.
    """
    (won, lost), (rlf, dsatur) = (
        [(sign * (table["dsatur_colors"] - table["rlf_colors"]) > 0).sum() for sign in (1, -1)]
        for table in (random, applied)
    )
    shown = f"{won} to {lost} on random graphs, and {rlf} to {dsatur} on applications"
    return won > lost and rlf and dsatur, shown
