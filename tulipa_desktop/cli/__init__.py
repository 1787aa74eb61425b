"""The command line. Its commands on studies load Qt only to draw a report."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from tulipa_desktop import __version__
from tulipa_desktop.cli.output import BAD_INPUT, DONE, INTERRUPTED, NO_SOLUTION, report
from tulipa_desktop.imports import import_one_at_a_time
from tulipa_desktop.study.problems import StudyError, nearest

_COMMANDS = ("solve", "check", "convert", "sweep", "self-test")
_STUDY_HELP = "a .tulipa project, a workbook or a folder of CSV files; or a case of Tulipa, PyPSA or IARA"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise StudyError(f"{message}. See '{self.prog} --help'.")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot take every name
    try:
        if not arguments or (len(arguments) == 1 and _names_a_study(arguments[0])):
            from tulipa_desktop.gui.shell.launch import launch

            return launch(Path(arguments[0]) if arguments else None)
        options = _parser().parse_args(arguments)
        if options.command == "self-test":
            from tulipa_desktop.gui.shell.launch import launch_self_test

            return DONE if launch_self_test() else NO_SOLUTION
        # A command makes millions of cells and hardly any garbage: searching for it took a tenth of the time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        import_one_at_a_time()  # a sweep builds its models on threads
        from tulipa_desktop.cli import commands  # only now, so that --help need not wait for pandas

        return int(getattr(commands, options.command)(options))
    except StudyError as refusal:
        report({"status": "invalid"}, refusal.problems, "--json" in arguments)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE


def _names_a_study(argument: str) -> bool:
    if argument in _COMMANDS or argument.startswith("-"):
        return False
    if not Path(argument).exists():
        meant = nearest(argument, _COMMANDS)
        raise StudyError(f"{argument} does not exist. " + (f"Did you mean '{meant}'?" if meant else "Check the name."))
    return True


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tulipa-desktop",
        usage="%(prog)s [STUDY]\n       %(prog)s COMMAND ...",
        description="Build, solve and present energy system models. Without a command, opens the window.",
        epilog="Exit status: 0 done, 1 no solution, 2 bad input or usage.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog=parser.prog)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        # No abbreviations: a later flag would make them ambiguous, and break the scripts that use them.
        added = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False)
        added.add_argument("study", metavar="STUDY", type=Path, help=_STUDY_HELP)
        added.add_argument("--variant", metavar="NAME", help="take this variant instead of the base study")
        added.add_argument(
            "--todays-meaning", action="store_true", help="open an older Tulipa case even if a column has changed"
        )
        added.set_defaults(command=name)
        return added

    solve, check = command("solve", "solve a study"), command("check", "list the problems of a study")
    sweep = command("sweep", "solve a study for each of several values")
    sweep.add_argument(
        "--set",
        metavar="TABLE/NAME/COLUMN=V1,V2,…",
        action="append",
        required=True,
        help="a cell and its values; give it again for a grid. A flow is FROM->TO, * in a name stands for any text, "
        "FROM:TO:STEP is a range, and COLUMN*=80%%,120%% scales what the cells hold",
    )
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster, such as tcp://host:8786")
    for each in (solve, sweep):
        each.add_argument(
            "--out",
            metavar="PATH",
            type=Path,
            help="write the results to an .xlsx file or a folder, the study with its results to a .tulipa file, or a "
            "report to a .pdf or .docx file",
        )
        each.add_argument("--mip-gap", metavar="X", type=_fraction, help="stop within this fraction of the optimum")
        each.add_argument("--time-limit", metavar="S", type=_not_negative, help="stop a search after so many seconds")
        each.add_argument(
            "--mode", choices=("perfect_foresight", "stochastic", "policy"), help="for an operation study"
        )
        each.add_argument("--iterations", metavar="N", type=_count, help="train a policy for exactly so many")
    solve.add_argument(
        "--policy",
        metavar="PROJECT",
        type=Path,
        help="start from the latest policy in this .tulipa file; with --iterations 0, only run it",
    )
    solve.add_argument("--first-steps", metavar="N", type=int, help="a quick check: solve only so many steps")
    for each in (solve, check, sweep):
        each.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    convert = command("convert", "save a study in another format")
    convert.add_argument(
        "out", metavar="OUT", type=Path, help="a .tulipa file, an .xlsx file or a folder; or .lp or .mps for the model"
    )
    convert.add_argument(
        "--layout",
        choices=("tulipa-0.22", "pypsa"),
        help="write the folder as a case of Tulipa 0.22, or as a PyPSA network",
    )
    commands.add_parser("self-test", help="check that this installation works").set_defaults(command="self-test")
    return parser


def _not_negative(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number >= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of 0 or more")
    return number


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of 0 or more")
    return int(text)


def _fraction(text: str) -> float:
    if _not_negative(text) > 1:
        raise argparse.ArgumentTypeError(f"'{text}' is above 1; for 1%, write 0.01")
    return float(text)
