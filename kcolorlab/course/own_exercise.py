"""A teacher's own exercises."""

import functools
import inspect
import itertools
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from kcolorlab.core import as_graph, error_in_words, plain_name, real
from kcolorlab.course.exercises import CHECKERS, OWN, trials
from kcolorlab.course.exercises.answers import brief, require_same, same, settled
from kcolorlab.course.exercises.cases import Case, nested, proper, shuffled, small_graphs
from kcolorlab.course.feedback import WrongAnswer

_MOST_CASES = 200_000
_USUAL = {"vertex": lambda graph: graph, "k": range(1, 5), "colors": proper, "order": shuffled}


def exercise(
    name: str,
    reference: Any = None,
    *,
    judge: Callable[..., bool | str] | None = None,
    arguments: Mapping[str, Any] | None = None,
    graphs: Iterable[Any] | None = None,
    where: Callable[[Any], bool] | None = None,
    points: float = 1,
) -> None:
    """Define an exercise for `check` and `kcolorlab grade`, or replace one that you defined.

    Args:
        name: what students pass to `check`. The names of the notebooks' exercises are taken.
        reference: a right function, or the right value. The function's first parameter is the
            graph, as a dict of neighbors. It is run on every case at once, and a student's
            function must return the same.
        judge: for an exercise with several right answers, `judge(result, graph, ...)`, or
            `judge(answer)` if the answer is a value. It returns True, or else False or the reason.
        arguments: for each further parameter, the values to try: a list, or a function of the
            graph that returns one. `vertex` (each), `k` (1 to 4), `colors` (a proper coloring)
            and `order` (a shuffle) need no entry. If the first parameter has one, no graph is used.
        graphs: the graphs to try. By default they are all 1,252 of up to seven vertices.
        where: a function that says whether the exercise applies to a graph.
        points: what a right answer earns in `kcolorlab grade`.

    Raises:
        ValueError: if the reference raises an error, returns nothing, or fails the judge.

    >>> import kcolorlab as kc
    >>> exercise("count-edges", reference=lambda graph: sum(map(len, graph.values())) // 2)
    >>> kc.course.check("count-edges", lambda graph: sum(map(len, graph.values())))
    Not yet. The smallest case on which your function failed is
        graph = {0: [1], 1: [0]}
    There it returned 2, but the answer is 1.
    """
    if not isinstance(name, str) or not name.strip():
        raise TypeError(f'an exercise needs a name such as "count-edges", not {name!r}')
    if plain_name(name) in CHECKERS:
        raise ValueError(f"the notebooks have an exercise {name!r}; give yours another name")
    if reference is None and not callable(judge):
        raise TypeError(f"exercise {name!r} needs a reference or a judge, which is a function")
    points, arguments = real("points", points), arguments or {}
    if callable(reference):
        cases = _cases(_parameters(reference, arguments), arguments, graphs, where)
        rights = [_ask("reference", reference, case) for case in cases]
    elif reference is None:
        cases, rights = _cases(_parameters(judge, arguments)[1:], arguments, graphs, where), []
    else:
        cases, rights = _cases([], arguments, graphs, where), [deepcopy(settled(reference))]
    if cases == [{}] and not judge:  # This judge does not give the value away.
        judge = functools.partial(same, right=rights[0])
    made = Exercise(name, points, cases, rights, judge)
    try:
        if judge and rights:
            made.marked(zip(cases, deepcopy(rights), strict=True))
    except WrongAnswer as wrong:
        raise ValueError(f"the judge refuses the reference. {wrong}") from None
    OWN[plain_name(name)] = made


