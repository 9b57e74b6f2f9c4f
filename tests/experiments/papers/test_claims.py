"""The papers' claims are tests that can fail."""

import dataclasses
import inspect

import numpy as np
import pytest

from kcolorlab.experiments import papers
from kcolorlab.experiments.papers import claim_rules
from kcolorlab.experiments.papers.definition import facts

LABELS = {"sample", "p", "k", "n", "r", "graphs", "runs", "target"}
CLAIMS = {id: paper for paper, stated in facts("published/claims.toml").items() for id in stated}


def garbled(id, rng):
    run = papers.recorded(id)
    data = run.data.copy()
    for name in sorted(set(data) - LABELS - set(run.experiment.keys)):
        if data[name].dtype.kind in "if":
            data[name] = data[name] * rng.lognormal(0, 1, len(data)) * rng.choice([0, 0.1, 1, 10])
        elif set(data[name]) <= {"yes", "no"}:
            data[name] = rng.choice(["yes", "no"], len(data))
    return data.set_index(list(run.experiment.keys)) if run.experiment.keys else data


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("claim", CLAIMS)
def test_garbled_data_fail_a_claim(claim):
    rule, rng = getattr(claim_rules, claim.replace("-", "_")), np.random.default_rng(1)
    ids = [f"{CLAIMS[claim]}-{x}".replace("_", "-") for x in inspect.signature(rule).parameters]
    assert rule.__doc__
    assert not all(rule(*(garbled(id, rng) for id in ids))[0] for _ in range(50))


def test_every_rule_has_its_claim():
    own = [x for x in vars(claim_rules).values() if inspect.getmodule(x) is claim_rules]
    assert {x.__name__.replace("_", "-") for x in own if x.__name__[0] != "_"} == set(CLAIMS)


@pytest.mark.parametrize(
    ("id", "claim"),
    [
        ("culberson-table-12", "tabu-halves-at-60"),
        ("culberson-section-11", "maxis-4-solves-eight-of-ten"),
        ("lewandowski-table-5", "hybrid-beats-impasse-on-le450-15c"),
    ],
)
def test_the_papers_own_values_bear_out_what_ours_do_not(id, claim):
    run = papers.recorded(id)
    theirs = papers.claims(dataclasses.replace(run, data=run.experiment.published))
    assert theirs.loc[claim, "holds"]
    assert not papers.claims(run).loc[claim, "holds"]
    assert len(theirs) < 10


def test_runs_that_cannot_test_a_claim_are_refused():
    run = papers.recorded("culberson-table-12")
    with pytest.raises(ValueError, match="preset='full'"):
        papers.claims(dataclasses.replace(run, preset="quick"))
    with pytest.raises(ValueError, match="tabu-halves-at-60 needs a row"):
        papers.claims(dataclasses.replace(run, data=run.data.head(2)))
    with pytest.raises(TypeError, match="what reproduce returns"):
        papers.claims("culberson")
