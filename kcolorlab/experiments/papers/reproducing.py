"""Running an experiment, and reading one that was run before."""

import json
import time
from typing import Any

import pandas

from kcolorlab import __version__
from kcolorlab.core import PathLike, shipped
from kcolorlab.experiments.papers.definition import Experiment
from kcolorlab.experiments.papers.lab import Lab
from kcolorlab.experiments.papers.registry import as_experiment
from kcolorlab.experiments.papers.reproduction import Reproduction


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
    experiment = as_experiment(experiment)
    options = {"store": store, "workers": workers, "executor": executor, "progress": progress}
    lab, began = Lab(preset, offline=offline, **options), time.process_time()
    data = experiment.run(lab)
    if not isinstance(data, pandas.DataFrame):
        raise TypeError(f"{experiment.id} must return a DataFrame, not {type(data).__name__}")
    return Reproduction(
        experiment=experiment,
        preset=lab.preset,
        data=data.reset_index(drop=True).rename_axis(columns=None),
        notes=tuple(lab.notes),
        version=__version__,
        cpu_seconds=time.process_time() - began,
    )


def recorded(experiment: str) -> Reproduction:
    """Return the full run of an experiment that ships with the package. Nothing is computed.

    >>> recorded("culberson-figure-3").plot().get_ylabel()
    'colors'
    """
    found = as_experiment(experiment)
    if not (path := shipped("data") / "reproduced" / f"{found.id}.csv").is_file():
        raise ValueError(f"no full run of {found.id} ships with kcolorlab; use reproduce")
    about = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    return Reproduction(
        experiment=found,
        preset="full",
        data=pandas.read_csv(path),
        notes=tuple(about["notes"]),
        version=about["version"],
        cpu_seconds=about["cpu_seconds"],
    )
