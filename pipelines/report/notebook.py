"""A figure that a notebook shows without pyplot having been set up."""

from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .document import png


class NotebookFigure(Figure):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        FigureCanvasAgg(self)  # without a canvas, each text that is measured would make one

    def _repr_png_(self) -> bytes:
        return png(self)
