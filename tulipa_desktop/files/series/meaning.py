"""How a downloaded series is stored, so that it keeps its meaning: a price stays a price, and power becomes a share."""

from __future__ import annotations

import re
from dataclasses import dataclass

from tulipa_desktop.files.series.time_series import TimeSeries
from tulipa_desktop.files.series.units import in_megawatts, is_per_step, price_parts
from tulipa_desktop.study.editing.series_edits import peak_of
from tulipa_desktop.study.money import money_parts

SHARE = "p.u."

_AS_RATES = {"Wh/m²": "W/m²", "kWh/m²": "kW/m²", "kW/kWp": SHARE, "kWh/kWp": SHARE}
_JOULES = {"J/m²": 1.0, "kJ/m²": 1e3, "MJ/m²": 1e6}
_PRICE = re.compile(r"(?i)pri[cjx]|preis|preco|precio|prezzo|tarif|lb?mp|rrp|spot|cost|cena|dollar")
_WEATHER = re.compile(
    r"(?i)temp|t2m|\b[gd][hn]i\b|irradi|radiation|speed|\bws[0-9]|\bcop\b|\bwd[0-9]|direction|humid|pressure"
    r"|^t[_ ]?(?:air|amb|out|dew|mean|avg|min|max)$|dew.?point|dry.?bulb"
)
_ANGLE = re.compile(
    r"(?i)(?<![a-z])(?:angle|azimuth|zenith|h_sun|(?:sun|solar)[ _]?(?:height|elevation|altitude))(?![a-z])"
)
_FLAG = re.compile(r"(?i)^int$|(?<![a-z])(?:flag|quality)(?![a-z])")
_OF_THE_WEATHER = re.compile(r"°[CF]?|K|.*/m²|m/s|km/h")


@dataclass(frozen=True)
class Storing:
    """The values, as rates, are divided by `divisor`."""

    divisor: float
    unit: str
    megawatts: float = 0.0  # that 1 in the file stands for
    warning: str = ""


def suggested_storing(found: TimeSeries, name: str, wanted: str, money: str, step_hours: float) -> Storing:
    """`wanted` is the table's unit. A table of shares also takes prices and the weather, as they are."""
    unit, peak = found.units[name], peak_of(found.rates(name))
    per_hour = step_hours or 1.0 if found.edges is None and is_per_step(unit) else 1.0
    megawatts = in_megawatts(unit) / per_hour
    if (price := price_parts(unit)) and wanted in (SHARE, f"{money}/MWh"):
        currency, multiple = money_parts(money)
        warning = f"{name} is in {price[0]}, and the study in {currency}. Divide by the exchange rate too."
        is_same = price[0] in ("", currency) or (price[0] == "kr" and currency in ("DKK", "NOK", "SEK"))
        return Storing(_tidy(multiple / price[1]), f"{money}/MWh", warning="" if is_same else warning)
    if unit == "%" and wanted == SHARE:
        # A workbook stores 85% as 0.85.
        warning = f"{name} is in %, but never exceeds 1. If it holds shares already, divide it by 1."
        return Storing(100.0, SHARE, warning=warning if 0 < peak <= 1 else "")
    if wanted != SHARE:
        if wanted == "MW" and megawatts:
            return Storing(_tidy(1 / megawatts), wanted)
        per_second = {"m³": 3600.0, "m³/h": 3600.0, "hm³": 0.0036}.get(unit) if wanted == "m³/s" else None
        if per_second:
            return Storing(_tidy(per_second * per_hour), wanted)
        warning = ""
        if not unit and (_ANGLE.search(name) or _WEATHER.search(name)):
            warning = f"{name} looks like the weather, and the table is in {wanted}. Check it."
        elif unit not in ("", wanted):
            warning = f"{name} is in {unit}, and the table in {wanted}. Check what it is divided by."
        return Storing(1.0, wanted, warning=warning)
    if megawatts:
        capacity = found.facts.get("capacity", 0.0) / 1000 / megawatts
        return Storing(_tidy(capacity) if capacity >= peak / 1.2 else peak or 1.0, SHARE, megawatts)
    if unit in _JOULES:
        return Storing(_tidy(3600 * per_hour / _JOULES[unit]), "W/m²")
    if unit:
        return Storing(per_hour if unit in _AS_RATES else 1.0, _AS_RATES.get(unit, unit))
    if _PRICE.search(name):
        return Storing(1.0, f"{money}/MWh", warning=f"{name} states no known unit, so it is taken as {money}/MWh.")
    if _WEATHER.search(name) or _ANGLE.search(name):
        return Storing(1.0, "as in the file")
    return Storing(peak, SHARE, 1.0) if peak > 2 else Storing(1.0, SHARE)


def useful_series(found: TimeSeries) -> list[str]:
    """The series to import: not angles and flags, nor the weather behind a plant's output in the same file."""
    has_output = "capacity" in found.facts and any(map(in_megawatts, found.units.values()))

    def is_aside(name: str, unit: str) -> bool:
        if unit == "°" or (not unit and (_ANGLE.search(name) or _FLAG.search(name))):
            return True
        return has_output and bool(_OF_THE_WEATHER.fullmatch(unit) if unit else _WEATHER.search(name))

    return [name for name in found.values if not is_aside(name, found.units[name])] or list(found.values)


def suits(unit: str, wanted: str) -> bool:
    """Whether a series in that unit is plainly one for a table in the `wanted` unit."""
    if wanted == "m³/s":
        return "m³" in unit
    return bool(in_megawatts(unit)) if wanted == "MW" else wanted.endswith("/MWh") and bool(price_parts(unit))


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")
