"""A study's cells and profiles for every snapshot: each year's timesteps, one year after another."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tulipa_desktop.planning.model.expressions.efficiency import block_gains
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import IN, OUT, End, System
from tulipa_desktop.planning.time.axes import series_on
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs


class Snapshots:
    """Flows are known by their rows."""

    def __init__(self, inputs: Inputs) -> None:
        draft = Draft(inputs)
        for table in ("flow_partitions", "asset_partitions"):
            draft.keep(table, [])
        self.pathway = Pathway(draft.inputs)
        self.years, self.inputs, self.systems = (
            self.pathway.years,
            self.pathway.years.inputs,
            list(self.pathway.systems.values()),
        )
        self.year = self.joined(lambda system: system.year)
        self.hours = self.joined(lambda system: system.timesteps.hours)
        self.weights = self.joined(lambda system: system.periods.rep_period_weights[system.timesteps.span])
        self.flows: list[int] = self.pathway.first.flow_blocks.elements.rows.tolist()
        self.position = {row: at for at, row in enumerate(self.flows)}
        self._gains = {
            end: np.vstack([each.flow_blocks.by_step(block_gains(each)[end]) for each in self.systems])
            for end in (IN, OUT)
        }

    def joined(self, values: Callable[[System], np.ndarray | float]) -> np.ndarray:
        return np.concatenate([np.broadcast_to(values(each), each.timesteps.length) for each in self.systems])

    def cell(self, table: str, row: int, column: str) -> np.ndarray:
        """A column's value in every snapshot, or its default in a year in which it does not apply."""

        def of(system: System) -> float:
            if system.inputs.applies(table, column)[row]:
                return float(system.inputs.values(table, column)[row])
            return float(np.nan if (default := system.inputs.column(table, column).default) is None else default)

        return self.joined(of)

    def profile(self, table: str, row: int, column: str, missing: np.ndarray | float) -> np.ndarray:
        def of(system: System) -> np.ndarray | float:
            name = system.inputs.values(table, column)[row] if system.inputs.applies(table, column)[row] else ""
            return series_on(system.timesteps, system.inputs, "profiles", [name])[0] if name else np.nan

        values = self.joined(of)
        return np.where(np.isnan(values), missing, values)

    def gain(self, flow: int, end: End) -> np.ndarray:
        """What a MWh adds to the asset that it reaches, or takes from the one that it leaves."""
        return self._gains[end][:, self.position[flow]]

    def rated(self, flow: int, end: End) -> np.ndarray:
        return self.joined(lambda system: system.rated[end][self.position[flow]])

    def emitted(self, flow: int) -> np.ndarray:
        return self.cell("flows", flow, "emission_factor")

    def cost(self, flow: int) -> np.ndarray:
        """For each MWh, with fuel and CO2."""
        fuel = self.cell("flows", flow, "commodity_price") * self.profile("flows", flow, "commodity_price_profile", 1.0)
        co2 = self.emitted(flow) * self.joined(lambda system: system.inputs.setting("co2_price"))
        return np.asarray(
            self.cell("flows", flow, "variable_cost") + fuel / self.cell("flows", flow, "producer_efficiency") + co2
        )
