"""A network that is saved as a folder of CSV files or as a workbook."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.pypsa.attributes import NOUNS, Value, default_of
from tulipa_desktop.files.pypsa.reading.network import WEIGHTS, Network
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.grid import is_blank
from tulipa_desktop.study.cells import exact_text, unreadable
from tulipa_desktop.study.parsing import marks_in, parse_column, settled_mark
from tulipa_desktop.study.problems import StudyError, nearest
from tulipa_desktop.study.schema import CellType, Column

# A sheet's name has at most 31 characters.
_SHORTENED = {"soc_set": "state_of_charge_set", "eff_dispatch": "efficiency_dispatch"}
_INDEX = ("", "name", "snapshot", "period", "timestep")
_NOT_A_NUMBER = {"nan", "NaN", "None"}


def is_pypsa(names: Sequence[str]) -> bool:
    """By the names of its files or sheets. An operation study has buses too, but none of the others."""
    has_others = bool({"network", "snapshots", "generators", "loads"} & set(names))
    return "buses" in names and has_others and "settings" not in names


class _Table:
    def __init__(self, source: Source) -> None:
        self.called = source.called
        self._grid = grid = source.read(lambda heading: heading in _INDEX[1:] or default_of("", heading) is not None)
        for (line, at), why in grid.faults.items():
            raise StudyError(f"{grid.place(line, at)} {why}")
        filled = [at for at, row in enumerate(grid.rows) if not all(map(is_blank, row))]
        self.headings = [_text(cell) for cell in grid.rows[filled[0]]] if filled else []
        self._lines = [grid.lines[at] for at in filled[1:]]
        columns = grid.columns_of([grid.rows[at] for at in filled[1:]])
        if not all(is_blank(cell) for column in columns[len(self.headings) :] for cell in column):
            raise StudyError(f"{source.called} has more cells in a row than it has headings. Save the network again.")
        self._columns = columns + [[None] * len(self)] * (len(self.headings) - len(columns))
        sample = (cell for row in grid.rows[:2000] for cell in row)
        self._mark = settled_mark(marks_in(sample), "unknown") if grid.mark == "unknown" else grid.mark

    def __len__(self) -> int:
        return len(self._lines)

    def cells(self, at: int) -> list[Any]:
        return list(self._columns[at])

    def texts(self, at: int) -> list[str]:
        return list(map(_text, self._columns[at]))

    def values(self, at: int, like: Value = 0.0) -> np.ndarray:
        """Truth values are 0 and 1, and an empty cell is NaN."""
        if isinstance(like, str):
            return np.array(self.texts(at), dtype=object)
        column = Column("", "", CellType.BOOLEAN if isinstance(like, bool) else CellType.NUMBER, "")
        cells = self._columns[at]
        if not isinstance(cells, np.ndarray) and not _NOT_A_NUMBER.isdisjoint(cells):
            cells = ["" if cell in _NOT_A_NUMBER else cell for cell in cells]
        values = parse_column(column, cells, self._mark)
        for row in np.flatnonzero(unreadable(column, values))[:1]:
            wanted = "True or False" if isinstance(like, bool) else "a number"
            place = self._grid.place(self._lines[row], at)
            raise StudyError(f"{place}: '{self.headings[at]}' is '{cells[row]}'. Enter {wanted}.")
        return values.astype(float)

    def misnamed(self, heading: str, meant: str) -> StudyError:
        return StudyError(f"{self.called} has a column '{heading}'. Name it '{meant}', or else something unlike that.")

    def numbers(self, *names: str) -> dict[str, np.ndarray]:
        return {name: self.values(at) for at, name in enumerate(self.headings) if name in names}


def _text(cell: object) -> str:
    return "" if is_blank(cell) else cell.strip() if isinstance(cell, str) else exact_text(cell)


def read_tables(sources: list[Source]) -> Network:
    network, by_name = Network(""), {source.name: source for source in sources}
    if "network" in by_name and len(table := _Table(by_name["network"])):
        first_row = {heading: table.texts(at)[0] for at, heading in enumerate(table.headings)}
        network.name, network.version = first_row.get("name", ""), first_row.get("pypsa_version", "")
        network.srid = table.numbers("srid").get("srid", [4326])[0]
    _read_time(network, by_name)
    for component in (each for each in NOUNS if each in by_name):
        table, own = _Table(by_name[component]), network.of(component)
        first = table.headings[0] if table.headings else ""
        is_moved = "name" in table.headings and default_of(component, first) is not None
        named = table.headings.index("name") if is_moved else 0
        own.names = table.texts(named) if table.headings else []
        for at, attribute in (each for each in enumerate(table.headings) if each[0] != named):
            _refuse_near_miss(component, attribute, table)
            like = default_of(component, attribute)
            # A global constraint may name any column of the carriers.
            is_number = component == "carriers" and like is None and _is_numeric(table, at)
            own.static[attribute] = table.values(at, 0.0 if is_number else "" if like is None else like)[None]
    for source in sources:
        component, _, attribute = source.name.partition("-")
        attribute = _SHORTENED.get(attribute, attribute)
        if component in NOUNS and attribute.endswith(("_pw", "-pw", "piecewise")):
            network.of(component).curves.append(attribute.replace("-", "_").rpartition("_")[0])
        elif component in NOUNS and isinstance(default_of(component, attribute), float):
            network.of(component).series[attribute] = _series(_Table(source), network)
    return network


def _refuse_near_miss(component: str, heading: str, table: _Table) -> None:
    """It would pass for a column of the owner's, and the attribute would silently have its default."""
    meant = "_".join(heading.casefold().split())
    if meant not in table.headings and (meant == "bus" or isinstance(default_of(component, meant), float | bool)):
        raise table.misnamed(heading, meant)


