"""A joint's description as tables."""

from ...meshes.joint import Joint
from .page import Table


def _numbers(values: tuple[float, ...]) -> str:
    return ", ".join(f"{value + 0.0:.5g}" for value in values)


def joint_title(joint: Joint) -> str:
    diameters = "/".join(dict.fromkeys(f"{weld.diameter:g}" for weld in joint.welds))
    thicknesses = "/".join(dict.fromkeys(f"{sheet.thickness:g}" for sheet in joint.sheets))
    welds = "1 weld" if len(joint.welds) == 1 else f"{len(joint.welds)} welds"
    return f"{joint.name}: {welds}, d = {diameters} mm, t = {thicknesses} mm"


def joint_tables(joint: Joint) -> list[Table]:
    sheets = [
        (
            sheet.name,
            sheet.thickness,
            sheet.material.family or "other",
            f"{sheet.material.modulus:g}",
            sheet.material.poisson,
            sheet.material.yield_strength,
            f"{sheet.axis} = {sheet.span[0]:g} to {sheet.span[1]:g}",
            " ".join(f"({_numbers(point)})" for point in sheet.profile),
        )
        for sheet in joint.sheets
    ]
    supports = [
        (
            support.name,
            ", ".join(support.sheets),
            f"{support.plane} = {support.position:g}",
            " ".join(support.fixed) or "nothing",
        )
        for support in joint.supports
    ]
    loads = [
        (
            case.name,
            load.support,
            *(_numbers(tuple(v / case.level for v in vector)) for vector in (load.force, load.moment)),
        )
        for case in joint.cases
        for load in case.loads
    ]
    return [
        Table("Sheets", ("name", "t, mm", "material", "E, MPa", "ν", "yield, MPa", "span, mm", "profile, mm"), sheets),
        Table("Supports", ("name", "grips", "in the plane", "holds"), supports),
        Table("Loads, per unit of each case's load", ("case", "on", "force (x, y, z)", "moment (x, y, z)"), loads),
    ]
