"""Each widget, operated with the mouse and the keyboard."""

import re

import pytest

from tests.long_names import BOXES, assert_readable

expect = pytest.importorskip("playwright.sync_api").expect

PLANTED = "kc.generators.equipartite(200, 0.5, 12, seed=1)"
MARKED_UP = """{"<b>x</b>": ["$a_$", "c"], "$a_$": ["c"], "c": ["d"]}"""


def press(view, name):
    view.get_by_role("button", name=name, exact=True).click()


def test_stepper(lab):
    view = lab.show(f"w = kc.widgets.stepper({MARKED_UP}, 'dsatur')\nw")
    count, why = view.locator(".kc-count"), view.locator(".kc-status")
    view.get_by_role("slider").fill("1")
    expect(count).to_contain_text("step 1 of")
    press(view, "Back")
    press(view, "Next")
    lab.page.keyboard.press("ArrowRight")
    expect(count).to_contain_text("step 2 of 4")
    assert lab.value("w.result.colors") == {"c": 0, "<b>x</b>": 1}
    expect(why).to_contain_text("<b>x</b>")
    expect(view.locator(".kc-current")).to_have_attribute("data-color", "1")
    expect(view.locator("[data-state=saturation] .kc-chip")).to_have_text(["$a_$", "d"])
    expect(view.locator(".kc-vertex .kc-tag")).to_have_text(["", "2", "", "1"])
    expect(view.locator(".kc-line")).to_contain_text("yield Step(")
    expect(view.locator(".kc-line")).to_be_in_viewport()

    press(view, "Back")
    expect(view.locator(".kc-vertex[data-color='-1']")).to_have_count(3)
    view.get_by_label("speed").select_option("10")
    press(view, "Play")
    expect(count).to_have_text("step 4 of 4")
    view.get_by_role("slider").click(position={"x": 2, "y": 8})
    expect(view.locator(".kc-vertex[data-color='-1']")).to_have_count(4)
    for key, step in (("ArrowRight", 1), ("ArrowUp", 2), ("ArrowDown", 1)):
        lab.page.keyboard.press(key)
        expect(count).to_have_text(f"step {step} of 4")


@pytest.mark.parametrize("name", ["tabucol", "impasse"])
def test_a_local_search_says_that_it_gave_up(lab, name):
    view = lab.show(f"kc.widgets.stepper(nx.complete_graph(4), '{name}', k=3)")
    press(view, "End")
    expect(view.locator(".kc-status")).to_contain_text("gives up")


@pytest.mark.parametrize("call", ["stepper(courses(), 'dsatur')", "color_it(courses())"])
def test_long_names_can_be_read(lab, call):
    view = lab.show(f"from tests.long_names import courses\nkc.widgets.{call}")
    assert_readable(*view.locator(".kc-drawing svg").evaluate(BOXES))
    assert view.locator(".kc-label").first.bounding_box()["height"] >= 12


def test_color_it(lab):
    view = lab.show(f"w = kc.widgets.color_it({MARKED_UP})\nw")
    status = view.locator(".kc-status")

    def paint(color, *labels):
        press(view, f"color {color}")
        for label in labels:
            view.get_by_role("button", name=f"vertex {label}").locator(".kc-disk").click()

    expect(view.locator(".kc-label")).to_have_text(["<b>x</b>", "$a_$", "c", "d"])
    paint(0, "<b>x</b>", "$a_$", "d")
    expect(view.locator(".kc-conflict")).to_have_count(1)
    paint(1, "$a_$")
    expect(view.locator(".kc-conflict")).to_have_count(0)
    paint(2, "c")
    expect(status).to_contain_text("a tie with DSATUR")
    assert lab.value("w.result.to_dict()") == {"<b>x</b>": 0, "$a_$": 1, "c": 2, "d": 0}
    press(view, "Undo")
    expect(status).to_contain_text("1 vertex to go")
    press(view, "Can DSATUR be beaten?")
    expect(view.locator(".kc-verdict")).to_contain_text("No")


