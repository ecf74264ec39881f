"""Rigid arms between the elements and the nodes whose motions are solved for: bodies' centres, and misfits."""

from collections.abc import Sequence

import numpy as np

from ...meshes.geometry.panels import TOLERANCE
from ...meshes.geometry.rigid_motion import rigid_motion
from .matrices import Stiffness


class Links:
    """Each rigid body is one more node, at its centre, which stands in for all of its own in the elements.

    A plane facet sees each node at its foot on the facet's plane, so that stretching and bending stay apart. The arm
    from there to the node belongs to the `axes`.
    """

    def __init__(
        self, stiffness: Stiffness, points: np.ndarray, bodies: Sequence[np.ndarray], centres: Sequence[np.ndarray]
    ) -> None:
        """`bodies` has the nodes of each."""
        shell = self._shell = stiffness.shell
        self._stiffness = stiffness
        self._places = np.vstack([points, *centres])
        self.stand_ins = np.arange(len(points))
        for number, nodes in enumerate(bodies, len(points)):
            self.stand_ins[nodes] = number
        self.tied = np.flatnonzero(self.stand_ins >= len(points))
        to_nodes = points - self._places[self.stand_ins]
        self._following = rigid_motion(to_nodes[self.tied])

        first = np.unique(shell.mesh.facets, return_index=True)[1]
        self._planes = points[shell.elements[first, 0]]  # a point of each facet
        arms = to_nodes[shell.elements]
        if shell.misfits is not None:
            self._planes += shell.misfits[first, 0]
            arms += shell.misfits
        linked = np.flatnonzero(arms.any(axis=(1, 2)))
        self._linked: dict[int, np.ndarray] = {}  # the matrices of the elements that have arms
        for own in (linked[run] for run in stiffness.runs(linked)):
            links = self._in_space(arms[own]) if shell.mesh.is_curved[own[0]] else self._in_plane(own, arms[own])
            self._linked.update(zip(own.tolist(), _on_arms(stiffness.of(own), links)))

    def _in_space(self, arms: np.ndarray) -> np.ndarray:
        return rigid_motion(arms.reshape(-1, 3)).reshape(len(arms), 1, -1, 6, 6)

    def _in_plane(self, elements: np.ndarray, arms: np.ndarray) -> np.ndarray:
        """(element, layer, node, 3, 3): how the ends of the arms follow their feet."""
        frames = self._shell.mesh.frames[self._shell.mesh.facets[elements]]
        x, y, _ = np.moveaxis(arms @ frames.swapaxes(1, 2), 2, 0)
        links = np.tile(np.eye(3), (len(arms), 2, self._shell.elements[0].size, 1, 1))
        stretching, bending = links.swapaxes(0, 1)
        stretching[..., 0, 2], stretching[..., 1, 2] = -y, x
        bending[..., 0, 1], bending[..., 0, 2] = y, -x
        return links

    def gathered(self, forces: np.ndarray) -> np.ndarray:
        """(node, 6, case), with the bodies' after the shell's: the forces on each body's nodes move to its own."""
        totals = np.zeros((len(self._places), *forces.shape[1:]))
        totals[: len(forces)] = forces
        totals[self.tied] = 0.0
        np.add.at(totals, self.stand_ins[self.tied], self._following.swapaxes(1, 2) @ forces[self.tied])
        return totals

    def spread(self, motions: np.ndarray) -> None:
        """Let each body's nodes follow it, in `motions` (node, 6, case)."""
        motions[self.tied] = self._following @ motions[self.stand_ins[self.tied]]

    def matrices(self, elements: np.ndarray) -> np.ndarray:
        matrices = self._stiffness.of(elements)
        for place, element in enumerate(elements.tolist()):
            if element in self._linked:
                matrices[place] = self._linked[element]
        return matrices

    def axes(self, facet: int, nodes: np.ndarray) -> np.ndarray:
        heights = (self._planes[facet] - self._places[nodes]) @ self._shell.mesh.frames[facet, 2]
        heights[np.abs(heights) < TOLERANCE] = 0.0
        own = self._shell.axes[facet]
        axes = np.repeat(own[None], len(nodes), axis=0)
        axes[:, 0] += heights[:, None] * own[5]  # u gains h·θy, and v loses h·θx
        axes[:, 1] -= heights[:, None] * own[4]
        return axes


def _on_arms(matrices: np.ndarray, links: np.ndarray) -> np.ndarray:
    """LᵀKL, where L has the blocks `links` on its diagonal."""
    for _ in range(2):  # its rows, and then its columns
        rows = links.swapaxes(-1, -2) @ matrices.reshape(*links.shape[:-1], matrices.shape[-1])
        matrices = rows.reshape(matrices.shape).swapaxes(-1, -2)
    return matrices
