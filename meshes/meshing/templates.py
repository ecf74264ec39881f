"""The sizes at which meshes are made. A joint of other sizes gets its template's mesh, with some nodes moved to fit."""

import math


def template_thickness(thickness: float) -> float:
    """Of a folded profile: the next power of two below."""
    return max(2.0 ** math.floor(math.log2(thickness)), min(thickness, 0.25))


def template_diameter(diameter: float) -> float:
    """Of a rigid nugget: the nearest whole millimetre."""
    return float(math.floor(diameter + 0.5))


def template_hole(radius: float) -> float:
    """Of the hole that a solid nugget fills: the nearest power of ∛2."""
    return 2.0 ** (round(3 * math.log2(radius)) / 3)
