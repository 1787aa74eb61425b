"""Random planning studies that draw from every feature. Dear backups and free sinks keep them feasible."""

import copy
import random

from tests.studies import consumer, conversion, flow, hub, line, market, producer, storage, study, switched_on

FEATURES = ("emissions", "years", "fuel_prices", "storage_details", "commitment", "coefficients", "energy_limits")
FEATURES += ("groups", "power_flow", "limits", "reserves")
PRICES = ("variable_cost", "commodity_price", "investment_cost", "fixed_cost", "units_on_cost", "co2_price")
PRICES += ("investment_cost_storage_energy", "fixed_cost_storage_energy")
PRICES += ("buy_price", "sell_price", "peak_charge", "value_of_lost_load")
PRICES += ("start_up_cost", "shut_down_cost", "shortfall_cost", "cost")
YEARS = (2030, 2036, 2050)
STORES = ("battery", "tank")


class RandomStudy:
    """Its tables are plain rows, for a test to change before it makes the `study`."""

    def __init__(
        self,
        seed,
        steps=6,
        years=None,
        invests=True,
        spans_time=True,
        rarity=0.5,
        in_analysts_terms=True,
        in_pypsas_terms=True,
    ):
        self.weights = {}
        self._rng, self._invests, self._rarity = random.Random(seed), invests, rarity
        rng, number, maybe = self._rng, self._rng.uniform, self._maybe
        self.years = rng.choice([(), YEARS[:1], YEARS]) if years is None else years
        limit = maybe(max_energy_timeframe_partition=number(20, 60)) if spans_time else {}
        self.assets = [
            self._sized(producer, "wind", availability_profile="weather"),
            self._sized(producer, "coal", **self._running(), **limit),
            self._sized(producer, "gas", **self._running()),
            self._sized(conversion, "boiler", conversion_efficiency=number(0.6, 1), **self._running()),
            *(self._store(name, spans_time) for name in STORES),
            *map(hub, ("north", "south", "east")),
            consumer("town", number(10, 30), demand_profile="load"),
            consumer("heat", number(3, 9), **maybe(demand_profile="load", consumer_balance_sense=">=")),
            consumer("market", number(1, 5), **maybe(consumer_balance_sense="<=")),
            consumer("sink", 0, consumer_balance_sense=">="),
            producer("backup"),
        ]
        fuel = {"commodity_price": number(1, 5), "producer_efficiency": 0.5, **maybe(commodity_price_profile="load")}
        lossy = [("north", "battery"), ("battery", "south"), ("south", "boiler"), ("boiler", "heat")]
        lossy += [("heat", "tank"), ("tank", "heat")]
        self.flows = [
            flow("wind", "north", number(0, 0.2)),
            flow("coal", "south", number(2, 5), emission_factor=number(0.5, 1)),
            flow("gas", "east", number(1, 3), **fuel),
            *(flow(*ends, number(0, 0.5), efficiency=number(0.7, 1)) for ends in lossy),
            *(self._line(*ends) for ends in (("north", "south"), ("south", "east"), ("east", "north"))),
            flow("south", "town", number(0, 1), **maybe(efficiency=number(0.9, 1))),
            flow("east", "market", -number(0, 12)),
            *(flow("backup", place, number(40, 60)) for place in ("north", "south", "east", "town", "heat")),
            *(flow(place, "sink", number(0, 3)) for place in ("north", "south", "east", "heat")),
        ]
        if rng.random() < rarity:
            ends = self.flow("north", "battery")
            ends |= {"is_transport": True, "initial_export_capacity": 9, "initial_import_capacity": number(1, 9)}
        ranges = {"weather": (0, 1), "load": (0.3, 1), "most": (0.7, 1), "little": (0, 0.2)}
        self.profiles = {name: [number(*ends) for _ in range(steps)] for name, ends in ranges.items()}
        self.profiles["outage"] = [rng.choice([0, 1, 1]) for _ in range(steps)]
        self.settings = {"co2_price": number(0, 3), "discount_rate": rng.choice([0, 0.07]) if self.years else None}
        self.settings |= maybe(co2_cap=number(40, 120)) if spans_time else {}
        pair = {"flow_1_from_asset": "wind", "flow_1_to_asset": "north", "flow_2_from_asset": "coal"}
        pair |= {"flow_2_to_asset": "south", "name": "share", "sense": "<=", "ratio": 2, "constant": number(2, 9)}
        self.tables = {"flow_relationships": [pair] * (rng.random() < rarity)}
        if invests:
            self.tables["investment_groups"] = [{"name": "land", "max_investment": number(5, 30)}]
            self.tables["group_members"] = [{"group": "land", "asset": name} for name in ("wind", "gas")]
        self.tables["asset_years"] = [
            {"asset": "town", "year": year, "peak_demand": number(5, 40)} for year in self.years[1:]
        ]
        if in_analysts_terms:
            self._add_analysts_terms(spans_time)
        if in_analysts_terms and in_pypsas_terms:
            self._add_pypsas_terms(spans_time)

    def _add_pypsas_terms(self, spans_time):
        """Starts and stops, parallel and expandable lines, a varying minimum, year weights, limits and reserves."""
        number, maybe = self._rng.uniform, self._maybe
        for plant in (each for each in self.assets if each.get("unit_commitment")):
            plant |= maybe(start_up_cost=number(0, 9), shut_down_cost=number(0, 3), min_up_time=2, min_down_time=2)
            plant |= maybe(initial_units_on=0) | (
                maybe(start_up_ramp=0.8, shut_down_ramp=0.9) if plant.get("ramping") else {}
            )
        self.asset("gas").update(maybe(min_output_profile="little"))
        second = {
            "dc_opf": True,
            "reactance": number(0.1, 0.5),
            "circuit": "second",
            "capacity": 2,
            **self._investment(),
        }
        self.flows.append(line("north", "south", 2, 2, **second))
        self.tables["reserves"] = [
            {"name": way, "direction": way, "requirement": number(1, 4), "shortfall_cost": number(2, 20)}
            for way in ("up", "down")
        ]
        self.tables["reserve_offers"] = [
            {"asset": name, "reserve": way, **maybe(maximum=number(1, 2), cost=number(0, 1))}
            for name in ("coal", "gas")
            for way in ("up", "down")
        ]
        if spans_time:
            self.asset("coal")["region"] = self.asset("chp")["region"] = "South"
            self.tables["limits"] = [
                {"name": "south", "measure": "emissions", "region": "South", "max_amount": number(5, 30)}
            ]
        self.weights = {"weight": [9, 6, 2]} if len(self.years) > 1 and self._rng.random() < 0.3 else {}

    def _add_analysts_terms(self, spans_time):
        """Markets, lost load, joint outputs, spill, limits on capacity, and a technology."""
        number, maybe = self._rng.uniform, self._maybe
        deals = {"sell_price": number(0, 3), "buy_limit": number(2, 9), "sell_limit": number(1, 6)}
        deals |= maybe(peak_charge=number(1, 9)) if spans_time else {}
        rating = {"output_mode": "together", "rated_carrier": self._rng.choice(["power", "gas"])}
        plant = conversion("chp", initial_capacity=number(2, 6), technology="Cogeneration", **rating)
        if self._invests:
            plant |= {"investable": True, "max_capacity": number(7, 12), **maybe(min_capacity=6.5)}
        self.assets += [market("exchange", number(4, 9), **deals), market("pipeline", number(1, 3)), plant]
        self.flows += [
            flow("exchange", "east"),
            flow("east", "exchange"),
            flow("pipeline", "chp", carrier="gas", emission_factor=0.2),
            flow("chp", "south", carrier="power", efficiency=number(0.3, 0.4), **maybe(efficiency_profile="most")),
            flow("chp", "heat", carrier="heat", efficiency=number(0.4, 0.5)),
        ]
        quote = {"investment_cost": number(10, 60) / (1 if self.years else 12), "fixed_cost": 1}
        quote |= {"technical_lifetime": 20, "discount_rate": 0.05} if self.years else {}
        self.tables["technologies"] = [{"name": "Cogeneration", **quote}]
        self.asset("town").update(maybe(value_of_lost_load=number(10, 70)))
        self.asset("battery").update(maybe(may_spill=True))

    def _maybe(self, **cells):
        return {name: value for name, value in cells.items() if self._rng.random() < self._rarity}

    def _investment(self):
        rng, number, maybe = self._rng, self._rng.uniform, self._maybe
        if not self._invests:
            return {}
        cells = {"investable": rng.random() < 0.7, "investment_limit": number(3, 20)}
        cells |= {"investment_cost": number(1, 20) * (10 if self.years else 1), **maybe(investment_integer=True)}
        if self.years:
            cells |= {"technical_lifetime": rng.choice([5, 12, 40]), "fixed_cost": number(0, 6)}
            cells |= maybe(economic_lifetime=rng.choice([4, 10]), discount_rate=number(0, 0.1), decommissionable=True)
        return cells

    def _sized(self, make, name, **cells):
        size = self._rng.choice([2, 4, 5])
        sizes = {"capacity": size, "initial_capacity": size * self._rng.randint(1, 3)}
        return make(name, **sizes | self._maybe(availability_profile="most") | self._investment() | cells)

    def _running(self):
        number, cells = self._rng.uniform, {}
        if self._rng.random() < self._rarity:
            cells |= {"ramping": True, "max_ramp_up": number(0.1, 0.5), "max_ramp_down": number(0.1, 0.5)}
        if self._rng.random() < self._rarity:
            cells |= {"unit_commitment": self._rng.choice(["basic", "3var"]), "units_on_cost": number(0, 3)}
            cells |= {
                "min_operating_point": number(0, 0.5),
                "unit_commitment_integer": self._rng.random() < self._rarity,
            }
        return cells

    def _store(self, name, spans_time):
        number, maybe = self._rng.uniform, self._maybe
        cells = {"initial_storage_capacity": None, "energy_to_power_ratio": number(3, 5)}
        cells |= maybe(initial_storage_capacity=number(8, 20), initial_storage_level=number(0, 3))
        cells |= maybe(storage_loss_from_stored_energy=number(0, 0.05), storage_charging_efficiency=number(0.8, 1))
        cells |= maybe(use_binary_storage_method=self._rng.choice(["binary", "relaxed_binary"]))
        cells |= {"storage_inflows": number(0, 2), "inflows_profile": "little"}
        cells |= maybe(is_seasonal=True) if spans_time else {}
        if self._invests and self._rng.random() < self._rarity:
            cells |= {"storage_method_energy": "optimize_storage_capacity", "investment_cost_storage_energy": 2}
        return self._sized(storage, name, **cells | (maybe(fixed_cost_storage_energy=0.3) if self.years else {}))

    def _line(self, source, target):
        number, maybe = self._rng.uniform, self._maybe
        cells = maybe(availability_profile="outage", variable_cost=number(0, 1), efficiency=number(0.85, 1))
        is_dc = self._rng.random() < 0.4
        cells |= {"dc_opf": True, "reactance": number(0.1, 0.5)} if is_dc else {"capacity": 2, **self._investment()}
        return line(source, target, number(2, 9), number(0, 9), **cells)

    def asset(self, name):
        return next(each for each in self.assets if each["name"] == name)

    def flow(self, source, target):
        return next(each for each in self.flows if (each["from_asset"], each["to_asset"]) == (source, target))

    @property
    def rows(self):
        others = (
            row
            for name in ("technologies", "reserves", "reserve_offers", "limits")
            for row in self.tables.get(name, ())
        )
        return [*self.assets, *self.flows, *others, self.settings]

    def copy(self):
        return copy.deepcopy(self)

    @property
    def study(self):
        tables = {name: rows for name, rows in self.tables.items() if rows}
        case = study(
            self.assets, self.flows, profiles=self.profiles, years={"year": list(self.years), **self.weights}, **tables
        )
        return switched_on(case, *(each for each in FEATURES if self.years or each != "years"), **self.settings)
