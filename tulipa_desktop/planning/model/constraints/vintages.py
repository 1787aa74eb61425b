"""Assets whose vintages are kept apart."""

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import available_by_vintage
from tulipa_desktop.planning.model.expressions.vintages import is_split, vintage_blocks
from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.tables.years import BY_PROFILE
from tulipa_desktop.planning.time.blocks import Blocks, Elements, overlaps, own_overlaps
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _cohorts(system: System, assets: np.ndarray) -> tuple[np.ndarray, Elements]:
    held = system.power_fleet.cohorts[system.year]
    chosen = np.flatnonzero(assets[held.rows])
    return chosen, Elements(system.inputs, "assets", held.rows[chosen], held.vintages[chosen])


def _output(system: System, where: np.ndarray) -> tuple[Blocks, np.ndarray, Linear]:
    """Of each vintage of these assets."""
    cohorts, vintages = _cohorts(system, is_split(system) & where)
    blocks, parts = system.fine(vintages, OUT), vintage_blocks(system)
    position = {key: at for at, key in enumerate(zip(vintages.rows, np.asarray(vintages.tags), strict=True))}
    sources = system.inputs.referenced("flows", OUT)[parts.elements.rows]
    keys = zip(sources, np.asarray(parts.elements.tags), strict=True)
    owners = np.array([position.get(key, -1) for key in keys], dtype=np.int64)
    chosen = np.flatnonzero(owners >= 0)
    pair, rows, entries, _ = overlaps(blocks, owners[chosen], parts, chosen)
    weights = system.of_vintages(parts.elements, "capacity_coefficient")[chosen][pair]
    return blocks, cohorts, system.program.terms(len(blocks), rows, system.variables["vintage_flow"], entries, weights)


@family(is_limit=True)
def vintage_output_limit(system: System) -> Rows:
    """Each vintage of an asset with compact efficiencies puts out at most its own available capacity."""
    blocks, cohorts, output = _output(system, system.has_flows(OUT))
    return Rows(blocks, output.at_most(available_by_vintage(system, blocks, cohorts)))


@family(is_limit=True, is_counted=False)
def vintage_output_sign(system: System) -> Rows:
    """No such vintage swallows energy through a transport flow that runs backwards."""
    blocks, _, output = _output(system, system.has_flows(OUT, where=system.flow_blocks.elements["is_transport"]))
    return Rows(blocks, output.at_least(0.0))


@family()
def vintage_sum(system: System) -> Rows:
    """A flow out of such an asset is the sum of its vintages' parts."""
    blocks, flow = system.flows(is_split(system)[system.asset_at[OUT]])
    parts = vintage_blocks(system)
    entries, rows = own_overlaps(parts, blocks)
    return Rows(blocks, flow.equals(system.program.terms(len(blocks), rows, system.variables["vintage_flow"], entries)))


@family(is_limit=True)
def vintage_left(system: System) -> Rows:
    """Under Tulipa's rules and with compact profiles, no more of a vintage is retired than there is."""
    cohorts, vintages = _cohorts(system, (system.asset("vintage_method") == BY_PROFILE) & (not system.is_physical))
    fleet, held = system.power_fleet, system.power_fleet.cohorts[system.year]
    left = (fleet.of_cohorts(system.year) + held.existing)[cohorts]
    return Rows(vintages, left.at_least(0.0), where=held.may_retire[cohorts])
