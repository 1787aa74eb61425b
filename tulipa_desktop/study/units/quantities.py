"""Reads what an analyst types in a field: a number or a sum, with or without a unit."""

from __future__ import annotations

import operator
import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from tulipa_desktop.study.parsing import Mark, parse_number
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.units.dimensions import YEAR, conversion, read_unit, scaled

_NUMBER = r"(?:[0-9](?:[0-9.,'’]|[ \u00a0\u202f](?=[0-9]{3}))*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_SUM = re.compile(rf"(?:{_NUMBER}|[-+−*×/^()%\s])*(?:{_NUMBER}|\))")
_LEADING_MONEY = re.compile(r"([-−]?)\s*([€$£]|[A-Z]{3}\s)\s*(?=[0-9.,])")
# Each with how tightly it binds.
_OPERATORS: dict[str, tuple[int, Callable[[Fraction, Fraction], Fraction]]] = {
    "+": (0, operator.add),
    "-": (0, operator.sub),
    "*": (1, operator.mul),
    "/": (1, operator.truediv),
    "^": (2, lambda base, exponent: Fraction(float(base) ** float(exponent))),
}
_LONGEST = 200


def parse_quantity(text: str, unit: str, money: str, mark: Mark = "plain", is_hydrogen: bool = False) -> float | None:
    """The number in `unit`, which it is in already if it names none. None if the text is no quantity at all.

    Raises `StudyError` for a sum that cannot be worked out, and for a unit of the wrong kind.
    """
    if (number := parse_number(text, mark)) is not None:
        return number
    is_formula, body, currency = text.lstrip().startswith("="), text.strip().removeprefix("=").strip(), ""
    if leading := _LEADING_MONEY.match(body):
        body, currency = leading[1] + body[leading.end() :], leading[2]
    found = _SUM.match(body) if len(body) <= _LONGEST else None
    figures, stated = (found[0], f"{currency} {body[found.end() :]}".strip()) if found else ("", "")
    number = _worked_out(figures, text, mark) if is_formula else parse_number(figures, mark)
    if number is None or not stated:
        return number
    given, wanted = read_unit(stated, money), read_unit(unit, money)
    if given is None and is_formula:
        raise _not_a_sum(text)
    if given is None or wanted is None:
        return None
    factor = given.size if not given.powers else conversion(given, wanted, is_hydrogen)
    if factor is not None:
        return scaled(number, factor)
    remedy = f"Enter it in {unit}, or in a unit of that kind." if wanted.powers else "Enter a plain number or a share."
    if given.currency and wanted.currency and given.currency != wanted.currency:
        remedy = f"No exchange rate is known. Convert it, as in ={figures.strip()}*1.1 {unit}."
    elif wanted.power_of(YEAR) == -1 and not given.power_of(YEAR):
        remedy = f"If it is yearly, write {text.strip()}/year. A cost that is paid once goes in 'Overnight cost'."
    raise StudyError(f"'{text.strip()}' cannot be converted to {unit or 'a number'}. {remedy}")


def _not_a_sum(text: str) -> StudyError:
    return StudyError(f"'{text.strip()}' cannot be worked out. Use numbers, + - * / ^ and brackets, as in =900*1.1.")


def _worked_out(figures: str, text: str, mark: Mark) -> float:
    """As in Excel, a sign binds before a power, and powers go from left to right: -2^2 is 4, and 2^3^2 is 64."""
    waiting = deque(re.findall(rf"{_NUMBER}\s*%?|\S", figures.replace("−", "-").replace("×", "*")))

    def operand() -> Fraction:
        token = waiting.popleft()
        if token in ("+", "-"):
            return -operand() if token == "-" else operand()
        if token != "(":
            return Fraction(repr(parse_number(token, mark)))
        inner = joined(0)
        if waiting.popleft() != ")":
            raise ValueError
        return inner

    def joined(least: int) -> Fraction:
        value = operand()
        while waiting and waiting[0] in _OPERATORS and _OPERATORS[waiting[0]][0] >= least:
            rank, work = _OPERATORS[waiting.popleft()]
            value = work(value, joined(rank + 1))
        return value

    with suppress(IndexError, ValueError, TypeError, ArithmeticError):
        value = joined(0)
        if not waiting:
            return float(value)
    raise _not_a_sum(text)
