"""The ways in which a plant can run at 1 MW of its capacity, given its balance and the ratios between its flows.

They are the extreme rays of the cone {x ≥ 0: Ax = 0} of those equations.
A converter has a handful of flows, so every choice of them can be tried.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS, related_flows
from tulipa_desktop.planning.model.expressions.efficiency import block_gains
from tulipa_desktop.planning.model.system import IN, OUT, End, System, cached
from tulipa_desktop.planning.tables.carriers import folded, makes_together
from tulipa_desktop.planning.time.axes import series_on
from tulipa_desktop.planning.time.milestone_years import in_year

_NOISE = 1e-10

# The coefficient of each flow in use, with one value or one for each timestep; and that of a slack.
Equation = tuple[dict[int, np.ndarray], float]


@cached
def _ties(system: System) -> dict[int, list[Equation]]:
    """By asset: the relationships between two of its own flows, without their constants."""
    inputs, used, found = system.inputs, system.flow_blocks.elements.rows, dict[int, list[Equation]]()
    named = related_flows(inputs)
    for row in np.flatnonzero(in_year(inputs, RELATIONSHIPS, system.year) & np.isin(named, used).all(axis=0)).tolist():
        first, second = (int(np.searchsorted(used, each[row])) for each in named)
        ratio, profile, sense = inputs.keys(RELATIONSHIPS, ("ratio", "ratio_profile", "sense"))[row]
        shares = series_on(system.timesteps, inputs, "profiles", [profile])[0] if profile else np.ones(1)
        equation = {first: np.ones(1), second: -ratio * shares}, {"==": 0.0, "<=": 1.0, ">=": -1.0}[sense]
        ends = [{int(at[flow]) for at in system.asset_at.values()} for flow in (first, second)]
        for asset in ends[0] & ends[1] if first != second else ():
            found.setdefault(asset, []).append(equation)
    return found


def has_operating_points(system: System) -> np.ndarray:
    """For each asset. The flows of the others are each on their own."""
    types = system.asset("type")
    return (types == "conversion") | ((types == "producer") & np.isin(range(len(types)), [*_ties(system)]))


def _gain(system: System, flow: int, end: End) -> np.ndarray:
    blocks = system.flow_blocks
    own = slice(blocks.offsets[flow], blocks.offsets[flow + 1])
    gains = block_gains(system)[end][own]
    return gains[:1] if (gains == gains[0]).all() else gains.repeat(blocks.end[own] - blocks.start[own])


def _balances(system: System, row: int) -> Iterator[Equation]:
    flows = system.flow_blocks.elements
    is_counted = flows["conversion_coefficient"] > 0
    inputs, outputs = (np.flatnonzero((system.asset_at[end] == row) & is_counted).tolist() for end in (IN, OUT))
    products: dict[object, list[int]] = {}
    if makes_together(system.inputs)[row]:
        for flow, carrier in zip(outputs, folded(flows["carrier"][outputs]), strict=True):
            products.setdefault(carrier or flow, []).append(flow)
    for made in products.values() or [outputs]:
        taken = {flow: _gain(system, flow, IN) for flow in inputs}
        yield taken | {flow: -_gain(system, flow, OUT) for flow in made}, 0.0


def operating_points(system: System, row: int) -> tuple[np.ndarray, np.ndarray]:
    """The asset's flows, and their MW by point, timestep and flow. One timestep stands for all if nothing varies."""
    flows = np.flatnonzero((system.asset_at[IN] == row) | (system.asset_at[OUT] == row))
    equations = list(_balances(system, row)) if system.asset("type")[row] == "conversion" else []
    equations += _ties(system).get(row, [])
    steps = max((len(each) for terms, _ in equations for each in terms.values()), default=1)
    matrix = np.zeros((steps, len(equations), len(flows) + len(equations)))
    for at, (terms, slack) in enumerate(equations):
        matrix[:, at, len(flows) + at] = slack
        for flow, coefficients in terms.items():
            matrix[:, at, np.searchsorted(flows, flow)] = coefficients
    columns = [*range(len(flows)), *(len(flows) + at for at, (_, slack) in enumerate(equations) if slack)]
    rays = np.array(list(_rays(matrix, columns))).reshape(-1, steps, matrix.shape[2])[:, :, : len(flows)]
    rated = np.where(system.asset_at[OUT] == row, system.rated[OUT], system.rated[IN])[flows]
    power = (rays @ rated)[:, :, None]
    return flows, np.divide(rays, power, out=np.zeros_like(rays), where=power > _NOISE)


def _rays(matrix: np.ndarray, columns: list[int]) -> Iterator[np.ndarray]:
    """Solutions of `matrix @ x = 0` in which few columns are above 0, and none below."""
    for size in range(1, matrix.shape[1] + 2):
        for chosen in map(list, combinations(columns, size)):
            part = matrix[:, :, chosen]
            vector = np.linalg.svd(part)[2][:, -1]
            vector = vector * np.sign(vector.sum(axis=1, keepdims=True))
            is_ray = (np.abs(part @ vector[:, :, None]) < _NOISE).all(axis=(1, 2)) & (vector > _NOISE).all(axis=1)
            if is_ray.any():
                ray = np.zeros((len(matrix), matrix.shape[2]))
                ray[:, chosen] = vector * is_ray[:, None]
                yield ray
