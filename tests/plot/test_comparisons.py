import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc

pytestmark = pytest.mark.filterwarnings("ignore:the curve of .* pools")


def height(line, x):
    return line.get_ydata()[np.searchsorted(line.get_xdata(), x, side="right") - 1]


def table(*rows):
    runs = pd.DataFrame(rows, columns=["graph", "algorithm", "iterations", "reason"])
    return runs.assign(success=runs.reason == "target", capped=runs.reason == "iterations")


def test_convergence_is_the_quantiles_of_all_runs_ended_or_not(runs, ax):
    own = runs[runs.algorithm != "=1+1"]
    assert own.iterations.nunique() > 1
    (line,) = kc.plot.convergence(own, band=(0.1, 0.9), ax=ax).lines
    band = ax.collections[0].get_paths()[0].vertices
    for x in (0, 1, 5, 60):
        ks = [trace.to_frame().query(f"iteration <= {x}").k.min() for trace in own.trace]
        assert height(line, x) == np.median(ks)
    assert band[band[:, 0] == 60, 1].min() == pytest.approx(np.quantile(ks, 0.1))


def test_convergence_waits_for_half_of_the_runs_and_counts_failures(ax):
    def fails(graph, seed):
        return range(graph.n // (seed - 1))

    graphs = [kc.generators.gnp(n, 0.5, seed=1) for n in (10, 20, 30)]
    late = kc.sweep(graphs, "dsatur", traces=True)
    with pytest.warns(UserWarning, match="failed"):
        failing = kc.sweep(graphs[0], fails, traces=True)
    line, lost = kc.plot.convergence(pd.concat([late, failing]), ax=ax).lines
    assert np.isnan(height(line, 10))
    assert height(line, 20) == late.k[:2].max()
    assert lost.get_label() == "fails (1 failed)"
    ax.figure.draw_without_rendering()


@pytest.mark.filterwarnings("error::UserWarning")
def test_convergence_says_when_it_pools_unlike_graphs(ax):
    cliques = [kc.generators.gnp(n, 1, seed=1) for n in (11, 129)]
    runs = kc.sweep(cliques, "greedy", traces=True)
    with pytest.warns(UserWarning, match="from 11 to 129 colors"):
        kc.plot.convergence(runs, ax=ax)
    kc.plot.convergence(runs, by="graph", ax=ax)
    assert kc.plot.convergence(runs, relative=True, ax=ax).lines[-1].get_ydata()[-1] == 1


def test_time_to_target_keeps_unsuccessful_runs_in_the_total(ax):
    reasons = {0: "target", 10: "target", 50: "iterations", None: "error"}
    runs = table(*[("g", "a", *each) for each in reasons.items()])
    (line,) = kc.plot.time_to_target(runs, x="iterations", ax=ax).lines
    assert [height(line, x) for x in (9, 10, 50)] == [0.25, 0.5, 0.5]
    assert line.get_label() == "a (2 of 4)"


def test_another_target_is_read_from_the_traces(runs, ax):
    own = runs[runs.algorithm == "=1+1"]
    (line,) = kc.plot.time_to_target(own, x="iterations", target=13, ax=ax).lines
    by_five = [trace.to_frame().query("iteration <= 5").k.min() <= 13 for trace in own.trace]
    assert 0 < height(line, 5) == np.mean(by_five) < 1


def test_a_profile_is_of_ratios_to_the_best_on_each_graph(ax):
    runs = table(
        *[("g", "a", 10, "target"), ("h", "a", 60, "target"), ("i", "a", 1, "iterations")],
        *[("g", "b", 20, "target"), ("h", "b", 20, "target"), ("i", "b", 99, "target")],
    )
    a, b = kc.plot.performance_profile(runs, "iterations", ax=ax).lines
    assert [3 * height(a, ratio) for ratio in (1, 2, 3, 100)] == [1, 1, 2, 2]
    assert [3 * height(b, ratio) for ratio in (1, 2)] == [2, 3]
    with pytest.raises(ValueError, match="b was not run on i"):
        kc.plot.performance_profile(runs[:-1], "iterations", ax=ax)


def test_a_heat_map_marks_capped_and_failed_cells(ax):
    runs = table(
        *[("g", "a", 10, "target"), ("g", "a", 20, "target"), ("h", "a", 50, "iterations")],
        *[("g", "b", 4, "target"), ("g", "b", None, "error")],
    )
    kc.plot.heatmap(runs, "graph", "algorithm", "iterations", ax=ax)
    assert ax.collections[0].get_array().tolist() == [[15, 50], [4, None]]
    cells = {text.get_position(): text.get_text() for text in ax.texts}
    assert cells == {(0, 0): "15", (1, 0): "≥50", (0, 1): "4*"}


@pytest.mark.parametrize(
    ("statistic", "text"), [("min", "10"), ("median", "20"), ("mean", "≥40"), ("max", "≥90")]
)
def test_a_heat_map_marks_only_what_a_cap_could_change(ax, statistic, text):
    runs = table(("g", "a", 10, "target"), ("g", "a", 20, "target"), ("g", "a", 90, "iterations"))
    kc.plot.heatmap(runs, "graph", "algorithm", "iterations", statistic=statistic, ax=ax)
    assert ax.texts[0].get_text() == text


@pytest.mark.parametrize("x", ["iteration", "iterations"])
def test_every_plot_takes_either_name_for_iterations(runs, ax, x):
    result = kc.solve(kc.generators.queen(5), kc.IteratedGreedy(), iterations=9, seed=1)
    assert kc.plot.descent(result, x=x, ax=ax).lines[0].get_xdata()[-1] == result.iterations
    for plot in (kc.plot.convergence, kc.plot.time_to_target):
        assert plot(runs, x=x, ax=ax).get_xlabel() == "iterations"


@pytest.mark.parametrize("plot", [kc.plot.descent, kc.plot.plateau])
def test_plots_of_results_take_one_or_several_but_no_sweep(runs, ax, plot):
    result = kc.solve(kc.generators.equipartite(40, 0.5, 4, seed=1), kc.DSatur())
    for results in (result, [result], {"a": result}):
        plot(results, ax=ax)
    assert len(ax.lines) == 3
    with pytest.raises(TypeError, match="convergence"):
        plot(runs, ax=ax)


def test_series_differ_without_color_and_keep_their_labels(runs, ax):
    kc.plot.performance_profile(runs, ax=ax).figure.draw_without_rendering()
    assert len({line.get_linestyle() for line in ax.lines}) == 2
    assert [text.get_text() for text in ax.get_legend().texts] == [r"_a \$\b\$ 5% & c", "=1+1"]


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        (lambda runs: kc.plot.convergence(runs.drop(columns="trace")), "traces=True"),
        (lambda runs: kc.plot.convergence(runs, y="scor"), "did you mean 'score'"),
        (lambda runs: kc.plot.convergence(runs, band=0.5), "two quantiles"),
        (lambda runs: kc.plot.convergence(runs, by=None), "at least one column"),
        (lambda runs: kc.plot.time_to_target(runs.drop(columns="success")), "no target"),
        (lambda runs: kc.plot.performance_profile(runs[:0]), "no runs"),
        (lambda runs: kc.plot.heatmap(runs, "n", "graphk"), "did you mean 'graph_k'"),
        (lambda runs: kc.plot.heatmap(runs, "n", "p", "graph"), "does not hold numbers"),
    ],
)
def test_bad_input_is_refused_with_its_cause(runs, plot, message):
    with pytest.raises(ValueError, match=message):
        plot(runs)
