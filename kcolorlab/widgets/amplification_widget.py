"""Watching a hidden coloring take over iterated greedy's classes."""

from typing import Any

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment

from kcolorlab import Coloring, IteratedGreedy, Result, Run
from kcolorlab.core import as_graph, whole
from kcolorlab.kit import Array
from kcolorlab.widgets.mix_widget import Mix
from kcolorlab.widgets.search import SearchWidget, Speed
from kcolorlab.widgets.widget import Json, action
from kcolorlab.widgets.worker import SLICE_SECONDS

_LINGER_SECONDS = 0.12


class AmplificationWidget(SearchWidget):
    """What `kc.widgets.amplification` returns."""

    _view, _inches = "amplification", (10, 3.8)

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
        super().__init__(self._graph, setup, seed=seed, target=known.k, speed=speed)

    @action
    def _look_back(self, drop: int) -> None:
        self.pause()
        self._looking_at = drop if whole("drop", drop) < len(self._drops) else None

    def _new_run(self) -> Run:
        run = Run(self._graph, self._algorithm, seed=self._seed, target=self._target)
        run.step(0)
        self._drops, self._looking_at = [(0, run.current)], None
        return run

    def _advance(self, run: Run, iterations: int) -> float:
        self._looking_at, before = None, self._drops[-1][1].k
        # The whole fall from the plateau can take less than one slice.
        run.step(iterations, seconds=SLICE_SECONDS, target=before - 1)
        if run.k == before:
            return 0
        self._drops.append((run.iterations, run.current))
        return _LINGER_SECONDS if self._speed == "accelerating" else 0

    def _on_show(self) -> tuple[int, Coloring] | None:
        if self._run is None:
            return None
        if self._looking_at is None:
            return self._run.iterations, self._run.current
        return self._drops[self._looking_at]

    def _describe(self) -> Json:
        if (shown := self._on_show()) is None:
            return super()._describe() | {"matrix": None}
        iteration, coloring = shown
        overlap = matched_overlap(self._hidden, coloring)
        rows, columns = overlap.nonzero()
        matrix = {
            "cells": np.column_stack([rows, columns, overlap[rows, columns]]).ravel().tolist(),
            "k": coloring.k,
            "widest": self._drops[0][1].k,
            "iteration": iteration,
            "onDiagonal": int(overlap.trace()) / self._graph.n,
            "drops": len(self._drops),
            "lookingAt": self._looking_at,
        }
        return super()._describe() | {"matrix": matrix}

    def _draw(self, figure: Figure) -> None:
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


def matched_overlap(hidden: Coloring, found: Coloring) -> Array:
    """Return the overlap by (hidden, found), with as many vertices on the diagonal as can be.

    Found classes that match no hidden one follow, largest first.
    """
    overlap = hidden.overlap(found)
    overlap = np.pad(overlap, ((0, 0), (0, max(hidden.k - found.k, 0))))
    matches = linear_sum_assignment(overlap, maximize=True)[1]
    by_size = np.argsort(-overlap.sum(axis=0), kind="stable")
    return overlap[:, [*matches, *by_size[~np.isin(by_size, matches)]]]
