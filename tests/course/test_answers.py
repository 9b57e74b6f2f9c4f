"""The mistakes that each lesson is about are refused, and right answers pass in any style."""

import inspect
import itertools
import math
import statistics
from collections import Counter, OrderedDict, deque
from pathlib import Path
from unittest.mock import ANY, patch

import nbformat
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.core import as_graph
from kcolorlab.course import check
from kcolorlab.course.exercises import CHECKERS
from kcolorlab.course.exercises.cases import with_traps
from kcolorlab.textbook import dsatur, greedy, last, rlf

LESSON_4 = nx.Graph({"A": "BCD", "B": "DFH", "C": "EGH", "D": "", "E": "FG", "F": "GH", "G": ""})


def searching(search):
    return type("Mine", (kc.Algorithm,), {"search": search})()


def forgets_true(graph, colors):
    if any(colors[u] == colors[v] for u in graph for v in graph[u]):
        return False


def forgets_the_only_return(graph, colors):
    sorted(graph, key=colors.get)


def yields_a_clique(graph):
    while graph:
        vertex, near = graph.popitem()
        yield vertex
        graph = {v: graph[v] for v in near if v in graph}


def swap_in_place(graph, colors, vertex, other):
    own, waiting, seen = colors[vertex], [vertex], {vertex}
    while waiting:
        colors[v] = own + other - colors[v := waiting.pop()]
        waiting += (new := [u for u in graph[v] if u not in seen and colors[u] in (own, other)])
        seen.update(new)
    return colors


def swap_from_vertex_0(graph, colors, vertex, other):
    return swap_in_place(graph, colors, 0, other)


def swap_only_neighbors(graph, colors, vertex, other):
    return (
        colors | {u: colors[vertex] for u in graph[vertex] if colors[u] == other} | {vertex: other}
    )


def backtracking(graph, k, undo=True):
    colors = {}

    def extend(v):
        if v == len(graph):
            return True
        for color in range(min(k, v + 1)):
            if all(colors.get(u) != color for u in graph[v]):
                colors[v] = color
                if extend(v + 1):
                    return True
                if undo:
                    del colors[v]
        return False

    return extend(0)


def peel_with_networkx(graph, find_set):
    rest, colors = nx.Graph(graph), {}
    for color in range(len(graph)):
        colors.update(dict.fromkeys(found := find_set(rest), color))
        rest.remove_nodes_from(found)
    return colors


def peel_only_keys(graph, find_set):
    colors = {}
    for color in range(len(graph)):
        colors |= dict.fromkeys(find_set({v: graph[v] for v in graph if v not in colors}), color)
    return colors


def moving(cost, *, troubled=True):
    def best_move(graph, colors, k, tabu):
        def count(v, c):
            return sum(colors[u] == c for u in graph[v])

        moves = [(v, c) for v in graph for c in range(k) if c != colors[v] and (v, c) not in tabu]
        moves = [(v, c) for v, c in moves if count(v, colors[v]) or not troubled]
        return np.array(min(moves[::-1], key=lambda m: cost(count(*m), count(m[0], colors[m[0]]))))

    return best_move


def pushing(evicts):
    def impasse_move(graph, colors, vertex, color):
        for v in [v for v in colors if evicts(v in graph[vertex], colors[v] == color)]:
            del colors[v]
        return colors | {vertex: color}

    return impasse_move


def wins(first, second):
    lead = second.to_numpy() - first.to_numpy()
    return np.array([(lead > 0).sum(), (lead == 0).sum(), (lead < 0).sum()])


def by_graph(table):
    return table.set_index(["algorithm", "graph"]).k.sort_index()


def bounding(rounded, pick=sum):
    def bound(graph, weights):
        sets = nx.find_cliques(nx.complement(nx.Graph(graph)))
        heaviest = max(([weights[v] for v in members] for members in sets), key=pick)
        return rounded(sum(weights.values()) / sum(heaviest))

    return bound


def yields_a_result(self, job):
    while True:
        yield kc.solve(job.graph, kc.IteratedGreedy(), initial=job.initial, iterations=2, seed=1)


