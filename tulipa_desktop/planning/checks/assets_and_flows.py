"""Checks of assets and flows that go beyond single cells."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.asking import ask, choices
from tulipa_desktop.planning.checks.investment import check_unit_sizes
from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.tables.conditions import end_types, ever, flow_ends, is_line
from tulipa_desktop.planning.tables.inheritance import INPUT, OF_FLOWS, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.technologies import follows_weather
from tulipa_desktop.planning.time.annual_demand import ANNUAL, full_load_hours
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft, filling
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGY
from tulipa_desktop.study.problems import Remedy
from tulipa_desktop.study.validation import ValidationReport

_VANISHES = (
    "a producer has no balance, so whatever flows into it vanishes. Turn the flow round, or make the asset a "
    "conversion."
)
_MEANT = (
    "investable",
    "peak_demand",
    "annual_demand",
    "value_of_lost_load",
    "buy_price",
    "sell_price",
    "peak_charge",
    "holding_cost",
)


def check_elements(report: ValidationReport, years: Years) -> None:
    """`report` is of one year's view."""
    if not report.inputs.in_use("assets").any():
        report.add("error", "assets", None, None, "The study has no active assets. Add a producer and a consumer.")
    _check_ends(report)
    _check_demand(report)
    _check_connections(report)
    _check_output(report, years)
    for table in ("assets", "flows"):
        check_unit_sizes(report, table)
        _check_idle_cells(report, table)


def check_as_entered(report: ValidationReport) -> None:
    """What a year's view no longer shows: the idle cells of features, and what is inherited."""
    _check_inheritance(report)
    for table in ("assets", "flows"):
        _check_idle_cells(report, table, of_features=True)


def _check_inheritance(report: ValidationReport) -> None:
    """A flow is matched with its technology's figures by its carrier."""
    inputs, rows = report.inputs, OF_FLOWS.rows(report.inputs)
    shared = [each.name for each in inputs.schema[TECHNOLOGY_FLOWS].columns if each.is_handed_down]
    offered = np.array([~empty(inputs.cells(TECHNOLOGY_FLOWS)[name]) for name in shared])
    if not offered.any():
        return
    lacking = np.array([empty(inputs.given("flows", name)) & inputs.counts("flows", name) for name in shared])
    ports = inputs.keys(TECHNOLOGY_FLOWS, (TECHNOLOGY, "direction", "carrier"))
    missed: dict[int, list[tuple[str, ...]]] = {}
    for end, side, candidates in (("from_asset", OUTPUT, rows[:2]), ("to_asset", INPUT, rows[2:])):
        assets, matched = inputs.referenced("flows", end), np.maximum(*candidates)
        technologies = np.append(inputs.values("assets", TECHNOLOGY), "")[assets]
        for at, (technology, direction, carrier) in enumerate(ports):
            if technology and direction == side:
                is_meant = (technologies == technology) & (matched < 0) & ~np.isin(assets, assets[matched == at])
                for row in np.flatnonzero(is_meant & lacking[offered[:, at]].any(axis=0)).tolist():
                    missed.setdefault(row, []).append((technology, side, carrier))

    def message(row: int) -> str:
        technology, side, carrier = missed[row][0]
        return (
            f"it inherits nothing from {technology}, whose figures are for an {side} of {carrier}. Enter that "
            "carrier, or give the flow its own figures."
        )

    report.each(
        "error" if is_physical(inputs) else "warning",
        "flows",
        np.isin(np.arange(inputs.length("flows")), list(missed)),
        "carrier",
        message,
        lambda row: [filling(f"It carries {each}", "flows", "carrier", [row], each) for *_, each in missed[row]],
    )


