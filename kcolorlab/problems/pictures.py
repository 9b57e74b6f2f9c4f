"""A picture for each kind of answer, whose class names its function."""

import itertools
import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch, Rectangle
from shapely.plotting import patch_from_polygon

from kcolorlab import ByNumber
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot import draw
from kcolorlab.plot.graph_picture import draw_edges as draw_with_edges
from kcolorlab.plot.style import CLASS_COLORS, as_text, axes, class_color, ink_on, whole_numbers_y
from kcolorlab.problems.arrays import lanes

_TEXT_SIZE = 7
_CALM, _ALARM = "#B9DCF2", "#D55E00"
_HUE_NAMES = "blue orange green yellow pink cyan red purple gray brown"  # Of CLASS_COLORS.
_NAMED_HUES = {name: hue for hue, name in enumerate(_HUE_NAMES.split())}
_MOST_TICKS = 40


def draw_vertices(answer: Any, ax: Axes | None, **options: Any) -> Axes:
    """Draw the graph, with a key unless its colors are just the numbers from 0."""
    graph, colors, palette = answer.graph, answer.colors, answer.palette
    if palette == tuple(range(len(palette))):
        return draw(graph, ByNumber(colors), ax=ax, **options)
    used = np.unique(colors[colors != UNCOLORED])
    names = [palette[color] for color in used]
    hues = np.full(len(palette) + 1, UNCOLORED)  # UNCOLORED counts from the end.
    hues[used] = _hues_for(names)
    ax = draw(graph, ByNumber(hues[colors]), ax=ax, **options)
    if 0 < len(names) <= _MOST_TICKS:
        is_numbered = bool(options.get("numbers")) or len(names) > len(CLASS_COLORS)
        key = [
            Patch(color=class_color(hue), label=f"{hue}: " * is_numbered + as_text(name))
            for hue, name in zip(hues[used], names, strict=True)
        ]
        place: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncols": -(-len(key) // 20)}
        ax.legend(handles=key, frameon=False, fontsize="small", **place)
    return ax


def _hues_for(names: Sequence[Hashable]) -> list[int]:
    """Give each name a hue of its own, so that "red" is not drawn in blue."""
    meant = {
        _NAMED_HUES[word]: name for name in names if (word := str(name).lower()) in _NAMED_HUES
    }
    hue_of = {name: hue for hue, name in meant.items()}
    others = (hue for hue in itertools.count() if hue not in meant)
    return [hue_of[name] if name in hue_of else next(others) for name in names]


def draw_edges(answer: Any, ax: Axes | None, **options: Any) -> Axes:
    problem = answer.result.problem
    return draw_with_edges(problem.whole, problem.ends, answer.colors, ax, options)


def draw_faces(answer: Any, ax: Axes | None, **options: Any) -> Axes:
    ax = draw(answer._whole, pos=ByNumber(answer._points), ax=ax, **options)
    outer, *inner = (_pale(class_color(color)) for color in answer.colors)
    ax.add_artist(Rectangle((0, 0), 1, 1, transform=ax.transAxes, color=outer, zorder=-2))
    patches = map(patch_from_polygon, answer._shapes[1:])
    ax.add_collection(PatchCollection(patches, facecolors=inner, edgecolors="none", zorder=-1))
    return ax


