import networkx as nx
import pytest

import kcolorlab as kc

# DSATUR takes 4 colors here, and 3 are enough.
FOOLS_DSATUR = next(
    graph
    for graph in (nx.gnm_random_graph(9, 16, seed=seed) for seed in range(10_000))
    if kc.textbook.last(kc.textbook.dsatur(graph)).k == 4
    and kc.textbook.last(kc.textbook.backtracking_dsatur(graph)).k == 3
)


def test_there_is_a_result_only_for_a_proper_coloring(make, press):
    widget = make("color_it", {"a": ["b"], "b": ["c"]})
    press(widget, "_click", 0, 0)
    press(widget, "_click", 1, 0)
    assert widget.result is None
    press(widget, "_click", 2, 0)
    assert widget.result is None
    press(widget, "_click", 1, 1)
    assert widget.result.to_dict() == {"a": 0, "b": 1, "c": 0}


def test_a_second_click_erases_and_undo_goes_back_through_a_clear(make, press):
    widget = make("color_it", nx.path_graph(2))
    press(widget, "_click", 0, 1)
    assert press(widget, "_click", 0, 1)["colors"] == [-1, -1]
    assert press(widget, "_undo")["colors"] == [1, -1]
    widget.reset()
    assert press(widget, "_undo")["colors"] == [1, -1]


def test_dsatur_can_be_beaten_just_where_the_widget_says_so(make, press):
    assert press(make("color_it", nx.petersen_graph()), "_ask")["verdict"].startswith("No")
    widget = make("color_it", FOOLS_DSATUR)
    assert press(widget, "_ask")["verdict"] == "Yes: it can be done with 3 colors."


def test_the_figure_shows_dsatur_s_coloring_while_the_view_does(make, press):
    widget = make("color_it", nx.complete_graph(3))
    for peeking, hues in ((True, 3), (False, 1)):
        press(widget, "_set_look", {"peeking": peeking})
        assert len(set(map(tuple, widget.figure.axes[0].collections[1].get_facecolors()))) == hues


def test_bad_paint_is_named(make):
    widget = make("color_it", nx.path_graph(3))
    with pytest.raises(ValueError, match="'z' is not a vertex"):
        widget.paint("z", 0)
    with pytest.raises(TypeError, match=r"color must be a .*number from 0 to 2"):
        widget.paint(0, "red")
