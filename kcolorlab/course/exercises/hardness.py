"""Notebooks 19 and 20: reductions, the threshold, and models."""

import itertools
import math
import numbers
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import highspy
import networkx

from kcolorlab import fractional_chromatic_number, textbook
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, equal_to, try_on
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Colors, Neighbors


def same_color_gadget(answer: Any) -> str:
    graph = trials.their_graph(answer, 20)
    if not {"u", "v"} <= graph.keys():
        raise WrongAnswer('Your graph should have vertices named "u" and "v".')
    if trials.chromatic_number(graph) > 3:
        raise WrongAnswer("Your graph has no 3-coloring at all.", graph)
    apart = textbook.last(textbook.backtracking_dsatur({**graph, "u": [*graph["u"], "v"]}))
    if apart.k <= 3:
        raise WrongAnswer("In this 3-coloring, u and v differ.", graph, apart.colors)
    return "Your graph has 3-colorings, and u and v are alike in all of them."


def read_the_assignment(answer: Any) -> str:
    def expected(colors: Colors, n: int) -> dict[int, bool]:
        return {x: colors[f"x{x}"] == colors["T"] for x in range(1, n + 1)}

    def cases() -> Iterator[Case]:
        for n in (1, 2, 3):
            for signs in itertools.product((1, -1), repeat=n):
                formula = [[sign * x for x, sign in enumerate(signs, 1)]]
                values = {abs(x): x > 0 for x in formula[0]}
                steps = textbook.color_gadgets(textbook.sat_graph(formula), values)
                colors = textbook.last(steps).colors
                for renamed in itertools.permutations(range(3)):
                    yield {"colors": {v: renamed[color] for v, color in colors.items()}, "n": n}

    return try_on(answer, cases(), equal_to(expected))


def three_to_four(answer: Any) -> str:
    def fault(result: Any, graph: Neighbors) -> str:
        larger = trials.their_graph(result, 20)
        if any(v not in larger or set(graph[v]) - set(larger[v]) for v in graph):
            return "it should keep all the vertices and edges of the graph"
        before, after = trials.chromatic_number(graph), trials.chromatic_number(larger)
        is_right = (before <= 3) == (after <= 4)
        return "" if is_right else f"the graph needs {before} colors, and yours {after}"

    return try_on(answer, trials.each_graph(6), fault)


def first_moment(answer: Any) -> str:
    def fault(degree: Any, k: int) -> str:
        growth = k * (1 - 1 / k) ** (max(degree, 0) / 2)
        if math.isclose(growth, 1, abs_tol=1e-6):
            return ""
        return f"at that degree each vertex multiplies the bound by {growth:.7g}, and not by 1"

    return try_on(answer, ({"k": k} for k in range(2, 21)), fault)


def one_model_each(answer: Any) -> str:
    def fault(clauses: Any, graph: Neighbors, k: int) -> str:
        count, clauses = len(graph) * k, [set(clause) for clause in clauses]
        for literal in itertools.chain(*clauses):
            if not (isinstance(literal, numbers.Integral) and 1 <= abs(int(literal)) <= count):
                return f"{literal!r} is no literal: the variables are 1 to {count}"
        for model in itertools.product(*((-x, x) for x in range(1, count + 1))):
            sets = [[c for c in range(k) if model[v * k + c] > 0] for v in range(len(graph))]
            held = dict(zip(graph, sets, strict=True))
            is_coloring = all(len(colors) == 1 for colors in sets) and not any(
                held[u] == held[v] for u in graph for v in graph[u]
            )
            if is_coloring == any(clause.isdisjoint(model) for clause in clauses):
                return f"the clauses {'forbid' if is_coloring else 'allow'} the colors {held}"
        return ""

    graphs = trials.small_graphs()  # Every assignment is tried, so ten variables are the most.
    cases = ({"graph": g, "k": k} for g in graphs for k in (2, 3, 4) if len(g) * k <= 10)
    return try_on(answer, cases, fault)


def independent_set_program(answer: Any) -> str:
    def fault(text: Any, graph: Neighbors) -> str:
        if not isinstance(text, str):
            return "it should be the text of an LP file"
        solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("time_limit", 10.0)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "model.lp").write_text(text, "utf-8")
            if solver.readModel(str(Path(folder, "model.lp"))) == highspy.HighsStatus.kError:
                return "HiGHS cannot read that as an LP file"
        solver.run()
        if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            return f"HiGHS finds no optimum: its status is {solver.modelStatusToString(status)!r}"
        found = solver.getObjectiveValue()
        size = max(map(len, networkx.find_cliques(networkx.complement(networkx.Graph(graph)))))
        is_right = math.isclose(found, size, abs_tol=1e-4)
        return "" if is_right else f"its optimum is {found:g}, and the largest set has size {size}"

    return try_on(answer, trials.each_graph(5), fault)


def fold_the_cycle(answer: Any) -> str:
    def fault(result: Any, b: int) -> str:
        n = 2 * b + 1
        if len(result) != n:
            return f"it should be a list of {n} sets, one for each vertex"
        for v in range(n):
            if len(colors := set(result[v])) != b or not colors <= set(range(n)):
                return f"vertex {v} should have {b} of the colors from 0 to {n - 1}"
            if shared := colors & set(result[(v + 1) % n]):
                return f"the neighbors {v} and {(v + 1) % n} share the color {min(shared)}"
        return ""

    return try_on(answer, ({"b": b} for b in range(1, 11)), fault)


def eight_thirds(answer: Any) -> str:
    found = fractional_chromatic_number(trials.their_graph(answer, 20), seed=0)
    if found != Fraction(8, 3):
        raise WrongAnswer(f"The fractional chromatic number of your graph is {found}.")
    return "The fractional chromatic number of your graph is 8/3."
