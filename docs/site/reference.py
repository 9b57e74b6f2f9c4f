"""The reference, written from the docstrings, the declared parameters and the command's parser."""

import argparse
import ast
import dataclasses
import doctest
import functools
import importlib
import inspect
import math
import pkgutil
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import kcolorlab as kc
from kcolorlab import cli

SUBMODULES = "generators problems plot widgets textbook course experiments experiments.papers kit"
MODULES = ["kcolorlab", *(f"kcolorlab.{name}" for name in SUBMODULES.split())]
EXAMPLE = re.compile(r"^>>> .*(\n.+)*", re.M)
SECTION = re.compile(r"^(Args|Attributes|Raises):\n((?:    .*\n?)+)", re.M)


@functools.cache
def public(module: str) -> dict[str, Any]:
    """Return a module's names. A widget's class counts too, since a public function returns it."""
    found = importlib.import_module(module)
    things = {name: getattr(found, name) for name in sorted(found.__all__, key=str.lower)}
    # Functions come first, since they are the way in.
    things = dict(sorted(things.items(), key=lambda item: inspect.isclass(item[1])))
    if module == "kcolorlab.widgets":
        classes = [inspect.signature(function).return_annotation for function in things.values()]
        things |= {kind.__name__: kind for kind in classes}
    return {name: thing for name, thing in things.items() if not inspect.ismodule(thing)}


@functools.cache
def classes() -> dict[str, str]:
    return {
        name: f"{module}.{name}"
        for module in MODULES
        for name, thing in public(module).items()
        if inspect.isclass(thing)
    }


def plain(text: str) -> str:
    """Keep Markdown from reading `myciel<order>` as a tag, and the like. Code is left alone."""
    return re.sub(r"(```.*?```|`[^`]*`)|[<*$]", lambda m: m[1] or "\\" + m[0], text, flags=re.S)


@functools.cache
def exporters() -> list[ModuleType]:
    """Return each module that has an `__all__`, those with a page of their own first."""
    names = [info.name for info in pkgutil.walk_packages(kc.__path__, "kcolorlab.")]
    names = [*MODULES, *(name for name in names if name not in MODULES and "._" not in name)]
    return [module for module in map(importlib.import_module, names) if hasattr(module, "__all__")]


def with_imports(text: str, thing: Any) -> str:
    """A doctest sees the names of its module, and a reader does not, so import those it uses."""
    code = "".join(example.source for example in doctest.DocTestParser().get_examples(text))
    used, defined = set(), set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            used.add(node.id)
        elif isinstance(node, ast.Name | ast.alias):
            defined.add(node.id if isinstance(node, ast.Name) else node.asname or node.name)
    seen = {"kc": kc} | vars(inspect.getmodule(getattr(thing, "fget", thing)))
    modules, names = [], defaultdict(list)
    for name in sorted(used & seen.keys() - defined):
        if inspect.ismodule(value := seen[name]):
            modules.append(f"import {value.__name__}" + f" as {name}" * (name != value.__name__))
        else:
            homes = (m for m in exporters() if name in m.__all__ and getattr(m, name) is value)
            names[next(homes).__name__].append(name)
    lines = [*modules, *(f"from {home} import {', '.join(names[home])}" for home in names)]
    return "".join(f">>> {line}\n" for line in lines) + text


def parse(thing: Any) -> tuple[str, dict[str, str]]:
    """Return a docstring as Markdown, and apart from it the meanings of its "Attributes"."""
    attributes = {}

    def section(match: re.Match) -> str:
        items = re.split(r"\n(?! )", textwrap.dedent(match[2]).strip())
        pairs = [" ".join(item.split()).split(": ", 1) for item in items]
        if match[1] == "Args":
            return "".join(f"- **{names}**: {meaning}\n" for names, meaning in pairs)
        if match[1] == "Raises":
            return "".join(f"It raises `{kind}` {reason}\n\n" for kind, reason in pairs)
        attributes.update({n: text for names, text in pairs for n in names.split(", ")})
        return ""

    text = inspect.getdoc(thing) or ""
    text = EXAMPLE.sub(lambda found: f"```pycon\n{with_imports(found[0], thing)}\n```", text)
    return SECTION.sub(section, plain(text)), attributes


