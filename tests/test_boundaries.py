"""The upper packages import only public names, and no package touches another's private ones."""

import ast
import functools
import graphlib
import importlib
from collections import defaultdict
from pathlib import Path

import pytest

import kcolorlab as kc

ROOT = Path(kc.__file__).parent
UPPER = ("problems", "experiments", "papers", "plot", "textbook", "course", "widgets", "cli")
# Members of named tuples, and one of numba's.
NOT_OURS = {"_asdict", "_cache", "_field_defaults", "_fields", "_make", "_replace"}


def package_of(module):
    """`experiments.papers` draws, so it is a package of its own, above `plot`."""
    return [*module.replace(".experiments.papers", ".papers").split("."), ""][1]


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in NOT_OURS


@functools.cache
def parsed():
    paths = (path for path in ROOT.rglob("*.py") if "_shipped" not in path.parts)
    return {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): ast.parse(path.read_bytes())
        for path in paths
    }


def imported(tree):
    """Yield the module and the name of each import from kcolorlab."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("kcolorlab"):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (a.name.rsplit(".", 1) for a in node.names if a.name[:10] == "kcolorlab.")


def trespasses(modules):
    """Yield each use of a name that another package keeps to itself."""
    owners = defaultdict(set)
    for module, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                owners[node.name].add(package_of(module))
            elif isinstance(getattr(node, "ctx", None), ast.Store):
                on_self = getattr(getattr(node, "value", None), "id", "") in ("self", "cls")
                name = node.attr if on_self and hasattr(node, "attr") else getattr(node, "id", "")
                owners[name].add(package_of(module))
    for module, tree in modules.items():
        package = package_of(module)
        for home, name in imported(tree):
            if package_of(home) != package:
                public = getattr(importlib.import_module(home), "__all__", ())
                if is_private(name) or (package in UPPER and name not in public):
                    yield f"{module} imports {name} from {home}"
        for node in ast.walk(tree):
            is_ours = isinstance(node, ast.Attribute) and owners.get(node.attr)
            if is_ours and is_private(node.attr) and package not in owners[node.attr]:
                yield f"{module}, line {node.lineno}, uses {node.attr}"


def test_nothing_private_is_used_across_packages():
    assert list(trespasses(parsed())) == []


@pytest.mark.parametrize(
    "line",
    [
        "job._found.k",
        "graph._derived = None",
        "from kcolorlab.search.driver import Driver",
        "import kcolorlab.kernels.local.tabucol",
    ],
)
def test_a_trespass_is_found(line):
    owners = {name: parsed()[name] for name in ("kcolorlab.search.job", "kcolorlab.core.graph")}
    assert not list(trespasses(owners))
    assert list(trespasses(owners | {"kcolorlab.problems.new": ast.parse(line)}))


def test_no_two_packages_import_each_other():
    """Imports inside functions and for type checking count too."""

    def layer(module):  # Bundles share the insides of `experiments`, but lie above `problems`.
        return package_of(module.replace(".experiments.bundles", ".bundles"))

    needs = defaultdict(set, bundles={"plot", "problems"})
    for module, tree in parsed().items():
        needs[layer(module)] |= {layer(home) for home, _ in imported(tree) if "." in home}
        needs[layer(module)].discard(layer(module))
    graphlib.TopologicalSorter(needs).prepare()


def test_the_problems_import_each_other_in_no_circle():
    graphlib.TopologicalSorter(
        {
            module: {home for home, _ in imported(tree)}
            for module, tree in parsed().items()
            if module.startswith("kcolorlab.problems.")
        }
    ).prepare()
