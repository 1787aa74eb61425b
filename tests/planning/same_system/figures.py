"""The figures that a result shows, under the names that its elements had before a redrawing."""

import math
from collections import defaultdict

from tests.studies import summary_of
from tulipa_desktop.results.result import EXPECTED
from tulipa_desktop.study.inputs import ARROW

COST = ("objective", "cost", ())
# Only totals over time, and prices: a store can often charge in one step as well as in another.
_COLUMNS = {
    "key_figures": ("value",),
    "costs": ("cost",),
    "annual_costs": ("cost",),
    "emissions": ("emissions",),
    "limits": ("amount", "share", "at_least", "at_most", "shadow_price"),
    "reserves": ("required", "shortfall", "price"),
    "trade": ("bought", "sold", "paid", "earned", "peak_cost"),
    "statistics": ("capacity", "energy", "curtailment"),
    "investments": ("capacity", "storage_capacity", "cost"),
    "capacities": ("capacity", "built", "retired"),
    "element_costs": ("cost",),
    "losses": ("losses",),
}
_OF_TIMING = ("Hours of shortage", "Self-sufficiency")
# They depend on the carrier that a converter is rated by, or on ties between timesteps.
_OF_DRAWING = ("capacity", "existing_capacity", "hours_short", "self_sufficiency", "worst_unserved_share")
_RATED = ("capacity", "built", "retired")


def figures_of(result, sketch):
    """By table, column and row. The halves of an element are added up, and a rating is turned back."""
    figures = defaultdict(float, {COST: result.objective})
    for table in _COLUMNS.keys() & result.tables.keys():
        frame = _unique_part(table, result.tables[table], sketch)
        for column in frame.columns.intersection(_COLUMNS[table]):
            for key, value in frame[column].dropna().items():
                row = tuple(_old_name(part, sketch) for part in (key if isinstance(key, tuple) else (key,)))
                ratings = [sketch.ratings[part] for part in row if part in sketch.ratings and column in _RATED]
                figures[table, column, row] += value / math.prod(ratings)
    for year in result.facets.get("year", [""]):
        for figure in summary_of(result, year=year).headlines():
            if not figure.name.startswith(_OF_TIMING):
                figures["summary", "value", (year, figure.name.capitalize())] = (
                    figure.number
                )  # one spelling of carriers
    if sketch.settings.get("use_rolling_horizon"):  # a window that starts at a limit has a range of prices
        return {key: value for key, value in figures.items() if "price" not in str(key)}
    return dict(figures)


def _unique_part(table, frame, sketch):
    if table == "key_figures":
        frame = frame[~frame["figure"].isin(_OF_DRAWING)]
    if "scenario" in frame.index.names:  # a cap on the average can be shared among them in many ways
        frame = frame[frame.index.get_level_values("scenario") == EXPECTED]
    if "year" in frame.index.names:  # one investment may meet a bound in two years, which share its price at will
        frame = frame.drop(columns=["price", "shadow_price"], errors="ignore")
    if table == "limits" and sketch.has_flexible_intake:  # the peak depends on the step in which a converter runs
        frame = frame.copy()
        frame.loc[frame["unit"] == "MW", ["share", "at_least", "at_most"]] = math.nan
        frame.loc[frame["measure"] == "firm capacity", "amount"] = math.nan
    return frame


def _old_name(name, sketch):
    if not isinstance(name, str):
        return name
    ends, bracket, circuit = name.partition(" (")
    return ARROW.join(sketch.old_names.get(end, end) for end in ends.split(ARROW)) + bracket + circuit


def differences(before, after):
    """A figure that is missing is 0. The solver's rounding in MW is multiplied by the hours of a year."""
    found = {}
    for key in before.keys() | after.keys():
        one, other = before.get(key, 0.0), after.get(key, 0.0)
        tolerance = 1e-7 if key == COST else 1e-5
        if not math.isclose(one, other, rel_tol=tolerance, abs_tol=_noise(key)):
            found[key] = (one, other)
    return found


def _noise(key):
    column = key[1]
    if column in ("share", "price", "shadow_price", *_RATED):
        return 1e-5
    return 1.0 if column in ("cost", "paid", "earned", "peak_cost") else 1e-2
