"""The three sorts of capacity: of assets, of transport flows, and of the energy that stores hold."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Sizing:
    """The columns that one sort of capacity takes its data from."""

    name: str
    table: str
    existing: str
    suffix: str = ""

    def __getitem__(self, column: str) -> str:
        return column + self.suffix


POWER = Sizing("asset", "assets", "initial_capacity")
LINES = Sizing("flow", "flows", "")  # it has one existing capacity each way
ENERGY = Sizing("storage_energy", "assets", "initial_storage_capacity", "_storage_energy")
WAYS = FORWARD, BACKWARD = "initial_export_capacity", "initial_import_capacity"
