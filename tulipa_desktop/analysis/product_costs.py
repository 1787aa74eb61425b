"""What each product of a study costs, in the unit that a person reads it in."""

from __future__ import annotations

from tulipa_desktop.results.breakdown.declarations import ELEMENTS, ENERGY
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.units.display import Display, is_hydrogen

DELIVERED = "Cost of delivered"


def carriers_in(result: Result) -> set[str]:
    labels = result.tables.get(ELEMENTS.name)
    return set() if labels is None else set(labels["carrier"]) - {"", ENERGY}


def product_costs(result: Result, display: Display) -> dict[str, float]:
    """By heading. The whole cost falls on a product only if it is the only one; otherwise each has its price."""
    found: dict[str, float] = {}
    for year in result.facets.get("year", [""]) if "levelised_costs" in result.tables else ():
        table = result.part({"year": year}).tables["levelised_costs"].reset_index()
        table["paid"] = table["levelised_cost"] * table["energy"]
        for kind, name in (("total", DELIVERED), ("consumer", "Average price of")):
            sums = table[table["type"] == kind].groupby("carrier")[["paid", "energy"]].sum(min_count=1)
            for carrier, paid, energy in sums.itertuples():
                shown = display.for_result(f"{result.money}/MWh", 0.0, carrier)
                found[f"{year}: " * bool(year) + f"{name} {carrier} ({shown.unit})"] = shown.of(paid / energy)
    return found


def makes_one_product(result: Result) -> bool:
    """Whether it delivers only hydrogen, or one carrier that it makes from others. Its cost is then the question."""
    if (table := result.tables.get("levelised_costs")) is None:
        return False
    products = set(table["carrier"][table.index.get_level_values("type") == "consumer"])
    if len(products) != 1:
        return False
    product = products.pop()
    return is_hydrogen(product) or (len(carriers_in(result)) > 1 and product.casefold() != "electricity")
