"""The operation model again, row by row and in MWh and hm³, sharing no code with the application."""

import collections
import itertools

import highspy

from tests.operation.systems import steps

KAPPA, TINY, FREE = 0.0036, 1e-9, -highspy.kHighsInf
WORDS = {"no": False, "false": False}


def optimum(system):
    highs, settings = highspy.Highs(), system["settings"]
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    scenarios, total, closing = range(1, system["scenarios"] + 1), 0, {(): {}}
    for period in range(1, system["periods"] + 1):
        is_tree = settings["mode"] == "stochastic"
        paths = list(itertools.product(scenarios, repeat=period)) if is_tree else [(s,) * period for s in scenarios]
        for path in paths:
            copy = Copy(highs, system, period, path[-1], closing[path[:-1]])
            closing[path] = copy.closing
            weight = (1 - settings["annual_discount_rate"]) ** ((period - 1) / settings["periods_per_year"])
            total = total + copy.cost * (weight / len(paths))
    highs.minimize(total)
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


class Copy:
    def __init__(self, highs, system, period, scenario, opening):
        self.highs, self.system, self.period, self.scenario = highs, system, period, scenario
        self.opening, self.closing, self.cost, self.d = opening, {}, 0, system["hours"]
        self.steps, self.net, self.add = range(len(self.d)), collections.defaultdict(int), highs.addConstr
        self.settings = collections.defaultdict(lambda: None, system["settings"])
        self.is_physical = self.settings["rules"] != "iara"
        self.carries = self.settings["thermal_carry_over"] and not self.settings["thermal_wraparound"]
        self.zone = {bus["name"]: bus["zone"] for bus in self.rows("buses")}
        for table in ("thermal_units", "renewable_units", "battery_units", "demands"):
            for row in self.rows(table):
                getattr(self, table)(row)
        self.hydro()
        self.lines()
        for energy in self.net.values():
            self.add(energy == 0)

    def rows(self, table, every=False):
        rows = [collections.defaultdict(lambda: None, row) for row in self.system[table]]
        for change, row in itertools.product(self.system["period_changes"], rows):
            if (change["table"], change["name"]) == (table, row["name"]) and change["from_period"] <= self.period:
                row[change["column"]] = WORDS.get(change["value"], change["value"])
        return [row for row in rows if every or row["in_service"] is not False]

    def series(self, table, name):
        values, is_shared = self.system[table][name], table == "flexible_windows"
        keys = steps(self.system["periods"], 1 if is_shared else self.system["scenarios"], len(self.d))
        at = keys.index((self.period, 1 if is_shared else self.scenario, 1))
        return values[at : at + len(self.d)] if isinstance(values, list) else [values] * len(self.d)

    def new(self, lower=0.0, upper=highspy.kHighsInf, count=None):
        return [self.highs.addVariable(lower, upper) for _ in range(count or len(self.d))]

    def give(self, bus, energies, price=0):
        place = bus if self.system["settings"]["network"] == "nodal" else self.zone.get(bus, bus)
        for b, energy in enumerate(energies):
            self.net[place, b] = self.net[place, b] + energy
        self.pay(price, energies)

    def pay(self, price, amounts):
        self.cost = self.cost + (price or 0) * sum(amounts)

    def end_with(self, left, initial, mwh):
        if self.period == self.system["periods"]:
            (lacking,) = self.new(count=1)
            self.add(left + lacking >= initial)
            self.pay((self.settings["end_value_per_mwh"] or 0) * mwh, [lacking])

    def since(self, k, b):
        return sum(self.d[k:b])

    def thermal_units(self, unit):
        d, g, wraps = self.d, self.new(), self.system["settings"]["thermal_wraparound"]
        on = [self.highs.addBinary() if unit["commitment"] else 1 for _ in d]
        for b in self.steps:
            self.add(g[b] <= unit["max_generation_mw"] * d[b] * on[b])
            self.add(g[b] >= (unit["min_generation_mw"] or 0) * d[b] * on[b])
        moves = [
            (g[b] * (1 / d[b]) - g[b - 1] * (1 / d[b - 1]), (d[b] + d[b - 1]) / 2) for b in self.steps if b or wraps
        ]
        if self.carries and (unit["name"], "output") in self.opening:
            moves.append((g[0] * (1 / d[0]) - self.opening[unit["name"], "output"], (d[0] + d[-1]) / 2))
        self.closing[unit["name"], "output"] = g[-1] * (1 / d[-1])
        if self.period == 1 and unit["initial_generation_mw"] is not None:
            moves.append((g[0] * (1 / d[0]) - unit["initial_generation_mw"], d[0]))
        for (move, hours), (sign, way) in itertools.product(moves, ((1, "up"), (-1, "down"))):
            if unit[f"ramp_{way}_mw_per_min"] is not None:
                self.add(sign * move <= 60 * hours * unit[f"ramp_{way}_mw_per_min"])
        self.give(unit["bus"], g, unit["om_cost_per_mwh"])
        if unit["commitment"]:
            self.commitment(unit, on, wraps)

    def switch(self, start, stop, now, before):
        self.add(start - stop == now - before)
        self.add(start + stop <= now + before)
        self.add(start + stop + now + before <= 2)

    def commitment(self, unit, on, wraps):
        d, end, is_first = self.d, len(self.d), self.period == 1
        start, stop = self.new(0, 1, end + 1), self.new(0, 1, end + 1)
        own = [{"hours": d[b], "on": on[b], "uptime": start[b], "downtime": stop[b]} for b in self.steps]
        earlier = self.opening.get((unit["name"], "steps"), []) if self.carries else []
        self.closing[unit["name"], "steps"] = earlier + own
        is_given = unit["initial_status"] or (unit["initial_uptime_h"], unit["initial_downtime_h"]) != (None, None)
        repeats = wraps and self.is_physical and not (is_first and is_given)
        for b in self.steps:
            if b or repeats or earlier:
                self.switch(start[b], stop[b], on[b], on[b - 1] if b or repeats else earlier[-1]["on"])
            elif is_first and unit["initial_status"]:
                self.switch(start[b], stop[b], on[b], int(unit["initial_status"] == "on"))
        self.switch(start[end], stop[end], on[0], on[-1])
        own.append({"hours": d[0], "on": on[0], "uptime": start[end], "downtime": stop[end]})

        def within(b, hours, is_round):
            """Step b, and those that start less than so long before it."""
            steps, elapsed = [own[b]], 0
            for step in reversed((own[b + 1 : end] if is_round and b < end else earlier) + own[:b]):
                if (elapsed := elapsed + step["hours"]) < hours:
                    steps.append(step)
            return steps

        for b in range(end + wraps):
            has_history, elapsed = (is_first or self.carries) and b < end, (self.period - 1) * sum(d) + self.since(0, b)
            for time, room in (("uptime", on[b % end]), ("downtime", 1 - on[b % end])):
                if (least := unit[f"min_{time}_h"]) is not None:
                    before = unit[f"initial_{time}_h"] if has_history else None
                    held = int(before is not None and before + elapsed < least - TINY)
                    self.add(sum(step[time] for step in within(b, least - TINY, repeats)) + held <= room)
            if (most := unit["max_uptime_h"]) is not None:
                past = max(0, min(unit["initial_uptime_h"] or 0, most - elapsed)) if has_history else 0
                steps = within(b, most + TINY, repeats and unit["initial_uptime_h"] is None)
                self.add(sum(step["hours"] * step["on"] for step in steps) + past <= most)
        for switches, name in ((start[:end], "startup"), (stop[:end], "shutdown")):
            self.pay(unit[f"{name}_cost"], switches)
            if unit[f"max_{name}s"] is not None:
                self.add(sum(switches) <= unit[f"max_{name}s"])

    def renewable_units(self, unit):
        g, curtailed = self.new(), self.new()
        for b, share in enumerate(self.series("renewable_availability_pu", unit["name"])):
            self.add(g[b] + curtailed[b] == unit["max_generation_mw"] * share * self.d[b])
        self.give(unit["bus"], g, unit["om_cost_per_mwh"])
        self.pay(unit["curtailment_cost_per_mwh"], curtailed)

    def battery_units(self, unit):
        stock = self.new(unit["min_storage_mwh"] or 0, unit["max_storage_mwh"], len(self.d) + 1)
        g = [self.highs.addVariable(-unit["max_power_mw"] * hours, unit["max_power_mw"] * hours) for hours in self.d]
        self.add(stock[0] == self.opening.get(unit["name"], unit["initial_storage_mwh"]))
        for b in self.steps:
            self.add(stock[b + 1] == stock[b] - g[b])
        self.closing[unit["name"]] = stock[-1]
        self.end_with(stock[-1], unit["initial_storage_mwh"], 1)
        self.give(unit["bus"], g)
        self.pay(unit["storage_cost_per_mwh"], stock[:-1])

    def demands(self, row):
        loads = [load * hours for load, hours in zip(self.series("demand_mw", row["name"]), self.d, strict=True)]
        served, deficit, curtailed = self.new(), self.new(), self.new()
        self.pay(500, deficit)
        for b in self.steps if self.is_physical else ():
            self.add(deficit[b] <= loads[b])
        if row["type"] == "inelastic":
            self.give(row["bus"], [deficit[b] - loads[b] for b in self.steps])
            return
        self.give(row["bus"], [-1 * each for each in served])
        if row["type"] == "elastic":
            for b, price in enumerate(self.series("elastic_price_per_mwh", row["name"])):
                self.add(served[b] <= loads[b])
                self.pay(-price, [served[b]])
            return
        windows = self.series("flexible_windows", row["name"])
        for b in self.steps:
            self.add(served[b] + deficit[b] >= (1 - row["max_shift_down"]) * loads[b])
            self.add(served[b] + deficit[b] <= (1 + row["max_shift_up"]) * loads[b])
        for own in ([b for b in self.steps if windows[b] == number] for number in set(windows)):
            self.add(sum(served[b] + curtailed[b] + deficit[b] - loads[b] for b in own) == 0)
            self.add(sum(curtailed[b] - row["max_curtailment"] * loads[b] for b in own) <= 0)
        self.pay(row["curtailment_cost_per_mwh"], curtailed)

    def hydro(self):
        units, every = self.rows("hydro_units"), {unit["name"]: unit for unit in self.rows("hydro_units", every=True)}
        water = {(unit["name"], route): self.new() for unit in units for route in ("turbine_to", "spill_to")}
        for unit in units:
            name, factor = unit["name"], unit["production_factor_mw_per_m3s"]
            u, z, emergency, short = water[name, "turbine_to"], water[name, "spill_to"], self.new(), self.new()
            arrivals = [amounts for (source, route), amounts in water.items() if every[source][route] == name]
            most, gains = unit["max_generation_mw"] or factor * unit["max_turbining_m3s"], []
            for b, (hours, inflow) in enumerate(zip(self.d, self.series("inflow_m3s", name), strict=True)):
                on = self.highs.addBinary() if unit["commitment"] else 1
                self.add(factor / KAPPA * u[b] <= most * hours * on)
                self.add(factor / KAPPA * u[b] >= (unit["min_generation_mw"] or 0) * hours * on)
                self.add(u[b] + z[b] + short[b] >= (unit["min_outflow_m3s"] or 0) * KAPPA * hours)
                if self.is_physical:
                    self.add(emergency[b] <= max(0, -inflow) * KAPPA * hours)
                gains.append(emergency[b] - u[b] - z[b] + inflow * KAPPA * hours + sum(each[b] for each in arrivals))
            gains = [sum(gains)] if self.system["settings"]["water_balance"] == "aggregated" else gains
            volume = self.new(unit["min_volume_hm3"] or 0, unit["max_volume_hm3"], len(gains) + 1)
            for b, gain in enumerate(gains):
                self.add(volume[b + 1] == volume[b] + gain)
            is_reservoir, self.closing[name] = unit["operation"] == "reservoir", volume[-1]
            self.add(volume[0] == (self.opening.get(name, unit["initial_volume_hm3"]) if is_reservoir else volume[-1]))
            self.give(unit["bus"], [factor / KAPPA * each for each in u], unit["om_cost_per_mwh"])
            self.pay(unit["spill_cost_per_hm3"], z)
            self.pay(unit["min_outflow_penalty_per_hm3"], short)
            mwh = 0
            while name:
                mwh, name = mwh + every[name]["production_factor_mw_per_m3s"] / KAPPA, every[name]["turbine_to"]
            self.pay(1.1 * 500 * mwh, emergency)
            if is_reservoir:
                self.end_with(volume[-1], unit["initial_volume_hm3"], mwh)

    def lines(self):
        is_nodal, angle = self.system["settings"]["network"] == "nodal", {bus: self.new(FREE) for bus in self.zone}
        for line in self.rows("branches") + self.rows("dc_lines") if is_nodal else self.rows("interconnections"):
            source, target = line["from_bus"] or line["from_zone"], line["to_bus"] or line["to_zone"]
            most = line["capacity_mw"]
            flow = self.new(-(most or line["reverse_capacity_mw"]), most or line["forward_capacity_mw"])
            for end, sign in ((source, -1), (target, 1)):
                self.give(end, [sign * self.d[b] * flow[b] for b in self.steps])
            for b in self.steps if line["model"] == "ac" else ():
                self.add(line["reactance_pu"] * flow[b] == angle[source][b] - angle[target][b])
