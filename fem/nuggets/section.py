"""The section (r, z) through the stack round a weld, and its mesh.

The sheets are one piece inside the nugget and are cut apart outside it. Each layer's mesh is a product of two lines of
scikit-fem's hierarchical elements, graded towards that crack's tip.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem.element import ElementLinePp

from ...meshes.geometry.seats import READING

HARMONICS = 5
ORDER, HIGHEST_ORDER = 3, 6  # of the elements
GRADING = 5.0  # ratio between neighbouring elements near the tip
TIP = 0.004  # size of the tip's element, over the smaller of the thinnest sheet and the nugget's radius
ROUND_READING = 1.4  # ratio between the 1 mm circle's distance from the rim and that of its element's ends


@dataclass(frozen=True)
class Layer:
    """A sheet, or the nugget's neck across a gap between two."""

    thickness: float
    modulus: float
    poisson: float
    is_sheet: bool = True

    @property
    def elasticity(self) -> np.ndarray:
        """From the six strains to the six stresses."""
        shear = self.modulus / (2 * (1 + self.poisson))
        matrix = np.diag([2 * shear] * 3 + [shear] * 3)
        matrix[:3, :3] += 2 * shear * self.poisson / (1 - 2 * self.poisson)
        return matrix


@dataclass(frozen=True)
class Section:
    """All that the solid depends on, so that equal welds share one."""

    layers: tuple[Layer, ...]  # from the bottom up
    nugget: float  # radius
    radius: float  # where the shell takes over
    refinement: float = 1.0

    @property
    def harmonics(self) -> int:
        """The highest. It keeps below the number of the shell's elements round the hole, which grows in step."""
        return min(HARMONICS + 2 * self._steps, math.floor(HARMONICS * self.refinement))

    @property
    def order(self) -> int:
        return min(ORDER + self._steps, HIGHEST_ORDER)

    @property
    def tip(self) -> float:
        """The size of the elements at a crack's tip."""
        thinnest = min(layer.thickness for layer in self.layers if layer.is_sheet)
        return TIP * min(thinnest, self.nugget) / self.refinement

    @property
    def _steps(self) -> int:
        """One for each mesh of `converge`."""
        return round(math.log(self.refinement, 1.5))


_gauss = cache(np.polynomial.legendre.leggauss)


@cache
def _polynomials(order: int) -> np.ndarray:
    """([value, derivative], power from the highest, function), of an element from 0 to 1."""
    points, element = np.linspace(0, 1, order + 1), ElementLinePp(order)
    tables = [element.lbasis(points[None], function) for function in (0, *range(2, order + 1), 1)]
    return np.linalg.solve(np.vander(points), np.transpose([(value, slope[0]) for value, slope in tables], (1, 2, 0)))


class Line:
    """Elements along one coordinate. Vertex k has the function k·order, and an element's own functions follow it."""

    def __init__(self, vertices: np.ndarray, order: int) -> None:
        self.vertices = vertices
        self.order = order
        self.size = order * (len(vertices) - 1) + 1
        self.functions = order * np.arange(len(vertices) - 1)[:, None] + np.arange(order + 1)  # of each element

    def tabulate(self, points: np.ndarray) -> np.ndarray:
        """([value, derivative], point, function)."""
        elements = (np.searchsorted(self.vertices, points, "right") - 1).clip(0, len(self.vertices) - 2)
        lengths = np.diff(self.vertices)[elements]
        local = (points - self.vertices[elements]) / lengths
        own = np.vander(local, self.order + 1) @ _polynomials(self.order)
        own[1] /= lengths[:, None]
        table = np.zeros((2, len(points), self.size))
        table[:, np.arange(len(points))[:, None], self.functions[elements]] = own
        return table

    def reflection(self) -> tuple[np.ndarray, np.ndarray]:
        """For each function, the one of the line's mirror image that it becomes, and by which sign."""
        images, signs = np.arange(self.size)[::-1].copy(), np.ones(self.size)
        own = self.functions[:, 1:-1]
        images[own], signs[own] = own[::-1], (-1.0) ** np.arange(2, self.order + 1)
        return images, signs

    @cached_property
    def quadrature(self) -> tuple[np.ndarray, np.ndarray]:
        """Gauss points and weights, with two more than polynomials need, for the terms in 1/r."""
        points, weights = _gauss(self.order + 3)
        halves = np.diff(self.vertices)[:, None] / 2
        return (self.vertices[:-1, None] + halves * (points + 1)).ravel(), (halves * weights).ravel()


@dataclass(frozen=True, eq=False)
class Block:
    """One layer's mesh. Its z runs from its own mid-plane."""

    layer: Layer
    middle: float  # the height of that plane above the stack's bottom
    radial: Line
    axial: Line
    numbers: np.ndarray  # (radial function, axial function): shared with the next layer inside the nugget
    neck: int  # radial functions inside the nugget
    is_joined: tuple[bool, bool]  # to a layer below, and to one above


def _graded(length: float, tip: float) -> np.ndarray:
    """Distances from a crack's tip, up to `length`."""
    return np.concatenate([[0.0], _growing(tip, length)])


def _growing(near: float, far: float) -> np.ndarray:
    return np.geomspace(near, far, max(math.ceil(math.log(far / near) / math.log(GRADING)), 1) + 1)


def _outwards(length: float, tip: float) -> np.ndarray:
    """Distances from the rim. The 1 mm circle lies in a short element, because its stress is a derivative."""
    before, after = READING / ROUND_READING, READING * ROUND_READING
    beyond = _growing(after, length) if length > ROUND_READING * after else [length]
    return np.concatenate([_growing(tip, before), beyond])


def blocks_of(section: Section) -> list[Block]:
    layers, order, tip = section.layers, section.order, section.tip
    inside = section.nugget - _graded(section.nugget, tip)[::-1]
    outside = section.nugget + _outwards(section.radius - section.nugget, tip)
    whole = Line(np.concatenate([inside, outside]), order)
    neck = Line(inside, order)

    blocks: list[Block] = []
    count = 0
    bottom = 0.0
    for index, layer in enumerate(layers):
        radial = whole if layer.is_sheet else neck
        is_joined = index > 0, index < len(layers) - 1
        axial = Line(_through(layer.thickness, tip, *is_joined), order)
        is_own = np.ones((radial.size, axial.size), bool)
        numbers = np.zeros(is_own.shape, int)
        if blocks:
            is_own[: neck.size, 0] = False
            numbers[: neck.size, 0] = blocks[-1].numbers[: neck.size, -1]
        numbers[is_own] = count + np.arange(is_own.sum())
        blocks.append(Block(layer, bottom + layer.thickness / 2, radial, axial, numbers, neck.size, is_joined))
        count += int(is_own.sum())
        bottom += layer.thickness
    return blocks


def _through(thickness: float, tip: float, tip_below: bool, tip_above: bool) -> np.ndarray:
    """Vertices through a layer, graded towards each face that has a crack's tip."""
    if tip_below and tip_above:
        half = _graded(thickness / 2, min(tip, thickness / 4))
        return np.concatenate([half - thickness / 2, thickness / 2 - half[-2::-1]])
    distances = _graded(thickness, tip)
    return distances - thickness / 2 if tip_below else thickness / 2 - distances[::-1]
