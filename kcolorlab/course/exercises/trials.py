"""Trying a student's function on many inputs, and reading a student's graph."""

import copy
import functools
import itertools
import math
import numbers
import os
import random
import reprlib
import sysconfig
import traceback
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, MappingView, Set
from pathlib import Path
from typing import Any

import networkx
import numpy as np
from networkx.classes.reportviews import NodeView, OutEdgeView

from kcolorlab import Algorithm, Result, solve, textbook
from kcolorlab.core import as_graph, counted
from kcolorlab.course.feedback import NoAnswer, WrongAnswer
from kcolorlab.textbook.step import Colors, Neighbors

# The arguments of one call, by name.
Case = dict[str, Any]

# What looking into a result raises, if it is not the kind of thing that was asked for.
MALFORMED = (TypeError, ValueError, LookupError, AttributeError, networkx.NetworkXException)

LIKE_LISTS = Iterator | MappingView | NodeView | OutEdgeView | deque | range

_BLANK = "Your function returns nothing. Replace the ... with code that returns the answer."
_MOST_ITEMS = 100_000
_LIBRARIES = (
    f"{Path(__file__).parents[2]}{os.sep}",
    str(Path(networkx.__file__).parents[1]),
    sysconfig.get_path("stdlib"),
    "<class 'networkx",  # Its decorators compile functions under such names.
    f"pandas{os.sep}",  # Its compiled parts have relative paths.
)
_BRIEF = reprlib.Repr()
_BRIEF.maxdict = _BRIEF.maxlist = _BRIEF.maxset = _BRIEF.maxtuple = 16
_BRIEF.maxother = 700
_BRIEF.maxstring = 80


@functools.cache
def small_graphs() -> list[Neighbors]:
    """Every graph of one to seven vertices, up to numbering, by vertices and then edges."""
    return [{v: sorted(graph[v]) for v in graph} for graph in networkx.graph_atlas_g()[1:]]


def each_graph(most: int = 7) -> list[Case]:
    return [{"graph": graph} for graph in small_graphs() if len(graph) <= most]


def colored_graphs() -> Iterator[tuple[Neighbors, Colors]]:
    """Each small graph with a proper coloring, often not one that greedy would give."""
    rng = random.Random(0)
    for graph in small_graphs():
        step = textbook.last(textbook.greedy(graph, rng.sample(list(graph), len(graph))))
        renamed = rng.sample(range(step.k), step.k)
        yield graph, {v: renamed[step.colors[v]] for v in graph}


@functools.cache
def traps() -> list[tuple[Neighbors, Colors]]:
    """Graphs of 8 to 12 vertices, each with a 3-coloring that DSATUR misses.

    A good heuristic is optimal on all the small graphs, and so passes there for an exact method.
    """
    rng = random.Random(0)

    def planted(n: int) -> Iterator[tuple[Neighbors, Colors]]:
        while True:
            colors: Colors = dict(enumerate(rng.sample([v % 3 for v in range(n)], n)))
            pairs = [(u, v) for u, v in itertools.combinations(colors, 2) if colors[u] != colors[v]]
            edges = sorted(rng.sample(pairs, 2 * n - 3))
            graph = {v: [b if a == v else a for a, b in edges if v in (a, b)] for v in colors}
            if textbook.last(textbook.dsatur(graph)).k > 3:
                yield graph, colors

    return [trap for n in range(8, 13) for trap in itertools.islice(planted(n), 8)]


def assignments() -> Iterator[tuple[Neighbors, Colors, int]]:
    """Each small graph with two, and with three, colors dealt at random."""
    rng = random.Random(0)
    for graph in small_graphs():
        for k in (2, 3):
            yield graph, {v: rng.randrange(k) for v in graph}, k


