"""The picture of a pass: what a run tells of it, and the animation of a real run."""

import base64
import gzip
import json
import re

import networkx as nx
import pytest
from PIL import Image, ImageColor, ImageSequence

import kcolorlab as kc

PLANTED = kc.generators.equipartite(120, 0.5, 8, seed=1)


def lightest(classes):
    return classes.sizes


def passes_on_page(path):
    packed = re.search(r'id="saved"[^>]*>([^<]*)', path.read_text("utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))["steps"]


@pytest.mark.parametrize("graph", [PLANTED, kc.generators.gnp(3000, 0.001, seed=1)])
@pytest.mark.parametrize("mix", ["tuned", {lightest: 1, "largest+random": 1}])
def test_the_last_pass_is_greedy_in_an_order_that_keeps_the_classes_together(graph, mix):
    run = kc.Run(graph, kc.IteratedGreedy(mix=mix), seed=1)
    run.step(0)
    assert run.last_pass == {"iteration": 0, "after": run.current.colors.tolist()}
    for _ in range(6):
        before, uses = run.current.colors.tolist(), run.details["uses"]
        run.step()
        told = run.last_pass
        assert (told["before"], told["after"]) == (before, run.current.colors.tolist())
        assert run.details["uses"][told["reordering"]] == uses[told["reordering"]] + 1
        columns = [before[vertex] for vertex in told["order"]]
        assert columns == sorted(columns, key=list(dict.fromkeys(columns)).index)
        greedy = nx.greedy_color(graph.to_networkx(), lambda *_, told=told: told["order"])
        assert told["first_fit"] and told["after"] == [greedy[v] for v in range(graph.n)]


def test_a_pass_that_is_more_than_first_fit_says_so():
    run = kc.Run(PLANTED, kc.IteratedGreedy(kempe_every=1), seed=1)
    run.step(3)
    assert run.last_pass["first_fit"] is False


def test_a_problem_s_own_order_of_the_classes_is_not_put_down_to_the_mix(tmp_path):
    problem = kc.problems.Weighted(PLANTED, {v: 1 + v % 7 for v in range(PLANTED.n)})
    options = {"seed": 1, "iterations": 6, "progress": False}
    path = kc.course.animate(
        problem, kc.IteratedGreedy(mix="random"), tmp_path / "a.html", **options
    )
    assert {each["reordering"] for each in passes_on_page(path)[1:]} == {"random", "class_keys"}


@pytest.mark.parametrize("algorithm", [kc.IteratedGreedy(), kc.TabuCol(), kc.DSatur()])
def test_a_page_has_each_gain_of_the_run_that_solve_makes(tmp_path, algorithm):
    limits = {"seed": 2, "target": 8, "iterations": 20_000}
    result = kc.solve(PLANTED, algorithm, **limits)
    passes = passes_on_page(kc.course.animate(PLANTED, algorithm, tmp_path / "run.html", **limits))
    assert passes[-1]["after"] == result.coloring.colors.tolist()
    assert {max(each["after"]) + 1 for each in passes} >= {event.k for event in result.events}


def test_a_gif_plays_a_pass_and_ends_on_the_color_that_it_saved(tmp_path):
    graph = kc.Graph.from_edges([(0, 2), (2, 3), (3, 1)], labels=["$a_$", "{k}", "c", "d"])
    start = {"$a_$": 0, "{k}": 0, "c": 1, "d": 2}
    algorithm = kc.IteratedGreedy(mix="reverse")
    path = kc.course.animate(graph, algorithm, tmp_path / "run.gif", initial=start, iterations=1)
    with Image.open(path) as gif:
        trays = [frame.convert("RGB").getpixel((640, 400)) for frame in ImageSequence.Iterator(gif)]
    saved = ImageColor.getrgb("white")
    is_saved = [tray == pytest.approx(saved, abs=6) for tray in trays]
    assert len(trays) > 20 and is_saved == [False] * (len(trays) - 1) + [True]


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.empty_graph(70), nx.complete_graph(3)])
def test_graphs_with_nothing_to_gain(tmp_path, graph):
    path = kc.course.animate(graph, kc.IteratedGreedy(), tmp_path / "run.gif", iterations=0)
    assert path.stat().st_size > 1000


def test_too_much_to_draw_is_refused(tmp_path):
    with pytest.raises(ValueError, match="vertices in a picture of columns"):
        kc.course.animate(nx.empty_graph(5001), kc.IteratedGreedy(), tmp_path / "run.gif")
    with pytest.raises(ValueError, match="limit="):
        kc.course.animate(PLANTED, kc.IteratedGreedy(), tmp_path / "run.gif", seed=1, limit=2)
