"""Checks of investment groups."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study.validation import ValidationReport


def check_groups(report: ValidationReport) -> None:
    inputs = report.inputs
    members, groups = inputs.in_use("group_members"), inputs.referenced("group_members", "group")
    report.each(
        "error",
        "investment_groups",
        inputs.in_use("investment_groups") & ~np.isin(np.arange(inputs.length("investment_groups")), groups),
        "name",
        "it has no members. Add them to Group members, or untick 'Active'.",
    )
    is_investable = np.append(inputs.counts("assets", "investment_cost"), True)
    report.each(
        "warning",
        "group_members",
        members & ~is_investable[inputs.referenced("group_members", "asset")],
        "asset",
        "this asset is not investable, so it adds nothing to its group.",
    )
