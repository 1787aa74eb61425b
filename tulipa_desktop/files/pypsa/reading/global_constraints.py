"""Emissions, and global constraints as the CO2 cap or as limits."""

from __future__ import annotations

import math
import re

from tulipa_desktop.files.pypsa.reading.elements import Element
from tulipa_desktop.files.pypsa.reading.one_ports import UNEVEN_SUM
from tulipa_desktop.files.pypsa.reading.sizes import yearly_cost
from tulipa_desktop.files.pypsa.reading.time import Row
from tulipa_desktop.files.pypsa.reading.translation import Placed, Translation
from tulipa_desktop.planning.features.limits import tables as limits
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, LINE_COLUMNS, TERMS
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.problems import warning

_CO2 = "co2_emissions"
_SIDES = {"<=": ("max",), ">=": ("min",), "==": ("min", "max"), "=": ("min", "max")}
_CYCLIC = {"storage_units": "cyclic_state_of_charge", "stores": "e_cyclic"}
Weighted = list[tuple[Placed, float]]


def _first_bus(element: Element) -> str:
    return str(element[element.ports()[0]])


def _carrier(study: Translation, element: Element) -> str:
    """Some components take that of their bus."""
    takes_it = element.component in ("stores", "links", "lines")
    return str(element["carrier"] or (study.buses[_first_bus(element)]["carrier"] if takes_it else ""))


def _by_carrier(study: Translation, attribute: str) -> dict[str, float]:
    return {
        each.name: value for each in study.elements["carriers"] if isinstance(value := each[attribute], float) and value
    }


def _is_directed(placed: Placed) -> bool:
    """Our emissions count what is sent either way."""
    return placed.table == "assets" or not (placed.element.series("p_min_pu") < 0).any()


def add_emission_factors(study: Translation) -> None:
    factors = _by_carrier(study, _CO2)
    for placed in (each for each in study.placed if each.flow and each.element["carrier"] in factors):
        efficiency = placed.element.series("efficiency")
        if placed.fuel:
            placed.fuel["emission_factor"] = factors[placed.element["carrier"]] / placed.flow_scale
        elif len(efficiency) == 1 and efficiency[0] and _is_directed(placed) and placed.flow:
            placed.flow["emission_factor"] = factors[placed.element["carrier"]] / efficiency[0] / placed.flow_scale
        else:
            study.remarks.append("A generator that runs both ways, or whose efficiency is 0, has no emission factor.")


def add_global_constraints(study: Translation) -> None:
    for constraint in study.elements["global_constraints"]:
        kind, period = constraint["type"], constraint["investment_period"]
        if constraint["sense"] not in _SIDES:
            constraint.refuse("sense", "it must be <=, >= or ==. Correct it.")
        elif not math.isnan(period) and period not in study.time.years:
            constraint.refuse("investment_period", "the network has no such period. Correct it, or empty it.")
        elif kind in ("primary_energy", "operational_limit"):
            _limit_energy(study, constraint)
        elif kind == "tech_capacity_expansion_limit":
            chosen = _extendable(study, _years(study, constraint), {constraint["carrier_attribute"]})
            at_bus = [placed for placed in chosen if constraint["bus"] in ("", _first_bus(placed.element))]
            _limit_capacity(study, constraint, [(placed, 1.0) for placed in at_bus])
        elif kind in ("transmission_volume_expansion_limit", "transmission_expansion_cost_limit"):
            carriers = {name.strip() for name in re.sub(r"[][()]", "", constraint["carrier_attribute"]).split(",")}
            chosen = _extendable(study, _years(study, constraint), carriers)
            lines = [placed for placed in chosen if placed.element.component in ("lines", "links")]
            _limit_capacity(
                study, constraint, [(line, _line_weight(study, constraint, line.element)) for line in lines]
            )
        elif kind == "co2_atmosphere":
            _limit_atmosphere(study, constraint)
        else:
            message = (
                f"The global constraint '{constraint.name}' is left out, as PyPSA itself does not know its type "
                f"'{kind}'. If the network's own script enforced it, the cost here is too low: add it under Limits."
            )
            study.warnings.append(warning(message))
            study.remarks.append(message)
    for carrier in (each for each in study.elements["carriers"] if math.isfinite(each["max_growth"])):
        _limit_growth(study, carrier)


