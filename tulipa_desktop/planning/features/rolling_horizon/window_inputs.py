"""What a window of a rolling horizon must know of the time around it, under physical rules."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.study.inputs import Inputs


@dataclass(frozen=True)
class Window:
    """Each array has an entry for each row of the assets."""

    is_first: bool
    output_before: np.ndarray  # above the minimum, in the block before the window
    units_on_before: np.ndarray
    ramp_steps: np.ndarray  # the timesteps that a ramp counts in the whole study
    held: dict[str, np.ndarray]  # by timestep too: the units that must still be up, or down
    ends_exactly: np.ndarray  # at its final level, to close its cycle


class WindowInputs(Inputs):
    """A window as a study of its own, so that it is built, solved and explained like any other."""

    def __init__(self, inputs: Inputs, window: Window) -> None:
        super().__init__(inputs.study)
        self.window = window
