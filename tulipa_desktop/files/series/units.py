"""Finds the unit of a series in its heading or in the notes around the table. `read_unit` knows its size."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tulipa_desktop.study.money import CURRENCY_CODES, NAMELESS, SIGNS, money_parts
from tulipa_desktop.study.units.dimensions import HUNDREDTHS, POWER_SUFFIXES, read_unit

_MONEY = rf"(?:[kM]?(?:{CURRENCY_CODES})|Euros?|TL|Rs|zł|Kč|Ft|lei|kr|R?[$€£¥₹円]|{'|'.join(HUNDREDTHS)})"
_HEAT = "(?-i:GJ|Gcal|MMBtu)"
_PRICE = re.compile(rf"({_MONEY})\s*(?:/|per|_per_|_)\s*([kMG]Wh|{_HEAT})(?:_?el?|_?th)?", re.IGNORECASE)
_POWER = re.compile(rf"([kMGT]?)W(h?)(?:_el|_th|{'|'.join(POWER_SUFFIXES)})?", re.IGNORECASE)
_OTHERS = (
    r"p\.? ?u\.?|%|[hk]?m\^?[3³](?:/[sh])?|[kM]?(?:Wh?|J)\s?/\s?m\^?[2²]|W m-2|m/s|m s-1|km/h|mph|knots|"
    r"°\s?[CF]|deg(?:rees?)? ?(?:[CF]|Celsius)|(?:°|deg(?:rees?)?)(?! ?\w)|(?-i:[CK])|mm|h?Pa|mbar|kg(?:/h)?|kWh?/kWp|"
    rf"(?:k?g|t|lbs?|MMBtu|[MG]J)(?: ?CO2(?:eq?)?)?/[kM]Wh|{_MONEY}/[kM]W(?:/h)?"
)
_UNIT = rf"{_PRICE.pattern}|{_POWER.pattern}|{_OTHERS}"
_WHOLE = re.compile(rf"[(\[]?\s*(?:in )?(?P<unit>{_UNIT}|{_HEAT}|-)\s*[)\]]?", re.IGNORECASE)
_IN_BRACKETS = re.compile(rf"\s*[(\[（]\s*(?:in )?(?P<unit>{_UNIT}|{_HEAT})\s*[)\]）]", re.IGNORECASE)
_AT_THE_END = re.compile(
    rf"(?:,? in |[ _/,]+|(?-i:(?<=[a-z])(?=[A-Z])))(?P<unit>(?![CKW]$|mm$)(?:{_UNIT}))$", re.IGNORECASE
)
# What stands before the MWh of a price whose money is not stated, or not known here.
_FOR_EACH = re.compile(
    r"(?i)(?:(?:prices?|preis|prix|pre[cç]i?o|prezzo|tariff?|(?<![a-z])costs?)[ _,]*(?:\S+ ?/)?"
    r"|[ _]per|[$€£¥] ?/)[ _(\[]*$"
)
_ENERGY = re.compile(rf"[kMGT]?Wh(?:/m²)?|{_HEAT}|[kM]?J/m²|[hk]?m³|kWh/kWp|kg|mm")


def is_unit(text: str) -> bool:
    return _WHOLE.fullmatch(text.strip()) is not None


def tidy_unit(text: str) -> str:
    text = found["unit"] if (found := _WHOLE.fullmatch(text.strip())) else text.strip()
    if price := _PRICE.fullmatch(text):
        money = price[1].upper() if len(price[1]) == 3 and price[1].casefold() not in HUNDREDTHS else price[1]
        return f"{SIGNS.get(money.upper(), money)}/{tidy_unit(price[2])}"
    if power := _POWER.fullmatch(text):
        return f"{power[1].upper().replace('K', 'k')}W{power[2].lower()}"
    if re.fullmatch(r"(°\s?|deg(rees?)? ?)?C(elsius)?", text, re.IGNORECASE):
        return "°C"
    if re.fullmatch("deg(rees?)?", text, re.IGNORECASE):
        return "°"
    text = re.sub(r"m\^?3", "m³", re.sub(r"(?i)w(h?)(\s?/\s?m\^?[2²]| m-2)", r"W\1/m²", text))
    return {"-": "", "m s-1": "m/s", "pu": "p.u."}.get(text.lower(), re.sub(r"/m\^?2", "/m²", text))


def split_unit(heading: str) -> tuple[str, str, str]:
    """What stands before the unit, the unit, and what stands after it."""
    if "/" in heading and is_unit(heading):
        return "", tidy_unit(heading), ""
    if found := _IN_BRACKETS.search(heading) or _AT_THE_END.search(heading):
        if in_megawatts(found["unit"]) and _FOR_EACH.search(heading[: found.start("unit")]):
            return heading, "", ""
        return heading[: found.start()].strip(), tidy_unit(found["unit"]), heading[found.end() :].strip(" -–:,")
    return ("", tidy_unit(heading), "") if _POWER.fullmatch(heading) and len(heading) > 1 else (heading, "", "")


def unit_in_notes(name: str, notes: Sequence[str]) -> str:
    """From 'electricity in kW', 'P: Power (W)', 'GHI Units: W/m2' or 'Prices in EUR/MWh'."""
    own = rf"(?<![\w(]){re.escape(name)}(?: units?)?(?:(?::|  |\. )[^\n]*?\(|:| in) ?" if name else "(?!)"
    for lead in (
        own,
        r"^[# ]*(?:units?(?: of measure(?:ment)?)?|einheit|(?:all )?(?:prices|values|data)[^\n,]* in)[: ]+",
    ):
        pattern = re.compile(rf"{lead}(?P<unit>{_UNIT})(?![\w/])", re.IGNORECASE | re.MULTILINE)
        if found := pattern.search("\n".join(notes)):
            return tidy_unit(found["unit"])
    return ""


def is_per_step(unit: str) -> bool:
    """Whether it is an amount, which is summed over longer steps. A rate or a state is averaged."""
    return _ENERGY.fullmatch(unit) is not None


def in_megawatts(unit: str) -> float:
    """The MW in one unit of power, or of energy in an hour. 0 for any other unit."""
    known = (_POWER.fullmatch(unit) or re.fullmatch(_HEAT, unit)) and read_unit(unit, NAMELESS)
    return float(known.size) if known else 0.0


def price_parts(unit: str) -> tuple[str, float] | None:
    """The currency, which is empty for cents of any, and what 1 is in whole money for each MWh."""
    if not (found := _PRICE.fullmatch(unit)):
        return None
    money = found[1].casefold()
    currency, multiple = (HUNDREDTHS[money], 0.01) if money in HUNDREDTHS else money_parts(found[1])
    return currency, multiple / in_megawatts(found[2])
