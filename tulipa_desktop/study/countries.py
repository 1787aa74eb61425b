"""Where a region lies that is named for a country, and what that country is called."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

# Codes that European statistics and grid operators use in place of ISO's.
_ALSO = {"uk": "gb", "el": "gr"}
_COMPASS = {"n", "s", "e", "w", "nw", "sw"}  # beside one of these, NE and SE are no countries
_LEAST_CODES = 4  # fewer may fit by chance, as NE and SE do


@cache
def _countries() -> list[Any]:
    from countryinfo import CountryInfo  # only a study with regions needs it

    return list(CountryInfo.all().values())


@cache
def _places() -> dict[str, tuple[float, float]]:
    places: dict[str, tuple[float, float]] = {}
    for facts in _countries():
        if len(centre := list(facts.get("latlng") or [])) == 2:
            codes = (facts.get("ISO") or {}).values()
            names = (facts["name"], facts.get("nativeName"), *codes, *facts.get("altSpellings", ()))
            places |= {str(name).casefold(): (float(centre[0]), float(centre[1])) for name in names if name}
    return places


def place_of_country(region: str, regions: Iterable[str] = ()) -> tuple[float, float] | None:
    """By its name or its code. A code may be followed by a number, as a bidding zone's is."""
    if region.casefold() in ("ne", "se") and any(each.casefold() in _COMPASS for each in regions):
        return None
    name = re.sub(r"(?<=^[a-z]{2})[ _]?[0-9]{1,2}$", "", region.strip().casefold())
    return _places().get(_ALSO.get(name, name)) if name else None


def country_names(regions: Iterable[str]) -> dict[str, str]:
    """For regions that are named by their codes, if nearly all are."""
    codes = {each: _ALSO.get(each.casefold(), each.casefold()).upper() for each in regions}
    if sum(len(each) == 2 for each in codes.values()) < _LEAST_CODES:
        return {}
    known = {(facts.get("ISO") or {}).get("alpha2"): facts["name"] for facts in _countries()}
    names = {region: str(known[code]) for region, code in codes.items() if code in known}
    return names if len(names) >= max(_LEAST_CODES, 0.9 * len(codes)) else {}
