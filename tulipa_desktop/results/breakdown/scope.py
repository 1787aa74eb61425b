"""The one filter and the one grouping that hold for every view of the results."""

from __future__ import annotations

from dataclasses import dataclass

FILTERS = ("technology", "region", "carrier")
GROUPINGS = (*FILTERS, "name")
GROUPING_LABELS = {"technology": "Technology", "region": "Region", "carrier": "Carrier", "name": "Element"}


@dataclass(frozen=True)
class Scope:
    """An empty filter lets everything through."""

    technology: str = ""
    region: str = ""
    carrier: str = ""
    grouping: str = "technology"

    @property
    def filters(self) -> dict[str, str]:
        return {name: value for name in FILTERS if (value := getattr(self, name))}

    @property
    def mixes_technologies(self) -> bool:
        return self.grouping in ("region", "carrier")

    @property
    def in_words(self) -> str:
        return ", ".join(self.filters.values())


EVERYTHING = Scope()
