"""One year of a checked study with its variables: the vocabulary in which the constraint families are written."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, Literal

import numpy as np

from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.tables.conditions import is_committed
from tulipa_desktop.planning.tables.storage import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.planning.time.axes import Periods, Timesteps, seasonal_profile_names, series_on
from tulipa_desktop.planning.time.blocks import Blocks, Elements, overlaps
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.planning.time.partitions import Partitions, period_partitions, timestep_partitions
from tulipa_desktop.solver.modelling.linear import Linear, Values
from tulipa_desktop.solver.modelling.program import Program, Variables

End = Literal["from_asset", "to_asset"]
OUT: End = "from_asset"
IN: End = "to_asset"

VARIABLES = {
    "flow": "Average power in a block, MW.",
    "storage_level": "Level at the end of a block, MWh.",
    "seasonal_level": "Level at the end of a block of periods, MWh.",
    "vintage_flow": "The part of a flow that comes from one vintage, MW.",
    "is_charging": "The share of a block in which a store may charge.",
    "units_on": "Units that are on.",
    "start_up": "Units that start.",
    "shut_down": "Units that stop.",
    "angle": "Voltage angle, radians.",
}


class System:
    """The pathway fills in `variables` and the fleets, once every year has declared its own."""

    variables: dict[str, Variables]
    power_fleet: Fleet
    energy_fleet: Fleet
    line_fleet: Fleet

    def __init__(self, years: Years, year: int, program: Program) -> None:
        self.years, self.year, self.program = years, year, program
        self.inputs = inputs = years.view(year)
        self.timesteps = Timesteps(inputs, year)
        self.periods = Periods(inputs, self.timesteps)
        self.partitions = Partitions(self.timesteps)
        flows = Elements(inputs, "flows", np.flatnonzero(inputs.in_use("flows")))
        numbers = timestep_partitions(inputs, "flow_partitions", self.timesteps, self.partitions)
        self.flow_blocks = Blocks(flows, self.partitions, numbers[flows.rows])
        self.own_partitions = timestep_partitions(inputs, "asset_partitions", self.timesteps, self.partitions)
        self.asset_at = {end: inputs.referenced("flows", end)[flows.rows] for end in (OUT, IN)}
        self.is_committed, is_seasonal = is_committed(inputs), self.asset("is_seasonal")
        self.level_blocks = self.coarse(self.assets("storage", where=~is_seasonal), own=True)
        self.seasonal_blocks = self.period_blocks(self.assets("storage", where=is_seasonal))
        self.has_vintage_flows = (self.asset("vintage_method") == BY_EFFICIENCY)[self.asset_at[OUT]]

    def declared_variables(self) -> dict[str, VariableSpec]:
        flows, parts, method = self.flow_blocks, self.vintage_blocks, self.asset("use_binary_storage_method")
        is_free = (flows.elements["is_transport"] | self.has_vintage_flows)[flows.element]
        binary = self.coarse(self.assets("storage", where=(method != "") & self.has_flows(IN, OUT)))
        on = self.own(self.assets(where=self.is_committed))
        switched = self.own(self.assets("producer", "conversion", where=self.asset("unit_commitment") == "3var"))
        switches = VariableSpec(switched, integer=switched["unit_commitment_integer"])
        return {
            "flow": VariableSpec(flows, np.where(is_free, -np.inf, 0.0)),
            "storage_level": VariableSpec(self.level_blocks),
            "seasonal_level": VariableSpec(self.seasonal_blocks),
            "vintage_flow": VariableSpec(parts, np.where(parts["is_transport"], -np.inf, 0.0)),
            "is_charging": VariableSpec(binary, 0.0, 1.0, (method == "binary")[binary.rows]),
            "units_on": VariableSpec(on, integer=on["unit_commitment_integer"]),
            "start_up": switches,
            "shut_down": switches,
            "angle": VariableSpec(
                self.own(self.assets(where=self.has_flows(IN, OUT, where=flows.elements["dc_opf"]))), -np.inf
            ),
        }

    @property
    def flow(self) -> Variables:
        return self.variables["flow"]

    def blocks_of(self, variable: str) -> Blocks:
        blocks = self.variables[variable].index
        assert isinstance(blocks, Blocks)
        return blocks

    def each(self, variable: str) -> Linear:
        return self.program.each(self.variables[variable])

    def asset(self, column: str) -> np.ndarray:
        return self.inputs.values("assets", column)

    def assets(self, *types: str, where: np.ndarray | bool = True) -> Elements:
        """Of any type, if none is given."""
        chosen = self.inputs.in_use("assets") & (np.isin(self.asset("type"), types) if types else True) & where
        return Elements(self.inputs, "assets", np.flatnonzero(chosen))

    def has_flows(self, *ends: End, where: np.ndarray | slice = slice(None)) -> np.ndarray:
        """For each asset, whether it is at one of these ends of some flow, or of some flow that `where` selects."""
        connected = np.concatenate([self.asset_at[end][where] for end in ends])
        return np.bincount(connected, minlength=self.inputs.length("assets")) > 0

    def own(self, assets: Elements) -> Blocks:
        return Blocks(assets, self.partitions, self.own_partitions[assets.rows])

    def whole_spans(self, elements: Elements) -> Blocks:
        return Blocks(elements, self.partitions, np.full(len(elements), self.partitions.whole_spans))

    def period_blocks(self, assets: Elements) -> Blocks:
        partitions = Partitions(self.periods)
        return Blocks(assets, partitions, period_partitions(self.inputs, self.periods, partitions)[assets.rows])

    def fine(self, assets: Elements, *ends: End, own: bool = False) -> Blocks:
        return self._merged(assets, ends, self.partitions.fine, own)

    def coarse(self, assets: Elements, own: bool = False, flows: np.ndarray | slice = slice(None)) -> Blocks:
        return self._merged(assets, (IN, OUT), self.partitions.coarse, own, flows)

    def _merged(
        self,
        assets: Elements,
        ends: tuple[End, ...],
        merge: Callable[[Iterable[int]], int],
        own: bool,
        flows: np.ndarray | slice = slice(None),
    ) -> Blocks:
        found = {row: {int(self.own_partitions[row])} if own else set() for row in assets.rows.tolist()}
        for end in ends if found else ():
            for row, number in zip(
                self.asset_at[end][flows].tolist(), self.flow_blocks.numbers[flows].tolist(), strict=True
            ):
                if row in found:
                    found[row].add(number)
        numbers = [merge(found[row]) for row in assets.rows.tolist()]
        return Blocks(assets, self.partitions, np.array(numbers, dtype=np.int64))

    def flows(self, where: np.ndarray) -> tuple[Blocks, Linear]:
        """The blocks and variables of some of the flows in use."""
        every = self.flow_blocks
        blocks = Blocks(
            Elements(self.inputs, "flows", every.elements.rows[where]), self.partitions, every.numbers[where]
        )
        entries = np.flatnonzero(where[every.element])
        return blocks, self.program.terms(len(blocks), np.arange(len(blocks)), self.flow, entries)

    @cached_property
    def vintage_blocks(self) -> Blocks:
        """Each flow out of a producer with compact efficiencies, once for each of its vintages."""
        flows, pairs = self.flow_blocks, list[tuple[Any, Any]]()
        for flow in np.flatnonzero(self.has_vintage_flows & (self.asset("type") == "producer")[self.asset_at[OUT]]):
            held = self.years.cohorts("assets", self.year, "initial_capacity")
            pairs += [(flow, vintage) for vintage in held.vintages[held.rows == self.asset_at[OUT][flow]]]
        chosen, vintages = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        return Blocks(
            Elements(self.inputs, "flows", flows.elements.rows[chosen], vintages),
            self.partitions,
            flows.numbers[chosen],
        )

    def of_vintages(self, elements: Elements, column: str) -> np.ndarray:
        """For elements that are tagged with a vintage."""
        return self.years.of_vintages(elements.table, column, elements.rows, np.asarray(elements.tags))

    @cached_property
    def consumer_blocks(self) -> Blocks:
        return self.fine(self.assets("consumer"), IN, OUT)

    @cached_property
    def hub_blocks(self) -> Blocks:
        return self.fine(self.assets("hub", where=self.has_flows(IN, OUT)), IN, OUT)

    @cached_property
    def demand(self) -> Linear:
        """MW in each of the consumers' blocks. A bid's flow to itself takes the place of its profile."""
        blocks, flows = self.consumer_blocks, self.flow_blocks
        loops = np.flatnonzero(self.asset_at[OUT] == self.asset_at[IN])
        _, rows, entries, _ = self._meet(blocks, self.asset_at[OUT][loops], flows, loops)
        is_same = (blocks.start[rows] == flows.start[entries]) & (blocks.end[rows] == flows.end[entries])
        shares = self.mean(blocks, "demand_profile", 1.0)
        shares[rows[is_same]] = 0.0
        accepted = self.program.terms(len(blocks), rows[is_same], self.flow, entries[is_same])
        return (accepted + shares) * blocks["peak_demand"]

    def power(self, blocks: Blocks, end: End, weights: Values = 1.0) -> Linear:
        """The sum of each asset's incoming or outgoing flows, on blocks that are at least as fine as theirs."""
        flows, rows, entries, _ = self._meetings(blocks, end)
        own = weights[flows] if isinstance(weights, np.ndarray) else weights
        return self.program.terms(len(blocks), rows, self.flow, entries, own)

    def load(self, blocks: Blocks, end: End) -> Linear:
        """The same as it counts towards the asset's capacity."""
        return self.power(blocks, end, self.flow_blocks.elements["capacity_coefficient"])

    def summed_steps(self, blocks: Blocks, end: End) -> Linear:
        """The flows' power times the timesteps that they share with each block."""
        _, rows, entries, steps = self._meetings(blocks, end)
        return self.program.terms(len(blocks), rows, self.flow, entries, steps)

    @cached_property
    def gains(self) -> dict[End, np.ndarray]:
        """For each flow in use: what a MWh of it adds to the converter or store at one end, or takes from it."""
        flows, types = self.flow_blocks.elements, self.asset("type")
        counted = {
            end: np.where(types[at] == "conversion", flows["conversion_coefficient"], 1.0)
            for end, at in self.asset_at.items()
        }
        taken = self.asset("conversion_efficiency") * self.asset("storage_charging_efficiency")
        given = flows["efficiency"] * self.asset("storage_discharging_efficiency")[self.asset_at[OUT]]
        return {
            IN: counted[IN] * flows["efficiency"] * taken[self.asset_at[IN]],
            OUT: np.divide(counted[OUT], given, out=np.zeros(len(given)), where=given > 0),
        }

    def net_energy(self, blocks: Blocks) -> Linear:
        """What each asset gains in each block: energy in × efficiency − energy out / efficiency."""

        def energy(end: End) -> Linear:
            flows, rows, entries, steps = self._meetings(blocks, end)
            hours = steps * self.timesteps.hours[blocks.start][rows]
            return self.program.terms(len(blocks), rows, self.flow, entries, hours * self.gains[end][flows])

        return energy(IN) - energy(OUT)

    def during(self, blocks: Blocks, variable: str, assets: np.ndarray | None = None) -> Linear:
        """The sum of an asset's own variables that each block touches. `assets` has a row for each of its elements."""
        own = self.blocks_of(variable)
        theirs = np.searchsorted(own.elements.rows, blocks.elements.rows if assets is None else assets)
        _, rows, entries, _ = overlaps(blocks, np.arange(len(theirs)), own, theirs)
        return self.program.terms(len(blocks), rows, self.variables[variable], entries)

    def _meetings(self, blocks: Blocks, end: End) -> tuple[np.ndarray, ...]:
        return self._meet(blocks, self.asset_at[end], self.flow_blocks, np.arange(len(self.asset_at[end])))

    def _meet(self, blocks: Blocks, assets: np.ndarray, inner: Blocks, flows: np.ndarray) -> tuple[np.ndarray, ...]:
        element_of = np.full(self.inputs.length("assets"), -1)
        element_of[blocks.elements.rows] = np.arange(len(blocks.elements))
        chosen = np.flatnonzero(element_of[assets] >= 0)
        pair, rows, entries, steps = overlaps(blocks, element_of[assets[chosen]], inner, flows[chosen])
        return flows[chosen][pair], rows, entries, steps

    def total(self, blocks: Blocks, column: str, missing: float, names: np.ndarray | None = None) -> np.ndarray:
        """The sum over each block of the profile that its element names in `column`, or that `names` gives."""
        elements, axis, inputs = blocks.elements, blocks.partitions.axis, self.inputs
        if axis is self.periods:
            by_scenario = seasonal_profile_names(inputs, self.periods, column)[elements.rows]
            series = np.full((len(elements), axis.length), missing)
            for element, scenario in zip(*np.nonzero(by_scenario != ""), strict=True):
                steps = self.periods.span == scenario
                series[element, steps] = series_on(
                    axis, inputs, "timeframe_profiles", [by_scenario[element, scenario]]
                )[0, steps]
            return blocks.summed(series, np.arange(len(elements)))
        if names is None:
            names = np.where(inputs.applies(elements.table, column)[elements.rows], elements[column], "")
        known, positions = np.unique(np.append(names, ""), return_inverse=True)  # "" sorts first
        series = np.vstack([np.full(axis.length, missing), series_on(axis, inputs, "profiles", known[1:].tolist())])
        return blocks.summed(series, positions)

    def mean(self, blocks: Blocks, column: str, missing: float, names: np.ndarray | None = None) -> np.ndarray:
        return self.total(blocks, column, missing, names) / (blocks.end - blocks.start)

    def hours(self, blocks: Blocks) -> np.ndarray:
        return self.timesteps.hours[blocks.start] * (blocks.end - blocks.start)

    def span(self, blocks: Blocks) -> np.ndarray:
        """The position of each block's representative period."""
        return self.timesteps.span[blocks.start]

    @cached_property
    def capacity(self) -> Linear:
        """MW, for each row of the assets."""
        return self.power_fleet.change(self.year) + self.power_fleet.existing(self.year)

    def available_by_vintage(self, blocks: Blocks, cohorts: np.ndarray) -> Linear:
        """For blocks whose elements are these cohorts, tagged with their vintages."""
        fleet, names = self.power_fleet, self.of_vintages(blocks.elements, "availability_profile")
        size = (fleet.of_cohorts(self.year) + fleet.cohorts[self.year].existing)[cohorts[blocks.element]]
        return self.mean(blocks, "availability_profile", 1.0, names) * size

    def available_capacity(self, blocks: Blocks) -> Linear:
        """A producer's vintages each have their own availability."""
        is_apart = (blocks.elements["vintage_method"] != AGGREGATED) & (blocks.elements["type"] == "producer")
        available = (self.mean(blocks, "availability_profile", 1.0) * ~is_apart[blocks.element]) * self.capacity[
            blocks.rows
        ]
        if not is_apart.any():
            return available
        held = self.power_fleet.cohorts[self.year]
        cohorts = np.flatnonzero(np.isin(held.rows, blocks.elements.rows[is_apart]))
        owners = np.searchsorted(blocks.elements.rows, held.rows[cohorts])
        vintages = Elements(self.inputs, "assets", held.rows[cohorts], held.vintages[cohorts])
        parts = Blocks(vintages, self.partitions, blocks.numbers[owners])
        _, rows, entries, _ = overlaps(blocks, owners, parts, np.arange(len(owners)))
        return available + self.available_by_vintage(parts, cohorts).summed(len(blocks), rows, entries)

    @cached_property
    def energy_ratios(self) -> np.ndarray:
        """The MWh that come and go with each MW."""
        has_ratio = self.years.inputs.applies("assets", "energy_to_power_ratio")
        return np.where(has_ratio, self.asset("energy_to_power_ratio"), 0.0)

    @cached_property
    def storage_capacity(self) -> Linear:
        """MWh, for each row of the assets."""
        grown = self.power_fleet.change(self.year) * self.energy_ratios + self.energy_fleet.change(self.year)
        return grown + self.energy_fleet.existing(self.year)
