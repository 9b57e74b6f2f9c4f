import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab import textbook
from kcolorlab.course import check_trace

PATH = {"a": ["b"], "b": ["c"], "c": ["d"]}
graphs = st.builds(nx.gnp_random_graph, st.integers(1, 10), st.floats(0, 1), st.integers(0))


def trace_of(steps):
    return [(step.vertex, step.colors[step.vertex]) for step in steps]


@pytest.mark.parametrize("seed", range(4))
def test_exactly_the_traces_that_some_tie_break_gives_are_accepted(seed):
    graph = kc.generators.gnp(5, 0.5, seed=seed)
    orders = list(itertools.permutations(range(5)))
    # DSATUR run on its own trace as the order repeats it, so the orders give all legal traces.
    legal = {tuple(trace_of(textbook.dsatur(graph.to_dict(), order))) for order in orders}
    tried = {tuple(trace_of(textbook.greedy(graph.to_dict(), order))) for order in orders}
    assert {trace for trace in tried if check_trace(graph, "dsatur", trace)} == legal < tried


@given(graphs, st.randoms())
def test_the_textbook_runs_pass_in_any_numbering(graph, rng):
    order = rng.sample(list(graph), len(graph))
    shuffled = {v: list(graph[v]) for v in order}
    assert check_trace(graph, "greedy", trace_of(textbook.greedy(shuffled)), order=order)
    assert check_trace(graph, textbook.rlf, trace_of(textbook.rlf(shuffled)))
    assert check_trace(graph, "DSATUR", trace_of(textbook.dsatur(shuffled)), ties="degree")
    by_uncolored = trace_of(textbook.dsatur(shuffled, ties="uncolored"))
    assert check_trace(graph, kc.DSatur(), by_uncolored, ties="uncolored")


@given(graphs, st.sampled_from(["greedy", "dsatur", "rlf"]), st.data())
def test_a_wrong_color_is_found_at_its_step(graph, name, data):
    trace = trace_of(getattr(textbook, name)(graph))
    place = data.draw(st.integers(0, len(trace) - 1))
    trace[place] = trace[place][0], trace[place][1] + 2
    verdict = check_trace(graph, name, trace)
    assert not verdict and verdict.step == place + 1


@pytest.mark.parametrize("low, high", [(0, 1), (1, 2), ("0", "1"), ("1", "2"), ("red", "blue")])
def test_colors_may_count_from_one_or_have_names(low, high):
    assert check_trace(PATH, "dsatur", {"b": low, "c": high, "a": high, "d": low})


@pytest.mark.parametrize(
    "algorithm, trace, options, step, words",
    [
        ("dsatur", [("b", 1), ("c", 1)], {}, 2, "its neighbor b has"),
        ("dsatur", [("b", "red"), ("c", "red")], {}, 2, "cannot take color red"),
        ("dsatur", [("b", "r"), ("c", "g"), ("d", "b")], {}, 3, "should take color 'r'"),
        ("dsatur", [("b", "0"), ("c", "2")], {}, 2, "should take color 1, not 2"),
        ("dsatur", [("b", 0), ("b", 1)], {}, 2, "has a color already"),
        ("dsatur", [("z", 0)], {}, 1, "'z' is not a vertex"),
        ("dsatur", [("b", 0), ("a", 1)], {}, 3, "uncolored: c, d"),
        ("dsatur", [("a", 0)], {"ties": "degree"}, 1, "degree of a is 1"),
        ("dsatur", [("b", 0), ("a", 1)], {"ties": "uncolored"}, 2, "uncolored neighbors of a"),
        ("greedy", [("b", 0)], {}, 1, "a comes next"),
        ("rlf", [("a", 0)], {}, 1, "uncolored neighbors of a is 1"),
        ("rlf", [("b", 0), ("a", 1)], {}, 2, "d still can"),
    ],
)
def test_the_first_wrong_step_is_explained(algorithm, trace, options, step, words):
    verdict = check_trace(PATH, algorithm, trace, **options)
    assert (verdict.correct, verdict.step) == (False, step) and words in verdict.message


def test_rlf_must_take_the_most_excluded_neighbors():
    verdict = check_trace(nx.path_graph(6), "rlf", [(1, 0), (5, 0)])
    assert "excluded neighbors of 5 is 0, but that of 3 is 1" in verdict.message


@pytest.mark.parametrize(
    "arguments, options, words",
    [
        (("dsatr", []), {}, "did you mean 'dsatur'"),
        (("dsatur", "a0 b1"), {}, "pairs"),
        (("dsatur", ["a", "b"]), {}, "'a' is no such pair"),
        (("greedy", []), {"order": "abc"}, "each vertex"),
        (("rlf", []), {"order": "abcd"}, "is for greedy"),
        (("rlf", []), {"ties": "degree"}, "is for dsatur"),
    ],
)
def test_bad_arguments_are_named(arguments, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        check_trace(PATH, *arguments, **options)
