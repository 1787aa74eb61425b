"""Builds markets, lost load, quoted costs and joint outputs from Tulipa's own parts, and says what cannot be built."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from tulipa_desktop.files.exchange import Losses
from tulipa_desktop.files.tulipa.layout import FLOW
from tulipa_desktop.files.tulipa.writing.elements import by_year
from tulipa_desktop.planning.features.coefficients.tables import COEFFICIENTS
from tulipa_desktop.planning.features.fuel.tables import FUEL
from tulipa_desktop.planning.tables.carriers import flow_carriers, makes_together, rated_carriers, rated_flows
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.time.annual_demand import with_peak_demands
from tulipa_desktop.planning.time.axes import is_uneven
from tulipa_desktop.planning.time.milestone_years import Years, effective, put_for_year
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import delete, plan_deletion, unused_name
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.schema import SETTINGS

_NO_LIMIT = 1e7  # MW; a producer of Tulipa's needs a capacity


def in_plain_parts(inputs: Inputs, losses: Losses) -> Inputs:
    """The study must be free of errors."""
    draft = Draft(effective(with_peak_demands(inputs)))
    if not draft.inputs.is_on(YEARS):
        _write_out_quotes(draft)
    years = Years(draft.inputs)
    _refuse_other_shapes(years.inputs)
    is_built_line = ever(years.inputs, "flows", "dc_opf") & ever(years.inputs, "flows", "investable")
    losses.add_rows("flows", is_built_line, "Tulipa does not apply the reactance of an investable line")
    _add_lost_load(draft, years)
    _tie_outputs(draft, years, losses)
    _replace_markets(draft, years, losses)
    return draft.inputs


def _refuse_other_shapes(inputs: Inputs) -> None:
    if is_uneven(inputs):
        raise StudyError("Tulipa's timesteps are all equally long. Empty 'Length profile' in Representative periods.")
    ends = Counter(inputs.keys("flows", FLOW))
    if parallel := [ARROW.join(key) for key, count in ends.items() if count > 1]:
        raise StudyError(f"Tulipa has no parallel flows, as {listed(parallel)} are. Lead all but one through a hub.")


def _write_out_quotes(draft: Draft) -> None:
    """Without years, an investment cost is a yearly one, so Tulipa must be given a life of one year and no interest."""
    inputs = draft.inputs
    for table in ("assets", "flows"):
        for name in sorted({"investment_cost", "investment_cost_storage_energy"} & inputs.cells(table).keys()):
            quoted = np.flatnonzero(empty(inputs.cells(table)[name]) & (inputs.values(table, name) != 0))
            draft.put(table, name, quoted, inputs.values(table, name)[quoted])
        _clear(
            draft, table, "overnight_cost", "overnight_cost_storage_energy", "technical_lifetime", "economic_lifetime"
        )
    for table in ("assets", "flows", SETTINGS):
        _clear(draft, table, "discount_rate")


def _clear(draft: Draft, table: str, *columns: str) -> None:
    for column in draft.cells(table).keys() & columns:
        draft.fill(table, column, range(draft.length(table)), None)


def _add_row(draft: Draft, table: str, **cells: Any) -> int:
    return draft.append(table, 1, {name: [cell] for name, cell in cells.items()})[0]


def _put(draft: Draft, years: Years, table: str, key: tuple[str, ...], column: str, values: list[Any]) -> None:
    """`values` has one for each year."""
    if len(set(values)) == 1:
        draft.put(table, column, [draft.inputs.keys(table, draft.schema[table].key).index(key)], values[:1])
        return
    for year, value in zip(years.numbers, values, strict=True):
        put_for_year(draft, table, year, [key], column, np.array([value], dtype=object))


def _add_lost_load(draft: Draft, years: Years) -> None:
    """As a producer that can supply just the demand."""
    inputs = years.inputs
    is_needy = inputs.values("assets", "consumer_balance_sense") != "<="
    for row in np.flatnonzero(is_needy & inputs.counts("assets", "value_of_lost_load")).tolist():
        values, consumer = np.array(by_year(years, "assets", "value_of_lost_load", row)), inputs.names("assets")[row]
        if np.isfinite(values).any():
            name = unused_name(f"{consumer} unserved", draft.inputs.names("assets"))
            _add_row(draft, "assets", name=name, type="producer")
            _add_row(draft, "flows", from_asset=name, to_asset=consumer)
            peaks = np.maximum(by_year(years, "assets", "peak_demand", row), 0) * np.isfinite(values)
            _put(draft, years, "assets", (name,), "initial_capacity", peaks.tolist())
            _put(
                draft, years, "assets", (name,), "availability_profile", by_year(years, "assets", "demand_profile", row)
            )
            _put(draft, years, "flows", (name, consumer, ""), "variable_cost", np.nan_to_num(values).tolist())


def _tie_outputs(draft: Draft, years: Years, losses: Losses) -> None:
    """The first output stays in the converter's balance, and the others are tied to it as by-products."""
    inputs = years.inputs
    used, source, carriers = inputs.in_use("flows"), inputs.referenced("flows", "from_asset"), flow_carriers(inputs)
    leaves, arrives = rated_flows(inputs)
    by_input = inputs.referenced("flows", "to_asset")[arrives & used]
    for row in by_input.tolist():
        losses.add(inputs.names("assets")[row], "its capacity is that of an input, and Tulipa's is that of the outputs")
    unrated = np.flatnonzero(used & ~leaves & ~np.isin(source, by_input))
    draft.fill("flows", "capacity_coefficient", unrated, 0.0)
    for row in np.flatnonzero(makes_together(inputs) & inputs.in_use("assets")).tolist():
        is_output = used & (source == row) & (inputs.values("flows", "conversion_coefficient") > 0)
        outputs = np.flatnonzero(is_output).tolist()
        if len(set(named := [each for each in carriers[outputs] if each])) < len(named):
            losses.add(inputs.names("assets")[row], "its outputs are no longer made together")
            continue
        for flow in outputs[1:]:
            draft.put("flows", "conversion_coefficient", [flow], [0.0])
            ends = {f"flow_1_{end}": inputs.values("flows", end)[flow] for end in FLOW}
            ends |= {f"flow_2_{end}": inputs.values("flows", end)[outputs[0]] for end in FLOW}
            for year in years.numbers:
                view = years.view(year)
                shares = view.values("flows", "efficiency") / view.values("flows", "conversion_coefficient").clip(1e-12)
                name = unused_name(inputs.names("flows")[flow], draft.inputs.names("flow_relationships"))
                ratio = shares[flow] / shares[outputs[0]]
                _add_row(draft, "flow_relationships", name=name, ratio=ratio, year=year or None, **ends)
    if (makes_together(inputs) | (rated_carriers(inputs) != "")).any():
        draft.put(SETTINGS, COEFFICIENTS, [0], [True])
    _clear(draft, "assets", "output_mode", "rated_carrier")


