"""The graph of a map: the regions of GeoJSON, and which of them share a border."""

import functools
import re
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from kcolorlab.core.checks import one_of, real, warn
from kcolorlab.core.graph import Graph
from kcolorlab.io.source import FormatError, Source, say

JSON = re.compile(r'\s*+(?:\[\s*+)?\{\s*+["}]|\s*+\[\s*+\[')
_NAME_KEYS = ("name", "name_en", "admin", "nom", "nombre", "nome", "label", "title")
_STYLE_KEYS = re.compile(r"(?i)fill|stroke|colou?r|marker|style|opacity")
_MAX_COORDINATE = 1e15
_ROUNDING, _DOUBTED = 1e-7, 1e-2  # Widths of a gap, as shares of the root of a region's area.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


def parse(source: Source, name: str) -> Graph:
    placed = placed_regions(source.json(), source.path, label=source.options["label"])
    regions = {name: area for _, name, area in placed}
    return border_graph(regions, name=name, tolerance=source.options["tolerance"])


def placed_regions(geojson: Any, source: str = "the map", *, label: Any = None) -> list[Any]:
    """Return each region's place among the features, its name and its valid shapely geometry.

    `label` is the property that names a region. By default it is the first that tells all
    regions apart, `name` and its like first; failing that, they are numbered from 0.
    """
    features = _features(getattr(geojson, "__geo_interface__", geojson), source)
    areas = [_area(feature, number, source) for number, feature in enumerate(features, 1)]
    kept = [i for i, area in enumerate(areas) if area is not None]
    if not kept:
        raise FormatError(f"{source} has no polygons")
    if len(kept) < len(areas):
        count, first = len(areas) - len(kept), areas.index(None) + 1
        warn(f"{source}: left out {count} features without a polygon, first feature {first}")
    names = _names([features[i] for i in kept], label, source)
    return [(i, name, areas[i]) for name, i in zip(names, kept, strict=True)]


def _features(geojson: Any, source: str) -> list[Mapping[str, Any]]:
    kind = str(geojson.get("type")).lower() if isinstance(geojson, Mapping) else None
    if kind == "topology":
        raise FormatError(f"{source} is TopoJSON; convert it to GeoJSON")
    features = [geojson] if kind in ("feature", "polygon", "multipolygon") else geojson
    if kind in ("featurecollection", "geometrycollection"):
        features = geojson.get("features", geojson.get("geometries"))
    if not isinstance(features, list | tuple) or not all(isinstance(f, Mapping) for f in features):
        raise FormatError(f"{source} is not GeoJSON: expected a FeatureCollection of polygons")
    return list(features)


def _area(feature: Mapping[str, Any], number: int, source: str) -> Any:
    """Return the polygons of a feature, mended if they cross themselves, or None."""
    import shapely.geometry

    geometry = feature.get("geometry", feature if "properties" not in feature else None)
    if geometry is None:
        return None
    try:
        with np.errstate(invalid="ignore"):
            shape = shapely.force_2d(shapely.geometry.shape(geometry))
        if not (np.abs(shapely.get_coordinates(shape)) < _MAX_COORDINATE).all():
            raise ValueError("a coordinate is out of range")
        if not (shape.geom_type.endswith("Polygon") and shape.is_valid):
            shape = shapely.make_valid(shape).buffer(0)  # This drops points and lines.
        return None if shape.is_empty else shape
    except (shapely.errors.ShapelyError, *_MALFORMED) as error:
        raise FormatError(f"{source}, feature {number}: not a valid geometry ({error})") from None


