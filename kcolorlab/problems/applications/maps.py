"""Coloring maps."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn, Unpack

import shapely

from kcolorlab.io import Source, border_graph, placed_regions
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import Words
from kcolorlab.problems.variant import Allowance, Limits, searching
from kcolorlab.problems.variants.feasibility import color_plainly

if TYPE_CHECKING:
    import pandas


class MapColoring(Assignment, picture="map"):
    """The color of each region. In `graph`, regions are joined if they share a border.

    `plot` names the regions where the name fits, unless it is given `labels=True` or `False`.

    Attributes:
        regions: the shapely shape of each region.
    """

    regions: Mapping[Hashable, Any]
    _rows: Any

    @property
    def by_row(self) -> pandas.Series:
        """The colors by the index of the GeoDataFrame that was colored, or else by name."""
        import pandas

        return pandas.Series(list(self.values()), self._rows)


class FrameColoring(MapColoring):
    """The colors of a GeoDataFrame whose index does not hold the regions' names.

    As a dict, it would fill `frame["color"]` with NaN. pandas tells a dict by the attribute
    `__contains__`, so that is hidden; `Series.map` then calls it, and an assignment fails.
    """

    def __getattribute__(self, name: str) -> Any:
        if name == "__contains__":
            raise AttributeError(name)
        return super().__getattribute__(name)

    def __call__(self, label: Any) -> Any:
        is_frame = hasattr(label, "columns")  # `DataFrame.assign` calls with the whole frame.
        return self.by_row if is_frame else self.get(label)

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("these colors go by name; write frame['color'] = colors.by_row")


@searching
def color_map(
    regions: Any,
    k: int | None = None,
    *,
    label: str | None = None,
    tolerance: float | None = None,
    **limits: Unpack[Limits],
) -> MapColoring:
    """Color a map so that regions with a common border differ. A common point is no border.

    Args:
        regions: a GeoJSON file, GeoJSON in memory, a GeoDataFrame, or shapely polygons by name.
        k: any coloring with that many colors or fewer will do. By default, as few as are found.
        label: the GeoJSON property that names a region, if it is not found by itself.
        tolerance: the widest gap between two regions that is still a border, in the map's units.
            By default, a thousandth of the smaller region's size, with a warning.

    >>> from shapely import box
    >>> color_map({"North": box(0, 2, 6, 4), "West": box(1, 0, 3, 2), "East": box(3, 0, 5, 2)})
    <MapColoring: 3 colors (optimal)>
    """
    allowance = Allowance(**limits)
    values = list(regions.values()) if isinstance(regions, Mapping) else []
    if isinstance(regions, str | os.PathLike):
        placed = placed_regions(Source(regions).json(), str(regions), label=label)
    elif values and all(isinstance(shape, shapely.Geometry) for shape in values):
        features = [{"geometry": shapely.geometry.mapping(shape)} for shape in values]
        names = list(regions)
        placed = [(place, names[place], shape) for place, _, shape in placed_regions(features)]
    else:
        placed = placed_regions(regions, label=label)
    shapes = {name: shape for _, name, shape in placed}
    rows = regions.index[[row for row, _, _ in placed]] if hasattr(regions, "iloc") else [*shapes]
    graph = border_graph(shapes, tolerance=tolerance)
    words = Words("region", "regions", neighbors="all border each other")
    result = color_plainly(graph, k, allowance, words)
    kind = MapColoring if list(rows) == list(shapes) else FrameColoring
    return kind._of(result, range(result.coloring.colors.max() + 1), regions=shapes, _rows=rows)
