"""Reading parameter values as they are typed in a shell."""

import ast
import re
from typing import Any


def parse_value(text: str) -> Any:
    """Read a number, a Python list, `a=1,b=2` as a dict, `a,b` as a list, or else a name."""
    text = text.strip()
    words = {"true": True, "yes": True, "false": False, "no": False, "none": None}
    if text.lower() in words:
        return words[text.lower()]
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError):
        pass
    items = [item.strip() for item in text.split(",")]
    pairs = [re.split("[=:]", item, maxsplit=1) for item in items]
    if all(len(pair) == 2 for pair in pairs):
        return {_key(key.strip()): parse_value(value) for key, value in pairs}
    return [parse_value(item) for item in items] if len(items) > 1 else text


def _key(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def parse_flags(words: list[str]) -> dict[str, Any]:
    """Read `--name value`, `--name=value`, and a bare `--name` as True."""
    values: dict[str, Any] = {}
    waiting = None
    for word in words:
        if word.startswith("--"):
            name, equals, text = word[2:].partition("=")
            name = name.replace("-", "_")
            values[name] = parse_value(text) if equals else True
            waiting = None if equals else name
        elif waiting:
            values[waiting], waiting = parse_value(word), None
        else:
            raise ValueError(f"unexpected argument {word!r}")
    return values
