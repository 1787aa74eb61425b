"""A planning study as plain rows, which features add to and redrawings change."""

import copy
import random
from collections import defaultdict

import numpy as np

from tests.studies import study
from tulipa_desktop.planning.tables.technologies import TECHNOLOGY_FLOW_TABLE, TECHNOLOGY_TABLE

YEAR_HOURS = 8760
STEPS = 4
POWER, GAS, HEAT, HYDROGEN = "electricity", "gas", "heat", "hydrogen"


class Sketch:
    def __init__(self):
        self.random = random.Random()
        self.tables = defaultdict(list)
        self.settings = {"currency": "EUR", "discount_rate": 0.05, "start_date": "2030-01-01", "mip_gap": 0}
        self.profiles = {}  # by name: an array for each representative period
        self.seasonal_profiles = {}  # by name: a value for each period
        self.inherits = self.is_shuffled = self.has_flexible_intake = False
        # What a redrawing leaves for the comparison: each new name's old one, and each rating's factor.
        self.old_names, self.ratings = {}, {}

    @property
    def assets(self):
        return self.tables["assets"]

    @property
    def flows(self):
        return self.tables["flows"]

    @property
    def step_hours(self):
        return self.tables["rep_periods"][0]["resolution"]

    @property
    def period_count(self):
        return max(row["period"] for row in self.tables["rep_periods_mapping"])

    def between(self, least, most):
        return self.random.uniform(least, most)

    def chance(self, probability=0.5):
        return self.random.random() < probability

    def some(self, rows):
        """About half of them, and always the first."""
        return [row for at, row in enumerate(rows) if at == 0 or self.chance()]

    def switch_on(self, *features):
        self.settings |= {f"use_{each}": True for each in features}

    def has(self, name):
        return any(row["name"] == name for row in self.assets)

    def asset(self, name):
        return next(row for row in self.assets if row["name"] == name)

    def named(self, *names):
        """Those of these assets that it has."""
        return [self.asset(name) for name in names if self.has(name)]

    def of_type(self, *types):
        return [row for row in self.assets if row["type"] in types]

    def flows_out(self, name):
        return [row for row in self.flows if row["from_asset"] == name]

    def flows_in(self, name):
        return [row for row in self.flows if row["to_asset"] == name]

    def flows_at(self, name):
        return self.flows_in(name) + self.flows_out(name)

    def rows(self, table, **cells):
        return [row for row in self.tables[table] if all(row.get(name) == cell for name, cell in cells.items())]

    def add(self, table, **cells):
        self.tables[table].append(cells)
        return cells

    def add_asset(self, name, type, region="south", **cells):
        return self.add("assets", name=name, type=type, region=region, **cells)

    def add_plant(self, name, type, capacity, is_renewable=False, follows_weather=False, **cells):
        """With a technology of its own."""
        technology = f"{name} technology"
        self.add("technologies", name=technology, is_renewable=is_renewable, follows_weather=follows_weather)
        return self.add_asset(name, type, technology=technology, initial_capacity=capacity, **cells)

    def add_flow(self, source, target, carrier=POWER, cost=None, **cells):
        """Every flow has a cost of its own, so that no two ways of running the system cost the same."""
        cost = self.between(0.1, 1) if cost is None else cost
        return self.add("flows", from_asset=source, to_asset=target, carrier=carrier, variable_cost=cost, **cells)

    def add_profile(self, name, least, most):
        self.profiles[name] = [
            np.array([self.between(least, most) for _ in range(row["num_timesteps"])])
            for row in self.tables["rep_periods"]
        ]
        return name

    def add_seasonal_profile(self, name, least, most):
        self.seasonal_profiles[name] = [self.between(least, most) for _ in range(self.period_count)]
        return name

    def as_study(self):
        tables = copy.deepcopy({name: rows for name, rows in self.tables.items() if rows})
        if self.inherits:
            _hand_down(tables)
        steps = [
            {"rep_period": at + 1, "timestep": step + 1} | {name: own[at][step] for name, own in self.profiles.items()}
            for at, own_steps in enumerate(next(iter(self.profiles.values())))
            for step in range(len(own_steps))
        ]
        periods = [
            {"period": at + 1} | {name: own[at] for name, own in self.seasonal_profiles.items()}
            for at in range(self.period_count if self.seasonal_profiles else 0)
        ]
        tables |= {"profiles": steps, "timeframe_profiles": periods}
        if self.is_shuffled:
            for rows in tables.values():
                self.random.shuffle(rows)
        return study(**tables).with_settings(**self.settings)


def _hand_down(tables):
    """Moves to each technology the cells that all its assets, or all their flows of one carrier, have in common."""
    for technology in tables["technologies"]:
        heirs = [row for row in tables["assets"] if row.get("technology") == technology["name"]]
        technology |= _taken_from(heirs, TECHNOLOGY_TABLE)
        names = [row["name"] for row in heirs]
        for direction, end in (("output", "from_asset"), ("input", "to_asset")):
            own = [row for row in tables["flows"] if row[end] in names]
            for carrier in dict.fromkeys(row["carrier"] for row in own):
                cells = _taken_from([row for row in own if row["carrier"] == carrier], TECHNOLOGY_FLOW_TABLE)
                key = {"technology": technology["name"], "direction": direction, "carrier": carrier}
                tables.setdefault("technology_flows", []).append(key | cells)


def _taken_from(heirs, table):
    shared = {}
    for name in (column.name for column in table.columns if column.is_handed_down):
        cells = {row.get(name) for row in heirs}
        if len(cells) == 1 and None not in cells:
            shared[name] = cells.pop()
            for row in heirs:
                del row[name]
    return shared
