"""The way in: from a placed joint to its solution."""

from ..meshes.geometry.building import Geometry
from ..meshes.geometry.symmetry import reduce
from .reuse.drawing import Stage, draw
from .shell.nodes import ORDER
from .solution.solving import Solution


def solve(
    geometry: Geometry,
    refinement: float = 1.0,
    symmetry: bool = True,
    order: int = ORDER,
    stage: Stage = lambda name: None,
    nugget: str = "rigid",
) -> Solution:
    """For a unit level of each load case. `refinement` divides every element size."""
    stage("meshing")
    return draw(reduce(geometry, symmetry), refinement, order, nugget).solve(stage)
