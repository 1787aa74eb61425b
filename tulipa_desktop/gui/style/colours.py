"""One colour for each carrier and each element, from palettes that colour-blind readers can tell apart."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tulipa_desktop.gui.style import theme
from tulipa_desktop.kind.network import Network
from tulipa_desktop.results.charts import MOST_SERIES, OTHER
from tulipa_desktop.study.cells import rounded_text

# After the schemes of Okabe and Ito, and of Paul Tol.
_BLUE, _ORANGE, _GREEN, _RED, _SKY, _PINK = "#2f80c2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"
_YELLOW, _PURPLE, _OLIVE, _TEAL, _BROWN, _WINE = "#eed63c", "#aa4499", "#999933", "#86d5c4", "#a0785a", "#b03a5b"
_SLATE = "#6b7a8f"
_PALETTE = (
    _BLUE, _ORANGE, _GREEN, _RED, _SKY, _PINK, _PURPLE, _OLIVE, _BROWN, _TEAL, _WINE, _YELLOW,
    "#7f74cf", "#ffaabb", "#bbcc33", "#99ddff", _SLATE,
)  # fmt: skip
GREY = "#8b949e"
_RAMP = np.array([(44, 98, 178), (86, 180, 233), (238, 214, 60), (230, 120, 0), (176, 30, 60)])

_USUAL_FOR_CARRIERS = {"elec|power": _BLUE, "hydrogen|h2": _GREEN, "heat": _RED, "gas|methane": _ORANGE}
_USUAL_FOR_TYPES = {
    "^ac branch": _SLATE, "^dc line": _PINK, "^interconnection": _WINE, "^thermal": _RED, "^hydro\\b": _BLUE,
    "^renewable": _GREEN, "^battery": _PURPLE, "^demand": _ORANGE, "^deficit": _WINE, "^spilled": _TEAL,
    "water|^inflows": _SKY,
    "^net import|^in zone": _BROWN, "^50 to 80%": _SKY, "^over 80%": _ORANGE, "^at its limit": _WINE,
}  # fmt: skip
_USUAL_FOR_ELEMENTS = {
    r"\bens\b|unserved|shed|deficit": _WINE, r"solar|\bpv\b": _YELLOW, "offshore": _TEAL, "wind": _SKY,
    r"hydro\b|reservoir|river": _BLUE, "batter": _GREEN, "nuclear": _PURPLE, "coal|lignite": _BROWN, "ocgt": _RED,
    "gas|ccgt": _ORANGE, "bio": _OLIVE,
}  # fmt: skip


class Colours:
    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def carriers(self) -> dict[str, QColor]:
        network = self._network
        names = list(
            dict.fromkeys(
                [*(edge.carrier for edge in network.edges), *(node.carrier for node in network.nodes if node.carrier)]
            )
        )
        named = [name for name in names if name]
        chosen = _assign(named, _USUAL_FOR_CARRIERS | _USUAL_FOR_TYPES, [named])
        return {name: QColor(chosen.get(name, GREY)) for name in names}

    @cached_property
    def _elements(self) -> dict[str, str]:
        """Elements that can meet in a chart differ: those around one node, and the few of one sort."""
        nodes, around, alike = self._network.nodes, defaultdict(list), defaultdict(list)
        for edge in self._network.edges:
            around[edge.source].append(nodes[edge.target].name)
            around[edge.target].append(nodes[edge.source].name)
        for node in nodes:
            alike["" if node.type.is_junction else node.type.label].append(node.name)
        groups = [*around.values(), *(names for names in alike.values() if len(names) <= MOST_SERIES)]
        return _assign([node.name for node in nodes], _USUAL_FOR_ELEMENTS, groups)

    def of_series(self, name: str, position: int) -> QColor:
        colour: str | QColor | None = self._elements.get(name) or self.carriers.get(name)
        colour = colour or _wish(name, _USUAL_FOR_TYPES | _USUAL_FOR_ELEMENTS | _USUAL_FOR_CARRIERS)
        return QColor(colour) if colour else by_position(name, position)


@dataclass(frozen=True)
class Scale:
    """Colours for values. Both ends show on a light and on a dark ground."""

    label: str
    low: float
    high: float
    is_open_ended: bool = False

    def rgbas(self, values: np.ndarray) -> np.ndarray:
        """Transparent where there is no value."""
        spread = self.high - self.low
        shares = (values - self.low) / spread if spread > 1e-9 * abs(self.high) and spread else values * 0
        stops = np.linspace(0, 1, len(_RAMP))
        channels = (np.interp(np.nan_to_num(shares), stops, each).astype(np.uint32) for each in _RAMP.T)
        rgbas = 0xFF000000 | next(channels) << 16 | next(channels) << 8 | next(channels)
        return np.where(np.isfinite(values), rgbas, 0).astype(np.uint32)

    def draw(self, painter: QPainter, corner: QPointF) -> None:
        """One line, from its upper left corner."""
        metrics, x = painter.fontMetrics(), corner.x()
        less, more = ("≤ ", "≥ ") if self.is_open_ended else ("", "")
        painter.setPen(theme.TEXT)
        for text in (f"{self.label}:  {less}{rounded_text(self.low, 4)}", "", more + rounded_text(self.high, 4)):
            box = QRectF(x, corner.y(), metrics.horizontalAdvance(text) + 2 if text else 140, metrics.height() + 4)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
            for at, rgba in enumerate(() if text else Scale("", 0, 69).rgbas(np.arange(70.0)).tolist()):
                painter.fillRect(QRectF(x + 2 * at, box.center().y() - 6, 2.5, 12), QColor.fromRgba(rgba))
            x = box.right() + 6


def by_position(name: str, position: int) -> QColor:
    return QColor(GREY if name == OTHER else _PALETTE[position % len(_PALETTE)])


def told_apart(wanted: dict[str, QColor]) -> dict[str, QColor]:
    """Around a very busy node colours repeat. Within one chart, the later series then takes a free one."""
    free = [each for each in _PALETTE if QColor(each) not in wanted.values()]
    chosen: dict[str, QColor] = {}
    for name, colour in wanted.items():
        chosen[name] = QColor(free.pop(0)) if free and colour in chosen.values() else colour
    return chosen


def _wish(name: str, usual: dict[str, str]) -> str | None:
    return next((each for words, each in usual.items() if re.search(words, name.casefold().replace("_", " "))), None)


def _assign(names: list[str], usual: dict[str, str], groups: Iterable[list[str]]) -> dict[str, str]:
    taken: dict[str, list[Counter[str]]] = defaultdict(list)
    for group in groups:
        shared: Counter[str] = Counter()
        for name in set(group):
            taken[name].append(shared)
    wishes = {name: _wish(name, usual) for name in names}
    chosen: dict[str, str] = {}
    uses: Counter[str] = Counter()
    for name in sorted(names, key=lambda name: wishes[name] is None):
        near = sum(taken[name], Counter[str]())
        chosen[name] = colour = min(_PALETTE, key=lambda each: (near[each], each != wishes[name], uses[each]))
        for counter in (*taken[name], uses):
            counter[colour] += 1
    return chosen
