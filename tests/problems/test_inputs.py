"""Weights, repeated edges, huge palettes and saved timetables."""

import datetime
import inspect
import math
import tracemalloc
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab import problems

EDGES = [("c", "d"), ("a", "c"), ("b", "a"), ("c", "b")]
PETERSEN = nx.petersen_graph()
SAT = {"Ada": ["art", "math"], "Bo": ["math", "latin"], "Cy": ["latin", "art"]}


@pytest.mark.parametrize("kind", [list, np.array, pd.DataFrame, nx.Graph, nx.MultiDiGraph])
def test_a_list_of_weights_follows_the_edges_as_they_were_given(kind):
    graph = kind(EDGES)
    order = graph.edges() if isinstance(graph, nx.Graph) else EDGES
    weights = [1 if set(edge) == {"a", "c"} else 9 for edge in order]
    found = problems.least_conflict(graph, 2, weights=weights, seed=1)
    assert found.cost == 1 and found["a"] == found["c"]


@pytest.mark.parametrize(
    ("graph", "weights", "cost"),
    [
        (nx.Graph([(0, 1)]), {(0, 1): 3, (1, 0): 3}, 3),
        (nx.DiGraph([(0, 1), (1, 0)]), {(0, 1): 3, (1, 0): 4}, 7),
        (nx.MultiGraph([(0, 1)] * 3), None, 3),
        (nx.MultiGraph([(0, 1)] * 3), {(1, 0, 2): 5}, 7),
        ([(0, 1), (1, 0)], [2, 3], 5),
        ({0: [1], 1: [0]}, None, 1),
    ],
)
def test_each_edge_weighs_once(graph, weights, cost):
    assert problems.least_conflict(graph, 1, weights=weights).cost == cost


@pytest.mark.parametrize(
    ("graph", "k"), [(nx.MultiDiGraph([(0, 1)] * 3), 3), (nx.DiGraph([(0, 1), (1, 0)]), 2)]
)
def test_each_arc_gets_a_color(graph, k):
    found = problems.edge_coloring(graph, seed=1)
    assert found.k == len({found[arc] for arc in graph.edges}) == k and found.optimal
    assert problems.line_graph(graph).n == k


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: problems.edge_coloring([*EDGES, ("c", "d")]), "joined twice"),
        (lambda: problems.edge_coloring(pd.DataFrame([*EDGES, ("d", "c")])), "joined twice"),
        (lambda: problems.line_graph({0: [1, 1]}), "joined twice"),
        (lambda: problems.least_conflict(EDGES * 2, 2), "joined twice"),
        (lambda: problems.least_conflict({0: [2, 1]}, 2, weights=[1, 2]), "no order"),
        (lambda: problems.least_conflict([(0, 1)], 2, weights={(0, 1): 1, (1, 0): 2}), "twice"),
        (lambda: problems.face_coloring(nx.MultiGraph(EDGES * 2)), "parallel edges"),
        (lambda: problems.list_coloring(EDGES, {"a": [1], "b": ["1"]}), "one color"),
        (lambda: problems.repair([(0, 1)], [(0, 0), (1, 0)]), "dict by label"),
        (lambda: problems.allocate_registers({0: [1, 3], 1: [0, 2], 2: [1, 3], 3: [0, 2]}), None),
        (lambda: problems.least_conflict(EDGES, range(10**12)), "10,000,000"),
    ],
)
def test_two_meanings_are_refused(call, message):
    with pytest.raises(ValueError, match=message or "live ranges or each variable's neighbors"):
        call()


def test_a_negative_color_counts_if_it_is_listed():
    assert problems.precoloring([(0, 1)], {0: -1}, [1, -1]) == {0: -1, 1: 1}
    assert problems.repair([(0, 1)], {0: -1, 1: -1}, [1, -1]).cost == 1


def test_a_cost_is_rounded_once():
    assert problems.least_conflict(nx.path_graph(4), 1, weights=[0.1, 0.2, 0.3]).cost == 0.6


def test_a_huge_cost_hides_no_small_one():
    live = {0: [(0, 2), (5, 8)], 1: [(0, 1), (9, 12)], 2: [(3, 6), (9, 12)], 3: [(4, 6), (10, 12)]}
    for huge in (1e12, 1e30, math.inf):
        costs = {0: huge, 1: 1.5, 2: 7.5, 3: 2.5}
        found = problems.allocate_registers(live, 2, costs=costs, seed=1)
        assert (found.cost, found.lower_bound) == (4, 2.5)
    found = problems.least_uncolored(nx.path_graph(5), 1, weights=[1e30, 1, 2, 5, 2], seed=1)
    assert found.cost == 5


