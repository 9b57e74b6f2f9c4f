"""The regions of a GeoJSON map."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from kcolorlab.core.checks import one_of, warn
from kcolorlab.core.graph import Graph
from kcolorlab.io.borders import border_graph
from kcolorlab.io.source import FormatError, Source, say

JSON = re.compile(r'\s*+(?:\[\s*+)?\{\s*+["}]|\s*+\[\s*+\[')
_NAME_KEYS = ("name", "name_en", "admin", "nom", "nombre", "nome", "label", "title")
_STYLE_KEYS = re.compile(r"(?i)fill|stroke|colou?r|marker|style|opacity")
_MAX_COORDINATE = 1e15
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
        if isinstance(shape, shapely.Polygon) and shape.is_valid and not shape.is_empty:
            return shape
        parts = shapely.get_parts(shapely.make_valid(shape))
        while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
            parts = shapely.get_parts(parts)
        polygons = [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
        return shapely.union_all(polygons) if polygons else None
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
