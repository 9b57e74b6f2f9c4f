"""Source, tables, pictures and animations."""

import importlib.util
import inspect
import itertools
import re
import shutil

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from PIL import Image, ImageColor

import kcolorlab as kc
from kcolorlab import course, textbook
from kcolorlab.plot.style import class_color
from kcolorlab.textbook.runs import ALGORITHMS
from tests.long_names import BOXES, assert_readable, boxes_in, courses
from tests.suited import suited_to

PATH = {"a": ["b"], "b": ["c"]}


def test_source_is_the_function_that_runs_and_cannot_leave_its_fence():
    def fenced():
        return "```"

    assert course.source(textbook.rlf).text == inspect.getsource(textbook.rlf).rstrip()
    assert course.source(fenced)._repr_markdown_().startswith("````python\ndef fenced")
    with pytest.raises(TypeError, match="builtin_function"):
        course.source(len)


def test_a_table_has_a_column_for_each_saturation():
    table = course.step_table(PATH, textbook.dsatur, why=True)
    assert table["saturation"].to_numpy().tolist() == [[0, 0, 0], [1, "", 1], ["", "", 1]]
    assert table["color"].tolist() == [0, 1, 1] and table["why"][1].startswith("b is next")


@pytest.mark.parametrize("name", ALGORITHMS)
def test_each_algorithm_gives_a_row_for_each_step(name, awkward):
    graph = suited_to(name, awkward)
    steps = list(getattr(textbook, name)(graph))
    assert course.step_table(graph, name)["k"].tolist() == [step.k for step in steps]


def test_tikz_and_tables_compile_with_labels_as_typed(awkward, typeset):
    conflicting = dict.fromkeys(list(awkward)[:2], 0)
    picture = course.tikz(awkward, conflicting)
    assert (picture.count(r"\draw[conflict]"), picture.count(r"\draw[edge]")) == (1, 9)
    table = kc.plot.latex(course.step_table(awkward, "greedy"))
    many = course.tikz(nx.complete_graph(12), list(range(12)))
    in_picture, in_table, _ = typeset("\\newpage\n\\noindent".join([picture, table, many]))
    for label in ("<b>x</b>", "50% & #1", r"\undefined{"):
        assert label in in_picture and label in in_table


def test_a_filmstrip_shows_the_steps_asked_for(awkward):
    for frames, shown in ((3, [1, 4, 6]), (1, [6]), (50, range(1, 7)), ([2, 5], [2, 5])):
        figure = course.filmstrip(awkward, "greedy", frames=frames)
        figure.canvas.draw()
        captions = [ax.texts[-1].get_text() for ax in figure.axes]
        plt.close(figure)
        assert [int(re.match(r"Step (\d+)\n", text)[1]) for text in captions] == list(shown)


def test_a_gif_has_a_frame_for_each_step_and_fills_with_color(tmp_path, awkward):
    path = course.animate(awkward, "greedy", tmp_path / "run.gif", seconds_per_step=0.5)
    with Image.open(path) as gif:
        assert (gif.n_frames, gif.info["duration"]) == (6, 500)
        last_color, areas = ImageColor.getrgb(class_color(3)), []
        for frame in (4, 5):
            gif.seek(frame)
            pixels = gif.convert("RGB").getcolors()
            areas.append(sum(n for n, rgb in pixels if max(map(_gap, rgb, last_color)) < 12))
    assert areas[1] > areas[0] + 200


def _gap(a, b):
    return abs(a - b)


