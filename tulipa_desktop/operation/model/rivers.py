"""What follows from the routes that water takes through the hydro units."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.operation.tables.rules import is_physical
from tulipa_desktop.operation.time.stages import Stage
from tulipa_desktop.study.inputs import Inputs

HM3_PER_M3S_HOUR = 0.0036
# Emergency water costs this much more than the deficit that it could avoid.
_EMERGENCY_MARKUP = 1.1
_TABLE = "hydro_units"


def _receivers(inputs: Inputs) -> tuple[np.ndarray, np.ndarray]:
    return inputs.referenced(_TABLE, "turbine_to"), inputs.referenced(_TABLE, "spill_to")


def reached_by(stage: Stage, route: str) -> np.ndarray:
    """The unit that each one's release reaches, or -1. Water passes a unit out of service, which in IARA loses it."""
    reached = stage.inputs.referenced(_TABLE, route)
    if not is_physical(stage.inputs):
        return reached
    turbined, spilled = _receivers(stage.inputs)
    onward, is_out = np.where(spilled >= 0, spilled, turbined), np.append(~stage.in_service(_TABLE), False)
    for _ in reached:
        if not is_out[reached].any():
            break
        reached = np.where(is_out[reached], onward[reached], reached)
    return reached


def production_downstream(stage: Stage) -> np.ndarray:
    """The most MW that a m³/s can give, in each unit and below it. IARA follows only the turbined water."""
    return downstream_factors(stage.inputs, follows_spill=is_physical(stage.inputs))


def downstream_factors(inputs: Inputs, follows_spill: bool) -> np.ndarray:
    factors = np.nan_to_num(inputs.values(_TABLE, "production_factor_mw_per_m3s"), posinf=0, neginf=0)
    return _most_downstream(inputs, factors, 0.0 if follows_spill else -np.inf)


def _most_downstream(inputs: Inputs, if_turbined: np.ndarray, if_spilled: np.ndarray | float) -> np.ndarray:
    """The most that water collects from each unit down, where each unit adds an amount for the way that it takes."""
    (turbined, spilled), totals = _receivers(inputs), np.zeros(len(if_turbined))
    for _ in if_turbined:
        below = np.append(totals, 0.0)
        best = np.maximum(if_turbined + below[turbined], if_spilled + below[spilled]).clip(0)
        if np.array_equal(best, totals):
            break
        totals = best
    return totals


def emergency_price(deficit_cost: float, factors: np.ndarray) -> np.ndarray:
    """For each hm³."""
    return _EMERGENCY_MARKUP * deficit_cost * factors / HM3_PER_M3S_HOUR


def has_firm_outflow(stage: Stage) -> np.ndarray:
    """Units whose minimum outflow has no penalty, and so gives way only when it cannot be met."""
    least, penalty = (stage.inputs.values(_TABLE, name) for name in ("min_outflow_m3s", "min_outflow_penalty_per_hm3"))
    return stage.in_service(_TABLE) & (least > 0) & np.isnan(penalty)


def firm_outflows_below(stage: Stage) -> np.ndarray:
    """The most firm outflows that one drop can serve, from each unit down."""
    own = has_firm_outflow(stage).astype(float)
    return _most_downstream(stage.inputs, own, own)
