"""How the widgets behave in a notebook: their threads, their size and their look."""

from urllib.parse import urljoin

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

ENDLESS = "kc.widgets.mix(kc.generators.gnp(1000, 0.5, seed=1), speed='full')"
EVERY_WIDGET = """
big = kc.generators.equipartite(1000, 0.5, 40, seed=1).renamed("<i>big</i> $a_$")
small = nx.petersen_graph()
every = [
    kc.widgets.mix(big),
    kc.widgets.mix_map(big),
    kc.widgets.amplification(big),
    kc.widgets.race(big),
    kc.widgets.ridge(big),
    kc.widgets.stepper(small, "rlf"),
    kc.widgets.color_it(small),
]
for each in every[0], every[2], every[4]:
    each.step(100)
every[5].go_to(2)
display(*every)
"""
# The lowest contrast, as WCAG defines it, of any text against the first background behind it.
LOWEST_CONTRAST = """(widget) => {
    const canvas = new OffscreenCanvas(1, 1).getContext("2d", {willReadFrequently: true});
    function luminance(...layers) {
        for (canvas.fillStyle of layers) canvas.fillRect(0, 0, 1, 1);
        const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map(
            (part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    }
    const behind = (node) => node ? [...behind(node.parentElement),
        getComputedStyle(node).backgroundColor] : [];
    let lowest = [Infinity, ""];
    for (const node of widget.querySelectorAll(":not(title, option, .kc-star)")) {
        const text = [...node.childNodes].map((child) => child.nodeValue ?? "").join("");
        if (!(text || node.matches("select, [type=text]")) || !node.checkVisibility()) continue;
        const style = getComputedStyle(node);
        const disk = node.previousSibling?.matches?.(".kc-disk") ? [node.previousSibling] : [];
        const paper = [...behind(node), ...disk.map((each) => getComputedStyle(each).fill)];
        const ink = node instanceof SVGElement ? style.fill : style.color;
        const ratio = luminance(...paper, ink) / luminance(...paper);
        if (Math.max(ratio, 1 / ratio) < lowest[0]) lowest = [Math.max(ratio, 1 / ratio), text];
    }
    return lowest;
}"""


def start(view):
    view.get_by_role("button", name="Run", exact=True).click()
    expect(view.locator(".kc-status")).to_contain_text("Running")


def test_running_the_cell_again_ends_the_thread(lab):
    lab.run_cell(1, f"made = globals().get('made', []) + [{ENDLESS}]")
    start(lab.show("made[-1]", 2))
    assert lab.value("widget_threads()") == 1
    lab.run_cell(1)
    lab.until("widget_threads() == 0")
    assert lab.value("[widget.comm is None for widget in made]") == [True, False]
    assert lab.value("made[0].result.iterations") > 0


def test_a_search_stops_when_its_view_goes_or_it_is_closed(lab):
    lab.run_cell(1, f"w = {ENDLESS}")
    start(lab.show("w", 2))
    lab.run_cell(2, "pass")
    lab.until("widget_threads() == 0")

    view = lab.show("w", 2)
    start(view)
    lab.value("w.close()")
    lab.until("widget_threads() == 0")
    expect(view).to_have_count(0)


def test_a_live_view_holds_still(lab):
    view = lab.show(ENDLESS)
    start(view)
    frames = view.evaluate(
        """(widget) => new Promise((resolve) => {
            const seen = [];
            const slider = widget.querySelector("[type=range]");
            new MutationObserver(() => {
                const curves = widget.querySelectorAll(".kc-chart .kc-curve").length;
                seen.push([widget.offsetHeight, curves, slider.isConnected].join());
                if (seen.length === 10) resolve(seen);
            }).observe(widget, {childList: true, subtree: true});
        })"""
    )
    view.get_by_role("button", name="Pause").click()
    assert len(set(frames)) == 1 and frames[0].endswith(",1,true")


def test_every_widget_fits_the_window_and_can_be_read_in_both_themes(lab):
    cell = lab.run_cell(1, EVERY_WIDGET)
    views = cell.locator(".kc-widget")
    expect(views).to_have_count(8)
    expect(views.first.locator(".kc-subject")).to_contain_text("<i>big</i> $a_$")
    room = cell.evaluate("(cell) => cell.closest('.jp-Notebook').getBoundingClientRect().toJSON()")
    for theme in ("Dark", "Light"):
        lab.theme(theme)
        for view in views.all():
            box = view.bounding_box()
            assert box["x"] + box["width"] <= room["right"] and box["height"] <= room["height"]
            assert view.evaluate("(widget) => widget.scrollWidth <= widget.clientWidth")
            contrast, text = view.evaluate(LOWEST_CONTRAST)
            assert contrast >= 3, f"{text!r} in the {theme} theme"


