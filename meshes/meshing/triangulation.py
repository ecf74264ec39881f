"""The shell mesh: facets of triangles, some with exactly circular edges. A facet is plane, or has a chart."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..surfaces.chart import Chart


@dataclass(frozen=True, eq=False)
class Rings:
    """The structured triangles round one weld or hole in one sheet."""

    facet: int
    centre: np.ndarray
    radii: tuple[float, ...]
    sectors: int
    reading: int  # index of the 1 mm circle in `radii`
    layers: np.ndarray  # (layer, triangle): those between radii[k] and radii[k + 1]
    fringe: np.ndarray  # triangles outside, with one edge on the last circle


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Triangles in their facets' own 2D frames. Facets join where they share vertices."""

    triangles: np.ndarray  # (triangle, 3) vertices in rising order, as scikit-fem keeps them
    corners: np.ndarray  # (triangle, 3, 2)
    facets: np.ndarray  # (triangle,)
    frames: np.ndarray  # (facet, 3, 3): rows are the two in-plane axes and the normal
    sheets: np.ndarray  # (facet,)
    rings: tuple[Rings, ...] = ()  # round the welds
    holes: tuple[Rings, ...] = ()
    origins: np.ndarray | None = None  # (facet, 3), from any one point of each sheet. None if the facets fit exactly
    template: "Triangulation | None" = None  # the mesh whose nodes were moved to make this one
    charts: dict[int, Chart] = field(default_factory=dict)  # of the curved facets, in place of their frames

    @cached_property
    def is_curved(self) -> np.ndarray:
        """(triangle,)"""
        return np.isin(self.facets, list(self.charts))

    def has_in_rings(self, facet: int, points: np.ndarray) -> bool:
        """Whether any of `points` (point, 2) lies within the last ring round a weld."""
        own = (rings for rings in self.rings if rings.facet == facet)
        return any(np.hypot(*(points - rings.centre).T).min() <= rings.radii[-1] for rings in own)

    def in_space(self, facets: np.ndarray, points: np.ndarray) -> np.ndarray:
        """(point, xyz) from each one's facet's origin, of `points` (point, 2) in those `facets`."""
        offsets = np.einsum("ni,nij->nj", points, self.frames[facets, :2])
        for facet, chart in self.charts.items():
            offsets[facets == facet] = chart.lift(points[facets == facet] @ (1, 1j))[0]
        return offsets

    def points(self, weights: np.ndarray) -> np.ndarray:
        """Map barycentric `weights` (point, 3) into every triangle: (triangle, point, 2).

        Ring triangles are straight in (log r, φ). Fringe triangles blend their arc in, as λₐλᵦ·δ(s)/(s(1 − s)).
        """
        points = weights @ self.corners
        flat = points.view(complex)[..., 0]
        corners = self.corners[..., 0] + 1j * self.corners[..., 1]
        for rings in self.rings + self.holes:
            centre = complex(*rings.centre)
            arms = corners[rings.layers.ravel()] - centre
            flat[rings.layers.ravel()] = centre + arms[:, :1] * np.exp(np.log(arms / arms[:, :1]) @ weights.T)

            arms = corners[rings.fringe] - centre
            ends = np.argsort(np.abs(arms), axis=1)[:, :2]
            a, b = np.take_along_axis(arms, ends, axis=1).T[..., None]
            wa, wb = weights.T[ends.T]
            s = np.clip((1 + wb - wa) / 2, 1e-9, 1 - 1e-9)  # the blend is 0/0 at the arc's ends
            flat[rings.fringe] += wa * wb / (s * (1 - s)) * (a * (b / a) ** s - a - s * (b - a))
        return points
