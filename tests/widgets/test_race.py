import functools
import time
from threading import Event

import pytest

import kcolorlab as kc


class Broken(kc.Algorithm):
    def search(self, job):
        yield [0] * job.graph.n


@pytest.mark.parametrize("name", kc.ALGORITHMS)
def test_each_parameter_has_a_control_whose_content_reads_back(make, press, name):
    widget = make("race", {0: [1]}, {"it": (algorithm := kc.ALGORITHMS[name]())})
    controls = press(widget, "pause")["entrants"][0]["controls"]
    assert [control["name"] for control in controls] == list(algorithm.parameters)
    for control in controls:
        assert not press(widget, "_set_parameter", "it", control["name"], control["value"])["error"]
    assert widget._entrants[0].algorithm == algorithm


def test_the_fewest_colors_win(make, press, planted):
    chain = kc.Chain(kc.DSatur(), kc.Stage(kc.IteratedGreedy(), iterations=1))
    widget = make(
        "race", planted, ["dsatur", kc.IteratedGreedy, kc.DSatur(), chain], seed=1, seconds=60
    )
    assert press(widget, "run")["status"] == "Finished: iterated-greedy wins, with 12 colors."
    assert list(widget.results) == ["dsatur", "iterated-greedy", "dsatur 2", "chain"]
    assert widget.result.coloring == widget.results["iterated-greedy"].coloring
    assert widget.results["dsatur"].coloring == kc.solve(planted, "dsatur").coloring


def test_a_changed_setting_sends_only_that_algorithm_back(make, press, planted):
    widget = make("race", planted, ["dsatur", "iterated-greedy"], seed=1, seconds=60)
    press(widget, "run")
    kept = widget.results["iterated-greedy"].seconds
    press(widget, "_set_parameter", "dsatur", "ties", "uncolored")
    assert list(widget.results) == ["iterated-greedy"]
    press(widget, "run")
    assert widget.results["dsatur"].algorithm == kc.DSatur(ties="uncolored")
    assert widget.results["iterated-greedy"].seconds == kept


def test_a_live_setting_reaches_the_running_search(make, planted):
    widget = make("race", planted, kc.IteratedGreedy(mix="largest"), seed=1, seconds=600)
    widget.run()
    while widget.result is None:
        widget.wait(0.05)
    widget._set_parameter("iterated-greedy", "mix", "largest: 5, reverse: 5, random: 3")
    widget.wait()
    assert widget.result.reason == "target"
    assert len(widget._entrants[0].run.changes) == 1


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("kempe_every", "-1", "kempe_every must be a whole number of at least 0, not -1"),
        ("kempe_every", "1 + len('ab')", "not \"1 + len('ab')\""),
        ("mix", "largest 3", "write mix as names and weights, such as largest: 50,"),
    ],
)
def test_a_bad_setting_is_refused(make, press, planted, name, typed, message):
    widget = make("race", planted, "iterated-greedy")
    before = press(widget, "pause")["entrants"]
    frame = press(widget, "_set_parameter", "iterated-greedy", name, typed)
    assert frame["entrants"] == before and message in frame["error"]


def test_the_others_race_on_and_each_failure_stays_on_show(make, press, planted):
    class Late(kc.Algorithm):
        def search(self, job):
            yield planted.hidden.colors
            raise KeyError("late")

    widget = make("race", planted, [Broken, Late, "dsatur"], seconds=60, target=2)
    press(widget, "run")
    frame = press(widget, "_set_look", {"log": False})
    assert [entrant["state"] for entrant in frame["entrants"]] == ["failed", "failed", "finished"]
    assert "Broken failed. ColoringError" in frame["error"] and "Late failed" in frame["error"]
    assert widget.result.algorithm == kc.DSatur()
    assert press(widget, "reset")["error"] == ""


def stuck(entered):
    class Stuck(kc.Algorithm):
        def search(self, job):
            while job:
                entered.set()
            yield

    return Stuck()


def test_an_algorithm_that_stops_yielding_is_stopped(make, press, planted, monkeypatch):
    monkeypatch.setattr("kcolorlab.widgets.race_widget._GRACE_SECONDS", 1.5)
    frame = press(make("race", planted, [stuck(Event()), "dsatur"], seconds=0.1), "run")
    assert "stopped yielding" in frame["error"] and "In search, the line" in frame["error"]
    assert frame["status"].startswith("Finished: dsatur wins")


def test_closing_stops_an_algorithm_that_does_not_yield(make, planted):
    widget = make("race", planted, stuck(entered := Event()), seconds=600)
    widget.run()
    assert entered.wait(60)
    widget.close()
    assert widget._worker.wait(60)


def test_no_entrant_is_charged_for_what_a_first_run_loads(make, press):
    @functools.cache
    def load():
        time.sleep(0.5)

    class Loading(kc.Algorithm):
        def search(self, job):
            load()
            yield [0, 1]

    widget = make("race", {0: [1]}, [Loading, Loading])
    press(widget, "run")
    assert widget.results["Loading"].seconds < 0.5


def test_the_status_says_how_a_tie_was_broken(make, press):
    widget = make("race", kc.generators.queen(2), ["greedy", "dsatur"], seed=1)
    assert press(widget, "run")["status"].endswith("with 4 colors, found soonest.")
