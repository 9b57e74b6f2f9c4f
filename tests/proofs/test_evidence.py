import json

import pytest

import kcolorlab as kc

RIM = kc.Evidence.of_cycle([1, 2, 3])


@pytest.mark.parametrize(
    "evidence",
    [
        RIM,
        kc.Evidence("sat", "", vertices=(0, 1), edges=((0, 1),)),
        kc.Evidence("fractional", "weights", (2, 0), weights=(1, 3), heaviest=3),
        kc.Evidence("mycielski", "a wheel", (0, 1, 2, 3), cones=((0, ()),), base=RIM),
        kc.Evidence("mycielski", "", cones=((0, ((1, 4), (2, 5), (3, 6))),), base=RIM),
    ],
    ids=lambda evidence: evidence.method,
)
def test_evidence_comes_back_whole_from_json(evidence):
    edges = evidence.edges
    stored = json.loads(json.dumps(evidence.to_dict()))
    again = kc.Evidence.from_dict(stored)
    assert (again, again.edges) == (evidence, edges)
    assert ("edges" in stored) == (evidence.method == "sat")