def _is_numeric(table: _Table, at: int) -> bool:
    try:
        table.values(at)
    except StudyError:
        return False
    return True


def _time_table(source: Source, *known: str) -> _Table:
    """A weight whose heading is not recognised would silently be 1."""
    table = _Table(source)
    table.headings = [heading.casefold() for heading in table.headings]
    missing = [each for each in known if each not in table.headings]
    for heading in table.headings[1:]:
        if heading not in (*known, *_INDEX) and (meant := nearest(heading, missing)):
            raise table.misnamed(heading, meant)
    return table


def _read_time(network: Network, sources: dict[str, Source]) -> None:
    columns = {}
    if "snapshots" in sources and len(table := _time_table(sources["snapshots"], *WEIGHTS, "weightings")):
        named = [table.headings.index(each) for each in ("timestep", "snapshot") if each in table.headings]
        network.stamps, columns = table.cells([*named, 0][0]), table.numbers(*WEIGHTS, "weightings", "period")
        network.snapshot_periods = columns.get("period")
    network.set_weights(columns)
    if (source := sources.get("investment_periods")) and len(table := _time_table(source, "objective", "years")):
        given = table.numbers("objective", "years")
        weights = zip(*(given.get(name, np.ones(len(table))).tolist() for name in ("objective", "years")), strict=True)
        network.periods = dict(zip(np.nan_to_num(table.values(0)).astype(int).tolist(), weights, strict=True))


def _series(table: _Table, network: Network) -> dict[str, np.ndarray]:
    """Newer files number their rows, and older ones repeat the snapshots."""
    if not table.headings:
        return {}
    count = len(network.stamps)
    if len(table) != count:
        raise StudyError(
            f"{table.called} has {len(table):,} rows for {count:,} snapshots. Save the network again in PyPSA."
        )
    labels, rows = pd.Index(table.texts(0)), np.arange(count)
    for wanted in (list(map(_text, network.stamps)), list(map(str, range(count)))):
        if labels.is_unique and (found := labels.get_indexer(pd.Index(wanted))).min() >= 0 and len(set(found)) == count:
            rows = found
    first = 2 if table.headings[:2] == ["period", "timestep"] else 1
    return {name: table.values(at)[rows] for at, name in list(enumerate(table.headings))[first:]}
