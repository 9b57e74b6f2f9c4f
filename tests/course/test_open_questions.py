"""The checkers of notebook 14 turn down the usual mistakes."""

import itertools
import math

import numpy as np
import pytest

from kcolorlab.course import check


def recolored(before, after):
    return sum(before[v] != after[v] for v in before) / len(before)


def over_all_pairs(before, after):
    pairs = list(itertools.combinations(before, 2))
    return sum(before[u] == before[v] and after[u] != after[v] for u, v in pairs) / len(pairs)


def from_the_ends(sizes, costs):
    return math.log(costs[-1] / costs[0]) / math.log(sizes[-1] / sizes[0])


MISTAKES = [
    ("turnover", recolored, "the answer is"),
    ("turnover", lambda before, after: 1 - recolored(before, after), "the answer is"),
    ("turnover", over_all_pairs, "the answer is"),
    ("growth-exponent", lambda sizes, costs: np.polyfit(sizes, costs, 1)[0], "the slope is"),
    ("growth-exponent", from_the_ends, "the slope is"),
    ("growth-exponent", lambda *both: np.polyfit(*np.log(both), 1), "one number"),
]


@pytest.mark.parametrize(("exercise", "answer", "message"), MISTAKES)
def test_a_mistake_is_turned_down(exercise, answer, message):
    feedback = check(exercise, answer)
    assert not feedback and message in feedback.message
