"""Python that replays a run of iterated greedy."""

import ast
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from kcolorlab import Graph, Run, generators
from kcolorlab.search import name_of
from kcolorlab.widgets.notebook import variable_for

_OWN_VARIABLES = ("kc", "algorithm", "run", "result")


class Replay:
    """The code makes a generator's graph again. Any other it takes from a variable, and checks."""

    def __init__(self, run: Run, given: Any, target: float | None) -> None:
        self._run, self._given, self._target = run, given, target
        self._first_mix = run.algorithm.parameters["mix"]
        self._call = _generator_call(run.graph) if run.problem.is_plain else None

    @property
    def code(self) -> str:
        run = self._run
        call, digits = self._call, run.graph.fingerprint[:8]
        kind = "graph" if run.problem.is_plain else "problem"
        graph = call or variable_for(self._given, kind, avoiding=_OWN_VARIABLES)
        target = "" if self._target is None else f", target={self._target}"
        lines = [
            "import kcolorlab as kc",
            "",
            f"algorithm = kc.IteratedGreedy(mix={_as_code(self._first_mix)})",
            f"run = kc.Run({graph}, algorithm, seed={run.seed}{target})",
        ]
        wrong = f"{graph} is not the {kind} of the widget"
        if not call:
            lines.append(f'assert run.graph.fingerprint.startswith("{digits}"), "{wrong}"')
        done = 0
        for iteration, change in run.changes:
            lines += [f"run.step({iteration - done})", f"run.set(mix={_as_code(change['mix'])})"]
            done = iteration
        lines.append(f"run.step({run.iterations - done})")
        if not run.problem.is_plain:  # Its own data has no fingerprint.
            lines.append(f'assert run.cost == {run.cost}, "{wrong}"')
        return "\n".join([*lines, "result = run.result()", "result"])


def _generator_call(graph: Graph) -> str | None:
    """A generator names its graph by the call. Anyone can rename a graph, so the call is tried."""
    with suppress(SyntaxError, ValueError, TypeError, MemoryError):
        match ast.parse(graph.name or "", mode="eval").body:
            case ast.Call(ast.Name(family), args, keywords) if family in generators.__all__:
                values = [ast.literal_eval(each) for each in args]
                options = {str(each.arg): ast.literal_eval(each.value) for each in keywords}
                is_alike = values[:1] == [graph.n] and options.get("seed") is not None
                if is_alike and getattr(generators, family)(*values, **options) == graph:
                    return f"kc.generators.{graph.name}"
    return None


def _as_code(mix: Mapping[Any, float]) -> str:
    """Write a mix with each function under the name that the notebook has for it."""

    def written(key: Any) -> str:
        if not callable(key):
            return repr(key)
        default = name_of(key) if name_of(key).isidentifier() else "reordering"
        return variable_for(key, default, avoiding=_OWN_VARIABLES)

    return f"{{{', '.join(f'{written(key)}: {weight}' for key, weight in mix.items())}}}"
