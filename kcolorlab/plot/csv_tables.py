"""CSV that a spreadsheet shows as it was written."""

from typing import Any

import numpy as np
import pandas

from kcolorlab._files import PathLike
from kcolorlab.io.spreadsheets import as_csv, unguarded
from kcolorlab.plot.marked_text import OutOf, Tex

# Before 3.1, pandas may misread a float's last digit. From then on, this option is deprecated.
_PANDAS = tuple(map(int, pandas.__version__.split(".")[:2]))
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def csv_text(table: pandas.DataFrame) -> str:
    """Return a DataFrame without its index, and with every digit of its numbers."""
    columns = [
        [None if missing else _cell(cell) for cell, missing in zip(c.array, c.isna(), strict=True)]
        for _, c in table.items()
    ]
    return as_csv([list(map(_joined, table.columns)), *zip(*columns, strict=True)])


def read_table(path: PathLike) -> pandas.DataFrame:
    """Read a CSV file of `save_table` or `save_figure`, with its text and numbers as they were."""
    table = pandas.read_csv(path, keep_default_na=False, na_values=[""], **_EXACT_FLOATS)
    for name in table.columns[[kind.kind not in "biuf" for kind in table.dtypes]]:
        table[name] = table[name].map(unguarded)
    return table.rename(columns=unguarded)


def _joined(name: Any) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(str(part) for part in parts if part != "")


def _cell(cell: Any) -> Any:
    if isinstance(cell, np.ndarray):  # Its own text would leave out the middle.
        return " ".join(map(str, cell.ravel().tolist()))
    if isinstance(cell, OutOf):
        return cell.replace("/", " of ")
    return str(cell) if isinstance(cell, Tex) else cell
