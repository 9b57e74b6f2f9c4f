"""Vertex numbers and labels, on graphs where they look alike."""

import pickle

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc

SHUFFLED = kc.Graph.from_networkx(nx.Graph(list(nx.gnp_random_graph(200, 0.5, seed=1).edges)))
PLAIN = kc.Graph.from_edges(SHUFFLED.edges)
COLORING = kc.solve(SHUFFLED, kc.DSatur()).coloring
NUMBERS = np.argsort(COLORING.colors, kind="stable")
LABELS = [SHUFFLED.labels[vertex] for vertex in NUMBERS]

pytestmark = pytest.mark.filterwarnings("error")


class Blame(kc.Algorithm):
    def search(self, job):
        blame = job.rng.random(job.graph.n)
        while True:
            coloring = kc.solve(job.graph, kc.Greedy(order=np.argsort(-blame))).coloring
            yield from job.delegate(kc.Greedy(order=np.argsort(coloring.colors)))
            yield coloring.to_dict()
            blame[coloring.classes()[-1]] += 1


@pytest.mark.parametrize("labels", [SHUFFLED.labels, range(1, 201), [f"v{i}" for i in range(200)]])
def test_inside_an_algorithm_labels_change_nothing(labels):
    labeled = kc.Graph.from_edges(PLAIN.edges, labels=labels)
    one, other = (kc.solve(graph, Blame(), iterations=20, seed=1) for graph in (labeled, PLAIN))
    assert one.coloring == dict(zip(labels, other.coloring.colors, strict=True))


def test_a_search_finds_the_users_labels_in_its_job():
    graph = nx.path_graph("abcd")

    class Told(kc.Algorithm):
        def search(self, job):
            assert job.labels == tuple("abcd")
            yield kc.solve(job.problem, kc.Greedy(order=list("adbc")))
            yield {0: 0, 1: 1, 2: 0, 3: 1}

    assert kc.solve(graph, Told()).trace.k.tolist() == [3, 2]


@pytest.mark.parametrize("wrap", [lambda greedy: greedy, kc.Chain])
def test_an_order_is_read_as_marked_and_refused_if_it_is_not(wrap):
    for order in (kc.ByNumber(NUMBERS), kc.ByLabel(LABELS)):
        assert kc.solve(SHUFFLED, wrap(kc.Greedy(order=order))).coloring == COLORING
    with pytest.raises(ValueError, match="numbers or labels"):
        kc.solve(SHUFFLED, wrap(kc.Greedy(order=LABELS)))
    assert kc.solve(PLAIN, wrap(kc.Greedy(order=NUMBERS))).coloring == kc.Coloring(
        PLAIN, COLORING.colors
    )


def test_the_mark_is_a_part_of_the_algorithm():
    marked = kc.Greedy(order=kc.ByNumber(np.arange(3)))
    assert repr(marked) == "Greedy(order=ByNumber([0, 1, 2]))"
    assert pickle.loads(pickle.dumps(marked)) == marked != kc.Greedy(order=kc.ByLabel(range(3)))
    with pytest.raises(ValueError, match="'c' is not a vertex"):
        kc.solve(nx.path_graph("abc"), kc.Greedy(order=kc.ByNumber("cab")))


def test_a_subgraph_is_read_as_marked_and_refused_if_it_is_not():
    members = COLORING.classes()[0]
    assert SHUFFLED.subgraph(kc.ByLabel(members)).m == 0
    assert SHUFFLED.subgraph(kc.ByNumber(np.flatnonzero(COLORING.colors == 0))).m == 0
    with pytest.raises(ValueError, match="numbers or labels"):
        SHUFFLED.subgraph(members)


def test_the_textbook_takes_numbers_too():
    last = kc.textbook.last(kc.textbook.greedy(SHUFFLED, kc.ByNumber(NUMBERS)))
    assert last.colors == COLORING.to_dict()
    with pytest.raises(ValueError, match="numbers or labels"):
        kc.textbook.greedy(SHUFFLED, order=NUMBERS)


@pytest.mark.parametrize(
    "call",
    [
        lambda g, values: kc.problems.least_uncolored(g, 2, weights=values, iterations=0),
        lambda g, values: kc.problems.repair(g, values, iterations=0),
        lambda g, values: kc.plot.draw(g, pos=type(values)((x, x * x) for x in values)),
    ],
)
def test_a_list_by_vertex_is_refused_where_the_labels_are_shuffled_numbers(call):
    graph = nx.Graph([(2, 0), (0, 1)])
    with pytest.raises(ValueError, match="order of the graph's vertices, which starts 2, 0"):
        call(graph, [1, 2, 3])
    with pytest.raises(ValueError, match="starts 3, 1"):
        call(nx.Graph([(3, 1), (1, 2)]), [1, 2, 3])
    call(graph, kc.ByNumber([1, 2, 3]))
    call(nx.path_graph(3), [1, 2, 3])


def test_colors_listed_by_label_are_refused():
    by_label = [COLORING.to_dict()[label] for label in range(200)]
    with pytest.raises(kc.ColoringError, match="have the same color"):
        kc.solve(SHUFFLED, initial=by_label)


def test_our_own_lists_raise_no_warning():
    graph = nx.Graph([(2, 0), (0, 1), (1, 2)])
    kc.plot.draw_classes(graph, kc.solve(graph))
    kc.course.filmstrip(graph, "greedy")
    assert kc.problems.edge_coloring(graph).plot().collections
    assert kc.problems.face_coloring(graph).plot().collections
    assert len(kc.problems.max_independent_set(graph)) == 1
