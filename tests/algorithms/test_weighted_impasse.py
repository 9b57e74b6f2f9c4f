import kcolorlab as kc
from tests.graphs import assert_proper, conflicts

GEOMETRIC = kc.generators.geometric(250, 0.5, seed=1)


def test_the_weights_find_what_plain_ejections_miss():
    weighted, plain = (
        kc.solve(GEOMETRIC, kc.WeightedImpasse(exponent=exponent), iterations=100_000, seed=1)
        for exponent in (1.2, 0.0)
    )
    assert_proper(GEOMETRIC, weighted.coloring)
    assert weighted.k < plain.k


def test_the_score_is_the_length_of_the_queue():
    trace = kc.solve(GEOMETRIC, kc.WeightedImpasse(), iterations=20_000, seed=1).trace.dropna()
    for trying, rows in trace.groupby("trying"):
        assert rows.score.is_monotonic_decreasing and rows.score.is_unique
        assert (rows.score.iloc[-1] == 0) == (rows.k.iloc[-1] <= trying)


def test_a_failure_reports_an_assignment_of_k_colors():
    attempt = kc.solve(GEOMETRIC, kc.WeightedImpasse(k=30), iterations=5000, seed=1).attempt
    assert attempt.colors.max() < attempt.k == 30
    assert attempt.conflicts == conflicts(GEOMETRIC, attempt.colors) > 0
