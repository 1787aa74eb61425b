"""The objective, in the parts that the results report."""

from __future__ import annotations

from tulipa_desktop.planning.system import System


def add_costs(system: System) -> None:
    program, blocks = system.program, system.flow_blocks
    program.add_cost("Investment in assets", system.asset_investment.cost())
    program.add_cost("Investment in transport", system.flow_investment.cost())
    program.add_cost(
        "Variable costs", system.weighted_hours(blocks) * blocks["variable_cost"] * program.each(system.flow)
    )
