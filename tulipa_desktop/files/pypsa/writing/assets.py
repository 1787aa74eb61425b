"""Assets as PyPSA's components.

What has one of PyPSA's shapes becomes that one component. For all else, each flow is a link without a limit, and an
asset's capacity is a generator on a bus of its own, from which those links draw as they run.
"""

from __future__ import annotations

from collections import defaultdict
from functools import partial

import numpy as np

from tulipa_desktop.files.pypsa.writing.capacity import lots_of, running_lots
from tulipa_desktop.files.pypsa.writing.flows import Flows
from tulipa_desktop.files.pypsa.writing.network import UNLIMITED, Cells, Export, is_constant
from tulipa_desktop.files.pypsa.writing.storage import as_storage_units, as_stores
from tulipa_desktop.planning.features.markets.tables import MONTHLY
from tulipa_desktop.planning.model.expressions.demand import may_go_short
from tulipa_desktop.planning.model.system import IN, OUT, End
from tulipa_desktop.planning.tables.carriers import asset_carriers, folded, makes_together
from tulipa_desktop.planning.tables.conditions import ever


class Assets:
    def __init__(self, export: Export, flows: Flows) -> None:
        self._export, self._study, self._inputs = export, export.study, export.study.inputs
        inputs, self._one = self._inputs, np.ones(len(export.study.year))
        self._names, self._types = inputs.names("assets"), inputs.values("assets", "type")
        self._carriers = asset_carriers(inputs)
        self._at = {end: inputs.referenced("flows", end) for end in (OUT, IN)}
        self._flows: dict[tuple[int, End], list[int]] = defaultdict(list)
        for flow in sorted(flows.open):
            for end in (OUT, IN):
                self._flows[self._at[end][flow], end].append(flow)
        self._open, self._ports, self._tied = flows.open, flows.ports, flows.tied

    def add_all(self) -> None:
        rows = np.flatnonzero(self._inputs.in_use("assets")).tolist()
        for row in (each for each in rows if self._types[each] == "hub"):
            self._add_hub(row)
        for row in (each for each in rows if self._types[each] == "consumer"):
            self._add_consumer(row)
        adders = {
            "producer": self._add_producer,
            "conversion": self._add_converter,
            "storage": self._add_store,
            "market": self._add_market,
        }
        for row in (each for each in rows if self._types[each] in adders):
            adders[self._types[row]](row)

    def _labels(self, row: int) -> Cells:
        return {"carrier": self._inputs.values("assets", "technology")[row] or self._names[row]}

    def _add_hub(self, row: int) -> None:
        cell = partial(self._inputs.values, "assets")
        own = self._flows[row, IN] + self._flows[row, OUT]
        is_grid = self._carriers[row].casefold() == "electricity" or ever(self._inputs, "flows", "dc_opf")[own].any()
        bus = self._export.components["buses"][
            self._export.add_bus(self._names[row], "" if is_grid else self._carriers[row])
        ]
        bus |= {
            "x": np.nan_to_num(cell("longitude")[row]),
            "y": np.nan_to_num(cell("latitude")[row]),
            "location": cell("region")[row],
        }
        for end, sign in ((IN, 1), (OUT, -1)):
            for flow in self._flows[row, end]:
                self._ports[flow].append((self._names[row], sign * self._study.gain(flow, end)))

    def _plain_bus(self, flow: int, end: End) -> str:
        """The bus at that end of a flow that could be part of the component at its other end."""
        asset, is_line = self._at[end][flow], self._inputs.values("flows", "is_transport")[flow]
        is_set = self._inputs.values("flows", "set_flow_profile")[flow] or flow in self._tied
        has_bus = self._types[asset] in ("hub", "consumer") and self._names[asset] in self._export.components["buses"]
        return self._names[asset] if has_bus and not is_line and not is_set else ""

    def _only(self, row: int, end: End) -> tuple[int, str]:
        """Its one flow at that end, with the bus that it joins; or no bus."""
        flows = self._flows[row, end]
        return (flows[0], self._plain_bus(flows[0], IN if end == OUT else OUT)) if len(flows) == 1 else (-1, "")

    def _add_consumer(self, row: int) -> None:
        study, export, name = self._study, self._export, self._names[row]
        demand = study.cell("assets", row, "peak_demand") * study.profile("assets", row, "demand_profile", 1.0)
        sense, (flow, bus) = self._inputs.values("assets", "consumer_balance_sense")[row], self._only(row, IN)
        is_plain = (
            bus and not self._flows[row, OUT] and (demand >= 0).all() and self._types[self._at[OUT][flow]] == "hub"
        )
        if is_plain and (study.gain(flow, IN) == 1).all() and not (study.cost(flow).any() or study.emitted(flow).any()):
            self._open.remove(flow)
        else:
            self._add_hub(row)
            bus = name
        if study.pathway.first.is_committed[row]:
            export.lose(name, "PyPSA has no bids, so it is left out")
            demand = demand * 0
        export.add("loads", name, {"bus": bus, "p_set": demand})
        peak = np.abs(demand).max() or 1.0
        if sense == ">=":
            export.add_generator(f"{name} surplus", bus, UNLIMITED | {"sign": -1.0, "carrier": "surplus"})
        elif sense == "<=":
            shares = {"p_max_pu": np.maximum(demand, 0) / peak, "p_min_pu": np.minimum(demand, 0) / peak}
            export.add_generator(f"{name} not taken", bus, {"p_nom": peak, "carrier": "not taken"} | shares)
        if (may := study.joined(lambda system: may_go_short(system)[row])).any():
            cells = {"p_nom": peak, "p_max_pu": np.maximum(demand, 0) * may / peak, "carrier": "load shedding"}
            export.add_generator(
                f"{name} unserved",
                bus,
                cells | {"marginal_cost": np.nan_to_num(study.cell("assets", row, "value_of_lost_load"))},
            )

    def _energy_limits(self, row: int, lots: int, is_output: bool) -> Cells:
        cells, system = Cells(), self._study.pathway.first
        for side in ("min", "max"):
            limit = self._study.cell("assets", row, f"{side}_energy_timeframe_partition")
            is_plain = (
                is_output
                and lots == len(self._study.systems) == system.periods.length == 1
                and not system.asset(f"{side}_energy_profile")[row]
            )
            if np.isfinite(limit).any() and is_plain:
                cells[f"e_sum_{side}"] = limit[0]
            elif np.isfinite(limit).any():
                self._export.lose(self._names[row], "its energy limits are left out")
        return cells

    def _add_producer(self, row: int) -> None:
        study, (flow, bus) = self._study, self._only(row, OUT)
        for each in self._flows[row, IN]:
            self._ports[each].append((self._export.surroundings(), self._one))
        if bus and (study.rated(flow, OUT) == 1).all():
            self._open.remove(flow)
            lots = running_lots(self._export, row)
            cells = self._labels(row) | {"marginal_cost": study.cost(flow)} | self._energy_limits(row, len(lots), True)
            for lot in lots:
                self._export.add_generator(lot.name, bus, lot.cells | cells, study.emitted(flow))
        else:
            self._add_capacity(row)

    def _add_capacity(self, row: int) -> None:
        study = self._study
        loads = [(flow, study.rated(flow, end)) for end in (OUT, IN) for flow in self._flows[row, end]]
        loads, lots = [each for each in loads if each[1].any()], running_lots(self._export, row)
        is_output = all((study.rated(each, OUT) == 1).all() for each in self._flows[row, OUT])
        cells = self._labels(row) | self._energy_limits(row, len(lots), is_output)
        if loads or any(np.any(lot.cells.get("capital_cost")) for lot in lots):
            bus = self._export.add_bus(f"{self._names[row]} capacity", "capacity")
            for lot in lots:
                self._export.add_generator(lot.name, bus, lot.cells | cells)
            for flow, rated in loads:
                self._ports[flow].append((bus, -rated))

    def _products(self, row: int) -> list[list[int]]:
        """The outputs that share each of a converter's balances."""
        outputs, carriers = self._flows[row, OUT], folded(self._inputs.values("flows", "carrier"))
        groups: dict[object, list[int]] = defaultdict(list)
        for flow in (each for each in outputs if self._study.gain(each, OUT).any()):
            groups[makes_together(self._inputs)[row] and (carriers[flow] or f"flow {flow}")].append(flow)
        return list(groups.values()) or [[]]

    def _add_converter(self, row: int) -> None:
        study, products, (intake, source) = self._study, self._products(row), self._only(row, IN)
        outputs = self._flows[row, OUT]
        if (
            source
            and all(self._plain_bus(each, IN) for each in outputs)
            and all(len(each) == 1 for each in products)
            and len(products) == len(outputs)
        ):
            rates = {flow: study.gain(intake, IN) / study.gain(flow, OUT) for flow in outputs} | {intake: self._one}
            load = sum((study.rated(flow, OUT) * rates[flow] for flow in outputs), study.rated(intake, IN))
            if is_constant(load) and load[0] > 0:
                self._open -= set(rates)
                self._energy_limits(row, 1, False)
                ports = [(source, -self._one), *((self._plain_bus(flow, IN), rates[flow]) for flow in outputs)]
                cost, emitted = (
                    sum((of(flow) * rate for flow, rate in rates.items()), self._one * 0)
                    for of in (study.cost, study.emitted)
                )
                for lot in running_lots(self._export, row, 1 / load[0]):
                    self._export.add_link(lot.name, ports, cost, emitted, lot.cells | self._labels(row))
                return
        for flows in products:
            bus = self._export.add_bus(self._names[row], self._carriers[row])
            for flow in flows:
                self._ports[flow].append((bus, -study.gain(flow, OUT)))
            for flow in self._flows[row, IN]:
                self._ports[flow].append((bus, study.gain(flow, IN)))
        self._add_capacity(row)

    def _add_store(self, row: int) -> None:
        study, (out, bus), (into, source) = self._study, self._only(row, OUT), self._only(row, IN)
        own = [out, *self._flows[row, IN]]
        is_plain = (
            bus and (source == bus or not self._flows[row, IN]) and not any(study.emitted(each).any() for each in own)
        )
        if (
            is_plain
            and not (source and study.cost(into).any())
            and (units := as_storage_units(self._export, row, out, into if source else None))
        ):
            self._open -= set(own)
            self._energy_limits(row, 1, False)
            for name, cells in units.items():
                self._export.add("storage_units", name, {"bus": bus} | cells | self._labels(row))
            return
        bus = self._export.add_bus(self._names[row], self._carriers[row])
        as_stores(self._export, row, bus, self._labels(row))
        for end, sign in ((IN, 1), (OUT, -1)):
            for flow in self._flows[row, end]:
                self._ports[flow].append((bus, sign * study.gain(flow, end)))
        self._add_power(row)

    def _add_power(self, row: int) -> None:
        """Of a store: as much for charging as for discharging."""
        study, export, name = self._study, self._export, self._names[row]
        lots = lots_of(export, study.pathway.first.power_fleet, row, "p_nom")
        loads = {
            end: {flow: study.cell("flows", flow, "capacity_coefficient") for flow in self._flows[row, end]}
            for end in (OUT, IN)
        }
        self._energy_limits(row, 1, False)
        if study.pathway.first.asset("ramping")[row] or study.pathway.first.asset("set_output_profile")[row]:
            export.lose(name, "its ramps and its set output are left out")
        if any(each.any() for own in loads.values() for each in own.values()) or any(
            lot.cells.get("capital_cost") for lot in lots
        ):
            available = study.profile("assets", row, "availability_profile", 1.0)
            shares = {
                "discharging": available,
                "charging": study.profile("assets", row, "charging_availability_profile", available),
            }
            sizes = {f"{lot.name} power": lot.cells | {"p_max_pu": lot.standing} | self._labels(row) for lot in lots}
            for bus, own in zip(export.add_two_capacities(name, sizes, shares), loads.values(), strict=True):
                for flow, load in own.items():
                    self._ports[flow].append((bus, -load))

    def _add_market(self, row: int) -> None:
        study, export, name = self._study, self._export, self._names[row]
        sides: tuple[tuple[str, str, End, float], ...] = (("buy", "purchases", OUT, 1.0), ("sell", "sales", IN, -1.0))
        for side, deals, end, sign in (each for each in sides if self._flows[row, each[2]]):
            price = study.cell("assets", row, f"{side}_price") + study.profile(
                "assets", row, f"{side}_price_profile", 0.0
            )
            (flow, bus), limit = (
                self._only(row, end),
                np.nan_to_num(study.cell("assets", row, f"{side}_limit"), nan=np.inf, posinf=np.inf),
            )
            cells: Cells = {"p_nom": limit.max(), "sign": sign, "marginal_cost": sign * price} | self._labels(row)
            if not is_constant(limit):
                cells |= {"p_nom": (size := np.minimum(limit, 1e7)).max(), "p_max_pu": size / size.max()}
            charge, emitted = study.cell("assets", row, "peak_charge") * (side == "buy"), None
            is_yearly = self._inputs.values("assets", "peak_charge_period")[row] != MONTHLY
            if charge.any() and is_yearly and len(study.systems) == len(study.pathway.scenarios) == 1:
                cells |= {"p_nom": 0.0, "p_nom_extendable": True, "p_nom_max": limit[0], "capital_cost": charge[0]}
            elif charge.any():
                export.lose(name, "its peak charge is left out")
            if bus:
                self._open.remove(flow)
                cells["marginal_cost"], emitted = sign * price + study.cost(flow), study.emitted(flow)
            else:
                bus = self._export.add_bus(f"{name} {deals}", self._carriers[row])
                for flow in self._flows[row, end]:
                    self._ports[flow].append((bus, -sign * self._one))
            export.add_generator(f"{name} {deals}", bus, cells, emitted)
