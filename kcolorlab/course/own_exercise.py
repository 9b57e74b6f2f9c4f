"""A teacher's own exercises."""

import inspect
import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from kcolorlab import textbook
from kcolorlab.core import as_graph, plain_name, real
from kcolorlab.course.exercises import CHECKERS, OWN, trials
from kcolorlab.course.exercises.trials import Case
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Neighbors

_MOST_CASES = 200_000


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
    if reference is None and judge is None:
        raise TypeError(f"exercise {name!r} needs a reference or a judge")
    for role, function in {"judge": judge, "where": where}.items():
        if function is not None and not callable(function):
            raise TypeError(f"{role} must be a function, not {trials.brief(function)}")
    points, arguments = real("points", points), dict(arguments or {})
    if callable(reference):
        parameters = _parameters(reference, arguments)
    else:
        parameters = _parameters(judge, arguments)[1:] if judge and reference is None else []
    if parameters:
        cases = list(
            itertools.islice(_cases(parameters, arguments, graphs, where), _MOST_CASES + 1)
        )
        if not 1 <= len(cases) <= _MOST_CASES:
            count = "too many cases" if cases else "no case"
            raise ValueError(f"exercise {name!r} has {count}; it needs 1 to {_MOST_CASES:,}")
        rights = [] if reference is None else [_ask("reference", reference, c) for c in cases]
    elif callable(reference):
        raise TypeError("the reference must take a graph, or be the right value itself")
    elif arguments or graphs is not None or where:
        raise TypeError(
            "arguments, graphs and where are for a function on graphs; "
            "give reference(graph) or judge(result, graph)"
        )
    else:
        cases, rights = [], [] if reference is None else [trials.fresh(trials.settled(reference))]
    made = Exercise(reference, judge, cases, rights, points)
    for case, right in zip(cases or [{}], rights if judge else [], strict=False):
        if problem := made.judged(right, case):
            raise ValueError(
                f"the judge refuses the reference's {trials.brief(right)}: "
                f"{problem}{trials.listed(case)}"
            )
    for earlier in [key for key in OWN if plain_name(key) == plain_name(name)]:
        del OWN[earlier]
    OWN[name] = made


@dataclass(frozen=True)
class Exercise:
    """A checker. It has no `cases` if the answer is a value, and no `rights` with only a judge."""

    reference: Any
    judge: Callable[..., Any] | None
    cases: list[Case]
    rights: list[Any]
    points: float

    def __call__(self, answer: Any) -> str:
        rights = iter(self.rights)  # `try_on` takes the cases in their order.

        def fault(result: Any, /, **case: Any) -> str:
            if self.judge:
                return self.judged(result, case)
            if trials.same(result, right := next(rights)):
                return ""
            return f"the answer is {trials.brief(right)}" if case else "that is not right"

        if self.cases:
            return trials.try_on(answer, self.cases, fault)
        if problem := fault(answer := trials.settled(answer)):
            raise WrongAnswer(f"Your answer is {trials.brief(answer)}, but {problem}.")
        return "That is a right answer."

    def judged(self, result: Any, case: Case) -> str:
        """Return the judge's objection, or nothing."""
        assert self.judge is not None
        try:
            ruling = trials.settled(self.judge(result, *map(trials.fresh, case.values())))
        except trials.MALFORMED as error:
            return f"the judge cannot read that ({type(error).__name__}: {error})"
        if isinstance(ruling, bool):
            return "" if ruling else "that is not right"
        if isinstance(ruling, str) and (reason := ruling.rstrip(". ")):
            return reason
        raise RuntimeError(  # Not a TypeError, which would count against the student.
            f"the exercise's judge must return True, False or a reason, not {trials.brief(ruling)}"
        )


def _parameters(function: Any, arguments: Mapping[str, Any]) -> list[str]:
    """Return the parameters to fill: up to the last that has no default, or has an entry."""
    every = inspect.signature(function).parameters.values()
    given = [p for p in every if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    while given and given[-1].default is not given[-1].empty and given[-1].name not in arguments:
        given.pop()
    return [parameter.name for parameter in given]


def _cases(
    parameters: list[str], arguments: dict[str, Any], graphs: Iterable[Any] | None, where: Any
) -> Iterator[Case]:
    rng = random.Random(0)

    def order(graph: Neighbors) -> list[Any]:
        return [rng.sample(list(graph), len(graph))]

    def colors(graph: Neighbors) -> list[Any]:
        found = textbook.last(textbook.greedy(graph, *order(graph))).colors
        return [{v: found[v] for v in graph}]

    for name, values in arguments.items():
        if name not in parameters:
            raise TypeError(f"the function has no parameter {name!r}, only {', '.join(parameters)}")
        if not callable(values):
            arguments[name] = _values(name, values)
    choices = {"vertex": list, "k": range(1, 5), "colors": colors, "order": order} | arguments
    names = parameters if parameters[0] in arguments else parameters[1:]
    for name in names:
        if name not in choices:
            raise TypeError(f"give the values to try for {name}: arguments={{{name!r}: [...]}}")
    if names == parameters:
        if graphs is not None or where or any(callable(choices[name]) for name in names):
            raise TypeError(f"{names[0]} has its values in arguments, so there is no graph")
        starts: Iterable[Case] = [{}]
    else:
        starts = ({"graph": graph} for graph in _by_size(graphs))
    for start in starts:
        if where is None or _ask("function for where", where, start):
            lists: list[Any] = [
                _values(name, _ask(f"function for {name}", choices[name], start))
                if callable(choices[name])
                else choices[name]
                for name in names
            ]
            yield from (start | dict(zip(names, v, strict=True)) for v in itertools.product(*lists))


def _values(name: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"the values to try for {name} must be a list, not {trials.brief(values)}")
    return list(itertools.islice(values, _MOST_CASES + 1))


def _by_size(graphs: Iterable[Any] | None) -> list[Neighbors]:
    if graphs is None:
        return trials.small_graphs()
    if isinstance(graphs, Mapping) or hasattr(graphs, "nodes") or not isinstance(graphs, Iterable):
        raise TypeError(f"graphs must be a list of graphs, not {trials.brief(graphs)}")
    return [graph.to_dict() for graph in sorted(map(as_graph, graphs), key=lambda g: (g.n, g.m))]


def _ask(role: str, function: Any, case: Case) -> Any:
    """Call one of the teacher's functions, so that its failure is never taken for a student's."""
    try:
        result = trials.settled(function(*map(trials.fresh, case.values())))
    except Exception as error:
        hint = "\nA graph is a dict here; nx.Graph(graph) converts it."
        raise ValueError(
            f"the exercise's {role} fails on{trials.listed(case)}\n"
            f"There it raised {trials.described(error)}{hint * ('dict' in str(error))}"
        ) from error
    if result is None:
        raise ValueError(f"the exercise's {role} returns nothing on{trials.listed(case)}")
    return result
