"""Checks of markets."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.asking import ask, choices, scale_profile
from tulipa_desktop.planning.features.markets.tables import MONTHLY
from tulipa_desktop.planning.tables.conditions import ever, flow_ends
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.time.axes import Timesteps, series_on
from tulipa_desktop.study.calendar import START
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft, filling
from tulipa_desktop.study.editing import series_facts
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Remedy
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.units.display import price_text
from tulipa_desktop.study.validation import ValidationReport


def _deals(inputs: Inputs) -> tuple[np.ndarray, np.ndarray]:
    """For each asset: whether it is a market that is bought from, and one that is sold to."""
    source, target = flow_ends(inputs)
    used, markets = inputs.in_use("flows"), np.flatnonzero(inputs.counts("assets", "buy_price"))
    runs_back = (inputs.values("flows", "initial_import_capacity") > 0) | ever(inputs, "flows", "investable")
    runs_back[inputs.owners("flow_years")[inputs.values("flow_years", "initial_import_capacity") > 0]] = True
    back = used & inputs.values("flows", "is_transport") & runs_back
    ends = ([*source[used], *target[back]], [*target[used], *source[back]])
    bought, sold = (np.isin(np.arange(inputs.length("assets")), np.intersect1d(markets, each)) for each in ends)
    return bought, sold


def check_markets(report: ValidationReport) -> None:
    inputs = report.inputs
    asset, markets = partial(inputs.values, "assets"), inputs.counts("assets", "buy_price")
    if not markets.any():
        return
    is_priced = {
        s: ~empty(inputs.cells("assets")[f"{s}_price"]) | (asset(f"{s}_price_profile") != "") for s in ("buy", "sell")
    }
    bought, sold = _deals(inputs)
    is_costed = np.any([~empty(inputs.cells("flows")[name]) for name in ("variable_cost", "commodity_price")], axis=0)
    has_costed_flow = np.isin(np.arange(len(bought)), inputs.referenced("flows", "from_asset")[is_costed])
    ask(
        report,
        "assets",
        bought & ~is_priced["buy"] & ~has_costed_flow,
        "buy_price",
        "without a buy price, all that is bought from it would be free. Enter a price, or 0 if that is meant.",
        choices("assets", "buy_price", {"It costs nothing": 0.0}),
    )
    report.grouped(
        "assets",
        sold & ~is_priced["sell"],
        "sell_price",
        "without a sell price, sales to it earn nothing. Enter a price, or 0 if that is meant.",
    )
    report.grouped(
        "assets",
        markets & is_priced["sell"] & ~sold,
        "sell_price",
        "it has a sell price, but no flow leads into it, so nothing can be sold. Draw a flow to it.",
    )
    report.each(
        "error",
        "assets",
        markets & (asset("peak_charge_period") == MONTHLY) & (asset("peak_charge") > 0) & (not inputs.setting(START)),
        "peak_charge_period",
        "a peak charge by month needs dates. Enter the start date in Settings, or charge by year.",
        lambda _: [filling("Start on 1 January", SETTINGS, START, [0], "2030-01-01")],
    )
    for column in ("buy_price_profile", "sell_price_profile"):
        ask(
            report,
            "assets",
            markets & np.array(["peak" in inputs.facts_of("profiles", name) for name in asset(column)]),
            column,
            "its price profile was divided by its peak, so it holds shares and no prices. Import it again as a price.",
            partial(_as_prices, asset(column)),
        )


def _as_prices(names: np.ndarray, row: int) -> list[Remedy]:
    return [Remedy("Multiply it by its peak again", partial(_restore_prices, names[row]))]


def check_spreads(report: ValidationReport, timesteps: Timesteps) -> None:
    """The profiles must be whole."""
    inputs = report.inputs

    def price(row: int, side: str) -> np.ndarray:
        name = inputs.values("assets", f"{side}_price_profile")[row]
        series = series_on(timesteps, inputs, "profiles", [name])[0] if name else np.zeros(timesteps.length)
        return series + inputs.values("assets", f"{side}_price")[row]

    outcome = "The model will buy and sell at once, as far as the limits allow."
    if is_physical(inputs):
        outcome = "Each meter runs one way at a time, which takes longer to solve."
    for row in np.flatnonzero(np.logical_and(*_deals(inputs))).tolist():
        buy, sell = price(row, "buy"), price(row, "sell")
        if len(steps := np.flatnonzero(sell > buy + 1e-9 * np.abs(buy))):
            first, money = steps[0], inputs.study.money
            report.cell(
                "warning",
                "assets",
                row,
                "sell_price",
                f"selling earns more than buying costs in {len(steps):,} of {timesteps.length:,} timesteps, first in "
                f"{timesteps.describe(first, first + 1)}: {price_text(sell[first], money)} against "
                f"{price_text(buy[first], money)}. {outcome} Check both prices.",
            )


def _restore_prices(name: str, draft: Draft) -> None:
    facts = draft.inputs.facts_of("profiles", name)
    scale_profile(name, facts["peak"], draft)
    series_facts.remember(draft, "profiles", {name: {key: each for key, each in facts.items() if key != "peak"}})