def test_the_page_steps_and_plays_offline_with_labels_as_typed(tmp_path, awkward, missing):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None or importlib.util.find_spec("playwright") is None:
        missing("this test needs Playwright, and chromium on PATH")
    playwright = importlib.import_module("playwright.sync_api")
    path = course.animate(awkward, "dsatur", tmp_path / "run.html", seconds_per_step=0.02)
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=browser).new_page(offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        expect, count = playwright.expect, page.locator(".kc-count")
        uncolored = page.locator(".kc-vertex[data-color='-1']")
        expect(page.locator(".kc-label")).to_have_text(list(map(str, awkward)))
        expect(page.locator(".kc-status")).to_contain_text("<b>x</b> is next")
        expect(page.locator("option:checked")).to_have_text("50 a second")
        page.keyboard.press("ArrowRight")
        page.keyboard.press("PageDown")
        expect(uncolored).to_have_count(3)
        page.get_by_role("button", name="Back").click()
        expect(count).to_have_text("step 2 of 6")
        page.get_by_role("button", name="Play").click()
        expect(count).to_have_text("step 6 of 6", timeout=60_000)
        expect(uncolored).to_have_count(0)
        assert requests == [path.as_uri()]
        page.goto(course.animate(courses(), "dsatur", tmp_path / "names.html").as_uri())
        assert_readable(*page.locator(".kc-drawing svg").evaluate(BOXES))
        steps = [
            textbook.Step(
                {}, "", edge_colors={("b", "a"): 1}, marked=[("c", "b")], removed=[("a", "b")]
            )
        ]
        page.goto(course.animate(PATH, steps, tmp_path / "edges.html").as_uri())
        expect(page.locator(".kc-paint path")).to_have_attribute("stroke", class_color(1))
        expect(page.locator(".kc-bands path, .kc-removed")).to_have_count(2)


@pytest.mark.parametrize(
    "algorithm, name, options, words",
    [
        ("dsatur", "run.mp4", {}, "must end in .gif or .html"),
        ("dsatur", "nowhere/run.gif", {}, "does not exist"),
        ("dsatr", "run.html", {}, "did you mean 'dsatur'"),
        (kc.DSatur, "run.html", {}, "expected a textbook algorithm"),
        (kc.DSatur(), "run.html", {"sed": 1}, "unexpected keyword argument 'sed'"),
        ([1], "run.html", {}, "must yield a kc.textbook.Step, not 1"),
        ([textbook.Step({"a": "red"}, "")], "run.html", {}, "whole numbers from 0"),
        ([textbook.Step({}, "", marked=[("a", "c")])], "run.html", {}, "no tuple of two neighbors"),
        ([textbook.Step({}, "", edge_colors={("a", "b"): -1})], "run.html", {}, "whole numbers"),
        ([], "run.html", {}, "no steps"),
        ([textbook.Step({"z": 0}, "")], "run.html", {}, "'z', which is not a vertex"),
        (itertools.repeat(textbook.Step({}, "")), "run.html", {}, "more than 500 steps"),
        ("dsatur", "run.html", {"seconds_per_step": 0}, "seconds_per_step"),
        ("dsatur", "run.html", {"pos": {"a": (0, 0)}}, "no position for vertex 'b'"),
    ],
)
def test_bad_input_is_named_and_leaves_the_old_file(tmp_path, algorithm, name, options, words):
    (old := tmp_path / "run.html").write_text("old")
    with pytest.raises((TypeError, ValueError, OSError), match=words):
        course.animate(PATH, algorithm, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "old"


def test_a_filmstrip_in_a_notebook_is_panels_that_wrap_with_their_reasons_as_text():
    steps = [textbook.Step({"a": 0}, '<b>"{one}"'), textbook.Step({"a": 0, "b": 1}, "two")]
    figure = course.filmstrip(PATH, steps)
    plt.close(figure)
    shown = figure._repr_html_()
    assert re.findall('alt="(.*?)"', shown) == ["&lt;b&gt;&quot;{one}&quot;", "two"]
    assert "flex-wrap:wrap" in shown and "<p>two</p>" in shown
    assert len(shown) < 20_000


def test_long_names_can_be_read_in_a_filmstrip():
    figure = course.filmstrip(courses(), "dsatur", frames=2)
    figure.canvas.draw()
    plt.close(figure)
    for ax in figure.axes:
        assert_readable(*boxes_in(ax))


def test_edges_are_drawn_in_their_colors_and_marked():
    steps = [textbook.Step({}, "", "b", edge_colors={("b", "a"): 1}, marked=[("c", "b")])]
    figure = course.filmstrip(PATH, steps, pos={"a": (0, 0), "b": (1, 0), "c": (2, 0)})
    plt.close(figure)
    *_, painted, bands = figure.axes[0].collections
    assert [segment[:, 0].tolist() for segment in painted.get_segments()] == [[0, 0.5]]
    assert [segment[:, 0].tolist() for segment in bands.get_segments()] == [[0.5, 1]]
    assert course.step_table(PATH, steps).to_dict("list") == {"vertex": ["b"], "k": [1]}
