"""Controls made from an algorithm's parameters, and the values that users type into them."""

import ast
import dataclasses
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from kcolorlab import Algorithm
from kcolorlab.core import range_in_words
from kcolorlab.search import fields_of
from kcolorlab.widgets.widget import Json

_LONGEST = 200


def controls(algorithm: Algorithm) -> list[Json]:
    """Describe a control for each parameter whose value can be written on a line."""
    described = (_control(field, getattr(algorithm, field.name)) for field in fields_of(algorithm))
    return [control for control in described if control is not None]


def parsed(algorithm: Algorithm, name: str, typed: str | bool) -> Any:
    """Return the value that a control's content stands for. The algorithm checks it."""
    present = algorithm.parameters[name]
    if isinstance(typed, bool) or isinstance(present, str):
        return typed
    if isinstance(present, Mapping):
        pairs = [part.partition(":") for part in typed.split(",") if part.strip()]
        if not all(colon for _, colon, _ in pairs):
            raise ValueError(f"write {name} as names and weights, such as {_written(present)}")
        return {key.strip(): _literal(weight) for key, _, weight in pairs}
    return _literal(typed)


def _control(field: dataclasses.Field[Any], value: Any) -> Json | None:
    rules = field.metadata
    control = {"name": field.name, "help": rules.get("help", ""), "live": rules.get("live", False)}
    if not field.init:
        return None
    if isinstance(value, bool):
        return control | {"kind": "switch", "value": value}
    if rules.get("choices") and isinstance(value, str):
        return control | {"kind": "menu", "value": value, "choices": list(rules["choices"])}
    text = _written(value)
    if len(text) > _LONGEST or not (isinstance(value, str | Mapping) or _literal(text) == value):
        return None
    if rules.get("low") is not None:
        control["help"] += (
            f" (a number {range_in_words(rules['low'], rules.get('high', math.inf))})"
        )
    return control | {"kind": "text", "value": text}


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {weight}" for key, weight in value.items())
    return "" if value is None else str(value)


def _literal(text: str) -> Any:
    """Read numbers, tuples and None; no code is run. Any other text stays text."""
    with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return ast.literal_eval(text.strip() or "None")
    return text
