"""Fit each buildable form of Lindgren's beam to Table 8's d = 4.2 row and the stated weld force. Takes four minutes.

`reproduce` uses the simplest of those that fit best. The other rows of the table play no part in that choice.
"""

from itertools import product

import numpy as np
from spotweld.pipelines.published import readings
from spotweld.pipelines.published.identify import FITTED_DIAMETER, TARGETS, BeamForm, gauge_radius
from spotweld.pipelines.published.joints import loaded_specimen

radius = gauge_radius()
print(f"gauge radius {radius} mm; computed over published: {', '.join(TARGETS)}")
for section, has_insert, welds in product(("box", "hat"), (False, True), (2, 3, 4)):
    identified = BeamForm(section, welds, has_insert).identify(radius)
    beam = loaded_specimen("lcb", diameter=FITTED_DIAMETER, load=readings.BEAM_LOAD, **identified.dimensions)
    reading = readings.cell_values(beam, radius)
    ratios = np.array([getattr(reading, quantity) / target for quantity, target in TARGETS.items()])
    welds_results = readings.every_weld(beam, radius)
    stress_share = reading.weld.sx_1mm_mpa / max(weld.sx_1mm_mpa for weld in welds_results)
    force_share = reading.shear_n / max(weld.shear_n for weld in welds_results)
    print(
        f"{section}{', insert' if has_insert else ''}, {welds} welds: {ratios.round(3)}, "
        f"rms {np.sqrt(np.mean(np.log(ratios) ** 2)):.3f}; the paper's weld has {stress_share:.2f} of the largest "
        f"stress and {force_share:.2f} of the largest force; {identified.unknowns}",
        flush=True,
    )
