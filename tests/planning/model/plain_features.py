"""Tulipa's features within one year, added row by row to the plain model, from Tulipa's own equations."""

import itertools

import numpy as np

from tests.planning.model.plain_model import PlainModel, coarse, fine

FEATURES = ("fuel", "co2_price", "co2_cap", "minimum", "ramps", "commitment", "energy", "ratio", "group", "angles")


def times(terms, factor):
    return [(key, factor * coefficient) for key, coefficient in terms]


class PlainFeatures(PlainModel):
    def __init__(self, tables, settings, features=FEATURES):
        super().__init__(tables)
        self.settings = settings
        self.flows = {(flow["from_asset"], flow["to_asset"]): flow for flow in tables["flows"]}
        for feature in features:
            getattr(self, f"add_{feature}")()

    def having(self, table, column):
        return [row for row in self.tables[table] if row.get(column)]

    def steps(self, period):
        return range(self.periods[period]["num_timesteps"])

    def hours(self, period):
        """What one of its timesteps stands for in the year."""
        weight = sum(row["weight"] for row in self.tables["rep_periods_mapping"] if row["rep_period"] == period)
        return weight * self.periods[period]["resolution"]

    def summed(self, flow, period, steps, factor=1):
        return [(self.at(flow, period, step), factor) for step in steps]

    def yearly(self, flow, factor):
        return [term for k in self.periods for term in self.summed(flow, k, self.steps(k), factor * self.hours(k))]

    def charge(self, terms):
        for key, amount in terms:
            cost, *rest = self.columns[key]
            self.columns[key] = (cost + amount, *rest)

    def emissions(self, factor=1):
        flows = self.having("flows", "emission_factor")
        return [term for flow in flows for term in self.yearly(flow, factor * flow["emission_factor"])]

    def outputs(self, asset, period, *partitions):
        """Each fine block with the terms of the output in it, and the shortest block of any flow out."""
        outgoing = list(self.ends(asset))[1]
        of_flows = [self.blocks(flow, period) for flow in outgoing]
        outputs = [(block, self.power(outgoing, period, block)) for block in fine([*of_flows, *partitions])]
        return outputs, min(len(block) for blocks in of_flows for block in blocks)

    def add_fuel(self):
        for flow in self.having("flows", "commodity_price"):
            self.charge(self.yearly(flow, flow["commodity_price"] / flow["producer_efficiency"]))

    def add_co2_price(self):
        self.charge(self.emissions(self.settings["co2_price"]))

    def add_co2_cap(self):
        self.rows.append((self.emissions(), -np.inf, self.settings["co2_cap"]))

    def add_minimum(self):
        for asset, period in itertools.product(self.having("assets", "min_operating_point"), self.periods):
            if not asset.get("unit_commitment"):
                least = asset["min_operating_point"] * asset["initial_capacity"]
                self.rows += [(terms, least, np.inf) for _, terms in self.outputs(asset, period)[0]]

    def add_ramps(self):
        for asset, period in itertools.product(self.having("assets", "ramping"), self.periods):
            if not asset.get("unit_commitment"):
                outputs, shortest = self.outputs(asset, period)
                down, up = (asset[f"max_ramp_{way}"] * shortest * asset["capacity"] for way in ("down", "up"))
                for (_, before), (_, now) in itertools.pairwise(outputs):
                    self.rows.append((now + times(before, -1), -down, up))

    def add_commitment(self):
        for asset, period in itertools.product(self.having("assets", "unit_commitment"), self.periods):
            size, least = asset["capacity"], asset["min_operating_point"]
            own = self.partition("asset_partitions", asset=asset["name"], rep_period=period)
            (outputs, shortest), states = self.outputs(asset, period, own), []
            for block, terms in outputs:
                held = next(each for each in own if block.start in each)
                cost = asset["units_on_cost"] * self.hours(period) * len(held)
                bounds = {"upper": asset["initial_capacity"] / size, "whole": True}
                on = self.variable("on", asset["name"], period, held.start, cost=cost, **bounds)
                above = [*terms, (on, -least * size)]
                self.rows += [(above, 0, np.inf), ([*terms, (on, -size)], -np.inf, 0)]
                states.append((on, above))
            for (was_on, before), (on, now) in itertools.pairwise(states):
                rise = now + times(before, -1)
                self.rows.append(([*rise, (on, -asset["max_ramp_up"] * shortest * size)], -np.inf, 0))
                self.rows.append(([*rise, (was_on, asset["max_ramp_down"] * shortest * size)], 0, np.inf))

    def add_energy(self):
        for asset in self.having("assets", "max_energy_timeframe_partition"):
            outgoing = list(self.ends(asset))[1]
            for block in self.partition("timeframe_partitions", asset=asset["name"]):
                terms = []
                for row, flow in itertools.product(self.tables["rep_periods_mapping"], outgoing):
                    if row["period"] - 1 in block:
                        terms += self.summed(flow, row["rep_period"], self.steps(row["rep_period"]), row["weight"])
                self.rows.append((terms, -np.inf, asset["max_energy_timeframe_partition"] * len(block)))

    def add_ratio(self):
        for row, period in itertools.product(self.tables["flow_relationships"], self.periods):
            first, second = (self.flows[row[f"flow_{n}_from_asset"], row[f"flow_{n}_to_asset"]] for n in (1, 2))
            for block in coarse([self.blocks(first, period), self.blocks(second, period)]):
                terms = self.summed(first, period, block) + self.summed(second, period, block, -row["ratio"])
                self.rows.append((terms, row["constant"], np.inf))

    def add_group(self):
        assets = {asset["name"]: asset for asset in self.tables["assets"]}
        for group in self.tables["investment_groups"]:
            members = [(assets[row["asset"]], row["coefficient"]) for row in self.tables["group_members"]]
            terms = [term for asset, weight in members for term in self.built(asset, weight / asset["capacity"])]
            self.rows.append((terms, -np.inf, group["max_investment"]))

    def add_angles(self):
        for flow, period in itertools.product(self.having("flows", "dc_opf"), self.periods):
            for step in self.steps(period):
                ends = (flow["from_asset"], flow["to_asset"])
                start, end = (self.variable("angle", name, period, step, lower=-np.inf) for name in ends)
                self.rows.append(([(self.at(flow, period, step), flow["reactance"]), (start, -100), (end, 100)], 0, 0))
