import json
import math

import pytest
import shapely
from shapely import box

import kcolorlab as kc

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read_map(*shapes, properties=None, **options):
        features = [
            {"properties": each, "geometry": shapely.geometry.mapping(shape)}
            for shape, each in zip(shapes, properties or [{}] * len(shapes), strict=True)
        ]
        (tmp_path / "map").write_text(json.dumps(features))
        return kc.read(tmp_path / "map", **options)

    return read_map


def links(graph):
    return " ".join(f"{u}{v}" for u, v in graph.edges)


def parted(gap, scale=1):
    corners = [(x * (1 + gap), y * (1 + gap)) for x in (0, 1) for y in (0, 1)]
    return [box(x * scale, y * scale, (x + 1) * scale, (y + 1) * scale) for x, y in corners]


@pytest.mark.parametrize("scale", [0.001, 50_000])
def test_a_gap_is_treated_by_its_share_of_a_region(read, scale):
    with pytest.warns(UserWarning, match="4 pairs .* is taken for a border"):
        assert links(read(*parted(2e-5, scale))) == "01 02 13 23"
    with pytest.raises(kc.FormatError, match="may be a border") as caught:
        read(*parted(0.005, scale))
    advised = float(str(caught.value).split("tolerance=")[1].split()[0])
    assert links(read(*parted(0.005, scale), tolerance=advised)) == "01 02 13 23"
    assert read(*parted(2e-5, scale), tolerance=0).m == read(*parted(0.1, scale)).m == 0
    assert links(read(*parted(0.1, scale), tolerance=0.2 * scale)) == "01 02 13 23"


def test_a_thin_region_is_no_gap(read):
    assert links(read(box(0, 0, 1, 1), box(1, 0, 1.0001, 1), box(1.0001, 0, 2, 1))) == "01 12"
    rim = [(math.cos(i * math.tau / 150), math.sin(i * math.tau / 150)) for i in range(150)]
    assert read(*(shapely.Polygon([(0, 0), rim[i - 1], rim[i]]) for i in range(8))).m == 7


def test_regions_meet_across_longitude_180(read):
    assert read(box(-180, 0, -60, 9), box(-60, 0, 60, 9), box(60, 0, 180, 9)).m == 3
    assert read(box(-180, 0, -60, 99), box(60, 0, 180, 99)).m == 0


def test_polygons_count_at_any_depth(read):
    deep = shapely.MultiPolygon([box(0, 0, 1, 1), box(5, 5, 6, 6)])
    for _ in range(3):
        deep = shapely.GeometryCollection([deep])
    assert read(deep, box(1, 0, 2, 1)).m == 1


def test_a_repeated_name_is_never_passed_over(read):
    shapes = box(0, 0, 1, 1), box(1, 0, 2, 1)
    with pytest.raises(kc.FormatError, match="parts of one region"):
        read(*shapes, properties=[{"name": "W", "fill": color} for color in ("red", "tan")])
    properties = [{"name": "W", "code": code} for code in "ab"]
    with pytest.raises(kc.FormatError, match=r"parts of one region.*label='code'"):
        read(*shapes, properties=properties)
    assert read(*shapes, properties=properties, label="code").labels == ("a", "b")
