import argparse

from . import options

EXAMPLE = "spotweld fit examples/tests.csv --save curve.json --out runs/fit"


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=VALUE")
    return name, value


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a table with columns such as stress, cycles and runout")
    parser.add_argument(
        "--group", metavar="COLUMNS", help="fit a curve for each value of these columns, as in grade,thickness"
    )
    parser.add_argument(
        "--where", type=_condition, action="append", metavar="COLUMN=VALUE", help="use only such rows; a|b for either"
    )
    parser.add_argument("--cycles", "--life", type=float, metavar="N", help="the life that strengths are for (1e6)")
    parser.add_argument(
        "--reference-diameter", type=float, metavar="MM", help="bring stresses to this nugget size by (d/d0)^0.8"
    )
    parser.add_argument("--save", metavar="FILE", help="write the curve, for --curve")
    group = parser.add_argument_group("what the stress column holds", "These matter when the curve is used.")
    group.add_argument(
        "--parameter", metavar="NAME", help="nominal, load, or a predictor's name (nominal; load if in N)"
    )
    group.add_argument(
        "--measure", metavar="NAME", help="amplitude, range or maximum (as the heading says, or amplitude)"
    )
    group.add_argument("--ratio", type=float, metavar="R", help="the tests' load ratio (a column R, or -1)")
    group.add_argument("--nugget", metavar="MODEL", help="that keff, stress_1mm or davidson came from (rigid)")
    group = parser.add_argument_group("columns", "By name or number, where the usual names do not find them.")
    for name in ("stress", "cycles", "runout", "ratio", "diameter"):
        group.add_argument(f"--{name}-column", metavar="COLUMN")
    group.add_argument(
        "--failed-column", metavar="COLUMN", help="in place of --runout-column, where yes or 1 is a failure"
    )
    options.add_table(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from ..fitting.workflow import fit

    result = fit(**options.given(arguments, "save", "where"), where=dict(arguments.where or ()))
    if arguments.save:
        result.save(arguments.save)
    options.deliver(result, arguments)
