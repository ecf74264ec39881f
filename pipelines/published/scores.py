"""Predicted over measured strength. No joint is scored on a curve that was fitted to it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...models import lindgren, maddox, nordberg
from ...models.calibration import calibrate
from ...models.registry import PREDICTORS
from .joints import lindgren_joint, nordberg_joint

OWN_CURVES = ("keff", "stress_1mm")


def score_joints() -> tuple[list[dict[str, Any]], dict[str, float]]:
    """A row for each joint, and the range at 10⁶ cycles that all six of Lindgren's give the two fitted curves."""
    results = {name: lindgren_joint(name, stress=1.0) for name in lindgren.TABLE_9}
    per_mpa = {
        key: {name: result._loaded.predictions[key].critical.equivalent_range / 2 for name, result in results.items()}
        for key in OWN_CURVES
    } | {"maddox": maddox.COUPONS}

    def fitted(key: str, without: str | None = None) -> float:
        return calibrate("", [(f, lindgren.TABLE_9[n][1]) for n, f in per_mpa[key].items() if n != without]).range_1e6

    rows = []
    for name, result in [*results.items(), ("SST, read as two welds in line", lindgren_joint("SST", welds=2))]:
        joint, ratios = name[:3], {}
        for key, found in result.predictions.items():
            refit = fitted(key, joint) / PREDICTORS[key].curves["steel"].range_1e6 if key in per_mpa else 1.0
            ratios[key] = found["strength_mpa"] and refit * found["strength_mpa"] / lindgren.TABLE_9[joint][1]
        rows.append({"source": "Lindgren" if name == joint else "not scored", "joint": name} | ratios)
    return rows + list(_nordberg()), {key: fitted(key) for key in OWN_CURVES}


def _nordberg() -> Iterator[dict[str, Any]]:
    for s in nordberg.STRENGTHS:
        if s.type is not None:
            found = nordberg_joint(s, ratio=s.ratio, cycles=s.cycles).predictions
            ratios = {key: p["strength_n"] and 2 * p["strength_n"] / s.load_range for key, p in found.items()}
            yield (
                {"source": "Nordberg", "joint": s.label} | ratios | {"line_load": None}
            )  # its 70 N/mm came from these


def summarise(rows: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for key in PREDICTORS:
        for source in ("Lindgren", "Nordberg", "both"):
            pool = [
                row[key]
                for row in rows
                if row["source"] == source or (source == "both" and row["source"] != "not scored")
            ]
            logs = np.log([ratio for ratio in pool if ratio])
            if len(logs):
                yield {
                    "predictor": key,
                    "source": source,
                    "scored": len(logs),
                    "joints": len(pool),
                    "least": np.exp(logs.min()),
                    "most": np.exp(logs.max()),
                    "within_15_percent": int((np.abs(np.exp(logs) - 1) <= 0.15).sum()),
                    "rms_error_percent": 100 * (np.exp(np.sqrt(np.mean(logs**2))) - 1),
                }
