"""A checked study with its variables: the vocabulary in which the constraint families are written."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Literal

import numpy as np

from tulipa_desktop.planning.blocks import Blocks, Elements, overlaps
from tulipa_desktop.planning.investment import Investment
from tulipa_desktop.planning.partitions import Partitions, period_partitions, timestep_partitions
from tulipa_desktop.planning.timeline import Periods, Timesteps, series_on
from tulipa_desktop.solver.linear import Linear
from tulipa_desktop.solver.program import Program
from tulipa_desktop.study.inputs import Inputs

End = Literal["from_asset", "to_asset"]
OUT: End = "from_asset"
IN: End = "to_asset"


class System:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.timesteps = Timesteps(inputs)
        self.periods = Periods(inputs, self.timesteps)
        self.partitions = Partitions(self.timesteps)

        flows = Elements(inputs, "flows", np.flatnonzero(inputs.in_use("flows")))
        numbers = timestep_partitions(inputs, "flow_partitions", self.timesteps, self.partitions)
        self.flow_blocks = Blocks(flows, self.partitions, numbers[flows.rows])
        self._asset_at = {end: inputs.referenced("flows", end)[flows.rows] for end in (OUT, IN)}
        self.level_blocks, self.seasonal_blocks = self._level_blocks(), self._seasonal_blocks()

        self.program = program = Program()
        lowest = np.where(self.flow_blocks["is_transport"], -np.inf, 0.0)
        self.flow = program.add_variables("flow", "Average power in a block, MW.", self.flow_blocks, lowest)
        self.level = program.add_variables("storage_level", "Level at the end of a block, MWh.", self.level_blocks)
        self.seasonal_level = program.add_variables(
            "seasonal_level", "Level at the end of a block of periods, MWh.", self.seasonal_blocks
        )
        self.asset_investment = Investment(inputs, program, "assets", "asset_investment")
        self.flow_investment = Investment(inputs, program, "flows", "flow_investment")

    def assets(self, *types: str, where: np.ndarray | bool = True) -> Elements:
        chosen = self.inputs.in_use("assets") & np.isin(self.inputs.values("assets", "type"), types) & where
        return Elements(self.inputs, "assets", np.flatnonzero(chosen))

    def has_flows(self, *ends: End, where: np.ndarray | slice = slice(None)) -> np.ndarray:
        """For each asset, whether it is at one of these ends of some flow, or of some flow that `where` selects."""
        connected = np.concatenate([self._asset_at[end][where] for end in ends])
        return np.bincount(connected, minlength=len(self.inputs.table("assets"))) > 0

    def fine(self, assets: Elements, *ends: End) -> Blocks:
        return self._merged(assets, ends, self.partitions.fine)

    def coarse(self, assets: Elements, own: np.ndarray | None = None) -> Blocks:
        return self._merged(assets, (IN, OUT), self.partitions.coarse, own)

    def _merged(
        self,
        assets: Elements,
        ends: tuple[End, ...],
        merge: Callable[[Iterable[int]], int],
        own: np.ndarray | None = None,
    ) -> Blocks:
        found: dict[int, set[int]] = {row: set() if own is None else {int(own[row])} for row in assets.rows.tolist()}
        for end in ends:
            for row, number in zip(self._asset_at[end].tolist(), self.flow_blocks.numbers.tolist(), strict=True):
                if row in found:
                    found[row].add(number)
        return Blocks(assets, self.partitions, np.array([merge(each) for each in found.values()], dtype=np.int64))

    def _level_blocks(self) -> Blocks:
        stores = self.assets("storage", where=~self.inputs.values("assets", "is_seasonal"))
        own = timestep_partitions(self.inputs, "asset_partitions", self.timesteps, self.partitions)
        return self.coarse(stores, own)

    def _seasonal_blocks(self) -> Blocks:
        stores = self.assets("storage", where=self.inputs.values("assets", "is_seasonal"))
        partitions = Partitions(self.periods)
        return Blocks(stores, partitions, period_partitions(self.inputs, self.periods, partitions)[stores.rows])

    @cached_property
    def consumer_blocks(self) -> Blocks:
        return self.fine(self.assets("consumer"), IN, OUT)

    @cached_property
    def hub_blocks(self) -> Blocks:
        return self.fine(self.assets("hub", where=self.has_flows(IN, OUT)), IN, OUT)

    @cached_property
    def demand(self) -> np.ndarray:
        """MW in each of the consumers' blocks."""
        return self.mean(self.consumer_blocks, "demand_profile", 1.0) * self.consumer_blocks["peak_demand"]

    def power(self, blocks: Blocks, end: End) -> Linear:
        """The sum of each asset's incoming or outgoing flows, on blocks that are at least as fine as theirs."""
        _, rows, entries, _ = self._meetings(blocks, end)
        return self.program.terms(len(blocks), rows, self.flow, entries)

    def net_energy(self, blocks: Blocks) -> Linear:
        """What each asset gains in each block: energy in × efficiency − energy out / efficiency."""
        efficiency = self.flow_blocks.elements["efficiency"]
        flows, rows, entries, hours = self._meetings(blocks, IN)
        gained = self.program.terms(len(blocks), rows, self.flow, entries, hours * efficiency[flows])
        flows, rows, entries, hours = self._meetings(blocks, OUT)
        return gained - self.program.terms(len(blocks), rows, self.flow, entries, hours / efficiency[flows])

    def _meetings(self, blocks: Blocks, end: End) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        element_of = np.full(len(self.inputs.table("assets")), -1)
        element_of[blocks.elements.rows] = np.arange(len(blocks.elements))
        elements = element_of[self._asset_at[end]]
        flows = np.flatnonzero(elements >= 0)
        pair, rows, entries, hours = overlaps(blocks, elements[flows], self.flow_blocks, flows, self.timesteps.hours)
        return flows[pair], rows, entries, hours

    def total(self, blocks: Blocks, column: str, missing: float) -> np.ndarray:
        """The sum over each block of the profile that its element names in `column`."""
        elements, axis = blocks.elements, blocks.partitions.axis
        table = str(self.inputs.schema[elements.table].column(column).refers_to)
        chosen = np.where(self.inputs.applies(elements.table, column)[elements.rows], elements[column], "")
        names, positions = np.unique(np.append(chosen, ""), return_inverse=True)  # "" sorts first
        series = np.vstack([np.full(axis.length, missing), series_on(axis, self.inputs, table, names[1:].tolist())])
        return blocks.summed(series, positions)

    def mean(self, blocks: Blocks, column: str, missing: float) -> np.ndarray:
        return self.total(blocks, column, missing) / (blocks.end - blocks.start)

    def weighted_hours(self, blocks: Blocks) -> np.ndarray:
        """How many hours of the timeframe each block stands for."""
        weights = self.periods.rep_period_weights[self.timesteps.span]
        return (weights * self.timesteps.hours)[blocks.start] * (blocks.end - blocks.start)

    def available_capacity(self, blocks: Blocks) -> Linear:
        size = self.asset_investment.built()[blocks.rows] + blocks["initial_capacity"]
        return self.mean(blocks, "availability_profile", 1.0) * size

    def storage_capacity(self, blocks: Blocks) -> Linear:
        added = self.asset_investment.built()[blocks.rows] * blocks["energy_to_power_ratio"]
        return added + blocks["initial_storage_capacity"]
