"""Reads what an analyst types in a field: a number or a sum, with or without a unit."""

from __future__ import annotations

import operator
import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tulipa_desktop.study.money import NAMELESS
from tulipa_desktop.study.parsing import Mark, is_percentage, parse_number
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import is_share
from tulipa_desktop.study.units.dimensions import MASS, YEAR, Unit, conversion, read_unit, scaled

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
_MULTIPLE = re.compile("thousand|million|billion|bn", re.IGNORECASE)
_PER = r"\s*(?:/|\sper\s)\s*"
_HEAT_RATE = re.compile(rf"(?:(?:mm)?btus?|therm|[kmgtp]j|[kmg]cal){_PER}[kmgt]?wh[ _]?(?:el?)?", re.IGNORECASE)
_HEAT_FOR_POWER = re.compile(rf"[kmgt]?wh_?th{_PER}[kmgt]?wh_?(?:el?)?", re.IGNORECASE)


class Quantity(NamedTuple):
    number: float
    unit: str  # as it was written, if any


@dataclass(frozen=True)
class CellUnit:
    """What the numbers of a cell are in."""

    unit: str
    money: str
    is_hydrogen: bool = False  # so that a weight can stand for energy
    efficiency_of: str = ""

    def is_money(self, stated: str) -> bool:
        given = read_unit(stated, self.money)
        return bool(given and given.currency)


@dataclass(frozen=True)
class Conversion:
    factor: Fraction = Fraction(1)
    is_inverse: bool = False  # of what is taken in for each unit that comes out

    def of(self, number: float) -> float:
        number = scaled(number, self.factor)
        if self.is_inverse and number <= 0:
            raise StudyError("A heat rate is above 0. Enter a larger one.")
        return float(f"{1 / number:.12g}") if self.is_inverse else number

    def of_many(self, numbers: np.ndarray) -> np.ndarray:
        return numbers if self.factor == 1 else numbers * float(self.factor.numerator) / float(self.factor.denominator)


def read_quantity(text: str, mark: Mark = "plain") -> Quantity | None:
    """None if the text is no quantity at all. Raises `StudyError` for a sum that cannot be worked out."""
    if (number := parse_number(text, mark)) is not None:
        return Quantity(number, "")
    is_formula, body, currency = text.lstrip().startswith("="), text.strip().removeprefix("=").strip(), ""
    if leading := _LEADING_MONEY.match(body):
        body, currency = leading[1] + body[leading.end() :], leading[2]
    found = _SUM.match(body) if len(body) <= _LONGEST else None
    figures, stated = (found[0], f"{currency} {body[found.end() :]}".strip()) if found else ("", "")
    number = _worked_out(figures, text, mark) if is_formula else parse_number(figures, mark)
    return None if number is None else Quantity(number, stated)


def parse_quantity(text: str, measure: CellUnit, mark: Mark = "plain", bare_unit: str = "") -> float | None:
    """The number in the measure's unit. One that names none is in `bare_unit`, if that is given.

    None if the text is no quantity at all. Raises `StudyError` for a faulty sum, and for a unit of the wrong kind.
    """
    if (quantity := read_quantity(text, mark)) is None:
        return None
    number, stated = quantity
    if is_percentage(text) and not is_share(measure.unit):
        raise StudyError(f"'{text.strip()}' is a share, not an amount in {measure.unit}. Enter the amount.")
    if is_percentage(text) and not stated:
        return number
    if stated and read_unit(stated, measure.money) is None and stated != measure.unit:
        if text.lstrip().startswith("="):
            raise _not_a_sum(text)
        return None
    if _MULTIPLE.fullmatch(stated):
        stated = f"{stated} {bare_unit or measure.unit}"
    called = text.strip() if quantity.unit else f"{text.strip()} {bare_unit}"
    return conversion_to(measure, stated or bare_unit, called).of(number)


def conversion_to(measure: CellUnit, stated: str, called: str = "") -> Conversion:
    """Raises `StudyError` if the unit is unknown or of another kind. `called` is what the message quotes."""
    if not stated or _plain(stated) == _plain(measure.unit):
        return Conversion()
    given, wanted = read_unit(stated, measure.money), read_unit(measure.unit, measure.money)
    remedy = f"Enter it in {measure.unit}, or in a unit of that kind."
    if given and wanted:
        factor = conversion(given, wanted, measure.is_hydrogen)
        if factor is None and not given.powers and (is_share(measure.unit) or _MULTIPLE.fullmatch(stated)):
            factor = given.size
        if factor is not None:
            return Conversion(factor, bool(measure.efficiency_of) and _is_intake(stated, given, measure))
        remedy = _remedy(given, wanted, measure) or remedy
    raise StudyError(f"'{called or stated}' cannot be converted to {measure.unit or 'a number'}. {remedy}")


def _plain(unit: str) -> str:
    return re.sub(r"[\s.]", "", unit).casefold()


def _is_intake(stated: str, given: Unit, measure: CellUnit) -> bool:
    """Whether a ratio is what goes in for each unit that comes out, such as Btu/kWh, or kWh for a kg of hydrogen."""
    if _HEAT_FOR_POWER.fullmatch(stated) and measure.efficiency_of != "fuel":
        raise StudyError(
            f"A number in {stated} could be a heat rate or a coefficient of performance. Enter the efficiency itself."
        )
    return bool(_HEAT_RATE.fullmatch(stated) or _HEAT_FOR_POWER.fullmatch(stated)) or given.power_of(MASS) == -1


def _remedy(given: Unit, wanted: Unit, measure: CellUnit) -> str:
    if not wanted.powers:
        return "Enter a plain number or a share."
    if given.currency and wanted.currency and given.currency != wanted.currency:
        if measure.money == NAMELESS:
            return "The study's money has no name. Enter its 'Currency' in Settings."
        return f"No exchange rate is known. Multiply it by the rate, and give it in {measure.unit}."
    if wanted.currency and wanted.power_of(YEAR) == -1 and not given.power_of(YEAR):
        return "If it is yearly, add /year. A cost that is paid once goes in 'Overnight cost'."
    return ""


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
