"""What can be relied on in each timestep."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.limits.tables import FIRM, LIMIT_TABLE, TERMS
from tulipa_desktop.planning.model.expressions.capacity import available_capacity, installed_capacity
from tulipa_desktop.planning.model.expressions.carriers import carrier_per_mw, summed_by_step
from tulipa_desktop.planning.model.expressions.storage import best_gain, storage_capacity
from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.solver.modelling.linear import Linear

FIRM_HOURS = 4.0


@cached
def firm_stores(system: System) -> Elements:
    """Those without a stated credit, in a study that limits firm capacity."""
    is_wanted = any(FIRM in system.inputs.values(table, "measure") for table in (LIMIT_TABLE, TERMS))
    return system.assets("storage", where=np.isnan(system.asset("capacity_credit")) & is_wanted)


@cached
def sustained_power(system: System) -> Linear:
    """For each of those, the MW that its energy could keep up: usable MWh × discharging efficiency / 4 h."""
    stores = firm_stores(system)
    spans, coefficients = system.whole_spans(stores), np.zeros(system.asset_count)
    np.maximum.at(coefficients, system.asset_at[OUT], system.rated[OUT])
    shares = system.mean(spans, "max_storage_level_profile", 1.0) - system.mean(spans, "min_storage_level_profile", 0.0)
    usable = np.maximum(shares.reshape(len(stores), len(system.timesteps.numbers)).min(axis=1), 0.0)
    drawn = FIRM_HOURS * best_gain(system, OUT)[stores.rows]
    rates = np.divide(usable * coefficients[stores.rows], drawn, out=np.zeros(len(stores)), where=drawn > 0)
    return storage_capacity(system)[stores.rows] * rates


def _is_never_negative(amounts: Linear) -> np.ndarray:
    """Capacities are sums of variables that are 0 or more."""
    return (amounts.matrix.minimum(0).sum(axis=1) == 0) & (amounts.constant >= 0)


@cached
def _firm_power(system: System) -> Linear:
    """For each asset: the smaller of such a store's two powers. It takes a variable only if either may be smaller."""
    rows = firm_stores(system).rows
    power, sustained = installed_capacity(system)[rows], sustained_power(system)
    by_power = _is_never_negative(sustained - power).astype(float)
    by_energy = _is_never_negative(power - sustained) * (1 - by_power)
    smaller = power * by_power + sustained * by_energy + system.each("firm_power") * (1 - by_power - by_energy)
    return smaller.summed(system.asset_count, rows, np.arange(len(rows)))


def with_all_firm_power(system: System, values: np.ndarray) -> np.ndarray:
    """Where no limit needs all of a store's firm power, the solver may have left it at less."""
    if not len(rows := firm_stores(system).rows):
        return values
    full = values.copy()
    both = installed_capacity(system)[rows], sustained_power(system)
    full[system.variables["firm_power"].columns] = np.minimum(*(each.value(values) for each in both))
    return full


def firm_capacity(system: System, carrier: str, weights: np.ndarray) -> Linear:
    """MW of the carrier in each timestep, with a weight for each asset."""
    per_mw = carrier_per_mw(system, carrier, OUT)
    steps = system.steps(system.assets(where=(weights != 0) & (per_mw.most > 0)))
    if not len(steps):
        return system.program.zeros(system.timesteps.length)
    credits, is_store = steps["capacity_credit"], np.isin(steps.rows, firm_stores(system).rows)
    firm = installed_capacity(system)[steps.rows] * np.nan_to_num(credits)
    firm += available_capacity(system, steps) * (np.isnan(credits) & ~is_store)
    if is_store.any():
        firm += _firm_power(system)[steps.rows] * system.mean(steps, "availability_profile", 1.0)
    return summed_by_step(system, steps, firm * (weights[steps.rows] * per_mw.on(steps)))


def firm_power(system: System) -> VariableSpec:
    """What counts as firm of a store's capacity, MW."""
    return VariableSpec(firm_stores(system))
