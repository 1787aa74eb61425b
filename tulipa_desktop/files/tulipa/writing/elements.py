"""Our assets and flows as the rows of a Tulipa 0.22 case."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tulipa_desktop.files.tulipa.layout import FILES, FLOW, VINTAGE, YEAR
from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.tables.conditions import end_types
from tulipa_desktop.planning.tables.storage import FIXED_RATIO, OPTIMISED, RATIO_ENERGY
from tulipa_desktop.planning.tables.years import BY_EFFICIENCY
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.inputs import Inputs

_ANY_YEAR = 2030  # for a study without milestone years


@dataclass(frozen=True)
class Case:
    years: Years
    rows: dict[str, list[dict[str, Any]]]  # by file
    lose: Callable[[str, str], None]  # takes an element's name, and what cannot be kept of it

    @staticmethod
    def number_of(year: int) -> int:
        return year or _ANY_YEAR

    def add(self, file: str, year: int, /, **cells: Any) -> None:
        """`year` fills the file's milestone and commission year, unless those are given."""
        self.rows[file].append(dict.fromkeys((YEAR, VINTAGE), self.number_of(year)) | cells)


def by_year(years: Years, table: str, column: str, row: int) -> list[Any]:
    return [years.view(year).values(table, column)[row] for year in years.numbers]


def _alike(inputs: Inputs, table: str, row: int, file: str) -> dict[str, Any]:
    """The file's columns that we have under the same name. No limit is an empty cell."""
    cells = {
        name: inputs.values(table, name)[row] for name in FILES[file].columns if name in inputs.schema[table].declared
    }
    return {name: None if isinstance(cell, float) and np.isinf(cell) else cell for name, cell in cells.items()}


def add_elements(case: Case) -> None:
    inputs = case.years.inputs
    for row in np.flatnonzero(inputs.in_use("assets")).tolist():
        _add_asset(case, row)
    for row in np.flatnonzero(inputs.in_use("flows")).tolist():
        _add_flow(case, row)


def _add_asset(case: Case, row: int) -> None:
    """Tulipa counts what exists in units, so an asset without a unit size gets one of 1 and can build nothing."""
    years, inputs = case.years, case.years.inputs
    name, cells = inputs.names("assets")[row], _alike(inputs, "assets", row, "asset")
    size, energy_size, is_store = cells["capacity"], cells["capacity_storage_energy"], cells["type"] == "storage"
    limits = [by_year(years, "assets", f"{side}_energy_timeframe_partition", row) for side in ("max", "min")]
    has_ratio = RATIO_ENERGY.test(inputs, "assets")[row] and cells["energy_to_power_ratio"] > 0
    is_own = cells["storage_method_energy"] == OPTIMISED
    cells |= {"capacity": size or 1.0, "capacity_storage_energy": energy_size or 1.0}
    cells["storage_method_energy"] = OPTIMISED if is_own else FIXED_RATIO if has_ratio else "none"
    cells["is_seasonal"] = cells["is_seasonal"] if is_store else np.isfinite(limits).any()
    if cells["type"] == "hub":
        cells |= {"type": "consumer", "consumer_balance_sense": "=="}
    case.rows["asset"].append({"asset": name} | cells)
    if is_store and not cells["is_seasonal"] and np.isfinite(limits).any():
        case.lose(name, "Tulipa ignores the energy limits of storage that is not seasonal")
    vintages: dict[int, None] = {}
    for year in years.numbers:
        view, is_investable = years.view(year), years.investable("assets", year)[row]
        own = _alike(view, "assets", row, "asset-milestone") | {"investable": is_investable}
        if not view.applies("assets", "peak_demand")[row]:
            own["peak_demand"] = 0.0
        case.add("asset-milestone", year, asset=name, **own)
        stored = view.values("assets", "initial_storage_capacity")[row]
        if years.is_physical:
            stored += years.energy_of_vintages(year)[row]
        for vintage, (existing, may_retire) in _cohorts(years, year, row).items():
            vintages[vintage] = None
            own = {VINTAGE: case.number_of(vintage), "initial_units": existing / cells["capacity"]}
            own["initial_storage_units"] = (
                stored / cells["capacity_storage_energy"] if is_store and vintage == year else 0
            )
            case.add("asset-both", year, asset=name, decommissionable=may_retire, **own)
    for vintage in vintages:
        own = _alike(years.view(vintage), "assets", row, "asset-commission")
        own |= {} if size else {"investment_limit": 0.0}
        own |= {} if energy_size or not is_own else {"investment_limit_storage_energy": 0.0}
        own |= _store_efficiencies(case, row, vintage) if is_store else {}
        if is_own and own["investment_cost_storage_energy"] and not own["investment_cost"]:
            case.lose(name, "with an investment cost of 0, Tulipa builds its storage energy for nothing")
        case.add("asset-commission", vintage, asset=name, **own)


