"""What the variants' problems have in common, and their default algorithm."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any

from kcolorlab import Algorithm, ColoringError, Graph, Problem, Stop
from kcolorlab.kit import Array
from kcolorlab.problems.arrays import first_clash
from kcolorlab.problems.errors import WORDS, UnsolvedError
from kcolorlab.search import Job, Steps


class VariantSearch(Algorithm):
    """The variants' default algorithm: tabu searches, annealing and proofs, as each one needs.

    An iteration is a round of counted work, about 10 ms. With no limit, each stage ends when it
    stalls, or after 300 rounds. It raises `ImpossibleError` if it proves that no colors are valid.
    """

    name = "variant-search"

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, Variant)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        problem: Any = job.problem
        try:
            if (colors := (yield from problem._search(job))) is not None:
                job.offer(colors)
        except UnsolvedError:
            pass  # The run knows that it has no answer, or how good the best is.
        if job.interrupted:
            job.details["interrupted"] = True
        return job.spent or ("finished" if job.stop.is_finite else "stall")


class Variant(Problem):
    """A problem that `VariantSearch` takes. Color i stands for `palette[i]`.

    Attributes:
        palette: the names of the colors, or None if there may be any number of colors.
    """

    swappable = False
    default_algorithm = VariantSearch()
    palette: Sequence[Hashable] | None = None
    _words = WORDS
    _may_conflict = _may_leave_out = False

    def check(self, colors: Array) -> None:
        labels, words = self.graph.labels, self._words
        if self.palette is not None and colors.max(initial=-1) >= len(self.palette):
            raise ColoringError(
                f"{words.vertex} {labels[int(colors.argmax())]!r} has color {colors.max()}, "
                f"and the colors go from 0 to {len(self.palette) - 1}"
            )
        if not self._may_leave_out and colors.min(initial=0) < 0:
            raise ColoringError(f"{words.vertex} {labels[int(colors.argmin())]!r} has no color")
        if self.graph.m and not self._may_conflict and (edge := first_clash(self.graph, colors)):
            names = f"{labels[edge[0]]!r} and {labels[edge[1]]!r}"
            raise ColoringError(f"vertices {names} are neighbors and have the same color")

    def lower_bound(self) -> float:
        return 0

    def complete(self, colors: Array) -> Array:
        return colors if self._may_leave_out else super().complete(colors)

    @abstractmethod
    def _search(self, job: Job) -> Steps:
        """Run the stages, and return the colors that they end with, if any."""
