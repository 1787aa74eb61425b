"""What an asset can put out and take in, and the limits on all the capacity that stands in a year."""

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import available_capacity, charging_capacity, installed_capacity
from tulipa_desktop.planning.model.expressions.flows import gross_rated_power, has_backflow
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import storage_capacity
from tulipa_desktop.planning.model.expressions.vintages import follows_vintages, is_split
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.years import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.solver.modelling.linear import Linear, Relation
from tulipa_desktop.solver.modelling.program import Rows, family


def _is_limited(system: System, blocks: Blocks, power: Linear) -> np.ndarray | None:
    """Flows that count for nothing need no row. Tulipa counts one all the same."""
    return power.has_terms if system.is_physical and not system.rated[OUT].all() and len(blocks) else None


@family(is_limit=True)
def output_limit(system: System) -> Rows:
    """The flows out of a producer, converter or store add up to at most its available capacity."""
    has_limit = (system.asset("vintage_method") == AGGREGATED) | (follows_vintages(system) & ~is_split(system))
    blocks = system.fine(system.assets(*SIZED_TYPES, where=system.has_flows(OUT) & has_limit), OUT)
    power = system.rated_power(blocks, OUT)
    return Rows(blocks, power.at_most(available_capacity(system, blocks)), where=_is_limited(system, blocks, power))


@family(is_limit=True)
def input_limit(system: System) -> Rows:
    """The flows into a store add up to at most its available capacity."""
    blocks = system.fine(system.assets("storage", where=system.has_flows(IN)), IN)
    power = system.rated_power(blocks, IN)
    return Rows(blocks, power.at_most(charging_capacity(system, blocks)), where=_is_limited(system, blocks, power))


@family(is_limit=True)
def backflow_limit(system: System) -> Rows:
    """What leaves an asset backwards through a flow into it counts towards its capacity too."""
    assets = system.assets(*SIZED_TYPES, where=system.has_flows(IN, where=has_backflow(system)))
    blocks = system.fine(assets, IN, OUT)
    return Rows(blocks, gross_rated_power(system, blocks, OUT).at_most(available_capacity(system, blocks)))


@family(is_limit=True, is_counted=False)
def net_output_sign(system: System) -> Rows:
    """A producer, converter or store cannot swallow energy through a transport flow that runs backwards."""
    with_transport = system.has_flows(OUT, where=system.flow_blocks.elements["is_transport"])
    is_kept_otherwise = system.is_committed | (system.asset("vintage_method") == BY_EFFICIENCY)
    blocks = system.fine(system.assets(*SIZED_TYPES, where=with_transport & ~is_kept_otherwise), OUT)
    return Rows(blocks, system.rated_power(blocks, OUT).at_least(0.0))


@family(is_limit=True, is_counted=False)
def net_input_sign(system: System) -> Rows:
    """A converter or store that forbids backflow cannot give energy through a transport flow into it."""
    with_transport = system.has_flows(IN, where=system.flow_blocks.elements["is_transport"])
    assets = system.assets(where=with_transport & system.has_flows(OUT) & system.asset("forbids_backflow"))
    blocks = system.fine(assets, OUT)
    return Rows(blocks, system.rated_power(blocks, IN).at_least(0.0))


def _range(system: System, table: str, column: str, standing: Linear) -> Rows:
    inputs = system.inputs
    least, most = (inputs.values(table, f"{side}_{column}") for side in ("min", "max"))
    # In the view of a year in which nothing may be built, the columns would seem not to apply.
    rows = np.flatnonzero(system.years.inputs.counts(table, f"max_{column}") & ((least > 0) | np.isfinite(most)))
    lower, upper = np.where(least > 0, least, -np.inf)[rows], np.where(np.isnan(most), np.inf, most)[rows]
    standing = standing[rows]
    is_met = np.isclose(standing.constant, np.clip(standing.constant, lower, upper), rtol=1e-9, atol=1e-9)
    return Rows(Elements(inputs, table, rows), Relation(standing, lower, upper), where=standing.has_terms | ~is_met)


@family(is_limit=True)
def capacity_range(system: System) -> Rows:
    """An asset's capacity, existing and new, lies between its minimum and its maximum."""
    return _range(system, "assets", "capacity", installed_capacity(system))


@family(is_limit=True)
def storage_capacity_range(system: System) -> Rows:
    """So does the energy that a store can hold."""
    return _range(system, "assets", "storage_capacity", storage_capacity(system))


@family(is_limit=True)
def line_capacity_range(system: System) -> Rows:
    """So does the forward capacity of a transport flow."""
    return _range(system, "flows", "capacity", line_capacity(system)[FORWARD])
