"""The command line. Its subcommands load no Qt."""

from __future__ import annotations

import argparse
import io
import json
import math
import os
import sys
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from tulipa_desktop import __version__
from tulipa_desktop.study.problems import Problem, StudyError, counted, errors_first, has_errors, nearest

if TYPE_CHECKING:
    from tulipa_desktop.study.results import Result
    from tulipa_desktop.study.study import Study

DONE, NO_SOLUTION, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_FACTS = ("status", "objective", "scenario_objectives", "variables", "constraints")
_COMMANDS = ("solve", "check", "convert")
_STUDY_HELP = "a .tulipa project, an .xlsx workbook, or a folder of CSV files (ours, or Tulipa 0.7 to 0.9)"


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
            from tulipa_desktop.gui.launch import launch

            return launch(Path(arguments[0]) if arguments else None)
        options = _parser().parse_args(arguments)
        return int(options.run(options))
    except StudyError as refusal:
        _report({"status": "invalid"}, refusal.problems, "--json" in arguments)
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

    def command(name: str, purpose: str, run: Any) -> argparse.ArgumentParser:
        # No abbreviations: a later flag would make them ambiguous, and break the scripts that use them.
        added = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False)
        added.add_argument("study", metavar="STUDY", type=Path, help=_STUDY_HELP)
        added.set_defaults(run=run)
        return added

    solve = command("solve", "solve a study", _solve)
    solve.add_argument(
        "--out", metavar="PATH", type=Path,
        help="write the results to an .xlsx file or a folder, or the study with its results to a .tulipa file",
    )  # fmt: skip
    solve.add_argument("--mip-gap", metavar="X", type=_fraction, help="stop within this fraction of the optimum")
    solve.add_argument("--time-limit", metavar="S", type=_not_negative, help="stop the search after this many seconds")
    solve.add_argument("--mode", choices=("perfect_foresight", "stochastic"), help="for an operation study")
    solve.add_argument("--first-steps", metavar="N", type=int, help="a quick check: solve only so many steps")
    check = command("check", "list the problems of a study", _check)
    for each in (solve, check):
        each.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    convert = command("convert", "save a study in another format", _convert)
    convert.add_argument(
        "out", metavar="OUT", type=Path, help="a .tulipa file, an .xlsx file or a folder; or .lp or .mps for the model"
    )
    return parser


def _not_negative(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number >= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of 0 or more")
    return number


def _fraction(text: str) -> float:
    if _not_negative(text) > 1:
        raise argparse.ArgumentTypeError(f"'{text}' is above 1; for 1%, write 0.01")
    return float(text)


def _solve(options: argparse.Namespace) -> int:
    from tulipa_desktop import api
    from tulipa_desktop.files.formats import PROJECT_SUFFIX
    from tulipa_desktop.files.result_files import check_destination

    out = options.out
    if out and out.suffix.lower() != PROJECT_SUFFIX:
        check_destination(out)  # before the wait, not after it
    started = time.perf_counter()
    study = api.load(options.study)
    seconds = {"read": time.perf_counter() - started}
    result = api.solve(
        study,
        mip_gap=options.mip_gap,
        time_limit=options.time_limit,
        mode=options.mode,
        first_steps=options.first_steps,
    )
    code = BAD_INPUT if result.status == "invalid" else NO_SOLUTION if result.objective is None else DONE
    problems = list(result.problems)
    if out and result.status != "invalid":
        try:
            # With its mode, or the saved results would not be those of the saved study.
            _write_out(study.with_settings(mode=options.mode) if options.mode else study, result, out)
        except StudyError as refusal:
            problems, code = errors_first(problems + refusal.problems), BAD_INPUT
    facts = {name: getattr(result, name) for name in _FACTS}
    _report(facts | {"seconds": seconds | result.seconds}, problems, options.json)
    if not options.json:
        _print_result(result)
    return code


def _write_out(study: Study, result: Result, out: Path) -> None:
    from tulipa_desktop.files.formats import PROJECT_SUFFIX, save_project
    from tulipa_desktop.files.project import Project
    from tulipa_desktop.files.result_files import write_results

    if out.suffix.lower() == PROJECT_SUFFIX:
        save_project(Project(study, result), out)
    else:
        write_results(result, out, study.setting("title") or "")


def _print_result(result: Result) -> None:
    from tulipa_desktop.study.cells import rounded_text
    from tulipa_desktop.study.results import STATUS_LABELS

    if result.objective is None:
        print(f"{STATUS_LABELS[result.status]}.")
        return
    status = STATUS_LABELS[result.status] + ", in part" * result.is_partial
    print(f"{status}: {rounded_text(result.objective, 11)} {result.money}")
    for item, cost in result.tables["costs"]["cost"].items():
        print(f"  {item}: {rounded_text(cost, 11)} {result.money}")
    scenarios = result.scenario_objectives or {}
    for number, cost in scenarios.items() if len(scenarios) > 1 else ():
        print(f"Scenario {number}: {rounded_text(cost, 11)} {result.money}")
    print(f"{result.variables:,} variables, {result.constraints:,} constraints, {sum(result.seconds.values()):.1f} s")


def _check(options: argparse.Namespace) -> int:
    from tulipa_desktop import api

    started = time.perf_counter()
    study = api.load(options.study)
    seconds = {"read": time.perf_counter() - started, "build": 0.0, "solve": 0.0}
    problems = api.check(study)
    _report({"status": "invalid" if has_errors(problems) else "valid", "seconds": seconds}, problems, options.json)
    if not options.json:
        errors = sum(problem.severity == "error" for problem in problems)
        tally = f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}"
        print(f"{'Invalid' if errors else 'Valid'}: {tally}.")
    return BAD_INPUT if has_errors(problems) else DONE


def _convert(options: argparse.Namespace) -> int:
    from tulipa_desktop import api
    from tulipa_desktop.files.formats import open_project, save_project

    if options.out.exists() and options.study.exists() and options.out.samefile(options.study):
        raise StudyError(f"{options.out} is the study itself. Choose another name, so that the original stays.")
    project = open_project(options.study)
    if options.out.suffix.lower() in (".lp", ".mps"):
        api.export_model(project.study, options.out)
    else:
        save_project(project, options.out)
    _report({}, api.check(project.study), as_json=False)
    print(f"Wrote {options.out}")
    return DONE


def _report(facts: dict[str, Any], problems: list[Problem], as_json: bool) -> None:
    if not as_json:
        for problem in problems:
            print(problem, file=sys.stderr)
        return
    unknown = dict.fromkeys(_FACTS)
    seconds = {"seconds": dict.fromkeys(("read", "build", "solve"), 0.0)}
    print(json.dumps(unknown | seconds | facts | {"problems": list(map(asdict, problems))}, allow_nan=False))
