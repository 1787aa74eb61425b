"""One year of a checked study with its variables: the vocabulary in which the constraint families are written."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.features.rolling_horizon.window_inputs import Window
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.tables.carriers import rated_flows
from tulipa_desktop.planning.time.axes import Periods, Timesteps, seasonal_profile_names, series_on
from tulipa_desktop.planning.time.blocks import Blocks, Elements, overlaps
from tulipa_desktop.planning.time.milestone_years import Years, in_year
from tulipa_desktop.planning.time.partitions import Partitions, period_partitions, timestep_partitions
from tulipa_desktop.solver.modelling.linear import Linear, Values
from tulipa_desktop.solver.modelling.program import Program, Variables

P = ParamSpec("P")
T = TypeVar("T")
End = Literal["from_asset", "to_asset"]
OUT: End = "from_asset"
IN: End = "to_asset"


class System:
    """The pathway fills in `variables` and the fleets, once every year has declared its own."""

    variables: dict[str, Variables]
    power_fleet: Fleet
    energy_fleet: Fleet
    line_fleet: Fleet

    def __init__(self, years: Years, year: int, program: Program, window: Window | None = None) -> None:
        self.years, self.year, self.program, self.window = years, year, program, window
        self.is_physical = years.is_physical
        self.inputs = inputs = years.view(year)
        self.timesteps = Timesteps(inputs, year)
        self.periods = Periods(inputs, self.timesteps)
        self.partitions = Partitions(self.timesteps)
        flows = Elements(inputs, "flows", np.flatnonzero(inputs.in_use("flows")))
        numbers = timestep_partitions(inputs, "flow_partitions", self.timesteps, self.partitions)
        self.flow_blocks = Blocks(flows, self.partitions, numbers[flows.rows])
        self.own_partitions = timestep_partitions(inputs, "asset_partitions", self.timesteps, self.partitions)
        self.asset_at = {end: inputs.referenced("flows", end)[flows.rows] for end in (OUT, IN)}
        self.asset_count = inputs.length("assets")
        self.is_committed = is_committed(inputs)
        # For each flow in use: what it counts towards the output of the asset at each of its ends.
        self.rated = {
            end: (own * inputs.values("flows", "capacity_coefficient"))[flows.rows]
            for end, own in zip((OUT, IN), rated_flows(inputs), strict=True)
        }
        self.known: dict[object, Any] = {}

    @property
    def flow(self) -> Variables:
        return self.variables["flow"]

    @property
    def fleets(self) -> tuple[Fleet, Fleet, Fleet]:
        return self.power_fleet, self.line_fleet, self.energy_fleet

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

    def rows_in_year(self, table: str) -> Elements:
        return Elements(self.inputs, table, np.flatnonzero(in_year(self.inputs, table, self.year)))

    def has_flows(self, *ends: End, where: np.ndarray | slice = slice(None)) -> np.ndarray:
        """For each asset, whether it is at one of these ends of some flow, or of some flow that `where` selects."""
        connected = np.concatenate([self.asset_at[end][where] for end in ends])
        return np.bincount(connected, minlength=self.asset_count) > 0

    def least(self, values: np.ndarray, end: End) -> np.ndarray:
        """For each asset: the least of these values of the flows that have it at that end, or infinity."""
        least = np.full(self.asset_count, np.inf)
        np.minimum.at(least, self.asset_at[end], values)
        return least

    def steps(self, elements: Elements) -> Blocks:
        return Blocks(elements, self.partitions, np.full(len(elements), self.partitions.single_steps))

    def own(self, assets: Elements) -> Blocks:
        return Blocks(assets, self.partitions, self.own_partitions[assets.rows])

    def whole_spans(self, elements: Elements) -> Blocks:
        return Blocks(elements, self.partitions, np.full(len(elements), self.partitions.whole_spans))

    def period_blocks(self, assets: Elements) -> Blocks:
        partitions = Partitions(self.periods)
        return Blocks(assets, partitions, period_partitions(self.inputs, self.periods, partitions)[assets.rows])

    def each_period(self, assets: Elements) -> Blocks:
        partitions = Partitions(self.periods)
        return Blocks(assets, partitions, np.full(len(assets), partitions.single_steps))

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
        sides = [(end, flows) for end in ends]
        if ends == (OUT,):  # an input by which a converter is rated counts as its output
            sides.append((IN, self.rated[IN] > 0))
        for end, chosen in sides if found else ():
            rows, numbers = self.asset_at[end][chosen].tolist(), self.flow_blocks.numbers[chosen].tolist()
            for row, number in zip(rows, numbers, strict=True):
                if row in found:
                    found[row].add(number)
        numbers = [merge(found[row]) for row in assets.rows.tolist()]
        return Blocks(assets, self.partitions, np.array(numbers, dtype=np.int64))

    def flows(self, where: np.ndarray) -> tuple[Blocks, Linear]:
        """The blocks and variables of some of the flows in use."""
        blocks, entries = self.flow_blocks.chosen(where), np.flatnonzero(where[self.flow_blocks.element])
        return blocks, self.program.terms(len(blocks), np.arange(len(blocks)), self.flow, entries)

    def of_vintages(self, elements: Elements, column: str) -> np.ndarray:
        """For elements that are tagged with a vintage."""
        return self.years.of_vintages(elements.table, column, elements.rows, np.asarray(elements.tags))

    def power(self, blocks: Blocks, end: End, weights: Values = 1.0) -> Linear:
        """The sum of each asset's incoming or outgoing flows, on blocks that are at least as fine as theirs."""
        flows, rows, entries, _ = self.meetings(blocks, end)
        own = weights[flows] if isinstance(weights, np.ndarray) else weights
        return self.program.terms(len(blocks), rows, self.flow, entries, own)

    def rated_power(self, blocks: Blocks, end: End) -> Linear:
        """The power that counts towards each asset's capacity. A converter that is rated by an input counts that."""
        if end == IN:
            return self.power(blocks, IN, self.flow_blocks.elements["capacity_coefficient"])
        output = self.power(blocks, OUT, self.rated[OUT])
        return output + self.power(blocks, IN, self.rated[IN]) if self.rated[IN].any() else output

    def during(self, blocks: Blocks, variable: str, assets: np.ndarray | None = None) -> Linear:
        """The sum of an asset's own variables that each block touches. `assets` has a row for each of its elements."""
        own = self.blocks_of(variable)
        theirs = np.searchsorted(own.elements.rows, blocks.elements.rows if assets is None else assets)
        _, rows, entries, _ = overlaps(blocks, np.arange(len(theirs)), own, theirs)
        return self.program.terms(len(blocks), rows, self.variables[variable], entries)

    def meetings(self, blocks: Blocks, end: End) -> tuple[np.ndarray, ...]:
        return self.meet(blocks, self.asset_at[end], self.flow_blocks, np.arange(len(self.asset_at[end])))

    def meet(self, blocks: Blocks, assets: np.ndarray, inner: Blocks, flows: np.ndarray) -> tuple[np.ndarray, ...]:
        """As `overlaps`, of assets' blocks with the elements `flows` of `inner`, which are at these assets."""
        element_of = np.full(self.asset_count, -1)
        element_of[blocks.elements.rows] = np.arange(len(blocks.elements))
        chosen = np.flatnonzero(element_of[assets] >= 0)
        pair, rows, entries, steps = overlaps(blocks, element_of[assets[chosen]], inner, flows[chosen])
        return flows[chosen][pair], rows, entries, steps

    def total(
        self, blocks: Blocks, column: str, missing: float, names: np.ndarray | None = None, power: int = 1
    ) -> np.ndarray:
        """The sum over each block of the profile that its element names in `column`, or that `names` gives."""
        elements, axis, inputs = blocks.elements, blocks.partitions.axis, self.inputs
        if axis is self.periods:
            by_scenario = seasonal_profile_names(inputs, self.periods, column)[elements.rows]
            series = np.full((len(elements), axis.length), missing)
            for element, scenario in zip(*np.nonzero(by_scenario != ""), strict=True):
                steps, name = self.periods.span == scenario, by_scenario[element, scenario]
                series[element, steps] = series_on(axis, inputs, "timeframe_profiles", [name])[0, steps]
            return blocks.summed(series, np.arange(len(elements)))
        if names is None:
            names = np.where(inputs.applies(elements.table, column)[elements.rows], elements[column], "")
        known, positions = np.unique(np.append(names, ""), return_inverse=True)  # "" sorts first
        series = np.vstack([np.full(axis.length, missing), series_on(axis, inputs, "profiles", known[1:].tolist())])
        return blocks.summed(series**power, positions)

    def mean(self, blocks: Blocks, column: str, missing: float, names: np.ndarray | None = None) -> np.ndarray:
        return self.total(blocks, column, missing, names) / blocks.size

    def hours(self, blocks: Blocks) -> np.ndarray:
        return self.timesteps.resolutions[blocks.start] * blocks.size

    def step_length(self, blocks: Blocks) -> np.ndarray:
        """What a timestep of each block counts for in rates, such as ramps: its hours, and in Tulipa always 1."""
        return self.timesteps.resolutions[blocks.start] if self.is_physical else np.ones(len(blocks))

    def span(self, blocks: Blocks) -> np.ndarray:
        """The position of each block's representative period."""
        return self.timesteps.span[blocks.start]


def cached(work_out: Callable[Concatenate[System, P], T]) -> Callable[Concatenate[System, P], T]:
    """Works a quantity out once for each system, and for each choice of any further arguments."""

    @wraps(work_out)
    def recall(system: System, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if (key := (work_out, *args, *kwargs.items())) not in system.known:
            system.known[key] = work_out(system, *args, **kwargs)
        return system.known[key]

    return recall
