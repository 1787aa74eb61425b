"""A study's elements, with their values in every snapshot: each year's timesteps, one year after another."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from tulipa_desktop.files.exchange import Losses
from tulipa_desktop.planning.model.expressions.efficiency import block_gains
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import IN, OUT, End, System
from tulipa_desktop.planning.tables.carriers import asset_carriers
from tulipa_desktop.planning.time.axes import series_on
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

Ports = list[tuple[str, np.ndarray]]  # each is a bus, and what it gains for each MW


class Snapshots:
    """The study on PyPSA's time axis, with the assets and flows that are in use, by their rows."""

    def __init__(self, inputs: Inputs, losses: Losses) -> None:
        draft = Draft(inputs)
        for table in ("flow_partitions", "asset_partitions"):
            draft.keep(table, [])
        self.pathway = Pathway(draft.inputs)
        self.losses = losses
        self.years = self.pathway.years
        self.inputs = self.years.inputs
        self.systems = list(self.pathway.systems.values())
        self.year = self.joined(lambda system: system.year)
        self.hours = self.joined(lambda system: system.timesteps.hours)
        self.weights = self.joined(lambda system: system.periods.rep_period_weights[system.timesteps.span])
        self.ones = np.ones(len(self.year))
        self.gains = {
            end: np.vstack([each.flow_blocks.by_step(block_gains(each)[end]) for each in self.systems])
            for end in (IN, OUT)
        }
        carriers = asset_carriers(self.inputs)
        rows = np.flatnonzero(self.inputs.in_use("assets")).tolist()
        self.assets = {row: Asset(self, row, carriers[row]) for row in rows}
        rows = self.pathway.first.flow_blocks.elements.rows.tolist()
        self.flows = {row: Flow(self, row, position) for position, row in enumerate(rows)}
        for flow in self.open_flows():
            for end, asset in flow.ends.items():
                asset.flows[end].append(flow)

    def open_flows(self) -> list[Flow]:
        return [flow for _, flow in sorted(self.flows.items()) if flow.is_open]

    def joined(self, values: Callable[[System], np.ndarray | float]) -> np.ndarray:
        return np.concatenate([np.broadcast_to(values(each), each.timesteps.length) for each in self.systems])


class Element:
    """One row of a table."""

    def __init__(self, study: Snapshots, table: str, row: int) -> None:
        self.study, self.table, self.row = study, table, row
        self.name = study.inputs.names(table)[row]

    def lose(self, what: str) -> None:
        self.study.losses.add(self.name, what)

    def value(self, column: str) -> Any:
        """The row's own value, without what a year changes."""
        return self.study.inputs.values(self.table, column)[self.row]

    def at_first(self, column: str) -> Any:
        """Its value in the first year."""
        return self.study.pathway.first.inputs.values(self.table, column)[self.row]

    def cell(self, column: str) -> np.ndarray:
        """Its value in every snapshot, or its default in a year in which it does not apply."""

        def of(system: System) -> float:
            if system.inputs.applies(self.table, column)[self.row]:
                return float(system.inputs.values(self.table, column)[self.row])
            return float(np.nan if (default := system.inputs.column(self.table, column).default) is None else default)

        return self.study.joined(of)

    def profile(self, column: str, missing: np.ndarray | float = np.nan) -> np.ndarray:
        def of(system: System) -> np.ndarray | float:
            inputs = system.inputs
            name = inputs.applies(self.table, column)[self.row] and inputs.values(self.table, column)[self.row]
            return series_on(system.timesteps, inputs, "profiles", [name])[0] if name else np.nan

        values = self.study.joined(of)
        return np.where(np.isnan(values), missing, values)


class Asset(Element):
    def __init__(self, study: Snapshots, row: int, carrier: str) -> None:
        super().__init__(study, "assets", row)
        self.carrier = carrier
        self.is_bus = self.value("type") in ("hub", "consumer")
        self.is_committed = bool(study.pathway.first.is_committed[row])
        self.labels = {"carrier": self.value("technology") or self.name}
        self.flows: dict[End, list[Flow]] = {OUT: [], IN: []}


class Flow(Element):
    def __init__(self, study: Snapshots, row: int, position: int) -> None:
        super().__init__(study, "flows", row)
        self.position = position  # among the flows in use
        self.ends = {end: study.assets[study.inputs.referenced("flows", end)[row]] for end in (OUT, IN)}
        self.ports: Ports = []
        self.is_open = self.ends[OUT] is not self.ends[IN]  # until it is part of an asset's component
        self.is_tied = False  # by a relationship

    def gain(self, end: End) -> np.ndarray:
        """What a MWh adds to the asset that it reaches, or takes from the one that it leaves."""
        return self.study.gains[end][:, self.position]

    def rated(self, end: End) -> np.ndarray:
        return self.study.joined(lambda system: system.rated[end][self.position])

    @cached_property
    def emitted(self) -> np.ndarray:
        return self.cell("emission_factor")

    @cached_property
    def cost(self) -> np.ndarray:
        """For each MWh, with fuel and CO2."""
        fuel = self.cell("commodity_price") * self.profile("commodity_price_profile", 1.0)
        co2 = self.emitted * self.study.joined(lambda system: system.inputs.setting("co2_price"))
        return np.asarray(self.cell("variable_cost") + fuel / self.cell("producer_efficiency") + co2)
