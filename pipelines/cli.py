"""The `spotweld` command. Exit status: 0 done, 2 bad input, 1 anything else."""

import argparse
import atexit
import gc
import io
import os
import shlex
import sys
from collections.abc import Sequence
from importlib import import_module

COMMANDS = {
    "analyse": "local stress, rotation and fatigue life of one joint",
    "init": "print a joint file to edit",
    "study": "vary dimensions or load over a grid",
    "size": "the smallest diameter or thickness that reaches a life",
    "life": "life under a load history, a spectrum or random load",
    "fit": "fit an S-N curve to your own tests",
    "reproduce": "recompute the published tables",
    "validate": "hold hand formulas and predictors against the model and tests",
}
YOUNG_OBJECTS = 100_000  # between searches for garbage. Imports make many objects, and hardly any garbage
EXAMPLE = "example:\n  spotweld analyse sts --diameter 5 --thickness 1 --stress 20"


def _parser(subcommand: str | None) -> argparse.ArgumentParser:
    """Only this subcommand's module is loaded."""
    style = {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
    parser = argparse.ArgumentParser("spotweld", description="Fatigue of spot-welded joints.", epilog=EXAMPLE, **style)
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, **style)
        if name == subcommand:
            module = import_module(f".commands.{name}", __package__)
            command.epilog = f"example:\n  {module.EXAMPLE}"
            command.set_defaults(run=module.run)
            module.configure(command)
    return parser


def _join_negatives(words: Sequence[str]) -> list[str]:
    """argparse takes "-1,0" and "-1e3" for options, so they are tied to the option before them."""
    joined: list[str] = []
    for word in words:
        negative = word[:1] == "-" and (word[1:2].isdigit() or word[1:2] == "." or word[1:].lower() == "inf")
        if negative and joined and joined[-1].startswith("--") and "=" not in joined[-1]:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(argv: Sequence[str] | None = None) -> int:
    typed = sys.argv[1:] if argv is None else argv
    words = _join_negatives(typed)
    if argv is None:  # the process is ours. Idle BLAS threads would only slow its start
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.set_threshold(YOUNG_OBJECTS)
        atexit.register(gc.freeze)  # and a last search would find nothing that the system does not free anyway
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="replace")
    parser = _parser(words[0] if words else None)
    arguments = parser.parse_args(words)
    if arguments.version:
        from importlib.metadata import version

        print(version("spotweld"))
        return 0
    if arguments.command is None:
        parser.error("a command is needed")

    from ..meshes.errors import InputError, MeshError
    from .parallel.allocator import keep_freed_memory
    from .report.typed import typed_command

    if argv is None:
        keep_freed_memory()
    mark = typed_command.set(shlex.join(["spotweld", *typed]))
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except ValueError as error:
        from ..models.errors import DataError  # which loads NumPy, and a study's workers should not wait for that

        if not isinstance(error, InputError | DataError):
            raise
        return _fail(str(error), 2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (MeshError, OSError, ArithmeticError, MemoryError) as error:
        return _fail(str(error) or type(error).__name__, 1)
    except KeyboardInterrupt:
        advice = "; the same command resumes the study" if arguments.command == "study" else ""
        return _fail(f"interrupted{advice}", 1)
    finally:
        typed_command.reset(mark)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"spotweld: {message}", file=sys.stderr)
    return status