def signature(thing: Any) -> str:
    """Return the arguments without their types, and the type that a function returns."""
    declared = inspect.signature(thing)
    arguments = [a.replace(annotation=a.empty) for a in declared.parameters.values()]
    arguments = [a for a in arguments if a.name not in ("self", "cls") and a.name[0] != "_"]
    text = re.sub(r"<[^,()]*>", "...", str(inspect.Signature(arguments)))
    returned = declared.return_annotation
    if inspect.isclass(thing) or returned in (declared.empty, None, "None", Any, "Any"):
        return text
    returned = returned if isinstance(returned, str) else inspect.formatannotation(returned)
    returned = returned.replace(inspect.formatannotation(kc.kit.Array), "Array")
    short = re.sub(r"(\w+\.)+", "", returned)
    linked = re.sub(r"\w+", lambda name: "~" + classes().get(name[0], name[0]), short)
    return f"{text} -> {linked}"


def entry(kind: str, head: str, body: str, options: str = "") -> str:
    if kind in ("attribute", "data"):
        body = body[:1].upper() + body[1:]
    fence = "`" * (5 if kind in ("class", "exception") else 4)
    return f"{fence}{{py:{kind}}} {head}\n{options}\n\n{body}\n{fence}\n\n"


def parameter(field: dataclasses.Field) -> str:
    rules = field.metadata
    text = f"- **{field.name}**: {plain(rules['help'])}."
    if rules["choices"]:
        text += f" One of {', '.join(f'`{choice!r}`' for choice in rules['choices'])}."
    elif rules["low"] is not None and rules["high"] < math.inf:
        text += f" From {rules['low']:,} to {rules['high']:,}."
    elif rules["low"] is not None:
        text += f" At least {rules['low']:,}."
    live = " `Run.set` can change it during a run." if rules["live"] else ""
    return f"{text} The default is `{field.default!r}`.{live}\n"


def members(kind: type, attributes: dict[str, str]) -> Iterator[tuple[str, ...]]:
    """Yield the arguments of each member's `entry`, but for those from another public class."""
    found, inherited = {}, set()
    for base in reversed(kind.__mro__):
        if base is not kind and base.__name__ in classes():
            inherited |= {*dir(base), *getattr(base, "__dataclass_fields__", ())}
        elif base.__module__.startswith("kcolorlab"):
            found |= vars(base)
    if dataclasses.is_dataclass(kind) and not issubclass(kind, kc.Algorithm):
        fields = {field.name for field in dataclasses.fields(kind)} - inherited
        attributes = attributes | {n: "" for n in sorted(fields - {*attributes}) if n[0] != "_"}
    for name, meaning in attributes.items():
        yield "attribute", name, meaning
    for name, member in found.items():
        overridden = name in inherited and not (name in vars(kind) and member.__doc__)
        if name[0] == "_" or name in attributes or overridden:
            continue
        if isinstance(member, property | functools.cached_property):
            yield "attribute", name, parse(member)[0]
        elif isinstance(member, classmethod) or inspect.isfunction(member):
            method = getattr(kind, name)
            options = ":classmethod:" if isinstance(member, classmethod) else ""
            yield "method", name + signature(method), parse(method)[0], options


def is_algorithm(thing: Any) -> bool:
    return any(thing is algorithm for algorithm in kc.ALGORITHMS.values())