@dataclass(frozen=True)
class Exercise:
    """A checker. Without a `judge`, a result must equal the one of `rights` for its case."""

    name: str
    points: float
    cases: list[Case]
    rights: list[Any]
    judge: Any

    def __call__(self, answer: Any) -> str:
        return self.marked(trials.attempts(answer, self.cases))

    def marked(self, attempts: trials.Attempts) -> str:
        if self.judge:
            return trials.marked(attempts, self._ruled)
        rights = iter(self.rights)
        return trials.marked(attempts, lambda result, *_: require_same(result, next(rights)))

    def _ruled(self, result: Any, *arguments: Any) -> str:
        result = settled(result)
        ruling = settled(self.judge(result, *deepcopy(arguments)))
        if ruling is True:
            return "That is a right answer."
        if ruling is not False and not (ruling and isinstance(ruling, str)):
            raise RuntimeError(  # Not a TypeError, which would count against the student.
                f"the exercise's judge must return True, False or a reason, not {brief(ruling)}"
            )
        reason = (ruling or "that is not right").rstrip(". ")
        raise WrongAnswer(reason if arguments else f"your answer is {brief(result)}, but {reason}")


def _parameters(function: Any, arguments: Mapping[str, Any]) -> list[str]:
    """Return the parameters to fill: up to the last that has no default, or has an entry."""
    every = inspect.signature(function).parameters.values()
    given = [p for p in every if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    while given and given[-1].default is not given[-1].empty and given[-1].name not in arguments:
        given.pop()
    if not given:
        raise TypeError("a reference must take a graph, and a judge the student's result")
    return [parameter.name for parameter in given]


def _cases(names: list[str], arguments: Mapping[str, Any], graphs: Any, where: Any) -> list[Case]:
    for name in arguments.keys() - names:
        raise TypeError(f"the function has no parameter {name!r}, only {', '.join(names)}")
    choices = _USUAL | {name: _loop(name, values) for name, values in arguments.items()}
    loops: dict[str, Any] = {}
    if names and names[0] not in arguments:
        names, loops["graph"] = names[1:], _graphs(graphs, where)
    elif graphs is not None or where or any(callable(choices.get(name)) for name in names):
        raise TypeError("graphs, where and values from the graph are for a function on graphs")
    for name in names:
        if name not in choices:
            raise TypeError(f"give the values to try for {name}: arguments={{{name!r}: [...]}}")
        loops[name] = choices[name]
    cases = list(itertools.islice(nested(loops, list(loops)), _MOST_CASES + 1))
    if not 1 <= len(cases) <= _MOST_CASES:
        count = "too many cases" if cases else "no case"
        raise ValueError(f"the exercise has {count}; it needs 1 to {_MOST_CASES:,}")
    return cases


def _loop(name: str, values: Any) -> Any:
    if callable(values):
        return lambda graph: _loop(name, _ask(f"function for {name}", values, {"graph": graph}))
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"the values to try for {name} must be a list, not {brief(values)}")
    return list(itertools.islice(values, _MOST_CASES + 1))


def _graphs(graphs: Any, where: Any) -> list[Any]:
    if graphs is None:
        graphs = small_graphs()
    elif (
        isinstance(graphs, Mapping) or hasattr(graphs, "nodes") or not isinstance(graphs, Iterable)
    ):
        raise TypeError(f"graphs must be a list of graphs, not {brief(graphs)}")
    else:
        graphs = [g.to_dict() for g in sorted(map(as_graph, graphs), key=lambda g: (g.n, g.m))]
    return [g for g in graphs if where is None or _ask("function for where", where, {"graph": g})]


def _ask(role: str, function: Any, case: Case) -> Any:
    """Call one of the teacher's functions, so that its failure is never taken for a student's."""
    try:
        result = trials.called(function, case)
    except Exception as error:
        hint = "\nA graph is a dict here; nx.Graph(graph) converts it."
        raise ValueError(
            f"the exercise's {role} fails on{trials.listed(case)}\n"
            f"There it raised {error_in_words(error)}{hint * ('dict' in str(error))}"
        ) from error
    if result is None:
        raise ValueError(f"the exercise's {role} returns nothing on{trials.listed(case)}")
    return result