def _check_ends(report: ValidationReport) -> None:
    inputs = report.inputs
    used, efficiency = inputs.in_use("flows"), inputs.values("flows", "efficiency")
    source, target = end_types(inputs, "from_asset"), end_types(inputs, "to_asset")
    is_transport, is_physical_flow = inputs.values("flows", "is_transport"), used & is_physical(inputs)
    leaves_plant, reaches_plant = np.isin(source, ("storage", "conversion")), np.isin(target, ("storage", "conversion"))
    is_lossy_line = is_physical_flow & is_line(inputs) & ~inputs.values("flows", "counts_net_flow")
    refuse, warn = partial(report.each, "error", "flows"), partial(report.grouped, "flows")
    refuse(
        is_lossy_line & is_transport & (efficiency > 1),
        "efficiency",
        "a line cannot deliver more than is sent. For a loss of 3%, enter 0.97.",
    )
    is_loop = (inputs.values("flows", "from_asset") == inputs.values("flows", "to_asset")) & (source != "")
    is_loop &= ~np.append(is_committed(inputs), False)[inputs.referenced("flows", "to_asset")] | (source != "consumer")
    refuse(
        used & is_loop,
        "to_asset",
        "a flow cannot end where it starts. Choose another asset. Only a bid has a flow to itself.",
    )
    refuse(
        used & (efficiency == 0) & leaves_plant,
        "efficiency",
        "a flow out of storage or conversion cannot have an efficiency of 0. Enter a share such as 0.9.",
    )
    warn(
        used & (efficiency == 0) & reaches_plant,
        "efficiency",
        "with an efficiency of 0, all that flows in is lost. Enter a share such as 0.9 if that is not meant.",
    )
    warn(
        is_lossy_line & (efficiency == 0),
        "efficiency",
        "with an efficiency of 0, nothing arrives. For a loss of 3%, enter 0.97.",
    )
    warn(
        is_physical_flow & ~inputs.applies("flows", "efficiency") & (efficiency != 1) & (source != "") & (target != ""),
        "efficiency",
        "an efficiency has no effect on a flow to or from a producer or a market. For a loss on the way, put a hub "
        "between them. For fuel, use a conversion. Otherwise empty the cell.",
    )
    warn(used & (target == "producer") & is_transport, "to_asset", _VANISHES)
    has_efficiency = (efficiency != 1) | (inputs.values("flows", "efficiency_profile") != "")
    refuse(
        is_physical_flow & leaves_plant & reaches_plant & has_efficiency,
        "efficiency",
        "between two stores or converters, an efficiency would count twice: on leaving the one, and on reaching the "
        "other. Put a hub between them, with the efficiency on the side that it belongs to.",
        lambda row: [Remedy("Put a hub between them", partial(_put_hub_between, row))],
    )
    _refuse_free_energy(report, is_lossy_line)


def _refuse_free_energy(report: ValidationReport, is_lossy_line: np.ndarray) -> None:
    inputs = report.inputs
    used, efficiency = inputs.in_use("flows"), inputs.values("flows", "efficiency")
    source, target = end_types(inputs, "from_asset"), end_types(inputs, "to_asset")

    def as_share(row: int) -> list[Remedy]:
        share = efficiency[row] / 100 if 2 <= efficiency[row] <= 100 else 1.0
        return [filling(f"Make it {share * 100:g}%", "flows", "efficiency", [row], share)]

    at_store = used & ((source == "storage") | (target == "storage"))
    for rows, message in (
        (at_store, "an efficiency above 1 lets the store create energy. For 90%, enter 0.9."),
        (is_lossy_line, "with an efficiency above 1, more arrives than is sent. For 90%, enter 0.9."),
    ):
        ask(report, "flows", rows & (efficiency > 1), "efficiency", message, as_share)
    takers = inputs.referenced("flows", "to_asset")
    ask(
        report,
        "flows",
        used & (target == "producer") & ~inputs.values("flows", "is_transport"),
        "to_asset",
        _VANISHES,
        lambda row: [
            filling("Make it a conversion", "assets", "type", [takers[row]], "conversion"),
            filling("Leave the flow out", "flows", "active", [row], False),
        ],
    )


