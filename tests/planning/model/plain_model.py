"""The planning model written a second time, one row at a time and with nothing shared, to check the first against."""

import itertools

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def cut(lengths):
    ends = list(itertools.accumulate(lengths))
    return [range(end - length, end) for length, end in zip(lengths, ends, strict=True)]


def fine(partitions):
    ends = sorted({block.stop for partition in partitions for block in partition})
    return [range(start, stop) for start, stop in itertools.pairwise([0, *ends])]


def coarse(partitions):
    blocks, start = [], 0
    while start < partitions[0][-1].stop:
        stop = max(block.stop for partition in partitions for block in partition if start in block)
        blocks.append(range(start, stop))
        start = stop
    return blocks


class PlainModel:
    """Takes the tables as lists of rows. Partitions must be explicit, and given for every element and period."""

    def __init__(self, tables):
        self.tables, self.columns, self.rows = tables, {}, []
        self.periods = {row["rep_period"]: row for row in tables["rep_periods"]}
        self.profiles = {(row["rep_period"], row["timestep"] - 1): row for row in tables["profiles"]}
        for flow in tables["flows"]:
            self.add_flow(flow)
        for asset in tables["assets"]:
            for period in self.periods:
                self.add_asset(asset, period)
            if asset.get("is_seasonal"):
                self.add_seasonal(asset)

    def variable(self, *key, cost=0.0, lower=0.0, upper=np.inf, whole=False):
        self.columns.setdefault(key, (cost, lower, upper, whole))
        return key

    def built(self, element, factor):
        if not element.get("investable"):
            return []
        size = element["capacity"]
        bounds = {"upper": element["investment_limit"] / size, "whole": element["investment_integer"]}
        return [(self.variable("units", id(element), cost=element["investment_cost"] * size, **bounds), factor * size)]

    def partition(self, table, **key):
        row = next(row for row in self.tables[table] if key.items() <= row.items())
        return cut([int(length) for length in row["partition"].split(";")])

    def blocks(self, flow, period):
        ends = {end: flow[end] for end in ("from_asset", "to_asset")}
        return self.partition("flow_partitions", rep_period=period, **ends)

    def mean(self, element, column, period, block, missing):
        name = element.get(column)
        return np.mean([self.profiles[period, step][name] for step in block]) if name else missing

    def ends(self, asset):
        flows = self.tables["flows"]
        return ([flow for flow in flows if flow[end] == asset["name"]] for end in ("to_asset", "from_asset"))

    def at(self, flow, period, step):
        return ("flow", id(flow), period, next(block for block in self.blocks(flow, period) if step in block).start)

    def power(self, flows, period, block, sign=1):
        return [(self.at(flow, period, block.start), sign) for flow in flows]

    def gain(self, asset, period, block, weight=1):
        """The terms and the constant of an asset's net energy."""
        incoming, outgoing = self.ends(asset)
        hours = weight * self.periods[period]["resolution"]
        terms = [(self.at(flow, period, step), hours * flow["efficiency"]) for flow in incoming for step in block]
        terms += [(self.at(flow, period, step), -hours / flow["efficiency"]) for flow in outgoing for step in block]
        inflow = self.mean(asset, "inflows_profile", period, block, 0) * len(block) * asset.get("storage_inflows", 0)
        return terms, weight * inflow

    def add_flow(self, flow):
        for period, row in self.periods.items():
            weight = sum(each["weight"] for each in self.tables["rep_periods_mapping"] if each["rep_period"] == period)
            for block in self.blocks(flow, period):
                cost = weight * row["resolution"] * len(block) * flow["variable_cost"]
                lower = -np.inf if flow.get("is_transport") else 0
                key = self.variable("flow", id(flow), period, block.start, cost=cost, lower=lower)
                if flow.get("is_transport"):
                    share = self.mean(flow, "availability_profile", period, block, 1)
                    for sign, column in ((1, "initial_export_capacity"), (-1, "initial_import_capacity")):
                        self.rows.append(([(key, sign), *self.built(flow, -share)], -np.inf, share * flow[column]))

    def add_asset(self, asset, period):
        incoming, outgoing = self.ends(asset)
        kind, every = asset["type"], [self.blocks(flow, period) for flow in incoming + outgoing]
        limited = [outgoing] * (kind not in ("consumer", "hub")) + [incoming] * (kind == "storage")
        for flows in limited:
            for block in fine([self.blocks(flow, period) for flow in flows]):
                share = self.mean(asset, "availability_profile", period, block, 1)
                terms = self.power(flows, period, block)
                self.rows.append((terms + self.built(asset, -share), -np.inf, share * asset["initial_capacity"]))
                self.rows += [(terms, 0, np.inf)] * (flows is outgoing)
        if kind in ("consumer", "hub"):
            for block in fine(every):
                demand = self.mean(asset, "demand_profile", period, block, 1) * asset.get("peak_demand", 0)
                terms = self.power(incoming, period, block) + self.power(outgoing, period, block, -1)
                self.rows.append((terms, demand, np.inf if asset.get("consumer_balance_sense") == ">=" else demand))
        elif kind == "conversion":
            self.rows += [(self.gain(asset, period, block)[0], 0, 0) for block in coarse(every)]
        elif kind == "storage" and not asset["is_seasonal"]:
            blocks = coarse([*every, self.partition("asset_partitions", asset=asset["name"], rep_period=period)])
            shares = [
                [self.mean(asset, f"{end}_storage_level_profile", period, block, missing) for block in blocks]
                for end, missing in (("min", 0), ("max", 1))
            ]
            self.add_levels(asset, period, [self.gain(asset, period, block) for block in blocks], *shares)

    def add_seasonal(self, asset):
        blocks, gains = self.partition("timeframe_partitions", asset=asset["name"]), []
        for block in blocks:
            parts = [
                self.gain(
                    asset, row["rep_period"], range(self.periods[row["rep_period"]]["num_timesteps"]), row["weight"]
                )
                for row in self.tables["rep_periods_mapping"]
                if row["period"] - 1 in block
            ]
            gains.append(([term for terms, _ in parts for term in terms], sum(inflow for _, inflow in parts)))
        series, shares = self.tables["timeframe_profiles"], []
        for end, missing in (("min", 0), ("max", 1)):
            name = asset.get(f"{end}_seasonal_level_profile")
            shares.append([np.mean([series[at][name] for at in block]) if name else missing for block in blocks])
        self.add_levels(asset, "seasonal", gains, *shares)

    def add_levels(self, asset, label, gains, lowest, highest):
        levels = [self.variable("level", asset["name"], label, at) for at in range(len(gains))]
        initial, existing = asset["initial_storage_level"], asset["initial_storage_capacity"]
        ratio = asset["energy_to_power_ratio"]
        for at, (terms, inflow) in enumerate(gains):
            previous, start = ([], initial) if at == 0 and initial is not None else ([(levels[at - 1], 1)], 0)
            self.rows.append(([*terms, *previous, (levels[at], -1)], -inflow - start, -inflow - start))
            self.rows.append(
                ([(levels[at], 1), *self.built(asset, -highest[at] * ratio)], -np.inf, highest[at] * existing)
            )
            self.rows.append(
                ([(levels[at], 1), *self.built(asset, -lowest[at] * ratio)], lowest[at] * existing, np.inf)
            )
        if initial is not None:
            self.rows.append(([(levels[-1], 1)], initial, np.inf))

    def optimum(self):
        position = {key: at for at, key in enumerate(self.columns)}
        matrix = np.zeros((len(self.rows), len(position)))
        for at, (terms, _, _) in enumerate(self.rows):
            for key, coefficient in terms:
                matrix[at, position[key]] += coefficient
        cost, lower, upper, whole = np.array(list(self.columns.values()), dtype=float).T
        rows = LinearConstraint(matrix, [row[1] for row in self.rows], [row[2] for row in self.rows])
        upper = np.where(whole, np.floor(upper), upper)
        return milp(
            cost, constraints=rows, bounds=Bounds(lower, upper), integrality=whole, options={"mip_rel_gap": 0}
        ).fun
