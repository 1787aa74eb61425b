"""What a unit measures and how large it is, so that one can be converted into another."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from tulipa_desktop.study.money import CENTS, NAMELESS, SIGNS, currency_of_sign, money_parts

# The lower heating value: a tonne of hydrogen holds this many MWh.
HYDROGEN_MWH_PER_TONNE = Fraction(3333, 100)
YEAR, MASS, POWER, HOUR, MONEY = "year", "t", "MW", "h", "money "


@dataclass(frozen=True)
class Unit:
    """`size` is in the units that `powers` names. Each currency is a dimension of its own."""

    size: Fraction = Fraction(1)
    powers: frozenset[tuple[str, int]] = frozenset()

    def times(self, other: Unit, exponent: int = 1) -> Unit:
        powers = Counter(dict(self.powers))
        powers.update({name: power * exponent for name, power in other.powers})
        return Unit(self.size * other.size**exponent, frozenset(each for each in powers.items() if each[1]))

    def power_of(self, dimension: str) -> int:
        return dict(self.powers).get(dimension, 0)

    @property
    def currency(self) -> str:
        return next((name.removeprefix(MONEY) for name, _ in self.powers if name.startswith(MONEY)), "")


def _unit(size: Fraction | int | str, *dimensions: str) -> Unit:
    return Unit(Fraction(size), frozenset((each, 1) for each in dimensions))


_PREFIXES = {"": "1e-6", "k": "1e-3", "m": "1", "g": "1e3", "t": "1e6"}
# What may follow a W or a Wh: peak, electric, thermal, alternating or direct current, or Brazil's mean.
POWER_SUFFIXES = ("p", "e", "el", "th", "ac", "dc", "med")
# Hundredths of a currency. Cents are those of any.
HUNDREDTHS = {"ct": "", "c": "", "cent": "", "cents": "", "p": "GBP", "øre": "kr", "öre": "kr"}
_KNOWN = {
    **{f"{prefix}w": _unit(size, POWER) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}wh": _unit(size, POWER, HOUR) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}j": _unit(Fraction(1000**at, 3_600_000), POWER, HOUR) for at, prefix in enumerate("kmgtp")},
    **{f"{prefix}cal": _unit(Fraction("1.163e-6") * 1000**at, POWER, HOUR) for at, prefix in enumerate("kmg")},
    **dict.fromkeys(("btu", "btus"), _unit("0.29307107e-6", POWER, HOUR)),
    "mmbtu": _unit("0.29307107", POWER, HOUR),
    "therm": _unit("0.029307107", POWER, HOUR),
    **dict.fromkeys(("s", "sec", "second", "seconds"), _unit("1/3600", HOUR)),
    **dict.fromkeys(("min", "minute", "minutes"), _unit("1/60", HOUR)),
    **dict.fromkeys(("h", "hr", "hour", "hours"), _unit(1, HOUR)),
    **dict.fromkeys(("d", "day", "days"), _unit(24, HOUR)),
    **dict.fromkeys(("week", "weeks"), _unit(168, HOUR)),
    **dict.fromkeys(("month", "months", "mo"), _unit("1/12", YEAR)),
    **dict.fromkeys(("a", "y", "yr", "year", "years"), _unit(1, YEAR)),
    **{name: _unit(size, MASS) for name, size in (("g", "1e-6"), ("kg", "1e-3"), ("kt", "1e3"), ("mt", "1e6"))},
    **dict.fromkeys(("t", "tonne", "tonnes"), _unit(1, MASS)),
    **dict.fromkeys(("lb", "lbs"), _unit("0.45359237e-3", MASS)),
    **{name: _unit(size, "m³") for name, size in (("m³", 1), ("m3", 1), ("hm³", 10**6), ("hm3", 10**6))},
    **dict.fromkeys(("p.u.", "p.u", "pu", "fraction", "co2", "co₂", "h2", "h₂"), Unit()),
    "%": _unit("1/100"),
    "thousand": _unit(1000),
    "million": _unit(10**6),
    **dict.fromkeys(("billion", "bn"), _unit(10**9)),
    "°": _unit(1, "°"),
    "mva": _unit(1, "MVA"),
}
_KNOWN |= {
    name + suffix: unit for name, unit in _KNOWN.items() if name.endswith(("w", "wh")) for suffix in POWER_SUFFIXES
}


def _word(word: str, money: str) -> Unit | None:
    currency = money_parts(money)[0]
    if word != money and (whole := HUNDREDTHS.get(word.casefold())):
        return _unit("1/100", MONEY + currency_of_sign(whole, money))
    if HUNDREDTHS.get(word.casefold()) == "":
        # Money without a name may be in thousands, so cents are no known part of it.
        return _unit("1/100", MONEY + (CENTS if money == NAMELESS else currency))
    if word.startswith(("mt", "MT")):
        return None  # a metric tonne to some, and a million to others
    plain = re.sub("(co2|co₂|h2|h₂)$", "", word.casefold().replace("_", ""))
    if word != money and (known := _KNOWN.get(plain or "pu")):
        return known
    word = currency_of_sign(word, money)
    for spelling in (word, word.upper(), word[:1] + word[1:].upper()):
        name, size = money_parts(spelling)
        if name == currency or (spelling == word and (name in SIGNS.values() or re.fullmatch("[A-Z]{3}", name))):
            return _unit(int(size), MONEY + name)
    return None


def read_unit(text: str, money: str) -> Unit | None:
    """Such as 'EUR/kW/year' or 'million EUR per MW'. None if it is not known."""
    text = re.sub(rf"(?<![^ ])(?:{re.escape(money)}|{NAMELESS}|money)(?![^\W\d])", "{money}", text)
    text = re.sub(r"\s+per\s+", "/", f" {text} ")
    unit = Unit()
    for at, part in enumerate(text.split("/")):
        for word in re.split(r"[\s·*\-()]+", part.strip()):
            if word and not (known := _word(money if word == "{money}" else word, money)):
                return None
            unit = unit.times(known, -1 if at else 1) if word and known else unit
    return unit


def conversion(given: Unit, wanted: Unit, is_hydrogen: bool = False) -> Fraction | None:
    """What a number in the one is multiplied by. None if they measure different things."""
    if is_hydrogen and not wanted.power_of(MASS):
        as_energy = _unit(HYDROGEN_MWH_PER_TONNE, POWER, HOUR).times(_unit(1, MASS), -1)
        given = given.times(as_energy, given.power_of(MASS))
    is_amount = wanted.power_of(MASS) or (wanted.power_of(POWER) and wanted.power_of(HOUR)) or wanted.power_of("m³")
    if not wanted.currency and given.power_of(YEAR) == -1 and is_amount and not wanted.power_of(YEAR):
        given = given.times(_unit(1, YEAR))  # an annual demand or a cap is a year's in any case
    return given.size / wanted.size if given.powers == wanted.powers else None


def scaled(value: float, factor: Fraction) -> float:
    """In decimal arithmetic, so that 0.07 kEUR is exactly 70 EUR."""
    if factor == 1 or not abs(value) < 1e250:
        return value
    return float(Fraction(repr(float(value))) * factor)
