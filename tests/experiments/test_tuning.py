from dataclasses import dataclass

import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, tune


def one_edge(n):
    return kc.Graph.from_edges([(0, 1)], n)


TRAIN, TEST = Grid(one_edge, n=30), Grid(one_edge, n=[31, 32])


@dataclass(frozen=True)
class Wasteful(kc.Algorithm):
    """Best at 7 on 30 vertices, and at 9 on more, so a look at the test graphs would show."""

    knob: int = 0

    def search(self, job):
        if self.knob == 12:
            raise RuntimeError("broken")
        k = 2 + abs(self.knob - (7 if job.graph.n == 30 else 9))
        yield [vertex % k for vertex in range(job.graph.n)]


@pytest.mark.filterwarnings("ignore:.*runs failed")
def test_the_training_graphs_choose_and_the_test_graphs_judge():
    tuning = tune(Wasteful, {"knob": (4, 12)}, train=TRAIN, test=TEST, trials=20)
    assert tuning.algorithm == Wasteful(7) and len(tuning.trials) == 20
    assert tuning.scores == {"tuned": 4, "baseline": 11}
    assert (set(tuning.runs.n), tuning.comparison.wins) == ({31, 32}, 2)


def test_a_mix_is_tuned_alike_each_time():
    train, test = (Grid(kc.generators.equipartite, n=60, p=0.5, k=6, seed=s) for s in (1, 2))
    space = {"mix": {"largest": (0, 9), "reverse": 5, "random": [0, 1]}}
    options = {"value": "iterations", "target": "hidden", "iterations": 50, "trials": 3}
    first, second = (
        tune(kc.IteratedGreedy, space, train=train, test=test, **options) for _ in "12"
    )
    assert first.trials.equals(second.trials) and first.trials.mix.nunique() > 1
    assert kc.IteratedGreedy(mix=first.trials.mix[first.trials.score.idxmin()]) == first.algorithm


@pytest.mark.filterwarnings("ignore:.*runs failed")
@pytest.mark.parametrize(
    ("space", "test", "message"),
    [
        ({"knob": (0, 3)}, {"copy": one_edge(30)}, "copy is in both"),
        ({"knob": 3}, TEST, "a range"),
        ({"knob": (3, 0)}, TEST, r"\(low, high\)"),
        ({"knop": (0, 3)}, TEST, "did you mean 'knob'"),
        ({"knob": [12]}, TEST, "every trial failed: RuntimeError: broken"),
    ],
)
def test_bad_input_is_refused(space, test, message):
    with pytest.raises(ValueError, match=message):
        tune(Wasteful, space, train=TRAIN, test=test, trials=2)
