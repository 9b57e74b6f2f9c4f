import pytest

import kcolorlab as kc
from kcolorlab.widgets.mix_map_widget import PAPER, POINTS

WEIGHTS = ["largest", "reverse", "random"]


def test_each_point_is_a_real_run_that_the_mix_widget_repeats(make, press, planted):
    widget = make("mix_map", planted, seed=4, runs=2)
    frame = press(widget, "run")
    table = widget.result
    assert frame["done"] and len(table) == 2 * len(POINTS)
    for row in table[table["reached"]].sample(5, random_state=0).to_dict("records"):
        algorithm = kc.IteratedGreedy(mix={name: row[name] for name in WEIGHTS})
        assert (
            kc.solve(planted, algorithm, target=12, seed=row["seed"]).iterations
            == row["iterations"]
        )

    by_mix = table.set_index([*WEIGHTS, "seed"]).sort_index()
    assert not by_mix.loc[65, 0, 0]["reached"].any()
    assert frame["cells"][POINTS.index((13, 0, 0))]["median"] is None
    press(widget, "_choose", POINTS.index(PAPER))
    widget.mix.step(10_000)
    assert widget.mix.result.iterations == by_mix.loc[(50, 50, 30, 4), "iterations"]


def test_without_a_hidden_coloring_the_paper_s_mix_sets_the_target(make, press):
    graph = kc.generators.gnp(60, 0.5, seed=1)
    widget = make("mix_map", graph, seed=1, runs=1)
    k = kc.solve(graph, kc.IteratedGreedy(), iterations=1000, seed=1).k
    assert press(widget, "run")["status"] == f"105 of 105 runs to {k} colors."


def test_a_target_out_of_reach_is_explained_each_time(make):
    widget = make("mix_map", kc.generators.gnp(12, 0.5, seed=1), target=2, runs=1)
    for _ in range(2):
        widget.run()
        with pytest.raises(ValueError, match=r"not 2, .* a higher target="):
            widget.wait()
