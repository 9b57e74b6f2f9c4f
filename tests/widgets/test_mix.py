import json

import pytest

import kcolorlab as kc
from kcolorlab.widgets.search import rate_of


def test_it_runs_as_solve_does(make, planted):
    widget = make("mix", planted, seed=3, speed="full")
    widget.run()
    widget.wait()
    expected = kc.solve(planted, kc.IteratedGreedy(), target=12, seed=3)
    assert widget.result.coloring == expected.coloring
    assert (widget.result.iterations, widget.result.reason) == (expected.iterations, "target")


def test_the_picture_is_the_run_s_own_pass_and_only_a_step_is_played_slowly(make, press, planted):
    widget = make("mix", planted, seed=3, speed="full")
    run = kc.Run(planted, kc.IteratedGreedy(), seed=3)
    run.step()
    frame = press(widget, "_step")
    assert (frame["pass"], frame["slowly"]) == (run.last_pass, True)
    frame = press(widget, "run")
    assert frame["pass"]["after"] == widget.result.coloring.colors.tolist() and not frame["slowly"]
    assert press(widget, "_set_look", {"picture": False})["pass"] is None


def test_a_graph_too_large_for_the_picture_is_searched_without_it(make, press):
    widget = make("mix", kc.generators.gnp(5001, 0.001, seed=1))
    assert press(widget, "_step")["pass"] is None and widget.result.iterations == 1


def test_the_code_replays_a_run_that_was_steered_as_it_went(make):
    graph = kc.generators.gnp(200, 0.5, seed=1)
    widget = make("mix", graph, speed="full", mix={"largest+random": 3, "reverse": 1})
    for mix in ({"reverse": 5, "smallest": 1}, {"random": 1}):
        widget.step(7)
        widget.run()
        widget.set_mix(mix)
    widget.step(40)
    names = {"graph": kc.generators.gnp(200, 0.5, seed=2)}
    exec(widget.code, names)
    replayed, result = names["result"], widget.result
    assert widget.code.count("run.set(") == 2
    assert (replayed.coloring, replayed.iterations) == (result.coloring, result.iterations)
    assert replayed.trace.drop(columns="seconds").equals(result.trace.drop(columns="seconds"))


def test_the_code_refuses_another_graph_of_the_same_name(make, planted):
    other = kc.generators.gnp(200, 0.5, seed=1)
    widget = make("mix", planted.renamed(other.name))
    widget.step(5)
    exec(widget.code, names := {"graph": planted})
    assert names["result"].coloring == widget.result.coloring
    with pytest.raises(AssertionError, match="graph is not the graph of the widget"):
        exec(widget.code, {"graph": other})


def test_sliders_moved_during_a_pause_make_one_marked_change(make, press, planted):
    widget = make("mix", planted, seed=1)
    widget.step(3)
    press(widget, "_set_weight", "largest", 0)
    press(widget, "_set_weight", "smallest", 20)
    assert press(widget, "_step")["runs"][0]["marks"] == [3]
    assert widget.result.algorithm.mix == {"reverse": 50, "random": 30, "smallest": 20}
    assert widget.figure.axes[0].collections[0].get_offsets()[0, 0] == 3


def test_earlier_runs_stay_until_cleared(make, press, planted):
    widget = make("mix", planted, seed=1)
    widget.step(4)
    widget.reset()
    assert widget.result.iterations == 4
    assert "run.step(4)" in widget.code
    widget.set_mix({"largest": 1})
    widget.step(9)
    assert [result.iterations for result in widget.results] == [4, 9]
    legend = [text.get_text() for text in widget.figure.axes[0].get_legend().texts]
    assert legend == ["1. largest 50, reverse 50, random 30; seed 1", "2. largest 1; seed 1"]
    assert len(press(widget, "_forget")["runs"]) == 1


def test_a_mix_of_nothing_is_refused_in_the_view(make, press, planted):
    widget = make("mix", planted, mix={"reverse": 10})
    frame = press(widget, "_set_weight", "reverse", 0)
    assert "at least one weight above 0" in frame["error"]
    assert frame["sliders"][1] == {"name": "reverse", "weight": 10, "gains": 0}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mix": {"largets": 1}}, "did you mean 'largest'"),
        ({"target": 0}, "target must be a whole number"),
        ({"speed": "fast"}, "speed has no setting 'fast'"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_options_are_named(planted, options, message):
    with pytest.raises(ValueError, match=message):
        kc.widgets.mix(planted, **options)


def test_a_function_gets_a_slider_beside_the_built_in_of_its_name(planted):
    def smallest(classes):
        return -classes.sizes

    widget = kc.widgets.mix(planted, seed=1, mix={smallest: 30})
    widget.step(10)
    widget._set_weight("smallest", 5)
    widget._set_weight("smallest 2", 70)
    widget.step(10)
    result, replayed = widget.result, {"graph": planted, "smallest": smallest}
    assert result.algorithm.mix == {smallest: 70, "smallest": 5}
    gains = {slider["name"]: slider["gains"] for slider in widget._describe()["sliders"]}
    assert gains["smallest 2"] > gains["smallest"]
    assert sum(gains.values()) == len(result.trace) - 1
    exec(widget.code, replayed)
    assert replayed["result"].coloring == result.coloring
    widget.close()


def test_a_failure_names_its_line_and_stays_until_the_next_run(make, press, planted):
    def faulty(classes):
        return 1 / 0

    widget = make("mix", planted, mix={faulty: 1})
    press(widget, "run")
    frame = press(widget, "_set_weight", "reverse", 5)
    assert frame["status"].startswith("Failed") and "ZeroDivisionError" in frame["error"]
    assert "In faulty, the line" in frame["error"] and "return 1 / 0" in frame["error"]
    with pytest.raises(ZeroDivisionError):
        widget.wait()
    press(widget, "_set_weight", "faulty", 0)
    press(widget, "_set_speed", "full")
    assert press(widget, "run")["error"] == "" and widget.wait()


def test_a_long_seed_is_kept_whole(make, press, planted):
    widget = make("mix", planted)
    assert press(widget, "_set_seed", "1" * 20)["seed"] == "1" * 20
    assert "seed must be" in press(widget, "_set_seed", "-1")["error"]


def test_acceleration_starts_anew_at_a_change():
    run = kc.Run(kc.generators.gnp(50, 0.5, seed=1), kc.IteratedGreedy(), seed=1)
    assert rate_of(run, "accelerating") == 5
    run.step(1000)
    assert (rate_of(run, "accelerating"), rate_of(run, 2)) == (500, 2)
    run.set(mix="reverse")
    assert rate_of(run, "accelerating") == 5


def test_a_slow_search_waits_however_often_it_is_asked_until_the_speed_changes(make, planted):
    widget = make("mix", planted, seed=1, speed=0.1)
    widget.step(0)
    widget.run()
    assert not widget.wait(0.5) and widget.result.iterations <= 1
    widget._set_speed("full")
    assert widget.wait(8) and json.loads(widget._frame)["status"].startswith("Reached")
