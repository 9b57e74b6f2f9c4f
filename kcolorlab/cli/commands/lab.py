"""Copy the notebooks to a folder, keeping any that are there, and open it in JupyterLab.
Meanwhile the kernels are compiled. Other flags, written as --port=8890, go to JupyterLab.
"""

import os
import shutil
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

import nbformat.sign

from kcolorlab.core import atomic, shipped
from kcolorlab.jit import child_process

_NOT_FOR_STUDENTS = {"solutions", "conftest.py", "nbval.cfg", "refresh.py"}
_LITTER = {".ipynb_checkpoints", "__pycache__"}


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default="kcolorlab-notebooks", help="(%(default)s)")
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.set_defaults(rest=[])


def run(args: Namespace) -> None:
    folder = Path(args.folder).expanduser()
    _copy_notebooks(folder)
    if args.copy_only:
        return
    from jupyterlab.labapp import main as jupyterlab

    # Containers run as root, where Jupyter would otherwise refuse to start.
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with child_process("kcolorlab.cli:main", ["compile"]):
        jupyterlab([f"--ServerApp.root_dir={folder.resolve()}", *as_root, *args.rest])


def _copy_notebooks(folder: Path) -> None:
    source = shipped("notebooks")
    names = [file.relative_to(source) for file in source.rglob("*") if file.is_file()]
    names = [name for name in names if not set(name.parts) & (_NOT_FOR_STUDENTS | _LITTER)]
    missing = [name for name in names if not os.path.lexists(folder / name)]
    for name in missing:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with atomic(folder / name) as scratch:
            shutil.copyfile(source / name, scratch)
    for notebook in source.glob("*.ipynb"):
        _trust(notebook)
    print(f"{folder}: copied {len(missing)} of {len(names)} files, and kept the rest", flush=True)


def _trust(notebook: Path) -> None:
    """Sign our own notebook, as `jupyter trust` does: an untrusted one loses widgets on reload.

    The signature is of the content, so it does not cover a copy that somebody has changed.
    """
    with suppress(OSError):  # A copy is of use even where Jupyter's folder is read-only.
        nbformat.sign.NotebookNotary().sign(nbformat.read(notebook, as_version=4))
