"""Where a region lies that is named for a country."""

from __future__ import annotations

import re
from functools import cache

# Codes that European statistics and grid operators use in place of ISO's.
_ALSO = {"uk": "gb", "el": "gr"}


@cache
def _places() -> dict[str, tuple[float, float]]:
    from countryinfo import CountryInfo  # only a study with regions needs it

    places: dict[str, tuple[float, float]] = {}
    for facts in CountryInfo.all().values():
        if len(centre := list(facts.get("latlng") or [])) == 2:
            names = (
                facts["name"],
                facts.get("nativeName"),
                *(facts.get("ISO") or {}).values(),
                *facts.get("altSpellings", ()),
            )
            places |= {str(name).casefold(): (float(centre[0]), float(centre[1])) for name in names if name}
    return places


def place_of_country(region: str) -> tuple[float, float] | None:
    """By its name or its code. A code may be followed by a number, as a bidding zone's is."""
    name = re.sub(r"(?<=^[a-z]{2})[ _]?[0-9]{1,2}$", "", region.strip().casefold())
    return _places().get(_ALSO.get(name, name)) if name else None
