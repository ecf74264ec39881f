"""The steps of `reproduce`: recompute the published tables."""

from ..report.progress import bar
from . import measurements, strengths
from .identify import searches
from .local_results import local_results
from .reproduction_page import reproduction_page
from .result import Reproduction


def reproduce(*, progress: bool = False) -> Reproduction:
    """Fit the lost dimensions afresh, then solve every published case."""
    parts = (
        strengths.table_11,
        strengths.relative_strengths,
        strengths.size_claims,
        strengths.table_iv,
        measurements.beam_series,
        measurements.triyono,
        measurements.line_loads,
    )
    identified = {}
    rows = []
    with bar(6 + len(parts), "step", progress, bar_format="{n}/{total} |{bar:20}| {elapsed}") as shown:
        for name, search in searches().items():
            identified[name] = search.run()
            shown.update()
        for part in (lambda: local_results(identified), *parts):
            rows += part()
            shown.update()
    return Reproduction(rows=rows, identified=identified, _lay_out=reproduction_page)
