"""Other words by which analysts look for a command or a tab of the results."""

_LEVELISED = "lcoe lcoh lcos levelized levelised cost of energy, electricity, heat, hydrogen or storage"

# By the name that the search shows.
SYNONYMS = {
    "Reduce to representative periods": "typical days, typical weeks, representative days, clustering, aggregation",
    "Go back to the full profiles": "full year, hourly, 8760",
    "Plan by month": "monthly reservoirs, water values, sddp",
    "Make a profile": "weather, wind, solar pv, load shape",
    "New variant": "what-if, what if, scenario, case",
    "Solve": "run, calculate, optimise, optimize",
    "Sweep": "data table, parameter range",
    "Sensitivity": "tornado",
    "Report": "pdf, word, print",
    "Tables from a workbook or CSV file": "excel xlsx spreadsheet",
    "Study to a workbook": "excel xlsx spreadsheet",
    "Results to a workbook": "excel xlsx spreadsheet",
    "Settings": "options, preferences",
    "Mouse and keys": "keyboard shortcuts",
    "Business case": "npv, net present value, irr, payback, cash flow",
    "Levelised costs": _LEVELISED,
    "Statistics": f"capacity factor, full load hours, curtailment, {_LEVELISED}",
}
