"""One published figure beside ours."""

from dataclasses import dataclass

from ..files.records import Record

PREDICTED, FITTED, FROM_PAPER = "predicted", "fitted", "published-input"


@dataclass(eq=False, repr=False, kw_only=True)
class Row(Record):
    table: str
    item: str
    quantity: str  # which ends in its unit
    published: float | None
    computed: float | None
    ratio: float | None  # computed over published
    basis: str
    default: float | None  # on the catalogue's ordinary geometry, where `computed` is for an identified one
    # Of Tables 8 and 10: whether the published figure belongs to its mesh, and the range that coarse solids give.
    of_the_mesh: bool = False
    solids_least: float | None = None
    solids_most: float | None = None
    solid_nugget: float | None = None  # `computed` again, with a solid nugget in place of the rigid one


def row(
    table: str,
    item: str,
    quantity: str,
    published: float | None,
    computed: float | None,
    basis: str,
    default: float | None = None,
) -> Row:
    return Row(
        table=table,
        item=item,
        quantity=quantity,
        published=None if published is None else float(published),
        computed=computed,
        ratio=computed / published if published and computed is not None else None,
        basis=basis,
        default=default,
    )
