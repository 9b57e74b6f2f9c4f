"""The experiments of the papers, by id, and their claims."""

from types import MappingProxyType

from kcolorlab.core import one_of
from kcolorlab.experiments.papers import (
    chiarandini,
    chiarandini_claims,
    culberson_boundary,
    culberson_claims,
    culberson_greedy,
    culberson_maxis,
    culberson_ridge,
    culberson_tabu,
    kirovski,
    kirovski_claims,
    later_growth,
    later_handoff,
    later_mix,
    later_ridge,
    lewandowski,
    lewandowski_claims,
)
from kcolorlab.experiments.papers.claim import Claim
from kcolorlab.experiments.papers.definition import PAPERS, Experiment

_MODULES = (
    chiarandini,
    culberson_boundary,
    culberson_greedy,
    culberson_maxis,
    culberson_ridge,
    culberson_tabu,
    kirovski,
    lewandowski,
)
_KINDS = ("figure", "table", "timing", "section", "classification", "appendix")


def _place(experiment: Experiment) -> tuple[int, ...]:
    paper, kind, *numbers = experiment.id.split("-")
    return (list(PAPERS).index(paper), _KINDS.index(kind), *map(int, numbers))


_DECLARED = [x for module in _MODULES for x in vars(module).values() if isinstance(x, Experiment)]
# Culberson and Luo's open questions. They have no published values, so nothing scores them.
_LATER = (later_ridge.ridge, later_handoff.handoff, later_mix.mix, later_growth.growth)
EXPERIMENTS = MappingProxyType({x.id: x for x in (*sorted(_DECLARED, key=_place), *_LATER)})
_CLAIMING = (culberson_claims, lewandowski_claims, kirovski_claims, chiarandini_claims)
CLAIMS = [x for module in _CLAIMING for x in vars(module).values() if isinstance(x, Claim)]


def as_experiment(given: Experiment | str) -> Experiment:
    if isinstance(given, Experiment):
        return given
    return EXPERIMENTS[one_of("kcolorlab", "experiment", given, EXPERIMENTS)]
