"""The checkers turn down the usual mistakes. The solutions' notebooks show that they accept."""

import importlib
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.course import check
from kcolorlab.course.exercises import CHECKERS
from tests.pictures import fills_in


class Restarts(kc.Algorithm):
    def search(self, job):
        while True:
            yield kc.solve(job.graph, kc.Greedy(order=job.rng.permutation(job.graph.n))).coloring


class Unseeded(kc.Algorithm):
    own = random.Random(0)

    def search(self, job):
        yield kc.solve(job.graph, kc.Greedy(order="random"), seed=self.own.randrange(999)).coloring


class Once(kc.Algorithm):
    def search(self, job):
        yield kc.solve(job.graph, kc.Greedy()).coloring


class AllAlike(kc.Algorithm):
    def search(self, job):
        yield [0] * job.graph.n


def swap_whole_classes(graph, colors, vertex, other):
    swap = {colors[vertex]: other, other: colors[vertex]}
    return {v: swap.get(color, color) for v, color in colors.items()}


def by_first_degrees(graph):
    chosen = []
    for vertex in sorted(graph, key=lambda v: len(graph[v])):
        if not set(chosen) & set(graph[vertex]):
            chosen.append(vertex)
    return chosen


def first_free_move(graph, colors, k, tabu):
    troubled = [v for v in graph if colors[v] in [colors[u] for u in graph[v]]]
    moves = [(v, c) for v in troubled for c in range(k) if c != colors[v]]
    return next(move for move in moves if move not in tabu)


def other_colors_only(graph, colors, k):
    near = {v: [colors[u] for u in graph[v] if colors[u] != colors[v]] for v in graph}
    return {v: [near[v].count(color) for color in range(k)] for v in graph}