def pauses_first(self, job):
    yield kc.PAUSE
    yield None
    yield dict(job.best or nx.greedy_color(job.graph.to_networkx()))


def delegates(self, job):
    yield from job.delegate(kc.IteratedGreedy(), kc.Stop(iterations=5), initial=job.initial)


def delegates_afresh(self, job):
    yield from job.delegate(kc.DSatur())
    yield job.best


def needs_a_start(self, job):
    yield job.initial.colors


def only_hands_back(self, job):
    yield job.initial


def returns(self, job):
    return kc.solve(job.graph, kc.DSatur())


def yields_late(self, job):
    yield from [None] * 5
    yield kc.solve(job.graph, kc.IteratedGreedy(), iterations=300, seed=1)


def is_interrupted(self, job):
    yield kc.solve(job.graph, kc.DSatur(), seed=1)
    raise KeyboardInterrupt


MISTAKES = [
    ("is-proper", forgets_true, "colors = {0: 1}\nThere it returned nothing"),
    ("is-proper", lambda g, c: all(c[0] != c[u] for u in g[0]), "the answer is False"),
    ("is-proper", lambda g, c: (c[v] != c[u] for v in g for u in g[v]), "the answer is True"),
    ("is-proper", lambda g, c: "True", "the answer is True"),
    ("is-proper", lambda g, c: np.array([True, True]), "the answer is True"),
    ("is-proper", lambda g, c: exit(), "raised SystemExit"),
    ("no-triangle", kc.generators.mycielski(3), "lesson's own graph"),
    ("maximal-clique", lambda graph: [0, *graph[0]], "are not neighbors"),
    ("maximal-clique", lambda graph: [], "could still join"),
    ("maximal-clique", lambda graph: itertools.count(), "Does it ever end?"),
    ("bad-tree", (nx.binomial_tree(3), set()), "is missing"),
    ("good-order", forgets_the_only_return, "Is a `return` missing?"),
    ("good-order", lambda graph, colors: [step.vertex for step in dsatur(graph)], "not 3"),
    ("kempe-swap", swap_from_vertex_0, "vertex = 1"),
    ("kempe-swap", swap_only_neighbors, "the answer is"),
    ("kempe-swap", lambda graph, colors, vertex, other: colors, "the answer is"),
    ("largest-first", lambda g, c: sorted(g, key=lambda v: -c[v]), "is larger than"),
    ("largest-first", lambda g, c: sorted(g, key=lambda v: -[*c.values()].count(c[v])), "class"),
    ("score", lambda c: sum(c.values()) + len(c) * (1 + max(c.values())), "the answer is 2"),
    ("faster-mix", "tuned", "a dict of weights"),
    ("faster-mix", {lambda classes: 1 / 0: 1}, "ZeroDivisionError"),
    ("saturation", lambda g, c: {v: len({*map(c.get, g[v])}) for v in g if v not in c}, "answer"),
    ("saturation", lambda g, c: {v: len({c[u] for u in g[v] if u in c}) for v in g}, "answer"),
    ("fool-dsatur", LESSON_4, "lesson's own graph"),
    ("fool-dsatur", nx.disjoint_union(LESSON_4, nx.path_graph(2)), "lesson's own graph"),
    ("is-colorable", lambda graph, k: last(dsatur(graph)).k <= k, "the answer is True"),
    ("is-colorable", lambda graph, k: backtracking(graph, k, undo=False), "the answer is True"),
    ("is-colorable", lambda graph, k: backtracking(graph, k) or None, "returned nothing"),
    ("is-colorable", lambda graph, k: max(map(len, graph.values())) < k, "the answer is True"),
    ("min-degree-set", lambda graph: [min(graph, key=lambda v: len(graph[v]))], "still join"),
    ("peel", peel_only_keys, "is only a neighbor"),
    ("peel", lambda graph, find_set: last(greedy(graph)).colors, "the answer is"),
    ("largest-set-trap", kc.course.worksheet(8, n=8).graph, "a class of a best coloring too"),
    ("conflict-table", lambda g, c, k: {v: Counter(c[u] for u in g[v]) for v in g}, "answer"),
    ("best-move", moving(lambda new, old: new), "the conflicts are then"),
    ("best-move", moving(lambda new, old: new - old, troubled=False), "a vertex in conflict"),
    ("local-minimum", (nx.path_graph(4), {0: 1, 1: 0, 2: 0, 3: 1}), "from 1 to 1"),
    ("impasse-move", pushing(lambda near, alike: near), "the answer is"),
    ("impasse-move", pushing(lambda near, alike: alike), "the answer is"),
    ("impasse-move", lambda g, c, v, color: pushing(min)(g, c, 0, color), "the answer is"),
    ("lottery", lambda tickets, number: sorted(Counter(tickets).elements())[number], "answer"),
    ("lottery", lambda tickets, number: [*Counter(tickets).elements()][number - 1], "answer"),
    ("proximity", lambda c, h: sum(n * (n - 1) for n in Counter(c.values()).values()), "answer"),
    ("on-the-ridge", 300, "on 5 of 5"),
    ("capped-median", lambda t: t.iterations[t.reason == "target"].median(), "the answer is inf"),
    ("capped-median", lambda t: t.iterations.replace(100, math.inf).median(), "the answer is inf"),
    ("paired-wins", lambda t, a, b: wins(*(by_graph(t)[x] for x in sorted([a, b]))), "answer"),
    ("paired-wins", lambda t, a, b: wins(t.k[t.algorithm == a], t.k[t.algorithm == b]), "answer"),
    ("beat-dsatur", kc.IteratedGreedy(), "a search of your own"),
    ("beat-dsatur", searching(returns), "must yield, not return"),
    ("beat-dsatur", searching(is_interrupted), "still running"),
    ("warm-start", searching(delegates_afresh), "your first coloring has"),
    ("warm-start", searching(needs_a_start), "the line was\n    yield job.initial.colors"),
    ("warm-start", searching(only_hands_back), "yields no coloring"),
    ("cap-of-a-set", lambda g, m: max(len({*g[v]} & {*m}) * (v not in m) for v in g), "answer"),
    ("bound-by-weights", bounding(round), "the answer is"),
    ("bound-by-weights", bounding(lambda ratio: int(ratio) + 1), "the answer is 1"),
    ("bound-by-weights", bounding(math.ceil, pick=len), "the answer is"),
]

