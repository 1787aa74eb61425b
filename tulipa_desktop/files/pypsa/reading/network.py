"""A PyPSA network as its file holds it, whatever the form of that file."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from tulipa_desktop.study.problems import StudyError

WEIGHTS = ("objective", "stores", "generators")


@dataclass
class Components:
    """All of one sort. A static column has a row for each scenario, or one for all."""

    names: list[str] = field(default_factory=list)
    static: dict[str, np.ndarray] = field(default_factory=dict)
    series: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)  # one scenario's snapshots after another's
    curves: list[str] = field(default_factory=list)  # the attributes that are given piecewise


@dataclass
class Network:
    name: str
    version: str = ""  # of the PyPSA that saved it
    srid: float = 4326
    stamps: list[object] = field(default_factory=lambda: ["now"])
    snapshot_periods: np.ndarray | None = None
    weights: dict[str, np.ndarray] = field(default_factory=dict)
    periods: dict[int, tuple[float, float]] = field(default_factory=dict)  # the weight in the objective, and the years
    scenarios: dict[str, float] = field(default_factory=dict)
    components: dict[str, Components] = field(default_factory=dict)

    def set_weights(self, columns: dict[str, np.ndarray]) -> None:
        """Older versions have one weight for all purposes."""
        for name in WEIGHTS:
            given = columns.get(name, columns.get("weightings", np.ones(len(self.stamps))))
            if not (np.isfinite(given) & (given >= 0)).all():
                raise StudyError(f"A snapshot's weight '{name}' is empty or negative. Correct it in PyPSA.")
            self.weights[name] = given.astype(float)

    def of(self, component: str) -> Components:
        return self.components.setdefault(component, Components())
