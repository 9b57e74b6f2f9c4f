"""A plain function from a graph to a coloring, as an algorithm of one iteration."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from kcolorlab import Algorithm, Graph, Job, Result, Stage, Stop
from kcolorlab.experiments.grid import parameters_of, required
from kcolorlab.search import Steps, name_of

_OFFERED = ("problem", "seed", "seconds", "iterations", "stall", "target", "initial")


def check_parameters(function: Callable[..., Any]) -> None:
    for name in required(parameters_of(function))[1:]:
        if name not in _OFFERED:
            raise TypeError(f"{name_of(function)} needs a value for {name!r}; give it in a Grid")


class Function(Algorithm):
    """`options` are those of the run. The function gets the ones that its parameters name."""

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        self.name = name_of(function)  # type: ignore[misc]
        self._function, self._options = function, options

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        parameters = parameters_of(self._function)
        first, *others = list(parameters) or [""]
        options = dict.fromkeys(required(parameters)) | {**self._options, "problem": job.problem}
        names = (options.keys() & others & {*_OFFERED}) - {*getattr(self._function, "keywords", ())}
        given = job.problem if first == "problem" else job.graph
        found = self._function(given, **{name: options[name] for name in names})
        if found is None or isinstance(found, Algorithm | Stage):
            raise TypeError(f"{self.name} returned {found and 'an algorithm'}, not a coloring")
        self._returned = job.problem, found
        yield found.coloring if isinstance(found, Result) else found

    def account(self, result: Result) -> Result:
        """Return the function's run, with what a `Result` that it returned says of our problem."""
        given, own = getattr(self, "_returned", (None, None))
        if isinstance(own, Result) and own.k == result.k:
            is_ours = own.problem is given or (own.problem.is_plain and result.problem.is_plain)
            is_ours &= own.cost == result.cost and own.graph.fingerprint == result.graph.fingerprint
            result = _merged(result, own, is_ours)
        is_late = result.seconds > self._options.get("seconds", math.inf)
        return (
            replace(result, reason="seconds") if is_late and result.reason == "finished" else result
        )

    def __repr__(self) -> str:
        return self.name


def _merged(result: Result, own: Result, is_ours: bool) -> Result:
    keeps_reason = own.reason != "target" and (is_ours or own.reason != "optimal")
    reason = own.reason if keeps_reason and result.reason != "target" else result.reason
    if not is_ours:  # Its bound and its trace are of another graph, or another cost.
        last = result.events[-1]._replace(iteration=own.iterations)
        account: dict[str, Any] = {"iterations": own.iterations, "details": own.details}
        return replace(result, **account, reason=reason, events=[last])
    delay = result.seconds - own.seconds  # The function may have worked before it searched.
    events = [event._replace(seconds=max(event.seconds + delay, 0)) for event in own.events]
    return replace(own, seconds=result.seconds, reason=reason, events=events)
