import numpy as np
import pytest
import scipy.sparse

from kcolorlab import problems
from kcolorlab.problems.applications import matrices


@pytest.mark.parametrize("width", [100_000, 40_000])
def test_a_jacobian_with_a_dense_row_needs_no_graph(width):
    band = scipy.sparse.diags_array([1.0, 2.0, 3.0], offsets=[-1, 0, 1], shape=(100_000,) * 2)
    matrix = scipy.sparse.vstack([band, scipy.sparse.csr_array([np.arange(100_000) < width])])
    groups = problems.column_groups(matrix)
    assert (groups.k, groups.optimal, groups.graph.m) == (width, True, 0)


@pytest.mark.parametrize("seed", range(5))
def test_first_fit_takes_the_lowest_group_that_no_row_forbids(monkeypatch, seed):
    monkeypatch.setattr(matrices, "_MANY_PAIRS", 0)
    rng = np.random.default_rng(seed)
    pattern = rng.random((40, 400)) < rng.choice([0.01, 0.1, 0.4], (40, 1))
    hurried = problems.column_groups(pattern, iterations=0)
    meeting = pattern.T @ pattern & ~np.eye(400, dtype=bool)
    for group, meets in zip(hurried.groups, meeting, strict=True):
        assert group == min(set(range(401)) - set(hurried.groups[meets]))
    assert problems.column_groups(pattern, iterations=1, seed=1).k <= hurried.k