def _line_weight(study: Translation, constraint: Element, line: Element) -> float:
    """What a MW of it counts for in a limit on transmission."""
    if "volume" in constraint["type"]:
        return float(line["length"])
    if study.time.is_pathway and math.isnan(constraint["investment_period"]):
        return yearly_cost(study, line) * sum(study.time.period_weights(year)[0] for year in study.years_of(line))
    return yearly_cost(study, line)


def _left_out(study: Translation, constraint: Element) -> None:
    study.remarks.append(
        f"The global constraint '{constraint.name}' is left out, as it limits nothing in PyPSA either."
    )


def _years(study: Translation, constraint: Element) -> list[int]:
    return study.time.years if math.isnan(period := constraint["investment_period"]) else [int(period)]


def _standing(study: Translation, years: list[int]) -> list[Placed]:
    return [
        each for each in study.placed if study.is_used(each.element) and set(years) & set(study.years_of(each.element))
    ]


def _extendable(study: Translation, years: list[int], carriers: set[str]) -> list[Placed]:
    extendable = (placed for placed in _standing(study, years) if placed.element.is_extendable)
    return [placed for placed in extendable if _carrier(study, placed.element) in carriers]


def _add(study: Translation, name: str, sense: str, amount: float, cells: Row, terms: list[Row]) -> None:
    name = unused_name(name, {row["name"] for row in study.tables[LIMIT_TABLE]})
    study.tables[LIMIT_TABLE].append({"name": name} | cells | {f"{side}_amount": amount for side in _SIDES[sense]})
    study.tables[TERMS] += [{"limit": name} | term for term in terms]


def _term(table: str, row: Row, weight: float, measure: str | None = None) -> Row:
    names = {"asset": row["name"]} if table == "assets" else {column: row[column] for column in LINE_COLUMNS}
    return names | {"weight": None if weight == 1 else weight, "measure": measure}


def _whole_technology(study: Translation, terms: list[Row], years: list[int]) -> str | None:
    """The technology whose assets are just these terms, so that the limit needs none."""
    assets = study.tables["assets"]
    technology = next((row["technology"] for row in assets if row["name"] == terms[0].get("asset")), None)
    plants = (row for row in assets if row["type"] != "consumer" and row["active"] is None)
    members = {row["name"] for row in plants if row["technology"] == technology}
    members -= {each.row.get("name") for each in study.placed if not set(years) & set(study.years_of(each.element))}
    is_plain = all(term["weight"] is None and not term["measure"] for term in terms)
    return technology if technology and is_plain and members == {term.get("asset") for term in terms} else None


def _measure(placed: Placed) -> str:
    is_store = placed.element.component == "stores"
    return limits.LINE_CAPACITY if placed.table == "flows" else limits.STORAGE_CAPACITY if is_store else limits.CAPACITY


def _limit_capacity(study: Translation, constraint: Element, weighted: Weighted) -> None:
    if not weighted:
        _left_out(study, constraint)
        return
    years, measure = _years(study, constraint), _measure(weighted[0][0])
    terms = [
        _term(each.table, each.row, weight / each.scale, None if _measure(each) == measure else _measure(each))
        for each, weight in weighted
    ]
    cells: Row = {"measure": measure, "year": years[-1] or None}
    if any(years[-1] not in study.years_of(each.element) for each, _ in weighted):
        if any(_measure(each) != limits.CAPACITY for each, _ in weighted):
            constraint.refuse(
                "investment_period", "it adds up lines or stores that never stand together. Give it a period."
            )
        cells = {"measure": limits.NEW, "is_budget": True}
    if technology := _whole_technology(study, terms, years):
        cells, terms = cells | {"technology": technology}, []
    _add(study, constraint.name, constraint["sense"], constraint["constant"], cells, terms)


def _limit_growth(study: Translation, carrier: Element) -> None:
    chosen = _extendable(study, study.time.years, {carrier.name})
    if not chosen or not study.time.is_pathway:
        return
    carrier.must_be_default("max_relative_growth", "a study cannot limit growth by earlier growth. Set it to 0.")
    if any(_measure(each) != limits.CAPACITY for each in chosen):
        carrier.refuse("max_growth", "a study limits the growth of plants and storage units only. Remove it.")
    terms = [_term(each.table, each.row, 1 / each.scale) for each in chosen]
    _add(study, f"{carrier.name} growth", "<=", carrier["max_growth"], {"measure": limits.NEW}, terms)


