"""Random studies for the export to PyPSA, and what it says of them."""

from tests.planning.model.random_studies import STORES, RandomStudy


def losses_that_matter(problems):
    return [each.message for each in problems if "may differ" in each.message]


def exportable(seed):
    """Three in four keep to what PyPSA can hold, so that there is something to compare."""
    case = RandomStudy(
        seed, years=None if seed % 4 == 3 else ((), (), (2030, 2036, 2050))[seed % 4], in_pypsas_terms=seed % 4 == 3
    )
    if seed % 4 == 3:
        return case.study
    case.tables |= {"investment_groups": [], "group_members": []}
    for row in case.rows:
        for column in ("decommissionable", "use_binary_storage_method", "dc_opf", "initial_storage_level"):
            row.pop(column, None)
        if row.get("unit_commitment"):
            row |= {
                "unit_commitment_integer": True,
                "investable": False,
                "initial_capacity": row["capacity"],
                "unit_commitment": "basic",
            }
        for column in (
            "min_capacity",
            "max_capacity",
            "max_energy_timeframe_partition",
            "peak_charge",
            "ramping",
        ) * bool(case.years):
            row.pop(column, None)
    for row in (*case.flows, *map(case.asset, STORES)):
        row["may_run_both_ways"] = True
    case.flow("north", "battery").update(is_transport=False, initial_export_capacity=None, initial_import_capacity=None)
    for store in map(case.asset, STORES):
        store |= {"storage_method_energy": "optimize_storage_capacity", "investment_cost_storage_energy": 2}
        store |= {"storage_inflows": 0} if case.years else {}
    case.settings["co2_cap"] = None if seed % 8 < 4 else case.settings.get("co2_cap")
    return case.study
