import pytest

import kcolorlab as kc
from kcolorlab.experiments import papers
from kcolorlab.widgets.ridge_widget import FAMILIES


def test_runs_are_marked_on_the_map_of_their_size(make, press):
    widget = make("ridge", seed=1, stall=2000)
    for k, outlook in ((12, "left of the ridge"), (30, "on the ridge"), (50, "right of the ridge")):
        widget.choose(k=k)
        frame = press(widget, "run")
        assert outlook in frame["outlook"]
    assert frame["marks"] == [[12, 0.5, True], [30, 0.5, False], [50, 0.5, True]]
    assert widget.result.graph == kc.generators.equipartite(300, 0.5, 50, seed=1)
    assert press(widget, "_forget")["marks"] == frame["marks"]
    assert press(widget, "_choose", {"n": 100})["marks"] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_makes_its_own_graph(make, family):
    widget = make("ridge", seed=1)
    widget.choose(family=family, n=60, p=0.4, k=5)
    widget.step()
    assert widget.result.graph.name.startswith(f"{family.replace('-', '_')}(60, 0.4, 5")


def test_a_graph_of_one_s_own_is_placed_by_its_edges(make, press):
    graph = kc.generators.equipartite(200, 0.6, 4, seed=1)
    widget = make("ridge", graph)
    place = press(widget, "run")["place"]
    assert place == {"family": "your graph", "n": 200, "p": pytest.approx(0.6, abs=0.02), "k": 4}
    assert widget.result.graph is graph
    with pytest.raises(ValueError, match="those of your graph"):
        widget.choose(p=0.1)


def test_nothing_is_promised_for_a_graph_without_a_hidden_coloring(make, press):
    frame = press(make("ridge", kc.generators.gnp(34, 0.5, seed=1)), "pause")
    assert "there may be none" in frame["outlook"]
    assert frame["boundary"] == sorted(frame["boundary"])


def test_a_place_off_the_map_is_refused(make):
    with pytest.raises(ValueError, match="k must be a whole number from 1 to 300"):
        make("ridge").choose(k=301)


def test_measured_misses_are_shown_for_their_size_only(make, press):
    missed = papers.recorded("culberson-figure-10").data.query("missed > 0")
    widget = make("ridge")
    shown = {(k, p): share for k, p, share in press(widget, "pause")["measured"]}
    assert shown == {(row.k, row.p): row.missed / row.graphs for row in missed.itertuples()}
    assert len(widget.figure.axes[0].patches) == len(missed) > 0
    assert press(widget, "_choose", {"n": 301})["measured"] == []
