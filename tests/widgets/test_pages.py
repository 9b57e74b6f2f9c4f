"""Saved pages, in Firefox on a screen as narrow as a phone's."""

import importlib.util
import shutil

import networkx as nx
import pytest

import kcolorlab as kc
from tests.long_names import BOXES, assert_readable, courses
from tests.widgets.test_color_it import FOOLS_DSATUR

ENTER = "\ue007"  # As WebDriver writes that key.
EVERY_KEY = {
    "smallest": 1,
    "increasing-degree": 2.5,
    "decreasing-degree": 2,
    "largest+random": 7,
    "largest+decreasing-degree+in-order": 3,
    "reverse": 5,
    "tilted": 2,
    "largest+open": 2,
    "promising+random": 3,
}


@pytest.fixture(scope="module")
def browser(missing, tmp_path_factory):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None or importlib.util.find_spec("marionette_driver") is None:
        missing("the tests of saved pages need marionette-driver, and firefox on PATH")
    from tests.widgets.real_firefox import firefox

    with firefox(program, tmp_path_factory.mktemp("firefox")) as phone:
        yield phone


@pytest.fixture
def visit(browser, tmp_path):
    """Save a widget, close it, and open its page, which must fit and must fetch nothing."""

    def visit(widget):
        path = widget.save(tmp_path / "page.html")
        widget.close()
        browser.open(path)
        return browser

    yield visit
    assert browser.evaluate("document.documentElement.scrollWidth") <= 390
    widget = browser.find(".kc-widget")
    assert widget.get_property("scrollWidth") <= widget.get_property("clientWidth")
    assert browser.evaluate("performance.getEntriesByType('resource').length") == 0


def test_the_stepper_opens_at_its_step_and_has_all_the_others(make, visit):
    steps = list(kc.textbook.dsatur(courses()))
    widget = make("stepper", courses(), "dsatur")
    widget.go_to(3)
    page = visit(widget)
    page.expect(".kc-status", steps[2].why)
    assert_readable(*page.evaluate(f"({BOXES})(arguments[0])", page.find(".kc-drawing svg")))
    page.press("Back")
    page.expect(".kc-status", steps[1].why)
    page.slide("step", 27)
    page.press("10 a second")
    page.press("Play")
    page.expect(".kc-count", "step 30 of 30")
    assert page.texts(".kc-vertex[data-color='-1']") == []


def test_the_stepper_paints_and_marks_edges_and_numbers_them_where_hues_repeat(make, visit):
    def paints(graph):
        yield kc.textbook.Step({}, "few", edge_colors={(1, 0): 1}, marked=[(0, 1), (1, 2)])
        yield kc.textbook.Step({}, "many", edge_colors={(0, 1): 1, (1, 2): 11})

    page = visit(make("stepper", nx.path_graph(4), paints))
    for why, counts, numbers in (("few", [1, 2], []), ("many", [2, 0], ["1", "11"])):
        page.press("Next")
        page.expect(".kc-status", why)
        assert [len(page.texts(f".kc-{part} path")) for part in ("paint", "bands")] == counts
        assert page.texts(".kc-paint text") == numbers


def test_text_stays_text_and_a_fault_is_shown_at_its_step(make, visit):
    def faulty(graph):
        yield kc.textbook.Step({}, "</script><b>$x")
        raise ValueError("<i>broken")

    graph = kc.Graph.from_edges([(0, 1)], labels=["</script>", "线性代数"], name="</title>$n")
    page = visit(make("stepper", graph, faulty))
    assert page.evaluate("document.title").startswith("</title>$n")
    assert page.texts(".kc-label, .kc-error") == [*graph.labels, ""]
    page.press("End")
    page.expect(".kc-status", "</script><b>$x")
    page.expect(".kc-error", "ValueError: <i>broken")


def test_color_it_can_be_won(make, visit):
    best = kc.textbook.last(kc.textbook.backtracking_dsatur(FOOLS_DSATUR)).colors
    widget = make("color_it", FOOLS_DSATUR)
    last, neighbor = next(iter(FOOLS_DSATUR.edges))
    for vertex in best.keys() - {last}:
        widget.paint(vertex, best[vertex])
    page = visit(widget)
    page.expect(".kc-status", "3 colors so far, and 1 vertex to go. DSATUR uses 4.")
    outcomes = ("conflict", "a tie", "you beat DSATUR", "1 vertex to go")
    for color, words in zip((best[neighbor], 3, best[last], best[last]), outcomes, strict=True):
        page.press(color)
        page.tap(f"[aria-label='vertex {last}']")
        page.expect(".kc-status", words)
    page.press("Clear")
    page.expect(".kc-status", "Pick a color")
    page.press("Undo")
    page.expect(".kc-status", "1 vertex to go")
    page.press("Can DSATUR be beaten?")
    page.expect(".kc-verdict", "Yes: it can be done with 3 colors.")


