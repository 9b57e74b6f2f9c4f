"""Each variant against trying every assignment, on small graphs."""

import itertools
import math
import signal

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.problems import ImpossibleError, UnsolvedError
from kcolorlab.problems.variants import demand

QUICK = {"iterations": 2, "seed": 1}


@st.composite
def graphs(draw, most=7):
    n = draw(st.integers(0, most))
    graph = nx.empty_graph(n)
    graph.add_edges_from(e for e in itertools.combinations(range(n), 2) if draw(st.booleans()))
    return graph


def is_proper(graph, colors):
    return all(colors[u] is None or colors[u] != colors[v] for u, v in graph.edges)


def proper_colorings(graph, lists):
    return [colors for colors in itertools.product(*lists) if is_proper(graph, colors)]


def lists_of(graph, elements):
    return st.lists(elements, min_size=len(graph), max_size=len(graph))


@given(graphs(), st.data())
def test_list_coloring_is_found_or_refuted(graph, data):
    lists = data.draw(lists_of(graph, st.sets(st.sampled_from("rgby"), min_size=1, max_size=3)))
    if proper_colorings(graph, lists):
        found = problems.list_coloring(graph, dict(enumerate(lists)), seed=1)
        assert is_proper(graph, found) and all(found[v] in lists[v] for v in graph)
    else:
        with pytest.raises(ImpossibleError):
            problems.list_coloring(graph, dict(enumerate(lists)), seed=1)


@given(graphs(6), st.data())
def test_precoloring_takes_the_fewest_colors(graph, data):
    fixed = dict(enumerate(data.draw(lists_of(graph, st.sampled_from([None, None, 0, 2, 5])))))
    lists = [range(6) if color is None else [color] for color in fixed.values()]
    if not is_proper(graph, fixed):
        with pytest.raises(ImpossibleError, match="both fixed"):
            problems.precoloring(graph, fixed)
        return
    found = problems.precoloring(graph, fixed, seed=1)
    assert is_proper(graph, found) and all(found[v] in lists[v] for v in graph)
    assert found.optimal
    assert found.k == min(len(set(colors)) for colors in proper_colorings(graph, lists))


@given(graphs(), st.integers(1, 3))
def test_equitable_coloring_is_found_or_refuted(graph, k):
    def is_even(colors):
        return np.ptp([list(colors).count(color) for color in range(k)]) <= 1

    if any(map(is_even, proper_colorings(graph, [range(k)] * len(graph)))):
        found = problems.equitable_coloring(graph, k, seed=1)
        assert is_proper(graph, found) and is_even(found.values())
    else:
        with pytest.raises(ImpossibleError):
            problems.equitable_coloring(graph, k, seed=1)


@given(graphs())
def test_an_equitable_coloring_is_returned_even_with_no_time(graph):
    found = problems.equitable_coloring(graph, iterations=0, seed=1)
    sizes = [len(members) for members in found.classes().values()]
    assert is_proper(graph, found) and max(sizes, default=0) - min(sizes, default=0) <= 1


def test_k33_is_equitable_in_two_and_four_colors_but_not_in_three():
    graph = nx.complete_bipartite_graph(3, 3)
    assert problems.equitable_coloring(graph, seed=1).k == 2
    assert problems.equitable_coloring(graph, 4, seed=1).k == 4
    with pytest.raises(ImpossibleError, match="exhaustive search"):
        problems.equitable_coloring(graph, 3, seed=1)


@given(graphs(), st.data())
def test_balanced_coloring_has_the_least_deviation(graph, data):
    weights = data.draw(lists_of(graph, st.integers(0, 9)))
    if options := proper_colorings(graph, [range(3)] * len(graph)):
        found = problems.balanced_coloring(graph, 3, weights=weights, iterations=4, seed=1)
        least = min(np.bincount(np.array(c, int), weights, 3).std() for c in options)
        assert is_proper(graph, found) and found.cost == pytest.approx(least)
        assert found.lower_bound <= least + 1e-9


