"""Running costs: those of every study, and the list of all."""

from __future__ import annotations

from collections.abc import Iterator

from tulipa_desktop.planning.features.commitment.model import commitment_costs
from tulipa_desktop.planning.features.commitment.tables import COMMITMENT
from tulipa_desktop.planning.features.emissions.model import co2_costs
from tulipa_desktop.planning.features.emissions.tables import EMISSIONS
from tulipa_desktop.planning.features.fuel.model import fuel_costs
from tulipa_desktop.planning.features.fuel.tables import FUEL
from tulipa_desktop.planning.features.markets.model import peak_charges, trade_costs
from tulipa_desktop.planning.features.reserves.model import reserve_costs
from tulipa_desktop.planning.features.reserves.tables import RESERVES
from tulipa_desktop.planning.model.expressions.rates import RunningCost, per_block, per_hour, per_mwh_sent
from tulipa_desktop.planning.model.expressions.vintages import vintage_blocks
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.results.costs import LOST_LOAD, CostItem, CostKind

_VARIABLE = CostItem("Variable costs")
_SPILL, _HOLDING = CostItem("Spill", CostKind.PENALTY), CostItem("Holding energy")


def _variable_costs(system: System) -> Iterator[RunningCost]:
    yield from per_mwh_sent(system, _VARIABLE, system.flow_blocks["variable_cost"], is_by_vintage=True)
    yield per_hour(system, _VARIABLE, "vintage_flow", vintage_blocks(system)["variable_cost"])


def _of_stores(system: System) -> Iterator[RunningCost]:
    if (rates := system.blocks_of("spill")["spill_cost"]).any():
        yield per_block(system, _SPILL, "spill", rates)
    if (rates := system.blocks_of("storage_level")["holding_cost"]).any():
        yield per_hour(system, _HOLDING, "storage_level", rates)


def _lost_load(system: System) -> Iterator[RunningCost]:
    if len(blocks := system.blocks_of("shortfall")):
        yield per_hour(system, LOST_LOAD, "shortfall", blocks["value_of_lost_load"])


_BY_FEATURE = (
    ("", _variable_costs),
    ("", trade_costs),
    ("", peak_charges),
    ("", _lost_load),
    (FUEL, fuel_costs),
    (EMISSIONS, co2_costs),
    (COMMITMENT, commitment_costs),
    (STORAGE, _of_stores),
    (RESERVES, reserve_costs),
)


@cached
def running_costs(system: System) -> list[RunningCost]:
    return [each for feature, costs in _BY_FEATURE if system.inputs.is_on(feature) for each in costs(system)]
