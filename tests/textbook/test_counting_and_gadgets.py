import itertools

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from pysat.solvers import Glucose4

import kcolorlab as kc
from kcolorlab.textbook import color_gadgets, deletion_contraction, last, sat_graph

CLAUSES = [
    clause
    for size in (1, 2, 3)
    for clause in itertools.combinations((1, -1, 2, -2, 3, -3), size)
    if len({abs(x) for x in clause}) == size
]
FORMULAS = [
    *(formula for size in (0, 1, 2) for formula in itertools.combinations(CLAUSES, size)),
    # All 256 formulas of full clauses on three variables, and all 256 on two variables.
    *(
        list(itertools.compress(clauses, chosen))
        for clauses in (CLAUSES[-8:], [c for c in CLAUSES if not {3, -3} & set(c)])
        for chosen in itertools.product((0, 1), repeat=8)
    ),
    [[1, 1, -1], [7, -20, 7]],
]


def test_deletion_and_contraction_count_on_all_graphs_of_up_to_seven_vertices():
    k = 10**6  # Far above any coefficient, so the count settles the polynomial.
    for graph in nx.graph_atlas_g():
        final = last(deletion_contraction(graph, k))
        assert final.state[f"at k = {k}"] == kc.chromatic_polynomial(graph)(k), graph.edges


def test_the_steps_on_a_square_show_what_is_deleted_and_merged():
    steps = list(deletion_contraction(nx.cycle_graph("ABCD")))
    assert [(step.removed, step.colors) for step in steps[:3]] == [
        ((), {}),
        ((("C", "D"),), {}),
        ((("C", "D"),), {"C": 0, "D": 0}),
    ]
    assert steps[1].why == "Delete C-D, so its ends may be alike. A forest: add k(k-1)^3."
    assert steps[-1].why == "P(k) = k(k-1)^3 - k(k-1)^2 + k(k-1), so P(3) = 18."


def test_a_removed_edge_is_dashed_and_no_conflict():
    square = nx.cycle_graph("ABCD")
    steps = list(deletion_contraction(square))[2:3]
    figure = kc.course.filmstrip(square, steps)
    plt.close(figure)
    widget = kc.widgets.stepper(square, steps)
    widget.go_to(1)
    for ax in (*figure.axes, *widget.figure.axes):
        lines = [each.get_segments() for each in ax.collections if hasattr(each, "get_segments")]
        assert [len(segments) for segments in lines if segments] == [3, 1]
    widget.close()


def is_3_colorable(graph):
    own = {v: [3 * i + 1, 3 * i + 2, 3 * i + 3] for i, v in enumerate(graph)}
    apart = [[-own[u][c], -own[v][c]] for u in graph for v in graph[u] for c in range(3)]
    with Glucose4(bootstrap_with=[*own.values(), *apart]) as solver:
        return solver.solve()


def assignments(formula):
    """Yield each assignment, and whether it satisfies the formula."""
    names = sorted({abs(x) for clause in formula for x in clause})
    for values in itertools.product((False, True), repeat=len(names)):
        value = dict(zip(names, values, strict=True))
        yield value, all(any(value[abs(x)] == (x > 0) for x in clause) for clause in formula)


def test_a_formula_is_satisfiable_exactly_when_its_graph_has_three_colors():
    answers = [any(satisfies for _, satisfies in assignments(formula)) for formula in FORMULAS]
    assert [is_3_colorable(sat_graph(formula)) for formula in FORMULAS] == answers
    assert 100 < answers.count(False) < answers.count(True)


def test_the_gadgets_get_a_coloring_exactly_from_a_satisfying_assignment():
    for formula in [*FORMULAS[:27], *FORMULAS[27::9], FORMULAS[-1]]:
        graph = sat_graph(formula)
        for assignment, satisfies in assignments(formula):
            final = last(color_gadgets(graph, assignment))
            colors = final.colors
            assert colors.keys() == graph.keys() and final.k == 3
            assert all(colors[u] != colors[v] for u in graph for v in graph[u]) == satisfies
            assert ("complete" in final.why) == satisfies
            assert {x: colors[f"x{x}"] == colors["T"] for x in assignment} == assignment


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sat_graph([1, 2, 3]), "a clause is one to three"),
        (lambda: sat_graph([[1, 2, 3, 4]]), "a clause is one to three"),
        (lambda: sat_graph([[1, 2, 0]]), "other than 0"),
        (lambda: sat_graph(iter([[1]])), "a list of clauses"),
        (lambda: last(color_gadgets(nx.petersen_graph())), "must come from"),
        (lambda: last(color_gadgets(sat_graph([[1, 2]]), {1: True})), "variable 2 True or False"),
        (lambda: last(color_gadgets(sat_graph([[1, 2]]), [1, -2])), "is a dict"),
        (lambda: last(deletion_contraction({}, -1)), "k must be"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
