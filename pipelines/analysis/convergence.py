"""How far the results have settled as the mesh is refined."""

from dataclasses import dataclass

from ..files.records import Record, optional

SETTLED = 0.001  # change between two meshes
SMALL_STRESS = 0.1  # share of the larger stress at 1 mm, against which a smaller one is measured
SMALL_ROTATION = 1e-5  # degrees per MPa, likewise
SMALL_INTENSITY = 1e-3  # √m, likewise


@dataclass(eq=False, repr=False, kw_only=True)
class MeshResults(Record):
    dofs: int
    sx_1mm_mpa: float
    radial_1mm_mpa: float
    rotation_deg: float
    keff_mpa_sqrt_m: float


@dataclass(eq=False, repr=False, kw_only=True)
class Convergence(Record):
    """An error is the last change, which bounds it as long as each step at least halves it. It takes two meshes."""

    meshes: list[MeshResults]
    settled: bool
    sx_1mm_error_percent: float = optional()
    radial_1mm_error_percent: float = optional()
    rotation_error_percent: float = optional()
    keff_error_percent: float = optional()  # reported, and not waited for


def convergence(meshes: list[MeshResults]) -> Convergence:
    """A value too small to matter, such as a symmetric stack's rotation, is measured against a floor."""
    if len(meshes) < 2:
        return Convergence(meshes=meshes, settled=False)
    coarse, fine = meshes[-2:]
    stress = max(abs(fine.sx_1mm_mpa), abs(fine.radial_1mm_mpa), 1e-300)
    sx = _change(coarse.sx_1mm_mpa, fine.sx_1mm_mpa, SMALL_STRESS * stress)
    radial = _change(coarse.radial_1mm_mpa, fine.radial_1mm_mpa, SMALL_STRESS * stress)
    rotation = _change(coarse.rotation_deg, fine.rotation_deg, SMALL_ROTATION * stress)
    return Convergence(
        meshes=meshes,
        settled=max(sx, radial, rotation) < SETTLED,
        sx_1mm_error_percent=100 * sx,
        radial_1mm_error_percent=100 * radial,
        rotation_error_percent=100 * rotation,
        keff_error_percent=100 * _change(coarse.keff_mpa_sqrt_m, fine.keff_mpa_sqrt_m, SMALL_INTENSITY * stress),
    )


def _change(coarse: float, fine: float, floor: float) -> float:
    return abs(fine - coarse) / max(abs(fine), floor)
