"""How the stepper shows a step's state, going by the shape of each value."""

import numbers
from collections.abc import Hashable, Mapping, Set
from typing import Any

from kcolorlab.widgets.widget import Json

Numbering = Mapping[Hashable, int]


def shown_state(state: Mapping[str, Any], vertex: Numbering) -> list[Json]:
    return [
        {"name": str(name), **_shown(str(name), value, vertex)} for name, value in state.items()
    ]


def _shown(name: str, value: Any, vertex: Numbering) -> Json:
    if isinstance(value, Mapping):
        if value and _are_vertices(list(value), vertex):
            pairs = [(vertex[label], _text(each)) for label, each in value.items()]
            return {"kind": "by vertex", "items": pairs}
        value = [f"{key}: {_text(each)}" for key, each in value.items()]
    if not _is_list(value):
        return {"kind": "text", "items": [_text(value)]}
    # Where the labels are numbers too, only the name tells colors from vertices.
    if name.startswith("colors") and all(isinstance(each, numbers.Integral) for each in value):
        return {"kind": "colors", "items": [int(color) for color in value]}
    if _are_vertices(value, vertex):
        return {"kind": "vertices", "items": [vertex[label] for label in value]}
    if all(_is_list(group) and _are_vertices(group, vertex) for group in value):
        return {"kind": "classes", "items": [[vertex[label] for label in group] for group in value]}
    return {"kind": "list", "items": [_text(each) for each in value]}


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | Set)


def _are_vertices(values: Any, vertex: Numbering) -> bool:
    try:
        return all(value in vertex for value in values)
    except TypeError:  # What cannot be hashed is no label.
        return False


def _text(value: Any) -> str:
    if value is None:
        return "none"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
