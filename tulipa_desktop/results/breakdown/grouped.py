"""A ledger as one filter and one grouping see it. Energy and capacity are only ever added up within a carrier."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.declarations import BETWEEN_REGIONS, LIMIT, RESERVE_OFFER, UNSERVED
from tulipa_desktop.results.ledger import DEMAND_TYPES, LINE_LOSSES, Ledger
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.results.time_axis import Quantity
from tulipa_desktop.study.inputs import ends_in

NET_IMPORTS, EXISTING, NEW = "Net imports", "Existing", "New"
LINE_TYPES = ("transport", "flow", "branch", "DC line", "interconnection")
_SUMMED = ["capacity", "built", "curtailment", "revenue", "cost", "emissions"]
CONSUMERS, PLANTS, LINES, MARKETS, HOLDERS = "Consumers", "Plants", "Lines", "Suppliers", "Holders of limits"
_SHORT = 1e-4  # MW; less is the solver's rounding


class Breakdown:
    def __init__(self, ledger: Ledger, scope: Scope = EVERYTHING) -> None:
        self.ledger, self.scope, self.money = ledger, scope, ledger.result.money
        self._of_carrier: dict[tuple[str, ...], pd.DataFrame] = {}
        self._balances: dict[str, dict[str, float]] = {}

    def _chosen(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The rows that pass the filter, with their group."""
        passes = np.ones(len(frame), dtype=bool)
        for label, value in self.scope.filters.items():
            passes &= frame[label].to_numpy() == value
        chosen = frame[passes] if self.scope.filters else frame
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
        carriers, supplied, taken = (self.flows[name].to_numpy() for name in ("carrier", "supplied", "taken"))
        moving = set(carriers[supplied + taken > NOISE])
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
        return costs_by_group(self.cost_rows, "amount")

    @cached_property
    def plants(self) -> pd.DataFrame:
        """The elements that have a capacity of their own."""
        return self.elements[self.elements["capacity"].notna() & ~self.elements["type"].isin(LINE_TYPES)]

    @cached_property
    def payments(self) -> pd.Series:
        """By party and region: what it pays less what it earns, at marginal prices and the shadow prices of limits."""
        rows, types = self.elements, self.elements["type"]
        is_line, is_plant = types.isin(LINE_TYPES), rows["capacity"].notna() | (types == RESERVE_OFFER)
        paid = rows["cost"].fillna(0.0) - rows["revenue"].fillna(0.0).where(rows["cost"].notna() | is_line, 0.0)
        paid = paid.mask(types == "market", 0.0)  # a market is outside the study, but for its permits
        sorts = {LINES: is_line, PLANTS: is_plant, HOLDERS: types == LIMIT, MARKETS: types == "market"}
        parties = np.select(list(sorts.values()), list(sorts), CONSUMERS)
        return (
            (paid + rows["limit_payments"].fillna(0.0))
            .groupby([pd.Series(parties, name="party"), rows["region"]])
            .sum()
        )

    def levelised_costs(self, *keys: str) -> dict[tuple[str, ...], float]:
        """For each group of elements with one product: of its new capacity, if it has any."""
        table, groups = self.ledger.result.tables.get("levelised_costs", pd.DataFrame()), defaultdict(list)
        columns = (self.elements[name].tolist() for name in ("name", "type", "group", "carrier", "is_unserved"))
        chosen = {
            (name, kind): rest for name, kind, *rest, is_unserved in zip(*columns, strict=True) if not is_unserved
        }
        for row in (row for row in table.itertuples() if row.Index in chosen):
            (_, kind), (group, carrier) = row.Index, chosen[row.Index]
            own = {"group": group, "type": kind, "carrier": carrier, "product": row.carrier}
            own["sort"] = {"consumer": "consumers", "storage": "stores"}.get(kind, "plants")
            groups[tuple(own[key] for key in keys)].append(row)
        found = {}
        for key, rows in groups.items():
            counted = [row for row in rows if row.new_share] or rows
            energy = sum(row.energy * (row.new_share or 1.0) for row in counted)
            if energy and len({row.carrier for row in rows}) == 1:  # heat and hydrogen have no common price
                found[key] = sum(row.cost for row in counted) / energy
        return found

    @cached_property
    def by_technology(self) -> Breakdown:
        """For statements about what is built or what supplies, which a region or a carrier does not answer."""
        is_mixed = self.scope.mixes_technologies
        return Breakdown(self.ledger, replace(self.scope, grouping="technology")) if is_mixed else self

    def capacity(self, carrier: str) -> pd.DataFrame:
        sums = self.plants[self.plants["carrier"] == carrier].groupby("group")[["capacity", "built"]].sum()
        return largest_first(pd.DataFrame({EXISTING: sums["capacity"] - sums["built"], NEW: sums["built"]}))

    def supply(self, carrier: str) -> pd.Series:
        """What plants, markets and shortages contribute. Stores only move it."""
        sums = self.of_carrier(carrier, "plant", "market", "shortage").groupby("group")["supplied"].sum()
        return sums[sums > NOISE].sort_values(ascending=False, kind="stable")

    def monthly(self, carrier: str) -> pd.DataFrame:
        """By group and month: what it supplies, less what it takes."""
        assert self.ledger.months
        flows = self.of_carrier(carrier)
        table = pd.DataFrame(self.ledger.monthly[flows.index], flows["group"].to_numpy(), self.ledger.months.names)
        return largest_first(table.groupby(level=0).sum())

    def power(self, ports: Iterable[int]) -> np.ndarray:
        """What these ports supply together, in each row of the time series."""
        total = np.zeros(len(self.ledger.hours))
        for port in ports:
            total += self.ledger.ports[port].sign * self.ledger.powers[port]
        return np.nan_to_num(total)

    def dispatch(self, carrier: str) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray | None]:
        """By group, what is supplied and what is taken; and the demand, unless one technology is chosen."""
        flows, steps = self.of_carrier(carrier), len(self.ledger.hours)
        is_demand, above, below = flows["role"] == "demand", {}, {}
        for group, own in flows[~is_demand | bool(self.scope.technology)].groupby("group", sort=False).groups.items():
            above[group], below[group] = np.zeros(steps), np.zeros(steps)
            for port in own:
                power = self.ledger.ports[port].sign * self.ledger.powers[port]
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

    def balance(self, carrier: str) -> dict[str, float]:
        if carrier not in self._balances:
            self._balances[carrier] = self._balance(self.of_carrier(carrier))
        return self._balances[carrier]

    def _balance(self, flows: pd.DataFrame) -> dict[str, float]:
        """Of some ports of one carrier. What is imported or bought is netted in each step."""
        roles, taken, supplied = (flows[name].to_numpy() for name in ("role", "taken", "supplied"))
        is_demand, is_short, is_market = roles == "demand", roles == "shortage", roles == "market"
        ports, hours, is_own = flows.index.to_numpy(), self.ledger.hours, ~is_short & ~is_market
        short, unserved = self.power(ports[is_short]), supplied[is_short].sum()
        used, lacking = taken[is_demand | (roles == "plant")].sum(), np.maximum(-self.power(ports[is_own]), 0) @ hours
        takers = {self.ledger.ports[port][:2] for port in ports[is_demand]}
        paid, received = np.reshape([self.ledger.paid_for[owner] for owner in takers], (-1, 2)).sum(axis=0)
        is_counted = (short > _SHORT) & (hours > 0)
        balance = {
            "demand": (taken - supplied)[is_demand].sum(),
            "supplied": supplied.sum(),
            "bought": supplied[is_market].sum() if is_market.any() else np.nan,
            "sold": taken[is_market].sum() if is_market.any() else np.nan,
            "net_imports": (taken - supplied)[is_own].sum() - unserved,
            "paid": paid,
            "received": received,
            "price": ratio(paid, received),
            "used": used,
            "own_supply": max(0.0, used - lacking),
            "self_sufficiency": ratio(max(0.0, used - lacking), used),
            "unserved": unserved,
            "hours_short": hours[is_counted].sum(),
            "deepest": short[is_counted].max(initial=0),
            "deepest_row": np.argmax(short * is_counted),
        }
        return {name: float(value) for name, value in balance.items()}

    def regions(self, carrier: str) -> pd.DataFrame:
        """The balance of each, whatever technology is chosen."""
        known, key = self.ledger.region_balances, (carrier, self.scope.region)
        if key not in known:
            whole = Breakdown(self.ledger, replace(self.scope, technology=""))
            rows = {region: whole._balance(own) for region, own in whole.of_carrier(carrier).groupby("region")}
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
        is_market = own["type"] == "market"  # as the study sees it, and not as the market does
        own = own[own["type"] != LIMIT].assign(
            revenue=own["revenue"].mask(is_market, own["cost"]),
            cost=own["cost"].mask(is_market, own["revenue"]),
            carried=own["energy"].where(own["type"].isin(LINE_TYPES)),
            used=own["capacity_factor"] * own["capacity"],
            priced=own["market_value"] * own["energy"],
        )
        parts, levelised = own.groupby(keys, sort=False), self.levelised_costs(*keys)
        table = parts[[*_SUMMED, "carried", "used", "priced", "energy"]].sum(min_count=1)
        table = table.join(parts[["cycles", "hours_congested"]].mean())
        table["levelised_cost"] = [levelised.get(key, np.nan) for key in table.index]
        products = Counter(key[:-1] for key in self.levelised_costs(*keys, "product"))
        table.loc[[products[key] > 1 for key in table.index], "priced"] = np.nan
        is_apart = flows["technology"].isin((UNSERVED, LINE_LOSSES)) & ~flows["is_unserved"]
        moved = flows.assign(type=flows["type"].where(~is_apart, flows["role"])).groupby(keys, sort=False)
        table = table.join(moved[["supplied", "taken"]].sum(), how="outer", sort=False)
        table["capacity_factor"] = ratio(table["used"], table["capacity"])
        table["market_value"] = ratio(table["priced"], table["energy"])
        table = table.drop(columns=["used", "priced", "energy"])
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


def costs_by_group(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """By group and item, the dearest group first."""
    if rows.empty:
        return pd.DataFrame()
    return largest_first(rows.groupby(["group", "item"], sort=False)[column].sum().unstack(sort=False).fillna(0.0))


def largest_first(table: pd.DataFrame) -> pd.DataFrame:
    """Without the rows and columns that are all zero."""
    sizes = table.abs()
    least = max(NOISE, 1e-9 * sizes.to_numpy().max(initial=0))
    table = table.loc[(sizes > least).any(axis=1), (sizes > least).any()]
    return table.iloc[np.argsort(-table.sum(axis=1).to_numpy(), kind="stable")]