def describe(name: str, thing: Any, constants: dict[str, str], *, in_full: bool = True) -> str:
    """Unless `in_full`, a class has only the members that its docstrings describe."""
    if inspect.ismodule(thing):
        return entry("data", name, parse(thing)[0])
    if not (callable(thing) and str(thing.__module__).startswith("kcolorlab")):
        return entry("data", name, constants.get(name, ""))
    text, attributes = parse(thing)
    if not inspect.isclass(thing):
        return entry("function", name + signature(thing), text or constants.get(name, ""))
    inside = [entry(*member) for member in members(thing, attributes) if in_full or member[2]]
    bases = [f"`{base.__name__}`" for base in thing.__bases__]
    if issubclass(thing, Exception):
        text += f"\n\nIt is a kind of {' and of '.join(bases)}."
        return entry("exception", name, "\n\n".join([text, *inside]))
    if is_algorithm(thing):
        text += f"\n\nIts name in `kc.ALGORITHMS` and on the command line is `{thing.name}`.\n\n"
        text += "".join(map(parameter, dataclasses.fields(thing)))
    elif bases[0].strip("`") in classes():
        text += f"\n\nIt also has the members of {bases[0]}."
    is_made_for_you = name.endswith("Widget") or issubclass(thing, str | int)
    head = name if is_made_for_you else name + signature(thing)
    return entry("class", head, "\n\n".join([text, *inside]))


def command(name: str, parser: argparse.ArgumentParser) -> str:
    usage = " ".join(parser.format_usage().split()[1:])
    text = f"## {name}\n\n{parser.description}\n\n"
    text += f"```{{code-block}} text\n:class: wrapped\n\n{usage}\n```\n\n"
    for action in parser._actions:
        if action.dest != "help" and action.help != argparse.SUPPRESS:
            formatter = parser._get_formatter()
            meaning = f": {formatter._expand_help(action)}" if action.help else ""
            text += f"- `{formatter._format_action_invocation(action)}`{meaning}\n"
    return plain(f"{text}\n\n")


def parts() -> str:
    """Return the page of every other module that has an `__all__`. A name stands only once."""
    text = (
        "# The parts\n\nThe figures, widgets, experiments and problems of kcolorlab are built on "
        "these names, and yours can be too. Those that the manual does not show may change in a "
        "later release.\n\n"
    )
    seen = {(name, id(thing)) for module in MODULES for name, thing in public(module).items()}
    for module in exporters()[len(MODULES) :]:
        about, constants = parse(module)
        entries = ""
        for name in sorted(module.__all__, key=str.lower):
            if (name, id(thing := getattr(module, name))) in seen:
                continue
            seen.add((name, id(thing)))
            entries += describe(name, thing, constants, in_full=False)
        if entries:
            title = module.__name__
            text += f"## {title}\n\n```{{py:module}} {title}\n```\n\n{about}\n\n{entries}"
    return text


def pages() -> dict[str, str]:
    """Return the text of each page, by its name."""
    found = {}
    for module in MODULES:
        text, constants = parse(importlib.import_module(module))
        title = module if "." in module else "kcolorlab: the main names"
        text = f"# {title}\n\n```{{py:module}} {module}\n```\n\n{text}\n\n"
        algorithms = ""
        for name, thing in public(module).items():
            if is_algorithm(thing):
                algorithms += describe(name, thing, constants)
            else:
                text += describe(name, thing, constants)
        found[f"reference/{module}"] = text
        if algorithms:
            found["reference/algorithms"] = (
                f"# The algorithms' parameters\n\n```{{py:currentmodule}} {module}\n```\n\n"
                "Pass any of these to `kc.solve`, as in `kc.solve(graph, kc.TabuCol(k=20))`. "
                f"[Algorithms](../docs/algorithms.md) compares them.\n\n{algorithms}"
            )
    found["reference/parts"] = parts()
    commands = cli._parser()._actions[-1]
    found["reference/commands"] = "# The command line\n\n" + "".join(
        command(f"kcolorlab {name}", parser) for name, parser in commands.choices.items()
    )
    return found
