import ast
import inspect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab import kit
from kcolorlab.algorithms import partialcol
from kcolorlab.kernels.primitives.ledger import new_ledger
from tests.graphs import assert_proper, conflicts, graphs

SPARSE = kc.generators.gnp(3000, 0.002, seed=1)  # It has no bitset rows.


@given(graph=graphs(90, 1) | st.just(SPARSE), k=st.sampled_from([1, 3, 70]), seed=st.integers(0, 9))
def test_the_table_agrees_with_counting_afresh(graph, k, seed):
    rng = np.random.default_rng(seed)
    colors = rng.integers(-1, k, graph.n)
    table = kit.new_table(graph, colors, k)
    for vertex, color in zip(rng.integers(0, graph.n, 40), rng.integers(-1, k, 40), strict=True):
        colors[vertex] = color
        kit.assign(table, vertex, color)
    ends = colors[graph.edges]
    clashing = graph.edges[(ends[:, 0] == ends[:, 1]) & (ends[:, 0] >= 0)]
    unsettled = table.unsettled[: table.totals.unsettled]
    assert table.colors.tolist() == colors.tolist()
    assert (table.totals.conflicts, table.totals.uncolored) == (len(clashing), (colors < 0).sum())
    assert sorted(unsettled) == sorted({*clashing.ravel(), *np.flatnonzero(colors < 0)})
    for place, vertex in enumerate(unsettled[:9]):
        neighbors = graph.neighbors(vertex)
        counts = np.bincount(colors[neighbors] + 1, minlength=k + 1)[1:]
        assert [kit.clashes(table, vertex, color) for color in range(k)] == counts.tolist()
        for wanted in (0, 1):
            listed = table.listed[: kit.list_colors(table, place, wanted)]
            assert listed.tolist() == np.flatnonzero(counts == wanted).tolist()
        listed = table.listed[: kit.list_neighbors(table, vertex, k - 1)]
        assert listed.tolist() == neighbors[colors[neighbors] == k - 1].tolist()


def test_a_move_is_tabu_for_just_its_tenure():
    tabu, ledger = kit.new_tabu_list(kit.new_table(SPARSE, [0] * SPARSE.n, 2)), new_ledger(0)
    kit.forbid(tabu, ledger, 5, 1, 3)
    seen = []
    for _ in range(5):
        kit.count_step(ledger, 1)
        seen.append(kit.is_tabu(tabu, ledger, 5, 1))
    assert seen == [True, True, True, False, False] and not kit.is_tabu(tabu, ledger, 5, 0)


@pytest.mark.parametrize("colors", [[0, 2], [0, -2], [0], [0.5, 1]])
def test_a_table_refuses_colors_that_would_lead_a_kernel_astray(colors):
    with pytest.raises(ValueError, match="color"):
        kit.new_table(kc.Graph.from_edges([(0, 1)]), colors, 2)


def test_csr_is_the_read_only_lists_of_neighbors():
    indptr, indices = kc.Graph.from_edges([(2, 0), (1, 2)], n=4).csr
    assert (indptr.tolist(), indices.tolist()) == ([0, 1, 2, 4, 4], [2, 2, 0, 1])
    assert not indptr.flags.writeable and not indices.flags.writeable


def test_partialcol_uses_public_names_alone_and_runs_as_a_users_copy():
    source = inspect.getsource(partialcol)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("kcolorlab"):
            public = kit.__all__ if node.module == "kcolorlab.kit" else kc.__all__
            assert {alias.name for alias in node.names} <= set(public)
        assert not (isinstance(node, ast.Attribute) and node.attr.startswith("_"))
    copy = {"__name__": "__main__"}
    exec(source, copy)
    graph = kc.generators.gnp(100, 0.5, seed=1)
    ours, theirs = (
        kc.solve(graph, kind(), iterations=20_000, seed=1)
        for kind in (kc.PartialCol, copy["PartialCol"])
    )
    assert ours.coloring == theirs.coloring and ours.k <= 16


def test_the_reactive_tenure_frees_a_trapped_search():
    graph = kc.generators.gnp(125, 0.5, seed=1)
    reactive, frozen = (
        kc.solve(graph, kc.PartialCol(increment=1, period=period), iterations=100_000, seed=1)
        for period in (200, 10**9)
    )
    assert_proper(graph, reactive.coloring)
    assert reactive.k <= 18 < frozen.k


def test_a_failure_reports_its_best_partial_coloring_with_the_rest_forced_in():
    graph = kc.generators.gnp(100, 0.5, seed=1)
    result = kc.solve(graph, kc.PartialCol(k=11), iterations=5000, seed=1)
    attempt = result.attempt
    assert attempt.k == 11 and attempt.conflicts == conflicts(graph, attempt.colors)
    assert attempt.conflicts >= result.trace.score.min() - 1 > 0
