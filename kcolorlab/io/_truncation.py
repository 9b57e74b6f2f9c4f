"""Signs that a file was cut off, where no count can show it."""

import numpy as np

from kcolorlab.io.tables import Row, Table, text_table
from kcolorlab.io.text import READ_ANYWAY, FormatError
from kcolorlab.kernels.arrays import Array

_ENOUGH_TO_BE_SORTED = 10


def check_last_row(table: Table, body: list[Row]) -> None:
    """Refuse a last line that has no line break and fewer cells than all the rows above."""
    last = table.text[table.text.rfind("\n") + 1 :]
    if not last.strip() or len(body) < 2:
        return
    line = table.text.count("\n") + 1
    try:
        rows = text_table(last, table.path, table.separator).head
    except FormatError:
        return  # It closes a quote from the line before, or the rows themselves will be refused.
    widths = [len(row.cells) for row in body if row.line != line]
    if (
        rows
        and len(rows[0].cells) < min(widths)
        and last.count(table.separator or "") < min(widths)
    ):
        raise table.error(line, f"the last row is short, so the file may be cut off; {READ_ANYWAY}")


def ends_in_cut_number(edges: Array) -> bool:
    """Whether the last number has lost digits, as 5 has in the sorted edges 3-51, 3-52, 3-5."""
    if len(edges) < _ENOUGH_TO_BE_SORTED:
        return False
    (u, v), (last_u, last_v) = edges[-2:].tolist()
    falls_back = last_u == u and len(str(last_v)) < len(str(v))
    turns_around = len(str(last_v)) < len(str(last_u)) and (edges[:-1, 0] < edges[:-1, 1]).all()
    if not (falls_back or turns_around):
        return False
    steps = np.diff(edges[:-1], axis=0)
    return bool(((steps[:, 0] > 0) | ((steps[:, 0] == 0) & (steps[:, 1] > 0))).all())
