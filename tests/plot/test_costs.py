import pytest

import kcolorlab as kc


class Loss(kc.Problem):
    """Negative costs that are no whole numbers."""

    measure = "loss"

    def cost(self, colors):
        return colors.sum() / 8 - 100


class Sum(kc.Problem):
    def cost(self, colors):
        return (colors + 1).sum()


GRAPH = kc.generators.equipartite(60, 0.5, 6, seed=1)


def test_a_descent_shows_the_cost_under_its_name(ax):
    result = kc.solve(Loss(GRAPH), iterations=30, seed=1)
    (line,) = kc.plot.descent(result, ax=ax).lines
    assert list(line.get_ydata()) == [*result.trace.cost, result.cost] and result.cost < 0
    assert ax.get_ylabel() == "loss"


def test_the_plateau_of_a_problem_shows_the_run_of_median_cost(ax):
    results = [kc.solve(Loss(GRAPH), iterations=n, seed=1) for n in (300, 0, 3)]
    assert len({result.cost for result in results}) == 3
    (line,) = kc.plot.plateau(results, ax=ax).lines
    assert line.get_ydata()[-1] == results[2].cost


@pytest.mark.parametrize("plot", [kc.plot.descent, kc.plot.plateau])
def test_results_of_two_problems_share_no_axis(ax, plot):
    results = [kc.solve(each, "dsatur") for each in (GRAPH, Sum(GRAPH))]
    with pytest.raises(ValueError, match=r"FewestColors .* and Sum"):
        plot(results, ax=ax)
