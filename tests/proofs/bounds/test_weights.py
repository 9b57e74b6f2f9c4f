"""The bounds from weights and eigenvalues, each alone, against slow and obvious answers.

For a larger run: `python -m tests.proofs.bounds.test_weights COUNT`.
"""

import itertools
import math
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import kcolorlab as kc
from kcolorlab.kernels.primitives.bitsets import unpacked
from kcolorlab.proofs.bounds import exact_cover, heavy_sets
from kcolorlab.proofs.bounds.columns import KnownSets
from kcolorlab.proofs.bounds.eigenvalue import is_definite, search_eigenvalue
from kcolorlab.proofs.bounds.exact_cover import find_cover, list_candidates, solve_integer_program
from kcolorlab.proofs.bounds.fractional import FractionalSearch
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, Weighing, matrix_of
from kcolorlab.proofs.bounds.rational import fractional_number
from kcolorlab.proofs.bounds.simplex import CoveringProgram
from kcolorlab.proofs.bounds.symmetry import find_symmetric_cover, random_group
from tests.graphs import chromatic_by_brute_force, shuffled
from tests.proofs.bounds.steps import (
    finish,
    fractional_by_listing,
    fresh_piece,
    maximal_sets,
    small_graphs,
)


def test_the_eigenvalue_bound_is_the_formula_and_no_more_than_the_truth(count=2000):
    for graph, _ in small_graphs(count):
        if graph.degrees.min():
            piece = fresh_piece(graph, bound=2)
            finish(search_eigenvalue(piece, None))
            bound = piece.bound
            least = 1 - nx.normalized_laplacian_spectrum(graph.to_networkx()).max()
            assert math.ceil(1 - 1 / least - 0.01) <= bound <= math.ceil(1 - 1 / least - 1e-9)
            assert bound <= chromatic_by_brute_force(graph)


def test_a_factor_that_does_not_fit_proves_nothing():
    singular = np.ones((3, 3))
    near = np.linalg.cholesky(singular + 1e-9 * np.eye(3))
    assert not is_definite(singular, np.rint(near * 2**19))
    assert not is_definite(singular, np.full((3, 3), np.nan))


def test_the_exact_cover_and_the_integer_program_decide_k_under_any_weights(count=1000):
    for graph, rng in small_graphs(count):
        chromatic, search = chromatic_by_brute_force(graph), HeavySets(matrix_of(graph))
        weights = rng.integers(0, rng.choice([2, 3, 100]), graph.n) + (np.arange(graph.n) == 0)
        for k in range(max(chromatic - 1, 1), chromatic + 1):
            candidates = finish(list_candidates(search, Weighing(weights, 1), k))
            for decide in (find_cover, solve_integer_program):
                cover = finish(decide(candidates))
                assert (cover is not None) == (k == chromatic)
                if cover is not None:
                    assert kc.Coloring(graph, unpacked(cover, graph.n).argmax(axis=0)).k <= k


@pytest.mark.parametrize("work", [1, 200])
def test_neither_slices_nor_wrong_answers_of_highs_change_whether_a_cover_exists(monkeypatch, work):
    noise = np.random.default_rng(work).random
    monkeypatch.setattr(CoveringProgram, "weights", property(lambda own: noise(own.sets.shape[1])))
    monkeypatch.setattr(CoveringProgram, "amounts", property(lambda own: noise(own.sets.shape[0])))
    for module in (exact_cover, heavy_sets):
        monkeypatch.setattr(module, "STEP_WORK", work)
    test_the_exact_cover_and_the_integer_program_decide_k_under_any_weights(count=100)


@pytest.fixture(params=[(2, 1), (3, 100), (16, 10**6)], ids=str)
def no_pricing(request, monkeypatch):
    """Leave all sets to the exhaustive search, with so many parts and so much work a slice."""

    def price(columns, weights, threshold):
        return 10**6, sparse.csr_array((0, len(weights)))

    monkeypatch.setattr(KnownSets, "price", price)
    monkeypatch.setattr(heavy_sets, "_PARTS", request.param[0])
    monkeypatch.setattr(heavy_sets, "STEP_WORK", request.param[1])