@given(graphs(), st.integers(1, 3), st.data())
def test_least_conflict_is_least(graph, k, data):
    weights = {edge: data.draw(st.sampled_from([0, 0.25, 1, 7, 1000])) for edge in graph.edges}

    def cost(colors):
        return sum(weight for (u, v), weight in weights.items() if colors[u] == colors[v])

    found = problems.least_conflict(graph, k, weights=weights, **QUICK)
    assert (
        found.cost == cost(found) == min(map(cost, itertools.product(range(k), repeat=len(graph))))
    )
    assert set(found.conflicts) == {(u, v) for u, v in graph.edges if found[u] == found[v]}


@given(graphs(), st.integers(1, 2), st.data())
def test_least_uncolored_is_least(graph, k, data):
    weights = data.draw(lists_of(graph, st.sampled_from([0, 0.25, 1, 7, 1000])))

    def cost(colors):
        return sum(weights[v] for v in graph if colors[v] is None)

    found = problems.least_uncolored(graph, k, weights=weights, **QUICK)
    options = proper_colorings(graph, [[None, *range(k)]] * len(graph))
    assert is_proper(graph, found) and found.cost == cost(found) == min(map(cost, options))


@given(graphs(), st.data())
def test_repair_moves_the_fewest(graph, data):
    old = dict(enumerate(data.draw(lists_of(graph, st.sampled_from([0, 1, 2, None])))))

    def moves(colors):
        return sum(old[v] not in (None, colors[v]) for v in graph)

    if options := proper_colorings(graph, [range(3)] * len(graph)):
        found = problems.repair(graph, old, range(3), iterations=4, seed=1)
        assert is_proper(graph, found)
        assert found.lower_bound <= len(found.moved) == moves(found) == min(map(moves, options))
    else:
        with pytest.raises(ImpossibleError):
            problems.repair(graph, old, range(3), seed=1)
    assert is_proper(graph, problems.repair(graph, old, **QUICK))


def test_repair_keeps_names_and_adds_a_color_only_if_it_must():
    old = {"a": "red", "b": "blue", "c": "red", "gone": "blue"}
    longer = problems.repair(nx.path_graph("abcd"), old, seed=1)
    assert longer == {"a": "red", "b": "blue", "c": "red", "d": "blue"} and not longer.moved
    closed = problems.repair(nx.cycle_graph("abc"), old, seed=1)
    assert closed.k == 3 and list(closed.moved.values()) == [("red", 0)] and closed.optimal


def test_repair_adds_a_color_rather_than_move_most_vertices():
    graph = nx.gnm_random_graph(5000, 25000, 1)
    old = kc.solve(graph, kc.DSatur(), seed=1).coloring
    graph.add_edges_from(zip(*np.reshape(old.classes()[0][:200], (2, -1)), strict=True))
    found = problems.repair(graph, old, iterations=0, seed=1)
    assert is_proper(graph, found) and len(found.moved) == 100 and found.optimal


def test_one_new_edge_moves_few_of_a_real_timetable(shared):
    graph = kc.read(shared / "instances" / "school1.col")
    old = kc.solve(graph, target=14, seed=1).coloring
    members = np.flatnonzero(old.colors == old.colors[graph.degrees.argmin()])
    edge = members[np.argsort(graph.degrees[members])[:2]]
    changed = kc.Graph.from_edges(np.vstack([graph.edges, edge]), labels=graph.labels)
    found = problems.repair(changed, old, seed=1)
    assert found.k == 14 and 1 <= len(found.moved) <= 2


