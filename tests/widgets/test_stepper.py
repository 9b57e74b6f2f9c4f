import itertools
import json

import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import ALGORITHMS
from tests.suited import suited_to

GRAPH = kc.Graph.from_networkx(nx.gnm_random_graph(9, 18, seed=1))


def state_of(frame):
    return {row["name"]: (row["kind"], row["items"]) for row in frame["step"]["state"]}


@pytest.mark.parametrize("name", ALGORITHMS)
def test_each_step_is_the_textbook_s_forward_and_back(make, press, name):
    graph = suited_to(name, GRAPH.to_networkx())
    steps = list(getattr(kc.textbook, name)(graph))
    widget = make("stepper", graph, name)
    source = json.loads(widget._setup)["source"]
    assert source[0].startswith(f"def {name}(")
    for step in steps:
        shown = press(widget, "_move", 1)["step"]
        assert (shown["why"], widget.result.colors) == (step.why, step.colors)
        assert "yield Step(" in source[shown["line"]]
    assert press(widget, "_move", 1)["place"] == len(steps)
    for step in reversed(steps[:-1]):
        assert press(widget, "_move", -1)["step"]["why"] == step.why


@pytest.mark.parametrize("form", [iter, list])
def test_the_steps_can_stand_for_the_function_as_in_the_handouts(make, form):
    widget = make("stepper", GRAPH, form(kc.textbook.tabucol(GRAPH, 3, seed=2)))
    widget.go_to(2)
    assert widget.result == list(kc.textbook.tabucol(GRAPH, 3, seed=2))[1]


def test_only_the_branch_taken_is_lit(make, press):
    widget = make("stepper", GRAPH, "rlf")
    source = json.loads(widget._setup)["source"]
    for taken, skipped in (("opens class", "joins class"), ("joins class", "opens class")):
        passed = "\n".join(source[line] for line in press(widget, "_move", 1)["step"]["passed"])
        assert taken in passed and skipped not in passed


def test_the_impasse_move_is_above_the_current_line_where_the_view_shows_it(make, press):
    step = press(make("stepper", GRAPH, "impasse"), "_seek", 2)["step"]
    assert step["line"] == max(step["passed"])


def test_the_state_is_shown_by_its_shape(make, press):
    def second(name, **options):
        return state_of(press(make("stepper", nx.path_graph(3), name, **options), "_seek", 2))

    assert second("dsatur")["saturation"] == ("by vertex", [[2, "1"]])
    assert second("greedy", order=[2, 1, 0])["colors of its neighbors"] == ("colors", [0])
    assert second("iterated_greedy")["order of the classes"][0] == "classes"
    assert second("rlf")["excluded"] == ("vertices", [])


@pytest.mark.parametrize("name", ["dsatur", "backtracking_dsatur"])
def test_the_saturations_are_those_of_the_colors_on_show(make, name):
    widget, neighbors = make("stepper", GRAPH, name), GRAPH.to_dict()
    for number in range(1, GRAPH.n + 1):
        widget.go_to(number)
        colors = widget.result.colors
        seen = {v: {colors[u] for u in neighbors[v] if u in colors} for v in neighbors}
        waiting = {v: len(seen[v]) for v in neighbors if v not in colors}
        assert widget.result.state["saturation"] == waiting
    widget.go_to(GRAPH.n - 2)
    tags = [text.get_text() for text in widget.figure.axes[0].texts[GRAPH.n :]]
    assert tags == list(map(str, widget.result.state["saturation"].values())) and len(tags) == 2


@pytest.mark.parametrize("name", ["tabucol", "impasse"])
@pytest.mark.parametrize(("k", "moves"), [(1, 5), (3, 0), (3, 5), (4, 100)])
def test_the_last_step_and_no_other_says_whether_the_search_gave_up(name, k, moves):
    *others, final = getattr(kc.textbook, name)(nx.complete_graph(4), k, moves=moves)
    assert ("gives up" in final.why) == (k < 4)
    assert not any("gives up" in step.why for step in others)


def test_a_state_that_the_algorithm_changes_later_is_shown_as_it_was(make, press):
    def countdown(graph):
        waiting = list(graph)
        while waiting:
            yield Step({}, "", state={"waiting": waiting})
            waiting.pop()

    widget = make("stepper", nx.path_graph(3), countdown)
    press(widget, "_seek")
    assert state_of(press(widget, "_seek", 1))["waiting"] == ("vertices", [0, 1, 2])


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: {0: 1}, "must yield a kc.textbook.Step"),
        (lambda: Step({"z": 0}, ""), "'z', which is not a vertex"),
        (lambda: Step({0: "red"}, ""), "whole numbers from 0, but 0 has 'red'"),
    ],
)
def test_a_fault_is_shown_after_the_good_steps(make, press, second, message):
    def faulty(graph):
        yield Step({0: 0}, "fine")
        yield Step({0: 1}, "fine too")
        yield second()

    widget = make("stepper", GRAPH, faulty)
    assert press(widget, "_move", 1)["error"] == ""
    frame = press(widget, "_seek")
    assert frame["place"] == 2 and message in frame["error"]


def test_an_endless_algorithm_is_cut_off(make, monkeypatch):
    def steps(graph):
        for _ in itertools.count():
            yield Step({}, "again")

    def no_step(graph):
        while graph:
            pass
        yield

    monkeypatch.setattr("kcolorlab.widgets.stepper_widget.MOST_STEPS", 50)
    with pytest.raises(ValueError, match="keeps 50 steps"):
        make("stepper", GRAPH, steps).go_to(100)
    monkeypatch.setattr("kcolorlab.widgets.stepper_widget._STEP_SECONDS", 0)
    with pytest.raises(TimeoutError, match="yielded no step"):
        make("stepper", GRAPH, no_step).go_to(1)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="did you mean 'dsatur'"):
        kc.widgets.stepper(GRAPH, "dsatru")
    with pytest.raises(TypeError, match=r"such as kc\.textbook\.dsatur, not DSatur"):
        kc.widgets.stepper(GRAPH, kc.DSatur())
    with pytest.raises(TypeError, match="k= is for a function"):
        kc.widgets.stepper(GRAPH, kc.textbook.tabucol(GRAPH), k=3)
    with pytest.raises(ValueError, match="not 500; take a part"):
        kc.widgets.stepper(nx.path_graph(500), "greedy")
