import runpy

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


@pytest.fixture(scope="module")
def losses():
    problems = [Loss(GRAPH), Loss(kc.generators.equipartite(62, 0.5, 6, seed=2))]
    return kc.sweep(problems, ["greedy", "iterated-greedy"], seeds=1, iterations=30, traces=True)


def test_a_sweeps_curves_end_at_its_costs(losses, ax, tmp_path):
    kc.plot.convergence(losses, by=["graph", "algorithm"], ax=ax)
    assert [line.get_ydata()[-1] for line in ax.lines] == losses.cost.tolist()
    assert ax.get_ylabel() == "loss"
    picture, *_, script = kc.plot.save_figure(ax, tmp_path / "a.png", dpi=40)
    before = picture.read_bytes()
    picture.unlink()
    runpy.run_path(script)
    assert picture.read_bytes() == before


def test_a_hidden_coloring_is_no_best_cost(ax):
    runs = kc.sweep(Sum(GRAPH), "iterated-greedy", seeds=1, iterations=30, traces=True)
    assert kc.plot.convergence(runs, relative=True, ax=ax).lines[0].get_ydata()[-1] == 1


def test_a_profile_of_negative_costs_goes_by_the_gap(losses, ax):
    table = losses.assign(cost=[-8.0, -10.0, 0.0, 0.0])
    worse, better = kc.plot.performance_profile(table, ax=ax).lines
    assert worse.get_xydata()[:2].ravel() == pytest.approx([1, 0.5, 1.2, 1])
    assert better.get_ydata()[0] == 1 and ax.get_xlabel().startswith("loss")


def test_a_target_and_a_heat_map_go_by_cost(losses, ax):
    target = losses.cost.min()
    kc.plot.time_to_target(losses, target=target, ax=ax)
    assert [line.get_label()[-8:] for line in ax.lines] == ["(0 of 2)", "(1 of 2)"]
    assert ax.get_ylabel() == f"runs that reached loss {target:g}"
    kc.plot.heatmap(losses, "algorithm", "n", ax=ax)
    assert ax.collections[0].get_array().ravel().tolist() == losses.cost.tolist()
    assert ax.figure.axes[-1].get_ylabel() == "mean loss"


@pytest.mark.parametrize(
    "plot",
    [
        kc.plot.convergence,
        kc.plot.performance_profile,
        lambda runs, ax: kc.plot.time_to_target(runs, target=9, ax=ax),
        lambda runs, ax: kc.plot.heatmap(runs, "algorithm", "n", ax=ax),
    ],
)
def test_a_sweep_of_two_problems_shares_no_axis(ax, plot):
    runs = kc.sweep([GRAPH, Sum(GRAPH)], "dsatur", traces=True)
    with pytest.raises(ValueError, match=r"FewestColors .* and Sum"):
        plot(runs, ax=ax)
