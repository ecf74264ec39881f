"""A figure that a notebook shows without pyplot having been set up."""

from matplotlib.figure import Figure

from .document import png


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        return png(self)
