"""The reduction from 3-SAT to 3-coloring."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Integral

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError

# Clauses of up to three literals. As in DIMACS files, 2 stands for x2, and -2 for ¬x2.
Formula = Sequence[Sequence[int]]
TRUE, FALSE, NEUTRAL = 0, 1, 2


def sat_graph(formula: Formula) -> dict[Hashable, list[Hashable]]:
    """Return a graph that has a 3-coloring if and only if the formula can be satisfied."""
    edges = [("T", "F"), ("F", "N"), ("N", "T")]
    for x in variables(formula):
        edges += [(f"x{x}", f"¬x{x}"), (f"x{x}", "N"), (f"¬x{x}", "N")]
    for one, other, left, right, output in gates(formula):
        edges += [(one, left), (other, right), (left, right), (left, output), (right, output)]
    graph: dict[Hashable, list[Hashable]] = {}
    for u, v in edges:
        graph.setdefault(u, []).append(v)
        graph.setdefault(v, []).append(u)
    return graph


def color_gadgets(graph: Neighbors, assignment: Mapping[int, bool] | None = None) -> Iterator[Step]:
    """Color a graph of `sat_graph` from the variables' truth values; by default, all true."""
    formula = formula_of(graph)
    values = truth_values(formula, assignment)
    colors: Colors = {"T": TRUE, "F": FALSE, "N": NEUTRAL}
    yield Step(colors, "The triangle T, F, N names the colors: true, false and neutral.")
    for x, value in values.items():
        true, false = (f"x{x}", f"¬x{x}") if value else (f"¬x{x}", f"x{x}")
        colors |= {true: TRUE, false: FALSE}
        yield Step(colors, f"{true} is true, so it gets T's color, and {false} gets F's.", true)
    for one, other, left, right, output in gates(formula):
        if colors[one] == TRUE:
            colors |= {left: FALSE, right: NEUTRAL, output: TRUE}
            why = f"{one} is true, so {left} can be false, and {output} true."
        elif colors[other] == TRUE:
            colors |= {left: NEUTRAL, right: FALSE, output: TRUE}
            why = f"{other} is true, so {right} can be false, and {output} true."
        else:
            colors |= {left: TRUE, right: NEUTRAL}
            colors.setdefault(output, FALSE)
            why = f"{one} and {other} are false, which forces {output} to be false."
            why += " But T is true: the clause fails." if output == "T" else ""
        yield Step(colors, why, output, {"inputs of the gate": [one, other]})
    if any(colors[u] == TRUE for u in graph["T"]):
        yield Step(colors, "A clause is false, so no 3-coloring gives the literals these colors.")
    else:
        yield Step(colors, "Every clause has a true literal, and the 3-coloring is complete.")


def gates(formula: Formula) -> Iterator[tuple[str, str, str, str, str]]:
    """Yield two OR gates for each clause: two inputs, and a triangle that ends in the output."""
    for i, clause in enumerate(formula, 1):
        literals = [f"x{x}" if x > 0 else f"¬x{-x}" for x in clause]
        first, second, third = (3 * literals)[:3]  # A short clause repeats a literal.
        yield first, second, f"{i}a", f"{i}b", f"{i}c"
        yield f"{i}c", third, f"{i}d", f"{i}e", "T"


def variables(formula: Formula) -> list[int]:
    if not hasattr(formula, "__len__"):
        raise TypeError(f"a formula is a list of clauses, such as [[1, -2, 3]], not {formula!r}")
    for clause in formula:
        fits = hasattr(clause, "__len__") and 1 <= len(clause) <= 3
        if not (fits and all(isinstance(x, Integral) and x for x in clause)):
            raise ValueError(f"a clause is one to three integers other than 0, not {clause!r}")
    return sorted({abs(x) for clause in formula for x in clause})


def formula_of(graph: Neighbors) -> Formula:
    """Read the clauses off the gadgets, and refuse a graph that `sat_graph` did not make."""
    names = [str(v) for v in graph if re.fullmatch("¬?x[1-9][0-9]*", str(v))]
    literal: dict = {name: int(name.replace("¬", "-").replace("x", "")) for name in names}
    formula = [
        [literal[u] for part in "abe" for u in graph.get(f"{i}{part}", ()) if u in literal]
        for i in range(1, (len(graph) - len(names)) // 5 + 1)
    ]
    made = sat_graph([clause for clause in formula if len(clause) == 3])
    if {v: set(graph[v]) for v in graph} != {v: set(made[v]) for v in made}:
        raise UnsuitableGraphError("the graph must come from kc.textbook.sat_graph(formula)")
    return formula


def truth_values(formula: Formula, assignment: Mapping[int, bool] | None) -> dict[int, bool]:
    if assignment is None:
        return dict.fromkeys(variables(formula), True)
    for x in variables(formula):
        if not isinstance(assignment, Mapping) or assignment.get(x) not in (True, False):
            raise ValueError(f"an assignment is a dict, and must make variable {x} True or False")
    return {x: assignment[x] for x in variables(formula)}