def try_on(function: Any, cases: Iterable[Case], fault: Callable[..., str]) -> str:
    """Call the function on each case. `fault(result, **case)` says what is wrong, or nothing."""
    if not callable(function):
        raise WrongAnswer(f"Pass the function itself, without calling it, not {brief(function)}.")
    count = 0
    for case in cases:
        result = _call(function, case)
        if result is ... or (result is None and is_blank(function)):
            raise NoAnswer(_BLANK)
        if result is None:
            raise failure(case, "it returned nothing. Is a `return` missing?")
        try:
            problem = fault(result, **case)
        except MALFORMED as error:
            problem = f"that has the wrong form ({type(error).__name__}: {error})"
        if problem:
            raise failure(case, f"it returned {brief(result)}, but {problem}.")
        count += 1
    return f"Your function passed all {counted(count, 'case')}."


def _call(function: Any, case: Case) -> Any:
    """Call the function on a copy of the case, so that it can spoil nothing."""
    try:
        return settled(function(*map(fresh, case.values())))
    except KeyboardInterrupt:
        raise failure(case, "it was still running. Is there a loop that never ends?") from None
    except (Exception, SystemExit) as error:
        if isinstance(error, NotImplementedError) and is_blank(function):
            raise NoAnswer(_BLANK) from None
        raise failure(case, f"it raised {described(error)}") from None


def fresh(value: Any) -> Any:
    """Return a deep copy, several times sooner than `deepcopy` for dicts of lists of numbers."""
    if (kind := type(value)) is dict:
        return {key: fresh(item) for key, item in value.items()}
    if kind is list:
        return [item if type(item) is int else fresh(item) for item in value]
    return value if kind is int else copy.deepcopy(value)


def run(given: Any, algorithm: Algorithm, **options: Any) -> Result:
    """Run an algorithm that may hold a student's code."""
    graph = as_graph(given)
    where = given if isinstance(given, dict) else graph.name
    try:
        result = solve(graph, algorithm, seed=1, progress=False, **options)
        if result.reason == "interrupted":  # A run takes Ctrl-C for a request for its best.
            raise KeyboardInterrupt
    except KeyboardInterrupt:
        raise WrongAnswer(f"On {where} it was still running.", graph) from None
    except (Exception, SystemExit) as error:
        raise WrongAnswer(f"On {where} it raised {described(error)}", graph) from None
    return result


def is_blank(function: Any) -> bool:
    """Whether the function names nothing and has no variable, as when its body is `...`."""
    code = getattr(function, "__code__", None)
    if code is None or set(code.co_names) - {"NotImplementedError"}:
        return False
    constants = {None, ..., function.__doc__}.issuperset(code.co_consts)
    return code.co_nlocals == code.co_argcount and (constants or bool(code.co_names))


