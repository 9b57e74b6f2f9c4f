"""What an experiment is, and what it works with: a lab, and the published values."""

import functools
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas
from matplotlib.axes import Axes

from kcolorlab.core import one_of, shipped
from kcolorlab.experiments import sweep
from kcolorlab.io import benchmarks

T = TypeVar("T")
Choice = Callable[[str], bool]
Run = Callable[["Lab"], pandas.DataFrame]

PAPERS = {
    "culberson": "Culberson and Luo",
    "lewandowski": "Lewandowski and Condon",
    "kirovski": "Kirovski and Potkonjak",
    "chiarandini": "Chiarandini and Stützle",
}
PRESETS = ("quick", "full", "tiny")
_LABELS = {
    "quick": "Quick preset: fewer cases and repeats than the paper.",
    "tiny": "Tiny preset: runs are cut short, and the numbers mean nothing.",
}
UNLIMITED = 10**15  # As iterations, this replaces an algorithm's default limit in seconds.
_QUICK_REPEATS = 3
_TINY_ITERATIONS = 30
_TINY_CASES = 2


class Lab:
    """Runs an experiment's sweeps at one preset, and collects what the output must say.

    "full" has the paper's sizes. "quick" has fewer cases and repeats. "tiny" only shows that
    the code works: it takes quick's first cases once, and stops each run almost at once.
    """

    def __init__(self, preset: str = "quick", *, offline: bool = False, **options: Any) -> None:
        self.preset = one_of("an experiment", "preset", preset, PRESETS)
        self.notes = [_LABELS[self.preset]] if self.preset in _LABELS else []
        self._offline, self._options = offline, options

    def pick(self, full: T, *, quick: T) -> T:
        """Return this preset's value."""
        if self.preset == "tiny" and isinstance(quick, list):
            return quick[:_TINY_CASES]  # type: ignore[return-value]
        return full if self.preset == "full" else quick

    def repeats(self, full: int, *, quick: int = _QUICK_REPEATS) -> range:
        """Return the seeds for a sample that has `full` graphs or runs at full size."""
        count = {"full": full, "quick": min(quick, full), "tiny": 1}[self.preset]
        return range(1, count + 1)

    def note(self, text: str) -> None:
        """Say in the output what was chosen, changed or left out."""
        if text not in self.notes:
            self.notes.append(text)

    def graphs(
        self, names: Iterable[str], is_quick: Choice = bool, made: Mapping[str, Any] = {}
    ) -> dict[str, Any]:
        """Return this preset's graphs by name: benchmarks, or what the functions in `made` make."""
        names = list(dict.fromkeys(names))
        names = self.pick(names, quick=list(filter(is_quick, names)))
        files = [name for name in names if name not in made]
        if unknown := [name for name in files if not benchmarks.is_benchmark(name)]:
            self.note(f"Left out, as not in the public catalogue: {', '.join(unknown)}.")
        if absent := [x for x in files if x not in unknown and not self._is_at_hand(x)]:
            self.note(f"Left out, as their files were not at hand: {', '.join(absent)}.")
        return {x: made[x]() if x in made else x for x in names if x not in unknown + absent}

    def sweep(self, graphs: Any, algorithms: Any, **options: Any) -> pandas.DataFrame:
        """Call `kc.sweep` with the store and workers. No limit in seconds holds unless given."""
        if isinstance(graphs, list | dict) and not graphs:
            raise OSError(
                "none of this experiment's benchmark graphs is at hand; go online, or put their "
                "files in a folder and name that folder in KCOLORLAB_DATA"
            )
        if self.preset == "tiny":
            options["iterations"] = min(_TINY_ITERATIONS, options.get("iterations", UNLIMITED))
        elif "stall" not in options:
            options.setdefault("iterations", UNLIMITED)
        runs = sweep(graphs, algorithms, **self._options, **options)
        errors = runs["error"].dropna()
        if len(errors) == len(runs):
            raise ValueError(f"every run failed, the first with {errors.iloc[0]}")
        if len(errors):
            self.note(f"Left out: {len(errors)} runs that failed, the first with {errors.iloc[0]}.")
        return runs.drop(errors.index)

    def _is_at_hand(self, name: str) -> bool:
        try:
            benchmarks.locate(name, offline=self._offline)
        except OSError as error:
            # Without a connection, each further graph would wait for its own retries.
            self._offline |= isinstance(error, ConnectionError)
            return False
        return True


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
    """

    id: str
    title: str
    run: Run
    keys: tuple[str, ...] = ()
    draw: Callable[[pandas.DataFrame, Axes], None] | None = None
    pooled: bool = False

    @property
    def paper(self) -> str | None:
        """The authors, if this is an experiment of the papers."""
        return PAPERS.get(self.id.partition("-")[0])

    @property
    def published(self) -> pandas.DataFrame | None:
        """The values that the paper prints, if it prints any."""
        is_printed = (shipped("data") / "published" / f"{self.id}.csv").is_file()
        return published(self.id) if is_printed else None

    def __repr__(self) -> str:
        return f"<Experiment {self.id}: {self.title}>"


def experiment(id: str, **options: Any) -> Callable[[Run], Experiment]:
    """Declare an `Experiment`, with the options of that class. The docstring is its title."""
    if not isinstance(id, str) or not id.replace("-", "").replace("_", "").isalnum():
        raise ValueError(f"an id names files, so it takes letters, digits, - and _, not {id!r}")

    def declare(run: Run) -> Experiment:
        title = (run.__doc__ or id).strip().partition("\n")[0].rstrip(".")
        return Experiment(**{"id": id, "title": title, "run": run, **options})

    return declare


def published(id: str) -> pandas.DataFrame:
    return pandas.read_csv(shipped("data") / "published" / f"{id}.csv")


@functools.cache
def facts(file: str) -> dict[str, Any]:
    return tomllib.loads((shipped("data") / file).read_text(encoding="utf-8"))
