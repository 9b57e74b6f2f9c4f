"""A user's own objective, through the one driver."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc

GRAPH = kc.generators.gnp(40, 0.3, seed=1)
# Two joined hubs with three leaves each: the least sum is 11, and needs a third color.
TREE = kc.Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (1, 6), (1, 7)])
TWO, THREE = [0, 1, 1, 1, 1, 0, 0, 0], [1, 2, 0, 0, 0, 0, 0, 0]


class Sum(kc.Problem):
    def cost(self, colors):
        return (colors + 1).sum()


class Span(kc.Problem):
    swappable = False

    def cost(self, colors):
        return colors.max()


class Small(Sum):
    def check(self, colors):
        super().check(colors)
        if np.bincount(colors).max() > 4:
            raise kc.ColoringError("a class has over four vertices")


def searching(search):
    return type("Mine", (kc.Algorithm,), {"search": lambda self, job: search(job)})()


def offering(*colorings):
    return searching(lambda job: iter(colorings))


def test_the_cheaper_coloring_wins_though_it_has_more_colors():
    result = kc.solve(Sum(TREE), offering(TWO, THREE, TWO))
    assert (result.cost, result.k, result.coloring.colors.tolist()) == (11, 3, THREE)
    assert result.trace[["k", "cost"]].values.tolist() == [[2, 12], [3, 11]]
    assert (result.optimal, result.lower_bound) == (False, -math.inf)
    assert str(result) == "cost 11, with 3 colors"


def test_a_plain_graph_costs_its_colors():
    result = kc.solve(GRAPH, "iterated-greedy", iterations=50, seed=1)
    assert result.cost == result.k and result.problem.is_plain
    assert result.trace.cost.equals(result.trace.k)


def test_colors_keep_their_gaps():
    coloring = kc.solve(Span(nx.path_graph("abcd")), offering([1, 4, 1, 9])).coloring
    assert coloring.colors.tolist() == [1, 4, 1, 9]
    assert (coloring.k, coloring.sizes.tolist(), coloring["d"]) == (3, [2, 1, 1], 9)
    assert coloring.classes() == [["a", "c"], ["b"], ["d"]]


def test_a_problem_may_leave_vertices_uncolored():
    class Partial(kc.Problem):
        def check(self, colors):
            pass

        def cost(self, colors):
            return (colors < 0).sum()

    coloring = kc.solve(Partial(nx.path_graph("abc")), offering([3, None, 3])).coloring
    assert coloring.to_dict() == {"a": 3, "b": None, "c": 3}
    assert (coloring.k, coloring.classes(), coloring.sizes.tolist()) == (1, [["a", "c"]], [2])


@pytest.mark.parametrize("target, cost", [(12, 12), (11.5, 11), (0, 11), (-3, 11)])
def test_the_target_is_a_cost(target, cost):
    result = kc.solve(Sum(TREE), offering(TWO, THREE), target=target)
    assert (result.cost, result.reason == "target") == (cost, cost <= target)


def test_stall_counts_from_the_last_lower_cost():
    stream = searching(lambda job: itertools.chain([TWO, TWO, THREE], itertools.repeat(TWO)))
    assert kc.solve(Sum(TREE), stream, stall=5).iterations == 8


def test_a_problems_bound_ends_the_search_and_a_false_one_is_an_error():
    def bounded(bound):
        return type("Bounded", (Sum,), {"lower_bound": lambda self: bound})(TREE)

    assert str(kc.solve(bounded(11), seed=1)) == "cost 11 (optimal), with 3 colors"
    assert str(kc.solve(bounded(9), offering(TWO))) == "cost 12 (at least 9), with 2 colors"
    with pytest.raises(ValueError, match="lower bound of 12 is false"):
        kc.solve(bounded(12), offering(THREE))


def test_evidence_about_colors_bounds_no_other_cost(tmp_path):
    def search(job):
        yield job.prove(2, kc.Evidence.of_clique([0, 1]))

    with pytest.raises(TypeError, match=r"Sum\.lower_bound"):
        kc.solve(Sum(TREE), searching(search))
    with pytest.raises(TypeError, match="not the cost of Sum"):
        kc.solve(Sum(TREE), "greedy").save_certificate(tmp_path / "proof.json")


@pytest.mark.parametrize("name", kc.ALGORITHMS)
def test_a_built_in_algorithm_solves_a_problem_or_refuses_it(name):
    if name in ("greedy", "dsatur", "rlf", "iterated-greedy"):
        result = kc.solve(Sum(GRAPH), name, iterations=100, seed=1)
        assert result.cost == kc.Coloring(GRAPH, result.coloring).color_sum
    else:
        with pytest.raises(TypeError, match=r"does not take the problem Sum.*iterated-greedy"):
            kc.solve(Sum(GRAPH), name)
    with pytest.raises(TypeError, match="does not take the problem Span"):
        kc.solve(Span(GRAPH), name)


@pytest.mark.parametrize("seed", range(30))
def test_iterated_greedy_never_reports_less_than_brute_force(seed):
    graph = nx.gnp_random_graph(seed % 7, 0.4, seed=seed)
    every = itertools.product(range(len(graph)), repeat=len(graph))
    proper = (each for each in every if all(each[u] != each[v] for u, v in graph.edges))
    result = kc.solve(Sum(graph), iterations=100, seed=seed)
    assert result.cost == result.coloring.color_sum >= min(map(sum, proper)) + len(graph)


@pytest.mark.parametrize("extras", [{}, {"kempe_every": 3, "choices": {"first": 1, "stir": 1}}])
def test_iterated_greedy_lowers_a_cost_alike_in_any_steps(extras):
    algorithm = kc.IteratedGreedy(**extras)
    whole = kc.solve(Sum(GRAPH), algorithm, iterations=300, seed=2)
    run = kc.Run(Sum(GRAPH), algorithm, seed=2)
    for _ in range(100):
        run.step(3)
    assert run.result().coloring == whole.coloring and run.cost == whole.cost
    costs = whole.trace.cost
    assert costs.is_monotonic_decreasing and costs.is_unique and len(costs) > 2
    assert sum(whole.details["uses"].values()) == 300
    assert sum(whole.details["gains"].values()) == len(costs) - 1
    run.set(mix="random")
    run.step(10)
    assert run.details["uses"]["random"] == whole.details["uses"]["random"] + 10


def test_a_further_rule_holds_for_every_answer():
    assert kc.solve(Small(TREE), iterations=50, seed=1).coloring.sizes.tolist() == [4, 4]
    with pytest.raises(kc.ColoringError, match="over four vertices"):
        kc.solve(Small(TREE), offering(THREE))
    with pytest.raises(kc.ColoringError, match=r"no colors that pass Small\.check"):
        kc.solve(Small(nx.empty_graph(9)), iterations=5)
    with pytest.raises(kc.ColoringError, match="check returned False"):
        kc.solve(type("No", (Sum,), {"check": lambda self, colors: False})(TREE), offering(TWO))


def test_a_chain_and_a_start_go_by_cost():
    result = kc.solve(Sum(TREE), kc.Chain(offering(THREE), "dsatur"), initial=TWO, seed=1)
    assert result.trace.cost.tolist() == [12, 11]
    assert [stage["cost"] for stage in result.details["stages"]] == [11, 11]


def test_a_search_solves_another_problem_on_the_way():
    def search(job):
        plain = yield from job.solve(job.graph, "tabucol", job.share(0.25))
        job.details["plain"] = plain
        job.offer(plain)
        yield from job.delegate(kc.IteratedGreedy(), kc.Stop(), initial=job.best)

    result = kc.solve(Sum(GRAPH), searching(search), iterations=400, seed=1)
    plain = result.details["plain"]
    assert (plain.iterations, result.iterations, result.lower_bound) == (100, 400, -math.inf)
    assert result.cost < plain.coloring.color_sum == result.trace.cost[0]
    assert kc.solve(GRAPH, "tabucol", iterations=100, seed=plain.seed).coloring == plain.coloring


def test_a_search_sees_the_data_but_not_the_name_or_the_hidden_coloring():
    seen = []
    problem = Sum(kc.generators.equipartite(12, 0.5, 3, seed=1))
    problem.weights = [1] * 12
    kc.solve(problem, searching(lambda job: iter([seen.append(job.problem)])))
    assert (seen[0].graph.name, seen[0].graph.hidden, seen[0].weights) == (None, None, [1] * 12)


@pytest.mark.parametrize(
    "members, message",
    [
        ({"cost": lambda self, colors: None}, "must return a finite number"),
        ({"cost": lambda self, colors: math.nan}, "must return a finite number"),
        ({"__init__": lambda self, graph: None}, r"must call super\(\)"),
    ],
)
def test_a_faulty_problem_is_named(members, message):
    with pytest.raises(TypeError, match=message):
        kc.solve(type("Faulty", (Sum,), members)(TREE), iterations=1)


def test_a_share_of_a_stall_is_a_limit():
    def search(job):
        assert job.share(0.5) == kc.Stop(stall=30)
        job.offer((yield from job.solve(job.graph, "tabucol", job.share(0.5))))

    assert kc.solve(Sum(GRAPH), searching(search), stall=30, seed=1).reason == "finished"


def test_a_large_cost_does_not_wrap():
    class Dear(kc.Problem):
        def cost(self, colors):
            return (colors * 10**9 * 2).sum()

    assert kc.solve(Dear(TREE), offering(THREE)).cost == 6 * 10**9


def test_a_shown_coloring_with_wide_gaps_is_completed():
    def search(job):
        job.show([10**9, 0, -1, 8, 9, -1, 1, 1])
        yield

    colors = kc.solve(Span(TREE), searching(search)).coloring.colors
    assert colors.tolist() == [10**9, 0, 0, 8, 9, 1, 1, 1]


@pytest.mark.parametrize("color", [-1, 0])
def test_iterated_greedy_improves_on_a_valid_start_that_is_not_proper(color):
    class Faults(kc.Problem):
        def check(self, colors):
            pass

        def cost(self, colors):
            return np.equal(*colors[self.graph.edges.T]).sum()

    assert kc.solve(Faults(TREE), initial=[color] * 8, iterations=5, seed=1).cost == 0


@pytest.mark.parametrize(
    ("member", "value"),
    [("lower_bound", None), ("lower_bound", math.nan), ("class_keys", [1])],
)
def test_a_member_that_returns_nonsense_is_named(member, value):
    problem = type("Odd", (Sum,), {member: lambda *_: value})(GRAPH)
    with pytest.raises((TypeError, ValueError), match=f"{member} must return"):
        kc.solve(problem, iterations=5)


@pytest.mark.parametrize("wraps_up", [False, True])
def test_an_inner_search_may_wrap_up_at_the_outer_limit(wraps_up):
    gains = []

    class Outer(kc.Algorithm):
        def search(self, job):
            options = {"on_gain": lambda colors: gains.append(colors.max()), "wraps_up": wraps_up}
            yield from job.solve(job.graph, "iterated-greedy", kc.Stop(), **options)
            job.details["spent"] = job.spent

    result = kc.solve(kc.generators.gnp(100, 0.5, seed=1), Outer(), iterations=20, seed=1)
    assert result.details == ({"spent": "iterations"} if wraps_up else {})
    assert gains and gains == sorted(set(gains), reverse=True)
