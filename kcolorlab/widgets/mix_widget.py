"""Steering iterated greedy's mix of reorderings while it runs."""

import ast
import base64
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from matplotlib.figure import Figure

from kcolorlab import Graph, IteratedGreedy, Run, generators
from kcolorlab.algorithms import REORDERINGS, Reordering, add_names, checked_mix
from kcolorlab.core import as_problem, counted
from kcolorlab.kit import adjacency, new_rng
from kcolorlab.plot.columns import MOST_IN_COLUMNS, WORDS, Columns
from kcolorlab.search import algorithm_for, name_of, search_rng
from kcolorlab.widgets.notebook import variable_for
from kcolorlab.widgets.search import SearchWidget, Speed, default_target
from kcolorlab.widgets.widget import Json, SavableWidget, action, in_turn

_OWN_VARIABLES = ("kc", "algorithm", "run", "result")
Mix = Mapping[Any, float] | str


class MixWidget(SearchWidget, SavableWidget):
    """What `kc.widgets.mix` returns."""

    _view, _frame_seconds = "mix", 0.044

    def __init__(
        self,
        graph: Any,
        *,
        seed: int | None = None,
        target: float | None = None,
        mix: Mix | None = None,
        speed: Speed = "accelerating",
    ) -> None:
        """Watch iterated greedy's passes, with a slider for each reordering, which acts at once.

        Args:
            graph: a `Graph`, a networkx graph, a dict of neighbors, or a swappable `Problem`.
            seed: the seed of each run, so that runs differ only by their mix. One is drawn if None.
            target: stop at this cost; for a plain graph, by default, the hidden coloring's colors.
            mix: the sliders' first weights, or "tuned"; by default the paper's 50:50:30. A
                reordering of your own, as in `kc.IteratedGreedy`, gets a slider too.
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
        self._problem, self._given = as_problem(graph), graph
        self._measure = self._problem.measure
        algorithm_for(self._problem, IteratedGreedy)
        self._sliders: dict[Reordering, str] = {name: name for name in REORDERINGS}
        self._mix = self._with_sliders(IteratedGreedy().mix if mix is None else mix)
        self._latest_run: Run | None = None  # Its code outlasts a reset.
        target = default_target(self._problem, target)
        graph = self._problem.graph
        columns = vars(Columns(graph)) if 0 < graph.n <= MOST_IN_COLUMNS else None
        setup = {"columns": columns, "words": WORDS}
        super().__init__(self._problem, setup, seed=seed, target=target, speed=speed)
        self._look["picture"] = bool(columns)

    @property
    @in_turn
    def code(self) -> str:
        """Python that replays the latest run exactly, with each change of its mix."""
        if (run := self._latest_run) is None:
            return ""
        kind, digits = "graph" if run.problem.is_plain else "problem", run.graph.fingerprint[:8]
        graph = self._call or variable_for(self._given, kind, avoiding=_OWN_VARIABLES)
        target = "" if self._first_target is None else f", target={self._first_target}"
        lines = [
            "import kcolorlab as kc",
            "",
            f"algorithm = kc.IteratedGreedy(mix={_as_code(self._first_mix)})",
            f"run = kc.Run({graph}, algorithm, seed={run.seed}{target})",
        ]
        wrong = f"{graph} is not the {kind} of the widget"
        if not self._call:
            lines.append(f'assert run.graph.fingerprint.startswith("{digits}"), "{wrong}"')
        done = 0
        for iteration, change in run.changes:
            lines += [f"run.step({iteration - done})", f"run.set(mix={_as_code(change['mix'])})"]
            done = iteration
        lines.append(f"run.step({run.iterations - done})")
        if not run.problem.is_plain:  # Its own data has no fingerprint.
            lines.append(f'assert run.cost == {run.cost}, "{wrong}"')
        return "\n".join([*lines, "result = run.result()", "result"])

    @action
    def set_mix(self, mix: Mix) -> None:
        """Move the sliders. The search takes the new mix at its next iteration."""
        self._mix = self._with_sliders(mix)

    @action
    def _set_weight(self, slider: str, weight: float) -> None:
        sliders = self._sliders.items()
        self.set_mix(
            {key: weight if name == slider else self._mix.get(key, 0) for key, name in sliders}
        )

    @action
    def _load(self, mix: Mix, target: int | None) -> None:
        self.reset()
        self._target = target
        self.set_mix(mix)

    def _with_sliders(self, mix: Mix) -> dict[Reordering, float]:
        """Give each reordering a slider, and return the weights above 0."""
        weights = checked_mix(mix)
        add_names(self._sliders, weights)
        return {reordering: weight for reordering, weight in weights.items() if weight}

    def _in_words(self, mix: Mapping[Any, float]) -> str:
        return ", ".join(f"{self._sliders[key]} {weight:g}" for key, weight in mix.items())

    def _new_run(self) -> Run:
        self._first_mix, self._first_target = self._mix, self._target
        self._call = _generator_call(self._problem.graph) if self._problem.is_plain else None
        algorithm = IteratedGreedy(mix=self._mix)
        self._latest_run = Run(self._problem, algorithm, seed=self._seed, target=self._target)
        return self._latest_run

    def _advance(self, run: Run, iterations: int) -> float:
        # Set here, so that all the sliders moved during a pause make one change.
        if self._mix != run.algorithm.parameters["mix"]:
            run.set(mix=self._mix)
            iterations = 1
        return super()._advance(run, iterations)

    def _label(self, run: Run) -> str:
        label = self._in_words(self._first_mix)
        if changes := run.changes:
            how = "" if len(changes) == 1 else f"{counted(len(changes), 'change')} → "
            label += f" → {how}{self._in_words(changes[-1][1]['mix'])}"
        return f"{label}; seed {run.seed}"

    def _describe(self) -> Json:
        gains, in_run = {}, dict[Reordering, str]()
        if run := self._run:
            gains = run.details.get("gains", {})
            for mix in (self._first_mix, *(change["mix"] for _, change in run.changes)):
                add_names(in_run, mix)
        sliders = [
            {"name": name, "weight": self._mix.get(key, 0), "gains": gains.get(in_run.get(key), 0)}
            for key, name in self._sliders.items()
        ]
        picture: Json = {"pass": None, "slowly": self._asked_for == 1}
        if run and run.k and self._look["picture"]:
            picture |= {"pass": run.last_pass, "widest": run.events[0].k}
        return super()._describe() | picture | {"sliders": sliders, "code": self.code}

    def _draw(self, figure: Figure) -> None:
        self._plot_runs(figure.subplots())

    def _for_page(self) -> Json:
        if not self._problem.is_plain:
            raise ValueError(
                f"a page cannot run Python, and so cannot ask {type(self._problem).__name__} for "
                "its cost; save the mix of a plain graph, or a picture with widget.figure.savefig"
            )
        if functions := [self._sliders[key] for key in self._mix if callable(key)]:
            raise ValueError(
                f"a page cannot run Python, and the reordering {functions[0]!r} is a Python "
                "function; set its weight to 0, and the page will leave it out"
            )
        frame: Json = self._describe() | {"code": "", "pass": None}
        frame["sliders"] = [each for each in frame["sliders"] if each["name"] in self._sliders]
        return {"frame": frame, "mix": self._mix, **self._for_twin()}

    def _for_twin(self) -> Json:
        """Return what `views/iterated-greedy.js` needs in order to repeat a run of the kernel."""
        graph, rng = self._problem.graph, search_rng(self._seed)
        if graph.n > MOST_IN_COLUMNS:
            raise ValueError(f"a page holds up to {MOST_IN_COLUMNS:,} vertices, not {graph.n:,}")
        return {
            "rows": base64.b64encode(adjacency(graph, bits=True).bits.tobytes()).decode(),
            "degrees": graph.degrees.tolist(),
            "lowerBound": self._problem.lower_bound(),
            # What iterated greedy draws first.
            "start": {"order": rng.permutation(graph.n).tolist(), "word": str(new_rng(rng)[0])},
        }


def _generator_call(graph: Graph) -> str | None:
    """A generator names its graph by the call. Anyone can rename a graph, so the call is tried."""
    with suppress(SyntaxError, ValueError, TypeError, MemoryError):
        match ast.parse(graph.name or "", mode="eval").body:
            case ast.Call(ast.Name(family), args, keywords) if family in generators.__all__:  # type: ignore[attr-defined]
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