MISTAKES = [
    ("cap-of-a-set", lambda graph, members: len(members), "the answer is 0"),
    ("cap-of-a-set", lambda graph, members: max(len(graph[v]) for v in members), "the answer is"),
    ("bound-by-weights", lambda graph, w: sum(w.values()) // max(w.values()), "the answer is"),
    ("weigh-the-wheel", dict.fromkeys(range(8), 1), "weighs 3. Three such classes"),
    ("weigh-the-wheel", dict.fromkeys(range(8), 1) | {0: 2}, "Three such classes"),
    ("weigh-the-wheel", dict.fromkeys(range(8), -1), "at least 0, not -1"),
    ("is-proper", lambda graph, colors: True, "the answer is False"),
    ("no-triangle", nx.complete_graph(3), "form a triangle"),
    ("no-triangle", {"A": "BC"}, "The neighbors of 'A' must be a list"),
    ("no-triangle", nx.cycle_graph(99), "should have 1 to 25"),
    ("maximal-clique", lambda graph: [0], "1 could still join"),
    ("maximal-clique", list, "are not neighbors"),
    ("maximal-clique", lambda graph: [0, 0], "twice"),
    ("bad-tree", (nx.complete_graph(4), range(4)), "no tree"),
    ("bad-tree", (nx.path_graph(4), [0, 3, 1, 2]), "highest color is 2"),
    ("bad-tree", (nx.path_graph(4), [0, 3, 1]), "2 is missing"),
    ("good-order", lambda graph, colors: list(graph), "greedy uses 3 colors, not 2"),
    ("kempe-swap", swap_whole_classes, "the answer is"),
    ("largest-first", lambda graph, colors: sorted(graph, key=colors.get), "equal in size"),
    ("score", lambda colors: sum(colors.values()) + len(colors), "the answer is 2"),
    ("faster-mix", {"largest": 50, "reverse": 50, "random": 30}, "Aim for"),
    ("faster-mix", {"largets": 1}, "did you mean 'largest'"),
    (
        "saturation",
        lambda graph, colors: {v: len(colors.keys() & graph[v]) for v in graph - colors.keys()},
        "the answer is",
    ),
    ("fool-dsatur", nx.petersen_graph(), "DSATUR is optimal"),
    ("is-colorable", lambda graph, k: kc.textbook.last(kc.textbook.greedy(graph)).k <= k, "True"),
    ("min-degree-set", by_first_degrees, "had fewer neighbors among"),
    ("peel", lambda graph, find_set: dict.fromkeys(find_set(graph), 0), "the answer is"),
    ("largest-set-trap", nx.path_graph(4), "a class of a best coloring too"),
    ("conflict-table", lambda graph, colors, k: {v: [0] * k for v in graph}, "the answer is"),
    ("best-move", first_free_move, "the conflicts are then"),
    ("best-move", lambda graph, colors, k, tabu: tabu[0], "tabu"),
    ("local-minimum", (nx.path_graph(2), {0: 0, 1: 0}), "from 1 to 0"),
    ("local-minimum", (nx.cycle_graph(3), {0: 0, 1: 0, 2: 1}), "no proper 2-coloring"),
    ("local-minimum", (nx.path_graph(2), {0: 0, 1: 1}), "should have a conflict"),
    ("impasse-move", lambda graph, colors, vertex, color: colors | {0: color}, "the answer is"),
    ("lottery", lambda tickets, number: max(tickets, key=tickets.get), "the answer is"),
    ("proximity", lambda colors, hidden: sum(colors[v] == hidden[v] for v in colors), "answer"),
    ("on-the-ridge", 5, "reached 5 colors on 5 of 5"),
    ("capped-median", lambda table: table.iterations.median(), "the answer is inf"),
    ("paired-wins", lambda table, a, b: (0, table.graph.nunique(), 0), "the answer is"),
    ("beat-dsatur", Once(), "Your total must be lower"),
    ("beat-dsatur", Unseeded(), "job.rng"),
    ("beat-dsatur", AllAlike(), r"On {0: [1], 1: [0]} it raised ColoringError"),
    ("warm-start", Restarts(), "Given a 20-coloring"),
    ("score", lambda colors: sum(colors.values()) + len(colors) * len({*colors.values()}), "is 2"),
    ("min-degree-set", lambda graph: sorted(graph, key=lambda v: len(graph[v])), "earlier choice"),
    ("largest-set-trap", nx.star_graph(4), "a class of a best coloring too"),
    ("conflict-table", other_colors_only, "the answer is"),
    (
        "proximity",
        lambda colors, hidden: len({*zip(colors.values(), hidden.values(), strict=True)}),
        "answer",
    ),
    ("on-the-ridge", 10, "reached 10 colors"),
]


@pytest.mark.parametrize("name, answer, words", MISTAKES, ids=[name for name, *_ in MISTAKES])
def test_a_mistake_is_explained(name, answer, words):
    verdict = check(name, answer)
    assert not verdict and words in verdict.message


def test_each_checker_has_three_mistakes_here_or_in_a_file_beside():
    files = Path(__file__).parent.glob("test_*.py")
    modules = [importlib.import_module(f"tests.course.{file.stem}") for file in files]
    mistakes = [mistake for module in modules for mistake in getattr(module, "MISTAKES", [])]
    tried = Counter(name for name, *_ in mistakes)
    assert [name for name in CHECKERS if tried[name] < 3] == []


MALFORMED = [
    ("bad-tree", nx.binomial_tree(3), "2 parts: (tree, order)"),
    ("bad-tree", nx.path_graph(2), "2 parts: (tree, order)"),
    ("bad-tree", ([0, 1], nx.path_graph(2)), "[0, 1] is no graph, such as"),
    ("local-minimum", nx.path_graph(4), "2 parts: (graph, colors)"),
    ("total-weight-trap", nx.path_graph(3), "3 parts: (graph, colors, weights)"),
    ("no-triangle", nx.cycle_graph, "is no graph, such as"),
    ("greedy-edges", [(0, 1, 2)], "a list of edges, such as"),
    ("best-move", lambda *case: ([0], 1), "a vertex in conflict"),
    ("round-robin", lambda n: [(0, 1)], "each a list of pairs"),
    ("one-model-each", lambda graph, k: [1, 2], "each a list of literals"),
    ("one-model-each", lambda graph, k: [["1"]], "'1' is no literal"),
    ("fold-the-cycle", lambda b: [0, 1, 2], "a list of 3 sets"),
    ("child-of-two", lambda first, second: [0, 1], "a list of 2 sets"),
    ("first-moment", lambda k: [1], "one number"),
]


@pytest.mark.parametrize("name, answer, words", MALFORMED, ids=[name for name, *_ in MALFORMED])
def test_an_answer_of_the_wrong_form_is_told_the_right_one(name, answer, words):
    assert words in check(name, answer).message


@pytest.mark.parametrize("name", CHECKERS)
@pytest.mark.parametrize(
    "nonsense",
    [..., None, "text", -1, (1, 2), [[1], 2], lambda *_: "text", lambda *_: [[0]], lambda *_: {}],
)
def test_nonsense_gets_a_verdict_and_no_traceback(name, nonsense):
    assert check(name, nonsense).correct is False


def test_a_failure_comes_with_the_smallest_graph_and_its_picture():
    def by_cliques(graph, k):
        return max(map(len, nx.find_cliques(nx.Graph(graph)))) <= k

    verdict = check("is-colorable", by_cliques)
    assert nx.is_isomorphic(verdict.graph.to_networkx(), nx.cycle_graph(5))
    assert len(fills_in(verdict._repr_html_())) == 5


def test_the_picture_has_the_colors_of_the_failing_case():
    verdict = check("is-proper", lambda graph, colors: True)
    assert verdict.colors[0] == verdict.colors[1]
    assert f">color {verdict.colors[0]}</span>" in verdict._repr_html_()
    assert "#ffffff" not in fills_in(verdict._repr_html_())


def test_an_error_comes_with_the_student_s_line_and_not_a_library_s():
    def through_networkx(graph):
        return nx.shortest_path(nx.Graph(graph), 0, 99)

    message = check("maximal-clique", through_networkx).message
    assert message.endswith("the line was\n    return nx.shortest_path(nx.Graph(graph), 0, 99)")


def test_errors_and_endless_loops_are_reported_with_their_input():
    def interrupted(graph):
        raise KeyboardInterrupt

    assert "raised KeyError: 1" in check("maximal-clique", lambda graph: graph[1]).message
    assert "still running" in check("maximal-clique", interrupted).message


def test_a_function_that_empties_its_input_spoils_no_later_check():
    check("maximal-clique", lambda graph: graph.clear())
    assert check("maximal-clique", lambda graph: next(nx.find_cliques(nx.Graph(graph))))


def test_a_misspelled_exercise_is_an_error():
    with pytest.raises(ValueError, match="did you mean 'kempe-swap'"):
        check("kemp-swap", None)
