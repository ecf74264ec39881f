"""How far the rows of random studies over thickness or diameter are from `analyse`. Takes about three minutes."""

import numpy as np
from spotweld.meshes.catalogue import SPECIMENS
from spotweld.pipelines import analyse, study

STUDIES = "thickness", "thickness2", "diameter"  # two of each, for each specimen
SIZES = 36
CHECKED = 4  # rows of each study
NOTHING = 1e-4  # a smaller figure, in any of a row's units, is round-off
TEXTS = ("recommended", "critical_weld", "critical_place")


def differences(row, exact):
    """As shares of `exact`, by column."""
    figures = exact.to_dict()
    for name, prediction in exact.predictions.items():
        figures |= {f"{name}_{key}": value for key, value in prediction.items()}
    for key, value in row.items():
        expected = figures.get(key)
        if key in TEXTS or (key in figures and None in (value, expected)):
            yield key, float(value != expected)
        elif isinstance(expected, float) and max(abs(value), abs(expected)) > NOTHING:
            yield key, abs(value - expected) / max(abs(value), abs(expected))


def worst_of_a_study(name, varied, rng):
    values = np.linspace(rng.uniform(0.5, 1.2), rng.uniform(1.5, 3.5), SIZES).tolist()
    fixed = {"diameter": rng.uniform(3, 8), "load": rng.uniform(200, 2000), "ratio": float(rng.choice([0, -1, 0.3]))}
    if varied == "diameter":
        values = (fixed.pop("diameter") + np.linspace(0, rng.uniform(1, 3), SIZES)).tolist()
    if varied != "thickness":
        fixed["thickness"] = rng.uniform(0.7, 2.5)
    rows = study(name, **fixed, **{varied: values})
    for k in rng.choice(SIZES, CHECKED, replace=False):
        if rows[k]["status"] == "ok":
            exact = analyse(name, **fixed, **{varied: values[k]})
            yield max(differences(rows[k], exact), key=lambda pair: pair[1])


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    for name in SPECIMENS:
        found = [each for varied in 2 * STUDIES for each in worst_of_a_study(name, varied, rng)]
        key, share = max(found, key=lambda pair: pair[1])
        print(f"{name}: {len(found)} rows, within {share:.1e}, in {key}", flush=True)
