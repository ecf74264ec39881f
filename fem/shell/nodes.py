"""A meshed shell and its nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from skfem import MeshTri
from skfem.assembly import Dofs

from ...meshes.caches import kept
from ...meshes.geometry.panels import CLOSE, TOLERANCE
from ...meshes.geometry.rigid_motion import rigid_motion
from ...meshes.meshing.triangulation import Triangulation
from .element import MEMBRANE, PLATE, Reference, reference
from .locating import Located, Locator

ORDER = 3


@dataclass(frozen=True, eq=False)
class Shell:
    """Six global motions a node: (ux, uy, uz, θx, θy, θz)."""

    mesh: Triangulation
    reference: Reference
    poisson: np.ndarray  # (sheet,)
    elements: np.ndarray  # (element, node of element)
    local: np.ndarray  # (element, node of element, 2), in the facet's frame
    facets: np.ndarray  # (node,): one facet that has the node
    offsets: np.ndarray  # (node, 3), from that facet's origin
    misfits: np.ndarray | None  # (element, node of element, 3): from each node to where its element has it
    stretched_from: "Shell | None" = None

    @property
    def template(self) -> "Shell":
        """The shell that stands for all with these connections."""
        return self.stretched_from or self

    @cached_property
    def axes(self) -> np.ndarray:
        """(facet, 6, 6): from global motions to those of stretching, (u, v, θz), and then of bending, (w, θx, θy)."""
        axes = np.zeros((len(self.mesh.frames), 6, 6))
        axes[:, :3, :3] = axes[:, 3:, 3:] = self.mesh.frames
        return axes[:, MEMBRANE + PLATE]

    def links_of(self, elements: np.ndarray) -> np.ndarray | None:
        """(element, its node, 6, 6): from each node to where its element has it. None if these have no misfits."""
        if self.misfits is None or not self.misfits[elements].any():
            return None
        return rigid_motion(self.misfits[elements].reshape(-1, 3)).reshape(len(elements), -1, 6, 6)

    @cached_property
    def sheets(self) -> np.ndarray:
        return self.mesh.sheets[self.facets]

    def locate(self, facet: int, points: np.ndarray) -> Located:
        """`points` are (point, 2), in the facet's frame. Outside all that has moved, the template has found them."""
        template = self.stretched_from
        if template and template.mesh.origins is self.mesh.origins and not self.mesh.has_in_rings(facet, points):
            return template.locate(facet, points)
        return self._locators[facet].locate(points)

    @cached_property
    def _locators(self) -> list[Locator]:
        by_facet = (np.flatnonzero(self.mesh.facets == facet) for facet in range(len(self.mesh.frames)))
        return [Locator(self.reference, elements, self.local[elements]) for elements in by_facet]

    @cached_property
    def places(self) -> np.ndarray:
        """(node, xyz), from any one point of its sheet."""
        return self.offsets if self.mesh.origins is None else self.points(self.mesh.origins)

    def points(self, origins: np.ndarray) -> np.ndarray:
        return origins[self.facets] + self.offsets


@kept(3)
def discretise(mesh: Triangulation, poisson: tuple[float, ...], order: int = ORDER) -> Shell:
    ref = reference(order)
    template = mesh.template and discretise(mesh.template, poisson, order)
    elements = template.elements if template else _number_nodes(mesh, ref)
    local = mesh.points(ref.nodes)
    first = _owners(mesh, elements)
    facets = mesh.facets[first // elements.shape[1]]
    offsets = mesh.in_space(facets, local.reshape(-1, 2)[first])
    misfits = _misfits(mesh, elements, local, facets, offsets)
    return Shell(
        mesh,
        ref,
        np.array(poisson),
        elements,
        local,
        facets=facets,
        offsets=offsets,
        misfits=misfits,
        stretched_from=template,
    )


def _number_nodes(mesh: Triangulation, ref: Reference) -> np.ndarray:
    """Only the connections matter here: each facet has coordinates of its own."""
    topology = MeshTri(np.zeros((2, mesh.triangles.max() + 1)), np.ascontiguousarray(mesh.triangles.T))
    return Dofs(topology, ref.element).element_dofs.T


def _owners(mesh: Triangulation, elements: np.ndarray) -> np.ndarray:
    """For each node, the place among all elements' nodes that says where it lies. A plane element's goes first."""
    order = np.argsort(np.repeat(mesh.is_curved, elements.shape[1]), kind="stable")
    return order[np.unique(elements.ravel()[order], return_index=True)[1]]


def _misfits(
    mesh: Triangulation, elements: np.ndarray, local: np.ndarray, facets: np.ndarray, offsets: np.ndarray
) -> np.ndarray | None:
    """Flats with rounded coordinates miss each other a little. A rigid link bridges that, so that they turn freely.

    A curved element needs none, since it takes its nodes wherever they are.
    """
    if mesh.origins is None:
        return None
    own = mesh.origins[mesh.facets, None] + local @ mesh.frames[mesh.facets, :2]
    misfits = own - (mesh.origins[facets] + offsets)[elements]
    misfits[mesh.is_curved] = 0.0
    if np.abs(misfits).max() > 4 * CLOSE:
        raise ArithmeticError("the mesh joins points that lie apart")
    misfits[np.abs(misfits) < TOLERANCE] = 0.0
    return misfits if misfits.any() else None
