"""One mesh for a folded profile at many thicknesses.

A profile that is drawn on a face has flats whose mid-planes grow or shrink with its thickness. Its mesh is made for the
next power of two below that thickness, and stretched across each flat to fit. Neighbouring thicknesses then share their
connections, and with them all that the solver prepares from those.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...meshes.caches import kept
from ...meshes.errors import InputError
from ...meshes.geometry.building import build
from ...meshes.geometry.panels import TOLERANCE
from ...meshes.geometry.symmetry import Mirror, Part, beyond
from ...meshes.joint.loads import Load, LoadCase
from ...meshes.joint.parts import Joint
from ...meshes.joint.sheets import Sheet
from ...meshes.meshing.layout import Cell, Layout, lay_out
from ...meshes.meshing.mesher import triangulate
from ...meshes.meshing.templates import template_thickness
from ...meshes.meshing.triangulation import Triangulation

MOST_STRETCH = 1.25  # of the strip between a flat's edge and its welds' rings, either way

Knots = tuple[list[float], list[float]]  # places across a flat, before and after


def template_layout(part: Part, layout: Layout) -> Layout | None:
    """The layout whose mesh can be stretched to `layout`, if that is another one."""
    joint = part.geometry.joint
    is_plain = not joint.has_distributed_loads and not any(
        sheet.flats or sheet.holes or sheet.cutouts or not sheet.is_sharply_drawn for sheet in joint.sheets
    )
    if not is_plain or not any(len(sheet.profile) > 2 and sheet.side != "centre" for sheet in joint.sheets):
        return None
    sheets = tuple(map(_thinned, joint.sheets))
    if sheets == joint.sheets:
        return None
    thinner = replace(joint, sheets=sheets, cases=tuple(map(_at_unit_level, joint.cases)))
    template = _layout(thinner, part.mirrors, layout.refinement)
    return template if template and _knots(template, layout) else None


def _thinned(sheet: Sheet) -> Sheet:
    if sheet.side == "centre":
        return sheet
    return replace(sheet, thickness=template_thickness(sheet.thickness))


def _at_unit_level(case: LoadCase) -> LoadCase:
    """So that a load which grows with the thickness does not make it another joint."""
    loads = [Load(each.support, *np.round(np.divide([each.force, each.moment], case.level), 9)) for each in case.loads]
    return LoadCase(case.name, tuple(loads))


@kept(4)
def _layout(joint: Joint, mirrors: tuple[Mirror, ...], refinement: float) -> Layout | None:
    try:
        return lay_out(beyond(build(joint), mirrors), refinement)[0]
    except InputError:  # such as sheets that are drawn on their mid-planes, and part as they get thinner
        return None


def _knots(template: Layout, layout: Layout) -> list[Knots] | None:
    """For each cell. The band that holds the welds' rings is only shifted, in all the cells of a flat alike."""
    pairs = list(zip(template.cells, layout.cells))
    if len(template.cells) != len(layout.cells) or not all(_is_alike(old, new) for old, new in pairs):
        return None
    flats = [_flat(cell) for cell in template.cells]
    rings = defaultdict(list)  # by flat: the least and the greatest p of each set of rings, and its shift
    for flat, (old, new) in zip(flats, pairs):
        for before, after in zip(old.patches, new.patches):
            middle, radius = before.centre.imag, before.radii[-1]
            rings[flat].append((middle - radius, middle + radius, after.centre.imag - middle))
    knots = []
    for flat, (old, new) in zip(flats, pairs):
        before, after = [0.0, _corner(old).imag], [0.0, _corner(new).imag]
        if flat in rings:
            lows, highs, shifts = zip(*rings[flat])
            if max(shifts) - min(shifts) > TOLERANCE:
                return None
            # Rings on a mirror reach past the cell's edge, which then moves with them.
            band = [edge for edge in (min(lows), max(highs)) if 0 < edge < before[1]]
            before[1:1], after[1:1] = band, [edge + shifts[0] for edge in band]
        stretches = np.diff(after) / np.diff(before)
        if stretches.max() > MOST_STRETCH or stretches.min() < 1 / MOST_STRETCH:
            return None
        knots.append((before, after))
    return knots


def _corner(cell: Cell) -> complex:
    """The one opposite its origin."""
    return cell.loops[0][2]


def _flat(cell: Cell) -> tuple:
    """What the cells have in common that lie end to end along a profile's axis."""
    across = np.reshape(cell.frame, (3, 3))[1:] @ cell.origin
    return cell.sheet, cell.frame, *(across.round(6) + 0.0).tolist()


def _is_alike(old: Cell, new: Cell) -> bool:
    """Whether they are the same rectangle but for its width, with the same welds and as many elements round them."""
    return (
        (old.sheet, old.vertices, old.frame) == (new.sheet, new.vertices, new.frame)
        and len(old.loops[0]) == 4
        and abs(_corner(old).real - _corner(new).real) < TOLERANCE
        and len(old.patches) == len(new.patches)
        and all(
            abs(a.centre.real - b.centre.real) < TOLERANCE and (a.radii[0], a.sectors) == (b.radii[0], b.sectors)
            for a, b in zip(old.patches, new.patches)
        )
    )


def stretched(template: Layout, layout: Layout) -> Triangulation:
    mesh = triangulate(template)
    knots = _knots(template, layout)
    assert knots is not None
    corners = mesh.corners.copy()
    for facet, (before, after) in enumerate(knots):
        own = mesh.facets == facet
        corners[own, :, 1] = np.interp(corners[own, :, 1], before, after)
    rings = [
        replace(each, centre=np.array([each.centre[0], np.interp(each.centre[1], *knots[each.facet])]))
        for each in mesh.rings
    ]
    origins = np.array([cell.origin for cell in layout.cells])
    return replace(mesh, corners=corners, rings=tuple(rings), origins=origins, template=mesh.template or mesh)
