"""Declaring an algorithm's parameters once, for checks, the command line and widgets."""

import ast
import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn

from kcolorlab.core.checks import one_of, real, whole


def parameter(
    default: Any,
    help: str,
    *,
    low: float | None = None,
    high: float = math.inf,
    choices: Sequence[str] | None = None,
    check: Callable[[Any], Any] | None = None,
    live: bool = False,
) -> Any:
    """Declare a field of an algorithm's dataclass.

    With `low`, the value is a number in that range: whole if `low` is an int. With `choices`
    it is one of those names. `check` may instead return the value in its normal form, or raise.
    A default of None makes None valid. A `live` parameter can be changed by `Run.set`.
    These arguments are kept in the field's `metadata`.
    """
    metadata = {
        "help": help,
        "low": low,
        "high": high,
        "choices": choices,
        "check": check,
        "live": live,
    }
    return dataclasses.field(default=default, metadata=metadata)


def checked(field: dataclasses.Field[Any], value: Any) -> Any:
    """Return a parameter's value in its normal form, or raise an error that names it."""
    rules = field.metadata
    if not rules.get("help") or (value is None and field.default is None):
        return value
    if rules["check"]:
        return _checked_or_read(field.name, rules["check"], value)
    if rules["choices"]:
        return one_of(field.name, "option", value, rules["choices"])
    if rules["low"] is not None:
        if isinstance(rules["low"], int):  # Kernels count in 64 bits.
            return whole(
                field.name, whole(field.name, value, rules["low"], rules["high"]), 0, 2**50
            )
        return real(field.name, value, rules["low"], rules["high"])
    if isinstance(field.default, bool):
        if value not in (True, False):
            raise TypeError(f"{field.name} must be True or False, not {value!r}")
        return bool(value)
    return value


def _checked_or_read(name: str, check: Callable[[Any], Any], value: Any) -> Any:
    """A table of runs holds a dict or a tuple as its text, which is taken back here."""
    try:
        return check(value)
    except (TypeError, ValueError):
        if not (isinstance(value, str) and value.startswith(("{", "(", "["))):
            raise
    try:
        value = ast.literal_eval(value)
    except (SyntaxError, ValueError):
        raise ValueError(
            f"{name} is text that holds more than plain values: {value}; for a sweep's row, "
            "use kc.experiments.algorithm_of(row, using=[your functions])"
        ) from None
    return check(value)


class Weights(dict[Any, float]):
    """A dict that cannot change, so that an algorithm that holds it is frozen too."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("an algorithm's weights cannot change; use Run.set, or a new algorithm")

    __setitem__ = __delitem__ = __ior__ = _refuse  # type: ignore[assignment]
    clear = pop = popitem = setdefault = update = _refuse  # type: ignore[assignment]

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        pairs = (f"{name_of(k) if callable(k) else repr(k)}: {v!r}" for k, v in self.items())
        return f"{{{', '.join(pairs)}}}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Weights, (dict(self),)


def name_of(key: Any) -> str:
    """Return a weight's key as text: itself, or a function's name, which holds no address."""
    if isinstance(key, str):
        return key
    function = getattr(key, "func", key)  # That of a partial.
    return getattr(function, "__name__", type(function).__name__).strip("<>")


def checked_weights(name: str, given: Any, spell: Callable[[Any], Any]) -> Weights:
    """Check a dict of weights, or one name. `spell` returns a name's normal form."""
    if isinstance(given, str):
        given = {given: 1}
    if not isinstance(given, Mapping):
        raise TypeError(f"{name} must be a dict of names and weights, not {given!r}")
    weights: dict[Any, float] = {}
    for key, weight in given.items():
        key, weight = spell(key), real(f"the weight of {key!r} in {name}", weight, 0, 10**15)
        weights[key] = weights.get(key, 0) + (int(weight) if weight.is_integer() else weight)
    if not any(weights.values()):
        raise ValueError(f"{name} needs at least one weight above 0")
    return Weights(weights)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
