"""Run notebooks again and store their outputs: `python notebooks/refresh.py [NOTEBOOK ...]`."""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from kcolorlab.core.files import atomic

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        resources={"metadata": {"path": path.parent}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    ).execute()
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # A stored view outlives its kernel, and would open as "Error displaying widget".
            output.get("data", {}).pop(WIDGET_VIEW, None)
    with atomic(path) as scratch:
        nbformat.write(notebook, scratch)


def main() -> None:
    os.environ["KCOLORLAB_QUIET"] = "1"  # No compile notice or progress bar is stored.
    here = Path(__file__).parent
    everything = sorted([*here.glob("*.ipynb"), *here.glob("solutions/*.ipynb")])
    for path in map(Path, sys.argv[1:] or everything):
        print(path.name, flush=True)
        refresh(path)


if __name__ == "__main__":
    main()
