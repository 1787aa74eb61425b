"""What must be said beside a result's figures: which time and which paths they cover."""

from __future__ import annotations

import math

from tulipa_desktop.results.breakdown.ledger import Ledger
from tulipa_desktop.results.result import LATER_CYCLES, POLICY_MEANS, SCENARIO_COSTS

_TREE_MEANS = "Costs are those of the whole tree of draws. Supply and shortage are means over the scenario paths."


def basis_notes(ledger: Ledger) -> list[str]:
    result, notes = ledger.result, []
    if result.has_policy:
        notes.append(POLICY_MEANS)
    elif "bands" in result.tables and not math.isclose(
        result.tables[SCENARIO_COSTS]["cost"].mean(), result.objective or 0.0, rel_tol=1e-6
    ):
        notes.append(_TREE_MEANS)
    if ledger.span:
        notes.append(f"Energy, hours and each technology's money are totals of {ledger.span}, before discounting.")
    if LATER_CYCLES in result.tables["costs"].index:
        notes.append("The cost of the whole study is discounted, and includes all the cycles that follow.")
    return notes