RIGHT = [
    ("is-proper", lambda g, c: np.all([c[v] != c[u] for v in g for u in g[v]])),
    ("no-triangle", [(v, (v + 1) % 7) for v in range(7)]),
    ("maximal-clique", yields_a_clique),
    ("bad-tree", [nx.binomial_tree(3), nx.dfs_postorder_nodes(nx.binomial_tree(3), 0)]),
    ("good-order", lambda graph, colors: np.argsort([-colors[v] for v in graph])),
    ("kempe-swap", swap_in_place),
    (
        "largest-first",
        lambda g, c: iter(sorted(g, key=lambda v: (-[*c.values()].count(c[v]), -c[v]))),
    ),
    ("score", lambda c: np.sum(np.array([*c.values()]) + 2.0 + max(c.values()))),
    ("is-colorable", backtracking),
    ("peel", peel_with_networkx),
    ("conflict-table", lambda g, c, k: {v: np.bincount([c[u] for u in g[v]] + [k])[:k] for v in g}),
    ("best-move", moving(lambda new, old: new - old)),
    ("impasse-move", lambda *case: pd.Series(pushing(min)(*case))),
    ("lottery", lambda tickets, number: np.repeat([*tickets], [*tickets.values()])[number]),
    (
        "capped-median",
        lambda t: statistics.median(np.where(t.reason == "target", t.iterations, np.inf)),
    ),
    ("paired-wins", lambda table, a, b: wins(by_graph(table)[a], by_graph(table)[b])),
    ("beat-dsatur", searching(yields_late)),
    ("warm-start", searching(yields_a_result)),
    ("warm-start", searching(pauses_first)),
    ("warm-start", type(searching(delegates))),
    ("faster-mix", pd.Series({"largest": 45, "reverse": 55, "random": 2})),
    ("on-the-ridge", np.int64(kc.generators.k_for_ratio(300, 0.3, 1.0))),
    ("bound-by-weights", bounding(np.ceil)),
    ("weigh-the-wheel", dict(enumerate(np.array([6, 2, 2, 2, 2, 2, 2, 2])))),
]