def _names(features: list[Mapping[str, Any]], label: str | None, source: str) -> list[Any]:
    records = []
    for feature in features:
        record = dict(found) if isinstance(found := feature.get("properties"), Mapping) else {}
        records.append({"id": feature["id"], **record} if "id" in feature else record)
    values = {key: [record.get(key) for record in records] for key in records[0]}
    keys = [key for key in values if all(isinstance(name, str | int) for name in values[key])]
    telling = [key for key in keys if len({*values[key]}) == len(records)]
    if label is not None:
        key = label if label in values else one_of(source, "property", label, values)
        if key not in telling:
            raise FormatError(f"{source}: the property {key!r} is missing or repeated in a region")
        return values[key]
    usual = [key for wanted in _NAME_KEYS for key in values if key.lower() == wanted]
    similar = [key for key in values if "name" in key.lower()]
    plain = [key for key in telling if not _STYLE_KEYS.search(key)]
    texts = [key for key in plain if key.lower() == "id" or isinstance(values[key][0], str)]
    if usual and usual[0] in keys and usual[0] not in telling:
        doubt = f"{source}: features share a {usual[0]!r}, so they may be parts of one region"
        advice = say(label=plain[0]) if plain else "give each an id"
        raise FormatError(f"{doubt}; if so, make them one MultiPolygon; if not, {advice}")
    chosen = [key for key in usual + similar + texts if key in telling]
    return values[chosen[0]] if chosen else list(range(len(records)))


def border_graph(
    regions: Mapping[Hashable, Any], *, name: str | None = None, tolerance: float | None = None
) -> Graph:
    """Join the regions that overlap or share a border of some length. A point is not enough.

    Two outlines that run side by side within `tolerance` are a border too. By default that is a
    thousandth of the smaller region's size, and gaps up to ten times as wide are refused.
    """
    import shapely

    shapes, labels = np.array(list(regions.values()), object), list(regions)
    sizes, bounds = np.sqrt(shapely.area(shapes)), shapely.bounds(shapes)
    if (np.abs(bounds) <= (180.001, 90.001) * 2).all():  # Longitude -180 is longitude 180.
        west = (bounds[:, 0] < -179.999) & (bounds[:, 2].max() > 179.999)
        copies = shapely.transform(shapes[west], lambda points: np.add(points, (360, 0)))
        shapes[west] = shapely.union(shapes[west], shapely.make_valid(copies))
    given = None if tolerance is None else real("tolerance", tolerance)
    reach = sizes * _DOUBTED if given is None else np.maximum(sizes * _ROUNDING, given)
    near = shapely.STRtree(shapes).query(shapes, "dwithin", distance=reach)
    pairs = near[:, near[0] < near[1]].T
    common = shapely.intersection(*shapes[pairs.T])
    touching = shapely.length(common) > 1e-10 * np.abs(bounds).max()
    lines = np.repeat(shapely.length(common) * (shapely.area(common) == 0), 2)
    bordered = np.bincount(pairs.ravel(), lines, len(shapes))
    is_inland = np.abs(shapely.length(shapes) - bordered) < sizes * _ROUNDING
    graph = Graph.from_edges(pairs[touching], len(shapes))
    # What is left of an outline without its borders: the coast, and the sides of gaps.
    coast = functools.cache(
        lambda v: shapes[v].boundary - shapely.union_all(shapes[graph.neighbors(v)])
    )
    edges, doubts = pairs[touching].tolist(), []
    for u, v in pairs[~touching & ~is_inland[pairs].any(axis=1)].tolist():
        size, widest = min(sizes[u], sizes[v]), min(reach[u], reach[v])
        if gap := _gap(coast(u), coast(v), widest, 3 if given else 20):
            joined = given is not None or gap < size * _DOUBTED / 5
            edges += [[u, v]] * int(joined)
            if given is None and gap > size * _ROUNDING * 5:
                doubts.append((not joined, gap, u, v))
    if doubts:
        apart, gap, u, v = max(doubts)
        doubt = (
            f"{name or 'the map'}: narrow gaps part {len(doubts)} pairs of regions. That between "
            f"{labels[u]!r} and {labels[v]!r} {'may be' if apart else 'is taken for'} a border; "
            f"tolerance={1.1 * gap:.2g} (--tolerance) makes it one, and tolerance=0 keeps all apart"
        )
        if apart:
            raise FormatError(doubt)
        warn(doubt)
    return Graph.from_edges(edges, labels=labels, name=name)


def _gap(one: Any, other: Any, widest: float, widths: int) -> float | None:
    """Return the narrowest gap, to a power of ten, at which two lines run `widths` times as far."""
    one &= other.simplify(widest).buffer(3 * widest)
    other &= one.simplify(widest).buffer(3 * widest)
    gaps = (widest / 10**power for power in range(5, -1, -1) if one.dwithin(other, widest))
    return next((gap for gap in gaps if (one & other.buffer(gap)).length > widths * gap), None)
