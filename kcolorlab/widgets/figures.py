"""Figures made without pyplot, which must not be called from a thread."""

import io

from matplotlib.figure import Figure


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def __init__(self, width: float = 7.5, height: float = 3.8) -> None:
        super().__init__(figsize=(width, height), layout="constrained")
        self.plot_height = height  # A legend below the axes adds to it.

    def _repr_png_(self) -> bytes:
        return saved(self, "png", dpi=100)


def saved(figure: Figure, format: str, *, dpi: int = 200) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=format, dpi=dpi)
    return file.getvalue()
