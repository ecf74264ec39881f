"""The steps of `reproduce`: recompute the published tables."""

from ..report.progress import bar
from ..report.run import Run
from . import identify, measurements, strengths
from .local_results import local_results
from .reproduction_page import reproduction_page
from .result import Reproduction

BEAM = identify.BeamForm("box", welds=3)  # the simplest of those that fit best, by `benchmarks/beam_forms.py`
OTHER_TABLES = (
    strengths.table_11,
    strengths.relative_strengths,
    strengths.size_claims,
    strengths.table_iv,
    strengths.non_load_carrying,
    measurements.beam_series,
    measurements.residual_stress,
    measurements.line_loads,
)


def reproduce(*, progress: bool = False) -> Reproduction:
    """Fit the gauge radius and the beam afresh, then solve every published case."""
    run = Run.of(reproduce, locals())
    with bar(2 + len(OTHER_TABLES), "step", progress, bar_format="{n}/{total} |{bar:20}| {elapsed}") as shown:
        radius = identify.gauge_radius()
        identified = identify.coupons(radius) | {"LCB": BEAM.identify(radius)}
        shown.update()
        rows = local_results(identified, radius)
        shown.update()
        for table in OTHER_TABLES:
            rows += table()
            shown.update()
    return Reproduction(rows=rows, identified=identified, gauge_radius_mm=radius, _lay_out=reproduction_page, _run=run)
