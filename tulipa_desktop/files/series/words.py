"""The words with which downloads head their times and mark their gaps."""

from __future__ import annotations

import re
from functools import lru_cache

from anyascii import anyascii

MISSING = frozenset(
    {"", "-", "--", "–", "—", "n/a", "na", "n/e", "ne", "n.a.", "n.a", "n.v.", "nd", "n/d", "nan", "null", "none"}
    | {"#n/a", "#nv", "missing", "m", "?", ".", "..", "...", "x", "*", "no data", "k.a.", "nat", "---"}
)
SENTINELS = (-999.0, -999.9, -9999.0, -9999.9, -99999.0, -999999.0)

DATE = {"date", "datetime", "timestamp", "datum", "fecha", "data", "dato", "dag", "instant", "instante", "mtu"}
DATE |= {
    "zeitstempel",
    "zeitpunkt",
    "horodate",
    "snapshot",
    "yyyymmdd",
    "snapshots",
    "settlementdate",
    "epoch",
    "unix",
    "utc",
    "gmt",
}
CLOCK = {"time", "zeit", "uhrzeit", "tijd", "tid", "heures", "start", "begin", "anfang", "beginn", "von", "from"}
YEAR = {"year", "yr", "yyyy", "jahr", "ano", "annee", "anno", "jaar"}
MONTH = {"month", "mo", "mon", "monat", "mes", "mois", "mese", "maand", "mm"}
DAY = {"day", "dy", "dd", "tag", "dia", "jour", "giorno"}
HOUR = {"hour", "hours", "hr", "h", "hh", "he", "hb", "stunde", "hora", "heure", "ora", "uur", "godzina", "hourending"}
MINUTE = {"minute", "minutes", "min", "minuto", "mi"}
PERIOD = {"period", "periodo", "periode", "sp", "isp", "ptu", "interval", "slot", "quarter", "viertelstunde"}
STEP = {"t", "step", "timestep", "index", "row", "no", "nr", "n"}
OTHER_TIME = {"week", "weekday", "dow", "doy", "second", "seconds", "season", "kw", "dst", "dstflag"}
OF_THE_PLACE = {"id", "geoid", "stn", "station", "stations", "site", "latitude", "longitude", "lat", "lon", "elevation"}
STATION = {"station", "gauge", "gage", "site", "river", "name", "plant", "reservoir", "posto", "estacao", "usina"}
STATION |= {"estacion", "rio", "nome", "nombre", "pegel", "stasjon"}
SUMMARY = {"mean", "average", "avg", "total", "sum", "annual", "ann", "yearly", "min", "max", "minimum", "maximum"}
SUMMARY |= {"median", "media", "medio", "anual", "soma", "suma", "promedio", "minima", "maxima", "mlt", "mittel"}
SUMMARY |= {"mittelwert", "summe", "moyenne", "annuel", "totale", "std"}
ENDING = {"end", "ending", "ende", "bis", "to", "he", "hourending", "fin", "until", "tot"}
# They may stand beside any of the above without changing what the column is.
_FILLERS = {"of", "the", "local", "delivery", "settlement", "trading", "opr", "number", "in", "beginning", "de", "du"}

_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz mrt", "apr avr abr", "may mai mei mag maj", "jun juin giu", "jul juil lug",
    "aug aou ago", "sep set", "oct okt ott out", "nov", "dec dez dic des",
)  # fmt: skip
_MONTH_OF = {stem: number for number, stems in enumerate(_MONTHS, start=1) for stem in stems.split()}


@lru_cache(maxsize=4096)
def words_of(heading: str) -> frozenset[str]:
    """'startTime (UTC)' has start, time and utc."""
    return frozenset(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", anyascii(heading)).lower()))


def is_only(heading: str, words: set[str]) -> bool:
    """Whether it says no more than that: 'Hour ending', but not 'Day-ahead price'."""
    own = words_of(re.sub(r"[(\[].*?[)\]]", "", heading)) - _FILLERS
    return bool(own & words) and own <= words | ENDING | {"start", "day", "time", "utc"}


def may_name_a_series(heading: str) -> bool:
    """Whether a word for a step of time could name a series too, as NO1, H2, T and Index do."""
    own = words_of(heading)
    return len(own) == 1 and (len(min(own)) <= 3 or own <= {"index", "second"}) and not own & {"day", "tag"}


def month_called(word: str) -> int:
    """The month that a word names, from 1, or 0."""
    plain = anyascii(word).lower()
    return _MONTH_OF.get(plain[:4]) or _MONTH_OF.get(plain[:3], 0) if len(plain) < 11 else 0


def is_missing(cell: object) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and cell.strip().lower() in MISSING)
