import json

import pytest

import kcolorlab as kc


class Gain(kc.Problem):
    """Negative costs that are no whole numbers."""

    measure = "loss in $"

    def __init__(self, graph, scale=0.013):
        super().__init__(graph)
        self.scale = scale

    def cost(self, colors):
        return self.scale * colors.sum() - 100


class Fixed(Gain):
    swappable = False


class Impossible(Gain):
    def check(self, colors):
        raise kc.ColoringError("never")


def test_the_mix_lowers_a_problems_cost_and_its_code_replays_it(make, press, planted):
    widget = make("mix", problem := Gain(planted), seed=1)
    widget.step(20)
    expected = kc.solve(problem, seed=1, iterations=20)
    assert widget.result.cost == expected.cost < 0
    widget.set_mix({"reverse": 1})
    widget.step(30)
    frame, cost = press(widget, "pause"), widget.result.cost
    assert frame["target"] is None and frame["runs"][0]["points"][-1][1] == cost
    assert frame["status"] == f"Paused: {problem.in_words(cost)} after 50 iterations."
    (ax,) = widget.figure.axes
    assert ax.get_ylabel() == r"loss in \$" and len(ax.lines) == 1
    exec(widget.code, names := {"problem": problem})
    assert names["result"].coloring == widget.result.coloring
    with pytest.raises(AssertionError, match="not the problem of the widget"):
        exec(widget.code, {"problem": Gain(planted, 2)})


def test_the_mix_stops_at_a_target_below_zero(make, planted):
    widget = make("mix", Gain(planted), seed=1, target=-0.5)
    widget.step(5)
    assert widget.result.reason == "target"


def test_what_the_mix_cannot_do_is_refused(make, planted, tmp_path):
    with pytest.raises(TypeError, match="does not take the problem Fixed"):
        make("mix", Fixed(planted))
    with pytest.raises(ValueError, match="cannot ask Gain for its cost"):
        make("mix", Gain(planted)).save(tmp_path / "a.html")
    assert not list(tmp_path.iterdir())


def test_the_mix_goes_on_without_a_valid_coloring(make, press, planted):
    widget = make("mix", Impossible(planted))
    widget.step(3)
    assert press(widget, "pause")["status"] == "Paused: no valid coloring after 3 iterations."
    assert widget.result is None


def test_the_least_cost_wins_a_race_even_with_more_colors(make, press):
    def offering(colors):
        class Offer(kc.Algorithm):
            def search(self, job):
                yield colors

        return Offer()

    problem = Gain([(0, 1), (0, 2), (0, 3)], scale=1)
    widget = make("race", problem, {"two": offering([0, 5, 5, 5]), "three": offering([2, 0, 0, 1])})
    assert press(widget, "run")["status"] == "Finished: three wins, with loss in $ -97."
    assert (widget.result.k, widget.results["two"].k) == (3, 2)


def test_a_race_offers_only_algorithms_that_take_the_problem(make, press, planted):
    widget = make("race", Gain(planted))
    menu = json.loads(widget._setup)["algorithms"]
    assert "iterated-greedy" in menu and "tabucol" not in menu
    assert {entrant["label"] for entrant in press(widget, "pause")["entrants"]} <= set(menu)
    with pytest.raises(TypeError, match="tabucol does not take"):
        make("race", Gain(planted), "tabucol")


def test_an_algorithm_without_a_valid_coloring_fails_alone(make, press, planted):
    widget = make("race", Impossible(planted), "iterated-greedy", seconds=0.01)
    assert press(widget, "run")["entrants"][0]["state"] == "failed" and widget.result is None