def draw_timetable(answer: Any, ax: Axes | None) -> Axes:
    colors, sizes, k = answer.colors, answer._exams.sizes, len(answer.palette)
    ax = axes(ax, size=(min(max(0.45 * k + 2, 6.4), 14), 4.2))
    bottoms, loads = np.zeros(len(sizes)), np.zeros(k)
    for course in np.argsort(-sizes, kind="stable"):
        bottoms[course] = loads[colors[course]]
        loads[colors[course]] += sizes[course]
    clashing = set(itertools.chain(*answer.conflicts))
    fills = [_ALARM if course in clashing else _CALM for course in answer]
    boxes = np.column_stack([colors - 0.45, bottoms, colors + 0.45, bottoms + sizes])
    ax.set(xlim=(-0.6, k - 0.4), ylim=(0, 1.03 * loads.max()), xlabel="slot", ylabel="students")
    whole_numbers_y(ax)
    _draw_boxes(ax, boxes, fills, answer.labels)
    names, every = list(map(as_text, answer.palette)), -(-k // _MOST_TICKS)
    slant: Any = {"rotation": 45, "ha": "right"} if sum(map(len, names)) > 80 else {}
    ax.set_xticks(range(0, k, every), names[::every], **slant)
    if clashing:
        key = [Patch(color=_ALARM, label="course in a clash")]
        ax.legend(handles=key, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def draw_registers(answer: Any, ax: Axes | None) -> Axes:
    if answer._spans is None:
        return draw_vertices(answer, ax)
    owners, starts, ends = answer._spans
    k, rows = len(answer.palette), answer.colors[owners].astype(float)
    fills = ["0.85" if row == UNCOLORED else class_color(int(row)) for row in rows]
    spilled = rows == UNCOLORED
    rows[spilled] = k + 0.5 + np.fromiter(lanes(starts[spilled], ends[spilled]), int)
    height = rows.max(initial=k - 1) + 1
    ax = axes(ax, size=(6.4, min(1 + 0.3 * height, 9)))
    ax.set(ylim=(height - 0.4, -0.6), xlabel="time", ylabel="register")
    if len(rows):
        ax.set_xlim(starts.min(), ends.max())
    names, every = list(map(as_text, answer.palette)), max(-(-k // _MOST_TICKS), 1)
    memory = [k + 0.5] * bool(spilled.any())
    ax.set_yticks([*range(0, k, every), *memory], names[::every] + ["spilled"] * len(memory))
    boxes = np.column_stack([starts, rows - 0.4, ends, rows + 0.4])
    _draw_boxes(ax, boxes, fills, [answer.labels[owner] for owner in owners])
    return ax


def draw_matrix(answer: Any, ax: Axes | None) -> Axes:
    is_square = hasattr(answer, "permuted")  # An ordering moves the rows too.
    order, colors = np.argsort(answer.colors, kind="stable"), np.sort(answer.colors)
    matrix = answer.permuted() if is_square else answer._matrix[:, order]
    ax, entries, (rows, columns) = axes(ax, size=(4.8, 4.8)), matrix.tocoo(), matrix.shape
    side = 72 * min(ax.bbox.width / max(columns, 1), ax.bbox.height / max(rows, 1)) / ax.figure.dpi
    hues = np.array([to_rgb(hue) for hue in CLASS_COLORS])[colors[entries.col] % len(CLASS_COLORS)]
    size = max(0.8 * side, 1.8) ** 2
    ax.scatter(entries.col, entries.row, size, hues, marker="s", lw=0, rasterized=entries.nnz > 1e4)
    for border in np.flatnonzero(np.diff(colors)) + 0.5:
        ax.axvline(border, color="0.5", lw=0.5)
        if is_square:
            ax.axhline(border, color="0.5", lw=0.5)
    ax.set(xlim=(-0.5, max(columns, 1) - 0.5), ylim=(max(rows, 1) - 0.5, -0.5), box_aspect=1)
    ax.set_xlabel("column, by color" if is_square else "column, by group")
    ax.set_ylabel("row, by color" if is_square else "row")
    ax.locator_params(integer=True)
    ax.spines[:].set_visible(True)
    return ax


def draw_map(answer: Any, ax: Axes | None, labels: bool | None = None) -> Axes:
    left, bottom, right, top = shapely.total_bounds(list(answer.regions.values()))
    ax = axes(ax, size=(8, min(max(8 * (top - bottom) / (right - left), 2), 8)))
    margin = 0.01 * max(right - left, top - bottom)
    ax.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin), aspect=1)
    ax.set_axis_off()
    ax.apply_aspect()
    for (name, shape), color in zip(answer.regions.items(), answer.colors, strict=True):
        fill = _pale(class_color(color))
        # Once normalized, a hole winds against its shell, and so is left unpainted.
        ax.add_artist(patch_from_polygon(shapely.normalize(shape), fc=fill, ec="0.2", lw=0.4))
        main = max(shapely.get_parts(shape), key=lambda part: part.area)
        spot = main.centroid if main.contains(main.centroid) else main.representative_point()
        reach = math.sqrt(main.area)
        if labels or (labels is None and _fits(ax, name, reach, reach)):
            ax.text(spot.x, spot.y, as_text(name), size=_TEXT_SIZE, ha="center", va="center")
    return ax


def draw_square(answer: Any, ax: Axes | None) -> Axes:
    grid, order, problem = answer.grid, len(answer.palette), answer.result.problem
    ax = axes(ax, size=(4, 4) if order <= 16 else (7, 7))
    fills = np.array([_pale(hue, 0.55) for hue in CLASS_COLORS])[(grid - 1) % len(CLASS_COLORS)]
    ax.imshow(fills, extent=(0, order, order, 0), interpolation="nearest")
    size = 0.45 * 72 * min(ax.bbox.width, ax.bbox.height) / ax.figure.dpi / order
    for (row, column), number in np.ndenumerate(grid) if size >= 3 else ():
        is_given = problem.fixed[row * order + column] != UNCOLORED
        style: Any = {"weight": "bold"} if is_given else {"color": "0.3", "style": "italic"}
        ax.text(column + 0.5, row + 0.5, number, size=size, ha="center", va="center", **style)
    rules: Any = ax.hlines, ax.vlines
    for rule, step in zip(rules, problem.box or (order, order), strict=True):
        widths = np.where(np.arange(order + 1) % step, 0.4, 1.8)
        rule(range(order + 1), 0, order, colors="black", lw=widths, clip_on=False)
    ax.set_axis_off()
    return ax


def _draw_boxes(ax: Axes, boxes: Array, fills: Sequence[str], names: Sequence[Hashable]) -> None:
    """Draw rectangles, given as (left, bottom, right, top), and name those with room for it."""
    corners: Any = boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors="white", lw=0.7))
    for (left, bottom, right, top), fill, name in zip(boxes, fills, names, strict=True):
        if _fits(ax, name, right - left, top - bottom):
            x, y, ink = (left + right) / 2, (bottom + top) / 2, ink_on(fill)
            ax.text(x, y, as_text(name), size=_TEXT_SIZE, color=ink, ha="center", va="center")


def _fits(ax: Axes, name: Hashable, width: float, height: float) -> bool:
    corners = ax.transData.transform([(0, 0), (width, height)])
    across, up = abs(corners[1] - corners[0]) * 72 / ax.figure.dpi
    return bool(across >= 0.55 * _TEXT_SIZE * len(str(name)) and up >= _TEXT_SIZE)


def _pale(color: str, white: float = 0.3) -> Any:
    return tuple(white + (1 - white) * part for part in to_rgb(color))
