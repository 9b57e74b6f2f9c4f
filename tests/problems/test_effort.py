import threading

import pytest

from kcolorlab.problems.effort import Effort, spending
from kcolorlab.search import Stop
from kcolorlab.search.budget import now


def test_the_time_before_the_search_counts():
    with spending(100, None, 1, now() - 101) as effort:
        assert effort.is_spent
    with spending(100, None, 1, now()) as effort:
        assert not effort.is_spent


def test_ctrl_c_does_not_wait_for_a_library():
    released = threading.Event()
    with spending(None, None, 1) as effort:
        assert effort.waiting_for(abs, -3) == 3
        with pytest.raises(TypeError):
            effort.waiting_for(abs, "text")
        assert effort.waiting_for(lambda: (effort.interrupt(), released.wait(60))) is None
    released.set()


def test_ctrl_c_ends_work_that_has_no_answer_yet():
    ticks = iter(range(100))
    effort = Effort(Stop(), lambda: next(ticks) / 10, 1)
    with pytest.raises(KeyboardInterrupt):
        effort.complete(lambda ledger, rng: effort.interrupt())


def test_a_search_too_large_for_the_time_left_is_not_begun():
    effort = Effort(Stop(seconds=1), lambda: 0, 1)
    assert effort.can_begin(10**6)
    assert not effort.can_begin(10**9)
    assert effort.reason == "seconds"
    assert Effort(Stop(iterations=5), lambda: 0, 1).can_begin(10**9)
