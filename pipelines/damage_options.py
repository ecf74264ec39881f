"""The options that `life` and `rank_welds` share, checked, and the sum that both take."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..meshes.errors import InputError, check_choice, check_count, check_number
from ..models.counting import RESIDUES
from ..models.curves import MEAN_RULES, MINER_RULES, USUAL_KNEE
from ..models.damage import CRITICAL_DAMAGE, Loading, Ring, Rules, Tally
from ..models.predictor import Predictor
from ..models.residual import relaxed
from ..models.spot import Spot, by_weld
from .inputs import check_survival


@dataclass(frozen=True, eq=False)
class WeldDamage:
    rings: list[Ring]  # every check of the weld
    worst: Ring
    tally: Tally  # of the worst


@dataclass(frozen=True)
class DamageOptions:
    survival: float = 0.5
    miner: str | None = None
    damage_sum: float = CRITICAL_DAMAGE
    mean_stress: str = "linear"
    sensitivity: float | None = None
    ultimate: float | None = None
    residual: float = 0.0
    relax: bool = False
    salt_water: bool = False
    residue: str = "half"
    angles: int | None = None

    def __post_init__(self) -> None:
        check_survival(self.survival)
        check_number("damage_sum", self.damage_sum, 0.01, 10)
        check_number("residual", self.residual, -2000, 2000, "MPa")
        check_choice("mean_stress", self.mean_stress, MEAN_RULES)
        check_choice("residue", self.residue, RESIDUES)
        if self.angles is not None:
            check_count("angles", self.angles, 4, 360)
        if self.miner is not None:
            check_choice("miner", self.miner, MINER_RULES)
        if self.sensitivity is not None:
            check_number("sensitivity", self.sensitivity, 0, 1)
        if self.mean_stress == "goodman" or self.ultimate is not None:
            check_number("ultimate, which Goodman's rule needs,", self.ultimate, 10, 5000, "MPa")
        if self.ultimate is not None and self.mean_stress != "goodman":
            raise InputError("ultimate is used only by mean_stress goodman")
        if self.residual and self.mean_stress == "none":
            raise InputError("residual acts as a mean stress, so it needs a mean_stress rule other than none")

    def rules(self, predictor: Predictor) -> Rules:
        if predictor.unit != "MPa" and (self.residual or self.mean_stress == "goodman"):
            raise InputError(f"residual and Goodman's rule need a predictor in MPa, such as lbf, not {predictor.name}")
        shared = self.survival, self.miner, self.mean_stress, self.sensitivity, self.ultimate, self.residual
        return Rules(*shared, self.salt_water, self.residue, None if self.angles is None else int(self.angles))

    def welds(
        self, predictor: Predictor, spots: Sequence[Spot], loading: Loading, tick: Callable[[], Any] = lambda: None
    ) -> list[WeldDamage]:
        rules, welds = self.rules(predictor), []
        for weld in by_weld(spots).values():
            damage = _weld_damage(predictor, weld, loading, rules)
            if self.relax and self.residual and damage.worst.damage:
                # What is left of the residual stress at the end of life. It changes so slowly that one pass will do.
                cycles = min(damage.tally.count * self.repeats(damage.worst.damage), 1e12)
                damage = _weld_damage(predictor, weld, loading, replace(rules, residual=relaxed(self.residual, cycles)))
            welds.append(damage)
            tick()
        return welds

    def repeats(self, damage: float) -> float:
        return self.damage_sum / damage if damage > 0 else math.inf

    def critical(self, weld: WeldDamage) -> dict[str, Any]:
        ring, tally = weld.worst, weld.tally
        return {
            "weld": ring.spot.weld,
            "sheet": ring.spot.sheet,
            "place": ring.place,
            "angle_deg": ring.angle,
            "damage": ring.damage,
            "repeats": self.repeats(ring.damage),
            "cycles_counted": tally.count,
            "typical_cycles": tally.typical_life,
            "extrapolated": not tally.curve.covers(tally.typical_life),
        }

    def assumptions(self, predictor: Predictor, ring: Ring, counted: bool) -> list[str]:
        curve = predictor.checks(ring.spot)[ring.place].curves[ring.spot.family]
        kneed = math.isfinite(curve.knee)
        miner = self.miner or ("haibach" if kneed else "elementary")
        knee = (
            ""
            if miner == "elementary"
            else f", with the knee at {curve.knee if kneed else USUAL_KNEE:.0e} cycles" + " (assumed)" * (not kneed)
        )
        c = curve.sensitivity if self.sensitivity is None else self.sensitivity
        residue = {
            "half": "what is left unclosed counts as half cycles",
            "repeat": "what is left unclosed is closed by the next repeat",
        }
        return [
            f"Curve: {curve.name}, at {100 * self.survival:g} % survival"
            + ", times 0.6 for salt water" * self.salt_water
            + ".",
            f"Miner's rule, {miner}{knee}; failure at a damage sum of {self.damage_sum:g}.",
            f"Mean stress: {self.mean_stress}" + f", sensitivity {c:g}" * (self.mean_stress in ("linear", "fkm")) + ".",
            *[
                f"Residual stress beyond that of the curve's own tests: {self.residual:g} MPa"
                + ", relaxing" * self.relax
                + "."
            ]
            * bool(self.residual),
            *[f"Rainflow counting to ASTM E1049; {residue[self.residue]}."] * counted,
        ]


def _weld_damage(predictor: Predictor, weld: Sequence[Spot], loading: Loading, rules: Rules) -> WeldDamage:
    rings = loading.rings(predictor, weld, rules)
    worst = max(rings, key=lambda ring: ring.damage)
    return WeldDamage(rings, worst, loading.tally(predictor, worst, rules))