@pytest.mark.parametrize(
    ("function", "slope"),
    [
        (lambda x: (2 * x).astype("f4"), 2),
        (lambda x: (2 * x).astype("f2"), 2),
        (lambda x: (2 * x).astype("f4").tolist(), 2),
        (lambda x: 2j * x, 2j),
    ],
)
def test_a_jacobian_suits_the_functions_numbers(function, slope):
    found = problems.column_groups(np.eye(3)).jacobian(function, np.ones(3))
    assert (found.toarray() == slope * np.eye(3)).all()


@pytest.mark.parametrize(
    "call",
    [
        lambda k: problems.balanced_coloring(PETERSEN, k),
        lambda k: problems.equitable_coloring(PETERSEN, k),
        lambda k: problems.least_conflict(nx.cycle_graph(1000), k),
        lambda k: problems.face_coloring(nx.cubical_graph(), k),
        lambda k: problems.precoloring(nx.cycle_graph(1000), {0: 7}, k),
        lambda k: problems.precoloring(kc.Graph.from_edges([], k), {v: v for v in range(k)}),
        lambda k: problems.precoloring({-1: range(k)}, {v: v for v in range(k)}),
        lambda k: problems.list_coloring(
            [(v, v + 1) for v in range(k)], {v: [v] for v in range(k)}
        ),
        lambda k: problems.list_coloring(  # A greedy pass fails on the first three.
            [(v, v + 1) for v in range(k - 1)],
            {v: [v] for v in range(k)} | {0: [-1, -2], 1: [-1, 2]},
        ),
        lambda k: problems.repair(nx.cycle_graph(1001), [0] * 1001, k, iterations=1),
        lambda k: problems.repair(kc.Graph.from_edges([(0, 1)], k), [0, *range(k - 1)]),
    ],
)
def test_colors_by_the_thousand_take_no_table(call):
    call(10)
    tracemalloc.start()
    try:
        found = call(30_000)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
    assert not found.conflicts and (found.optimal or found.measure == "moves")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "slots",
    [
        None,
        6,
        [9, 11, 14],
        [14, 9, 1, 11],
        [20270106, 20270107, 20270108],
        ["Mon, am", "=Mon  pm", "Tue", "Mié"],
        ["09", "9", "1.10", "1.1"],
        [-1, 9.5, "resit", 0],
    ],
)
def test_a_saved_timetable_is_mended_as_the_timetable_itself_is(tmp_path, slots, suffix):
    old = problems.timetable(SAT, slots, seed=1)
    old.save(path := tmp_path / f"old.{suffix}")
    new = {**SAT, "Di": ["art", "math", "latin", "law"]}
    expected = problems.timetable(new, previous=old, seed=1)
    for previous in (path, old.to_frame()):
        found = problems.timetable(new, previous=previous, seed=1)
        assert (found, found.palette, found.moved) == (expected, expected.palette, expected.moved)


def test_a_course_called_total_is_no_sum(tmp_path):
    sat = {"Ada": ["art", "Total"]}
    problems.timetable(sat, fixed={"Total": 2}).save(path := tmp_path / "old.csv")
    assert problems.timetable(sat, previous=path, fixed={"Total": 3}).moved == {"Total": (2, 3)}


def test_dates_come_back_as_text_or_as_they_are_named(tmp_path):
    days = [datetime.date(2027, 1, day) for day in range(6, 10)]
    (old := problems.timetable(SAT, days, seed=1)).save(path := tmp_path / "old.csv")
    assert problems.timetable(SAT, previous=path).palette == tuple(map(str, days))
    assert problems.timetable(SAT, days, previous=path) == old


@pytest.mark.parametrize(("version", "slots"), [(1, (9, 11, 14)), (2, (9, 11, 14, 16))])
def test_each_version_of_the_file_opens(version, slots):
    path = Path(__file__).with_name(f"timetable-format-{version}.csv")
    found = problems.timetable(SAT, previous=path)
    assert (found, found.palette) == ({"art": 9, "latin": 11, "math": 14}, slots)


@pytest.mark.parametrize(
    ("rows", "message"), [("art,9,\n", "is lost"), ("art,8,[9]\n", "line 2: the slot '8'")]
)
def test_an_edit_that_breaks_the_list_of_slots_is_named(tmp_path, rows, message):
    (path := tmp_path / "old.csv").write_text(f"course,slot,all slots\n{rows}")
    with pytest.raises(kc.FormatError, match=message):
        problems.timetable(SAT, previous=path)
    assert problems.timetable(SAT, [8, 9, 10], previous=path).optimal


def test_far_more_colors_than_vertices_can_be_balanced():
    found = problems.balanced_coloring(nx.petersen_graph(), 10**5)
    assert (found.k, found.optimal) == (10, True)


def test_help_shows_the_limits_and_a_misspelled_one_is_refused():
    parameters = inspect.signature(problems.least_conflict).parameters
    assert list(parameters) == ["graph", "k", "weights", "seconds", "iterations", "seed"]
    with pytest.raises(TypeError, match="'second'"):
        problems.least_conflict(EDGES, 2, second=1)