def test_a_slider_steers_the_running_search_in_the_notebook(lab):
    lab.open("03-iterated-greedy.ipynb")
    view = lab.run_to("mix")
    status = view.locator(".kc-status")

    # At this speed the search goes on for minutes, however slow the test is.
    view.get_by_label("speed").select_option("10")
    view.get_by_label("reverse").fill("0")
    view.get_by_label("random").fill("0")
    view.get_by_role("button", name="Run", exact=True).click()
    expect(status).to_have_text(re.compile(r"Running: \d+ colors after \d\d+ iterations"))
    expect(view.locator("[data-gains=reverse]")).to_have_text("0")
    expect(view.locator(".kc-mark")).to_have_count(0)

    view.get_by_label("reverse").click()
    expect(view.locator(".kc-mark")).to_have_count(1)
    expect(view.locator("[data-gains=reverse]")).not_to_have_text("0")
    expect(status).to_contain_text("Running")
    weight = view.get_by_label("reverse").input_value()
    expect(view.locator("pre")).to_contain_text(f"set(mix={{'largest': 50, 'reverse': {weight}}})")

    view.get_by_role("button", name="Pause").click()
    expect(status).to_contain_text("Paused")

    slider, box = view.get_by_label("largest"), view.locator("[type=text][title=largest]")
    slider.click()
    weight = int(slider.input_value())
    for key, step in (("ArrowRight", 1), ("ArrowUp", 1), ("ArrowLeft", -1), ("ArrowDown", -1)):
        lab.page.keyboard.press(key)
        expect(box).to_have_value(str(weight := weight + step))
    box.fill("12.5")
    lab.page.keyboard.press("Enter")
    view.get_by_role("button", name="Step").click()
    expect(view.locator("pre")).to_contain_text("set(mix={'largest': 12.5,")


