"""What holds for every widget."""

import inspect
import json
import pickle
import pydoc
import re
import subprocess
import sys
import threading

import networkx as nx
import pytest
from matplotlib.figure import Figure

import kcolorlab as kc
from kcolorlab.algorithms.parts.reorderings import REORDERINGS

MARKUP = ["<b>x</b>", "$a_$"]
ARGUMENTS = {"stepper": ["greedy"], "race": [dict.fromkeys(MARKUP, "iterated-greedy")]}
OPTIONS = {"race": {"seconds": 0.05}, "mix_map": {"runs": 1}}
WIDGETS = pytest.mark.parametrize("name", kc.widgets.__all__)
# Each of these would go on for minutes.
ENDLESS = {
    "mix": {"target": 2},
    "amplification": {"mix": {"largest": 1}},
    "mix_map": {"target": 2, "iterations": 10**9},
    "race": {"algorithms": "iterated-greedy", "target": 2, "seconds": 600},
    "ridge": {"speed": 1},
}


def threads():
    return [thread for thread in threading.enumerate() if thread.name == "kcolorlab-widget"]


@pytest.fixture
def small(make):
    edges = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
    labels = [*MARKUP, ("a", 1), 2.5, "e"]
    graph = kc.Graph.from_edges(edges, labels=labels, name="$n_$", hidden=[0, 1, 0, 1, 2])
    return lambda name: make(name, graph, *ARGUMENTS.get(name, []), **OPTIONS.get(name, {}))


@WIDGETS
def test_nothing_starts_until_asked(small, name):
    widget = small(name)
    assert not threads()
    assert widget.result is None
    assert isinstance(widget.figure, Figure)
    assert repr(widget) == f"<{name} widget: $n_$: 5 vertices, 5 edges, a hidden 3-coloring>"
    bundle = widget._repr_mimebundle_()
    assert (bundle[0] if isinstance(bundle, tuple) else bundle)["text/plain"] == repr(widget)


@WIDGETS
def test_the_result_and_the_figure_outlast_the_widget(small, name):
    widget = small(name)
    if name == "color_it":
        for vertex, color in zip([*MARKUP, ("a", 1), 2.5, "e"], [0, 1, 0, 1, 2], strict=True):
            widget.paint(vertex, color)
    elif name == "stepper":
        widget.go_to(5)
    else:
        if name == "ridge":
            widget.choose(k=3)
        widget.run()
        widget.wait()
    widget.close()
    assert (widget.result["k"].max() if name == "mix_map" else widget.result.k) == 3
    # Drawing would fail if a label were read as mathtext.
    assert pickle.loads(pickle.dumps(widget.figure))._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(RuntimeError, match="closed"):
        widget.pause()


@pytest.mark.parametrize("name", ENDLESS)
def test_closing_ends_the_thread(make, planted, name):
    widget = make(name, planted, seed=1, **ENDLESS[name])
    widget.run()
    assert not widget.wait(0.1)
    (thread,) = threads()
    widget.close()
    thread.join(120)
    assert not thread.is_alive()


@pytest.mark.parametrize("name", ["mix", "mix_map", "race", "ridge"])
@pytest.mark.parametrize("graph", [nx.empty_graph(0), nx.empty_graph(3), {"a": ["b"]}])
def test_graphs_with_nothing_to_search(make, name, graph):
    widget = make(name, graph, *ARGUMENTS.get(name, []), **OPTIONS.get(name, {}))
    widget.run()
    assert widget.wait(120)
    assert widget.result is not None
    assert widget.figure.axes


@WIDGETS
def test_a_file_name_is_no_graph(name):
    with pytest.raises(TypeError, match=r"kc\.read opens a file"):
        getattr(kc.widgets, name)("school1.col", *ARGUMENTS.get(name, []))


def test_a_view_can_call_actions_only(make, press, planted):
    widget = make("mix", planted)
    assert press(widget, "close")["error"] == "ValueError: this widget has no action 'close'"
    frame = press(widget, "_step")
    assert frame["started"] and frame["error"] == ""


def test_a_search_left_alone_pauses(make, planted, monkeypatch):
    monkeypatch.setattr("kcolorlab.widgets.search._UNATTENDED_MINUTES", 0)
    widget = make("mix", planted, target=2)
    widget.run()
    assert widget.wait(120)
    assert json.loads(widget._frame)["status"].startswith("Paused after 0 minutes")


@pytest.mark.parametrize("name", ENDLESS)
def test_a_search_sends_nothing_itself_and_stops_when_no_view_asks(
    make, planted, name, monkeypatch
):
    monkeypatch.setattr("kcolorlab.widgets.widget._UNWATCHED_SECONDS", 0.3)
    senders = set()
    monkeypatch.setattr(
        "ipywidgets.Widget._send", lambda *_, **__: senders.add(threading.current_thread())
    )
    widget = make(name, planted, seed=1, **ENDLESS[name])
    actions = [("_choose", [0])] * (name == "mix_map") + [("_save_figure", ["pdf"]), ("run", [])]
    for action, args in actions:
        widget._receive(widget, {"view": "a", "number": 1, "action": action, "args": args}, [])
    assert widget.wait(120)
    assert senders == {threading.current_thread()}


@pytest.mark.parametrize("name", ["mix", "amplification", "ridge", "race"])
def test_the_figure_is_the_chart_on_show_however_long_its_legend(make, press, planted, name):
    if name == "race":
        widget = make(name, planted, {f"greedy {i} " * i: "greedy" for i in range(1, 25)})
        press(widget, "run")
    else:
        widget = make(name, planted, seed=1)
        for weight in range(1, 13):
            widget.reset()
            for change in range(3):
                if name == "mix":
                    widget.set_mix(dict.fromkeys(REORDERINGS, weight + change))
                widget.step()
    for log, scale in ((True, "symlog"), (False, "linear")):
        press(widget, "_set_look", {"log": log})
        figure = widget.figure
        figure.draw_without_rendering()
        (ax,) = (ax for ax in figure.axes if ax.get_ylabel() == "colors")
        assert ax.get_xscale() == scale
        assert [text.get_text() for text in ax.texts] == ["target: 12"]
        assert ax.bbox.width > 3.5 * figure.dpi and ax.bbox.height > 2.7 * figure.dpi
        legend = ax.get_legend().get_window_extent()
        assert legend.y0 >= 0 and legend.y1 <= ax.xaxis.label.get_window_extent().y0
        assert legend.x0 >= 0 and legend.x1 <= figure.bbox.x1


def test_figures_need_no_pyplot():
    script = """
import sys, kcolorlab as kc
widget = kc.widgets.stepper({"a": ["b"]}, "greedy")
widget.go_to(2)
widget.figure._repr_png_()
sys.exit("matplotlib.pyplot" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_help_shows_each_call_with_its_arguments():
    for name in kc.widgets.__all__:
        shown = pydoc.plain(pydoc.render_doc(getattr(kc.widgets, name)))
        assert f"\n{name}(graph" in re.sub(r"\(\s+", "(", shown) and "graph: a" in shown
    assert inspect.signature(kc.widgets.race).parameters["seconds"].default == 3
