"""The experiments of the papers, by id, and their claims."""

import importlib
import pkgutil
from pathlib import Path
from types import MappingProxyType
from typing import Any

from kcolorlab.core import one_of
from kcolorlab.experiments.papers.claim import Claim
from kcolorlab.experiments.papers.definition import PAPERS, Experiment

# "later" has Culberson and Luo's open questions, which have no published values and no score.
_SOURCES = (*PAPERS, "later")
_KINDS = ["figure", "table", "timing", "section", "classification", "appendix"]
_KINDS += ["ridge", "handoff", "mix", "growth"]


def _declared(kind: type) -> list[Any]:
    """Return the experiments or the claims in the modules that are named after a source."""
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    ordered = (name for source in _SOURCES for name in names if name.startswith(source))
    modules = (importlib.import_module(f"{__package__}.{name}") for name in ordered)
    return [x for module in modules for x in vars(module).values() if isinstance(x, kind)]


def _place(experiment: Experiment) -> tuple[int, ...]:
    source, kind, *numbers = experiment.id.split("-")
    return (_SOURCES.index(source), _KINDS.index(kind), *map(int, numbers))


EXPERIMENTS = MappingProxyType({x.id: x for x in sorted(_declared(Experiment), key=_place)})
CLAIMS: list[Claim] = _declared(Claim)


def as_experiment(given: Experiment | str) -> Experiment:
    if isinstance(given, Experiment):
        return given
    return EXPERIMENTS[one_of("kcolorlab", "experiment", given, EXPERIMENTS)]