@pytest.mark.parametrize("name, answer, words", MISTAKES, ids=[name for name, *_ in MISTAKES])
def test_a_wrong_answer_is_refused(name, answer, words):
    verdict = check(name, answer)
    assert not verdict and verdict.attempted and words in verdict.message, verdict


@pytest.mark.parametrize("name, answer", RIGHT, ids=[name for name, _ in RIGHT])
def test_a_right_answer_passes(name, answer):
    assert (verdict := check(name, answer)), verdict


def test_some_larger_graph_fools_each_other_heuristic_too():
    graphs = with_traps()[-40:]
    assert any(last(rlf(graph)).k > 3 for graph in graphs)
    assert any(last(dsatur(graph, ties="uncolored")).k > 3 for graph in graphs)
    for options in [("DSATUR",), ("smallest_last", True), ("largest_first", True)]:
        assert any(3 in nx.greedy_color(nx.Graph(graph), *options).values() for graph in graphs)


def test_a_blank_is_no_attempt():
    def dots(graph):
        """What to do."""
        ...

    def raises(graph):
        raise NotImplementedError("Your code here.")

    def search(self, job):
        yield None

    blanks = [check("maximal-clique", blank) for blank in (dots, raises, ..., lambda graph: ...)]
    blanks += [check("bad-tree", (nx.path_graph(2), ...)), check("warm-start", searching(search))]
    assert not any(blank.correct or blank.attempted for blank in blanks)


def test_an_object_that_equals_everything_is_refused():
    assert not check("is-proper", lambda graph, colors: ANY)
    assert not check("lottery", lambda tickets, number: ANY)


def worked_answers():
    """Yield the name and the answer of each check in the worked solutions."""
    for path in sorted((Path(__file__).parents[2] / "notebooks/solutions").glob("*.ipynb")):
        found = []
        with patch("kcolorlab.course.check", lambda *pair, keep=found.append: keep(pair)):
            names = {}
            for cell in nbformat.read(path, 4).cells:
                if cell.cell_type == "code":
                    exec(cell.source, names)
        yield from found


LISTS = [deque, iter, tuple, np.array, pd.Index, pd.Series]
GRAPHS = [
    nx.to_dict_of_lists,
    lambda graph: {v: set(graph[v]) for v in graph},
    lambda graph: {v: graph.neighbors(v) for v in graph},
    lambda graph: list(graph.edges),
    lambda graph: graph.edges,
    as_graph,
]


def repacked(value, turn):
    """Put the value and its parts into the containers whose turn it is."""
    if isinstance(value, nx.Graph):
        return GRAPHS[turn](value)
    if isinstance(value, int | float):
        return np.array(value)[()]
    if isinstance(value, dict):
        is_flat = value and all(isinstance(item, int) for item in value.values())
        items = {key: repacked(item, turn) for key, item in value.items()}
        return pd.Series(value) if is_flat and turn % 2 else OrderedDict(items)
    if not isinstance(value, list | tuple | set):
        return value
    if all(isinstance(item, int) for item in value):
        return LISTS[turn](list(value))
    return LISTS[turn % 3]([repacked(item, turn) for item in value])


@pytest.fixture(scope="module")
def worked():
    return dict(worked_answers())


# Searches and problems have their forms in RIGHT, here and beside. A mix and k have one there.
OTHERWISE = {"beat-dsatur", "warm-start", "weighted-sum", "faster-mix", "on-the-ridge"}


@pytest.mark.xdist_group("worked")
@pytest.mark.parametrize("name", [name for name in CHECKERS if name not in OTHERWISE])
def test_the_worked_answer_passes_in_each_usual_container(name, worked):
    answer, turns = worked[name], range(len(LISTS))
    if inspect.isfunction(answer):  # Each case has another container, which saves time.
        turn = itertools.cycle(turns)
        forms = [lambda *case: repacked(answer(*case), next(turn))]
    else:
        forms = [repacked(answer, turn) for turn in turns]
    assert [said for form in forms if not (said := check(name, form))] == []
