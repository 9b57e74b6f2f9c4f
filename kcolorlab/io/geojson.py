"""The regions of a GeoJSON map."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from kcolorlab._checks import one_of, warn
from kcolorlab._files import PathLike
from kcolorlab.io.text import FormatError, parse_json, read_bytes, text_of

if TYPE_CHECKING:
    import shapely

_NAME_KEYS = ("name", "name_en", "admin", "nom", "nombre", "nome", "label", "title")
_STYLE_KEYS = re.compile(r"(?i)fill|stroke|colou?r|marker|style|opacity")
_MAX_COORDINATE = 1e15
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


def read_regions(path: PathLike, *, label: str | None = None) -> dict[Hashable, shapely.Geometry]:
    """Return the valid shapely geometry of each region of a GeoJSON file, by its name.

    `label` is the property that names a region. By default it is the first that tells all
    regions apart, `name` and its like first; failing that, they are numbered from 0.
    """
    return regions_of(parse_json(text_of(read_bytes(path), path), path), str(path), label=label)


def is_json(text: str) -> bool:
    return re.match(r'\s*+(?:\[\s*+)?\{\s*+["}]|\s*+\[\s*+\[', text) is not None


def regions_of(
    geojson: Any, source: str = "the map", *, label: str | None = None
) -> dict[Hashable, shapely.Geometry]:
    """Do as `read_regions` for GeoJSON in memory. `source` names it in errors."""
    return {name: area for _, name, area in placed_regions(geojson, source, label=label)}


def placed_regions(
    geojson: Any, source: str = "the map", *, label: str | None = None
) -> list[tuple[int, Hashable, shapely.Geometry]]:
    """Return each region's place among the features, its name and its geometry."""
    features = _features(getattr(geojson, "__geo_interface__", geojson), source)
    areas = [_area(feature, number, source) for number, feature in enumerate(features, 1)]
    kept = [i for i, area in enumerate(areas) if area is not None]
    if not kept:
        raise FormatError(f"{source} has no polygons")
    if len(kept) < len(areas):
        count, first = len(areas) - len(kept), areas.index(None) + 1
        message = f"{source}: left out {count} features without a polygon, first feature {first}"
        warn(message)
    names = _names([features[i] for i in kept], label, source)
    return [(i, name, areas[i]) for name, i in zip(names, kept, strict=True)]


def _features(geojson: Any, source: str) -> list[Mapping[str, Any]]:
    kind = str(geojson.get("type")).lower() if isinstance(geojson, Mapping) else None
    if kind == "topology":
        raise FormatError(f"{source} is TopoJSON; convert it to GeoJSON")
    features = geojson if isinstance(geojson, list) else None
    if kind == "featurecollection":
        features = geojson.get("features")
    elif kind == "geometrycollection":
        features = geojson.get("geometries")
    elif kind in ("feature", "polygon", "multipolygon"):
        features = [geojson]
    if not isinstance(features, list | tuple) or not all(isinstance(f, Mapping) for f in features):
        raise FormatError(f"{source} is not GeoJSON: expected a FeatureCollection of polygons")
    return list(features)


def _area(feature: Mapping[str, Any], number: int, source: str) -> Any:
    """Return the polygons of a feature, mended if they cross themselves, or None."""
    import shapely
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

    def values(key: str) -> list[Any]:
        return [record.get(key) for record in records]

    def tells_apart(key: str) -> bool:
        names = values(key)
        return all(isinstance(n, str | int) for n in names) and len(set(names)) == len(names)

    keys = list(records[0])
    if label is not None:
        key = label if label in keys else one_of(source, "property", label, keys)
        if not tells_apart(key):
            raise FormatError(f"{source}: the property {key!r} is missing or repeated in a region")
        return values(key)
    usual = [key for wanted in _NAME_KEYS for key in keys if key.lower() == wanted]
    similar = [key for key in keys if "name" in key.lower()]
    texts = [key for key in keys if key.lower() == "id" or isinstance(records[0][key], str)]
    texts = [key for key in texts if not _STYLE_KEYS.search(key)]
    named = usual and None not in values(usual[0])
    chosen = next(filter(tells_apart, usual + similar + texts), None)
    if named and not tells_apart(usual[0]):
        doubt = f"{source}: features share a {usual[0]!r}, so they may be parts of one region"
        if not any(tells_apart(key) for key in keys if not _STYLE_KEYS.search(key)):
            raise FormatError(f"{doubt}; make those one MultiPolygon, or give each feature an id")
        warn(f"{doubt}; each is colored by itself")
    return list(range(len(records))) if chosen is None else values(chosen)
