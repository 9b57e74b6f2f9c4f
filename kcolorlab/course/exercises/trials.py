"""Trying an answer on each case and judging the results, for the course and for teachers alike.

A checker takes an answer, and returns its praise or raises `WrongAnswer`. The decorators here make
one from a judge or a reference, and enter it in `CHECKERS` unless its name starts with `_`.
"""

import copy
import inspect
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import networkx

from kcolorlab import Algorithm, Result, solve
from kcolorlab.core import as_graph, counted, error_in_words
from kcolorlab.course.exercises.answers import as_small_graph, brief, require_same, settled
from kcolorlab.course.exercises.cases import Case, nested
from kcolorlab.course.feedback import NoAnswer, WrongAnswer, require

Checker = Callable[[Any], str]
Judge = Callable[..., Any]  # It raises `WrongAnswer`. The judge of a value returns its praise.
Attempts = Iterable[tuple[Case, Any]]  # Each case, with its result.

CHECKERS: dict[str, Checker] = {}

# What looking into a result raises, if it is not the kind of thing that was asked for.
_MALFORMED = (TypeError, ValueError, LookupError, AttributeError, networkx.NetworkXException)
_BLANK = "Your function returns nothing. Replace the ... with code that returns the answer."


def judge(**loops: Any) -> Callable[[Judge], Checker]:
    """Decorate `judge(result, ...)` for the cases of `nested` loops, or `judge(value)` for none."""
    return lambda judging: _checker(judging, judging, loops)


def reference(**loops: Any) -> Callable[[Callable[..., Any]], Checker]:
    """Decorate a right function, whose results a student's must equal."""
    return lambda right: _checker(right, lambda got, *case: require_same(got, right(*case)), loops)


def graph_judge(most: int) -> Callable[[Judge], Checker]:
    """Decorate the judge of a student's graph of at most so many vertices."""
    return lambda judging: _checker(judging, lambda got: judging(as_small_graph(got, most)), {})


def _checker(defined: Callable[..., Any], judging: Judge, loops: dict[str, Any]) -> Checker:
    parameters = [name for name in inspect.signature(defined).parameters if name in loops]

    def checker(answer: Any) -> str:
        return marked(attempts(answer, nested(loops, parameters)), judging)

    if not defined.__name__.startswith("_"):
        CHECKERS[defined.__name__.replace("_", "-")] = checker
    return checker


def attempts(answer: Any, cases: Iterable[Case]) -> Iterator[tuple[Case, Any]]:
    """Yield each case with its result. In a case without arguments, that is the answer itself."""
    for case in cases:
        yield case, _result(answer, case) if case else answer


def marked(tried: Attempts, judging: Judge) -> str:
    """Return the praise for all the results, or raise the objection to the first wrong one."""
    count = 0
    for case, result in tried:
        try:
            praise = judging(result, *case.values())
        except WrongAnswer as wrong:
            raise _worded(wrong, case, result) from None
        except _MALFORMED as error:
            reason = f"that has the wrong form ({type(error).__name__}: {error})"
            raise _worded(WrongAnswer(reason), case, result) from None
        count += 1
    return f"Your function passed all {counted(count, 'case')}." if case else praise


def _worded(wrong: WrongAnswer, case: Case, result: Any) -> WrongAnswer:
    if case:
        return _failure(case, f"it returned {brief(result)}, but {wrong}.")
    reason = str(wrong)
    end = "" if reason.endswith((".", "?")) or "\n" in reason else "."  # Lines end in code.
    return type(wrong)(reason[0].upper() + reason[1:] + end, wrong.graph, wrong.colors)


def _result(function: Any, case: Case) -> Any:
    if not callable(function):
        raise WrongAnswer(f"Pass the function itself, without calling it, not {brief(function)}.")
    try:
        result = called(function, case)
    except KeyboardInterrupt:
        raise _failure(case, "it was still running. Is there a loop that never ends?") from None
    except (Exception, SystemExit) as error:
        if isinstance(error, NotImplementedError) and is_blank(function):
            raise NoAnswer(_BLANK) from None
        raise _failure(case, f"it raised {error_in_words(error)}") from None
    if result is ... or (result is None and is_blank(function)):
        raise NoAnswer(_BLANK)
    if result is None:
        raise _failure(case, "it returned nothing. Is a `return` missing?")
    return result


def called(function: Any, case: Case) -> Any:
    """Call the function on a copy of the case, so that it can spoil nothing."""
    return settled(function(*copy.deepcopy(list(case.values()))))


def run(given: Any, algorithm: Algorithm, **options: Any) -> Result:
    """Run an algorithm that may hold a student's code."""
    graph = as_graph(given)
    where = given if isinstance(given, dict) else graph.name
    try:
        result = solve(graph, algorithm, seed=1, progress=False, **options)
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        raise WrongAnswer(f"on {where} it raised {error_in_words(error)}", graph) from None
    require(result.reason != "interrupted", f"on {where} it was still running", graph)
    return result


def is_blank(function: Any) -> bool:
    """Whether the function names nothing and has no variable, as when its body is `...`."""
    code = getattr(function, "__code__", None)
    if code is None or set(code.co_names) - {"NotImplementedError"}:
        return False
    constants = {None, ..., function.__doc__}.issuperset(code.co_consts)
    return code.co_nlocals == code.co_argcount and (constants or bool(code.co_names))


def listed(case: Case) -> str:
    return "".join(f"\n    {name} = {brief(value)}" for name, value in case.items())


def _failure(case: Case, what: str) -> WrongAnswer:
    message = f"The smallest case on which your function failed is{listed(case)}\nThere {what}"
    return WrongAnswer(message, case.get("graph"), case.get("colors"))
