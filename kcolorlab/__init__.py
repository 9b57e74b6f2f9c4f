"""Graph coloring for teaching, exploring and publishing.

Attributes:
    ALGORITHMS: each built-in algorithm's class, by the name that `solve` and the command line take.
    PAUSE: what a search yields to let the run look at its limits, without counting an iteration.
    __version__: the version of kcolorlab, as text.

>>> import kcolorlab as kc
>>> graph = kc.generators.equipartite(300, 0.5, 10, seed=1)
>>> kc.solve(graph, kc.IteratedGreedy(), target=10, seed=1).k
10
"""

import importlib
import typing

if typing.TYPE_CHECKING:
    from kcolorlab import course, experiments, generators, kit, plot, problems, textbook, widgets
    from kcolorlab.api import *
    from kcolorlab.experiments import sweep

__version__ = "0.2.0"

# All is loaded on first use, because numba, matplotlib, pandas and ipywidgets are slow to import.
_MODULES = ("course", "experiments", "generators", "kit", "plot", "problems", "textbook", "widgets")


def __getattr__(name: str) -> typing.Any:
    if name in _MODULES:
        return importlib.import_module(f"kcolorlab.{name}")
    if name == "sweep":
        return importlib.import_module("kcolorlab.experiments").sweep
    api = importlib.import_module("kcolorlab.api")
    names = {each: value for each, value in vars(api).items() if not each.startswith("_")}
    globals().update(names, __all__=sorted([*names, *_MODULES, "__version__", "sweep"]))
    if name not in globals():
        raise AttributeError(f"module 'kcolorlab' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return __getattr__("__all__")
