"""The units that numbers are shown in: those that the study has chosen, at a size that a person can read."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from tulipa_desktop.study.cells import rounded_text
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.money import money_parts
from tulipa_desktop.study.schema import Column
from tulipa_desktop.study.settings import HYDROGEN_UNIT, POWER_UNIT, POWER_UNITS
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.units.dimensions import conversion, read_unit, scaled

_HYDROGEN = re.compile(r"hydrogen|(?<![a-z])h[2₂](?![a-z0-9])", re.IGNORECASE)
_LADDERS = {
    "MW": ("kW", "MW", "GW", "TW"),
    "MWh": ("kWh", "MWh", "GWh", "TWh"),
    "t": ("t", "kt", "Mt"),
}
_OF_HYDROGEN = {"MW": ("kg/h", "t/h"), "MWh": ("kg", "t", "kt", "Mt")}


def is_hydrogen(carrier: str) -> bool:
    return bool(_HYDROGEN.search(carrier))


@dataclass(frozen=True)
class Shown:
    """A stored number times `factor` is in `unit`."""

    unit: str
    factor: Fraction = Fraction(1)

    def of(self, stored: float) -> float:
        return scaled(stored, self.factor)

    def cell(self, stored: Any) -> Any:
        return self.of(stored) if isinstance(stored, float) else stored

    def stored(self, shown: float) -> float:
        return scaled(shown, 1 / self.factor)


@dataclass(frozen=True)
class Display:
    """Units are given as they are stored, with the study's money written out."""

    money: str
    power: str = "MW"
    weighs_hydrogen: bool = False

    @classmethod
    def of(cls, study: Study) -> Display:
        power = study.setting(POWER_UNIT)
        return cls(study.money, power if power in POWER_UNITS else "MW", study.setting(HYDROGEN_UNIT) == "kg")

    @property
    def currency(self) -> str:
        return money_parts(self.money)[0]

    def converted(self, unit: str, shown: str) -> Shown:
        """Its unit is empty if the two measure different things."""
        given, wanted = read_unit(unit, self.money), read_unit(shown, self.money)
        back = given and wanted and (conversion(wanted, given) or conversion(wanted, given, is_hydrogen=True))
        return Shown(shown, 1 / back) if back else Shown("")

    def _as(self, unit: str, shown: str) -> Shown:
        return found if (found := self.converted(unit, shown)).unit else Shown(unit)

    def _price(self, unit: str, carrier: str) -> Shown | None:
        """Never in thousands."""
        if unit == f"{self.money}/t":
            return self._as(unit, f"{self.currency}/t")
        if unit != f"{self.money}/MWh":
            return None
        per = "kg" if self.weighs_hydrogen and is_hydrogen(carrier) else "kWh" if self.power == "kW" else "MWh"
        return self._as(unit, f"{self.currency}/{per}")

    def for_input(self, unit: str, carrier: str = "") -> Shown:
        """It does not depend on the value, so that a field keeps its unit."""
        if price := self._price(unit, carrier):
            return price
        if unit in _OF_HYDROGEN and self.weighs_hydrogen and is_hydrogen(carrier):
            return self._as(unit, _OF_HYDROGEN[unit][0])
        if self.power == "MW" or "MW" not in unit or unit.startswith("t/"):
            return Shown(unit)
        if unit.startswith(f"{self.money}/"):
            return self._as(unit, unit.replace(self.money, self.currency, 1).replace("/MW", "/kW"))
        return self._as(unit, unit.replace("MW", self.power))

    def for_column(self, column: Column) -> tuple[str, Shown]:
        """An input's heading, in the unit that it is typed in."""
        shown = self.for_input(column.unit_in(self.money))
        return replace(column, unit=shown.unit).heading(self.money), shown

    def for_result(self, unit: str, size: float, carrier: str = "") -> Shown:
        """For numbers of which the largest is about `size`."""
        size = abs(size) if math.isfinite(size) else 0.0
        if price := self._price(unit, carrier):
            return price
        base, slash, per = unit.partition("/")
        if f"{unit}/".startswith(f"{self.money}/"):  # the name of the money may itself have a slash
            base, (_, slash, per) = self.money, unit.removeprefix(self.money).partition("/")
        if base == self.money and per.startswith("MW"):
            return self._as(unit, f"{self.currency}/{per.replace('MW', 'kW')}")
        if base == self.money:
            steps: tuple[str, ...] = (self.currency, f"million {self.currency}", f"billion {self.currency}")
            factor = Fraction(int(money_parts(self.money)[1]))
            at = sum(size * factor >= least for least in (0.9995e6, 0.9995e9))
            return Shown(steps[at] + slash + per, factor / (1, 10**6, 10**9)[at])
        if base not in _LADDERS or per not in ("", "year"):
            return Shown(unit)
        is_weighed = self.weighs_hydrogen and is_hydrogen(carrier) and base in _OF_HYDROGEN
        options = [self._as(base, each) for each in (_OF_HYDROGEN if is_weighed else _LADDERS)[base]]
        chosen = [each for each in options if each.unit == base.replace("MW", self.power)]
        usual = [each for each in chosen if not size or 1 <= size * each.factor < 9999.5]
        best = (usual or [each for each in options if size * each.factor < 999.5] or options[-1:])[0]
        return Shown(best.unit + slash + per, best.factor)

    def text(self, value: float, unit: str, carrier: str = "") -> str:
        """Such as '73.1 billion EUR' or '96 EUR/MWh'."""
        if not math.isfinite(value):
            return ""
        if unit in ("fraction", "p.u."):
            return f"{short_text(100 * value)}%"
        shown = self.for_result(unit, value, carrier)
        return f"{short_text(shown.of(value))} {shown.unit}".strip()

    def for_heading(self, heading: str, size: float) -> tuple[str, float]:
        """A heading for numbers of that size, and what they are multiplied by."""
        if not isinstance(heading, Measure) or not heading.unit:
            return heading, 1.0
        shown = self.for_result(heading.unit, size, heading.carrier)
        return Measure(heading.name, shown.unit, heading.carrier, heading.ending), float(shown.factor)


def short_text(value: float) -> str:
    """Three digits, and four from a thousand on."""
    if not math.isfinite(value):
        return rounded_text(value)
    return rounded_text(float(f"{value:.{3 if abs(value) < 999.5 else 4}g}"), 4)


def price_text(price: float, money: str) -> str:
    return Display(money).text(price, f"{money}/MWh")
