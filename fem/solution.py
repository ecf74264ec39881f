"""Solve a joint for a unit level of each load case."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..meshes.errors import InputError, TooLargeError, check_choice
from ..meshes.geometry import Geometry
from ..meshes.layout import Layout, lay_out
from ..meshes.mesher import expected_triangles, triangulate
from ..meshes.nuggets import Seat
from ..meshes.stretching import stretched, template_layout
from ..meshes.symmetry import Part, reduce
from . import memory
from .assembly import stiffness_parts, whole
from .cholesky import one_thread
from .rigid_nugget import RigidNuggets
from .rings import circles
from .shell import ORDER, Shell, discretise
from .statics import Body, Displacements, forget_systems, solve_statics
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
    seats: list[Seat]  # behind each of the mesh's sets of rings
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


@dataclass(frozen=True, eq=False)
class Model:
    """A joint that is laid out, and ready to be meshed."""

    nuggets: "RigidNuggets | SolidNuggets"
    layout: Layout
    template: Layout | None  # whose mesh is stretched to `layout`
    seats: list[Seat]  # behind each weld's patch in the layout
    order: int

    @property
    def part(self) -> Part:
        return self.nuggets.part

    def shares_mesh(self, other: "Model") -> bool:
        """Whether both have the same nodes and elements, however stretched, and the same mirrors."""
        ours, theirs = ([(m.axis, m.parity) for m in model.part.mirrors] for model in (self, other))
        return ours == theirs and (self.template or self.layout) == (other.template or other.layout)

    def shell(self, stage: Callable[[str], None] = lambda name: None) -> Shell:
        mesh = stretched(self.template, self.layout) if self.template else triangulate(self.layout)
        stage("assembling")
        return discretise(mesh, tuple(sheet.material.poisson for sheet in self.part.geometry.joint.sheets), self.order)

    def points(self, shell: Shell) -> np.ndarray:
        return shell.points(np.array([panel.origin for panel in self.part.panels]))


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
    return solve_model(draw(geometry, refinement, symmetry, order, nugget), stage)


def draw(
    geometry: Geometry, refinement: float = 1.0, symmetry: bool = True, order: int = ORDER, nugget: str = "rigid"
) -> Model:
    """A joint that is too large is refused here, before any meshing."""
    part = reduce(geometry, symmetry)
    nuggets = _nugget_model(nugget, part, refinement, order)
    layout, seats = lay_out(part, refinement, nuggets.holes)
    template = None if nuggets.holes else template_layout(part, layout)
    _check_size(part, expected_triangles(template or layout), order, refinement, bool(nuggets.holes))
    return Model(nuggets, layout, template, seats, order)


def solve_model(model: Model, stage: Callable[[str], None] = lambda name: None) -> Solution:
    part, seats = model.part, model.seats
    joint = part.geometry.joint
    shell = model.shell(stage)
    with one_thread():
        points = model.points(shell)
        modulus, thickness = np.array([(sheet.material.modulus, sheet.thickness) for sheet in joint.sheets]).T
        grips = _grips(part, shell, points)
        bodies, cores = model.nuggets.join(shell, seats, points)
        loads = np.zeros((len(joint.cases), len(points), 6))
        stiffness_parts(shell)  # fills the cache, so that this work counts as assembling
        stage("solving")
        moved = solve_statics(shell, points, modulus, thickness, part.restraint(points), loads, grips + bodies, cores)
        stage("recovering stresses")
        welds = model.nuggets.results(shell, seats, points, moved)
        return Solution(part, shell, seats, points, moved, moved.bodies[:, : len(grips)], welds)


def _check_size(part: Part, triangles: int, order: int, refinement: float, has_solids: bool) -> None:
    unknowns = 3 * order**2 * triangles  # a triangle adds about order²/2 nodes, of six motions each
    needed = memory.needed(unknowns, has_solids)
    if needed < memory.WORTH_ASKING:
        return
    size = f"the mesh would have about {float(f'{unknowns:.2g}'):,.0f} unknowns"
    advice = ["model fewer welds, or a shorter length round those that matter"]
    if not part.mirrors:
        advice.append("give a symmetric joint one symmetric or antisymmetric load case, which halves it")
    if refinement > 1:
        advice.insert(0, "refine less")
    if unknowns > MOST_UNKNOWNS:
        raise InputError(f"{size}; allowed: up to {MOST_UNKNOWNS:,}. To make it smaller, {'; or '.join(advice)}")
    if needed > memory.available():
        # The matrices of earlier solutions may be in the way.
        for cached in (discretise, whole, stiffness_parts, circles):
            cached.cache_clear()
        forget_systems()
    if needed > (free := memory.available()):
        raise TooLargeError(
            f"{size}, and need about {needed / memory.GIGABYTE:.1f} GB of memory, but {free / memory.GIGABYTE:.1f} GB "
            f"is free. Give it more memory, or a study fewer jobs; or {'; or '.join(advice)}"
        )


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
