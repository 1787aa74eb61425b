"""What an asset can put out and take in."""

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import (
    available_capacity,
    charging_capacity,
    installed_capacity,
    minimum_share,
)
from tulipa_desktop.planning.model.expressions.flows import gross_load, has_backflow
from tulipa_desktop.planning.model.expressions.vintages import follows_vintages, is_split
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.years import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _is_limited(system: System, blocks: Blocks, load: Linear) -> np.ndarray | None:
    """Flows that count for nothing need no row. Tulipa counts one all the same."""
    return load.has_terms if system.is_physical and not system.rated[OUT].all() and len(blocks) else None


@family(is_limit=True)
def output_limit(system: System) -> Rows:
    """The flows out of a producer, converter or store add up to at most its available capacity."""
    has_limit = (system.asset("vintage_method") == AGGREGATED) | (follows_vintages(system) & ~is_split(system))
    blocks = system.fine(system.assets(*SIZED_TYPES, where=system.has_flows(OUT) & has_limit), OUT)
    load = system.rated_power(blocks, OUT)
    return Rows(blocks, load.at_most(available_capacity(system, blocks)), where=_is_limited(system, blocks, load))


@family(is_limit=True)
def input_limit(system: System) -> Rows:
    """The flows into a store add up to at most its available capacity."""
    blocks = system.fine(system.assets("storage", where=system.has_flows(IN)), IN)
    load = system.rated_power(blocks, IN)
    return Rows(blocks, load.at_most(charging_capacity(system, blocks)), where=_is_limited(system, blocks, load))


@family(is_limit=True)
def backflow_limit(system: System) -> Rows:
    """What leaves an asset backwards through a flow into it counts towards its capacity too."""
    assets = system.assets(*SIZED_TYPES, where=system.has_flows(IN, where=has_backflow(system)))
    blocks = system.fine(assets, IN, OUT)
    return Rows(blocks, gross_load(system, blocks, OUT).at_most(available_capacity(system, blocks)))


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
    blocks = system.fine(
        system.assets(where=with_transport & system.has_flows(OUT) & system.asset("forbids_backflow")), OUT
    )
    return Rows(blocks, system.rated_power(blocks, IN).at_least(0.0))


@family(is_limit=True)
def minimum_output(system: System) -> Rows:
    """A producer or converter without commitment puts out at least its minimum share of its capacity."""
    has_minimum = (system.asset("min_operating_point") > 0) | (system.asset("min_output_profile") != "")
    has_minimum &= ~system.is_committed & system.has_flows(OUT)
    has_minimum &= (system.asset("vintage_method") != BY_EFFICIENCY) | system.is_physical
    blocks = system.fine(system.assets(where=has_minimum), OUT)
    return Rows(
        blocks,
        system.rated_power(blocks, OUT).at_least(
            installed_capacity(system)[blocks.rows] * minimum_share(system, blocks)
        ),
    )
