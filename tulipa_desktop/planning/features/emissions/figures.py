"""What the cap on CO2 is worth."""

from __future__ import annotations

from collections.abc import Callable

from tulipa_desktop.results.summary import BySubject, Figure, Summary


def _of_cap(column: str) -> Callable[[Summary], BySubject]:
    """A price belongs to one year."""

    def read(summary: Summary) -> BySubject:
        limits = summary.last.ledger.result.tables.get("binding_limits")
        if len(summary.parts) > 1 or limits is None or summary.last.ledger.elements["emissions"].isna().all():
            return {}
        cap = limits[limits["kind"] == "co2_cap"]
        is_alone = (cap["equivalent_price"] == cap["worth"]).all()
        return {} if column == "equivalent_price" and is_alone else {"": cap[column].sum()}

    return read


EMISSION_FIGURES = (
    Figure("co2_shadow_price", "CO2 shadow price", "{money}/t", _of_cap("worth"), "study"),
    Figure("equivalent_co2_price", "CO2 price with the same effect", "{money}/t", _of_cap("equivalent_price"), "study"),
)
