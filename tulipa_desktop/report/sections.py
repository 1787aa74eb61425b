"""The sections that the analyst has chosen for the report, as the study keeps them."""

from __future__ import annotations

import base64
import binascii
from collections.abc import Sequence
from dataclasses import dataclass

from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.report_table import REPORT

SUMMARY, BUSINESS, NETWORK, CHART = "summary", "business_case", "network", "chart"
STATISTICS, TEXT, COMPARISON, SWEEP = "statistics", "text", "comparison", "sweep"
ASSUMPTIONS, _LOGO = "assumptions", "logo"
LABELS = {
    SUMMARY: "The page for a decision maker",
    BUSINESS: "Business case",
    NETWORK: "Network or map",
    STATISTICS: "Statistics",
    COMPARISON: "Comparison, as it is under Compare",
    SWEEP: "Sweep or sensitivity, as it is under Sweeps",
    ASSUMPTIONS: "Assumptions",
}
_PIECE = 30_000  # characters, which fit in a cell of Excel


@dataclass(frozen=True)
class Section:
    sort: str
    title: str = ""  # of a chart: its id
    content: str = ""  # of a chart: its drop-downs, as JSON


@dataclass(frozen=True)
class Layout:
    sections: Sequence[Section]  # none for the usual ones
    logo: bytes = b""  # as PNG


def saved_layout(inputs: Inputs) -> Layout:
    keys = inputs.keys(REPORT.name, ("section", "title", "content"))
    rows = [Section(*keys[row]) for row in inputs.in_key_order(REPORT.name).tolist()]
    try:
        logo = base64.b64decode("".join(each.content.removeprefix(":") for each in rows if each.sort == _LOGO))
    except (binascii.Error, ValueError):
        logo = b""
    return Layout([each for each in rows if each.sort in (*LABELS, CHART, TEXT)], logo)


def save_layout(draft: Draft, layout: Layout) -> None:
    text = base64.b64encode(layout.logo).decode()
    # Each piece begins with a colon, so that no spreadsheet takes it for a formula.
    rows = [*layout.sections, *(Section(_LOGO, "", f":{text[at : at + _PIECE]}") for at in range(0, len(text), _PIECE))]
    cells = {"section": [e.sort for e in rows], "title": [e.title for e in rows], "content": [e.content for e in rows]}
    draft.replace(REPORT.name, {"position": list(range(1, len(rows) + 1)), **cells})
