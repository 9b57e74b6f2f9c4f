"""Making an algorithm again from the text in a sweep's row."""

import ast
from collections.abc import Iterable, Mapping
from typing import Any

from kcolorlab import ALGORITHMS, Algorithm, Chain, Stage
from kcolorlab.search import name_of


def algorithm_of(row: Any, *, using: Iterable[Any] = ()) -> Algorithm:
    """Return the algorithm of a row of `sweep`, of `read_store`, or of a CSV file of either.

    The call in the row's `parameters` is read, never run as code. `using` lists the classes
    and functions of your own that it names. The limits and the seed have their own columns.

    >>> import kcolorlab as kc
    >>> runs = kc.sweep(kc.generators.queen(5), kc.IteratedGreedy(mix="reverse"), iterations=9)
    >>> algorithm_of(runs.iloc[0])
    IteratedGreedy(mix={'reverse': 1})
    """
    text = row.get("parameters") if hasattr(row, "get") else getattr(row, "parameters", None)
    if not isinstance(text, str):
        raise TypeError("expected one row of a sweep with its `parameters`, such as runs.iloc[0]")
    names = {name_of(each): each for each in (*ALGORITHMS.values(), Chain, Stage, *using)}
    try:
        call = ast.parse(text, mode="eval").body
    except SyntaxError:
        raise ValueError(f"{text} holds an object that its text does not describe") from None
    algorithm = _value(call, names)
    if not isinstance(algorithm, Algorithm):
        raise ValueError(f"the row is of the plain function {text}, not of an algorithm")
    return algorithm


def _value(node: ast.expr | None, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Name(id=name):
            if name not in names:
                raise ValueError(f"{name} is not in kc.ALGORITHMS; pass it as using=[{name}]")
            return names[name]
        case ast.Call(func=function, args=arguments, keywords=keywords):
            made = _value(function, names)
            if not isinstance(made, type):
                raise ValueError(f"the row calls the function {name_of(made)}, not an algorithm")
            options: Any = {each.arg: _value(each.value, names) for each in keywords}
            return made(*(_value(each, names) for each in arguments), **options)
        case ast.Dict(keys=keys, values=values):
            return {_value(k, names): _value(v, names) for k, v in zip(keys, values, strict=True)}
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return (list if isinstance(node, ast.List) else tuple)(_value(x, names) for x in items)
        case ast.Constant(value=value) if value is not ...:
            return value
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, names)
    raise ValueError("the row's parameters hold more than names, calls and plain values")
