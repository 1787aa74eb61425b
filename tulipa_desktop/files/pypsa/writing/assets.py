"""Assets as PyPSA's components.

What has one of PyPSA's shapes becomes that one component. For all else, each flow is a link without a limit, and an
asset's capacity is a generator on a bus of its own, from which those links draw as they run.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from tulipa_desktop.files.pypsa.writing.capacity import lots_of, running_lots
from tulipa_desktop.files.pypsa.writing.elements import Asset, Flow
from tulipa_desktop.files.pypsa.writing.network import UNLIMITED, Cells, Export, is_constant
from tulipa_desktop.files.pypsa.writing.storage import as_storage_units, as_stores
from tulipa_desktop.planning.features.markets.tables import MONTHLY
from tulipa_desktop.planning.model.expressions.demand import may_go_short
from tulipa_desktop.planning.model.system import IN, OUT, End
from tulipa_desktop.planning.tables.carriers import folded, makes_together
from tulipa_desktop.planning.tables.conditions import ever


def add_assets(export: Export) -> None:
    """Hubs and consumers come first, because the others join their buses."""
    others = {"producer": _add_producer, "conversion": _add_converter, "storage": _add_store, "market": _add_market}
    for adders in ({"hub": _add_hub}, {"consumer": _add_consumer}, others):
        for asset in export.study.assets.values():
            if add := adders.get(asset.value("type")):
                add(export, asset)


def _connect(asset: Asset, bus: str) -> None:
    for end, sign in ((IN, 1), (OUT, -1)):
        for flow in asset.flows[end]:
            flow.ports.append((bus, sign * flow.gain(end)))


def _add_hub(export: Export, hub: Asset) -> None:
    rows = [flow.row for flow in hub.flows[IN] + hub.flows[OUT]]
    is_grid = hub.carrier.casefold() == "electricity" or ever(export.study.inputs, "flows", "dc_opf")[rows].any()
    bus = export.add_bus(hub.name, "" if is_grid else hub.carrier)
    x, y = np.nan_to_num([hub.value("longitude"), hub.value("latitude")])
    export.components["buses"][bus].update(x=x, y=y, location=hub.value("region"))
    _connect(hub, hub.name)


def _plain_bus(export: Export, flow: Flow, end: End) -> str:
    """The bus at that end of a flow that could be part of the component at its other end."""
    asset = flow.ends[end]
    is_plain = not (flow.value("is_transport") or flow.value("set_flow_profile") or flow.is_tied)
    return asset.name if is_plain and asset.is_bus and asset.name in export.components["buses"] else ""


def _only_bus(export: Export, asset: Asset, end: End) -> str:
    """The bus that an asset joins by its one plain flow at that end, if any."""
    flows = asset.flows[end]
    return _plain_bus(export, flows[0], IN if end == OUT else OUT) if len(flows) == 1 else ""


def _add_consumer(export: Export, consumer: Asset) -> None:
    name, bus = consumer.name, _only_bus(export, consumer, IN)
    demand = consumer.cell("peak_demand") * consumer.profile("demand_profile", 1.0)
    if bus and not consumer.flows[OUT] and (demand >= 0).all() and _is_free_from_hub(consumer.flows[IN][0]):
        consumer.flows[IN][0].is_open = False
    else:
        _add_hub(export, consumer)
        bus = name
    if consumer.is_committed:
        consumer.lose("PyPSA has no bids, so it is left out")
        demand = demand * 0
    export.add("loads", name, {"bus": bus, "p_set": demand})
    peak, sense = np.abs(demand).max() or 1.0, consumer.value("consumer_balance_sense")
    if sense == ">=":
        export.add_generator(f"{name} surplus", bus, UNLIMITED | {"sign": -1.0, "carrier": "surplus"})
    elif sense == "<=":
        shares = {"p_max_pu": np.maximum(demand, 0) / peak, "p_min_pu": np.minimum(demand, 0) / peak}
        export.add_generator(f"{name} not taken", bus, {"p_nom": peak, "carrier": "not taken"} | shares)
    if (may := export.study.joined(lambda system: may_go_short(system)[consumer.row])).any():
        cells = {"p_nom": peak, "p_max_pu": np.maximum(demand, 0) * may / peak, "carrier": "load shedding"}
        cells["marginal_cost"] = np.nan_to_num(consumer.cell("value_of_lost_load"))
        export.add_generator(f"{name} unserved", bus, cells)


def _is_free_from_hub(flow: Flow) -> bool:
    is_free = (flow.gain(IN) == 1).all() and not (flow.cost.any() or flow.emitted.any())
    return bool(is_free and flow.ends[OUT].value("type") == "hub")


def _energy_limits(asset: Asset, can_be_held: bool = False) -> Cells:
    """Only one generator whose power is the asset's output can hold them. Others are listed as lost."""
    cells, study = Cells(), asset.study
    is_one_period = len(study.systems) == study.pathway.first.periods.length == 1
    for side in ("min", "max"):
        if np.isfinite(limit := asset.cell(f"{side}_energy_timeframe_partition")).any():
            if can_be_held and is_one_period and not asset.at_first(f"{side}_energy_profile"):
                cells[f"e_sum_{side}"] = limit[0]
            else:
                asset.lose("its energy limits are left out")
    return cells