def settled(value: Any) -> Any:
    """Return a list for a generator, a view or an array, and a plain number for numpy's."""
    if isinstance(value, LIKE_LISTS):
        items = list(itertools.islice(value, _MOST_ITEMS + 1))
        if len(items) > _MOST_ITEMS:
            raise WrongAnswer(f"Your answer has over {_MOST_ITEMS:,} items. Does it ever end?")
        return items
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def described(error: BaseException) -> str:
    """Name an error, and quote the last line of the student's own code that it came through."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.line for frame in frames if not frame.filename.startswith(_LIBRARIES)]
    place = f"\nThe line was\n    {lines[-1]}" if lines and lines[-1] else ""
    return f"{type(error).__name__}: {error}{place}"


def equal_to(expected: Callable[..., Any]) -> Callable[..., str]:
    """Return the `fault` of an exercise that has one right result."""

    def fault(result: Any, **case: Any) -> str:
        right = expected(**case)
        return "" if same(result, right) else f"the answer is {brief(right)}"

    return fault


def vertex_list_fault(result: Any, graph: Neighbors, *, complete: bool = False) -> str:
    """Say why the result is not a list of different vertices, or of all of them."""
    if isinstance(result, str | Mapping) or not hasattr(result, "__len__"):
        return "it should be a list of vertices"
    vertices = [settled(vertex) for vertex in result]
    for vertex in vertices:
        if not isinstance(vertex, Hashable) or vertex not in graph:
            return f"{vertex!r} is not a vertex"
        if vertices.count(vertex) > 1:
            return f"{vertex!r} is there twice"
    left_out = [v for v in graph if v not in vertices]
    return f"{left_out[0]!r} is missing" if complete and left_out else ""


def class_order_fault(order: Any, graph: Neighbors, colors: Colors) -> str:
    """Say why the result is no order of all the vertices that keeps each class together."""
    if problem := vertex_list_fault(order, graph, complete=True):
        return problem
    runs = [color for color, _ in itertools.groupby(colors[v] for v in order)]
    split = [color for color in runs if runs.count(color) > 1]
    return f"the vertices of color {split[0]} are not together" if split else ""


def their_graph(answer: Any, most: int) -> Neighbors:
    """Read a graph that a student made. It is kept small, since checks on it are exhaustive."""
    try:
        graph = as_graph(answer)
    except (TypeError, ValueError) as error:
        raise WrongAnswer(
            "The answer should be a graph, such as nx.Graph([(0, 1), (1, 2)]), "
            f"not {brief(answer)}."
            + (f" In yours, {error}." if isinstance(answer, Mapping | networkx.Graph) else "")
        ) from None
    if not 1 <= graph.n <= most:
        raise WrongAnswer(f"Your graph has {graph.n} vertices, and should have 1 to {most}.")
    return graph.to_dict()


def refuse_copy(graph: Neighbors, *examples: Any) -> None:
    """Refuse a graph of the lesson, also with new names, or with leaves or pieces added."""
    core = networkx.k_core(networkx.Graph(graph), 2)
    for piece, example in itertools.product(networkx.connected_components(core), examples):
        if networkx.is_isomorphic(core.subgraph(piece), as_graph(example).to_networkx()):
            raise WrongAnswer("That is the lesson's own graph. Find another.")


def their_pair(answer: Any, form: str) -> tuple[Any, Any]:
    if not (isinstance(answer, tuple | list) and len(answer) == 2):
        raise WrongAnswer(f"The answer should be a pair: {form}.")
    return settled(answer[0]), settled(answer[1])


def chromatic_number(graph: Neighbors) -> int:
    return _fewest_colors(tuple((vertex, tuple(graph[vertex])) for vertex in graph))


@functools.lru_cache(maxsize=2000)  # Checkers ask about the small graphs again and again.
def _fewest_colors(graph: tuple[Any, ...]) -> int:
    return textbook.last(textbook.backtracking_dsatur(dict(graph))).k


def conflicts(graph: Neighbors, colors: Colors) -> int:
    return sum(colors[u] == colors[v] for u in graph for v in graph[u]) // 2


def same(result: Any, right: Any) -> bool:
    """Compare by content: a tuple or an array will do for a list, and rounding is forgiven."""
    result, right = settled(result), settled(right)
    if hasattr(right, "items"):  # A dict, or a Series.
        theirs, ours = (
            dict(result.items()) if hasattr(result, "items") else None,
            dict(right.items()),
        )
        if theirs is None or theirs.keys() != ours.keys():
            return False
        return all(same(theirs[key], ours[key]) for key in ours)
    if isinstance(right, Set):
        is_collection = isinstance(result, Set | list | tuple)
        return is_collection and len(result) == len(right) and all(x in result for x in right)
    if isinstance(right, list | tuple):
        is_sequence = isinstance(result, list | tuple)
        return is_sequence and len(result) == len(right) and all(map(same, result, right))
    if isinstance(right, numbers.Real):
        if not isinstance(result, numbers.Real):
            return False
        if isinstance(result, float) or isinstance(right, float):
            return math.isclose(result, right, rel_tol=1e-12, abs_tol=1e-9)
    return isinstance(result, str) == isinstance(right, str) and bool(result == right)


def brief(value: Any) -> str:
    return _BRIEF.repr(value)


def failure(case: Case, what: str) -> WrongAnswer:
    return WrongAnswer(
        f"The smallest case on which your function failed is{listed(case)}\nThere {what}",
        case.get("graph"),
        case.get("colors"),
    )


def listed(case: Case) -> str:
    return "".join(f"\n    {name} = {_shown(value)}" for name, value in case.items())


def _shown(value: Any) -> str:
    if hasattr(value, "columns"):
        return f"pd.DataFrame({value.to_dict('list')})"
    return value.__name__ if callable(value) else brief(value)
