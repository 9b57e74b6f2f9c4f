"""What Chiarandini and Stützle conclude."""

from pandas import DataFrame

from kcolorlab.experiments.papers.claim import Finding, below, claim, on_all, on_most
from kcolorlab.experiments.papers.scoring import COUNT_FACTOR


@claim("5.1", "chiarandini-table-1")
def tabucol_beats_min_conflicts(table: DataFrame) -> Finding:
    """TabuCol typically finds fewer colors than min-conflicts.

    It has fewer on most graphs where it searched at all.
    """
    table = table[table["ls2_iterations"] > 0].set_index("graph")
    return on_most(table["ls2_colors"] < table["ls1_colors"])


@claim("5.2", "chiarandini-table-2")
def dsat_beats_random_recoloring(table: DataFrame) -> Finding:
    """On Leighton and queen graphs, P3 succeeds as often as P2, in fewer iterations.

    Both are true of most of those graphs.
    """
    success, moves = (_structured(table, column) for column in ("success", "iterations"))
    return on_most((success["P3"] >= success["P2"]) & (moves["P3"] < moves["P2"]))


@claim("5.2", "chiarandini-table-2")
def recoloring_beats_directed_moves(table: DataFrame) -> Finding:
    """On Leighton graphs, P2 and P3 need fewer iterations than P1.

    Both need fewer on most of those graphs.
    """
    moves = _structured(table, "iterations").dropna()
    return on_most(moves[["P2", "P3"]].max(axis=1) < moves["P1"])


@claim("5.2", "chiarandini-table-2")
def directed_moves_win_on_a_random_graph(table: DataFrame) -> Finding:
    """On DSJC250.5, P1, with its longer runs, does better than P2 and P3.

    Its success rate is the highest.
    """
    success = table[table["graph"] == "DSJC250.5"].set_index("perturbation")["success"]
    directed, others = success.pop("P1"), success.max()
    return directed > others, f"{directed:.0f}% against {others:.0f}%"


@claim("5.2", "chiarandini-table-1", "chiarandini-table-2")
def perturbing_raises_success(plain: DataFrame, iterated: DataFrame) -> Finding:
    """Iterated local search succeeds more often than TabuCol alone, except on DSJC500.1.

    On each other graph, the better of P2 and P3 has a higher rate, or 100%.
    """
    others = iterated[(iterated["perturbation"] != "P1") & (iterated["graph"] != "DSJC500.1")]
    success = others.groupby("graph")["success"].max()
    alone = plain.set_index("graph")["ls2_success"][success.index]
    return on_all((success > alone) | (success == 100))


@claim("5.3", "chiarandini-table-3")
def ils_beats_evolution_on_leighton_graphs(table: DataFrame) -> Finding:
    """On Leighton graphs, it needs fewer iterations than an evolutionary algorithm.

    It needs fewer moves than Head, the stand-in, on both graphs.
    """
    table = table[table["graph"].str.startswith("le450")].set_index("graph")
    return on_all(table["iterations"] < table["hea_iterations"])


@claim("5.3", "chiarandini-table-3")
def ils_matches_evolution_on_a_random_graph(table: DataFrame) -> Finding:
    """On DSJC250.5, its speed is comparable with an evolutionary algorithm's.

    Its successful runs need under 1.5 times the moves of Head, the stand-in.
    """
    ours, head = table.set_index("graph").loc["DSJC250.5", ["iterations", "hea_iterations"]]
    return ours < COUNT_FACTOR * head, below(ours, head, "moves")[1]


def _structured(table: DataFrame, column: str) -> DataFrame:
    table = table[~table["graph"].str.startswith("DSJC")]
    return table.pivot(index="graph", columns="perturbation", values=column)
