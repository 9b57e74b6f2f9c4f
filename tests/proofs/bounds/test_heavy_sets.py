"""The exhaustive search for heavy sets, with no heuristic to find them first."""

import itertools
import json

import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.proofs.bounds import heavy_sets
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, matrix_of
from kcolorlab.proofs.certificates import checker
from kcolorlab.proofs.certificates.refutations import as_subgraph
from tests.proofs.bounds.steps import finish, maximal_sets


@pytest.mark.parametrize(("n", "p"), [(30, 0.1), (45, 0.25), (70, 0.5), (300, 0.8), (600, 0.92)])
def test_the_search_for_heavy_sets_misses_none(n, p):
    graph, rng = kc.generators.gnp(n, p, seed=n), np.random.default_rng(n)
    search, sets = HeavySets(matrix_of(graph)), maximal_sets(graph)
    for low, high in ((1, 2), (0, 4), (900, 1000), (0, 10**12)):
        weights = rng.integers(low, high, n)
        totals = np.array([weights[found].sum() for found in sets])
        threshold = int(np.quantile(totals, 0.9)) - 1
        listed = np.concatenate([found for _, found in search.above(weights, threshold)])
        expected = itertools.compress(sets, totals > threshold)
        assert sorted(np.flatnonzero(row).tolist() for row in listed) == sorted(expected)
        assert finish(search.heaviest(weights, 0, [], ceiling=10**15)) == totals.max()


@pytest.mark.parametrize(
    ("parts", "work", "threads"),
    [(1, 50, 1), (2, 1, 1), (3, 10**6, 1), (5, 300, 2), (16, 10**6, 1)],
)
def test_the_parts_find_the_heaviest_set_from_any_floor(monkeypatch, parts, work, threads):
    monkeypatch.setattr(heavy_sets, "_PARTS", parts)
    monkeypatch.setattr(heavy_sets, "STEP_WORK", work)
    rng = np.random.default_rng(parts)
    for seed in range(40):
        graph = kc.generators.gnp(rng.integers(1, 30), rng.uniform(0.15, 0.8), seed=seed)
        search, sets = HeavySets(matrix_of(graph)), maximal_sets(graph)
        for low, high in [(1, 2), (0, 3), (1, 4), (5, 10), (1, 1000)] * 2:
            weights, found = rng.integers(low, high, graph.n), []
            heaviest = max(weights[members].sum() for members in sets)
            floor = int(rng.integers(heaviest + 2))
            steps = search.heaviest(weights, floor, found, ceiling=10**9)
            assert finish(steps, work, threads) == max(heaviest, floor), seed
            assert max([floor, *((rows @ weights).max() for rows in found)]) == max(heaviest, floor)


def test_a_set_that_two_parts_could_leave_to_each_other(shared, tmp_path):
    folder = shared / "files" / "guessed"
    graph = kc.read(folder / "missed-set.col.b")
    case = json.loads((folder / "missed-set.json").read_text())
    search, ones = HeavySets(matrix_of(graph)), np.ones(graph.n, np.int64)
    for floor in (0, 12):
        assert finish(search.heaviest(ones, floor, [], ceiling=99)) == len(case["independent"])
    result = kc.solve(graph, initial=case["initial"], seed=1, iterations=200)
    result.save_certificate(tmp_path / "certificate.json")
    certificate = checker.read_certificate(tmp_path / "certificate.json")
    assert "proof: weights" in checker.check(as_subgraph(graph, 1), certificate)
