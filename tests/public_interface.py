"""Describes the interface that docs/scripting.md promises, through its public names.

At a release, `python -m tests.public_interface > tests/samples/interface-VERSION.json` records it for good.
"""

import contextlib
import inspect
import io
import json
import re
from pathlib import Path

from pyomo.core import Constraint, Objective, Var

import tulipa_desktop as td
from tests.studies import mended
from tulipa_desktop.cli import main

SAMPLES = Path(__file__).parent / "samples"
STUDIES = ("format-1", "format-1-pathway", "format-1-operation", "format-2")


def printed_by(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(list(map(str, arguments)))
    return out.getvalue()


def public_names(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def functions():
    """Each argument, with its place if it can be given by place, and its default."""
    described = {}
    for name in (each for each in td.__all__ if inspect.isfunction(getattr(td, each))):
        described[name] = {}
        for at, each in enumerate(inspect.signature(getattr(td, name)).parameters.values()):
            place = "" if each.kind is each.KEYWORD_ONLY else f" {at}"
            default = "required" if each.default is each.empty else repr(each.default)
            described[name][each.name] = f"{each.kind.description}{place}, {default}"
    return described


def commands():
    names = ("solve", "sweep", "check", "convert", "self-test")
    flag_or_choice = re.compile(r"--[a-z-]+|(?<=[{,])[a-z][\w.-]+(?=[,}])")
    return {name: sorted(set(flag_or_choice.findall(printed_by(name, "-h")))) for name in names}


def json_keys():
    study = SAMPLES / STUDIES[0] / "folder"
    flow = "->".join(td.load(study).tables["flows"].iloc[0, :2])
    solve, check = (json.loads(printed_by(command, study, "--json")) for command in ("solve", "check"))
    sweep = json.loads(printed_by("sweep", study, "--set", f"flows/{flow}/variable_cost=1", "--json"))
    refused = json.loads(printed_by("check", SAMPLES / "nothing", "--json"))
    parts = {"solve": solve, "check": check, "sweep": sweep, "run": sweep["runs"][0], "seconds": solve["seconds"]}
    return {name: list(each) for name, each in (parts | {"problem": refused["problems"][0]}).items()}


def of_study(name):
    study = td.load(SAMPLES / name / "study.tulipa")
    if name in ("format-1", "format-1-pathway"):  # the upgrade step for their model of release 0.1
        study = study.with_settings(rules="tulipa")
    if name == "format-2":  # it is asked what release 0.2 guessed
        study = mended(study, "It is renewable", "Use 0%")
    result, model = td.solve(study), td.build_model(study)
    return {
        "tables": {table: list(frame.columns) for table, frame in study.tables.items()},
        "results": {
            table: {"index": " ".join(frame.index.names), "columns": list(frame.columns)}
            for table, frame in result.tables.items()
        },
        "variables": {each.name: repr(next(iter(each.keys()), None)) for each in model.component_objects(Var)},
        "constraints": [each.name for each in model.component_objects(Constraint)],
        "objectives": [each.name for each in model.component_objects(Objective)],
    }


def described():
    fields = "status objective scenario_objectives gap is_partial variables constraints problems seconds tables"
    result = td.solve(td.load(SAMPLES / STUDIES[0] / "folder"), first_steps=0)
    return {
        "names": list(td.__all__),
        "functions": functions(),
        "result": [name for name in public_names(result) if name in fields.split()],
        "problem": public_names(td.StudyError("Some fault.").problems[0]),
        "commands": commands(),
        "json": json_keys(),
        "studies": {name: of_study(name) for name in STUDIES},
    }


if __name__ == "__main__":
    print(json.dumps(described(), indent=1))