def _check_connections(report: ValidationReport) -> None:
    inputs = report.inputs
    ends = [rows[inputs.in_use("flows")] for rows in flow_ends(inputs)]
    alone = inputs.in_use("assets") & ~np.isin(np.arange(inputs.length("assets")), ends)
    needs_supply = _demand_has_sign(inputs, 1) & (inputs.values("assets", "consumer_balance_sense") != "<=")
    report.each(
        "warning",
        "assets",
        inputs.in_use("assets") & needs_supply & ~_reached_by_supply(inputs),
        "name",
        "no flow leads to it from a producer or a market, so its demand cannot be met. Connect it, or turn a "
        "flow round.",
    )
    report.grouped("assets", alone & ~needs_supply, "name", "no active flow is connected. Add one, or untick 'Active'.")


def _demand_has_sign(inputs: Inputs, sign: int) -> np.ndarray:
    """For each asset: whether it has in some timestep. A negative peak or profile makes a consumer supply."""
    annual, names = inputs.values("assets", "annual_demand"), inputs.values("assets", "demand_profile")
    peaks = sign * np.where(np.isnan(annual), inputs.values("assets", "peak_demand"), annual)
    found = peaks > 0
    for name in set(names) & set(inputs.series_names("profiles")):
        shares, own = inputs.values("profiles", name), names == name
        found[own] = ((peaks[own] > 0) & (shares > 0).any()) | ((peaks[own] < 0) & (shares < 0).any())
    return found & inputs.applies("assets", "peak_demand")


def _check_demand(report: ValidationReport) -> None:
    inputs = report.inputs
    asset, consumers = partial(inputs.values, "assets"), inputs.counts("assets", "peak_demand")
    is_unsized = empty(inputs.cells("assets")["peak_demand"]) & np.isnan(asset("annual_demand"))
    for column in ("peak_demand", "annual_demand"):
        is_given = ~empty(inputs.cells("asset_years")[column])
        is_unsized &= ~np.isin(np.arange(len(consumers)), inputs.owners("asset_years")[is_given])
    ask(
        report,
        "assets",
        consumers & is_unsized & (asset("demand_profile") != ""),
        "peak_demand",
        "its demand is the profile times a peak, and it has none yet. Enter the peak or the annual demand.",
        choices("assets", "peak_demand", {"The profile is in MW": 1.0, "It takes nothing": 0.0}),
    )
    is_from_library = np.isin(asset(TECHNOLOGY), inputs.values(TECHNOLOGY_FLOWS, TECHNOLOGY))
    report.grouped(
        "assets",
        consumers & is_unsized & (asset("demand_profile") == "") & is_from_library,
        "annual_demand",
        "it has no demand yet. Enter its annual demand or its peak.",
    )
    loops = inputs.in_use("flows") & (inputs.values("flows", "from_asset") == inputs.values("flows", "to_asset"))
    bids = np.isin(np.arange(len(consumers)), inputs.referenced("flows", "to_asset")[loops])
    report.each(
        "error",
        "assets",
        consumers & bids & (asset("consumer_balance_sense") == "<=") & is_physical(inputs),
        "consumer_balance_sense",
        "a bid receives what is accepted of it, so it cannot also be optional. Choose ==.",
    )


def _reached_by_supply(inputs: Inputs) -> np.ndarray:
    source, target = flow_ends(inputs)
    used = inputs.in_use("flows") & (source >= 0) & (target >= 0)
    both_ways = used & inputs.values("flows", "is_transport")
    starts, ends = np.append(source[used], target[both_ways]), np.append(target[used], source[both_ways])
    reached = np.isin(inputs.values("assets", "type"), ("producer", "market"))
    for stock in ("storage_inflows", "initial_storage_level"):
        reached |= inputs.applies("assets", stock) & (inputs.values("assets", stock) > 0)
    reached |= _demand_has_sign(inputs, -1)
    while (further := ends[reached[starts] & ~reached[ends]]).size:
        reached[further] = True
    return reached


