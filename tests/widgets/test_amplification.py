import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.widgets.amplification_widget import matched_overlap


def test_the_hidden_coloring_takes_over_the_diagonal(make, press, planted):
    widget = make("amplification", planted, seed=1)
    end = press(widget, "_step", 10_000)["matrix"]
    assert (end["k"], end["onDiagonal"]) == (12, 1)
    expected = kc.solve(planted, kc.IteratedGreedy(), target=12, seed=1)
    assert widget.result.iterations == expected.iterations
    assert np.array_equal(widget.figure.axes[0].images[0].get_array(), np.eye(12))

    start = press(widget, "_look_back", 0)["matrix"]
    assert (start["iteration"], start["k"]) == (0, expected.trace["k"].iloc[0])
    assert sum(start["cells"][2::3]) == planted.n
    assert start["onDiagonal"] < 0.6


def test_at_full_speed_each_fall_can_be_looked_at(make, press, planted):
    widget = make("amplification", planted, seed=1, speed="full")
    drops = range(press(widget, "run")["matrix"]["drops"])
    moments = [press(widget, "_look_back", drop)["matrix"] for drop in drops]
    falls = widget.result.trace.drop_duplicates("k")[["iteration", "k"]].to_numpy().tolist()
    assert [[moment["iteration"], moment["k"]] for moment in moments] == falls and len(falls) > 5


def test_classes_are_matched_for_the_most_on_the_diagonal():
    graph = kc.Graph.from_edges([], n=7)
    hidden = kc.Coloring(graph, [0, 0, 0, 0, 0, 1, 1])
    found = kc.Coloring(graph, [0, 0, 0, 1, 1, 0, 0])
    assert matched_overlap(hidden, found).tolist() == [[2, 3], [0, 2]]
    assert matched_overlap(hidden, kc.Coloring(graph, [0] * 7)).tolist() == [[5, 0], [2, 0]]


def test_a_graph_of_one_s_own_needs_a_coloring_to_compare_with(make, press, planted):
    graph = planted.to_networkx()
    with pytest.raises(ValueError, match="pass a coloring as hidden="):
        kc.widgets.amplification(graph)
    widget = make("amplification", graph, hidden=planted.hidden.to_dict(), seed=1)
    assert press(widget, "_step", 10_000)["matrix"]["onDiagonal"] == 1
