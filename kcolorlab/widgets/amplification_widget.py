"""Watching a hidden coloring take over iterated greedy's classes."""

from typing import Any

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment

from kcolorlab import Coloring, IteratedGreedy, Result, Run
from kcolorlab.core import as_graph, whole
from kcolorlab.kit import Array
from kcolorlab.widgets.figures import NotebookFigure
from kcolorlab.widgets.mix_widget import Mix
from kcolorlab.widgets.pace import Speed
from kcolorlab.widgets.search import SearchWidget
from kcolorlab.widgets.widget import SLICE_SECONDS, Json, action, subject_of

_LINGER_SECONDS = 0.12


class AmplificationWidget(SearchWidget):
    """What `kc.widgets.amplification` returns."""

    _view = "amplification"

    def __init__(
        self,
        graph: Any,
        *,
        seed: int | None = None,
        hidden: Any = None,
        mix: Mix | None = None,
        speed: Speed = "accelerating",
    ) -> None:
        """Show how iterated greedy's classes overlap the hidden ones, beside its descent.

        Args:
            graph: a graph from a generator that plants a coloring, or any graph with `hidden`.
            seed: the seed of each run. One is drawn if None.
            hidden: the coloring or result to compare with, in place of `graph.hidden`.
            mix: the weights of the reorderings; by default the paper's 50:50:30.
            speed: iterations a second, "full", or "accelerating", which lingers on each gain.
        """
        self._graph = as_graph(graph)
        hidden = hidden.coloring if isinstance(hidden, Result) else hidden
        known = self._graph.hidden if hidden is None else Coloring(self._graph, hidden)
        if not known:
            raise ValueError(
                "amplification needs a hidden coloring: use a graph such as "
                "kc.generators.equipartite(1000, 0.5, 40), or pass a coloring as hidden="
            )
        self._hidden = known
        self._algorithm = IteratedGreedy() if mix is None else IteratedGreedy(mix=mix)
        self._drops: list[tuple[int, Coloring]] = []  # The latest run, as each color was gained.
        self._looking_at: int | None = None
        setup = {"hiddenSizes": known.sizes.tolist()}
        super().__init__(subject_of(self._graph), setup, seed=seed, target=known.k, speed=speed)

    @action
    def _look_back(self, drop: int) -> None:
        self.pause()
        self._looking_at = drop if whole("drop", drop) < len(self._drops) else None

    def _new_run(self) -> Run:
        self._drops = []
        return Run(self._graph, self._algorithm, seed=self._seed, target=self._target)

    def _go(self, pause_at: int) -> None:
        self._looking_at = None
        super()._go(pause_at)

    def _advance(self, run: Run, iterations: int) -> None:
        self._note_drop(run)
        # The whole fall from the plateau can take less than one slice.
        run.step(iterations, seconds=SLICE_SECONDS, target=self._drops[-1][1].k - 1)
        if self._note_drop(run):
            self._pace.linger(_LINGER_SECONDS)

    def _note_drop(self, run: Run) -> bool:
        dropped = not self._drops or run.k != self._drops[-1][1].k
        if dropped:
            self._drops.append((run.iterations, run.current))
        return dropped

    def _label(self, run: Run) -> str:
        return f"seed {run.seed}"

    def _on_show(self) -> tuple[int, Coloring] | None:
        if self._run is None:
            return None
        if self._looking_at is None:
            return self._run.iterations, self._run.current
        return self._drops[self._looking_at]

    def _details(self, result: Result | None) -> Json:
        if (shown := self._on_show()) is None:
            return {"matrix": None}
        iteration, coloring = shown
        overlap = matched_overlap(self._hidden, coloring)
        rows, columns = overlap.nonzero()
        matrix = {
            "cells": np.column_stack([rows, columns, overlap[rows, columns]]).ravel().tolist(),
            "k": coloring.k,
            "widest": self._drops[0][1].k if self._drops else coloring.k,
            "iteration": iteration,
            "onDiagonal": int(overlap.trace()) / self._graph.n,
            "drops": len(self._drops),
            "lookingAt": self._looking_at,
        }
        return {"matrix": matrix}

    def _figure(self) -> Figure:
        figure = NotebookFigure(10, 3.8)
        left, right = figure.subplots(1, 2)
        left.set(xlabel="classes found", ylabel="hidden classes")
        self._plot_runs(right)
        if shown := self._on_show():
            iteration, coloring = shown
            shares = matched_overlap(self._hidden, coloring) / self._hidden.sizes[:, None]
            image = left.imshow(shares, cmap="Blues", norm=PowerNorm(0.7, 0, 1), aspect="auto")
            left.set_title(f"iteration {iteration:,}: {coloring.k} colors", size="medium")
            figure.colorbar(image, label="share of the hidden class")
            right.axvline(iteration, color="gray", linewidth=0.8)
        return figure


def matched_overlap(hidden: Coloring, found: Coloring) -> Array:
    """Return the overlap by (hidden, found), with as many vertices on the diagonal as can be.

    Found classes that match no hidden one follow, largest first.
    """
    overlap = hidden.overlap(found)
    overlap = np.pad(overlap, ((0, 0), (0, max(hidden.k - found.k, 0))))
    matches = linear_sum_assignment(overlap, maximize=True)[1]
    by_size = np.argsort(-overlap.sum(axis=0), kind="stable")
    return overlap[:, [*matches, *by_size[~np.isin(by_size, matches)]]]
