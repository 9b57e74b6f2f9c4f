import pytest

import kcolorlab as kc
from kcolorlab.widgets.controls import controls, parsed


class Broken(kc.Algorithm):
    def search(self, job):
        yield [0] * job.graph.n


@pytest.mark.parametrize("name", kc.ALGORITHMS)
def test_each_parameter_has_a_control_whose_content_reads_back(name):
    algorithm = kc.ALGORITHMS[name]()
    shown = {control["name"]: control["value"] for control in controls(algorithm)}
    assert list(shown) == list(algorithm.parameters)
    read = {key: parsed(algorithm, key, typed) for key, typed in shown.items()}
    assert type(algorithm)(**read) == algorithm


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
    assert press(widget, "_set_parameter", "iterated-greedy", name, typed)["entrants"] == before
    assert message in widget._error


def test_the_others_race_on_when_one_fails(make, press, planted):
    widget = make("race", planted, [Broken, "dsatur"], seconds=60)
    frame = press(widget, "run")
    assert [entrant["state"] for entrant in frame["entrants"]] == ["failed", "finished"]
    assert widget._error.startswith("Broken failed. ColoringError")
    assert widget.result.algorithm == kc.DSatur()


def test_the_status_says_how_a_tie_was_broken(make, press):
    widget = make("race", kc.generators.queen(2), ["greedy", "dsatur"], seed=1)
    assert press(widget, "run")["status"].endswith("with 4 colors, found soonest.")