@pytest.mark.parametrize("mix", [None, "tuned", EVERY_KEY])
def test_the_mix_runs_on_1000_vertices_as_the_kernel_does(make, press, visit, mix):
    graph = kc.generators.equipartite(1000, 0.5, 40, seed=1)
    saved, live = (make("mix", graph, seed=3, mix=mix, speed="full") for _ in range(2))
    live.step()
    press(live, "_set_weight", "reverse", 7)
    expected = press(live, "run")
    assert expected["status"].startswith("Reached the target: 40 colors")

    page = visit(saved)
    page.press("Step")
    page.slide("reverse", 7)
    page.press("Run")
    page.expect(".kc-status", "Reached")
    assert page.texts(".kc-status") == [expected["status"]]
    assert page.texts("[data-gains]") == [f"{each['gains']:,}" for each in expected["sliders"]]
    assert page.texts(".kc-runs span")[0] == expected["runs"][0]["label"]


def test_the_page_plays_the_kernel_s_pass_vertex_by_vertex(make, visit):
    names = ["<b>", "{k}", *"CDEFGHIJ"]
    graph = kc.Graph.from_edges(kc.generators.gnp(10, 0.4, seed=9).edges, labels=names)
    run = kc.Run(graph, kc.IteratedGreedy(), seed=21)
    run.step()
    page = visit(make("mix", graph, seed=21))
    page.expect(".kc-story", "The first coloring has 4 colors")
    page.press("Step")
    page.slide("moment of the pass", 120)
    page.expect(".kc-story", "(reverse): the last column goes first")
    for turn, vertex in enumerate(run.last_pass["order"]):
        page.slide("moment of the pass", 220 + 82 * turn)
        [story], column = page.texts(".kc-story"), run.last_pass["after"][vertex]
        assert story.startswith(f"{names[vertex]} ")
        assert f"column {column}" in story or "straight down" in story
    page.press("Go on")
    page.expect(".kc-story", "4 colors have become 3")
    page.expect(".kc-lemma", "Why a pass never adds a color")
    page.find(".kc-sliders .kc-name").click()
    page.expect(".kc-meaning", "largest: the largest column goes first")


def test_a_page_for_slides_goes_through_a_real_run(browser, visit, planted, tmp_path):
    result = kc.solve(planted, kc.IteratedGreedy(), seed=1, target=12)
    path = tmp_path / "slides.html"
    kc.course.animate(planted, kc.IteratedGreedy(), path, seed=1, target=12, seconds_per_step=0.02)
    browser.open(path)
    browser.press("Next")
    browser.expect(".kc-story", f"{result.events[0].k} colors")
    browser.expect(".kc-lemma", "Why a pass never adds a color")
    browser.press("Play")
    browser.expect(".kc-story", f"After iteration {result.iterations}: 12 colors")


def test_on_a_phone_the_stepper_has_a_wide_slider_and_shows_all_its_state(make, visit):
    widget = make("stepper", nx.grid_2d_graph(4, 5), "dsatur")
    widget.go_to(9)
    page = visit(widget)
    page.expect(".kc-count", "step 9")
    assert page.find("[aria-label=step]").rect["width"] >= 180
    state = page.find(".kc-state")
    assert 140 < state.get_property("scrollHeight") <= state.get_property("clientHeight")


def test_a_slider_steers_the_running_page(make, visit, planted):
    page = visit(make("mix", planted, seed=1, target=2, mix={"largest": 1}, speed=100))
    page.find("[aria-label=seed]").send_keys("7")
    page.press("Run")
    page.slide("largest", 0)
    page.expect(".kc-error", "a weight above 0")
    page.find("[type=text][title=reverse]").send_keys(".5", ENTER)
    page.find(".kc-mark")
    page.expect(".kc-status", "Running")
    page.press("Reset")
    page.expect(".kc-runs", "largest 1 → largest 1, reverse 0.5; seed 17")


def test_what_a_page_cannot_hold_is_refused(make, planted, tmp_path):
    def mine(classes):
        return classes.sizes

    widget = make("mix", planted, mix={mine: 1, "reverse": 1})
    with pytest.raises(ValueError, match="cannot run Python, and the reordering 'mine'"):
        widget.save(tmp_path / "page.html")
    with pytest.raises(ValueError, match=r"must end in \.html"):
        widget.save(tmp_path / "page.png")
    with pytest.raises(ValueError, match="up to 5,000 vertices, not 5,001"):
        make("mix", nx.empty_graph(5001)).save(tmp_path / "page.html")
    assert not list(tmp_path.iterdir())
    widget.set_mix({"reverse": 1})
    assert widget.save(tmp_path / "page.html").stat().st_size < 100_000


def test_the_stepper_dashes_a_contracted_edge_and_shows_no_conflict_there(make, visit):
    widget = make("stepper", {"a": ["b", "c"], "b": ["c"]}, "deletion_contraction")
    widget.go_to(3)
    page = visit(widget)
    page.expect(".kc-count", "step 3 of 4")
    assert (len(page.texts(".kc-removed")), page.texts(".kc-conflict")) == (2, [])


def test_the_mix_of_a_graph_without_edges_has_one_color(make, visit):
    page = visit(make("mix", nx.empty_graph(3)))
    page.press("Run")
    page.expect(".kc-status", "Proved optimal: 1 color ")


def test_a_long_caption_is_shown_whole(make, visit, planted):
    page = visit(make("mix", planted, seed=1, mix={"tilted+promising+open": 1}))
    page.press("Step")
    page.expect(".kc-story", "may save a color")
    story = page.find(".kc-story")
    assert story.get_property("scrollHeight") <= story.get_property("clientHeight")
