"""A ledger as one filter and one grouping see it. Energy and capacity are only ever added up within a carrier."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.declarations import BETWEEN_REGIONS, NO_REGION, RESERVE_OFFER, UNSERVED
from tulipa_desktop.results.breakdown.ledger import DEMAND_TYPES, LINE_LOSSES, Ledger
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.time_axis import Quantity
from tulipa_desktop.study.inputs import ends_in

NET_IMPORTS = "Net imports"
LINE_TYPES = ("transport", "flow", "branch", "DC line", "interconnection")
_SUMMED = ["capacity", "built", "curtailment", "revenue", "cost", "emissions"]
_SHORT = 1e-4  # MW; less is the solver's rounding


class Breakdown:
    def __init__(self, ledger: Ledger, scope: Scope = EVERYTHING) -> None:
        self.ledger, self.scope, self.money = ledger, scope, ledger.result.money
        self._of_carrier: dict[tuple[str, ...], pd.DataFrame] = {}

    def _chosen(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The rows that pass the filter, with their group."""
        passes = np.ones(len(frame), dtype=bool)
        for label, value in self.scope.filters.items():
            passes &= frame[label].to_numpy() == value
        chosen = frame[passes]
        return chosen.assign(group=chosen[self.scope.grouping])

    @cached_property
    def elements(self) -> pd.DataFrame:
        return self._chosen(self.ledger.elements)

    @cached_property
    def flows(self) -> pd.DataFrame:
        """Indexed by the ledger's ports."""
        flows = self._chosen(self.ledger.flows)
        if self.scope.grouping == "name":
            is_apart = (flows["role"] == "loss") | ((flows["role"] == "shortage") & ~flows["is_unserved"])
            flows["group"] = flows["group"].where(~is_apart, flows["technology"])
        return flows

    @cached_property
    def carriers(self) -> list[str]:
        moving = set(self.flows["carrier"][self.flows["supplied"] + self.flows["taken"] > NOISE])
        return [each for each in self.ledger.carriers if each in moving]

    def of_carrier(self, carrier: str, *roles: str) -> pd.DataFrame:
        if (key := (carrier, *roles)) not in self._of_carrier:
            is_chosen = self.flows["carrier"].to_numpy() == carrier
            self._of_carrier[key] = self.flows[is_chosen & (self.flows["role"].isin(roles).to_numpy() | (not roles))]
        return self._of_carrier[key]

    @cached_property
    def cost_rows(self) -> pd.DataFrame:
        return self._chosen(self.ledger.costs)

    @cached_property
    def costs(self) -> pd.DataFrame:
        """By group and item, the dearest group first."""
        if self.cost_rows.empty:
            return pd.DataFrame()
        table = self.cost_rows.groupby(["group", "item"], sort=False)["cost"].sum().unstack(sort=False).fillna(0.0)
        return largest_first(table)

    @cached_property
    def plants(self) -> pd.DataFrame:
        """The elements that have a capacity of their own."""
        return self.elements[self.elements["capacity"].notna() & ~self.elements["type"].isin(LINE_TYPES)]

    @cached_property
    def payments(self) -> pd.Series:
        """What consumers pay at marginal prices, and what plants and lines spend less what they earn, by region."""
        rows = self.elements[self.elements["type"] != "market"]
        rows = rows[rows["cost"].notna() | (rows["type"].isin(LINE_TYPES) & rows["revenue"].notna())]
        is_plant = rows["capacity"].notna() | (rows["type"] == RESERVE_OFFER)
        parties = np.select([rows["type"].isin(LINE_TYPES), is_plant], ["Lines", "Plants"], "Consumers")
        names = [
            party + f", {region}" * (region != NO_REGION) for party, region in zip(parties, rows["region"], strict=True)
        ]
        return (rows["cost"].fillna(0.0) - rows["revenue"].fillna(0.0)).groupby(np.array(names, dtype=object)).sum()

    @cached_property
    def by_technology(self) -> Breakdown:
        """For statements about what is built or what supplies, which a region or a carrier does not answer."""
        is_mixed = self.scope.mixes_technologies
        return Breakdown(self.ledger, replace(self.scope, grouping="technology")) if is_mixed else self

    def capacity(self, carrier: str) -> pd.DataFrame:
        sums = self.plants[self.plants["carrier"] == carrier].groupby("group")[["capacity", "built"]].sum()
        return largest_first(pd.DataFrame({"Existing": sums["capacity"] - sums["built"], "New": sums["built"]}))

    def supply(self, carrier: str) -> pd.Series:
        """What plants, markets and shortages contribute. Stores only move it."""
        sums = self.of_carrier(carrier, "plant", "market", "shortage").groupby("group")["supplied"].sum()
        return sums[sums > NOISE].sort_values(ascending=False, kind="stable")

    def monthly(self, carrier: str) -> pd.DataFrame:
        """By group and month: what it supplies, less what it takes."""
        assert self.ledger.months
        flows, (supplied, taken) = self.of_carrier(carrier), self.ledger.monthly
        table = pd.DataFrame((supplied - taken)[flows.index], flows["group"].to_numpy(), self.ledger.months.names)
        return largest_first(table.groupby(level=0).sum())

    def power(self, ports: Iterable[int]) -> np.ndarray:
        """What these ports supply together, in each row of the time series."""
        total = np.zeros(len(self.ledger.hours))
        for port in map(self.ledger.ports.__getitem__, ports):
            total += port.sign * port.power
        return np.nan_to_num(total)

    def dispatch(self, carrier: str) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray | None]:
        """By group, what is supplied and what is taken; and the demand, unless one technology is chosen."""
        flows, steps = self.of_carrier(carrier), len(self.ledger.hours)
        is_demand, above, below = flows["role"] == "demand", {}, {}
        for group, own in flows[~is_demand | bool(self.scope.technology)].groupby("group", sort=False).groups.items():
            above[group], below[group] = np.zeros(steps), np.zeros(steps)
            for port in map(self.ledger.ports.__getitem__, own):
                power = port.sign * port.power
                above[group] += np.fmax(power, 0)
                below[group] += np.fmin(power, 0)
        if self.scope.technology:
            return above, below, None
        demand = -self.power(flows.index[is_demand])
        rest = demand - sum((*above.values(), *below.values()), np.zeros(steps))
        if np.abs(rest).max(initial=0) > _SHORT * max(1.0, np.abs(demand).max(initial=0) / 100):
            name = NET_IMPORTS if self.scope.region else "From other carriers"
            above[name], below[name] = np.maximum(rest, 0), np.minimum(rest, 0)
        return above, below, demand if is_demand.any() else None

    def balance(self, carrier: str, flows: pd.DataFrame | None = None) -> dict[str, float]:
        """Of all that is chosen, or of some of its ports. Imports are netted in each step, and purchases count too."""
        flows, hours = self.of_carrier(carrier) if flows is None else flows, self.ledger.hours
        roles, taken, supplied = (flows[name].to_numpy() for name in ("role", "taken", "supplied"))
        is_demand, is_short, ports = roles == "demand", roles == "shortage", flows.index.to_numpy()
        short, lacking = self.power(ports[is_short]), -self.power(ports[~is_short & (roles != "market")])
        used = taken[is_demand | (roles == "plant")].sum()
        takers = [self.ledger.paid_for[self.ledger.ports[each][:2]] for each in ports[is_demand]]
        paid, received = np.reshape(takers, (-1, 2)).T
        is_counted = (short > _SHORT) & (hours > 0)
        return {
            "demand": float((taken - supplied)[is_demand].sum()),
            "net_imports": float((lacking - short) @ hours),
            "price": float(ratio(paid.sum(), np.nansum(received))),
            "self_sufficiency": float(np.clip(1 - ratio(np.maximum(lacking, 0) @ hours, used), 0, 1)),
            "unserved": float(short @ hours),
            "hours_short": float(hours[is_counted].sum()),
            "deepest": float(short[is_counted].max(initial=0)),
            "deepest_row": float(np.argmax(short * is_counted)),
        }

    def regions(self, carrier: str) -> pd.DataFrame:
        """The balance of each, whatever technology is chosen."""
        known, key = self.ledger.region_balances, (carrier, self.scope.region)
        if key not in known:
            whole = Breakdown(self.ledger, replace(self.scope, technology=""))
            rows = {region: whole.balance(carrier, own) for region, own in whole.of_carrier(carrier).groupby("region")}
            known[key] = pd.DataFrame.from_dict(rows, orient="index")
        return known[key]

    @property
    def has_regions(self) -> bool:
        return len(set(self.ledger.options("region")) - {BETWEEN_REGIONS}) > 1

    def mix(self, carrier: str) -> pd.DataFrame:
        """By region and technology: what is supplied."""
        flows = self.of_carrier(carrier, "plant", "market", "shortage")
        return largest_first(flows.groupby(["region", "technology"])["supplied"].sum().unstack().fillna(0.0))

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """A row for each group, type and carrier. An element's capacity and money are on its own carrier's row."""
        keys, own, flows = ["group", "type", "carrier"], self.elements, self.flows
        if self.scope.mixes_technologies:  # what stands for unserved energy is no plant
            own, flows = (each.assign(type=each["type"].mask(each["is_unserved"], "shortage")) for each in (own, flows))
        is_line, levelised = own["type"].isin(LINE_TYPES), own.reindex(columns=["levelised_cost", "rated_energy"])
        is_market = own["type"] == "market"  # as the study sees it, and not as the market does
        own = own.assign(
            revenue=own["revenue"].mask(is_market, own["cost"]),
            cost=own["cost"].mask(is_market, own["revenue"]),
            carried=own["energy"].where(is_line),
            used=own["capacity_factor"] * own["capacity"],
            levelised=levelised.prod(axis=1, min_count=2),
            rated=levelised["rated_energy"],
            priced=own["market_value"] * own["energy"],
        )
        parts = own.groupby(keys, sort=False)
        table = parts[[*_SUMMED, "carried", "used", "levelised", "rated", "priced", "energy"]].sum(min_count=1)
        table = table.join(parts[["cycles", "hours_congested"]].mean())
        if "product" in own:  # a MWh of heat and one of hydrogen have no common price
            table.loc[parts["product"].nunique() > 1, ["levelised", "priced"]] = np.nan
        is_apart = flows["technology"].isin((UNSERVED, LINE_LOSSES)) & ~flows["is_unserved"]
        moved = flows.assign(type=flows["type"].where(~is_apart, flows["role"])).groupby(keys, sort=False)
        table = table.join(moved[["supplied", "taken"]].sum(), how="outer", sort=False)
        table["capacity_factor"] = ratio(table["used"], table["capacity"])
        table["levelised_cost"], table["market_value"] = (
            ratio(table["levelised"], table["rated"]),
            ratio(table["priced"], table["energy"]),
        )
        table = table.drop(columns=["used", "levelised", "rated", "priced", "energy"])
        table = table[(table.abs() > NOISE).any(axis=1)].reset_index()
        ranks = {
            "carrier": table["carrier"].map({name: at for at, name in enumerate(self.ledger.carriers)}),
            "sort": table["type"].isin(DEMAND_TYPES) + 2 * table["type"].isin(LINE_TYPES),
            "size": -table["supplied"].fillna(0),
        }
        return table.loc[pd.DataFrame(ranks).sort_values(list(ranks), kind="stable").index].set_index(keys)

    def narrowed(self, quantities: tuple[Quantity, ...]) -> Result:
        """The result with only the chosen elements' time series. A region keeps its prices, whatever the technology."""
        result = self.ledger.result
        if not self.scope.filters:
            return result
        names, tables = set(self.elements["name"]), dict(result.tables)
        places = set(Breakdown(self.ledger, replace(self.scope, technology="")).elements["name"])
        for table in {*(each.table for each in quantities), *_ALSO_NARROWED} & set(tables):
            known = places if table == "prices" else names
            kept = [each for each in tables[table] if each in known or not known.isdisjoint(ends_in(each))]
            tables[table] = tables[table][kept]
        return replace(result, tables=tables)


_ALSO_NARROWED = (
    "seasonal_levels",
    "seasonal_levels_by_hour",
    "opening_volume",
    "water_values",
    "water_values_per_mwh",
    "water_value_curves",
    "thermal_on",
    "hydro_on",
)


def largest_first(table: pd.DataFrame) -> pd.DataFrame:
    """Without the rows and columns that are all zero."""
    sizes = table.abs()
    least = max(NOISE, 1e-9 * sizes.to_numpy().max(initial=0))
    table = table.loc[(sizes > least).any(axis=1), (sizes > least).any()]
    return table.iloc[np.argsort(-table.sum(axis=1).to_numpy(), kind="stable")]
