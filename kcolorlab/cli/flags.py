"""The flags that commands share, and values as they are typed in a shell."""

import ast
import inspect
import re
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args, get_type_hints

import kcolorlab as kc
from kcolorlab.core import writable
from kcolorlab.io import is_benchmark


def add_options(parser: Any, function: Callable[..., Any], but: str = "") -> None:
    """Add a flag for each keyword-only parameter, described as in the function's docstring."""
    entries = re.findall(r"^ {4}(\w+): (.*(?:\n {8}.*)*)", inspect.getdoc(function) or "", re.M)
    meanings, switch = dict(entries), {"action": BooleanOptionalAction}
    readings: dict[Any, Any] = {bool: switch, int: {"type": number}, float: {"type": number}}
    for name, hint in get_type_hints(function).items():
        if name in (function.__kwdefaults__ or ()) and name not in but.split():
            reading = readings.get((get_args(hint) or [hint])[0], {})
            parser.add_argument(f"--{name.replace('_', '-')}", help=meanings.get(name), **reading)


def options_for(function: Callable[..., Any], args: Namespace) -> dict[str, Any]:
    """Return the flags that were given, and that name parameters of the function."""
    given = {name: getattr(args, name, None) for name in function.__kwdefaults__ or ()}
    return {name: value for name, value in given.items() if value is not None}


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or a benchmark's name")
    about = "read GRAPH as this problem, from a DIMACS file or by a benchmark's name"
    parser.add_argument("--problem", choices=("weighted", "bandwidth"), help=about)
    reading = parser.add_argument_group("reading the graph, if a message asks for it")
    add_options(reading, kc.read, but="columns where")
    reading.add_argument("--columns", nargs=2, help="the columns of vertices: names or numbers")
    add_where(reading)


def open_problem(args: Namespace) -> kc.Problem:
    args.where = parse_where(args.where)
    options, is_file = options_for(kc.read, args), Path(args.graph).exists()
    if args.problem:
        for name in options:
            raise ValueError(f"--problem does not go with --{name.replace('_', '-')}")
        if not is_file and args.graph in kc.problems.catalogue(args.problem).index:
            return kc.problems.load(args.problem, args.graph)
        return kc.problems.read(args.graph, args.problem)
    if not is_file and is_benchmark(args.graph):
        return kc.FewestColors(kc.load(args.graph))
    graph = kc.read(args.graph, **options)
    args.was_read = f"read {args.graph} as {graph.read_as}"
    return kc.FewestColors(graph)


def number(text: str) -> float:
    """Accept 1e6 for a count."""
    return int(text) if text.lstrip("-").isdecimal() else float(text)


def path(text: str) -> Path:
    return Path(text).expanduser()


def check_output(output: str | None, others: dict[str, str | None]) -> None:
    """Refuse a file that cannot be written, or that is one of the others."""
    for role, other in others.items():
        if output and other and writable(output) == path(other).resolve():
            raise ValueError(f"writing {output} would overwrite the {role}")


def add_where(parser: Any) -> None:
    about = "the rows that count, or COLUMN!=VALUE, or 'all'; may be repeated"
    parser.add_argument("--where", action="append", metavar="COLUMN=VALUE", help=about)


def parse_where(texts: list[str] | None) -> dict[str | int, Any] | None:
    """Values for one column add up, and different columns must all fit."""
    where: dict[str | int, Any] = {}
    for text in (text for text in texts or () if text != "all"):
        if not (found := re.fullmatch(r"(.+?)(!?=)(.*)", text)):
            raise ValueError(f"--where takes COLUMN=VALUE, COLUMN!=VALUE or all, not {text!r}")
        where.setdefault(found[1], []).append(found[3] if found[2] == "=" else f"!={found[3]}")
    return where if texts else None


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
        return {parse_name(key): parse_value(value) for key, value in pairs}
    return [parse_value(item) for item in items] if len(items) > 1 else text


def parse_name(text: str) -> int | str:
    return int(text) if text.strip().isdecimal() else text.strip()


def parse_words(words: list[str]) -> tuple[list[Any], dict[str, Any]]:
    """Return the bare values, and those of `--name value`, `--name=value` and `--name` (True)."""
    bare, named, waiting = [], dict[str, Any](), None
    for word in words:
        if word.startswith("--"):
            name, equals, text = word[2:].partition("=")
            name = name.replace("-", "_")
            named[name] = parse_value(text) if equals else True
            waiting = None if equals else name
        elif waiting:
            named[waiting], waiting = parse_value(word), None
        else:
            bare.append(parse_value(word))
    return bare, named
