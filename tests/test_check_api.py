"""The check of the public interface fails on a break, and on nothing else."""

import runpy
from pathlib import Path

import pytest

breaks = runpy.run_path(Path(__file__).parents[1] / ".ci" / "check_api.py")["breaks"]
FILES = {
    "__init__.py": "from kcolorlab.search.solver import solve\n__all__ = ['solve']",
    "solver.py": "def solve(graph, seed=None): ...\ndef helper(): ...",
    "generators/__init__.py": "from kcolorlab.generators._gnp import gnp\n__all__ = ['gnp']",
    "generators/_gnp.py": "def gnp(n, p=parameter(0.5, 'the density')): ...",
    "kernels/__init__.py": "def inner(): ...",
}


@pytest.mark.parametrize(
    ("before", "after", "is_break"),
    [
        ("seed=None", "rng=None", True),
        ("seed=None", "seed=0", True),
        ("(n, p", "(n, k, p", True),
        ("0.5", "0.6", True),
        ("from kcolorlab.generators._gnp import gnp\n__all__ = ['gnp']", "__all__ = []", True),
        ("seed=None", "seed=None, *, workers=1", False),
        ("the density", "the chance of an edge", False),
        ("helper", "renamed", False),
        ("inner()", "inner(needed)", False),
    ],
)
def test_an_edit(tmp_path, before, after, is_break):
    for name, text in FILES.items():
        for version, source in (("old", text), ("new", text.replace(before, after))):
            file = tmp_path / version / "kcolorlab" / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(source)
    assert bool(breaks(tmp_path / "old", tmp_path / "new")) == is_break
