"""Finding students' notebooks, and reading their code. Stored outputs are never looked at."""

import ast
import os
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import nbformat
from IPython.core.inputtransformer2 import TransformerManager

from kcolorlab.core import plain_name, warn


class Statement(NamedTuple):
    where: str  # Such as "Cell 4: ", counted from 1 with the text cells.
    code: str
    answers: dict[str, str]  # For each exercise that it checks, the answer's source, if known.


def find_notebooks(paths: Iterable[Path], but: Collection[Path] = ()) -> list[Path]:
    """Return these files, and the notebooks in and below these folders, each once."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise FileNotFoundError(f"there is no file or folder {path}")
        files = sorted(files_in(path))
        notebooks = [file for file in files if file.suffix.lower() == ".ipynb"]
        _warn_of_others(path, files, notebooks)
        for file in notebooks if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
    found = {place: file for place, file in found.items() if place not in map(Path.resolve, but)}
    if not found:
        raise ValueError(f"there is no notebook to mark in {', '.join(map(str, paths))}")
    return list(found.values())


def _warn_of_others(top: Path, files: list[Path], notebooks: list[Path]) -> None:
    """Name what may be a student's work in another form, so that no student goes unnoticed."""
    graded = {notebook.parent for notebook in notebooks} - {top}
    left = [file for file in files if file not in notebooks and file.parent not in graded]
    others = {file for file in left if {".zip", ".ipynb"} & {*map(str.lower, file.suffixes)}}
    noticed = {folder for file in (*notebooks, *others) for folder in file.parents}
    folders = {file.parent for file in left} | {*top.glob("[!._]*/")}  # An empty one too.
    others |= {folder for folder in folders - noticed if graded.isdisjoint(folder.parents)}
    for other in sorted(others):
        warn(f"{str(other)!r} is not graded, since it neither is nor holds an .ipynb file")


def files_in(folder: Path) -> Iterator[Path]:
    """Leave out Jupyter's checkpoints, caches, and what macOS adds to an archive."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(f for f in folders if not f.startswith((".", "__MACOSX", "__pycache")))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("._"))


def statements_of(path: Path) -> list[Statement]:
    """Split the code into statements, so that one that fails need not cost the rest of its cell."""
    try:
        stored = nbformat.reader.reads(path.read_text("utf-8-sig"))
        cells = enumerate(nbformat.convert(stored, 4).cells, 1)
        sources = {f"Cell {i}: ": cell.source + "" for i, cell in cells if cell.cell_type == "code"}
    except Exception as error:  # Any part of the JSON may be of any type.
        raise ValueError(f"{path} is not a readable notebook: {error.__cause__ or error}") from None
    return [statement for cell, source in sources.items() for statement in _split(cell, source)]


def answers_in(statements: Iterable[Statement]) -> dict[str, str]:
    return {name: code for statement in statements for name, code in statement.answers.items()}


def _split(cell: str, source: str) -> list[Statement]:
    try:
        nodes = ast.parse(TransformerManager().transform_cell(source)).body
        return [Statement(cell, ast.unparse(node), dict(_checks(node))) for node in nodes]
    except Exception:  # The kernel will say what is wrong with it.
        names = re.findall(r"""\bcheck\(\s*["']([^"'\n]+)""", source)
        return [Statement(cell, source, dict.fromkeys(map(plain_name, names), ""))]


def _checks(tree: ast.AST) -> Iterator[tuple[str, str]]:
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and ast.unparse(call.func).split(".")[-1] == "check":
            given = dict(zip(("exercise", "answer"), call.args, strict=False))
            match given | {keyword.arg or "": keyword.value for keyword in call.keywords}:
                case {"exercise": ast.Constant(str(name)), "answer": answer}:
                    yield plain_name(name), ast.unparse(answer)
