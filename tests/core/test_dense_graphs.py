"""A graph that is held as bits behaves as the same graph does when it is held as lists."""

import hashlib
import pickle
import tracemalloc

import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.core import graph as graphs

N = 2101  # Enough for bits, and no multiple of a byte or a word.


def packed(matrix):
    return np.packbits(matrix, axis=1, bitorder="little")


@pytest.fixture(scope="module")
def matrix():
    """Degrees of all sizes, some lone vertices, and a small second component."""
    rng = np.random.default_rng(1)
    pull = rng.random(N) * (rng.random(N) > 0.01)
    pull[-3:] = 0
    upper = np.triu(rng.random((N, N)) < 0.6 * np.outer(pull, pull), 1)
    upper[-3, -1] = True
    return upper | upper.T


@pytest.fixture
def dense(matrix):
    graph = kc.Graph.from_bits(packed(matrix))
    assert graphs.is_dense(graph)
    return graph


@pytest.fixture
def as_lists(monkeypatch):
    """Call a function while no graph is held as bits."""

    def call(function):
        with monkeypatch.context() as patch:
            patch.setattr(graphs, "_LEAST_FOR_BITS", 10**9)
            return function()

    return call


@pytest.fixture
def no_lists(monkeypatch):
    """Fail if a graph of bits is asked for its lists."""
    lists = kc.Graph.csr.fget

    def guarded(graph):
        assert not graphs.is_dense(graph)
        return lists(graph)

    monkeypatch.setattr(kc.Graph, "csr", property(guarded))


def test_every_way_to_the_graph_gives_the_same_one(matrix, dense):
    rows, columns = np.nonzero(matrix)
    starts = np.append(0, np.cumsum(matrix.sum(axis=1))).astype("<i8")
    digest = hashlib.sha256(starts.tobytes() + columns.astype("<i4").tobytes()).hexdigest()
    edges = np.column_stack([rows, columns])[rows < columns]
    weighted = np.where(np.triu(matrix), 0.5, np.nan)
    for graph in (
        dense,
        kc.Graph.from_edges(edges, N),
        graphs.as_graph(matrix),
        graphs.as_graph(weighted),
        dense.complement().complement(),
        pickle.loads(pickle.dumps(dense)),
    ):
        assert graph.fingerprint == digest and graph == dense and graph.m == len(edges)
    assert np.array_equal(dense.edges, edges) and np.array_equal(dense.csr[1], columns)
    assert dense.neighbors(70).tolist() == np.flatnonzero(matrix[70]).tolist()
    assert len(pickle.dumps(dense)) < N * N / 6


@pytest.mark.parametrize("share", [0, 0.02, 0.5, 0.99])
def test_subgraphs_and_their_complements(matrix, dense, share):
    kept = np.flatnonzero(np.random.default_rng(2).random(N) < share)
    part, expected = dense.subgraph(kept), matrix[np.ix_(kept, kept)]
    assert part.labels == tuple(kept)
    assert np.array_equal(part.edges, np.argwhere(np.triu(expected)))
    assert np.array_equal(part.complement().edges, np.argwhere(np.triu(~expected, 1)))


def test_bits_are_copied_and_labeled_and_lose_their_loops():
    rows = packed([[1, 1, 0], [1, 0, 1], [0, 1, 0]])
    with pytest.warns(UserWarning, match="path: dropped a self-loop, at vertex 'a'"):
        graph = kc.Graph.from_bits(rows, labels="abc", name="path")
    assert rows[0, 0] == 3 and graph.to_dict() == {"a": ["b"], "b": ["a", "c"], "c": ["b"]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (np.zeros((3, 3), bool), "no square of bits"),
        (np.zeros((9, 1), np.uint8), "no square of bits"),
        (np.packbits(1 - np.eye(3, dtype=int), axis=1), "beyond their 3 columns"),
        (packed(np.triu(np.ones((8, 8), bool), 1)), "not symmetric"),
    ],
)
def test_bad_bits_are_refused(rows, message):
    with pytest.raises(ValueError, match=message):
        kc.Graph.from_bits(rows)