def _add_producer(export: Export, producer: Asset) -> None:
    bus = _only_bus(export, producer, OUT)
    for flow in producer.flows[IN]:
        flow.ports.append((export.surroundings(), export.study.ones))
    if bus and ((flow := producer.flows[OUT][0]).rated(OUT) == 1).all():
        flow.is_open = False
        lots = running_lots(export, producer)
        cells = producer.labels | {"marginal_cost": flow.cost} | _energy_limits(producer, len(lots) == 1)
        for lot in lots:
            export.add_generator(lot.name, bus, lot.cells | cells, flow.emitted)
    else:
        _add_capacity(export, producer)


def _add_capacity(export: Export, asset: Asset) -> None:
    loads = [(flow, rated) for end in (OUT, IN) for flow in asset.flows[end] if (rated := flow.rated(end)).any()]
    lots = running_lots(export, asset)
    is_output = all((flow.rated(OUT) == 1).all() for flow in asset.flows[OUT])
    cells = asset.labels | _energy_limits(asset, is_output and len(lots) == 1)
    if loads or any(np.any(lot.cells.get("capital_cost")) for lot in lots):
        bus = export.add_bus(f"{asset.name} capacity", "capacity")
        for lot in lots:
            export.add_generator(lot.name, bus, lot.cells | cells)
        for flow, rated in loads:
            flow.ports.append((bus, -rated))


def _products(converter: Asset) -> list[list[Flow]]:
    """The outputs that share each of a converter's balances."""
    inputs = converter.study.inputs
    carriers, are_together = folded(inputs.values("flows", "carrier")), makes_together(inputs)[converter.row]
    groups: dict[object, list[Flow]] = defaultdict(list)
    for flow in converter.flows[OUT]:
        if flow.gain(OUT).any():
            groups[(carriers[flow.row] or flow) if are_together else None].append(flow)
    return list(groups.values()) or [[]]


def _add_converter(export: Export, converter: Asset) -> None:
    products, outputs, ones = _products(converter), converter.flows[OUT], export.study.ones
    source, targets = _only_bus(export, converter, IN), {flow: _plain_bus(export, flow, IN) for flow in outputs}
    if source and all(targets.values()) and outputs and products == [[flow] for flow in outputs]:
        intake = converter.flows[IN][0]
        rates = {flow: intake.gain(IN) / flow.gain(OUT) for flow in outputs} | {intake: ones}
        load = sum((flow.rated(OUT) * rates[flow] for flow in outputs), intake.rated(IN))
        if is_constant(load) and load[0] > 0:
            _energy_limits(converter)
            cost = emitted = ones * 0
            for flow, rate in rates.items():
                flow.is_open = False
                cost, emitted = cost + flow.cost * rate, emitted + flow.emitted * rate
            ports = [(source, -ones), *((bus, rates[flow]) for flow, bus in targets.items())]
            for lot in running_lots(export, converter, 1 / load[0]):
                export.add_link(lot.name, ports, cost, emitted, lot.cells | converter.labels)
            return
    for flows in products:
        bus = export.add_bus(converter.name, converter.carrier)
        for flow in flows:
            flow.ports.append((bus, -flow.gain(OUT)))
        for flow in converter.flows[IN]:
            flow.ports.append((bus, flow.gain(IN)))
    _add_capacity(export, converter)


