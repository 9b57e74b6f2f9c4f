"""Several algorithms on one graph or problem, with equal time."""

from typing import Any

from matplotlib.figure import Figure

from kcolorlab import ALGORITHMS, Result, Run
from kcolorlab.core import as_problem, real, seed_or_new, whole
from kcolorlab.search import algorithm_for
from kcolorlab.widgets.chart import plot_chart
from kcolorlab.widgets.controls import parsed
from kcolorlab.widgets.entrant import Entrant, enter
from kcolorlab.widgets.figures import NotebookFigure
from kcolorlab.widgets.search import default_target
from kcolorlab.widgets.widget import (
    SLICE_SECONDS,
    STARTING,
    Json,
    Widget,
    action,
    in_turn,
    subject_of,
)

_USUAL_FIELD = ("dsatur", "rlf", "iterated-greedy", "tabucol")


class RaceWidget(Widget):
    """What `kc.widgets.race` returns."""

    _view = "race"

    def __init__(
        self,
        graph: Any,
        algorithms: Any = None,
        *,
        seed: int | None = None,
        seconds: float = 3,
        target: float | None = None,
    ) -> None:
        """Race algorithms on one graph, with a control for each of their parameters.

        They take turns on one core, and each has its own clock, which compiling does not move.

        Args:
            graph: a `Graph`, a networkx graph, a dict of neighbors, or a `Problem`.
            algorithms: a list of algorithms or their names, or a dict of them by label. By default
                they are DSATUR, RLF, iterated greedy and TabuCol; for a problem, its default
                algorithm and those of the four that take it. More can be added in the widget.
            seed: the seed of each run. One is drawn if None.
            seconds: the time that each algorithm gets.
            target: stop at this cost; for a plain graph, by default, the hidden coloring's colors.
        """
        self._problem = problem = as_problem(graph)
        menu = [name for name, kind in ALGORITHMS.items() if kind().takes(problem)]
        if algorithms is None:
            algorithms = {name: name for name in _USUAL_FIELD if name in menu}
            if not problem.is_plain:
                own = algorithm_for(problem)
                algorithms[own.name] = own
        self._entrants: list[Entrant] = []
        enter(self._entrants, problem, algorithms)
        self._seed = seed_or_new(seed)
        self._seconds = real("seconds", seconds, 0.001)
        self._target = default_target(self._problem, target)
        super().__init__(subject_of(problem), {"algorithms": menu, "measure": problem.measure})

    @property
    @in_turn
    def result(self) -> Result | None:
        """The leader's result: the least cost, found soonest. None before there is one."""
        return leader.result if (leader := self._leader()) else None

    @property
    @in_turn
    def results(self) -> dict[str, Result]:
        """The result so far of each algorithm that has one, by its label."""
        return {each.label: result for each in self._entrants if (result := each.result)}

    @action
    def run(self) -> None:
        """Race in the background. After a race has ended, this starts a new one."""
        if not self._entrants:
            raise ValueError("there is no algorithm in the race; add one first")
        if self._is_over():
            self.reset()
        self._worker.busy = True

    @action
    def reset(self) -> None:
        """Put all algorithms back at the start."""
        self._worker.busy = False
        for entrant in self._entrants:
            entrant.line_up()

    @action
    def _add(self, name: str) -> None:
        enter(self._entrants, self._problem, name)

    @action
    def _remove(self, label: str) -> None:
        self._entrants = [entrant for entrant in self._entrants if entrant.label != label]

    @action
    def _set_parameter(self, label: str, name: str, typed: str | bool) -> None:
        entrant = {entrant.label: entrant for entrant in self._entrants}[label]
        if not entrant.change(name, parsed(entrant.algorithm, name, typed)):
            entrant.line_up()

    @action
    def _set_seed(self, seed: int) -> None:
        self._seed = whole("seed", seed)
        self.reset()

    @action
    def _set_seconds(self, seconds: float) -> None:
        self._seconds = real("seconds", seconds, 0.001)
        self.reset()

    def _work(self) -> float:
        if racing := [entrant for entrant in self._entrants if not entrant.done]:
            self._give_turn(min(racing, key=lambda entrant: entrant.seconds))
        self._worker.busy = not self._is_over()
        return 0.0

    def _give_turn(self, entrant: Entrant) -> None:
        try:
            entrant.run = entrant.run or Run(
                self._problem,
                entrant.algorithm,
                seconds=self._seconds,
                target=self._target,
                seed=self._seed,
                workers=1,
            )
            entrant.run.step(seconds=SLICE_SECONDS)
            if entrant.run.done:
                entrant.run.result()  # It fails if no coloring was valid.
        except Exception as error:  # The others race on.
            entrant.failed = True
            self._fail(error, f"{entrant.label} failed. ")

    def _is_over(self) -> bool:
        return all(entrant.done for entrant in self._entrants)

    def _leader(self) -> Entrant | None:
        placed = [entrant for entrant in self._entrants if entrant.progress and not entrant.failed]
        return min(placed, key=lambda entrant: entrant.standing, default=None)

    def _status(self) -> str:
        if self.running and not all(entrant.seconds or entrant.done for entrant in self._entrants):
            return STARTING
        if (leader := self._leader()) is None:
            return "Running." if self.running else "Press Run to start."
        cost = self._problem.in_words(leader.standing[0])
        if sum(entrant.standing[0] == leader.standing[0] for entrant in self._entrants) > 1:
            cost += ", found soonest"
        if self._is_over():
            return f"Finished: {leader.label} wins, with {cost}."
        return f"{'Running' if self.running else 'Paused'}: {leader.label} leads, with {cost}."

    def _describe(self) -> Json:
        started = any(entrant.run for entrant in self._entrants)
        return {
            "entrants": [entrant.describe() for entrant in self._entrants],
            "status": self._status(),
            "started": started,
            "done": started and self._is_over(),
            "seed": str(self._seed),
            "seconds": self._seconds,
            "target": self._target,
        }

    def _figure(self) -> Figure:
        figure = NotebookFigure()
        runs = [entrant.describe() for entrant in self._entrants]
        across: Any = {
            "xlabel": "seconds of its own time",
            "unit": 0.0001,
            "log": self._look["log"],
        }
        plot_chart(figure.subplots(), runs, self._target, measure=self._problem.measure, **across)
        return figure
