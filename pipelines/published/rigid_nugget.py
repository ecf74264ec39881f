"""The error of the rigid nugget, held against the solid one."""

from collections.abc import Iterator

import numpy as np

from ..analysis.summary import case_summary
from .hand_formulas import LOAD, THICKNESSES, ErrorMap, error_map
from .joints import loaded_specimen

DIAMETERS = (3, 5, 8, 12)
# By the map's key: the result, its name, and the specimens that it is mapped on.
QUANTITIES = {
    "rigid_stress": ("radial_1mm_mpa", "stress at 1 mm", ("sts", "std", "cross-tension")),
    "rigid_keff": ("keff_mpa_sqrt_m", "K_eff", ("sts", "std", "cross-tension")),
    "rigid_rotation": ("rotation_deg", "rotation", ("sts", "std")),
}


def rigid_nugget_maps() -> Iterator[ErrorMap]:
    specimens = dict.fromkeys(name for *_, names in QUANTITIES.values() for name in names)
    results = {
        (name, nugget, d, t): case_summary(loaded_specimen(name, load=LOAD, diameter=d, thickness=t, nugget=nugget))
        for name in specimens
        for nugget in ("rigid", "solid")
        for d in DIAMETERS
        for t in THICKNESSES
    }
    for key, (quantity, title, names) in QUANTITIES.items():
        for name in names:
            rigid, solid = (
                np.array([[results[name, nugget, d, t][quantity] for t in THICKNESSES] for d in DIAMETERS])
                for nugget in ("rigid", "solid")
            )
            stands_for = f"the solid nugget's {title}"
            errors = 100 * (rigid / solid - 1)
            yield error_map(key, f"Rigid nugget, {title}", stands_for, name, "diameter", DIAMETERS, errors)
