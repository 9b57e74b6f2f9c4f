"""The checkers of the notebooks' exercises. Importing a part of the course enters its checkers."""

from collections.abc import Callable
from typing import Any

from kcolorlab.core import as_graph, one_of
from kcolorlab.course.exercises import algorithms, practice, theory  # noqa: F401
from kcolorlab.course.exercises.trials import CHECKERS
from kcolorlab.course.feedback import Feedback, NoAnswer, WrongAnswer

OWN: dict[str, Any] = {}  # The checkers that `exercise` has made, by their plain names.


def check(exercise: str, answer: Any) -> Feedback:
    """Check the answer to an exercise of the notebooks, or of your own, and say what is wrong.

    A function is tried on small graphs in order of size, so that a failure comes with the
    smallest graph that shows it. Interrupt a function that hangs, to learn its input.

    >>> import networkx as nx
    >>> check("no-triangle", nx.cycle_graph(6))
    Not yet. Your graph has no triangle, but 2 colors are enough for it.
    """
    checkers = CHECKERS | OWN
    return verdict(checkers[one_of("the course", "exercise", exercise, checkers)], answer)


def verdict(checker: Callable[[Any], str], answer: Any) -> Feedback:
    parts = answer if isinstance(answer, tuple | list) else (answer,)
    if any(part is ... for part in parts):
        return Feedback(False, "Replace the ... with your answer.", attempted=False)
    try:
        return Feedback(True, checker(answer))
    except WrongAnswer as wrong:
        graph = None if wrong.graph is None else as_graph(wrong.graph)
        attempted = not isinstance(wrong, NoAnswer)
        return Feedback(False, str(wrong), graph, colors=wrong.colors, attempted=attempted)
