"""The experiments of the papers, by id."""

import importlib
from types import MappingProxyType

from kcolorlab.experiments.papers.definition import PAPERS, Experiment

_MODULES = ["culberson", "culberson_hybrids", "culberson_ridge"]
_MODULES += ["lewandowski", "kirovski", "chiarandini", "later"]
_KINDS = ("figure", "table", "timing", "section", "classification", "appendix")


def _place(experiment: Experiment) -> tuple[int, ...]:
    source, kind, *numbers = experiment.id.split("-")
    if source not in PAPERS:  # The open questions come last, as they are written.
        return (len(PAPERS),)
    return (list(PAPERS).index(source), _KINDS.index(kind), *map(int, numbers))


_modules = [importlib.import_module(f"{__package__}.{name}") for name in _MODULES]
_found = [x for module in _modules for x in vars(module).values() if isinstance(x, Experiment)]
EXPERIMENTS = MappingProxyType({x.id: x for x in sorted(_found, key=_place)})