def _cohorts(years: Years, year: int, row: int) -> dict[int, tuple[float, bool]]:
    """Tulipa reads a year's data from the vintage of that year, so there always is one."""
    held = years.cohorts("assets", year, "initial_capacity", np.arange(years.inputs.length("assets")) == row)
    cohorts = zip(held.existing.tolist(), held.may_retire.tolist(), strict=True)
    return {year: (0.0, False)} | dict(zip(map(int, held.vintages), cohorts, strict=True))


def _store_efficiencies(case: Case, row: int, year: int) -> dict[str, float]:
    view, found = case.years.view(year), {}
    for way, end in (("charging", "to_asset"), ("discharging", "from_asset")):
        flows = view.values("flows", "efficiency")[view.in_use("flows") & (view.referenced("flows", end) == row)]
        column = f"storage_{way}_efficiency"
        found[column] = view.values("assets", column)[row] * (flows.max() if len(flows) else 1.0)
        if len(set(flows)) > 1:
            why = f"its flows differ in {way} efficiency, and Tulipa has one. The highest is written"
            case.lose(view.names("assets")[row], why)
    return found


def _add_flow(case: Case, row: int) -> None:
    years, inputs = case.years, case.years.inputs
    name, ends = inputs.names("flows")[row], {end: inputs.values("flows", end)[row] for end in FLOW}
    source, target = (inputs.referenced("flows", end)[row] for end in FLOW)
    cells = _alike(inputs, "flows", row, "flow")
    size, is_transport, vintages = cells["capacity"], cells["is_transport"], dict.fromkeys(years.numbers)
    case.rows["flow"].append(ends | cells | {"capacity": size or 1.0})
    feeds_store_or_converter = inputs.values("assets", "type")[target] in ("storage", "conversion")
    if is_transport and feeds_store_or_converter and not inputs.values("assets", "forbids_backflow")[target]:
        case.lose(name, "in Tulipa, the flows into a store or converter cannot add up to less than 0")
    for year in years.numbers:
        view = years.view(year)
        value = lambda column, view=view: view.values("flows", column)[row]  # noqa: E731
        cost = value("variable_cost") + value("emission_factor") * view.study.setting("co2_price")
        own = _alike(view, "flows", row, "flow-milestone") | {"investable": years.investable("flows", year)[row]}
        case.add("flow-milestone", year, **ends, **own, operational_cost=cost)
        if is_transport:
            units = {
                f"initial_{way}_units": value(f"initial_{way}_capacity") / (size or 1.0) for way in ("export", "import")
            }
            case.add("flow-both", year, **ends, **units, decommissionable=value("decommissionable"))
        if cost < 0 and not is_committed(inputs)[target]:
            case.lose(name, "Tulipa refuses a negative operational cost, other than on a bid")
        if inputs.values("assets", "vintage_method")[source] == BY_EFFICIENCY:
            vintages |= dict.fromkeys(_cohorts(years, year, source))
    for vintage in vintages:
        own = _alike(years.view(vintage), "flows", row, "flow-commission") | ({} if size else {"investment_limit": 0.0})
        own["conversion_coefficient"] *= _conversion_factor(case, row, vintage)
        case.add("flow-commission", vintage, **ends, **own)


def _conversion_factor(case: Case, row: int, year: int) -> float:
    """A flow's efficiency, as part of its coefficient in a converter's balance."""
    view = case.years.view(year)
    efficiency = float(view.values("flows", "efficiency")[row])
    leaves, reaches = (end_types(view, end)[row] == "conversion" for end in FLOW)
    if leaves and reaches and efficiency != 1:
        why = "Tulipa has one coefficient for both ends of a flow between converters. Put a hub between them"
        case.lose(view.names("flows")[row], why)
    return efficiency if reaches else 1 / efficiency if leaves else 1.0
