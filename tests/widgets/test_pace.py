from types import SimpleNamespace

import pytest

from kcolorlab.widgets.pace import Pace


@pytest.fixture
def play(monkeypatch):
    """Ask a pace for iterations over some seconds of a made-up clock, and return the total."""
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("kcolorlab.widgets.pace.time", clock)

    def play(pace, seconds, iterations=0, *, tick=1 / 32):
        for _ in range(round(seconds / tick)):
            clock.now += tick
            iterations += pace.allowance(iterations)
        return iterations

    return play


def test_a_rate_is_kept(play):
    assert play(Pace(2), 10) == 1 + 20


def test_acceleration_starts_anew_at_a_change(play):
    pace = Pace("accelerating")
    assert play(pace, 2) <= 12
    far = play(pace, 20, 12)
    assert far > 100_000
    pace.slow_down(far)
    assert play(pace, 2, far) - far <= 12


def test_a_long_wait_is_not_made_up_for(play):
    assert play(Pace(100), 60, tick=60) < 30


def test_lingering_holds_only_an_accelerating_search(play):
    for speed, held in (("accelerating", True), (5, False)):
        pace = Pace(speed)
        pace.linger(1)
        assert (play(pace, 0.9) == 0) == held
