"""Finding and running an experiment, and setting its outcome beside the paper's."""

import html
import importlib
import json
import math
import time
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcolorlab import __version__
from kcolorlab.core import PathLike, one_of, shipped
from kcolorlab.experiments.marks import Numeral
from kcolorlab.experiments.papers.definition import PAPERS, Experiment, Lab
from kcolorlab.experiments.papers.scoring import by_row, scores
from kcolorlab.plot import latex, save_figure
from kcolorlab.plot.outputs import Outputs
from kcolorlab.plot.style import axes

_FIGURE_SIZE = (7.0, 4.2)
PAPER_PREFIX = "paper_"
_MOST_ROWS, _MOST_COLUMNS = 42, 5
_MODULES = ["culberson", "culberson_hybrids", "lewandowski", "kirovski", "chiarandini", "later"]
_KINDS = ("figure", "table", "timing", "section", "classification", "appendix")


def _place(experiment: Experiment) -> tuple[int, ...]:
    source, kind, *numbers = experiment.id.split("-")
    if source not in PAPERS:  # The open questions come last, as they are written.
        return (len(PAPERS),)
    return (list(PAPERS).index(source), _KINDS.index(kind), *map(int, numbers))


_modules = [importlib.import_module(f"{__package__}.{name}") for name in _MODULES]
_found = [x for module in _modules for x in vars(module).values() if isinstance(x, Experiment)]
EXPERIMENTS = MappingProxyType({x.id: x for x in sorted(_found, key=_place)})


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction:
    """Our data for an experiment.

    Attributes:
        experiment: the `Experiment` that was run.
        preset: "quick", "full" or "tiny"; see `Lab`.
        version: the version of kcolorlab that ran it.
        data: the table's rows, or the points of the figure.
        notes: what the preset means, and what was chosen, changed or left out.
        cpu_seconds: the processor time of this process. Runs found in a store add little to it.
    """

    experiment: Experiment
    preset: str
    data: pandas.DataFrame
    notes: tuple[str, ...]
    version: str
    cpu_seconds: float

    @property
    def title(self) -> str:
        """The experiment's title, with the preset unless that is "full"."""
        label = "" if self.preset == "full" else f" ({self.preset} preset)"
        return self.experiment.title + label

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw the figure."""
        if self.experiment.draw is None:
            raise ValueError(f"{self.experiment.id} is a table; see its data or side_by_side()")
        ax = axes(ax, size=_FIGURE_SIZE)
        self.experiment.draw(self.data, ax)
        if self.preset != "full":
            ax.set_title(f"{self.preset} preset", loc="right", fontsize="small", pad=16)
        return ax

    def side_by_side(self) -> pandas.DataFrame:
        """Return `data` with the published value after each of ours, as `paper_` and its name."""
        published = self.experiment.published
        if published is None or self.experiment.draw is not None:
            return self.data.copy()
        ours, theirs = (by_row(self.experiment, table) for table in (self.data, published))
        order = [side + name for name in ours for side in ("", PAPER_PREFIX)]
        return ours.join(theirs.add_prefix(PAPER_PREFIX)).filter(order).reset_index()

    def scores(self) -> pandas.DataFrame:
        """Return each comparable cell: the published value, ours, the verdict and the role."""
        return scores(self.experiment, self.data)

    def save(self, folder: PathLike, *, width: str | float = "double") -> list[Path]:
        """Write the files into a folder, each named by the id, and return their paths.

        A table gets .csv and .tex, and .scores.csv if it is full and has comparable cells.
        A figure gets .csv, .pdf, .svg and .png, as wide as `width` in `kc.plot.save_figure`.
        Either gets a .json with the preset and the notes.
        """
        id, stem = self.experiment.id, Path(folder).expanduser() / self.experiment.id
        recipe = {"experiment": id, "preset": self.preset, "notes": self.notes}
        if EXPERIMENTS.get(id) is self.experiment:
            flag = "" if self.preset == "quick" else f" --{self.preset}"
            recipe["command"] = f"kcolorlab reproduce {id} --out DIR{flag}"
        if self.experiment.draw:
            ax = self.plot(ax=Figure(figsize=_FIGURE_SIZE, layout="constrained").add_subplot())
            return save_figure(ax, stem, width=width, data=self.data, recipe=recipe)
        about = json.dumps({"recipe": recipe, "versions": {"kcolorlab": self.version}}, indent=2)
        files = {"csv": self.side_by_side(), "tex": self._latex(), "json": about + "\n"}
        if self.preset == "full" and len(cells := self.scores()):
            files["scores.csv"] = cells
        return Outputs(stem, "json").write(files)

    def _explanation(self) -> list[str]:
        lines = []
        if self.experiment.draw is None and self.experiment.published is not None:
            lines.append("The paper's values are in parentheses.")
            if any("seconds" in name for name in self.data):
                lines.append("The paper's times are from its own machines, and are not compared.")
        return [*lines, *self.notes]

    def _latex(self) -> str:
        """Return floats for a line of 6.5 inches. The keys are repeated in each."""
        table = as_text(self.side_by_side())
        keys = [key.replace("_", " ") for key in self.experiment.keys]
        own, places = table.columns.drop(keys), np.arange(len(table))
        pieces = [
            table[[*keys, *names]].iloc[rows]
            for names in np.array_split(own, math.ceil(len(own) / _MOST_COLUMNS) or 1)
            for rows in np.array_split(places, math.ceil(len(table) / _MOST_ROWS) or 1)
        ]
        floats = []
        for number, piece in enumerate(pieces, 1):
            part = f", part {number} of {len(pieces)}" if pieces[1:] else ""
            notes = self._explanation() if number == len(pieces) else ()
            floats.append(latex(piece, caption=f"{self.title}{part}.", notes=notes, width="6.5in"))
        return "\n".join(floats)

    def __str__(self) -> str:
        rows = [] if self.experiment.draw else [as_text(self.side_by_side()).to_string(index=False)]
        return "\n".join([f"{self.experiment.id}: {self.title}", *rows, *self._explanation()])

    def __repr__(self) -> str:
        return f"<Reproduction of {self.experiment.id}, {self.preset}: {len(self.data):,} rows>"

    def _repr_html_(self) -> str:
        is_table = self.experiment.draw is None
        rows = as_text(self.side_by_side()).to_html(index=False, border=0) if is_table else ""
        notes = html.escape(" ".join(self._explanation()))
        return f"<b>{html.escape(self.title)}</b>{rows}<p>{notes}</p>"


def reproduce(
    experiment: Experiment | str,
    *,
    preset: str = "quick",
    store: PathLike | None = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    offline: bool = False,
) -> Reproduction:
    """Run an experiment, given as such or by its id in `EXPERIMENTS`.

    `preset` is "quick", "full" or "tiny"; see `Lab`. With `offline`, no benchmark graph is
    downloaded: those outside KCOLORLAB_DATA are left out. The rest are as in `kc.sweep`.

    >>> reproduce("culberson-table-6").data["k"].tolist()
    [20, 30, 40, 50]
    """
    if not isinstance(experiment, Experiment):
        experiment = EXPERIMENTS[one_of("kcolorlab", "experiment", experiment, EXPERIMENTS)]
    options = {"store": store, "workers": workers, "executor": executor, "progress": progress}
    lab, began = Lab(preset, offline=offline, **options), time.process_time()
    data = experiment.run(lab)
    if not isinstance(data, pandas.DataFrame):
        raise TypeError(f"{experiment.id} must return a DataFrame, not {type(data).__name__}")
    data = data.reset_index(drop=True).rename_axis(columns=None)
    seconds = time.process_time() - began
    return Reproduction(experiment, lab.preset, data, tuple(lab.notes), __version__, seconds)


def recorded(experiment: str) -> Reproduction:
    """Return the full run of an experiment that ships with the package. Nothing is computed.

    >>> recorded("culberson-figure-3").plot().get_ylabel()
    'colors'
    """
    id = one_of("kcolorlab", "experiment", getattr(experiment, "id", experiment), EXPERIMENTS)
    path = shipped("data") / "reproduced" / f"{id}.csv"
    about = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    notes = tuple(about.pop("notes"))
    return Reproduction(EXPERIMENTS[id], "full", pandas.read_csv(path), notes, **about)


def as_text(table: pandas.DataFrame) -> pandas.DataFrame:
    """Return a side-by-side table with each published value in parentheses after ours."""
    texts, cells = table.map(_cell), {}
    for name in [name for name in table if not name.startswith(PAPER_PREFIX)]:
        pairs = zip(texts[name], texts.get(PAPER_PREFIX + name, [""] * len(table)), strict=True)
        kind = Numeral if pandas.api.types.is_numeric_dtype(table[name]) else str
        cells[name] = [kind(f"{x} ({paper})".strip() if paper else x) for x, paper in pairs]
    return pandas.DataFrame(cells, dtype=object).rename(columns=lambda x: x.replace("_", " "))


def _cell(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if pandas.isna(value) else str(value)
    if not math.isfinite(value):
        return "" if math.isnan(value) else "never"
    if value == round(value, 3 if abs(value) < 10 else 2):  # A published value keeps its digits.
        return f"{value:,.15g}"
    return f"{value:,.1f}" if abs(value) >= 10 else f"{value:.3g}"
