import numpy as np

from tulipa_desktop.planning.model.system import System
from tulipa_desktop.solver.modelling.linear import Relation
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def investment_group(system: System) -> Rows:
    """What a group's members build in a year, each with its weight, lies within the group's limits."""
    inputs, fleet = system.inputs, system.power_fleet
    groups = system.rows_in_year("investment_groups")
    of_group, assets = (inputs.referenced("group_members", column) for column in ("group", "asset"))
    investable = fleet.investable[system.year].rows
    members = np.isin(of_group, groups.rows) & np.isin(assets, investable)
    given = inputs.values("group_members", "coefficient")[members]
    built = system.program.terms(
        len(groups),
        np.searchsorted(groups.rows, of_group[members]),
        fleet.new_units[system.year],
        np.searchsorted(investable, assets[members]),
        np.where(np.isnan(given), fleet.unit_size[assets[members]], given),
    )
    least, most = groups["min_investment"], groups["max_investment"]
    lower, upper = np.where(np.isnan(least), -np.inf, least), np.where(np.isnan(most), np.inf, most)
    return Rows(groups, Relation(built, lower, upper))
