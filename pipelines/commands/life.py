import argparse
import inspect
from typing import Any

from ...meshes.errors import InputError
from . import options

EXAMPLE = """spotweld life sts --history examples/history.csv --out runs/life
  spotweld life --forces examples/forces.csv --history examples/channels.csv"""


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_joint(parser, default=None)
    group = parser.add_argument_group("load", "One of --history, --spectrum, --rms and --psd.")
    group.add_argument("--history", metavar="FILE", help="load in N against time; a column for each load case")
    group.add_argument(
        "--column",
        action="append",
        metavar="COLUMN",
        help="of the load or density, by name or number; or ROLE=COLUMN, for each load case or other column",
    )
    group.add_argument(
        "--spectrum", metavar="FILE", help="blocks of amplitude and mean, or maximum and minimum, and count"
    )
    group.add_argument("--rms", type=float, metavar="N", help="narrow-band random load")
    group.add_argument("--frequency", type=float, metavar="HZ", help="of --rms, for a life in seconds")
    group.add_argument("--psd", metavar="FILE", help="frequency in Hz, and one-sided density in N^2/Hz")
    group.add_argument("--method", metavar="NAME", help="for --psd: dirlik or narrow-band (dirlik)")
    group.add_argument("--mean", type=float, metavar="N", help="of a random load (0)")
    group.add_argument("--forces", metavar="FILE", help="weld forces from your own model, in place of SPECIMEN")
    group = parser.add_argument_group("damage")
    options.add_question(group)
    group.add_argument("--miner", metavar="NAME", help="original, elementary or haibach (the curve as it is)")
    group.add_argument(
        "--damage-sum", type=float, metavar="D", help="at failure (0.5, as Lindgren's spectrum tests found)"
    )
    group.add_argument("--mean-stress", metavar="NAME", help="linear, fkm, goodman or none (linear)")
    group.add_argument("--sensitivity", type=float, metavar="C", help="to mean stress (the curve's own)")
    group.add_argument("--ultimate", type=float, metavar="MPA", help="tensile strength, for goodman")
    group.add_argument("--residual", type=float, metavar="MPA", help="residual stress, added to every local mean (0)")
    group.add_argument("--relax", action="store_true", help="let it relax, by Triyono's Eq. 4")
    group.add_argument(
        "--salt-water", action="store_true", help="take 0.6 of the strength, as Nordberg found in 3 %% NaCl"
    )
    group.add_argument("--residue", metavar="NAME", help="unclosed rainflow cycles: half or repeat (half)")
    group.add_argument(
        "--angles", type=int, metavar="N", help="look at only this many round each weld (the worst is sought)"
    )
    group = options.add_table(parser)
    group.add_argument("--forces-header-line", type=int, metavar="N", help="likewise for the table of --forces")
    group.add_argument("--forces-unit", metavar="UNIT", help="likewise, such as kN,Nm")
    options.add_output(parser)


def _columns(choices: list[str]) -> dict[str, str]:
    """By role, which is empty for the load itself."""
    pairs = [choice.partition("=") for choice in choices]
    return dict((role, column) if equals else ("", role) for role, equals, column in pairs)


def run(arguments: argparse.Namespace) -> None:
    given = options.given(arguments)
    if "column" in given:
        given["column"] = _columns(given["column"])
    options.deliver(_rank_welds(given) if "forces" in given else _life(given), arguments)


def _life(given: dict[str, Any]) -> Any:
    from ..durability.workflow import life

    for name in given:
        if name.startswith("forces_"):
            raise InputError(f"{name} has no meaning without forces")
    return life(**given, progress=True)


def _rank_welds(given: dict[str, Any]) -> Any:
    from ..durability.options import DamageKeywords
    from ..durability.ranking import rank_welds
    from ..studies.workers import cores

    if given.get("predictor") == "lbf":
        del given["predictor"]
    allowed = {*inspect.signature(rank_welds).parameters, *DamageKeywords.__annotations__}
    for name in given:
        if name not in allowed:
            raise InputError(f"{name} cannot be used with forces, which ranks the table's own welds by LBF")
    return rank_welds(**given, jobs=cores(), progress=True)
