"""The variables of the conditional value at risk (CVaR)."""

import numpy as np

from tulipa_desktop.planning.time.blocks import StudyWide
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.solver.modelling.program import Program


class Risk:
    """They have no entries unless there is a weight, and several scenarios."""

    def __init__(self, years: Years, scenarios: list[int], program: Program) -> None:
        self.weight = float(years.inputs.setting("risk_aversion_weight_lambda"))
        if years.is_physical and len(scenarios) == 1:
            self.weight = 0.0  # the worst case is that scenario
        self.counts = bool(self.weight) and len(scenarios) > 1
        self.value_at_risk = program.add_variables(
            "value_at_risk",
            "The running cost that the worst scenarios exceed.",
            StudyWide({"all": ""} if self.counts else {}),
            -np.inf if years.is_physical else 0.0,
        )
        at_risk = StudyWide({number: f"scenario {number}" for number in scenarios if self.counts})
        self.tail_excess = program.add_variables("tail_excess", "By how much a scenario exceeds it.", at_risk)