@pytest.mark.parametrize("name", ["mix", "color_it"])
def test_a_saved_page_follows_the_reader_s_dark_mode(lab, make, tmp_path, name):
    page = lab.page.context.new_page()
    page.goto(make(name, {"a": ["b", "c"]}).save(tmp_path / "page.html").as_uri())
    view = page.locator(".kc-widget")
    for scheme, paper in (("dark", "rgb(17, 17, 17)"), ("light", "rgb(255, 255, 255)")):
        page.emulate_media(color_scheme=scheme)
        expect(view).to_have_css("background-color", paper)
        assert view.evaluate(LOWEST_CONTRAST)[0] >= 3
    page.close()


def test_a_race_shows_whole_names_in_a_window_of_960_pixels(lab):
    lab.page.set_viewport_size({"width": 960, "height": 800})
    field = "['min-conflicts', 'tabucol', 'iterated-local-search']"
    view = lab.show(f"kc.widgets.race(nx.petersen_graph(), {field})")
    cut = "(names) => names.map((name) => name.scrollWidth > name.clientWidth)"
    is_cut = view.locator(".kc-name[title]").evaluate_all(cut)
    lab.page.set_viewport_size({"width": 1280, "height": 800})
    assert is_cut == [False] * 3


def test_a_lesson_s_still_picture_gives_way_to_the_live_widget(lab):
    lab.open("02-greedy.ipynb")
    still = lab.page.locator(".jp-NotebookPanel:visible").get_by_alt_text("A still of")
    expect(still).to_be_visible()
    lab.run_to("stepper")
    expect(still).to_be_hidden()


def test_a_step_table_shows_its_labels_as_typed(lab):
    table = 'kc.course.step_table({"$a_$": ["<b>x</b>"]}, "greedy", why=True)[["vertex", "why"]]'
    cell = lab.run_cell(1, f"from IPython.display import Math\ndisplay({table}, Math('x'))")
    expect(cell.locator(".jp-RenderedLatex mjx-container")).to_be_visible()
    expect(cell.locator("td").first).to_have_text("$a_$")
    expect(cell.locator("td").last).to_contain_text("the lowest that no neighbor has.")


@pytest.mark.parametrize("during", [None, "import time; print('asleep'); time.sleep(600)"])
def test_interrupting_the_kernel_pauses_a_search(lab, during):
    view = lab.show(ENDLESS)
    start(view)
    if during:
        lab.page.evaluate(
            """(code) => new Promise((resolve) => {
                const request = panel.sessionContext.session.kernel.requestExecute(
                    {code, stop_on_error: false});
                request.onIOPub = ({content}) => content.text && resolve();
            })""",
            during,
        )
    lab.command("notebook:interrupt-kernel")
    expect(view.locator(".kc-status")).to_contain_text("Paused:")


def test_in_notebook_7_until_its_tab_is_closed(lab):
    tab = lab.in_notebook_7("scratch.ipynb")
    view = tab.show("kc.widgets.stepper(nx.petersen_graph(), 'dsatur')", 2)
    view.get_by_role("button", name="Next").click()
    tab.page.keyboard.press("ArrowRight")
    expect(view.locator(".kc-count")).to_have_text("step 2 of 10")
    start(tab.show(f"w = {ENDLESS}\nw"))
    assert [error for error in tab.errors if "blob:" in error] == []
    tab.page.close()
    lab.until("not w.running")


def test_a_lesson_s_widget_returns_on_reload_and_says_when_the_kernel_restarts(lab):
    lab.load(urljoin(lab.page.url, "/lab/workspaces/lesson"))  # No other notebook is reloaded.
    lab.open("03-iterated-greedy.ipynb")
    cell = ["kc.widgets.mix(" in source for source in lab.sources()].index(True)
    view = lab.show(f"import kcolorlab as kc\n{ENDLESS}", cell)
    start(view)
    lab.command("docmanager:save")
    lab.load(lab.page.url)
    lab.open("03-iterated-greedy.ipynb")
    view = lab.page.locator(".kc-mix")
    view.get_by_role("button", name="Reset").click()
    expect(view.locator(".kc-status")).to_have_text("Press Run to start.")

    start(view)
    lab.page.evaluate("panel.sessionContext.restartKernel()")
    expect(view.locator(".kc-status")).to_contain_text("Run the cells down to this one")
