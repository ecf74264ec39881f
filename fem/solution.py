"""Solve a joint for a unit level of each load case."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..meshes.errors import InputError, check_choice
from ..meshes.geometry import Geometry
from ..meshes.layout import lay_out
from ..meshes.mesher import triangulate
from ..meshes.symmetry import Part, reduce
from .cholesky import one_thread
from .rigid_nugget import RigidNuggets
from .shell import ORDER, Shell, discretise, stiffness_parts
from .statics import Body, Displacements, solve_statics
from .welds import WeldResult

if TYPE_CHECKING:
    from .solid_nugget import SolidNuggets

NUGGETS = ("rigid", "solid")
MOST_UNKNOWNS = 2_000_000


@dataclass(frozen=True, eq=False)
class Solution:
    """Every array starts with the load case. `welds` covers the whole joint; the rest, the part that was solved."""

    part: Part
    shell: Shell
    points: np.ndarray
    displacements: Displacements
    grip_motions: np.ndarray  # (case, grip, 6)
    welds: tuple[WeldResult, ...]

    @property
    def nugget(self) -> str:
        return "solid" if self.welds[0].solid else "rigid"

    @property
    def geometry(self) -> Geometry:
        return self.part.geometry


def solve(
    geometry: Geometry,
    refinement: float = 1.0,
    symmetry: bool = True,
    order: int = ORDER,
    stage: Callable[[str], None] = lambda name: None,
    nugget: str = "rigid",
) -> Solution:
    """`refinement` divides every element size. `stage` is told as each of four stages begins."""
    stage("meshing")
    sheets = geometry.joint.sheets
    part = reduce(geometry, symmetry)
    model = _nugget_model(nugget, part, refinement, order)
    layout, panels, seats = lay_out(part, refinement, model.holes)
    mesh = triangulate(layout)
    size = 3 * order**2 * len(mesh.triangles)  # a triangle adds about order²/2 nodes, of six motions each
    if size > MOST_UNKNOWNS:
        raise InputError(f"the mesh has about {size:,} unknowns; allowed: up to {MOST_UNKNOWNS:,}")
    with one_thread():
        stage("assembling")
        shell = discretise(mesh, tuple(sheet.material.poisson for sheet in sheets), order)
        points = shell.points(np.array([panel.origin for panel in panels]))
        modulus, thickness = np.array([(sheet.material.modulus, sheet.thickness) for sheet in sheets]).T
        grips = _grips(part, shell, points)
        bodies, cores = model.join(shell, seats, points)
        loads = np.zeros((len(geometry.joint.cases), len(points), 6))
        stiffness_parts(shell)  # fills the cache, so that this work counts as assembling
        stage("solving")
        moved = solve_statics(shell, points, modulus, thickness, part.restraint(points), loads, grips + bodies, cores)
        stage("recovering stresses")
        welds = model.results(shell, seats, points, moved)
        return Solution(part, shell, points, moved, moved.bodies[:, : len(grips)], welds)


def _nugget_model(nugget: str, part: Part, refinement: float, order: int) -> "RigidNuggets | SolidNuggets":
    if check_choice("nugget", nugget, NUGGETS) == "rigid":
        return RigidNuggets(part, order)
    from .solid_nugget import SolidNuggets, sections

    return SolidNuggets(part, sections(part.geometry, refinement))


def _grips(part: Part, shell: Shell, points: np.ndarray) -> list[Body]:
    bodies = []
    sheets = shell.sheets
    for grip in part.geometry.grips:
        if part.contains(grip.centre):
            nodes = np.flatnonzero(grip.holds(sheets, points))
            fixed = grip.fixed | part.restraint(grip.centre)
            bodies.append(Body(nodes, grip.centre, fixed, grip.loads * part.share(grip.centre)))
    return bodies
