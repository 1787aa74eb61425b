"""The balances of consumers and hubs."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of, hub_blocks, shortfall_of
from tulipa_desktop.planning.model.expressions.flows import net_power
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Relation
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def consumer_balance(system: System) -> Rows:
    """What a consumer receives, less what it passes on, and any shortfall meet its demand."""
    blocks = consumer_blocks(system)
    senses, demand = blocks["consumer_balance_sense"], demand_of(system)
    balance = (net_power(system, blocks) + shortfall_of(system)).compares(senses, demand)
    if not system.is_physical:
        return Rows(blocks, balance)
    # One that may receive less still supplies nothing. Both sides are in one row, whose dual is the price.
    lower = np.where(senses == "<=", np.minimum(-demand.constant, 0.0), balance.lower)
    upper = np.where(senses == "<=", np.maximum(-demand.constant, 0.0), balance.upper)
    return Rows(blocks, Relation(balance.body, lower, upper))


@family()
def hub_balance(system: System) -> Rows:
    """A hub passes on all that it receives."""
    blocks = hub_blocks(system)
    return Rows(blocks, net_power(system, blocks).equals(0.0))