def test_step_reset_and_taking_the_run_away(lab):
    lab.run_cell(2, "graph = kc.generators.equipartite(200, 0.5, 12, seed=1).renamed('mine')")
    view = lab.show("w = kc.widgets.mix(graph)\nw")
    status = view.locator(".kc-status")
    view.get_by_label("seed").fill("5")
    view.get_by_role("button", name="Step").click()
    expect(status).to_contain_text("after 1 iteration.")
    expect(view.locator(".kc-story")).to_contain_text("each vertex drops")
    view.get_by_role("button", name="Reset").click()
    view.get_by_label("speed").select_option("full")
    view.get_by_role("button", name="Run", exact=True).click()
    expect(status).to_contain_text("Reached the target: 12 colors")
    expect(view.locator(".kc-chart .kc-curve")).to_have_count(2)

    view.get_by_text("Code that replays the run").click()
    lab.run_cell(2, "graph = nx.petersen_graph()")
    expect(view.locator("pre")).to_contain_text("kc.Run(widget_graph_1,")
    pasted = lab.run_cell(2, view.locator("pre").inner_text())
    expect(pasted.locator(".jp-OutputArea")).to_contain_text("12 colors")
    assert lab.value("(result.seed, result.coloring == w.result.coloring)") == (5, True)
    expect(lab.run_cell(2, "w.figure").locator("img")).to_be_visible()
    view.get_by_label("log scale").uncheck()
    # VS Code listens on the page for a click on a link.
    lab.page.evaluate("document.body.addEventListener('click', (e) => window.link = e.target)")
    with lab.page.expect_download() as download:
        view.get_by_role("button", name="PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert lab.page.evaluate("link.download") == "mix.pdf"
    assert lab.value("w.figure.axes[0].get_xscale()") == "linear"


def test_mix_map(lab):
    view = lab.show(f"w = kc.widgets.mix_map({PLANTED}, seed=1, runs=1)\nw")
    beside = view.locator("xpath=ancestor::*[contains(@class, 'widget-box')]").locator(".kc-mix")
    expect(view.locator("[data-state=waiting]")).to_have_count(105)
    press(view, "Run")
    expect(view.locator("[data-state=waiting]")).to_have_count(0)
    expect(view.locator(".kc-scale")).to_contain_text("iterations (median)")
    expect(view.get_by_label("65:0:0")).to_have_attribute("data-state", "missed")

    press(view, "20:70:40")
    expect(beside.get_by_label("reverse")).to_have_value("70")
    needed = re.search(r"needs (\d+) iterations", view.locator(".kc-detail").inner_text())[1]
    beside.get_by_label("speed").select_option("full")
    press(beside, "Run")
    expect(beside.locator(".kc-status")).to_contain_text(f"12 colors after {needed} iterations")
    lab.run_cell(2, "graph = nx.petersen_graph()\n" + beside.locator("pre").text_content())
    assert lab.value("(result.k, result.iterations)") == (12, int(needed))


def test_amplification(lab):
    view = lab.show(f"w = kc.widgets.amplification({PLANTED}, seed=1, speed='full')\nw")
    caption, matrix = view.locator(".kc-caption"), view.locator(".kc-matrix")
    expect(view.locator(".kc-grid")).to_have_count(0)  # There are no colors to scale yet.
    press(view, "Run")
    expect(caption).to_contain_text("100% of the vertices")
    expect(matrix).to_contain_text("12 classes found")
    expect(view.locator(".kc-status")).to_contain_text("Reached")
    falls = lab.value("sorted(set(w.result.trace.k.tolist()), reverse=True)")
    view.get_by_label("look back").click()
    lab.page.keyboard.press("Home")
    expect(caption).to_contain_text("At iteration 0,")
    for k in falls:
        expect(matrix).to_contain_text(f"{k} classes found")
        lab.page.keyboard.press("ArrowRight")


def test_race(lab):
    field = "{'<b>x</b>': 'dsatur', '$a_$': kc.IteratedGreedy()}"
    view = lab.show(f"w = kc.widgets.race({PLANTED}, {field}, seed=1, seconds=60)\nw")
    row = view.get_by_role("group", name="$a_$")
    press(row, "Settings")
    row.get_by_label("kempe_every").fill("often")
    lab.page.keyboard.press("Enter")
    expect(view.get_by_role("alert")).to_contain_text("kempe_every must be a")
    expect(row.get_by_label("kempe_every")).to_have_value("0")

    row.get_by_label("mix").fill("reverse: 2, random: 1")
    lab.page.keyboard.press("Enter")
    view.get_by_label("add an algorithm").select_option("greedy")
    press(view, "Run")
    expect(view.locator(".kc-status")).to_have_text("Finished: $a_$ wins, with 12 colors.")
    expect(view.get_by_role("alert", include_hidden=True)).to_be_empty()
    assert lab.value("dict(w.result.algorithm.mix)") == {"reverse": 2, "random": 1}
    press(view.get_by_role("group", name="greedy"), "Remove")
    expect(view.locator(".kc-entrant .kc-name[title]")).to_have_text(["<b>x</b>", "$a_$"])


def test_ridge(lab):
    view = lab.show("w = kc.widgets.ridge(seed=1, stall=2000)\nw")
    view.get_by_label("k", exact=True).fill("30")
    press(view, "Run")
    expect(view.locator(".kc-status")).to_contain_text("Gave up")
    expect(view.locator(".kc-missed")).to_have_count(1)

    here = view.locator(".kc-map .kc-chosen").bounding_box()
    lab.page.mouse.click(here["x"] - 70, here["y"] - 30)
    expect(view.locator(".kc-detail")).to_contain_text("left of the ridge")
    press(view, "Run")
    expect(view.locator(".kc-found")).to_have_count(1)
    p, k = (view.get_by_label(name, exact=True).input_value() for name in "pk")
    assert float(p) > 0.6 and int(k) < 20
    assert lab.value("w.result.graph.name") == f"equipartite(300, {p}, {k}, seed=1)"