def test_the_weights_prove_the_chromatic_number_with_no_heuristic_for_sets(no_pricing):
    for graph, rng in small_graphs(40):
        piece = fresh_piece(graph)
        finish(FractionalSearch(piece, rng).steps(), work=100, threads=2)
        assert piece.bound == chromatic_by_brute_force(graph) == piece.k
        if piece.evidence:
            weights, heaviest = np.array(piece.evidence.weights), piece.evidence.heaviest
            assert max(weights[found].sum() for found in maximal_sets(graph)) <= heaviest


def test_the_exact_fraction_with_no_heuristic_for_sets(no_pricing):
    test_the_exact_fraction_is_the_optimum_over_all_sets(count=40)


def test_a_basis_that_is_not_optimal_gives_no_fraction(monkeypatch):
    def too_early(program, columns, search, guess):
        program.add(sparse.eye_array(program.sets.shape[1], format="csr"))
        yield from program.solve()
        return Weighing(np.ones(1, int), 1)

    monkeypatch.setattr(KnownSets, "add", lambda columns, sets: None)
    monkeypatch.setattr(CoveringProgram, "generate", too_early)
    refused = 0
    for graph, rng in small_graphs(40):
        fraction = finish(fractional_number(graph, kc.solve(graph, "dsatur").coloring.colors, rng))
        refused += fraction is None
        assert fraction is None or float(fraction) == pytest.approx(fractional_by_listing(graph))
    assert 0 < refused < 40


def test_the_weights_alone_prove_the_fractional_number_rounded_up(count=200):
    for graph, rng in small_graphs(count):
        piece, proofs = fresh_piece(graph), []
        for _ in itertools.chain(FractionalSearch(piece, rng).steps(), [0]):
            proofs.append((piece.bound, piece.evidence))
        for proof in {proof for _, proof in proofs if proof}:
            weights = np.array(proof.weights)
            assert max(weights[found].sum() for found in maximal_sets(graph)) <= proof.heaviest
        rounded = max([k for k, proof in proofs if proof and proof.method == "fractional"] or [1])
        assert rounded == math.ceil(fractional_by_listing(graph) - 1e-9)
        assert piece.bound <= chromatic_by_brute_force(graph) <= piece.k
        kc.Coloring(graph, piece.colors)


def test_the_weights_settle_with_a_vertex_that_is_joined_to_all():
    pairs = "05 06 07 13 14 15 16 17 18 25 28 34 35 45 56 57 58 68 78"
    graph = kc.Graph.from_edges([(int(u), int(v)) for u, v in pairs.split()])
    piece = fresh_piece(graph)
    search = FractionalSearch(piece, np.random.default_rng(1))
    assert len(list(itertools.islice(search.steps(), 600))) < 600
    assert piece.bound == piece.k == 4


def test_the_exact_fraction_is_the_optimum_over_all_sets(count=200):
    for graph, rng in small_graphs(count):
        fraction = finish(fractional_number(graph, np.arange(graph.n), rng))
        assert float(fraction) == pytest.approx(fractional_by_listing(graph), abs=1e-8)


def test_groups_are_found_from_the_edges_alone():
    rng, queen = np.random.default_rng(1), kc.generators.queen(6)
    matrix = matrix_of(shuffled(queen))
    groups = [finish(random_group(matrix, rng)) for _ in range(60)]
    assert {len(group) for group in groups} == {1, 2, 4, 8}
    assert all((matrix[image][:, image] == matrix).all() for group in groups for image in group)
    assert len(finish(random_group(matrix_of(kc.generators.gnp(50, 0.5, seed=1)), rng))) == 1


def test_symmetry_finds_twelve_colors_for_the_queens():
    rng, graph = np.random.default_rng(1), shuffled(kc.generators.queen(12))
    search = HeavySets(matrix_of(graph))
    candidates = finish(list_candidates(search, Weighing(np.ones(144, int), 12), 12))
    cover = finish(find_symmetric_cover(candidates, search.matrix, rng))
    assert kc.Coloring(graph, unpacked(cover, graph.n).argmax(axis=0)).k == 12


if __name__ == "__main__":
    for test in (
        test_the_eigenvalue_bound_is_the_formula_and_no_more_than_the_truth,
        test_the_exact_cover_and_the_integer_program_decide_k_under_any_weights,
        test_the_weights_alone_prove_the_fractional_number_rounded_up,
        test_the_exact_fraction_is_the_optimum_over_all_sets,
    ):
        test(int(sys.argv[1]))
        print(test.__name__, "passed", flush=True)
