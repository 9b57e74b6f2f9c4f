import re

import pytest

expect = pytest.importorskip("playwright.sync_api").expect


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