def test_each_conflict_is_found(matrix, dense):
    for u, v in np.argwhere(np.triu(matrix))[::20_011]:
        colors = np.arange(N)
        colors[v] = u
        with pytest.raises(kc.ColoringError, match=f"vertices {u} and {v} are neighbors"):
            kc.Coloring(dense, colors)


@pytest.mark.parametrize(
    "make",
    [
        lambda: kc.generators.gnp(N, 0.1, seed=1),
        lambda: kc.generators.variable_density(N, 0.2, 9, 0.1, seed=1),
        lambda: kc.generators.geometric(N, 0.2, seed=1),
    ],
)
def test_a_generator_makes_the_graph_that_it_makes_as_lists(make, as_lists):
    assert graphs.is_dense(graph := make()) and graph == as_lists(make)


@pytest.mark.parametrize(
    ("algorithm", "iterations"),
    [
        (kc.Greedy(order="smallest-last", kempe=True), None),
        (kc.Greedy(choice="stir"), None),
        (kc.DSatur(), None),
        (kc.DSatur(ties="uncolored", order="random"), None),
        (kc.IteratedGreedy(), 20),
        (kc.TabuCol(k=10), 50),
        (kc.XRLF(trials=1), None),
    ],
    ids=str,
)
def test_a_run_does_not_depend_on_the_holding(
    matrix, dense, as_lists, no_lists, algorithm, iterations
):
    def run(graph):
        result = kc.solve(graph, algorithm, iterations=iterations, seed=1)
        return result.coloring.colors.tolist(), result.attempt and result.attempt.conflicts

    assert run(dense) == as_lists(lambda: run(kc.Graph.from_bits(packed(matrix))))


@pytest.mark.parametrize("name", sorted(kc.ALGORITHMS.keys() - {"portfolio", "weighted-impasse"}))
def test_each_algorithm_runs_alike_on_bits(name, monkeypatch):
    """A kernel that read lists from a graph of bits would see wrong neighbors, and no error."""

    def run():
        graph, steps = (
            kc.generators.gnp(131, 0.4, seed=3),
            3 if name in ("head", "hybrid") else 3000,
        )
        result = kc.solve(graph, name, iterations=steps, seed=1)
        return graphs.is_dense(graph), result.coloring.colors.tolist(), len(result.events)

    _, *expected = run()
    monkeypatch.setattr(graphs, "_LEAST_FOR_BITS", 64)
    assert run() == (True, *expected)


def test_the_default_and_its_bound_need_no_lists(matrix, dense, no_lists):
    first = kc.solve(dense, kc.DSatur()).k
    result, bound = kc.solve(dense, iterations=30, seed=1), kc.lower_bound(dense, iterations=5)
    assert 3 < bound.bound <= result.k < first
    colors = result.coloring.colors
    assert not (matrix & (colors[:, None] == colors)).any()
    assert kc.solve(kc.generators.gnp(N, 0.3, seed=1), iterations=20, seed=1).k < 110


def test_a_hidden_clique_is_found_among_bits(no_lists):
    rng = np.random.default_rng(3)
    matrix, clique = rng.random((N, N)) < 0.1, rng.choice(N, 60, replace=False)
    matrix[np.ix_(clique, clique)] = True
    np.fill_diagonal(matrix, False)
    assert kc.lower_bound(matrix, iterations=3, seed=1).bound == 60


def test_impasse_search_makes_room_for_a_class_that_grows(no_lists):
    graph = kc.generators.equipartite(N, 0.5, 3, seed=1)
    result = kc.solve(graph, kc.WeightedImpasse(k=3), initial=np.arange(N), seed=1)
    assert result.k == 3


@pytest.mark.parametrize("kind", [np.ndarray, np.memmap])
def test_a_boolean_matrix_costs_little_beside_its_bits(kind):
    n = 12_000
    matrix = np.add.outer(np.arange(n, dtype=np.uint8), np.arange(n, dtype=np.uint8)) % 2 > 0
    kc.solve(matrix[:N, :N], kc.DSatur())  # Compiling takes memory too.
    tracemalloc.start()
    result = kc.solve(matrix.view(kind), kc.DSatur())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.k == 2 and peak < n * n / 3