def _limit_energy(study: Translation, constraint: Element) -> None:
    years, attribute, time = _years(study, constraint), constraint["carrier_attribute"], study.time
    is_primary = constraint["type"] == "primary_energy"
    factors = _by_carrier(study, attribute) if is_primary else {attribute: 1.0}
    generators, stores = Weighted(), Weighted()
    for placed in _standing(study, years):
        if (factor := factors.get(_carrier(study, placed.element))) is None:
            continue
        if placed.element.component == "generators":
            generators.append((placed, factor))
        elif (cyclic := _CYCLIC.get(placed.element.component)) and not placed.element[cyclic]:
            stores.append((placed, factor))
    share = time.counted_share(years) if generators else 1.0
    if not (generators or stores):
        _left_out(study, constraint)
        return
    if share is None or (stores and len({time.weight[year] for year in years}) > 1):
        constraint.refuse("type", f"{UNEVEN_SUM} Make them so.")
        return
    is_co2, terms = is_primary and attribute == _CO2, []
    for placed, factor in generators:
        if is_primary and placed.fuel:
            if not is_co2:
                terms.append(_term("assets", {"name": placed.fuel["from_asset"]}, factor / placed.flow_scale))
            continue
        efficiency = placed.element.constant("efficiency") if is_primary else 1.0
        if not efficiency or (is_co2 and not _is_directed(placed)):
            placed.element.refuse(
                "efficiency", "it is 0, or the generator emits and runs both ways. Split it, or correct it."
            )
        elif not is_co2 and placed.flow:
            terms.append(_term(placed.table, placed.row, factor / efficiency / placed.flow_scale))
    if is_co2 and stores and generators:
        terms.append({})  # all emissions
    for placed, factor in stores:
        terms.append(_term("assets", placed.row, factor / share / time.weight[years[0]], limits.STOCK))
    cells: Row = {"measure": limits.EMITTED if is_co2 else limits.ENERGY}
    cells |= {"year": years[0] or None} if len(years) == 1 else {"is_budget": True}
    if terms and not is_co2 and (technology := _whole_technology(study, terms, years)):
        cells, terms = cells | {"technology": technology}, []
    # PyPSA adds up over a period's years, and a limit of ours is for one year.
    per_year = share * (time.period_weights(years[0])[1] if len(years) == 1 else 1.0)
    amounts = [each / per_year for each in constraint.by_scenario("constant")]
    if is_co2 and not terms and constraint["sense"] == "<=" and len(years) == time.outcomes == 1:
        own = next((row for row in study.tables["years"] if row["year"] == years[0]), study.settings)
        if "co2_cap" not in own:
            own["co2_cap"] = amounts[0]
            return
    _add_by_scenario(study, constraint.name, constraint["sense"], amounts, cells, terms)


def _limit_atmosphere(study: Translation, constraint: Element) -> None:
    """PyPSA-Eur's cap, which its script enforces, on the last level of the stores at buses of an emitting carrier."""
    carriers, year = _by_carrier(study, constraint["carrier_attribute"]), study.time.years[-1]
    stores = [
        each
        for each in _standing(study, [year])
        if each.element.component == "stores"
        and study.buses[each.element["bus"]]["carrier"] in carriers
        and not each.element["e_cyclic"]
    ]
    if not stores:
        _left_out(study, constraint)
        return
    if study.time.is_pathway and any(each.element["e_cyclic_per_period"] for each in stores):
        constraint.refuse("type", "it limits the level of a store that is cyclic in each period. Remove either.")
    # The stock used is the first level less the last, times the period's weight.
    terms = [_term("assets", each.row, -1 / study.time.weight[year], limits.STOCK) for each in stores]
    at_first = sum(each.element["e_initial"] for each in stores)
    amounts = [each - at_first for each in constraint.by_scenario("constant")]
    _add_by_scenario(study, constraint.name, "<=", amounts, {"measure": limits.EMITTED, "year": year or None}, terms)
    study.remarks.append(f"The global constraint '{constraint.name}' is enforced as PyPSA-Eur does.")


def _add_by_scenario(
    study: Translation, name: str, sense: str, amounts: list[float], cells: Row, terms: list[Row]
) -> None:
    for number, scenario in enumerate(study.network.scenarios or [""]):
        own = cells | {"scenario": number + 1 if scenario else None}
        _add(study, f"{name} in {scenario}" if scenario else name, sense, amounts[number % len(amounts)], own, terms)
