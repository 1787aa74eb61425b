"""The whole planning model: a system for each milestone year, and the capacity and the risk that join them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tulipa_desktop.planning.features.rolling_horizon.window_inputs import WindowInputs
from tulipa_desktop.planning.features.scenarios.risk import Risk
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.sizing import ENERGY, LINES, POWER
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.variables import VARIABLES
from tulipa_desktop.planning.model.year_index import add_yearly, joined_rows
from tulipa_desktop.planning.time.annual_demand import with_peak_demands
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.solver.modelling.program import Family, Program
from tulipa_desktop.study.inputs import Inputs


class Pathway:
    def __init__(self, inputs: Inputs) -> None:
        self.years, self.program = years, program = Years(with_peak_demands(inputs)), Program()
        window = inputs.window if isinstance(inputs, WindowInputs) else None
        self.systems = {year: System(years, year, program, window) for year in years.numbers}
        added = {}
        for declare in VARIABLES:
            parts = {year: declare(system) for year, system in self.systems.items()}
            added[declare.__name__] = add_yearly(program, declare.__name__, declare.__doc__ or "", parts)
        self.fleets = power, lines, energy = [Fleet(years, program, sizing) for sizing in (POWER, LINES, ENERGY)]
        for year, system in self.systems.items():
            system.variables = {name: shares[year] for name, shares in added.items()}
            system.power_fleet, system.line_fleet, system.energy_fleet = power, lines, energy
        periods = self.first.periods
        self.scenarios, self.probabilities = periods.scenarios, periods.probabilities
        self.risk = Risk(years, self.scenarios, program)

    @property
    def first(self) -> System:
        return next(iter(self.systems.values()))

    def joined(self, values: Callable[[System], np.ndarray]) -> np.ndarray:
        """In the order of a family's entries."""
        return np.concatenate([values(system) for system in self.systems.values()])


def each_year(family: Family) -> Family:
    """Makes a family that is written for one year's system hold for the whole pathway."""
    return replace(family, build=lambda pathway: joined_rows({y: family.build(s) for y, s in pathway.systems.items()}))
