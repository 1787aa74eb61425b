"""Run by a Python that has PyPSA. Prints each network's objective plus its constant, as JSON.

solve FOLDER...           solves saved networks
make FOLDER FIRST END     makes, saves and solves a random network for each seed
"""

import json
import logging
import random
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa


def objective(network):
    options = {"multi_investment_periods": network.has_periods, "include_objective_constant": True}
    status, _ = network.optimize(solver_options={"mip_rel_gap": 0, "output_flag": False}, progress=False, **options)
    return float(network.objective + network.objective_constant) if status == "ok" else None


class RandomNetwork:
    """Dear backups and dumps keep it feasible."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.number, self.network = rng.uniform, pypsa.Network()
        network, self.shape = self.network, ("plain", "plain", "uneven", "pathway", "scenarios")[seed % 5]
        network.set_snapshots(pd.date_range("2030-01-01", periods=6, freq="2h"))
        if self.shape == "pathway":
            network.set_investment_periods([2030, 2040, 2045])
            network.investment_period_weightings["objective"] = [8.0, 3.1, 2.2]
            network.investment_period_weightings["years"] = [10.0, 5.0, 5.0]
        hours = np.array([rng.randint(1, 4) if self.shape == "uneven" else 2 for _ in network.snapshots], float)
        weight = rng.choice([1, 7, 730])
        network.snapshot_weightings["stores"], network.snapshot_weightings["objective"] = hours, hours * weight
        network.snapshot_weightings["generators"] = hours * rng.choice([1, weight])
        self.energy, self.money = float(network.snapshot_weightings["generators"].iloc[:6].sum()), 12 * weight
        self._buses()
        self._plants()
        self._links()
        self._stores()
        self._constraints()
        if self.shape == "scenarios":
            network.set_scenarios({"low": 0.3, "high": 0.7})
            network.generators.loc[("high", "gas"), "marginal_cost"] = 99.0
            network.loads_t.p_set[("high", "load a")] *= 1.3

    def maybe(self, chance=0.4, **cells):
        return {name: cell for name, cell in cells.items() if self.rng.random() < chance}

    def series(self, low, high):
        return pd.Series([self.number(low, high) for _ in self.network.snapshots], self.network.snapshots)

    def either(self, low, high):
        return self.series(low, high) if self.rng.random() < 0.4 else self.number(low, high)

    def sometimes(self, low, high):
        return self.series(low, high).where(self.series(0, 1) < 0.25)

    def size(self, nominal="p_nom", may_extend=True, may_age=True):
        cells = {nominal: self.number(20, 60), "capital_cost": self.number(1, 15) * self.money}
        if self.shape == "pathway" and may_age:
            cells |= self.maybe(build_year=self.rng.choice([2020, 2030, 2040]))
            cells |= self.maybe(lifetime=self.rng.choice([12, 22.5, 30])) if "build_year" in cells else {}
        if may_extend and self.rng.random() < 0.5:
            cells |= {f"{nominal}_extendable": True} | self.maybe(**{f"{nominal}_min": 20.0, f"{nominal}_max": 70.0})
            cells |= self.maybe(0.2, fom_cost=self.money, **{f"{nominal}_mod": 10.0})
            if self.rng.random() < 0.3:
                cells |= {"overnight_cost": self.number(1e5, 1e6), "discount_rate": 0.06, "capital_cost": 0.0}
                cells.setdefault("lifetime", 25 if self.shape != "pathway" else 2100)
        return cells

    def running(self):
        if self.shape in ("uneven", "pathway"):
            return self.size() | self.maybe(p_min_pu=self.either(0, 0.3))
        number, is_committed = self.number, self.rng.random() < 0.6
        cells = self.size(may_extend=not is_committed) | self.maybe(
            p_min_pu=self.either(0.1, 0.4), p_max_pu=self.either(0.8, 1.2)
        )
        cells |= self.maybe(ramp_limit_up=number(0.2, 0.6), ramp_limit_down=number(0.2, 0.6))
        cells |= {} if cells.get("p_nom_extendable") else self.maybe(0.2, p_init=cells["p_nom"] * 0.5)
        if is_committed:
            cells |= {"committable": True} | self.maybe(
                ramp_limit_start_up=number(0.5, 1), ramp_limit_shut_down=number(0.5, 1)
            )
            cells |= self.maybe(
                start_up_cost=number(0, 20) * self.money, shut_down_cost=5.0 * self.money, stand_by_cost=90.0
            )
            cells |= self.maybe(
                min_up_time=3, min_down_time=3, up_time_before=self.rng.choice([0, 2]), down_time_before=1
            )
        return cells

    def _buses(self):
        add = self.network.add
        add("Carrier", ["gas", "coal", "wind", "co2"], co2_emissions=[0.2, 0.34, 0, -1])
        for bus, carrier in {"a": "AC", "b": "AC", "c": "AC", "d": "AC", "heat": "heat", "fuel": "fuel"}.items():
            add("Bus", bus, carrier=carrier, v_nom=110 if bus == "d" else 380)
            add(
                "Generator",
                f"backup {bus}",
                bus=bus,
                p_nom=self.rng.choice([900, np.inf]),
                marginal_cost=self.number(300, 400),
            )
            add("Generator", f"dump {bus}", bus=bus, p_nom=900, sign=-1, marginal_cost=self.number(20, 40))
            add("Load", f"load {bus}", bus=bus, p_set=self.series(-10, 80))
        for at, (a, b) in enumerate(["ab", "ab", "bc", "ca", "ab"]):
            typed = self.maybe(type="Al/St 240/40 4-bundle 380.0", num_parallel=2.0, s_max_pu=self.either(0.5, 1.3))
            own = self.size("s_nom") | typed | {"length": self.number(30, 90), "carrier": "AC"}
            own |= {} if own.get("s_nom_extendable") else self.maybe(0.2, v_ang_max=0.2)
            add("Line", f"line {at}", bus0=a, bus1=b, **own | ({} if "type" in own else {"x": self.number(10, 30)}))
        add("Transformer", "bd", bus0="b", bus1="d", x=0.1, s_nom=90, **self.maybe(tap_ratio=1.05, phase_shift=0.4))
        add("Transformer", "cd", bus0="c", bus1="d", type="160 MVA 380/110 kV", **self.maybe(tap_position=2))

    def _plants(self):
        add, number = self.network.add, self.number
        add("Generator", "wind", bus="a", carrier="wind", p_max_pu=self.series(0, 1), **self.size())
        add("Generator", "more wind", bus="d", carrier="wind", p_max_pu=self.series(0, 1), **self.size())
        add("Generator", "gas", bus="b", carrier="gas", marginal_cost=number(40, 70), efficiency=0.5, **self.running())
        add(
            "Generator",
            "coal",
            bus="c",
            carrier="coal",
            marginal_cost=self.either(20, 60),
            efficiency=0.4,
            **self.running(),
        )
        limits = {} if self.shape == "pathway" else self.maybe(e_sum_max=25 * self.energy, e_sum_min=5 * self.energy)
        add("Generator", "well", bus="fuel", p_nom=5e4, sign=1e-3 * self.rng.choice([1, 3]), marginal_cost=0.02)
        add(
            "Generator",
            "waste",
            bus="d",
            p_nom=40,
            marginal_cost=number(0, 200),
            **limits,
            **self.maybe(p_set=self.sometimes(5, 20)),
        )
        add(
            "Generator",
            "abroad",
            bus="c",
            p_min_pu=self.either(-1, -0.3),
            marginal_cost=self.either(20, 150),
            **self.size(),
        )

    def _links(self):
        add, maybe = self.network.add, self.maybe
        two_way = maybe(efficiency=self.either(0.9, 1), marginal_cost=2.0, p_max_pu=self.either(0.6, 1))
        add(
            "Link",
            "cable",
            bus0="a",
            bus1="d",
            p_min_pu=self.either(-1, -0.2),
            carrier="DC",
            length=50,
            **two_way,
            **self.size(),
        )
        add("Link", "one way", bus0="a", bus1="d", **maybe(efficiency=0.97, p_set=self.sometimes(0, 0)), **self.size())
        add(
            "Link",
            "chp",
            bus0="fuel",
            bus1="b",
            bus2=self.rng.choice(["heat", "c"]),
            efficiency=0.4,
            efficiency2=self.either(0.3, 0.5),
            marginal_cost=1.0,
            **self.running(),
        )
        add(
            "Link",
            "pump",
            bus0="a",
            bus1="heat",
            bus2="fuel",
            efficiency=self.either(2, 3),
            efficiency2=self.either(-0.3, -0.1),
            **self.size(),
        )
        add("Process", "boiler", bus0="heat", bus1="fuel", rate0=1.0, rate1=-1.1, marginal_cost=3.0, **self.size())

    def _stores(self):
        add, maybe, each = self.network.add, self.maybe, "_per_period" * (self.shape == "pathway")
        for name, bus in (("battery", "a"), ("lake", "c")):
            cells = maybe(
                p_min_pu=self.either(-1, 0), p_max_pu=self.either(0.5, 1), efficiency_store=self.either(0.8, 1)
            )
            cells |= maybe(
                efficiency_dispatch=0.9,
                standing_loss=0.02,
                inflow=self.series(0, 30),
                spill_cost=2.0,
                marginal_cost=1.0,
            )
            cells |= maybe(
                0.15,
                marginal_cost_storage=0.1,
                state_of_charge_set=self.sometimes(0, 0),
                p_dispatch_set=self.sometimes(0, 0),
            )
            cells |= maybe(**{f"cyclic_state_of_charge{each}": True}) or {
                "state_of_charge_initial": 9.0,
                "state_of_charge_initial_per_period": bool(each),
            }
            add("StorageUnit", name, bus=bus, max_hours=3, **cells, **self.size())
        cells = maybe(
            e_min_pu=self.either(-0.3, 0.1),
            e_max_pu=self.either(0.7, 1.2),
            marginal_cost=self.either(0, 9),
            standing_loss=0.01,
        )
        cells |= maybe(**{f"e_cyclic{each}": True}) or {"e_initial": 8.0, "e_initial_per_period": bool(each)} | maybe(
            carrier="gas"
        )
        add("Store", "tank", bus="heat", **cells, **self.size("e_nom", may_age="carrier" not in cells))

    def _constraints(self):
        def limit(name, **cells):
            period = self.maybe(investment_period=2040) if self.shape == "pathway" else {}
            if self.rng.random() < 0.4:
                self.network.add("GlobalConstraint", name, **{"sense": "<="} | cells | period)

        years = 8 if self.shape == "pathway" else 1
        limit("co2", constant=self.number(25, 45) * self.energy * years)
        limit("coal", type="operational_limit", carrier_attribute="coal", constant=25 * self.energy * years)
        limit("lines", type="transmission_volume_expansion_limit", carrier_attribute="AC, DC", constant=9000)
        limit(
            "money", type="transmission_expansion_cost_limit", carrier_attribute="AC", constant=900 * self.money * years
        )
        if self.shape != "scenarios":
            limit("land", type="tech_capacity_expansion_limit", carrier_attribute="wind", constant=45)
            self.network.carriers.loc["wind", "max_growth"] = self.rng.choice([np.inf, 50])


def made(folder, seed):
    """Its objective, or None if PyPSA finds no solution or cannot build it."""
    network = RandomNetwork(seed).network
    if network.has_scenarios or seed % 3 == 0:
        network.export_to_netcdf(path := folder / f"{seed}.nc")
    else:
        network.export_to_csv_folder(path := folder / str(seed))
    try:
        return str(path), objective(network)
    except (ValueError, KeyError, NotImplementedError):
        return str(path), None


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    command, *given = sys.argv[1:]
    if command == "solve":
        found = {each: objective(pypsa.Network(each)) for each in given}
    else:
        found = dict(made(Path(given[0]), seed) for seed in range(int(given[1]), int(given[2])))
    print("\n" + json.dumps(found))
