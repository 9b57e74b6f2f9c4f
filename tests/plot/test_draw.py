import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import kcolorlab as kc
from tests.long_names import assert_readable, boxes_in, courses

PATH = nx.path_graph("abcd")


def fills(ax):
    return [to_hex(color) for color in ax.collections[-1].get_facecolors()]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def drawn(graph, coloring=None, **options):
    ax = kc.plot.draw(graph, coloring, ax=Figure().add_subplot(), **options)
    ax.figure.draw_without_rendering()
    return ax


def test_every_form_of_a_coloring_gives_the_same_picture():
    result = kc.solve(PATH, kc.Greedy())
    forms = [result, result.coloring, result.coloring.to_dict(), [0, 1, 0, 1], list("xyxy")]
    (first, second, third, fourth), *others = [fills(drawn(PATH, form)) for form in forms]
    assert first == third != second == fourth
    assert others == [[first, second] * 2] * 4


def test_a_partial_coloring_keeps_its_hues_and_shows_its_conflicts():
    places = {"a": (0, 0), "b": (1, 0), "c": (2, 1), "d": (3, 0)}
    ax = drawn(PATH, {"b": 2, "c": 2, "d": None}, pos=places)
    third = fills(drawn(PATH, [0, 1, 2, 3]))[2]
    assert fills(ax) == ["#ffffff", third, third, "#ffffff"]
    assert [edge.tolist() for edge in ax.collections[1].get_segments()] == [[[1, 0], [2, 1]]]


def test_classes_are_numbered_once_hues_repeat():
    ten, eleven = (nx.complete_graph("abcdefghijk"[:n]) for n in (10, 11))
    ax = drawn(ten, range(10))
    assert (len(set(fills(ax))), texts(ax)) == (10, list(ten))
    assert set(texts(drawn(eleven, range(11)))) == {*eleven, *map(str, range(11))}


def test_labels_are_not_taken_for_mathtext():
    assert texts(drawn(nx.path_graph([r"$\no$", (1, 2)]))) == [r"\$\no\$", "(1, 2)"]


@pytest.mark.parametrize(("seed", "inches"), [(1, (6.4, 4.8)), (2, (3.4, 3.4)), (3, (9, 3))])
def test_long_names_cover_nothing_at_the_size_that_a_figure_ends_up_with(seed, inches):
    pos = nx.spring_layout(courses(seed), seed=1) if seed == 1 else None
    ax = drawn(courses(seed), pos=pos)
    ax.figure.set_size_inches(inches)
    ax.figure.draw_without_rendering()
    assert_readable(*boxes_in(ax))


@pytest.mark.parametrize("n", [0, 1, 2, 12, 70, 1200])
def test_the_layout_is_repeatable_and_keeps_vertices_apart(n):
    graph = kc.generators.gnp(n, min(1, 2 / max(n, 1)), seed=1)
    first, second = (drawn(graph).collections[-1].get_offsets() for _ in range(2))
    assert np.array_equal(first, second)
    assert len(np.unique(first.round(3), axis=0)) == n


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coloring": {"z": 1}}, "'z' has a color"),
        ({"coloring": [0]}, "4 vertices, the coloring 1"),
        ({"pos": {"a": (0, 0)}}, "no position for vertex 'b'"),
        ({"pos": [(0, 0)]}, "each of the 4 vertices"),
    ],
)
def test_bad_input_is_refused_with_its_cause(options, message):
    with pytest.raises(ValueError, match=message):
        drawn(PATH, **options)


@pytest.mark.parametrize("draw", [kc.plot.draw, kc.plot.draw_classes])
def test_a_list_of_colors_that_could_go_by_label_is_refused(draw, ax):
    path = kc.Graph.from_edges([(0, 1), (1, 2)], labels=[2, 0, 1])
    with pytest.raises(ValueError, match="could go by label"):
        draw(path, [0, 1, 1], ax=ax)
    for coloring in (kc.ByNumber([0, 1, 0]), {2: 0, 0: 1, 1: 0}, kc.solve(path, "greedy")):
        first, middle, last = draw(path, coloring, ax=ax).collections[-1].get_facecolor().tolist()
        assert first == last != middle


def test_a_problem_is_drawn_with_the_gaps_in_its_colors(ax):
    class Span(kc.Problem):
        def cost(self, colors):
            return colors.max()

    problem = Span([("a", "b"), ("b", "c")])
    kc.plot.draw(problem, problem.verified([0, 14, 3]), labels=False, ax=ax)
    assert [text.get_text() for text in ax.texts] == ["0", "14", "3"]
