"""What the commands print, and their exit statuses."""

from __future__ import annotations

import json
import sys
from typing import TYPE_CHECKING, Any

from tulipa_desktop.study.problems import Problem, as_record

if TYPE_CHECKING:
    from tulipa_desktop.results.result import Result

DONE, NO_SOLUTION, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_FACTS = ("status", "objective", "scenario_objectives", "variables", "constraints", "bound", "gap", "iterations")
NO_TIME = dict.fromkeys(("read", "build", "solve"), 0.0)


def exit_status(result: Result) -> int:
    return BAD_INPUT if result.status == "invalid" else NO_SOLUTION if result.objective is None else DONE


def facts_of(result: Result, reading: float = 0.0) -> dict[str, Any]:
    return {name: getattr(result, name) for name in _FACTS} | {"seconds": {"read": reading} | result.seconds}


def json_object(facts: dict[str, Any], problems: list[Problem]) -> dict[str, Any]:
    return dict.fromkeys(_FACTS) | {"seconds": NO_TIME} | facts | {"problems": list(map(as_record, problems))}


def report(facts: dict[str, Any], problems: list[Problem], as_json: bool) -> None:
    if as_json:
        print(json.dumps(json_object(facts, problems), allow_nan=False))
    for problem in () if as_json else problems:
        print(problem, file=sys.stderr)
