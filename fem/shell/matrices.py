"""The stiffness of each element of a shell, and the forces that its motions give.

A plane element has two matrices in its facet's frame, for stretching and for bending. Elements of one shape share them,
as those of all the rings round equal welds do. A curved element has one matrix, in global axes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from ...meshes.caches import kept
from .curved_element import curved_stiffness
from .element import Reference, stiffness
from .nodes import Shell

CACHED = 64  # elements that are worked on at a time, so that they stay in the processor's cache
FEW = 2000  # elements, up to which the parts of their matrices are kept for the next thickness
SAME_SHAPE = 9  # decimals of a millimetre
CURVED = -1  # the group of the curved elements. A plane one's is its sheet


@dataclass(frozen=True, eq=False)
class Stiffness:
    shell: Shell
    # By group: (shape, [stretching, bending], 3·node, 3·node), or (curved element, 1, 6·node, 6·node).
    matrices: dict[int, np.ndarray]
    groups: np.ndarray  # (element,)
    places: np.ndarray  # (element,): in its group's matrices

    def of(self, elements: np.ndarray) -> np.ndarray:
        """A copy of the matrices of some elements of one group."""
        return self.matrices[int(self.groups[elements[0]])].take(self.places[elements], axis=0)

    def runs(self, elements: np.ndarray) -> Iterator[slice]:
        """Of `elements`: a few of one group at a time."""
        ends = [*(np.flatnonzero(np.diff(self.groups[elements])) + 1).tolist(), len(elements)]
        for start, end in pairwise([0, *ends]):
            yield from (slice(first, min(first + CACHED, end)) for first in range(start, end, CACHED))

    def summed(self, motions: np.ndarray, elements: np.ndarray, rows: np.ndarray, count: int) -> np.ndarray:
        """(row, 6, case): what holds these elements at the nodes' `motions` (node, 6, case).

        The forces are added up by the `rows` (element, its node) of their nodes. −1 drops one.
        """
        totals = np.zeros((count + 1, motions[0].size))
        for own in self.runs(elements):
            entries = rows[own, :, None] * totals.shape[1] + np.arange(totals.shape[1])
            np.add.at(totals.ravel(), entries.ravel(), self._forces(motions, elements[own]).ravel())
        return totals[:count].reshape(count, *motions.shape[1:])

    def _forces(self, motions: np.ndarray, elements: np.ndarray) -> np.ndarray:
        """(element, its node, 6, case), of one group."""
        moved = motions[self.shell.elements[elements]]
        count, nodes, _, cases = moved.shape
        if self.groups[elements[0]] == CURVED:
            return (self.of(elements) @ moved.reshape(count, 1, -1, cases)).reshape(moved.shape)
        links = self.shell.links_of(elements)
        axes = self.shell.axes[self.shell.mesh.facets[elements]]
        local = axes @ (moved if links is None else links @ moved).swapaxes(1, 2).reshape(count, 6, -1)
        by_layer = local.reshape(count, 2, 3, nodes, cases).swapaxes(2, 3).reshape(count, 2, -1, cases)
        local = (self.of(elements) @ by_layer).reshape(count, 2, nodes, 3, cases).swapaxes(2, 3).reshape(local.shape)
        forces = (axes.swapaxes(1, 2) @ local).reshape(count, 6, nodes, cases).swapaxes(1, 2)
        return forces if links is None else links.swapaxes(2, 3) @ forces


@dataclass(frozen=True)
class _Shapes:
    """One plane element of each shape, by all that its matrices depend on but modulus and thickness."""

    coordinates: bytes  # of `nodes`, which a cache can hash
    poisson: float
    reference: Reference

    @property
    def nodes(self) -> np.ndarray:
        """(shape, its node, 2)"""
        return np.frombuffer(self.coordinates).reshape(-1, len(self.reference.nodes), 2)


def stiffness_of(shell: Shell, modulus: np.ndarray, thickness: np.ndarray) -> Stiffness:
    """`modulus` and `thickness` are by sheet. A sheet that the last shell had too keeps its matrices."""
    shapes, groups, places = _grouped(shell)
    wanted = {sheet: (own, float(modulus[sheet]), float(thickness[sheet])) for sheet, own in shapes.items()}
    known = _last_sheets()
    matrices = {sheet: known[key] for sheet, key in wanted.items() if key in known}
    known.clear()
    for sheet, key in wanted.items():
        if sheet not in matrices:
            matrices[sheet] = _plane(*key, keeps_parts=len(groups) <= FEW)
        known[key] = matrices[sheet]
    matrices[CURVED] = _curved(shell, np.flatnonzero(groups == CURVED), modulus, thickness)
    return Stiffness(shell, matrices, groups, places)


@kept(1)
def _last_sheets() -> dict[tuple[tuple[_Shapes, ...], float, float], np.ndarray]:
    return {}


@kept(2)
def _grouped(shell: Shell) -> tuple[dict[int, tuple[_Shapes, ...]], np.ndarray, np.ndarray]:
    """Each sheet's plane shapes, and each element's group and its place there.

    Those in the welds' rings come apart from the others, which the next diameter leaves as they are.
    """
    groups = np.where(shell.mesh.is_curved, CURVED, shell.mesh.sheets[shell.mesh.facets])
    places = np.cumsum(groups == CURVED) - 1
    is_in_rings = np.zeros(len(groups), bool)
    for rings in shell.mesh.rings:
        is_in_rings[rings.layers] = True
    shapes = {}
    for sheet in set(groups.tolist()) - {CURVED}:
        is_outer, is_inner = (groups == sheet) & ~is_in_rings, (groups == sheet) & is_in_rings
        outer, places[is_outer] = _shapes(shell, sheet, is_outer)
        inner, places[is_inner] = _shapes(shell, sheet, is_inner)
        places[is_inner] += len(outer.nodes)
        shapes[sheet] = outer, inner
    return shapes, groups, places


def _shapes(shell: Shell, sheet: int, is_chosen: np.ndarray) -> tuple[_Shapes, np.ndarray]:
    """Those of some elements, and which of them each element has."""
    local = shell.local[is_chosen]
    outlines = (local - local[:, :1]).reshape(-1, shell.local[0].size).round(SAME_SHAPE) + 0.0
    marks = outlines.view(f"V{shell.local[0].nbytes}").ravel()
    _, first, places = np.unique(marks, return_index=True, return_inverse=True)
    return _Shapes(local[first].tobytes(), float(shell.poisson[sheet]), shell.reference), places


def _plane(shapes: tuple[_Shapes, ...], modulus: float, thickness: float, keeps_parts: bool) -> np.ndarray:
    size = 3 * len(shapes[0].reference.nodes)
    matrices = unfilled = np.empty((sum(len(each.nodes) for each in shapes), 2, size, size))
    for membrane, shear, bending in chain.from_iterable(map(_kept_parts if keeps_parts else _parts, shapes)):
        own, unfilled = unfilled[: len(membrane)], unfilled[len(membrane) :]
        np.multiply(membrane, modulus * thickness, out=own[:, 0])
        np.multiply(shear + thickness**2 * bending, modulus * thickness, out=own[:, 1])
    return matrices


def _parts(shapes: _Shapes) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Of some of the shapes at a time, the three matrices that no thickness changes."""
    for nodes in _chunks(shapes.nodes):
        yield stiffness(shapes.reference, nodes, np.full(len(nodes), shapes.poisson))


@kept(12)
def _kept_parts(shapes: _Shapes) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    return list(_parts(shapes))


def _curved(shell: Shell, elements: np.ndarray, modulus: np.ndarray, thickness: np.ndarray) -> np.ndarray:
    size = 6 * shell.elements.shape[1]
    matrices = np.empty((len(elements), 1, size, size))
    for filled, own in zip(_chunks(matrices), _chunks(elements)):
        sheets = shell.mesh.sheets[shell.mesh.facets[own]]
        linear, cubic = curved_stiffness(shell.reference, shell.places[shell.elements[own]], shell.poisson[sheets])
        t = thickness[sheets, None, None]
        filled[:, 0] = modulus[sheets, None, None] * t * (linear + t**2 * cubic)
    return matrices


def _chunks(items: np.ndarray) -> Iterator[np.ndarray]:
    return (items[start : start + CACHED] for start in range(0, len(items), CACHED))
