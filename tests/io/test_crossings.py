"""CG:SHOP instances, against a test of two segments in exact fractions."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest

import kcolorlab as kc

TOY = {"x": [0, 4, 4, 0], "y": [0, 0, 4, 4], "edge_i": [0, 1, 0], "edge_j": [2, 3, 1]}


def read(tmp_path, content):
    (path := tmp_path / "toy.instance.json").write_text(json.dumps(content))
    return kc.read(path)


def holds(segment, point):
    (ax, ay), (bx, by), (x, y) = *segment, point
    return (bx - ax) * (y - ay) == (by - ay) * (x - ax) and min(segment) <= point <= max(segment)


def conflict(one, other):
    """Look for a shared point among the ends, their midpoints, and where the lines meet."""
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = ends = (*one, *other)
    points = {(Fraction(p[0] + q[0], 2), Fraction(p[1] + q[1], 2)) for p in ends for q in ends}
    if turn := (bx - ax) * (dy - cy) - (by - ay) * (dx - cx):
        t = Fraction((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx), turn)
        points.add((ax + t * (bx - ax), ay + t * (by - ay)))
    return any(holds(one, p) and holds(other, p) for p in points - (set(one) & set(other)))


@pytest.mark.parametrize(("scale", "blur", "shift"), [(1, 1, 0), (2**29 - 1, 2, -(2**50))])
def test_touching_overlapping_and_nearly_touching_segments(tmp_path, scale, blur, shift):
    rng = np.random.default_rng(1)
    x, y = (rng.integers(0, 5, (2, 30)) * scale + rng.integers(0, blur, (2, 30)) + shift).tolist()
    i, j = rng.integers(0, 30, (2, 70)).tolist()
    segments = [((x[a], y[a]), (x[b], y[b])) for a, b in zip(i, j, strict=True)]
    pairs = itertools.combinations(range(70), 2)
    graph = read(tmp_path, {"x": x, "y": y, "edge_i": i, "edge_j": j})
    assert graph.edges.tolist() == [[s, t] for s, t in pairs if conflict(segments[s], segments[t])]
    assert (graph.name, graph.read_as) == ("toy", "a CG:SHOP 2022 instance")


def test_an_instance_may_be_empty(tmp_path):
    assert read(tmp_path, dict.fromkeys(TOY, ())).n == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": [0, 4, 4, 0.5]}, "whole numbers .* 'x'"),
        ({"y": None}, "whole numbers .* 'y'"),
        ({"y": [0, 0, 4]}, "as many x as y"),
        ({"edge_j": [2, 3, -1]}, "not among the points 0 to 3"),
        ({"x": [0, 4, 4, 2**31]}, "too far for an exact test"),
        ({"m": 4}, "m each of edge_i"),
    ],
)
def test_a_bad_instance_is_refused(tmp_path, change, message):
    with pytest.raises(kc.FormatError, match=message):
        read(tmp_path, TOY | change)


@pytest.mark.parametrize("name", ["rvisp3499", "reecn3382", "sqrp7730"])
def test_the_catalogue_s_instances_have_their_published_degrees(shared, monkeypatch, name):
    folder = shared / "instances" / "crossing"
    monkeypatch.setenv("KCOLORLAB_DATA", str(folder))
    graph, content = kc.load(name), json.loads((folder / f"{name}.instance.json").read_text())
    assert graph.degrees.tolist() == content["preprocessed"]["degrees"]
    assert kc.catalogue().loc[graph.name, ["vertices", "edges"]].tolist() == [graph.n, graph.m]
