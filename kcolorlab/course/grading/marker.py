"""What runs in a student's kernel in the place of `kc.course.check`, and what leaves it.

An answer leaves as JSON, since a pickle could bring code.
"""

import json
import numbers
import sys
import types
from collections.abc import Callable, Mapping, Set
from fractions import Fraction
from typing import Any, NamedTuple

import cloudpickle
import networkx
import numpy as np
import pandas as pd
from IPython import get_ipython
from networkx import adjacency_data, adjacency_graph

from kcolorlab import ChromaticPolynomial, Coloring, Graph, course
from kcolorlab.core import one_of
from kcolorlab.course.exercises import CHECKERS, verdict
from kcolorlab.course.exercises.answers import LIKE_LISTS, settled
from kcolorlab.course.exercises.trials import attempts
from kcolorlab.course.feedback import Feedback, NoAnswer


class Mark(NamedTuple):
    correct: bool = False
    attempted: bool = False
    message: str = ""
    handed_in: str = "[]"  # For a teacher's exercise: the student's result in each case, as JSON.

    @property
    def feedback(self) -> str:
        if self.attempted:
            return f"{'Correct' if self.correct else 'Wrong'}. {self.message}"
        return self.message or "Not attempted."

    def write(self, log: str, name: str) -> None:
        with open(log, "a", encoding="ascii") as file:
            print(json.dumps([name, *self]), file=file)


class Marker:
    """Marks the course's exercises. Of the teacher's it has only the cases, and logs results."""

    def __init__(self, module: str, cases: dict[str, bytes], log: str) -> None:
        self.cases, self.log = cases, log
        if module:  # The notebook may import the teacher's file, and finds it empty.
            sys.modules.setdefault(module, types.ModuleType(module))
        shell = get_ipython()
        shell.kcolorlab_marker = self
        shell.ask_exit = lambda: None  # `exit()` would end the kernel during some later statement.
        shell.run_line_magic("xmode", "Minimal")
        shell.events.register("pre_execute", lambda: setattr(course, "check", self.check))

    def check(self, exercise: str, answer: Any) -> Feedback:
        name = one_of("the course or --exercises", "exercise", exercise, [*CHECKERS, *self.cases])
        results: list[Any] = []

        def hand_in(answer: Any) -> str:
            for _, result in attempts(answer, cloudpickle.loads(self.cases[name])):
                results.append(encoded(settled(result)))
            return "Your answer was handed in."

        Mark(False, True).write(self.log, name)  # This stands if the checker never returns.
        said = verdict(CHECKERS.get(name, hand_in), answer)
        mark = Mark(said.correct, True, said.message, json.dumps(results))
        (mark if said.attempted else Mark()).write(self.log, name)
        return said


# For each kind, how a value is taken apart, and put together again. The first that fits is used.
_KINDS: list[tuple[Any, Callable[[Any], Any], Callable[[list[Any]], Any]]] = [
    (list | LIKE_LISTS, settled, list),
    (tuple, list, tuple),
    (frozenset, list, frozenset),
    (Set, list, set),
    (Coloring, Coloring.items, lambda p: Coloring(Graph.from_edges([], labels=dict(p)), dict(p))),
    (Mapping, lambda mapping: mapping.items(), dict),
    (numbers.Rational, lambda q: (q.numerator, q.denominator), lambda p: Fraction(*p)),
    (ChromaticPolynomial, lambda p: p.coefficients, lambda p: ChromaticPolynomial(tuple(p))),
    (np.ndarray, np.ndarray.tolist, np.array),
    (pd.Series, lambda s: (s.tolist(), s.index.tolist()), lambda p: pd.Series(*p)),
    (pd.DataFrame, lambda f: [f.to_dict("tight")], lambda p: pd.DataFrame.from_dict(p[0], "tight")),
    (Graph, lambda g: (g.edges, list(g.labels)), lambda p: Graph.from_edges(p[0], labels=p[1])),
    (networkx.Graph, lambda g: [adjacency_data(g)], lambda p: adjacency_graph(p[0])),
]


def encoded(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    for number, (kind, parts, _) in enumerate(_KINDS):
        if isinstance(value, kind):
            return [number, *map(encoded, parts(value))]
    return {"type": type(value).__name__}


def decoded(data: Any) -> Any:
    if isinstance(data, dict):
        raise NoAnswer(f"Not marked: the answer holds a {data['type']}, which is not plain data.")
    return _KINDS[data[0]][2]([*map(decoded, data[1:])]) if isinstance(data, list) else data
