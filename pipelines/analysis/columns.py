"""What a row's columns mean. This needs no solver, so the process that gathers a study's rows loads none."""

from ...models.predictors.registry import TITLES
from ..files.writing import LOAD_KEYS, UNIT_KEYS

STRENGTHS = {f"strength_{key}": unit for unit, key in LOAD_KEYS.items()}  # the columns, with their units
_UNITS = {key: unit for keys in (UNIT_KEYS, LOAD_KEYS) for unit, key in keys.items()}
_UNITS |= {"deg": "deg", "mm": "mm", "cycles": "cycles"}
_WORDS = {
    "radial_1mm": "radial stress at 1 mm",
    "sx_1mm": "σx at 1 mm",
    "sx_max": "σx at its peak",
    "tau_max": "largest shear stress",
    "rotation": "nugget rotation",
    "keff": "K_eff",
    "shear": "shear force",
    "axial": "axial force",
    "bending": "bending moment",
    "torsion": "torque",
    "cycles": "life",
}


def is_resistance(column: str) -> bool:
    """Whether it is a life or a strength, and not what a load does to the joint."""
    return column.endswith("cycles") or "strength" in column


def column_title(column: str) -> str:
    """In words, with its unit."""
    ending = max((key for key in _UNITS if f"_{column}".endswith(f"_{key}")), key=len, default="")
    name = column if ending in ("", "cycles") else column.removesuffix(f"_{ending}")
    predictor, _, figure = name.rpartition("_")
    if predictor in TITLES:
        words = f"{TITLES[predictor]}: {_WORDS.get(figure, figure)}"
    else:
        words = _WORDS.get(name, name.replace("_", " "))
    return f"{words}, {_UNITS[ending]}" if ending else words