def test_independent_sets_are_labels():
    graph = nx.relabel_nodes(nx.petersen_graph(), str)
    chosen = problems.max_independent_set(graph, **QUICK)
    assert len(chosen) == 4 and not graph.subgraph(chosen).edges and set(chosen) <= set(graph)
    graph.nodes["3"]["worth"] = 10
    assert "3" in problems.max_independent_set(graph, weights="worth", **QUICK)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda g: problems.precoloring(g, {0: 7}, 3), "fixed to 7, which is not among"),
        (lambda g: problems.list_coloring(g, {0: [], 1: [1, 2]}), "vertex 0 is allowed no color"),
        (
            lambda g: problems.list_coloring(g, {0: ["r"], 1: ["g"], 2: ["r", "g"]}),
            "has no color left: . must have",
        ),
        (
            lambda g: problems.list_coloring(g, {0: [1, 2], 1: [1, 2], 2: [1, 2], 3: [3, 4]}),
            r"3 vertices 0, 1, 2 are all neighbors, and have only 2 colors left \(1, 2\)",
        ),
        (lambda g: problems.balanced_coloring(g, 3), "4 vertices 0, 1, 2, 3 are all neighbors"),
        (lambda _: problems.equitable_coloring(nx.star_graph(5), 2), "vertex 0 is a neighbor"),
        (lambda _: problems.repair(nx.cycle_graph(5), [0, 1, 0, 1, 0], 2), "a cycle of 5"),
    ],
)
def test_an_impossible_demand_names_its_cause(call, cause):
    with pytest.raises(ImpossibleError, match=cause):
        call(nx.complete_graph(4))


def test_running_out_of_time_is_not_called_impossible():
    graph = kc.generators.flat(300, 0.5, 28, seed=1)
    with pytest.raises(UnsolvedError, match="one may exist") as caught:
        problems.precoloring(graph, {0: 0}, 28, **QUICK)
    assert isinstance(caught.value, kc.Undecided) and isinstance(caught.value, ValueError)


def test_lists_that_are_all_empty():
    with pytest.raises(ImpossibleError, match="'a' is allowed no color"):
        problems.list_coloring({"a": []}, {"a": []})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: problems.precoloring(g, {"1": 0}), "did you mean 1"),
        (lambda g: problems.precoloring(g, [0, 1]), "must be a dict"),
        (lambda g: problems.list_coloring(g, {0: "red"}), "a list, not 'red'"),
        (lambda g: problems.least_conflict(g, 0), "k must be a whole number"),
        (lambda g: problems.least_conflict(g, 2, weights={(0, 2): 1}), "no such single edge"),
        (lambda g: problems.least_conflict(g, 2, weights="cost"), "has the attribute 'cost'"),
        (lambda g: problems.least_uncolored(g, 2, weights=[1, -1, 1]), "not negative"),
        (lambda g: problems.least_uncolored(g, 2, weights=[1, math.nan, 1]), "finite"),
        (lambda g: problems.least_uncolored(g, 2, weights=[1]), "each of the 3 vertices"),
        (lambda g: problems.balanced_coloring(g, ["a", "a"]), "all differ"),
        (lambda g: problems.repair(g, {"x": 0}), "shares no label"),
        (lambda g: problems.max_independent_set(g, seconds=-1), "seconds must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(nx.path_graph(3))


@pytest.mark.parametrize("variant", [problems.least_conflict, problems.least_uncolored])
def test_a_seed_and_a_counted_limit_repeat_a_run(variant):
    graph = kc.generators.gnp(150, 0.5, seed=1)
    first = variant(graph, 8, iterations=3)
    assert first.reason == "iterations"
    assert first == variant(graph, 8, iterations=3, seed=first.seed)


def test_ctrl_c_returns_the_best_so_far(monkeypatch):
    def interrupted(ledger, *args, kernel=demand.descend):
        has_work, done = ledger.meter.work > 0, kernel(ledger, *args)
        if has_work:
            signal.raise_signal(signal.SIGINT)
        return done

    monkeypatch.setattr(demand, "descend", interrupted)
    found = problems.least_conflict(nx.complete_graph(9), 3, seconds=1000, seed=1)
    assert (found.reason, found.cost) == ("interrupted", 9)