def _replace_markets(draft: Draft, years: Years, losses: Losses) -> None:
    """Purchases come from a producer. Tulipa refuses a negative cost, so nothing can be sold."""
    inputs, gone = years.inputs, []
    source, target = (inputs.referenced("flows", end) for end in FLOW)
    for row in np.flatnonzero(inputs.counts("assets", "buy_price")).tolist():
        name, limits = inputs.names("assets")[row], np.array(by_year(years, "assets", "buy_limit", row))
        draft.put("assets", "type", [row], ["producer"])
        capacities = np.where(np.isfinite(limits), limits, _NO_LIMIT).tolist()
        _put(draft, years, "assets", (name,), "initial_capacity", capacities)
        sales = np.flatnonzero((target == row) & inputs.in_use("flows")).tolist()
        if sales or (inputs.values("flows", "is_transport") & (source == row)).any():
            losses.add(name, "sales are left out, as Tulipa refuses a negative cost")
        gone += [("flows", each) for each in sales]
        for flow in np.flatnonzero(source == row).tolist():
            _price_purchases(draft, years, row, flow, losses)
    delete(draft, plan_deletion(draft.inputs, gone))


def _price_purchases(draft: Draft, years: Years, market: int, flow: int, losses: Losses) -> None:
    key = years.inputs.keys("flows", years.inputs.schema["flows"].key)[flow]
    costs = np.add(by_year(years, "flows", "variable_cost", flow), by_year(years, "assets", "buy_price", market))
    _put(draft, years, "flows", key, "variable_cost", costs.tolist())
    draft.put("flows", "capacity_coefficient", [flow], [None])
    if not any(profiles := by_year(years, "assets", "buy_price_profile", market)):
        return
    if any(by_year(years, "flows", "commodity_price", flow)):
        name = years.inputs.names("flows")[flow]
        losses.add(name, "it has a fuel price of its own, so the market's price profile is left out")
        return
    draft.put(SETTINGS, FUEL, [0], [True])
    _put(draft, years, "flows", key, "commodity_price", [float(bool(each)) for each in profiles])
    _put(draft, years, "flows", key, "commodity_price_profile", profiles)
    _put(draft, years, "flows", key, "producer_efficiency", [1.0] * len(profiles))
