"""What an experiment is, and the published values that belong to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas

from kcolorlab.core import shipped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from kcolorlab.experiments.papers.lab import Lab

PAPERS = {
    "culberson": "Culberson and Luo",
    "lewandowski": "Lewandowski and Condon",
    "kirovski": "Kirovski and Potkonjak",
    "chiarandini": "Chiarandini and Stützle",
}
SEARCH, START, REPEAT = "search", "start", "repeat"


@dataclass(frozen=True, kw_only=True, repr=False)
class Experiment:
    """A figure or table, as a function from a `Lab` to its data. `experiment` makes one.

    Attributes:
        id: a name such as "culberson-table-6".
        title: what the experiment shows, in a line.
        run: the function that computes the data.
        keys: the columns that name a row, here and in the published table.
        draw: draws the data on some axes. A table has none.
        pooled: each row is a random graph, so only the mean row is compared with the paper's.
        exempt: says of a published row and a column whether that cell is not comparable.
        role: says likewise whether the cell is a "start", which is scored apart from searches,
            or a "repeat" of runs that another cell scores.
    """

    id: str
    title: str
    run: Callable[[Lab], pandas.DataFrame]
    keys: tuple[str, ...] = ()
    draw: Callable[[pandas.DataFrame, Axes], None] | None = None
    pooled: bool = False
    exempt: Callable[[Any, str], bool] = lambda row, column: False
    role: Callable[[Any, str], str | None] = lambda row, column: None

    @property
    def paper(self) -> str | None:
        """The authors, if this is an experiment of the papers."""
        return PAPERS.get(self.id.partition("-")[0])

    @property
    def published(self) -> pandas.DataFrame | None:
        """The values that the paper prints, if it prints any."""
        return published(self.id) if _published_file(self.id).is_file() else None

    def __repr__(self) -> str:
        return f"<Experiment {self.id}: {self.title}>"


def experiment(
    id: str, **options: Any
) -> Callable[[Callable[[Lab], pandas.DataFrame]], Experiment]:
    """Declare an `Experiment`, with the options of that class. The docstring is its title."""
    if not isinstance(id, str) or not id.replace("-", "").replace("_", "").isalnum():
        raise ValueError(f"an id names files, so it takes letters, digits, - and _, not {id!r}")

    def declare(run: Callable[[Lab], pandas.DataFrame]) -> Experiment:
        title = (run.__doc__ or id).strip().partition("\n")[0].rstrip(".")
        return Experiment(**{"id": id, "title": title, "run": run, **options})

    return declare


def published(id: str) -> pandas.DataFrame:
    return pandas.read_csv(_published_file(id))


def _published_file(id: str) -> Path:
    return shipped("data") / "published" / f"{id}.csv"
