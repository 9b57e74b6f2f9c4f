import _thread
import itertools
import math
import threading
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy

import kcolorlab as kc
from kcolorlab.proofs import counting

ATLAS = nx.graph_atlas_g()
HUGE = 10**400  # Two polynomials of these tests that agree here are equal.


def by_partitions(graph, k):
    """List the partitions into independent sets. One with j classes takes j of the k colors."""
    partitions = [[]]
    for v in graph:
        partitions = [
            [*classes[:i], members | {v}, *classes[i + 1 :]]
            for classes in partitions
            for i, members in enumerate([*classes, set()])
            if members.isdisjoint(graph[v])
        ]
    return sum(math.perm(k, len(classes)) for classes in partitions)


def test_all_graphs_of_up_to_seven_vertices_and_some_of_ten():
    larger = [nx.gnp_random_graph(10, p / 20, seed=p) for p in range(6, 20)]
    for graph in [*ATLAS, *larger]:
        assert kc.chromatic_polynomial(graph)(10**9) == by_partitions(graph, 10**9), graph.edges


def test_a_sample_agrees_with_networkx():
    for graph in [*ATLAS[1:19], *ATLAS[19:209:20], ATLAS[500]]:
        assert kc.chromatic_polynomial(graph)(sympy.Symbol("x")).expand() == (
            nx.chromatic_polynomial(graph)
        )


def test_the_petersen_graph():
    found, k = kc.chromatic_polynomial(nx.petersen_graph()), HUGE
    rest = sum(c * k**i for i, c in enumerate([-352, 775, -814, 529, -230, 67, -12, 1]))
    assert found(k) == k * (k - 1) * (k - 2) * rest


@pytest.mark.parametrize(
    ("graph", "formula"),
    [
        (nx.random_labeled_tree(300, seed=1), lambda k: k * (k - 1) ** 299),
        (nx.cycle_graph(301), lambda k: (k - 1) ** 301 - (k - 1)),
        (nx.complete_graph(100), lambda k: math.perm(k, 100)),
        (nx.power(nx.path_graph(100), 30), lambda k: math.perm(k, 30) * (k - 30) ** 70),
        (nx.wheel_graph(61), lambda k: k * ((k - 2) ** 60 + (k - 2))),
        (nx.ladder_graph(60), lambda k: k * (k - 1) * (k * k - 3 * k + 3) ** 59),
        (
            nx.complete_multipartite_graph(*[2] * 20),
            lambda k: sum(math.comb(20, j) * math.perm(k, 40 - j) for j in range(21)),
        ),
        (
            nx.disjoint_union_all([nx.cycle_graph(4)] * 9),
            lambda k: ((k - 1) ** 4 + k - 1) ** 9,
        ),
    ],
)
def test_large_families_follow_their_formulas(graph, formula):
    assert kc.chromatic_polynomial(graph)(HUGE) == formula(HUGE)


def test_a_long_grid_agrees_with_a_transfer_matrix():
    columns = [c for c in itertools.product(range(3), repeat=4) if all(np.diff(c))]
    fits = np.array([[int(all(np.subtract(a, b))) for a in columns] for b in columns], object)
    found = kc.chromatic_polynomial(nx.grid_2d_graph(4, 50))
    assert found(3) == np.linalg.matrix_power(fits, 49).sum()


@pytest.mark.parametrize(
    "graph",
    [nx.dodecahedral_graph(), nx.grid_2d_graph(6, 6), nx.gnp_random_graph(20, 0.5, seed=1)],
)
def test_deletion_and_contraction_hold_on_graphs_too_large_to_list(graph):
    edge = next(iter(graph.edges))
    deleted = nx.restricted_view(graph, [], [edge])
    contracted = nx.contracted_edge(graph, edge, self_loops=False)
    whole, first, second = map(kc.chromatic_polynomial, (graph, deleted, contracted))
    assert whole(HUGE) == first(HUGE) - second(HUGE)
    chi = kc.chromatic_number(graph, seed=1)
    assert whole(chi - 1) == 0 < whole(chi)


def test_values_are_exact_whatever_the_kind_of_number():
    path = kc.chromatic_polynomial(nx.path_graph(100))
    assert path(np.int64(3)) == path(np.array([2, 3]))[1] == path(range(4))[3] == 3 * 2**99
    assert path(Fraction(3, 2)) == Fraction(3, 2**100)
    assert path(1.5) == path(np.array([1.5]))[0] == 3 / 2**100
    assert path(np.linspace(0, 1, 3)).dtype == float
    with pytest.raises(TypeError, match="k must be a number"):
        path("3")


def test_it_is_written_as_a_polynomial():
    assert [str(kc.chromatic_polynomial(graph)) for graph in ATLAS[:4]] == [
        "1",
        "k",
        "k^2",
        "k^2 - k",
    ]
    triangle = kc.chromatic_polynomial({"a": ["b", "c"], "b": ["c"]})
    assert triangle._repr_html_() == "k<sup>3</sup> &minus; 3k<sup>2</sup> + 2k"
    assert triangle == kc.chromatic_polynomial(nx.complete_graph(3))
    long = kc.chromatic_polynomial(nx.path_graph(50))
    assert repr(long).endswith("+ ... + 49k^2 - k") and str(long).count("k") == 50
    assert str(kc.ChromaticPolynomial((0, 10**5000))) == f"1{'0' * 5000}k"


def test_what_is_out_of_reach_is_stopped(monkeypatch):
    hard = kc.generators.gnp(60, 0.5, seed=1)
    with pytest.raises(ValueError, match="up to 5,000 vertices"):
        kc.chromatic_polynomial(nx.path_graph(5001))
    with pytest.raises(ValueError, match="seconds must be"):
        kc.chromatic_polynomial(hard, seconds=-1)
    with pytest.raises(kc.Undecided, match=r"not found in 0\.05 seconds"):
        kc.chromatic_polynomial(hard, seconds=0.05)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
        kc.chromatic_polynomial(hard)
    monkeypatch.setattr(counting, "_MOST_BYTES", 2 * 10**6)
    with pytest.raises(kc.Undecided, match="more than 2 MB"):
        kc.chromatic_polynomial(hard)