def _add_store(export: Export, store: Asset) -> None:
    bus, into = _only_bus(export, store, OUT), next(iter(store.flows[IN]), None)
    flows = store.flows[OUT] + store.flows[IN]
    charges_plainly = not into or (_only_bus(export, store, IN) == bus and not into.cost.any())
    is_plain = bus and charges_plainly and not any(flow.emitted.any() for flow in flows)
    if is_plain and (units := as_storage_units(export, store, flows[0], into)):
        for flow in flows:
            flow.is_open = False
        _energy_limits(store)
        for name, cells in units.items():
            export.add("storage_units", name, {"bus": bus} | cells | store.labels)
    else:
        bus = export.add_bus(store.name, store.carrier)
        as_stores(export, store, bus)
        _connect(store, bus)
        _add_power(export, store)


def _add_power(export: Export, store: Asset) -> None:
    """As much for charging as for discharging."""
    lots = lots_of(export, store, export.study.pathway.first.power_fleet, "p_nom")
    loads = {flow: flow.cell("capacity_coefficient") for flow in store.flows[OUT] + store.flows[IN]}
    _energy_limits(store)
    if store.at_first("ramping") or store.at_first("set_output_profile"):
        store.lose("its ramps and its set output are left out")
    if any(load.any() for load in loads.values()) or any(lot.cells.get("capital_cost") for lot in lots):
        available = store.profile("availability_profile", 1.0)
        shares = {"discharging": available, "charging": store.profile("charging_availability_profile", available)}
        sizes = {f"{lot.name} power": lot.cells | {"p_max_pu": lot.standing} | store.labels for lot in lots}
        for bus, end in zip(export.add_two_capacities(store.name, sizes, shares), (OUT, IN), strict=True):
            for flow in store.flows[end]:
                flow.ports.append((bus, -loads[flow]))


def _add_market(export: Export, market: Asset) -> None:
    study = export.study
    sides: tuple[tuple[str, str, End, float], ...] = (("buy", "purchases", OUT, 1.0), ("sell", "sales", IN, -1.0))
    for side, deals, end, sign in sides:
        if not (flows := market.flows[end]):
            continue
        price = market.cell(f"{side}_price") + market.profile(f"{side}_price_profile", 0.0)
        limit = np.nan_to_num(market.cell(f"{side}_limit"), nan=np.inf, posinf=np.inf)
        cells: Cells = {"p_nom": limit.max(), "sign": sign, "marginal_cost": sign * price} | market.labels
        if not is_constant(limit):
            cells |= {"p_nom": (size := np.minimum(limit, 1e7)).max(), "p_max_pu": size / size.max()}
        if side == "buy" and (charge := market.cell("peak_charge")).any():
            if (
                market.value("peak_charge_period") != MONTHLY
                and len(study.systems) == len(study.pathway.scenarios) == 1
            ):
                cells |= {"p_nom": 0.0, "p_nom_extendable": True, "p_nom_max": limit[0], "capital_cost": charge[0]}
            else:
                market.lose("its peak charge is left out")
        name = f"{market.name} {deals}"
        if bus := _only_bus(export, market, end):
            flows[0].is_open = False
            export.add_generator(name, bus, cells | {"marginal_cost": sign * price + flows[0].cost}, flows[0].emitted)
        else:
            bus = export.add_bus(name, market.carrier)
            for flow in flows:
                flow.ports.append((bus, -sign * study.ones))
            export.add_generator(name, bus, cells)
