"""A joint that is laid out and ready to be meshed, on a mesh that its neighbouring sizes can share."""

from collections.abc import Callable
from dataclasses import dataclass

from ...meshes.geometry.seats import Seat
from ...meshes.geometry.symmetry import Part
from ...meshes.meshing.layout import Layout, lay_out
from ...meshes.meshing.mesher import expected_triangles, triangulate
from ..nuggets.interface import Nuggets, nuggets_of
from ..shell.nodes import ORDER, Shell, discretise
from ..solution.memory import check_size
from ..solution.solving import Solution, solve_shell
from .stretching import stretched, template_layout

Stage = Callable[[str], None]  # is told the name of each stage as it begins


@dataclass(frozen=True, eq=False)
class Drawing:
    nuggets: Nuggets
    layout: Layout
    template: Layout | None  # whose mesh is stretched to `layout`
    seats: list[Seat]  # behind each weld's patch in the layout
    order: int

    @property
    def part(self) -> Part:
        return self.nuggets.part

    def shares_mesh(self, other: "Drawing") -> bool:
        """Whether both have the same nodes and elements, however stretched, and the same mirrors."""
        ours, theirs = ([(m.axis, m.parity) for m in each.part.mirrors] for each in (self, other))
        return ours == theirs and self.meshed == other.meshed

    @property
    def meshed(self) -> Layout:
        """The layout that Gmsh is given."""
        return (self.template or self.layout).template

    def shell(self, stage: Stage = lambda name: None) -> Shell:
        mesh = stretched(self.template, self.layout) if self.template else triangulate(self.layout)
        stage("assembling")
        return discretise(mesh, tuple(sheet.material.poisson for sheet in self.part.geometry.joint.sheets), self.order)

    def solve(self, stage: Stage = lambda name: None) -> Solution:
        return solve_shell(self.shell(stage), self.nuggets, self.seats, stage)


def draw(part: Part, refinement: float = 1.0, order: int = ORDER, nugget: str = "rigid") -> Drawing:
    """A joint that is too large is refused here, before any meshing."""
    nuggets = nuggets_of(nugget, part, refinement, order)
    layout, seats = lay_out(part, refinement, nuggets.holes)
    template = None if nuggets.holes else template_layout(part, layout)
    triangles = expected_triangles(template or layout)
    unknowns = 3 * order**2 * triangles  # a triangle adds about order²/2 nodes, of six motions each
    check_size(
        unknowns,
        has_solids=bool(nuggets.holes),
        is_curved=part.geometry.is_curved,
        has_mirrors=bool(part.mirrors),
        is_refined=refinement > 1,
    )
    return Drawing(nuggets, layout, template, seats, order)
