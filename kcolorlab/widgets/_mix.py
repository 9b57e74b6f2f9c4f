"""Steering iterated greedy's mix of reorderings while it runs."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from kcolorlab._words import counted
from kcolorlab.algorithms.iterated_greedy import REORDERINGS, IteratedGreedy, checked_mix
from kcolorlab.graph import as_graph
from kcolorlab.search import Result, Run
from kcolorlab.widgets._figures import NotebookFigure
from kcolorlab.widgets._notebook import variable_for
from kcolorlab.widgets._pace import Speed
from kcolorlab.widgets._search import SearchWidget, default_target
from kcolorlab.widgets._widget import Json, action, in_turn, subject_of

Mix = Mapping[str, float]


def mix(
    graph: Any,
    *,
    seed: int | None = None,
    target: int | None = None,
    mix: Mix | None = None,
    speed: Speed = "accelerating",
) -> "MixWidget":
    """Run iterated greedy with a slider for each reordering. A slider acts on the running search.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        seed: the seed of each run, so that runs differ only by their mix. One is drawn if None.
        target: stop at this many colors; by default those of the hidden coloring, if any.
        mix: the sliders' first weights; by default the paper's 50:50:30.
        speed: iterations a second, "full", or "accelerating", which starts slowly.

    >>> import kcolorlab as kc
    >>> widget = kc.widgets.mix(kc.generators.gnp(100, 0.5, seed=1), seed=1)
    >>> widget.step(20)
    >>> widget.set_mix({"reverse": 100})
    >>> widget.step(30)
    >>> widget.result.iterations
    50
    >>> widget.close()
    """
    return MixWidget(graph, seed=seed, target=target, mix=mix, speed=speed)


class MixWidget(SearchWidget):
    _view = "mix"

    def __init__(
        self, graph: Any, *, seed: int | None, target: int | None, mix: Mix | None, speed: Speed
    ) -> None:
        self._graph = as_graph(graph)
        self._variable = variable_for(graph, "graph")
        self._mix = self._first_mix = _without_zeros(IteratedGreedy().mix if mix is None else mix)
        self._reorderings = list(dict.fromkeys([*REORDERINGS, *self._mix]))
        self._earlier_code = ""
        target = default_target(self._graph, target)
        super().__init__(subject_of(self._graph), {}, seed=seed, target=target, speed=speed)

    @property
    @in_turn
    def code(self) -> str:
        """Python that replays the latest run exactly, with each change of its mix."""
        if (run := self._run) is None:
            return self._earlier_code
        target = "" if self._target is None else f", target={self._target}"
        lines = [
            "import kcolorlab as kc",
            "",
            f"algorithm = kc.IteratedGreedy(mix={self._first_mix})",
            f"run = kc.Run({self._variable}, algorithm, seed={run.seed}{target})",
        ]
        done = 0
        for iteration, change in run.changes:
            lines += [f"run.step({iteration - done})", f"run.set(mix={dict(change['mix'])})"]
            done = iteration
        return "\n".join([*lines, f"run.step({run.iterations - done})", "result = run.result()"])

    @action
    def set_mix(self, mix: Mix) -> None:
        """Move the sliders. The search takes the new mix at its next iteration."""
        self._mix = _without_zeros(mix)
        self._reorderings = list(dict.fromkeys([*self._reorderings, *self._mix]))

    @action
    def reset(self) -> None:
        """Go back to the start. The run stays on show for comparison."""
        self._earlier_code = self.code
        super().reset()

    @action
    def _set_weight(self, reordering: str, weight: float) -> None:
        self.set_mix(
            {name: self._mix.get(name, 0) for name in self._reorderings} | {reordering: weight}
        )

    @action
    def _load(self, mix: Mix, target: int | None) -> None:
        self.reset()
        self._target = target
        self.set_mix(mix)

    def _new_run(self) -> Run:
        self._first_mix = self._mix
        return Run(self._graph, IteratedGreedy(mix=self._mix), seed=self._seed, target=self._target)

    def _advance(self, run: Run, iterations: int) -> None:
        # Set here, so that all the sliders moved during a pause make one change.
        if self._mix != run.algorithm.parameters["mix"] and not run.done:
            run.set(mix=self._mix)
            self._pace.slow_down(run.iterations)
            iterations = 1
        super()._advance(run, iterations)

    def _label(self, run: Run) -> str:
        label = _in_words(self._first_mix)
        if changes := run.changes:
            how = "" if len(changes) == 1 else f"{counted(len(changes), 'change')} → "
            label += f" → {how}{_in_words(changes[-1][1]['mix'])}"
        return f"{label}; seed {run.seed}"

    def _details(self, result: Result | None) -> Json:
        gains = Counter(event.source for event in result.events) if result else Counter()
        sliders = [
            {"name": name, "weight": self._mix.get(name, 0), "gains": gains[name]}
            for name in self._reorderings
        ]
        return {"sliders": sliders, "code": self.code}

    def _figure(self) -> Figure:
        figure = NotebookFigure(height=3.8 + 0.25 * len(self._earlier))
        self._plot_runs(figure.subplots())
        return figure


def _without_zeros(mix: Mix) -> dict[str, float]:
    return {name: weight for name, weight in checked_mix(mix).items() if weight}


def _in_words(mix: Mix) -> str:
    return ", ".join(f"{name} {weight:g}" for name, weight in mix.items())
