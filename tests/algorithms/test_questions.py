import signal
import subprocess
import sys
from fractions import Fraction

import highspy
import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.algorithms.portfolio.worker import Worker
from tests.graphs import chromatic_by_brute_force, complete

MYCIELSKI_6 = Fraction(969581, 272890)  # Each step takes x to x + 1 / x, from 2.


def union(*parts):
    return nx.disjoint_union_all(kc.core.graph.as_graph(part).to_networkx() for part in parts)


@pytest.mark.parametrize(
    ("graph", "number"),
    [
        (nx.empty_graph(0), 0),
        (nx.empty_graph(3), 1),
        (nx.path_graph(4), 2),
        (complete(300), 300),
        (nx.cycle_graph(5001), Fraction(5001, 2500)),
        (nx.circulant_graph(61, [1, 2]), Fraction(61, 20)),
        (nx.wheel_graph(8), Fraction(10, 3)),
        (nx.kneser_graph(10, 4), Fraction(5, 2)),
        (nx.mycielski_graph(6), MYCIELSKI_6),
        (union(nx.cycle_graph(7), nx.cycle_graph(5), nx.cycle_graph(9)), Fraction(5, 2)),
        (union(nx.mycielski_graph(4), nx.complete_graph(3)), 3),
        (kc.generators.queen(7), 7),
    ],
)
def test_known_fractional_numbers(graph, number):
    found = kc.fractional_chromatic_number(graph, seed=1)
    assert type(found) is Fraction and found == number


def test_a_fraction_is_exact_where_floating_point_is_not():
    graph = kc.generators.gnp(130, 0.5, seed=1)
    one, other = (kc.fractional_chromatic_number(graph, seed=seed) for seed in (1, 2))
    assert one == other and one.denominator > 2**53


def test_a_fraction_without_a_proof_is_undecided():
    with pytest.raises(kc.Undecided, match=r"fractional chromatic number is from \d+ to"):
        kc.fractional_chromatic_number(kc.generators.gnp(400, 0.5, seed=1), seconds=0.05)


def test_the_lower_bound_of_a_small_graph_is_its_chromatic_number():
    for seed in range(200):
        graph = kc.generators.gnp(seed % 13, 0.5, seed=seed)
        assert kc.lower_bound(graph, seed=seed).bound == chromatic_by_brute_force(graph)


def test_the_evidence_of_weights_can_be_checked_by_label():
    network = nx.relabel_nodes(kc.generators.gnp(90, 0.6, seed=1).to_networkx(), str)
    found = kc.lower_bound(network, iterations=30, seed=1)
    evidence, others = found.evidence, nx.complement(network.subgraph(found.evidence.vertices))
    nx.set_node_attributes(others, dict(zip(evidence.vertices, evidence.weights, strict=True)), "w")
    assert nx.max_weight_clique(others, "w")[1] <= evidence.heaviest
    spare = evidence.method == "exact cover"
    assert sum(evidence.weights) > (found.bound - 1 - spare) * evidence.heaviest
    assert found.bound > nx.max_weight_clique(network, None)[1] + 2


def test_every_component_has_its_turn():
    graph = union(kc.generators.gnp(400, 0.12, seed=1), nx.mycielski_graph(8))
    assert kc.lower_bound(graph, iterations=40, seed=1).bound == 8


def test_a_bound_repeats_on_any_number_of_threads():
    graph = kc.generators.gnp(400, 0.5, seed=1)
    one, other = (kc.lower_bound(graph, iterations=70, seed=3, workers=w) for w in (1, 2))
    assert one.evidence == other.evidence and one.bound > 28


@pytest.mark.parametrize(
    ("graph", "k", "method"),
    [
        (kc.generators.queen(9), 10, "exact cover"),
        (kc.generators.queen(11), 11, "clique"),
        (kc.generators.flat(200, 0.5, 14, seed=1), 14, "fractional"),
    ],
)
def test_the_portfolio_proves_by_weights(graph, k, method):
    result = kc.solve(graph, iterations=300, seed=1)
    assert (result.k, result.optimal, result.evidence.method) == (k, True, method)


def test_ctrl_c_returns_the_bound_so_far(monkeypatch):
    report = Worker.report

    def interrupted_after_a_gain(method):
        report(method)
        if method.piece.bound > 20 and method.piece.evidence.method == "fractional":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Worker, "report", interrupted_after_a_gain)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job has none.
    try:
        found = kc.lower_bound(kc.generators.gnp(300, 0.5, seed=1), seconds=60, seed=1, workers=1)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (found.result.reason, found.evidence.method) == ("interrupted", "fractional")


def test_a_users_own_use_of_highs_goes_on():
    def own_program():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.addVar(1, 2)
        return highs.run()

    assert own_program() == highspy.HighsStatus.kOk
    assert kc.fractional_chromatic_number(nx.petersen_graph(), workers=1) == Fraction(5, 2)
    assert own_program() == highspy.HighsStatus.kOk


def test_importing_the_package_loads_no_solver():
    code = "import sys, kcolorlab; sys.exit(bool({'highspy', 'scipy.sparse'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
