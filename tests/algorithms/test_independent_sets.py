import statistics

import networkx as nx
import pytest
from hypothesis import given

import kcolorlab as kc
from tests.graphs import graphs


def maximal_sets(graph):
    return list(nx.find_cliques(nx.complement(graph.to_networkx())))


@pytest.mark.parametrize(
    ("variant", "published"),
    [("A1", 108.8), ("A2", 104.5), ("A3", 151.1), ("A4", 119.9), ("A5", 108.2)],
)
def test_table_1(variant, published):
    graphs = (kc.generators.gnp(1000, 0.5, seed=seed) for seed in range(10))
    colors = [kc.solve(graph, kc.Maxis.variant(variant), seed=1).k for graph in graphs]
    assert statistics.mean(colors) == pytest.approx(published, rel=0.02)


@pytest.mark.parametrize("n", [12, 63, 64, 65, 80])
def test_unpruned_maxis_takes_the_largest_set_of_highest_degree(n):
    graph = kc.generators.gnp(n, 0.5, seed=n)
    first = kc.solve(graph, kc.Maxis(cutoffs=[(0, n)]), seed=1).coloring.classes()[0]
    best = max((len(s), graph.degrees[s].sum()) for s in maximal_sets(graph))
    assert (len(first), graph.degrees[first].sum()) == best


@given(graph=graphs(30, 1))
def test_xrlf_finds_the_set_of_highest_degree_among_few_candidates(graph):
    first = kc.solve(graph, kc.XRLF(exact_limit=0), seed=1).coloring.classes()[0]
    assert graph.degrees[first].sum() == max(graph.degrees[s].sum() for s in maximal_sets(graph))


def test_lmxrlf_finds_the_set_of_highest_objective():
    graph = kc.generators.gnp(30, 0.5, seed=1)
    degrees = graph.degrees
    weights = [degrees[v] ** 2 * (degrees[graph.neighbors(v)] ** 3).sum() for v in range(graph.n)]
    best = max(maximal_sets(graph), key=lambda members: sum(weights[v] for v in members))
    assert kc.solve(graph, kc.LmXRLF(), seed=1).coloring.classes()[0] == sorted(best)


def test_the_backtrack_limit_fixes_the_first_vertices():
    graph = kc.generators.gnp(100, 0.5, seed=1)
    limited = kc.solve(graph, kc.Maxis(backtrack_limit=100), seed=1)
    assert limited.coloring == kc.solve(graph, kc.Maxis.variant("A5"), seed=1).coloring


def test_the_lottery_improves_only_the_remainder():
    graph = kc.generators.gnp(200, 0.5, seed=1)
    settings = {"global_sets": 1, "local_sets": 1, "list_size": 1}
    alone = kc.solve(graph, kc.LmXRLF(**settings), seed=1)
    both = kc.solve(graph, kc.LmXRLFLottery(**settings, remaining_edges=4000), stall=10**5, seed=1)
    assert both.k < alone.k
    assert both.coloring.classes()[:5] == alone.coloring.classes()[:5]


@pytest.mark.parametrize(
    ("limits", "variant"), [((100, 100), "A1"), ((99, 99), "A2"), ((0, 0), "A3"), ((100, 0), "A4")]
)
def test_sort_limits_at_their_extremes_are_table_1s_sorts(limits, variant):
    graph = kc.generators.gnp(90, 0.5, seed=1)
    limited = kc.solve(graph, kc.Maxis(cutoffs=(0, 1), sort_limits=limits), seed=1).coloring
    assert (
        limited.classes()[:8]
        == kc.solve(graph, kc.Maxis.variant(variant), seed=1).coloring.classes()[:8]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sort_limits": 75}, "two percentages"),
        ({"sort_limits": (175, 50)}, "UpSort"),
        ({"sort_limits": (75, 50), "sorts": "max"}, "give one of them"),
    ],
)
def test_bad_sort_limits(options, message):
    with pytest.raises(ValueError, match=message):
        kc.Maxis(**options)


def test_lmxrlfs_lightest_setting_is_near_the_papers_on_a_geometric_graph(shared):
    graph = kc.read(shared / "instances" / "DSJR500.5.col")
    colors = [kc.solve(graph, kc.LmXRLF.setting("A"), seed=seed).k for seed in range(10)]
    assert statistics.mean(colors) == pytest.approx(144, abs=3)


@pytest.mark.parametrize(
    "algorithm",
    [kc.Maxis.variant("A5"), kc.XRLF(trials=2), kc.LmXRLF(global_sets=50, local_sets=5)],
)
def test_lists_of_neighbors_do_as_well_as_bits(algorithm, monkeypatch):
    graph = kc.generators.gnp(2500, 0.003, seed=1)
    by_lists = kc.solve(graph, algorithm, seed=1)
    monkeypatch.setattr(f"{type(algorithm).__module__}.is_sparse", lambda _: False)
    by_bits = kc.solve(graph, algorithm, seed=1)
    assert by_lists.reason == by_bits.reason == "finished"
    colors = by_lists.coloring.colors
    assert (colors == 0).sum() == pytest.approx((by_bits.coloring.colors == 0).sum(), rel=0.05)
    first = set(by_lists.coloring.classes()[0])
    assert nx.is_dominating_set(graph.to_networkx(), first)
    assert algorithm.name != "maxis" or by_lists.coloring == by_bits.coloring


def test_the_default_maxis_ends_on_a_sparse_graph():
    result = kc.solve(kc.generators.gnp(2000, 0.005, seed=1), kc.Maxis(), iterations=10**8, seed=1)
    assert result.reason == "finished" and result.k <= 7
