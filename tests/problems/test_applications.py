"""Registers, matrices, maps and squares."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from shapely import box

from kcolorlab import problems
from kcolorlab.problems import ImpossibleError

spans = st.tuples(st.integers(0, 8), st.integers(1, 5)).map(lambda s: (s[0], s[0] + s[1]))
HARD_SUDOKU = "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."


@given(st.lists(st.lists(spans, min_size=1, max_size=2), max_size=7), st.integers(1, 2), st.data())
def test_spills_are_the_cheapest(lives, k, data):
    costs = {v: data.draw(st.sampled_from([0, 0.5, 1, 3, 10])) for v in range(len(lives))}
    times = [{t for span in life for t in range(*span)} for life in lives]
    pairs = [(u, v) for u, v in itertools.combinations(costs, 2) if times[u] & times[v]]

    def cost(held):
        if any(held[u] is not None and held[u] == held[v] for u, v in pairs):
            return math.inf
        return sum(costs[v] for v in costs if held[v] is None)

    found = problems.allocate_registers(dict(enumerate(lives)), k, costs=costs, seed=1)
    least = min(map(cost, itertools.product([None, *range(k)], repeat=len(lives))))
    assert found.lower_bound <= least == cost(found) == found.cost


def test_plain_ranges_are_solved_exactly_with_no_search():
    rng = np.random.default_rng(1)
    live = {f"t{v}": (v, v + int(rng.integers(1, 60))) for v in range(2000)}
    costs = {name: float(rng.random()) for name in live}
    found = problems.allocate_registers(live, 16, costs=costs, iterations=0)
    assert found.optimal and found.k == 16 and found.spilled
    pressure = max(sum(start <= t < end for start, end in live.values()) for t in range(2000))
    assert problems.allocate_registers(live).k == pressure


def test_a_pinned_variable_is_never_spilled():
    live = {"a": (0, 4), "b": (1, 2), "c": (2, 3)}
    assert problems.allocate_registers(live, 1, costs={"a": math.inf}).spilled == ["b", "c"]
    with pytest.raises(ImpossibleError, match="'b' has no register left: 'a' must have 0"):
        problems.allocate_registers(live, 1, costs={"a": math.inf, "b": math.inf})
    assert problems.allocate_registers(nx.complete_graph(3), 2, costs={0: 5, 1: 5}).spilled == [2]
    with pytest.raises(ValueError, match="must end after it starts"):
        problems.allocate_registers({"a": (3, 1)})


@pytest.mark.parametrize(
    ("name", "columns"),
    [("494_bus", (494, 1784, 10)), ("b1_ss", (7, 9, 3)), ("ash219", (85, 219, 4))],
)
def test_column_groups_recover_real_matrices(applications, name, columns):
    found = problems.column_groups(applications / f"{name}.mtx", seed=1)
    assert (found.graph.n, found.graph.m, found.k) == columns and found.optimal
    matrix = scipy.sparse.csr_array(scipy.io.mmread(applications / f"{name}.mtx"))
    assert (found.recover(matrix @ found.directions) != matrix).nnz == 0


@pytest.mark.parametrize(("name", "expected"), [("494_bus", (494, 586, 3)), ("b1_ss", (7, 9, 3))])
def test_multicolor_orderings_have_diagonal_blocks(applications, name, expected):
    found = problems.multicolor_ordering(applications / f"{name}.mtx", seed=1)
    assert (found.graph.n, found.graph.m, found.k) == expected
    permuted, start = found.permuted().toarray(), 0
    for unknowns in found.blocks:
        block = permuted[start : start + len(unknowns), start : start + len(unknowns)]
        assert np.array_equal(block, np.diag(block.diagonal()))
        start += len(unknowns)


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "lil", "dok"])
def test_stored_zeros_belong_to_the_pattern(form):
    entries = [2.0, 0, 3, 0, 0, 5], ([0, 0, 1, 1, 2, 2], [0, 1, 1, 2, 0, 2])
    matrix = scipy.sparse.coo_array(entries, (3, 4)).asformat(form)
    found = problems.column_groups(matrix, seed=1)
    assert found.k == len(set(found.groups[:3])) == 3 and matrix.nnz == 6


def test_a_band_of_zeros_belongs_to_the_pattern():
    band = scipy.sparse.dia_array((np.zeros((3, 9)), [-1, 0, 1]), (9, 9))
    assert problems.column_groups(band, seed=1).k == 3


def test_a_jacobian_takes_one_call_for_each_group():
    x, calls = np.linspace(1, 2, 30), []

    def function(x):
        calls.append(x)
        return x[:-1] * x[1:] ** 2

    exact = np.eye(29, 30) * x[1:, None] ** 2 + np.eye(29, 30, 1) * (2 * x[:-1] * x[1:])[:, None]
    estimate = problems.column_groups(exact, seed=1).jacobian(function, x)
    assert len(calls) == 3 and np.allclose(estimate.toarray(), exact)


@pytest.mark.parametrize(
    ("name", "expected"), [("us_states", (51, 109, 4)), ("world_countries", (177, 313, 4))]
)
def test_real_maps(applications, name, expected):
    found = problems.color_map(applications / f"{name}.geojson", seed=1)
    assert (found.graph.n, found.graph.m, found.k) == expected and found.optimal


def test_a_border_needs_no_shared_corner():
    regions = {"North": box(0, 2, 6, 4), "West": box(1, 0, 3, 2), "East": box(3, 0, 5, 2)}
    found = problems.color_map({**regions, "Isle": box(8, 0, 9, 1)}, seed=1)
    assert (found.graph.m, found.k, len(found)) == (3, 3, 4)
    with pytest.raises(ImpossibleError, match="'North', 'West', 'East' all border each other"):
        problems.color_map(regions, 2)


def is_latin(grid):
    numbers = np.arange(1, len(grid) + 1)
    return (np.sort(grid) == numbers).all() and (np.sort(grid.T) == numbers).all()


def test_a_hard_sudoku_in_each_spelling():
    given = np.array([int(cell.replace(".", "0")) for cell in HARD_SUDOKU]).reshape(9, 9)
    grid = problems.sudoku(HARD_SUDOKU, seed=1).grid
    boxes = grid.reshape(3, 3, 3, 3).swapaxes(1, 2).reshape(9, 9)
    assert is_latin(grid) and (np.sort(boxes) == np.arange(1, 10)).all()
    assert (grid == given)[given > 0].all()
    ruled = "\n---+---\n".join(" | ".join(map(str, row)) for row in given)
    for puzzle in (given, np.where(given, given, None).tolist(), ruled):
        assert (problems.sudoku(puzzle, seed=1).grid == grid).all()


@pytest.mark.parametrize(("order", "height"), [(6, 2), (12, 3), (16, 4)])
def test_other_sizes_of_sudoku(order, height):
    found = problems.sudoku(np.zeros((order, order), int), seed=1)
    assert is_latin(found.grid) and len(set(found.grid[-height:, : order // height].flat)) == order
    assert problems.sudoku(str(found)) == found


def test_a_latin_square_with_holes_is_completed():
    full = problems.latin_square(30, seed=1).grid
    given = full * (np.random.default_rng(1).random(full.shape) < 0.63)
    grid = problems.latin_square(given, seed=2).grid
    assert is_latin(grid) and (grid == given)[given > 0].all()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: problems.sudoku("11" + "." * 79), ImpossibleError, "both fixed to 1"),
        (lambda: problems.sudoku("82" + HARD_SUDOKU[2:]), ImpossibleError, "exhaustive"),
        (lambda: problems.latin_square([[1, 0], [0, 2]]), ImpossibleError, "no number left"),
        (lambda: problems.sudoku("." * 80), ValueError, "80 cells"),
        (lambda: problems.sudoku("5" + "." * 15), ValueError, r"cell \(1, 1\).* 0 to 4"),
        (lambda: problems.latin_square([[1, 2], [2]]), ValueError, "row 2 has 1"),
        (lambda: problems.multicolor_ordering(np.ones((2, 3))), ValueError, "must be square"),
    ],
)
def test_what_cannot_be_done_is_explained(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_list_of_live_ranges_is_not_taken_for_edges():
    with pytest.raises(TypeError, match="live ranges or edges"):
        problems.allocate_registers([(0, 3), (1, 4)])
    assert problems.allocate_registers([("a", "b"), ("b", "c")]).k == 2


def test_each_piece_of_a_life_may_be_a_range():
    live = {"a": [range(0, 2), range(5, 7)], "b": range(1, 3), "c": [range(2, 5), (6, 9)]}
    assert problems.allocate_registers(live).graph.m == 3