def _check_output(report: ValidationReport, years: Years) -> None:
    inputs = report.inputs
    fixed = inputs.counts("assets", "initial_capacity") & ~ever(years.inputs, "assets", "investable")
    fixed &= ~np.isin(np.arange(len(fixed)), inputs.owners("asset_vintages"))
    is_counted = inputs.in_use("flows") & (inputs.values("flows", "capacity_coefficient") > 0)
    has_limit = np.isin(np.arange(len(fixed)), [rows[is_counted] for rows in flow_ends(inputs)])
    fixed &= has_limit | (inputs.values("assets", "type") != "storage") | is_counted.all()
    for year in years.numbers:
        fixed &= empty(years.view(year).cells("assets")["initial_capacity"])

    def profile_choices(row: int) -> list[Remedy]:
        names = years.inputs.series_names("profiles")
        unused = [name for name in names if not series_edits.users_of(years.inputs, "profiles", [name])]
        using = [filling(f"Use '{name}'", "assets", "availability_profile", [row], name) for name in unused[:2]]
        return [*using, filling("Leave it out", "assets", "active", [row], False)]

    ask(
        report,
        "assets",
        inputs.in_use("assets") & follows_weather(inputs) & (inputs.values("assets", "availability_profile") == ""),
        "availability_profile",
        "it follows the weather, but without a profile it would run at full power day and night. Choose one, or make "
        "one under Study > Time series.",
        profile_choices,
    )
    report.grouped(
        "assets",
        fixed,
        "initial_capacity",
        "without a capacity it can put out nothing. Enter its existing capacity, or tick 'Investable'.",
    )


def _check_idle_cells(report: ValidationReport, table: str, of_features: bool = False) -> None:
    """Cells that the analyst must have meant, in rows that they do not apply to."""
    inputs = report.inputs
    for column in (each for each in inputs.schema[table].columns if bool(each.feature) == of_features):
        if column.applies and inputs.is_on(column.feature) and (column.refers_to or column.name in _MEANT):
            values = inputs.values(table, column.name)
            is_set = values != "" if column.refers_to else np.nan_to_num(values) != 0
            report.grouped(
                table,
                inputs.in_use(table) & ~inputs.applies(table, column.name) & is_set,
                column.name,
                f"'{column.label}' has no effect here: it is for {column.applies.description}.",
            )


def _put_hub_between(row: int, draft: Draft) -> None:
    """The flow's own cells stay on the side of the converter, or else of its source."""
    inputs = draft.inputs
    source, target, carrier = inputs.keys("flows", ("from_asset", "to_asset", "carrier"))[row]
    first, second = (rows[row] for rows in flow_ends(inputs))
    types, hub = inputs.values("assets", "type"), edits.unused_name(f"{source} to {target}", inputs.names("assets"))
    draft.append("assets", 1, {"name": [hub], "type": ["hub"], REGION: [inputs.cells("assets")[REGION][first]]})
    stays_at_target = types[first] != "conversion" and types[second] == "conversion"
    edits.set_cells(draft, "flows", [row], {"from_asset" if stays_at_target else "to_asset": [hub]})
    ends = (source, hub) if stays_at_target else (hub, target)
    draft.append("flows", 1, {"from_asset": [ends[0]], "to_asset": [ends[1]], "carrier": [carrier]})


def check_lost_load(report: ValidationReport) -> None:
    inputs = report.inputs
    is_optional = (inputs.values("assets", "consumer_balance_sense") == "<=") | is_committed(inputs)
    report.grouped(
        "assets",
        inputs.counts("assets", "value_of_lost_load")
        & np.isfinite(inputs.values("assets", "value_of_lost_load"))
        & is_optional,
        "value_of_lost_load",
        "it may receive less for nothing in any case, so a value of lost load has no effect. Empty the cell.",
    )


def check_annual_demand(report: ValidationReport, year: int) -> None:
    """The profiles and their weights must be whole."""
    report.each(
        "error",
        "assets",
        full_load_hours(report.inputs, year) <= 0,
        ANNUAL,
        "its profile adds up to 0 or less, so no peak gives this demand. Choose another profile, or enter a peak.",
    )
