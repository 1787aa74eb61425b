"""The cells that count in timesteps under Tulipa's rules, and in hours under physical ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS, related_flows
from tulipa_desktop.planning.time.axes import Timesteps
from tulipa_desktop.planning.time.milestone_years import Years, in_year
from tulipa_desktop.planning.time.partitions import Partitions, timestep_partitions
from tulipa_desktop.study.inputs import Inputs

# Each takes a cell of the assets from steps of so many hours to hours. The inverse number of hours takes it back.
TO_HOURS: dict[str, Callable[[np.ndarray, float], np.ndarray]] = {
    "max_ramp_up": np.divide,
    "max_ramp_down": np.divide,
    "storage_inflows": np.divide,
    "storage_loss_from_stored_energy": lambda loss, hours: 1 - (1 - loss) ** (1 / hours),
    "max_energy_timeframe_partition": np.multiply,
    "min_energy_timeframe_partition": np.multiply,
}


def step_hours(inputs: Inputs) -> list[float]:
    """The lengths that timesteps have, the commonest first."""
    counts: Counter[float] = Counter()
    for hours, steps in inputs.keys("rep_periods", ("resolution", "num_timesteps")):
        counts[float(hours)] += int(steps)
    return [hours for hours, _ in counts.most_common()] or [1.0]


def relationship_steps(years: Years) -> list[list[int]]:
    """For each relationship with a constant: the timesteps that its blocks have, the commonest first."""
    inputs = years.inputs
    counts = [Counter[int]() for _ in range(inputs.length(RELATIONSHIPS))]
    has_constant = inputs.values(RELATIONSHIPS, "constant") != 0
    for year in years.numbers if has_constant.any() else ():
        partitions = Partitions(timesteps := Timesteps(view := years.view(year), year))
        numbers = timestep_partitions(view, "flow_partitions", timesteps, partitions)
        flows = related_flows(view)
        for row in np.flatnonzero(has_constant & in_year(view, RELATIONSHIPS, year)).tolist():
            edges = partitions.edges[partitions.coarse(int(numbers[each[row]]) for each in flows)]
            counts[row].update(np.diff(edges).tolist())
    return [[steps for steps, _ in each.most_common()] or [1] for each in counts]
