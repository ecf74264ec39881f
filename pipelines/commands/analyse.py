import argparse

from . import options

EXAMPLE = "spotweld analyse sts --diameter 5 --thickness 1 --stress 20 --out runs/sts"


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_joint(parser)
    options.add_cycle(parser)
    parser.add_argument(
        "--converge", action="store_true", help="refine until the results settle, and report their error"
    )
    parser.add_argument("--refine", type=float, metavar="F", help="divide every element size by this (1)")
    parser.add_argument("--export", metavar="FILE.inp", help="write a deck for CalculiX")
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from ..analysis.workflow import analyse

    result = analyse(**options.given(arguments, "export"), progress=True)
    if arguments.export:
        result.export(arguments.export)
    options.deliver(result, arguments)
