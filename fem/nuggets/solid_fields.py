"""Stresses, stress intensity and rotation in a solid nugget, from the motions of its sheets at its outer radius.

A state holds those motions as complex amplitudes, (case, harmonic, motion). A quantity that goes as cos nθ is
Re(c·e^{inθ}), and one that goes as sin nθ is Re(−i·c·e^{inθ}). For n = 0 both are c.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...meshes.caches import kept
from ...meshes.geometry.seats import READING
from .revolved import Revolved
from .section import Block

# Where the crack is looked at, in sizes of the tip's element: far enough out to be resolved. Both values are carried
# to the tip along a straight line.
NEAR_THE_TIP = np.array([12.0, 36.0])
_TO_THE_TIP = np.array([1.5, -0.5])
_RADIAL, _HOOP, _SHEAR = 0, 1, 4  # among the six stresses
_PLANE = [_RADIAL, _HOOP, _SHEAR]


@dataclass(frozen=True, eq=False)
class Readings:
    """Per unit motion, as (harmonic, motion, ...). Of the last axis' three components, the third goes as sin nθ."""

    membrane: np.ndarray  # (..., sheet, circle, [rr, θθ, rθ]), on the rim and the 1 mm circle
    bending: np.ndarray
    intensity: np.ndarray | None  # (..., interface, mode), in MPa√m. A gap has no crack's tip, and so no value
    rim_deflection: np.ndarray  # (..., sheet): w at the rim, on the mid-plane


def at_angles(amplitudes: np.ndarray, state: np.ndarray, angles: np.ndarray, sines: list[int]) -> np.ndarray:
    """(case, ..., angle, component), from `amplitudes` (harmonic, motion, ..., component). `sines` go as sin nθ."""
    harmonics = np.einsum("cnm,nm...->cn...", state, amplitudes)
    harmonics[:, 1:, ..., sines] *= -1j
    waves = np.exp(1j * np.outer(np.arange(state.shape[1]), np.radians(angles)))
    return np.real(np.einsum("cn...k,na->c...ak", harmonics, waves))


@kept(32)
def readings(solid: Revolved) -> Readings:
    rim = np.array([solid.section.nugget])
    circles = [(_linearised(solid, block), _as_resultants(solid, block)) for block in solid.sheets]
    membrane, bending = np.moveaxis(np.array(circles), (2, 0, 1), (0, 3, 4))
    has_gap = len(solid.blocks) > len(solid.sheets)
    cracks = [] if has_gap else [_intensity(solid, *pair) for pair in pairwise(solid.sheets)]
    deflections = [solid.displacements(block, rim, np.zeros(1))[:, :, 0, 0, 2] for block in solid.sheets]
    return Readings(membrane, bending, np.stack(cracks, axis=2) if cracks else None, np.stack(deflections, axis=2))


def stresses(solid: Revolved, block: Block, r: np.ndarray, z: np.ndarray) -> np.ndarray:
    """(harmonic, motion, r, z, [rr, θθ, zz, rz, rθ, θz])."""
    return solid.strains(block, r, z) @ block.layer.elasticity


def radial_stress(
    solid: Revolved, block: Block, state: np.ndarray, r: np.ndarray, z: np.ndarray, angles: np.ndarray
) -> np.ndarray:
    """(angle, r, z) for the `state` of one load case."""
    radial = stresses(solid, block, r, z)[..., [_RADIAL]]
    return np.moveaxis(at_angles(radial, state[None], angles, [])[0, ..., 0], -1, 0)


def plane_stress_at(
    solid: Revolved, block: Block, state: np.ndarray, r: float, z: float, angles: np.ndarray
) -> np.ndarray:
    """(angle, [rr, θθ, rθ]) on one circle, for the `state` of one load case."""
    in_plane = stresses(solid, block, np.array([r]), np.array([z]))[:, :, 0, 0][..., _PLANE]
    return at_angles(in_plane, state[None], angles, [2])[0]


def _behind_the_tip(solid: Revolved) -> np.ndarray:
    return NEAR_THE_TIP * solid.section.tip


def _linearised(solid: Revolved, block: Block) -> tuple[np.ndarray, np.ndarray]:
    """N and M at the rim. The stress is singular there, but its integrals through the thickness are not."""
    z, weights = block.axial.quadrature
    near = stresses(solid, block, solid.section.nugget + _behind_the_tip(solid), z)[..., _PLANE]
    at_rim = np.einsum("nmrzk,r->nmkz", near, _TO_THE_TIP)
    return at_rim @ weights, at_rim @ (z * weights)


def _as_resultants(solid: Revolved, block: Block) -> tuple[np.ndarray, np.ndarray]:
    """The N and M that would give the two faces' own stresses, 1 mm from the rim.

    A face is free, so its stress follows from the strains in its plane, which are the more exact.
    """
    layer, t = block.layer, block.layer.thickness
    strains = solid.strains(block, np.array([solid.section.nugget + READING]), np.array([-t / 2, t / 2]))
    nu = layer.poisson
    plane_stress = layer.modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    bottom, top = np.moveaxis(strains[:, :, 0][..., _PLANE] @ plane_stress, 2, 0)
    return (top + bottom) * t / 2, (top - bottom) * t**2 / 12


def _intensity(solid: Revolved, lower: Block, upper: Block) -> np.ndarray:
    """From the jump across the crack's faces at a distance ρ behind its tip:

        Δw, −Δu_r = (K_I, K_II) · 4·(1/E₁′ + 1/E₂′) · √(ρ/2π)        Δu_θ = K_III · 2·(1/G₁ + 1/G₂) · √(ρ/2π)

    with E′ = E/(1 − ν²). Between unlike materials, the slight oscillation of the two in-plane modes is left out.
    """
    behind = _behind_the_tip(solid)
    r = solid.section.nugget + behind
    above = solid.displacements(upper, r, np.array([-upper.layer.thickness / 2]))
    below = solid.displacements(lower, r, np.array([lower.layer.thickness / 2]))
    jumps = (above - below)[:, :, :, 0][..., [2, 0, 1]] * (1, -1, 1)  # with the signs of `intensity`
    layers = lower.layer, upper.layer
    in_plane = 4 * sum((1 - layer.poisson**2) / layer.modulus for layer in layers)
    tearing = 2 * sum(2 * (1 + layer.poisson) / layer.modulus for layer in layers)
    per_jump = _TO_THE_TIP / np.sqrt(behind / (2 * math.pi))
    return np.einsum("nmrk,r->nmk", jumps, per_jump) / (in_plane, in_plane, tearing) / math.sqrt(1000)
